//! Choices that are made for want of something unknown. A failure that rests on one is no error.

use super::{Ty, Types, Why};
use crate::env::Doubt;

impl Types {
    /// `ty`, which may be any other type once the unknown thing is known.
    pub fn in_doubt(&mut self, ty: Ty, doubt: Doubt) -> Ty {
        let why = self.may_be_fixed(ty, doubt);
        self.via(ty, why)
    }

    /// The unknown thing may have fixed the variables of `ty`. Gives the reason that stands for it.
    pub fn may_be_fixed(&mut self, ty: Ty, doubt: Doubt) -> Why {
        let why = self.whys.doubting(doubt);
        self.mark_unsure(ty, why);
        why
    }

    pub(super) fn mark_unsure(&mut self, ty: Ty, why: Why) {
        self.walk(ty, Why::NONE, |types, part, _| {
            if types.is_var(part) {
                types.unsure.entry(part).or_insert(why);
            }
            true
        });
    }

    /// The reason for a choice that is made since `ty` does not say enough.
    pub fn guess(&mut self, ty: Ty) -> Why {
        if !self.whys.has_doubts() {
            return Why::GUESS;
        }
        let (end, way) = self.expand(ty, Why::NONE);
        let unsure = self.unsure.get(&end).copied().unwrap_or_default();
        Why::GUESS.doubted_like(way).doubted_like(unsure)
    }

    /// Whether all types so far are what the compiler has.
    pub fn is_sure(&self) -> bool {
        self.unchecked.is_empty() && !self.has_met_unknown && !self.whys.has_doubts()
    }
}
