//! Making a hitting-set problem smaller without changing its best answer.

use std::cmp::Reverse;

use disjoint::DisjointSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Clause, Prices, Var};
use crate::Weight;

pub(super) type Clauses = Vec<Clause<Var>>;

/// The elements that must be chosen, and the clauses that remain; `None` if there is no answer.
pub(super) fn simplify(mut clauses: Clauses, prices: &Prices, steps: &mut u64) -> Option<(Vec<Var>, Clauses)> {
    let mut forced = Vec::new();
    loop {
        *steps += clauses.iter().map(|clause| clause.literals().count() as u64).sum::<u64>();
        let mut values = units(&clauses)?;
        if values.is_empty() {
            clauses.sort_unstable();
            clauses.dedup();
            values.extend(dominated(&clauses, prices).into_iter().map(|var| (var, false)));
        }
        if values.is_empty() {
            return Some((forced, clauses));
        }
        forced.extend(values.iter().filter(|&(_, &chosen)| chosen).map(|(&var, _)| var));
        assign(&mut clauses, |var| values.get(&var).copied());
    }
}

/// Drops the clauses that the values satisfy, and the literals that they falsify.
fn assign(clauses: &mut Clauses, value: impl Fn(Var) -> Option<bool>) {
    clauses.retain_mut(|clause| {
        let satisfied = clause.any.iter().any(|&var| value(var) == Some(true))
            || clause.unless.iter().any(|&var| value(var) == Some(false));
        if !satisfied {
            clause.any.retain(|&var| value(var).is_none());
            clause.unless.retain(|&var| value(var).is_none());
        }
        !satisfied
    });
}

/// The values that clauses of one literal force; `None` if a clause is empty. Of two clauses
/// that disagree, one becomes empty in the next round.
fn units(clauses: &Clauses) -> Option<FxHashMap<Var, bool>> {
    let mut values = FxHashMap::default();
    for clause in clauses {
        match (clause.any.as_slice(), clause.unless.as_slice()) {
            ([], []) => return None,
            ([var], []) => values.insert(*var, true),
            ([], [var]) => values.insert(*var, false),
            _ => None,
        };
    }
    Some(values)
}

/// The elements that the best answer spares: they hit nothing, or others hit all that they do for less.
fn dominated(clauses: &Clauses, prices: &Prices) -> Vec<Var> {
    let mut hits: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
    for (index, clause) in clauses.iter().enumerate() {
        clause.any.iter().for_each(|&var| hits.entry(var).or_default().push(index));
    }
    // Choosing one of these may break a clause, so it cannot stand in for another.
    let risky: FxHashSet<Var> = clauses.iter().flat_map(|clause| clause.unless.iter().copied()).collect();
    let mut spared: Vec<Var> = risky.iter().copied().filter(|var| !hits.contains_key(var)).collect();

    let mut best_first: Vec<(Var, Vec<usize>)> = hits.into_iter().collect();
    best_first.sort_unstable_by_key(|&(var, _)| (prices.of(var), Reverse(var)));
    // For each clause, the better elements in it that were kept, as what they hit.
    let mut kept: Vec<Vec<&[usize]>> = vec![Vec::new(); clauses.len()];
    let cheapest = |clause: &Clause<Var>| {
        clause.any.iter().filter(|var| !risky.contains(var)).map(|&var| prices.of(var)).min().unwrap_or(Weight::MAX)
    };
    let cheapest: Vec<Weight> = clauses.iter().map(cheapest).collect();
    for (var, hit) in &best_first {
        let piecemeal = hit.iter().fold(0, |sum: Weight, &index| sum.saturating_add(cheapest[index]));
        let rivals = hit.iter().map(|&index| &kept[index]).min_by_key(|rivals| rivals.len());
        let covers = |rival: &&[usize]| hit.iter().all(|index| rival.binary_search(index).is_ok());
        if piecemeal < prices.of(*var) || rivals.is_some_and(|rivals| rivals.iter().any(covers)) {
            spared.push(*var);
        } else if !risky.contains(var) {
            hit.iter().for_each(|&index| kept[index].push(hit));
        }
    }
    spared
}

/// Splits the clauses into groups that share no element.
pub(super) fn components(clauses: Clauses) -> Vec<Clauses> {
    let mut sets = DisjointSet::with_len(clauses.len());
    let mut owners = FxHashMap::default();
    for (index, clause) in clauses.iter().enumerate() {
        for &var in clause.literals() {
            sets.join(index, *owners.entry(var).or_insert(index));
        }
    }
    crate::partition::split(clauses, sets)
}
