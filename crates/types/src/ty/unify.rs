//! Unification. Each side carries the reasons on the way to it, so a clash knows its conflict.

use rustc_hash::FxHashSet;
use syntax::Name;
use syntax::ast::Label;

use super::{Claim, Event, Head, Refinable, Ty, TyNode, Types, Why};
use crate::env::{Stamp, Variance};
use crate::grow;

/// After this many steps, pairs are remembered, which bounds work on shared and cyclic types.
const PLAIN_STEPS: u32 = 500;
/// Polymorphic methods are compared this deep inside one another.
const POLY_DEPTH: u32 = 3;

/// The level of the variables of polytypes that are being compared, which is deeper than any other.
pub(super) const POLY_LEVEL: u32 = u32::MAX / 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClashKind {
    Mismatch,
    Circular,
    /// They agree only by an equation, whose scope one of them leaves.
    Ambiguous,
    /// This type would leave its scope.
    Escape(Ty),
    /// A GADT's pattern would have to refine this quantified variable.
    Quantified(Name),
}

#[derive(Clone, Copy, Debug)]
pub struct Clash {
    pub kind: ClashKind,
    pub why: Why,
    /// The innermost parts that disagree, in the order of the types that were unified.
    pub parts: Option<[Ty; 2]>,
}

impl Clash {
    pub fn new(kind: ClashKind, why: Why) -> Self {
        Self { kind, why, parts: None }
    }
}

/// A type, and the reasons on the way to it.
pub(super) type Reached = (Ty, Why);

pub(super) struct Unifier<'a> {
    pub types: &'a mut Types,
    /// Abstract types that disagree get an equation, as under a GADT pattern.
    refining: bool,
    steps: u32,
    poly_depth: u32,
    /// How many types enclose the types that are compared.
    pub depth: u32,
    /// The level of the deepest equation that was needed in the last row.
    pub relied: u32,
    assumed: FxHashSet<(Refinable, Refinable)>,
    /// The ways to the parts that disagree.
    ways: [Why; 2],
}

impl Types {
    /// Bindings made before a clash stay, each with its reason.
    pub fn unify(&mut self, has: Ty, wanted: Ty, why: Why) -> Result<(), Clash> {
        if self.log.is_some() {
            self.record(Event::Equal(has, wanted, why));
            return Ok(());
        }
        Unifier::new(self, false).unify((has, why), (wanted, Why::NONE))
    }

    /// Unifies the type of a GADT pattern, and adds the equations that it brings.
    pub fn refine(&mut self, has: Ty, wanted: Ty, why: Why) -> Result<(), Clash> {
        Unifier::new(self, true).unify((has, why), (wanted, Why::NONE))
    }

    /// Unifies, and on a clash also gives the way to the part of each type that disagrees.
    pub fn disagreement(&mut self, has: Ty, wanted: Ty) -> Option<(Clash, [Why; 2])> {
        let mut unifier = Unifier::new(self, false);
        let clash = unifier.unify((has, Why::NONE), (wanted, Why::NONE)).err()?;
        Some((clash, unifier.ways))
    }
}

impl<'a> Unifier<'a> {
    fn new(types: &'a mut Types, refining: bool) -> Self {
        Self {
            types,
            refining,
            steps: 0,
            poly_depth: 0,
            depth: 0,
            relied: 0,
            assumed: FxHashSet::default(),
            ways: [Why::NONE; 2],
        }
    }

    pub fn unify(&mut self, a: Reached, b: Reached) -> Result<(), Clash> {
        let (given, is_refined) = ([a.0, b.0], !self.refining && !self.types.refinement.equations.is_empty());
        let (a, b) = (self.types.resolve(a.0, a.1), self.types.resolve(b.0, b.1));
        if a.0 == b.0 || self.types.is_exhausted() {
            return Ok(());
        }
        self.types.steps += 1;
        if is_refined && self.is_ambiguous(given, [a.0, b.0]) {
            let why = self.types.whys.across(a.1, b.1);
            let clash = Clash::new(ClashKind::Ambiguous, self.types.whys.join(why, Why::GUESS));
            self.ways = [a.1, b.1];
            return Err(Clash { parts: Some([a.0, b.0]), ..clash });
        }
        let result = match (self.types.node(a.0), self.types.node(b.0)) {
            (TyNode::Var { level: first, .. }, TyNode::Var { level: second, .. }) if first < second => self.bind(b, a),
            // A label belongs to its tuple, and is no type by itself.
            (TyNode::Var { .. }, TyNode::App(Head::Labelled(_), _))
            | (TyNode::App(Head::Labelled(_), _), TyNode::Var { .. }) => Err(self.mismatch(a, b)),
            (TyNode::Var { .. }, _) => self.bind(a, b),
            (_, TyNode::Var { .. }) => self.bind(b, a),
            (TyNode::Unknown, _) | (_, TyNode::Unknown) => {
                let (unknown, other) = if a.0.is_unknown() { (a.0, b.0) } else { (b.0, a.0) };
                if self.refining {
                    self.types.refinement.unknown = unknown.as_unknown();
                }
                self.types.blur(other, unknown);
                Ok(())
            }
            _ => self.structures(a, b).or_else(|clash| self.types.unless_hidden_cycle(a.0, b.0, clash)),
        };
        result.map_err(|clash| {
            if clash.parts.is_none() {
                self.ways = [a.1, b.1];
            }
            Clash { parts: clash.parts.or(Some([a.0, b.0])), ..clash }
        })
    }

