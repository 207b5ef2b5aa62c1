//! Quick fixes. Rules propose edits, and only those that a new check accepts are offered.

mod budget;
mod candidate;
mod propose;
mod rules;
mod scene;
mod verdict;

use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hasher};

use syntax::TextRange;

use self::budget::Budget;
use self::candidate::Candidate;
use self::verdict::Before;
use crate::Relaxation;
use crate::program::{Fault, Program};
use crate::report::{Edit, Fix, QuickFix};

/// Later errors get no fixes until earlier ones are mended.
const MOST_ERRORS: usize = 20;

/// Beside a witness that is this likely, no other fix is offered,
const SURE_WITNESS: f32 = 0.5;
/// and one that is less likely than this is offered only for the first source.
const PLAUSIBLE_WITNESS: f32 = 0.2;

/// The search for a file's fixes. The caller makes each trial's edits and shows the result to
/// [`FixSearch::judge`], so nothing of the original program stays borrowed.
pub struct FixSearch {
    before: Before,
    /// Candidates with the index of their error. Each error's are best first.
    pending: VecDeque<(usize, Candidate)>,
    most_fixes: HashMap<usize, usize>,
    current: Option<(usize, Candidate)>,
    accepted: Vec<Accepted>,
    /// They need no trial. Each has whether it is that of its error's first source.
    witnesses: Vec<(QuickFix, bool)>,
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
        let errors = faults.len().min(MOST_ERRORS);
        let (mut pending, mut most_fixes, mut witnesses) = (VecDeque::new(), HashMap::new(), Vec::new());
        for (error, fault) in faults.iter().enumerate() {
            let relaxations = fault.relaxations(program);
            for (rank, relaxation) in relaxations.iter().enumerate() {
                let offered = relaxation.filter(|it| rank == 0 || it.proposal.likelihood >= PLAUSIBLE_WITNESS);
                witnesses.extend(offered.map(|it| (witness(program, error, it), rank == 0)));
            }
            let is_sure = matches!(relaxations.first(), Some(Some(first)) if first.proposal.likelihood >= SURE_WITNESS);
            if error < errors && !is_sure {
                let budget = Budget::new(program, fault, errors);
                let candidates = propose::candidates(program, fault, budget.questions);
                pending.extend(candidates.into_iter().take(budget.trials).map(|candidate| (error, candidate)));
                most_fixes.insert(error, budget.fixes);
            }
        }
        Self {
            before: Before::new(program, faults),
            pending,
            most_fixes,
            current: None,
            accepted: Vec::new(),
            witnesses,
        }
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

    /// Beside a fix, one that is less sure, further from the blamed place or of more parts is only noise.
    fn is_worth_trying(&self, error: usize, candidate: &Candidate) -> bool {
        let found = || self.accepted.iter().filter(|accepted| accepted.error == error);
        let is_outclassed = |Accepted { candidate: better, .. }: &Accepted| {
            candidate.confidence > better.confidence || candidate.rank > better.rank || candidate.parts > better.parts
        };
        found().count() < self.most_fixes[&error] && !found().any(is_outclassed)
    }

    /// Judges the last trial. `complaints` are the ranges, in the edited text, of its syntax
    /// errors, its unbound names and its other problems that are not conflicts.
    pub fn judge(&mut self, text: &str, edited: &dyn types::Subject, complaints: &[TextRange]) {
        let Some((error, candidate)) = self.current.take() else { return };
        if !self.before.is_mended(error, &candidate.edits, edited, complaints) {
            return;
        }
        let mut hasher = DefaultHasher::new();
        hasher.write(&text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect::<Vec<_>>());
        let outcome = hasher.finish();
        if !self.accepted.iter().any(|accepted| accepted.error == error && accepted.outcome == outcome) {
            self.accepted.push(Accepted { error, candidate, outcome });
        }
    }

    /// The fixes that passed, by error, best first.
    pub fn finish(self) -> Vec<QuickFix> {
        let checked = self.accepted.into_iter().map(|Accepted { error, candidate, .. }| {
            let explanation = crate::text::fill(candidate.mistake.explanation, &[]);
            let fix = Fix {
                error,
                mistake: candidate.mistake.name,
                explanation,
                title: candidate.title(),
                edits: candidate.edits,
            };
            QuickFix { fix, elsewhere: Vec::new() }
        });
        let (first, others): (Vec<_>, Vec<_>) = self.witnesses.into_iter().partition(|&(_, is_first)| is_first);
        let mut all: Vec<QuickFix> =
            first.into_iter().map(|it| it.0).chain(checked).chain(others.into_iter().map(|it| it.0)).collect();
        all.sort_by_key(|it| it.fix.error);
        all
    }
}

fn witness(program: &Program, error: usize, relaxation: &Relaxation) -> QuickFix {
    let Relaxation { mistake, action, proposal, .. } = relaxation;
    let explanation = crate::text::fill(mistake.explanation, &[]);
    let elsewhere: Vec<_> = relaxation.witness(program).into_iter().filter(|it| it.file.is_some()).collect();
    let title = match (elsewhere.is_empty(), proposal.edits.is_empty()) {
        (true, _) => action.clone(),
        (false, true) => say!("{} in the interface", action),
        (false, false) => say!("{}, also in the interface", action),
    };
    QuickFix { fix: Fix { error, mistake: mistake.name, explanation, title, edits: proposal.edits.clone() }, elsewhere }
}
