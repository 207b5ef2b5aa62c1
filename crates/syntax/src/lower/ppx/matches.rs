//! The forms that are a `match` underneath: `match%optional` and `let%tydi`. Also the pipes of `ppx_pipebang`.

use text_size::TextRange;

use super::{Lower, applied};
use crate::ast::{Case, Expr, ExprId};
use crate::cst::{Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::token::Tok;

impl Lower<'_> {
    /// Each matched value is seen as an option, through the `Optional_syntax` of its type or of `module`.
    pub(super) fn optional_match(&mut self, syn: Syn, module: Option<&str>, keyword: TextRange) -> Option<Expr> {
        let mut children = syn.children();
        let value = children.one();
        children.clone().all(|case| !binds_whole(case.child())).then_some(())?;
        let (mark, inner) = (self.mark(), super::without_brackets(value));
        let scrutinee = if inner.kind == SyntaxKind::TupleExpression {
            let parts = inner.children().map(|part| self.as_option(part, module, keyword)).collect::<Option<_>>()?;
            self.push_synthetic(mark, self.span(value), Expr::Tuple(parts))
        } else {
            self.as_option(value, module, keyword)?
        };
        Some(Expr::Match { scrutinee, cases: self.cases(children) })
    }

    fn as_option(&mut self, value: Syn, module: Option<&str>, keyword: TextRange) -> Option<ExprId> {
        let inner = super::without_brackets(value);
        let annotation = inner.children().nth(1).filter(|_| inner.kind == SyntaxKind::TypedExpression);
        let path = annotation.and_then(|ty| match ty.kind {
            SyntaxKind::ConstructedType => ty.children().last(),
            _ => Some(ty).filter(|ty| ty.kind == SyntaxKind::TypeConstructorPath),
        });
        let before_name = |path: Syn| &self.text[path.first().start as usize..path.last().start as usize];
        let prefix = path.map(|path| before_name(path).to_owned()).or_else(|| module.map(|it| format!("{it}.")));
        let syntax = prefix.map_or("Optional_syntax".to_owned(), |it| it + "Optional_syntax.Optional_syntax");
        let mark = self.mark();
        let rule = format!("fun x -> if {syntax}.is_none x then None else Some ({syntax}.unsafe_value x)");
        let call = applied(self.function_rule(keyword, &rule)?, [self.expr(value)]);
        Some(self.push_synthetic(mark, self.span(value), call))
    }

    /// `let%tydi p = e in body` is `match e with p -> body`.
    pub(super) fn type_directed_let(&mut self, syn: Syn) -> Option<Expr> {
        let mut children = syn.children();
        let (definition, body) = (children.one(), children.one());
        let mut parts = Some(definition.child()).filter(|_| definition.children().count() == 1)?.children();
        let (pattern, value) = (parts.one(), parts.after(Tok::Equal)?);
        let scrutinee = self.expr(value);
        Some(Expr::Match {
            scrutinee,
            cases: [Case { pat: self.pat(pattern), guard: None, body: self.expr(body) }].into(),
        })
    }

    /// `x |> C` is `C x`. The checker itself takes `x |> f a` for `f a x`.
    pub(super) fn piped_constructor(&mut self, syn: Syn) -> Option<Expr> {
        let mut children = Some(syn).filter(|it| it.kind == SyntaxKind::InfixExpression)?.children();
        let (value, operator, name) = (children.one(), children.one(), super::without_brackets(children.one()));
        let is_piped = name.kind == SyntaxKind::ConstructorPath && self.word(operator.first()) == "|>";
        (is_piped && self.dialect.surely_has(Ppx::Pipe))
            .then(|| Expr::Construct { arg: Some(self.expr(value)), name: self.path(name) })
    }
}

/// Whether a pattern of `match%optional` may give a name to a matched value, which is then no option.
fn binds_whole(pattern: Syn) -> bool {
    use SyntaxKind::*;
    match pattern.kind {
        ConstructorPattern | ConstructorPath | AnyPattern => false,
        ParenthesizedPattern | TuplePattern | OrPattern => pattern.children().any(|it| crate::grow(|| binds_whole(it))),
        _ => true,
    }
}
