//! Coercions: `(e :> t)`.

use rustc_hash::FxHashSet;

use super::{Clash, ClashKind, Head, Refinable, Row, Tag, Ty, Types, Why};
use crate::env::Variance;
use crate::grow;

/// The parts of one coercion that are made more general than written. The rest must be equal.
const MAX_WIDENINGS: usize = 200;

struct Coercion<'a> {
    types: &'a mut Types,
    assumed: FxHashSet<(Refinable, Refinable)>,
    /// The row types that a variable is being widened to, outermost first.
    widening: Vec<(Refinable, Ty)>,
}

impl Types {
    pub fn subtype(&mut self, sub: Ty, sup: Ty, why: Why) -> Result<(), Clash> {
        let why = self.whys.join(why, Why::GUESS);
        Coercion { types: self, assumed: FxHashSet::default(), widening: Vec::new() }.check(sub, sup, why)
    }
}

impl Coercion<'_> {
    fn identity(&self, ty: Ty) -> Refinable {
        let ty = self.types.find(ty);
        self.types.stamp(ty).map_or(Refinable::Rigid(ty), Refinable::Con)
    }

    fn check(&mut self, sub: Ty, sup: Ty, why: Why) -> Result<(), Clash> {
        let pair = (self.identity(sub), self.identity(sup));
        let (small, why) = self.types.expand(sub, why);
        let (large, why) = self.types.expand(sup, why);
        self.types.steps += 20;
        if small == large || small.is_unknown() || self.types.is_exhausted() {
            return Ok(());
        }
        match (self.types.head(small).cloned(), self.types.head(large).cloned()) {
            (Some(_), _) if large.is_unknown() => Ok(()),
            (Some(Head::Row(_)), Some(Head::Row(_))) if !self.assumed.insert(pair) => Ok(()),
            (Some(Head::Row(_)), Some(Head::Row(_))) => grow(|| self.rows(small, large, why)),
            (Some(Head::Poly), _) | (_, Some(Head::Poly)) => {
                let (small, large) = (self.types.open_poly(small), self.types.open_poly(large));
                if self.assumed.insert(pair) && self.assumed.len() < MAX_WIDENINGS {
                    self.check(small, large, why)
                } else {
                    Ok(())
                }
            }
            (Some(Head::Package(..)), Some(Head::Package(..))) => Ok(()),
            (Some(first), Some(second)) if first == second => grow(|| self.arguments(&first, small, large, why)),
            (Some(Head::Con(stamp)), _) if !self.types.is_var(large) => {
                match self.types.store.get(stamp).filter(|def| def.has_manifest() && self.assumed.insert(pair)) {
                    Some(private) => {
                        let revealed = self.types.manifest(&private, &self.types.args(small));
                        let result = grow(|| self.check(revealed, sup, why));
                        self.assumed.remove(&pair);
                        result
                    }
                    None => self.types.unify(sub, sup, why),
                }
            }
            (None, Some(head)) if self.types.is_var(small) => grow(|| self.widen(small, sup, &head, large, why)),
            (Some(head), None) if self.types.is_var(large) => grow(|| self.loosen(large, sub, &head, small, why)),
            _ => self.types.unify(sub, sup, why),
        }
    }

    /// Makes the variable `var` the most general type above `sub`, which expands to `small`.
    fn loosen(&mut self, var: Ty, sub: Ty, head: &Head, small: Ty, why: Why) -> Result<(), Clash> {
        let shape = match self.types.row(small) {
            Some(row) if row.is_static() && !row.is_object => self.types.fresh_row(false, false, row.fields),
            None if !self.types.args(small).is_empty() && self.assumed.len() < MAX_WIDENINGS => {
                let args = self.types.fresh_many(self.types.args(small).len());
                let shape = self.types.app(head.clone(), &args);
                self.arguments(head, small, shape, why)?;
                shape
            }
            _ => sub,
        };
        self.types.unify(shape, var, why)
    }

    fn arguments(&mut self, head: &Head, small: Ty, large: Ty, why: Why) -> Result<(), Clash> {
        let (first, second) = (self.types.args(small), self.types.args(large));
        if first.len() != second.len() {
            return self.types.unify(small, large, why);
        }
        if !self.assumed.insert((Refinable::Rigid(small), Refinable::Rigid(large))) {
            return Ok(());
        }
        for (index, (x, y)) in first.into_iter().zip(second).enumerate() {
            match self.types.variance(head, index) {
                Variance::COVARIANT => self.check(x, y, why)?,
                Variance::CONTRAVARIANT => self.check(y, x, why)?,
                Variance::INVARIANT => self.types.unify(x, y, why)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Makes the variable `var` the most general type under `sup`, which expands to `large`.
    fn widen(&mut self, var: Ty, sup: Ty, head: &Head, large: Ty, why: Why) -> Result<(), Clash> {
        let identity = self.identity(sup);
        if let Some(&(_, outer)) = self.widening.iter().find(|(other, _)| *other == identity) {
            return self.types.unify(var, outer, why);
        }
        let Some(row) = self.types.row(large) else {
            let args = self.types.fresh_many(self.types.args(large).len());
            if args.is_empty() || self.assumed.len() > MAX_WIDENINGS {
                return self.types.unify(var, sup, why);
            }
            let shape = self.types.app(head.clone(), &args);
            self.types.unify(var, shape, why)?;
            return self.arguments(head, shape, large, why);
        };
        if !row.is_static() || self.widening.len() > 2 {
            return self.types.unify(var, sup, why);
        }
        let loose = |&(tag, ty): &(Tag, Ty)| {
            let arg = if tag.has_arg && !self.types.is_poly(ty) && (!row.is_object || self.widening.is_empty()) {
                self.types.fresh()
            } else {
                ty
            };
            (Tag { present: row.is_object, ..tag }, arg)
        };
        let fields: Vec<_> = row.fields.iter().map(loose).collect();
        let wide = self.types.fresh_row(row.is_object, !row.is_object, fields.clone());
        self.types.unify(var, wide, why)?;
        self.widening.push((identity, wide));
        let result = fields.iter().zip(&row.fields).try_for_each(|(own, target)| self.check(own.1, target.1, why));
        self.widening.pop();
        result
    }

    fn rows(&mut self, small: Ty, large: Ty, why: Why) -> Result<(), Clash> {
        let (Some(sub), Some(sup)) = (self.types.row(small), self.types.row(large)) else { return Ok(()) };
        if sub.rest.is_unknown() || sup.rest.is_unknown() {
            return Ok(());
        }
        // What must fit: an object's methods in the smaller type, a variant's tags in the larger.
        let (needed, offered, host) = if sub.is_object { (&sup, &sub, small) } else { (&sub, &sup, large) };
        let is_flexible = |types: &Types, row: &Row| types.is_var(row.rest);
        if sub.is_object != sup.is_object || sub.is_object && !sup.closed {
            return self.types.unify(small, large, why);
        }
        let mut lacking = Vec::new();
        for &(tag, ty) in &needed.fields {
            match offered.get(tag.name) {
                Some((other, _)) if other.has_arg != tag.has_arg => {
                    return Err(Clash::new(ClashKind::Mismatch, why));
                }
                Some((_, other)) if sub.is_object => self.check(other, ty, why)?,
                Some((_, other)) => self.check(ty, other, why)?,
                None if tag.present || !sup.closed || !is_flexible(self.types, &sub) => {
                    lacking.push((Tag { present: true, ..tag }, ty));
                }
                None => {}
            }
        }
        if !lacking.is_empty() {
            let extra = self.types.fresh_row(sub.is_object, false, lacking);
            self.types.unify(host, extra, why)?;
        }
        if sub.is_object || !sup.closed || !is_flexible(self.types, &sub) {
            return Ok(());
        }
        let allowed =
            |&(tag, ty): &(Tag, Ty)| (Tag { present: false, ..tag }, sub.get(tag.name).map_or(ty, |own| own.1));
        let bound = self.types.fresh_row(false, true, sup.fields.iter().map(allowed).collect());
        self.types.unify(small, bound, why)
    }
}
