//! What the author has changed since the baseline, as far as the search needs to know.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use syntax::{Run, TextRange, TextSize};

/// Ranges are those of the file being checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recent {
    /// In order, and disjoint.
    pub written: Vec<Written>,
    /// In order.
    pub mentions: Vec<Mention>,
    /// Where each line starts.
    pub lines: Vec<TextSize>,
}

/// New text, or the empty place of text that was removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Written {
    pub range: TextRange,
    pub added: Run,
    pub removed: Run,
}

/// A use of a name whose definition has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mention {
    pub range: TextRange,
    pub altered: Altered,
    /// The definition is in another file.
    pub is_foreign: bool,
    /// How many uses of the name are on changed lines.
    pub followed: usize,
}

/// What has changed in a definition, the least telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Altered {
    Body,
    /// It is new, and may hide another.
    Added,
    /// Its parameters or annotations.
    Header,
    /// A type, a constructor, a field or a `val`.
    Declaration,
    Name,
}

impl Recent {
    /// What is written in `range`, or removed in it or at its ends.
    pub fn written_in(&self, range: TextRange) -> impl Iterator<Item = &Written> {
        let first = self.written.partition_point(|it| it.range.end() < range.start());
        let near = self.written[first..].iter().take_while(move |it| it.range.start() <= range.end());
        near.filter(move |it| it.range.is_empty() || it.range.intersect(range).is_some_and(|both| !both.is_empty()))
    }

    pub fn touches(&self, range: TextRange) -> bool {
        self.written_in(range).next().is_some()
    }

    pub fn mentions_in(&self, range: TextRange) -> &[Mention] {
        let before = |offset: TextSize| self.mentions.partition_point(|it| it.range.start() < offset);
        &self.mentions[before(range.start())..before(range.end())]
    }

    pub(crate) fn line(&self, offset: TextSize) -> usize {
        self.lines.partition_point(|&start| start <= offset)
    }

    /// The lines that `range` is on, without their last line break.
    pub fn lines_of(&self, range: TextRange) -> TextRange {
        let start = self.lines[..self.line(range.start())].last().copied().unwrap_or_default();
        let end = self.lines.get(self.line(range.end())).map_or(u32::MAX, |&next| u32::from(next) - 1);
        TextRange::new(start, end.into())
    }

    /// Of all that bears on an item, wherever in the file it is.
    pub(crate) fn fingerprint(&self, item: TextRange) -> u64 {
        let mut hasher = FxHasher::default();
        let within = |range: TextRange| range.intersect(item).unwrap_or(item) - item.start();
        self.written_in(item).for_each(|it| Written { range: within(it.range), ..*it }.hash(&mut hasher));
        self.mentions_in(item).iter().for_each(|it| Mention { range: within(it.range), ..*it }.hash(&mut hasher));
        hasher.finish()
    }
}
