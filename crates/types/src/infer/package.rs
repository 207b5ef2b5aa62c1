//! First-class modules.

use std::rc::Rc;

use syntax::ast::{ExprId, ModExpr, PatId, Path, TypeId};
use syntax::{Name, NodeId};

use super::Infer;
use super::mod_type::steps;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use crate::env::{Binding, Def, Entry, ModTy, Renaming, Stamp, Template};
use crate::ty::{Head, Ty, Why};
use crate::{Cause, ModuleRule, Namespace, Problem};

/// A package type, taken apart.
struct PackageType {
    template: Template,
    constraints: Vec<(Vec<Name>, Ty)>,
    why: Why,
}

impl Infer<'_> {
    pub(super) fn package_type(&mut self, path: &Path, constraints: &[(Path, TypeId)]) -> Ty {
        let entry = self.lookup(Namespace::ModuleType, path);
        let dotted = |path: &Path| Name::from(&steps(path).iter().map(Name::as_str).collect::<Vec<_>>().join("."));
        let mut parts: Vec<(Name, Ty)> =
            constraints.iter().map(|(path, ty)| (dotted(path), self.read_type(*ty))).collect();
        parts.sort_by_key(|(name, _)| *name);
        let (names, types): (Vec<Name>, Vec<Ty>) = parts.into_iter().unzip();
        match entry {
            Ok(Entry::Def(stamp)) => {
                self.check_package_type(stamp, constraints);
                self.types.app(Head::Package(stamp, Rc::new(names)), &types)
            }
            Ok(_) => self.types.unknown(Cause::UnknownName, path.span),
            Err(unknown) => unknown,
        }
    }

    fn check_package_type(&mut self, stamp: Stamp, constraints: &[(Path, TypeId)]) {
        let Some(template) = self.cx.store.module_type(stamp) else { return };
        let is_abbreviation = |def: Rc<Def>| {
            let is_public = !def.private && def.private_row().is_none();
            is_public && def.has_manifest() && !def.is_manifest_optional && !def.scheme.has_unknown()
        };
        for (target, _) in constraints {
            let (namespace, name) = (Namespace::Type, target.name.to_string());
            match self.member_at(&template.ty, namespace, &steps(target)) {
                None => self.report(target.span, Mend::Never, |_| Problem::Missing { namespace, name }),
                Some(Entry::Def(own)) if self.cx.options.is_before_5 && self.def(own).is_some_and(is_abbreviation) => {
                    self.breach(target.span, ModuleRule::PackageConstrainsDefinedType);
                }
                _ => {}
            }
        }
    }

    /// A module can be unpacked only once all the types that its package gives it are known.
    pub(super) fn check_complete(&mut self, id: NodeId, ty: Ty) {
        let own = self.at(id);
        let (end, why) = self.types.expand(ty, own);
        if !matches!(self.types.head(end), Some(Head::Package(..)))
            || !self.types.unchecked.is_empty()
            || self.types.log.is_some()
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

    /// `None` if `ty` is unknown, or after an error.
    fn package(&mut self, id: impl AnyId, ty: Ty) -> Option<PackageType> {
        let own = self.at(id);
        let (end, why) = self.types.expand(ty, own);
        let Some(Head::Package(stamp, names)) = self.types.head(end).cloned() else {
            if !end.is_unknown() {
                let why = if self.types.is_var(end) { self.join(why, Why::GUESS) } else { why };
                self.report(id, Mend::ByHoleIn(why), |_| ModuleRule::UnknownPackageType);
            }
            return None;
        };
        let split = |name: &Name| name.split('.').map(Name::from).collect();
        let constraints = names.iter().map(split).zip(self.types.args(end)).collect();
        Some(PackageType { template: self.template_of(stamp)?, constraints, why })
    }

    pub(super) fn check_pack(&mut self, id: ExprId, module: &ModExpr, expected: Ty) {
        let package = self.package(id, expected);
        self.locally(|this| {
            let actual = this.infer_module(module);
            let Some(package) = package else { return };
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
                let own = match this.member_at(&actual, Namespace::Type, &way) {
                    Some(Entry::Def(stamp)) => this.types.con(stamp, &[]),
                    _ => this.types.unknown(Cause::UnknownName, module.span),
                };
                this.expect_for(id, own, ty, package.why);
            }
        });
    }

    fn unpack(&mut self, id: impl AnyId, ty: Ty) -> ModTy {
        let Some(package) = self.package(id, ty) else { return ModTy::Unknown };
        let mut renaming = Renaming::default();
        for (way, ty) in package.constraints {
            if let Some(Entry::Def(stamp)) = self.member_at(&package.template.ty, Namespace::Type, &way) {
                // Its variables are still being inferred, so they stay what they are.
                let level = std::mem::replace(&mut self.types.level, u32::MAX);
                let scheme = Rc::new(self.declared(&[ty]));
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
        self.unpack(expr, ty)
    }

    pub(super) fn unpack_pattern(&mut self, id: PatId, name: Option<Name>, expected: Ty, bound: &mut PatternBinds) {
        let Some(name) = name else { return };
        let outer = std::mem::replace(&mut self.definer.level, self.types.level.max(1));
        let module = self.at_path(name, |this| this.unpack(id, expected));
        self.definer.level = outer;
        // Only here are the pattern's existential types in scope, which a constrained abbreviation may expand to.
        let (end, why) = self.types.expand(expected, Why::NONE);
        bound.packages.push((id, self.types.via(end, why)));
        bound.others.push(Binding::new(Namespace::Module, name, Entry::Module(module)));
    }
}
