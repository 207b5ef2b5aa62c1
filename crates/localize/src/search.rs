//! The `cores` solver: take the cheapest holes and repairs that hit every known conflict, re-check,
//! and repeat. The conflicts bound the cost from below, so the first valid candidate is minimum.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;

use types::{Conflict, ItemId, Loc};

use crate::explorer::{encloses, is_suspect, suspects};
use crate::hitting::{self, Answer, Clause, Optimizer};
use crate::repairs::Choice;
use crate::weights::Weights;
use crate::{Admitted, Effort, Explorer, RepairId, Repairs, SearchError, Trial};

/// The rounds after which a greedy search stops being choosy, and masks the widest suspect.
const CHOOSY_ROUNDS: usize = 6;
const GREEDY_ROUNDS: usize = 16;

/// What makes a cluster well typed, but for what nothing can mend.
pub(crate) struct Mend {
    /// Sorted.
    pub(crate) choices: Vec<Choice>,
    pub(crate) optimal: bool,
}

pub(crate) fn as_choices(holes: &[Loc]) -> Vec<Choice> {
    holes.iter().copied().map(Choice::Hole).collect()
}

pub(crate) fn holes_of(choices: &[Choice]) -> Vec<Loc> {
    choices.iter().filter_map(|choice| choice.hole()).collect()
}

pub(crate) struct Search<'a> {
    pub(crate) explorer: Explorer<'a>,
    pub(crate) weights: Weights<'a>,
    repairs: &'a dyn Repairs,
    /// With those of the first `digested` conflicts that the explorer has met.
    clauses: Vec<Clause<Choice>>,
    digested: usize,
    optimizer: Optimizer,
}

impl<'a> Search<'a> {
    pub(crate) fn new(explorer: Explorer<'a>, weights: Weights<'a>, repairs: &'a dyn Repairs) -> Self {
        Self { explorer, weights, repairs, clauses: Vec::new(), digested: 0, optimizer: Optimizer::default() }
    }

    /// Lets the search choose these repairs too. Each clause may gain one, so all are made anew.
    pub(crate) fn admit(&mut self, repairs: Vec<Admitted>) {
        self.weights.admit(repairs);
        (self.clauses, self.digested) = (Vec::new(), 0);
    }

    /// Whether the choice of a source has any bearing on the conflict.
    pub(crate) fn is_mendable(&self, conflict: &Conflict) -> bool {
        !conflict.given.is_empty()
            || suspects(conflict).any(|at| self.weights.local(at).is_some())
            || self.weights.admitted.iter().any(|it| !it.is_foreign && it.removes(conflict))
    }

    /// The minimum error source, or a valid one if the budget is spent first; `None` if none was found.
    pub(crate) fn first_source(&mut self, stats: &mut Effort) -> Result<Option<Mend>, SearchError> {
        let limits = self.explorer.limits();
        let mut expanded: BTreeSet<ItemId> = BTreeSet::new();
        let mut choices = Vec::new();
        let optimal = loop {
            let (trial, valid) = self.attempt(&choices)?;
            stats.iterations += usize::from(!choices.is_empty()) + trial.expansion_rounds as usize;
            expanded.extend(&trial.expanded);
            if valid || (!choices.is_empty() && self.explorer.work() > limits.work) {
                break valid;
            }
            match self.cheapest(&[], &|_| true, limits.work)? {
                Answer::Minimum(cheapest) => choices = cheapest,
                Answer::Impossible | Answer::OutOfWork => break false,
            }
        };
        stats.expansions += expanded.len();
        stats.assertions += self.clauses.len();
        stats.z3_calls += std::mem::take(&mut self.optimizer).calls;
        if optimal { Ok(Some(Mend { choices, optimal })) } else { self.settle(holes_of(&choices)) }
    }

    /// A valid source without a proof: the cheaper of `holes` completed, and of a fresh start.
    pub(crate) fn settle(&mut self, holes: Vec<Loc>) -> Result<Option<Mend>, SearchError> {
        let found = [self.complete(holes)?, self.complete(Vec::new())?];
        let cheapest = found.iter().flatten().map(|holes| as_choices(holes)).min_by_key(|it| self.weights.total(it));
        Ok(cheapest.map(|choices| Mend { choices, optimal: false }))
    }

