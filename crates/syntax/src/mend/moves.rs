//! The changes that may get a path past its stop, and what each costs.
//!
//! Near the stop, any token may be missing or too many. Further back, only what the counts of tokens or the indentation
//! call for is tried.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::mismatch::Mismatch;
use super::region::{Change, Patch, Region, Told};
use super::search::Trail;
use super::shape::Cost;
use super::walker::{Stacks, Walker};
use super::{habits, idioms};
use crate::Slip;
use crate::token::Tok;
use crate::word::Word::{self, *};

/// How many tokens before the stop are near it.
const NEAR: usize = 20;
/// And how many of those may be names that are too many.
const NEAREST: usize = 3;
/// How many unfinished lines are completed, and how many completions of each are looked at.
const MOST_LINES: usize = 6;
const MOST_COMPLETIONS: usize = 48;

const PLACEHOLDER: Cost = 52;
/// What a token adds to a completion, and what a placeholder does.
const FURTHER: [Cost; 2] = [11, 17];
/// A token stands where it seldom does on a line.
const OUT_OF_PLACE: Cost = 14;
/// The least that it costs to finish a line with several tokens.
const UNFINISHED: Cost = 48;
const UNREADABLE: Cost = 150;

/// What it costs to put in each token.
const MISSING: [(Word, Cost); 30] = [
    (In, 34),
    (Then, 34),
    (Done, 34),
    (End, 34),
    (CloseParen, 36),
    (CloseBracket, 36),
    (CloseArray, 36),
    (CloseBrace, 36),
    (Arrow, 38),
    (Equal, 38),
    (With, 38),
    (Do, 38),
    (Paren, 40),
    (Bracket, 42),
    (Brace, 42),
    (Let, 42),
    (Semi, 42),
    (Of, 42),
    (Fun, 44),
    (Match, 44),
    (If, 44),
    (Array, 46),
    (Else, 48),
    (Colon, 50),
    (Bar, 52),
    (Try, 54),
    (To, 54),
    (Begin, 56),
    (Struct, 56),
    (Sig, 56),
];
const SELDOM_MISSING: [(Word, Cost); 9] =
    [(Function, 58), (Val, 44), (Method, 50), (Type, 60), (And, 62), (Module, 62), (Comma, 66), (Star, 66), (When, 70)];
/// The tokens that finish what has been started.
const ENDINGS: [Word; 14] =
    [CloseParen, CloseBracket, CloseArray, CloseBrace, End, Done, In, Then, With, Arrow, Equal, To, Do, Semi];
/// Each token with those of which one must come before it.
const PAIRS: [(Word, &[Word]); 9] = [
    (CloseParen, &[Paren]),
    (CloseBracket, &[Bracket]),
    (CloseArray, &[Array]),
    (CloseBrace, &[Brace]),
    (End, &[Begin, Struct, Sig]),
    (Done, &[Do]),
    (Then, &[If]),
    (With, &[Match, Try]),
    (In, &[Let]),
];

pub struct Moves<'a> {
    region: &'a Region<'a>,
    walker: &'a mut Walker,
    trail: &'a Trail,
    found: Vec<Change>,
}

impl<'a> Moves<'a> {
    pub fn new(region: &'a Region<'a>, walker: &'a mut Walker, trail: &'a Trail) -> Self {
        Self { region, walker, trail, found: Vec::new() }
    }

