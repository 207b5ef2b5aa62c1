//! Repairs as the search sees them: sources that no hole stands for, such as a field's declared type.
//!
//! The `repair` crate proposes them, and admits those that remove a conflict and add none. To choose one is to type the
//! edited text.

use syntax::TextRange;
use types::{Conflict, ItemId, Loc};

use crate::learned::SCALE;
use crate::{SearchError, Weight};

/// An index into [`Repairs::admitted`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RepairId(pub usize);

/// The repairs that the search may choose.
pub trait Repairs {
    fn admitted(&self) -> &[Admitted];

    /// What is still wrong once these repairs are made and these holes are masked. `None` if they cannot be combined.
    fn recheck(&self, chosen: &[RepairId], holes: &[Loc]) -> Result<Option<Remaining>, SearchError>;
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
    /// The chance that it is the mistake, given that its edits mend the error. Between 0 and 1.
    pub likelihood: f32,
    /// In the order of inference.
    pub conflicts: Vec<Conflict>,
    /// It removes an unbound name or the like. No hole does, so it is not left to the search.
    pub mends_fault: bool,
}

impl Admitted {
    pub fn weight(&self) -> Weight {
        (-libm::logf(self.likelihood) * SCALE) as Weight + 1
    }

    /// What a hole that competes with it costs more, being the less likely for it.
    pub(crate) fn surcharge(&self) -> Weight {
        if self.is_foreign { 0 } else { (-libm::log1pf(-self.likelihood) * SCALE) as Weight }
    }

    pub fn removes(&self, conflict: &Conflict) -> bool {
        self.conflicts.iter().any(|own| own.fails_like(conflict))
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = ItemId> {
        self.conflicts.iter().map(|conflict| conflict.item)
    }
}
