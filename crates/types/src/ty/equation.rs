//! The equations that a GADT's pattern brings.

use rustc_hash::FxHashSet;
use syntax::Name;

use super::unify::{POLY_LEVEL, Reached, Unifier};
use super::{Clash, ClashKind, Head, Refinable, Row, Ty, TyNode, Types, Why};
use crate::compiler::Change;
use crate::env::{Def, DefKind};

/// The module that is being typed. The compiler knows more of the abstract types that have no dot in their paths.
#[derive(Clone, Copy, Default)]
pub struct Reader {
    pub unit: Name,
    pub path: Name,
}

impl Reader {
    fn is_inside_owner_of(self, def: &Def) -> bool {
        def.applied.is_none() && (def.is_declared_around(self.path) || def.path.is_empty() || def.path == self.unit)
    }
}

impl Types {
    /// The definition of `ty` if it is a type constructor of which nothing is known.
    fn abstract_def(&self, ty: Ty) -> Option<std::rc::Rc<Def>> {
        let def = self.store.get(self.stamp(ty).filter(|stamp| !stamp.is_predefined())?)?;
        (matches!(def.kind, DefKind::Abstract) && def.external.is_none()).then_some(def)
    }

    /// Whether the compiler must allow that two types which do not unify are one, as a signature may have hidden that.
    pub fn may_hide_equality(&mut self, types: [Ty; 2]) -> bool {
        let ends = types.map(|ty| self.expand(ty, Why::NONE).0);
        let is_hidden = |def: std::rc::Rc<Def>| {
            !def.has_manifest() && (self.compiler.has(Change::EXTERNAL_TYPES) || !self.reader.is_inside_owner_of(&def))
        };
        let [one, other] = ends.map(|ty| self.store.get(self.stamp(ty)?)?.external);
        ends.iter().any(|&ty| self.abstract_def(ty).is_some_and(is_hidden)) || one.is_some() && one == other
    }

    /// Whether `ty` stands for a variable of a polytype that is being compared.
    fn is_quantified(&self, ty: Ty) -> bool {
        matches!(*self.node(ty), TyNode::Rigid { level: POLY_LEVEL.., .. })
    }

    /// Whether `ty` is `left`, or has it under nothing but type constructors that may be their arguments.
    fn may_be(&mut self, ty: Ty, left: Ty) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(part) = pending.pop().map(|part| self.expand(part, Why::NONE).0) {
            if part == left || self.stamp(part).is_some() && self.stamp(part) == self.stamp(left) {
                return true;
            }
            if seen.insert(part) && seen.len() < 100 && self.abstract_def(part).is_some() {
                pending.extend(self.args(part));
            }
        }
        false
    }
}

