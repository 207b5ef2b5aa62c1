//! The named things of one version of a file, to be compared with those of another.

use syntax::ast::{
    ConstructorArgs, ConstructorDecl, DeclKind, Expr, FieldDecl, Ident, LetBinding, NodeKind, Pat, TypeBody, TypeDecl,
};
use syntax::{Name, TextRange};
use types::Namespace;

use super::revision::Version;
use crate::tree::{Declarations, Declared, Home, Tokens};

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub namespace: Namespace,
    pub name: Name,
    /// The modules around it, and then for a local value the definition that it is in.
    pub path: Vec<Name>,
    /// Where its name is.
    pub at: TextRange,
    pub whole: TextRange,
    /// Its tokens, to compare.
    pub words: Vec<Box<str>>,
    /// All of it on one line, to show.
    pub text: String,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Let {
        /// How many of its tokens come before the body.
        header: usize,
        /// The name of each parameter that has one.
        parameters: Vec<Option<Name>>,
        /// Where a local one can be used.
        scope: Option<TextRange>,
    },
    /// A constructor or a field, with its type and all the members of that.
    Member {
        owner: Name,
        fellows: Vec<Name>,
        /// It is declared apart from its type.
        is_extension: bool,
    },
    Type,
    /// A `val`, a module, a module type or an exception.
    Other,
}

impl Definition {
    pub fn scope(&self) -> Option<TextRange> {
        if let Form::Let { scope, .. } = self.form { scope } else { None }
    }

    pub fn owner(&self) -> Option<Name> {
        if let Form::Member { owner, .. } = self.form { Some(owner) } else { None }
    }

    pub fn header(&self) -> Option<&[Box<str>]> {
        if let Form::Let { header, .. } = self.form { self.words.get(..header) } else { None }
    }
}

/// Those in the items for which `is_wanted` holds, in the order of the text.
pub(super) fn definitions(version: Version, is_wanted: &dyn Fn(TextRange) -> bool) -> Vec<Definition> {
    let items = version.items.iter().filter(|placed| is_wanted(TextRange::at(placed.offset, placed.item.len)));
    let mut found = Vec::new();
    for declared in Declarations::of_items(version.text, items).all {
        let home = declared.home;
        if is_wanted(home.range(declared.decl.span)) {
            let tokens = home.tokens(declared.decl.span);
            Collector { home, tokens, path: declared.path.clone(), is_wanted, found: &mut found }
                .declaration(&declared);
        }
    }
    found.sort_by_key(|definition| definition.at.start());
    found
}

struct Collector<'a, 'f> {
    home: Home<'a>,
    tokens: Tokens<'a>,
    path: Vec<Name>,
    is_wanted: &'f dyn Fn(TextRange) -> bool,
    found: &'f mut Vec<Definition>,
}

impl Collector<'_, '_> {
    fn declaration(&mut self, Declared { decl, .. }: &Declared) {
        let mut plain = |namespace, name: Ident| self.add(namespace, name, decl.span, Form::Other);
        match &decl.kind {
            DeclKind::Val { name, .. } => plain(Namespace::Value, *name),
            DeclKind::Module { name: Some(name), .. } | DeclKind::ModuleSpec { name: Some(name), .. } => {
                plain(Namespace::Module, *name);
            }
            DeclKind::ModType { name, .. } => plain(Namespace::ModuleType, *name),
            DeclKind::Exception(constructor) => plain(Namespace::Constructor, constructor.name),
            DeclKind::Extend { name, constructors, .. } => _ = self.constructors(name.name, constructors, true),
            DeclKind::Types { decls, .. } => decls.iter().for_each(|decl| self.type_decl(decl)),
            DeclKind::Let { bindings, .. } => {
                for binding in bindings {
                    self.binding(binding, None);
                    self.locals(binding);
                }
            }
            _ => {}
        }
    }

    fn add(&mut self, namespace: Namespace, name: Ident, span: TextRange, form: Form) {
        let (at, whole) = (self.home.range(name.span), self.tokens.closed(self.home.range(span)));
        let (words, text) =
            (self.tokens.within(whole).map(|token| token.text.into()).collect(), self.tokens.on_one_line(whole));
        self.found.push(Definition {
            namespace,
            name: name.name,
            path: self.path.clone(),
            at,
            whole,
            words,
            text,
            form,
        });
    }

