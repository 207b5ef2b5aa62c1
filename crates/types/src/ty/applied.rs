//! The types of functors' applications.

use super::{Ty, Types};
use crate::env::{Application, Stamp};
use crate::{Cause, grow};

impl Types {
    /// Whether two stamps are the same part of two applications whose modules may be the same: one is unknown, or
    /// stands for the other.
    pub(super) fn may_be_one(&mut self, first: Stamp, second: Stamp) -> bool {
        let [Some(one), Some(other)] = [first, second].map(|stamp| self.store.get(stamp)) else { return false };
        let Some((x, y)) = one.applied.as_ref().zip(other.applied.as_ref()) else { return false };
        (one.path, one.name, one.arity()) == (other.path, other.name, other.arity())
            && grow(|| self.may_be_one_application(&x.application, &y.application))
    }

    fn may_be_one_application(&mut self, one: &Application, other: &Application) -> bool {
        self.may_be_one_module([one.functor, other.functor]) && self.may_be_one_module([one.arg, other.arg])
    }

    pub fn may_be_one_module(&mut self, ids: [Stamp; 2]) -> bool {
        let [first, second] = ids.map(|id| self.forwarded.get(&id).copied().unwrap_or(id));
        if first != second && ids.contains(&Stamp::UNKNOWN) {
            self.unknown(Cause::UnknownName, self.here);
            return true;
        }
        first == second || self.may_be_one(first, second)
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
