//! What unification cannot decide by itself, as it takes the matching of module types.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Head, Ty, TyNode, Types, Why};
use crate::env::Stamp;
use crate::grow;

/// Two packages, or two functions of which one depends on the module that it takes, have been taken to agree.
#[derive(Clone, Copy)]
pub struct Claim {
    pub has: Ty,
    pub wanted: Ty,
    /// The first need only be a subtype of the second.
    pub is_coercion: bool,
    pub why: Why,
}

impl Types {
    /// The types that two packages give to the same names.
    pub(super) fn common_constraints(&self, first: Ty, second: Ty) -> Vec<(Ty, Ty)> {
        let [Some(Head::Package(_, names)), Some(Head::Package(_, others))] = [first, second].map(|ty| self.head(ty))
        else {
            return Vec::new();
        };
        let other = |name| Some(self.args(second)[others.iter().position(|other| other == name)?]);
        names.iter().zip(self.args(first)).filter_map(|(name, ty)| Some((ty, other(name)?))).collect()
    }

    /// The module that the result of a function depends on, and the type in which it is bound.
    #[inline]
    pub fn binder(&self, result: Ty) -> Option<(Stamp, Ty)> {
        let result = self.find(result);
        let &Head::Binder(module) = self.head(result)? else { return None };
        Some((module, self.args(result)[0]))
    }

    /// Whether `ty`, which is not a link, is a function whose result depends on its argument.
    pub fn is_dependent(&self, ty: Ty) -> bool {
        self.has_binders && matches!(self.head(ty), Some(Head::Arrow(_))) && self.binder(self.args(ty)[1]).is_some()
    }

    /// The types and module types that `ty` names.
    pub fn stamps_in(&mut self, ty: Ty) -> Vec<Stamp> {
        let mut stamps = Vec::new();
        self.walk_apart(ty, |types, part| stamps.extend(types.head(part).and_then(Head::stamp)));
        stamps
    }

    /// A copy of `ty` with other stamps. It shares the parts that do not change.
    pub fn renamed(&mut self, ty: Ty, map: &FxHashMap<Stamp, Stamp>) -> Ty {
        let mut parts = Vec::new();
        self.walk_apart(ty, |_, part| parts.push(part));
        let mut changed = FxHashSet::default();
        let changes = |changed: &FxHashSet<Ty>, part: Ty| {
            self.head(part).and_then(Head::stamp).is_some_and(|stamp| map.get(&stamp).is_some_and(|&new| new != stamp))
                || self.args(part).iter().any(|&arg| changed.contains(&self.find(arg)))
        };
        // A type may be cyclic, so this takes rounds.
        while parts.iter().rev().filter(|&&part| changes(&changed, part) && changed.insert(part)).count() > 0 {}
        self.copy_changed(ty, map, &changed, &mut FxHashMap::default())
    }

    fn copy_changed(
        &mut self,
        ty: Ty,
        map: &FxHashMap<Stamp, Stamp>,
        changed: &FxHashSet<Ty>,
        copies: &mut FxHashMap<Ty, Ty>,
    ) -> Ty {
        let (end, why) = self.resolve(ty, Why::NONE);
        let Some(mut head) = self.head(end).filter(|_| changed.contains(&end)).cloned() else { return ty };
        if let Some(&copy) = copies.get(&end) {
            return self.via(copy, why);
        }
        let copy = self.fresh();
        copies.insert(end, copy);
        let mut args = self.args(end);
        args.iter_mut().for_each(|arg| *arg = grow(|| self.copy_changed(*arg, map, changed, copies)));
        // A row is one with its variable, so another row needs another.
        if let (Head::Row(_), Some(rest)) = (&head, args.last_mut())
            && let TyNode::Var { level, .. } = *self.node(self.find(*rest))
        {
            *rest = self.fresh_at(level);
        }
        head.stamp_mut().into_iter().for_each(|stamp| *stamp = map.get(stamp).copied().unwrap_or(*stamp));
        let node = self.app(head, &args);
        self.set(copy, TyNode::Link(node, Why::NONE));
        self.via(copy, why)
    }
}
