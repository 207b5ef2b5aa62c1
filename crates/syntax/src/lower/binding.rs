//! `let` bindings, parameters and annotations.

use text_size::TextRange;

use super::{Lower, Mark};
use crate::ast::{Expr, ExprId, Label, LetBinding, Name, OpBinding, Pat, PatId, TypeId};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::token::Tok;

/// `: t`, `:> u`, both or neither.
#[derive(Clone, Copy)]
pub struct Annotation {
    pub ty: Option<TypeId>,
    pub coercion: Option<TypeId>,
}

impl Annotation {
    pub fn around(self, expr: ExprId) -> Option<Expr> {
        match (self.ty, self.coercion) {
            (from, Some(to)) => Some(Expr::Coerce { expr, from, to }),
            (Some(ty), None) => Some(Expr::Constraint { expr, ty }),
            (None, None) => None,
        }
    }
}

pub struct Parameter {
    pub label: Label,
    pub default: Option<ExprId>,
    pub pat: PatId,
}

enum Binder {
    Value(Parameter),
    /// Only the first name of `(type a b)` starts where a hole could.
    Type {
        name: Name,
        first: bool,
    },
}

impl Binder {
    fn around(&self, body: ExprId, sugar: bool) -> Expr {
        match *self {
            Binder::Value(Parameter { label, default, pat }) => Expr::Fun { label, default, pat, body, sugar },
            Binder::Type { name, .. } => Expr::NewType { name, body },
        }
    }
}

/// A binder, where its nodes start, and its offset in the file.
type Spanned = (Binder, Mark, u32);

pub fn is_parameter(syn: Syn) -> bool {
    matches!(syn.kind, SyntaxKind::Parameter | SyntaxKind::AbstractType)
}