    /// Those that are likelier to be right come first. `made` are the changes of the path so far.
    pub fn all(mut self, made: &[Change]) -> Vec<Change> {
        let (region, floor, stop) = (self.region, self.trail.floor, self.trail.stop());
        let mismatch = Mismatch::at(region, made, stop);
        let may_help = |word: &str| mismatch.is_none_or(|mismatch| mismatch.involves(word));
        self.found = idioms::at(region, stop);
        self.found.retain(|change| (floor..=stop).contains(&change.start()));
        let unfinished = (floor.max(1)..stop).rev().filter(|&gap| is_after_unfinished_line(region, gap));
        for gap in [stop].into_iter().chain(unfinished.take(MOST_LINES)) {
            self.complete(gap);
        }
        let (lacking, surplus) = unpaired(region, stop);
        for at in (floor..=stop).rev() {
            if stop - at <= NEAR {
                let words = MISSING.iter().chain(&SELDOM_MISSING).filter(|(word, _)| may_help(word.text()));
                words.for_each(|&(word, cost)| self.insert(at, word, cost));
            } else {
                let is_due = |word| {
                    lacking.contains(&word) || region.starts_line(at) && matches!(word, Semi | Equal | Arrow | Bar)
                };
                let words = MISSING.iter().filter(|&&(word, _)| is_due(word) && may_help(word.text()));
                words.for_each(|&(word, cost)| self.insert(at, word, cost));
            }
            for closer in [Done, End].into_iter().filter(|closer| lacking.contains(closer) && region.starts_line(at)) {
                let ends_statement = starts_statement(region, at).then(|| Patch::new(at, 0, &[closer, Semi]));
                self.found.extend(ends_statement.map(|patch| Change::new(patch, cost_of(closer) + FURTHER[0])));
            }
            if at < region.len() {
                let is_surplus = surplus.iter().any(|word| word.text() == region.word(at));
                if may_help(region.word(at)) {
                    self.remove(at, is_surplus);
                }
                self.found.extend(habits::instead(region, at, stop - at <= NEAR || region.starts_line(at)));
            }
        }
        self.leave_out();
        self.found.retain(|change| mismatch.is_none_or(|mismatch| mismatch.may_yield_to(region, change)));
        // Other things being equal, the mistake is near the place where it shows.
        self.found.iter_mut().for_each(|change| change.cost += (stop - change.start() + 1).ilog2());
        self.found
    }

    fn feed(&mut self, stacks: Stacks, gap: usize, word: Word) -> Option<Stacks> {
        self.walker.may_take(stacks, self.walker.automaton.word(word).1).then_some(())?;
        self.walker.feed(stacks, &self.region.step_of(&Patch::new(gap, 0, &[word]), 0))
    }

    fn may_go_on(&self, stacks: Stacks, at: usize) -> bool {
        self.region.steps.get(at).is_none_or(|step| self.walker.may_take(stacks, step.terminals))
    }

    fn insert(&mut self, gap: usize, word: Word, cost: Cost) {
        let Some(stacks) = self.feed(self.trail.at(gap), gap, word).filter(|&stacks| self.may_go_on(stacks, gap))
        else {
            return;
        };
        let is_operator =
            word == Star || word == Equal && self.walker.last(stacks).symbol != self.walker.automaton.equal;
        // Around all that a name is bound to, a pair is less likely than none.
        let is_needless = word == Paren
            && self.region.kind(gap.wrapping_sub(1)) == Tok::Equal
            && is_pause(self.region, self.trail.stop() + 1);
        let cost = cost
            + Cost::from(is_needless) * OUT_OF_PLACE / 2
            + placement(self.region, gap, word)
            + Cost::from(is_operator) * OUT_OF_PLACE;
        self.found.push(Change::new(Patch::new(gap, 0, &[word]), cost + idle_parameters(self.region, gap, word)));
    }

