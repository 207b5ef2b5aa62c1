//! The repairs that compete with holes in the search. One is admitted if by itself it mends something.

use std::cell::OnceCell;

use localize::{Admitted, Remaining, RepairId, Repairs, SearchError};
use syntax::TextRange;
use types::{Conflict, Loc};

use crate::proposer::Proposer;
use crate::trial::{Failure, Trials};
use crate::{Repair, SourceChange, rules};

/// How many conflicts of a file the rules look at,
const MOST_CONFLICTS: usize = 60;
/// how many questions they may ask of the checker,
const MOST_QUESTIONS: usize = 40;
/// and how many of their repairs are tried, as each types the file again.
const MOST_TRIED: usize = 12;

/// The admitted repairs, by [`RepairId`].
pub(crate) struct Competitors<'a> {
    trials: &'a Trials<'a>,
    admitted: Vec<Admitted>,
    pub repairs: Vec<Competitor>,
}

pub(crate) struct Competitor {
    pub repair: Repair,
    /// The unbound names and the like that it removes.
    pub faults: Vec<Failure>,
}

impl<'a> Competitors<'a> {
    pub fn none(trials: &'a Trials<'a>) -> Self {
        Self { trials, admitted: Vec::new(), repairs: Vec::new() }
    }

    /// No repair is admitted whose place is `trusted`, and of those with one place only the likeliest that mends.
    pub fn admit(trials: &'a Trials<'a>, trusted: &[TextRange]) -> Result<Self, SearchError> {
        let (mut all, mut tried) = (Self::none(trials), Vec::new());
        for repair in proposals(trials) {
            let is_trusted = repair.place.file.is_none() && trusted.contains(&repair.place.range);
            let is_taken = all.repairs.iter().any(|other| other.repair.place == repair.place);
            if !is_trusted && !is_taken && !tried.contains(&repair.edits) && tried.len() < MOST_TRIED {
                tried.push(repair.edits.clone());
                all.consider(repair)?;
            }
        }
        Ok(all)
    }

    fn consider(&mut self, repair: Repair) -> Result<(), SearchError> {
        let (program, outcome) = (self.trials.program, self.trials.run(&repair.edits)?);
        if !outcome.is_harmless() {
            return Ok(());
        }
        let is_gone = |conflict: &&Conflict| outcome.is_gone(&Failure::of_conflict(program.subject, conflict));
        let conflicts: Vec<Conflict> = self.trials.conflicts().iter().filter(is_gone).cloned().collect();
        let faults = program.faults.iter().map(|(range, problem)| Failure::of_problem(*range, problem));
        let faults: Vec<Failure> = faults.filter(|fault| outcome.is_gone(fault)).collect();
        let (is_foreign, mends_fault) = (repair.place.file.is_some(), !faults.is_empty());
        let is_claimed = self.repairs.iter().flat_map(|other| &other.faults).any(|fault| faults.contains(fault));
        // What mends a fault is an error by itself, which must be in this file.
        let is_useful = if mends_fault { !is_foreign && !is_claimed } else { !conflicts.is_empty() };
        if is_useful {
            let (id, place, likelihood) = (RepairId(self.repairs.len()), repair.place.range, repair.cause.likelihood());
            self.admitted.push(Admitted { id, place, is_foreign, likelihood, conflicts, mends_fault });
            self.repairs.push(Competitor { repair, faults });
        }
        Ok(())
    }
}

/// Likeliest first.
fn proposals(trials: &Trials) -> Vec<Repair> {
    let (declarations, conflicts) = (OnceCell::new(), trials.conflicts());
    let conflicts = &conflicts[..conflicts.len().min(MOST_CONFLICTS)];
    let mut proposer = Proposer::new(trials.program, &declarations, conflicts, MOST_QUESTIONS);
    rules::for_file(&mut proposer);
    let mut repairs = proposer.repairs;
    repairs.sort_by(|one, other| other.cause.likelihood().total_cmp(&one.cause.likelihood()));
    repairs
}

impl Repairs for Competitors<'_> {
    fn admitted(&self) -> &[Admitted] {
        &self.admitted
    }

    fn recheck(&self, chosen: &[RepairId], holes: &[Loc]) -> Result<Option<Remaining>, SearchError> {
        self.trials.remaining(&SourceChange::join(chosen.iter().map(|id| &self.repairs[id.0].repair.edits)), holes)
    }
}
