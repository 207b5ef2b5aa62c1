//! Comparing two versions of a program without regard to their layout.

use syntax::{FileKind, TextRange, TextSize, token_spans};

use crate::case::Bytes;

fn spans(text: &str) -> Vec<TextRange> {
    token_spans(text, TextRange::up_to(TextSize::of(text)))
}

/// The tokens that a tree is made of.
fn words(text: &str) -> Vec<&str> {
    spans(text)
        .into_iter()
        .map(|span| &text[span])
        .filter(|word| !matches!(*word, "(" | ")" | "begin" | "end" | ";;" | "|"))
        .collect()
}

/// The size of each node, which tells how the words are grouped.
fn grouping(text: &str) -> Vec<u32> {
    let items = syntax::parse(FileKind::Implementation, text).all_items();
    items.iter().flat_map(|placed| &placed.item.nodes).map(|node| node.extent).collect()
}

pub fn is_same_program(one: &str, other: &str) -> bool {
    one == other || words(one) == words(other) && grouping(one) == grouping(other)
}

/// How many words one of the texts has more often than the other.
pub fn distance(one: &str, other: &str) -> usize {
    let mut balance = std::collections::HashMap::<&str, isize>::new();
    words(one).into_iter().for_each(|word| *balance.entry(word).or_default() += 1);
    words(other).into_iter().for_each(|word| *balance.entry(word).or_default() -= 1);
    balance.values().map(|count| count.unsigned_abs()).sum()
}

/// The tokens of `old` from the first to the last that differs from `new`, or else the gap that `new` fills.
pub fn difference(old: &str, new: &str) -> Bytes {
    let (before, after) = (spans(old), spans(new));
    let is_same = |(one, other): &(&TextRange, &TextRange)| old[**one] == new[**other];
    let start = before.iter().zip(&after).take_while(is_same).count();
    let kept = before[start..].iter().rev().zip(after[start..].iter().rev()).take_while(is_same).count();
    match &before[start..before.len() - kept] {
        [] => {
            let end = before.get(start).map_or(old.len(), |next| next.start().into());
            start.checked_sub(1).map_or(0, |last| before[last].end().into())..end
        }
        changed => changed[0].cover(changed[changed.len() - 1]).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parentheses_count_only_where_they_group_otherwise() {
        assert!(is_same_program("let x = f (a) (* b *) + 1", "let x =\n  (f a) + 1;;"));
        assert!(!is_same_program("let x = f a + 1", "let x = f (a + 1)"));
    }

    #[test]
    fn an_insertion_is_the_gap_that_it_fills() {
        assert_eq!(
            [("f a  b", "f a x b"), ("f a b c", "f x y c")].map(|(old, new)| difference(old, new)),
            [3..5, 2..5]
        );
    }
}
