//! The cheapest edits of tokens after which a definition parses.
//!
//! The `search` follows tree-sitter's own `tables` through a `region`, so a candidate costs a few lookups and no parse.
//! Tree-sitter and lowering then judge the ones that are used.

mod describe;
mod habits;
mod idioms;
mod mismatch;
mod moves;
mod region;
mod search;
mod shape;
mod tables;
mod terminals;
mod walker;
mod write;

use text_size::{TextRange, TextSize};

use self::region::Change;
pub use self::region::{Region, Surroundings};
use self::search::Search;
use crate::Reading;
use crate::ast::Guess;
use crate::token::{Tok, Token};

/// A reading that the tables accept.
pub struct Candidate {
    pub reading: Reading,
    changes: Vec<Change>,
}

impl Region<'_> {
    /// The index of the first token that cannot continue those before it, or their number. `None` if there is no such.
    pub fn stop(&self) -> Option<usize> {
        Search::new(self).first_stop()
    }

    /// Cheapest first. There is none if the work that a region may take is not enough.
    pub fn candidates(&self) -> Vec<Candidate> {
        let candidate = |path: search::Path| Candidate {
            reading: Reading { cost: path.cost, mends: describe::mends(self, &path.changes) },
            changes: path.changes,
        };
        Search::new(self).paths().into_iter().map(candidate).collect()
    }
}

impl Candidate {
    pub fn tokens(&self, region: &Region) -> Vec<Token> {
        region.changed(&self.changes)
    }

    /// The places at which the text may well go on otherwise than it is read.
    pub fn guesses(&self, region: &Region) -> Vec<Guess> {
        let guess = |change: &Change| {
            let patch = &change.patches[0];
            let before = patch.at.checked_sub(1).filter(|_| patch.removed == 0 || !region.starts_line(patch.at));
            let is_rough = match &change.told {
                Some(told) => told.slip.is_makeshift() || told.slip == crate::Slip::ExtraMatch,
                None if patch.removed == 0 => patch.put.len() > 1 || patch.words().any(|word| word.is_placeholder()),
                None => patch.put.is_empty() && !region.kind(patch.at).closes() && region.kind(patch.at) != Tok::Semi,
            };
            // A line that ends in a name may be in the middle of that, or of the arguments of a call.
            let is_cut_short = patch.removed == 0 && !region.leans_forward(patch) && region.starts_line(patch.at);
            let first = before.unwrap_or(patch.at);
            let after = patch.end() + usize::from(!region.starts_line(patch.end()) && patch.removed > 0);
            let [start, end] = [region.tokens[first].end, region.tokens[after.max(first + 1) - 1].trailing];
            let is_after_name = matches!(region.kind(first), Tok::Lower | Tok::Upper);
            let ends = TextRange::new(TextSize::new(start), TextSize::new(end));
            (is_rough || is_cut_short && is_after_name).then_some(Guess { ends, is_rough })
        };
        self.changes.iter().filter_map(guess).collect()
    }
}
