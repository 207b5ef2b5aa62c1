//! Characters that only look like those of OCaml.

use syntax::{TextRange, TextSize, lookalike};

use crate::fix::scene::Scene;
use crate::mistake::PASTED;
use crate::report::Edit;

/// Replaces the one at a syntax error, and those after it in the same definition.
pub(in crate::fix) fn pasted(scene: &mut Scene, error: TextRange) {
    let program = scene.program;
    let Some(item) =
        program.item_at(error).filter(|_| program.text[error].chars().next().and_then(lookalike).is_some())
    else {
        return;
    };
    let rest = TextRange::new(error.start(), program.subject.offset(item) + program.subject.item(item).len);
    let (mut edits, mut in_string, mut is_escaped) = (Vec::new(), false, false);
    for (at, character) in program.text[rest].char_indices() {
        in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        if let Some((_, plain)) = lookalike(character).filter(|_| !in_string) {
            let range = TextRange::at(rest.start() + TextSize::new(at as u32), TextSize::of(character));
            edits.push(Edit { range, text: plain.to_owned() });
        }
    }
    let plural = crate::text::Words(if edits.len() == 1 { "" } else { "s" });
    scene.push(PASTED.likely(say!("Write the plain character{}", plural)), None, edits);
}
