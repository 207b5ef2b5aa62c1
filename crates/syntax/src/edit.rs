//! Replaced stretches of a text, and where they move the rest.

use text_size::{TextRange, TextSize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

/// The replaced ranges of a text, each with the range of what took its place. Disjoint, in order.
#[derive(Clone, Debug, Default)]
pub struct Shift(Vec<[TextRange; 2]>);

impl Shift {
    /// `edits` are disjoint, and in order.
    pub fn new(edits: &[Edit]) -> Self {
        let mut pairs: Vec<[TextRange; 2]> = Vec::new();
        for Edit { range, text } in edits {
            let start = pairs.last().map_or(range.start(), |[old, new]| range.start() - old.end() + new.end());
            pairs.push([*range, TextRange::at(start, TextSize::of(text))]);
        }
        Self(pairs)
    }

    /// From the edited text back to the original.
    pub fn reversed(&self) -> Self {
        Self(self.0.iter().map(|&[old, new]| [new, old]).collect())
    }

    /// Where a range is after the edits; `None` if one of its ends is in replaced text. What is inserted at an end
    /// stays outside.
    pub fn around(&self, range: TextRange) -> Option<TextRange> {
        let before_start = self.0.partition_point(|[old, _]| old.end() <= range.start());
        let before_end = self.0.partition_point(|[old, _]| old.start() < range.end()).max(before_start);
        let inside = &self.0[before_start..before_end];
        if inside.iter().any(|[old, _]| !range.contains_range(*old)) {
            return None;
        }
        let moved =
            |at: TextSize, count: usize| self.0[..count].last().map_or(at, |[old, new]| at - old.end() + new.end());
        Some(TextRange::new(moved(range.start(), before_start), moved(range.end(), before_end)))
    }

    /// Whether an edit changes the text of `range`.
    pub fn touches(&self, range: TextRange) -> bool {
        let next = self.0.get(self.0.partition_point(|[old, _]| old.end() <= range.start()));
        next.is_some_and(|[old, _]| old.start() < range.end())
    }

    /// Whether an edit is in `range` or next to it.
    pub fn borders(&self, range: TextRange) -> bool {
        let next = self.0.get(self.0.partition_point(|[old, _]| old.end() < range.start()));
        next.is_some_and(|[old, _]| old.start() <= range.end())
    }

    /// Where a range is after the edits, with all that replaces the text in which its ends are.
    pub fn covering(&self, range: TextRange) -> TextRange {
        let moved = |at: TextSize, side: fn(TextRange) -> TextSize| match self.0
            [..self.0.partition_point(|[old, _]| old.start() <= at)]
            .last()
        {
            Some([old, new]) if at <= old.end() => side(*new),
            Some([old, new]) => at - old.end() + new.end(),
            None => at,
        };
        TextRange::new(moved(range.start(), TextRange::start), moved(range.end(), TextRange::end))
    }

    /// Where a range is after the edits; `None` if they change its text.
    pub fn beside(&self, range: TextRange) -> Option<TextRange> {
        self.around(range).filter(|_| !self.touches(range))
    }
}

/// `start..old_end` of the old text became `start..new_end` of the new one.
#[derive(Clone, Copy, Debug)]
pub struct Splice {
    pub start: usize,
    pub old_end: usize,
    pub new_end: usize,
}

impl Splice {
    /// What is left between the head and the tail that two texts share.
    pub fn between(old: &[u8], new: &[u8]) -> Splice {
        // Whole blocks first, since comparing slices is much faster than comparing bytes.
        const BLOCK: usize = 256;
        let head = BLOCK * old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
        let start = head + old[head..].iter().zip(&new[head..]).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[start..], &new[start..]);
        let tail = BLOCK * old.rchunks_exact(BLOCK).zip(new.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[..old.len() - tail], &new[..new.len() - tail]);
        let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        Splice { start, old_end: start + old.len() - tail, new_end: start + new.len() - tail }
    }

    /// One edit that covers this and then `next`.
    pub fn then(self, next: Splice) -> Splice {
        let end = self.new_end.max(next.old_end);
        Splice {
            start: self.start.min(next.start),
            old_end: self.old_end + (end - self.new_end),
            new_end: next.new_end + (end - next.old_end),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(start: u32, end: u32) -> TextRange {
        TextRange::new(start.into(), end.into())
    }

    fn shift(start: u32, end: u32) -> Shift {
        Shift::new(&[Edit { range: range(start, end), text: "abc".to_owned() }])
    }

    #[test]
    fn a_range_follows_the_edits_beside_it() {
        let after = |start, end| shift(start, end).beside(range(10, 15));
        assert_eq!(after(2, 3), Some(range(12, 17)));
        assert_eq!(after(10, 10), Some(range(13, 18)));
        assert_eq!(after(15, 15), Some(range(10, 15)));
        assert_eq!([after(12, 12), after(9, 11)], [None, None]);
    }

    #[test]
    fn a_range_grows_with_the_edits_inside_it_and_shrinks_back() {
        assert_eq!(shift(12, 13).around(range(10, 15)), Some(range(10, 17)));
        assert_eq!(shift(12, 13).reversed().around(range(10, 17)), Some(range(10, 15)));
        assert_eq!(shift(14, 16).around(range(10, 15)), None);
    }
}