    fn remove(&mut self, at: usize, is_surplus: bool) {
        let (region, distance) = (self.region, self.trail.stop() - at);
        let (kind, word) = (region.kind(at), region.word(at));
        let is_doubled = word == region.word(at.wrapping_sub(1));
        let cost = match kind {
            Tok::Lower | Tok::Upper | Tok::Number | Tok::Char | Tok::String | Tok::Bool if distance <= NEAREST => 88,
            Tok::Lower | Tok::Upper | Tok::Number | Tok::Char | Tok::String | Tok::Bool => return,
            _ if distance > NEAR && !is_surplus => return,
            Tok::Close if word == ")" => 44,
            Tok::Close => 50,
            _ if is_doubled && kind != Tok::Paren => 42,
            Tok::Paren | Tok::Bracket | Tok::Brace | Tok::Invalid | Tok::Semi | Tok::SemiSemi => 48,
            Tok::Quote | Tok::Bar | Tok::In | Tok::End | Tok::Done => 52,
            Tok::Symbol if word == "," => 50,
            Tok::Underscore => 70,
            _ => 62,
        };
        // The last word of a line is more likely the start of something than too much.
        let is_start =
            region.starts_line(at + 1) && !kind.ends_expression() && !matches!(word, ";" | "," | "in" | ";;");
        let is_second = is_doubled && region.starts_line(at);
        let cost = cost
            + Cost::from(is_start && kind != Tok::Invalid) * 2 * OUT_OF_PLACE
            + Cost::from(is_second) * 4 * OUT_OF_PLACE;
        if self.may_go_on(self.trail.at(at), at + 1) {
            self.found.push(Change::new(Patch::new(at, 1, &[]), cost));
        }
        // `_` or `'a` where a value is meant, or what is no token at all.
        let removed = match kind {
            Tok::Underscore | Tok::Invalid => 1,
            Tok::Quote if region.is_tight(at + 1) => 2,
            _ => return,
        };
        if let Some(word) = self.placeholder(self.trail.at(at), at).filter(|_| distance <= NEAREST) {
            self.found.push(Change::new(Patch::new(at, removed, &[word]), PLACEHOLDER + 2));
        }
    }

    /// What stands for the code that may come next.
    fn placeholder(&mut self, stacks: Stacks, gap: usize) -> Option<Word> {
        let starts =
            [(New, SomeExpression), (Number, SomePattern), (Quote, SomeType), (Struct, SomeModule), (Sig, SomeModule)];
        let mut starts = starts.into_iter().chain([(SomeName, SomeName), (SomeCapital, SomeCapital)]);
        starts.find(|&(start, _)| self.feed(stacks, gap, start).is_some()).map(|(_, placeholder)| placeholder)
    }

    /// Finishes what has been started before a gap, with placeholders where code is needed.
    fn complete(&mut self, gap: usize) {
        let is_unfinished =
            !self.region.is_flat && (1..self.region.len()).contains(&gap) && is_after_unfinished_line(self.region, gap);
        let mut pending = VecDeque::from([(self.trail.at(gap), SmallVec::<[Word; 12]>::new(), Cost::default())]);
        for _ in 0..MOST_COMPLETIONS {
            let Some((stacks, words, cost)) = pending.pop_front() else { break };
            if (words.len() > 1 || words.iter().any(|word| word.is_placeholder())) && self.may_go_on(stacks, gap) {
                let splits = words.len() > 1 && !is_pause(self.region, gap);
                // The layout has said that something is missing, so it matters less how much.
                let cost = if is_unfinished && words.len() > 1 {
                    UNFINISHED + cost.saturating_sub(UNFINISHED) / 3
                } else {
                    cost
                };
                self.found.push(Change::new(Patch::new(gap, 0, &words), cost + Cost::from(splits) * 3 * OUT_OF_PLACE));
            }
            let (last, before) = (self.walker.last(stacks).head, pending.len());
            let needs_code = !last.ends_expression() || last == Tok::Dot;
            // An arrow would only make a type longer.
            let placeholder = needs_code.then(|| self.placeholder(stacks, gap)).flatten();
            let placeholder = placeholder.filter(|&word| word != SomeType || words.last() != Some(&Arrow));
            for word in placeholder.into_iter().chain(ENDINGS).chain([Colon]) {
                let is_idle =
                    word == Colon && pending.len() > before || word == Semi && !starts_statement(self.region, gap);
                let next = (words.last() != Some(&Semi) && !is_idle).then(|| self.feed(stacks, gap, word));
                let Some(next) = next.flatten() else { continue };
                // A comparison finishes nothing.
                if word != Equal || self.walker.last(next).symbol == self.walker.automaton.equal {
                    let more = match (words.is_empty(), word.is_placeholder()) {
                        (true, true) => PLACEHOLDER,
                        (true, false) => cost_of(word),
                        (false, is_placeholder) => FURTHER[usize::from(is_placeholder)],
                    };
                    pending.push_back((next, words.iter().copied().chain([word]).collect(), cost + more));
                }
            }
        }
    }

