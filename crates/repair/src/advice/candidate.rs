//! A repair that has not been tried yet, with what is known of how it was found.

use localize::categories;
use localize::typing::{self, Outermost};
use types::{Loc, Shown};

use crate::search::{Familiarity, Term};
use crate::weigh::Description;
use crate::{Cause, Repair, SourceChange};

/// How many of the best candidates are also tried in pairs.
const MOST_PAIRED: usize = 6;
/// The least prior of one that is joined to another.
const LEAST_JOINED: f32 = 0.1;

categories! {
    /// When a repair is proposed: for the whole file before the search, at an error's holes, or for an unbound name.
    Stage { File, Hole, Name }
}

/// The two types that a repair reconciles.
#[derive(Clone, Copy)]
pub(crate) struct Clash {
    pub has: Outermost,
    pub wanted: Outermost,
    pub wanted_size: usize,
}

impl Clash {
    pub fn of(has: &Shown, wanted: &Shown) -> Self {
        Self { has: typing::head(has), wanted: typing::head(wanted), wanted_size: typing::size(wanted) }
    }
}

#[derive(Clone)]
pub(crate) struct Candidate {
    pub repair: Repair,
    pub stage: Stage,
    /// The node that it rewrites.
    pub focus: Option<Loc>,
    pub clash: Option<Clash>,
    pub term: Option<(Term, Familiarity)>,
    /// Empty until it is ranked.
    pub description: Description,
}

impl Candidate {
    pub fn new(repair: Repair) -> Self {
        Self { repair, stage: Stage::File, focus: None, clash: None, term: None, description: Description::default() }
    }

    pub fn may_be_joined(&self) -> bool {
        self.repair.cause.prior() >= LEAST_JOINED
    }

    /// Both candidates as one, unless they touch the same text. It is shown where the first is, or where one mistake
    /// is made first.
    pub fn and(&self, other: &Self) -> Option<Self> {
        let (one, two) = (&self.repair, &other.repair);
        if one.cause == two.cause && two.place.range.start() < one.place.range.start() {
            return other.and(self);
        }
        let edits = SourceChange::join([&one.edits, &two.edits]);
        let is_apart = edits.own().len() == one.edits.own().len() + two.edits.own().len()
            && edits.own().windows(2).all(|pair| pair[0].range.end() < pair[1].range.start());
        // Converting to and fro types, but means nothing. Nor does a label that moves to another argument.
        let is_round_trip = match (&one.cause.parts()[0], &two.cause.parts()[0]) {
            (Cause::MissingConversion { function, .. }, Cause::MissingConversion { function: other, .. }) => {
                function != other
            }
            (Cause::WrongLabel { old, new }, Cause::WrongLabel { old: other_old, new: other_new }) => {
                (old, new) == (other_new, other_old)
            }
            _ => false,
        };
        (is_apart && !is_round_trip).then(|| {
            let cause = Cause::Several([one.cause.parts(), two.cause.parts()].concat());
            Self { repair: Repair { cause, edits, context: None, ..one.clone() }, ..self.clone() }
        })
    }
}

/// For an error that no one edit mends: the same mistake made in several places, and two mistakes at once if the
/// source `has_parts`. `candidates` are best first.
pub(super) fn combinations(candidates: &[Candidate], has_parts: bool) -> Vec<Candidate> {
    let mistake = |candidate: &Candidate| candidate.repair.cause.mistake();
    // Values that merely fit go together in too many ways, unless they are the same.
    let plain: Vec<&Candidate> =
        candidates.iter().filter(|candidate| candidate.may_be_joined() && candidate.term.is_none()).collect();
    let best = &plain[..plain.len().min(MOST_PAIRED)];
    let repeated = candidates.iter().enumerate().filter_map(|(index, first)| {
        let is_same = |other: &&Candidate| other.term.is_some() && other.repair.cause == first.repair.cause;
        let alike = candidates[index..]
            .iter()
            .filter(is_same)
            .filter(|_| !candidates[..index].iter().any(|other| is_same(&other)));
        alike
            .cloned()
            .reduce(|all, other| all.and(&other).unwrap_or(all))
            .filter(|all| all.repair.cause.parts().len() > 1)
    });
    let everywhere = best.iter().take(2).filter_map(|first| {
        let alike = plain.iter().filter(|other| mistake(other) == mistake(first));
        let all = alike.fold((*first).clone(), |all, other| all.and(other).unwrap_or(all));
        (all.repair.cause.parts().len() > 2).then_some(all)
    });
    let pairs = (1..best.len()).flat_map(|second| best[..second].iter().map(move |first| (*first, best[second])));
    let pairs = pairs.filter(|(one, other)| has_parts || mistake(one) == mistake(other));
    repeated.chain(everywhere).chain(pairs.filter_map(|(one, other)| one.and(other))).collect()
}
