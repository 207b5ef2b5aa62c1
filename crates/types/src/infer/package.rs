//! First-class modules.

use std::rc::Rc;

use syntax::ast::{ExprId, ModExpr, PatId, Path, TypeId};
use syntax::{Name, NodeId};

use super::Infer;
use super::mod_expr::ModValue;
use super::mod_path::dotted;
use super::mod_type::steps;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use crate::env::{Binding, Def, DefKind, Entry, Mod, ModTy, Renaming, Stamp, Template};
use crate::ty::{Head, Ty, Why};
use crate::{Cause, ModuleRule, Namespace};

/// A package type, taken apart.
pub(super) struct PackageType {
    pub stamp: Stamp,
    pub template: Template,
    pub constraints: Vec<(Vec<Name>, Ty)>,
    why: Why,
}

impl Infer<'_> {
    pub(super) fn package_type(&mut self, path: &Path, constraints: &[(Path, TypeId)]) -> Ty {
        let entry = self.lookup(Namespace::ModuleType, path);
        let types = constraints.iter().map(|(_, ty)| self.read_type(*ty)).collect::<Vec<_>>();
        let stamp = match entry {
            Ok(Entry::Def(stamp)) if self.def(stamp).is_some() => stamp,
            Ok(_) => return self.types.unknown(Cause::UnknownName, path.span),
            Err(unknown) => return unknown,
        };
        // A value is looked at once its signature is complete, as a later one may hide it.
        if self.def(stamp).is_some_and(|def| def.hidden) && self.definer.is_drafting() {
            self.breach(path.span, ModuleRule::SubstitutionInPackage(path.name));
        }
        constraints.iter().zip(&types).for_each(|((target, _), &ty)| self.check_package_constraint(stamp, target, ty));
        let name = |(target, _): &(Path, TypeId)| Name::from(&dotted(&target.modules, Some(target.name)));
        let mut parts: Vec<(Name, Ty)> = constraints.iter().map(name).zip(types).collect();
        parts.sort_by_key(|(name, _)| *name);
        let (names, types): (Vec<Name>, Vec<Ty>) = parts.into_iter().unzip();
        self.types.app(Head::Package(stamp, Rc::new(names)), &types)
    }

    fn check_package_constraint(&mut self, stamp: Stamp, target: &Path, ty: Ty) {
        let Some(template) = self.template_of(stamp) else { return };
        let name = dotted(&target.modules, Some(target.name));
        let Some(way) = self.way_to(&template.ty, Namespace::Type, &steps(target)) else {
            return self.breach(target.span, ModuleRule::NotInSignature { namespace: Namespace::Type, name });
        };
        let Some(&Entry::Def(own)) = way.last().map(|binding| &binding.entry) else { return };
        let Some(def) = self.def(own).filter(|def| !def.scheme.has_unknown()) else { return };
        let is_defined = def.has_manifest() || !matches!(def.kind, DefKind::Abstract);
        if is_defined || def.arity() > 0 || way.iter().any(|binding| binding.borrowed) {
            self.breach(target.span, ModuleRule::PackageConstrainsDefinedType(name));
        } else if def.is_immediate && !self.is_immediate(ty) {
            self.breach(target.span, ModuleRule::ConstraintDiffers { name, manifests: None });
        }
    }

    /// A module can be unpacked only once all the types that its package gives it are known.
    pub(super) fn check_complete(&mut self, id: NodeId, ty: Ty) {
        let own = self.at(id);
        let (end, why) = self.types.expand(ty, own);
        if !matches!(self.types.head(end), Some(Head::Package(..))) || !self.types.is_sure() || self.types.log.is_some()
        {
            return;
        }
        let mut open = None;
        self.types.walk(end, why, |types, part, why| {
            open = open.or(types.is_var(part).then_some(why));
            true
        });
        if let Some(why) = open.map(|why| self.join(why, Why::GUESS)) {
            self.report(id, Mend::ByHoleIn(why), |_| ModuleRule::IncompletePackage);
        }
    }

    /// `None` if `ty` is no package, or one of an unknown module type.
    pub(super) fn as_package(&mut self, ty: Ty, why: Why) -> Option<PackageType> {
        let (end, why) = self.types.expand(ty, why);
        let Some(Head::Package(stamp, names)) = self.types.head(end).cloned() else { return None };
        let split = |name: &Name| name.split('.').map(Name::from).collect();
        let constraints = names.iter().map(split).zip(self.types.args(end)).collect();
        Some(PackageType { stamp, template: self.template_of(stamp)?, constraints, why })
    }

    /// The same where `id` needs a package. The types of a module have no reasons, so one in doubt is unknown.
    fn package(&mut self, id: impl AnyId, ty: Ty) -> Option<PackageType> {
        let own = self.at(id);
        let (end, why) = self.types.expand(ty, own);
        if why.is_in_doubt() {
            self.types.unknown(Cause::UnknownName, self.span(id));
            return None;
        }
        if !end.is_unknown() && !matches!(self.types.head(end), Some(Head::Package(..))) {
            let guess = if self.types.is_var(end) { self.types.guess(ty) } else { Why::NONE };
            let why = self.join(why, guess);
            self.report(id, Mend::ByHoleIn(why), |_| ModuleRule::UnknownPackageType);
        }
        self.as_package(ty, own)
    }

    /// Gives the module that is packed.
    pub(super) fn check_pack(&mut self, id: ExprId, module: &ModExpr, expected: Ty) -> Mod {
        let package = self.package(id, expected);
        self.locally(|this| {
            let actual = match this.infer_module(module) {
                ModValue::Path(module) => this.force(&module),
                ModValue::New(ty) => this.new_module(None, ty),
            };
            let Some(package) = package else { return actual };
            let (faults, failures) = (this.findings.faults.len(), this.findings.failures.len());
            this.match_module(&actual, &package.template, module.span);
            // Inside an expression, a hole mends what would otherwise be a fault.
            for (_, problem) in this.findings.faults.split_off(faults) {
                this.report(id, Mend::ByHoleIn(package.why), |_| problem);
            }
            for failure in &mut this.findings.failures[failures..] {
                (failure.node, failure.why) = (Some(id.node()), this.types.whys.join(failure.why, package.why));
            }
            for (way, ty) in package.constraints {
                let own = match this.member_at(&actual.ty, Namespace::Type, &way) {
                    Some(Entry::Def(stamp)) => this.types.con(stamp, &[]),
                    _ => this.types.unknown(Cause::UnknownName, module.span),
                };
                this.expect_for(id, own, ty, package.why);
            }
            actual
        })
    }

    /// The type of a module that comes out of a package, here.
    pub(super) fn unpacked(&mut self, package: &PackageType) -> ModTy {
        let mut renaming = Renaming::default();
        for (way, ty) in &package.constraints {
            if let Some(Entry::Def(stamp)) = self.member_at(&package.template.ty, Namespace::Type, way) {
                // Its variables are still being inferred, so they stay what they are.
                let level = std::mem::replace(&mut self.types.level, u32::MAX);
                let scheme = Rc::new(self.declared(&[*ty]));
                self.types.level = level;
                renaming.manifests.insert(stamp, Def { scheme, ..Def::new(Name::default(), self.path, 0) });
            }
        }
        self.instance(&package.template, renaming)
    }

    pub(super) fn unpack_expr(&mut self, expr: ExprId) -> ModTy {
        let ty = self.with_type_vars(false, |this| {
            let outer = this.types.deepen();
            let ty = this.infer_expr(expr);
            this.types.level = outer;
            ty
        });
        self.check_complete(expr.node(), ty);
        self.package(expr, ty).map_or(ModTy::Unknown, |package| self.unpacked(&package))
    }

    /// A module of this name that is local to the present level.
    pub(super) fn unpacked_module(&mut self, name: Name, package: Option<PackageType>) -> Mod {
        let outer = std::mem::replace(&mut self.definer.level, self.types.level.max(1));
        let ty = package.map_or(ModTy::Unknown, |package| self.at_path(name, |this| this.unpacked(&package)));
        let module = self.at_path(Name::default(), |this| this.new_module(Some(name), ty));
        self.definer.level = outer;
        module
    }

    pub(super) fn unpack_pattern(&mut self, id: PatId, name: Option<Name>, expected: Ty, bound: &mut PatternBinds) {
        let Some(name) = name else { return };
        let package = self.package(id, expected);
        let module = self.unpacked_module(name, package);
        // Only here are the pattern's existential types in scope, which a constrained abbreviation may expand to.
        let (end, why) = self.types.expand(expected, Why::NONE);
        bound.packages.push((id, self.types.via(end, why)));
        bound.others.push(Binding::new(Namespace::Module, name, Entry::Module(module)));
    }
}
