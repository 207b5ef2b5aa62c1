//! What the default solver promises beyond a minimum cost.

use std::time::Duration;

use syntax::Cancel;
use syntax::{TextRange, TextSize};
use typeblame_localize::{Cache, Cost, NoRepairs, SearchError, SearchOptions};

use crate::answer::answer;
use crate::support::{typed, under};

const COSTS: [Cost; 2] = [Cost::Size, Cost::Learned];

#[test]
fn sources_come_by_cost_and_ties_spare_earlier_code() {
    let found = answer("let x = \"a\"\nlet y = succ x", &under(Cost::Size));
    assert_eq!(found.sources, [["x", "succ", "\"a\""]]);
    assert_eq!(found.found.errors[0].sources.iter().map(|source| source.cost).collect::<Vec<_>>(), [1, 1, 1]);
}

#[test]
fn one_definition_is_blamed_for_many_misuses() {
    let text = "let x = \"a\"\nlet a = succ x\nlet b = pred x\nlet c = abs x";
    assert_eq!(answer(text, &under(Cost::Size)).firsts(), ["\"a\""]);
}

#[test]
fn independent_mistakes_in_one_definition_are_separate_errors() {
    let found = answer("let pair = (succ 'a', not 2.5)", &under(Cost::Size));
    assert_eq!(found.sources, [["'a'", "succ"], ["2.5", "not"]]);
}

#[test]
fn a_trusted_location_is_never_blamed() {
    let trusted = vec![TextRange::at(TextSize::new(13), TextSize::new(3))];
    let found = answer("let y = succ 'a'", &SearchOptions { trusted, ..under(Cost::Size) });
    assert_eq!(found.sources, [["succ"]]);
}

#[test]
fn a_defined_name_and_a_pun_are_never_blamed() {
    let found = answer("type t = { n : int }\nlet n = 'a'\nlet r = { n }", &under(Cost::Learned));
    let mut sources = found.sources[0].clone();
    sources.sort();
    assert_eq!(sources, ["'a'", "{ n }"]);
}

#[test]
fn what_no_hole_mends_is_reported_beside_the_rest() {
    let trusted = [(8, 12), (13, 16), (8, 16)].map(|(start, end)| TextRange::new(start.into(), end.into())).into();
    let found = answer("let x = succ 'b'\nlet y = succ 'a'", &SearchOptions { trusted, ..under(Cost::Size) });
    assert_eq!((found.firsts(), found.found.unmendable.len()), (vec!["'a'"], 1));
}

#[test]
fn without_a_budget_the_source_is_valid_but_not_proven() {
    let proven = |budget| {
        let options = SearchOptions { budget, ..under(Cost::Size) };
        let errors = answer("let l = ['a'; 1; 2.; 'b'; 3; 4.; 'c']", &options).found.errors;
        errors.iter().map(|error| error.optimal).collect::<Vec<_>>()
    };
    assert_eq!((proven(Some(Duration::ZERO)), proven(Some(Duration::MAX))), (vec![false], vec![true]));
}

#[test]
fn a_search_that_is_cut_short_always_gives_one_answer() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut step =
        || format!("ignore (p{} {} p{});", rng.u8(..12), ["+", "+.", "^", "&&", "@"][rng.usize(..5)], rng.u8(..12));
    let steps: String = (0..40).map(|_| step()).collect();
    let text = format!("let f {} = {steps} ()", (0..12).map(|i| format!("p{i} ")).collect::<String>());
    let options = SearchOptions { budget: Some(Duration::from_millis(300)), ..SearchOptions::default() };
    // Running them at once is the load.
    let answers = std::thread::scope(|scope| {
        [(); 10].map(|()| scope.spawn(|| answer(&text, &options).found)).map(|run| run.join().unwrap())
    });
    assert!(answers[0].stats.z3_calls > 1 && !answers[0].errors[0].optimal);
    assert!(answers.iter().all(|answer| *answer == answers[0]));
}

#[test]
fn an_alternative_is_one_place_or_the_first_source_with_one_place_exchanged() {
    let found = answer("let f x = (succ x, pred x, not x, not x)", &under(Cost::Size));
    assert_eq!(found.sources[0][0], "x & x");
    let places = |source: &String| source.split(" & ").count();
    assert!(found.sources[0].len() > 1 && found.sources[0].iter().all(|source| places(source) <= 2));
}

#[test]
fn a_cancelled_search_gives_no_answer() {
    let cancel = Cancel::default();
    cancel.cancel();
    let search = |subject: &dyn types::Subject| {
        typeblame_localize::localize(
            subject,
            &NoRepairs,
            Cost::Learned.function(),
            &SearchOptions::default(),
            &mut Cache::default(),
            &cancel,
        )
    };
    assert_eq!(typed("let y = succ 'a'", search), Err(SearchError::Cancelled));
}

#[test]
fn hundreds_of_errors_are_each_proven() {
    let apart: String = (0..400).map(|i| format!("let f{i} x = x + {i} + \"s\"\n")).collect();
    let together = format!("let main () =\n{}()", "print_int \"s\";\n".repeat(400));
    for (text, cost) in [&apart, &together].into_iter().flat_map(|text| COSTS.map(|cost| (text, cost))) {
        let errors = answer(text, &SearchOptions { budget: Some(Duration::from_secs(60)), ..under(cost) }).found.errors;
        assert_eq!(errors.iter().filter(|error| error.optimal).count(), 400);
    }
}

#[test]
fn the_odd_element_of_a_long_list_is_blamed_wherever_it_is() {
    for (place, cost) in [0, 10_000, 19_999].into_iter().flat_map(|place| COSTS.map(|cost| (place, cost))) {
        let elements: Vec<&str> = (0..20_000).map(|i| if i == place { "'a'" } else { "1" }).collect();
        let options = SearchOptions { budget: Some(Duration::from_secs(60)), ..under(cost) };
        assert_eq!(
            answer(&format!("let l = [{}]", elements.join("; ")), &options).firsts(),
            ["'a'"],
            "{cost} at {place}"
        );
    }
}
