//! What an edit costs, shown by counters, and what else a document can be asked.

use typeblame_analysis::{Analysis, Caches, Cancel, CheckError, Cost, DocId, Settings, Solver};

use crate::{Editor, NONE};

const NESTED: &str = "let base = 10
module Outer = struct
  let scale n = n * base
  module Make (X : sig val v : int end) = struct
    let inner n = scale n + X.v + 1
    let other n = inner n
  end
end
module Made = Outer.Make (struct let v = 2 end)
let result = Made.other base
let apart = \"text\"";

impl Editor {
    /// How many items are inferred, and how many errors solved, after an edit.
    fn cost_of(&mut self, doc: DocId, old: &str, new: &str) -> (usize, usize) {
        self.check(doc);
        let before = self.0.counters();
        self.replace(doc, old, new);
        self.check(doc);
        let after = self.0.counters();
        assert_eq!(after.interfaces, before.interfaces);
        (after.inferred - before.inferred, after.solved - before.solved)
    }
}

fn editor_with(settings: Settings) -> Editor {
    Editor(Analysis::new(Settings { cost: Cost::Size, ..settings }))
}

#[test]
fn an_edit_inside_one_body_infers_only_that_item() {
    let mut editor = Editor::new();
    let doc = editor.untitled(NESTED);
    for (old, new) in [("10", "11"), ("n * base", "base * n"), ("X.v + 1", "X.v - 1")] {
        assert_eq!(editor.cost_of(doc, old, new), (1, 0), "{new}");
    }
}

#[test]
fn a_functors_types_survive_an_edit_of_its_arguments_values() {
    let mut editor = Editor::new();
    let doc = editor.untitled(
        "module Key = struct type t = int let compare (a : t) b = compare a b + 0 end
         module A = Set.Make (Key)
         module B = Set.Make (Key)
         let both : Set.Make(Key).t = A.union A.empty B.empty",
    );
    assert_eq!(editor.cost_of(doc, "+ 0", "* 1"), (1, 0));
    editor.replace(doc, "B = Set.Make (Key)", "B = Set.Make (Int)");
    assert_eq!(editor.check(doc).errors.len(), 1);
    editor.replace(doc, "(Int)", "(Key)");
    assert_eq!(editor.quiet(doc), NONE);
}

#[test]
fn an_edit_that_only_shifts_positions_infers_nothing() {
    let mut editor = Editor::new();
    let doc = editor.untitled(&format!("{NESTED}\nlet bad = [ base; true; base ]"));
    assert_eq!(editor.cost_of(doc, "let base", "(* note *)\n\nlet base"), (0, 0));
    assert_eq!(editor.cost_of(doc, "    let other", "\n    let other"), (0, 0));
    assert_eq!(editor.blamed(doc), ["true"]);
}

#[test]
fn a_changed_type_spreads_until_a_type_comes_out_the_same() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let a = 1\nlet b = [ a ]\nlet c = List.length b\nlet d = c + 1\nlet e = 0");
    assert_eq!(editor.cost_of(doc, "a = 1", "a = 'x'"), (3, 0));
}

#[test]
fn a_weak_type_follows_the_later_item_that_fixes_it() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let cell = ref []\nlet () = cell := [ 1 ]\nlet () = cell := [ 2 ]");
    assert_eq!(editor.quiet(doc), NONE);
    editor.replace(doc, "1", "'a'");
    assert_eq!(editor.blamed(doc).len(), 1);
    editor.replace(doc, "2", "'b'");
    assert_eq!(editor.quiet(doc), NONE);
}

#[test]
fn an_error_that_an_edit_did_not_touch_is_not_solved_again() {
    let text = "let a = 1 + true\nlet b = \"s\" ^ 2\nlet c = 3";
    let mut editor = Editor::new();
    let doc = editor.untitled(text);
    assert_eq!(editor.cost_of(doc, "3", "4"), (1, 0));
    assert_eq!(editor.cost_of(doc, "true", "false"), (1, 1));

    let caches = Caches { trees: false, types: false, solutions: false };
    let mut editor = editor_with(Settings { caches, ..Settings::default() });
    let doc = editor.untitled(text);
    assert_eq!(editor.cost_of(doc, "3", "4"), (3, 2));
}

