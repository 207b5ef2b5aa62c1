//! The weights that one search runs under.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use syntax::TextRange;
use types::{Loc, Subject};

use crate::explorer::is_suspect;
use crate::repairs::Choice;
use crate::search::as_choices;
use crate::{Admitted, CostFunction, Weight, is_location};

/// Keeps every sum of weights far from overflow.
const HEAVIEST: Weight = 1 << 40;

pub(crate) struct Weights<'a> {
    subject: &'a dyn Subject,
    cost: &'a dyn CostFunction,
    trusted: &'a [TextRange],
    /// The repairs that bear on the search.
    pub(crate) admitted: Vec<Admitted>,
    surveyed: FxHashMap<Loc, Weight>,
    known: RefCell<FxHashMap<Loc, Option<Weight>>>,
}

impl<'a> Weights<'a> {
    pub(crate) fn new(
        subject: &'a dyn Subject,
        cost: &'a dyn CostFunction,
        trusted: &'a [TextRange],
        admitted: Vec<Admitted>,
        surveys: Vec<(Loc, Weight)>,
    ) -> Self {
        let mut surveyed = FxHashMap::default();
        for (at, weight) in surveys {
            surveyed.entry(at).and_modify(|known: &mut Weight| *known = weight.min(*known)).or_insert(weight);
        }
        Self { subject, cost, trusted, admitted, surveyed, known: RefCell::default() }
    }

    pub(crate) fn admit(&mut self, repairs: impl IntoIterator<Item = Admitted>) {
        self.admitted.extend(repairs);
        self.known.get_mut().clear();
    }

    /// The holes that stand for a choice while another error is looked at. A repair that is no advice stands for itself.
    pub(crate) fn stand_ins(&self, choice: Choice) -> Vec<Choice> {
        let advised = self.admitted.iter().find(|it| Some(it.id) == choice.repair()).and_then(|it| it.footing.as_ref());
        advised.map_or_else(|| vec![choice], |footing| as_choices(&footing.holes))
    }

    /// `None` for a hard location.
    pub(crate) fn get(&self, at: Loc) -> Option<Weight> {
        *self.known.borrow_mut().entry(at).or_insert_with(|| self.compute(at))
    }

    /// The weight in a first source, which stays in the file being checked.
    pub(crate) fn local(&self, at: Loc) -> Option<Weight> {
        if self.subject.is_own(at.item) { self.get(at) } else { None }
    }

    /// `None` for a hard location.
    pub(crate) fn of(&self, choice: Choice) -> Option<Weight> {
        match choice {
            Choice::Hole(at) => self.get(at),
            Choice::Repair(id) => self.admitted.iter().find(|it| it.id == id).map(|it| it.weight()),
        }
    }

    pub(crate) fn is_own(&self, choice: Choice) -> bool {
        match choice {
            Choice::Hole(at) => self.subject.is_own(at.item),
            Choice::Repair(id) => self.admitted.iter().any(|it| it.id == id && !it.is_foreign),
        }
    }

    pub(crate) fn total(&self, choices: &[Choice]) -> Weight {
        choices.iter().filter_map(|&choice| self.of(choice)).sum()
    }

    /// Whether a source of this cost is worth showing beside the first one.
    pub(crate) fn is_plausible(&self, cost: Weight, first: Weight) -> bool {
        cost <= first.saturating_add(self.cost.margin())
    }

    /// Likewise, for a location that is the parent of the first source.
    pub(crate) fn is_plausible_around(&self, at: Loc, first: Weight) -> bool {
        self.get(at).is_some_and(|weight| weight < first.saturating_add(self.cost.margin_around()))
    }

    fn compute(&self, at: Loc) -> Option<Weight> {
        let rivals = self.admitted.iter().filter(|it| it.conflicts.iter().any(|conflict| is_suspect(conflict, at)));
        Some(self.alone(at)? + rivals.map(|it| it.surcharge()).max().unwrap_or(0))
    }

    /// The weight without regard to repairs.
    pub(crate) fn alone(&self, at: Loc) -> Option<Weight> {
        let subject = self.subject;
        let trusted = !self.trusted.is_empty() && subject.is_own(at.item) && self.trusted.contains(&subject.span(at));
        if trusted || !is_location(subject.item(at.item), at.node) {
            return None;
        }
        let weight = self.surveyed.get(&at).copied().or_else(|| self.cost.weight(subject, at))?;
        Some(weight.clamp(1, HEAVIEST))
    }
}