impl Lower<'_> {
    pub(super) fn annotation(&mut self, children: &mut Children) -> Annotation {
        Annotation {
            ty: children.after(Tok::Colon).map(|ty| self.ty(ty)),
            coercion: children.after(Tok::ColonGreater).map(|ty| self.ty(ty)),
        }
    }

    pub(super) fn annotate(&mut self, mark: Mark, span: TextRange, annotation: Annotation, expr: ExprId) -> ExprId {
        annotation.around(expr).map_or(expr, |annotated| self.push_synthetic(mark, span, annotated))
    }

    /// Whether the definition is recursive, and its bindings.
    pub(super) fn bindings(&mut self, definition: Syn) -> (bool, Box<[LetBinding]>) {
        if definition.head_has(Tok::Mutable) {
            self.reject(definition.tokens()[1], "a `let` cannot be `mutable`; use a `ref`");
        }
        // sedlex takes away the definitions of its regular expressions.
        let text = self.text;
        let is_value = |binding: &Syn| !binding.last().text(text).starts_with("[%sedlex.regexp");
        (
            definition.head_has(Tok::Rec),
            definition.children().filter(is_value).map(|binding| self.binding(binding)).collect(),
        )
    }

    fn binding(&mut self, syn: Syn) -> LetBinding {
        if syn.kind != SyntaxKind::LetBinding {
            self.reject(syn.first(), "a binding operator needs `let* … in`, with `and*` between its bindings");
        }
        let mut children = syn.children();
        let pattern = children.one();
        let pat = self.pat(pattern);
        if children.peek().is_none() {
            self.unfinished(syn, "`=` and an expression");
            let body = self.push(self.mark(), self.span(syn), Expr::Opaque);
            return LetBinding { pat, annotation: None, body, has_attributes: false };
        }
        let is_name = matches!(pattern.kind, SyntaxKind::ValueName | SyntaxKind::ParenthesizedOperator);
        if let Some(parameter) = children.peek().filter(|&child| is_parameter(child) && !is_name) {
            self.reject(parameter.first(), "only a name that starts in lower case can take parameters");
        }
        let is_coerced = children.clone().any(|child| child.follows(Tok::ColonGreater));
        let annotation = children.next_if(|child| child.follows(Tok::Colon) && !is_coerced).map(|ty| self.ty(ty));
        let has_attributes = syn.preceding().last().is_some_and(|keyword| keyword.trailing > keyword.end);
        LetBinding { pat, annotation, body: self.function_body(children), has_attributes }
    }

    pub(super) fn operator_bindings(&mut self, definition: Syn) -> Box<[OpBinding]> {
        let mut children = definition.children();
        let mut bindings = Vec::new();
        while let Some(operator) = children.next() {
            if operator.kind == SyntaxKind::LetBinding {
                self.reject(operator.first(), "after a binding operator, `and` must be one too, such as `and*`");
                break;
            }
            let (op, syn) = (self.ident(operator), children.one());
            let mut parts = syn.children();
            let (mark, pattern) = (self.mark(), parts.one());
            let mut pat = self.pat(pattern);
            if let Some(ty) = parts.after(Tok::Colon) {
                let constraint = Pat::Constraint { pat, ty: self.ty(ty) };
                pat = self.push_synthetic(mark, self.span(pattern).cover(self.span(ty)), constraint);
            }
            let body = if parts.peek().is_some() {
                self.function_body(parts)
            } else {
                if pattern.kind != SyntaxKind::ValueName {
                    self.unfinished(syn, "`=` and an expression");
                }
                self.node(pat).synthetic = true;
                self.pun(self.ident(pattern))
            };
            bindings.push(OpBinding { op, pat, body });
        }
        bindings.into()
    }

    /// Parameters, an annotation and a body, as one expression.
    pub(super) fn function_body(&mut self, mut children: Children) -> ExprId {
        let binders = self.binders(&mut children);
        self.abstraction(&binders, children)
    }

    pub(super) fn fun(&mut self, syn: Syn) -> Expr {
        let mut children = syn.children();
        let binders = self.binders(&mut children);
        let Some(((first, ..), rest)) = binders.split_first() else { return Expr::Opaque };
        first.around(self.abstraction(rest, children), false)
    }

    fn binders(&mut self, children: &mut Children) -> Vec<Spanned> {
        let mut binders = Vec::new();
        while let Some(syn) = children.next_if(is_parameter) {
            let (mark, start) = (self.mark(), syn.first().start);
            if syn.kind == SyntaxKind::Parameter {
                binders.push((Binder::Value(self.parameter(syn)), mark, start));
            } else {
                let names = self.abstract_types(syn).into_iter().enumerate();
                binders.extend(names.map(|(index, name)| (Binder::Type { name, first: index == 0 }, mark, start)));
            }
        }
        binders
    }

    fn abstraction(&mut self, binders: &[Spanned], mut children: Children) -> ExprId {
        let mark = self.mark();
        let annotated = children.peek();
        let annotation = self.annotation(&mut children);
        let body = children.one();
        let end = self.span_with_attributes(body).end();
        let span = TextRange::new(self.span(annotated.unwrap_or(body)).start(), end);
        let mut expr = self.expr(body);
        expr = self.annotate(mark, span, annotation, expr);
        for (binder, mark, start) in binders.iter().rev() {
            let span = TextRange::new(self.range(*start, *start).start(), end);
            expr = self.push(*mark, span, binder.around(expr, true));
            self.node(expr).synthetic = matches!(binder, Binder::Type { first: false, .. });
        }
        expr
    }

    pub(super) fn parameter(&mut self, syn: Syn) -> Parameter {
        let label = self.label(syn);
        let mut children = syn.children();
        let is_pun = label != Label::None && children.of(SyntaxKind::LabelName).is_none();
        let (mark, pattern) = (self.mark(), children.one());
        let mut pat = self.pat(pattern);
        self.node(pat).synthetic |= is_pun;
        // The parentheses of `?x:(p : t)` belong to the parameter, so the constraint has no span of its own.
        self.node(pat).synthetic |= matches!(label, Label::Optional(_)) && pattern.kind == SyntaxKind::TypedPattern;
        if let Some(ty) = children.after(Tok::Colon) {
            let constraint = Pat::Constraint { pat, ty: self.ty(ty) };
            pat = self.push_synthetic(mark, self.span(pattern).cover(self.span(ty)), constraint);
        }
        let default = children.next();
        if let Some(default) = default.filter(|_| !matches!(label, Label::Optional(_))) {
            self.reject(default.first(), "only an optional parameter, written with `?`, can have a default");
        }
        Parameter { label, default: default.map(|default| self.expr(default)), pat }
    }
}
