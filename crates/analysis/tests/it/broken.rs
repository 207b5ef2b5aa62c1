//! A definition that does not parse is typed all the same, and a line that is being typed upsets no other.

use std::process::Command;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use typeblame_analysis::report::{Edit, ErrorKind, Report, Stats};
use typeblame_analysis::{Analysis, Baseline, Cancel, DocId, Settings, TextRange, TextSize};

use crate::history::config;
use crate::{Editor, Folder};

const PROGRAM: &str = include_str!("programs/forms.ml");

fn editor() -> Editor {
    Editor(Analysis::new(Settings::default()))
}

impl Editor {
    /// The number of the line of each underline, from 1, and whether it is a syntax error. In the order of the text.
    fn lines(&mut self, doc: DocId) -> Vec<(usize, bool)> {
        let report = self.check(doc);
        let line = |at: TextSize| self.0.text(doc)[..at.into()].matches('\n').count() + 1;
        let places =
            report.errors.iter().flat_map(|error| error.sources[0].locations.iter().map(|it| (it, error.kind)));
        let mut lines: Vec<_> = places.map(|(it, kind)| (line(it.head.start()), kind == ErrorKind::Syntax)).collect();
        lines.sort_unstable();
        lines
    }

    fn hover(&mut self, doc: DocId, code: &str) -> Option<String> {
        self.0.type_at(doc, self.find(doc, code).start()).map(|(_, ty)| ty)
    }
}

#[test]
fn the_rest_of_a_broken_definition_keeps_its_errors() {
    // Each has a syntax error on its second line, and a type error on its third.
    for text in [
        "let f x =\n  let y = (x + 1 in\n  print_int \"y\"",
        "let rec even n = n = 0 || odd (n - 1)\nand odd n = if n = 0 false else even (n - 1)\nand both n = not 1",
        "class c = object\n  method a = (1 + 2\n  method b = succ \"b\"\nend",
        "let f () =\n  let module M = struct let a = [1; 2 end in\n  List.nth M.a \"0\"",
        "module M : sig\n  val f : (int -> int\nend = struct let f x = x let g = succ \"g\" end",
        "module F (X : sig end) = X\nmodule A = F (\n  module B = struct let b = succ \"b\" end\nend)",
        "let a = 1\nopen\nlet b = succ \"b\"",
        "let a = 1\nopen List.\nlet b = succ \"b\"",
        "let f () =\n  print_string \"one\n  ; print_int \"two\"",
        "let f () =\n  (* one\n  print_int \"two\"",
        "let f = function\n  | Some n ->\n  | None -> succ \"n\"",
    ] {
        let mut editor = editor();
        let doc = editor.untitled(text);
        assert_eq!(editor.lines(doc), [(2, true), (3, false)], "{text}");
    }
}

#[test]
fn a_module_whose_name_is_being_typed_hides_nothing() {
    let mut editor = editor();
    let doc = editor.untitled("open Has\nlet b = succ \"b\"");
    assert_eq!(editor.lines(doc), [(1, false), (2, false)]);
}

#[test]
fn a_broken_definition_keeps_its_hovers_and_its_type_in_other_files() {
    let folder = Folder::with(&[
        ("a.ml", "let scale factor l =\n  let one n = n * factor\n  List.map one l\n"),
        ("b.ml", "let l = A.scale \"2\" [ 1 ]\n"),
    ]);
    let mut editor = editor();
    let (a, b) = (editor.open(&folder, "a.ml"), editor.open(&folder, "b.ml"));
    assert_eq!(editor.hover(a, "one l").as_deref(), Some("int -> int"));
    assert_eq!(editor.hover(a, "scale").as_deref(), Some("int -> int list -> int list"));
    assert_eq!(editor.lines(b), [(1, false)]);
}

#[test]
fn an_error_that_only_a_guess_makes_is_not_shown() {
    for text in [
        // By its layout alone, the parenthesis would end with its line.
        "let f l =\n  let n = List.nth (List.rev l 0 in\n  n + 1",
        // The tuple may get a third part.
        "let p =\n  (1,\nlet (a, b, c) = p",
        "let f l =\n  let n = List.fold_le\n  n + 1",
    ] {
        let mut editor = editor();
        let doc = editor.untitled(text);
        assert_eq!(editor.lines(doc), [(2, true)], "{text}");
    }
}

