//! Items with an extension: inline tests, `%template`, and `let%lwt` at the top of a file.

use super::{Lower, applied, descend};
use crate::FileKind;
use crate::ast::{DeclKind, LetBinding, ModExpr, ModExprKind, ModType, ModTypeKind};
use crate::cst::{Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::token::Tok;

/// With these attributes, a template has instances that plain typing cannot tell apart.
const AXES: [&str; 4] = ["@kind", "@mode", "@alloc", "@synchro"];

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
        if ["[@indexed", "[@params"]
            .iter()
            .any(|it| self.text[syn.first().end as usize..body.first().start as usize].contains(it))
        {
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

    fn template(&mut self, syn: Syn, place: FileKind) -> Option<DeclKind> {
        let text = &self.text[syn.first().start as usize..syn.last().trailing as usize];
        if AXES.iter().any(|axis| text.contains(axis)) {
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
