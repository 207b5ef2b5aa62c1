//! What probing a location shows, by itself and beside the other probes.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::NodeId;
use syntax::ast::Expr;
use types::{Discord, Loc, Probe, Shown, Subject};

use super::Scouted;
use super::form::{self, Kind, Role};
use super::typing::{self, Arrows, Outermost, Trouble, TypicalEdit};
use crate::Trial;
use crate::explorer::encloses;
use crate::features;

/// The program with one location masked.
pub(in crate::learned) struct Probed {
    trial: Rc<Trial>,
    probe: Probe,
    edit: TypicalEdit,
}

impl Probed {
    pub(in crate::learned) fn new(trial: Rc<Trial>, probe: Probe) -> Self {
        Self { trial, edit: typing::edit(&probe.has, &probe.wanted), probe }
    }

    pub(in crate::learned) fn is_source(&self) -> bool {
        self.left() == 0
    }

    /// Whether it is a function that is called rightly but for an argument.
    pub(in crate::learned) fn only_refuses_an_argument(&self) -> bool {
        let (function, call) = (Arrows::of(&self.probe.has), Arrows::of(&self.probe.wanted));
        function.params.len() == call.params.len()
            && function.disagreements(&call) == 1
            && function.result().fits(call.result())
    }

    /// Whether it is a tuple, and what is needed is none.
    pub(in crate::learned) fn is_tuple_for_other(&self) -> bool {
        let is_tuple = |ty| typing::head(ty) == Outermost::Tuple;
        self.probe.mismatch.is_some() && is_tuple(&self.probe.has) && !is_tuple(&self.probe.wanted)
    }

    /// Whether it is a function that would fit if its arguments were arranged otherwise.
    pub(in crate::learned) fn fits_rearranged(&self) -> bool {
        use TypicalEdit::*;
        matches!(self.edit, SwapArguments | Tupled | Curried | DropArgument | InsertArgument)
    }

    fn left(&self) -> usize {
        self.trial.conflicts.len()
    }
}

features! {
    /// The location's own probe.
    OwnProbe {
        /// It is an error source by itself.
        alone: bool,
        conflicts_left: usize,
        conflicts_removed: i64,
        /// The failures that its hole brings about.
        new_failures: usize,
        /// The hole changes a type that other items use.
        items_affected: usize,
        has: Outermost,
        wanted: Outermost,
        has_size: usize,
        has_variables: usize,
        wanted_size: usize,
        has_arity: usize,
        wanted_arity: usize,
        arity_gap: i64,
        has_result: Outermost,
        wanted_result: Outermost,
        parameters_disagreeing: usize,
        results_agree: bool,
        edit: TypicalEdit,
        inner_trouble: Option<Trouble>,
        circular: Option<bool>,
        has_part: Option<Outermost>,
        wanted_part: Option<Outermost>,
        part_edit: Option<TypicalEdit>,
        has_trail: Option<usize>,
        wanted_trail: Option<usize>,
        has_from: Option<Kind>,
        wanted_from: Option<Kind>,
        wanted_from_role: Option<Role>,
        has_from_elsewhere: Option<bool>,
        wanted_from_elsewhere: Option<bool>,
        wanted_from_later: Option<bool>,
        /// For a name after a module: the values of that module that would fit.
        sisters: usize,
    }
}

