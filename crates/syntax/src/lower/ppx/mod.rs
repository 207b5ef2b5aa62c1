//! The forms of common preprocessors, rewritten into plain trees with the user's spans.
//!
//! A form becomes the application of its *rule* to the parts that the user wrote. A rule is made-up text: a type, or a
//! function where the form depends on names in scope. In such text, `int'_` is the predefined `int`. A form that is
//! not known, or whose preprocessor the build does not bring, stays unknown.

mod control;
mod definitions;
mod derivers;
mod deriving;
mod items;
mod js;
mod matches;
mod quotes;
mod strings;
mod values;

use text_size::TextRange;

use super::{Lower, Mark, Origin};
use crate::ast::{Arg, Case, Expr, ExprId, Fixity, Label, PatId, TypeId};
use crate::cst::{Cst, Syn, SyntaxKind};
use crate::grammar::{self, Recognized};
use crate::token::{Tok, Token};
use crate::{Cancel, FileKind, lexer, limits};

/// `[%name payload]`
#[derive(Clone, Copy)]
struct Extension<'a> {
    name: &'a str,
    /// The `[%name`.
    keyword: TextRange,
    /// The `:` or `?` that the payload starts with.
    sign: Option<u8>,
    /// The offsets of the payload in the text being lowered, without its sign.
    payload: (u32, u32),
}

