use std::cmp::Reverse;
use std::time::Duration;

use fastrand::Rng;

use super::reduce::Clauses;
use super::*;
use crate::Cancel;

fn unlimited() -> Limits {
    Limits::new(Duration::MAX, &Cancel::default())
}

/// Light weights, so that ties are common.
fn problem(rng: &mut Rng, vars: u32, clauses: usize, widths: std::ops::Range<usize>) -> (Clauses, Prices) {
    let prices = Prices((0..vars).map(|_| rng.u64(1..4)).collect());
    let mut clause = || {
        let mut some: Vec<Var> = (0..vars).map(Var).collect();
        rng.shuffle(&mut some);
        some.truncate(rng.usize(widths.clone()));
        let mut unless = some.split_off(if rng.u8(..6) == 0 { rng.usize(..some.len()) } else { some.len() });
        some.sort();
        unless.sort();
        Clause { any: some, unless }
    };
    ((0..clauses).map(|_| clause()).collect(), prices)
}

fn brute_force(clauses: &Clauses, prices: &Prices) -> Answer<Var> {
    let vars = prices.0.len() as u32;
    let sets = (0..1u32 << vars).map(|bits| (0..vars).filter(|i| bits >> i & 1 == 1).map(Var).collect::<Vec<_>>());
    let satisfies = |set: &Vec<Var>| {
        clauses.iter().all(|c| c.any.iter().any(|v| set.contains(v)) || c.unless.iter().any(|v| !set.contains(v)))
    };
    let best = sets.filter(satisfies).min_by_key(|set| (prices.total(set), Reverse(set.clone())));
    best.map_or(Answer::Impossible, Answer::Minimum)
}

#[test]
fn reductions_and_branching_match_brute_force() {
    for seed in 0..1500 {
        let (clauses, prices) = problem(&mut Rng::with_seed(seed), 9, seed as usize % 25, 1 + seed as usize % 2..5);
        let found = minimum(&clauses, |var| prices.of(var), &unlimited(), &mut 0);
        assert_eq!(found, Ok(brute_force(&clauses, &prices)), "seed {seed}");
    }
}

#[test]
fn z3_follows_the_same_tie_rule() {
    for seed in 0..40 {
        let (clauses, prices) = problem(&mut Rng::with_seed(seed), 9, 14, 1 + seed as usize % 2..5);
        assert_eq!(maxsat::solve(&clauses, &prices, &unlimited()), Ok(brute_force(&clauses, &prices)), "seed {seed}");
    }
}

#[test]
fn branching_gives_up_when_its_steps_are_spent() {
    let (clauses, prices) = problem(&mut Rng::with_seed(1), 30, 80, 3..5);
    assert_eq!(Branching::new(&prices, 100).solve(&clauses), None);
    assert_eq!(Branching::new(&prices, u64::MAX).solve(&clauses), maxsat::solve(&clauses, &prices, &unlimited()).ok());
}

#[test]
fn z3_stops_when_told_and_works_afterwards() {
    let (hard, prices) = problem(&mut Rng::with_seed(1), 400, 2500, 4..7);
    let brief = Limits::new(Duration::from_millis(100), &Cancel::default());
    assert_eq!(maxsat::solve(&hard, &prices, &brief), Ok(Answer::OutOfTime));

    let cancel = Cancel::default();
    cancel.cancel();
    assert_eq!(maxsat::solve(&hard, &prices, &Limits::new(Duration::MAX, &cancel)), Err(Failure::Cancelled));

    let (easy, prices) = problem(&mut Rng::with_seed(2), 9, 14, 2..5);
    assert_eq!(maxsat::solve(&easy, &prices, &unlimited()), Ok(brute_force(&easy, &prices)));
}
