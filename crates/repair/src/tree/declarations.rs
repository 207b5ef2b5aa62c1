//! The declarations of a file and of its interface, as they are written.

use std::sync::Arc;

use syntax::ast::{
    ConstructorArgs, ConstructorDecl, Decl, DeclKind, FieldDecl, FunctorParam, Ident, ModExpr, ModExprKind, ModType,
    ModTypeKind, Pat, TypeBody, TypeDecl,
};
use syntax::{Item, Name, NodeId, Placed, TextRange, TextSize};
use types::{Namespace, Shown};

use super::Tokens;
use crate::{OtherFile, Place, Program};

/// The item that a declaration is written in.
#[derive(Clone, Copy)]
pub struct Home<'a> {
    pub item: &'a Item,
    offset: TextSize,
    text: &'a str,
    /// The interface, if it is there.
    file: Option<&'a Arc<OtherFile>>,
}

impl<'a> Home<'a> {
    pub fn is_in_interface(self) -> bool {
        self.file.is_some()
    }

    /// Where a span of the item is in its file.
    pub fn range(self, span: TextRange) -> TextRange {
        span + self.offset
    }

    pub fn place(self, span: TextRange) -> Place {
        Place { file: self.file.cloned(), range: self.range(span) }
    }

    /// Where the whole item is.
    pub fn item_place(self) -> Place {
        self.place(TextRange::up_to(self.item.len))
    }

    pub fn span(self, node: impl Into<NodeId>) -> TextRange {
        self.item.node(node).span
    }

    pub fn text(self, span: TextRange) -> &'a str {
        &self.text[self.range(span)]
    }

    pub(crate) fn tokens(self, span: TextRange) -> Tokens<'a> {
        Tokens::of(self.text, self.range(span))
    }

    pub fn words(self, span: TextRange) -> Vec<&'a str> {
        self.tokens(span).words(self.range(span))
    }

    /// The code of a span on one line, with the closing brackets that the span leaves out.
    pub fn on_one_line(self, span: TextRange) -> String {
        let tokens = self.tokens(span.cover_offset(self.item.len));
        tokens.on_one_line(tokens.closed(self.range(span)))
    }

    /// The declarations directly in a structure.
    pub(crate) fn members(self, module: &'a ModExpr) -> Vec<(Self, &'a Decl)> {
        let inner = |placed: &'a Placed| Self { item: &placed.item, offset: self.offset + placed.offset, ..self };
        match &module.kind {
            ModExprKind::Items(items) => items.iter().map(|placed| (inner(placed), &placed.item.decl)).collect(),
            ModExprKind::Inline(decls) => decls.iter().map(|decl| (self, decl)).collect(),
            _ => Vec::new(),
        }
    }
}

pub struct Declared<'a> {
    pub decl: &'a Decl,
    pub home: Home<'a>,
    /// The modules and module types around it.
    pub path: Vec<Name>,
    pub in_signature: bool,
}

impl<'a> Declared<'a> {
    pub(crate) fn types(&self) -> impl DoubleEndedIterator<Item = DeclaredType<'_, 'a>> {
        let decls = if let DeclKind::Types { decls, .. } = &self.decl.kind { &decls[..] } else { &[] };
        decls.iter().map(move |decl| DeclaredType { declared: self, decl })
    }

    /// Where it declares or defines this name.
    pub fn name(&self, namespace: Namespace, wanted: Name) -> Option<Place> {
        self.names(namespace).into_iter().find(|ident| ident.name == wanted).map(|ident| self.home.place(ident.span))
    }

