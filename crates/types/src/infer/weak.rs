//! Weak variables: which are left, and that none stands for a type that is defined after it.

use super::Infer;
use super::report::Mend;
use crate::env::{Binding, Entry, Mod, ModTy, Stamp, Value};
use crate::ty::{Frozen, Ty, TyNode, WeakId, Why};
use crate::{ExprRule, Shown};

/// Looks through `bindings` in order, and says whether `stamp` is defined after the weak variable is first met.
fn is_later(bindings: &[Binding], id: WeakId, stamp: Stamp, is_met: &mut bool) -> Option<bool> {
    bindings.iter().find_map(|binding| match &binding.entry {
        Entry::Def(own) if *own == stamp => Some(*is_met && !binding.borrowed),
        Entry::Value(value) => {
            *is_met = *is_met || value.scheme.nodes.iter().any(|node| matches!(node, Frozen::Weak(own) if *own == id));
            None
        }
        Entry::Module(Mod { ty: ModTy::Signature(signature), .. }) if !binding.borrowed => {
            // From outside a module, all its types are as late as its own name.
            if !*is_met && stamp != Stamp::UNKNOWN {
                is_later(signature.scope.bindings(), id, Stamp::UNKNOWN, is_met);
            }
            is_later(signature.scope.bindings(), id, stamp, is_met)
        }
        Entry::Open(signature, path) if path.is_empty() => is_later(signature.scope.bindings(), id, stamp, is_met),
        _ => None,
    })
}

impl Infer<'_> {
    /// The type of a value that has a variable which is neither generalized nor fixed so far, and the way to that.
    pub fn ungeneralized(&mut self, value: &Value) -> Option<(Shown, Why)> {
        self.types.level += 1;
        let (ty, mut weak) = (value.scheme.has_weak().then(|| self.instantiate(value)), None);
        self.types.level -= 1;
        self.types.walk(ty?, Why::GUESS, |types, part, why| {
            weak = weak.or(matches!(types.node(part), TyNode::Var { level: 0, .. }).then_some(why));
            true
        });
        let (why, mut printer) = (weak?, self.printer());
        printer.shows_weak = true;
        Some((printer.show(ty?), why))
    }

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
                    return self
                        .report(self.cx.item.decl.span, Mend::ByHoleIn(why), |_| ExprRule::WeakVariableOfLaterType);
                }
            }
        }
    }
}
