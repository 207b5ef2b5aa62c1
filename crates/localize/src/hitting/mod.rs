//! Minimum-weight hitting sets, with a tie rule.
//!
//! Of two sets of equal weight, the better one spares the first element where they differ.
//! The rule acts like a tiny extra weight, so independent parts can be solved apart.

mod maxsat;
mod reduce;
#[cfg(test)]
mod tests;

use std::hash::Hash;

use rustc_hash::FxHashMap;

use syntax::Cancel;

use crate::{SearchError, Weight};
pub(crate) use maxsat::Optimizer;
pub use maxsat::warm_up;

/// How many literals the reductions visit in the time that typing a node takes.
const LITERALS_PER_WORK: u64 = 4;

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
    OutOfWork,
}

impl<T> Answer<T> {
    fn map<U>(self, convert: impl Fn(T) -> U) -> Answer<U> {
        match self {
            Self::Minimum(elements) => Answer::Minimum(elements.into_iter().map(convert).collect()),
            Self::Impossible => Answer::Impossible,
            Self::OutOfWork => Answer::OutOfWork,
        }
    }
}

/// An element's rank among those of its problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Var(u32);

struct Prices(Vec<Weight>);

impl Prices {
    fn of(&self, var: Var) -> Weight {
        self.0[var.0 as usize]
    }
}

/// The best set that satisfies all the clauses. What it takes is subtracted from `work`.
pub(crate) fn minimum<T: Copy + Ord + Hash>(
    clauses: &[Clause<T>],
    weight: impl Fn(T) -> Weight,
    optimizer: &mut Optimizer,
    work: &mut u64,
    cancel: &Cancel,
) -> Result<Answer<T>, SearchError> {
    let (elements, clauses) = number(clauses, |rank| Var(rank as u32));
    let prices = Prices(elements.iter().map(|&element| weight(element)).collect());
    let mut visited = 0;
    let reduced = reduce::simplify(clauses, &prices, &mut visited);
    *work = work.saturating_sub(visited / LITERALS_PER_WORK);
    let Some((mut chosen, rest)) = reduced else { return Ok(Answer::Impossible) };
    for component in reduce::components(rest) {
        match optimizer.solve(&component, &prices, work, cancel)? {
            Answer::Minimum(vars) => chosen.extend(vars),
            Answer::Impossible => return Ok(Answer::Impossible),
            Answer::OutOfWork => return Ok(Answer::OutOfWork),
        }
    }
    chosen.sort_unstable();
    Ok(Answer::Minimum(chosen).map(|var| elements[var.0 as usize]))
}

/// The elements in order, and the clauses over what `name` makes of their ranks.
fn number<T: Copy + Ord + Hash, R: Ord>(clauses: &[Clause<T>], name: fn(usize) -> R) -> (Vec<T>, Vec<Clause<R>>) {
    let mut ranks: FxHashMap<T, usize> = clauses.iter().flat_map(Clause::literals).map(|&it| (it, 0)).collect();
    let mut elements: Vec<T> = ranks.keys().copied().collect();
    elements.sort_unstable();
    ranks.extend(elements.iter().copied().zip(0..));
    let convert = |elements: &[T]| {
        let mut named: Vec<R> = elements.iter().map(|element| name(ranks[element])).collect();
        named.sort_unstable();
        named.dedup();
        named
    };
    (elements, clauses.iter().map(|c| Clause { any: convert(&c.any), unless: convert(&c.unless) }).collect())
}
