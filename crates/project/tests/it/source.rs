use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use typeblame_project::{MAX_FILE_SIZE, decode, named_modules, read};

use crate::tree::Tree;

const TEXT: &str = "let s = \"é€\"\r\nlet x = 1";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn every_encoding_gives_the_same_text_and_its_own_offsets() {
    let marked = format!("\u{feff}{TEXT}");
    let variants = [
        (TEXT.as_bytes().to_vec(), 1),
        (marked.as_bytes().to_vec(), 1),
        (b"let s = \"\xe9\x80\"\r\nlet x = 1".to_vec(), 1),
        (utf16(&marked, u16::to_le_bytes), 2),
        (utf16(&marked, u16::to_be_bytes), 2),
        (utf16(TEXT, u16::to_le_bytes), 2),
        (utf16(TEXT, u16::to_be_bytes), 2),
    ];
    for (bytes, width) in variants {
        let source = decode(bytes.clone()).unwrap();
        assert_eq!(source.text, TEXT);
        assert_eq!(source.offsets.original(TEXT.len() - 1), bytes.len() - width, "{bytes:?}");
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let cause = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err().to_string();
    assert!(cause(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0").contains("binary"));
    assert!(cause(b"\xff\xfe\0\0l\0\0\0").contains("UTF-32"));
    assert!(cause(b"\xff\xfel\0\0\xd8").contains("not valid UTF-16"));
    assert!(cause(&vec![b' '; MAX_FILE_SIZE + 1]).contains("16 MiB"));
    let tree = Tree::new(&[]);
    assert!(read(&tree.path("absent.ml")).unwrap_err().to_string().contains("no such file"));
    assert!(read(&tree.path("ocaml")).unwrap_err().to_string().contains("not a regular file"));
}

#[test]
fn only_modules_from_outside_are_named() {
    let text = "open A let x' = B.C.f (* D.x *) \"E.x\" '\"' F (G.y, é) module H = struct end module I (J : S) = J.K let _ = H.x";
    assert_eq!(Vec::from_iter(named_modules(text)), ["A", "B", "G"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn utf16_offsets_are_right_at_every_character(text in "[ -~é€😀\n]{0,40}") {
        let source = decode(utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)).unwrap();
        for (at, _) in text.char_indices() {
            prop_assert_eq!(source.offsets.original(at), 2 + 2 * text[..at].encode_utf16().count());
        }
    }

    #[test]
    fn decoded_bytes_end_where_the_file_does(bytes in prop::collection::vec(any::<u8>(), 0..60)) {
        if let Ok(source) = decode(bytes.clone()) {
            prop_assert_eq!(source.offsets.original(source.text.len()), bytes.len());
        }
    }
}
