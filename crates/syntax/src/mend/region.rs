//! The tokens of a broken definition, and changes of them.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};
use text_size::{TextRange, TextSize};

use super::shape::{self, Cost, Phrase};
use super::terminals::Automaton;
use super::walker::Step;
use crate::token::{Tok, Token};
use crate::word::Word;
use crate::{Edit, FileKind, Slip, input, split};

pub struct Region<'a> {
    pub kind: FileKind,
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub steps: Vec<Step>,
    lines: Vec<Line>,
    /// No line is indented further than the first, though several are no cases.
    pub is_flat: bool,
    pub surroundings: Surroundings,
}

#[derive(Clone, Copy)]
pub struct Surroundings {
    /// It is first, or after `;;`, so it may be an expression.
    pub is_separated: bool,
    /// It is followed by a `let`, which a `;` would draw in.
    pub precedes_let: bool,
}

/// What is known of a token's line.
#[derive(Clone, Copy)]
struct Line {
    indent: u16,
    is_start: bool,
}

/// A token that is put in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Put {
    Word(Word),
    /// The text that is removed, as a token of this kind.
    Read(Tok),
}

/// Puts some tokens in the place of `removed` others, before the token `at`.
#[derive(Clone, PartialEq, Eq)]
pub struct Patch {
    pub at: usize,
    pub removed: usize,
    pub put: SmallVec<[Put; 8]>,
}

/// The mend of one mistake.
#[derive(Clone)]
pub struct Change {
    /// In order. There is at least one.
    pub patches: SmallVec<[Patch; 1]>,
    pub cost: Cost,
    pub told: Option<Rc<Told>>,
}

/// What a rule knows of its change, beyond the tokens.
pub struct Told {
    pub slip: Slip,
    pub place: TextRange,
    /// `None` if they follow from the patches.
    pub edits: Option<Vec<Edit>>,
}

impl Patch {
    pub fn new(at: usize, removed: usize, words: &[Word]) -> Self {
        Self { at, removed, put: words.iter().copied().map(Put::Word).collect() }
    }

    pub fn end(&self) -> usize {
        self.at + self.removed
    }

    pub fn words(&self) -> impl DoubleEndedIterator<Item = Word> {
        self.put.iter().filter_map(|put| if let Put::Word(word) = put { Some(*word) } else { None })
    }
}

impl Change {
    pub fn new(patch: Patch, cost: Cost) -> Self {
        Self { patches: smallvec![patch], cost, told: None }
    }

    pub fn told(patches: impl IntoIterator<Item = Patch>, cost: Cost, told: Told) -> Self {
        Self { patches: patches.into_iter().collect(), cost, told: Some(Rc::new(told)) }
    }

    pub fn start(&self) -> usize {
        self.patches[0].at
    }
}

