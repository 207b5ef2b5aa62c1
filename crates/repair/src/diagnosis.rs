//! All that was found wrong with one version of a file, as values.

use localize::{Cost, Effort, ErrorSource, Lead, Localized, RepairId, Weight};
use syntax::{SyntaxError, TextRange};
use types::{Conflict, ItemId, Loc, Problem, Subject};

use crate::change::Change;
use crate::readings::Misparse;
use crate::trial::Failure;
use crate::{Cause, Repair, SourceChange};

#[derive(Default)]
pub struct Diagnosis {
    /// Those whose place is certain come first, and then the likeliest.
    pub errors: Vec<Diagnostic>,
    /// Those since the baseline that errors come of.
    pub changes: Vec<Change>,
    pub effort: Effort,
    /// What the sources were chosen by.
    pub cost: Cost,
}

/// One error.
#[derive(Clone, Default)]
pub struct Diagnostic {
    /// Never empty. The first is the answer, and the others are alternatives.
    pub sources: Vec<Source>,
    /// The first source is a proven minimum.
    pub is_optimal: bool,
    /// In the order of inference. An unbound name has none.
    pub conflicts: Vec<Conflict>,
    /// The holes in the first sources of other errors that touch the same items. Sorted.
    pub held: Vec<Loc>,
    /// The failing items that the sources were checked against. Sorted.
    pub watched: Vec<ItemId>,
    /// The index in [`Diagnosis::changes`] of the change that it comes of.
    pub change: Option<usize>,
    /// Where the compiler stops, if that is at this error and outside its first source.
    pub compiler: Option<TextRange>,
    /// The places at which repairs are looked for, cheapest first.
    pub(crate) leads: Vec<Lead>,
    /// Its syntax errors, unbound names and the like.
    pub(crate) faults: Vec<Failure>,
    /// Its fixes, if they are known already and no rule need look for any.
    pub(crate) fixes: Option<Vec<Repair>>,
    /// `None` unless it is a syntax error that has a repair.
    pub(crate) misparse: Option<Misparse>,
}

/// An error source: all of its parts must change.
#[derive(Clone)]
pub struct Source {
    pub cost: Weight,
    /// Never empty. Likeliest first.
    pub parts: Vec<Blamed>,
    /// For unbound names, which are their own places: the repair that binds them, if one is known.
    pub remedy: Option<Box<Repair>>,
}

#[derive(Clone)]
pub enum Blamed {
    /// The repair that says nothing but where.
    Hole(Loc),
    Repair(Box<Repair>),
    /// An unbound name, or anything else for which there is no error source.
    Problem(TextRange, Box<Problem>),
    /// One for which no repair was found.
    Syntax(SyntaxError),
}

impl Source {
    pub(crate) fn of_repair(repair: Repair, cost: Weight) -> Self {
        Self::of_parts([Blamed::Repair(Box::new(repair))], cost)
    }

    pub(crate) fn of_parts(parts: impl IntoIterator<Item = Blamed>, cost: Weight) -> Self {
        Self { cost, parts: parts.into_iter().collect(), remedy: None }
    }

    pub fn problems(&self) -> impl Iterator<Item = (TextRange, &Problem)> {
        self.parts
            .iter()
            .filter_map(|part| if let Blamed::Problem(at, problem) = part { Some((*at, &**problem)) } else { None })
    }

    pub fn holes(&self) -> impl Iterator<Item = Loc> {
        self.parts.iter().filter_map(|part| if let Blamed::Hole(at) = part { Some(*at) } else { None })
    }

    pub fn repairs(&self) -> impl Iterator<Item = &Repair> {
        self.parts.iter().filter_map(|part| if let Blamed::Repair(repair) = part { Some(&**repair) } else { None })
    }

    /// The edits that mend it, if it has a remedy or nothing but repairs.
    pub fn witness(&self) -> Option<SourceChange> {
        self.as_repair().map(|repair| repair.edits).filter(|edits| !edits.files().is_empty())
    }