    /// Leaves out the line of the stop or the one before it, or what is left of it.
    fn leave_out(&mut self) {
        let (region, stop) = (self.region, self.trail.stop());
        let last = region.line(stop.min(region.len() - 1));
        let earlier = last.start.checked_sub(1).map(|at| region.line(at));
        for line in [Some(stop..last.end), Some(last), earlier].into_iter().flatten() {
            let endings: [&[Word]; 4] = [&[], &[SomeExpression], &[SomeExpression, In], &[In]];
            for words in endings.into_iter().filter(|_| line.start >= self.trail.floor.max(1) && !line.is_empty()) {
                let place = if line.contains(&stop) {
                    region.range(stop, stop + 1)
                } else {
                    region.range(line.start, line.end)
                };
                let (told, patch) =
                    (Told { slip: Slip::Unreadable, place, edits: None }, Patch::new(line.start, line.len(), words));
                self.found.push(Change::told([patch], UNREADABLE + line.len().min(20) as Cost, told));
            }
        }
    }
}

fn cost_of(word: Word) -> Cost {
    MISSING.iter().find(|(known, _)| *known == word).map_or(0, |(_, cost)| *cost)
}

/// What it adds that a token stands in this place of its line.
fn placement(region: &Region, gap: usize, word: Word) -> Cost {
    let is_usual = match word {
        In if region.kind(gap.wrapping_sub(1)) == Tok::Semi => false,
        In => region.starts_line(gap) || matches!(region.kind(gap), Tok::Let | Tok::If | Tok::Match),
        Semi | Done | End => region.starts_line(gap),
        Let => region.starts_line(gap) || matches!(region.kind(gap.wrapping_sub(1)), Tok::In),
        Bar | Val | Method | Type | And | Module => region.starts_line(gap),
        Function => !region.starts_line(gap) || region.kind(gap.wrapping_sub(1)) == Tok::Equal,
        Match | If | Try => !matches!(region.word(gap.wrapping_sub(1)), "," | "&&" | "||"),
        // A call is not parted from its arguments.
        Do | Then => region.starts_line(gap) || !region.starts_line(gap.wrapping_sub(1)),
        Paren if region.is_tight(gap) && region.word(gap) == ")" || region.word(gap) == "+" => false,
        Paren | Bracket => !matches!(region.word(gap.wrapping_sub(1)), "," | ";") || region.starts_line(gap),
        _ => true,
    };
    // Nothing comes between the parts of `a.b`, and a call does not lose its arguments.
    let parts = region.is_tight(gap) && [gap - 1, gap].iter().any(|&at| region.kind(at) == Tok::Dot)
        || word == In && !region.starts_line(gap) && region.kind(gap.wrapping_sub(1)) == Tok::Lower && !is_usual;
    (Cost::from(!is_usual) + 2 * Cost::from(parts)) * OUT_OF_PLACE
}

/// What it adds that the names before a `=` or `->` would be parameters that are never used, or that start a line.
fn idle_parameters(region: &Region, gap: usize, word: Word) -> Cost {
    let head = (gap.saturating_sub(NEAR)..gap).rfind(|&at| match region.kind(at) {
        Tok::Let | Tok::And | Tok::Fun | Tok::Equal | Tok::Arrow | Tok::Colon | Tok::Brace => true,
        kind => kind.starts_item(),
    });
    let first = match (word, head.map(|at| (at, region.kind(at)))) {
        (Equal, Some((at, Tok::Let | Tok::And))) => at + 2 + usize::from(region.kind(at + 1) == Tok::Rec),
        (Arrow, Some((at, Tok::Fun))) => at + 2,
        _ => return 0,
    };
    let is_idle = |&at: &usize| {
        let is_sibling = |other: &usize| {
            region.kind(*other) == Tok::And && region.starts_line(*other) && region.indent(*other) <= region.indent(at)
        };
        let (name, later) =
            (region.word(at), (gap..region.len().min(gap + 20 * NEAR)).take_while(|other| !is_sibling(other)));
        region.kind(at) == Tok::Lower
            && !name.starts_with('_')
            && later.into_iter().all(|other| region.word(other) != name)
    };
    (first..gap).filter(|at| is_idle(at) || region.starts_line(*at)).count() as Cost * OUT_OF_PLACE / 2
}

