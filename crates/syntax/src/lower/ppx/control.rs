//! The forms that bind and branch: those of `lwt_ppx`, `ppx_let` and sedlex.

use text_size::TextRange;

use super::{Extension, Lower, applied, descend};
use crate::ast::{Case, Expr, ExprId, Ident, Name, Pat, PatId};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::token::Tok;

/// What gives a form its meaning.
enum Monad {
    Lwt,
    /// The path of a `Let_syntax`, its `bind` or `map`, and whether the right-hand sides see its `Open_on_rhs`.
    Syntax {
        module: String,
        function: &'static str,
        opens: bool,
        /// Several values are bound by `map2`, `map3` and so on, and not by `both`.
        is_numbered: bool,
    },
}

impl Monad {
    /// The rule that binds `count` values, and passes them to a function.
    fn binding(&self, lower: &mut Lower, keyword: TextRange, count: usize) -> Option<ExprId> {
        let each = |part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<String>();
        let Self::Syntax { module, function, is_numbered, .. } = self else {
            let (promises, values) = (each(&|n| format!("'a{n} Lwt.t -> ")), each(&|n| format!("'a{n} -> ")));
            return lower.typed_rule(keyword, &format!("{promises}({values}'b Lwt.t) -> 'b Lwt.t"));
        };
        let names = each(&|n| format!(" x{n}"));
        if *is_numbered && count > 1 {
            return lower.function_rule(keyword, &format!("fun{names} f -> {module}.{function}{count}{names} ~f"));
        }
        let nest = |pair: &dyn Fn(usize, String) -> String| {
            (0..count - 1).rfold(format!("x{}", count - 1), |rest, n| pair(n, rest))
        };
        let (all, pattern) =
            (nest(&|n, rest| format!("({module}.both x{n} {rest})")), nest(&|n, rest| format!("(x{n}, {rest})")));
        lower.function_rule(
            keyword,
            &format!("fun{names} f -> {module}.{function} {all} ~f:(fun {pattern} -> f{names})"),
        )
    }
}

