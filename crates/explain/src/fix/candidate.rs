//! An edit that may mend an error, before it is checked.

use crate::mistake::{CONVERSION, Mistake};
use crate::report::{Edit, Text};
use crate::text::count;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Confidence {
    /// If the edit types, it is what was meant, wherever the search has put the blame.
    Evident,
    /// A well-known mistake.
    Likely,
    Plausible,
    /// It adds or drops something on the word of the types alone.
    Guess,
}

#[derive(Clone)]
pub(super) struct Candidate {
    pub mistake: &'static Mistake,
    pub confidence: Confidence,
    /// The rank of the source that led to it.
    pub rank: usize,
    /// How many mistakes it mends.
    pub parts: usize,
    /// In the imperative.
    pub action: Text,
    /// The new code, if it is short.
    pub preview: Option<String>,
    /// Disjoint, in order.
    pub edits: Vec<Edit>,
}

impl Candidate {
    /// Lower is better. A step of confidence outweighs a few places in the ranking.
    pub fn score(&self) -> usize {
        self.confidence as usize * 6 + self.rank
    }

    /// Away from the first source, an edit that types is almost never the author's own, unless it is evident, or
    /// mends several places at once.
    pub fn is_credible(&self) -> bool {
        self.rank == 0 || self.confidence == Confidence::Evident || self.parts > 1
    }

    pub fn title(&self) -> Text {
        match &self.preview {
            Some(code) => say!("{}: {}", self.action, code),
            None if self.parts > 1 => say!("{} ({})", self.action, count(self.parts, "place")),
            None => self.action.clone(),
        }
    }

    /// Both candidates as one, unless they touch the same text.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let mut edits = [&self.edits[..], &other.edits].concat();
        edits.sort_by_key(|edit| edit.range.start());
        // Converting to and fro types, but means nothing.
        let is_round_trip = self.mistake == CONVERSION && other.mistake == CONVERSION && self.action != other.action;
        if is_round_trip || edits.windows(2).any(|pair| pair[0].range.end() >= pair[1].range.start()) {
            return None;
        }
        let parts = self.parts + other.parts;
        let action = match () {
            () if self.action == other.action => self.action.clone(),
            () if parts == 2 => say!("{}, and {}", self.action, other.action.clone().uncapitalized()),
            () => say!("Correct the mistake"),
        };
        let (confidence, rank) = (self.confidence.max(other.confidence), self.rank.max(other.rank));
        Some(Self { mistake: self.mistake, confidence, rank, parts, action, preview: None, edits })
    }
}
