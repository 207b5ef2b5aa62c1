//! The items of structures and signatures. Each leaves what it declares in scope.

use std::rc::Rc;

use syntax::ast::{Decl, DeclKind, External, Ident, Passing, TypeId};
use syntax::{Name, TextRange};

use super::Infer;
use super::class::ClassKind;
use super::value::BoundIn;
use crate::Cause;
use crate::env::{Binding, Def, DefKind, Entry, ModTy, Primitive, Provenance, Stamp, Value, join_path};
use crate::{Namespace, fingerprint, grow};

impl Infer<'_> {
    pub(super) fn check_decl(&mut self, decl: &Decl) {
        grow(|| self.check_decl_kind(decl));
        decl.derived.iter().for_each(|derived| self.derive(derived));
    }

    fn check_decl_kind(&mut self, decl: &Decl) {
        match &decl.kind {
            &DeclKind::Eval(expr) => self.with_type_vars(false, |this| {
                this.types.enter();
                this.infer_expr(expr);
                this.types.leave();
            }),
            DeclKind::Let { recursive, bindings } => {
                self.with_type_vars(false, |this| this.check_bindings(*recursive, bindings, BoundIn::Structure));
            }
            DeclKind::Val { name, ty, external } => self.declare_value(name.name, *ty, external.as_deref()),
            DeclKind::Types { recursive, substitute, decls } => self.declare_types(decls, *recursive, *substitute),
            DeclKind::Extend { name, params, private, constructors } => {
                self.declare_extensions(Some((name, params)), *private, constructors, decl.span);
            }
            DeclKind::Exception(constructor) => {
                self.declare_extensions(None, false, std::slice::from_ref(constructor), decl.span)
            }
            DeclKind::Module { name, body } => {
                let is_absent = self.cx.options.lax_aliases
                    && matches!(&body.kind, syntax::ast::ModExprKind::Path(path) if path.len() == 1 && self.candidates(Namespace::Module, path[0].name).is_empty());
                let module =
                    if is_absent { ModTy::Unknown } else { self.within(*name, |this| this.infer_module(body)) };
                let borrowed = matches!(body.kind, syntax::ast::ModExprKind::Path(_));
                self.bind_module(*name, module, borrowed, true);
            }
            DeclKind::ModuleSpec { name, ty, substitute } => {
                let module = self.within(*name, |this| this.read_module_type(ty));
                self.bind_module(*name, module, matches!(ty.kind, syntax::ast::ModTypeKind::Alias(_)), !substitute);
            }
            DeclKind::RecModules(modules) => self.check_recursive_modules(modules),
            DeclKind::ModType { name, ty, substitute } => {
                let template = ty.as_ref().map(|ty| self.template(Name::default(), |this| this.read_module_type(ty)));
                let stamp =
                    self.definer.add(Def { kind: DefKind::ModType(template), ..Def::new(name.name, self.path, 0) });
                let binding = Binding::new(Namespace::ModuleType, name.name, Entry::Def(stamp));
                self.scope.push(Binding { exported: !substitute, ..binding });
            }
            DeclKind::Open(module) => {
                let opened = self.infer_module(module);
                let path = if let syntax::ast::ModExprKind::Path(path) = &module.kind { &path[..] } else { &[] };
                self.open(&opened, path, module.span);
            }
            DeclKind::Include(module) => {
                let included = self.infer_module(module);
                self.include(&included, matches!(module.kind, syntax::ast::ModExprKind::Path(_)), module.span);
            }
            DeclKind::IncludeSpec(ty) => {
                let included = self.read_module_type(ty);
                self.include(&included, false, ty.span);
            }
            DeclKind::Classes(classes) => {
                classes.iter().for_each(|class| self.check_class_recursion(&class.body, classes));
                self.declare_classes(classes, ClassKind::Definition, Self::infer_class);
            }
            DeclKind::ClassSpecs(classes) => {
                self.declare_classes(classes, ClassKind::Specification, Self::read_class_type)
            }
            DeclKind::ClassTypes(classes) => self.declare_classes(classes, ClassKind::Type, Self::read_class_type),
            DeclKind::Directive { .. } => {}
            DeclKind::MatchInterface => self.cx.options.signature.iter().for_each(|it| self.match_interface(&it.0)),
            DeclKind::Extension(declared) => {
                self.types.unknown(Cause::Extension, decl.span);
                self.scope.push(Binding::nameless(Entry::Generated(None), true));
                self.declare_unknown(declared);
            }
            DeclKind::Broken(declared) => self.declare_unknown(declared),
        }
    }

    fn declare_value(&mut self, name: Name, ty: TypeId, external: Option<&External>) {
        let scheme = self.with_params(&[], |this, _| {
            external.into_iter().for_each(|external| this.check_external(external));
            let ty = this.read_type(ty);
            let ty = this.types.open_poly(ty);
            this.general_scheme(&[ty])
        });
        let is_general = (0..scheme.nodes.len()).all(|node| scheme.stamp(node).is_none_or(|it| it == Stamp::EXN));
        let primitive = external.and_then(|it| Primitive::named(&it.names[0])).filter(|_| is_general);
        let external = external.map(|it| {
            fingerprint((
                &it.names,
                Vec::from_iter(
                    it.parts.iter().map(|(_, passing)| *passing).enumerate().filter(|(_, it)| *it != Passing::Plain),
                ),
            ))
        });
        let value = Value { scheme, source: Provenance::Declared, primitive, external, renames: None };
        self.bind(Namespace::Value, name, Entry::Value(Rc::new(value)));
    }

    /// Runs `work` inside the module `name`.
    pub(super) fn within<T>(&mut self, name: Option<Ident>, work: impl FnOnce(&mut Self) -> T) -> T {
        self.at_path(join_path(self.path, name.map_or("_", |name| name.name.as_str())), work)
    }

    pub(super) fn at_path<T>(&mut self, path: Name, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.path, path);
        let result = work(self);
        self.path = outer;
        result
    }

    pub(super) fn bind_module(&mut self, name: Option<Ident>, module: ModTy, borrowed: bool, exported: bool) {
        if let Some(name) = name {
            self.scope.push(Binding {
                borrowed,
                exported,
                ..Binding::new(Namespace::Module, name.name, Entry::Module(module))
            });
        }
    }

    fn include(&mut self, module: &ModTy, borrowed: bool, span: TextRange) {
        match self.signature_of(module, span) {
            Some(signature) => {
                let own = |binding: &Binding| Binding { borrowed: borrowed || binding.borrowed, ..binding.clone() };
                self.scope.extend(signature.scope.bindings().iter().map(own));
            }
            None => self.scope.push(Binding::nameless(Entry::OpenUnknown, true)),
        }
    }
}
