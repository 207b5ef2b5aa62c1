//! Scripts for the toplevel.

use typeblame_analysis::report::ErrorKind;

use crate::{Editor, Folder, NONE};

#[test]
fn require_brings_a_library_as_it_is_typed() {
    let mut editor = Editor::new();
    let doc = editor.untitled("(**)\nlet text = Yojson.Safe.to_string `Null");
    assert_eq!(editor.check(doc).errors[0].kind, ErrorKind::Unbound);
    editor.replace(doc, "(**)", "#require \"yojsn\";;");
    assert_eq!(editor.quiet(doc), ["The library yojsn was not found, so its uses are not checked."]);
    editor.replace(doc, "yojsn", "yojson");
    assert_eq!(editor.quiet(doc), NONE);
    editor.replace(doc, "`Null", "42");
    assert!(editor.candidates(doc).contains(&"42".to_owned()));
}

#[test]
fn use_pastes_in_a_file_with_all_that_it_uses() {
    let folder = Folder::with(&[
        ("main.ml", "#use \"lib/init.ml\";;\n#mod_use \"lib/base.ml\";;\nlet _ = twice one + Base.one, Re.char 'a'"),
        ("lib/init.ml", "#require \"re\";;\n#use \"base.ml\";;\nlet twice n = n * 2"),
        ("lib/base.ml", "let one = 1"),
    ]);
    let mut editor = Editor::new();
    let main = editor.open(&folder, "main.ml");
    assert_eq!(editor.quiet(main), NONE);
    editor.replace(main, "twice one", "twice 1.5");
    assert!(editor.candidates(main).contains(&"1.5".to_owned()));

    folder.write("lib/base.ml", "#use \"init.ml\";;\nlet one = 1");
    editor.0.refresh();
    let notices = editor.quiet(main);
    assert!(
        matches!(&notices[..], [it] if it.starts_with("This is not checked")),
        "files that use each other are unknown"
    );
}
