//! Minimum-weight hitting sets, with a tie rule.
//!
//! Of two sets of equal weight, the better one spares the first element where they differ.
//! The rule acts like a tiny extra weight, so independent parts can be solved apart.

mod branch;
mod maxsat;
mod reduce;
#[cfg(test)]
mod tests;

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::limits::Limits;
use crate::{Failure, Weight};
use branch::Branching;

/// How many literals branch and bound may visit in one component, before Z3 takes over.
const STEPS: u64 = 400_000;

/// A set must contain one of `any`, or lack one of `unless`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Clause<T> {
    pub(crate) any: Vec<T>,
    pub(crate) unless: Vec<T>,
}

impl<T> Clause<T> {
    fn literals(&self) -> impl Iterator<Item = &T> {
        self.any.iter().chain(&self.unless)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Answer<T> {
    /// Sorted.
    Minimum(Vec<T>),
    Impossible,
    OutOfTime,
}

/// An element's rank among those of its problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Var(u32);

struct Prices(Vec<Weight>);

impl Prices {
    fn of(&self, var: Var) -> Weight {
        self.0[var.0 as usize]
    }

    fn total(&self, vars: &[Var]) -> Weight {
        vars.iter().map(|&var| self.of(var)).sum()
    }
}

/// The best set that satisfies all the clauses. Adds the literals visited to `steps`.
pub(crate) fn minimum<T: Copy + Ord + Hash>(
    clauses: &[Clause<T>],
    weight: impl Fn(T) -> Weight,
    limits: &Limits,
    steps: &mut u64,
) -> Result<Answer<T>, Failure> {
    let (elements, clauses) = number(clauses);
    let prices = Prices(elements.iter().map(|&element| weight(element)).collect());
    let Some((mut chosen, rest)) = reduce::simplify(clauses, &prices, steps) else {
        return Ok(Answer::Impossible);
    };
    for component in reduce::components(rest) {
        limits.check()?;
        let mut branching = Branching::new(&prices, STEPS);
        let answer = match branching.solve(&component) {
            Some(answer) => answer,
            None => maxsat::solve(&component, &prices, limits)?,
        };
        *steps += branching.steps();
        match answer {
            Answer::Minimum(vars) => chosen.extend(vars),
            Answer::Impossible => return Ok(Answer::Impossible),
            Answer::OutOfTime => return Ok(Answer::OutOfTime),
        }
    }
    chosen.sort_unstable();
    Ok(Answer::Minimum(chosen.into_iter().map(|var| elements[var.0 as usize]).collect()))
}

/// The elements in order, and the clauses over their ranks.
fn number<T: Copy + Ord + Hash>(clauses: &[Clause<T>]) -> (Vec<T>, Vec<Clause<Var>>) {
    let mut ranks: FxHashMap<T, Var> = clauses.iter().flat_map(Clause::literals).map(|&e| (e, Var(0))).collect();
    let mut elements: Vec<T> = ranks.keys().copied().collect();
    elements.sort_unstable();
    ranks.extend(elements.iter().copied().zip((0..).map(Var)));
    let convert = |elements: &[T]| {
        let mut vars: Vec<Var> = elements.iter().map(|element| ranks[element]).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    };
    (elements, clauses.iter().map(|c| Clause { any: convert(&c.any), unless: convert(&c.unless) }).collect())
}
