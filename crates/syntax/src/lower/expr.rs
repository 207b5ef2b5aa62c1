//! Expressions.

use super::Lower;
use crate::FileKind;
use crate::ast::{Arg, Case, Decl, DeclKind, Expr, ExprId, Ident, Label, ModExpr, ModExprKind, Path};
use crate::cst::{Children, Syn, SyntaxKind};
use crate::token::Tok;

impl Lower<'_> {
    pub(super) fn expr(&mut self, mut syn: Syn) -> ExprId {
        // `(e)`, `begin e end` and `e;` leave no node, but the compiler gives `e` the span of its block.
        let mut block = None;
        while (syn.kind == SyntaxKind::ParenthesizedExpression
            || syn.kind == SyntaxKind::SequenceExpression && syn.children().nth(1).is_none())
            && !syn.is_extended()
        {
            if syn.kind == SyntaxKind::ParenthesizedExpression && syn.first().kind == Tok::Begin {
                block.get_or_insert(syn);
            }
            syn = syn.child();
        }
        let mark = self.mark();
        let expr = match syn.kind {
            SyntaxKind::ValuePath => Expr::Ident(self.path(syn)),
            SyntaxKind::Number | SyntaxKind::String => Expr::Constant(self.constant(syn, syn.first())),
            _ => crate::grow(|| match self.rewritten(syn) {
                Some(rewritten) => rewritten,
                None if syn.is_extended() => Expr::Opaque,
                None => self.compound(syn),
            }),
        };
        let span = match block {
            None if takes_attributes(syn) => self.span_with_attributes(syn),
            _ => self.span(block.unwrap_or(syn)),
        };
        if expr == Expr::Opaque {
            self.leave_unread(span, 1);
        }
        self.push(mark, span, expr)
    }

    pub(super) fn exprs(&mut self, children: Children) -> Box<[ExprId]> {
        children.map(|child| self.expr(child)).collect()
    }

    pub(super) fn compound(&mut self, syn: Syn) -> Expr {
        let mut children = syn.children();
        match syn.kind {
            SyntaxKind::ConstructorPath | SyntaxKind::Unit | SyntaxKind::Boolean | SyntaxKind::EmptyList => {
                Expr::Construct { name: self.path(syn), arg: None }
            }
            SyntaxKind::Tag => Expr::Variant { tag: self.quoted(syn), arg: None },
            SyntaxKind::ApplicationExpression => self.application(children),
            SyntaxKind::InfixExpression | SyntaxKind::HashExpression => self.infix(children),
            SyntaxKind::PrefixExpression | SyntaxKind::SignExpression => self.prefix(children),
            SyntaxKind::ArrayGetExpression | SyntaxKind::StringGetExpression | SyntaxKind::BigarrayGetExpression => {
                self.index(syn, None)
            }
            SyntaxKind::SetExpression => self.assignment(children.one(), children.one()),
            SyntaxKind::FieldGetExpression => {
                Expr::Field { record: self.expr(children.one()), field: self.path(children.one()) }
            }
            SyntaxKind::ConsExpression => {
                Expr::Cons { head: self.expr(children.one()), tail: self.expr(children.one()) }
            }
            SyntaxKind::TupleExpression => Expr::Tuple(children.map(|part| self.component(part)).collect()),
            SyntaxKind::ListExpression => Expr::List(self.exprs(children)),
            SyntaxKind::ArrayExpression => Expr::Array(self.exprs(children)),
            SyntaxKind::SequenceExpression
                if children.clone().any(|step| step.next_token().is_some_and(|t| t.extended)) =>
            {
                Expr::Opaque
            }
            SyntaxKind::SequenceExpression => Expr::Sequence(self.exprs(children)),
            SyntaxKind::RecordExpression => self.record(children),
            SyntaxKind::TypedExpression => {
                let expr = self.expr(children.one());
                self.annotation(&mut children).around(expr).unwrap_or(Expr::Opaque)
            }
            SyntaxKind::IfExpression => Expr::If {
                condition: self.expr(children.one()),
                then: self.expr(children.one().child()),
                otherwise: children.next().map(|clause| self.expr(clause.child())),
            },
            SyntaxKind::WhileExpression => {
                Expr::While { condition: self.expr(children.one()), body: self.loop_body(children.one()) }
            }
            SyntaxKind::ForExpression => Expr::For {
                index: self.pat(children.one()),
                from: self.expr(children.one()),
                to: self.expr(children.one()),
                body: self.loop_body(children.one()),
            },
            SyntaxKind::MatchExpression => {
                Expr::Match { scrutinee: self.expr(children.one()), cases: self.cases(children) }
            }
            SyntaxKind::TryExpression => Expr::Try { body: self.expr(children.one()), cases: self.cases(children) },
            SyntaxKind::FunctionExpression => Expr::Function(self.cases(children)),
            SyntaxKind::FunExpression => self.fun(syn),
            SyntaxKind::LetExpression => self.let_in(children.one(), children.one()),
            SyntaxKind::AssertExpression => Expr::Assert(self.expr(children.one())),
            SyntaxKind::LazyExpression => Expr::Lazy(self.expr(children.one())),
            SyntaxKind::LocalOpenExpression => self.local_open(children.one(), children.one()),
            SyntaxKind::PackageExpression => self.pack(syn),
            SyntaxKind::NewExpression => Expr::New(self.path(children.one())),
            SyntaxKind::MethodInvocation => {
                Expr::Send { object: self.expr(children.one()), method: self.ident(children.one()) }
            }
            SyntaxKind::ObjectCopyExpression => Expr::Override(children.map(|field| self.overridden(field)).collect()),
            SyntaxKind::ObjectExpression => Expr::Object(Box::new(self.class_body(syn))),
            SyntaxKind::RefutationCase => Expr::Unreachable,
            SyntaxKind::Extension => {
                self.check_error_node(syn);
                Expr::Opaque
            }
            _ => {
                self.unexpected(syn);
                Expr::Opaque
            }
        }
    }

    fn component(&mut self, syn: Syn) -> ExprId {
        let (mark, Arg { label, value }) = (self.mark(), self.argument(syn));
        let Label::Named(label) = label else { return value };
        self.push_synthetic(mark, self.span(syn), Expr::Labelled { label, value })
    }

    fn loop_body(&mut self, clause: Syn) -> ExprId {
        if clause.children().next().is_none() {
            self.reject(clause.last(), "a loop needs a body before `done`");
        }
        self.expr(clause.children().next().unwrap_or(clause))
    }

    pub(super) fn cases(&mut self, cases: Children) -> Box<[Case]> {
        let mut kept: Vec<Syn> = cases.clone().filter(|case| !self.is_dropped(case.child())).collect();
        if kept.is_empty() {
            kept.extend(cases);
        }
        let case = |case: Syn| {
            let mut parts = case.children();
            Case {
                pat: self.pat(parts.one()),
                guard: parts.of(SyntaxKind::Guard).map(|guard| self.expr(guard.child())),
                body: self.expr(parts.one()),
            }
        };
        kept.into_iter().map(case).collect()
    }

    fn record(&mut self, mut children: Children) -> Expr {
        let base = children.next_if(|child| child.kind != SyntaxKind::FieldExpression).map(|base| self.expr(base));
        let field = |field: Syn| {
            let mut parts = field.children();
            let path = self.path(parts.one());
            let mark = self.mark();
            let annotation = self.annotation(&mut parts);
            let value = match parts.next() {
                Some(value) => self.expr(value),
                None => self.pun(Ident { name: path.name, span: path.span }),
            };
            (path, self.annotate(mark, self.span(field), annotation, value))
        };
        Expr::Record { base, fields: children.map(field).collect() }
    }

    /// The variable that `{ x }` or `~x` stands for.
    pub(super) fn pun(&mut self, Ident { name, span }: Ident) -> ExprId {
        self.push_synthetic(self.mark(), span, Expr::Ident(Path { modules: Box::default(), name, span }))
    }

    fn overridden(&mut self, field: Syn) -> (Ident, ExprId) {
        let mut parts = field.children();
        let name = self.ident(parts.one());
        match parts.next() {
            Some(value) => (name, self.expr(value)),
            None => (name, self.pun(name)),
        }
    }

    fn let_in(&mut self, definition: Syn, body: Syn) -> Expr {
        if definition.is_extended() {
            return Expr::Opaque;
        }
        if definition.tokens().len() == 1 && definition.first().kind == Tok::Let {
            return Expr::Let { recursive: false, bindings: Box::default(), body: self.expr(body) };
        }
        if definition.kind != SyntaxKind::ValueDefinition {
            let decl = Box::new(self.decl(definition, FileKind::Implementation));
            return Expr::LetDecl { decl, body: self.expr(body) };
        }
        if definition.first().kind == Tok::LetOp {
            return Expr::LetOp { bindings: self.operator_bindings(definition), body: self.expr(body) };
        }
        let (recursive, bindings) = self.bindings(definition);
        Expr::Let { recursive, bindings, body: self.expr(body) }
    }

    fn local_open(&mut self, module: Syn, body: Syn) -> Expr {
        if body.first().kind == Tok::Begin {
            self.unexpected(body);
        }
        let span = self.span(module);
        let kind = DeclKind::Open(ModExpr { kind: ModExprKind::Path(self.module_path(module)), span });
        let decl = Box::new(Decl { kind, span, derived: None });
        let inner = self.expr(body);
        // The brackets of `M.[a]` or `M.()` belong to the `open`, so a hole cannot stand for them.
        self.node(inner).synthetic |= body.kind != SyntaxKind::ParenthesizedExpression;
        Expr::LetDecl { decl, body: inner }
    }

    fn pack(&mut self, syn: Syn) -> Expr {
        let mut children = syn.children();
        let mark = self.mark();
        let pack = Expr::Pack(Box::new(self.module(children.one())));
        let Some(ty) = children.next() else { return pack };
        Expr::Constraint { expr: self.push_synthetic(mark, self.span(syn), pack), ty: self.package(ty) }
    }
}

/// Whether an attribute after `syn` goes to its last part, which makes it part of `syn`.
fn takes_attributes(mut syn: Syn) -> bool {
    use SyntaxKind::*;
    let binds_tightly = |syn: Syn| {
        syn.children().nth(1).is_some_and(|operator| matches!(operator.kind, AddOperator | MultOperator | PowOperator))
    };
    while syn.last().trailing > syn.last().end {
        syn = match syn.kind {
            InfixExpression if !binds_tightly(syn) => return true,
            TupleExpression | SequenceExpression | SetExpression | IfExpression | MatchExpression | TryExpression
            | FunctionExpression | FunExpression | LetExpression => return true,
            InfixExpression | ConsExpression | SignExpression => match syn.children().last() {
                Some(operand) => operand,
                None => break,
            },
            _ => break,
        };
    }
    false
}
