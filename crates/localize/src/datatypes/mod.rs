//! The paper's solver: types as a Z3 datatype, and the whole instance given to MaxRes.
//!
//! An instance only ever leaves constraints out, so its optimum bounds the cost from below.
//! The first candidate that the checker accepts is therefore minimum, proper or not.

mod definitions;
mod guards;
mod instance;
mod principal;

use syntax::TextRange;
use types::{Conflict, ItemId, Loc, OutOfScope, Subject};

use crate::explorer::suspects;
use crate::limits::Limits;
use crate::{Effort, Expand, SearchError, Weight};
use definitions::Definitions;
use instance::MaxSmt;

/// The most constraints that `--expand all` may ask for.
const LARGEST_INSTANCE: u64 = 1_000_000;

/// Each round may double the uses to expand. Past this many, the checker's conflicts refine instead.
const MOST_EXPANSIONS: usize = 100;

/// Runs `work` on a new piece of stack if this one is nearly used up.
fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, work)
}

/// The file's minimum error source; `None` if the budget is spent or there is none. This is Algorithm 1.
pub(crate) fn minimum(
    subject: &dyn Subject,
    weight: &dyn Fn(Loc) -> Option<Weight>,
    expand: Expand,
    limits: &Limits,
    stats: &mut Effort,
) -> Result<Option<Vec<Loc>>, SearchError> {
    let constraints = subject.constraints().map_err(SearchError::OutOfScope)?;
    let definitions = Definitions::new(&constraints);
    if expand == Expand::All && definitions.expanded_size(&constraints.top) > LARGEST_INSTANCE {
        let feature = "a program that expands to over a million constraints";
        return Err(SearchError::OutOfScope(OutOfScope { feature, span: TextRange::default() }));
    }
    let watched: Vec<ItemId> = subject.failing().into_iter().filter(|&item| subject.is_own(item)).collect();
    let is_mendable =
        |conflict: &Conflict| !conflict.given.is_empty() || suspects(conflict).any(|at| weight(at).is_some());
    let mut instance = MaxSmt::new(subject, weight, &definitions, expand);
    let mut work = limits.work;
    let found = loop {
        stats.iterations += 1;
        stats.z3_calls += 1;
        let Some(solution) = instance.solve(&mut work, &limits.cancel)? else { break None };
        let mut conflicts = subject.recheck(&solution.holes, &watched).conflicts;
        conflicts.retain(is_mendable);
        if conflicts.is_empty() {
            break Some(solution.holes);
        }
        if instance.state_deferred(&conflicts) {
            continue;
        }
        let uses = instance.improper(&solution, &conflicts);
        if uses.is_empty() || instance.expansions() + uses.len() > MOST_EXPANSIONS {
            // With no use to expand, the cause is no equality: the value restriction, for one.
            instance.learn(&solution.holes, &conflicts);
        } else {
            instance.expand(&uses);
        }
    };
    stats.expansions += instance.expansions();
    stats.assertions += instance.assertions();
    Ok(found)
}
