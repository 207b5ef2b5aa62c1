//! Where a repair is shown: at the code that its edits change.

use syntax::{Edit, TextRange};

use super::{Site, Tokens};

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
    // An edit of one token, as from `+` to `+.`, is shown at all of it. Any other is without the tokens that it keeps.
    let changed = |edit: &Edit| {
        let old = touched(edit.range);
        let new: Vec<&str> = Tokens::of_text(&edit.text).all().map(|token| token.text).collect();
        let is_kept = |(range, word): &(&TextRange, &&str)| focus.slice(**range) == **word;
        let before = old.iter().zip(&new).take_while(is_kept).count();
        let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(is_kept).count();
        let gap = TextRange::empty(old.get(before).map_or(edit.range.end(), |next| next.start()));
        let rest = old[before..old.len() - after].iter().copied().reduce(TextRange::cover);
        if old.len() < 2 { edit.range } else { rest.unwrap_or(gap) }
    };
    let (Some(first), Some(last)) = (edits.first().map(changed), edits.last().map(changed)) else {
        return focus.range();
    };
    let mut shown = touched(first.cover(last));
    if shown.len() > MOST_TOKENS && edits.len() > 1 {
        let own = touched(first);
        shown = if own.is_empty() { vec![shown[0]] } else { own };
    }
    let Some(range) = shown.into_iter().reduce(TextRange::cover) else { return focus.range() };
    // No name is cut, nor is a bracket shown without its partner.
    let leaves = focus.subtree().filter(|site| site.is_editable() && site.node().extent == 1).map(Site::range);
    let range =
        leaves.filter(|leaf| leaf.intersect(range).is_some_and(|both| !both.is_empty())).fold(range, TextRange::cover);
    let around = focus.subtree().find(|site| site.is_editable() && site.outer().contains_range(range));
    let is_it = |site: &Site| range.contains_range(site.range()) || !is_balanced(&tokens.words(range));
    around.filter(is_it).map_or(range, Site::range)
}

fn is_balanced(words: &[&str]) -> bool {
    let step = |depth: usize, word: &&str| match *word {
        "(" | "[" | "[|" | "{" | "begin" => Some(depth + 1),
        ")" | "]" | "|]" | "}" | "end" => depth.checked_sub(1),
        _ => Some(depth),
    };
    words.iter().try_fold(0, step) == Some(0)
}
