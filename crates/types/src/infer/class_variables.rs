//! The type variables of a class: each is part of a parameter, and its own body cannot give those other types.

use syntax::ast::{Expr, TypeExpr};
use syntax::{Name, NodeId, TextRange};

use super::Infer;
use super::object::SelfType;
use super::report::{AnyId, Mend};
use crate::env::Stamp;
use crate::ty::{Row, Ty, TyNode, Tys, Why};
use crate::{ClassRule, Problem};

impl Infer<'_> {
    /// Each variable in the type of a method must be part of a parameter of the class, which must be general.
    pub(super) fn check_bound_variables(&mut self, span: TextRange, own: &SelfType, params: &[Ty], constructor: Ty) {
        let Some(row) = self.types.row(self.types.find(own.ty)) else { return };
        let (mut bound, mut has_unknown) = (vec![row.rest], false);
        self.types.walk_apart(own.ty, |_, ty| has_unknown |= ty.is_unknown());
        if has_unknown {
            return;
        }
        params
            .iter()
            .for_each(|&param| self.types.walk_apart(param, |types, ty| bound.extend(types.is_var(ty).then_some(ty))));
        for ty in self.open_to_group(&row, constructor) {
            self.types.walk(ty, Why::NONE, |types, part, _| {
                bound.extend(types.is_var(part).then_some(part));
                part != types.find(own.ty)
            });
        }
        let level = self.types.level;
        if matches!(*self.types.node(row.rest), TyNode::Var { level: own, .. } if own < level) {
            return self.breach(span, ClassRule::SelfEscapes);
        }
        let mut is_weak = false;
        for ty in params.iter().copied().chain([own.ty, constructor]).chain(own.members.iter().map(|&(_, ty)| ty)) {
            self.types
                .walk_apart(ty, |types, part| is_weak |= matches!(types.node(part), TyNode::Var { level: 0, .. }));
        }
        if is_weak && self.definer.level == 0 {
            return self.breach(span, ClassRule::NotGeneralizable);
        }
        for (tag, ty) in row.fields {
            let mut is_free = false;
            self.types.walk(ty, Why::NONE, |types, part, _| {
                is_free |= matches!(*types.node(part), TyNode::Var { level: own, .. } if own >= level)
                    && !bound.contains(&part);
                part != types.find(own.ty)
            });
            if is_free {
                return self.report(span, Mend::Never, |this| {
                    let [ty] = this.show([ty]);
                    Problem::UnboundInClass { method: tag.name, ty }
                });
            }
        }
    }

    /// The types whose variables a use of the class in its own group may fix: the arguments of `new`, and the methods that
    /// are called. There all uses of a `#c` are one type, which may be that of any method.
    fn open_to_group(&self, methods: &Row, constructor: Ty) -> Tys {
        if !self.classes.is_recursive {
            return Tys::new();
        }
        let item = self.cx.item;
        if item.ids().any(|id| matches!(item.as_type(id), Some(TypeExpr::Class { name, .. }) if self.is_in_group(name)))
        {
            return methods.fields.iter().map(|&(_, ty)| ty).collect();
        }
        let called =
            |id| if let Some(Expr::Send { method, .. }) = item.as_expr(id) { methods.get(method.name) } else { None };
        item.ids().filter_map(called).map(|(_, ty)| ty).chain([constructor]).collect()
    }

    /// In its own body, a class is not polymorphic yet: the type `stamp` has the very parameters of its definition.
    pub(super) fn check_own_arguments(&mut self, id: impl AnyId, stamp: Stamp, args: &[Ty]) {
        let Some((_, params)) = self.classes.present.clone().filter(|(own, _)| *own == stamp) else { return };
        match self.quantified_in(id.into()).zip(self.def(stamp)) {
            Some((var, def)) => self.breach(self.span(id), ClassRule::QuantifiedArgument { class: def.name, var }),
            None => args.iter().zip(params).for_each(|(&arg, param)| self.expect(id, arg, param)),
        }
    }

    /// A variable in the type `id` that a polymorphic type around it quantifies.
    fn quantified_in(&self, id: NodeId) -> Option<Name> {
        let item = self.cx.item;
        let around = || item.ancestors(id).map_while(|above| item.as_type(above));
        item.subtree(id).find_map(|part| match item.as_type(part)? {
            TypeExpr::Var(name) => around()
                .any(|above| matches!(above, TypeExpr::Poly { vars, .. } if vars.contains(name)))
                .then_some(*name),
            _ => None,
        })
    }
}
