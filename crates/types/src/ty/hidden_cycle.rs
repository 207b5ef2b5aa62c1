//! The cyclic types that the compiler lets pass.
//!
//! When it unifies an abbreviation with a larger one that it is a part of, it links the two before it compares their
//! arguments. Its occurs check then follows that link, and gives up at an arrow or a tuple that it meets again.

use std::ops::Range;

use super::{Clash, ClashKind, Head, Ty, Types, Why};
use crate::Cause;

/// Where the compiler's graph of types differs from ours.
#[derive(Default)]
pub(super) struct Sharing {
    /// The types that were unified with an abbreviation that has parameters. To the compiler they are that abbreviation.
    abbreviated: Vec<Ty>,
    /// The nodes of patterns' annotations. Each use of a name has its own copy of them.
    annotations: Vec<Range<Ty>>,
}

impl Types {
    /// The type that the next node will be.
    pub fn next(&self) -> Ty {
        Ty(self.nodes.len() as u32)
    }

    /// The nodes from `first` on are those of a pattern's annotation.
    pub fn note_annotation(&mut self, first: Ty) {
        self.sharing.annotations.push(first..self.next());
    }

    /// The two were unified by expanding one of them.
    pub(super) fn note_expansion(&mut self, [one, other]: [Ty; 2]) {
        let plain = match [one, other].map(|ty| self.abbreviates_arguments(ty)) {
            [true, false] => other,
            [false, true] => one,
            _ => return,
        };
        self.sharing.abbreviated.push(plain);
        self.oldest_changed = self.oldest_changed.min(plain.0);
    }

    /// Forgives a clash between `part` and `whole` if it is such a cycle. The variables of `part` become unknown.
    pub(super) fn unless_hidden_cycle(&mut self, part: Ty, whole: Ty, clash: Clash) -> Result<(), Clash> {
        if clash.kind != ClashKind::Circular || !self.is_shared_abbreviation(part) || !self.is_abbreviated(whole) {
            return Err(clash);
        }
        let ends = clash.parts.unwrap_or([part, whole]).map(|ty| self.expand(ty, Why::NONE).0);
        let is_stop = |ty: &Ty| matches!(self.head(*ty), Some(Head::Arrow(_) | Head::Tuple));
        if !ends.iter().any(is_stop) || !self.has_variables_only_in(part, whole) {
            return Err(clash);
        }
        let unknown = self.unknown(Cause::Unmodelled, self.here);
        self.blur(part, unknown);
        Ok(())
    }

    fn abbreviates_arguments(&self, ty: Ty) -> bool {
        let stamp = self.stamp(ty).filter(|stamp| !stamp.is_predefined() && !self.args(ty).is_empty());
        stamp.and_then(|stamp| self.store.get(stamp)).is_some_and(|def| def.is_abbreviation())
    }

    fn is_abbreviated(&self, ty: Ty) -> bool {
        self.abbreviates_arguments(ty) || self.sharing.abbreviated.contains(&ty)
    }

    fn is_shared_abbreviation(&self, ty: Ty) -> bool {
        self.is_abbreviated(ty) && !self.sharing.annotations.iter().any(|nodes| nodes.contains(&ty))
    }

    /// Whether `part` is in `whole`, and its variables are nowhere else there.
    fn has_variables_only_in(&mut self, part: Ty, whole: Ty) -> bool {
        let (mut vars, mut is_part, mut is_bare) = (Vec::new(), false, false);
        self.walk_apart(part, |types, ty| vars.extend(types.is_var(ty).then_some(ty)));
        self.walk(whole, Why::NONE, |_, ty, _| {
            (is_part, is_bare) = (is_part || ty == part, is_bare || vars.contains(&ty));
            ty != part
        });
        is_part && !is_bare
    }
}
