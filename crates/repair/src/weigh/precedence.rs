//! What goes before what among the repairs of one error, whatever the model says.

use super::confidence::CREDIBLE;
use crate::advice::Candidate;
use crate::{Cause, Confidence};

/// The most that is granted to a repair which drops a fraction, or to the one that keeps it in its place.
const EVEN: f32 = 0.5;

pub(crate) fn impose(candidates: &mut [Candidate]) {
    // A placeholder marks a place, and gives way to any credible value.
    for candidate in candidates.iter_mut().filter(|it| it.repair.confidence() == Confidence::Incomplete) {
        candidate.repair.chance = candidate.repair.chance.min(CREDIBLE);
    }
    // Whoever divides with a float wants the fraction, if the program can have it.
    let mut granted: f32 = 0.0;
    for Candidate { repair, .. } in candidates.iter_mut().filter(|it| it.repair.cause.drops_fraction()) {
        repair.chance = repair.chance.min(EVEN);
        granted = granted.max(repair.chance);
    }
    for Candidate { repair, .. } in candidates.iter_mut() {
        if let Cause::FloatFormula { converts } = repair.cause {
            let least = if converts { granted.next_up() } else { granted.next_up().next_up() };
            repair.chance = repair.chance.max(least);
        }
    }
}
