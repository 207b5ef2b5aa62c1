//! Functions, `match`, `try` and binding operators: all that has patterns before a body.

use syntax::ast::{Case, Expr, ExprId, Label, OpBinding, Pat, PatId};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use super::value::BoundIn;
use crate::env::Stamp;
use crate::ty::{Head, Refinement, Ty, TyNode, Why};
use crate::{Cause, ExprRule};

/// A case whose pattern has been typed.
struct Branch {
    bound: PatternBinds,
    refinement: Refinement,
}

impl Infer<'_> {
    pub(super) fn check_fun(&mut self, id: ExprId, param: (Label, Option<ExprId>, PatId), body: ExprId, expected: Ty) {
        let (label, default, pat) = param;
        let parts = self.expect_head(id, Head::Arrow(label), 2, expected);
        let ty = self.infer_parameter(id, label, default, parts[0]);
        if self.is_explicit(pat) {
            return self.check_explicit(pat, ty, body, parts[1]);
        }
        self.check_cases(&[Case { pat, guard: None, body }], ty, parts[1]);
    }

    /// Whether this parameter is `(module M : S)`, on which the rest of the type may depend from OCaml 5.5 on.
    fn is_explicit(&mut self, pat: PatId) -> bool {
        let item = self.cx.item;
        let Pat::Constraint { pat: inner, .. } = *item.pat(pat) else { return false };
        let (&Pat::Unpack(Some(_)), true) = (item.pat(inner), self.cx.options.has_explicits) else { return false };
        !self.is_hole(pat) && !self.is_hole(inner)
    }

    /// The types of the module may be part of the function's type, where each call has its own, so there they are unknown.
    fn check_explicit(&mut self, pat: PatId, param: Ty, body: ExprId, expected: Ty) {
        let outer = self.types.deepen();
        let (result, mark) = (self.types.fresh(), self.definer.mark());
        let (known, _) = self.types.expand(expected, Why::NONE);
        let is_known = !self.types.is_var(known);
        self.check_cases_at(&[Case { pat, guard: None, body }], param, if is_known { expected } else { result });
        let (own, span) = (self.definer.since(mark), self.span(pat));
        self.types.walk_apart(result, |types, ty| {
            let is_abstract =
                |stamp| own.contains(&stamp) && types.store.get(stamp).is_some_and(|def| !def.has_manifest());
            if types.stamp(ty).is_some_and(is_abstract) {
                let unknown = types.unknown(Cause::Unmodelled, span);
                types.set(ty, TyNode::Link(unknown, Why::NONE));
            }
        });
        self.types.level = outer;
        if !is_known {
            self.expect(body, result, expected);
        }
    }

    fn check_cases_at(&mut self, cases: &[Case], ty: Ty, expected: Ty) {
        let branches = self.check_case_patterns(cases, ty, expected);
        self.check_bodies(cases, branches, BoundIn::Parameter, expected);
    }

    /// The type of the pattern of a parameter that is passed as `ty`.
    pub(super) fn infer_parameter(&mut self, id: impl AnyId, label: Label, default: Option<ExprId>, ty: Ty) -> Ty {
        if !matches!(label, Label::Optional(_)) {
            return ty;
        }
        let content = self.expect_head(id, Head::Con(Stamp::OPTION), 1, ty)[0];
        default.map_or(ty, |default| {
            self.check_expr(default, content);
            content
        })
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
        let item = self.cx.item;
        // An alias can be more general than what it matches, as in `None as x`.
        let has_alias = |case: &Case| item.patterns(case.pat).any(|(_, pat)| matches!(pat, Pat::Alias { .. }));
        if cases.iter().any(has_alias) {
            self.types.enter();
            let branches = self.check_case_patterns(cases, ty, expected);
            self.types.leave();
            self.check_bodies(cases, branches, BoundIn::Expression, expected);
        } else {
            let outer = self.types.deepen();
            let branches = self.check_case_patterns(cases, ty, expected);
            self.types.level = outer;
            self.check_bodies(cases, branches, BoundIn::Parameter, expected);
        }
    }

    fn check_case_patterns(&mut self, cases: &[Case], ty: Ty, result: Ty) -> Vec<Branch> {
        let outer = self.types.refinement.clone();
        let (mut tags, mut constructors) = (Vec::new(), Vec::new());
        let mut branch = |this: &mut Self, case: &Case| {
            let mut bound = PatternBinds { result: Some(result), ..PatternBinds::default() };
            this.check_pattern(case.pat, ty, &mut bound);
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

    fn check_bodies(&mut self, cases: &[Case], branches: Vec<Branch>, place: BoundIn, expected: Ty) {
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
