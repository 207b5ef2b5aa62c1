//! Whether a module's type definition is the one that a signature declares.

use syntax::{Name, TextRange};

use super::Infer;
use super::matching::{MemberSite, have_same_order};
use crate::env::{Constructor, Def, DefKind, Stamp, Template};
use crate::ty::{Scheme, Thaw, Ty, TyNode, Why};
use crate::{Namespace, fingerprint};

impl Infer<'_> {
    /// Whether the roots of `own` have those of `wanted` as an instance.
    fn same_scheme(&mut self, own: &Scheme, wanted: &Scheme) -> bool {
        let first = self.types.instance(own);
        let second = self.types.thaw(wanted, Thaw { rigid: true, ..Thaw::default() }).roots;
        first.len() == second.len()
            && first.into_iter().zip(second).all(|(x, y)| self.types.unify(x, y, Why::NONE).is_ok())
    }

    pub(super) fn same_constructor(&mut self, own: &Constructor, wanted: &Constructor) -> bool {
        let records =
            [own, wanted].map(|it| it.scheme.root_stamp(1).filter(|_| it.has_record).and_then(|stamp| self.def(stamp)));
        own.name == wanted.name
            && (own.is_gadt == wanted.is_gadt
                || own.scheme.root_stamp(0) == Some(Stamp::EXN)
                || own.scheme.root_stamp(0).and_then(|it| self.def(it)).is_none_or(|def| def.constructors().is_empty()))
            && own.has_record == wanted.has_record
            && match records {
                [Some(own), Some(wanted)] => {
                    let differs = |(x, y): (&crate::env::Field, &crate::env::Field)| {
                        (x.name, x.mutable) != (y.name, y.mutable) || x.scheme.surely_differs_from(&y.scheme, 1)
                    };
                    own.fields().len() == wanted.fields().len()
                        && !own.fields().iter().zip(wanted.fields()).any(differs)
                }
                _ => self.same_scheme(&own.scheme, &wanted.scheme),
            }
    }

    /// Returns whether the module's type `stamp` is what `wanted` declares.
    pub(super) fn check_definition(&mut self, stamp: Stamp, wanted: &Def, site: MemberSite) -> bool {
        let Some(own) = self.def(stamp) else { return true };
        if let (DefKind::ModType(own), DefKind::ModType(declared)) = (&own.kind, &wanted.kind) {
            if own
                .as_ref()
                .zip(declared.as_ref())
                .is_some_and(|(own, declared)| !self.are_equivalent(own, declared, site))
            {
                self.report_difference(Namespace::ModuleType, wanted.name, site);
            }
            return true;
        }
        let agrees = own.arity() == wanted.arity()
            && self.same_constraints(&own, wanted)
            && self.same_manifest(stamp, &own, wanted)
            && self.same_kind(&own, wanted)
            && self.keeps_promises(stamp, &own, wanted);
        if !agrees {
            self.report_difference(Namespace::Type, wanted.name, site);
        }
        agrees
    }

    /// Whether the module's type is as immediate and as injective as `wanted` says.
    fn keeps_promises(&mut self, stamp: Stamp, own: &Def, wanted: &Def) -> bool {
        let is_injective = |index: usize| {
            index >= 64 || !wanted.promises_injective(index) || super::variance::is_injective(&self.types, stamp, index)
        };
        let has_injectives = (0..own.arity()).all(is_injective);
        let params = self.types.fresh_many(own.arity());
        let ty = self.types.con(stamp, &params);
        has_injectives && (!wanted.is_immediate || self.is_immediate(ty))
    }

    pub(super) fn check_equivalent(&mut self, first: &Template, second: &Template, name: Name, span: TextRange) {
        let site = MemberSite::at(span);
        if !self.are_equivalent(first, second, site) {
            self.report_difference(Namespace::ModuleType, name, site);
        }
    }

    /// Whether each module type matches the other, with what exists at run time in the same order.
    fn are_equivalent(&mut self, first: &Template, second: &Template, site: MemberSite) -> bool {
        fingerprint(first) == fingerprint(second)
            || have_same_order(&first.ty, &second.ty)
                && self.quietly(|this| {
                    this.match_at(&first.ty, second, site);
                    this.match_at(&second.ty, first, site);
                })
    }

    /// The bounds of a private row are kept if the module's type is an instance of them.
    fn fits_private_row(&mut self, ty: Ty, bounds: Ty) -> bool {
        let Some(row) = self.types.row(self.types.find(bounds)) else { return true };
        let open = self.types.fresh_row(row.is_object, row.closed, row.fields);
        self.types.set(self.types.find(bounds), TyNode::Link(open, Why::NONE));
        self.types.unify(ty, open, Why::NONE).is_ok()
    }

    /// Whether the module's type allows no more arguments than the declared one. [`Self::same_manifest`] has
    /// the converse.
    fn same_constraints(&mut self, own: &Def, wanted: &Def) -> bool {
        if !own.is_constrained() || !wanted.is_constrained() || own.scheme.has_unknown() || wanted.scheme.has_unknown()
        {
            return true;
        }
        let rigid = self.types.thaw(&own.scheme, Thaw { rigid: true, ..Thaw::default() }).roots;
        let declared = self.types.instance(&wanted.scheme);
        rigid.into_iter().zip(declared).take(own.arity()).all(|(x, y)| self.types.unify(x, y, Why::NONE).is_ok())
    }

    fn same_manifest(&mut self, stamp: Stamp, own: &Def, wanted: &Def) -> bool {
        let rigid = wanted.is_constrained() == own.is_constrained() && !wanted.scheme.has_unknown();
        let roots = self.types.thaw(&wanted.scheme, Thaw { rigid, ..Thaw::default() }).roots;
        let (params, [manifest]) = roots.split_at(wanted.arity()) else {
            let keeps_promise = |(own, promised): (&_, &crate::env::Variance)| promised.allows(*own);
            // A constructor that is added later may use a parameter in any way that the declaration allows.
            if matches!(wanted.kind, DefKind::Extensible) && !own.has_manifest() {
                return own.variance == wanted.variance;
            }
            return !matches!(wanted.kind, DefKind::Abstract)
                || own.variance.iter().zip(&wanted.variance).all(keeps_promise);
        };
        if wanted.is_manifest_optional {
            return true;
        }
        let mut ty = self.types.con(stamp, params);
        if wanted.private_row() == Some(Stamp::UNKNOWN) {
            return self.fits_private_row(ty, *manifest);
        }
        if wanted.private
            && matches!(wanted.kind, DefKind::Abstract)
            && own.private
            && own.variance.iter().zip(&wanted.variance).any(|(own, promised)| !promised.allows(*own))
        {
            return false;
        }
        for _ in 0..100 {
            if self.types.unify(ty, *manifest, Why::NONE).is_ok() {
                return true;
            }
            // A private abbreviation may be declared again as one.
            let (end, _) = self.types.expand(ty, Why::NONE);
            let def =
                self.types.stamp(end).and_then(|it| self.def(it)).filter(|def| wanted.private && def.has_manifest());
            let Some(def) = def else { return false };
            ty = self.types.manifest(&def, &self.types.args(end));
        }
        false
    }

    pub(super) fn same_kind(&mut self, own: &Def, wanted: &Def) -> bool {
        let is_as_open = (wanted.private || !own.private) && own.is_unboxed == wanted.is_unboxed;
        match (&own.kind, &wanted.kind) {
            (_, DefKind::Abstract) => true,
            (DefKind::Extensible, DefKind::Extensible) => is_as_open,
            (DefKind::Variant(own), DefKind::Variant(wanted)) => {
                is_as_open
                    && own.len() == wanted.len()
                    && own.iter().zip(wanted.iter()).all(|(x, y)| self.same_constructor(x, y))
            }
            (DefKind::Record(own), DefKind::Record(wanted)) => {
                let mut pairs = own.iter().zip(wanted.iter());
                is_as_open
                    && own.len() == wanted.len()
                    && pairs.all(|(x, y)| {
                        (x.name, x.mutable) == (y.name, y.mutable) && self.same_scheme(&x.scheme, &y.scheme)
                    })
            }
            _ => own.has_manifest() && own.scheme.has_unknown(),
        }
    }
}
