//! Documents that depend on other files.

use crate::{Editor, Folder, NONE};

const USER: &str = "let total = Price.of_item 1 + Price.of_item 2";

#[test]
fn an_unsaved_change_of_type_reaches_dependents_and_a_change_of_body_does_not() {
    let price = "let of_item n = n * 2";
    let folder =
        Folder::with(&[("price.ml", price), ("mid.ml", "let p = Price.of_item"), ("top.ml", "let _ = 1 + Mid.p 1")]);
    let mut editor = Editor::new();
    let (price, top) = (editor.open(&folder, "price.ml"), editor.open(&folder, "top.ml"));
    assert_eq!(editor.0.stale(), [price, top]);
    assert_eq!([editor.quiet(price), editor.quiet(top)], [NONE, NONE]);

    editor.replace(price, "2", "3");
    assert_eq!(editor.0.stale(), [price]);
    editor.replace(price, "n * 3", "string_of_int n");
    assert_eq!(editor.0.stale(), [price, top]);
    assert_eq!(editor.blamed(top).len(), 1);
    assert_eq!(editor.0.stale(), [price]);

    editor.0.close(price);
    assert_eq!(editor.0.stale(), [top]);
    assert_eq!(editor.quiet(top), NONE);
}

#[test]
fn types_stay_the_same_when_their_file_is_typed_again() {
    let shape = "type t = A | B\nlet first = A\nlet n = 1";
    let files = [("shape.ml", shape), ("mid.ml", "let m = Shape.B"), ("top.ml", "let _ = [ Shape.first; Mid.m ]")];
    let folder = Folder::with(&files);
    let mut editor = Editor::new();
    let (shape, top) = (editor.open(&folder, "shape.ml"), editor.open(&folder, "top.ml"));
    for (old, new) in [("1", "2"), ("type", "type u = int\ntype"), ("2", "\"s\""), ("| B", "| B | C")] {
        assert_eq!(editor.quiet(top), NONE);
        editor.replace(shape, old, new);
        editor.replace(top, "Mid.m", "Mid.m; Shape.A");
    }
    assert_eq!(editor.quiet(top), NONE);
}

#[test]
fn files_that_appear_change_and_vanish_on_disk_are_noticed() {
    let folder = Folder::with(&[("main.ml", USER)]);
    let mut editor = Editor::new();
    let main = editor.open(&folder, "main.ml");
    let mut errors_after = |change: &dyn Fn()| {
        editor.check(main);
        change();
        editor.0.file_changed(&folder.path("price.ml"));
        assert_eq!(editor.0.stale(), [main]);
        editor.check(main).errors.first().map(|error| error.kind.name())
    };
    assert_eq!(errors_after(&|| folder.write("price.ml", "let of_item n = n + 1")), None);
    assert_eq!(errors_after(&|| folder.write("price.ml", "let of_item n = n > 1")), Some("type"));
    assert_eq!(errors_after(&|| std::fs::remove_file(folder.path("price.ml")).unwrap()), Some("unbound"));
}

#[test]
fn a_buffer_that_was_never_saved_is_a_module() {
    let folder = Folder::with(&[("main.ml", USER)]);
    let mut editor = Editor::new();
    let main = editor.open(&folder, "main.ml");
    assert!(!editor.blamed(main).is_empty());
    let price = editor.0.open(Some(&folder.path("price.ml")), "let of_item n = n".to_owned());
    assert_eq!(editor.quiet(main), NONE);
    editor.0.close(price);
    assert!(!editor.blamed(main).is_empty());
}

#[test]
fn a_file_with_errors_still_has_an_interface() {
    let price = "let bad = 1 + \"one\"\nlet broken = (1 +\nlet of_item n = n * 2";
    let folder = Folder::with(&[("price.ml", price), ("main.ml", "let _ = Price.(bad, broken, of_item 1)")]);
    let mut editor = Editor::new();
    let main = editor.open(&folder, "main.ml");
    assert_eq!(editor.quiet(main), NONE);
    editor.replace(main, "of_item 1", "of_item true");
    assert!(editor.candidates(main).contains(&"true".to_owned()));
}