    fn type_decl(&mut self, decl: &TypeDecl) {
        let members = match &decl.body {
            TypeBody::Variant(constructors) => self.constructors(decl.name.name, constructors, false),
            TypeBody::Record(fields) => self.fields(decl.name.name, fields),
            TypeBody::Abstract | TypeBody::Extensible => None,
        };
        let parts = decl.manifest.map(|ty| self.home.span(ty)).into_iter().chain(members);
        self.add(Namespace::Type, decl.name, parts.fold(decl.name.span, TextRange::cover), Form::Type);
    }

    /// Gives the span of the last.
    fn constructors(&mut self, owner: Name, all: &[ConstructorDecl], is_extension: bool) -> Option<TextRange> {
        let form = Form::Member {
            owner,
            fellows: all.iter().map(|constructor| constructor.name.name).collect(),
            is_extension,
        };
        let mut last = None;
        for constructor in all {
            let args = match &constructor.args {
                ConstructorArgs::Tuple(args) => args.last().map(|&ty| self.home.span(ty)),
                ConstructorArgs::Record(fields) => self.fields(constructor.name.name, fields),
                ConstructorArgs::Rebind(path) => Some(path.span),
            };
            let parts = args.into_iter().chain(constructor.result.map(|ty| self.home.span(ty)));
            let span = *last.insert(parts.fold(constructor.name.span, TextRange::cover));
            self.add(Namespace::Constructor, constructor.name, span, form.clone());
        }
        last
    }

    /// Gives the span of the last.
    fn fields(&mut self, owner: Name, all: &[FieldDecl]) -> Option<TextRange> {
        let form =
            Form::Member { owner, fellows: all.iter().map(|field| field.name.name).collect(), is_extension: false };
        let mut last = None;
        for field in all {
            let span = *last.insert(field.name.span.cover(self.home.span(field.ty)));
            self.add(Namespace::Field, field.name, span, form.clone());
        }
        last
    }

    fn locals(&mut self, outer: &LetBinding) {
        let item = self.home.item;
        self.path.push(if let Pat::Var(name) = item.pat(outer.pat) { *name } else { Name::default() });
        for node in item.subtree(outer.body).map(|id| item.node(id)) {
            if let NodeKind::Expr(Expr::Let { bindings, .. }) = &node.kind {
                bindings.iter().for_each(|binding| self.binding(binding, Some(self.home.range(node.span))));
            }
        }
        self.path.pop();
    }

    fn binding(&mut self, binding: &LetBinding, scope: Option<TextRange>) {
        let (home, item) = (self.home, self.home.item);
        let span = home.span(binding.pat).cover(home.span(binding.body));
        // What was removed at its end lay after the closing brackets.
        let is_closer = |text: &str| matches!(text, ")" | "}" | ";");
        let next = self.tokens.after(home.range(span).end()).find(|token| !is_closer(token.text));
        let end = next.map_or(home.item_place().range.end(), |token| token.range.start());
        if !(self.is_wanted)(home.range(span).cover_offset(end)) {
            return;
        }
        let (mut parameters, mut body) = (Vec::new(), binding.body);
        loop {
            body = match *item.expr(body) {
                Expr::Fun { pat, body, .. } => {
                    let pat = if let Pat::Constraint { pat, .. } = item.pat(pat) { *pat } else { pat };
                    parameters.push(if let Pat::Var(name) = item.pat(pat) { Some(*name) } else { None });
                    body
                }
                Expr::NewType { body, .. } => body,
                Expr::Constraint { expr, .. } if item.node(body).synthetic => expr,
                _ => break,
            };
        }
        let before_body =
            self.tokens.words(home.range(TextRange::empty(span.start()).cover_offset(home.span(body).start())));
        let header = before_body.iter().rposition(|&word| word != "(").map_or(0, |last| last + 1);
        let form = Form::Let { header, parameters, scope };
        for (id, pat) in item.patterns(binding.pat) {
            if let &Pat::Var(name) = pat {
                self.add(Namespace::Value, Ident { name, span: home.span(id) }, span, form.clone());
            }
        }
    }
}
