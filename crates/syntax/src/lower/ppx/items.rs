//! Items with an extension: inline tests, `%template`, and `let%lwt` at the top of a file. Also Melange's externals.

use super::{Lower, applied, descend};
use crate::FileKind;
use crate::ast::{DeclKind, LetBinding, ModExpr, ModExprKind, ModType, ModTypeKind, TypeExpr, TypeId};
use crate::attribute::Attribute;
use crate::cst::{Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::token::Tok;

/// With these attributes, a template has instances that plain typing cannot tell apart.
const AXES: [&str; 7] = ["kind", "kind_set", "mode", "modality", "alloc", "alloc_set", "synchro"];

impl Lower<'_> {
    /// `None` if `syn` is no known form. It then has made no node.
    pub(in crate::lower) fn rewritten_item(&mut self, syn: Syn, place: FileKind) -> Option<DeclKind> {
        let suffix = syn.head().iter().find_map(|&token| self.suffix(token));
        let (has_tests, is_let) = (self.dialect.has(Ppx::Tests), syn.kind == SyntaxKind::ValueDefinition);
        self.attempt(|lower| match suffix.or_else(|| Some(lower.extension(syn.first())?.name))? {
            "template" if lower.dialect.has(Ppx::Template) => lower.template(syn, place),
            "lwt" if is_let && lower.dialect.has(Ppx::Lwt) => lower.awaited(syn),
            "test" | "bench" if has_tests && syn.kind == SyntaxKind::ModuleDefinition => {
                match lower.decl_kind(syn, place) {
                    DeclKind::Module { body, .. } => Some(DeclKind::Module { name: None, body }),
                    _ => None,
                }
            }
            name if has_tests && is_let => lower.test(syn, name),
            _ => None,
        })
    }

    fn test(&mut self, syn: Syn, name: &str) -> Option<DeclKind> {
        let body = syn.child().children().last().filter(|body| body.follows(Tok::Equal))?;
        // An attribute such as `[@indexed n = …]` binds a name.
        let attributes = Attribute::within(self.text, (syn.first().start, body.first().start));
        if attributes.iter().any(|it| it.is("bench", "indexed") || it.is("bench", "params")) {
            return None;
        }
        let wanted = match name {
            "test" => "bool'_",
            "test_unit" => "unit'_",
            "bench_fun" => "(unit'_ -> _)",
            // The type of an expect test's body is that of the `Expect_test_config` in scope.
            "expect_test" | "bench" => "_",
            "test_module" | "bench_module" => {
                let module = Some(body).filter(|it| it.kind == SyntaxKind::PackageExpression)?.child();
                return Some(DeclKind::Module { name: None, body: self.module(module) });
            }
            _ => return None,
        };
        let (mark, rule) =
            (self.mark(), self.typed_rule(self.token_span(syn.first()), &format!("{wanted} -> unit'_"))?);
        let call = applied(rule, [self.expr(body)]);
        Some(DeclKind::Eval(self.push_synthetic(mark, self.span(syn), call)))
    }

    fn awaited(&mut self, syn: Syn) -> Option<DeclKind> {
        let binding = |binding: Syn| {
            let mut children = binding.children();
            let pat = self.pat(children.one());
            let annotation = children.after(Tok::Colon).map(|ty| self.ty(ty));
            let (mark, rule) = (self.mark(), self.typed_rule(self.token_span(syn.first()), "'a Lwt.t -> 'a")?);
            let value = children.peek().is_some().then(|| self.function_body(children))?;
            let span = self.node(value).span;
            let body = self.push_synthetic(mark, span, applied(rule, [value]));
            Some(LetBinding { pat, annotation, body, has_attributes: false })
        };
        Some(DeclKind::Let { recursive: false, bindings: syn.children().map(binding).collect::<Option<_>>()? })
    }

    /// Melange takes away a parameter `(_ [@mel.as …])`. What it makes of `[@@mel.obj]` and of a pipe is not modelled.
    pub(in crate::lower) fn external_type(&mut self, syn: Syn, written: Syn) -> TypeId {
        let is_of_melange =
            |it: &Attribute, name| ["mel.", "bs."].iter().any(|own| it.name.strip_prefix(own) == Some(name));
        let is_reshaped = |it: Attribute| is_of_melange(&it, "obj") || is_of_melange(&it, "send.pipe");
        if self.dialect.is_rewritten && Attribute::after(self.text, syn.last()).any(is_reshaped) {
            return self.push(self.mark(), self.span(written), TypeExpr::Opaque);
        }
        let constants = written.tokens().iter().filter(|&&token| {
            self.word(token) == "_" && Attribute::after(self.text, token).any(|it| is_of_melange(&it, "as"))
        });
        let constants: Vec<_> = constants.map(|&token| self.token_span(token)).collect();
        let ty = self.ty(written);
        if constants.is_empty() || !self.dialect.is_rewritten { ty } else { self.without_parameters(ty, &constants) }
    }

    /// The arrows whose parameters are at one of `spans` become their results.
    fn without_parameters(&mut self, ty: TypeId, spans: &[text_size::TextRange]) -> TypeId {
        let Some(&TypeExpr::Arrow { label, param, result }) = self.type_at(ty).1 else { return ty };
        let result = crate::grow(|| self.without_parameters(result, spans));
        let is_constant = self.type_at(param).1 == Some(&TypeExpr::Any);
        if is_constant && spans.iter().any(|&span| self.node(param).span.contains_range(span)) {
            return result;
        }
        self.node(ty).kind = crate::ast::NodeKind::Type(TypeExpr::Arrow { label, param, result });
        ty
    }

    fn template(&mut self, syn: Syn, place: FileKind) -> Option<DeclKind> {
        let attributes = Attribute::within(self.text, (syn.first().start, syn.last().trailing));
        if attributes.iter().flat_map(|it| it.name.split('.')).any(|step| AXES.contains(&step)) {
            return None;
        }
        let Some(extension) = self.extension(syn.first()) else { return Some(self.decl_kind(syn, place)) };
        let span = self.span(syn);
        let (around, kind) = match place {
            FileKind::Implementation => (["include struct ", " end"], SyntaxKind::Structure),
            FileKind::Interface => (["module type X = sig ", " end"], SyntaxKind::Signature),
        };
        let decls = self.embedded(extension.payload, around, |lower, root| {
            let block = root.child().children().last().and_then(|it| descend(it, kind))?;
            Some(block.children().map(|item| lower.decl(item, place)).collect())
        })?;
        Some(match place {
            FileKind::Implementation => DeclKind::Include(ModExpr { kind: ModExprKind::Inline(decls), span }),
            FileKind::Interface => DeclKind::IncludeSpec(ModType { kind: ModTypeKind::Signature(decls), span }),
        })
    }
}
