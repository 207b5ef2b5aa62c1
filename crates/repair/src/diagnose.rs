//! From a typed program to its errors: propose repairs, try them, choose among them and the holes, follow the changes.

use std::cell::RefCell;
use std::sync::Arc;

use localize::{Admitted, Cost, CostFunction, Lead, Localization, Repairs, SearchError, SearchOptions};
use syntax::ast::Expr;
use syntax::{Cancel, TextRange};
use types::{Conflict, Problem, Shown};

use crate::admit::{Competitor, Competitors};
use crate::advice::{Adviser, Memory};
use crate::change::{self, Change, History, Revision};
use crate::readings::Misparses;
use crate::tree::Site;
use crate::trial::{Failure, Trials};
use crate::{
    Blamed, Cause, Diagnosis, Diagnostic, Program, Ranker, Sandbox, Source, fixes, merge, unbound, unfinished,
};

/// What each further source is taken to weigh, when its real weight is a size.
const WEIGHT_OF_RANK: u64 = 100;

/// What is remembered of one document. It saves work, and never changes the answer.
#[derive(Default)]
pub struct Cache {
    solutions: localize::Cache,
    advice: RefCell<Memory>,
}

pub struct Request<'a> {
    pub program: &'a Program<'a>,
    pub sandbox: &'a dyn Sandbox,
    /// The files that have changed since the baseline, after the file being checked. Empty if none has.
    pub revisions: &'a [&'a Revision],
    pub misparses: Misparses,
    /// Whether the user has said that a change was not meant.
    pub is_mistake: &'a dyn Fn(&Change) -> bool,
    pub options: SearchOptions,
    /// That of [`SearchOptions::cost`], unless another is being measured.
    pub cost: &'a dyn CostFunction,
    pub ranker: &'a Ranker,
    pub cancel: &'a Cancel,
}

/// A well-typed file pays next to nothing.
pub fn diagnose(request: Request, cache: &mut Cache) -> Result<Diagnosis, SearchError> {
    let Request { program, sandbox, revisions, misparses, is_mistake, mut options, cost, ranker, cancel } = request;
    let is_ill_typed = !program.faults.is_empty() || !program.subject.failing().is_empty();
    let history = (is_ill_typed && !revisions.is_empty()).then(|| History::new(program, revisions));
    options.recent = history.as_ref().map(|history| Arc::new(history.recent.clone()));
    let (trials, adviser) = (Trials::new(program, sandbox), Adviser::new(program, ranker));
    let competitors = match options.cost {
        Cost::Learned => Competitors::none(&trials, &adviser).admit(&options.trusted, &cache.advice)?,
        Cost::Size => Competitors::none(&trials, &adviser),
    };
    let found = localize::localize(program.subject, &competitors, cost, &options, &mut cache.solutions, cancel)?;
    competitors.finish();

    let hunks = revisions.first().map_or(&[][..], |own| own.hunks());
    let (effort, certain) = (found.stats, certain_errors(program, &competitors));
    let mut suspected = vec![true; certain.len()];
    suspected.extend(found.errors.iter().map(|error| error.follows_change));
    let all = certain.into_iter().chain(searched_errors(program, &competitors, found));
    let all = all.zip(suspected.into_iter().chain(std::iter::repeat(true)));
    let mut all: Vec<_> = all.filter(|(error, _)| !misparses.explain(program, error)).collect();
    all.extend(misparses.errors.into_iter().map(|error| (error, false)));
    unfinished::gather(&mut all, &trials, hunks)?;
    let syntax_errors: Vec<_> = all.extract_if(.., |(error, _)| error.is_syntax()).map(|(error, _)| error).collect();
    let (errors, suspected): (Vec<_>, Vec<_>) = all.into_iter().unzip();
    let mut diagnosis = Diagnosis { effort, errors, changes: Vec::new(), cost: options.cost };
    if let Some(history) = &history {
        change::follow(&mut diagnosis, &suspected, history, &trials, is_mistake)?;
    }
    diagnosis.errors = merge::misunderstandings(std::mem::take(&mut diagnosis.errors), &trials)?;
    match options.cost {
        Cost::Learned => fixes::add_remedies(&mut diagnosis.errors, &trials, &adviser)?,
        Cost::Size => diagnosis.errors.iter_mut().for_each(lead_by_rank),
    }
    unbound::add_hidden(&mut diagnosis.errors, &trials);
    note_where_compiler_stops(&mut diagnosis.errors, &trials);
    diagnosis.errors.splice(..0, syntax_errors);
    Ok(diagnosis)
}

/// A size says nothing of how likely a place is, so repairs are looked for at the sources, in their order.
fn lead_by_rank(error: &mut Diagnostic) {
    error.leads.clear();
    for (rank, source) in (0..).zip(&error.sources) {
        let weight = WEIGHT_OF_RANK * (rank + 1);
        let known = error.leads.clone();
        let new = source.holes().filter(|&at| known.iter().all(|lead| lead.at != at));
        error.leads.extend(new.map(|at| Lead { at, weight, plain: weight, is_chosen: rank == 0 }));
    }
}

