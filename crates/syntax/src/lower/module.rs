//! Modules and module types.

use super::Lower;
use super::binding::Annotation;
use crate::FileKind;
use crate::ast::{
    DeclKind, FunctorParam, Ident, ModExpr, ModExprKind, ModType, ModTypeKind, RecModule, WithConstraint, WithValue,
};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::token::Tok;

impl Lower<'_> {
    pub(super) fn module_definition(&mut self, syn: Syn, place: FileKind) -> DeclKind {
        if syn.head_has(Tok::Rec) {
            return DeclKind::RecModules(syn.children().map(|binding| self.rec_module(binding, place)).collect());
        }
        if let Some(second) = syn.children().nth(1) {
            self.reject(second.first(), "modules joined by `and` need `module rec`");
        }
        let binding = syn.child();
        let mut children = binding.children();
        let name = self.module_name(children.one());
        let last = children.clone().last().unwrap_or(binding);
        let substitute = last.follows(Tok::ColonEqual);
        if place == FileKind::Implementation {
            if !last.follows(Tok::Equal) {
                self.unfinished(binding, "`=` and a module");
            }
            return DeclKind::Module { name, body: self.functor(children) };
        }
        let ty = if last.follows(Tok::Colon) {
            self.functor_type(children)
        } else {
            if children.count() != 1 || !matches!(last.kind, SyntaxKind::ModulePath | SyntaxKind::ExtendedModulePath) {
                self.reject(last.first(), "a signature gives a module's type, after `:`, or another module's name");
            }
            ModType { kind: ModTypeKind::Alias(self.module_path(last)), span: self.span(last) }
        };
        DeclKind::ModuleSpec { name, ty, substitute }
    }

    fn rec_module(&mut self, binding: Syn, place: FileKind) -> RecModule {
        let mut children = binding.children();
        let name = self.module_name(children.one());
        let ty = match children.after(Tok::Colon) {
            Some(ty) => self.module_type(ty),
            None => {
                self.reject(binding.first(), "a recursive module needs a signature, as in `module rec M : S`");
                ModType { kind: ModTypeKind::Opaque, span: self.span(binding) }
            }
        };
        let body = children.after(Tok::Equal);
        match (body, place) {
            (None, FileKind::Implementation) => self.unfinished(binding, "`=` and a module"),
            (Some(body), FileKind::Interface) => self.unexpected(body),
            _ => {}
        }
        RecModule { name, ty, body: body.map(|body| self.module(body)) }
    }

    fn functor_param(&mut self, syn: Syn) -> Box<FunctorParam> {
        let mut parts = syn.children();
        Box::new(match syn.kind {
            SyntaxKind::ModuleParameter => FunctorParam {
                name: parts.next().and_then(|name| self.module_name(name)),
                ty: parts.next().map(|ty| self.module_type(ty)),
            },
            _ => FunctorParam { name: None, ty: Some(self.module_type(syn)) },
        })
    }

    /// Any parameters, any signature, and a module.
    fn functor(&mut self, mut children: Children) -> ModExpr {
        let first = children.one();
        if children.peek().is_none() {
            return self.module(first);
        }
        let mut span = self.span(first);
        let kind = self.boxed(first, ModExprKind::Opaque, |lower| {
            if first.kind == SyntaxKind::ModuleParameter {
                let (param, body) = (lower.functor_param(first), Box::new(lower.functor(children)));
                span = span.cover(body.span);
                return ModExprKind::Functor { param, body };
            }
            let (ty, module) = (Box::new(lower.module_type(first)), Box::new(lower.module(children.one())));
            span = span.cover(module.span);
            ModExprKind::Constraint { module, ty }
        });
        ModExpr { kind, span }
    }

    /// Any parameters, and a module type.
    fn functor_type(&mut self, mut children: Children) -> ModType {
        let first = children.one();
        if children.peek().is_none() {
            return self.module_type(first);
        }
        let mut span = self.span(first);
        let kind = self.boxed(first, ModTypeKind::Opaque, |lower| {
            let (param, result) = (lower.functor_param(first), Box::new(lower.functor_type(children)));
            span = span.cover(result.span);
            ModTypeKind::Functor { param, result }
        });
        ModType { kind, span }
    }

    pub(super) fn module(&mut self, mut syn: Syn) -> ModExpr {
        while syn.kind == SyntaxKind::ParenthesizedModuleExpression {
            syn = syn.child();
        }
        ModExpr { kind: self.boxed(syn, ModExprKind::Opaque, |lower| lower.module_kind(syn)), span: self.span(syn) }
    }

    fn module_kind(&mut self, syn: Syn) -> ModExprKind {
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::ModulePath | SyntaxKind::ExtendedModulePath => ModExprKind::Path(self.module_path(syn)),
            SyntaxKind::Structure => match self.bodies.binary_search_by_key(&syn.position(), |body| body.0) {
                Ok(at) => ModExprKind::Items(std::mem::take(&mut self.bodies[at].1).into()),
                Err(_) => ModExprKind::Inline(children.map(|item| self.decl(item, FileKind::Implementation)).collect()),
            },
            SyntaxKind::Functor => self.functor(children).kind,
            SyntaxKind::ModuleApplication => ModExprKind::Apply {
                functor: Box::new(self.module(children.one())),
                arg: children.next().map(|arg| Box::new(self.module(arg))),
            },
            SyntaxKind::TypedModuleExpression => ModExprKind::Constraint {
                module: Box::new(self.module(children.one())),
                ty: Box::new(self.module_type(children.one())),
            },
            SyntaxKind::PackedModule => {
                let mark = self.mark();
                let value = self.expr(children.one());
                let annotation = Annotation {
                    ty: children.after(Tok::Colon).map(|ty| self.package(ty)),
                    coercion: children.next().map(|ty| self.package(ty)),
                };
                ModExprKind::Unpack(self.annotate(mark, self.span(syn), annotation, value))
            }
            SyntaxKind::Extension => ModExprKind::Opaque,
            _ => {
                self.unexpected(syn);
                ModExprKind::Opaque
            }
        }
    }

    pub(super) fn module_type(&mut self, mut syn: Syn) -> ModType {
        while syn.kind == SyntaxKind::ParenthesizedModuleType {
            syn = syn.child();
        }
        let kind = self.boxed(syn, ModTypeKind::Opaque, |lower| lower.module_type_kind(syn));
        ModType { kind, span: self.span(syn) }
    }

    fn module_type_kind(&mut self, syn: Syn) -> ModTypeKind {
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::ModuleTypePath => ModTypeKind::Path(self.path(syn)),
            SyntaxKind::Signature => {
                ModTypeKind::Signature(children.map(|item| self.decl(item, FileKind::Interface)).collect())
            }
            SyntaxKind::FunctorType => self.functor_type(children).kind,
            SyntaxKind::ModuleTypeConstraint => ModTypeKind::With {
                ty: Box::new(self.module_type(children.one())),
                constraints: children.map(|constraint| self.with_constraint(constraint)).collect(),
            },
            SyntaxKind::ModuleTypeOf => ModTypeKind::TypeOf {
                module: Box::new(self.module(children.one())),
                removes_aliases: self.is_marked(syn.last(), "remove_aliases"),
            },
            SyntaxKind::Extension => ModTypeKind::Opaque,
            _ => {
                self.unexpected(syn);
                ModTypeKind::Opaque
            }
        }
    }

    fn with_constraint(&mut self, syn: Syn) -> WithConstraint {
        let mut children = syn.children();
        let params = self.type_params(&mut children);
        let path = children.one();
        let target = self.path(path);
        let value = match syn.kind {
            SyntaxKind::ConstrainType => {
                let name = Ident { name: target.name, span: self.range(path.last().start, path.last().end) };
                WithValue::Type(self.type_decl(syn, name, params, children))
            }
            SyntaxKind::ConstrainModule => WithValue::Module(self.module_path(children.one())),
            _ => WithValue::ModType(self.module_type(children.one())),
        };
        WithConstraint { target, substitute: path.next_token().is_some_and(|sign| sign.kind == Tok::ColonEqual), value }
    }
}