    /// Re-checks a candidate (sorted), and says whether it is valid. If not, the known conflicts now exclude it.
    pub(crate) fn attempt(&mut self, choices: &[Choice]) -> Result<(Rc<Trial>, bool), SearchError> {
        let holes = holes_of(choices);
        let made: Vec<RepairId> = choices.iter().filter_map(|choice| choice.repair()).collect();
        let trial = match made.is_empty() {
            true => self.explorer.recheck(&holes)?,
            false => match self.repairs.recheck(&made, &holes)? {
                Some(left) => self.explorer.adopt(left.conflicts, left.work),
                None => {
                    self.clauses.push(Clause { any: Vec::new(), unless: choices.to_vec() });
                    return Ok((self.explorer.recheck(&[])?, false));
                }
            },
        };
        let left: Vec<_> = trial.conflicts.iter().filter(|conflict| self.is_mendable(conflict)).collect();
        if !made.is_empty() {
            let clauses: Vec<_> = left.iter().map(|conflict| self.clause(conflict, &made)).collect();
            self.clauses.extend(clauses);
        }
        let is_hole = |at: &Loc| holes.binary_search(at).is_ok();
        let excludes = |c: &Conflict| c.given.iter().all(is_hole) && !suspects(c).any(|at| is_hole(&at));
        if let Some(&stubborn) = left.first().filter(|_| !left.iter().any(|conflict| excludes(conflict))) {
            // The conflict outlived one of its own suspects, so it needs another one as well.
            let mut rest = Conflict::clone(stubborn);
            rest.given = holes.iter().copied().filter(|&at| is_suspect(stubborn, at)).collect();
            rest.core.retain(|at| !is_hole(at));
            rest.support.retain(|at| !is_hole(at));
            self.clauses.push(self.clause(&rest, &made));
        }
        let valid = left.is_empty();
        Ok((trial, valid))
    }

    /// The cheapest allowed choices in the file being checked that satisfy all known conflicts, together with `held`.
    fn cheapest(
        &mut self,
        held: &[Choice],
        is_allowed: &dyn Fn(Choice) -> bool,
        limit: u64,
    ) -> Result<Answer<Choice>, SearchError> {
        self.digest();
        let is_held = |choice: &Choice| held.binary_search(choice).is_ok();
        let local = |clause: &Clause<Choice>| Clause {
            any: clause
                .any
                .iter()
                .copied()
                .filter(|&choice| self.weights.is_own(choice) && is_allowed(choice))
                .collect(),
            unless: clause.unless.iter().copied().filter(|choice| !is_held(choice)).collect(),
        };
        let clauses: Vec<_> = self.clauses.iter().filter(|clause| !clause.any.iter().any(is_held)).map(local).collect();
        let (limits, weight) = (self.explorer.limits(), |choice| self.weights.of(choice).unwrap_or(1));
        let allowed = limit.saturating_sub(self.explorer.work());
        let mut left = allowed;
        let answer = hitting::minimum(&clauses, weight, &mut self.optimizer, &mut left, &limits.cancel)?;
        self.explorer.charge(allowed - left);
        Ok(answer)
    }

    /// The choices that each satisfy all known conflicts together with `held` (sorted), best first.
    pub(crate) fn completions(&mut self, held: &[Choice]) -> Vec<Choice> {
        self.digest();
        let mut clauses = self.unsatisfied(held);
        let mut found = clauses.next().map_or_else(Vec::new, |clause| clause.any.clone());
        clauses.for_each(|clause| found.retain(|choice| clause.any.binary_search(choice).is_ok()));
        found.sort_by_key(|&choice| (self.weights.of(choice), Reverse(choice)));
        found
    }

