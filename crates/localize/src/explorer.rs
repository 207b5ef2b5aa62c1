//! The one door to the type checker. It remembers each answer, the work that it took,
//! and the items that it depends on.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use syntax::NodeId;
use types::{Conflict, ItemId, Loc, Probe, Shown, Subject};

use crate::SearchError;
use crate::limits::Limits;

/// The fixed work of a question to the checker, in nodes typed.
const OVERHEAD: u64 = 20;

/// The program typed with one set of holes.
#[derive(Debug)]
pub struct Trial {
    /// In the order of inference, without those in failing items that others answer for.
    pub conflicts: Vec<Rc<Conflict>>,
    /// The items that were typed. Sorted.
    pub typed: Vec<ItemId>,
    /// The number of nodes in `typed`.
    pub work: u64,
    pub(crate) expanded: Vec<ItemId>,
    pub(crate) expansion_rounds: u32,
}

/// Tries holes against some of a program's failing items.
pub struct Explorer<'a> {
    subject: &'a dyn Subject,
    limits: &'a Limits,
    /// All the failing items of the program. Sorted.
    failing: &'a [ItemId],
    /// Sorted.
    watched: Vec<ItemId>,
    trials: FxHashMap<Vec<Loc>, Rc<Trial>>,
    conflicts: Vec<Rc<Conflict>>,
    fingerprints: FxHashSet<u64>,
    touched: BTreeSet<ItemId>,
    probed: Vec<Loc>,
    work: u64,
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(
        subject: &'a dyn Subject,
        limits: &'a Limits,
        failing: &'a [ItemId],
        watched: Vec<ItemId>,
    ) -> Self {
        Self {
            subject,
            limits,
            failing,
            touched: watched.iter().copied().collect(),
            watched,
            trials: FxHashMap::default(),
            conflicts: Vec::new(),
            fingerprints: FxHashSet::default(),
            probed: Vec::new(),
            work: 0,
        }
    }

    pub fn subject(&self) -> &'a dyn Subject {
        self.subject
    }

    pub fn watched(&self) -> &[ItemId] {
        &self.watched
    }

    /// Every distinct conflict met so far, in the order of discovery.
    pub fn conflicts(&self) -> &[Rc<Conflict>] {
        &self.conflicts
    }

    /// The effort so far, in nodes typed. It does not depend on any cache.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Types the program with `holes`, which are sorted.
    pub fn recheck(&mut self, holes: &[Loc]) -> Result<Rc<Trial>, SearchError> {
        self.limits.check()?;
        if let Some(trial) = self.trials.get(holes) {
            return Ok(trial.clone());
        }
        let found = self.subject.recheck(holes, &self.watched);
        // The checker has already typed the program without holes.
        self.work += OVERHEAD + if holes.is_empty() { 0 } else { found.work };
        self.touched.extend(found.typed.iter().chain(&found.expanded));
        let conflicts = found.conflicts.into_iter().filter(|conflict| self.answers_for(conflict.item)).map(Rc::new);
        let trial = Rc::new(Trial {
            conflicts: conflicts.collect(),
            typed: found.typed,
            work: found.work,
            expanded: found.expanded,
            expansion_rounds: found.expansion_rounds,
        });
        trial.conflicts.iter().for_each(|conflict| self.meet(conflict));
        self.trials.insert(holes.to_vec(), trial.clone());
        Ok(trial)
    }

    /// Compares the text at `at`, which is one of `holes`, with its hole.
    pub fn probe(&mut self, holes: &[Loc], at: Loc) -> Result<Probe, SearchError> {
        self.limits.check()?;
        // In this order, the re-check finds most of its work done.
        let probe = self.subject.probe(holes, &self.watched, at);
        let work = self.recheck(holes)?.work;
        self.work += OVERHEAD + work;
        self.probed.push(at);
        let trails = probe.mismatch.iter().flat_map(|mismatch| mismatch.has_trail.iter().chain(&mismatch.wanted_trail));
        self.touched.extend(trails.map(|at| at.item));
        Ok(probe)
    }

    /// The types of some nodes of one item, without holes.
    pub fn types_of(&mut self, item: ItemId, nodes: &[NodeId]) -> Result<Vec<Option<Shown>>, SearchError> {
        self.limits.check()?;
        self.work += OVERHEAD + self.subject.item(item).nodes.len() as u64;
        self.touched.insert(item);
        Ok(self.subject.types_of(&[], item, nodes))
    }

    /// The pattern that binds the name used at `at`, if it is in the program.
    pub fn binder(&mut self, at: Loc) -> Option<Loc> {
        let binder = self.subject.binder(at)?;
        self.touched.insert(binder.item);
        Some(binder)
    }

    pub(crate) fn limits(&self) -> &'a Limits {
        self.limits
    }

    /// A trial for the conflicts of a repaired program. They hold only there, so they are not among those met.
    pub(crate) fn adopt(&mut self, conflicts: Vec<Conflict>, work: u64) -> Rc<Trial> {
        self.work += OVERHEAD + work;
        let conflicts = conflicts.into_iter().filter(|conflict| self.answers_for(conflict.item)).map(Rc::new).collect();
        Rc::new(Trial { conflicts, typed: self.watched.clone(), work, expanded: Vec::new(), expansion_rounds: 0 })
    }

    /// Counts work that was done outside the checker.
    pub(crate) fn charge(&mut self, work: u64) {
        self.work += work;
    }

    /// Notes that an answer which was found elsewhere depends on these items.
    pub(crate) fn touch(&mut self, items: impl IntoIterator<Item = ItemId>) {
        self.touched.extend(items);
    }

    /// The locations that have been probed.
    pub(crate) fn probed(&self) -> &[Loc] {
        &self.probed
    }

    /// The items that the answers so far depend on.
    pub(crate) fn touched(&self) -> impl Iterator<Item = ItemId> {
        self.touched.iter().copied()
    }

    /// Takes over what `other`, which watches some of the same items, has learnt.
    pub(crate) fn absorb(&mut self, other: Explorer<'_>) {
        other.conflicts.iter().for_each(|conflict| self.meet(conflict));
        self.touched.extend(other.touched);
        self.probed.extend(other.probed);
        if other.watched == self.watched {
            self.trials.extend(other.trials);
        }
    }

    /// Adds a conflict to those known, unless it is one already.
    pub(crate) fn meet(&mut self, conflict: &Rc<Conflict>) {
        let Conflict { core, support, given, item, node, .. } = &**conflict;
        if self.fingerprints.insert(FxBuildHasher.hash_one((core, support, given, item, node))) {
            for locations in [core, support, given] {
                self.touched.extend(locations.chunk_by(|a, b| a.item == b.item).map(|run| run[0].item));
            }
            self.conflicts.push(conflict.clone());
        }
    }

    fn answers_for(&self, item: ItemId) -> bool {
        self.watched.binary_search(&item).is_ok() || self.failing.binary_search(&item).is_err()
    }
}

/// The locations of which one must be masked.
pub(crate) fn suspects(conflict: &Conflict) -> impl Iterator<Item = Loc> + '_ {
    conflict.core.iter().chain(&conflict.support).copied()
}

/// Whether masking `at` is one of the ways to remove the conflict.
pub(crate) fn is_suspect(conflict: &Conflict, at: Loc) -> bool {
    conflict.core.binary_search(&at).is_ok() || conflict.support.binary_search(&at).is_ok()
}

/// Whether `inner` is `outer` or lies under it.
pub(crate) fn encloses(subject: &dyn Subject, outer: Loc, inner: Loc) -> bool {
    outer.item == inner.item && subject.item(outer.item).contains(outer.node, inner.node)
}
