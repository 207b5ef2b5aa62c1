//! Quick fixes. Rules propose edits, and only those that a new check accepts are offered.

mod budget;
mod candidate;
mod mistake;
mod propose;
mod rewrite;
mod rules;
mod scene;
mod scope;
mod verdict;

use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hasher};

use syntax::TextRange;

use self::budget::Budget;
use self::candidate::{Candidate, Confidence};
pub(crate) use self::scope::definition_lacking_rec;
use self::verdict::Baseline;
use crate::program::{Fault, Program};
use crate::report::{Edit, Fix};

/// Later errors get no fixes until earlier ones are mended.
const MOST_ERRORS: usize = 20;

/// The search for a file's fixes. The caller makes each trial's edits and shows the result to
/// [`FixSearch::judge`], so nothing of the original program stays borrowed.
pub struct FixSearch {
    baseline: Baseline,
    /// Candidates with the index of their error. Each error's are best first.
    pending: VecDeque<(usize, Candidate)>,
    most_fixes: HashMap<usize, usize>,
    current: Option<(usize, Candidate)>,
    accepted: Vec<Accepted>,
}

struct Accepted {
    error: usize,
    candidate: Candidate,
    /// A hash of the edited text, as two rules may reach the same one.
    outcome: u64,
}

impl FixSearch {
    /// `faults` are all those of the file, in the order of the report's errors.
    pub fn new(program: &Program, faults: &[Fault]) -> Self {
        let fixable = faults.iter().enumerate().filter(|(_, fault)| !matches!(fault, Fault::Syntax(..)));
        let fixable: Vec<_> = fixable.take(MOST_ERRORS).collect();
        let (mut pending, mut most_fixes) = (VecDeque::new(), HashMap::new());
        for &(error, fault) in &fixable {
            let budget = Budget::new(program, fault, fixable.len());
            let candidates = propose::candidates(program, fault, budget.questions);
            pending.extend(candidates.into_iter().take(budget.trials).map(|candidate| (error, candidate)));
            most_fixes.insert(error, budget.fixes);
        }
        Self { baseline: Baseline::new(program, faults), pending, most_fixes, current: None, accepted: Vec::new() }
    }

    /// The next edits to try on the original text: disjoint, and in order.
    pub fn next_trial(&mut self) -> Option<Vec<Edit>> {
        self.current = None;
        while let Some((error, candidate)) = self.pending.pop_front() {
            if self.is_worth_trying(error, &candidate) {
                return Some(self.current.insert((error, candidate)).1.edits.clone());
            }
        }
        None
    }

    /// Beside a fix for a well-known mistake, a guess is only noise, and so is a fix of more parts.
    fn is_worth_trying(&self, error: usize, candidate: &Candidate) -> bool {
        let found = || self.accepted.iter().filter(|accepted| accepted.error == error);
        let is_outclassed = |accepted: &Accepted| {
            candidate.confidence == Confidence::Guess && accepted.candidate.confidence != Confidence::Guess
                || candidate.parts > accepted.candidate.parts
        };
        found().count() < self.most_fixes[&error] && !found().any(is_outclassed)
    }

    /// Judges the last trial. `complaints` are the ranges, in the edited text, of its syntax
    /// errors, its unbound names and its other problems that are not conflicts.
    pub fn judge(&mut self, edited: &Program, complaints: &[TextRange]) {
        let Some((error, candidate)) = self.current.take() else { return };
        if !self.baseline.is_mended(error, &candidate.edits, edited, complaints) {
            return;
        }
        let mut hasher = DefaultHasher::new();
        hasher.write(&edited.text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>());
        let outcome = hasher.finish();
        if !self.accepted.iter().any(|accepted| accepted.error == error && accepted.outcome == outcome) {
            self.accepted.push(Accepted { error, candidate, outcome });
        }
    }

    /// The fixes that passed, by error, best first.
    pub fn finish(self) -> Vec<Fix> {
        let fix = |Accepted { error, candidate, .. }| Fix {
            error,
            mistake: candidate.mistake.name,
            explanation: crate::text::fill(candidate.mistake.explanation, &[]),
            title: candidate.title(),
            edits: candidate.edits,
        };
        self.accepted.into_iter().map(fix).collect()
    }
}
