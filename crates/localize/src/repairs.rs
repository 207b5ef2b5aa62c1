//! Repairs as the search sees them: sources that say what to write, where a hole says only where.
//!
//! The `repair` crate proposes and tries them. Some are admitted for the whole file before the search. The others are
//! *advice*: they are asked for once the holes have been solved, for one error at a time, and the search is then repeated
//! with them. To choose a repair is to type the edited text.

use syntax::TextRange;
use types::{Conflict, ItemId, Loc, Subject};

use crate::explorer::is_suspect;
use crate::learned::SCALE;
use crate::{Localized, SearchError, Weight};

/// Of two repairs that cost the same, the one with the higher number is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RepairId(pub usize);

/// The repairs that the search may choose.
pub trait Repairs {
    /// Those that are admitted before the search.
    fn admitted(&self) -> &[Admitted];

    /// Looks for a repair of an error whose first source is a minimum so far. It has no alternatives yet.
    fn advise(&self, _error: &Localized) -> Result<Option<Advice>, SearchError> {
        Ok(None)
    }

    /// Whether the advice of an earlier call of the search would be given again, if its items are unchanged. Its repair may
    /// then be a source.
    fn recall(&self, _advice: RepairId) -> bool {
        false
    }

    /// What is still wrong once these repairs are made and these holes are masked. `None` if they cannot be combined.
    fn recheck(&self, chosen: &[RepairId], holes: &[Loc]) -> Result<Option<Remaining>, SearchError>;
}

pub struct Advice {
    /// That of its repair, if it has one.
    pub id: RepairId,
    pub admitted: Option<Admitted>,
    /// The items that it depends on.
    pub touched: Vec<ItemId>,
}

/// The conflicts of an edited program, in terms of the original.
pub struct Remaining {
    pub conflicts: Vec<Conflict>,
    /// The number of nodes that were typed.
    pub work: u64,
}

/// The paper's problem: holes alone.
pub struct NoRepairs;

impl Repairs for NoRepairs {
    fn admitted(&self) -> &[Admitted] {
        &[]
    }

    fn recheck(&self, _: &[RepairId], _: &[Loc]) -> Result<Option<Remaining>, SearchError> {
        Ok(None)
    }
}

/// What a source is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Choice {
    Hole(Loc),
    Repair(RepairId),
}

impl Choice {
    pub(crate) fn hole(self) -> Option<Loc> {
        if let Self::Hole(at) = self { Some(at) } else { None }
    }

    pub(crate) fn repair(self) -> Option<RepairId> {
        if let Self::Repair(id) = self { Some(id) } else { None }
    }
}

/// A repair, and what it removes by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Admitted {
    pub id: RepairId,
    /// What it blames.
    pub place: TextRange,
    /// The place is in another file, so it is never a first source.
    pub is_foreign: bool,
    /// The chance that it is what the author will do, given that its edits mend the error. Between 0 and 1.
    pub likelihood: f32,
    /// In the order of inference.
    pub conflicts: Vec<Conflict>,
    /// It removes an unbound name or the like. No hole does, so it is not left to the search.
    pub mends_fault: bool,
    /// `None` unless it is advice.
    pub footing: Option<Footing>,
}

/// What ties an advised repair to the holes of its error.
#[derive(Clone, Debug, PartialEq)]
pub struct Footing {
    pub weight: Weight,
    /// All the text that it edits.
    pub extent: TextRange,
    /// The hole that it was found at.
    pub lead: Loc,
    /// The source of holes that it was tried in the place of. They stand for it while other errors are looked at.
    pub holes: Vec<Loc>,
}

/// The weight of what has this chance to be right.
pub fn weight_of(chance: f32) -> Weight {
    (-libm::logf(chance.min(1.0)) * SCALE) as Weight + 1
}

/// The reverse of [`weight_of`].
pub fn chance_of(weight: Weight) -> f32 {
    libm::expf(-(weight as f32) / SCALE)
}

impl Admitted {
    pub fn weight(&self) -> Weight {
        self.footing.as_ref().map_or_else(|| weight_of(self.likelihood), |footing| footing.weight)
    }

    /// What a hole that competes with it costs more, being the less likely for it.
    pub fn surcharge(&self) -> Weight {
        if self.is_foreign { 0 } else { weight_of(1.0 - self.likelihood) - 1 }
    }

    pub fn removes(&self, conflict: &Conflict) -> bool {
        self.conflicts.iter().any(|own| own.fails_like(conflict))
    }

    /// Whether it may help to remove a conflict. An edit of a declaration may bear on any, and advice only on those that
    /// run through its text or, as it may bind a name anew, fail in its item.
    pub(crate) fn may_remove(&self, subject: &dyn Subject, conflict: &Conflict) -> bool {
        self.footing.as_ref().is_none_or(|&Footing { extent, lead, .. }| {
            let is_edited = |&at: &Loc| subject.is_own(at.item) && subject.span(at).intersect(extent).is_some();
            self.removes(conflict)
                || conflict.item == lead.item
                || is_suspect(conflict, lead)
                || conflict.core.iter().any(is_edited)
        })
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = ItemId> {
        self.conflicts.iter().map(|conflict| conflict.item)
    }
}
