//! Folders that would take for ever to read, under caps on memory and processor time.

use std::os::unix::fs::symlink;
use std::process::Command;

use crate::limits::capped;
use crate::{Folder, ROOMS};

const PROJECT: (&str, &str) = ("dune-project", "(lang dune 3.7)");

#[track_caller]
fn assert_error_is_found(folder: &Folder, path: &str) {
    let (code, out, err) = capped(folder, &[path]);
    assert!(code == Some(1) && out.contains("\"kind\":\"type\""), "{code:?}: {out}{err}");
}

#[test]
fn a_chain_of_folders_with_two_links_each() {
    for mode in ["unqualified", "qualified"] {
        let stanza = format!("(include_subdirs {mode}) (library (name all))");
        let folder = Folder::with(&[PROJECT, ("dune", &stanza), ("rooms.ml", ROOMS)]);
        for depth in 0..40 {
            folder.write(&format!("d{depth}/m{depth}.ml"), "");
            for link in ["left", "right"] {
                symlink(format!("../d{}", depth + 1), folder.root().join(format!("d{depth}/{link}"))).unwrap();
            }
        }
        assert_error_is_found(&folder, "rooms.ml");
    }
}

#[test]
fn standard_flags_that_are_repeated_in_nested_stanzas() {
    let (folder, mut path) = (Folder::with(&[PROJECT]), String::new());
    for _ in 0..40 {
        folder.write(&format!("{path}dune"), "(env (_ (flags :standard :standard :standard -open List)))");
        path += "d/";
    }
    folder.write(&format!("{path}dune"), "(library (name all))");
    folder.write(&format!("{path}rooms.ml"), ROOMS);
    assert_error_is_found(&folder, &format!("{path}rooms.ml"));
}

#[test]
fn an_ignore_file_that_never_ends() {
    let folder = Folder::with(&[("pipe/rooms.ml", ROOMS), ("device/rooms.ml", ROOMS)]);
    assert!(Command::new("mkfifo").arg(folder.root().join("pipe/.gitignore")).status().unwrap().success());
    symlink("/dev/zero", folder.root().join("device/.gitignore")).unwrap();
    assert_error_is_found(&folder, "pipe");
    assert_error_is_found(&folder, "device");
}

#[test]
fn a_file_that_a_script_uses_is_not_shown_unless_it_is_ocaml() {
    let folder = Folder::with(&[
        ("private/notes.txt", "let pin = \"sesame\"\nthe rest ) is prose\n"),
        ("work/script.ml", "#use \"../private/notes.txt\";;\nlet n = pin + 1\n"),
    ]);
    let shown = crate::cli::run(&folder, &["check", "work"]);
    assert!(shown.code == 0 && shown.out.contains("not OCaml") && !shown.out.contains("sesame"), "{}", shown.out);
}
