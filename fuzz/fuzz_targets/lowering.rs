//! Any text parses without a panic, into spans that lie in it, and the same after an edit as from cold.

#![no_main]

use libfuzzer_sys::fuzz_target;
use syntax::ast::DeclKind;
use syntax::{Document, FileKind, Parsed, TextRange, parse};

fn check_shape(text: &str, parsed: &Parsed) {
    let mut broken = 0;
    for placed in parsed.all_items() {
        let own = &text[placed.offset.into()..][..placed.item.len.into()];
        assert!(
            placed.item.nodes.iter().all(|node| own.get(node.span.start().into()..node.span.end().into()).is_some())
        );
        broken += usize::from(matches!(placed.item.decl.kind, DeclKind::Broken(_)));
    }
    assert_eq!(broken, parsed.errors.iter().filter(|error| error.readings.is_empty()).count());
    let is_inside = |range: TextRange| text.get(range.start().into()..range.end().into()).is_some();
    assert!(parsed.errors.iter().all(|error| is_inside(error.range) && is_inside(error.extent)));
    for reading in parsed.errors.iter().flat_map(|error| &error.readings) {
        let mut edits: Vec<TextRange> = reading.edits().map(|edit| edit.range).collect();
        edits.sort_by_key(|range| (range.start(), range.end()));
        assert!(edits.iter().copied().chain(reading.mends.iter().map(|mend| mend.place)).all(is_inside));
        assert!(edits.windows(2).all(|pair| pair[0].end() <= pair[1].start()));
    }
}

// The text between the first two NULs is typed in, and then deleted.
fuzz_target!(|bytes: &[u8]| {
    let input = String::from_utf8_lossy(bytes);
    let kind = if input.starts_with('\n') { FileKind::Interface } else { FileKind::Implementation };
    let parts: Vec<&str> = input.splitn(3, '\0').collect();
    let with = parts.concat();
    let cold = parse(kind, &with);
    check_shape(&with, &cold);
    if let [head, _, tail] = parts[..] {
        let without = [head, tail].concat();
        let mut document = Document::new(kind, &without);
        let first = document.parse();
        document.set_text(&with);
        assert!(*document.parse() == cold);
        document.set_text(&without);
        assert!(document.parse() == first);
    }
});
