//! The abbreviations that may contain themselves, and how.

use std::rc::Rc;

use syntax::TextRange;

use super::Infer;
use crate::TypeRule;
use crate::env::{Def, Stamp};
use crate::ty::{Head, Scheme, Thaw, Ty, Why};

/// The parts of one abbreviation that are looked at.
const MAX_PARTS: usize = 2_000;

impl Infer<'_> {
    /// `group` has the types that may lead back to `stamp`.
    pub(super) fn check_cycle(&mut self, span: TextRange, stamp: Stamp, group: &[Stamp]) {
        let Some(def) = self.def(stamp).filter(|def| def.has_manifest()) else { return };
        if !def.scheme.stamps().any(|it| it.is_applied() || group.contains(&it)) {
            return;
        }
        let log = self.types.log.take();
        if (0..def.arity()).any(|param| def.scheme.root_stamp(param) == Some(stamp))
            || self.is_cyclic(&def, stamp, group)
        {
            self.breach(span, TypeRule::Cyclic(def.name));
            let scheme = Rc::new(Scheme::unknown(self.after_error(), def.arity() + 1));
            self.definer.define(stamp, Def { scheme, ..Def::clone(&def) });
        } else if def.arity() > 0 && !self.is_regular(&def, stamp, group) {
            self.breach(span, TypeRule::Irregular(def.name));
        }
        self.types.log = log;
    }

    /// One step of expansion, through private abbreviations too.
    fn reveal(&mut self, ty: Ty) -> Option<Ty> {
        let def = self.types.stamp(ty).and_then(|stamp| self.def(stamp)).filter(|def| def.has_manifest())?;
        Some(self.types.manifest(&def, &self.types.args(ty)))
    }

    /// An abbreviation may contain itself only inside an object or a polymorphic variant.
    fn is_cyclic(&mut self, def: &Def, stamp: Stamp, group: &[Stamp]) -> bool {
        let params = self.types.fresh_many(def.arity());
        let mut pending = vec![self.types.manifest(def, &params)];
        for _ in 0..MAX_PARTS {
            let Some(ty) = pending.pop().map(|ty| self.types.find(ty)) else { return false };
            if self.types.stamp(ty) == Some(stamp) {
                return true;
            }
            // Other abbreviations can hide their arguments.
            let is_own = self.types.stamp(ty).is_some_and(|it| group.contains(&it));
            match if is_own {
                self.reveal(ty)
            } else {
                (!self.types.args(ty).is_empty() || self.types.stamp(ty).is_some_and(Stamp::is_applied))
                    .then(|| self.types.unfold(ty))
                    .flatten()
            } {
                Some(expansion) if is_own && !self.types.rectypes && !self.definer.is_redrafting() => {
                    pending.extend(self.types.args(ty).into_iter().chain([expansion]))
                }
                Some(expansion) => pending.push(expansion),
                None if self.types.rectypes || self.types.row(ty).is_some() => {}
                None => pending.extend(self.types.args(ty)),
            }
        }
        false
    }

    fn is_regular(&mut self, def: &Def, stamp: Stamp, group: &[Stamp]) -> bool {
        let roots = self.types.thaw(&def.scheme, Thaw { rigid: true, ..Thaw::default() }).roots;
        // Each part, with the abbreviations that were expanded on the way to it.
        let mut pending: Vec<(Ty, Vec<Stamp>)> = roots.iter().map(|&root| (root, Vec::new())).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some((ty, way)) = pending.pop().filter(|_| seen.len() < MAX_PARTS) {
            let (ty, args) = (self.types.find(ty), self.types.args(self.types.find(ty)));
            if !seen.insert(ty) {
                continue;
            }
            match self.types.head(ty).cloned() {
                Some(Head::Con(own))
                    if own == stamp
                        && !args
                            .iter()
                            .zip(&roots)
                            .all(|(&arg, &param)| self.types.unify(arg, param, Why::NONE).is_ok()) =>
                {
                    return false;
                }
                Some(Head::Con(other)) if other != stamp && group.contains(&other) && !way.contains(&other) => {
                    pending.extend(self.reveal(ty).map(|expansion| (expansion, [&way[..], &[other]].concat())));
                }
                _ => {}
            }
            pending.extend(args.into_iter().map(|arg| (arg, way.clone())));
        }
        true
    }
}