fn of_problem(range: TextRange, problem: &Problem) -> Diagnostic {
    let sources = vec![Source::of_parts([Blamed::Problem(range, Box::new(problem.clone()))], 1)];
    Diagnostic { sources, is_optimal: true, faults: vec![Failure::of_problem(range, problem)], ..Diagnostic::default() }
}

/// Slips that OCaml has read as something else, and the faults that none of those explains.
fn certain_errors(program: &Program, competitors: &Competitors) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    let misread =
        || competitors.admitted().iter().zip(&competitors.repairs).filter(|(admitted, _)| admitted.mends_fault);
    // The names that an `open` or a `let` would bind are their own places.
    let source = |admitted: &Admitted, Competitor { repair, faults }: &Competitor| match repair.cause {
        Cause::MissingOpen { .. } | Cause::MissingModules { .. } | Cause::MissingLet { .. } => {
            let names =
                program.faults.iter().filter(|(range, problem)| faults.contains(&Failure::of_problem(*range, problem)));
            let parts = names.map(|(range, problem)| Blamed::Problem(*range, Box::new(problem.clone())));
            Source { remedy: Some(Box::new(repair.clone())), ..Source::of_parts(parts, admitted.weight()) }
        }
        _ => Source::of_repair(repair.clone(), admitted.weight()),
    };
    errors.extend(misread().map(|(admitted, competitor)| Diagnostic {
        sources: vec![source(admitted, competitor)],
        is_optimal: true,
        conflicts: admitted.conflicts.clone(),
        faults: competitor.faults.clone(),
        ..Diagnostic::default()
    }));
    let problems = program.faults.iter().filter(|(_, problem)| *problem != Problem::TooLarge);
    let is_explained =
        |error: &Diagnostic| misread().any(|(_, competitor)| competitor.faults.contains(&error.faults[0]));
    errors.extend(problems.map(|(range, problem)| of_problem(*range, problem)).filter(|error| !is_explained(error)));
    errors
}

/// The localized errors, and then the failures that no hole mends, or for which the search gave up.
fn searched_errors(program: &Program, competitors: &Competitors, found: Localization) -> Vec<Diagnostic> {
    let localized = found.errors.into_iter().map(|error| Diagnostic::of_search(error, |id| competitors.repair(id)));
    let subject = program.subject;
    let unlocalized = |conflicts: Vec<Conflict>, is_optimal: bool| {
        conflicts.into_iter().filter(|conflict| subject.is_own(conflict.item)).map(move |conflict| {
            let error = of_problem(subject.failure_span(&conflict), &conflict.problem);
            Diagnostic { is_optimal, conflicts: vec![conflict], faults: Vec::new(), ..error }
        })
    };
    localized.chain(unlocalized(found.unmendable, true)).chain(unlocalized(found.abandoned, false)).collect()
}

/// The compiler stops at the first error of a file, so at most one error says where that is.
fn note_where_compiler_stops(errors: &mut [Diagnostic], trials: &Trials) {
    let (program, subject) = (trials.program, trials.program.subject);
    let Some(&item) = trials.failing.first().filter(|_| program.parsed.errors.is_empty()) else { return };
    let Some(first) = subject.recheck(&[], &[item]).conflicts.into_iter().next() else { return };
    let is_earlier =
        |(range, _): &(TextRange, Problem)| !range.is_empty() && range.start() < subject.item_span(item).end();
    // The compiler shows the other problems elsewhere, as it types their parts in another order.
    let is_shown_there = matches!(
        first.problem,
        Problem::Mismatch { .. } | Problem::TooManyArguments { .. } | Problem::ConstructorArity { .. }
    );
    let Some(failure) = program.failure(&first).filter(|_| is_shown_there && !program.faults.iter().any(is_earlier))
    else {
        return;
    };
    // Of a record that lacks a field, it shows the field.
    let is_record = |has: &Shown| has.declaration().is_some_and(|declared| !declared.is_builtin);
    if matches!((&first.problem, failure.parent().map(Site::expr)),
        (Problem::Mismatch { has, .. }, Some(Expr::Field { .. } | Expr::SetField { .. })) if is_record(has))
    {
        return;
    }
    let covers = |part: &Blamed| match part {
        // A call is no other place than its function.
        Blamed::Hole(at) => program.site(*at).contains(failure) || program.site(*at).applied_in() == Some(failure),
        Blamed::Repair(repair) => {
            let is_callee = failure.callee().is_some_and(|callee| callee.range() == repair.place.range);
            repair.place.file.is_none() && (repair.place.range.contains_range(failure.range()) || is_callee)
        }
        Blamed::Problem(..) | Blamed::Syntax(_) => true,
    };
    let owner = errors.iter_mut().find(|error| error.conflicts.iter().any(|conflict| conflict.fails_like(&first)));
    if let Some(error) = owner.filter(|error| !error.sources[0].parts.iter().any(covers)) {
        error.compiler = Some(subject.failure_span(&first));
    }
}
