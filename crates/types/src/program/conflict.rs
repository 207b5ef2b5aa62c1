//! From reasons to locations. An edge of a principal type is expanded only when a clash runs through it.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::TypedProgram;
use super::recheck::HoleEffects;
use crate::infer::{Failure, Inferred};
use crate::ty::{Reason, ReasonId, Why, Whys};
use crate::{Conflict, ItemId, Loc, Recheck, Subject};

/// The locations behind a reason.
#[derive(Default)]
pub(super) struct Traced {
    /// In the order in which the type flows back to where it arises.
    pub flow: Vec<Loc>,
    support: Vec<Loc>,
    is_guess: bool,
}

impl Traced {
    pub fn all(self) -> Vec<Loc> {
        [self.flow, self.support].concat()
    }
}

#[derive(Clone)]
struct Step {
    /// `None` for the reasons that the trace starts in.
    source: Option<(ItemId, Rc<Inferred>)>,
    reason: ReasonId,
    is_reversed: bool,
    is_support: bool,
    /// How many expansions had to be made on the way here.
    rounds: u32,
}

pub(super) struct Tracer<'a> {
    program: &'a TypedProgram<'a>,
    state: &'a HoleEffects,
    expanded: BTreeSet<ItemId>,
    rounds: u32,
}

impl<'a> Tracer<'a> {
    pub fn new(program: &'a TypedProgram<'a>, state: &'a HoleEffects) -> Self {
        Self { program, state, expanded: BTreeSet::new(), rounds: 0 }
    }

    /// `visited` are the items of the inference that `whys` belongs to.
    pub fn trace(&mut self, whys: &Whys, visited: &[ItemId], why: Why) -> Traced {
        let (mut traced, mut seen) = (Traced::default(), FxHashSet::default());
        let mut pending =
            vec![Step { source: None, reason: why.reason, is_reversed: false, is_support: false, rounds: 0 }];
        while let Some(step) = pending.pop() {
            let item = step.source.as_ref().map(|(item, _)| *item);
            if !seen.insert((item, step.reason, step.is_support)) {
                continue;
            }
            let whys = step.source.as_ref().map_or(whys, |(_, outcome)| &outcome.whys);
            match whys.get(step.reason) {
                Reason::None => {}
                Reason::Guess => traced.is_guess = true,
                Reason::At { visit, node } => {
                    let at = Loc { item: item.unwrap_or_else(|| visited[visit as usize]), node };
                    if step.is_support { &mut traced.support } else { &mut traced.flow }.push(at);
                }
                Reason::Join(first, second) => {
                    let order = if step.is_reversed { [first, second] } else { [second, first] };
                    pending.extend(order.map(|reason| Step { reason, ..step.clone() }));
                }
                Reason::Reversed(reason) => pending.push(Step { reason, is_reversed: !step.is_reversed, ..step }),
                Reason::Support(reason) => pending.push(Step { reason, is_support: true, ..step }),
                Reason::Edge { import, edge } => {
                    let origin = whys.origin(import);
                    let Some(item) = self.program.find(origin.item) else { continue };
                    let (outcome, is_new) = self.outcome(item);
                    let why = outcome
                        .principal(origin)
                        .and_then(|it| it.edges.get(edge as usize).copied())
                        .unwrap_or_default();
                    let rounds = step.rounds + u32::from(is_new);
                    self.rounds = self.rounds.max(rounds);
                    pending.push(Step { source: Some((item, outcome)), reason: why.reason, rounds, ..step });
                }
            }
        }
        traced
    }

    /// With whether it had to be inferred again.
    fn outcome(&mut self, item: ItemId) -> (Rc<Inferred>, bool) {
        if let Some((outcome, _)) = self.state.outcomes.get(&item) {
            return (outcome.clone(), false);
        }
        self.expanded.insert(item);
        let is_new = self.program.typed(item).expansion.get().is_none();
        (self.program.expansion(item), is_new)
    }

    fn conflict(&mut self, item: ItemId, whys: &Whys, failure: &Failure, holes: &[Loc]) -> Conflict {
        let Traced { flow: mut core, mut support, is_guess } = self.trace(whys, &[item], failure.why);
        core.sort_unstable();
        core.dedup();
        let mut seen: FxHashSet<Loc> = core.iter().copied().collect();
        support.retain(|&at| seen.insert(at));
        for at in [&core[..], &support[..]].concat() {
            let ancestors = self.program.item(at.item).ancestors(at.node).map(|node| Loc { node, ..at });
            support.extend(ancestors.take_while(|&ancestor| seen.insert(ancestor)));
        }
        support.sort_unstable();
        // A hole is a reason only by what it took away. A guess may be due to any hole that reaches it.
        let is_reached = |at: ItemId| self.state.outcomes.get(&at).is_some_and(|(_, is_reached)| *is_reached);
        let items: BTreeSet<ItemId> = core.iter().chain(&support).map(|at| at.item).chain([item]).collect();
        let is_far_reaching = is_guess && items.iter().any(|&item| is_reached(item));
        let matters = |hole: &&Loc| seen.contains(hole) || is_far_reaching || is_guess && items.contains(&hole.item);
        let mut given: Vec<Loc> = holes.iter().filter(matters).copied().collect();
        given.sort_unstable();
        for locations in [&mut core, &mut support] {
            locations.retain(|at| given.binary_search(at).is_err());
        }
        Conflict {
            core,
            support,
            given,
            item,
            node: failure.node,
            span: failure.span,
            problem: failure.problem.clone(),
        }
    }
}

impl TypedProgram<'_> {
    pub(super) fn conflicts(&self, state: &HoleEffects, holes: &[Loc]) -> Recheck {
        let mut tracer = Tracer::new(self, state);
        let mut conflicts = Vec::new();
        for (&item, (outcome, _)) in &state.outcomes {
            conflicts
                .extend(outcome.failures.iter().map(|failure| tracer.conflict(item, &outcome.whys, failure, holes)));
        }
        let typed: Vec<ItemId> = state.outcomes.keys().copied().collect();
        let work = typed.iter().map(|&item| self.item(item).nodes.len() as u64).sum();
        Recheck {
            conflicts,
            typed,
            expanded: tracer.expanded.into_iter().collect(),
            expansion_rounds: tracer.rounds,
            work,
        }
    }
}
