//! The items of structures and signatures. Each leaves what it declares in scope.

use std::rc::Rc;

use syntax::ast::{
    Decl, DeclKind, External, Ident, ModExpr, ModExprKind, ModType, ModTypeKind, Segment, TypeExpr, TypeId,
};
use syntax::{Name, TextRange};

use super::Infer;
use super::class::ClassKind;
use super::mod_expr::ModValue;
use super::mod_path::{Reached, dotted};
use super::mode::Declared;
use super::value::BoundIn;
use crate::env::{Binding, Doubt, Entry, Mod, ModTy, Provenance, Value, join_path};
use crate::{Cause, Namespace, grow};

/// The path that a module is made from. Empty if there is none.
fn module_name(mut module: &ModExpr) -> Name {
    loop {
        module = match &module.kind {
            ModExprKind::Path(path) => return Name::from(&dotted(path, None)),
            ModExprKind::Apply { functor, .. } => functor,
            ModExprKind::Constraint { ty, .. } => return module_type_name(ty),
            _ => return Name::default(),
        };
    }
}

fn module_type_name(mut ty: &ModType) -> Name {
    loop {
        ty = match &ty.kind {
            ModTypeKind::Path(path) => return Name::from(&dotted(&path.modules, Some(path.name))),
            ModTypeKind::With { ty, .. } => ty,
            ModTypeKind::TypeOf { module, .. } => return module_name(module),
            _ => return Name::default(),
        };
    }
}

