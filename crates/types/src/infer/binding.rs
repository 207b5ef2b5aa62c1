//! `let` and `let rec`.

use syntax::Name;
use syntax::ast::{Case, Expr, ExprId, Label, LetBinding, Pat, PatId, TypeExpr, TypeId};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use super::value::BoundIn;
use crate::compiler::Change;
use crate::env::Entry;
use crate::ty::{Head, Ty, Why};
use crate::{ExprRule, Namespace, grow};

impl Infer<'_> {
    pub(super) fn check_let(&mut self, recursive: bool, bindings: &[LetBinding], body: ExprId, expected: Ty) {
        let item = self.cx.item;
        // A module whose pattern has no type takes it from what is bound.
        let is_bare =
            |id: PatId| item.node(id).parent.is_none_or(|it| !matches!(item.as_pat(it), Some(Pat::Constraint { .. })));
        let is_constructor = |(id, pat): (PatId, &Pat)| {
            matches!(pat, Pat::Construct { .. } | Pat::Cons { .. } | Pat::List(_) | Pat::Labelled { .. })
                || matches!(pat, Pat::Unpack(_)) && is_bare(id)
        };
        match *bindings {
            // The compiler makes this a `match`, in case the constructor is a GADT's or the labels are reordered.
            [LetBinding { pat, annotation: None, body: bound, has_attributes: false }]
                if !recursive && item.patterns(pat).any(is_constructor) =>
            {
                self.check_match(bound, &[Case { pat, guard: None, body }], expected);
            }
            _ => {
                let (len, refinement) = (self.scope.len(), self.types.refinement.clone());
                let bound = self.check_bindings(recursive, bindings, BoundIn::Expression);
                // A first-class module's types were made at the definition's level.
                let outer = if bound.others.is_empty() { self.types.level } else { self.types.deepen() };
                self.check_expr(body, expected);
                (self.types.level, self.types.refinement) = (outer, refinement);
                self.scope.truncate(len);
            }
        }
    }

    /// Types the bindings, and leaves their names in scope.
    pub(super) fn check_bindings(&mut self, recursive: bool, bindings: &[LetBinding], place: BoundIn) -> PatternBinds {
        self.types.enter();
        let mut bound = PatternBinds { is_definition: true, ..PatternBinds::default() };
        let declare = |binding: &LetBinding| {
            let ty = match binding.annotation {
                Some(annotation) => self.read_type(annotation),
                None => self.types.fresh(),
            };
            let is_name = matches!(self.cx.item.pat(binding.pat), Pat::Var(_));
            let matched = if is_name { ty } else { self.types.open_poly(ty) };
            self.check_lone_pattern(binding.pat, matched, &mut bound);
            ty
        };
        let types: Vec<Ty> = bindings.iter().map(declare).collect();
        if let Some(pat) = bound.existential {
            self.report(pat, Mend::ByHoleHere, |_| ExprRule::ExistentialInDefinition);
        }
        let mut rigids = Vec::new();
        self.scoped(|this| {
            if recursive {
                this.bind_all(&bound, BoundIn::Parameter);
                let plain = bindings.iter().zip(&types).filter(|(binding, _)| binding.annotation.is_none());
                plain.for_each(|(binding, &ty)| this.approximate(binding.body, ty));
            }
            // Through a definition with no annotation, two that have one may share their variables.
            let is_shared = recursive && bindings.iter().any(|binding| binding.annotation.is_none());
            let mut check = |this: &mut Self| {
                for (binding, &ty) in bindings.iter().zip(&types) {
                    let is_plain = binding.annotation.is_some_and(|it| {
                        matches!(this.cx.item.type_expr(it), TypeExpr::Poly { locally_abstract: false, .. })
                    });
                    let own = this.check_definition_body(binding, ty);
                    if is_shared && is_plain {
                        own.into_iter().for_each(|(_, rigid)| this.types.release(rigid))
                    } else {
                        rigids.extend(own)
                    }
                }
            };
            if recursive { this.check_recursive(bindings, &bound, check) } else { check(this) }
        });
        rigids.into_iter().for_each(|(_, rigid)| self.types.release(rigid));
        self.types.leave();
        bindings.iter().zip(types).for_each(|(binding, ty)| self.restrict_values(binding.body, ty));
        self.bind_all(&bound, place);
        bound
    }

    fn check_definition_body(&mut self, binding: &LetBinding, ty: Ty) -> Vec<(Name, Ty)> {
        match binding.annotation {
            Some(annotation) => {
                let (body, rigids) = self.check_general(binding.body, ty, Some(annotation));
                self.check_is_value(binding.body, body, &rigids);
                rigids
            }
            None => {
                self.check_expr(binding.body, ty);
                Vec::new()
            }
        }
    }

    /// Checks `id` against a type that may be polymorphic, written as `annotation`. Returns the instance that it
    /// has, and the rigid types made for that.
    pub(super) fn check_general(&mut self, id: ExprId, ty: Ty, annotation: Option<TypeId>) -> (Ty, Vec<(Name, Ty)>) {
        let (body, rigids) = self.types.skolemize(ty);
        let (named, len) = (self.type_vars.named.len(), self.scope.len());
        match annotation.map(|it| (it, self.cx.item.type_expr(it))) {
            Some((annotation, TypeExpr::Poly { locally_abstract: true, vars, .. })) => {
                for &name in vars {
                    let rigid = rigids.iter().find(|(own, _)| *own == name).map(|&(_, rigid)| rigid);
                    let (rigid, why) = (rigid.unwrap_or_else(|| self.types.fresh()), self.at(annotation));
                    self.types.make_abstract(rigid);
                    let rigid = self.types.via(rigid, why);
                    self.bind(Namespace::Type, name, Entry::Abstract(rigid));
                }
            }
            Some(_) => {
                let is_free = |&(name, rigid): &(Name, Ty)| {
                    !self.is_row_variable(body, rigid) && self.type_vars.named.iter().all(|(known, _)| *known != name)
                };
                let visible: Vec<_> = rigids.iter().copied().filter(is_free).collect();
                self.type_vars.named.extend(visible);
            }
            None => {}
        }
        let shadowed = self.type_vars.named.len();
        self.check_argument(id, body);
        self.check_generality(id, ty, &rigids);
        self.type_vars.named.drain(named..shadowed);
        self.scope.truncate(len);
        (body, rigids)
    }

    /// The rigid types made for the polytype `ty` must not have reached its other variables.
    fn check_generality(&mut self, id: ExprId, ty: Ty, rigids: &[(Name, Ty)]) {
        if rigids.is_empty() || self.types.log.is_some() {
            return;
        }
        let is_own = |ty: Ty| rigids.iter().any(|&(_, rigid)| rigid == ty);
        let mut leak = None;
        self.types.walk(ty, Why::GUESS, |_, part, why| {
            leak = leak.or(is_own(part).then_some(why));
            true
        });
        if let Some(why) = leak {
            let own = self.at(id);
            let why = self.join(own, why);
            self.report(id, Mend::ByHoleIn(why), |_| ExprRule::QuantifiedVariableEscapes);
        }
    }

    /// Only a value can have `rigids` in a place of its type `body` that is not covariant. A call of an unknown
    /// function may be one.
    fn check_is_value(&mut self, id: ExprId, body: Ty, rigids: &[(Name, Ty)]) {
        let is_own = |ty: Ty| rigids.iter().any(|&(_, rigid)| rigid == ty);
        let Some(witness) = (!rigids.is_empty() && self.types.log.is_none() && self.types.is_sure())
            .then(|| self.computation(id))
            .flatten()
        else {
            return;
        };
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![(body, false)]);
        while let Some((part, is_fixed)) = pending.pop() {
            let part = self.types.find(part);
            if is_fixed && is_own(part) {
                let (own, witness) = (self.at(id), self.at(witness));
                let why = self.join(own, witness);
                return self.report(id, Mend::ByHoleIn(why), |_| ExprRule::PolymorphicComputation);
            }
            if let Some(head) = self.types.head(part).filter(|_| seen.insert((part, is_fixed))) {
                pending.extend(
                    self.types
                        .args(part)
                        .into_iter()
                        .enumerate()
                        .map(|(index, arg)| (arg, is_fixed || self.types.variance(head, index).negative)),
                );
            }
        }
    }

    /// Checks `id` against the type of a field or a parameter, which may be polymorphic.
    pub(super) fn check_member_value(&mut self, id: ExprId, ty: Ty) {
        if !self.types.is_poly(ty) {
            return self.check_argument(id, ty);
        }
        let outer = self.types.deepen();
        let (body, rigids) = self.check_general(id, ty, None);
        self.check_is_value(id, body, &rigids);
        self.types.level = outer;
    }

    /// A method runs anew at each call, so it can be polymorphic without being a value.
    pub(super) fn check_method_body(&mut self, id: ExprId, ty: Ty, annotation: Option<TypeId>) {
        if !self.types.is_poly(ty) {
            return self.check_argument(id, ty);
        }
        let outer = self.types.deepen();
        self.check_general(id, ty, annotation);
        self.types.level = outer;
    }

    fn is_row_variable(&mut self, ty: Ty, rigid: Ty) -> bool {
        let mut found = false;
        self.types.walk(ty, Why::NONE, |types, ty, _| {
            found |= types.row(ty).is_some_and(|row| row.rest == rigid);
            !found
        });
        found
    }

    /// What the text of a recursive definition shows of its type, so that its uses know its labels.
    pub(super) fn approximate(&mut self, id: ExprId, expected: Ty) {
        let item = self.cx.item;
        let may_depend = self.cx.options.compiler.has(Change::MODULAR_EXPLICITS)
            && matches!(*item.expr(id), Expr::Fun { pat, .. } if self.is_explicit(pat));
        if self.is_hole(id) || self.types.log.is_some() || may_depend {
            return;
        }
        let mut part = |head: Head, arity: usize| {
            let (parts, why) = (self.types.fresh_many(arity), self.at(id));
            let whole = self.types.app(head, &parts);
            let _ = self.types.unify(whole, expected, why);
            parts
        };
        let (inner, ty) = match item.expr(id) {
            &Expr::Fun { label, default, pat, body, .. } => {
                let parts = part(Head::Arrow(label), 2);
                let param = self.infer_parameter(id, label, default.is_some(), parts[0]);
                if let &Pat::Constraint { ty, .. } = item.pat(pat)
                    && self.cx.options.compiler.may_have(Change::EARLY_PARAMETERS)
                    && !self.is_hole(pat)
                {
                    self.approximate_annotation(pat, ty, param);
                }
                (Some(body), parts[1])
            }
            Expr::Function(cases) => (cases.first().map(|case| case.body), part(Head::Arrow(Label::None), 2)[1]),
            Expr::Tuple(parts) if parts.iter().all(|&part| !matches!(item.expr(part), Expr::Labelled { .. })) => {
                let types = part(Head::Tuple, parts.len());
                return parts.iter().zip(types).for_each(|(&part, ty)| grow(|| self.approximate(part, ty)));
            }
            &Expr::Let { body, .. } | &Expr::Try { body, .. } | &Expr::If { then: body, .. } => (Some(body), expected),
            Expr::Match { cases, .. } => (cases.first().map(|case| case.body), expected),
            Expr::Sequence(steps) => (steps.last().copied(), expected),
            &Expr::Constraint { ty, .. } | &Expr::Coerce { to: ty, .. } => {
                return self.approximate_annotation(id, ty, expected);
            }
            _ => return,
        };
        inner.into_iter().for_each(|inner| grow(|| self.approximate(inner, ty)));
    }

    fn approximate_annotation(&mut self, id: impl AnyId, annotation: TypeId, expected: Ty) {
        let (mut ty, why) = (expected, self.at(id));
        // A name in it may be one that a pattern around it binds.
        if self.quietly(|this| ty = this.read_type(annotation)) {
            let _ = self.types.unify(ty, expected, why);
        }
    }
}
