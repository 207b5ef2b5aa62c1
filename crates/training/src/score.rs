//! How well a model localizes one case.

use std::time::Instant;

use localize::{Learned, Localization, NoRepairs, SearchOptions};
use serde::Serialize;
use syntax::Cancel;
use types::{Loc, Subject};

use crate::Result;
use crate::case::{Bytes, Example};

#[derive(Serialize)]
pub struct Score<'a> {
    name: &'a str,
    kind: &'a str,
    /// For each distinct blamed expression, in order: is it the mistake?
    hits: Vec<bool>,
    /// The first blamed location, and its text.
    span: Option<Bytes>,
    blamed: Option<&'a str>,
    /// The number of locations in the first sources.
    locations: usize,
    /// Whether all of them are mistakes.
    all_hit: bool,
    /// Whether the place where left-to-right inference fails is the mistake.
    failure_hit: bool,
    proven: bool,
    milliseconds: f64,
}

pub fn of<'a>(model: &Learned, case: &'a Example, subject: &dyn Subject) -> Result<Score<'a>> {
    let began = Instant::now();
    let found = localize::localize_with(subject, &NoRepairs, model, &SearchOptions::default(), &Cancel::default())?;
    let milliseconds = began.elapsed().as_secs_f64() * 1e3;
    let local = ranking(&found).into_iter().filter(|at| subject.is_own(at.item));
    let spans: Vec<Bytes> = local.map(|at| subject.span(at).into()).collect();
    let mut verdicts = Vec::new();
    for verdict in spans.iter().map(|span| case.judge(span.clone())) {
        if !verdicts.contains(&verdict) {
            verdicts.push(verdict);
        }
    }
    let failure =
        found.errors.iter().map(|error| &error.conflicts[0]).min_by_key(|conflict| (conflict.item, conflict.node));
    let firsts = || found.errors.iter().flat_map(|error| &error.sources[0].locations);
    Ok(Score {
        name: &case.name,
        kind: case.kind,
        hits: verdicts.into_iter().map(|(_, hit)| hit).collect(),
        span: spans.first().cloned(),
        blamed: spans.first().map(|span| &case.text[span.clone()]),
        locations: firsts().count(),
        all_hit: firsts().all(|&at| case.judge(subject.span(at).into()).1),
        failure_hit: failure.is_some_and(|at| case.judge((at.span + subject.offset(at.item)).into()).1),
        proven: found.errors.iter().all(|error| error.optimal),
        milliseconds,
    })
}

/// Every error's first source, then every error's second, and so on.
fn ranking(found: &Localization) -> Vec<Loc> {
    let mut sources: Vec<_> = found.errors.iter().flat_map(|error| error.sources.iter().enumerate()).collect();
    sources.sort_by_key(|&(rank, _)| rank);
    sources.into_iter().flat_map(|(_, source)| source.locations.iter().copied()).collect()
}