    /// The cheapest allowed choices in the file being checked that are valid together with `held` (sorted), unless the
    /// explorer's work passes `limit` first.
    pub(crate) fn cheapest_beside(
        &mut self,
        held: &[Choice],
        is_allowed: impl Fn(Choice) -> bool,
        limit: u64,
    ) -> Result<Option<Vec<Choice>>, SearchError> {
        let mut last = Vec::new();
        while self.explorer.work() < limit {
            let Answer::Minimum(choices) = self.cheapest(held, &is_allowed, limit)? else { break };
            let mut all = [held, &choices].concat();
            all.sort_unstable();
            if choices.is_empty() || choices == last {
                break;
            } else if self.attempt(&all)?.1 {
                return Ok(Some(choices));
            }
            last = choices;
        }
        Ok(None)
    }

    fn unsatisfied(&self, held: &[Choice]) -> impl Iterator<Item = &Clause<Choice>> {
        let is_held = move |choice: &Choice| held.binary_search(choice).is_ok();
        self.clauses.iter().filter(move |clause| !clause.any.iter().any(is_held) && clause.unless.iter().all(is_held))
    }

    fn digest(&mut self) {
        let fresh = self.explorer.conflicts()[self.digested..].iter().filter(|conflict| self.is_mendable(conflict));
        let clauses: Vec<_> = fresh.map(|conflict| self.clause(conflict, &[])).collect();
        self.clauses.extend(clauses);
        self.digested = self.explorer.conflicts().len();
    }

    /// For a conflict of the program in which `made` are made.
    fn clause(&self, conflict: &Conflict, made: &[RepairId]) -> Clause<Choice> {
        let holes = suspects(conflict).filter(|&at| self.weights.get(at).is_some()).map(Choice::Hole);
        let bearing = self.weights.admitted.iter().filter(|it| it.may_remove(self.explorer.subject(), conflict));
        let others = bearing.map(|it| it.id).filter(|id| !made.contains(id));
        let mut any: Vec<Choice> = holes.chain(others.map(Choice::Repair)).collect();
        any.sort_unstable();
        let unless = as_choices(&conflict.given).into_iter().chain(made.iter().copied().map(Choice::Repair));
        Clause { any, unless: unless.collect() }
    }

    /// Adds holes greedily until they are valid.
    fn complete(&mut self, mut holes: Vec<Loc>) -> Result<Option<Vec<Loc>>, SearchError> {
        for round in 0..GREEDY_ROUNDS {
            let (trial, valid) = self.attempt(&as_choices(&holes))?;
            if valid {
                return Ok(Some(holes));
            }
            let mut added = BTreeSet::new();
            for conflict in &trial.conflicts {
                if !suspects(conflict).any(|at| added.contains(&at)) {
                    added.extend(self.culprit(conflict, round < CHOOSY_ROUNDS));
                }
            }
            added.extend(holes);
            holes = self.outermost(added);
        }
        Ok(None)
    }

    /// The smallest suspect around the place of failure, which is what the compiler would blame;
    /// without one, or if not `choosy`, the largest suspect.
    fn culprit(&self, conflict: &Conflict, choosy: bool) -> Option<Loc> {
        let subject = self.explorer.subject();
        let soft = || suspects(conflict).filter(|&at| self.weights.local(at).is_some());
        let extent = |at: &Loc| subject.item(at.item).node(at.node).extent;
        let failure = conflict.node.filter(|_| choosy).map(|node| Loc { item: conflict.item, node });
        let around = failure.and_then(|failure| soft().filter(|&at| encloses(subject, at, failure)).min_by_key(extent));
        around.or_else(|| soft().max_by_key(extent))
    }

    /// The holes that lie under no other, sorted.
    fn outermost(&self, holes: BTreeSet<Loc>) -> Vec<Loc> {
        let mut kept: Vec<Loc> = Vec::new();
        // In reverse, a node comes just before all that it encloses.
        for at in holes.into_iter().rev() {
            if !kept.last().is_some_and(|&outer| encloses(self.explorer.subject(), outer, at)) {
                kept.push(at);
            }
        }
        kept.reverse();
        kept
    }
}
