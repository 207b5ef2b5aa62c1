//! The stops that only a change of brackets gets past. They are most of those in half-typed code, and knowing them spares
//! the search nearly all of its moves.

use super::region::{Change, Region};
use crate::token::Tok;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pair {
    Round,
    Square,
    Curly,
    Block,
    Loop,
}

/// The pair of the innermost opener before a stop, and that of the closer at it, which differ.
#[derive(Clone, Copy)]
pub struct Mismatch([Option<Pair>; 2]);

fn pair(word: &str) -> Option<Pair> {
    Some(match word {
        "(" | ")" => Pair::Round,
        "[" | "[|" | "[<" | "[>" | "]" | "|]" => Pair::Square,
        "{" | "{<" | "}" | ">}" => Pair::Curly,
        "begin" | "struct" | "sig" | "object" | "end" => Pair::Block,
        "do" | "done" => Pair::Loop,
        _ => return None,
    })
}

impl Mismatch {
    /// `changes` have been made before `stop`.
    pub fn at(region: &Region, changes: &[Change], stop: usize) -> Option<Self> {
        (region.kind(stop).closes() || region.kind(stop) == Tok::Eof).then_some(())?;
        let (tokens, mut open) = (region.changed(changes), Vec::new());
        for token in &tokens[..tokens.len() - (region.len() - stop)] {
            if token.kind.opens() {
                open.push(pair(token.word(region.text)));
            } else if token.kind.closes() {
                open.pop();
            }
        }
        let [innermost, closed] = [open.pop().flatten(), pair(region.word(stop))];
        (innermost != closed).then_some(Self([innermost, closed]))
    }

    /// Whether to put in or to remove this word may mend it.
    pub fn involves(self, word: &str) -> bool {
        pair(word).is_some_and(|pair| self.0.contains(&Some(pair)))
    }

    pub fn may_yield_to(self, region: &Region, change: &Change) -> bool {
        change.patches.iter().any(|patch| {
            let removed = (patch.at..patch.end()).map(|at| region.word(at));
            removed.chain(patch.words().map(|word| word.text())).any(|word| self.involves(word))
        })
    }
}
