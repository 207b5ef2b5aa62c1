//! What goes before what among the repairs of one error, whatever the model says.

use super::confidence::CREDIBLE;
use crate::advice::Candidate;
use crate::cause::{Swap, TypeNeed};
use crate::search::Term;
use crate::shapes::takes_anything;
use crate::{Cause, Confidence, Repair};

/// The most that is granted to a repair which drops a fraction, or to the one that keeps it in its place.
const EVEN: f32 = 0.5;
/// The most that is granted to one use against a declaration.
const ONE_USE: f32 = 0.3;

pub(crate) fn impose(candidates: &mut [Candidate]) {
    // A placeholder marks a place, and gives way to any credible value.
    cap(candidates, CREDIBLE, |it| it.confidence() == Confidence::Incomplete);
    // A declaration is written with more care than a use, and the seeded slips make it seem wrong more often than it is.
    cap(candidates, ONE_USE, |it| matches!(it.cause, Cause::DeclaredType { needed_by: TypeNeed::Uses(1), .. }));
    // A library's function that takes anything fits by chance, so the very name in a module goes before it.
    let is_loose = |(term, _): &(Term, _)| !term.is_own() && takes_anything(&term.value.ty);
    put_before(
        candidates,
        |it| matches!(it.repair.cause, Cause::MissingModule { .. }) && it.term.is_some(),
        |it| matches!(it.repair.cause, Cause::Spelling { .. }) && it.term.as_ref().is_some_and(is_loose),
    );
    // The elements stay in the order in which they are written.
    put_before(
        candidates,
        |it| it.repair.cause == Cause::ConsAtEnd,
        |it| it.repair.cause == Cause::Swapped(Swap::ListAndElement),
    );
    // So do the other arguments.
    put_before(
        candidates,
        |it| matches!(it.repair.cause, Cause::Swapped(Swap::Moved { .. })),
        |it| matches!(it.repair.cause, Cause::Swapped(Swap::Arguments { first, second, .. }) if second > first + 1),
    );
    keep_fractions(candidates);
}

fn cap(candidates: &mut [Candidate], most: f32, is_meant: impl Fn(&Repair) -> bool) {
    for Candidate { repair, .. } in candidates.iter_mut().filter(|it| is_meant(&it.repair)) {
        repair.chance = repair.chance.min(most);
    }
}

/// Exchanges the chances of the best candidates of two kinds, if that of the second is the higher.
fn put_before(candidates: &mut [Candidate], first: impl Fn(&Candidate) -> bool, second: impl Fn(&Candidate) -> bool) {
    let best = |is_meant: &dyn Fn(&Candidate) -> bool| {
        let all = (0..candidates.len()).filter(|&index| is_meant(&candidates[index]));
        all.rev().max_by(|&one, &other| candidates[one].repair.chance.total_cmp(&candidates[other].repair.chance))
    };
    if let (Some(first), Some(second)) = (best(&first), best(&second)) {
        let [one, other] = [first, second].map(|index| candidates[index].repair.chance);
        (candidates[first].repair.chance, candidates[second].repair.chance) = (one.max(other), one.min(other));
    }
}

/// Whoever divides with a float, or for one, wants the fraction, if the program can have it.
fn keep_fractions(candidates: &mut [Candidate]) {
    let is_converted = candidates.iter().any(|it| it.repair.cause == Cause::FloatFormula { converts: true });
    let drops = |cause: &Cause| {
        cause.drops_fraction() || is_converted && matches!(cause, Cause::WrongAnnotation { new } if new == "int")
    };
    let mut granted: f32 = 0.0;
    for Candidate { repair, .. } in candidates.iter_mut().filter(|it| drops(&it.repair.cause)) {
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
