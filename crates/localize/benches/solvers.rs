//! The paper's comparison of the solvers under the size cost, as a Markdown table.
//!
//! `cargo bench -p typeblame-localize --bench solvers` measures generated programs with one slip each.
//! With `-- FILE...` it measures those ill-typed files instead.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/it/generate.rs"]
mod generate;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/it/support.rs"]
mod support;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use syntax::Cancel;
use typeblame_localize::{Cache, Cost, Effort, Expand, NoRepairs, SearchOptions, Solver, Weight};

use generate::{Generator, PRELUDE};
use support::typed;

const METHODS: [(&str, Solver, Expand); 3] = [
    ("naive", Solver::Datatypes, Expand::All),
    ("iterative", Solver::Datatypes, Expand::Lazy),
    ("cores", Solver::Cores, Expand::Lazy),
];

/// The most lines in each group of programs.
const GROUPS: [usize; 7] = [25, 50, 100, 250, 500, 1000, 2500];
const PROGRAMS_IN_GROUP: usize = 5;
const BUDGET: Duration = Duration::from_secs(20);

struct Run {
    stats: Effort,
    time: Duration,
    cost: Weight,
}

/// A definition fills about five lines once it is laid out.
const LINES_IN_DEFINITION: usize = 5;

fn generated(lines: usize) -> impl Iterator<Item = String> {
    let program = move |seed: u64| {
        let (mut generator, count) = (Generator::new(seed), lines / LINES_IN_DEFINITION);
        let before = generator.definitions(count * 3 / 4, 3);
        generator.slips = 0.1;
        let slip = generator.definitions(1, 3);
        generator.slips = 0.0;
        [PRELUDE, &before, &slip, &generator.definitions(count - count * 3 / 4 - 1, 3)].concat()
    };
    (0..).map(program).filter(|text| typed(text, |subject| !subject.failing().is_empty())).take(PROGRAMS_IN_GROUP)
}

/// `None` if the method refuses the program, or proves nothing within the budget.
fn run(text: &str, solver: Solver, expand: Expand) -> Option<Run> {
    typed(text, |subject| {
        let options =
            SearchOptions { cost: Cost::Size, solver, expand, budget: Some(BUDGET), ..SearchOptions::default() };
        let start = Instant::now();
        let found = typeblame_localize::localize(
            subject,
            &NoRepairs,
            options.cost.function(),
            &options,
            &mut Cache::default(),
            &Cancel::default(),
        )
        .ok()?;
        let cost = found.errors.iter().map(|error| error.sources[0].cost).sum();
        found.errors.iter().all(|error| error.optimal).then(|| Run { stats: found.stats, time: start.elapsed(), cost })
    })
}

fn print_row(lines: usize, method: &str, runs: &[Option<Run>]) {
    let solved: Vec<&Run> = runs.iter().flatten().collect();
    print!("| {lines} | {method} | {} of {} |", solved.len(), runs.len());
    let milliseconds = |run: &Run| run.time.as_secs_f64() * 1000.0;
    let mean = |figure: &dyn Fn(&Run) -> f64| solved.iter().map(|run| figure(run)).sum::<f64>() / solved.len() as f64;
    match solved.iter().map(|run| milliseconds(run)).reduce(f64::max) {
        None => println!(" | | | | |"),
        Some(worst) => println!(
            " {:.0} | {:.1} | {:.1} | {:.1} | {worst:.1} |",
            mean(&|run| run.stats.assertions as f64),
            mean(&|run| run.stats.iterations as f64),
            mean(&|run| run.stats.expansions as f64),
            mean(&milliseconds),
        ),
    }
}

fn main() -> std::io::Result<()> {
    let mut groups: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    for path in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        let text = std::fs::read_to_string(path)?;
        let lines = text.lines().count();
        groups.entry(GROUPS.into_iter().find(|&most| lines <= most).unwrap_or(lines)).or_default().push(text);
    }
    if groups.is_empty() {
        groups.extend(GROUPS.map(|lines| (lines, generated(lines).collect())));
    }
    println!("| Lines, up to | Method | Proven | Assertions | Iterations | Expansions | Mean ms | Worst ms |");
    println!("|--:|---|--:|--:|--:|--:|--:|--:|");
    for (lines, programs) in groups {
        let mut costs = vec![None; programs.len()];
        for (method, solver, expand) in METHODS {
            let runs: Vec<Option<Run>> = programs.iter().map(|text| run(text, solver, expand)).collect();
            for (run, cost) in runs.iter().zip(&mut costs).filter_map(|(run, cost)| Some((run.as_ref()?, cost))) {
                assert_eq!(*cost.get_or_insert(run.cost), run.cost, "the methods disagree");
            }
            print_row(lines, method, &runs);
        }
    }
    Ok(())
}
