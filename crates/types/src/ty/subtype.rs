//! Coercions: `(e :> t)`.

use rustc_hash::FxHashSet;

use super::{Claim, Clash, ClashKind, Head, Refinable, Row, Tag, Ty, Types, Why};
use crate::env::Variance;
use crate::grow;

/// Polymorphic methods are compared so many times in one coercion. Only a recursive type has more.
const MAX_POLYTYPES: usize = 200;

struct Coercion<'a> {
    types: &'a mut Types,
    assumed: FxHashSet<(Refinable, Refinable)>,
    polytypes: usize,
    /// How many polytypes enclose the types that are compared.
    depth: usize,
}

impl Types {
    pub fn subtype(&mut self, sub: Ty, sup: Ty, why: Why) -> Result<(), Clash> {
        let why = self.whys.join(why, Why::GUESS);
        Coercion { types: self, assumed: FxHashSet::default(), polytypes: 0, depth: 0 }.check(sub, sup, why)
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
                let outer = self.types.deepen();
                let is_general = self.types.is_poly(large);
                let ((small, vars), large) =
                    (self.types.open_poly_with_variables(small), self.types.skolemize(large).0);
                (self.polytypes, self.depth) = (self.polytypes + 1, self.depth + 1);
                let is_new = self.assumed.insert(pair) && self.polytypes < MAX_POLYTYPES;
                let result = if is_new { grow(|| self.check(small, large, why)) } else { Ok(()) };
                (self.types.level, self.depth) = (outer, self.depth - 1);
                // Two polytypes must have the same variables.
                let is_alike = !is_general || self.types.stay_general(&vars, outer + 1);
                result.and(if is_alike { Ok(()) } else { Err(Clash::new(ClashKind::Mismatch, why)) })
            }
            (Some(Head::Package(..)), Some(Head::Package(..))) => {
                self.types.claims.push(Claim { has: small, wanted: large, is_coercion: true, why });
                let common = self.types.common_constraints(small, large);
                common.into_iter().try_for_each(|(x, y)| self.types.unify(x, y, why))
            }
            (Some(first), Some(second))
                if first == second && (self.types.is_dependent(small) || self.types.is_dependent(large)) =>
            {
                self.types.claims.push(Claim { has: small, wanted: large, is_coercion: true, why });
                grow(|| self.check(self.types.args(large)[0], self.types.args(small)[0], why))
            }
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
            (None, Some(_)) if self.types.is_var(small) && self.depth == 0 => {
                let below = self.types.enlarge(sup, true);
                self.types.unify(small, below, why)
            }
            (Some(_), None) if self.types.is_var(large) && self.depth == 0 => {
                let above = self.types.enlarge(sub, false);
                self.types.unify(above, large, why)
            }
            _ => self.types.unify(sub, sup, why),
        }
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

    fn rows(&mut self, small: Ty, large: Ty, why: Why) -> Result<(), Clash> {
        let (Some(sub), Some(sup)) = (self.types.row(small), self.types.row(large)) else { return Ok(()) };
        if sub.rest.is_unknown() || sup.rest.is_unknown() {
            return Ok(());
        }
        // What must fit: an object's methods in the smaller type, a variant's tags in the larger.
        let (needed, offered, host) = if sub.is_object { (&sup, &sub, small) } else { (&sub, &sup, large) };
        let is_flexible = |types: &Types, row: &Row| types.is_var(row.rest);
        if sub.is_object != sup.is_object
            || sub.is_object && !sup.closed && (self.depth == 0 || !is_flexible(self.types, &sup))
        {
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