impl Unifier<'_> {
    /// Unifies the arguments of one abstract type, as far as they follow from it. `None` for any other type.
    pub(super) fn abstract_arguments(&mut self, a: Reached, b: Reached) -> Option<Result<(), Clash>> {
        let is_opaque = |def: &std::rc::Rc<Def>| !def.has_manifest() && !self.types.reader.is_inside_owner_of(def);
        let def = self.types.abstract_def(a.0).filter(is_opaque)?;
        let pairs = self.types.args(a.0).into_iter().zip(self.types.args(b.0));
        Some(pairs.enumerate().try_for_each(|(index, (x, y))| {
            let is_inferred = [x, y].iter().any(|&ty| self.types.is_var(self.types.find(ty)));
            if def.promises_injective(index) || is_inferred { self.unify((x, a.1), (y, b.1)) } else { Ok(()) }
        }))
    }

    /// Adds an equation if one side is abstract. `None` if the two cannot be equal.
    pub(super) fn equate(&mut self, a: Reached, b: Reached) -> Option<Result<(), Clash>> {
        let (a_rank, b_rank) = (self.abstractness(a.0), self.abstractness(b.0));
        let ((left, from), (right, to)) = if a_rank >= b_rank { (a, b) } else { (b, a) };
        if a_rank.max(b_rank).is_none() {
            // Two types that are declared alike may be one, re-exported.
            let likeness = |ty| {
                let def = self.types.store.get(self.types.stamp(ty)?)?;
                let is_open = matches!(def.kind, DefKind::Extensible);
                (is_open || def.external.is_some() || !def.part_names().is_empty())
                    .then(|| (def.part_names(), def.external, def.arity()))
            };
            return likeness(left).is_some_and(|own| Some(own) == likeness(right)).then_some(Ok(()));
        }
        // No type from outside a polytype can be one of its variables.
        let mut is_quantified = false;
        self.types.walk_apart(right, |types, part| is_quantified |= types.is_quantified(part));
        if self.types.is_quantified(left) || is_quantified {
            return [left, right]
                .iter()
                .any(|&ty| self.types.stamp(ty).is_some() && self.abstractness(ty) == Some(0))
                .then_some(Ok(()));
        }
        let why = self.types.whys.across(from, to);
        if !self.types.args(left).is_empty() {
            return Some([left, right].into_iter().try_for_each(|ty| self.name_variables(ty, why)));
        }
        if self.types.may_be(right, left) {
            return Some(Ok(()));
        }
        let named = self.name_variables(right, why);
        let equation = (self.identity(left), self.types.via(right, why), self.types.level);
        self.types.refinement.equations.push(equation);
        Some(named)
    }

    /// The rest of an object's type may be a local type, which then gets what only the other object has.
    pub(super) fn equate_objects(&mut self, types: [Ty; 2]) {
        let [Some(one), Some(other)] = types.map(|ty| self.types.whole_row(ty).filter(|row| row.is_object)) else {
            return;
        };
        let is_local = [&one, &other].map(|row| matches!(self.types.node(row.rest), TyNode::Rigid { .. }));
        if !is_local.contains(&true) || one.rest == other.rest {
            return;
        }
        let (closed, rest) = (one.closed || other.closed, self.types.rigid(Name::from("$0")));
        for ((own, other), is_local) in [(&one, &other), (&other, &one)].into_iter().zip(is_local) {
            if is_local {
                let fields = other.fields.iter().copied().filter(|(tag, _)| own.get(tag.name).is_none()).collect();
                let more = self.types.add_row(Row { is_object: true, closed, fields, rest });
                let _ = self.name_variables(more, Why::NONE);
                self.types.refinement.equations.push((Refinable::Rigid(own.rest), more, self.types.level));
            }
        }
    }

    /// An equation holds of one type, so each variable in it becomes a local type. None may be from outside.
    fn name_variables(&mut self, ty: Ty, why: Why) -> Result<(), Clash> {
        let mut outer = None;
        self.types.walk(ty, why, |types, part, why| {
            match *types.node(part) {
                TyNode::Var { level, .. } if level >= types.level => {
                    types.set(part, TyNode::rigid(Name::from("$0"), types.level));
                }
                TyNode::Var { pinned, .. } => outer = outer.or(Some((part, types.whys.supported(why, pinned)))),
                _ => outer = outer.or(types.skolem_name(part).map(|_| (part, why))),
            }
            types.head(part) != Some(&Head::Poly)
        });
        let Some((var, why)) = outer.filter(|_| self.types.is_sure()) else { return Ok(()) };
        let kind = match self.types.skolem_name(var) {
            Some(name) => ClashKind::Quantified(name),
            None => ClashKind::Escape(self.types.rigid(Name::from("$0"))),
        };
        Err(Clash::new(kind, self.types.whys.join(why, Why::GUESS)))
    }

    /// `None` for a concrete type. Of two abstract ones, the higher gets the equation.
    fn abstractness(&self, ty: Ty) -> Option<u32> {
        match *self.types.node(ty) {
            // The compiler has a plain variable for the `'a` of `'a. …`, which a pattern would fix for all cases.
            TyNode::Rigid { is_skolem: true, .. } => None,
            TyNode::Rigid { level, .. } => Some(level + 1),
            _ => self.types.abstract_def(ty).map(|def| if def.arity() == 0 { def.level + 1 } else { 0 }),
        }
    }
}
