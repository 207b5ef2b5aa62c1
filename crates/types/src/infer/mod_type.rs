//! Module types.

use syntax::ast::{Ident, ModExpr, ModExprKind, ModType, ModTypeKind, Path};
use syntax::{Name, TextRange};

use super::Infer;
use super::report::Mend;
use crate::compiler::Change;
use crate::env::{
    Binding, Def, DefKind, Entry, Mod, ModTy, Renaming, Signature, Stamp, Template, join_path, own_bindings,
};
use crate::{ModuleRule, Namespace, grow};

/// The steps of a path inside a signature.
pub(super) fn steps(path: &Path) -> Vec<Name> {
    path.modules.iter().map(|segment| segment.name).chain([path.name]).collect()
}

impl Infer<'_> {
    /// A module of this type, with types of its own.
    pub(super) fn read_module_type(&mut self, ty: &ModType) -> ModTy {
        grow(|| match &ty.kind {
            ModTypeKind::Path(_) => {
                self.read_template(ty).map_or(ModTy::Unknown, |it| self.instance(&it, Renaming::default()))
            }
            ModTypeKind::Signature(decls) => self.signature(decls, true),
            ModTypeKind::Functor { param, result } => self.functor(param, |this| this.read_module_type(result)),
            ModTypeKind::With { ty, constraints } => self.constrained(ty, constraints),
            ModTypeKind::TypeOf { module, removes_aliases } => {
                let ty = self.type_of(module);
                if *removes_aliases { self.without_aliases(ty) } else { ty }
            }
            ModTypeKind::Alias(path) => {
                let module = self.module_at(path, ty.span);
                self.definer.strengthened(&module, self.path)
            }
            ModTypeKind::Opaque => {
                self.opaque(ty.span);
                ModTy::Unknown
            }
        })
    }

    /// A module type whose paths start from its root. `None` if it is unknown.
    pub(super) fn read_template(&mut self, ty: &ModType) -> Option<Template> {
        match &ty.kind {
            ModTypeKind::Path(path) => self.named_module_type(path).and_then(|stamp| self.template_of(stamp)),
            _ => Some(self.template(Name::default(), |this| this.read_module_type(ty))),
        }
    }

    fn named_module_type(&mut self, path: &Path) -> Option<Stamp> {
        if self.refuses_outlined(&path.modules, path.span) {
            return None;
        }
        if let Ok(Entry::Def(stamp)) = self.lookup(Namespace::ModuleType, path) { Some(stamp) } else { None }
    }

    /// `ty` is `None` for an abstract one. With `substitute`, the name does not stay in the signature.
    pub(super) fn module_type_definition(&mut self, name: Name, ty: Option<&ModType>, substitute: bool) -> Stamp {
        if let (Some(ModTypeKind::Path(path)), true) = (ty.map(|ty| &ty.kind), substitute) {
            return self.named_module_type(path).unwrap_or(Stamp::UNKNOWN);
        }
        let unknown = || Template { bound: Default::default(), ty: ModTy::Unknown };
        let kind = DefKind::ModType(ty.map(|ty| self.read_template(ty).unwrap_or_else(unknown)));
        self.definer.add(Def { kind, hidden: substitute, ..Def::new(name, self.path, 0) })
    }

    /// `module M : S`, `module M = N` or `module M := N` in a signature.
    pub(super) fn declare_module(&mut self, name: Option<Ident>, ty: &ModType, substitute: bool) {
        let ModTypeKind::Alias(path) = &ty.kind else {
            let ty = self.within(name, |this| this.read_module_type(ty));
            let module = self.new_module(name.map(|name| name.name), ty);
            return self.bind_module(name, module, false, !substitute);
        };
        let module = self.alias_at(path, ty.span);
        if !substitute && self.cx.options.compiler.has(Change::NO_PARAMETER_ALIASES) && !self.can_be_aliased(module.id)
        {
            let target = self.printer().path_of(module.id);
            self.breach(ty.span, ModuleRule::CannotBeAliased(target));
        }
        self.bind_module(name, module, true, !substitute);
    }

    /// The module type that `stamp` defines, which may be abstract. `None` if it is unknown.
    pub(super) fn template_of(&self, stamp: Stamp) -> Option<Template> {
        let as_abstract =
            || self.def(stamp).map(|_| Template { bound: Default::default(), ty: ModTy::Abstract(stamp) });
        self.cx.store.module_type(stamp).or_else(as_abstract)
    }

    /// A copy of a template whose paths start from its root, here.
    pub(super) fn instance(&mut self, template: &Template, renaming: Renaming) -> ModTy {
        let (bound, paths) = (vec![template.bound.clone()], (Name::default(), self.path));
        self.definer.copy(&template.ty, Renaming { bound, paths, ..renaming })
    }

    /// The types that a module declares are new ones in its type, unless it is named by an alias.
    fn type_of(&mut self, module: &ModExpr) -> ModTy {
        let ty = match &module.kind {
            ModExprKind::Path(path) => {
                let reached = self.reach_whole(path, module.span);
                match reached.is_alias {
                    true => self.definer.strengthened(&reached.sure(), self.path),
                    false => self.definer.abstracted(&reached.sure(), self.path),
                }
            }
            _ => {
                let value = self.infer_module(module);
                self.type_of_new(value)
            }
        };
        self.check_generalized(&ty, module.span);
        ty
    }

    /// A module type cannot have a weak variable.
    fn check_generalized(&mut self, ty: &ModTy, span: TextRange) {
        for binding in own_bindings(ty) {
            let (Some((_, name)), Entry::Value(value)) = (binding.key, &binding.entry) else { continue };
            if let Some((ty, why)) = self.ungeneralized(value).filter(|_| self.types.is_sure()) {
                self.report(span, Mend::ByHoleIn(why), |_| ModuleRule::WeakInModuleType { name, ty });
            }
        }
    }

    /// With a new module in the place of each alias.
    fn without_aliases(&mut self, ty: ModTy) -> ModTy {
        let ModTy::Signature(signature) = &ty else { return ty };
        let own = |binding: &Binding| {
            let (Some((_, name)), Entry::Module(module)) = (binding.key, &binding.entry) else {
                return binding.clone();
            };
            let path = join_path(self.path, &name);
            let ty = if binding.borrowed { self.definer.strengthened(module, path) } else { module.ty.clone() };
            let ty = grow(|| self.at_path(path, |this| this.without_aliases(ty)));
            let module = if binding.borrowed { self.new_module(Some(name), ty) } else { Mod { id: module.id, ty } };
            Binding { entry: Entry::Module(module), borrowed: false, ..*binding }
        };
        ModTy::Signature(Signature::new(signature.scope.bindings().iter().map(own).collect::<Vec<_>>()))
    }

    /// The bindings on the way to the member of `ty` at `steps`, and its own. They end early at one that is unknown.
    /// `None` if there is no such member.
    pub(super) fn way_to(&mut self, ty: &ModTy, namespace: Namespace, steps: &[Name]) -> Option<Vec<Binding>> {
        let (mut way, mut parent) = (Vec::new(), Mod::nameless(ty.clone()));
        for (index, &name) in steps.iter().enumerate() {
            let namespace = if index + 1 == steps.len() { namespace } else { Namespace::Module };
            let unknown = Binding::new(namespace, name, Entry::Unknown);
            // An unknown signature that is included cannot declare such a name a second time.
            way.push(match self.force(&parent).ty {
                ModTy::Signature(signature) => (signature.scope.named(namespace, name).cloned())
                    .or_else(|| signature.scope.member(namespace, name).map(|_| unknown))?,
                ModTy::Unknown => unknown,
                _ => return None,
            });
            let Entry::Module(inner) = &way[index].entry else { break };
            parent = inner.clone();
        }
        Some(way)
    }

    /// The member of `ty` at `steps`. `None` if there is no such member.
    pub(super) fn member_at(&mut self, ty: &ModTy, namespace: Namespace, steps: &[Name]) -> Option<Entry> {
        self.way_to(ty, namespace, steps)?.pop().map(|binding| binding.entry)
    }
}
