//! The declarations of a file and of its interface, as they are written.

use syntax::ast::{
    ConstructorDecl, Decl, DeclKind, FunctorParam, Ident, ModExpr, ModExprKind, ModType, ModTypeKind, Pat, TypeBody,
    TypeDecl,
};
use syntax::{Item, Name, NodeId, Placed, TextRange, TextSize};
use types::Namespace;

use crate::program::Program;

/// The item that a declaration is written in.
#[derive(Clone, Copy)]
pub(crate) struct Home<'a> {
    pub item: &'a Item,
    offset: TextSize,
    file: &'a str,
    /// It is in the interface.
    pub is_foreign: bool,
}

impl<'a> Home<'a> {
    pub fn range(self, span: TextRange) -> TextRange {
        span + self.offset
    }

    pub fn text(self, span: TextRange) -> &'a str {
        &self.file[self.range(span)]
    }

    /// The text of the file from the end of `span` on.
    pub fn after(self, span: TextRange) -> &'a str {
        &self.file[self.range(span).end().into()..]
    }

    pub fn span(self, node: impl Into<NodeId>) -> TextRange {
        self.item.node(node).span
    }

    /// The declarations directly in a structure.
    pub fn members(self, module: &'a ModExpr) -> Vec<(Self, &'a Decl)> {
        let inner = |placed: &'a Placed| Self { item: &placed.item, offset: self.offset + placed.offset, ..self };
        match &module.kind {
            ModExprKind::Items(items) => items.iter().map(|placed| (inner(placed), &placed.item.decl)).collect(),
            ModExprKind::Inline(decls) => decls.iter().map(|decl| (self, decl)).collect(),
            _ => Vec::new(),
        }
    }
}

pub(crate) struct Declared<'a> {
    pub decl: &'a Decl,
    pub home: Home<'a>,
    /// The modules and module types around it.
    pub path: Vec<Name>,
    pub in_signature: bool,
}

impl Declared<'_> {
    /// Where it declares or defines this name.
    pub fn name(&self, namespace: Namespace, wanted: &str) -> Option<TextRange> {
        let item = self.home.item;
        let names: Vec<Ident> = match (&self.decl.kind, namespace) {
            (DeclKind::Let { bindings, .. }, Namespace::Value) => {
                let patterns = bindings.iter().flat_map(|binding| item.patterns(binding.pat));
                let bound = |(id, pat): (_, &Pat)| match *pat {
                    Pat::Var(name) => Some(Ident { name, span: item.node(id).span }),
                    _ => None,
                };
                patterns.filter_map(bound).collect()
            }
            (DeclKind::Val { name, .. }, Namespace::Value)
            | (DeclKind::ModType { name, .. }, Namespace::ModuleType) => vec![*name],
            (DeclKind::Types { decls, .. }, Namespace::Type) => decls.iter().map(|decl| decl.name).collect(),
            (DeclKind::Exception(constructor), Namespace::Constructor) => vec![constructor.name],
            (DeclKind::Extend { constructors, .. }, Namespace::Constructor) => {
                constructors.iter().map(|it| it.name).collect()
            }
            (DeclKind::Module { name, .. } | DeclKind::ModuleSpec { name, .. }, Namespace::Module) => {
                Vec::from_iter(*name)
            }
            (DeclKind::Classes(classes), Namespace::Class | Namespace::Type) => {
                classes.iter().map(|it| it.name).collect()
            }
            (DeclKind::ClassSpecs(classes) | DeclKind::ClassTypes(classes), Namespace::Class | Namespace::Type) => {
                classes.iter().map(|it| it.name).collect()
            }
            _ => Vec::new(),
        };
        names.into_iter().find(|ident| ident.name == wanted).map(|ident| self.home.range(ident.span))
    }
}

/// The parameter of a functor.
pub(crate) struct ModuleParameter<'a> {
    pub name: Name,
    pub ty: &'a ModType,
    pub home: Home<'a>,
}

/// In the order of the text, the interface's last. Those inside expressions are left out.
#[derive(Default)]
pub(crate) struct Declarations<'a> {
    pub all: Vec<Declared<'a>>,
    pub parameters: Vec<ModuleParameter<'a>>,
}

