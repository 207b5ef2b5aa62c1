//! Where a repair is shown: at the code that its edits change.

use syntax::{Edit, TextRange};

use super::Site;

/// Edits that lie further apart than this many tokens are shown at the first of them.
const MOST_TOKENS: usize = 12;

/// `edits` are in order, and in the item of `focus`. An insertion is shown at `focus`, as it has no text of its own.
pub(crate) fn underline(focus: Site, edits: &[Edit]) -> TextRange {
    let tokens = focus.tokens();
    let touched = |range: TextRange| {
        let before = tokens.before(range.start()).next().map_or(TextRange::default(), |token| token.range);
        let later = tokens.after(before.end()).take_while(move |token| token.range.start() < range.end());
        later.filter(|_| !range.is_empty()).map(|token| token.range).collect::<Vec<_>>()
    };
    let (Some(first), Some(last)) = (edits.first(), edits.last()) else { return focus.range() };
    let mut shown = touched(first.range.cover(last.range));
    if shown.len() > MOST_TOKENS && edits.len() > 1 {
        let own = touched(first.range);
        shown = if own.is_empty() { vec![shown[0]] } else { own };
    }
    let Some(range) = shown.into_iter().reduce(TextRange::cover) else { return focus.range() };
    // A part of a qualified name is shown as that name, and a node without its parentheses.
    let around = focus.subtree().find(|site| site.is_editable() && site.outer().contains_range(range));
    let is_it = |site: &Site| site.node().extent == 1 || range.contains_range(site.range());
    around.filter(is_it).map_or(range, Site::range)
}
