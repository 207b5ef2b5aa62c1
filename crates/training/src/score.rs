//! How well the models localize and mend one case.

use repair::{Blamed, Confidence, Diagnosis, Program, Repair, Sandbox, Source};
use serde::Serialize;

use crate::case::{Bytes, Example};
use crate::models::{Models, edited};
use crate::{Result, likeness};

#[derive(Serialize)]
pub struct Score<'a> {
    number: usize,
    kind: &'a str,
    /// For each distinct blamed expression, in order: is it the mistake?
    hits: Vec<bool>,
    /// The first blamed location, and its text.
    span: Option<Bytes>,
    blamed: Option<&'a str>,
    /// Whether all the locations in the first sources are mistakes.
    all_hit: bool,
    /// Whether the place where left-to-right inference fails is the mistake.
    failure_hit: bool,
    proven: bool,
    /// Whether the first fixes of the errors give the author's program, and likewise the second and third.
    same: [bool; 3],
    /// The mistakes of the first fixes.
    mistakes: Vec<&'static str>,
    /// There are first fixes, and none leaves a placeholder; and all of them are sure.
    complete: bool,
    sure: bool,
}

pub fn of<'a, 'p>(
    models: &Models,
    case: &'a Example,
    program: &'p Program<'p>,
    sandbox: &dyn Sandbox,
) -> Result<Score<'a>> {
    let (subject, diagnosis) = (program.subject, models.diagnose(program, sandbox)?);
    let spans = ranking(program, &diagnosis);
    let mut verdicts = Vec::new();
    for verdict in spans.iter().map(|span| case.judge(span.clone())) {
        if !verdicts.contains(&verdict) {
            verdicts.push(verdict);
        }
    }
    let conflicts = diagnosis.errors.iter().filter_map(|error| error.conflicts.first());
    let failure = conflicts.min_by_key(|conflict| (conflict.item, conflict.node));
    let fixes = repair::fixes(program, &diagnosis, sandbox, &models.repairs)?;
    let of_rank =
        |rank: usize| -> Vec<&Repair> { fixes.iter().filter_map(|all| all.get(rank).or(all.last())).collect() };
    let gives_fix = |rank| {
        edited(&case.text, of_rank(rank).iter().map(|fix| &fix.edits))
            .is_some_and(|text| likeness::is_same_program(&text, &case.fixed))
    };
    let first = of_rank(0);
    let all_are =
        |holds: &dyn Fn(Confidence) -> bool| !first.is_empty() && first.iter().all(|fix| holds(fix.confidence()));
    Ok(Score {
        number: case.number,
        kind: &case.kind,
        hits: verdicts.into_iter().map(|(_, hit)| hit).collect(),
        span: spans.first().cloned(),
        blamed: spans.first().map(|span| &case.text[span.clone()]),
        all_hit: diagnosis
            .errors
            .iter()
            .flat_map(|error| places(program, &error.sources[0]))
            .all(|span| case.judge(span).1),
        failure_hit: failure.is_some_and(|conflict| {
            subject.is_own(conflict.item) && case.judge(subject.failure_span(conflict).into()).1
        }),
        proven: diagnosis.errors.iter().all(|error| error.is_optimal),
        same: [0, 1, 2].map(gives_fix),
        mistakes: first.iter().map(|fix| fix.cause.mistake().name()).collect(),
        complete: all_are(&|confidence| confidence != Confidence::Incomplete),
        sure: all_are(&|confidence| confidence == Confidence::Sure),
    })
}

/// Those that are in the file being checked.
fn places(program: &Program, source: &Source) -> Vec<Bytes> {
    let place = |part: &Blamed| match part {
        Blamed::Hole(at) => program.subject.is_own(at.item).then(|| program.subject.span(*at)),
        Blamed::Repair(repair) => repair.place.file.is_none().then_some(repair.place.range),
        Blamed::Problem(range, _) => Some(*range),
        Blamed::Syntax(error) => Some(error.range),
    };
    source.parts.iter().filter_map(place).map(Bytes::from).collect()
}

/// Every error's first source, then every error's second, and so on.
fn ranking(program: &Program, diagnosis: &Diagnosis) -> Vec<Bytes> {
    let mut sources: Vec<_> = diagnosis.errors.iter().flat_map(|error| error.sources.iter().enumerate()).collect();
    sources.sort_by_key(|&(rank, _)| rank);
    sources.into_iter().flat_map(|(_, source)| places(program, source)).collect()
}
