//! Type expressions.

use super::Lower;
use crate::ast::{Breach, Label, Name, ObjectField, Path, RowBound, RowField, TypeExpr, TypeId};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::token::Tok;

impl Lower<'_> {
    pub(super) fn ty(&mut self, mut syn: Syn) -> TypeId {
        while syn.kind == SyntaxKind::ParenthesizedType {
            syn = syn.child();
        }
        let mark = self.mark();
        let ty = match syn.kind {
            _ if self.is_template_instance(syn) => TypeExpr::Opaque,
            SyntaxKind::TypeConstructorPath => TypeExpr::Constr { name: self.path(syn), args: Box::default() },
            SyntaxKind::TypeVariable => TypeExpr::Var(self.variable(syn)),
            _ => crate::grow(|| self.compound_type(syn)),
        };
        let id = self.push(mark, self.span(syn), ty);
        // The compiler spreads `type a. t` over the pattern and the body, so it is no one place.
        self.node(id).synthetic = matches!(syn.kind, SyntaxKind::PolymorphicType | SyntaxKind::LabeledTupleElementType);
        id
    }

    pub(super) fn types(&mut self, children: Children) -> Box<[TypeId]> {
        children.map(|child| self.ty(child)).collect()
    }

    /// Arguments, and the path that they are applied to.
    pub(super) fn applied(&mut self, syn: Syn) -> (Path, Box<[TypeId]>) {
        let mut children = syn.children();
        let args = (1..children.clone().count()).map(|_| self.ty(children.one())).collect();
        (self.path(children.one()), args)
    }

    fn compound_type(&mut self, syn: Syn) -> TypeExpr {
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::AnyType => TypeExpr::Any,
            SyntaxKind::FunctionType => {
                let domain = children.one();
                let written = if domain.kind == SyntaxKind::LabeledArgumentType {
                    domain.children().last().unwrap_or(domain)
                } else {
                    domain
                };
                let module =
                    written.children().of(SyntaxKind::ModuleName).filter(|_| written.kind == SyntaxKind::PackageType);
                let ((label, param), result) = (self.domain(domain), self.ty(children.one()));
                match module {
                    Some(module) => {
                        TypeExpr::Dependent { label, module: self.token_name(module.first()), package: param, result }
                    }
                    None => TypeExpr::Arrow { label, param, result },
                }
            }
            SyntaxKind::LabeledTupleElementType => {
                TypeExpr::Labelled { label: self.token_name(children.one().first()), ty: self.ty(children.one()) }
            }
            SyntaxKind::TupleType => TypeExpr::Tuple(self.types(children)),
            SyntaxKind::ConstructedType => {
                let (name, args) = self.applied(syn);
                TypeExpr::Constr { name, args }
            }
            SyntaxKind::HashType => {
                let (name, args) = self.applied(syn);
                TypeExpr::Class { name, args }
            }
            SyntaxKind::AliasedType => {
                TypeExpr::Alias { ty: self.ty(children.one()), name: self.variable(children.one()) }
            }
            SyntaxKind::LocalOpenType => {
                TypeExpr::Open { module: self.path(children.one()), ty: self.ty(children.one()) }
            }
            SyntaxKind::PolymorphicType => {
                let abstracted = children.of(SyntaxKind::AbstractType).map(|types| self.abstract_types(types));
                let locally_abstract = abstracted.is_some();
                let vars = abstracted.unwrap_or_else(|| self.quantified(&mut children));
                TypeExpr::Poly { vars, locally_abstract, body: self.ty(children.one()) }
            }
            SyntaxKind::ObjectType => {
                let open = matches!(syn.tokens(), [.., dots, _] if dots.kind == Tok::DotDot);
                TypeExpr::Object { fields: children.map(|field| self.object_field(field)).collect(), open }
            }
            SyntaxKind::PolymorphicVariantType => self.variant_type(syn),
            SyntaxKind::PackageType if syn.is_extended() => TypeExpr::Opaque,
            SyntaxKind::PackageType => self.package_type(children.last().unwrap_or(syn)),
            SyntaxKind::Extension => TypeExpr::Opaque,
            _ => {
                self.unexpected(syn);
                TypeExpr::Opaque
            }
        }
    }

    /// The variables of `'a 'b.`, if the children start with them.
    pub(super) fn quantified(&self, children: &mut Children) -> Box<[Name]> {
        let is_bound = |child: Syn| {
            child.kind == SyntaxKind::TypeVariable
                && child.next_token().is_some_and(|t| matches!(t.kind, Tok::Dot | Tok::Quote))
        };
        std::iter::from_fn(|| children.next_if(is_bound)).map(|var| self.quoted(var)).collect()
    }

    fn variable(&mut self, syn: Syn) -> Name {
        let name = self.quoted(syn);
        if name.starts_with('_') {
            self.breach(syn, Breach::WeakVariableName);
        }
        name
    }

    /// What is left of an arrow.
    pub(super) fn domain(&mut self, syn: Syn) -> (Label, TypeId) {
        if syn.kind != SyntaxKind::LabeledArgumentType {
            return (Label::None, self.ty(syn));
        }
        let label = match syn.first().kind {
            Tok::Lower => Label::Named(self.token_name(syn.first())),
            _ => self.label(syn),
        };
        (label, self.ty(syn.children().last().unwrap_or(syn)))
    }

    fn object_field(&mut self, syn: Syn) -> ObjectField {
        let mut parts = syn.children();
        match syn.kind {
            SyntaxKind::MethodType => {
                ObjectField::Method { name: self.ident(parts.one()).name, ty: self.ty(parts.one()) }
            }
            _ => ObjectField::Inherit(self.ty(syn)),
        }
    }

    fn variant_type(&mut self, syn: Syn) -> TypeExpr {
        let (mut fields, mut present) = (Vec::new(), Vec::new());
        for child in syn.children() {
            let mut parts = child.children();
            match child.kind {
                SyntaxKind::Tag => present.push(self.quoted(child)),
                SyntaxKind::TagSpecification => {
                    fields.push(RowField::Tag { name: self.quoted(parts.one()), args: self.types(parts) })
                }
                _ => fields.push(RowField::Inherit(self.ty(child))),
            }
        }
        let bound = match self.word(syn.first()) {
            "[>" => RowBound::AtLeast,
            "[<" => RowBound::AtMost { present: present.into() },
            _ => RowBound::Exact,
        };
        TypeExpr::Variant { fields: fields.into(), bound }
    }

    /// The module type in `(module M : S)`, as a type.
    pub(super) fn package(&mut self, syn: Syn) -> TypeId {
        let mark = self.mark();
        let ty = self.package_type(syn);
        self.push_synthetic(mark, self.span(syn), ty)
    }

    fn package_type(&mut self, mut syn: Syn) -> TypeExpr {
        while syn.kind == SyntaxKind::ParenthesizedModuleType {
            syn = syn.child();
        }
        let mut children = syn.children();
        let name = if syn.kind == SyntaxKind::ModuleTypeConstraint { children.one() } else { syn };
        let is_plain = |with: Syn| with.kind == SyntaxKind::ConstrainType && with.children().count() == 2;
        if name.kind != SyntaxKind::ModuleTypePath || !children.clone().all(is_plain) {
            self.reject(
                syn.first(),
                "the type of a first-class module is a name, with only `with type t = …` after it",
            );
            return TypeExpr::Opaque;
        }
        let name = self.path(name);
        let constraint = |with: Syn| {
            let mut parts = with.children();
            (self.path(parts.one()), self.ty(parts.one()))
        };
        TypeExpr::Package { name, constraints: children.map(constraint).collect() }
    }
}
