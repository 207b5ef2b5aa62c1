//! Application, with labelled and optional arguments.

use smallvec::SmallVec;
use syntax::ast::{Arg, Expr, ExprId, Fixity, KindedId, Label};
use syntax::{Name, NodeId};

use super::Infer;
use super::report::Mend;
use crate::compiler::Change;
use crate::env::{Entry, Primitive, Stamp};
use crate::ty::{Head, Ty, Why};
use crate::{Cause, ExprRule, Namespace, Problem};

/// Parameters looked at ahead. Only a cyclic type has more.
const MAX_PARAMETERS: usize = 10_000;

fn label_name(label: Label) -> Option<Name> {
    match label {
        Label::None => None,
        Label::Named(name) | Label::Optional(name) => Some(name),
    }
}

fn is_optional(label: Label) -> bool {
    matches!(label, Label::Optional(_))
}

/// A function type, taken apart at its first arrow.
struct Arrow {
    label: Label,
    param: Ty,
    result: Ty,
    why: Why,
}

/// Arguments paired with parameters.
#[derive(Default)]
struct Call {
    given: SmallVec<[(ExprId, Ty); 4]>,
    omitted: Vec<(Label, Ty)>,
    /// The first parameter is left for later, so nothing runs yet.
    is_delayed: bool,
}

