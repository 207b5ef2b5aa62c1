//! The repairs that compete with holes in the search. One is admitted if by itself it mends something.

use std::cell::{OnceCell, RefCell};

use localize::{
    Admitted, Advice, Footing, Lead, Localized, Remaining, RepairId, Repairs, SearchError, Weight, chance_of, weight_of,
};
use rustc_hash::FxHashMap;
use syntax::TextRange;
use types::{Conflict, Loc};

use crate::advice::{Adviser, Budget, Candidate, Memory, Stage};
use crate::proposer::Proposer;
use crate::trial::{Failure, Mask, Scope, Trials};
use crate::{Cause, Diagnostic, Repair, SourceChange, rules};

/// How many conflicts of a file the rules for the whole file look at,
const MOST_CONFLICTS: usize = 60;
/// how many questions they may ask of the checker,
const MOST_QUESTIONS: usize = 40;
/// and how many of their repairs are tried, as each types the file again.
const MOST_TRIED: usize = 12;
/// How often an author changes the place of a repair otherwise than it does, for each time that it is the change.
const NEAR_MISSES: f32 = 0.7;

/// In large code, repairs seldom move holes that have this chance. Only another function is looked for then, in the
/// place of one that is given the blamed code, or that has this share of their chance.
const CLEAR: f32 = 0.3;

/// The admitted repairs, by [`RepairId`].
pub(crate) struct Competitors<'a> {
    trials: &'a Trials<'a>,
    adviser: &'a Adviser<'a>,
    trusted: &'a [TextRange],
    admitted: Vec<Admitted>,
    /// Those of the whole file.
    pub repairs: Vec<Competitor>,
    /// `None` if holes alone are chosen from.
    memory: Option<&'a RefCell<Memory>>,
    /// What has been given or recalled.
    advice: RefCell<FxHashMap<RepairId, Option<Repair>>>,
}

pub(crate) struct Competitor {
    pub repair: Repair,
    /// The unbound names and the like that it removes.
    pub faults: Vec<Failure>,
}

/// The repairs for the whole file, likeliest first.
pub(crate) fn proposals(trials: &Trials, adviser: &Adviser) -> Vec<Candidate> {
    let conflicts = &trials.conflicts()[..trials.conflicts().len().min(MOST_CONFLICTS)];
    let declarations = OnceCell::new();
    let mut proposer = Proposer::new(adviser, &declarations, conflicts, MOST_QUESTIONS);
    rules::for_file(&mut proposer);
    let found = proposer.take(Stage::File);
    if found.is_empty() { found } else { adviser.ranked(&Diagnostic::of_conflicts(conflicts.to_vec()), found) }
}

impl<'a> Competitors<'a> {
    pub fn none(trials: &'a Trials<'a>, adviser: &'a Adviser<'a>) -> Self {
        let (trusted, admitted, repairs, memory, advice) = Default::default();
        Self { trials, adviser, trusted, admitted, repairs, memory, advice }
    }

    /// No repair is admitted whose place is `trusted`, and of those with one place only the likeliest that mends.
    pub fn admit(mut self, trusted: &'a [TextRange], memory: &'a RefCell<Memory>) -> Result<Self, SearchError> {
        (self.trusted, self.memory) = (trusted, Some(memory));
        let mut tried = Vec::new();
        for Candidate { repair, .. } in proposals(self.trials, self.adviser) {
            let is_taken = self.repairs.iter().any(|other| other.repair.place == repair.place);
            if !self.is_trusted(&repair) && !is_taken && !tried.contains(&repair.edits) && tried.len() < MOST_TRIED {
                tried.push(repair.edits.clone());
                self.consider(repair)?;
            }
        }
        Ok(self)
    }

    pub fn repair(&self, id: RepairId) -> Option<Repair> {
        let of_file = self.repairs.get(id.0).map(|competitor| competitor.repair.clone());
        of_file.or_else(|| self.advice.borrow().get(&id)?.clone())
    }

    /// Forgets the advice that no solution has any more.
    pub fn finish(&self) {
        self.memory.iter().for_each(|memory| memory.borrow_mut().retain(|id| self.advice.borrow().contains_key(id)));
    }

    fn is_trusted(&self, repair: &Repair) -> bool {
        let is_edited = |span: &TextRange| repair.lead.is_some() && span.contains_range(repair.extent());
        repair.place.file.is_none() && self.trusted.iter().any(|span| *span == repair.place.range || is_edited(span))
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
        // One name is mended where it stands, unless other things go wrong for the same reason.
        let is_local = matches!(repair.cause, Cause::MissingOpen { names: 1, .. }) && conflicts.is_empty();
        // What mends a fault is an error by itself, which must be in this file.
        let is_useful = if mends_fault { !is_foreign && !is_claimed && !is_local } else { !conflicts.is_empty() };
        if is_useful {
            let (id, place, likelihood) = (RepairId(self.repairs.len()), repair.place.range, repair.chance);
            self.admitted.push(Admitted { id, place, is_foreign, likelihood, conflicts, mends_fault, footing: None });
            self.repairs.push(Competitor { repair, faults });
        }
        Ok(())
    }

