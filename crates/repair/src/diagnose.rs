//! From a typed program to its errors: propose repairs, try them, choose among them and the holes, follow the changes.

use std::sync::Arc;

use localize::{Cache, Cost, ErrorSource, Localization, Localized, Repairs, SearchError, SearchOptions};
use syntax::ast::Expr;
use syntax::{Cancel, SyntaxErrorKind, TextRange};
use types::{Conflict, Problem, Shown};

use crate::admit::Competitors;
use crate::change::{self, Change, History, Revision};
use crate::tree::Site;
use crate::trial::{Failure, Trials};
use crate::{Blamed, Diagnosis, Diagnostic, Program, Sandbox, Source, merge};

pub struct Request<'a> {
    pub program: &'a Program<'a>,
    pub sandbox: &'a dyn Sandbox,
    /// The files that have changed since the baseline, after the file being checked. Empty if none has.
    pub revisions: &'a [&'a Revision],
    /// Whether the user has said that a change was not meant.
    pub is_mistake: &'a dyn Fn(&Change) -> bool,
    pub options: SearchOptions,
    pub cancel: &'a Cancel,
}

/// A well-typed file pays next to nothing. The cache belongs to one document, and never changes the answer.
pub fn diagnose(request: Request, cache: &mut Cache) -> Result<Diagnosis, SearchError> {
    let Request { program, sandbox, revisions, is_mistake, mut options, cancel } = request;
    let trials = Trials::new(program, sandbox);
    let competitors = match options.cost {
        Cost::Learned => Competitors::admit(&trials, &options.trusted)?,
        Cost::Size => Competitors::none(&trials),
    };
    let history = (!revisions.is_empty()).then(|| History::new(program, revisions));
    options.recent = history.as_ref().map(|history| Arc::new(history.recent.clone()));
    let found = localize::localize(program.subject, &competitors, &options, cache, cancel)?;

    let mut diagnosis =
        Diagnosis { effort: found.stats, errors: certain_errors(program, &competitors), changes: Vec::new() };
    let mut suspected = vec![true; diagnosis.errors.len()];
    suspected.extend(found.errors.iter().map(|error| error.follows_change));
    diagnosis.errors.extend(searched_errors(program, &competitors, found));
    suspected.resize(diagnosis.errors.len(), true);
    if let Some(history) = &history {
        change::follow(&mut diagnosis, &suspected, history, &trials, is_mistake)?;
    }
    diagnosis.errors = merge::misunderstandings(std::mem::take(&mut diagnosis.errors), &trials)?;
    note_where_compiler_stops(&mut diagnosis.errors, &trials);
    Ok(diagnosis)
}

fn of_problem(range: TextRange, problem: &Problem) -> Diagnostic {
    let sources = vec![Source { cost: 1, parts: vec![Blamed::Problem(range, Box::new(problem.clone()))] }];
    Diagnostic { sources, is_optimal: true, faults: vec![Failure::of_problem(range, problem)], ..Diagnostic::default() }
}

/// Syntax errors, slips that OCaml has read as something else, and the faults that none of those explains.
fn certain_errors(program: &Program, competitors: &Competitors) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    for error in program.parsed.errors.iter().filter(|error| error.kind == SyntaxErrorKind::Syntax) {
        let (sources, faults) =
            (vec![Source { cost: 1, parts: vec![Blamed::Syntax(error.clone())] }], vec![Failure::of_syntax(error)]);
        errors.push(Diagnostic { sources, is_optimal: true, faults, ..Diagnostic::default() });
    }
    let misread =
        || competitors.admitted().iter().zip(&competitors.repairs).filter(|(admitted, _)| admitted.mends_fault);
    errors.extend(misread().map(|(admitted, competitor)| Diagnostic {
        sources: vec![Source::of_repair(competitor.repair.clone(), admitted.weight())],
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
    let source = |ErrorSource { cost, locations, repair }: ErrorSource| match repair {
        Some(id) => Source::of_repair(competitors.repairs[id.0].repair.clone(), cost),
        None => Source { cost, parts: locations.into_iter().map(Blamed::Hole).collect() },
    };
    let localized = found.errors.into_iter().map(|Localized { sources, optimal, conflicts, held, watched, .. }| {
        let sources = sources.into_iter().map(source).collect();
        Diagnostic { sources, is_optimal: optimal, conflicts, held, watched, ..Diagnostic::default() }
    });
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
        Blamed::Repair(repair) => repair.place.file.is_none() && repair.place.range.contains_range(failure.range()),
        Blamed::Problem(..) | Blamed::Syntax(_) => true,
    };
    let owner = errors.iter_mut().find(|error| error.conflicts.iter().any(|conflict| conflict.fails_like(&first)));
    if let Some(error) = owner.filter(|error| !error.sources[0].parts.iter().any(covers)) {
        error.compiler = Some(subject.failure_span(&first));
    }
}
