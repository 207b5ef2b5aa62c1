//! From a cluster's minimum source to its errors, each with its alternatives.

use std::cmp::Reverse;

use disjoint::DisjointSet;
use rustc_hash::{FxHashMap, FxHashSet};
use types::{Conflict, ItemId, Loc};

use crate::explorer::{is_suspect, suspects};
use crate::hitting::{Answer, Clause};
use crate::search::{Mend, Search};
use crate::{Error, Failure, Source, Weight, partition};

const SOURCES: usize = 5;
/// The work after which a cluster gets no more alternatives.
const WORK: u64 = 4_000;
/// The candidates tried for one error's alternatives.
const ATTEMPTS: usize = 40;

/// Orders locations, and errors by their first location: likeliest first.
pub(crate) type Likelihood = (Weight, Loc);

/// The errors that `mend` mends, likeliest first.
pub(crate) fn errors(
    search: &mut Search<'_>,
    mend: &Mend,
    watched: &[ItemId],
) -> Result<Vec<(Likelihood, Error)>, Failure> {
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
        let error = Error {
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

fn source(search: &Search<'_>, mut locations: Vec<Loc>) -> Source {
    locations.sort_by_key(|&at| (search.weights.get(at), Reverse(at)));
    Source { cost: search.weights.total(&locations), locations }
}

/// Enumerates valid sources by cost. Each one found excludes its supersets, so all are minimal.
fn add_alternatives(search: &mut Search<'_>, error: &mut Error, limit: u64) -> Result<(), Failure> {
    if search.explorer.work() >= limit {
        return Ok(());
    }
    let subject = search.explorer.subject();
    // A hole around another error's source would answer for that error too.
    let mut around_held = FxHashSet::default();
    for &Loc { item, node } in &error.held {
        let _ = subject.item(item).ancestors(node).all(|node| around_held.insert(Loc { item, node }));
    }
    let exclude = |source: &Source| Clause { any: Vec::new(), unless: source.locations.clone() };
    let mut excluded = vec![exclude(&error.sources[0])];
    for _ in 0..ATTEMPTS {
        if error.sources.len() == SOURCES || search.explorer.work() >= limit {
            break;
        }
        let candidate = match search.cheapest(&error.held, &excluded, |at| !around_held.contains(&at))? {
            Answer::Minimum(holes) if !holes.is_empty() => holes,
            _ => break,
        };
        let mut candidate = source(search, candidate);
        if search.attempt(&error.holes(&candidate))?.1 {
            // A mend in another file may weigh less, but is never preferred to the first source.
            candidate.cost = candidate.cost.max(error.sources[0].cost);
            excluded.push(exclude(&candidate));
            error.sources.push(candidate);
        }
    }
    Ok(())
}
