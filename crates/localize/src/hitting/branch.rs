//! Exact branch and bound, for the small problems that are not worth a Z3 context.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::reduce::{self, Clauses};
use super::{Answer, Prices, Var};
use crate::Weight;

const DEEPEST: u32 = 200;

/// The problem is too large for this method.
struct GaveUp;

/// The best set within a bound, if there is one.
type Best = Result<Option<Vec<Var>>, GaveUp>;

pub(super) struct Branching<'a> {
    prices: &'a Prices,
    steps: u64,
    allowed: u64,
}

impl<'a> Branching<'a> {
    pub(super) fn new(prices: &'a Prices, allowed: u64) -> Self {
        Self { prices, steps: 0, allowed }
    }

    pub(super) fn steps(&self) -> u64 {
        self.steps
    }

    /// `None` if the steps allowed do not suffice.
    pub(super) fn solve(&mut self, clauses: &Clauses) -> Option<Answer<Var>> {
        let best = self.branch(clauses, Weight::MAX, 0).ok()?;
        Some(best.map_or(Answer::Impossible, Answer::Minimum))
    }

    /// Tries the busiest element both ways. The answer is sorted.
    fn branch(&mut self, clauses: &Clauses, mut bound: Weight, depth: u32) -> Best {
        if self.steps > self.allowed || depth > DEEPEST {
            return Err(GaveUp);
        }
        if clauses.iter().all(|clause| !clause.unless.is_empty()) {
            return Ok(Some(Vec::new()));
        }
        let Some(pivot) = self.pivot(clauses) else { return Ok(None) };
        let mut best: Option<Vec<Var>> = None;
        for chosen in [true, false] {
            let Some(left) = bound.checked_sub(if chosen { self.prices.of(pivot) } else { 0 }) else { continue };
            let mut rest = clauses.clone();
            reduce::assign(&mut rest, |var| (var == pivot).then_some(chosen));
            let Some(mut vars) = self.divide(rest, left, depth + 1)? else { continue };
            vars.extend(chosen.then_some(pivot));
            vars.sort_unstable();
            let cost = self.prices.total(&vars);
            // At equal cost, the greater sequence spares the first element where they differ.
            if best.as_ref().is_none_or(|best| cost < bound || vars > *best) {
                (best, bound) = (Some(vars), cost);
            }
        }
        Ok(best)
    }

    /// Simplifies, then solves each independent part.
    fn divide(&mut self, clauses: Clauses, bound: Weight, depth: u32) -> Best {
        let Some((mut chosen, rest)) = reduce::simplify(clauses, self.prices, &mut self.steps) else { return Ok(None) };
        let parts: Vec<_> = reduce::components(rest).into_iter().map(|part| (self.lower_bound(&part), part)).collect();
        let least = self.prices.total(&chosen) + parts.iter().map(|(least, _)| least).sum::<Weight>();
        let Some(mut slack) = bound.checked_sub(least) else { return Ok(None) };
        for (least, part) in parts {
            let Some(vars) = self.branch(&part, least + slack, depth)? else { return Ok(None) };
            slack -= self.prices.total(&vars) - least;
            chosen.extend(vars);
        }
        Ok(Some(chosen))
    }

    /// The element that hits the most clauses. It is often an ancestor, without which they fall apart.
    fn pivot(&self, clauses: &Clauses) -> Option<Var> {
        let mut counts: FxHashMap<Var, u64> = FxHashMap::default();
        clauses.iter().flat_map(|clause| &clause.any).for_each(|&var| *counts.entry(var).or_default() += 1);
        counts.into_iter().max_by_key(|&(var, count)| (count, Reverse(self.prices.of(var)), var)).map(|(var, _)| var)
    }

    /// Each clause pays for its cheapest element, out of what earlier clauses left of the prices.
    fn lower_bound(&self, clauses: &Clauses) -> Weight {
        let mut shortest_first: Vec<&[Var]> = clauses.iter().filter(|c| c.unless.is_empty()).map(|c| &*c.any).collect();
        shortest_first.sort_by_key(|vars| vars.len());
        let mut paid: FxHashMap<Var, Weight> = FxHashMap::default();
        let mut total = 0;
        for vars in shortest_first {
            let left = vars.iter().map(|&var| self.prices.of(var) - paid.get(&var).unwrap_or(&0));
            if let Some(share @ 1..) = left.min() {
                vars.iter().for_each(|&var| *paid.entry(var).or_default() += share);
                total += share;
            }
        }
        total
    }
}