    fn is_ambiguous(&mut self, given: [Ty; 2], [a, b]: [Ty; 2]) -> bool {
        match [a, b].map(|ty| self.types.is_var(ty)) {
            [true, _] => self.types.infers_ambiguous(a, given[1]),
            [_, true] => self.types.infers_ambiguous(b, given[0]),
            _ if self.have_same_head(a, b) || self.types.refinement.unknown.is_some() => false,
            _ => {
                let (first, second) = (self.types.expansions(a), self.types.expansions(b));
                let meets = |&(x, own): &(Ty, u32)| {
                    let agrees = |(y, _): &&(Ty, u32)| {
                        x == *y
                            || self.have_same_head(x, *y)
                            || self.types.row(x).is_some() && self.types.row(*y).is_some()
                    };
                    second.iter().find(agrees).map(|&(_, other)| own.max(other))
                };
                let scope = first.iter().filter_map(meets).min().unwrap_or(0);
                self.relied = self.relied.max(scope);
                scope > 0 && self.types.makes_ambiguous(given, scope)
            }
        }
    }

    fn bind(&mut self, var: Reached, ty: Reached) -> Result<(), Clash> {
        let why = self.types.whys.across(var.1, ty.1);
        self.types.bind(var.0, ty.0, why)
    }

    fn structures(&mut self, a: Reached, b: Reached) -> Result<(), Clash> {
        self.steps += 1;
        if self.steps > PLAIN_STEPS && !self.assumed.insert((Refinable::Rigid(a.0), Refinable::Rigid(b.0))) {
            return Ok(());
        }
        if self.have_same_head(a.0, b.0) {
            return self.arguments(a, b);
        }
        let (wide_a, wide_b) = (self.types.expand(a.0, a.1), self.types.expand(b.0, b.1));
        for (written, wide) in [(a.0, wide_a.0), (b.0, wide_b.0)].into_iter().filter(|(_, wide)| wide.is_unknown()) {
            self.types.blur(written, wide);
        }
        match (self.types.head(wide_a.0), self.types.head(wide_b.0)) {
            (Some(Head::Row(_)), Some(Head::Row(_))) if wide_a.0 != wide_b.0 => {
                if !self.assumed.insert((self.identity(a.0), self.identity(b.0))) {
                    return Ok(());
                }
                grow(|| self.rows([a.0, b.0], wide_a, wide_b))
            }
            _ if (wide_a.0, wide_b.0) != (a.0, b.0) => self.expanded([a.0, b.0], wide_a, wide_b),
            (Some(Head::Poly), _) | (_, Some(Head::Poly)) => self.polytypes(a, b),
            (Some(Head::Package(..)), Some(Head::Package(..))) => self.packages(a, b),
            _ => self.different(a, b),
        }
    }

    /// Unifies what the `written` types expand to.
    fn expanded(&mut self, written: [Ty; 2], a: Reached, b: Reached) -> Result<(), Clash> {
        match grow(|| self.unify(a, b)) {
            Ok(()) => {
                self.types.note_expansion(written);
                Ok(())
            }
            Err(clash) if clash.parts == Some([a.0, b.0]) => {
                Err(Clash { parts: Some(written.map(|ty| self.types.last_named(ty))), ..clash })
            }
            Err(clash) => Err(clash),
        }
    }

    /// What makes two visits of a recursive type the same visit.
    pub(super) fn identity(&self, ty: Ty) -> Refinable {
        self.types.stamp(ty).map_or(Refinable::Rigid(ty), Refinable::Con)
    }

    /// Whether the types are equal exactly when their arguments are.
    fn have_same_head(&self, a: Ty, b: Ty) -> bool {
        let (TyNode::App(first, kids), TyNode::App(second, others)) = (self.types.node(a), self.types.node(b)) else {
            return false;
        };
        kids.len == others.len
            && match (first, second) {
                (Head::Tuple, Head::Tuple) => true,
                (Head::Labelled(x), Head::Labelled(y)) => x == y,
                (Head::Arrow(Label::Optional(x)), Head::Arrow(Label::Optional(y))) => x == y,
                (Head::Arrow(Label::Optional(_)), _) | (_, Head::Arrow(Label::Optional(_))) => false,
                (Head::Arrow(x), Head::Arrow(y)) => x == y || self.types.nolabels,
                (Head::Con(x), Head::Con(y)) => x == y && (kids.len == 0 || self.uses_all_arguments(*x)),
                (Head::Package(x, names), Head::Package(y, others)) => names == others && x == y,
                _ => false,
            }
    }

