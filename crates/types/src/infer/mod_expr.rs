//! Module expressions: structures, functors and their applications, recursive modules.

use std::rc::Rc;

use syntax::ast::{Decl, FunctorParam, ModExpr, ModExprKind, Placed, RecModule};
use syntax::{Name, TextRange, TextSize};

use super::Infer;
use super::report::Mend;
use super::type_decl::ANCHOR;
use crate::Cause;
use crate::env::{Binding, Entry, Functor, ModTy, Renaming, Signature, Stamp, Template};
use crate::{Namespace, Problem, grow};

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
                if is_generative && arg.as_ref().is_some_and(|arg| matches!(arg.kind, ModExprKind::Path(_))) {
                    self.breach(module.span, "a functor of `()` can only be applied to `()`");
                }
                let arg = arg.as_ref().map(|arg| self.infer_argument(arg));
                let result = self.apply_functor(&functor, arg.as_ref(), self.path, module.span);
                if is_generative {
                    self.check_generative(module.span, &result);
                }
                result
            }
            ModExprKind::Constraint { module: inner, ty } => {
                let actual = self.infer_module(inner);
                let declared = self.template(self.path, |this| this.read_module_type(ty));
                if matches!((self.force(&actual), &declared.ty), (ModTy::Functor(_), ModTy::Signature(_))) {
                    let rule = "this is a functor, but its signature is that of a structure: it lacks its argument";
                    self.report(inner.span, Mend::Never, |_| Problem::Rule(rule));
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
        let is_abstract = |binding: &Binding| matches!((binding.key, &binding.entry), (Some((Namespace::Type, _)), Entry::Def(stamp)) if self.def(*stamp).is_some_and(|def| !def.has_manifest()));
        let has_types = match made {
            ModTy::Signature(signature) => signature.scope.bindings().iter().any(is_abstract),
            other => matches!(other, ModTy::Abstract(_)),
        };
        let is_applicative = self.definer.level == 0
            && matches!(self.candidates(Namespace::Class, APPLICATIVE.into())[..], [Entry::Hole]);
        if has_types && is_applicative {
            self.breach(span, "this makes new types each time, which only a functor of `()` may do");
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
        decls.iter().for_each(|decl| self.check_decl(decl));
        self.check_redefinitions(decls.iter().map(|decl| (TextSize::default(), decl)));
        self.in_signature = outer;
        ModTy::Signature(Signature::new(self.scope.split_off(start)))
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

    /// `arg` is `None` for `()`. The result's types are named after `path`.
    pub(super) fn apply_functor(&mut self, functor: &ModTy, arg: Option<&ModTy>, path: Name, span: TextRange) -> ModTy {
        let functor = match self.force(functor) {
            ModTy::Functor(functor) => functor,
            ModTy::Signature(_) | ModTy::Abstract(_) => {
                self.report(span, Mend::Never, |_| Problem::Rule("only a functor can be applied to a module"));
                return ModTy::Unknown;
            }
            _ => return ModTy::Unknown,
        };
        let mut renaming = Renaming {
            bound: vec![functor.result.bound.clone()],
            paths: (Name::default(), path),
            ..Renaming::default()
        };
        if let Some(param) = &functor.param {
            let nothing = ModTy::Signature(Signature::new([]));
            let pairs = self.match_module(arg.unwrap_or(&nothing), param, span);
            renaming.bound.push(param.bound.clone());
            renaming.applied_to = arg.map(|_| pairs.iter().map(|&(_, actual)| actual).collect());
            renaming.map = self.with_rows(&pairs, span);
            // What a parameter that is itself a functor gives is not worked out again.
            let store = self.cx.store;
            let origin = |stamp: Stamp| store.get(stamp)?.applied.as_ref().map(|it| (it.origin, it.is_partial));
            let inherited: Vec<_> = param.bound.iter().filter_map(|&stamp| origin(stamp)).collect();
            for &stamp in functor.result.bound.iter() {
                if let Some((origin, false)) = origin(stamp)
                    && (param.bound.contains(&origin) || inherited.contains(&(origin, true)))
                {
                    renaming.map.insert(stamp, Stamp::UNKNOWN);
                    self.types.unknown(Cause::Unmodelled, span);
                }
            }
        }
        self.definer.copy(&functor.result.ty, renaming)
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
        for (module, declared) in modules.iter().zip(&declared) {
            let Some(body) = &module.body else { continue };
            let actual = self.scoped(|this| {
                let anchor = Binding::new(Namespace::Class, ANCHOR.into(), Entry::Module(declared.ty.clone()));
                this.scope.push(Binding { exported: false, ..anchor });
                this.within(module.name, |this| this.infer_module(body))
            });
            self.match_recursive(&actual, declared, module.ty.span);
        }
    }
}