impl OwnProbe {
    pub(super) fn of(subject: &dyn Subject, initial: &Trial, at: Loc, findings: &Probed) -> Self {
        let Probe { has, wanted, inner, mismatch, .. } = &findings.probe;
        let (function, call) = (Arrows::of(has), Arrows::of(wanted));
        let mismatch = mismatch.as_ref();
        let has_from = mismatch.and_then(|mismatch| mismatch.has_trail.last().copied());
        let wanted_from = mismatch.and_then(|mismatch| mismatch.wanted_trail.last().copied());
        let kind = |from: Loc| form::kind(subject.item(from.item), from.node);
        let is_new = |item, node| !initial.conflicts.iter().any(|old| (old.item, old.node) == (item, node));
        Self {
            alone: findings.left() == 0,
            conflicts_left: findings.left(),
            conflicts_removed: initial.conflicts.len() as i64 - findings.left() as i64,
            new_failures: findings
                .trial
                .conflicts
                .iter()
                .take(form::HORIZON)
                .filter(|c| is_new(c.item, c.node))
                .count(),
            items_affected: findings.trial.typed.len(),
            has: typing::head(has),
            wanted: typing::head(wanted),
            has_variables: typing::variables(has),
            has_size: typing::size(has),
            wanted_size: typing::size(wanted),
            has_arity: function.params.len(),
            wanted_arity: call.params.len(),
            arity_gap: function.params.len() as i64 - call.params.len() as i64,
            has_result: typing::head(function.result()),
            wanted_result: typing::head(call.result()),
            parameters_disagreeing: function.disagreements(&call),
            results_agree: function.result().fits(call.result()),
            edit: findings.edit,
            inner_trouble: inner.as_ref().map(typing::trouble),
            circular: mismatch.map(|mismatch| mismatch.parts.discord == Discord::Circular),
            has_part: mismatch.map(|mismatch| typing::head(&mismatch.parts.has)),
            wanted_part: mismatch.map(|mismatch| typing::head(&mismatch.parts.wanted)),
            part_edit: mismatch.map(|mismatch| typing::edit(&mismatch.parts.has, &mismatch.parts.wanted)),
            has_trail: mismatch.map(|mismatch| mismatch.has_trail.len()),
            wanted_trail: mismatch.map(|mismatch| mismatch.wanted_trail.len()),
            has_from: has_from.map(kind),
            wanted_from: wanted_from.map(kind),
            wanted_from_role: wanted_from.map(|from| form::role(subject.item(from.item), from.node)),
            has_from_elsewhere: has_from.map(|from| from.item != at.item),
            wanted_from_elsewhere: wanted_from.map(|from| from.item != at.item),
            wanted_from_later: wanted_from.map(|from| from > at),
            sisters: if mismatch.is_some() { sisters(subject, at, wanted) } else { 0 },
        }
    }
}

fn sisters(subject: &dyn Subject, at: Loc, wanted: &Shown) -> usize {
    let Some(Expr::Ident(path)) = subject.item(at.item).as_expr(at.node) else { return 0 };
    let modules: Vec<_> = path.modules.iter().map(|segment| segment.name).collect();
    let values = if modules.is_empty() { Vec::new() } else { subject.values(at.item, &modules, wanted) };
    values.iter().filter(|value| value.ty.without_optional(wanted).fits(wanted)).count()
}

features! {
    /// The location among the others. A *rival* is a probed location that leaves the fewest conflicts.
    Standing {
        /// The share of all conflicts met that it is in, and that share over the best one.
        coverage: f32,
        relative_coverage: f32,
        fewest_left: usize,
        excess_left: usize,
        rivals_inside: usize,
        /// The rivals with none inside them: all, those before it, and those after.
        innermost_rivals: usize,
        rivals_before: usize,
        rivals_after: usize,
        rival_children: usize,
        rival_siblings: usize,
        /// The other uses of its variable that are rivals, and that are in some conflict.
        rival_uses: Option<usize>,
        suspect_uses: Option<usize>,
        /// The innermost rivals elsewhere that a typical edit mends.
        rivals_with_edits: usize,
        parent_left: Option<usize>,
        parent_edit: Option<TypicalEdit>,
        parent_wanted: Option<Outermost>,
        parent_ill_typed: Option<bool>,
        /// Of the function that it applies, and of the one that its parent applies.
        callee_edit: Option<TypicalEdit>,
        callee_left: Option<usize>,
        parent_callee_edit: Option<TypicalEdit>,
        parent_callee_left: Option<usize>,
        parent_type: Option<Outermost>,
        first_child_type: Option<Outermost>,
        last_child_type: Option<Outermost>,
        /// The unused variables in scope whose types could stand here, and those whose types are known too.
        unused_that_fit: usize,
        unused_that_match: usize,
        used_that_match: usize,
    }
}

/// All the probes of a survey.
pub(super) struct Rivals<'a> {
    subject: &'a dyn Subject,
    candidates: &'a BTreeMap<Loc, Scouted>,
    types: FxHashMap<Loc, Shown>,
    conflicts: usize,
    most_hits: usize,
    fewest_left: usize,
    rivals: Vec<Loc>,
    innermost: Vec<Loc>,
}

/// The variables whose types are looked up: the nearest unused ones, or the nearest used ones.
fn variables(candidate: &Scouted, used: bool) -> impl Iterator<Item = NodeId> {
    candidate.visible.iter().filter(move |variable| variable.used == used).take(6).map(|variable| variable.binder)
}

/// The nodes whose types [`Rivals::standing`] needs for one location.
pub(super) fn neighbours(subject: &dyn Subject, at: Loc, candidate: &Scouted) -> Vec<NodeId> {
    let item = subject.item(at.item);
    let family =
        [item.node(at.node).parent, form::children(item, at.node).last(), form::children(item, at.node).next()];
    family.into_iter().flatten().chain(variables(candidate, false)).chain(variables(candidate, true)).collect()
}

