//! Comparing the text under a hole with what the rest of the program needs there.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::conflict::Tracer;
use super::recheck::HoleEffects;
use super::{TypedProgram, holes_in};
use crate::infer::{Infer, ItemContext, LocalValue, Mode};
use crate::{ItemId, Loc, Mismatch, Probe, Shape, Subject, Visible};

/// The most later items whose uses of a definition count towards what is wanted of it.
const MAX_USERS: usize = 8;

impl TypedProgram<'_> {
    pub(super) fn look_into(&self, holes: &[Loc], watched: &[ItemId], at: Loc) -> Probe {
        let state = self.propagate(holes, &[], Some(at.item));
        let near = self.probe_through(holes, &state, at, &[], false);
        if near.mismatch.is_some() || near.inner.is_some() {
            return near;
        }
        // Generalization has hidden what the uses of the definition want.
        let far = self.probe_through(holes, &state, at, &self.way_to(at.item, watched), true);
        if far.mismatch.is_some() { far } else { near }
    }

    /// The items by which `from`'s types reach the watched ones, in order.
    fn way_to(&self, from: ItemId, watched: &[ItemId]) -> Vec<ItemId> {
        let mut towards = FxHashMap::default();
        let mut pending: std::collections::VecDeque<ItemId> =
            watched.iter().copied().filter(|&item| item > from).collect();
        let (mut seen, mut way): (FxHashSet<ItemId>, _) = (pending.iter().copied().collect(), BTreeSet::new());
        while let Some(item) = pending.pop_front().filter(|_| way.len() < MAX_USERS) {
            for used in self.suppliers(item) {
                if used == from {
                    way.extend(std::iter::successors(Some(item), |item| towards.get(item).copied()));
                } else if used > from && seen.insert(used) {
                    towards.insert(used, item);
                    pending.push_back(used);
                }
            }
        }
        way.into_iter().take(MAX_USERS).collect()
    }

    /// The items whose principal types `item` uses, and those that fix its weak variables.
    fn suppliers(&self, item: ItemId) -> impl Iterator<Item = ItemId> {
        let ((part, _), dependencies) = (self.part_of(item), &self.typed(item).outcome.dependencies);
        let fixer = |(weak, _): &(_, _)| Some(ItemId((part.first + part.checked.layout().weak.get(weak)?.0) as u32));
        dependencies.items.iter().filter_map(|&key| self.find(key)).chain(dependencies.weak.iter().filter_map(fixer))
    }

    fn probe_through(&self, holes: &[Loc], state: &HoleEffects, at: Loc, users: &[ItemId], pinned: bool) -> Probe {
        let visited: Vec<ItemId> = [at.item].into_iter().chain(users.iter().copied()).collect();
        let mut others = holes_in(holes, at.item);
        others.retain(|&node| node != at.node);
        let surround = |&id: &ItemId| {
            let (part, index) = self.part_of(id);
            (part, index, self.world(id, state), part.checked.frames(index), holes_in(holes, id))
        };
        let around: Vec<_> = visited.iter().map(surround).collect();
        let contexts: Vec<_> = (around.iter())
            .map(|(part, index, world, frames, holes)| {
                part.checked.context(*index, (part.loader, world, frames), holes)
            })
            .collect();
        let mut infer = Infer::new(contexts[0], Mode::probe(at.node, pinned));
        for ((visit, &context), &id) in (0..).zip(&contexts).zip(&visited) {
            infer.switch(context, visit);
            self.skip_inert_parts(&mut infer, id, &[]);
            infer.run();
        }
        let (outcome, probe) = infer.finish_then(|infer| {
            infer.switch(ItemContext { holes: &others, ..contexts[0] }, 0);
            self.skip_inert_parts(infer, at.item, &[]);
            self.compare(infer, at, state, &visited)
        });
        // So far it was the inference that a re-check with these holes would make.
        if !pinned {
            self.remember(at.item, contexts[0].holes, state, outcome);
        }
        probe
    }

    /// Types the text under the hole that `infer` has met on its way through `visited`.
    fn compare(&self, infer: &mut Infer, at: Loc, state: &HoleEffects, visited: &[ItemId]) -> Probe {
        let Some(probed) = infer.mode.probing().and_then(|probing| probing.met.take()) else {
            return Probe {
                wanted: Shape::Unknown.into(),
                has: Shape::Unknown.into(),
                inner: None,
                mismatch: None,
                variables: Rc::default(),
                opened: Vec::new(),
            };
        };
        let (expected, own) = (probed.expected, infer.look_into(at.node, probed));
        let (locals, opened) = (infer.local_values(), infer.local_opens());
        let mut printer = infer.printer();
        let (has, wanted) = (printer.show(own), printer.show(expected));
        let visible = |LocalValue { name, ty, binder }| {
            let binder = binder.and_then(|binder| self.pattern_of(at.item, binder));
            Rc::new(Visible { name, ty: printer.show(ty), binder })
        };
        let variables = locals.into_iter().map(visible).collect();
        let own = infer.as_called(at.node, own);
        let mismatch = infer.types.disagreement(own, expected).map(|(clash, ways)| {
            let [has_trail, wanted_trail] = ways.map(|why| {
                let mut seen = FxHashSet::default();
                let mut trail = Tracer::new(self, state).trace(&infer.types.whys, visited, why).flow;
                trail.retain(|&step| seen.insert(step));
                trail
            });
            Mismatch { parts: infer.printer().parts(clash, [own, expected]), has_trail, wanted_trail }
        });
        let inner = infer.findings.failures.first().map(|failure| failure.problem.clone());
        Probe { wanted, has, inner, mismatch, variables, opened }
    }
}