impl<'a> Declarations<'a> {
    pub fn of(program: &Program<'a>) -> Self {
        let mut found = Self::default();
        found.add_file(program.text, program.items, false);
        program.interface.into_iter().for_each(|it| found.add_file(&it.file.text, it.items, true));
        found
    }

    pub fn add_file(&mut self, file: &'a str, items: impl IntoIterator<Item = &'a Placed>, is_foreign: bool) {
        for Placed { offset, item } in items {
            self.add(Home { item, offset: *offset, file, is_foreign }, &item.decl, &[], is_foreign);
        }
    }

    pub fn types(&self) -> impl DoubleEndedIterator<Item = (&Declared<'a>, &'a TypeDecl)> {
        self.all.iter().flat_map(|declared| {
            let decls = if let DeclKind::Types { decls, .. } = &declared.decl.kind { &decls[..] } else { &[] };
            decls.iter().map(move |decl| (declared, decl))
        })
    }

    pub fn constructors(&self) -> impl DoubleEndedIterator<Item = (&Declared<'a>, &'a TypeDecl, &'a ConstructorDecl)> {
        self.types().flat_map(|(declared, decl)| {
            let all = if let TypeBody::Variant(all) = &decl.body { &all[..] } else { &[] };
            all.iter().map(move |constructor| (declared, decl, constructor))
        })
    }

    /// The last module of this name that the file defines.
    pub fn module(&self, wanted: &str) -> Option<(Home<'a>, &'a ModExpr)> {
        self.all.iter().rev().find_map(|declared| match &declared.decl.kind {
            DeclKind::Module { name: Some(name), body } if name.name == wanted => Some((declared.home, body)),
            _ => None,
        })
    }

    fn add(&mut self, home: Home<'a>, decl: &'a Decl, path: &[Name], in_signature: bool) {
        self.all.push(Declared { decl, home, path: path.to_vec(), in_signature });
        let inside = |name: Option<Ident>| path.iter().copied().chain(name.map(|it| it.name)).collect::<Vec<_>>();
        match &decl.kind {
            DeclKind::Module { name, body } => self.add_module(home, body, &inside(*name)),
            DeclKind::ModuleSpec { name, ty, .. } => self.add_module_type(home, ty, &inside(*name)),
            DeclKind::ModType { name, ty: Some(ty), .. } => self.add_module_type(home, ty, &inside(Some(*name))),
            DeclKind::Open(module) | DeclKind::Include(module) => self.add_module(home, module, path),
            DeclKind::IncludeSpec(ty) => self.add_module_type(home, ty, path),
            DeclKind::RecModules(modules) => {
                for module in modules {
                    self.add_module_type(home, &module.ty, &inside(module.name));
                    module.body.iter().for_each(|body| self.add_module(home, body, &inside(module.name)));
                }
            }
            _ => {}
        }
    }

    fn add_module(&mut self, home: Home<'a>, module: &'a ModExpr, path: &[Name]) {
        match &module.kind {
            ModExprKind::Functor { param, body } => {
                self.add_parameter(home, param);
                self.add_module(home, body, path);
            }
            ModExprKind::Apply { functor, arg } => {
                [functor].into_iter().chain(arg).for_each(|it| self.add_module(home, it, path))
            }
            ModExprKind::Constraint { module, ty } => {
                self.add_module_type(home, ty, path);
                self.add_module(home, module, path);
            }
            _ => home.members(module).into_iter().for_each(|(home, decl)| self.add(home, decl, path, false)),
        }
    }

    fn add_module_type(&mut self, home: Home<'a>, ty: &'a ModType, path: &[Name]) {
        match &ty.kind {
            ModTypeKind::Signature(decls) => decls.iter().for_each(|decl| self.add(home, decl, path, true)),
            ModTypeKind::Functor { param, result } => {
                self.add_parameter(home, param);
                self.add_module_type(home, result, path);
            }
            ModTypeKind::With { ty, .. } => self.add_module_type(home, ty, path),
            _ => {}
        }
    }

    fn add_parameter(&mut self, home: Home<'a>, param: &'a FunctorParam) {
        if let FunctorParam { name: Some(Ident { name, .. }), ty: Some(ty) } = param {
            self.parameters.push(ModuleParameter { name: *name, ty, home });
            self.add_module_type(home, ty, &[*name]);
        }
    }
}