#[test]
fn a_reading_does_not_win_by_hiding_one_use_of_a_wrong_function() {
    // Each has a type error on its first line, and is unfinished on its fourth.
    for text in [
        "let area w h = w * h\nlet () =\n  let a = area 3.5 4.0 in\n  let n =\n  let b = area 1.5 6.0 in\n  print_float (a +. b)",
        "let scale k = List.map (fun x -> k *. x)\nlet f () =\n  let a = scale 2 [ 1 ] in\n  let pick x =\n  let b = scale 9 [ 3 ] in\n  a @ b",
        "let add a b = a ^ b\nlet f () =\n  let a = add 1 2 in\n  let rec go n =\n  let b = add 3 4 in\n  print_int (a + b)",
    ] {
        let mut editor = editor();
        let doc = editor.untitled(text);
        assert_eq!(editor.lines(doc), [(1, false), (4, true)], "{text}");
    }
}

#[test]
fn errors_beside_a_definition_that_its_types_have_read_keep_their_fixes() {
    let (broken, slip) = ("let f l = if l = [] thn print_string \"a\"\n", "let h = succ \"1\"\n");
    for text in [[broken, slip].concat(), [slip, broken].concat()] {
        let mut editor = editor();
        let doc = editor.untitled(&text);
        let fixes = editor.0.fixes(doc, &Cancel::default());
        assert!(fixes.iter().any(|fix| edited(text.clone(), &fix.edits).contains("succ 1")), "{text}");
    }
}

#[test]
fn a_placeholder_is_counted() {
    let mut editor = editor();
    let doc = editor.untitled("let f x = x +\nlet y = f 1");
    let review = editor.0.review(doc, &Cancel::default()).unwrap();
    assert_eq!(review.skipped.iter().map(|(cause, count)| (cause.name(), count)).collect::<Vec<_>>(), [("syntax", 1)]);
}

#[test]
fn the_baseline_tells_where_a_token_was() {
    let text = "let f a b = 2 * (a + b) - 1\n";
    let mut editor = editor();
    let doc = editor.untitled(&text.replace(')', ""));
    let fixed =
        |editor: &mut Editor| edited(editor.0.text(doc).to_owned(), &editor.0.fixes(doc, &Cancel::default())[0].edits);
    assert_ne!(fixed(&mut editor), text);
    editor.0.set_baseline(doc, Some(Baseline::default().with_text(text.into())));
    assert_eq!(fixed(&mut editor), text);
}

#[test]
fn a_line_that_is_typed_upsets_no_other() {
    let head = "type shape = Dot | Box of int * int | Ring of { radius : int }\nlet total = ref 0\nlet show shape =\n";
    let tail = "  let name = String.make \"1\" 'x' in\n  match shape with\n";
    let cases = "  | Box (w, h) -> name ^ string_of_int (w * h)\n  | _ -> name\nlet () = print_string (show Dot)\n";
    for (before, line, after) in [
        (
            head.to_owned(),
            "total := !total + List.length (List.init 3 (fun i -> i + 1));",
            format!("  incr total;\n{tail}{cases}"),
        ),
        (head.to_owned(), "let sizes = if !total > 0 then [ \"a\"; \"b\" ] else [] in", format!("{tail}{cases}")),
        (head.to_owned(), "for i = 1 to 3 do Printf.printf \"%d\\n\" i done; (* count *)", format!("{tail}{cases}")),
        (format!("{head}{tail}"), "| Ring { radius } when radius > 0 -> String.make radius 'o'", cases.to_owned()),
    ] {
        let mut editor = editor();
        let doc = editor.untitled("");
        editor.0.set_baseline(
            doc,
            Some(Baseline::default().with_text(format!("{before}{after}").replace("\"1\"", "1").into())),
        );
        for length in 1..=line.len() {
            let text = format!("{before}  {}\n{after}", &line[..length]);
            let [typed, slip] =
                [before.len(), text.find("\"1\"").unwrap()].map(|at| text[..at].matches('\n').count() + 1);
            editor.0.replace(doc, text.clone());
            let others: Vec<_> = editor.lines(doc).into_iter().filter(|&(line, _)| line != typed).collect();
            assert_eq!(others, [(slip, false)], "{text}");
            assert_eq!(editor.hover(doc, "w * h").as_deref(), Some("int"), "{text}");
        }
    }
}