#[test]
fn a_mend_in_another_file_is_an_alternative_unless_an_interface_fixes_the_type() {
    let main = "let a = Rate.tax +. 1.\nlet b = Rate.tax *. 2.";
    let folder = Folder::with(&[("rate.ml", "let tax = 20"), ("main.ml", main)]);
    let mut editor = Editor::new();
    let (rate, main) = (editor.open(&folder, "rate.ml"), editor.open(&folder, "main.ml"));
    assert!(editor.blamed(main).iter().all(|blamed| !blamed.contains(".ml")));
    assert!(editor.candidates(main).contains(&"rate.ml: 20".to_owned()), "{:?}", editor.candidates(main));

    editor.replace(rate, "let tax = 20", "\nlet tax = 21");
    assert!(editor.0.stale().contains(&main));
    assert!(editor.candidates(main).contains(&"rate.ml: 21".to_owned()));

    folder.write("rate.mli", "val tax : int");
    editor.0.refresh();
    assert!(editor.candidates(main).iter().all(|candidate| !candidate.contains(".ml")));
}

#[test]
fn an_implementation_is_blamed_where_it_departs_from_its_interface() {
    let folder = Folder::with(&[
        ("a.mli", "val name : int -> string"),
        ("a.ml", "let name n = if n > 0 then 1 else raise Exit"),
    ]);
    let mut editor = Editor::new();
    let (interface, implementation) = (editor.open(&folder, "a.mli"), editor.open(&folder, "a.ml"));
    assert_eq!(editor.blamed(implementation), ["1"]);
    editor.replace(interface, "string", "int");
    assert!(editor.0.stale().contains(&implementation));
    assert_eq!([editor.quiet(implementation), editor.quiet(interface)], [NONE, NONE]);
}

#[test]
fn a_cycle_gets_a_notice_for_as_long_as_it_lasts() {
    let folder = Folder::with(&[("a.ml", "let x = B.y + 1"), ("b.ml", "let y = C.z"), ("c.ml", "let z = A.x")]);
    let mut editor = Editor::new();
    let docs = ["a.ml", "b.ml", "c.ml"].map(|name| editor.open(&folder, name));
    for (doc, chain) in docs.into_iter().zip(["A -> B -> C -> A", "B -> C -> A -> B", "C -> A -> B -> C"]) {
        assert!(editor.quiet(doc)[0].contains(chain), "{:?}", editor.quiet(doc));
    }
    assert_eq!(editor.0.stale(), []);
    editor.replace(docs[0], "B.y", "(* B *) 1");
    assert_eq!(docs.map(|doc| editor.quiet(doc)), [NONE, NONE, NONE]);
}

#[test]
fn a_cycle_is_seen_behind_interfaces() {
    let folder = Folder::with(&[("a.ml", "let x = B.x"), ("b.ml", "let x = 1 (* not A.x *)")]);
    ["a.mli", "b.mli"].iter().for_each(|name| folder.write(name, "val x : int"));
    let mut editor = Editor::new();
    let (a, b) = (editor.open(&folder, "a.ml"), editor.open(&folder, "b.ml"));
    assert_eq!(editor.quiet(a), NONE);
    editor.replace(b, "1", "A.x");
    assert_eq!(editor.0.stale(), [a, b]);
    assert!(editor.quiet(a)[0].contains("A -> B -> A"));
}

#[test]
fn a_module_without_source_is_unknown_and_hides_nothing_wrongly() {
    let main = "open Opaque\nlet _ = from_opaque (print_string 1) Constructor";
    let folder = Folder::with(&[("opaque.cmi", ""), ("main.ml", main)]);
    let (mut editor, file) = (Editor::new(), typeblame_analysis::real_path(&folder.path("opaque.cmi")));
    let main = editor.open(&folder, "main.ml");
    assert_eq!(
        editor.quiet(main),
        [
            &format!("The compiled interface {} is cut short, so the module Opaque is not checked.", file.display()),
            "This is not checked: it is right only by what `Opaque` defines, which is not known."
        ]
    );
    assert!(editor.check(main).unchecked > 0);
    editor.0.replace(main, "let x = 1 (* was Opaque.x *)".to_owned());
    assert_eq!(editor.quiet(main), NONE);
}

#[test]
fn a_long_chain_of_files_is_followed() {
    let folder = Folder::with(&[("m0.ml", "let v = 1"), ("main.ml", "let _ = print_int M1000.v")]);
    (1..=1000).for_each(|n| folder.write(&format!("m{n}.ml"), &format!("let v = M{}.v", n - 1)));
    let work = move || {
        let mut editor = Editor::new();
        let (first, main) = (editor.open(&folder, "m0.ml"), editor.open(&folder, "main.ml"));
        assert_eq!(editor.quiet(main), NONE);
        editor.replace(first, "1", "true");
        assert_eq!(editor.blamed(main).len(), 1);
    };
    std::thread::Builder::new().stack_size(typeblame_analysis::STACK_SIZE).spawn(work).unwrap().join().unwrap();
}
