//! An unknown thing blames nothing, and excuses only what it can have changed.

use crate::{Editor, Folder, NONE};

/// `Opaque` is unknown, and so is the deriver `mystery`.
fn folder(text: &str) -> Folder {
    Folder::with(&[("opaque.cmi", ""), ("main.ml", text)])
}

/// The text has no error, and a notice names `unknown`.
#[track_caller]
fn assert_in_doubt(unknown: &str, text: &str) {
    let (folder, mut editor) = (folder(text), Editor::new());
    let main = editor.open(&folder, "main.ml");
    let notices = editor.quiet(main);
    let names_it = |notice: &String| notice.starts_with("This is not checked") && notice.contains(unknown);
    assert!(notices.iter().any(names_it) && editor.check(main).unchecked > 0, "{text}: {notices:?}");
}

#[track_caller]
fn assert_quiet(text: &str) {
    let (folder, mut editor) = (folder(text), Editor::new());
    let main = editor.open(&folder, "main.ml");
    editor.quiet(main);
}

#[track_caller]
fn assert_blamed(code: &str, text: &str) {
    let (folder, mut editor) = (folder(text), Editor::new());
    let main = editor.open(&folder, "main.ml");
    let candidates = editor.candidates(main);
    assert!(candidates.iter().any(|it| it == code), "{text}: {candidates:?}");
}

#[test]
fn an_unknown_module_may_hide_what_was_visible_before_it() {
    for text in [
        "open Opaque\nlet doubled = List.map [ 1 ] succ",
        "let size = 1\nopen Opaque\nlet label = size ^ \"px\"",
        "let sum = Opaque.(1.5 + 2.5)",
        "type shape = Dot\ninclude Opaque\nlet dot = Dot 1",
        "module Prelude = struct include Opaque end\nopen Prelude\nlet n = String.length ~of_:\"a\" ()",
        "open Opaque\nlet count = List.length\nlet n = count [| 1 |]",
    ] {
        assert_in_doubt("`Opaque`", text);
    }
}

#[test]
fn an_unknown_module_hides_nothing_that_comes_after_it_or_lies_outside_it() {
    assert_blamed("\"a\"", "open Opaque\ntype t = A\nlet keep (x : t) = x\nlet l = keep \"a\"");
    assert_blamed("2", "open Opaque\nlet l = [ \"one\"; 2 ]");
    assert_blamed("2.5", "let a = Opaque.(1 + 2)\nlet b = 1 + 2.5");
    assert_blamed("missing", "module M = struct open Opaque end\nlet n = missing");
}

#[test]
fn a_near_miss_of_a_known_name_is_an_error_whatever_is_open() {
    assert_blamed("lenght", "open Opaque\nlet length = 1\nlet n = lenght");
    assert_blamed("Trianle", "type t = Triangle [@@deriving mystery]\nopen Opaque\nlet t = Trianle");
    assert_quiet("open Opaque\nlet remove = 1\nlet n = remote");
}

#[test]
fn a_guess_for_want_of_an_unknown_type_is_a_doubt() {
    let records = "type a = { id : int }\ntype b = { id : string }\n";
    assert_quiet(&format!("{records}let n = (Opaque.get ()).id + 1"));
    assert_quiet(&format!("{records}let next r = Opaque.check r; r.id + 1"));
    assert_quiet(&format!("{records}class c = object inherit Opaque.base method id r = r.id + 1 end"));
    assert_quiet("type a = Size of int\ntype b = Size of string\nlet () = Opaque.set (Size 1)");
    assert_blamed("r.id", &format!("{records}let other = Opaque.x\nlet next r = r.id + 1"));
}

#[test]
fn an_unknown_deriver_leaves_its_module_open_inside_outside_and_in_matching() {
    let module = "struct type t = Red [@@deriving mystery] let name = describe Red end";
    assert_quiet(&format!("module M = {module}\nlet s = M.describe M.Red ^ M.Names.all"));
    assert_quiet(&format!("module M : sig type t val describe : t -> string end = {module}"));
    assert_blamed("M.Blue", &format!("module M = {module}\nlet c = M.Blue"));
    assert_blamed("describe", &format!("module M = {module}\nlet s = describe M.Red"));
    assert_blamed("describe", "let s = describe 1\ntype t = Red [@@deriving mystery]");
}

#[test]
fn a_known_deriver_leaves_nothing_open() {
    for name in ["Blue", "Names.all", "describe"] {
        let (mut editor, text) = (Editor::new(), format!("type t = Red [@@deriving show]\nlet x = show, {name}"));
        let doc = editor.untitled(&text);
        assert_eq!(editor.check(doc).errors.len(), 1, "{name}");
        editor.replace(doc, name, "Red");
        assert_eq!(editor.quiet(doc), NONE);
    }
}
