//! The types of functors' applications.

use rustc_hash::FxHashSet;

use super::{Ty, Types};
use crate::Cause;
use crate::env::Stamp;

impl Types {
    /// Whether two stamps are the same part of two applications whose modules may be the same.
    pub(super) fn may_be_one(&mut self, stamps: [Stamp; 2]) -> bool {
        self.applied_modules(stamps).is_some_and(|pairs| pairs.into_iter().all(|ids| self.may_be_one_module(ids)))
    }

    /// Whether two modules are the same, if what is unknown in their paths is, and what stands for another.
    pub fn may_be_one_module(&mut self, ids: [Stamp; 2]) -> bool {
        let (mut seen, mut pending, mut is_unknown) = (FxHashSet::default(), vec![ids], false);
        while let Some(ids) = pending.pop() {
            let own = ids.map(|id| self.forwarded.get(&id).copied().unwrap_or(id));
            if own[0] == own[1] || !seen.insert(ids) {
                continue;
            }
            match self.applied_modules(own) {
                _ if ids.contains(&Stamp::UNKNOWN) => is_unknown = true,
                Some(pairs) => pending.extend(pairs),
                None => return false,
            }
        }
        if is_unknown {
            self.unknown(Cause::UnknownName, self.here);
        }
        true
    }

    /// The two functors and the two arguments, if the stamps are the same part of two applications.
    fn applied_modules(&self, [first, second]: [Stamp; 2]) -> Option<[[Stamp; 2]; 2]> {
        let (one, other) = (self.store.get(first)?, self.store.get(second)?);
        let (x, y) = (&one.applied.as_ref()?.application, &other.applied.as_ref()?.application);
        let is_same_part = (one.path, one.name, one.arity()) == (other.path, other.name, other.arity());
        is_same_part.then_some([[x.functor, y.functor], [x.arg, y.arg]])
    }

    /// What `ty` expands to. Where that is `F(X).t`, it stops at the `M.t` that `module M = F(X)` has given it as a name.
    pub(super) fn last_named(&mut self, ty: Ty) -> Ty {
        let (mut ty, (end, _)) = (self.find(ty), self.expand(ty, super::Why::NONE));
        let Some(applied) = self.stamp(end).filter(|stamp| stamp.is_applied()) else { return end };
        for _ in 0..super::MAX_UNFOLDINGS {
            let def = self.stamp(ty).and_then(|stamp| self.store.get(stamp));
            let is_name = def.is_some_and(|def| def.applied.is_none() && def.renames() == Some(applied));
            match self.unfold(ty).filter(|_| !is_name) {
                Some(next) => ty = self.find(next),
                None => break,
            }
        }
        ty
    }
}