#[test]
fn a_kept_expansion_set_saves_iterations() {
    let text = "let f x = x + 1\nlet g x = f x\nlet h x = g x\nlet _ = h \"a\", h \"b\", 0";
    let iterations = |caches| {
        let mut editor = editor_with(Settings { caches, ..Settings::default() });
        let doc = editor.untitled(text);
        editor.check(doc);
        editor.replace(doc, "0", "1");
        editor.check(doc).stats.iterations
    };
    let (kept, dropped) = (iterations(Caches::default()), iterations(Caches { types: false, ..Caches::default() }));
    assert!(0 < kept && kept < dropped, "{kept} against {dropped}");
}

#[test]
fn a_syntax_error_leaves_the_other_diagnostics_steady() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let f x = x + 1\nlet g = f 2\nlet bad = [ 0; true; 0 ]");
    assert_eq!(editor.cost_of(doc, "x + 1", "(x +").1, 0);
    let kinds: Vec<_> = editor.check(doc).errors.iter().map(|error| error.kind.name()).collect();
    assert_eq!(kinds, ["syntax", "type"]);
}

#[test]
fn interfaces_are_loaded_when_used_and_shared() {
    let mut editor = Editor::new();
    let mut loaded_after = |text| {
        let doc = editor.untitled(text);
        editor.check(doc);
        editor.0.close(doc);
        editor.0.counters().interfaces
    };
    let (plain, with_queue) = (loaded_after("let x = 1 + 1"), loaded_after("let q = Queue.length"));
    assert!(plain <= 2 && plain < with_queue, "{plain}, then {with_queue}");
    assert_eq!(loaded_after("let n = Queue.length"), with_queue);
}

#[test]
fn a_trusted_location_moves_with_its_text_until_that_is_edited() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let _ = [ 1; true ]");
    let first = editor.blamed(doc).remove(0);
    editor.0.trust(doc, editor.find(doc, &first));
    editor.0.replace(doc, "let x = 0\nlet _ = [ 1; true ]".to_owned());
    editor.replace(doc, "0", "000");
    assert_eq!(editor.0.trusted(doc), [editor.find(doc, &first)]);
    assert!(!editor.candidates(doc).contains(&first));
    editor.replace(doc, &first, &first);
    assert_eq!(editor.blamed(doc), [first]);
}

#[test]
fn a_fix_mends_the_text_and_its_trials_leave_no_trace() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let area r = 3.14 * r *. r\nlet n = 1");
    let fix = editor.0.fixes(doc, &Cancel::default()).remove(0);
    assert_eq!(editor.cost_of(doc, "n = 1", "n = 2"), (1, 0));
    fix.edits.iter().rev().for_each(|edit| editor.0.edit(doc, edit.range, &edit.text));
    assert_eq!(editor.quiet(doc), NONE);
}

#[test]
fn the_type_at_a_position_needs_no_solve() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let bad = 1 + true\nlet sizes = List.map String.length");
    let range = editor.find(doc, "String.length");
    assert_eq!(editor.0.type_at(doc, range.start()), Some((range, "string -> int".to_owned())));
    assert_eq!((editor.0.counters().solved, editor.0.stale()), (0, vec![doc]));
}

#[test]
fn a_cancelled_check_spoils_nothing() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let _ = [ 0; true; 0 ]");
    let cancel = Cancel::default();
    cancel.cancel();
    assert_eq!(editor.0.check(doc, &cancel), Err(CheckError::Cancelled));
    assert_eq!(editor.blamed(doc), ["true"]);
}

#[test]
fn a_panic_is_an_error_and_spoils_nothing() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let _ = [ 0; true; 0 ]");
    let result: Result<(), _> = editor.0.with_subject(doc, |_| panic!("on purpose"));
    assert!(matches!(result, Err(CheckError::Internal(cause)) if cause.starts_with("on purpose")));
    assert_eq!(editor.blamed(doc), ["true"]);
}

#[test]
fn new_settings_outdate_reports() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let _ = (object method m = 1 end)#m ^ \"\"");
    assert_eq!(editor.check(doc).errors.len(), 1);
    editor.0.set_settings(Settings { solver: Solver::Datatypes, ..Settings::default() });
    assert_eq!(editor.0.stale(), [doc]);
    assert!(matches!(editor.0.check(doc, &Cancel::default()), Err(CheckError::Unsupported(_))));
}