    pub(crate) fn names(&self, namespace: Namespace) -> Vec<Ident> {
        let item = self.home.item;
        match (&self.decl.kind, namespace) {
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
                constructors.iter().map(|constructor| constructor.name).collect()
            }
            (DeclKind::Module { name, .. } | DeclKind::ModuleSpec { name, .. }, Namespace::Module) => {
                Vec::from_iter(*name)
            }
            (DeclKind::Classes(classes), Namespace::Class | Namespace::Type) => {
                classes.iter().map(|class| class.name).collect()
            }
            (DeclKind::ClassSpecs(classes) | DeclKind::ClassTypes(classes), Namespace::Class | Namespace::Type) => {
                classes.iter().map(|class| class.name).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// One type of a `type … and …`.
#[derive(Clone, Copy)]
pub struct DeclaredType<'d, 'a> {
    pub declared: &'d Declared<'a>,
    pub decl: &'a TypeDecl,
}

impl<'a> DeclaredType<'_, 'a> {
    pub fn constructors(self) -> &'a [ConstructorDecl] {
        if let TypeBody::Variant(constructors) = &self.decl.body { constructors } else { &[] }
    }

    /// Those of its inline records too.
    pub fn fields(self) -> impl Iterator<Item = &'a FieldDecl> {
        let own = if let TypeBody::Record(fields) = &self.decl.body { &fields[..] } else { &[] };
        let inline = |constructor: &'a ConstructorDecl| match &constructor.args {
            ConstructorArgs::Record(fields) => &fields[..],
            _ => &[],
        };
        own.iter().chain(self.constructors().iter().flat_map(inline))
    }
}

/// The parameter of a functor.
pub struct ModuleParameter<'a> {
    pub name: Name,
    pub ty: &'a ModType,
    pub home: Home<'a>,
}

/// In the order of the text, the interface's last. Those inside expressions are left out.
#[derive(Default)]
pub struct Declarations<'a> {
    pub all: Vec<Declared<'a>>,
    pub parameters: Vec<ModuleParameter<'a>>,
}

impl<'a> Declarations<'a> {
    pub fn of(program: &Program<'a>) -> Self {
        let mut found = Self::of_items(program.text, &program.parsed.items);
        if let Some(interface) = program.interface {
            found.add_file(&interface.file.text, interface.items, Some(interface.file));
        }
        found
    }

    pub(crate) fn of_items(text: &'a str, items: impl IntoIterator<Item = &'a Placed>) -> Self {
        let mut found = Self::default();
        found.add_file(text, items, None);
        found
    }

    pub fn types(&self) -> impl DoubleEndedIterator<Item = DeclaredType<'_, 'a>> {
        self.all.iter().flat_map(Declared::types)
    }

    /// The declaration of a type's outermost constructor.
    pub fn type_of(&self, program: &Program, ty: &Shown) -> Option<DeclaredType<'_, 'a>> {
        let declaration = ty.declaration()?;
        let item = program.item_place(declaration.home)?;
        self.types().rfind(|ty| ty.decl.name.name == declaration.name && ty.declared.home.item_place() == item)
    }

    /// The last module of this name that the file defines.
    pub(crate) fn module(&self, wanted: Name) -> Option<(Home<'a>, &'a ModExpr)> {
        self.all.iter().rev().find_map(|declared| match &declared.decl.kind {
            DeclKind::Module { name: Some(name), body } if name.name == wanted => Some((declared.home, body)),
            _ => None,
        })
    }

    /// What the functor is applied to, if one makes that module.
    pub(crate) fn arguments(&self, module: Name) -> Vec<(Home<'a>, &'a ModExpr)> {
        let Some((home, mut made)) = self.module(module) else { return Vec::new() };
        let mut found = Vec::new();
        while let ModExprKind::Apply { functor, arg } = &made.kind {
            found.extend(arg.as_deref().map(|arg| (home, arg)));
            made = functor;
        }
        found
    }

    fn add_file(
        &mut self,
        text: &'a str,
        items: impl IntoIterator<Item = &'a Placed>,
        file: Option<&'a Arc<OtherFile>>,
    ) {
        for Placed { offset, item } in items {
            self.add(Home { item, offset: *offset, text, file }, &item.decl, &[], file.is_some());
        }
    }

    fn add(&mut self, home: Home<'a>, decl: &'a Decl, path: &[Name], in_signature: bool) {
        self.all.push(Declared { decl, home, path: path.to_vec(), in_signature });
        let inside = |name: Option<Ident>| path.iter().copied().chain(name.map(|ident| ident.name)).collect::<Vec<_>>();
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
                [functor].into_iter().chain(arg).for_each(|part| self.add_module(home, part, path))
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
