//! The Boolean side of an instance: a T for each location, and a P for each principal type.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use types::{Constraint, DefId, ItemId, Loc, Subject};
use z3::ast::Bool;
use z3::{Model, Optimize, Params};

use super::definitions::Definitions;
use super::grow;
use crate::Weight;
use crate::smt::holds;

pub(super) struct Guards<'a> {
    subject: &'a dyn Subject,
    weight: &'a dyn Fn(Loc) -> Option<Weight>,
    pub(super) problem: Optimize,
    /// Hard and soft.
    pub(super) assertions: usize,
    /// The T of each location that may be blamed.
    kept: BTreeMap<Loc, Bool>,
    /// Whether neither a location nor any of its ancestors is a hole.
    active: FxHashMap<Loc, Bool>,
    principal: FxHashMap<DefId, Bool>,
}

impl<'a> Guards<'a> {
    pub(super) fn new(subject: &'a dyn Subject, weight: &'a dyn Fn(Loc) -> Option<Weight>) -> Self {
        // Z3 splits a free type variable on its first constructor. If it guesses "no", as it does by default,
        // it can unfold the variable for ever. The setting exists only for the whole process.
        z3::set_global_param("smt.phase_selection", "1");
        let (problem, mut params) = (Optimize::new(), Params::new());
        params.set_symbol("maxsat_engine", "maxres");
        problem.set_params(&params);
        let (kept, active, principal) = Default::default();
        Self { subject, weight, problem, assertions: 0, kept, active, principal }
    }

    pub(super) fn assert(&mut self, formula: Bool) {
        self.problem.assert(formula);
        self.assertions += 1;
    }

    /// The location's T, which is simply true if it is hard.
    pub(super) fn kept(&mut self, at: Loc) -> Bool {
        let Some(weight) = (self.weight)(at) else { return Bool::from_bool(true) };
        let soft = || {
            let kept = Bool::fresh_const("T");
            self.problem.assert_soft(&kept, weight, None);
            self.assertions += 1;
            kept
        };
        self.kept.entry(at).or_insert_with(soft).clone()
    }

    /// Whether a constraint with these guards applies.
    pub(super) fn all(&mut self, guards: &[Loc]) -> Bool {
        Bool::and(&guards.iter().map(|&at| self.active(at)).collect::<Vec<_>>())
    }

    fn active(&mut self, at: Loc) -> Bool {
        if let Some(known) = self.active.get(&at) {
            return known.clone();
        }
        let parent = self.subject.item(at.item).node(at.node).parent;
        let above = parent.map(|node| grow(|| self.active(Loc { node, ..at })));
        let active = match above {
            Some(above) if (self.weight)(at).is_none() => above,
            Some(above) => Bool::and(&[above, self.kept(at)]),
            None => self.kept(at),
        };
        self.active.insert(at, active.clone());
        active
    }

    /// The definition's P: nothing is blamed that its principal type rests on.
    pub(super) fn principal(&mut self, definitions: &Definitions<'_>, def: DefId) -> Bool {
        if let Some(known) = self.principal.get(&def) {
            return known.clone();
        }
        let mut conditions = Vec::new();
        for constraint in &definitions.get(def).constraints {
            if let Constraint::Equal { guards, .. } | Constraint::Use { guards, .. } = constraint {
                conditions.extend(guards.iter().map(|&at| self.active(at)));
            }
            // An ill-typed definition gave nothing to this one's type, so a hole in it takes nothing away.
            if let Constraint::Use { def, .. } | Constraint::Let(def) = *constraint
                && definitions.scheme(def).is_some()
            {
                conditions.push(grow(|| self.principal(definitions, def)));
            }
        }
        let principal = Bool::fresh_const("P");
        self.assert(principal.iff(Bool::and(&conditions)));
        self.principal.insert(def, principal.clone());
        principal
    }

    /// Sorted.
    pub(super) fn holes(&self, model: &Model) -> Vec<Loc> {
        self.kept.iter().filter(|(_, kept)| !holds(model, kept)).map(|(&at, _)| at).collect()
    }

    /// Rules out this very set of holes, which is sorted, and no other.
    pub(super) fn exclude(&mut self, holes: &[Loc]) {
        // A location that had no T yet would be left out of the clause, which would then rule out too much.
        for item in (0..self.subject.item_count() as u32).map(ItemId) {
            self.subject.item(item).ids().for_each(|node| _ = self.kept(Loc { item, node }));
        }
        let differs =
            |(at, kept): (&Loc, &Bool)| if holes.binary_search(at).is_ok() { kept.clone() } else { kept.not() };
        self.assert(Bool::or(&self.kept.iter().map(differs).collect::<Vec<_>>()));
    }
}
