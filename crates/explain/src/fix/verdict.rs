//! Whether an edit removes one error and adds none.
//!
//! It does when the edited program has no conflict once the first sources of the *other* errors
//! are holes, and complains only where another fault already did. A hole that the edit touches
//! is not masked, so that no edit can hide behind one.

use std::collections::HashMap;

use syntax::{NodeId, TextRange, TextSize};
use types::{ItemId, Loc, Subject};

use crate::program::{Fault, Program};
use crate::report::Edit;

/// What was wrong before any edit.
pub(super) struct Baseline {
    faults: Vec<KnownFault>,
    /// The version of each failing item, by its key.
    failing: HashMap<u64, u64>,
}

enum KnownFault {
    Localized { holes: Vec<Hole>, items: Vec<u64> },
    Complaint(TextRange),
}

/// A location in terms that survive an edit.
struct Hole {
    key: u64,
    range: TextRange,
    /// With the range, this tells a node from a wrapper of the same span.
    extent: u32,
}

impl Baseline {
    pub fn new(program: &Program, faults: &[Fault]) -> Self {
        let subject = program.subject;
        let hole = |&at: &Loc| Hole {
            key: subject.key(at.item),
            range: subject.span(at),
            extent: subject.item(at.item).node(at.node).extent,
        };
        let known = |fault: &Fault| match *fault {
            Fault::Localized(error) => KnownFault::Localized {
                holes: error.sources.iter().take(1).flat_map(|source| &source.locations).map(hole).collect(),
                items: error.conflicts.iter().map(|conflict| subject.key(conflict.item)).collect(),
            },
            Fault::Problem(range, _) | Fault::Abandoned(range, _) | Fault::Syntax(range, _) => {
                KnownFault::Complaint(range)
            }
        };
        let failing = subject.failing().into_iter().map(|id| (subject.key(id), subject.version(id)));
        Self { faults: faults.iter().map(known).collect(), failing: failing.collect() }
    }

    pub fn is_mended(&self, error: usize, edits: &[Edit], edited: &Program, complaints: &[TextRange]) -> bool {
        let mut old: Vec<TextRange> = self.complaints_but(error).filter_map(|range| moved(range, edits)).collect();
        old.sort_by_key(|range| (range.start(), range.end()));
        let is_old = |range: TextRange| {
            old.binary_search_by_key(&(range.start(), range.end()), |range| (range.start(), range.end())).is_ok()
        };
        let subject = edited.subject;
        complaints.iter().all(|&range| is_old(range)) && self.remaining_conflicts(error, edits, subject).all(is_old)
    }

    fn others(&self, error: usize) -> impl Iterator<Item = &KnownFault> {
        self.faults.iter().enumerate().filter(move |(index, _)| *index != error).map(|(_, fault)| fault)
    }

    fn complaints_but(&self, error: usize) -> impl Iterator<Item = TextRange> {
        self.others(error).filter_map(|fault| match fault {
            KnownFault::Complaint(range) => Some(*range),
            KnownFault::Localized { .. } => None,
        })
    }

    /// Where the edited program still fails with the other errors masked.
    fn remaining_conflicts(
        &self,
        error: usize,
        edits: &[Edit],
        subject: &dyn Subject,
    ) -> impl Iterator<Item = TextRange> {
        let watched = self.affected(error, subject);
        let keys: Vec<u64> = watched.iter().map(|&id| subject.key(id)).collect();
        let mut holes: Vec<Loc> = Vec::new();
        for fault in self.others(error) {
            if let KnownFault::Localized { holes: theirs, items } = fault
                && items.iter().any(|item| keys.contains(item))
            {
                holes.extend(theirs.iter().filter_map(|hole| find(hole, edits, subject)));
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
fn find(hole: &Hole, edits: &[Edit], subject: &dyn Subject) -> Option<Loc> {
    let item = subject.find(hole.key)?;
    let span = moved(hole.range, edits)?.checked_sub(subject.offset(item))?;
    let index = subject.item(item).nodes.iter().position(|node| node.span == span && node.extent == hole.extent)?;
    Some(Loc { item, node: NodeId(index as u32) })
}

/// Where a range is after the edits; `None` if they change its text.
fn moved(range: TextRange, edits: &[Edit]) -> Option<TextRange> {
    let mut start = range.start();
    for edit in edits.iter().filter(|edit| edit.range.start() < range.end()) {
        if edit.range.end() > range.start() {
            return None;
        }
        start = start + TextSize::of(&edit.text) - edit.range.len();
    }
    Some(TextRange::at(start, range.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_follows_the_edits_around_it_and_not_those_inside() {
        let range = |start: u32, end: u32| TextRange::new(start.into(), end.into());
        let after = |start, end| moved(range(10, 15), &[Edit { range: range(start, end), text: "abc".to_owned() }]);
        assert_eq!(after(2, 3), Some(range(12, 17)));
        assert_eq!(after(10, 10), Some(range(13, 18)));
        assert_eq!(after(15, 15), Some(range(10, 15)));
        assert_eq!(after(12, 12), None);
        assert_eq!(after(9, 11), None);
    }
}
