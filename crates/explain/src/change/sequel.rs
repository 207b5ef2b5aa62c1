//! Telling the changes that errors come of in a review and in its fixes.

use syntax::{Edit, TextRange};

use crate::mistake::{Mistake, STALE_USE, STALE_USES, UNMEANT_CHANGE};
use crate::report::{
    Change, Error, Evidence, FileEdits, Fix, Location, LocationKind, Place, QuickFix, Review, Source, Text, Witness,
};
use crate::text::{Words, count};
use crate::words::{LONGEST_MESSAGE, first_line};

/// The most characters that say what changed.
const LONGEST_CHANGE: usize = 170;

/// The changes that a file's errors come of. Errors are numbered as they are before any is folded.
#[derive(Default)]
pub struct Sequel {
    pub(super) changes: Vec<Followed>,
    /// The indices of the changes that the user has called mistakes.
    mistaken: Vec<usize>,
}

pub(super) struct Followed {
    pub place: Place,
    pub message: Text,
    /// In order, and never empty.
    pub errors: Vec<usize>,
    pub undo: Option<Vec<FileEdits>>,
    pub mechanical: Option<Mechanical>,
}

/// Edits that bring uses along, each with its error.
pub(super) struct Mechanical {
    pub action: Text,
    pub each: Vec<(usize, Edit)>,
    /// The errors whose edit only takes an argument away, with that.
    pub surplus: Vec<(usize, TextRange)>,
}

impl Mechanical {
    /// In order, without those that overlap another.
    pub fn all(&self) -> Vec<Edit> {
        let mut edits: Vec<Edit> = self.each.iter().map(|(_, edit)| edit.clone()).collect();
        edits.sort_by_key(|edit| edit.range.start());
        edits.dedup_by(|next, kept| next == kept || next.range.start() < kept.range.end());
        edits
    }
}

impl Sequel {
    /// Says in each error what changed. The errors of a change whose message is among the `mistakes` become one,
    /// which blames it.
    pub fn tell(&mut self, review: &mut Review, text: &str, mistakes: &[Text]) {
        for (index, change) in self.changes.iter_mut().enumerate() {
            change.message = std::mem::take(&mut change.message).sentence().within(LONGEST_CHANGE);
            change.tell(review, text);
            if mistakes.contains(&change.message) {
                change.blame(review);
                self.mistaken.push(index);
            } else {
                change.narrow(review, text);
            }
        }
        let errors = std::mem::take(&mut review.report.errors).into_iter().enumerate();
        review.report.errors = errors.filter(|(index, _)| !self.is_folded(*index)).map(|(_, error)| error).collect();
        review.witnesses.retain_mut(|witness| self.renumber(&mut witness.error));
        for (index, Followed { place, message, errors, .. }) in self.changes.iter().enumerate() {
            let (place, message, mut errors) = (place.clone(), message.clone(), errors.clone());
            errors.retain_mut(|error| self.renumber(error));
            review.changes.push(Change { place, message, errors, is_mistake: self.mistaken.contains(&index) });
        }
    }

    /// `others` are the fixes that know nothing of the baseline. Where a use can be brought along, they are guesses.
    pub fn fixes(&self, mut others: Vec<QuickFix>) -> Vec<QuickFix> {
        let mut all = Vec::new();
        for (index, change) in self.changes.iter().enumerate() {
            if self.mistaken.contains(&index) {
                others.retain(|it| it.fix.error != change.errors[0]);
                let undo =
                    |edits: &Vec<FileEdits>| fix(change.errors[0], UNMEANT_CHANGE, say!("Undo the change"), edits);
                all.extend(change.undo.as_ref().map(undo));
            } else if let Some(mechanical) = &change.mechanical {
                let own = |edits: Vec<Edit>| [FileEdits { file: None, edits }];
                let together = own(mechanical.all());
                for (rank, (error, edit)) in mechanical.each.iter().enumerate() {
                    others.retain(|it| it.fix.error != *error);
                    all.push(fix(*error, STALE_USE, mechanical.action.clone(), &own(vec![edit.clone()])));
                    if rank == 0 && together[0].edits.len() > 1 {
                        let title = say!("{} in all {} uses", mechanical.action, Words(together[0].edits.len()));
                        all.push(fix(*error, STALE_USES, title, &together));
                    }
                }
            }
        }
        all.append(&mut others);
        all.retain_mut(|it| self.renumber(&mut it.fix.error));
        all.sort_by_key(|it| it.fix.error);
        all
    }

