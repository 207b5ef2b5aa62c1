//! Well-known mistakes that take more than one token to mend.

mod brackets;
mod control;
mod foreign;
mod names;

use text_size::{TextRange, TextSize};

use super::region::{Change, Patch, Region, Told};
use super::shape::Cost;
use crate::token::Tok;
use crate::{Edit, Slip};

/// The text has hardly another reading.
const EVIDENT: Cost = 28;
const KNOWN: Cost = 40;
const CONCEIVABLE: Cost = 56;
/// How far before the stop a mistake of a few tokens may start.
const REACH: usize = 12;

/// The changes that may get past the token `stop`.
pub fn at(region: &Region, stop: usize) -> Vec<Change> {
    let mut idioms = Idioms { region, stop, found: Vec::new() };
    idioms.sequence_before_else();
    idioms.semicolon_before_definition();
    idioms.bare_expression();
    idioms.comma_in_type();
    idioms.value_as_pattern();
    idioms.missing_match();
    idioms.extra_match();
    idioms.braces();
    idioms.block_as_argument();
    idioms.operator_as_value();
    idioms.ternary();
    idioms.semicolons_for_in();
    idioms.test_as_pattern();
    idioms.unbracketed();
    idioms.power_as_comment();
    idioms.type_parameters();
    idioms.record();
    idioms.blocks();
    idioms.header();
    for at in (stop.saturating_sub(REACH)..region.len().min(stop + 1)).rev() {
        idioms.keyword_as_name(at);
        idioms.curried_constructor(at);
        idioms.neighbours(at);
        idioms.capital(at);
        idioms.hyphen(at);
        idioms.foreign_comment(at);
    }
    idioms.found
}

/// A method that gives an `Option` gives `None` where its mistake is not there.
struct Idioms<'a> {
    region: &'a Region<'a>,
    stop: usize,
    found: Vec<Change>,
}

fn insertion(at: u32, text: impl Into<String>) -> Edit {
    Edit { range: TextRange::empty(TextSize::new(at)), text: text.into() }
}

impl Idioms<'_> {
    /// `place` is a range of tokens.
    fn offer(
        &mut self,
        slip: Slip,
        place: std::ops::Range<usize>,
        cost: Cost,
        patches: impl IntoIterator<Item = Patch>,
    ) {
        let told = Told { slip, place: self.region.range(place.start, place.end), edits: None };
        self.found.push(Change::told(patches, cost, told));
    }

    /// The same where the text changes otherwise than the tokens do.
    fn rewrite(&mut self, slip: Slip, cost: Cost, patch: Patch, edits: Vec<Edit>) {
        self.rewrite_all(slip, cost, vec![patch], edits);
    }

    fn rewrite_all(&mut self, slip: Slip, cost: Cost, patches: Vec<Patch>, edits: Vec<Edit>) {
        let place = self.region.range(patches[0].at, patches[0].end().max(patches[0].at + 1));
        self.found.push(Change::told(patches, cost, Told { slip, place, edits: Some(edits) }));
    }

    /// The indices of the `{` at `open` and of its `}`.
    fn braces_at(&self, open: usize) -> Option<[usize; 2]> {
        let close = (self.region.word(open) == "{").then(|| self.region.level_from(open + 1).last())??;
        (self.region.word(close) == "}").then_some([open, close])
    }

    /// The index after the name, constant or brackets that start at `at`.
    fn atom_end(&self, mut at: usize) -> Option<usize> {
        let region = self.region;
        at += usize::from(matches!(region.word(at), "!" | "`"));
        at = match region.kind(at) {
            Tok::Lower | Tok::Upper | Tok::Underscore | Tok::Number | Tok::Char | Tok::String | Tok::Bool => at + 1,
            Tok::Paren | Tok::Bracket | Tok::Brace => {
                region.level_from(at + 1).last().filter(|&end| region.kind(end) == Tok::Close)? + 1
            }
            _ => return None,
        };
        if region.kind(at) == Tok::Dot { crate::grow(|| self.atom_end(at + 1)) } else { Some(at) }
    }
}