#[test]
fn the_start_of_a_name_or_a_keyword_is_no_misspelling() {
    let mut editor = editor();
    let mut asks = |name: &str| {
        let doc = editor.untitled(&format!("let minute = 60\nlet f = {name} 1 2"));
        editor.check(doc).errors[0].message.to_string().contains("Did you mean")
    };
    assert_eq!(["mat", "minu", "mix", "minut"].map(&mut asks), [false, false, true, true]);
}

fn edited(mut text: String, edits: &[Edit]) -> String {
    edits.iter().rev().for_each(|edit| text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text));
    text
}

fn compiler_parses(text: &str) -> bool {
    let folder = Folder::with(&[("case.ml", text)]);
    let mut command = Command::new("ocamlc");
    command.args(["-stop-after", "parsing", "-c"]).arg(folder.path("case.ml")).output().unwrap().status.success()
}

const TOKENS: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "let", "in", "if", "then", "else", "match", "with", "fun", "->", "|", "=", ";", ":",
    ",", "begin", "end", "do", "done", "of", "and", "x", "X", "1", "+",
];

fn answer(analysis: &mut Analysis, doc: DocId) -> (Report, Vec<typeblame_analysis::report::Fix>) {
    let report = Report { stats: Stats::default(), ..analysis.check(doc, &Cancel::default()).unwrap() };
    (report, analysis.fixes(doc, &Cancel::default()))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn tokens_are_deleted_and_inserted(changes in prop::collection::vec((any::<Index>(), prop::option::of(select(TOKENS))), 1..4)) {
        let mut warm = Analysis::new(Settings::default());
        let doc = warm.open(None, PROGRAM.to_owned());
        prop_assert_eq!(answer(&mut warm, doc).0.errors, []);
        for (at, inserted) in changes {
            let token = *at.get(&syntax::token_spans(warm.text(doc), TextRange::up_to(TextSize::of(warm.text(doc)))));
            match inserted {
                Some(word) => warm.edit(doc, TextRange::empty(token.start()), &format!(" {word} ")),
                None => warm.edit(doc, token, " "),
            }
            let (text, mut cold) = (warm.text(doc).to_owned(), Analysis::new(Settings::default()));
            let opened = cold.open(None, text.clone());
            let (report, fixes) = answer(&mut warm, doc);
            prop_assert_eq!((&report, &fixes), (&answer(&mut cold, opened).0, &answer(&mut cold, opened).1), "{}", text);

            let broken: Vec<usize> = (0..report.errors.len()).filter(|&it| report.errors[it].kind == ErrorKind::Syntax).collect();
            let first = |error: &usize| fixes.iter().find(|fix| fix.error == *error);
            for &error in &broken {
                let (place, message) = (&text[report.errors[error].sources[0].locations[0].head], report.errors[error].message.to_string());
                prop_assert!(!message.contains(&format!("`{place}` is missing")) && !message.contains(&format!("no `{place}`")), "{}", message);
                // The other syntax errors get their first fixes.
                let Some(others) = broken.iter().filter(|&&other| other != error).map(first).collect::<Option<Vec<_>>>() else { continue };
                for fix in fixes.iter().filter(|fix| fix.error == error) {
                    let mut all = [&others[..], &[fix]].concat();
                    all.sort_by_key(|fix| fix.error);
                    let mut edits: Vec<Edit> = all.iter().flat_map(|fix| fix.edits.clone()).collect();
                    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
                    prop_assert!(compiler_parses(&edited(text.clone(), &edits)), "{}: {:?}\n{}", message, edits, text);
                }
            }
        }
    }
}