impl<'a> Rivals<'a> {
    pub(super) fn new(
        subject: &'a dyn Subject,
        candidates: &'a BTreeMap<Loc, Scouted>,
        types: FxHashMap<Loc, Shown>,
        conflicts: usize,
    ) -> Self {
        let left = || candidates.iter().filter_map(|(&at, candidate)| Some((at, candidate.findings.as_ref()?.left())));
        let fewest_left = left().map(|(_, left)| left).min().unwrap_or(0);
        let rivals: Vec<Loc> = left().filter(|&(_, left)| left == fewest_left).map(|(at, _)| at).collect();
        let is_innermost = |&outer: &Loc| !rivals.iter().any(|&at| at != outer && encloses(subject, outer, at));
        let innermost = rivals.iter().copied().filter(is_innermost).collect();
        let most_hits = candidates.values().map(|candidate| candidate.hits).max().unwrap_or(0).max(1);
        Self { subject, candidates, types, conflicts, most_hits, fewest_left, rivals, innermost }
    }

    pub(super) fn standing(&self, at: Loc, candidate: &Scouted, own: &Probed, uses: Option<&[NodeId]>) -> Standing {
        let item = self.subject.item(at.item);
        let here = |node| Loc { node, ..at };
        let findings = |node: Option<NodeId>| self.candidates.get(&here(node?))?.findings.as_ref();
        let head = |node: Option<NodeId>| self.types.get(&here(node?)).map(typing::head);
        let parent = item.node(at.node).parent;
        let (callee, parent_callee) = (form::callee(item, at.node), parent.and_then(|id| form::callee(item, id)));
        let others =
            |all: &[Loc], keep: &dyn Fn(Loc) -> bool| all.iter().filter(|&&other| other != at && keep(other)).count();
        let child_of =
            |parent: Option<NodeId>, other: Loc| other.item == at.item && item.node(other.node).parent == parent;
        let uses: Option<Vec<Loc>> = uses.map(|uses| uses.iter().copied().map(here).collect());
        let has_edit = |other| {
            let edit =
                self.candidates.get(&other).and_then(|candidate| candidate.findings.as_ref()).map(|found| found.edit);
            !matches!(edit, Some(TypicalEdit::None | TypicalEdit::Fits | TypicalEdit::OtherResult))
        };
        let wanted = &own.probe.wanted;
        let fitting = |used| {
            let types = variables(candidate, used).filter_map(|binder| self.types.get(&here(binder)));
            types.filter(|ty| ty.fits(wanted))
        };
        let matching = |used| fitting(used).filter(|ty| typing::size(ty) > 0 && typing::size(wanted) > 0).count();
        Standing {
            coverage: candidate.hits as f32 / self.conflicts as f32,
            relative_coverage: candidate.hits as f32 / self.most_hits as f32,
            fewest_left: self.fewest_left,
            excess_left: own.left() - self.fewest_left,
            rivals_inside: others(&self.rivals, &|other| encloses(self.subject, at, other)),
            innermost_rivals: self.innermost.len(),
            rivals_before: others(&self.innermost, &|other| other < at && !encloses(self.subject, at, other)),
            rivals_after: others(&self.innermost, &|other| other > at),
            rival_children: others(&self.rivals, &|other| child_of(Some(at.node), other)),
            rival_siblings: others(&self.rivals, &|other| child_of(parent, other)),
            rival_uses: uses.as_ref().map(|uses| others(uses, &|other| self.rivals.contains(&other))),
            suspect_uses: uses.as_ref().map(|uses| others(uses, &|other| self.candidates.contains_key(&other))),
            rivals_with_edits: others(&self.innermost, &has_edit),
            parent_left: findings(parent).map(Probed::left),
            parent_edit: findings(parent).map(|found| found.edit),
            parent_wanted: findings(parent).map(|found| typing::head(&found.probe.wanted)),
            parent_ill_typed: findings(parent).map(|found| found.probe.inner.is_some()),
            callee_edit: findings(callee).map(|found| found.edit),
            callee_left: findings(callee).map(Probed::left),
            parent_callee_edit: findings(parent_callee).map(|found| found.edit),
            parent_callee_left: findings(parent_callee).map(Probed::left),
            parent_type: head(parent),
            first_child_type: head(form::children(item, at.node).last()),
            last_child_type: head(form::children(item, at.node).next()),
            unused_that_fit: fitting(false).count(),
            unused_that_match: matching(false),
            used_that_match: matching(true),
        }
    }
}
