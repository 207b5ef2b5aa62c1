//! The installed compiler's parser is the referee: we accept what it accepts, with the same spans.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use typeblame_syntax::ast::NodeKind;
use typeblame_syntax::{Dialect, FileKind, TextRange, parse, parse_as, token_spans};

use crate::generate;

fn run(command: &mut Command) -> String {
    let output = command.output().expect("these tests need OCaml and its compiler-libs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// The compiler's spans of each file that it accepts.
fn referee(paths: &[PathBuf]) -> Vec<(PathBuf, String)> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("spans.ml"), include_str!("spans.ml")).unwrap();
    let build = ["-I", "+compiler-libs", "ocamlcommon.cma", "spans.ml", "-o", "spans"];
    run(Command::new("ocamlc").args(build).current_dir(&folder));
    let answers = run(Command::new(folder.path().join("spans")).args(paths));
    answers
        .lines()
        .filter_map(|line| line.split_once("\t\t"))
        .map(|(path, spans)| (path.into(), spans.into()))
        .collect()
}

/// With `complete`, each of the compiler's nodes must also be one of ours.
fn compare(path: &Path, theirs: &str, complete: bool) {
    let kind = if path.extension().unwrap() == "mli" { FileKind::Interface } else { FileKind::Implementation };
    let text: String =
        fs::read(path).unwrap().iter().map(|&b| if b.is_ascii() { char::from(b) } else { 'x' }).collect();
    let name = if complete { text.clone() } else { path.display().to_string() };
    let parsed = parse_as(kind, &Dialect::default().bringing([]), &text);
    assert_eq!(parsed.errors, [], "{name}");
    let known: HashSet<&str> = theirs.split([' ', ',', '!']).collect();
    let mut ours = HashSet::new();
    for placed in parsed.all_items() {
        for node in &placed.item.nodes {
            let kind = match node.kind {
                NodeKind::Expr(_) => "expression",
                NodeKind::Pat(_) => "pattern",
                NodeKind::Type(_) => "type",
            };
            let span = format!("{kind}:{:?}", node.span + placed.offset);
            assert!(node.synthetic || known.contains(&*span), "the compiler has no {span} in {name}");
            ours.insert(span);
        }
    }
    for spans in theirs.split(' ').filter_map(|node| node.strip_prefix('!')).filter(|_| complete) {
        assert!(spans.split(',').any(|span| ours.contains(span)), "we have no {spans} in {name}");
    }
}

fn standard_library() -> Vec<PathBuf> {
    let folder = run(Command::new("ocamlc").arg("-where"));
    let paths = fs::read_dir(folder.trim()).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|e| e == "ml" || e == "mli")).collect()
}

/// The search for repairs follows the grammar's tables by itself, and must not stop where tree-sitter goes on.
#[test]
fn a_stray_token_after_a_definition_is_where_the_parser_stops() {
    let read = |path: PathBuf| {
        let kind = if path.extension().unwrap() == "mli" { FileKind::Interface } else { FileKind::Implementation };
        (kind, String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned())
    };
    let mut rng = fastrand::Rng::with_seed(2);
    let random = (0..1500).map(|_| (FileKind::Implementation, generate::items(&mut rng, 1)));
    let mut count = 0;
    for (kind, text) in standard_library().into_iter().map(read).chain(random) {
        let parsed = parse(kind, &text);
        for placed in parsed.items.iter().filter(|_| parsed.errors.is_empty()) {
            // On one line, so that no indentation ends it early.
            let words = token_spans(&text, TextRange::at(placed.offset, placed.item.len));
            let gap = |pair: &[TextRange]| if pair[0].end() == pair[1].start() { "" } else { " " };
            let line: String = words.windows(2).map(|pair| format!("{}{}", &text[pair[0]], gap(pair))).collect();
            let broken = format!("{line}{} §", &text[words[words.len() - 1]]);
            let errors = parse(kind, &broken).errors;
            assert_eq!(errors.iter().map(|error| &broken[error.range]).collect::<Vec<_>>(), ["§"], "{broken}");
            count += 1;
        }
    }
    assert!(count > 4000, "only {count} definitions");
}

#[test]
fn the_standard_library_has_the_compilers_spans() {
    let accepted = referee(&standard_library());
    assert!(accepted.len() > 50);
    accepted.iter().for_each(|(path, spans)| compare(path, spans, false));
}

#[test]
fn random_phrases_have_the_compilers_shape() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let chosen = [
        "module type X = Q with type t = l:a -> b -> c and type u := private ?l:a -> b -> c\ntype t",
        "let f x = x - 7;\n[@@inline never]\nlet g = 1",
        "let v = (begin (1 + 2) end, - let x = 1 in x [@a])",
        "let f ?x:(_ : int option) (C | D [@a]) = 1",
    ];
    let texts = chosen.map(String::from).into_iter().chain((0..4000).map(|_| generate::items(&mut rng, 2)));
    let write = |(index, text): (usize, String)| {
        let path = folder.path().join(format!("{index}.ml"));
        fs::write(&path, text).unwrap();
        path
    };
    let accepted = referee(&texts.enumerate().map(write).collect::<Vec<_>>());
    assert!(accepted.len() > 2000, "only {} are valid", accepted.len());
    // Some of the compiler's nodes are spans that no text stands for, such as those of `?x:(p : t)`.
    accepted.iter().for_each(|(path, spans)| compare(path, spans, !path.ends_with("3.ml")));
}