fn starts_statement(region: &Region, gap: usize) -> bool {
    region.kind(gap) == Tok::Let
        || gap < region.len()
            && region.starts_line(gap)
            && !region.kind(gap).closes()
            && !matches!(region.kind(gap), Tok::Bar | Tok::In | Tok::And | Tok::With)
}

/// Whether code may have been left unfinished before this token.
fn is_pause(region: &Region, gap: usize) -> bool {
    use Tok::*;
    region.starts_line(gap)
        || region.kind(gap).closes()
        || matches!(region.kind(gap), In | Then | Else | With | Bar | Semi | Do | And | Let)
}

/// Whether the line before a gap leaves something open, though the next is not indented further.
fn is_after_unfinished_line(region: &Region, gap: usize) -> bool {
    if !region.starts_line(gap) || region.indent(gap) > region.indent(gap - 1) {
        return false;
    }
    let (mut open, last, next) = (0_usize, region.kind(gap - 1), region.kind(gap));
    for kind in region.line(gap - 1).map(|at| region.kind(at)) {
        use Tok::*;
        if kind.opens() || matches!(kind, Let | LetOp | If | Match | Try | Fun | While | For) {
            open += 1;
        } else if kind.closes() || matches!(kind, In | Then | With | Arrow) {
            open = open.saturating_sub(1);
        }
    }
    let awaits_cases = open == 0 && next == Tok::Bar && matches!(last, Tok::With | Tok::Keyword);
    let is_cut = last == Tok::Dot || !last.ends_expression() && !matches!(last, Tok::Semi | Tok::In);
    (open > 0 || is_cut) && !awaits_cases && !matches!(next, Tok::In | Tok::Then | Tok::With)
}

/// The tokens of which the region has too few, and those of which it has too many.
fn unpaired(region: &Region, stop: usize) -> (Vec<Word>, Vec<Word>) {
    let (mut lacking, mut surplus) = (Vec::new(), Vec::new());
    let paired = |at: usize| match (region.kind(at), region.word(at)) {
        (Tok::Lower | Tok::Upper | Tok::Symbol, _) => None,
        (Tok::Bracket, word) => Some(if word == "[|" { Array } else { Bracket }),
        (Tok::Object, _) => Some(Begin),
        (Tok::LetOp, _) => Some(Let),
        (_, text) => {
            let mut words = PAIRS.iter().flat_map(|(closer, openers)| openers.iter().chain([closer]));
            words.find(|word| word.text() == text).copied()
        }
    };
    let all: Vec<Word> = (0..region.len()).filter_map(paired).collect();
    let count = |words: &[Word]| all.iter().filter(|word| words.contains(word)).count();
    for (closer, openers) in PAIRS {
        let opened = count(openers).saturating_sub(usize::from(closer == In && region.kind(0) == Tok::Let));
        let closed = count(&[closer]);
        if opened > closed {
            lacking.push(closer);
            surplus.extend(openers);
        }
        if opened < closed && closer != With || paired(stop) == Some(closer) {
            lacking.extend(openers);
            surplus.push(closer);
        }
    }
    lacking.extend(match region.kind(stop) {
        Tok::Arrow => &[Fun][..],
        Tok::And => &[Let],
        Tok::Bar => &[With, Match],
        _ => &[],
    });
    (lacking, surplus)
}
