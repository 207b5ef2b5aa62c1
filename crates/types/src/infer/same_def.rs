//! Whether a module's type definition is the one that a signature declares.

use syntax::Name;

use super::Infer;
use crate::Disparity;
use crate::compiler::Change;
use crate::env::{Constructor, Def, DefKind, Field, Stamp};
use crate::ty::{Head, Scheme, Thaw, Ty, TyNode, Tys, Why};

fn ensure(holds: bool, otherwise: Disparity) -> Result<(), Disparity> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// Why the contents of two definitions do not agree, if they do not.
fn disparity_of_contents(own: &Def, wanted: &Def) -> Disparity {
    let is_same_kind = std::mem::discriminant(&own.kind) == std::mem::discriminant(&wanted.kind);
    match () {
        () if is_same_kind && own.private && !wanted.private => Disparity::Privacy,
        () if is_same_kind && own.is_unboxed != wanted.is_unboxed => Disparity::Unboxing,
        () => Disparity::Contents,
    }
}

impl Infer<'_> {
    /// Whether the roots of `own` have those of `wanted` as an instance.
    fn same_scheme(&mut self, own: &Scheme, wanted: &Scheme) -> bool {
        let first = self.types.instance(own);
        let second = self.types.thaw(wanted, Thaw { rigid: true, ..Thaw::default() }).roots;
        self.all_unify(&first, &second)
    }

    /// As the parts of one type, so that a polytype agrees only with its like.
    fn all_unify(&mut self, first: &[Ty], second: &[Ty]) -> bool {
        let [first, second] = [first, second].map(|parts| self.types.app(Head::Tuple, parts));
        self.unifies(first, second)
    }

    pub(super) fn same_constructor(&mut self, own: &Constructor, wanted: &Constructor) -> bool {
        let is_extension = || {
            let owner = own.scheme.root_stamp(0).and_then(|stamp| self.def(stamp));
            owner.is_none_or(|def| def.constructors().is_empty())
        };
        if own.name != wanted.name || own.has_record != wanted.has_record {
            return false;
        }
        (own.is_gadt == wanted.is_gadt || is_extension())
            && self.is_instance(own, wanted)
            && (!own.is_gadt && !wanted.is_gadt || self.is_instance(wanted, own))
    }

    /// Whether the result and the arguments or fields of `special` are an instance of those of `general`.
    fn is_instance(&mut self, general: &Constructor, special: &Constructor) -> bool {
        let (labels, first) = self.parts_of(general, false);
        let (others, second) = self.parts_of(special, true);
        labels == others && self.all_unify(&first, &second)
    }

    /// The result and the arguments of a constructor. An inline record gives its fields, and whether each is mutable.
    fn parts_of(&mut self, constructor: &Constructor, rigid: bool) -> (Vec<(Name, bool)>, Tys) {
        let mut roots = self.types.thaw(&constructor.scheme, Thaw { rigid, ..Thaw::default() }).roots;
        let Some((def, record)) = constructor.record().and_then(|stamp| self.def(stamp)).zip(roots.get(1).copied())
        else {
            return (Vec::new(), roots);
        };
        roots.pop();
        roots.extend(def.fields().iter().map(|field| self.field_type(field, record, Why::NONE)));
        (def.fields().iter().map(|field| (field.name, field.mutable)).collect(), roots)
    }

    /// Checks that the module's type or module type `stamp` is what `wanted` declares.
    pub(super) fn fit_def(&mut self, stamp: Stamp, wanted: &Def) -> Result<(), Disparity> {
        let Some(own) = self.def(stamp) else { return Ok(()) };
        self.comparing(|this| {
            if let DefKind::ModType(declared) = &wanted.kind {
                let both = this.template_of(stamp).zip(declared.as_ref());
                return ensure(
                    both.is_none_or(|(own, declared)| this.are_equivalent(&own, declared)),
                    Disparity::Contents,
                );
            }
            ensure(own.arity() == wanted.arity(), Disparity::Arity { own: own.arity(), declared: wanted.arity() })?;
            ensure(this.same_constraints(&own, wanted), Disparity::Constraints)?;
            ensure(this.keeps_variance(&own, wanted), Disparity::Variance)?;
            ensure(this.same_manifest(stamp, &own, wanted), disparity_of_contents(&own, wanted))?;
            ensure(this.same_kind(&own, wanted), disparity_of_contents(&own, wanted))?;
            this.keep_promises(stamp, &own, wanted)
        })
    }

    /// Whether the module's type or module type `stamp` is equal to `other`, which a signature has from elsewhere.
    pub(super) fn is_same_def(&mut self, stamp: Stamp, other: Stamp) -> bool {
        let Some((own, def)) = self.def(stamp).zip(self.def(other)).filter(|_| stamp != other) else { return true };
        if matches!(def.kind, DefKind::ModType(_)) {
            let declared = Def { kind: DefKind::ModType(self.template_of(other)), ..Def::clone(&def) };
            return self.fit_def(stamp, &declared).is_ok();
        }
        own.arity() == def.arity()
            && self.comparing(|this| {
                let mut params = this.types.thaw(&def.scheme, Thaw { rigid: true, ..Thaw::default() }).roots;
                params.truncate(def.arity());
                let [own, other] = [stamp, other].map(|stamp| this.types.con(stamp, &params));
                this.unifies(own, other)
            })
    }

    /// Checks that the module's type is as injective and as immediate as `wanted` says.
    fn keep_promises(&mut self, stamp: Stamp, own: &Def, wanted: &Def) -> Result<(), Disparity> {
        let is_injective = |index: usize| {
            index >= 64 || !wanted.promises_injective(index) || super::variance::is_injective(&self.types, stamp, index)
        };
        ensure(
            wanted.is_mere_abbreviation() && wanted.private_row().is_none() || (0..own.arity()).all(is_injective),
            Disparity::Injectivity,
        )?;
        let params = self.types.fresh_many(own.arity());
        let ty = self.types.con(stamp, &params);
        ensure(!wanted.is_immediate || self.is_immediate(ty), Disparity::Immediacy)
    }

    /// The bounds of a private row are kept if the module's type is an instance of them.
    fn fits_private_row(&mut self, ty: Ty, bounds: Ty) -> bool {
        let Some(row) = self.types.row(self.types.find(bounds)) else { return true };
        let open = self.types.fresh_row(row.is_object, row.closed, row.fields);
        self.types.set(self.types.find(bounds), TyNode::Link(open, Why::NONE));
        self.unifies(ty, open)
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
        rigid.into_iter().zip(declared).take(own.arity()).all(|(x, y)| self.unifies(x, y))
    }

    /// Only a declaration that does not show the type's contents promises a variance.
    fn keeps_variance(&self, own: &Def, wanted: &Def) -> bool {
        let is_promise = match wanted.kind {
            // A constructor that is added later may use a parameter in any way that the declaration allows.
            DefKind::Extensible if !own.has_manifest() && !wanted.has_manifest() => {
                return own.variance == wanted.variance;
            }
            DefKind::Abstract if wanted.has_manifest() => {
                wanted.private
                    && wanted.private_row() != Some(Stamp::UNKNOWN)
                    && (own.private || self.cx.options.compiler.has(Change::EXTERNAL_TYPES))
            }
            DefKind::Abstract => true,
            _ => false,
        };
        !is_promise || own.variance.iter().zip(&wanted.variance).all(|(own, promised)| promised.allows(*own))
    }

    fn same_manifest(&mut self, stamp: Stamp, own: &Def, wanted: &Def) -> bool {
        let rigid = wanted.is_constrained() == own.is_constrained() && !wanted.scheme.has_unknown();
        let roots = self.types.thaw(&wanted.scheme, Thaw { rigid, ..Thaw::default() }).roots;
        let (params, [manifest]) = roots.split_at(wanted.arity()) else { return true };
        let mut ty = self.types.con(stamp, params);
        if wanted.private_row() == Some(Stamp::UNKNOWN) {
            return self.fits_private_row(ty, *manifest);
        }
        for _ in 0..100 {
            if self.unifies(ty, *manifest) {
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
        let is_laid_out_alike = own.is_flat.zip(wanted.is_flat).is_none_or(|(own, wanted)| own == wanted);
        match (&own.kind, &wanted.kind) {
            (_, DefKind::Abstract) => wanted.external.is_none_or(|name| own.external == Some(name)),
            (DefKind::Extensible, DefKind::Extensible) => is_as_open,
            (DefKind::Variant(own), DefKind::Variant(wanted)) => {
                is_as_open
                    && own.len() == wanted.len()
                    && own.iter().zip(wanted.iter()).all(|(x, y)| self.same_constructor(x, y))
            }
            (DefKind::Record(own), DefKind::Record(wanted)) => {
                // A copy of a standard record is right if it is that of any version.
                let is_in = |others: &[Field], field: &Field| {
                    !field.is_optional || others.iter().any(|it| it.name == field.name)
                };
                let [own, wanted] = [(own, wanted), (wanted, own)]
                    .map(|(all, others)| Vec::from_iter(all.iter().filter(|it| is_in(others, it))));
                is_as_open
                    && is_laid_out_alike
                    && own.len() == wanted.len()
                    && own.iter().zip(wanted).all(|(x, y)| {
                        (x.name, x.mutable) == (y.name, y.mutable) && self.same_scheme(&x.scheme, &y.scheme)
                    })
            }
            _ => own.has_manifest() && own.scheme.has_unknown(),
        }
    }
}
