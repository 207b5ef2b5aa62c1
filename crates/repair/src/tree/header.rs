//! The part of a named definition that stands before its `=`.

use syntax::ast::{Expr, Pat};
use syntax::{Name, TextRange};

use super::Site;

/// `let name (type a) p q : result = body`, or `let name : annotation = body`.
pub struct Header<'a> {
    pub name: Name,
    /// The pattern that binds the name.
    pub binder: Site<'a>,
    pub is_recursive: bool,
    pub annotation: Option<Site<'a>>,
    pub abstract_types: Vec<Name>,
    /// The function that each parameter starts.
    pub parameters: Vec<Site<'a>>,
    pub result: Option<Site<'a>>,
    pub body: Site<'a>,
}

impl<'a> Header<'a> {
    /// Of the `let` whose whole pattern is `binder`.
    pub fn of(binder: Site<'a>) -> Option<Self> {
        let binding = binder.binding().filter(|binding| binding.own.pat == binder.id())?;
        let mut header = Self {
            name: binder.name()?,
            binder,
            is_recursive: binding.is_recursive,
            annotation: binding.own.annotation.map(|ty| binder.to(ty)),
            abstract_types: Vec::new(),
            parameters: Vec::new(),
            result: None,
            body: binder.to(binding.own.body),
        };
        loop {
            let site = header.body;
            header.body = match *site.expr() {
                Expr::Fun { body, sugar: true, .. } => {
                    header.parameters.push(site);
                    site.to(body)
                }
                Expr::NewType { name, body } if site.first_token() == "(" => {
                    header.abstract_types.push(name);
                    site.to(body)
                }
                Expr::Constraint { expr, ty } if site.node().synthetic => {
                    return Some(Self { result: Some(site.to(ty)), body: site.to(expr), ..header });
                }
                _ => return Some(header),
            };
        }
    }

    /// The definitions whose right-hand sides hold `site`, innermost first.
    pub fn around(site: Site<'a>) -> impl Iterator<Item = Self> {
        site.outwards().filter_map(|site| Self::of(site.to(site.binding()?.own.pat)))
    }

    pub(crate) fn is_local(&self) -> bool {
        self.binder.parent().is_some()
    }

    /// From after the name through the `=`.
    pub(crate) fn after_name(&self) -> Option<TextRange> {
        let equals = self.binder.tokens().find_before(self.body.outer().start(), "=")?;
        Some(TextRange::empty(self.binder.outer().end()).cover(equals))
    }

    /// The `let` of its group.
    pub(crate) fn keyword(&self) -> Option<TextRange> {
        let first = self.binder.to(self.binder.binding()?.all.first()?.pat);
        first.tokens().find_before(first.range().start(), "let")
    }

    /// A definition to put before its `let`, with the layout that brings the `let` back to its column.
    pub(crate) fn earlier_definition(&self, binding: &str) -> Option<String> {
        let before = self.binder.slice(TextRange::up_to(self.keyword()?.start()));
        let indent = " ".repeat(before.rsplit('\n').next()?.chars().count());
        Some(format!("let {binding}{}\n{indent}", if self.is_local() { " in" } else { "" }))
    }

    /// Every annotation in it.
    pub fn annotations(&self) -> impl Iterator<Item = Site<'a>> {
        let of_parameters = self.parameters.iter().filter_map(|function| function.parameter_type());
        self.annotation.into_iter().chain(of_parameters).chain(self.result)
    }
}

impl Site<'_> {
    /// The parameter of a function as it is written, with its label, its default and its parentheses.
    pub fn parameter(self) -> Option<TextRange> {
        let &Expr::Fun { default, pat, sugar, .. } = self.expr() else { return None };
        let tokens = self.tokens();
        let mut own = tokens.within(self.range());
        if !sugar {
            own.find(|token| token.text != "begin").filter(|token| token.text == "fun")?;
        }
        let start = own.next()?.range.start();
        let end = default.map_or(self.to(pat), |default| self.to(default)).range().end().max(start);
        Some(tokens.closed(TextRange::new(start, end))).filter(|range| !range.is_empty())
    }

    /// The annotation of a function's parameter.
    pub fn parameter_type(self) -> Option<Self> {
        let Expr::Fun { pat, .. } = self.expr() else { return None };
        if let Pat::Constraint { ty, .. } = self.to(*pat).pat() { Some(self.to(*ty)) } else { None }
    }

    /// The pattern of a function's parameter, without its annotation.
    pub fn parameter_pattern(self) -> Option<Self> {
        let Expr::Fun { pat, .. } = self.expr() else { return None };
        Some(if let Pat::Constraint { pat, .. } = self.to(*pat).pat() { self.to(*pat) } else { self.to(*pat) })
    }
}