impl<'a> Region<'a> {
    pub fn new(kind: FileKind, text: &'a str, tokens: &'a [Token], surroundings: Surroundings) -> Self {
        let (automaton, mut lines, mut steps) = (Automaton::of(kind), Vec::<Line>::new(), Vec::new());
        let mut in_external = false;
        for (index, &token) in tokens.iter().enumerate() {
            let is_after_break =
                || text.as_bytes()[tokens[index - 1].end as usize..token.start as usize].contains(&b'\n');
            let line = match lines.last() {
                Some(&line) if !is_after_break() => Line { is_start: false, ..line },
                _ => Line { indent: split::indentation(text, token.start).0.min(8000) as u16, is_start: true },
            };
            in_external = input::is_in_external(in_external, token);
            let terminals = match token.kind {
                Tok::String if in_external => automaton.literally("\"", "\""),
                Tok::Lower if input::is_effect_keyword(text, tokens, index) => automaton.literally("effect", ""),
                _ => automaton.terminals(text, token),
            };
            let depth = line.is_start.then(|| shape::depth(token.kind, token.word(text), line.indent));
            steps.push(Step { terminals, phrase: Phrase::token(token.kind, line.indent, depth) });
            lines.push(line);
        }
        // Where nothing is indented, that says nothing.
        let starts = || lines.iter().zip(tokens).skip(1).filter(|(line, _)| line.is_start);
        let is_flat = starts().all(|(line, _)| line.indent <= lines[0].indent)
            && starts().filter(|(_, it)| it.kind != Tok::Bar).count() > 1;
        steps.iter_mut().filter(|_| is_flat).for_each(|step| step.phrase = step.phrase.inside());
        Self { kind, text, tokens, steps, lines, is_flat, surroundings }
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// [`Tok::Eof`] outside the region, also for an index that has wrapped around.
    pub fn kind(&self, index: usize) -> Tok {
        self.tokens.get(index).map_or(Tok::Eof, |token| token.kind)
    }

    pub fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.word(self.text))
    }

    pub fn indent(&self, index: usize) -> u16 {
        self.lines.get(index).map_or(0, |line| line.indent)
    }

    /// The end of the region does.
    pub fn starts_line(&self, index: usize) -> bool {
        self.lines.get(index).is_none_or(|line| line.is_start)
    }

    /// The indices of the tokens on the line of a token.
    pub fn line(&self, index: usize) -> std::ops::Range<usize> {
        let start = (0..=index).rfind(|&at| self.starts_line(at)).unwrap_or(0);
        start..(index + 1..).find(|&at| self.starts_line(at)).unwrap_or(index)
    }

    /// Whether nothing is between a token and the one before it.
    pub fn is_tight(&self, index: usize) -> bool {
        index > 0 && index < self.len() && self.tokens[index - 1].end == self.tokens[index].start
    }

    /// The text of the tokens `first..end`, of which there is at least one.
    pub fn range(&self, first: usize, end: usize) -> TextRange {
        TextRange::new(TextSize::new(self.tokens[first].start), TextSize::new(self.tokens[end - 1].end))
    }

    /// The index of the token that opens what `closer` closes.
    pub fn opener_of(&self, closer: usize) -> Option<usize> {
        self.level_before(closer).last().filter(|&at| self.kind(at).opens())
    }

    /// The indices from `from` on that are in no further brackets, and then that of the closer that ends them, if any.
    pub fn level_from(&self, from: usize) -> impl Iterator<Item = usize> {
        let mut depth = 0_isize;
        let all = (from..self.len()).map_while(move |at| {
            let before = depth;
            depth += isize::from(self.kind(at).opens()) - isize::from(self.kind(at).closes());
            (before >= 0).then_some((at, before == 0))
        });
        all.filter_map(|(at, is_outside)| is_outside.then_some(at))
    }

    /// The indices before `end` that are in no further brackets, the nearest first, and then that of their opener.
    pub fn level_before(&self, end: usize) -> impl Iterator<Item = usize> {
        let mut depth = 0_isize;
        let all = (0..end).rev().map_while(move |at| {
            let after = depth;
            depth += isize::from(self.kind(at).closes()) - isize::from(self.kind(at).opens());
            (after >= 0).then_some((at, after == 0))
        });
        all.filter_map(|(at, is_outside)| is_outside.then_some(at))
    }

    /// Whether what a patch puts in is written with the token after it, and not with the one before.
    pub fn leans_forward(&self, patch: &Patch) -> bool {
        patch.removed > 0
            || patch.at == 0
            || patch.at < self.len() && patch.words().next().is_some_and(Word::leans_forward)
    }

    /// The text that a patch replaces, or the point at which it is written.
    pub fn range_of(&self, patch: &Patch) -> TextRange {
        match patch.removed {
            0 if self.leans_forward(patch) => TextRange::empty(TextSize::new(self.tokens[patch.at].start)),
            0 => TextRange::empty(TextSize::new(self.tokens[patch.at - 1].trailing)),
            _ => self.range(patch.at, patch.end()),
        }
    }

    /// The step of the `index`th token that a patch puts in.
    pub fn step_of(&self, patch: &Patch, index: usize) -> Step {
        let (automaton, is_forward) = (Automaton::of(self.kind), self.leans_forward(patch));
        let (word, (kind, terminals)) = match patch.put[index] {
            Put::Word(word) => (word.text(), automaton.word(word)),
            Put::Read(kind) => ("", (kind, automaton.terminals(self.text, Token { kind, ..self.tokens[patch.at] }))),
        };
        let indent = self.indent(if is_forward { patch.at } else { patch.at - 1 });
        let depth = (index == 0 && is_forward && self.starts_line(patch.at) && !self.is_flat)
            .then(|| shape::depth(kind, word, indent));
        let indent = match depth {
            // A bracket may as well end the line before.
            Some(_) if kind.opens() && patch.at > 0 => indent.min(self.indent(patch.at - 1)),
            // A word that is deleted leaves its blank behind.
            Some(_) if patch.removed == 0 => indent - indent % 2,
            _ => indent,
        };
        Step { terminals, phrase: Phrase::token(kind, indent, depth) }
    }

    /// The tokens after these changes. One that is put in has no width, unless it replaces some.
    pub fn changed(&self, changes: &[Change]) -> Vec<Token> {
        let (mut tokens, mut done) = (Vec::with_capacity(self.len() + 8), 0);
        for patch in changes.iter().flat_map(|change| &change.patches) {
            tokens.extend_from_slice(&self.tokens[done..patch.at]);
            let std::ops::Range::<u32> { mut start, end } = self.range_of(patch).into();
            for &put in &patch.put {
                let floor = tokens.last().map_or(0, |last: &Token| last.trailing);
                let (first, end) = (std::mem::replace(&mut start, end).max(floor), end.max(floor));
                tokens.push(match put {
                    Put::Word(word) => word.token(first, end),
                    // The name of a label is between its signs.
                    Put::Read(kind) if self.kind(patch.at) == Tok::Label => {
                        Token { kind, extended: false, made: None, start: first + 1, end: end - 1, trailing: end - 1 }
                    }
                    Put::Read(kind) => Token { kind, extended: false, made: None, start: first, end, trailing: end },
                });
            }
            done = patch.end();
        }
        tokens.extend_from_slice(&self.tokens[done..]);
        tokens
    }
}
