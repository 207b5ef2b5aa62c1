//! Patterns.

use super::{Lower, literal};
use crate::ast::{Pat, PatId, Path};
use crate::cst::{Children, Kind, Syn};
use crate::declared;
use crate::token::Tok;

impl Lower<'_> {
    pub(super) fn pat(&mut self, mut syn: Syn) -> PatId {
        while syn.kind == Kind::ParenthesizedPattern {
            syn = syn.child();
        }
        let mark = self.mark();
        let pat = match syn.kind {
            Kind::ValuePattern | Kind::ValueName | Kind::ParenthesizedOperator => Pat::Var(self.ident(syn).name),
            Kind::AnyPattern => Pat::Any,
            _ => crate::grow(|| self.compound_pat(syn)),
        };
        let takes_attributes = matches!(syn.kind, Kind::TuplePattern | Kind::OrPattern);
        self.push(mark, if takes_attributes { self.span_with_attributes(syn) } else { self.span(syn) }, pat)
    }

    fn pats(&mut self, children: Children) -> Box<[PatId]> {
        children.map(|child| self.pat(child)).collect()
    }

    fn compound_pat(&mut self, syn: Syn) -> Pat {
        let mut children = syn.children();
        match syn.kind {
            _ if syn.is_extended() => self.opaque_pat(syn),
            Kind::SignedNumber if syn.last().kind != Tok::Number => {
                self.reject(syn.last(), "only a number can have a sign");
                Pat::Any
            }
            Kind::Number | Kind::SignedNumber | Kind::String | Kind::RangePattern => {
                Pat::Constant(literal::constant(self.text, syn.last()))
            }
            Kind::ConstructorPath | Kind::Unit | Kind::Boolean | Kind::EmptyList => {
                Pat::Construct { name: self.path(syn), types: Box::default(), arg: None }
            }
            Kind::ConstructorPattern => Pat::Construct {
                name: self.path(children.one()),
                types: children.of(Kind::AbstractType).map(|types| self.abstract_types(types)).unwrap_or_default(),
                arg: Some(self.pat(children.one())),
            },
            Kind::Tag => Pat::Variant { tag: self.quoted(syn), arg: None },
            Kind::TagPattern => Pat::Variant { tag: self.quoted(children.one()), arg: Some(self.pat(children.one())) },
            Kind::AliasPattern => Pat::Alias { pat: self.pat(children.one()), name: self.ident(children.one()) },
            Kind::TypedPattern => Pat::Constraint { pat: self.pat(children.one()), ty: self.ty(children.one()) },
            Kind::ConsPattern => Pat::Cons { head: self.pat(children.one()), tail: self.pat(children.one()) },
            Kind::TuplePattern
                if syn.last().kind == Tok::DotDot
                    || children.clone().any(|part| part.kind == Kind::LabeledTupleElementPattern) =>
            {
                self.opaque_pat(syn)
            }
            Kind::TuplePattern => Pat::Tuple(self.pats(children)),
            Kind::OrPattern => Pat::Or(self.pats(children)),
            Kind::ListPattern => Pat::List(self.pats(children)),
            Kind::ArrayPattern => Pat::Array(self.pats(children)),
            Kind::RecordPattern => Pat::Record(children.map(|field| self.field_pat(field)).collect()),
            Kind::PolymorphicVariantPattern => Pat::Tags(self.path(children.one())),
            Kind::LazyPattern if matches!(syn.child().kind, Kind::ConstructorPattern | Kind::TagPattern) => {
                self.reject(syn.child().first(), "this pattern needs parentheses after `lazy`");
                Pat::Any
            }
            Kind::LazyPattern => Pat::Lazy(self.pat(children.one())),
            Kind::ExceptionPattern => Pat::Exception(self.pat(children.one())),
            Kind::EffectPattern => {
                Pat::Effect { effect: self.pat(children.one()), continuation: self.pat(children.one()) }
            }
            Kind::LocalOpenPattern => {
                let (module, inner) = (self.path(children.one()), children.one());
                let pat = self.pat(inner);
                self.nodes[pat.index()].synthetic |= inner.kind != Kind::ParenthesizedPattern;
                Pat::Open { module, pat }
            }
            Kind::PackagePattern => {
                let unpack = Pat::Unpack(self.module_name(children.one()).map(|ident| ident.name));
                let Some(ty) = children.next() else { return unpack };
                Pat::Constraint { pat: self.push_synthetic(self.mark(), self.span(syn), unpack), ty: self.package(ty) }
            }
            Kind::Extension => Pat::Opaque(declared::variables(self.text, syn.first())),
            _ => {
                self.unexpected(syn);
                Pat::Any
            }
        }
    }

    fn opaque_pat(&self, syn: Syn) -> Pat {
        let names = syn.tokens().iter().filter(|token| token.kind == Tok::Lower);
        Pat::Opaque(names.map(|&token| self.token_name(token)).collect())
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
