//! With a baseline: a slip is blamed, and the uses of a change that was meant are.

use typeblame_analysis::report::{Edit, Review};
use typeblame_analysis::{Analysis, Baseline, Cancel, Cost, DocId, Settings, real_path};

use crate::{Editor, Folder, NONE};

const JOBS: &str = include_str!("../../../../tests/examples/jobs.ml");
const LEVEL: [&str; 2] = ["msg = Printf.printf \"%s\\n\"", "level msg = Printf.printf \"[%d] %s\\n\" level"];

fn changed(text: &str, [old, new]: [&str; 2]) -> (Editor, DocId) {
    let mut editor = Editor(Analysis::new(Settings::default()));
    let doc = editor.untitled(text);
    assert_eq!(editor.quiet(doc), NONE);
    editor.0.set_baseline(doc, editor.0.snapshot(doc));
    editor.replace(doc, old, new);
    (editor, doc)
}

impl Editor {
    fn review(&mut self, doc: DocId) -> Review {
        self.0.review(doc, &Cancel::default()).unwrap()
    }

    /// Each change's message, and the lines of its uses.
    fn followed(&mut self, doc: DocId) -> Vec<(String, Vec<usize>)> {
        let review = self.review(doc);
        let line = |&index: &usize| {
            let start = review.report.errors[index].sources[0].locations[0].head.start();
            self.0.text(doc)[..start.into()].matches('\n').count() + 1
        };
        let lines = |errors: &[usize]| errors.iter().map(line).collect::<std::collections::BTreeSet<_>>();
        review.changes.iter().map(|it| (it.message.to_string(), Vec::from_iter(lines(&it.errors)))).collect()
    }

    fn make(&mut self, doc: DocId, edits: &[Edit]) {
        edits.iter().rev().for_each(|edit| self.0.edit(doc, edit.range, &edit.text));
    }
}

#[test]
fn every_stale_use_is_underlined_and_undoing_is_the_first_alternative() {
    let (mut editor, doc) = changed(JOBS, LEVEL);
    assert_eq!(editor.followed(doc), [("`log` now takes `level : int` first.".into(), vec![3, 4, 5])]);
    let review = editor.review(doc);
    assert!(review.report.errors.iter().all(|it| editor.quote(doc, &it.sources[1].locations[0].place) == "log"));
    editor.make(doc, &review.witnesses[0].edits[0].edits);
    assert_eq!(editor.0.text(doc), JOBS);
}

