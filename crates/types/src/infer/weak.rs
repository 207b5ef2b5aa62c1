//! A weak variable cannot stand for a type that is defined after it.

use super::Infer;
use super::report::Mend;
use crate::ExprRule;
use crate::env::{Binding, Entry, ModTy, Stamp};
use crate::ty::{Frozen, Ty, WeakId, Why};

/// Looks through `bindings` in order, and says whether `stamp` is defined after the weak variable is first met.
fn is_later(bindings: &[Binding], id: WeakId, stamp: Stamp, is_met: &mut bool) -> Option<bool> {
    bindings.iter().find_map(|binding| match &binding.entry {
        Entry::Def(own) if *own == stamp => Some(*is_met && !binding.borrowed),
        Entry::Value(value) => {
            *is_met |= value.scheme.nodes.contains(&Frozen::Weak(id));
            None
        }
        Entry::Module(ModTy::Signature(signature)) if !binding.borrowed => {
            is_later(signature.scope.bindings(), id, stamp, is_met)
        }
        Entry::Open(signature, path) if path.is_empty() => is_later(signature.scope.bindings(), id, stamp, is_met),
        _ => None,
    })
}

impl Infer<'_> {
    pub(super) fn check_weak_scopes(&mut self) {
        if self.cx.item.decl.kind == syntax::ast::DeclKind::MatchInterface || self.types.log.is_some() {
            return;
        }
        for (id, var) in self.weak.all.clone() {
            let mut found: Vec<(Ty, Why)> = Vec::new();
            self.types.walk(var, Why::GUESS, |types, ty, why| {
                found.extend(types.stamp(ty).filter(|stamp| !stamp.is_predefined()).map(|_| (ty, why)));
                true
            });
            for (ty, why) in found.into_iter().filter(|_| self.cx.frames.len() > 1).collect::<Vec<_>>() {
                let (end, _) = self.types.expand(ty, Why::NONE);
                let is_own = |stamp: &Stamp| self.def(*stamp).is_some_and(|def| def.applied.is_none());
                let (Some(stamp), mut is_met) = (self.types.stamp(end).filter(is_own), false) else { continue };
                if self.cx.frames[1..]
                    .iter()
                    .find_map(|it| is_later(&it.scope.bindings()[..it.len], id, stamp, &mut is_met))
                    == Some(true)
                {
                    let rule = ExprRule::WeakVariableOfLaterType;
                    return self.report(self.cx.item.decl.span, Mend::ByHoleIn(why), |_| rule);
                }
            }
        }
    }
}
