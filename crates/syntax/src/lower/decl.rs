//! The items of structures and signatures, and type declarations.

use super::Lower;
use crate::ast::{
    Breach, ConstructorArgs, ConstructorDecl, Decl, DeclKind, FieldDecl, Ident, TypeBody, TypeDecl, TypeParam,
};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::token::Tok;
use crate::{FileKind, declared};

impl Lower<'_> {
    /// `place` tells a structure from a signature.
    pub(super) fn decl(&mut self, syn: Syn, place: FileKind) -> Decl {
        let kind = if syn.kind == SyntaxKind::ItemExtension || syn.is_extended() {
            self.rewritten_item(syn, place).unwrap_or_else(|| {
                let end = syn.last().end;
                self.leave_unread(self.span(syn), 0);
                DeclKind::Extension(declared::declared(&self.text[..end as usize], syn.first().start, end))
            })
        } else {
            self.decl_kind(syn, place)
        };
        Decl { derived: self.derived(syn, &kind, place), kind, span: self.span(syn) }
    }

    pub(super) fn decl_kind(&mut self, syn: Syn, place: FileKind) -> DeclKind {
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::ExpressionItem => DeclKind::Eval(self.expr(children.one())),
            SyntaxKind::ValueDefinition => {
                let (recursive, bindings) = self.bindings(syn);
                DeclKind::Let { recursive, bindings }
            }
            SyntaxKind::ValueSpecification | SyntaxKind::External => {
                if syn.kind == SyntaxKind::ValueSpecification && place == FileKind::Implementation {
                    self.reject(syn.first(), "`val` belongs in a signature; a structure uses `let`");
                }
                let (name, written) = (self.ident(children.one()), children.one());
                let ty =
                    if syn.kind == SyntaxKind::External { self.external_type(syn, written) } else { self.ty(written) };
                DeclKind::Val {
                    name,
                    ty,
                    external: self.external(syn, (written, ty), children),
                    is_optional: self.has_attribute(syn, "some_versions"),
                }
            }
            SyntaxKind::TypeDefinition => self.type_definition(syn, place),
            SyntaxKind::ExceptionDefinition => DeclKind::Exception(self.constructor(children.one())),
            SyntaxKind::ModuleDefinition => self.module_definition(syn, place),
            SyntaxKind::ModuleTypeDefinition => DeclKind::ModType {
                name: self.ident(children.one()),
                substitute: children.peek().is_some_and(|ty| ty.follows(Tok::ColonEqual)),
                ty: children.next().map(|ty| self.module_type(ty)),
            },
            SyntaxKind::OpenModule | SyntaxKind::OpenModuleSignature => DeclKind::Open(self.module(children.one())),
            SyntaxKind::IncludeModule => DeclKind::Include(self.module(children.one())),
            SyntaxKind::IncludeModuleType => DeclKind::IncludeSpec(self.module_type(children.one())),
            SyntaxKind::ClassDefinition | SyntaxKind::ClassTypeDefinition => self.classes(syn, place),
            _ => {
                self.unexpected(syn);
                DeclKind::Broken(Default::default())
            }
        }
    }

    pub(super) fn type_params(&self, children: &mut Children) -> Box<[TypeParam]> {
        std::iter::from_fn(|| children.of(SyntaxKind::TypeVariable)).map(|param| self.type_param(param)).collect()
    }

    fn type_definition(&mut self, syn: Syn, place: FileKind) -> DeclKind {
        let mut substitute = false;
        let mut decls = Vec::new();
        for binding in syn.children() {
            let mut children = binding.children();
            let params = self.type_params(&mut children);
            let name = children.one();
            if name.kind == SyntaxKind::TypeConstructorPath {
                if syn.children().nth(1).is_some() {
                    self.reject(name.first(), "`+=` cannot be joined to other types with `and`");
                }
                let variants = children.one();
                let constructors = variants.children().map(|constructor| self.constructor(constructor)).collect();
                let private = variants.follows(Tok::Private);
                return DeclKind::Extend { name: self.path(name), params, private, constructors };
            }
            if let Some(sign) = name.next_token().filter(|sign| sign.kind == Tok::ColonEqual) {
                substitute = true;
                if place == FileKind::Implementation {
                    self.reject(sign, "`type t := …` belongs in a signature");
                }
            }
            let decl = self.type_decl(binding, self.ident(name), params, children);
            if substitute && decl.body != TypeBody::Abstract {
                self.breach(binding, Breach::SubstitutionWithDefinition);
            }
            decls.push(decl);
        }
        let recursive = !substitute && !syn.head().iter().any(|&token| self.word(token) == "nonrec");
        DeclKind::Types { recursive, substitute, decls: decls.into() }
    }

    /// `children` are those of `syn` after the name.
    pub(super) fn type_decl(
        &mut self,
        syn: Syn,
        name: Ident,
        params: Box<[TypeParam]>,
        children: Children,
    ) -> TypeDecl {
        let (mut manifest, mut body, mut private, mut constraints) = (None, TypeBody::Abstract, false, Vec::new());
        let (mut own_tokens, mut external) = (syn.tokens(), None);
        for child in children {
            let mut parts = child.children();
            private |= child.follows(Tok::Private);
            if body != TypeBody::Abstract && child.kind != SyntaxKind::TypeConstraint {
                self.reject(
                    child.first(),
                    "only a type, and no list of constructors or fields, can come before a second `=`",
                );
            }
            match child.kind {
                SyntaxKind::VariantDeclaration => {
                    let kept = |it: Syn| (!self.is_dropped(it)).then(|| self.constructor(it));
                    body = TypeBody::Variant(parts.filter_map(kept).collect())
                }
                SyntaxKind::RecordDeclaration => body = TypeBody::Record(self.fields(child)),
                SyntaxKind::ExternalDeclaration => external = Some((&*super::string(self.word(child.last()))).into()),
                SyntaxKind::TypeConstraint => {
                    own_tokens = &own_tokens[..own_tokens.len().min(child.position() - syn.position())];
                    constraints.push((self.ty(parts.one()), self.ty(parts.one())));
                }
                _ => manifest = Some(self.ty(child)),
            }
        }
        if let [.., before, dots] = own_tokens
            && dots.kind == Tok::DotDot
        {
            (body, private) = (TypeBody::Extensible, before.kind == Tok::Private);
        }
        let (is_unboxed, is_immediate) = (self.has_attribute(syn, "unboxed"), self.has_attribute(syn, "immediate"));
        if is_unboxed {
            self.check_unboxed(syn, &body);
        }
        TypeDecl {
            name,
            params,
            manifest,
            private,
            body,
            constraints: constraints.into(),
            is_unboxed,
            is_immediate,
            external,
        }
    }

    fn constructor(&mut self, syn: Syn) -> ConstructorDecl {
        let mut children = syn.children();
        let own = children.one();
        let name = match own.kind {
            SyntaxKind::ConstructorName => Ident { name: self.token_name(own.first()), span: self.span(own) },
            _ => self.ident(own),
        };
        if let Some(original) = children.after(Tok::Equal) {
            let args = ConstructorArgs::Rebind(self.path(original));
            return ConstructorDecl { name, args, result: None, variables: Box::default() };
        }
        let has_result = children.peek().is_some_and(|child| child.follows(Tok::Colon));
        let variables = if has_result { self.quantified(&mut children) } else { Box::default() };
        let args = match children.of(SyntaxKind::RecordDeclaration) {
            Some(record) => ConstructorArgs::Record(self.fields(record)),
            None => {
                let arity = usize::from(has_result)..children.clone().count();
                ConstructorArgs::Tuple(arity.map(|_| self.ty(children.one())).collect())
            }
        };
        ConstructorDecl { name, args, result: children.next().map(|result| self.ty(result)), variables }
    }

    fn fields(&mut self, record: Syn) -> Box<[FieldDecl]> {
        let field = |field: Syn| {
            let mut parts = field.children();
            let is_optional = self.is_marked(field.last(), "some_versions");
            FieldDecl {
                name: self.ident(parts.one()),
                mutable: field.head_has(Tok::Mutable),
                is_optional,
                ty: self.ty(parts.one()),
            }
        };
        record.children().map(field).collect()
    }
}
