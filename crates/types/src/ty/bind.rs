//! Binding a variable: the occurs check, levels, and the scope of local types.

use rustc_hash::FxHashSet;

use super::{Clash, ClashKind, Head, Ty, TyNode, Types, Why};
use crate::Cause;
use crate::env::Variance;

impl Types {
    /// Makes the variable `var` stand for `ty`, which is not a link.
    pub(super) fn bind(&mut self, var: Ty, ty: Ty, why: Why) -> Result<(), Clash> {
        let TyNode::Var { level, pinned } = *self.node(var) else { return Ok(()) };
        let why = self.whys.supported(why, pinned);
        let is_leaf = match *self.node(ty) {
            TyNode::Var { level: other, .. } => other <= level,
            TyNode::App(Head::Con(stamp), kids) => kids.len == 0 && !stamp.is_local(),
            _ => false,
        };
        let lower = |types: &mut Self| types.lower(ty, level, why, var);
        if !is_leaf && lower(self).or_else(|_| lower(self.without_phantoms(ty)))? && !self.rectypes {
            if let Some(why) = self.occurrence(var, ty, why) {
                return Err(Clash::new(ClashKind::Circular, why));
            }
            // `'a id` may be `'a` itself.
            if self.expand(ty, Why::NONE).0 == var {
                return Ok(());
            }
        }
        if let Some(&doubt) = self.unsure.get(&var) {
            self.mark_unsure(ty, doubt);
        }
        self.set(var, TyNode::Link(ty, why));
        Ok(())
    }

    /// Brings all of `ty` down to `level`. Returns whether `var` is in it.
    pub fn lower(&mut self, ty: Ty, level: u32, why: Why, var: Ty) -> Result<bool, Clash> {
        let (mut occurs, mut escape) = (false, None);
        self.walk(ty, why, |types, ty, why| {
            occurs |= ty == var;
            let scope = match *types.node(ty) {
                TyNode::Var { level: own, .. } if own > level => {
                    types.set(ty, TyNode::Var { level, pinned: why });
                    return false;
                }
                TyNode::Rigid { level, .. } => level,
                TyNode::App(Head::Con(stamp) | Head::Package(stamp, _), _) if stamp.is_local() => {
                    types.store.get(stamp).map_or(0, |def| def.level)
                }
                _ => 0,
            };
            if scope <= level || types.is_exhausted() {
                return true;
            }
            // What an equation says of a local type holds only where that type is in scope.
            if matches!(types.node(ty), TyNode::Rigid { .. }) && types.is_sure() && types.unfold(ty).is_some() {
                escape = Some((ClashKind::Ambiguous, why));
            } else if !types.replace_by_expansion(ty) {
                escape = Some((ClashKind::Escape(ty), why));
            }
            escape.is_none()
        });
        match escape {
            Some((kind, why)) => Err(Clash::new(kind, self.whys.join(why, Why::GUESS))),
            None => Ok(occurs),
        }
    }

    /// Expands the abbreviations in `ty` that ignore an argument.
    fn without_phantoms(&mut self, ty: Ty) -> &mut Self {
        let mut phantoms = Vec::new();
        self.walk(ty, Why::NONE, |types, ty, _| {
            let def = types.stamp(ty).and_then(|stamp| types.store.get(stamp));
            phantoms.extend(def.filter(|def| def.variance.contains(&Variance::UNUSED)).map(|_| ty));
            true
        });
        for phantom in phantoms {
            self.replace_by_expansion(phantom);
        }
        self
    }

    /// A local abbreviation may leave its scope as what it stands for.
    pub fn replace_by_expansion(&mut self, ty: Ty) -> bool {
        let Some(mut expansion) = self.unfold(ty) else { return false };
        let (end, _) = self.expand(expansion, Why::NONE);
        if end.is_unknown() {
            expansion = end;
        }
        // A recursive one would unfold for ever, so its own uses lead back to this expansion.
        let (own, mut is_irregular) = (self.stamp(ty), false);
        let is_row = matches!(self.head(end), Some(Head::Row(_)));
        if is_row {
            self.walk_apart(end, |types, part| {
                let is_recursive = types
                    .stamp(part)
                    .filter(|it| it.is_local())
                    .and_then(|it| types.store.get(it))
                    .is_some_and(|def| def.is_abbreviation());
                if is_recursive && types.stamp(part) == own && types.args(part).is_empty() {
                    types.set(part, TyNode::Link(end, Why::NONE));
                } else {
                    is_irregular |= is_recursive;
                }
            });
            expansion = if is_irregular { self.unknown(Cause::Unmodelled, self.here) } else { end };
        }
        self.set(ty, TyNode::Link(expansion, Why::NONE));
        true
    }

    /// Like [`Self::walk`], for use inside one.
    pub fn walk_apart(&mut self, ty: Ty, mut visit: impl FnMut(&mut Self, Ty)) {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop().map(|ty| self.find(ty)) {
            if seen.insert(ty) {
                pending.extend(self.args(ty));
                visit(self, ty);
            }
        }
    }

    /// Why `var` is in `ty`, outside any object or polymorphic variant.
    fn occurrence(&mut self, var: Ty, ty: Ty, why: Why) -> Option<Why> {
        let mut seen = FxHashSet::default();
        let (root, why) = self.expand(ty, why);
        let mut pending = if root == var { Vec::new() } else { vec![(root, why)] };
        while let Some((ty, why)) = pending.pop().filter(|_| !self.is_exhausted()) {
            if !seen.insert(self.find(ty)) {
                continue;
            }
            let (ty, why) = self.expand(ty, why);
            if ty == var {
                return Some(why);
            }
            if !matches!(self.head(ty), Some(Head::Row(_))) {
                pending.extend(self.args(ty).into_iter().map(|arg| (arg, why)));
            }
        }
        None
    }

    /// `ty` has met the unknown type, which may have fixed any of its variables.
    pub fn blur(&mut self, ty: Ty, unknown: Ty) {
        self.walk(ty, Why::NONE, |types, ty, _| {
            if types.is_var(ty) {
                types.set(ty, TyNode::Link(unknown, Why::NONE));
            }
            true
        });
    }

    /// The relaxed value restriction: only variables that are covariant in `ty` stay generalizable.
    pub fn restrict(&mut self, ty: Ty, why: Why) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![(ty, why)];
        while let Some((ty, why)) = pending.pop() {
            let (ty, why) = self.resolve(ty, why);
            let Some(head) = self.head(ty).cloned().filter(|_| seen.insert(ty)) else { continue };
            for (index, arg) in self.args(ty).into_iter().enumerate() {
                if self.variance(&head, index).negative {
                    self.pin(arg, why);
                } else {
                    pending.push((arg, why));
                }
            }
        }
    }

    fn pin(&mut self, ty: Ty, why: Why) {
        self.walk(ty, why, |types, ty, pinned| {
            if matches!(*types.node(ty), TyNode::Var { level, .. } if level > types.level) {
                types.set(ty, TyNode::Var { level: types.level, pinned });
            }
            true
        });
    }

    /// How a type with this head varies with its `index`th argument.
    pub fn variance(&self, head: &Head, index: usize) -> Variance {
        match head {
            Head::Arrow(_) if index == 0 => Variance::CONTRAVARIANT,
            Head::Con(stamp) => {
                self.store.get(*stamp).and_then(|def| def.variance.get(index).copied()).unwrap_or(Variance::UNUSED)
            }
            Head::Package(..) => Variance::INVARIANT,
            _ => Variance::COVARIANT,
        }
    }
}
