//! Prints the syntax errors of each file, and the spans that a hole may replace, to
//! compare with the compiler's. A line holds a path, its errors and its spans, between tabs.

use typeblame_syntax::ast::NodeKind;
use typeblame_syntax::{FileKind, parse};

fn main() -> std::io::Result<()> {
    for path in std::env::args().skip(1) {
        let kind = if path.ends_with(".mli") { FileKind::Interface } else { FileKind::Implementation };
        // One character a byte keeps the offsets, whatever the encoding.
        let ascii = |byte: u8| if byte.is_ascii() { char::from(byte) } else { 'x' };
        let parsed = parse(kind, &std::fs::read(&path)?.into_iter().map(ascii).collect::<String>());
        let errors: Vec<String> =
            parsed.errors.iter().map(|error| format!("{:?} {}", error.range, error.message)).collect();
        let mut spans = Vec::new();
        for placed in parsed.all_items() {
            for node in placed.item.nodes.iter().filter(|node| !node.synthetic) {
                let kind = match node.kind {
                    NodeKind::Expr(_) => "expression",
                    NodeKind::Pat(_) => "pattern",
                    NodeKind::Type(_) => "type",
                };
                spans.push(format!("{kind}:{:?}", node.span + placed.offset));
            }
        }
        println!("{path}\t{}\t{}", errors.join(" | "), spans.join(" "));
    }
    Ok(())
}
