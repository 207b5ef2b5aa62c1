//! Re-checking the edits that undo a change or follow it.

use localize::SearchError;
use syntax::{Edit, Hunk, Shift, TextRange};
use types::Subject;

use super::revision::undoing;

/// How often an undo takes in the uses that were already brought along, before it takes in everything.
const ROUNDS: usize = 2;

/// Types other versions of the program.
pub trait Trials {
    /// Lends the program with `edits` made, and with the other files of the `undone` revisions as they were.
    /// Nothing is lent if the edits do not parse.
    fn with_edited(
        &self,
        edits: &[Edit],
        undone: &[usize],
        work: &mut dyn FnMut(&dyn Subject),
    ) -> Result<(), SearchError>;
}

/// The places where inference fails or a name is unbound, in the text that the user has.
pub(super) type Failures = Vec<TextRange>;

/// `made` leads from the user's text to that of `subject`.
pub(super) fn failures(subject: &dyn Subject, made: &Shift) -> Failures {
    let failing: Vec<_> = subject.failing().into_iter().filter(|&item| subject.is_own(item)).collect();
    let conflicts = subject.recheck(&[], &failing).conflicts.into_iter().map(|it| it.span + subject.offset(it.item));
    let back = made.reversed();
    let all = conflicts.chain(subject.faults().into_iter().map(|(range, _)| range));
    all.map(|range| back.around(range).unwrap_or_else(|| back.covering(range))).collect()
}

pub(super) struct Referee<'a> {
    pub trials: &'a dyn Trials,
    /// Those of the text as it is.
    pub known: Failures,
}

impl Referee<'_> {
    /// The failures with `edits` that are new, or among the `meant`. `None` if the edits do not parse.
    pub fn left(&self, edits: &[Edit], undone: &[usize], meant: &[TextRange]) -> Result<Option<Failures>, SearchError> {
        let mut left = None;
        self.trials.with_edited(edits, undone, &mut |subject| {
            let all = failures(subject, &Shift::new(edits)).into_iter();
            left = Some(all.filter(|range| meant.contains(range) || !self.known.contains(range)).collect());
        })?;
        Ok(left)
    }

    /// The edits of the file being checked that, with `undone`, remove the `meant` failures and add none. They undo
    /// the `hunks` at `first`, and as few others as will do. `surroundings` gives the item of a failure.
    pub fn undo(
        &self,
        (hunks, undone): (&[Hunk], &[usize]),
        first: Option<TextRange>,
        meant: &[TextRange],
        surroundings: &dyn Fn(TextRange) -> TextRange,
    ) -> Result<Option<Vec<Edit>>, SearchError> {
        let (mut areas, mut tried) = (Vec::from_iter(first), None);
        for round in 0..=ROUNDS {
            let is_taken =
                |hunk: &&Hunk| round == ROUNDS || areas.iter().any(|it| it.intersect(hunk.undo.range).is_some());
            let edits = undoing(hunks.iter().filter(is_taken));
            if tried.replace(edits.len()) == Some(edits.len()) {
                continue;
            }
            match self.left(&edits, undone, meant)? {
                Some(left) if left.is_empty() => return Ok(Some(edits)),
                left => areas.extend(left.into_iter().flatten().map(surroundings)),
            }
        }
        Ok(None)
    }
}
