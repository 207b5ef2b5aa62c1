//! A type that is inferred under a GADT's equation, and that is right only by that equation, must not leave it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ty, TyNode, Types};
use crate::compiler::Change;

const MAX_EXPANSIONS: usize = 20;

#[derive(Default)]
pub(super) struct Ambiguity {
    /// The variables that were bound under a GADT pattern.
    bound: FxHashMap<Ty, Inferred>,
    branches: u32,
    /// The deepest level among the equations used since this was cleared.
    pub used: u32,
}

impl Ambiguity {
    pub fn is_empty(&self) -> bool {
        self.bound.is_empty()
    }
}

#[derive(Clone, Copy)]
struct Inferred {
    branch: u32,
    /// That of the variable.
    level: u32,
    /// That of the deepest equation that the type relies on, or 0.
    scope: u32,
}

impl Types {
    /// A GADT pattern starts a branch. The variables in `open` are those that no pattern of the `match` had fixed at first.
    /// The compiler types each case without the others, so to this one they are still its own.
    pub fn branch(&mut self, open: &[Ty]) {
        self.ambiguity.branches += 1;
        self.refinement.branch = self.ambiguity.branches;
        let inferred = Inferred { branch: self.refinement.branch, level: self.level, scope: 0 };
        let fixed = open.iter().filter(|&&var| matches!(self.nodes[var.index()], TyNode::Link(..)));
        self.ambiguity.bound.extend(fixed.map(|&var| (var, inferred)));
    }

    /// How many GADT patterns there have been.
    pub fn branches(&self) -> u32 {
        self.ambiguity.branches
    }

    /// Names are bound. Each use of one gets a copy of its type, so a use makes no other ambiguous.
    pub fn settle_inferred(&mut self) {
        if !self.ambiguity.bound.is_empty() {
            let level = self.refinement.equations.last().map_or(0, |&(.., level)| level);
            self.ambiguity.bound.retain(|_, it| it.scope > 0 || it.level < level);
        }
    }

    /// A name of the type `ty` is used. If that was a variable until this branch, the use gets a copy of what it is now.
    pub fn settle_use(&mut self, ty: Ty) {
        let branch = self.refinement.branch;
        let is_plain = |types: &Self, var: Ty| {
            types.ambiguity.bound.get(&var).is_some_and(|it| it.branch == branch && it.scope == 0)
        };
        let may_be_copied = !self.ambiguity.is_empty() && self.compiler.may_have(Change::COPIED_USES);
        if !may_be_copied || !self.way(ty).into_iter().any(|var| is_plain(self, var)) {
            return;
        }
        for part in self.nodes_under(ty) {
            if is_plain(self, part) {
                self.ambiguity.bound.remove(&part);
            }
        }
    }

    /// Whether this branch's pattern has made a part of `matched` a type that relies on the pattern's own equation.
    pub fn is_ambiguous_in(&self, matched: Ty) -> bool {
        let is_ambiguous = |it: &Inferred| it.branch == self.refinement.branch && it.scope > 0 && it.scope == it.level;
        self.ambiguity.bound.values().any(is_ambiguous)
            && self.nodes_under(matched).iter().any(|ty| self.ambiguity.bound.get(ty).is_some_and(is_ambiguous))
    }

    /// Unlike [`Self::walk`], it meets the variables that have become links too.
    fn nodes_under(&self, ty: Ty) -> FxHashSet<Ty> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(part) = pending.pop() {
            match self.node(part) {
                _ if !seen.insert(part) => {}
                &TyNode::Link(next, _) => pending.push(next),
                _ => pending.extend(self.args(part)),
            }
        }
        seen
    }

    /// `ty` and what it expands to step by step, each with the level of the deepest equation on the way.
    pub(super) fn expansions(&mut self, ty: Ty) -> Vec<(Ty, u32)> {
        let (mut all, mut next) = (Vec::new(), Some(ty));
        self.ambiguity.used = 0;
        while let Some(ty) = next.map(|ty| self.find(ty)).filter(|_| all.len() < MAX_EXPANSIONS) {
            all.push((ty, self.ambiguity.used));
            next = self.unfold(ty);
        }
        all
    }

    /// The variables on the way from `ty` to what it stands for.
    fn way(&self, ty: Ty) -> Vec<Ty> {
        let next = |ty: &Ty| if let TyNode::Link(next, _) = self.node(*ty) { Some(*next) } else { None };
        std::iter::successors(Some(ty), next).filter(|ty| self.ambiguity.bound.contains_key(ty)).collect()
    }

    /// `var` is about to stand for `ty`. Returns whether that takes an ambiguous type out of its equation's scope.
    pub(super) fn infers_ambiguous(&mut self, var: Ty, ty: Ty) -> bool {
        let TyNode::Var { level, .. } = *self.node(var) else { return false };
        let scope = self.way(ty).iter().map(|ty| self.ambiguity.bound[ty].scope).max().unwrap_or(0);
        if !self.is_var(self.find(ty)) {
            self.ambiguity.bound.insert(var, Inferred { branch: self.refinement.branch, level, scope });
        }
        level < scope
    }

    /// The types agree by an equation of the level `scope`. Returns whether one was inferred for a place outside it.
    pub(super) fn makes_ambiguous(&mut self, types: [Ty; 2], scope: u32) -> bool {
        let (branch, mut escapes) = (self.refinement.branch, false);
        for var in types.map(|ty| self.way(ty)).concat() {
            if let Some(inferred) = self.ambiguity.bound.get_mut(&var).filter(|it| it.branch == branch) {
                inferred.scope = inferred.scope.max(scope);
                escapes |= inferred.level < scope;
            }
        }
        escapes
    }
}
