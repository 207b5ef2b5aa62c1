//! Classes and class types.

use super::Lower;
use super::binding::{Parameter, is_parameter};
use crate::FileKind;
use crate::ast::{ClassBinding, ClassBody, ClassExpr, ClassField, ClassSpec, ClassType, DeclKind, ExprId, Pat, TypeId};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::token::Tok;

impl Lower<'_> {
    pub(super) fn classes(&mut self, syn: Syn, place: FileKind) -> DeclKind {
        match (syn.kind, place) {
            (SyntaxKind::ClassTypeDefinition, _) => {
                DeclKind::ClassTypes(
                    self.class_bindings(syn, Tok::Equal, |lower, mut rest| lower.class_type(rest.one())),
                )
            }
            (_, FileKind::Interface) => {
                DeclKind::ClassSpecs(
                    self.class_bindings(syn, Tok::Colon, |lower, mut rest| lower.class_type(rest.one())),
                )
            }
            _ => DeclKind::Classes(self.class_bindings(syn, Tok::Equal, Self::class_function)),
        }
    }

    /// `sign` is the token that must come before each body.
    fn class_bindings<Body>(
        &mut self,
        syn: Syn,
        sign: Tok,
        body: impl Fn(&mut Self, Children) -> Body,
    ) -> Box<[ClassBinding<Body>]> {
        let binding = |binding: Syn| {
            if !binding.children().last().is_some_and(|last| last.follows(sign)) {
                self.unfinished(binding, if sign == Tok::Equal { "`=` and a class" } else { "`:` and a class type" });
            }
            let mut children = binding.children();
            let params = self.type_params(&mut children);
            let name = self.ident(children.one());
            ClassBinding { name, params, is_virtual: binding.head_has(Tok::Virtual), body: body(self, children) }
        };
        syn.children().map(binding).collect()
    }

    /// Any parameters, any class type, and a class.
    fn class_function(&mut self, mut children: Children) -> ClassExpr {
        let first = children.one();
        if children.peek().is_none() {
            return self.class(first);
        }
        self.boxed(first, ClassExpr::Opaque, |lower| {
            if first.kind == SyntaxKind::Parameter {
                let Parameter { label, default, pat } = lower.parameter(first);
                return ClassExpr::Fun { label, default, pat, body: Box::new(lower.class_function(children)) };
            }
            let ty = Box::new(lower.class_type(first));
            ClassExpr::Constraint { class: Box::new(lower.class(children.one())), ty }
        })
    }

    fn class(&mut self, syn: Syn) -> ClassExpr {
        self.boxed(syn, ClassExpr::Opaque, |lower| lower.class_kind(syn))
    }

    fn class_kind(&mut self, syn: Syn) -> ClassExpr {
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::ClassPath => ClassExpr::Path { name: self.path(syn), args: Box::default() },
            SyntaxKind::InstantiatedClass => {
                let (name, args) = self.applied(syn);
                ClassExpr::Path { name, args }
            }
            SyntaxKind::ObjectExpression => ClassExpr::Object(self.class_body(syn)),
            SyntaxKind::ParenthesizedClassExpression => self.class(children.one()),
            SyntaxKind::TypedClassExpression => ClassExpr::Constraint {
                class: Box::new(self.class(children.one())),
                ty: Box::new(self.class_type(children.one())),
            },
            SyntaxKind::ClassFunction => self.class_function(children),
            SyntaxKind::ClassApplication => {
                ClassExpr::Apply { class: Box::new(self.class(children.one())), args: self.arguments(children) }
            }
            SyntaxKind::LetClassExpression => {
                let (recursive, bindings) = self.bindings(children.one());
                ClassExpr::Let { recursive, bindings, body: Box::new(self.class(children.one())) }
            }
            SyntaxKind::LetOpenClassExpression => ClassExpr::Open {
                module: self.path(children.one().child()),
                body: Box::new(self.class(children.one())),
            },
            SyntaxKind::Extension => ClassExpr::Opaque,
            _ => {
                self.unexpected(syn);
                ClassExpr::Opaque
            }
        }
    }

    pub(super) fn class_body(&mut self, syn: Syn) -> ClassBody {
        let mut children = syn.children();
        let self_pat = children.after(Tok::Paren).map(|pattern| {
            let mark = self.mark();
            let pat = self.pat(pattern);
            let Some(ty) = children.after(Tok::Colon) else { return pat };
            let constraint = Pat::Constraint { pat, ty: self.ty(ty) };
            self.push_synthetic(mark, self.span(pattern).cover(self.span(ty)), constraint)
        });
        ClassBody { self_pat, fields: children.map(|field| self.class_field(field)).collect() }
    }

    fn class_field(&mut self, syn: Syn) -> ClassField {
        let overrides = syn.head().iter().any(|token| token.text(self.text).ends_with('!'));
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::InheritanceDefinition => ClassField::Inherit {
                class: self.class(children.one()),
                alias: children.next().map(|alias| self.ident(alias).name),
                overrides,
            },
            SyntaxKind::InstanceVariableDefinition => {
                let name = self.ident(children.one());
                let (ty, body) = self.member(syn, children);
                ClassField::Val { name, mutable: syn.head_has(Tok::Mutable), ty, body }
            }
            SyntaxKind::MethodDefinition => {
                let name = self.ident(children.one());
                let (ty, body) = self.member(syn, children);
                ClassField::Method { name, private: syn.head_has(Tok::Private), overrides, ty, body }
            }
            SyntaxKind::TypeParameterConstraint => {
                ClassField::Constraint(self.ty(children.one()), self.ty(children.one()))
            }
            SyntaxKind::ClassInitializer => ClassField::Initializer(self.expr(children.one())),
            _ => ClassField::Opaque,
        }
    }

    /// The type and the body of a method or an instance variable, from the children after its name.
    fn member(&mut self, syn: Syn, mut children: Children) -> (Option<TypeId>, Option<ExprId>) {
        let has_body = children.clone().last().is_some_and(|last| last.follows(Tok::Equal));
        let is_coerced = children.clone().any(|child| child.follows(Tok::ColonGreater));
        let ty = children.next_if(|child| child.follows(Tok::Colon) && !is_coerced).map(|ty| self.ty(ty));
        match (syn.head_has(Tok::Virtual), has_body) {
            (false, false) => self.unfinished(syn, "`=` and an expression"),
            (true, _) if has_body || ty.is_none() || children.peek().is_some_and(is_parameter) => {
                self.reject(syn.first(), "a virtual member has a type and no body");
            }
            _ => {}
        }
        (ty, has_body.then(|| self.function_body(children)))
    }

    fn class_type(&mut self, syn: Syn) -> ClassType {
        self.boxed(syn, ClassType::Opaque, |lower| lower.class_type_kind(syn))
    }

    fn class_type_kind(&mut self, syn: Syn) -> ClassType {
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::ClassTypePath => ClassType::Path { name: self.path(syn), args: Box::default() },
            SyntaxKind::InstantiatedClassType => {
                let (name, args) = self.applied(syn);
                ClassType::Path { name, args }
            }
            SyntaxKind::ClassBodyType => ClassType::Object {
                self_type: children.after(Tok::Paren).map(|ty| self.ty(ty)),
                fields: children.map(|field| self.class_spec(field)).collect(),
            },
            SyntaxKind::ClassFunctionType => {
                let (label, param) = self.domain(children.one());
                ClassType::Arrow { label, param, result: Box::new(self.class_type(children.one())) }
            }
            SyntaxKind::LetOpenClassType => ClassType::Open {
                module: self.path(children.one().child()),
                body: Box::new(self.class_type(children.one())),
            },
            SyntaxKind::Extension => ClassType::Opaque,
            _ => {
                self.unexpected(syn);
                ClassType::Opaque
            }
        }
    }

    fn class_spec(&mut self, syn: Syn) -> ClassSpec {
        let mut children = syn.children();
        let is_virtual = syn.head_has(Tok::Virtual);
        match syn.kind {
            SyntaxKind::InheritanceSpecification => ClassSpec::Inherit(self.class_type(children.one())),
            SyntaxKind::InstanceVariableSpecification => {
                let (name, mutable) = (self.ident(children.one()), syn.head_has(Tok::Mutable));
                ClassSpec::Val { name, mutable, is_virtual, ty: self.ty(children.one()) }
            }
            SyntaxKind::MethodSpecification => {
                let (name, private) = (self.ident(children.one()), syn.head_has(Tok::Private));
                ClassSpec::Method { name, private, is_virtual, ty: self.ty(children.one()) }
            }
            SyntaxKind::TypeParameterConstraint => {
                ClassSpec::Constraint(self.ty(children.one()), self.ty(children.one()))
            }
            _ => ClassSpec::Opaque,
        }
    }
}
