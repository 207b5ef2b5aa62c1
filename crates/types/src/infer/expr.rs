//! Expressions. As in the compiler, the expected type is known before a node is looked at.

use syntax::Name;
use syntax::ast::{Constant, Expr, ExprId, Label, PatId, TypeId};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use super::value::BoundIn;
use crate::compiler::Change;
use crate::env::{Entry, Stamp};
use crate::ty::{Clash, ClashKind, Head, Ty, Tys, Why};
use crate::{Cause, Doubt, ExprRule, Namespace, Problem, grow};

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
    pub(super) fn infer_expr(&mut self, id: ExprId) -> Ty {
        let ty = self.types.fresh();
        self.check_expr(id, ty);
        ty
    }

    pub(super) fn check_expr(&mut self, id: ExprId, expected: Ty) {
        let expected = self.unless_unfinished(id, expected);
        if !self.meet(id, expected) && !self.is_stopped() {
            self.unless_inert(id, expected, |this| grow(|| this.check_expr_kind(id, expected)));
        }
    }

    fn check_expr_kind(&mut self, id: ExprId, expected: Ty) {
        match self.cx.item.expr(id) {
            Expr::Ident(path) => {
                let ty = self.use_name(id, path);
                self.expect_unless_missing(id, ty, expected);
            }
            Expr::Constant(Constant::String(text)) => self.check_string(id, text, expected),
            Expr::Constant(constant) => self.check_constant(id, constant, expected),
            Expr::Let { recursive, bindings, body } => self.check_let(*recursive, bindings, *body, expected),
            &Expr::Fun { label, default, pat, body, .. } => {
                self.with_arity(id, expected, |this| this.check_fun(id, (label, default, pat), body, expected))
            }
            Expr::Function(cases) => self.check_function(id, cases, expected),
            Expr::Apply { func, args, .. } => self.check_apply(id, *func, args, expected),
            Expr::Match { scrutinee, cases } => self.check_match(*scrutinee, cases, expected),
            Expr::Try { body, cases } => self.check_try(id, *body, cases, expected),
            Expr::Tuple(parts) => self.check_tuple(id, parts, expected),
            &Expr::Labelled { value, .. } => self.check_expr(value, expected),
            &Expr::AtomicLoc(field) => {
                let ty = self.expect_head(id, Head::Con(Stamp::ATOMIC_LOC), 1, expected)[0];
                self.check_expr(field, ty);
            }
            Expr::ExtensionOf(path) => {
                if let Ok(Entry::Part(..)) = self.lookup(Namespace::Constructor, path) {
                    self.breach(id, ExprRule::NotAnExtension(path.name));
                }
                let ty = self.builtin(Stamp::EXTENSION_CONSTRUCTOR);
                self.expect(id, ty, expected);
            }
            Expr::Construct { name, arg } => self.check_construct(id, name, *arg, expected),
            &Expr::Cons { head, tail } => self.check_list(id, &[head], Some(tail), expected),
            Expr::List(elements) => self.check_list(id, elements, None, expected),
            Expr::Array(elements) => {
                let ty = self.array_element(id, expected);
                self.uses.iter_mut().for_each(|uses| uses.arrays.push((id, ty)));
                elements.iter().for_each(|&element| self.check_expr(element, ty));
            }
            &Expr::Variant { tag, arg } => self.check_tag(id, tag, arg, expected),
            Expr::Record { base, fields } => self.check_record(id, *base, fields, expected),
            Expr::Field { record, field } => self.check_field(id, *record, field, expected),
            Expr::SetField { record, field, value } => self.check_set_field(id, *record, field, *value, expected),
            &Expr::If { condition, then, otherwise } => self.check_if(id, condition, then, otherwise, expected),
            Expr::Sequence(steps) => {
                let Some((&last, first)) = steps.split_last() else { return };
                first.iter().for_each(|&step| self.check_statement(id, step));
                self.check_expr(last, expected);
            }
            &Expr::While { condition, body } => self.check_while(id, condition, body, expected),
            &Expr::For { index, from, to, body } => self.check_for(id, index, [from, to], body, expected),
            &Expr::Constraint { expr, ty } => {
                let ty = self.read_type(ty);
                self.check_argument(expr, ty);
                self.expect(id, ty, expected);
            }
            &Expr::Coerce { expr, from, to } => self.check_coercion(id, expr, from, to, expected),
            &Expr::Assert(condition) => self.check_assert(id, condition, expected),
            &Expr::Lazy(body) => {
                let ty = self.expect_head(id, Head::Con(Stamp::LAZY), 1, expected)[0];
                self.check_expr(body, ty);
            }
            &Expr::NewType { name, body } => self.check_new_type(id, name, body, expected),
            Expr::LetDecl { decl, body } => self.locally(|this| {
                this.check_decl(decl);

                this.check_expr(*body, expected);
            }),
            Expr::Pack(module) => drop(self.check_pack(id, module, expected)),
            Expr::LetOp { bindings, body } => self.check_let_operator(id, bindings, *body, expected),
            &Expr::Send { object, method } => self.check_send(id, object, method.name, expected),
            Expr::New(class) => self.check_new(id, class, expected),
            &Expr::SetInstanceVar { name, value } => self.check_set_instance_variable(id, name, value, expected),
            Expr::Override(fields) => self.check_override(id, fields, expected),
            Expr::Object(body) => self.check_object(id, body, expected),
            &Expr::Given { subject, ty } => self.check_given(id, subject, ty, expected),
            Expr::Format { text, printers } => self.check_custom_format(id, text, printers, expected),
            Expr::Unreachable => {}
            Expr::Opaque => {
                let ty = self.opaque(self.span(id));
                self.expect_unless_missing(id, ty, expected);
            }
        }
    }

    /// A case whose body is missing, or is a name that is not defined, leaves the type to the other cases. The unknown
    /// type would hide their errors.
    fn expect_unless_missing(&mut self, id: ExprId, has: Ty, expected: Ty) {
        let item = self.cx.item;
        let is_one_case = || match item.node(id).parent.and_then(|parent| item.as_expr(parent)) {
            Some(Expr::Match { cases, .. } | Expr::Function(cases)) => {
                cases.len() > 1 && cases.iter().any(|case| case.body == id)
            }
            _ => false,
        };
        match self.types.find(has).cause() {
            Some(cause @ (Cause::Error | Cause::Syntax)) if is_one_case() => {
                self.findings.skipped.extend((cause == Cause::Syntax).then_some((id.node(), cause)));
                self.types.may_be_fixed(expected, Doubt::Unfinished);
            }
            _ => self.expect(id, has, expected),
        }
    }

    pub(super) fn check_constant(&mut self, id: impl AnyId, constant: &Constant, expected: Ty) {
        let ty = match constant_type(constant) {
            Some(stamp) => self.builtin(stamp),
            None => self.types.unknown(Cause::Extension, self.span(id)),
        };
        self.expect(id, ty, expected);
    }

    /// `id` builds a type with this head. Gives the types that are expected of its parts.
    pub(super) fn expect_head(&mut self, id: impl AnyId, head: Head, arity: usize, expected: Ty) -> Tys {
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
    fn check_statement(&mut self, parent: ExprId, id: ExprId) {
        let ty = if self.cx.options.strict_sequence { self.demanded(parent, Stamp::UNIT) } else { self.types.fresh() };
        self.check_expr(id, ty);
    }

    fn check_condition(&mut self, parent: ExprId, id: ExprId) {
        let ty = self.demanded(parent, Stamp::BOOL);
        self.check_expr(id, ty);
    }

    pub(super) fn expect_unit(&mut self, id: ExprId, expected: Ty) {
        let unit = self.builtin(Stamp::UNIT);
        self.expect(id, unit, expected);
    }

    fn check_if(&mut self, id: ExprId, condition: ExprId, then: ExprId, otherwise: Option<ExprId>, expected: Ty) {
        self.check_condition(id, condition);
        if let Some(otherwise) = otherwise {
            self.check_branches(id, [then, otherwise], expected);
        } else {
            let unit = self.demanded(id, Stamp::UNIT);
            self.check_expr(then, unit);
            self.expect_unit(id, expected);
        }
    }

    /// The compiler unifies the two branches with each other too. That tells only where an equation makes them agree, and
    /// each is a name, which keeps its own type.
    fn check_branches(&mut self, id: ExprId, branches: [ExprId; 2], expected: Ty) {
        let is_name = |&branch: &ExprId| matches!(self.cx.item.expr(branch), Expr::Ident(_)) && !self.is_hole(branch);
        if self.types.refinement.equations.is_empty() || !self.types.is_sure() || !branches.iter().all(is_name) {
            return branches.into_iter().for_each(|branch| self.check_expr(branch, expected));
        }
        let [first, second] = branches.map(|branch| {
            let ty = self.infer_expr(branch);
            self.expect(branch, ty, expected);
            ty
        });
        let why = self.at(id);
        if let Err(clash @ Clash { kind: ClashKind::Ambiguous, .. }) = self.types.unify(second, first, why) {
            self.report_clash(branches[1], second, first, clash);
        }
    }

    fn is_constructor(&self, id: ExprId, wanted: &str) -> bool {
        matches!(self.cx.item.expr(id), Expr::Construct { name, arg: None } if name.name == wanted)
    }

    fn check_while(&mut self, id: ExprId, condition: ExprId, body: ExprId, expected: Ty) {
        self.check_condition(id, condition);
        self.check_statement(id, body);
        let is_endless =
            self.is_constructor(condition, "true") && self.cx.options.compiler.may_have(Change::ENDLESS_LOOPS);
        if !is_endless || self.is_hole(condition) {
            let (unit, why) = (self.builtin(Stamp::UNIT), self.at(id));
            let support = if is_endless { self.at(condition) } else { Why::NONE };
            let why = self.types.whys.supported(why, support);
            self.expect_for(id, unit, expected, why);
        }
    }

    fn check_for(&mut self, id: ExprId, index: PatId, bounds: [ExprId; 2], body: ExprId, expected: Ty) {
        let int = self.demanded(id, Stamp::INT);
        bounds.into_iter().for_each(|bound| self.check_expr(bound, int));
        self.scoped(|this| {
            let mut bound = PatternBinds::default();
            this.check_pattern(index, int, &mut bound);
            this.bind_all(&bound, BoundIn::Parameter);
            this.check_statement(id, body);
        });
        self.expect_unit(id, expected);
    }

    fn check_assert(&mut self, id: ExprId, condition: ExprId, expected: Ty) {
        self.check_condition(id, condition);
        if !self.is_constructor(condition, "false") {
            self.expect_unit(id, expected);
        } else if self.is_hole(condition) {
            let (unit, own, hole) = (self.builtin(Stamp::UNIT), self.at(id), self.at(condition));
            let why = self.join(own, hole);
            self.expect_for(id, unit, expected, why);
        }
    }

    fn check_new_type(&mut self, id: ExprId, name: Name, body: ExprId, expected: Ty) {
        let (rigid, ty) = self.locally(|this| {
            let rigid = this.types.rigid(name);
            this.bind(Namespace::Type, name, Entry::Abstract(rigid));
            (rigid, this.infer_expr(body))
        });
        self.types.release(rigid);
        self.expect(id, ty, expected);
    }

    fn check_coercion(&mut self, id: ExprId, expr: ExprId, from: Option<TypeId>, to: TypeId, expected: Ty) {
        let source = match from {
            Some(from) => self.read_type(from),
            None => self.types.fresh(),
        };
        let target = self.read_type(to);
        self.check_argument(expr, source);
        let why = self.at(id);
        // A class may coerce itself to its own type, which is not complete yet.
        let is_own = self.types.stamp(self.types.find(target)).is_some_and(|it| self.classes.stamps.contains(&it));
        let is_self = is_own && self.selves.iter().any(|own| self.types.find(own.ty) == self.types.find(source));
        if let Some(Err(clash)) = (!is_self).then(|| self.subtype(source, target, why)) {
            self.report(id, Mend::ByHoleIn(clash.why), |this| {
                let (has, wanted, parts) = this.show_clash(source, target, clash);
                Problem::NotSubtype { has, wanted, parts }
            });
        }
        self.expect(id, target, expected);
    }

    pub(super) fn arrows_to(&mut self, params: &[Ty], result: Ty) -> Ty {
        params.iter().rev().fold(result, |result, &param| self.types.arrow(Label::None, param, result))
    }
}