impl<'a> Lower<'a> {
    /// `None` if `syn` is no known form. It then has made no node.
    pub(super) fn rewritten(&mut self, syn: Syn) -> Option<Expr> {
        use SyntaxKind::*;
        let rewrite = match syn.kind {
            Extension => Self::extension_value,
            ApplicationExpression | HashExpression | InfixExpression | NewExpression | ObjectExpression => {
                |lower: &mut Self, syn: Syn| {
                    lower.js(syn).or_else(|| lower.finally(syn)).or_else(|| lower.piped_constructor(syn))
                }
            }
            PrefixExpression => Self::custom_format,
            _ => Self::control,
        };
        self.attempt(|lower| rewrite(lower, syn))
    }

    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (mark, unread) = (self.mark(), self.unread);
        let result = work(self);
        if result.is_none() {
            self.nodes.truncate(mark.0);
            self.unread = unread;
        }
        result
    }

    /// The `lwt` of `let%lwt`.
    fn suffix(&self, token: Token) -> Option<&'a str> {
        Some(token.text(self.text).split_once('%').filter(|_| token.extended)?.1.trim())
    }

    fn token_span(&self, token: Token) -> TextRange {
        self.range(token.start, token.end)
    }

    fn extension(&self, token: Token) -> Option<Extension<'a>> {
        let text = token.made.is_none().then(|| token.text(self.text))?;
        let inside = text.strip_prefix("[%").filter(|_| matches!(token.kind, Tok::Extension | Tok::ItemExtension))?;
        let inside = inside.strip_prefix('%').unwrap_or(inside).strip_suffix(']')?;
        let (name, rest) = inside
            .split_at(inside.find(|it: char| !it.is_alphanumeric() && !"_.'".contains(it)).unwrap_or(inside.len()));
        let sign = rest.trim_start().bytes().next().filter(|byte| b":?".contains(byte));
        let payload = &rest.trim_start()[usize::from(sign.is_some())..];
        let (name_end, start) = (token.end - 1 - rest.len() as u32, token.end - 1 - payload.len() as u32);
        Some(Extension { name, keyword: self.range(token.start, name_end), sign, payload: (start, token.end - 1) })
    }

    /// Lowers another text into the same item. `work` is given its root. `None` if it does not parse.
    fn nested<T>(
        &mut self,
        text: &str,
        origin: Origin,
        kind: FileKind,
        work: impl FnOnce(&mut Lower, Syn) -> Option<T>,
    ) -> Option<T> {
        let tokens: Vec<Token> = lexer::tokens(text, 0, text.len() as u32).collect();
        let module_depth = self.module_depth + 1;
        if tokens.is_empty() || tokens.len() > limits::ITEM_TOKENS || module_depth > limits::MODULE_DEPTH {
            return None;
        }
        let Ok(Recognized::Parsed(nodes, _)) = grammar::parse(kind, text, &tokens, None, &Cancel::default()) else {
            return None;
        };
        if nodes.iter().any(|node| node.kind == SyntaxKind::Foreign) {
            return None;
        }
        self.attempt(|outer| {
            let (start, cst) = (outer.nodes.len(), Cst { nodes: &nodes, tokens: &tokens });
            let (nodes, dialect, unread) = (std::mem::take(&mut outer.nodes), outer.dialect, outer.unread);
            let mut inner = Lower {
                text,
                dialect,
                origin,
                places: outer.places,
                nodes,
                bodies: Vec::new(),
                module_depth,
                unread,
                breaches: Vec::new(),
                error: None,
            };
            let result = crate::grow(|| work(&mut inner, cst.root())).filter(|_| inner.error.is_none());
            (outer.nodes, outer.unread) = (inner.nodes, inner.unread);
            if matches!(origin, Origin::Generated(_)) {
                outer.nodes[start..].iter_mut().for_each(|node| node.synthetic = true);
            }
            result
        })
    }

    /// Lowers a stretch of the user's text, which parses between `before` and `after`.
    fn embedded<T>(
        &mut self,
        (start, end): (u32, u32),
        [before, after]: [&str; 2],
        work: impl FnOnce(&mut Lower, Syn) -> Option<T>,
    ) -> Option<T> {
        let Origin::Written(shift) = self.origin else { return None };
        // Where it is in a string, a backslash may continue its line.
        let written = self.text[start as usize..end as usize].replace("\\\n", " \n").replace("\\\r", " \r");
        let text = [before, &written, after].concat();
        let origin = Origin::Written(shift + i64::from(start) - before.len() as i64);
        self.nested(&text, origin, FileKind::Implementation, work)
    }

    fn embedded_expr(&mut self, payload: (u32, u32)) -> Option<ExprId> {
        self.embedded(payload, ["(", ")"], |lower, root| {
            Some(lower.expr(descend(root, SyntaxKind::ParenthesizedExpression)?))
        })
    }

    fn embedded_type(&mut self, payload: (u32, u32)) -> Option<TypeId> {
        self.embedded(payload, ["(x:", ")"], |lower, root| {
            Some(lower.ty(descend(root, SyntaxKind::TypedExpression)?.children().nth(1)?))
        })
    }

    fn generated_type(&mut self, span: TextRange, ty: &str) -> Option<TypeId> {
        self.nested(&format!("val x : {ty}"), Origin::Generated(span), FileKind::Interface, |lower, root| {
            Some(lower.ty(root.child().children().nth(1)?))
        })
    }

    /// A rule that is a function.
    fn function_rule(&mut self, keyword: TextRange, function: &str) -> Option<ExprId> {
        self.nested(function, Origin::Generated(keyword), FileKind::Implementation, |lower, root| {
            Some(lower.expr(root.child().child()))
        })
    }

    /// A rule that is a type.
    fn typed_rule(&mut self, keyword: TextRange, ty: &str) -> Option<ExprId> {
        let mark = self.mark();
        let ty = self.generated_type(keyword, ty)?;
        Some(self.push_synthetic(mark, keyword, Expr::Given { subject: None, ty }))
    }

    /// The function from `pat`, whose nodes start at `mark`, to `body`.
    fn continuation(&mut self, mark: Mark, pat: PatId, body: ExprId) -> ExprId {
        let span = self.node(pat).span.cover(self.node(body).span);
        self.push_synthetic(mark, span, Expr::Fun { label: Label::None, default: None, pat, body, sugar: false })
    }

    fn handler(&mut self, mark: Mark, cases: Box<[Case]>) -> Option<ExprId> {
        let span = self.node(cases.first()?.pat).span.cover(self.node(cases.last()?.body).span);
        Some(self.push_synthetic(mark, span, Expr::Function(cases)))
    }
}

/// The first node of this kind on the way down the first children.
fn descend(root: Syn, kind: SyntaxKind) -> Option<Syn> {
    std::iter::successors(Some(root), |syn| syn.children().next()).find(|syn| syn.kind == kind)
}

fn without_brackets(mut syn: Syn) -> Syn {
    while syn.kind == SyntaxKind::ParenthesizedExpression {
        syn = syn.child();
    }
    syn
}

fn applied(rule: ExprId, parts: impl IntoIterator<Item = ExprId>) -> Expr {
    let args = parts.into_iter().map(|value| Arg { label: Label::None, value }).collect();
    Expr::Apply { func: rule, args, fixity: Fixity::Rewritten }
}
