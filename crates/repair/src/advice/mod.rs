//! The repairs that are worth trying for one error, likeliest first.

mod budget;
mod candidate;
mod memory;
mod places;

use std::cell::OnceCell;

use localize::Weight;
use rustc_hash::FxHashMap;

pub(crate) use self::budget::Budget;
pub(crate) use self::candidate::{Candidate, Clash, Stage};
pub(crate) use self::memory::{Memory, Reads};
use crate::proposer::Proposer;
use crate::search::Census;
use crate::{Blamed, Diagnostic, Program, Ranker, unbound, weigh};

pub(crate) struct Adviser<'a> {
    pub program: &'a Program<'a>,
    ranker: &'a Ranker,
    census: OnceCell<Census>,
}

impl<'a> Adviser<'a> {
    pub fn new(program: &'a Program<'a>, ranker: &'a Ranker) -> Self {
        Self { program, ranker, census: OnceCell::new() }
    }

    pub fn census(&self) -> &Census {
        self.census.get_or_init(|| Census::of(self.program.subject))
    }

    /// None has been tried. They come with what was read to find them.
    pub fn candidates(&self, error: &Diagnostic, budget: Budget) -> (Vec<Candidate>, Reads) {
        let declarations = OnceCell::new();
        let mut proposer = Proposer::new(self, &declarations, &error.conflicts, budget.questions);
        (proposer.held, proposer.watched, proposer.looks_far) = (&error.held, &error.watched, budget.looks_far);
        let found = match error.first() {
            Blamed::Hole(_) | Blamed::Repair(_) => places::candidates(&mut proposer, error, budget.leads),
            Blamed::Problem(..) | Blamed::Syntax(_) => {
                unbound::propose(&mut proposer, error);
                distinct(self.program.text, proposer.take(Stage::Name))
            }
        };
        (self.ranked(error, found), proposer.reads)
    }

    /// Only those that [replace a module's function](places::siblings).
    pub fn siblings(&self, error: &Diagnostic, limit: Weight) -> (Vec<Candidate>, Reads) {
        let declarations = OnceCell::new();
        let mut proposer = Proposer::new(self, &declarations, &error.conflicts, 0);
        (proposer.held, proposer.watched) = (&error.held, &error.watched);
        let found = places::siblings(&mut proposer, error, limit);
        (self.ranked(error, found), proposer.reads)
    }

    /// Gives each its chance, and puts the likeliest first.
    pub fn ranked(&self, error: &Diagnostic, mut all: Vec<Candidate>) -> Vec<Candidate> {
        let descriptions: Vec<_> = all.iter().map(|one| weigh::describe(self.program, error, one, &all)).collect();
        let chances = self.ranker.chances(&descriptions);
        for ((candidate, description), chance) in all.iter_mut().zip(descriptions).zip(chances) {
            (candidate.repair.chance, candidate.description) = (chance, description);
        }
        weigh::precedence::impose(&mut all);
        all.sort_by(|one, other| other.repair.chance.total_cmp(&one.repair.chance));
        all
    }
}

/// Of those that give the same text, only the one with the likeliest cause.
fn distinct(text: &str, all: Vec<Candidate>) -> Vec<Candidate> {
    let standing = |candidate: &Candidate| (candidate.repair.cause.prior(), candidate.term.is_some());
    let (mut kept, mut positions) = (Vec::<Candidate>::new(), FxHashMap::default());
    for candidate in all {
        let change = &candidate.repair.edits;
        let range = change.own_cover().unwrap_or_default();
        let elsewhere =
            change.elsewhere().iter().flat_map(|file| &file.edits).map(|edit| (edit.range, edit.text.clone()));
        let key: Vec<_> = change.preview(text, range).map(|new| (range, new)).into_iter().chain(elsewhere).collect();
        let position = *positions.entry(key).or_insert(kept.len());
        match kept.get_mut(position) {
            Some(known) if standing(known) < standing(&candidate) => *known = candidate,
            Some(_) => {}
            None => kept.push(candidate),
        }
    }
    kept
}
