//! Both solvers, lazy and fully expanded, find the cost that brute force finds.

use syntax::Cancel;
use typeblame_localize::{
    CostFunction, Expand, Localization, NoRepairs, SearchError, SearchOptions, Size, Solver, Weight, is_location,
};
use types::{ItemId, Loc, Subject};

use crate::generate::{seeds, small};
use crate::support::typed;

const METHODS: [(Solver, Expand); 4] = [
    (Solver::Cores, Expand::Lazy),
    (Solver::Cores, Expand::All),
    (Solver::Datatypes, Expand::Lazy),
    (Solver::Datatypes, Expand::All),
];

/// The most sets of holes that brute force tries for one program.
const TRIALS: usize = 5_000;

/// Weights from 1 to 4 whatever the size, on patterns and annotations too. One location in five is hard.
pub struct Random(pub u64);

impl CostFunction for Random {
    fn weight(&self, _: &dyn Subject, at: Loc) -> Option<Weight> {
        let seed = self.0 << 32 | u64::from(at.item.0) << 16 | u64::from(at.node.0);
        Some(fastrand::Rng::with_seed(seed).u64(..5)).filter(|&weight| weight > 0)
    }
}

fn solve(
    subject: &dyn Subject,
    cost: &dyn CostFunction,
    method: (Solver, Expand),
) -> Result<Localization, SearchError> {
    // No budget to speak of, so that a busy machine cannot change the answer.
    let budget = Some(std::time::Duration::from_secs(3600));
    let options = SearchOptions { solver: method.0, expand: method.1, budget, ..SearchOptions::default() };
    typeblame_localize::localize(subject, &NoRepairs, cost, &options, &mut Default::default(), &Cancel::default())
}

fn holes(found: &Localization) -> Vec<Loc> {
    let mut holes: Vec<Loc> = found.errors.iter().flat_map(|error| error.sources[0].locations.clone()).collect();
    holes.sort_unstable();
    holes
}

pub fn total(found: &Localization) -> Weight {
    found.errors.iter().map(|error| error.sources[0].cost).sum()
}

/// Every item is typed again, so that nothing rests on which of them the holes are thought to affect.
pub fn mends(subject: &dyn Subject, holes: &[Loc]) -> bool {
    subject.recheck(holes, &(0..subject.item_count() as u32).map(ItemId).collect::<Vec<_>>()).conflicts.is_empty()
}

/// Every set of holes that costs less than `bound`, with none inside another. `None` if there are too many.
pub fn cheaper_sets(subject: &dyn Subject, cost: &dyn CostFunction, bound: Weight) -> Option<Vec<Vec<Loc>>> {
    let mut sets: Vec<(Vec<Loc>, Weight)> = vec![(Vec::new(), 0)];
    for id in (0..subject.item_count() as u32).map(ItemId) {
        let item = subject.item(id);
        for at in item.ids().filter(|&node| is_location(item, node)).map(|node| Loc { item: id, node }) {
            let Some(weight) = cost.weight(subject, at) else { continue };
            let is_apart =
                |set: &[Loc]| set.last().is_none_or(|last| last.item != id || !item.contains(at.node, last.node));
            let extensible = sets.iter().filter(|(set, sum)| sum + weight < bound && is_apart(set));
            let extended: Vec<_> = extensible.map(|(set, sum)| ([&set[..], &[at]].concat(), sum + weight)).collect();
            sets.extend(extended);
            if sets.len() > TRIALS {
                return None;
            }
        }
    }
    Some(sets.into_iter().map(|(set, _)| set).collect())
}

/// Whether brute force confirmed the minimum.
fn agree(text: &str, subject: &dyn Subject, cost: &dyn CostFunction) -> bool {
    let show = |holes: &[Loc]| holes.iter().map(|&at| (subject.span(at), &text[subject.span(at)])).collect::<Vec<_>>();
    let answers =
        METHODS.map(|method| solve(subject, cost, method).unwrap_or_else(|failure| panic!("{text}{failure}")));
    if subject.failing().is_empty() || answers.iter().all(|found| !found.unmendable.is_empty()) {
        return false;
    }
    let (least, first) = (total(&answers[0]), show(&holes(&answers[0])));
    for (method, found) in METHODS.iter().zip(&answers) {
        let blamed = show(&holes(found));
        assert!(mends(subject, &holes(found)), "{text}{method:?} blames {blamed:?}, which is not valid");
        assert!(found.errors.iter().all(|error| error.optimal), "{text}{method:?} has no proof");
        assert_eq!(total(found), least, "{text}{method:?} blames {blamed:?}, but the default blames {first:?}");
    }
    let Some(sets) = cheaper_sets(subject, cost, least) else { return false };
    let cheaper = sets.iter().find(|set| mends(subject, set));
    assert_eq!(cheaper.map(|set| show(set)), None, "{text}brute force beats {first:?}");
    true
}

