use std::cmp::Reverse;

use fastrand::Rng;

use super::reduce::Clauses;
use super::*;

fn solve(clauses: &Clauses, prices: &Prices, mut work: u64) -> Result<Answer<Var>, SearchError> {
    Optimizer::default().solve(clauses, prices, &mut work, &Cancel::default())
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
    let best = sets
        .filter(satisfies)
        .min_by_key(|set| (set.iter().map(|&var| prices.of(var)).sum::<Weight>(), Reverse(set.clone())));
    best.map_or(Answer::Impossible, Answer::Minimum)
}

#[test]
fn the_reductions_and_z3_match_brute_force() {
    let mut optimizer = Optimizer::default();
    for seed in 0..1500 {
        let (clauses, prices) = problem(&mut Rng::with_seed(seed), 9, seed as usize % 25, 1 + seed as usize % 2..5);
        let found = minimum(&clauses, |var| prices.of(var), &mut optimizer, &mut { u64::MAX }, &Cancel::default());
        assert_eq!(found, Ok(brute_force(&clauses, &prices)), "seed {seed}");
    }
    assert!(optimizer.calls > 300, "{}", optimizer.calls);
}

#[test]
fn z3_follows_the_tie_rule_in_small_and_large_components() {
    for (seed, count) in (0..40).zip([14, 14, 14, 60].into_iter().cycle()) {
        let (clauses, prices) = problem(&mut Rng::with_seed(seed), 12, count, 3..6);
        assert_eq!(solve(&clauses, &prices, u64::MAX), Ok(brute_force(&clauses, &prices)), "seed {seed}");
    }
}

#[test]
fn the_work_that_z3_takes_does_not_depend_on_earlier_searches() {
    let (clauses, prices) = problem(&mut Rng::with_seed(1), 30, 60, 3..5);
    let left = |seed| {
        let (other, its_prices) = problem(&mut Rng::with_seed(seed), 12, 20, 3..5);
        solve(&other, &its_prices, u64::MAX).unwrap();
        let mut work = 1 << 28;
        Optimizer::default().solve(&clauses, &prices, &mut work, &Cancel::default()).unwrap();
        work
    };
    assert!(left(0) < (1 << 28) - 1000);
    assert_eq!([left(1), left(2)], [left(3); 2]);
}

#[test]
fn z3_stops_at_its_limit_or_when_told() {
    let (hard, prices) = problem(&mut Rng::with_seed(1), 400, 2500, 4..7);
    assert_eq!(solve(&hard, &prices, 50_000), Ok(Answer::OutOfWork));

    let cancel = Cancel::default();
    std::thread::scope(|scope| {
        let solving = scope.spawn(|| Optimizer::default().solve(&hard, &prices, &mut { u64::MAX }, &cancel));
        std::thread::sleep(std::time::Duration::from_millis(200));
        cancel.cancel();
        assert_eq!(solving.join().unwrap(), Err(SearchError::Cancelled));
    });
}
