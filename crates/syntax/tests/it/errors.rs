//! A broken definition gives one error, is read as its likeliest repair, and leaves its neighbours alone.

use typeblame_syntax::ast::{DeclKind, Declared, Name};
use typeblame_syntax::limits;

use crate::parse;

/// A definition with `‹›` around the place where the parser stops, and a part of the message about that place.
const BROKEN: &[(&str, &str)] = &[
    ("let f x = x ‹+›", "unfinished after `+`"),
    ("let f x = (x + ‹1›", "unfinished after `1`"),
    ("let f x = x + 1‹)›", "unexpected `)`"),
    ("let f x = if x then a; b ‹else› c", "unexpected `else`"),
    ("let f x = match x with 1 -> ‹|› 2 -> 3", "unexpected `|`"),
    ("let f x = let y = 1 ‹in›", "unfinished after `in`"),
    ("let f x = begin ‹x›", "unfinished after `x`"),
    ("let f x = ‹12abc›", "not a valid number"),
    ("let f x = ‹§›", "is not allowed"),
    ("let f x = C 1 ‹2›", "as one tuple"),
    ("let f = function lazy ‹C› x -> x", "needs parentheses"),
    ("let f x = x + 1 ‹of› M.x", "unexpected `of`"),
    ("let f ‹x›", "unfinished after `x`"),
    ("let ‹mutable› f = 1", "use a `ref`"),
    ("let f = g ~‹to›:1", "unexpected `to`"),
];

#[test]
fn a_broken_definition_gives_one_error() {
    let frames = [
        ("let a = 1\n", "\n\nlet b = 2\ntype t = int\n", 4),
        ("let a = 1;;\n", ";;\nlet b = 2;;\n", 3),
        ("module M = struct\n  let a = 1\n  ", "\n\n  let b = 2\nend\nlet c = 3\n", 5),
    ];
    for (definition, words) in BROKEN {
        for (before, after, items) in frames {
            let marked = format!("{before}{definition}{after}");
            let place = marked.find('‹').unwrap()..marked.find('›').unwrap() - '‹'.len_utf8();
            let parsed = parse(&marked.replace(['‹', '›'], ""));
            let [error] = &parsed.errors[..] else { panic!("{marked}\n{:?}", parsed.errors) };
            assert!(error.message.contains(words), "{marked}\n{error:?}");
            assert_eq!(std::ops::Range::<usize>::from(error.range), place, "{marked}");
            assert_eq!(parsed.all_items().len(), items, "{marked}");
        }
    }
}

/// What a definition seems to declare after so many syntax errors that it is not repaired.
fn declared(text: &str) -> Declared {
    let parsed = parse(&format!("{}{text}", "let a = (1\n".repeat(limits::MENDED)));
    assert!(parsed.errors.iter().enumerate().all(|(index, it)| it.readings.is_empty() == (index == limits::MENDED)));
    let DeclKind::Broken(declared) = &parsed.items[limits::MENDED].item.decl.kind else { panic!("{text} is repaired") };
    declared.clone()
}

#[test]
fn a_definition_that_is_not_repaired_still_declares_its_names() {
    let names = |names: &[&str]| names.iter().map(|&name| Name::from(name)).collect::<Vec<_>>();
    assert_eq!(declared("let rec f x = (\nand g y = y").values, names(&["f", "g"]));
    assert_eq!(declared("let (a, b) = (1,").values, names(&["a", "b"]));
    assert_eq!(declared("let ( +! ) a b = a +").values[0], "+!");
    let types = &declared("type t = A | B of and r = { x : int; mutable y : }");
    assert_eq!((&types.types, &types.constructors), (&names(&["t", "r"]), &names(&["A", "B"])));
    assert_eq!(types.fields, names(&["x", "y"]));
    assert_eq!(declared("module M = F (").modules, names(&["M"]));
    assert!(declared("open M.").opens);
}

#[test]
fn the_search_gives_up_on_what_is_no_program() {
    let parsed = parse(&format!("let f =\n{}let g = 1", "  ) of ] then ( } with\n".repeat(300)));
    assert!(matches!(&parsed.errors[..], [error] if error.readings.is_empty()), "{:?}", parsed.errors);
    assert!(
        matches!(&parsed.items[0].item.decl.kind, DeclKind::Broken(declared) if declared.values == [Name::from("f")])
    );
    assert!(matches!(parsed.items[1].item.decl.kind, DeclKind::Let { .. }));
}

#[test]
fn a_structure_without_its_end_gives_one_error() {
    let parsed = parse("module M = struct\n  let a = 1\n  let b = 2\nlet c = 3\n");
    assert_eq!(parsed.errors.len(), 1);
    assert!(matches!(parsed.items[0].item.decl.kind, DeclKind::Module { .. }));
    assert!(matches!(parsed.items[1].item.decl.kind, DeclKind::Let { .. }));
}

#[test]
fn a_definition_with_no_blank_line_after_it_gives_one_error() {
    for (definition, _) in BROKEN {
        let text = format!("let a = 1\n{}\nlet b = 2\nlet c = 3\n", definition.replace(['‹', '›'], ""));
        let parsed = parse(&text);
        assert_eq!((parsed.errors.len(), parsed.all_items().len()), (1, 4), "{text}");
    }
}

#[test]
fn no_repair_loses_the_items_of_a_structure() {
    for bytes in [
        &include_bytes!("../../../../fuzz/seeds/ocaml/struct-on-a-broken-line")[..],
        include_bytes!("../../../../fuzz/seeds/ocaml/struct-in-a-guessed-struct"),
    ] {
        let parsed = parse(&String::from_utf8_lossy(bytes).replacen('\0', "", 2));
        let broken = parsed.all_items().into_iter().filter(|it| matches!(it.item.decl.kind, DeclKind::Broken(_)));
        assert_eq!(broken.count(), parsed.errors.iter().filter(|error| error.readings.is_empty()).count());
    }
}

#[test]
fn newer_syntax_and_scripts_are_accepted() {
    for text in [
        "let f g = match g () with x -> x | effect E y, k -> continue k y",
        "let effect = 1 let f = function effect -> effect | (effect, _) -> 2",
        "let \\#let = 1 let été = \\#let module Été = struct end",
        "type t = M.(int list) let f : 'a. 'a -> 'a = fun x -> x",
        "module type S = () -> sig end",
        "type t = C : 'a. 'a -> t",
        "let local_ = 1 let stack_ = local_ let f exclave_ = exclave_ stack_",
        "\u{feff}#!/usr/bin/env ocaml\n#require \"str\"\n#use \"a.ml\";;\nopen M\n#load \"b.cma\";;\nprint_int 1",
        "let a = 1\r\n# 7 \"b.ml\"\r\nlet b = \"x\\\r\n  y\"",
        "(* \"*)\" '\"' {|*)|} (* don't *) *) let a = 1",
        "let%test \"a\" = f [%e 1] [%%x let y = 1] [@@@warning \"-3\"] let b = {%sql|x|}",
    ] {
        assert_eq!(parse(text).errors, [], "{text}");
    }
}
