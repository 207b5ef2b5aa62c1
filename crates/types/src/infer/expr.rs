//! Expressions. As in the compiler, the expected type is known before a node is looked at.

use syntax::ast::{Constant, Expr, ExprId, Label};
use syntax::{Name, NodeId};

use super::Infer;
use super::pattern::PatternBinds;
use super::value::BoundIn;
use crate::env::{Entry, Stamp};
use crate::ty::{Head, Ty, Tys, Why};
use crate::{Namespace, Problem, grow};

pub(super) fn constant_type(constant: &Constant) -> Option<Stamp> {
    Some(match constant {
        Constant::Int => Stamp::INT,
        Constant::Int32 => Stamp::INT32,
        Constant::Int64 => Stamp::INT64,
        Constant::NativeInt => Stamp::NATIVEINT,
        Constant::Float => Stamp::FLOAT,
        Constant::Char => Stamp::CHAR,
        Constant::String(_) => Stamp::STRING,
        Constant::Other => return None,
    })
}

impl Infer<'_> {
    pub(super) fn infer(&mut self, id: ExprId) -> Ty {
        let ty = self.types.fresh();
        self.expr(id, ty);
        ty
    }

    pub(super) fn expr(&mut self, id: ExprId, expected: Ty) {
        if !self.meet(id, expected) && !self.is_stopped() {
            grow(|| self.rule(id, expected));
        }
    }

    fn rule(&mut self, id: ExprId, expected: Ty) {
        match self.cx.item.expr(id) {
            Expr::Ident(path) => {
                let entry = self.lookup(Namespace::Value, path);
                let ty = self.use_entry(id, &entry);
                self.expect(id, ty, expected);
            }
            Expr::Constant(Constant::String(text)) => self.string(id, text, expected),
            Expr::Constant(constant) => self.constant(id, constant, expected),
            Expr::Let { recursive, bindings, body } => self.let_in(*recursive, bindings, *body, expected),
            &Expr::Fun { label, default, pat, body, .. } => self.fun(id, (label, default, pat), body, expected),
            Expr::Function(cases) => self.function(id, cases, expected),
            Expr::Apply { func, args, .. } => self.apply(id, *func, args, expected),
            Expr::Match { scrutinee, cases } => self.match_on(*scrutinee, cases, expected),
            Expr::Try { body, cases } => self.try_with(id, *body, cases, expected),
            Expr::Tuple(parts) => {
                let types = self.shape(id, Head::Tuple, parts.len(), expected);
                parts.iter().zip(types).for_each(|(&part, ty)| self.expr(part, ty));
            }
            Expr::Construct { name, arg } => self.construct(id, name, *arg, expected),
            &Expr::Cons { head, tail } => self.list(id, &[head], Some(tail), expected),
            Expr::List(elements) => self.list(id, elements, None, expected),
            Expr::Array(elements) => {
                let ty = self.shape(id, Head::Con(Stamp::ARRAY), 1, expected)[0];
                elements.iter().for_each(|&element| self.expr(element, ty));
            }
            &Expr::Variant { tag, arg } => self.variant(id, tag, arg, expected),
            Expr::Record { base, fields } => self.record(id, *base, fields, expected),
            Expr::Field { record, field } => self.field(id, *record, field, expected),
            Expr::SetField { record, field, value } => self.set_field(id, *record, field, *value, expected),
            &Expr::If { condition, then, otherwise } => self.conditional(id, condition, then, otherwise, expected),
            Expr::Sequence(steps) => {
                let Some((&last, first)) = steps.split_last() else { return };
                first.iter().for_each(|&step| self.statement(id, step));
                self.expr(last, expected);
            }
            &Expr::While { condition, body } => self.while_loop(id, condition, body, expected),
            &Expr::For { index, from, to, body } => self.for_loop(id, index, [from, to], body, expected),
            &Expr::Constraint { expr, ty } => {
                let ty = self.annotation(ty);
                self.argument(expr, ty);
                self.expect(id, ty, expected);
            }
            &Expr::Coerce { expr, from, to } => self.coerce(id, expr, from, to, expected),
            &Expr::Assert(condition) => self.assertion(id, condition, expected),
            &Expr::Lazy(body) => {
                let ty = self.shape(id, Head::Con(Stamp::LAZY), 1, expected)[0];
                self.expr(body, ty);
            }
            &Expr::NewType { name, body } => self.new_type(id, name, body, expected),
            Expr::LetDecl { decl, body } => self.locally(|this| {
                this.decl(decl);
                this.expr(*body, expected);
            }),
            Expr::Pack(module) => self.pack(id, module, expected),
            Expr::LetOp { bindings, body } => self.let_operator(id, bindings, *body, expected),
            &Expr::Send { object, method } => self.send(id, object, method.name, expected),
            Expr::New(class) => self.new_object(id, class, expected),
            &Expr::SetInstanceVar { name, value } => self.set_instance_variable(id, name, value, expected),
            Expr::Override(fields) => self.copy_self(id, fields, expected),
            Expr::Object(body) => self.immediate_object(id, body, expected),
            Expr::Unreachable => {}
            Expr::Opaque => {
                let ty = self.unknown(self.span(id));
                self.expect(id, ty, expected);
            }
        }
    }

    pub(super) fn constant(&mut self, id: NodeId, constant: &Constant, expected: Ty) {
        let ty = match constant_type(constant) {
            Some(stamp) => self.builtin(stamp),
            None => self.unknown(self.span(id)),
        };
        self.expect(id, ty, expected);
    }

    /// `id` builds a type with this head. Gives the types that are expected of its parts.
    pub(super) fn shape(&mut self, id: NodeId, head: Head, arity: usize, expected: Ty) -> Tys {
        let why = self.at(id);
        let (known, path) = self.types.resolve(expected, why);
        if self.types.log.is_none() && self.types.head(known) == Some(&head) {
            let parts = self.types.args(known);
            if parts.len() == arity {
                return parts.into_iter().map(|part| self.types.via(part, path)).collect();
            }
        }
        let parts = self.types.fresh_many(arity);
        let whole = self.types.app(head, &parts);
        self.expect_for(id, whole, expected, why);
        parts
    }

    /// Without `-strict-sequence`, a value that is thrown away may have any type.
    fn statement(&mut self, parent: ExprId, id: ExprId) {
        let ty = if self.cx.options.strict_sequence { self.demanded(parent, Stamp::UNIT) } else { self.types.fresh() };
        self.expr(id, ty);
    }

    fn condition(&mut self, parent: ExprId, id: ExprId) {
        let ty = self.demanded(parent, Stamp::BOOL);
        self.expr(id, ty);
    }

    pub(super) fn gives_unit(&mut self, id: ExprId, expected: Ty) {
        let unit = self.builtin(Stamp::UNIT);
        self.expect(id, unit, expected);
    }

    fn conditional(&mut self, id: ExprId, condition: ExprId, then: ExprId, otherwise: Option<ExprId>, expected: Ty) {
        self.condition(id, condition);
        if let Some(otherwise) = otherwise {
            self.expr(then, expected);
            self.expr(otherwise, expected);
        } else {
            let unit = self.demanded(id, Stamp::UNIT);
            self.expr(then, unit);
            self.gives_unit(id, expected);
        }
    }

    fn is_constructor(&self, id: ExprId, wanted: &str) -> bool {
        matches!(self.cx.item.expr(id), Expr::Construct { name, arg: None } if name.name == wanted)
    }

    /// Since OCaml 5.2 `while true` has any type; before, it is `unit`. Both are accepted.
    fn while_loop(&mut self, id: ExprId, condition: ExprId, body: ExprId, expected: Ty) {
        self.condition(id, condition);
        self.statement(id, body);
        let is_endless = self.is_constructor(condition, "true") && self.has_effects();
        if !is_endless || self.is_hole(condition) {
            let (unit, why) = (self.builtin(Stamp::UNIT), self.at(id));
            let support = if is_endless { self.at(condition) } else { Why::NONE };
            let why = self.types.whys.supported(why, support);
            self.expect_for(id, unit, expected, why);
        }
    }

    /// Whether the standard library is that of OCaml 5.
    fn has_effects(&mut self) -> bool {
        !self.candidates(Namespace::Module, Name::from("Effect")).is_empty()
    }

    fn for_loop(&mut self, id: ExprId, index: NodeId, bounds: [ExprId; 2], body: ExprId, expected: Ty) {
        let int = self.demanded(id, Stamp::INT);
        bounds.into_iter().for_each(|bound| self.expr(bound, int));
        self.scoped(|this| {
            let mut bound = PatternBinds::default();
            this.pattern(index, int, &mut bound);
            this.bind_all(&bound, BoundIn::Parameter);
            this.statement(id, body);
        });
        self.gives_unit(id, expected);
    }

    fn assertion(&mut self, id: ExprId, condition: ExprId, expected: Ty) {
        self.condition(id, condition);
        if !self.is_constructor(condition, "false") {
            self.gives_unit(id, expected);
        } else if self.is_hole(condition) {
            let (unit, own, hole) = (self.builtin(Stamp::UNIT), self.at(id), self.at(condition));
            let why = self.join(own, hole);
            self.expect_for(id, unit, expected, why);
        }
    }

    fn new_type(&mut self, id: ExprId, name: Name, body: ExprId, expected: Ty) {
        let (rigid, ty) = self.locally(|this| {
            let rigid = this.types.rigid(name);
            this.bind(Namespace::Type, name, Entry::Abstract(rigid));
            (rigid, this.infer(body))
        });
        self.types.release(rigid);
        self.expect(id, ty, expected);
    }

    fn coerce(&mut self, id: ExprId, expr: ExprId, from: Option<NodeId>, to: NodeId, expected: Ty) {
        let source = match from {
            Some(from) => self.annotation(from),
            None => self.types.fresh(),
        };
        let target = self.annotation(to);
        self.argument(expr, source);
        let why = self.at(id);
        if let Err(clash) = self.types.subtype(source, target, why) {
            self.fail(id, clash.why, |this| {
                let [has, wanted] = this.show([source, target]);
                Problem::NotSubtype { has, wanted }
            });
        }
        self.expect(id, target, expected);
    }

    pub(super) fn arrows(&mut self, params: &[Ty], result: Ty) -> Ty {
        params.iter().rev().fold(result, |result, &param| self.types.arrow(Label::None, param, result))
    }
}
