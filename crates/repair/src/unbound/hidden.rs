//! What an unbound name hides. Its type is unknown, and so may supply any field or constructor. A hole's type does not.

use types::{Loc, Problem};

use crate::trial::{Failure, Trials};
use crate::{Blamed, Diagnostic};

/// How many errors are looked at, and how often what has been found may hide something more.
const MOST_ERRORS: usize = 20;
const ROUNDS: usize = 4;

/// Adds to each source of unbound names that has no remedy the places that fail once those are masked.
pub(crate) fn add_hidden(errors: &mut [Diagnostic], trials: &Trials) {
    let (program, subject) = (trials.program, trials.program.subject);
    let hole = |range| {
        let mut around = program.site_at(range)?.outwards();
        around.find(|site| site.is_location()).map(|site| site.loc)
    };
    let is_due = |error: &&mut Diagnostic| error.is_unbound() && error.sources[0].remedy.is_none();
    for source in errors.iter_mut().filter(is_due).take(MOST_ERRORS).map(|error| &mut error.sources[0]) {
        for _ in 0..ROUNDS {
            let mut holes: Vec<Loc> = source.problems().filter_map(|(range, _)| hole(range)).collect();
            holes.sort_unstable();
            holes.dedup();
            let mut conflicts = subject.recheck(&holes, &[]).conflicts;
            conflicts.retain(|conflict| {
                let failure = Failure::of_conflict(subject, conflict);
                matches!(conflict.problem, Problem::Unbound { .. })
                    && trials.conflicts().iter().all(|known| Failure::of_conflict(subject, known) != failure)
                    && source.problems().all(|(range, _)| range != failure.range)
            });
            if conflicts.is_empty() {
                break;
            }
            let hidden =
                conflicts.into_iter().map(|it| Blamed::Problem(subject.failure_span(&it), Box::new(it.problem)));
            source.parts.extend(hidden);
        }
    }
}
