//! Patterns.

use super::Lower;
use crate::ast::{Breach, Label, Name, Pat, PatId, Path};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::declared;
use crate::token::Tok;

impl Lower<'_> {
    pub(super) fn pat(&mut self, mut syn: Syn) -> PatId {
        while syn.kind == SyntaxKind::ParenthesizedPattern {
            syn = syn.child();
        }
        let mark = self.mark();
        let pat = match syn.kind {
            SyntaxKind::ValuePattern | SyntaxKind::ValueName | SyntaxKind::ParenthesizedOperator => {
                Pat::Var(self.ident(syn).name)
            }
            SyntaxKind::AnyPattern => Pat::Any,
            _ => crate::grow(|| self.compound_pat(syn)),
        };
        let takes_attributes = matches!(syn.kind, SyntaxKind::TuplePattern | SyntaxKind::OrPattern);
        self.push(mark, if takes_attributes { self.span_with_attributes(syn) } else { self.span(syn) }, pat)
    }

    fn pats(&mut self, children: Children) -> Box<[PatId]> {
        children.map(|child| self.pat(child)).collect()
    }

    fn compound_pat(&mut self, syn: Syn) -> Pat {
        let mut children = syn.children();
        match syn.kind {
            _ if syn.is_extended() => self.opaque_pat(syn),
            SyntaxKind::SignedNumber if syn.last().kind != Tok::Number => {
                self.reject(syn.last(), "only a number can have a sign");
                Pat::Any
            }
            SyntaxKind::Number | SyntaxKind::SignedNumber | SyntaxKind::String | SyntaxKind::RangePattern => {
                if syn.kind == SyntaxKind::RangePattern && [syn.first().kind, syn.last().kind] != [Tok::Char; 2] {
                    self.breach(syn, Breach::RangeOfNonCharacters);
                }
                Pat::Constant(self.constant(syn, syn.last()))
            }
            SyntaxKind::ConstructorPath | SyntaxKind::Unit | SyntaxKind::Boolean | SyntaxKind::EmptyList => {
                if syn.first().kind == Tok::Begin {
                    self.unexpected(syn);
                }
                Pat::Construct { name: self.path(syn), types: Box::default(), arg: None }
            }
            SyntaxKind::ConstructorPattern => Pat::Construct {
                name: self.path(children.one()),
                types: children
                    .of(SyntaxKind::AbstractType)
                    .map(|types| self.abstract_types(types))
                    .unwrap_or_default(),
                arg: Some(self.pat(children.one())),
            },
            SyntaxKind::Tag => Pat::Variant { tag: self.quoted(syn), arg: None },
            SyntaxKind::TagPattern => {
                Pat::Variant { tag: self.quoted(children.one()), arg: Some(self.pat(children.one())) }
            }
            SyntaxKind::AliasPattern => Pat::Alias { pat: self.pat(children.one()), name: self.ident(children.one()) },
            SyntaxKind::TypedPattern => Pat::Constraint { pat: self.pat(children.one()), ty: self.ty(children.one()) },
            SyntaxKind::ConsPattern => Pat::Cons { head: self.pat(children.one()), tail: self.pat(children.one()) },
            SyntaxKind::TuplePattern
                if syn.last().kind == Tok::DotDot
                    || children.clone().any(|part| part.kind == SyntaxKind::LabeledTupleElementPattern) =>
            {
                Pat::Labelled {
                    parts: children.map(|part| self.component_pat(part)).collect(),
                    is_open: syn.last().kind == Tok::DotDot,
                }
            }
            SyntaxKind::TuplePattern => Pat::Tuple(self.pats(children)),
            SyntaxKind::OrPattern => Pat::Or(self.pats(children)),
            SyntaxKind::ListPattern => Pat::List(self.pats(children)),
            SyntaxKind::ArrayPattern => Pat::Array(self.pats(children)),
            SyntaxKind::RecordPattern => Pat::Record(children.map(|field| self.field_pat(field)).collect()),
            SyntaxKind::PolymorphicVariantPattern => Pat::Tags(self.path(children.one())),
            SyntaxKind::LazyPattern
                if matches!(syn.child().kind, SyntaxKind::ConstructorPattern | SyntaxKind::TagPattern) =>
            {
                self.reject(syn.child().first(), "this pattern needs parentheses after `lazy`");
                Pat::Any
            }
            SyntaxKind::LazyPattern => Pat::Lazy(self.pat(children.one())),
            SyntaxKind::ExceptionPattern => Pat::Exception(self.pat(children.one())),
            SyntaxKind::EffectPattern => {
                Pat::Effect { effect: self.pat(children.one()), continuation: self.pat(children.one()) }
            }
            SyntaxKind::LocalOpenPattern => {
                let (module, inner) = (self.path(children.one()), children.one());
                let pat = self.pat(inner);
                self.node(pat).synthetic |= inner.kind != SyntaxKind::ParenthesizedPattern;
                Pat::Open { module, pat }
            }
            SyntaxKind::PackagePattern => {
                let unpack = Pat::Unpack(self.module_name(children.one()).map(|ident| ident.name));
                let Some(ty) = children.next() else { return unpack };
                Pat::Constraint { pat: self.push_synthetic(self.mark(), self.span(syn), unpack), ty: self.package(ty) }
            }
            SyntaxKind::Extension => {
                self.check_error_node(syn);
                self.quoted_pattern(syn).unwrap_or_else(|| Pat::Opaque(declared::variables(self.text, syn.first())))
            }
            _ => {
                self.unexpected(syn);
                Pat::Any
            }
        }
    }

    pub(super) fn opaque_pat(&self, syn: Syn) -> Pat {
        let names = syn.tokens().iter().filter(|token| token.kind == Tok::Lower);
        Pat::Opaque(names.map(|&token| self.token_name(token)).collect())
    }

    fn component_pat(&mut self, syn: Syn) -> (Option<Name>, PatId) {
        let (SyntaxKind::LabeledTupleElementPattern, Label::Named(label)) = (syn.kind, self.label(syn)) else {
            return (None, self.pat(syn));
        };
        let (mark, mut parts) = (self.mark(), syn.children());
        let name = parts.one();
        if syn.first().kind == Tok::Label {
            return (Some(label), self.pat(parts.one()));
        }
        let pat = self.push_synthetic(mark, self.span(name), Pat::Var(label));
        let ty = parts.next().map(|ty| self.ty(ty));
        (Some(label), ty.map_or(pat, |ty| self.push_synthetic(mark, self.span(syn), Pat::Constraint { pat, ty })))
    }

    fn field_pat(&mut self, field: Syn) -> (Path, PatId) {
        let mut parts = field.children();
        let path = self.path(parts.one());
        let mark = self.mark();
        let ty = parts.after(Tok::Colon).map(|ty| self.ty(ty));
        let pat = match parts.next() {
            Some(pat) => self.pat(pat),
            None => self.push_synthetic(self.mark(), path.span, Pat::Var(path.name)),
        };
        (path, ty.map_or(pat, |ty| self.push_synthetic(mark, self.span(field), Pat::Constraint { pat, ty })))
    }
}
