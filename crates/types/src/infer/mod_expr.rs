//! Module expressions: structures, functors and their applications, recursive modules.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::ast::{Decl, DeclKind, FunctorParam, ModExpr, ModExprKind, ModTypeKind, Placed, RecModule, WithValue};
use syntax::{Name, TextRange, TextSize};

use super::Infer;
use super::report::Mend;
use super::type_decl::ANCHOR;
use crate::env::{Binding, Entry, Functor, ModTy, Signature, Template};
use crate::{Cause, ModuleRule, Namespace, Problem, grow};

/// In a functor's body this name is bound: to a hole if the functor is applicative.
const APPLICATIVE: &str = "*applicative*";

impl Infer<'_> {
    pub(super) fn infer_module(&mut self, module: &ModExpr) -> ModTy {
        grow(|| match &module.kind {
            ModExprKind::Path(path) => self.module_at(path, module.span),
            ModExprKind::Items(items) => self.block(items),
            ModExprKind::Inline(decls) => self.signature(decls, false),
            ModExprKind::Functor { param, body } => self.functor(param, |this| this.infer_module(body)),
            ModExprKind::Apply { functor, arg } => {
                let functor = self.infer_module(functor);
                let is_generative = matches!(self.force(&functor), ModTy::Functor(it) if it.param.is_none());
                let is_given = |arg: &ModExpr| match &arg.kind {
                    ModExprKind::Items(items) => !items.is_empty(),
                    ModExprKind::Inline(decls) => !decls.is_empty(),
                    kind => *kind != ModExprKind::Opaque,
                };
                if is_generative && arg.as_deref().is_some_and(is_given) {
                    self.breach(module.span, ModuleRule::GenerativeWithArgument);
                }
                let mark = self.definer.mark();
                let (written, arg) = (arg.as_deref(), arg.as_ref().map(|arg| self.infer_argument(arg)));
                let made = self.definer.since(mark);
                let result = self.apply_functor(&functor, arg.as_ref(), self.path, module.span);
                if let Some(arg) =
                    written.filter(|it| matches!(it.kind, ModExprKind::Items(_) | ModExprKind::Inline(_)))
                {
                    self.check_nameless_argument(&made, &result, arg.span);
                }
                if is_generative {
                    self.check_generative(module.span, &result);
                }
                result
            }
            ModExprKind::Constraint { module: inner, ty } => {
                let actual = self.infer_module(inner);
                let declared = self.template(self.path, |this| this.read_module_type(ty));
                if matches!((self.force(&actual), &declared.ty), (ModTy::Functor(_), ModTy::Signature(_))) {
                    let rule = ModuleRule::UnappliedFunctor;
                    self.report(inner.span, Mend::Never, |_| rule);
                } else {
                    self.match_module(&actual, &declared, ty.span);
                }
                declared.ty
            }
            &ModExprKind::Unpack(expr) => {
                let unpacked = self.unpack_expr(expr);
                self.check_generative(module.span, &unpacked);
                unpacked
            }
            ModExprKind::Opaque => {
                self.types.unknown(Cause::Extension, module.span);
                ModTy::Unknown
            }
        })
    }

    /// In `F (M : S)` the signature is checked, but the result has the types of `M` itself.
    fn infer_argument(&mut self, arg: &ModExpr) -> ModTy {
        let ty = self.infer_module(arg);
        match &arg.kind {
            ModExprKind::Constraint { module, .. } if matches!(module.kind, ModExprKind::Path(_)) => {
                self.infer_module(module)
            }
            _ => ty,
        }
    }

    /// Two applications of a functor to one module have the same types, so its body cannot make new ones each time.
    fn check_generative(&mut self, span: TextRange, made: &ModTy) {
        let is_abstract = |binding: &Binding| match (binding.key, &binding.entry) {
            (Some((Namespace::Type, _)), &Entry::Def(stamp)) => self.def(stamp).is_some_and(|def| !def.has_manifest()),
            (_, Entry::Extension(constructor)) => constructor.has_record,
            _ => false,
        };
        let has_types = match made {
            ModTy::Signature(signature) => signature.scope.bindings().iter().any(is_abstract),
            other => matches!(other, ModTy::Abstract(_)),
        };
        let is_applicative = self.definer.level == 0
            && matches!(self.candidates(Namespace::Class, APPLICATIVE.into())[..], [Entry::Hole]);
        if has_types && is_applicative {
            self.breach(span, ModuleRule::GenerativeInApplicative);
        }
    }

    /// A structure whose items are typed, and kept, one by one.
    fn block(&mut self, items: &[Placed]) -> ModTy {
        let block = self.cx.world.block(self.blocks.len(), items, self.scope.bindings(), self.path);
        block.members.iter().for_each(|member| self.definer.owned.adopt(&member.typed.outcome.owned));
        self.blocks.push(block.clone());
        self.check_redefinitions(items.iter().map(|it| (it.offset, &it.item.decl)));
        ModTy::Signature(block.signature())
    }

    /// The signature of what these declarations bind.
    pub(super) fn signature(&mut self, decls: &[Decl], is_signature: bool) -> ModTy {
        let (start, outer) = (self.scope.len(), std::mem::replace(&mut self.in_signature, is_signature));
        let (mut written, mut nameless) = (FxHashSet::default(), Vec::new());
        for decl in decls {
            let len = self.scope.len();
            self.check_decl(decl);
            self.check_included(decl, len, &mut written);
            if let DeclKind::ModType { substitute: true, ty: Some(ty), .. } = &decl.kind
                && let (Some(Entry::Def(stamp)), false) =
                    (self.scope.bindings().get(len).map(|it| &it.entry), matches!(ty.kind, ModTypeKind::Path(_)))
            {
                nameless.push((*stamp, decl.span));
            }
        }
        self.check_redefinitions(decls.iter().map(|decl| (TextSize::default(), decl)));
        self.in_signature = outer;
        let signature = ModTy::Signature(Signature::new(self.scope.split_off(start)));
        nameless.into_iter().for_each(|(stamp, span)| self.check_unpacked(&signature, stamp, span));
        signature
    }

    /// An `include` may hide what another has brought, but no type or module that is `written` out before it.
    fn check_included(&mut self, decl: &Decl, start: usize, written: &mut FxHashSet<(Namespace, Name)>) {
        let is_unique =
            |key: &(Namespace, Name)| matches!(key.0, Namespace::Type | Namespace::Module | Namespace::ModuleType);
        let mut keys =
            self.scope.bindings()[start..].iter().filter(|it| it.exported).filter_map(|it| it.key).filter(is_unique);
        if !matches!(decl.kind, DeclKind::Include(_) | DeclKind::IncludeSpec(_)) {
            written.extend(keys.filter(|_| {
                decl.derived.is_none() && !matches!(decl.kind, DeclKind::Extension(_) | DeclKind::Broken(_))
            }));
        } else if let Some((namespace, name)) = keys.find(|key| written.contains(key) && !self.cx.options.ppx) {
            self.report(decl.span, Mend::Never, |_| Problem::Redefined { namespace, name });
        }
    }

    /// A preprocessor that is not known may rename or drop a declaration.
    fn check_redefinitions<'d>(&mut self, decls: impl Iterator<Item = (TextSize, &'d Decl)>) {
        for (span, problem) in super::redefinitions(decls.filter(|_| !self.cx.options.ppx)) {
            self.report(span, Mend::Never, |_| problem);
        }
    }

    /// The module type that `work` gives at `path`, with the types that it declares.
    pub(super) fn template(&mut self, path: Name, work: impl FnOnce(&mut Self) -> ModTy) -> Template {
        let mark = self.definer.mark();
        let ty = self.at_path(path, work);
        Template { bound: self.definer.since(mark), ty }
    }

    pub(super) fn functor(&mut self, param: &FunctorParam, body: impl FnOnce(&mut Self) -> ModTy) -> ModTy {
        self.scoped(|this| {
            let path = param.name.map(|name| name.name).unwrap_or_default();
            let declared = param.ty.as_ref().map(|ty| this.template(path, |this| this.read_module_type(ty)));
            let kind = if declared.is_some() { Entry::Hole } else { Entry::Unknown };
            this.scope.push(Binding { exported: false, ..Binding::new(Namespace::Class, APPLICATIVE.into(), kind) });
            if let Some(declared) = &declared {
                this.bind_module(param.name, declared.ty.clone(), false, false);
            }
            ModTy::Functor(Rc::new(Functor { param: declared, result: this.template(Name::default(), body) }))
        })
    }

    /// The signatures are read twice: first to learn their names, then to tie them together.
    pub(super) fn check_recursive_modules(&mut self, modules: &[RecModule]) {
        let (start, mark, draft) = (self.scope.len(), self.definer.mark(), self.definer.repeatable_draft());
        let (faults, unchecked) = (self.findings.faults.len(), self.types.unchecked.clone());
        let mut types = vec![ModTy::Unknown; modules.len()];
        for _ in 0..3 {
            self.definer.repeat(&draft);
            self.findings.faults.truncate(faults);
            self.types.unchecked.clone_from(&unchecked);
            modules.iter().zip(&types).for_each(|(module, ty)| self.bind_module(module.name, ty.clone(), false, true));
            types = modules
                .iter()
                .map(|module| self.within(module.name, |this| this.read_module_type(&module.ty)))
                .collect();
            self.scope.truncate(start);
        }
        let nameless = types.into_iter().map(|ty| Binding::nameless(Entry::Module(ty), true)).collect();
        let sealed = self.definer.seal(draft, nameless);
        let bound = self.definer.since(mark);
        let types = sealed
            .into_iter()
            .filter_map(|binding| if let Entry::Module(ty) = binding.entry { Some(ty) } else { None });
        let declared: Vec<Template> = types.map(|ty| Template { bound: bound.clone(), ty }).collect();
        modules
            .iter()
            .zip(&declared)
            .for_each(|(module, it)| self.bind_module(module.name, it.ty.clone(), false, true));
        let mut group = Vec::new();
        declared.iter().for_each(|it| super::mod_type::own_types(&it.ty, &mut group));
        group.retain(|stamp| bound.contains(stamp));
        for (module, declared) in modules.iter().zip(&declared) {
            let mut own = Vec::new();
            super::mod_type::own_types(&declared.ty, &mut own);
            own.into_iter()
                .filter(|stamp| group.contains(stamp))
                .for_each(|stamp| self.check_cycle(module.ty.span, stamp, &group));
        }
        modules.iter().for_each(|module| self.check_recursive_reference(module, modules));
        let (faults, mut pairs) = (self.findings.faults.len(), Vec::new());
        for (module, declared) in modules.iter().zip(&declared) {
            let Some(body) = &module.body else { continue };
            let actual = self.scoped(|this| {
                let anchor = Binding::new(Namespace::Class, ANCHOR.into(), Entry::Module(declared.ty.clone()));
                this.scope.push(Binding { exported: false, ..anchor });
                this.within(module.name, |this| this.infer_module(body))
            });
            pairs.push((self.match_recursive(&actual, declared, module.ty.span), module.ty.span));
        }
        if self.findings.faults.len() == faults {
            self.check_recursive_definitions(&pairs);
        }
    }

    /// A signature is outlined before any module of its group exists.
    fn check_recursive_reference(&mut self, module: &RecModule, group: &[RecModule]) {
        let (head, constraints) = match &module.ty.kind {
            ModTypeKind::With { ty, constraints } => (&**ty, &constraints[..]),
            _ => (&module.ty, &[][..]),
        };
        let is_in_group = |name: Name| group.iter().any(|it| it.name.is_some_and(|own| own.name == name));
        if let ModTypeKind::Path(path) = &head.kind
            && path.modules.first().is_some_and(|it| is_in_group(it.name))
        {
            self.breach(path.span, ModuleRule::RecursiveReference);
        }
        for constraint in constraints {
            if let WithValue::Module(path) = &constraint.value
                && path.first().is_some_and(|it| is_in_group(it.name))
            {
                self.breach(constraint.target.span, ModuleRule::RecursiveWithModule);
            }
        }
    }
}
