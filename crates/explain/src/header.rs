//! The part of a named definition that stands before its `=`.

use syntax::ast::{Expr, Pat};
use syntax::{Name, TextRange, TextSize};

use crate::site::Site;

/// `let name (type a) p q : result = body`, or `let name : annotation = body`.
pub(crate) struct Header<'a> {
    pub name: Site<'a>,
    pub annotation: Option<Site<'a>>,
    pub abstract_types: Vec<Name>,
    /// The function that each parameter starts.
    pub parameters: Vec<Site<'a>>,
    pub result: Option<Site<'a>>,
    pub body: Site<'a>,
}

impl<'a> Header<'a> {
    /// Of the `let` whose whole pattern is `name`.
    pub fn of(name: Site<'a>) -> Option<Self> {
        let (_, binding) = name.binding().filter(|(_, it)| it.pat == name.id() && name.name().is_some())?;
        let (annotation, body) = (binding.annotation.map(|it| name.to(it)), name.to(binding.body));
        let mut header =
            Self { name, annotation, abstract_types: Vec::new(), parameters: Vec::new(), result: None, body };
        loop {
            let site = header.body;
            header.body = match *site.expr() {
                Expr::Fun { body, sugar: true, .. } => {
                    header.parameters.push(site);
                    site.to(body)
                }
                Expr::NewType { name, body } if site.text().starts_with('(') => {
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
        site.outwards().filter_map(|site| Self::of(site.to(site.binding()?.1.pat)))
    }

    pub fn is_recursive(&self) -> bool {
        self.name.binding().is_some_and(|(group, _)| group.recursive)
    }

    /// From after the name through the `=`.
    pub fn after_name(&self) -> Option<TextRange> {
        let range = TextRange::new(self.name.outer().end(), self.body.outer().start());
        Some(TextRange::at(range.start(), TextSize::try_from(self.name.slice(range).rfind('=')? + 1).ok()?))
    }

    /// Every annotation in it.
    pub fn annotations(&self) -> impl Iterator<Item = Site<'a>> {
        self.annotation
            .into_iter()
            .chain(self.parameters.iter().filter_map(|it| it.parameter_type()))
            .chain(self.result)
    }
}

impl Site<'_> {
    /// The parameter of a function as it is written, with its label, its default and its parentheses.
    pub(crate) fn parameter(self) -> Option<TextRange> {
        let &Expr::Fun { default, pat, sugar, .. } = self.expr() else { return None };
        let written = if sugar { self.text() } else { self.text().strip_prefix("fun")?.trim_start() };
        let start = self.range().end().checked_sub(TextSize::of(written))?;
        let mut end = default.map_or(self.to(pat), |default| self.to(default)).range().end().max(start);
        let inside = self.slice(TextRange::new(start, end));
        for _ in inside.matches(')').count()..inside.matches('(').count() {
            end += TextSize::try_from(self.after(end).find(')')? + 1).ok()?;
        }
        Some(TextRange::new(start, end)).filter(|range| !range.is_empty())
    }

    /// The annotation of a function's parameter.
    pub(crate) fn parameter_type(self) -> Option<Self> {
        let Expr::Fun { pat, .. } = self.expr() else { return None };
        if let Pat::Constraint { ty, .. } = self.to(*pat).pat() { Some(self.to(*ty)) } else { None }
    }

    /// The pattern of a function's parameter, without its annotation.
    pub(crate) fn parameter_pattern(self) -> Option<Self> {
        let Expr::Fun { pat, .. } = self.expr() else { return None };
        Some(if let Pat::Constraint { pat, .. } = self.to(*pat).pat() { self.to(*pat) } else { self.to(*pat) })
    }
}
