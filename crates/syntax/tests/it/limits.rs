//! Large definitions parse, and excessive ones are refused alone, on a test thread's small stack.

use typeblame_syntax::ast::DeclKind;
use typeblame_syntax::{Document, FileKind, SyntaxErrorKind, limits};

use crate::parse;

fn nest(open: &str, inside: &str, close: &str, times: usize) -> String {
    format!("{}{inside}{}", open.repeat(times), close.repeat(times))
}

#[test]
fn generated_code_is_ordinary() {
    for (body, expressions) in [
        (nest("", "[0", "; 1", 19_999) + "]", 20_001),
        (nest("1 :: ", "[]", "", 20_000), 40_001),
        (nest("", "function", " | C 1 -> 1", 5_000), 5_001),
        (nest("f 1; ", "()", "", 10_000), 30_002),
        (nest("let x = 1 in ", "x", "", 10_000), 20_001),
        (nest("if a then 1 else ", "2", "", 10_000), 30_001),
        (nest("", "1", " + 1", 20_000), 60_001),
        (nest("(", "1", ")", 5_000), 1),
        (nest("(* ", "", " *)", 200_000) + "1", 1),
    ] {
        // A document also keeps the tree, which must be edited and dropped without recursion.
        let mut document = Document::new(FileKind::Implementation, &format!("let v = {body}"));
        let parsed = document.parse();
        assert_eq!((&parsed.errors[..], parsed.expressions), (&[][..], expressions), "{}", &body[..40]);
        document.set_text(&format!("let v = {body} +"));
        assert_eq!(document.parse().errors.len(), 1, "{}", &body[..40]);
    }
}

#[test]
fn an_excessive_definition_is_refused_alone() {
    for definition in [
        format!("let v = {}", nest("(", "1", ")", 200_000)),
        format!("let v = {}", nest("[", "", "", 200_000)),
        format!("let v = {}", nest("1 :: ", "[]", "", limits::TREE_DEPTH + 1)),
        format!("let v = [{}]", "1;".repeat(limits::ITEM_TOKENS)),
        format!("module M = {}", nest("F (", "X", ")", 5_000)),
        format!("module M = {}", nest("functor (X : S) -> ", "X", "", 5_000)),
        format!("type t = {}.t", nest("F(", "X", ")", 5_000)),
        nest("module M = struct ", "", " end", 5_000),
    ] {
        let parsed = parse(&format!("let a = 1\n{definition}\nlet b = 2\n"));
        let kinds: Vec<SyntaxErrorKind> = parsed.errors.iter().map(|error| error.kind).collect();
        assert_eq!((&kinds[..], parsed.items.len()), (&[SyntaxErrorKind::Limit][..], 3), "{}", &definition[..40]);
        assert!(matches!(parsed.items[2].item.decl.kind, DeclKind::Let { .. }));
    }
}

#[test]
fn an_excessive_file_is_refused() {
    let parsed = parse(&" ".repeat(limits::FILE_BYTES + 1));
    assert_eq!(parsed.errors[0].message, "This file is larger than 16 MB, so it is not checked.");
}

#[test]
fn errors_stop_at_their_limit() {
    for line in ["let x = (\n", "module M = struct\n", "let x = \"\n", "let x = (* \n", "let x = [@a\n", ")\nlet\n"] {
        let errors = parse(&line.repeat(2 * limits::SYNTAX_ERRORS + 1)).errors;
        assert!((1..=limits::SYNTAX_ERRORS + 1).contains(&errors.len()), "{line}: {}", errors.len());
    }
}