impl Lower<'_> {
    fn monad(&self, suffix: &str) -> Option<Monad> {
        if suffix == "lwt" {
            return self.dialect.has(Ppx::Lwt).then_some(Monad::Lwt);
        }
        let (modules, words): (Vec<&str>, Vec<&str>) =
            suffix.split('.').partition(|it| it.starts_with(char::is_uppercase));
        let [word] = words[..] else { return None };
        let function = ["bind", "map"].into_iter().find(|&it| word.starts_with(it))?;
        let (kind, opens) = word.strip_suffix("_open").map_or((word, false), |kind| (kind, true));
        // An `l` asks for local allocation, which changes no type.
        let is_numbered = match &kind[function.len()..] {
            "" | "l" => false,
            "n" | "ln" => true,
            _ => return None,
        };
        let module =
            if modules.is_empty() { "Let_syntax".to_owned() } else { modules.join(".") + ".Let_syntax.Let_syntax" };
        self.dialect.has(Ppx::Let).then_some(Monad::Syntax { module, function, opens, is_numbered })
    }

    pub(super) fn control(&mut self, syn: Syn) -> Option<Expr> {
        if syn.kind == SyntaxKind::SequenceExpression {
            let is_lwt =
                |step: Syn| step.next_token().is_some_and(|it| it.kind == Tok::Semi && self.suffix(it) == Some("lwt"));
            let is_ours = syn.children().any(is_lwt) && self.dialect.has(Ppx::Lwt);
            return is_ours.then(|| self.steps(syn.children(), self.span(syn)))?;
        }
        let (suffix, keyword) = (self.suffix(syn.first())?, self.token_span(syn.first()));
        self.control_by(syn, suffix, keyword)
    }

    /// `[%map_open let … in …]`, which is `let%map_open … in …`.
    pub(super) fn enclosed_control(&mut self, extension: Extension) -> Option<Expr> {
        self.monad(extension.name).filter(|_| extension.sign.is_none())?;
        self.embedded(extension.payload, ["(", ")"], |lower, root| {
            let inner = descend(root, SyntaxKind::ParenthesizedExpression)?.child();
            lower.control_by(Some(inner).filter(|it| !it.first().extended)?, extension.name, extension.keyword)
        })
    }

    fn control_by(&mut self, syn: Syn, suffix: &str, keyword: TextRange) -> Option<Expr> {
        let (name, module) = suffix.split_once('.').map_or((suffix, None), |(name, module)| (name, Some(module)));
        match (name, syn.kind) {
            ("sedlex", SyntaxKind::MatchExpression) if self.dialect.has(Ppx::Sedlex) => return self.sedlex(syn),
            ("optional", SyntaxKind::MatchExpression) if self.dialect.has(Ppx::Jane) => {
                return self.optional_match(syn, module, keyword);
            }
            ("tydi", SyntaxKind::LetExpression) if self.dialect.has(Ppx::Jane) => return self.type_directed_let(syn),
            _ => {}
        }
        let (monad, mut children) = (self.monad(suffix)?, syn.children());
        let rule = match (syn.kind, &monad) {
            (SyntaxKind::LetExpression, _) if syn.child().first().kind == Tok::Let => {
                return self.monadic_let(&monad, children.one(), children.one());
            }
            (SyntaxKind::FunctionExpression, Monad::Syntax { .. }) => return self.monadic_function(&monad, syn),
            (SyntaxKind::MatchExpression, _) => monad.binding(self, keyword, 1)?,
            (SyntaxKind::TryExpression, Monad::Lwt) => {
                self.typed_rule(keyword, "'a Lwt.t -> (exn'_ -> 'a Lwt.t) -> 'a Lwt.t")?
            }
            _ => return self.without_cases(&monad, syn),
        };
        let (value, mark) = (self.right_side(&monad, |lower| Some(lower.expr(children.one())))?, self.mark());
        let cases = self.cases(children);
        Some(applied(rule, [value, self.handler(mark, cases)?]))
    }

    fn without_cases(&mut self, monad: &Monad, syn: Syn) -> Option<Expr> {
        let (keyword, has_else) = (self.token_span(syn.first()), syn.children().nth(2).is_some());
        let rule = match (syn.kind, monad) {
            (SyntaxKind::IfExpression, Monad::Syntax { module, function, .. }) => {
                let (names, otherwise) = if has_else { ("c a b", "b") } else { ("c a", "()") };
                self.function_rule(
                    keyword,
                    &format!("fun {names} -> {module}.{function} c ~f:(fun c -> if c then a else {otherwise})"),
                )
            }
            (SyntaxKind::WhileExpression, Monad::Syntax { module, function: "bind", .. }) => {
                let again = format!("{module}.bind a ~f:(fun () -> {module}.return ())");
                self.function_rule(
                    keyword,
                    &format!("fun c a -> {module}.bind c ~f:(fun c -> if c then {again} else a)"),
                )
            }
            (_, Monad::Syntax { .. }) => None,
            (kind, Monad::Lwt) => self.typed_rule(
                keyword,
                match kind {
                    SyntaxKind::IfExpression if has_else => "bool'_ Lwt.t -> 'a Lwt.t -> 'a Lwt.t -> 'a Lwt.t",
                    SyntaxKind::IfExpression => "bool'_ Lwt.t -> unit'_ Lwt.t -> unit'_ Lwt.t",
                    SyntaxKind::WhileExpression => "bool'_ -> unit'_ Lwt.t -> unit'_ Lwt.t",
                    SyntaxKind::ForExpression => "int'_ -> int'_ -> (int'_ -> unit'_ Lwt.t) -> unit'_ Lwt.t",
                    SyntaxKind::AssertExpression if self.word(syn.last()) == "false" && syn.tokens().len() == 2 => {
                        "bool'_ -> 'a Lwt.t"
                    }
                    SyntaxKind::AssertExpression => "bool'_ -> unit'_ Lwt.t",
                    _ => return None,
                },
            ),
        }?;
        let mut children = syn.children();
        let index = (syn.kind == SyntaxKind::ForExpression).then(|| children.one());
        let mut parts = Vec::new();
        for child in children {
            let is_clause =
                matches!(child.kind, SyntaxKind::ThenClause | SyntaxKind::ElseClause | SyntaxKind::DoClause);
            let (mark, pat) = (self.mark(), index.filter(|_| is_clause).map(|index| self.pat(index)));
            let part = if is_clause {
                self.expr(child.children().next()?)
            } else {
                self.right_side(monad, |lower| Some(lower.expr(child)))?
            };
            parts.push(pat.map_or(part, |pat| self.continuation(mark, pat, part)));
        }
        Some(applied(rule, parts))
    }

    fn right_side(&mut self, monad: &Monad, lower: impl FnOnce(&mut Self) -> Option<ExprId>) -> Option<ExprId> {
        let (mark, body) = (self.mark(), lower(self)?);
        let Monad::Syntax { module, opens: true, .. } = monad else { return Some(body) };
        let span = self.node(body).span;
        let open = format!("open {module}.Open_on_rhs");
        let kind = crate::FileKind::Implementation;
        let decl = self
            .nested(&open, super::Origin::Generated(span), kind, |lower, root| Some(lower.decl(root.child(), kind)))?;
        Some(self.push_synthetic(mark, span, Expr::LetDecl { decl: Box::new(decl), body }))
    }

    fn monadic_let(&mut self, monad: &Monad, definition: Syn, body: Syn) -> Option<Expr> {
        if definition.head_has(Tok::Rec) || definition.children().any(|it| it.kind != SyntaxKind::LetBinding) {
            return None;
        }
        let rule = monad.binding(self, self.token_span(definition.first()), definition.children().count())?;
        let mut parts = Vec::new();
        for binding in definition.children() {
            let mut rest = binding.children();
            let pattern = rest.one();
            rest.after(Tok::Colon);
            let pun =
                |lower: &mut Self| (pattern.kind == SyntaxKind::ValueName).then(|| lower.pun(lower.ident(pattern)));
            parts.push(self.right_side(monad, |lower| {
                if rest.peek().is_some() { Some(lower.function_body(rest)) } else { pun(lower) }
            })?);
        }
        let patterns: Vec<_> =
            definition.children().map(|binding| (self.mark(), self.bound_pattern(monad, binding))).collect();
        let body = self.expr(body);
        parts.push(patterns.into_iter().rfold(body, |body, (mark, pat)| self.continuation(mark, pat, body)));
        Some(applied(rule, parts))
    }

    /// The pattern of a binding, with its annotation. By its version and that of ppxlib, `ppx_let` gives that to the
    /// pattern, gives it to the value, or drops it. So it is not checked there.
    fn bound_pattern(&mut self, monad: &Monad, binding: Syn) -> PatId {
        let (mark, mut children) = (self.mark(), binding.children());
        let pattern = children.one();
        let pat = self.pat(pattern);
        self.node(pat).synthetic |= children.peek().is_none();
        let Some(ty) = children.after(Tok::Colon).filter(|_| matches!(monad, Monad::Lwt)) else { return pat };
        let constraint = Pat::Constraint { pat, ty: self.ty(ty) };
        self.push_synthetic(mark, self.span(pattern).cover(self.span(ty)), constraint)
    }

    fn monadic_function(&mut self, monad: &Monad, syn: Syn) -> Option<Expr> {
        let (name, span) = (Name::from("%argument"), self.token_span(syn.first()));
        let pat = self.push_synthetic(self.mark(), span, Pat::Var(name));
        let (start, rule) = (self.mark(), monad.binding(self, span, 1)?);
        let (value, mark) = (self.pun(Ident { name, span }), self.mark());
        let cases = self.cases(syn.children());
        let call = applied(rule, [value, self.handler(mark, cases)?]);
        let body = self.push_synthetic(start, self.span(syn), call);
        Some(Expr::Fun { label: crate::ast::Label::None, default: None, pat, body, sugar: false })
    }

    /// The steps of a sequence, of which some are joined by `;%lwt`. Each such takes in all that follows it.
    fn steps(&mut self, mut steps: Children, whole: TextRange) -> Option<Expr> {
        let mut plain = Vec::new();
        while let Some(step) = steps.next() {
            let Some(semi) = step.next_token().filter(|it| it.extended && steps.peek().is_some()) else {
                plain.push(self.expr(step));
                continue;
            };
            (self.suffix(semi) == Some("lwt")).then_some(())?;
            let (start, rule) =
                (self.mark(), self.typed_rule(self.token_span(semi), "unit'_ Lwt.t -> 'a Lwt.t -> 'a Lwt.t")?);
            let (first, next, mark) = (self.expr(step), steps.peek()?, self.mark());
            let rest = if steps.clone().nth(1).is_some() {
                let rest = crate::grow(|| self.steps(steps, whole))?;
                self.push(mark, TextRange::new(self.span(next).start(), whole.end()), rest)
            } else {
                self.expr(next)
            };
            if plain.is_empty() {
                return Some(applied(rule, [first, rest]));
            }
            plain.push(self.push(
                start,
                TextRange::new(self.span(step).start(), whole.end()),
                applied(rule, [first, rest]),
            ));
            break;
        }
        Some(Expr::Sequence(plain.into()))
    }

    /// `e [%finally f]`
    pub(super) fn finally(&mut self, syn: Syn) -> Option<Expr> {
        let last =
            Some(syn.last()).filter(|it| it.kind == Tok::Extension && syn.kind == SyntaxKind::ApplicationExpression)?;
        let extension = self.extension(last).filter(|it| matches!(it.name, "finally" | "lwt.finally"))?;
        (self.dialect.has(Ppx::Lwt) && syn.children().count() == 2).then_some(())?;
        let rule = self.typed_rule(extension.keyword, "'a Lwt.t -> unit'_ Lwt.t -> 'a Lwt.t")?;
        Some(applied(rule, [self.expr(syn.child()), self.embedded_expr(extension.payload)?]))
    }

    /// The patterns are regular expressions, so only the buffer and the actions are typed.
    fn sedlex(&mut self, syn: Syn) -> Option<Expr> {
        let (mut children, mark) = (syn.children(), self.mark());
        let rule = self.typed_rule(self.token_span(syn.first()), "Sedlexing.lexbuf -> unit'_")?;
        let buffer = children.one();
        let call = applied(rule, [self.expr(buffer)]);
        let scrutinee = self.push_synthetic(mark, self.span(buffer), call);
        let case = |case: Syn| {
            let pattern = case.child();
            let names = pattern.tokens().windows(2).filter(|pair| self.word(pair[0]) == "as");
            let names: Box<[Name]> = names.map(|pair| self.token_name(pair[1])).collect();
            let pat = self.push_synthetic(
                self.mark(),
                self.span(pattern),
                if names.is_empty() { Pat::Any } else { Pat::Opaque(names) },
            );
            Some(Case { pat, guard: None, body: self.expr(case.children().last()?) })
        };
        Some(Expr::Match { scrutinee, cases: children.map(case).collect::<Option<_>>()? })
    }
}
