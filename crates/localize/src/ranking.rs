//! From a cluster's minimum source to its errors, each with its alternatives.

use std::cmp::Reverse;

use disjoint::DisjointSet;
use rustc_hash::FxHashMap;
use types::{Conflict, ItemId, Loc};

use crate::explorer::{encloses, is_suspect, suspects};
use crate::search::{Mend, Search};
use crate::{ErrorSource, Localized, SearchError, Weight, partition};

const SOURCES: usize = 5;
/// The work after which a cluster gets no more alternatives.
const WORK: u64 = 4_000;
/// The candidates tried for one error's alternatives.
const ATTEMPTS: usize = 40;
/// A first source of more places than this gets only alternatives of one place.
const EXCHANGEABLE: usize = 3;

/// Orders locations, and errors by their first location: likeliest first.
pub(crate) type Likelihood = (Weight, Loc);

/// The errors that `mend` mends, likeliest first.
pub(crate) fn errors(
    search: &mut Search<'_>,
    mend: &Mend,
    watched: &[ItemId],
) -> Result<Vec<(Likelihood, Localized)>, SearchError> {
    let initial = search.explorer.recheck(&[])?;
    let mut errors = Vec::new();
    for holes in independent(search, &mend.holes) {
        let mended = |conflict: &&std::rc::Rc<Conflict>| holes.iter().any(|&at| is_suspect(conflict, at));
        let mut conflicts: Vec<_> = initial.conflicts.iter().filter(mended).collect();
        if conflicts.is_empty() {
            // Another error hid this one until it was masked.
            conflicts.extend(search.explorer.conflicts().iter().find(mended).or(initial.conflicts.first()));
        }
        let source = source(search, holes.clone());
        let first = source.locations[0];
        let error = Localized {
            sources: vec![source],
            optimal: mend.optimal,
            conflicts: conflicts.into_iter().map(|conflict| Conflict::clone(conflict)).collect(),
            held: mend.holes.iter().copied().filter(|at| holes.binary_search(at).is_err()).collect(),
            watched: watched.to_vec(),
        };
        errors.push(((search.weights.total(&[first]), first), error));
    }
    errors.sort_by_key(|(likelihood, _)| *likelihood);
    if mend.optimal {
        let limit = search.explorer.work() + WORK;
        for (_, error) in &mut errors {
            add_alternatives(search, error, limit)?;
        }
    }
    Ok(errors)
}

/// Groups the holes whose conflicts share a hole, or a location that the clashing types flow through.
fn independent(search: &Search<'_>, holes: &[Loc]) -> Vec<Vec<Loc>> {
    let mut sets = DisjointSet::with_len(holes.len());
    let mut owners = FxHashMap::default();
    for conflict in search.explorer.conflicts() {
        let mut hit = suspects(conflict).filter_map(|at| holes.binary_search(&at).ok());
        let Some(first) = hit.next() else { continue };
        let shared = conflict.core.iter().map(|&at| *owners.entry(at).or_insert(first));
        let causes = conflict.given.iter().filter_map(|at| holes.binary_search(at).ok());
        for other in hit.chain(shared).chain(causes) {
            sets.join(first, other);
        }
    }
    partition::split(holes.iter().copied(), sets)
}

fn source(search: &Search<'_>, mut locations: Vec<Loc>) -> ErrorSource {
    locations.sort_by_key(|&at| (search.weights.get(at), Reverse(at)));
    ErrorSource { cost: search.weights.total(&locations), locations }
}

/// Adds the sources that a person might have meant instead, by cost: one place that mends the error by itself, or the
/// first source with one of its places exchanged. A place around another that is offered says nothing new.
fn add_alternatives(search: &mut Search<'_>, error: &mut Localized, limit: u64) -> Result<(), SearchError> {
    let (subject, first) = (search.explorer.subject(), error.sources[0].locations.clone());
    let mut stems = vec![Vec::new()];
    if (2..=EXCHANGEABLE).contains(&first.len()) {
        stems.extend(first.iter().map(|out| first.iter().copied().filter(|at| at != out).collect::<Vec<_>>()));
    }
    let mut offered = [&error.held[..], &first].concat();
    let mut tried = Vec::new();
    while tried.len() < ATTEMPTS && error.sources.len() < SOURCES && search.explorer.work() < limit {
        let best_of = |stem: &Vec<Loc>| {
            let mut held = [&error.held[..], stem].concat();
            held.sort_unstable();
            let is_news = |&at: &Loc| !offered.iter().any(|&other| encloses(subject, at, other));
            let mut sources =
                search.completions(&held).into_iter().filter(is_news).map(|at| [stem, &[at][..]].concat());
            sources.find(|locations| !tried.contains(locations))
        };
        let candidates: Vec<Vec<Loc>> = stems.iter().filter_map(best_of).collect();
        let Some(locations) = candidates.into_iter().min_by_key(|it| search.weights.total(it)) else { break };
        tried.push(locations.clone());
        let candidate = source(search, locations);
        if !search.weights.is_plausible(candidate.cost, error.sources[0].cost) {
            break;
        }
        if search.attempt(&error.holes(&candidate))?.1 {
            offered.extend(&candidate.locations);
            error.sources.push(candidate);
        }
    }
    // A mend in another file may weigh less, but is never preferred to one in this file.
    error.sources.sort_by_key(|source| source.locations.iter().any(|at| !subject.is_own(at.item)));
    Ok(())
}