impl Infer<'_> {
    pub(super) fn check_decl(&mut self, decl: &Decl) {
        let gap = self.deriver_gap(decl);
        grow(|| self.check_decl_kind(decl));
        decl.derived.iter().for_each(|derived| self.derive(derived, gap.clone()));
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
            DeclKind::Val { name, ty, external, is_optional } => {
                self.declare_value(*name, decl.span, *ty, external.as_deref(), *is_optional)
            }
            DeclKind::Types { recursive, substitute, decls } => self.declare_types(decls, *recursive, *substitute),
            DeclKind::Extend { name, params, private, constructors } => {
                self.declare_extensions(Some((name, params)), *private, constructors, decl.span);
            }
            DeclKind::Exception(constructor) => {
                self.declare_extensions(None, false, std::slice::from_ref(constructor), decl.span)
            }
            DeclKind::Module { name, body } => self.define_module(*name, body),
            DeclKind::ModuleSpec { name, ty, substitute } => self.declare_module(*name, ty, *substitute),
            DeclKind::RecModules(modules) => self.check_recursive_modules(modules),
            DeclKind::ModType { name, ty, substitute } => {
                let stamp = self.module_type_definition(name.name, ty.as_ref(), *substitute);
                let binding = Binding::new(Namespace::ModuleType, name.name, Entry::Def(stamp));
                self.scope.push(Binding { exported: !substitute, ..binding });
            }
            DeclKind::Open(module) => self.open_module(module),
            DeclKind::Include(module) => self.include_module(module),
            DeclKind::IncludeSpec(ty) => {
                let included = Mod::nameless(self.read_module_type(ty));
                self.include(&Reached { module: included, ..Reached::UNKNOWN }, module_type_name(ty), ty.span);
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
            DeclKind::MatchInterface => {
                self.cx.options.signature.iter().for_each(|it| self.match_interface(&it.template()))
            }
            DeclKind::Extension(declared) => {
                self.types.unknown(Cause::Extension, decl.span);
                self.scope.push(Binding::gap(Doubt::Preprocessor, true));
                self.declare_unknown(declared);
            }
            DeclKind::Broken(declared) => self.declare_unknown(declared),
        }
    }

    fn declare_value(
        &mut self,
        ident: Ident,
        whole: TextRange,
        ty: TypeId,
        external: Option<&External>,
        is_optional: bool,
    ) {
        let name = ident.name;
        let scheme = self.with_params(&[], |this, _| {
            external.into_iter().for_each(|external| this.check_external(external));
            // With `'a.`, the type says which its variables are.
            this.type_vars.closed = matches!(this.cx.item.type_expr(ty), TypeExpr::Poly { .. });
            this.type_vars.has_wildcards = true;
            let read = this.read_type(ty);
            this.mode.note_declared(Declared { name: ident.span, whole, ty: read });
            external.into_iter().for_each(|external| this.check_external_arity(external, ty, read));
            let ty = this.types.open_poly(read);
            this.general_scheme(&[ty])
        });
        let source = Provenance::declared(Some(self.cx.key), self.path);
        let mut value = Value { is_optional, ..Value::new(Rc::unwrap_or_clone(scheme), source) };
        if let Some(External { names, parts, is_noalloc }) = external {
            value.make_external(names, *is_noalloc, parts.iter().map(|&(_, passing)| passing).collect());
        }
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

    pub(super) fn bind_module(&mut self, name: Option<Ident>, module: Mod, borrowed: bool, exported: bool) {
        if let Some(name) = name {
            self.scope.push(Binding {
                borrowed,
                exported,
                ..Binding::new(Namespace::Module, name.name, Entry::Module(module))
            });
        }
    }

    fn define_module(&mut self, name: Option<Ident>, body: &ModExpr) {
        let value = self.within(name, |this| {
            let value = match &body.kind {
                ModExprKind::Path(path) => ModValue::Path(this.alias_at(path, body.span)),
                _ => this.infer_module(body),
            };
            this.alias_or_new(value)
        });
        let (module, is_alias) = match value {
            ModValue::Path(module) => (module, true),
            ModValue::New(ty) => (self.new_module(name.map(|name| name.name), ty), false),
        };
        self.bind_module(name, module, is_alias, true);
    }

    /// The module that an alias names. Under `-no-alias-deps` it need not exist.
    pub(super) fn alias_at(&mut self, path: &[Segment], span: TextRange) -> Mod {
        let is_absent = self.cx.options.lax_aliases
            && matches!(path, [only] if self.candidates(Namespace::Module, only.name).is_empty());
        if is_absent { Mod::UNKNOWN } else { self.module_at(path, span) }
    }

    fn open_module(&mut self, module: &ModExpr) {
        if let ModExprKind::Path(path) = &module.kind {
            let reached = self.reach_whole(path, module.span);
            return self.open(&reached, module_name(module), module.span);
        }
        let value = self.infer_module(module);
        let ty = self.type_of_new(value);
        let name = if matches!(ty, ModTy::Unknown) { module_name(module) } else { Name::default() };
        self.open(&Reached { module: Mod::nameless(ty), ..Reached::UNKNOWN }, name, module.span);
    }

    fn include_module(&mut self, module: &ModExpr) {
        let (value, doubt) = match &module.kind {
            ModExprKind::Path(path) => {
                let reached = self.reach_whole(path, module.span);
                (ModValue::Path(reached.module), reached.doubt)
            }
            _ => (self.infer_module(module), None),
        };
        let value = self.alias_or_new(value);
        let included = Reached { module: value.module(), is_alias: matches!(value, ModValue::Path(_)), doubt };
        self.include(&included, module_name(module), module.span);
    }

    /// `name` stands for the module if it is unknown.
    fn include(&mut self, included: &Reached, name: Name, span: TextRange) {
        let (signature, doubt) = self.contents_and_doubt(included, name, span);
        let own = |binding: &Binding| Binding { borrowed: included.is_alias || binding.borrowed, ..binding.clone() };
        signature.iter().for_each(|signature| self.scope.extend(signature.scope.bindings().iter().map(own)));
        let doubt = doubt.map(|doubt| self.unless_being_typed(doubt, span));
        self.scope.extend(doubt.map(|doubt| Binding::gap(doubt, true)));
    }
}
