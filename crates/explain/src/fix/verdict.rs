//! Whether an edit removes one error and adds none.
//!
//! It does when the edited program has no conflict once the first sources of the *other* errors
//! are holes, and complains only where another fault already did. A hole that the edit touches
//! is not masked, so that no edit can hide behind one.

use std::collections::HashMap;

use syntax::{NodeId, Shift, TextRange};
use types::{Conflict, ItemId, Loc, Subject};

use crate::program::{Fault, Program};
use crate::report::Edit;

/// What was wrong before any edit.
pub(super) struct Before {
    faults: Vec<KnownFault>,
    /// The version of each failing item, by its key.
    failing: HashMap<u64, u64>,
}

enum KnownFault {
    /// If its first source is a relaxation, it has no holes, and its failures are `unmasked`.
    Localized { holes: Vec<Hole>, items: Vec<u64>, unmasked: Vec<TextRange> },
    /// No hole masks it.
    Complaints(Vec<TextRange>),
}

/// A location in terms that survive an edit.
struct Hole {
    key: u64,
    range: TextRange,
    /// With the range, this tells a node from a wrapper of the same span.
    extent: u32,
}

impl Before {
    pub fn new(program: &Program, faults: &[Fault]) -> Self {
        let subject = program.subject;
        let hole = |&at: &Loc| Hole {
            key: subject.key(at.item),
            range: subject.span(at),
            extent: subject.item(at.item).node(at.node).extent,
        };
        let failure = |conflict: &Conflict| conflict.span + subject.offset(conflict.item);
        let known = |fault: &Fault| match *fault {
            Fault::Misread(admitted) => KnownFault::Complaints(
                admitted.conflicts.iter().map(failure).chain(admitted.faults.iter().copied()).collect(),
            ),
            Fault::Localized(error) => KnownFault::Localized {
                holes: error.sources.iter().take(1).flat_map(|source| &source.locations).map(hole).collect(),
                items: error.conflicts.iter().map(|conflict| subject.key(conflict.item)).collect(),
                unmasked: error
                    .conflicts
                    .iter()
                    .filter(|_| error.sources[0].relaxation.is_some())
                    .map(failure)
                    .collect(),
            },
            Fault::Problem(range, _) | Fault::Abandoned(range, _) | Fault::Syntax(range, _) => {
                KnownFault::Complaints(vec![range])
            }
        };
        let failing = subject.failing().into_iter().map(|id| (subject.key(id), subject.version(id)));
        Self { faults: faults.iter().map(known).collect(), failing: failing.collect() }
    }

    pub fn is_mended(&self, error: usize, edits: &[Edit], subject: &dyn Subject, complaints: &[TextRange]) -> bool {
        let shift = Shift::new(edits);
        let mut old: Vec<TextRange> = self.complaints_but(error).filter_map(|range| shift.beside(range)).collect();
        old.sort_by_key(|range| (range.start(), range.end()));
        let is_old = |range: TextRange| {
            old.binary_search_by_key(&(range.start(), range.end()), |range| (range.start(), range.end())).is_ok()
        };
        complaints.iter().all(|&range| is_old(range)) && self.remaining_conflicts(error, &shift, subject).all(is_old)
    }

    fn others(&self, error: usize) -> impl Iterator<Item = &KnownFault> {
        self.faults.iter().enumerate().filter(move |(index, _)| *index != error).map(|(_, fault)| fault)
    }

    fn complaints_but(&self, error: usize) -> impl Iterator<Item = TextRange> {
        self.others(error)
            .flat_map(|fault| match fault {
                KnownFault::Complaints(ranges) | KnownFault::Localized { unmasked: ranges, .. } => ranges,
            })
            .copied()
    }

    /// Where the edited program still fails with the other errors masked.
    fn remaining_conflicts(
        &self,
        error: usize,
        shift: &Shift,
        subject: &dyn Subject,
    ) -> impl Iterator<Item = TextRange> {
        let watched = self.affected(error, subject);
        let keys: Vec<u64> = watched.iter().map(|&id| subject.key(id)).collect();
        let mut holes: Vec<Loc> = Vec::new();
        for fault in self.others(error) {
            if let KnownFault::Localized { holes: theirs, items, .. } = fault
                && items.iter().any(|item| keys.contains(item))
            {
                holes.extend(theirs.iter().filter_map(|hole| find(hole, shift, subject)));
            }
        }
        holes.sort();
        holes.dedup();
        let conflicts = if watched.is_empty() { Vec::new() } else { subject.recheck(&holes, &watched).conflicts };
        conflicts.into_iter().map(|conflict| conflict.span + subject.offset(conflict.item))
    }

    /// The failing items, except those of other errors that the edit has left as they were.
    fn affected(&self, error: usize, subject: &dyn Subject) -> Vec<ItemId> {
        let own = match self.faults.get(error) {
            Some(KnownFault::Localized { items, .. }) => items.as_slice(),
            _ => &[],
        };
        let mut failing = subject.failing();
        failing.retain(|&id| {
            let key = subject.key(id);
            own.contains(&key) || self.failing.get(&key) != Some(&subject.version(id))
        });
        failing
    }
}

/// The hole's location in the edited program, unless the edits touch it.
fn find(hole: &Hole, shift: &Shift, subject: &dyn Subject) -> Option<Loc> {
    let item = subject.find(hole.key)?;
    let span = shift.beside(hole.range)?.checked_sub(subject.offset(item))?;
    let index = subject.item(item).nodes.iter().position(|node| node.span == span && node.extent == hole.extent)?;
    Some(Loc { item, node: NodeId(index as u32) })
}
