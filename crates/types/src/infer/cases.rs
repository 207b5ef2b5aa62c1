//! Functions, `match`, `try` and binding operators: all that has patterns before a body.

use syntax::ast::{Case, Expr, ExprId, Label, OpBinding, Pat, PatId, TypeExpr};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use super::value::BoundIn;
use crate::ExprRule;
use crate::compiler::Change;
use crate::env::Stamp;
use crate::ty::{Head, Refinement, Ty, TyNode, Tys, Why};

/// A case whose pattern has been typed.
pub(super) struct Branch {
    pub bound: PatternBinds,
    refinement: Refinement,
}

impl Infer<'_> {
    pub(super) fn check_fun(&mut self, id: ExprId, param: (Label, Option<ExprId>, PatId), body: ExprId, expected: Ty) {
        let (label, default, pat) = param;
        let may_depend = self.is_explicit(pat) && default.is_none() && {
            let (known, _) = self.types.expand(expected, Why::NONE);
            self.types.is_var(known)
        };
        let expected = self.dependent_or(expected);
        let parts = self.expect_head(id, Head::Arrow(label), 2, expected);
        self.types.confirm_order(expected);
        let ty = self.infer_parameter(id, label, default.is_some(), parts[0]);
        let case = Case { pat, guard: None, body };
        if may_depend || self.types.binder(parts[1]).is_some() {
            return self.check_explicit(id, case, ty, parts[1]);
        }
        let (branches, place) = self.check_parameter_patterns(&[case], ty, parts[1]);
        // The pattern's annotation is known to the default, and its names are not.
        default.into_iter().for_each(|default| self.check_expr(default, ty));
        self.check_bodies(&[case], branches, place, parts[1]);
    }

    /// The dependent function that `ty` abbreviates, whose parts no unification would give, or else `ty`.
    fn dependent_or(&mut self, ty: Ty) -> Ty {
        let (end, why) = self.types.expand(ty, Why::NONE);
        if self.types.is_dependent(end) { self.types.via(end, why) } else { ty }
    }

    /// The type of the pattern of a parameter that is passed as `ty`. It is that of its default too.
    pub(super) fn infer_parameter(&mut self, id: impl AnyId, label: Label, has_default: bool, ty: Ty) -> Ty {
        if !matches!(label, Label::Optional(_)) {
            return ty;
        }
        let content = self.expect_head(id, Head::Con(Stamp::OPTION), 1, ty)[0];
        if has_default { content } else { ty }
    }

    pub(super) fn check_function(&mut self, id: ExprId, cases: &[Case], expected: Ty) {
        let parts = self.expect_head(id, Head::Arrow(Label::None), 2, expected);
        self.check_cases(cases, parts[0], parts[1]);
    }

    /// The names of a `match` are generalized, like those of a `let`.
    pub(super) fn check_match(&mut self, scrutinee: ExprId, cases: &[Case], expected: Ty) {
        self.types.enter();
        let ty = self.infer_expr(scrutinee);
        if let [first, ..] = cases
            && cases.iter().all(|case| matches!(self.cx.item.pat(case.pat), Pat::Exception(_)))
        {
            self.breach(first.pat, ExprRule::OnlyExceptionCases);
        }
        self.types.level -= 1;
        self.restrict_values(scrutinee, ty);
        self.types.level += 1;
        let branches = self.check_case_patterns(cases, ty, expected);
        self.types.leave();
        self.check_bodies(cases, branches, BoundIn::Expression, expected);
    }

    pub(super) fn check_try(&mut self, id: ExprId, body: ExprId, cases: &[Case], expected: Ty) {
        self.check_expr(body, expected);
        let exception = self.demanded(id, Stamp::EXN);
        self.check_cases(cases, exception, expected);
    }

    fn check_cases(&mut self, cases: &[Case], ty: Ty, expected: Ty) {
        let (branches, place) = self.check_parameter_patterns(cases, ty, expected);
        self.check_bodies(cases, branches, place, expected);
    }

    /// With how their names are bound.
    fn check_parameter_patterns(&mut self, cases: &[Case], ty: Ty, expected: Ty) -> (Vec<Branch>, BoundIn) {
        let item = self.cx.item;
        // An alias can be more general than what it matches, as in `None as x`, and so can a part of a polytype.
        let is_general = |(_, pat): (PatId, &Pat)| match *pat {
            Pat::Constraint { ty, .. } => matches!(item.type_expr(ty), TypeExpr::Poly { .. }),
            _ => matches!(pat, Pat::Alias { .. }),
        };
        if self.types.is_poly(ty) || cases.iter().any(|case| item.patterns(case.pat).any(is_general)) {
            self.types.enter();
            let branches = self.check_case_patterns(cases, ty, expected);
            self.types.leave();
            (branches, BoundIn::Expression)
        } else {
            let outer = self.types.deepen();
            let branches = self.check_case_patterns(cases, ty, expected);
            self.types.level = outer;
            (branches, BoundIn::Parameter)
        }
    }

    /// Runs `check`, which types the function `id`. An equation that one of its patterns brings cannot give it an arrow.
    pub(super) fn with_arity(&mut self, id: ExprId, expected: Ty, check: impl FnOnce(&mut Self)) {
        let (item, branches) = (self.cx.item, self.types.branches());
        check(self);
        if self.types.branches() == branches || !self.cx.options.compiler.has(Change::SYNTACTIC_ARITY) {
            return;
        }
        let (mut next, mut rest, mut why, mut count) = (id, expected, self.at(id), 0);
        while let &Expr::Fun { body, sugar, .. } = item.expr(next)
            && (sugar || count == 0)
            && !self.is_hole(next)
        {
            let (own, end) = (self.at(next), self.types.expand(rest, why));
            (count, why) = (count + 1, self.join(end.1, own));
            if matches!(self.types.node(end.0), TyNode::Rigid { .. }) || self.types.stamp(end.0).is_some() {
                return self.report(id, Mend::ByHoleIn(why), |this| {
                    let [ty] = this.show([expected]);
                    ExprRule::ParameterNeedsEquation { position: count, ty }
                });
            }
            let Some(&result) = self.types.args(end.0).get(1) else { return };
            (next, rest) = (body, self.types.binder(result).map_or(result, |(_, body)| body));
        }
    }

    pub(super) fn check_case_patterns(&mut self, cases: &[Case], ty: Ty, result: Ty) -> Vec<Branch> {
        let outer = self.types.refinement.clone();
        let (mut tags, mut constructors) = (Vec::new(), Vec::new());
        let mut open = Tys::new();
        if self.types.head(self.types.find(ty)) == Some(&Head::Tuple) && cases.len() > 1 {
            let level = self.types.level;
            self.types.walk(ty, Why::NONE, |types, part, _| {
                open.extend(
                    matches!(*types.node(part), TyNode::Var { level: own, .. } if own >= level).then_some(part),
                );
                true
            });
        }
        let mut branch = |this: &mut Self, case: &Case| {
            let mut bound = PatternBinds { result: Some(result), open: open.clone(), ..PatternBinds::default() };
            let is_whole = matches!(this.cx.item.pat(case.pat), Pat::Var(_) | Pat::Constraint { .. });
            let matched = if is_whole { ty } else { this.types.open_poly(ty) };
            this.check_whole_pattern(case.pat, matched, &mut bound);
            if bound.has_branched && this.types.is_ambiguous_in(ty) {
                let why = this.at(case.pat);
                let why = this.types.whys.join(why, Why::GUESS);
                this.report(case.pat, Mend::ByHoleIn(why), |_| ExprRule::AmbiguousPattern);
            }
            tags.append(&mut bound.tags);
            constructors.append(&mut bound.constructors);
            Branch { bound, refinement: std::mem::replace(&mut this.types.refinement, outer.clone()) }
        };
        let branches = cases.iter().map(|case| branch(self, case)).collect();
        self.close_needed_rows(cases, &constructors, &tags);
        self.settle_tags(cases.iter().map(|case| case.pat), &tags);
        if cases.iter().any(|case| *self.cx.item.expr(case.body) == Expr::Unreachable) {
            self.check_refutations(cases, &constructors, ty);
        }
        branches
    }

    pub(super) fn check_bodies(&mut self, cases: &[Case], branches: Vec<Branch>, place: BoundIn, expected: Ty) {
        // The paper's constraints name a definition's types right after it.
        let bind = |branch: &Branch| {
            let start = self.scope.len();
            self.bind_all(&branch.bound, place);
            self.scope.split_off(start)
        };
        let scopes: Vec<_> = branches.iter().map(bind).collect();
        for ((case, branch), names) in cases.iter().zip(branches).zip(scopes) {
            let refinement = std::mem::replace(&mut self.types.refinement, branch.refinement);
            let (level, len) = (self.types.deepen(), self.scope.len());
            names.into_iter().for_each(|binding| self.scope.push(binding));
            if let Some(guard) = case.guard {
                let why = self.cx.item.node(guard).parent.map_or(Why::NONE, |parent| self.at(parent));
                let boolean = self.builtin(Stamp::BOOL);
                let boolean = self.types.via(boolean, why);
                self.check_expr(guard, boolean);
            }
            self.check_expr(case.body, expected);
            self.scope.truncate(len);
            (self.types.level, self.types.refinement) = (level, refinement);
        }
    }

    /// `let* p = a and* q = b in c` is `( let* ) (( and* ) a b) (fun (p, q) -> c)`.
    pub(super) fn check_let_operator(&mut self, id: ExprId, bindings: &[OpBinding], body: ExprId, expected: Ty) {
        let Some((first, others)) = bindings.split_first() else { return };
        let params = self.types.fresh_many(bindings.len());
        let nested = params[1..].iter().fold(params[0], |left, &right| self.types.app(Head::Tuple, &[left, right]));
        let [mut operand, inner, result] = [(); 3].map(|()| self.types.fresh());
        let continuation = self.arrows_to(&[nested], inner);
        let (wanted, operator) = (self.arrows_to(&[operand, continuation], result), self.use_operator(id, first.op));
        self.expect(id, operator, wanted);
        let mut operands = Vec::new();
        for binding in others.iter().rev() {
            let (left, right) = (self.types.fresh(), self.types.fresh());
            let (wanted, operator) = (self.arrows_to(&[left, right], operand), self.use_operator(id, binding.op));
            self.expect(id, operator, wanted);
            operands.push((binding.body, right));
            operand = left;
        }
        operands.push((first.body, operand));
        operands.into_iter().rev().for_each(|(operand, ty)| self.check_expr(operand, ty));
        let (outer, refinement) = (self.types.deepen(), self.types.refinement.clone());
        self.scoped(|this| {
            let mut bound = PatternBinds::default();
            bindings.iter().zip(params).for_each(|(binding, ty)| this.check_lone_pattern(binding.pat, ty, &mut bound));
            this.bind_all(&bound, BoundIn::Parameter);
            this.check_expr(body, inner);
        });
        (self.types.level, self.types.refinement) = (outer, refinement);
        self.expect(id, result, expected);
    }
}
