//! Errors that come of a change that was meant: what changed, the uses that must follow, and how to undo it.

mod definitions;
mod difference;
mod origin;
mod repairs;
mod reshape;
mod revision;
mod uses;

use localize::SearchError;

pub use self::difference::{ChangeId, Difference};
use self::origin::{Comparison, Stale};
use self::repairs::{Adapted, StaleUses};
pub use self::reshape::{Parameter, Reshaping};
pub use self::revision::{Revision, Version, undoing};
pub use self::uses::History;
use crate::trial::Trials;
use crate::{Cause, Diagnosis, Diagnostic, Place, Repair, Source, SourceChange};

/// Each takes some typings of the file, so only this many changes get an undo and fixes.
const MOST_TRIED: usize = 6;

/// A change since the baseline that some uses have not followed yet.
#[derive(Clone, Debug)]
pub struct Change {
    pub id: ChangeId,
    pub place: Place,
    pub difference: Difference,
    /// How many errors it has left.
    pub uses: usize,
    /// The user has said that it was not meant, so its errors are one.
    pub is_mistake: bool,
}

/// Finds the changes that the errors come of, and gives those errors the repairs that follow or undo them. Only an
/// error that is `suspected` can be a stale use.
pub(crate) fn follow(
    diagnosis: &mut Diagnosis,
    suspected: &[bool],
    history: &History,
    trials: &Trials,
    is_mistake: &dyn Fn(&Change) -> bool,
) -> Result<(), SearchError> {
    let (program, errors) = (trials.program, &mut diagnosis.errors);
    let candidates =
        || errors.iter().enumerate().filter(|&(index, error)| suspected[index] && origin::may_be_stale(error));
    let (mut stale, mut reshapes) = (Vec::new(), Default::default());
    if candidates().next().is_some() {
        trials.sandbox.with_edited(&history.undo_all(), &mut |past| {
            if past.syntax_errors.len() <= program.parsed.errors.len() {
                trials.tolerate(past);
                let mut comparison = Comparison::new(program, history, past.subject);
                stale.extend(candidates().filter_map(|(index, error)| comparison.origin_of(index, error)));
                reshapes = comparison.reshapes;
            }
        })?;
    }
    let mut folded = Vec::new();
    while let Some(origin) = stale.first().map(|stale| stale.origin) {
        let uses: Vec<Stale> = stale.extract_if(.., |stale| stale.origin == origin).collect();
        let reshape = origin.alteration().and_then(|id| reshapes.remove(&id)).flatten();
        let uses = StaleUses { trials, history, origin, reshape, uses };
        let (mut change, indices) = (uses.change(), uses.errors());
        change.is_mistake = is_mistake(&change);
        indices.iter().for_each(|&index| errors[index].change = Some(diagnosis.changes.len()));
        let is_tried = diagnosis.changes.len() < MOST_TRIED;
        let undo = if is_tried { uses.undo(&change.place)? } else { None };
        // To undo a change is to give up every use that it was made for.
        let cost = 1 + indices.iter().map(|&index| errors[index].sources[0].cost).sum::<u64>();
        if change.is_mistake {
            for &index in &indices[1..] {
                let other = errors[index].clone();
                errors[indices[0]].absorb(other);
                folded.push(index);
            }
            blame_change(&mut errors[indices[0]], undo, cost);
        } else {
            let undo = undo.map(|undo| Source::of_repair(undo, cost));
            indices.iter().for_each(|&index| errors[index].sources.extend(undo.clone()));
            if is_tried {
                offer_adaptations(errors, uses.adaptations()?);
            }
        }
        diagnosis.changes.push(change);
    }
    let kept = std::mem::take(errors).into_iter().enumerate().filter(|(index, _)| !folded.contains(index));
    errors.extend(kept.map(|(_, error)| error));
    Ok(())
}

/// A first source stays in the file being checked, so a change elsewhere is still told at its uses.
fn blame_change(error: &mut Diagnostic, undo: Option<Repair>, cost: u64) {
    error.fixes = Some(Vec::from_iter(undo.clone()));
    match undo {
        Some(undo) if undo.place.file.is_none() => error.sources.insert(0, Source::of_repair(undo, 0)),
        undo => error.sources.extend(undo.map(|undo| Source::of_repair(undo, cost))),
    }
}

/// Where a use can be brought along, any other fix of it would be a guess.
fn offer_adaptations(errors: &mut [Diagnostic], adapted: Vec<Adapted>) {
    let together = repairs::disjoint_edits(&adapted);
    for (rank, Adapted { error, repair, is_surplus }) in adapted.into_iter().enumerate() {
        let (error, count) = (&mut errors[error], together.len());
        let all = match &repair.cause {
            Cause::StaleUse(adaptation) if rank == 0 && count > 1 => {
                let cause = Cause::StaleUses { adaptation: adaptation.clone(), count };
                Some(Repair { cause, edits: SourceChange::of(together.clone()), ..repair.clone() })
            }
            _ => None,
        };
        if is_surplus && error.sources[0].parts.len() == 1 {
            error.sources[0] = Source::of_repair(repair.clone(), error.sources[0].cost);
        }
        error.fixes = Some([repair].into_iter().chain(all).collect());
    }
}