fn agree_on_programs<C: CostFunction + Sync>(cost: impl Fn(u64) -> C) {
    let confirmed = seeds(80).filter(|&seed| {
        let (text, cost) = (format!("(* seed {seed} *)\n{}", small(seed)), cost(seed));
        typed(&text, |subject| agree(&text, subject, &cost))
    });
    assert!(confirmed.count() * 3 > seeds(80).count(), "too few programs test anything");
}

#[test]
fn all_methods_agree_under_the_size_cost() {
    agree_on_programs(|_| Size);
}

#[test]
fn all_methods_agree_under_random_weights_and_hard_locations() {
    agree_on_programs(Random);
}

#[test]
fn all_methods_agree_where_the_algorithm_has_traps() {
    for text in [
        // An ill-typed definition shadows one that has a principal type.
        "let f x = x + 1\nlet f x = x ^ 1\nlet a = f \"a\" ^ f \"b\"\n",
        // A local definition shares the variable of an enclosing function.
        "let f x = let g () = x in (g () + 1, g () ^ \"a\")\n",
        "let f x = let g y = x y in (g 1, g \"a\")\n",
        // The value restriction, and a hole that lifts it.
        "let r = ref []\nlet () = r := [1]\nlet () = r := [\"a\"]\n",
        "let f = (fun x -> x) (fun y -> y)\nlet a = f 1, f \"a\", f true, f (), f 'c', f 1., f [], f None\n",
        // The relaxed restriction generalizes `l`.
        "let l = List.rev []\nlet a = 1 :: l, \"a\" :: l, 1 + true\n",
        // The cheapest hole in a definition does not suit its uses.
        "let f x = x + \"a\"\nlet g y = f y ^ f y\nlet h = g \"b\" ^ g \"c\"\n",
        "let f x = x x\n",
        "type t = A of int\nlet a = A\nlet f = function A -> 1\n",
    ] {
        assert!(typed(text, |subject| agree(text, subject, &Size)), "{text}");
    }
}

#[test]
fn the_papers_example_costs_one_and_never_expands_second() {
    let text = "let first (a, b, _) = a\nlet second (a, b, _) = b\nlet f x =\n  let first_x = first x in\n  \
                let second_x = int_of_string (second x) in\n  first_x + second_x\n\
                let _ = f (\"1\", \"2\", f (\"3\", \"4\", 5))\n";
    typed(text, |subject| {
        let [_, _, lazy, naive] = METHODS.map(|method| solve(subject, &Size, method).unwrap()).map(|found| {
            assert_eq!(total(&found), 1);
            found.stats
        });
        assert!(lazy.expansions < naive.expansions && lazy.assertions < naive.assertions, "{lazy:?} {naive:?}");
        assert!(!subject.recheck(&[], &subject.failing()).expanded.contains(&ItemId(1)));
    });
}

fn chain(length: usize, helper: &str, last: &str) -> String {
    let links: String = (1..=length).map(|n| format!("let f{n} x = f{0} (f{0} x)\n", n - 1)).collect();
    format!("let f0 x = {helper}\n{links}let _ = {last}\n")
}

#[test]
fn a_bad_helper_under_a_long_chain_is_not_expanded() {
    typed(&chain(300, "x + \"1\"", "f300 1"), |subject| {
        for method in [METHODS[0], METHODS[2]] {
            let found = solve(subject, &Size, method).unwrap();
            assert_eq!((total(&found), holes(&found)[0].item), (1, ItemId(0)));
            assert!(found.errors[0].optimal && found.stats.expansions <= 300, "{:?}", found.stats);
        }
        assert!(matches!(solve(subject, &Size, METHODS[3]), Err(SearchError::OutOfScope(_))));
    });
}

#[test]
fn a_bad_use_above_a_long_chain_is_proven() {
    for (length, method) in [(300, METHODS[0]), (12, METHODS[2])] {
        typed(&chain(length, "x + 1", &format!("f{length} \"a\" ^ f{length} \"b\"")), |subject| {
            let found = solve(subject, &Size, method).unwrap();
            assert_eq!((total(&found), found.errors[0].optimal), (1, true));
        });
    }
}

#[test]
fn the_papers_solver_names_what_it_cannot_express() {
    typed("let f ~x = x + 1\nlet a = f ~x:\"a\"\n", |subject| {
        let failure = solve(subject, &Size, METHODS[2]).unwrap_err().to_string();
        assert!(failure.contains("label") && failure.contains("--solver cores"), "{failure}");
    });
}