    /// A repair weighs as little as its place is likely: it may be the change, be close to it, or be wrong while its
    /// place is right all the same. A baseline then counts for it as for its lead.
    fn weight(&self, repair: &Repair, leads: &[Lead]) -> Weight {
        let subject = self.trials.program.subject;
        let hole = leads.iter().find(|lead| subject.span(lead.at) == repair.place.range);
        let otherwise = (1.0 - repair.chance) * hole.map_or(0.0, |hole| chance_of(hole.plain));
        let weight = weight_of(repair.chance * (1.0 + NEAR_MISSES) + otherwise);
        let lead = hole.or_else(|| leads.iter().find(|lead| Some(lead.at) == repair.lead));
        lead.map_or(weight, |lead| (weight + lead.weight).saturating_sub(lead.plain).max(1))
    }

    /// The likeliest of the candidates that mends the error.
    fn first_to_mend(
        &self,
        error: &Diagnostic,
        candidates: Vec<Candidate>,
        budget: Budget,
    ) -> Result<Option<Tried>, SearchError> {
        let subject = self.trials.program.subject;
        let (mask, failures) =
            (Mask { holes: error.held.clone(), items: error.watched.clone() }, error.failures(subject));
        let may_be_source = |repair: &Repair| {
            repair.lead.is_some()
                && !self.is_trusted(repair)
                && repair.may_be_first()
                && !hides_a_mistake(repair, self.trials.program.text)
        };
        let repairs = candidates.into_iter().map(|candidate| candidate.repair);
        for repair in repairs.filter(may_be_source).take(budget.trials) {
            let weight = self.weight(&repair, &error.leads);
            let is_there = error.sources[0].holes().next().is_some_and(|at| subject.span(at) == repair.place.range);
            let could_win = weight < error.sources[0].cost + weight_of(1.0 - repair.chance);
            if budget.is_tight() && (is_there || !could_win) {
                break;
            }
            let outcome = self.trials.run_in(&repair.edits, Scope { watched: &error.watched, masks: &[&mask] })?;
            if outcome.mends(&failures) {
                return Ok(Some(Tried { repair, weight }));
            }
        }
        Ok(None)
    }
}

/// A repair has one underline, which cannot stand for a mistake of another kind on another line.
fn hides_a_mistake(repair: &Repair, text: &str) -> bool {
    repair.cause.parts().windows(2).any(|pair| pair[0].mistake() != pair[1].mistake())
        && repair.edits.own_cover().is_some_and(|cover| text[cover].contains('\n'))
}

struct Tried {
    repair: Repair,
    weight: Weight,
}

impl Repairs for Competitors<'_> {
    fn admitted(&self) -> &[Admitted] {
        &self.admitted
    }

    fn advise(&self, localized: &Localized) -> Result<Option<Advice>, SearchError> {
        let Some(memory) = self.memory else { return Ok(None) };
        let (program, error) = (self.trials.program, Diagnostic::of_search(localized.clone(), |_| None));
        let size = Budget::size_of(program, &error);
        let budget = Budget::of_advice(program, size);
        let cost = error.sources[0].cost;
        let (candidates, mut reads) = match budget.is_tight() && cost < weight_of(CLEAR) {
            true => self.adviser.siblings(&error, cost + weight_of(CLEAR)),
            false => self.adviser.candidates(&error, budget),
        };
        self.trials.take_affected();
        let tried = self.first_to_mend(&error, candidates, budget)?;
        reads.items.extend(self.trials.take_affected());
        let (touched, repair) = (reads.items.iter().copied().collect(), tried.as_ref().map(|it| it.repair.clone()));
        let id = memory.borrow_mut().keep(program, repair.clone(), reads, size, MOST_TRIED);
        self.advice.borrow_mut().insert(id, repair);
        let admitted = tried.and_then(|Tried { repair, weight }| {
            let holes = localized.sources[0].locations.clone();
            Some(Admitted {
                id,
                place: repair.place.range,
                is_foreign: false,
                likelihood: repair.chance,
                conflicts: error.conflicts,
                mends_fault: false,
                footing: Some(Footing { weight, extent: repair.extent(), lead: repair.lead?, holes }),
            })
        });
        Ok(Some(Advice { id, admitted, touched }))
    }

    fn recall(&self, advice: RepairId) -> bool {
        let recalled = self.memory.and_then(|memory| memory.borrow().recall(advice, self.adviser));
        recalled.map(|repair| self.advice.borrow_mut().insert(advice, repair)).is_some()
    }

    fn recheck(&self, chosen: &[RepairId], holes: &[Loc]) -> Result<Option<Remaining>, SearchError> {
        let repairs: Vec<Repair> = chosen.iter().filter_map(|&id| self.repair(id)).collect();
        self.trials.remaining(&SourceChange::join(repairs.iter().map(|repair| &repair.edits)), holes)
    }
}
