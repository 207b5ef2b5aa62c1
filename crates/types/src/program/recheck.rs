//! Typing a program with holes: only the items with holes, and those that their types reach.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::NodeId;

use super::{TypedProgram, holes_in};
use crate::env::{Origin, Value};
use crate::file::Used;
use crate::infer::{Infer, Inferred, Mode};
use crate::ty::WeakId;
use crate::{ItemId, Loc, fingerprint};

/// The reasons that remembered outcomes may hold in all.
const MAX_REMEMBERED: usize = 2_000_000;

/// Outcomes by item, holes, and the changed types that the item uses.
#[derive(Default)]
pub(super) struct Memo {
    outcomes: FxHashMap<(ItemId, u64), Rc<Inferred>>,
    size: usize,
}

/// How the program differs from the one without holes.
#[derive(Default)]
pub(super) struct HoleEffects {
    /// With whether a changed type reached the item.
    pub outcomes: BTreeMap<ItemId, (Rc<Inferred>, bool)>,
    pub changed: FxHashMap<Origin, Rc<Value>>,
    pub weak: FxHashMap<WeakId, Option<Rc<Value>>>,
    /// For each item whose principal types changed, by key, a fingerprint of them.
    items: FxHashMap<u64, u64>,
}

impl TypedProgram<'_> {
    /// Types the items before `limit` that are watched, have holes, or use a type that changed.
    pub(super) fn propagate(&self, holes: &[Loc], watched: &[ItemId], limit: Option<ItemId>) -> HoleEffects {
        let mut state = HoleEffects::default();
        let mut pending: BTreeSet<ItemId> = watched.iter().copied().chain(holes.iter().map(|at| at.item)).collect();
        while let Some(id) = pending.pop_first().filter(|&id| limit.is_none_or(|limit| id < limit)) {
            let inputs = self.inputs(id, &state);
            let outcome = self.outcome(id, &holes_in(holes, id), &state, inputs);
            let (base, later) = (self.typed(id), |used| self.users_of(used).filter(|&user| user > id));
            let principals = outcome.principals_fingerprint();
            if principals != base.outcome.principals_fingerprint() {
                state.items.insert(base.key, principals);
                state.changed.extend(outcome.principals.iter().map(|it| (it.origin, it.value.clone())));
                pending.extend(later(Used::Item(base.key)));
                let freed = base.outcome.weak().map(|(weak, _)| (weak, None));
                for (weak, value) in freed.chain(outcome.weak().map(|(weak, value)| (weak, Some(value.clone())))) {
                    // An earlier item may have fixed what this one did without holes.
                    if value.is_some() || !state.weak.contains_key(&weak) {
                        state.weak.insert(weak, value);
                    }
                    pending.extend(later(Used::Weak(weak)));
                }
            }
            state.outcomes.insert(id, (outcome, inputs != 0));
        }
        state
    }

    /// A fingerprint of the changes that an item can see; 0 if there is none.
    fn inputs(&self, id: ItemId, state: &HoleEffects) -> u64 {
        if state.items.is_empty() {
            return 0;
        }
        let dependencies = &self.typed(id).outcome.dependencies;
        let types =
            dependencies.items.iter().filter_map(|key| state.items.get(key).copied()).fold(0, u64::wrapping_add);
        // A changed type may lead to a weak variable that the item did not meet before.
        let sees_weak = types != 0 || dependencies.weak.iter().any(|(weak, _)| state.weak.contains_key(weak));
        state.weak.iter().filter(|_| sees_weak).map(fingerprint).fold(types, u64::wrapping_add)
    }

    fn outcome(&self, id: ItemId, holes: &[NodeId], state: &HoleEffects, inputs: u64) -> Rc<Inferred> {
        if holes.is_empty() && inputs == 0 {
            return self.expansion(id);
        }
        let known = self.memo.borrow().outcomes.get(&(id, fingerprint((holes, inputs)))).cloned();
        known.unwrap_or_else(|| {
            let outcome = self.infer(id, [holes, &[]], state, Mode::Recheck, |mut infer| {
                infer.run();
                infer.finish()
            });
            self.remember(id, holes, state, outcome)
        })
    }

    /// `outcome` is that of the item with `holes`, after `state`.
    pub(super) fn remember(
        &self,
        id: ItemId,
        holes: &[NodeId],
        state: &HoleEffects,
        outcome: Inferred,
    ) -> Rc<Inferred> {
        let mut memo = self.memo.borrow_mut();
        if memo.size > MAX_REMEMBERED {
            *memo = Memo::default();
        }
        memo.size += outcome.whys.len() + 50;
        memo.outcomes.entry((id, fingerprint((holes, self.inputs(id, state))))).or_insert(Rc::new(outcome)).clone()
    }

    /// The item without holes, with reasons. It is kept for as long as the item is.
    pub(super) fn expansion(&self, id: ItemId) -> Rc<Inferred> {
        let expand = |mut infer: Infer| {
            infer.note_inert_parts();
            infer.run();
            Rc::new(infer.finish())
        };
        self.typed(id)
            .expansion
            .get_or_init(|| self.infer(id, [&[], &[]], &HoleEffects::default(), Mode::Recheck, expand))
            .clone()
    }
}
