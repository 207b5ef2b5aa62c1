//! A repair that has not been tried yet, with how far down the error's ranking its place is.

use crate::likelihood::Confidence;
use crate::{Cause, Place, Repair, SourceChange};

/// How many of the best candidates are also tried in pairs.
const MOST_PAIRED: usize = 6;

#[derive(Clone)]
pub(super) struct Candidate {
    pub repair: Repair,
    /// The rank of the source that led to it.
    pub rank: usize,
}

impl Candidate {
    pub fn confidence(&self) -> Confidence {
        self.repair.cause.confidence()
    }

    /// How many mistakes it mends.
    pub fn parts(&self) -> usize {
        self.repair.cause.parts().len()
    }

    /// Lower is better. A step of confidence outweighs a few places in the ranking.
    pub fn score(&self) -> usize {
        self.confidence() as usize * 6 + self.rank
    }

    /// Away from the first source, an edit that types is almost never the author's own, unless it is evident, or
    /// mends several places at once.
    pub fn is_credible(&self) -> bool {
        self.rank == 0 || self.confidence() == Confidence::Evident || self.parts() > 1
    }

    /// Beside a fix, one that is less sure, further from the blamed place or of more parts is only noise.
    pub fn is_outclassed_by(&self, fix: &Self) -> bool {
        self.confidence() > fix.confidence() || self.rank > fix.rank || self.parts() > fix.parts()
    }

    /// Both candidates as one, unless they touch the same text.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let (one, two) = (&self.repair, &other.repair);
        let edits = SourceChange::join([&one.edits, &two.edits]);
        let is_apart = edits.own().len() == one.edits.own().len() + two.edits.own().len()
            && edits.own().windows(2).all(|pair| pair[0].range.end() < pair[1].range.start());
        // Converting to and fro types, but means nothing. Nor does a label that moves to another argument.
        let is_round_trip = match (&one.cause.parts()[0], &two.cause.parts()[0]) {
            (Cause::MissingConversion { function }, Cause::MissingConversion { function: other }) => function != other,
            (Cause::WrongLabel { old, new }, Cause::WrongLabel { old: other_old, new: other_new }) => {
                (old, new) == (other_new, other_old)
            }
            _ => false,
        };
        (is_apart && !is_round_trip).then(|| {
            let cause = Cause::Several([one.cause.parts(), two.cause.parts()].concat());
            let place = Place { file: None, range: one.place.range.cover(two.place.range) };
            Self { repair: Repair { cause, place, kind: one.kind, edits }, rank: self.rank.max(other.rank) }
        })
    }
}

/// For an error that no one edit mends: the same mistake made in several places, and two mistakes at once if the
/// source `has_parts`. `candidates` are best first.
pub(super) fn combinations(candidates: &[Candidate], has_parts: bool) -> Vec<Candidate> {
    let mistake = |candidate: &Candidate| candidate.repair.cause.mistake();
    let sure: Vec<&Candidate> =
        candidates.iter().filter(|candidate| candidate.confidence() != Confidence::Guess).collect();
    let best = &sure[..sure.len().min(MOST_PAIRED)];
    let everywhere = best.iter().take(2).filter_map(|first| {
        let alike = sure.iter().filter(|other| mistake(other) == mistake(first));
        let all = alike.fold((*first).clone(), |all, other| all.and(other).unwrap_or(all));
        (all.parts() > 2).then_some(all)
    });
    let pairs =
        (1..best.len()).flat_map(|second| best[..second].iter().filter_map(move |first| first.and(best[second])));
    let is_repeated = |pair: &Candidate| best.iter().filter(|part| mistake(part) == mistake(pair)).count() > 1;
    everywhere.chain(pairs.filter(|pair| has_parts || is_repeated(pair))).collect()
}
