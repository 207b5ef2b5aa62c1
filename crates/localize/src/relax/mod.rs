//! Relaxations: sources that no hole stands for, such as a field's declared type.
//!
//! Each comes with its *witness*, the edits that make it. To choose it is to type the edited text. It is admitted to
//! the search if by itself it removes a conflict and adds none.

mod variant;

use syntax::{Edit, TextRange};
use types::{Conflict, ItemId, Loc, Problem, Subject};

use crate::learned::SCALE;
use crate::{SearchError, Weight};
pub(crate) use variant::recheck;

/// How many proposals are tried for one file, as each types the file again.
const MOST_TRIED: usize = 12;

/// An index into [`Relaxations::proposals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RelaxationId(pub usize);

#[derive(Clone, Debug, PartialEq)]
pub struct Proposal {
    /// What it blames.
    pub place: TextRange,
    /// The place is in another file, so it is never a first source.
    pub is_foreign: bool,
    /// The chance that it is the mistake, given that its edits mend the error. Between 0 and 1.
    pub likelihood: f32,
    /// Its edits of the file being checked. Disjoint, in order.
    pub edits: Vec<Edit>,
}

/// The relaxations that may bear on one program's errors.
pub trait Relaxations {
    /// Likeliest first. Of those with one place, only the first that is admitted counts.
    fn proposals(&self) -> Vec<&Proposal>;

    /// Lends the program in which these are made, unless their edits overlap or do not parse.
    fn with_made(&self, chosen: &[RelaxationId], work: &mut dyn FnMut(&dyn Subject)) -> Result<(), SearchError>;
}

/// The paper's problem: holes alone.
pub struct NoRelaxations;

impl Relaxations for NoRelaxations {
    fn proposals(&self) -> Vec<&Proposal> {
        Vec::new()
    }

    fn with_made(&self, _: &[RelaxationId], _: &mut dyn FnMut(&dyn Subject)) -> Result<(), SearchError> {
        Ok(())
    }
}

/// What a source is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Choice {
    Hole(Loc),
    Relax(RelaxationId),
}

impl Choice {
    pub(crate) fn hole(self) -> Option<Loc> {
        if let Self::Hole(at) = self { Some(at) } else { None }
    }

    pub(crate) fn relaxation(self) -> Option<RelaxationId> {
        if let Self::Relax(id) = self { Some(id) } else { None }
    }
}

/// A relaxation, and what it removes by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Admitted {
    pub id: RelaxationId,
    pub proposal: Proposal,
    /// In the order of inference.
    pub conflicts: Vec<Conflict>,
    /// Unbound names and the like. No hole mends those, so a relaxation that does is not left to the search.
    pub faults: Vec<TextRange>,
}

impl Admitted {
    pub fn weight(&self) -> Weight {
        (-libm::logf(self.proposal.likelihood) * SCALE) as Weight + 1
    }

    /// What a hole that competes with it costs more, being the less likely for it.
    pub(crate) fn surcharge(&self) -> Weight {
        if self.proposal.is_foreign { 0 } else { (-libm::log1pf(-self.proposal.likelihood) * SCALE) as Weight }
    }

    pub fn removes(&self, conflict: &Conflict) -> bool {
        self.conflicts.iter().any(|own| is_same(own, conflict))
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = ItemId> {
        self.conflicts.iter().map(|conflict| conflict.item)
    }
}

/// Whether two conflicts are failures of one place. All those of a signature show at that signature.
fn is_same(one: &Conflict, other: &Conflict) -> bool {
    (one.item, one.span) == (other.item, other.span)
        && match (&one.problem, &other.problem) {
            (Problem::Signature { name, .. }, Problem::Signature { name: other, .. }) => name == other,
            _ => true,
        }
}

/// Tries each proposal by itself. `failing` are the failing items of the file being checked.
pub(crate) fn admit(
    subject: &dyn Subject,
    relaxations: &dyn Relaxations,
    failing: &[ItemId],
    trusted: &[TextRange],
) -> Result<Vec<Admitted>, SearchError> {
    let proposals = relaxations.proposals();
    if proposals.is_empty() {
        return Ok(Vec::new());
    }
    let initial = subject.recheck(&[], failing).conflicts;
    let faults: Vec<TextRange> = subject.faults().into_iter().map(|(range, _)| range).collect();
    let (mut admitted, mut tried) = (Vec::<Admitted>::new(), 0);
    for (id, proposal) in (0..).map(RelaxationId).zip(proposals) {
        let has_place =
            |it: &Admitted| (it.proposal.place, it.proposal.is_foreign) == (proposal.place, proposal.is_foreign);
        if admitted.iter().any(has_place) || !proposal.is_foreign && trusted.contains(&proposal.place) {
            continue;
        }
        tried += 1;
        if tried > MOST_TRIED {
            break;
        }
        let Some(left) = recheck(subject, relaxations, &[id], &[])? else { continue };
        let is_old = |conflict: &Conflict| initial.iter().any(|old| is_same(old, conflict));
        if !left.conflicts.iter().all(is_old) || !left.faults.iter().all(|range| faults.contains(range)) {
            continue;
        }
        let is_gone = |old: &&Conflict| !left.conflicts.iter().any(|conflict| is_same(old, conflict));
        let conflicts: Vec<_> = initial.iter().filter(is_gone).cloned().collect();
        let faults: Vec<_> = faults.iter().copied().filter(|range| !left.faults.contains(range)).collect();
        let is_claimed = faults.iter().any(|range| admitted.iter().any(|other| other.faults.contains(range)));
        if !(is_claimed || conflicts.is_empty() && faults.is_empty() || proposal.is_foreign && !faults.is_empty()) {
            admitted.push(Admitted { id, proposal: proposal.clone(), conflicts, faults });
        }
    }
    Ok(admitted)
}
