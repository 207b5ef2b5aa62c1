//! Memory, as the bytes that the Rust allocator holds for this thread.

use allocation_counter::measure;

use crate::Editor;

const PROGRAM: &str = include_str!("programs/stock.ml");

#[test]
fn memory_is_flat_over_edits() {
    let mut editor = Editor::new();
    let doc = editor.untitled(PROGRAM);
    let mut growth = |rounds: std::ops::Range<usize>| {
        let work = || {
            for round in rounds {
                let (typed, slip) = (format!("sum + {round} +"), format!("sum + \"{round}\" +"));
                for (old, new) in [("sum +", typed.as_str()), (&typed, &slip), (&slip, "sum + ("), ("sum + (", "sum +")]
                {
                    editor.replace(doc, old, new);
                    editor.check(doc);
                }
            }
        };
        measure(work).bytes_current
    };
    growth(0..25);
    let grown = growth(25..275);
    assert!(grown < 64_000, "{grown} bytes in 1,000 edits");
}

#[test]
fn closing_a_document_frees_its_memory() {
    let mut editor = Editor::new();
    let mut visit = || {
        let doc = editor.untitled(&(PROGRAM.repeat(20) + "let bad = 1 + true"));
        editor.check(doc);
        editor.0.close(doc);
    };
    visit();
    let usage = measure(|| (0..3).for_each(|_| visit()));
    assert!(usage.bytes_current < usage.bytes_max as i64 / 20, "{usage:?}");
}
