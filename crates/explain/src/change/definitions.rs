//! The named things of one version of a file, to be compared with those of another.

use syntax::ast::{
    ConstructorArgs, ConstructorDecl, DeclKind, Expr, FieldDecl, Ident, Label, LetBinding, NodeKind, Pat, TypeBody,
    TypeDecl,
};
use syntax::{Name, Placed, TextRange, TextSize};
use types::Namespace;

use crate::declarations::{Declarations, Declared, Home};

#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub namespace: Namespace,
    pub name: Name,
    /// The modules around it, and then for a local value the definition that it is in.
    pub path: Vec<Name>,
    /// Where its name is.
    pub at: TextRange,
    pub whole: TextRange,
    /// All of it, on one line.
    pub text: String,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Let {
        /// Up to the body.
        header: String,
        parameters: Vec<(Label, Option<Name>)>,
        /// Where a local one can be used.
        scope: Option<TextRange>,
    },
    /// A constructor or a field, with its type and all the members of that.
    Member {
        owner: Name,
        fellows: Vec<Name>,
    },
    Type,
    /// A `val`, a module, a module type or an exception.
    Other,
}

impl Definition {
    pub fn scope(&self) -> Option<TextRange> {
        if let Form::Let { scope, .. } = self.form { scope } else { None }
    }
}

pub(super) fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Those in the items for which `is_wanted` holds, in the order of the text.
pub(super) fn definitions(text: &str, items: &[Placed], is_wanted: &dyn Fn(TextRange) -> bool) -> Vec<Definition> {
    let mut declarations = Declarations::default();
    declarations.add_file(text, items.iter().filter(|it| is_wanted(TextRange::at(it.offset, it.item.len))), false);
    let mut found = Vec::new();
    for declared in declarations.all.iter().filter(|it| is_wanted(it.home.range(it.decl.span))) {
        Collector { home: declared.home, path: declared.path.clone(), is_wanted, found: &mut found }
            .declaration(declared);
    }
    found.sort_by_key(|it| it.at.start());
    found
}

struct Collector<'a, 'f> {
    home: Home<'a>,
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
            DeclKind::Extend { name, constructors, .. } => _ = self.constructors(name.name, constructors),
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
        let (home, span) = (self.home, self.balanced(span));
        let (at, whole, text) = (home.range(name.span), home.range(span), on_one_line(home.text(span)));
        self.found.push(Definition { namespace, name: name.name, path: self.path.clone(), at, whole, text, form });
    }

    /// The closing brackets, semicolons and blanks after a span.
    fn closers(&self, span: TextRange) -> &str {
        let after = self.home.after(span);
        &after[..after.len() - after.trim_start_matches(|it: char| it.is_whitespace() || ")};".contains(it)).len()]
    }

    /// With the closing brackets that a node's span leaves out.
    fn balanced(&self, span: TextRange) -> TextRange {
        let text = self.home.text(span);
        let open = text.matches(['(', '{']).count().saturating_sub(text.matches([')', '}']).count());
        let last = self.closers(span).match_indices([')', '}']).take(open).last();
        TextRange::new(span.start(), span.end() + TextSize::new(last.map_or(0, |(at, _)| at as u32 + 1)))
    }

    fn type_decl(&mut self, decl: &TypeDecl) {
        let members = match &decl.body {
            TypeBody::Variant(constructors) => self.constructors(decl.name.name, constructors),
            TypeBody::Record(fields) => self.fields(decl.name.name, fields),
            TypeBody::Abstract | TypeBody::Extensible => None,
        };
        let parts = decl.manifest.map(|ty| self.home.span(ty)).into_iter().chain(members);
        self.add(Namespace::Type, decl.name, parts.fold(decl.name.span, TextRange::cover), Form::Type);
    }

    /// Gives the span of the last.
    fn constructors(&mut self, owner: Name, all: &[ConstructorDecl]) -> Option<TextRange> {
        let fellows: Vec<Name> = all.iter().map(|it| it.name.name).collect();
        let mut last = None;
        for constructor in all {
            let args = match &constructor.args {
                ConstructorArgs::Tuple(args) => args.last().map(|&ty| self.home.span(ty)),
                ConstructorArgs::Record(fields) => self.fields(constructor.name.name, fields),
                ConstructorArgs::Rebind(path) => Some(path.span),
            };
            let parts = args.into_iter().chain(constructor.result.map(|ty| self.home.span(ty)));
            let span = *last.insert(parts.fold(constructor.name.span, TextRange::cover));
            self.add(Namespace::Constructor, constructor.name, span, Form::Member { owner, fellows: fellows.clone() });
        }
        last
    }

    /// Gives the span of the last.
    fn fields(&mut self, owner: Name, all: &[FieldDecl]) -> Option<TextRange> {
        let fellows: Vec<Name> = all.iter().map(|it| it.name.name).collect();
        let mut last = None;
        for field in all {
            let span = *last.insert(field.name.span.cover(self.home.span(field.ty)));
            self.add(Namespace::Field, field.name, span, Form::Member { owner, fellows: fellows.clone() });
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
        let (mut parameters, mut body) = (Vec::new(), binding.body);
        loop {
            body = match *item.expr(body) {
                Expr::Fun { label, pat, body, .. } => {
                    let pat = if let Pat::Constraint { pat, .. } = item.pat(pat) { *pat } else { pat };
                    parameters.push((label, if let Pat::Var(name) = item.pat(pat) { Some(*name) } else { None }));
                    body
                }
                Expr::NewType { body, .. } => body,
                Expr::Constraint { expr, .. } if item.node(body).synthetic => expr,
                _ => break,
            };
        }
        let whole = home.span(binding.pat).cover(home.span(binding.body));
        if !(self.is_wanted)(home.range(TextRange::at(whole.start(), whole.len() + TextSize::of(self.closers(whole)))))
        {
            return;
        }
        let header = on_one_line(home.text(TextRange::new(whole.start(), home.span(body).start().max(whole.start()))));
        let form = Form::Let { header: header.trim_end_matches(['(', ' ']).to_owned(), parameters, scope };
        for (id, pat) in item.patterns(binding.pat) {
            if let &Pat::Var(name) = pat {
                self.add(Namespace::Value, Ident { name, span: home.span(id) }, whole, form.clone());
            }
        }
    }
}