#[test]
fn a_name_that_an_item_binds_anew_is_no_use_of_the_change() {
    let text = format!(
        "{JOBS}module Quiet = struct let log (_ : string) = () end
         let own log = log \"a\"
         let opened () = Quiet.(log \"b\")
         let log (_ : string) = ()
         let later () = log \"c\"\n"
    );
    let (mut editor, doc) = changed(&text, LEVEL);
    editor.replace(doc, "log \"c\"", "log \"d\"");
    assert_eq!(editor.followed(doc)[0].1, [3, 4, 5]);
    // To undo the change takes in the uses that were edited, of which this is none.
    let undo = editor.review(doc).witnesses.remove(0);
    editor.make(doc, &undo.edits[0].edits);
    assert_eq!(editor.0.text(doc), text.replace("log \"c\"", "log \"d\""));
}

#[test]
fn undoing_takes_in_the_uses_that_have_followed() {
    let (mut editor, doc) = changed(JOBS, LEVEL);
    editor.replace(doc, "log \"starting\"", "log 1 \"starting\"");
    assert_eq!(editor.followed(doc)[0].1, [4, 5]);
    let undo = editor.review(doc).witnesses.remove(0);
    editor.make(doc, &undo.edits[0].edits);
    assert_eq!(editor.0.text(doc), JOBS);
}

#[test]
fn a_change_that_is_called_the_mistake_is_one_error_with_its_undo_as_the_fix() {
    let (mut editor, doc) = changed(JOBS, LEVEL);
    let message = editor.review(doc).changes.remove(0).message;
    editor.0.blame_changes(vec![message]);
    assert_eq!(editor.blamed(doc), ["log"]);
    let fix = editor.0.fixes(doc, &Cancel::default()).remove(0);
    editor.make(doc, &fix.edits);
    assert_eq!(editor.0.text(doc), JOBS);
}

#[test]
fn a_slip_is_one_error_however_many_callers_fail() {
    let (mut editor, doc) = changed(include_str!("../../../../tests/examples/areas.ml"), ["*.", "*"]);
    assert_eq!(editor.blamed(doc), ["*"]);
}

#[test]
fn the_size_cost_knows_no_baseline() {
    let (mut editor, doc) = changed(JOBS, LEVEL);
    editor.0.set_settings(Settings { cost: Cost::Size, ..Settings::default() });
    let with = editor.blamed(doc);
    editor.0.set_baseline(doc, None);
    assert_eq!(editor.blamed(doc), with);
}

#[test]
fn an_error_that_the_baseline_had_comes_of_no_change() {
    let mut editor = Editor(Analysis::new(Settings::default()));
    let doc = editor.untitled("let twice x = 3 * x\nlet a = twice \"1\"\nlet b = missing");
    let old = "let twice x = 2 * x\nlet a = twice \"1\"\nlet b = missing";
    editor.0.set_baseline(doc, Some(Baseline::default().with_text(old.into())));
    assert_eq!(editor.followed(doc), []);
}

#[test]
fn a_mechanical_change_has_one_fix_for_all_its_uses() {
    let calls =
        "let pad width text = String.make width ' ' ^ text\nlet a = pad 1 \"a\"\nlet b s = pad (1 + 1) (s ^ s)\n";
    let fields = "type t = { size : int }\nlet a = { size = 1 }\nlet b { size } = size\nlet c r = r.size\n";
    let counter = "let next = Random.int 9\nlet a = next + 1\nlet b = abs next\n";
    for (text, change, message, mended) in [
        (calls, ["let pad", "let indent"], "`pad` is now called `indent`.", "indent (1 + 1) (s ^ s)"),
        (calls, ["width text", "text width"], "`pad` now takes its arguments in another order", "pad (s ^ s) (1 + 1)"),
        (calls, ["width text", "~width text ()"], "`pad` now takes `()` last.", "pad ~width:(1 + 1) (s ^ s) ()"),
        (counter, ["next =", "next () ="], "`next` now takes `()`.", "abs (next ())"),
        (fields, ["size :", "length :"], "`size` is now called `length`.", "{ length = size } = size"),
    ] {
        let text = text
            .replace("let a = pad 1 \"a\"", "let a : string = pad 1 \"a\"")
            .replace("let b s =", "let b s : string =");
        let (mut editor, doc) = changed(&text, change);
        let followed = editor.followed(doc);
        assert!(followed.first().is_some_and(|it| it.0.starts_with(message)), "{message}: {followed:?}");
        let fixes = editor.0.fixes(doc, &Cancel::default());
        let all =
            fixes.iter().find(|fix| fix.mistake == "stale-uses").unwrap_or_else(|| panic!("{message}: {fixes:?}"));
        editor.make(doc, &all.edits);
        assert!(editor.0.text(doc).contains(mended), "{}", editor.0.text(doc));
        assert_eq!(editor.quiet(doc), NONE);
    }
}

#[test]
fn changed_declarations_are_followed() {
    let text = "type shape = Dot | Circle of float\ntype item = { price : int }\ntype id = int\n\
                let a = Circle 1.\nlet b = function Dot -> 0. | Circle r -> r\nlet c = { price = 1 }\nlet d : id = 4\n";
    for (change, message, lines) in [
        (["of float", "of float * float"], "`Circle of float` has become `Circle of float * float`.", vec![4, 5]),
        (["Dot | ", ""], "`shape` no longer has `Dot`.", vec![5]),
        (["price : int", "price : float"], "`price : int` has become `price : float`.", vec![6]),
        (["price : int", "price : int; tax : int"], "`item` now has `tax : int`.", vec![6]),
        (["id = int", "id = string"], "The type `id = int` has become `id = string`.", vec![7]),
    ] {
        let (mut editor, doc) = changed(text, change);
        assert_eq!(editor.followed(doc), [(message.into(), lines)]);
    }
}

#[test]
fn a_renamed_parameter_is_followed() {
    let (mut editor, doc) = changed("let f count =\n  count + 1", ["f count", "f total"]);
    assert_eq!(editor.followed(doc), [("`count` has become `total`.".into(), vec![2])]);
    assert_eq!(editor.0.fixes(doc, &Cancel::default())[0].edits[0].text, "total");
}

#[test]
fn a_change_in_another_file_is_followed_and_linked() {
    let main = "let () = Jobs.log \"a\"\n";
    let interface = ("jobs.mli", "val log : string -> unit\n", "val log : int -> string -> unit\n".to_owned());
    for (name, old, new) in [("jobs.ml", JOBS, JOBS.replace(LEVEL[0], LEVEL[1])), interface] {
        let folder = Folder::with(&[("dune-project", "(lang dune 2.0)"), ("dune", "(executable (name main))")]);
        [("jobs.ml", JOBS), (name, &new), ("main.ml", main)].iter().for_each(|(name, text)| folder.write(name, text));
        let mut editor = Editor(Analysis::new(Settings::default()));
        let doc = editor.open(&folder, "main.ml");
        let baseline = Baseline::default().with_text(main.into()).with_file(real_path(&folder.path(name)), old.into());
        editor.0.set_baseline(doc, Some(baseline));
        let review = editor.review(doc);
        assert!(review.changes[0].message.to_string().ends_with("int` first."), "{:?}", review.changes);
        assert_eq!(editor.quote(doc, &review.changes[0].place), format!("{name}: log"));
        assert!(review.witnesses[0].edits[0].file.is_some());
    }
}

#[test]
fn an_argument_that_is_no_longer_taken_is_underlined_itself() {
    let text = "let area unit width height = ignore unit; width * height\nlet a = area \"m\" 1 2\nlet b = 1 + area \"cm\" 3 4\n";
    let (mut editor, doc) = changed(text, ["unit width height = ignore unit;", "width height ="]);
    let review = editor.review(doc);
    let mut blamed: Vec<_> =
        review.report.errors.iter().map(|it| editor.quote(doc, &it.sources[0].locations[0].place).to_owned()).collect();
    blamed.sort();
    assert_eq!(blamed, ["\"cm\"", "\"m\""]);
    let mut edits: Vec<Edit> =
        review.witnesses.iter().filter(|it| it.source == 0).flat_map(|it| it.edits[0].edits.clone()).collect();
    edits.sort_by_key(|edit| edit.range.start());
    editor.make(doc, &edits);
    assert_eq!(editor.quiet(doc), NONE);
}