    /// The same with their causes.
    pub(crate) fn as_repair(&self) -> Option<Repair> {
        let first =
            self.remedy.as_deref().or(self.repairs().next().filter(|_| self.repairs().count() == self.parts.len()))?;
        if self.repairs().count() < 2 {
            return Some(first.clone());
        }
        Some(Repair {
            cause: Cause::Several(self.repairs().flat_map(|repair| repair.cause.parts().to_vec()).collect()),
            edits: SourceChange::join(self.repairs().map(|repair| &repair.edits)),
            ..first.clone()
        })
    }
}

impl Diagnostic {
    /// One that has no source yet.
    pub(crate) fn of_conflicts(conflicts: Vec<Conflict>) -> Self {
        Self { conflicts, ..Self::default() }
    }

    /// `repair` gives those that its sources name.
    pub(crate) fn of_search(error: Localized, repair: impl Fn(RepairId) -> Option<Repair>) -> Self {
        let Localized { sources, optimal, conflicts, held, watched, leads, .. } = error;
        let source = |ErrorSource { cost, locations, repair: id }| match id.and_then(&repair) {
            Some(repair) => Source::of_repair(repair, cost),
            None => Source::of_parts(locations.into_iter().map(Blamed::Hole), cost),
        };
        let sources = sources.into_iter().map(source).collect();
        Self { sources, is_optimal: optimal, held, watched, leads, ..Self::of_conflicts(conflicts) }
    }

    /// The part that is shown first.
    pub fn first(&self) -> &Blamed {
        &self.sources[0].parts[0]
    }

    pub fn is_syntax(&self) -> bool {
        match self.first() {
            Blamed::Repair(repair) => matches!(repair.cause, Cause::Syntax { .. }),
            first => matches!(first, Blamed::Syntax(_)),
        }
    }

    pub fn is_unbound(&self) -> bool {
        matches!(self.first(), Blamed::Problem(_, problem) if matches!(**problem, Problem::Unbound { .. }))
    }

    /// The holes under which the watched items are well typed, if `source` is chosen. Sorted.
    pub fn holes(&self, source: &Source) -> Vec<Loc> {
        let mut holes: Vec<Loc> = self.held.iter().copied().chain(source.holes()).collect();
        holes.sort_unstable();
        holes.dedup();
        holes
    }

    /// The holes that mask it while another error is mended. A repair that was found at holes has those.
    pub(crate) fn stand_ins(&self) -> Vec<Loc> {
        match self.first() {
            Blamed::Repair(repair) if repair.lead.is_some() => {
                self.leads.iter().filter(|lead| lead.is_chosen).map(|lead| lead.at).collect()
            }
            _ => self.sources[0].holes().collect(),
        }
    }

    /// All that a repair of it must remove.
    pub(crate) fn failures(&self, subject: &dyn Subject) -> Vec<Failure> {
        let conflicts = self.conflicts.iter().map(|conflict| Failure::of_conflict(subject, conflict));
        conflicts.chain(self.faults.iter().cloned()).collect()
    }

    /// The items of its conflicts. Sorted.
    pub(crate) fn items(&self) -> Vec<ItemId> {
        let mut items: Vec<ItemId> = self.conflicts.iter().map(|conflict| conflict.item).collect();
        items.sort_unstable();
        items.dedup();
        items
    }

    /// Makes another error a part of this one. Their alternatives are lost, as each mends only a part.
    pub(crate) fn absorb(&mut self, mut other: Self) {
        self.sources.truncate(1);
        let (own, added) = (&mut self.sources[0], other.sources.swap_remove(0));
        (own.cost, own.remedy) = (own.cost + added.cost, None);
        own.parts.extend(added.parts);
        self.is_optimal &= other.is_optimal;
        self.conflicts.extend(other.conflicts);
        self.conflicts.sort_by_key(|conflict| conflict.item);
        self.faults.extend(other.faults);
        self.held.extend(other.held);
        self.held.sort_unstable();
        self.held.dedup();
        self.watched.extend(other.watched);
        self.watched.sort_unstable();
        self.watched.dedup();
    }
}