    fn folded(&self) -> impl Iterator<Item = usize> {
        self.mistaken.iter().flat_map(|&index| &self.changes[index].errors[1..]).copied()
    }

    fn is_folded(&self, error: usize) -> bool {
        self.folded().any(|it| it == error)
    }

    /// Gives an error its number in the review, and says whether it is there.
    fn renumber(&self, error: &mut usize) -> bool {
        let is_kept = !self.is_folded(*error);
        *error -= self.folded().filter(|it| it < error).count();
        is_kept
    }
}

impl Followed {
    fn tell(&self, review: &mut Review, text: &str) {
        let errors = &mut review.report.errors;
        // To undo a change is to give up every use that it was made for.
        let cost = 1 + self.errors.iter().map(|&index| errors[index].sources[0].cost).sum::<u64>();
        let head = first_line(self.place.file.as_ref().map_or(text, |file| &file.text), self.place.range);
        let message = self.message.clone().then(say!("this change may be the mistake"));
        let change = Location {
            kind: LocationKind::Declaration,
            place: self.place.clone(),
            head,
            message,
            evidence: Vec::new(),
        };
        for &index in &self.errors {
            let Error { message, sources, .. } = &mut errors[index];
            let first = &mut sources[0].locations[0];
            for said in [message, &mut first.message] {
                *said = self.message.clone().then(std::mem::take(said)).within(LONGEST_MESSAGE);
            }
            first.evidence.retain(|it| it.place != self.place);
            first.evidence.insert(0, Evidence { place: self.place.clone(), message: say!("the change is here") });
            if let Some(edits) = &self.undo {
                review.witnesses.push(Witness { error: index, source: sources.len(), edits: edits.clone() });
                sources.push(Source { cost, locations: vec![change.clone()] });
            }
        }
    }

    /// Moves an underline from a call or its function to the argument that must go. The edit is then its witness.
    fn narrow(&self, review: &mut Review, text: &str) {
        let Some(Mechanical { each, surplus, .. }) = &self.mechanical else { return };
        for &(error, range) in surplus {
            let edit = each.iter().find(|(own, _)| *own == error).map(|(_, edit)| edit.clone());
            if let (Some(edit), [location]) = (edit, &mut review.report.errors[error].sources[0].locations[..]) {
                (location.place.range, location.head) = (range, first_line(text, range));
                location.kind = LocationKind::Expression;
                let edits = vec![FileEdits { file: None, edits: vec![edit] }];
                review.witnesses.push(Witness { error, source: 0, edits });
            }
        }
    }

    /// A first source stays in the file being checked, so a change elsewhere is told at the uses.
    fn blame(&self, review: &mut Review) {
        let (errors, first) = (&mut review.report.errors, self.errors[0]);
        let sources = || self.errors.iter().map(|&index| &errors[index].sources[0]);
        let uses = Source {
            cost: sources().map(|it| it.cost).sum(),
            locations: sources().flat_map(|it| it.locations.clone()).collect(),
        };
        let message = self.message.clone().then(say!("that breaks {}", count(self.errors.len(), "use")));
        let broken =
            uses.locations.iter().map(|it| Evidence { place: it.place.clone(), message: say!("it breaks this use") });
        let Error { sources, compiler, .. } = &mut errors[first];
        let undo = self.undo.as_ref().and_then(|_| sources.pop());
        let is_first = undo.is_some() && self.place.file.is_none();
        let undo = undo.map(|mut undo| {
            (undo.locations[0].message, undo.locations[0].evidence) = (message.clone(), broken.collect());
            Source { cost: if is_first { 0 } else { undo.cost }, ..undo }
        });
        *sources = [uses].into_iter().chain(undo).collect();
        if is_first {
            sources.reverse();
            *compiler = None;
        }
        errors[first].message = message;
        review.witnesses.iter_mut().filter(|it| it.error == first).for_each(|it| it.source = usize::from(!is_first));
    }
}

fn fix(error: usize, mistake: &Mistake, title: Text, edits: &[FileEdits]) -> QuickFix {
    let (own, elsewhere): (Vec<_>, Vec<_>) = edits.iter().cloned().partition(|it| it.file.is_none());
    let (explanation, edits) = (crate::text::fill(mistake.explanation, &[]), own.into_iter().flat_map(|it| it.edits));
    QuickFix { fix: Fix { error, mistake: mistake.name, explanation, title, edits: edits.collect() }, elsewhere }
}
