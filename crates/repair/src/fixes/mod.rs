//! The quick fixes of a diagnosis: the repairs among its sources, and those that the rules find at its holes.

mod budget;
mod candidate;
mod places;

use std::cell::OnceCell;

use localize::SearchError;
use syntax::{TextRange, TextSize};

use self::budget::Budget;
use self::candidate::Candidate;
use crate::likelihood::Confidence;
use crate::proposer::Proposer;
use crate::tree::Declarations;
use crate::trial::{Failure, Mask, Scope, Trials};
use crate::{Cause, Diagnosis, Diagnostic, Program, Repair, Sandbox, Source};

/// For later errors no rule looks for a fix until earlier ones are mended.
const MOST_ERRORS: usize = 20;

/// The fixes of each error of the diagnosis, best first. Each has been tried.
pub fn fixes(program: &Program, diagnosis: &Diagnosis, sandbox: &dyn Sandbox) -> Result<Vec<Vec<Repair>>, SearchError> {
    let (errors, declarations) = (&diagnosis.errors, OnceCell::new());
    let masked = |error: &Diagnostic| Masked {
        mask: Mask { holes: error.sources[0].holes().collect(), items: error.items() },
        failures: error.failures(program.subject),
    };
    let search = Search {
        trials: Trials::new(program, sandbox),
        declarations: &declarations,
        errors,
        masked: errors.iter().map(masked).collect(),
    };
    (0..errors.len()).map(|index| search.of_error(index)).collect()
}

/// An error while another is being mended: its first source is masked, if that is made of holes.
struct Masked {
    mask: Mask,
    failures: Vec<Failure>,
}

struct Search<'a> {
    trials: Trials<'a>,
    declarations: &'a OnceCell<Declarations<'a>>,
    errors: &'a [Diagnostic],
    masked: Vec<Masked>,
}

/// The repair that a source is, or all its repairs as one.
fn as_repair(source: &Source) -> Option<Repair> {
    let (edits, first) = (source.witness()?, source.repairs().next()?);
    let cause = match source.parts.len() {
        1 => first.cause.clone(),
        _ => Cause::Several(source.repairs().map(|repair| repair.cause.clone()).collect()),
    };
    Some(Repair { cause, edits, ..first.clone() })
}

impl Search<'_> {
    fn of_error(&self, index: usize) -> Result<Vec<Repair>, SearchError> {
        let error = &self.errors[index];
        if let Some(known) = &error.fixes {
            return Ok(known.clone());
        }
        let mut found = Vec::from_iter(as_repair(&error.sources[0]));
        let is_settled = found.iter().any(|first| first.cause.confidence() <= Confidence::Likely);
        if index < MOST_ERRORS && !is_settled {
            found.extend(self.by_rules(index)?);
        }
        let is_offered =
            |repair: &Repair| repair.cause.confidence() != Confidence::Guess && repair.cause != Cause::UnmeantChange;
        found.extend(error.sources[1..].iter().filter_map(as_repair).filter(is_offered));
        Ok(found)
    }

    fn by_rules(&self, index: usize) -> Result<Vec<Repair>, SearchError> {
        let (program, error) = (self.trials.program, &self.errors[index]);
        let budget = Budget::new(program, error, self.errors.len().min(MOST_ERRORS));
        let mut proposer = Proposer::new(program, self.declarations, &error.conflicts, budget.questions);
        (proposer.held, proposer.watched) = (&error.held, &error.watched);

        let own = &self.masked[index];
        let others = || self.masked.iter().filter(|other| !std::ptr::eq(*other, own) && !other.mask.holes.is_empty());
        let masks: Vec<&Mask> = others().map(|other| &other.mask).collect();
        // A masked error must stay away, or else the edit has made its source invalid.
        let unwanted = || others().chain([own]).flat_map(|masked| &masked.failures);
        let (mut accepted, mut results) = (Vec::<Candidate>::new(), Vec::new());
        for candidate in places::candidates(proposer, error).into_iter().take(budget.trials) {
            if accepted.len() == budget.fixes || accepted.iter().any(|fix| candidate.is_outclassed_by(fix)) {
                continue;
            }
            let outcome =
                self.trials.run_in(&candidate.repair.edits, Scope { watched: &own.mask.items, masks: &masks })?;
            // Two rules may reach the same text.
            let result = outcome.mends(unwanted()).then(|| without_layout(program, &candidate.repair));
            if let Some(result) = result.filter(|result| !results.contains(result)) {
                results.push(result);
                accepted.push(candidate);
            }
        }
        Ok(accepted.into_iter().map(|candidate| candidate.repair).collect())
    }
}

/// The file after a repair, without its blanks.
fn without_layout(program: &Program, repair: &Repair) -> String {
    let mut text = repair.edits.preview(program.text, TextRange::up_to(TextSize::of(program.text))).unwrap_or_default();
    text.retain(|char| !char.is_ascii_whitespace());
    text
}
