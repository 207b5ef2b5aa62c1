//! Follows the grammar's tables token by token. Stacks share their frames, so it can go on from any earlier one.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::shape::{self, Cost, Phrase};
use super::tables::{Action, END, START, State, Symbol};
use super::terminals::{Automaton, Terminals};
use crate::FileKind;

/// The grammar's conflicts are few, and soon decided.
const MOST_STACKS: usize = 4;
/// No rule of the grammar has more parts.
const MOST_CHILDREN: usize = 12;

/// A token as it is fed.
#[derive(Clone, Copy)]
pub struct Step {
    pub terminals: Terminals,
    pub phrase: Phrase,
}

#[derive(Clone, Copy)]
struct Frame {
    state: State,
    below: u32,
    phrase: Phrase,
    /// What all the phrases so far cost by their shapes.
    cost: Cost,
    /// Of all in the stack that bears on what follows.
    hash: u64,
    /// The top that was reduced to it, and by how many phrases.
    origin: Option<(u32, u8)>,
    /// What it was last reduced to, unless that has been freed. Many tokens call for the same reductions.
    reduced: u32,
}

/// The tops of the stacks after some tokens. There is at least one.
#[derive(Clone, Copy, Default)]
pub struct Stacks {
    len: usize,
    tops: [u32; MOST_STACKS],
}

impl Stacks {
    fn tops(&self) -> &[u32] {
        &self.tops[..self.len]
    }
}

pub struct Walker {
    pub automaton: &'static Automaton,
    frames: Vec<Frame>,
    /// The first item may be an expression.
    is_separated: bool,
    /// How many tokens have been fed.
    pub work: usize,
}

impl Walker {
    pub fn new(kind: FileKind, is_separated: bool) -> Self {
        let bottom =
            Frame { state: START, below: 0, phrase: Phrase::NOTHING, cost: 0, hash: 0, origin: None, reduced: 0 };
        Self { automaton: Automaton::of(kind), frames: vec![bottom], is_separated, work: 0 }
    }

    pub fn start(&self) -> Stacks {
        Stacks { len: 1, ..Stacks::default() }
    }

    pub fn mark(&self) -> usize {
        self.frames.len()
    }

    /// Frees the stacks that were made since the mark.
    pub fn release(&mut self, mark: usize) {
        self.frames.truncate(mark);
    }

    fn frame(&self, index: u32) -> &Frame {
        &self.frames[index as usize]
    }

    pub fn cost(&self, stacks: Stacks) -> Cost {
        self.frame(stacks.tops[0]).cost
    }

    /// Stacks with the same one have the same future.
    pub fn hash(&self, stacks: Stacks) -> u64 {
        stacks.tops().iter().fold(0, |hash, &top| hash.rotate_left(1) ^ self.frame(top).hash)
    }

    /// The last terminal.
    pub fn last(&self, stacks: Stacks) -> &Phrase {
        &self.frame(stacks.tops[0]).phrase
    }

    /// False if the token is sure to be refused.
    pub fn may_take(&self, stacks: Stacks, terminals: Terminals) -> bool {
        stacks.tops().iter().any(|&top| self.terminal(top, terminals[0]).is_some())
    }

    fn terminal(&self, top: u32, choices: [Symbol; 2]) -> Option<Symbol> {
        let state = self.frame(top).state;
        choices.into_iter().find(|&symbol| symbol != END && self.automaton.tables.expects(state, symbol))
    }

    pub fn feed(&mut self, stacks: Stacks, step: &Step) -> Option<Stacks> {
        self.work += 1;
        let mut stacks = self.shift(stacks, step.terminals[0], step.phrase)?;
        for choices in step.terminals[1..].iter().take_while(|choices| choices[0] != END) {
            stacks = self.shift(stacks, *choices, step.phrase.inside())?;
        }
        Some(stacks)
    }

    /// The cost of the whole, if the input may end here.
    pub fn finish(&mut self, stacks: Stacks) -> Option<Cost> {
        let mut next = Stacks::default();
        stacks.tops().iter().for_each(|&top| self.act(top, END, Phrase::NOTHING, &mut next));
        (next.len > 0).then(|| self.cost(next))
    }

    fn shift(&mut self, stacks: Stacks, choices: [Symbol; 2], mut phrase: Phrase) -> Option<Stacks> {
        let mut next = Stacks::default();
        for &top in stacks.tops() {
            if let Some(symbol) = self.terminal(top, choices) {
                phrase.symbol = symbol;
                self.act(top, symbol, phrase, &mut next);
            }
        }
        (next.len > 0).then_some(next)
    }

    /// Reduces until `symbol` is shifted, and adds the resulting stacks to `next`.
    fn act(&mut self, mut top: u32, symbol: Symbol, phrase: Phrase, next: &mut Stacks) {
        loop {
            let mut reduced = None;
            for action in self.automaton.tables.actions(self.frame(top).state, symbol) {
                let done = match action {
                    Action::Shift(state) => self.push(state, top, phrase, self.frame(top).cost),
                    Action::Accept => top,
                    Action::Reduce { symbol: made, children } => {
                        let new = self.reduce(top, made, children);
                        if let Some(earlier) = new.and_then(|new| reduced.replace(new)) {
                            crate::grow(|| self.act(earlier, symbol, phrase, next));
                        }
                        continue;
                    }
                };
                let is_known = next.tops().iter().any(|&other| self.frame(other).hash == self.frame(done).hash);
                if !is_known && next.len < MOST_STACKS {
                    next.tops[next.len] = done;
                    next.len += 1;
                }
            }
            let Some(reduced) = reduced.filter(|_| next.len < MOST_STACKS) else { return };
            top = reduced;
        }
    }

    fn reduce(&mut self, top: u32, symbol: Symbol, count: usize) -> Option<u32> {
        let (origin, last) = (Some((top, count as u8)), self.frame(top).reduced);
        if self.frames.get(last as usize).is_some_and(|made| made.origin == origin && made.phrase.symbol == symbol) {
            return Some(last);
        }
        let (mut children, mut below) = ([Phrase::NOTHING; MOST_CHILDREN], top);
        for child in children.get_mut(..count)?.iter_mut().rev() {
            (*child, below) = (self.frame(below).phrase, self.frame(below).below);
        }
        let under = self.frame(below);
        let place = shape::Place {
            before: [&self.frame(under.below).phrase, &under.phrase],
            is_unseparated_start: below == 0 && !self.is_separated,
        };
        let (phrase, cost) = shape::join(self.automaton, symbol, &children[..count], place)?;
        let state = self.automaton.tables.after(under.state, symbol);
        let made = (state != 0).then(|| self.push(state, below, phrase, self.frame(top).cost + cost))?;
        (self.frames[made as usize].origin, self.frames[top as usize].reduced) = (origin, made);
        Some(made)
    }

    fn push(&mut self, state: State, below: u32, phrase: Phrase, cost: Cost) -> u32 {
        let mut hasher = FxHasher::with_seed(self.frame(below).hash as usize);
        (state, phrase.key()).hash(&mut hasher);
        self.frames.push(Frame { state, below, phrase, cost, hash: hasher.finish(), origin: None, reduced: 0 });
        self.frames.len() as u32 - 1
    }
}
