//! A text that is never edited has its plain declarations read without tree-sitter, and with the same result.

use std::process::Command;

use fastrand::Rng;
use typeblame_syntax::{Document, FileKind, parse};

const WORDS: &str =
    "( ) * -> , : = | ; { } [ ] [> ` ' . _ + - ! a A ?l: l: of and private mutable sig end with type val as :=";

fn agree(kind: FileKind, text: &str) -> bool {
    parse(kind, text) == *Document::new(kind, text).parse()
}

fn installed_interfaces() -> Vec<String> {
    let folder = String::from_utf8(Command::new("ocamlc").arg("-where").output().unwrap().stdout).unwrap();
    let folders = [folder.trim().to_owned(), format!("{}/compiler-libs", folder.trim())];
    let paths = folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap()).map(|it| it.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|it| it == "mli")).collect();
    paths.sort();
    assert!(paths.len() > 100);
    paths.iter().map(|path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned()).collect()
}

#[test]
fn installed_interfaces_are_read_alike() {
    for text in installed_interfaces() {
        assert!(agree(FileKind::Interface, &text), "{text}");
    }
}

#[test]
fn damaged_declarations_are_read_alike() {
    let (mut rng, words) = (Rng::with_seed(1), Vec::from_iter(WORDS.split(' ')));
    for text in installed_interfaces() {
        for placed in parse(FileKind::Interface, &text).items.iter().filter(|it| u32::from(it.item.len) < 400) {
            let item = &text[placed.offset.into()..][..placed.item.len.into()];
            for kind in [FileKind::Interface, FileKind::Interface, FileKind::Implementation] {
                let mut pieces: Vec<&str> = item.split_whitespace().collect();
                let at = rng.usize(..pieces.len());
                pieces
                    .splice(at..at + usize::from(rng.bool()), rng.choice(&words).copied().filter(|_| rng.u8(..4) > 0));
                assert!(agree(kind, &pieces.join(" ")), "{kind:?}: {}", pieces.join(" "));
            }
        }
    }
}
