//! A broken definition gives one error at its place, and leaves its neighbours alone.

use typeblame_syntax::ast::{DeclKind, Declared, Name};

use crate::parse;

/// A definition with `‹›` around the place of its error, and a part of the message.
const BROKEN: &[(&str, &str)] = &[
    ("let f x = x ‹+›", "unfinished after `+`"),
    ("let f x = ‹(›x + 1", "this `(` has no `)`"),
    ("let f x = x + 1‹)›", "closes nothing"),
    ("let f x = ‹[›1; 2", "this `[` has no `]`"),
    ("let f x = ‹\"›abc", "string is not closed"),
    ("let f x = ‹(*› abc", "comment is not closed"),
    ("let f x = ‹if› x", "has no `then`"),
    ("let f x = if x then a; b ‹else› c", "a `;` after `then`"),
    ("let f x = ‹match› x", "has no `with`"),
    ("let f x = match x with 1 -> ‹|› 2 -> 3", "cannot come after `->`"),
    ("let f x = ‹let› y = 1", "has no `in`"),
    ("let f x = let y = 1 ‹in›", "unfinished after `in`"),
    ("let f x = g x‹;›", "must follow this `;`"),
    ("let f x = ‹begin› x", "has no `end`"),
    ("let f x = ‹12abc›", "not a valid number"),
    ("let f x = ‹§›", "is not allowed"),
    ("let f x = C 1 ‹2›", "as one tuple"),
    ("let f = function lazy ‹C› x -> x", "needs parentheses"),
    ("let f ‹M›.x = 1", "unexpected `M`"),
    ("let f x = ‹(›M.N.g x", "this `(` has no `)`"),
    ("let f x = x + 1 ‹of› M.x", "unexpected `of`"),
    ("let f ‹x›", "unfinished after `x`"),
    ("let ‹mutable› f = 1", "use a `ref`"),
    ("‹val› f : int", "belongs in a signature"),
    ("‹val› f : int\nval f : int", "belongs in a signature"),
];

fn declared(text: &str) -> Vec<Declared> {
    let broken = |placed: typeblame_syntax::Placed| match &placed.item.decl.kind {
        DeclKind::Broken(declared) => Some(declared.clone()),
        _ => None,
    };
    parse(text).all_items().into_iter().filter_map(broken).collect()
}

#[test]
fn a_broken_definition_gives_one_error() {
    let frames = [
        ("let a = 1\n", "\nlet b = 2\ntype t = int\n", 4),
        ("let a = 1;;\n", ";;\nlet b = 2;;\n", 3),
        ("module M = struct\n  let a = 1\n  ", "\n  let b = 2\nend\nlet c = 3\n", 5),
    ];
    for (definition, words) in BROKEN {
        // `e;` may end a phrase before `;;`.
        for (before, after, items) in frames.into_iter().filter(|f| !(definition.ends_with(";›") && f.2 == 3)) {
            let marked = format!("{before}{definition}{after}");
            let place = marked.find('‹').unwrap()..marked.find('›').unwrap() - '‹'.len_utf8();
            let text = marked.replace(['‹', '›'], "");
            let parsed = parse(&text);
            let [error] = &parsed.errors[..] else { panic!("{marked}\n{:?}", parsed.errors) };
            assert!(error.message.contains(words), "{marked}\n{error:?}");
            assert_eq!(std::ops::Range::<usize>::from(error.range), place, "{marked}");
            assert_eq!(parsed.all_items().len(), items, "{marked}");
            assert_eq!(declared(&text)[0].values[0], "f", "{marked}");
        }
    }
}

#[test]
fn a_broken_definition_still_declares_its_names() {
    let names = |names: &[&str]| names.iter().map(|&name| Name::from(name)).collect::<Vec<_>>();
    assert_eq!(declared("let rec f x = (\nand g y = y")[0].values, names(&["f", "g"]));
    assert_eq!(declared("let (a, b) = (1,")[0].values, names(&["a", "b"]));
    assert_eq!(declared("let ( +! ) a b = a +")[0].values[0], "+!");
    let types = &declared("type t = A | B of and r = { x : int; mutable y : }")[0];
    assert_eq!((&types.types, &types.constructors), (&names(&["t", "r"]), &names(&["A", "B"])));
    assert_eq!(types.fields, names(&["x", "y"]));
    assert_eq!(declared("module M = F (")[0].modules, names(&["M"]));
    assert!(declared("open M.")[0].opens);
}

#[test]
fn a_structure_without_its_end_gives_one_error() {
    let parsed = parse("module M = struct\n  let a = 1\n  let b = 2\nlet c = 3\n");
    assert_eq!(parsed.errors.len(), 1);
    assert!(parsed.errors[0].message.contains("`struct` has no `end`"));
    assert!(matches!(parsed.items[1].item.decl.kind, DeclKind::Let { .. }));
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