    fn uses_all_arguments(&self, stamp: Stamp) -> bool {
        let uses_all = |def: &crate::env::Def| {
            !def.is_abbreviation() || !def.variance.contains(&Variance::UNUSED) && !def.has_phantom_constraint()
        };
        stamp.is_predefined() || self.types.store.get(stamp).is_some_and(|def| uses_all(&def))
    }

    /// The types that both constrain must agree. Whether the module types do is left as a claim.
    fn packages(&mut self, a: Reached, b: Reached) -> Result<(), Clash> {
        self.claim(a, b);
        for (x, y) in self.types.common_constraints(a.0, b.0) {
            grow(|| self.unify((x, a.1), (y, b.1)))?;
        }
        Ok(())
    }

    fn claim(&mut self, a: Reached, b: Reached) {
        if !self.refining {
            let why = self.types.whys.across(a.1, b.1);
            self.types.claims.push(Claim { has: a.0, wanted: b.0, is_coercion: false, why });
        }
    }

    fn arguments(&mut self, a: Reached, b: Reached) -> Result<(), Clash> {
        let (first, second) = (self.types.kid_range(a.0), self.types.kid_range(b.0));
        if first.is_empty() {
            return Ok(());
        }
        let unify_at =
            |this: &mut Self, (x, y): (usize, usize)| this.unify((this.types.kids[x], a.1), (this.types.kids[y], b.1));
        if self.types.is_dependent(a.0) || self.types.is_dependent(b.0) {
            self.claim(a, b);
            return grow(|| unify_at(self, (first.start, second.start)));
        }
        self.types.share_order([a.0, b.0]);
        if let Some(result) = self.refining.then(|| grow(|| self.abstract_arguments(a, b))).flatten() {
            return result;
        }
        self.depth += 1;
        let result = grow(|| first.zip(second).try_for_each(|pair| unify_at(self, pair)));
        self.depth -= 1;
        result
    }

    /// Two polytypes agree when they differ only in the names of their variables. Outside any other type, a polytype stands
    /// for a name that has it, and agrees with its instances.
    fn polytypes(&mut self, a: Reached, b: Reached) -> Result<(), Clash> {
        if self.poly_depth == POLY_DEPTH {
            self.types.unknown(crate::Cause::Limit, self.types.here);
            return Ok(());
        }
        let is_exact = self.depth > 0 && self.types.refinement.unknown.is_none();
        let (outer, is_first) = (self.types.level, self.types.is_poly(a.0));
        self.types.level = if is_exact { POLY_LEVEL + self.poly_depth } else { outer };
        let (general, other) = if is_first { (a.0, b.0) } else { (b.0, a.0) };
        let general = if is_exact { self.types.skolemize(general).0 } else { self.types.open_poly(general) };
        let (other, vars) = self.types.open_poly_with_variables(other);
        let (first, second) = if is_first { (general, other) } else { (other, general) };
        self.poly_depth += 1;
        let result = self.unify((first, a.1), (second, b.1));
        (self.poly_depth, self.types.level) = (self.poly_depth - 1, outer);
        match result {
            Ok(()) if !is_exact || self.types.stay_general(&vars, POLY_LEVEL) => Ok(()),
            Err(clash) if !matches!(clash.kind, ClashKind::Escape(_)) => {
                Err(Clash { why: self.types.whys.join(clash.why, Why::GUESS), ..clash })
            }
            _ => {
                let clash = self.mismatch(a, b);
                Err(Clash { why: self.types.whys.join(clash.why, Why::GUESS), ..clash })
            }
        }
    }

    fn different(&mut self, a: Reached, b: Reached) -> Result<(), Clash> {
        if self.types.stamp(a.0).zip(self.types.stamp(b.0)).is_some_and(|(x, y)| self.types.may_be_one([x, y])) {
            return self.arguments(a, b);
        }
        let is_rigid = |ty| matches!(self.types.node(ty), TyNode::Rigid { .. });
        let has_rigid = is_rigid(a.0) || is_rigid(b.0);
        if let Some(result) = self.refining.then(|| self.equate(a, b)).flatten() {
            return result;
        }
        // An equation, a label or a format is there only if inference knew a type in time.
        let is_arrow = |ty| matches!(self.types.head(ty), Some(Head::Arrow(_)));
        let is_format =
            |ty| self.types.stamp(ty).and_then(|it| self.types.store.get(it)).is_some_and(|it| it.is_format());
        let guessed = has_rigid || is_arrow(a.0) && is_arrow(b.0) || is_format(a.0) || is_format(b.0);
        let quantified = [a.0, b.0].into_iter().find_map(|ty| self.types.skolem_name(ty)).filter(|_| self.refining);
        let clash =
            Clash { kind: quantified.map_or(ClashKind::Mismatch, ClashKind::Quantified), ..self.mismatch(a, b) };
        Err(if guessed { Clash { why: self.types.whys.join(clash.why, Why::GUESS), ..clash } } else { clash })
    }

    pub fn mismatch(&mut self, a: Reached, b: Reached) -> Clash {
        Clash::new(ClashKind::Mismatch, self.types.whys.across(a.1, b.1))
    }

    pub fn is_refining(&self) -> bool {
        self.refining
    }
}
