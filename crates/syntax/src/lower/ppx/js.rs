//! The forms of js_of_ocaml: `##`, `##.`, `new%js` and `object%js`.

use super::{Lower, applied};
use crate::ast::{Expr, ExprId, Label, Pat};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::dialect::Ppx;
use crate::token::{Tok, Token};

const JS: &str = "Js_of_ocaml.Js";

/// `'a0 -> 'a1 -> `
fn parameters(count: usize) -> String {
    (0..count).map(|index| format!("'a{index} -> ")).collect()
}

impl Lower<'_> {
    pub(super) fn js(&mut self, syn: Syn) -> Option<Expr> {
        let mut children = syn.children();
        let head = children.one();
        match syn.kind {
            _ if !self.dialect.has(Ppx::Js) => None,
            SyntaxKind::ApplicationExpression => self.js_call(head, children),
            SyntaxKind::ObjectExpression if self.suffix(syn.first()) == Some("js") => self.js_object(syn),
            SyntaxKind::InfixExpression if self.word(children.one().first()) == ":=" => {
                let (object, operator, name) = self.js_member(head, "##.")?;
                let ty = format!(
                    "< {} : < set : 'a -> unit'_; .. > {JS}.gen_prop; .. > {JS}.t -> 'a -> unit'_",
                    self.word(name.first())
                );
                Some(applied(
                    self.typed_rule(self.token_span(operator), &ty)?,
                    [self.expr(object), self.expr(children.one())],
                ))
            }
            _ => match self.js_member(syn, "##.") {
                Some((object, operator, name)) => {
                    let ty =
                        format!("< {} : < get : 'a; .. > {JS}.gen_prop; .. > {JS}.t -> 'a", self.word(name.first()));
                    Some(applied(self.typed_rule(self.token_span(operator), &ty)?, [self.expr(object)]))
                }
                None => self.js_call(syn, Children::none(syn)),
            },
        }
    }

    /// The object, the operator and what follows it.
    fn js_member<'s>(&self, syn: Syn<'s>, wanted: &str) -> Option<(Syn<'s>, Token, Syn<'s>)> {
        let mut children = Some(syn).filter(|it| it.kind == SyntaxKind::HashExpression)?.children();
        let (object, operator) = (children.one(), children.one().first());
        (self.word(operator) == wanted).then(|| (object, operator, children.one()))
    }

    fn js_call<'s>(&mut self, head: Syn<'s>, mut args: Children<'s>) -> Option<Expr> {
        if head.kind == SyntaxKind::NewExpression && self.suffix(head.first()) == Some("js") {
            let all = parameters(args.clone().count());
            let rule = self.typed_rule(
                self.token_span(head.first()),
                &format!("({all}'b {JS}.t) {JS}.constr -> {all}'b {JS}.t"),
            )?;
            let name = Expr::Ident(self.path(head.child()));
            let constructor = self.push(self.mark(), self.span(head.child()), name);
            return self.js_apply(rule, constructor, args);
        }
        let (object, operator, mut method) = self.js_member(head, "##")?;
        // `object##(method argument)`
        if method.kind == SyntaxKind::ParenthesizedExpression && args.peek().is_none() {
            args = method.child().children();
            method = args.next().unwrap_or(method.child());
        }
        let name = Some(method.first()).filter(|it| it.kind == Tok::Lower && method.tokens().len() == 1)?;
        let all = parameters(args.clone().count());
        let ty = format!("< {} : {all}'b {JS}.meth; .. > {JS}.t -> {all}'b", self.word(name));
        let (rule, object) = (self.typed_rule(self.token_span(operator), &ty)?, self.expr(object));
        self.js_apply(rule, object, args)
    }

    /// A method with labelled parameters stays unknown.
    fn js_apply(&mut self, rule: ExprId, first: ExprId, args: Children) -> Option<Expr> {
        args.clone()
            .all(|arg| arg.kind != SyntaxKind::LabeledArgument)
            .then(|| applied(rule, [first].into_iter().chain(self.exprs(args))))
    }

    /// The rule takes the values, and each method as a function of the object itself. One with a label stays unknown.
    fn js_object(&mut self, syn: Syn) -> Option<Expr> {
        let mut fields = syn.children();
        let own = fields.after(Tok::Paren);
        let (mut members, mut takes, mut parts) = (Vec::new(), String::new(), Vec::new());
        for (index, field) in fields.enumerate() {
            let mut children = field.children();
            let name = self.word(children.one().first());
            (field.last().trailing == field.last().end && !children.clone().any(|it| it.follows(Tok::Colon)))
                .then_some(())?;
            if field.kind == SyntaxKind::InstanceVariableDefinition {
                let property = if field.head_has(Tok::Mutable) { "prop" } else { "readonly_prop" };
                members.push(format!("{name} : 'r{index} {JS}.{property}"));
                takes += &format!("'r{index} -> ");
                parts.push(self.function_body(children));
                continue;
            }
            let (mark, span) = (self.mark(), self.span(field));
            (field.kind == SyntaxKind::MethodDefinition).then_some(())?;
            let pat = match own.filter(|it| it.first().kind == Tok::Lower) {
                Some(own) => self.push_synthetic(mark, self.span(own), Pat::Var(self.token_name(own.first()))),
                None => self.push_synthetic(mark, span, Pat::Any),
            };
            let body = self.function_body(children);
            let function = |id: ExprId| match self.nodes[id.node().index()].kind {
                crate::ast::NodeKind::Expr(Expr::Fun { label, body, .. }) => Some((label, body)),
                _ => None,
            };
            let parameter = |(place, (label, _))| (label == Label::None).then(|| format!("'a{index}_{place} -> "));
            let parameters = std::iter::successors(function(body), |&(_, id)| function(id));
            let all: String = parameters.enumerate().map(parameter).collect::<Option<_>>()?;
            members.push(format!("{name} : {all}'r{index} {JS}.meth"));
            takes += &format!("('s {JS}.t -> {all}'r{index}) -> ");
            parts.push(self.continuation(mark, pat, body));
        }
        let ty = format!("{takes}(< {} > as 's) {JS}.t", members.join("; "));
        (!parts.is_empty()).then_some(())?;
        Some(applied(self.typed_rule(self.token_span(syn.first()), &ty)?, parts))
    }
}
