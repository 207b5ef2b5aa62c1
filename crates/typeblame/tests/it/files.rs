//! Files as people save them give the blame of a clean file, with the positions of the file on disk.

use serde_json::json;

use crate::cli::run;
use crate::{Folder, ROOMS};

/// Checks that the `*` is blamed, which is `line` and `column` in characters and the first byte of its kind.
fn assert_blamed(folder: &Folder, name: &str, line: usize, column: usize) {
    let bytes = std::fs::read(folder.root().join(name)).unwrap();
    let comment_end = bytes.windows(2).position(|pair| pair == b"*)").map_or(0, |at| at + 1);
    let star = comment_end + bytes[comment_end..].iter().position(|&byte| byte == b'*').unwrap();
    let offset = star - usize::from(bytes.starts_with(b"\xfe\xff"));
    let report = run(folder, &["check", "--format=json", "--cost=size", name]).reports().remove(0);
    assert_eq!(report["errors"].as_array().unwrap().len(), 1, "{name}: {report}");
    let start = &report["errors"][0]["sources"][0]["locations"][0]["start"];
    assert_eq!(start, &json!({ "offset": offset, "line": line, "column": column }), "{name}");
    let shown = run(folder, &["check", "--cost=size", name]).out;
    assert!(shown.contains(&format!("{name}:{line}:{column}")), "{shown}");
}

#[test]
fn encodings_and_line_ends_change_only_the_offsets() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{ROOMS}").encode_utf16().flat_map(bytes).collect();
    let after = |prefix: &[u8]| [prefix, ROOMS.as_bytes()].concat();
    let cases: [(&str, Vec<u8>, usize, usize); 12] = [
        ("bom.ml", after(b"\xef\xbb\xbf"), 1, 31),
        ("crlf.ml", format!("\n{ROOMS}").replace('\n', "\r\n").into(), 2, 31),
        ("tabs.ml", ROOMS.replace(' ', "\t").into(), 1, 31),
        ("utf8.ml", after("(* é😀 *)".as_bytes()), 1, 39),
        ("latin1.ml", after(b"(* caf\xe9 *)"), 1, 41),
        ("windows.ml", after(b"(* \x93a\x94 *)"), 1, 40),
        ("little.ml", utf16(u16::to_le_bytes), 1, 31),
        ("big.ml", utf16(u16::to_be_bytes), 1, 31),
        ("unended.ml", ROOMS.trim_end().into(), 1, 31),
        ("shebang.ml", after(b"#!/usr/bin/env ocaml\n"), 2, 31),
        ("toplevel.ml", after(b"#print_depth 9;;\nprint_int 1;;\n"), 3, 31),
        ("directive.ml", after(b"# 70 \"other.mll\"\n"), 2, 31),
    ];
    for (name, bytes, line, column) in cases {
        let folder = Folder::with(&[]);
        folder.write(name, bytes);
        assert_blamed(&folder, name, line, column);
    }
}

#[test]
#[cfg(unix)]
fn odd_paths_and_links_are_followed() {
    let folder = Folder::with(&[("mes devoirs/été 1.ml", ROOMS)]);
    std::os::unix::fs::symlink("mes devoirs/été 1.ml", folder.root().join("link.ml")).unwrap();
    assert_blamed(&folder, "mes devoirs/été 1.ml", 1, 31);
    assert_blamed(&folder, "link.ml", 1, 31);
}

#[test]
#[cfg(unix)]
fn a_file_that_cannot_be_read_is_named_with_the_cause_and_the_rest_are_checked() {
    let folder = Folder::with(&[("rooms.ml", ROOMS)]);
    folder.write("binary.ml", (0..=255).cycle().take(4096).collect::<Vec<u8>>());
    std::fs::File::create(folder.root().join("huge.ml")).unwrap().set_len(100 << 20).unwrap();
    std::os::unix::fs::symlink("nowhere", folder.root().join("dangling.ml")).unwrap();
    let run = run(&folder, &["check", "--format=json", "binary.ml", "huge.ml", "dangling.ml", "rooms.ml"]);
    for cause in ["binary.ml: it is a binary file", "huge.ml: it is too large", "dangling.ml: it is a symbolic link"] {
        assert!(run.err.contains(cause), "{}", run.err);
    }
    assert_eq!((run.code, &run.reports()[0]["path"]), (2, &json!("rooms.ml")));
}

#[test]
fn files_for_other_tools_get_a_notice_and_no_error() {
    let cppo = "#if WIDTH > 32\nlet a = 1\n#else\nlet a = 2\n#endif\n";
    for file in [("a.mll", "rule a = parse eof { () }\n"), ("a.mly", "%token A\n%%\n"), ("a.ml", cppo)] {
        let run = run(&Folder::with(&[file]), &["check", file.0]);
        assert!(run.code == 0 && run.out.starts_with("note: "), "{}: {}", file.0, run.out);
    }
}