impl Infer<'_> {
    pub(super) fn check_apply(&mut self, id: ExprId, func: ExprId, args: &[Arg], expected: Ty) {
        if self.cx.options.rewrites_pipes && self.check_rewritten_pipe(id, func, args, expected) {
            return;
        }
        let (primitive, doubt) = self.operator(func, args).unzip();
        let piped = match (primitive, args) {
            (Some(Primitive::Apply), &[callee, arg]) | (Some(Primitive::ReverseApply), &[arg, callee]) => {
                Some((callee, arg)).filter(|_| callee.label == Label::None && arg.label == Label::None)
            }
            _ => None,
        };
        let mut why = self.at(id);
        let result = match piped.filter(|(callee, _)| self.is_inferred(callee.value) && self.types.log.is_none()) {
            // The compiler types `x |> f` as `f x`.
            Some((callee, arg)) => {
                let operator = self.at(func);
                why = self.join(why, operator).doubted_like(doubt.unwrap_or_default());
                if self.mode.visits_all() {
                    self.infer_expr(func);
                }
                let ty = self.infer_expr(callee.value);
                self.infer_call(id, callee.value, ty, &[arg], why)
            }
            None => {
                let ty = self.infer_expr(func);
                self.infer_call(id, func, ty, args, Why::NONE)
            }
        };
        self.expect_for(id, result, expected, why);
    }

    /// Types `x |> f a` as `f a x`, whatever `|>` stands for. Returns whether it is of that form.
    fn check_rewritten_pipe(&mut self, id: ExprId, func: ExprId, args: &[Arg], expected: Ty) -> bool {
        let item = self.cx.item;
        let (Expr::Ident(operator), &[arg, call]) = (item.expr(func), args) else { return false };
        let Expr::Apply { func: callee, args: first, fixity: Fixity::Call } = item.expr(call.value) else {
            return false;
        };
        let is_pipe =
            operator.name == "|>" && operator.modules.is_empty() && [arg.label, call.label] == [Label::None; 2];
        if !is_pipe || self.is_hole(func) || self.is_hole(call.value) || self.types.log.is_some() {
            return false;
        }
        let why = [id, func, call.value].into_iter().fold(Why::NONE, |why, node| {
            let own = self.at(node);
            self.join(why, own)
        });
        if self.mode.visits_all() {
            self.infer_expr(func);
        }
        let ty = self.infer_expr(*callee);
        let result = self.infer_call(id, *callee, ty, &[first, &[arg][..]].concat(), why);
        self.expect_for(id, result, expected, why);
        true
    }

    /// With the doubt that it is that one, if there is any.
    fn operator(&mut self, func: ExprId, args: &[Arg]) -> Option<(Primitive, Why)> {
        let Expr::Ident(path) = self.cx.item.expr(func) else { return None };
        if args.len() != 2 || !matches!(path.name.as_str(), "|>" | "@@") || self.is_hole(func) {
            return None;
        }
        let found = self.search_path(Namespace::Value, &path.modules, path);
        let doubt = self.types.whys.doubting_any(found.doubt());
        if let Entry::Value(value) = found.visible().first()? { Some((value.primitive?, doubt)) } else { None }
    }

    /// `func` names a primitive, which may make its call other than those of functions.
    pub(super) fn note_primitive(&mut self, func: ExprId, primitive: Primitive) {
        let item = self.cx.item;
        let Some(KindedId::Expr(call)) = item.node(func).parent.map(|parent| item.kinded(parent)) else { return };
        if !matches!(item.expr(call), Expr::Apply { func: own, args, .. } if *own == func && args.len() == 1) {
            return;
        }
        match primitive {
            Primitive::MakeMutable => self.uses.iter_mut().for_each(|uses| _ = uses.storing.insert(call)),
            Primitive::Identity if !self.cx.options.compiler.may_have(Change::IDENTITY_IS_VALUE) => {}
            Primitive::Raise | Primitive::Identity => _ = self.exceptional.insert(call),
            Primitive::Apply | Primitive::ReverseApply => {}
        }
    }

    fn arrow_of(&mut self, ty: Ty, why: Why) -> Result<Arrow, (Ty, Why)> {
        let (ty, why) = self.types.expand(ty, why);
        let Some(&Head::Arrow(label)) = self.types.head(ty) else { return Err((ty, why)) };
        let args = self.types.args(ty);
        Ok(Arrow { label, param: args[0], result: args[1], why })
    }

    /// Applies `func`, of type `ty`, and gives the type of the result.
    pub(super) fn infer_call(&mut self, id: ExprId, func: ExprId, ty: Ty, args: &[Arg], why: Why) -> Ty {
        let mut call = Call::default();
        let mut rest: SmallVec<[Arg; 4]> = args.iter().copied().collect();
        let (mut result, mut why) = (ty, why);
        let mut ignores_labels = None;
        while !rest.is_empty() && call.omitted.len() < MAX_PARAMETERS && !self.types.is_exhausted() {
            let Ok(arrow) = self.arrow_of(result, why) else { break };
            if arrow.label != rest[0].label
                && !self.cx.options.nolabels
                && self.types.is_order_guessed(result)
                && self.types.is_sure()
            {
                let (own, why) = (self.at(id), self.join(arrow.why, Why::GUESS));
                let why = self.join(own, why);
                self.report(id, Mend::ByHoleIn(why), |_| ExprRule::LabelsInOtherOrder);
                self.types.confirm_all_orders();
            }
            (result, why) = (arrow.result, arrow.why);
            let mut is_next = false;
            if arrow.label != Label::None || rest[0].label != Label::None {
                // Which argument goes where now depends on the whole of the function's type.
                let (ignores, spine) = *ignores_labels.get_or_insert_with(|| self.ignores_labels(ty, args));
                why = self.types.whys.supported(why, spine);
                is_next = ignores && !is_optional(arrow.label);
            }
            let param = self.types.via(arrow.param, why);
            let found = rest.iter().position(|arg| is_next || label_name(arg.label) == label_name(arrow.label));
            let arg = found.map(|index| rest.remove(index));
            match arg {
                _ if self.types.binder(result).is_some() => {
                    result = self.pass_module(id, arg.map(|arg| (arg.value, param)), result, why);
                }
                Some(arg) => {
                    let wraps = is_optional(arrow.label) && !is_optional(arg.label);
                    call.given.push((arg.value, if wraps { self.option_content(param) } else { param }));
                }
                None if is_optional(arrow.label) && rest.iter().any(|arg| arg.label == Label::None) => {}
                None => {
                    call.is_delayed |= call.given.is_empty();
                    call.omitted.push((arrow.label, param));
                }
            }
        }
        result = self.types.via(result, why);
        for (index, &arg) in rest.iter().enumerate() {
            if !self.extend_call(id, arg, &mut result, &mut call) {
                let is_excused = self.report_extra_argument(id, func, ty, (arg.label, result), &call).is_in_doubt();
                // The function is another one then, which may take anything.
                let unknown = is_excused.then(|| self.types.unknown(Cause::UnknownName, self.span(func)));
                call.given.iter_mut().for_each(|(_, ty)| *ty = unknown.unwrap_or(*ty));
                let mut any = || unknown.unwrap_or_else(|| self.types.fresh());
                call.given.extend(rest[index..].iter().map(|arg| (arg.value, any())));
                (result, call.omitted) = (any(), Vec::new());
                break;
            }
        }
        if call.is_delayed {
            self.exceptional.insert(id);
        }
        if let Some(uses) = &mut self.uses {
            let (callee, way) = self.types.resolve(ty, Why::NONE);
            let may_store = !call.omitted.is_empty() || callee.is_unknown() || way.is_in_doubt();
            uses.storing.extend(may_store.then_some(id));
        }
        call.given.into_iter().for_each(|(arg, ty)| self.check_member_value(arg, ty));
        let rebuilt =
            call.omitted.iter().rev().fold(result, |result, &(label, ty)| self.types.arrow(label, ty, result));
        if call.omitted.is_empty() { result } else { self.types.via(rebuilt, why) }
    }

    /// The type `ty` of the function at `node`, with its parameters as its call gives and omits them.
    pub fn as_called(&mut self, node: NodeId, ty: Ty) -> Ty {
        let item = self.cx.item;
        let args = match item.node(node).parent.and_then(|parent| item.as_expr(parent)) {
            Some(Expr::Apply { func, args, .. }) if *func == node => args,
            _ => return ty,
        };
        let (mut params, mut result) = (Vec::new(), ty);
        while let Some(arrow) = self.arrow_of(result, Why::NONE).ok().filter(|_| params.len() < MAX_PARAMETERS) {
            params.push((arrow.label, self.types.via(arrow.param, arrow.why)));
            result = self.types.via(arrow.result, arrow.why);
        }
        if params.iter().all(|(label, _)| *label == Label::None) {
            return ty;
        }
        let (ignores, mut given) = (self.ignores_labels(ty, args).0, Vec::new());
        for arg in args {
            let fills = |&(label, _): &(Label, Ty)| {
                label_name(label) == label_name(arg.label) || ignores && !is_optional(label)
            };
            let Some(index) = params.iter().position(fills) else { return ty };
            let (label, param) = params.remove(index);
            let wraps = is_optional(label) && !is_optional(arg.label);
            given.push((arg.label, if wraps { self.option_content(param) } else { param }));
        }
        if args.iter().any(|arg| arg.label == Label::None) {
            params.retain(|&(label, _)| !is_optional(label));
        }
        given
            .into_iter()
            .chain(params)
            .rev()
            .fold(result, |result, (label, param)| self.types.arrow(label, param, result))
    }

    /// Passes one more argument to a function whose type does not show it. Returns whether it can take it.
    fn extend_call(&mut self, id: ExprId, arg: Arg, result: &mut Ty, call: &mut Call) -> bool {
        let (end, _) = self.types.expand(*result, Why::NONE);
        if !end.is_unknown() && !self.types.is_var(end) {
            return false;
        }
        let (mut param, next, mut why) = (self.types.fresh(), self.types.fresh(), self.at(id));
        if is_optional(arg.label) {
            param = self.types.con(Stamp::OPTION, &[param]);
        }
        if arg.label != Label::None {
            why = self.join(why, Why::GUESS);
        }
        why = why.doubted_like(self.types.guess(*result));
        let arrow = self.types.arrow(arg.label, param, next);
        self.types.guess_order(arrow);
        self.expect_for(id, *result, arrow, why);
        call.given.push((arg.value, param));
        *result = next;
        true
    }

    /// Gives the reason.
    fn report_extra_argument(
        &mut self,
        id: ExprId,
        func: ExprId,
        ty: Ty,
        (label, result): (Label, Ty),
        call: &Call,
    ) -> Why {
        let own = self.at(id);
        let (_, why) = self.types.expand(result, own);
        let lacks_label = !call.omitted.is_empty() || label != Label::None && !call.given.is_empty();
        let why = if lacks_label { self.join(why, Why::GUESS) } else { why };
        self.report(func, Mend::ByHoleIn(why), |this| {
            let [func] = this.show([ty]);
            if lacks_label { Problem::NoSuchLabel { func, label } } else { Problem::TooManyArguments { func } }
        });
        why
    }

    /// Labels may be left out when all the arguments are there.
    fn ignores_labels(&mut self, ty: Ty, args: &[Arg]) -> (bool, Why) {
        let (mut required, mut labelled) = (0, false);
        let mut next = self.arrow_of(ty, Why::NONE);
        for _ in 0..MAX_PARAMETERS {
            let Ok(arrow) = next else { break };
            required += usize::from(!is_optional(arrow.label));
            labelled |= matches!(arrow.label, Label::Named(_));
            next = self.arrow_of(self.types.binder(arrow.result).map_or(arrow.result, |(_, body)| body), arrow.why);
        }
        let Err((end, why)) = next else { return (false, Why::NONE) };
        if !labelled || args.iter().any(|arg| arg.label != Label::None) {
            return (false, Why::NONE);
        }
        let is_full = required == args.len() && !self.types.is_var(end);
        (is_full || self.cx.options.nolabels, self.join(why, Why::GUESS))
    }

    pub(super) fn option_content(&mut self, option: Ty) -> Ty {
        let content = self.types.fresh();
        let whole = self.types.con(Stamp::OPTION, &[content]);
        let _ = self.types.unify(whole, option, Why::NONE);
        content
    }

    /// Whether the compiler takes the expression's type as it is, without the expected one.
    fn is_inferred(&self, id: ExprId) -> bool {
        !self.is_hole(id)
            && match self.cx.item.expr(id) {
                Expr::Ident(_) | Expr::Apply { .. } | Expr::Field { .. } | Expr::Send { .. } | Expr::New(_) => true,
                Expr::Constraint { .. } | Expr::Coerce { .. } => true,
                Expr::Sequence(steps) => steps.last().is_some_and(|&last| crate::grow(|| self.is_inferred(last))),
                Expr::LetDecl { decl, body } => {
                    matches!(decl.kind, syntax::ast::DeclKind::Open(_)) && crate::grow(|| self.is_inferred(*body))
                }
                &Expr::If { then, otherwise: Some(otherwise), .. } => {
                    crate::grow(|| self.is_inferred(then) && self.is_inferred(otherwise))
                }
                _ => false,
            }
    }

    /// Like [`Self::expr`], but a function loses its leading optional parameters where a plain one is expected.
    pub(super) fn check_argument(&mut self, id: ExprId, expected: Ty) {
        let known = self.types.find(expected);
        let may_be_arrow = match self.types.head(known) {
            Some(Head::Arrow(label)) => *label == Label::None,
            Some(Head::Con(stamp)) => !stamp.is_predefined(),
            _ => matches!(self.types.node(known), crate::ty::TyNode::Rigid { .. }),
        };
        let wanted = (may_be_arrow && self.is_inferred(id)).then(|| self.arrow_of(expected, Why::NONE).ok()).flatten();
        let Some(wanted) = wanted.filter(|wanted| wanted.label == Label::None) else {
            return self.check_expr(id, expected);
        };
        let own = self.infer_expr(id);
        let (mut ty, mut why, mut dropped) = (own, self.at(id), 0);
        let ty = loop {
            match self.arrow_of(ty, why) {
                Ok(arrow) if is_optional(arrow.label) && dropped < MAX_PARAMETERS => {
                    (ty, why, dropped) = (arrow.result, arrow.why, dropped + 1);
                }
                Ok(arrow) if arrow.label == Label::None || self.cx.options.nolabels => break ty,
                Err((end, _)) if end.is_unknown() || self.types.is_var(end) => break ty,
                _ => break own,
            }
        };
        let why = if dropped > 0 { self.types.whys.supported(why, wanted.why) } else { why };
        self.expect_for(id, ty, expected, why);
    }
}
