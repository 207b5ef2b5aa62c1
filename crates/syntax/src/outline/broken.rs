//! A definition that does not parse: how far it goes, and the items of its likeliest reading.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use text_size::{TextRange, TextSize};

use super::{Body, Chunk, Placement, Reader, Scan};
use crate::ast::Guess;
use crate::cst::Cst;
use crate::disguise::Disguise;
use crate::grammar::{self, Cancelled, Parse, Recognized};
use crate::mend::{Candidate, Region, Surroundings};
use crate::split::{self, Extent};
use crate::token::{Tok, Token};
use crate::{Placed, Reading, SyntaxError, SyntaxErrorKind, declared, diagnose, limits, lower};

/// How many readings of a definition tree-sitter is asked about, until it accepts one.
const MOST_JUDGED: usize = 6;

/// How many `let`s under the start of a definition may be a part of it, and what it costs that any is.
const MOST_FLAT_LETS: usize = 6;
const FLAT_LETS: u32 = 8;

/// One way to cut the text into tokens.
struct Lexing<'a> {
    disguise: Option<&'a Disguise>,
    text: &'a str,
    extent: Extent,
    /// What it adds to each of its readings.
    cost: u32,
}

impl Reader<'_, '_> {
    /// `error` is what lowering has found, if it came to that.
    pub(super) fn broken(
        &self,
        mut scan: Scan,
        error: Option<SyntaxError>,
        context: Placement,
    ) -> Result<Chunk, Cancelled> {
        let start = scan.tokens[0].start;
        let ends = |&(index, _): &(usize, Body)| (scan.tokens[index].start, scan.tokens[index + 1].start);
        // After `module type`, a `struct` is meant as a `sig`, and its items are no structure's.
        scan.bodies.retain(|_| scan.tokens[1].kind != Tok::Type);
        let bodies: Vec<(u32, u32)> = scan.bodies.iter().map(ends).collect();
        let extent_past = |text, lets| split::broken_extent(text, self.kind, start, context.depth > 0, &bodies, lets);
        let extent_in = |text| extent_past(text, 0);
        let plain = Lexing { disguise: None, text: self.text, extent: extent_in(self.text), cost: 0 };
        let error = self.error(&plain, error, context);
        let is_expanded = self.places.layout(error.extent).is_some();
        let may_mend = context.mends && error.kind == SyntaxErrorKind::Syntax && !is_expanded && scan.excess.is_none();
        let (tree, mut reach) = (self.previous.tree(start), scan.reach.max(plain.extent.reach));
        if may_mend {
            let disguises = Disguise::all(self.text, &plain.extent.tokens);
            // In code that is not indented, the next `let` may be a local one.
            let is_open = plain.extent.next == Tok::Let
                && plain.extent.tokens.last().is_some_and(|last| !last.kind.ends_expression());
            let longer = is_open.then(|| extent_past(self.text, MOST_FLAT_LETS));
            reach = longer.iter().map(|longer| longer.reach).fold(reach, u32::max);
            let longer = longer.filter(|longer| longer.tokens.len() > plain.extent.tokens.len());
            let mut lexings = vec![plain];
            lexings.extend(longer.map(|extent| Lexing { disguise: None, text: self.text, extent, cost: FLAT_LETS }));
            lexings.extend(disguises.iter().map(|it| Lexing {
                disguise: Some(it),
                text: &it.text,
                extent: extent_in(&it.text),
                cost: 0,
            }));
            lexings
                .iter_mut()
                .for_each(|lexing| lexing.disguise.iter().for_each(|it| it.unmask(&mut lexing.extent.tokens)));
            reach = lexings.iter().map(|lexing| lexing.extent.reach).fold(reach, u32::max);
            if let Some(chunk) = self.mended(scan, &lexings, &error, context, tree.clone())? {
                return Ok(Chunk { reach, ..chunk });
            }
        }
        let end = u32::from(error.extent.end());
        // The names must come from the item's own text, wherever its last token was cut.
        let declared = declared::declared(&self.text[..end as usize], start, end);
        Ok(Chunk { tree, reach, ..Chunk::broken(&self.text[error.extent], start, declared, error) })
    }

    fn region<'r>(&self, lexing: &'r Lexing, context: Placement) -> Region<'r> {
        let precedes_let = matches!(lexing.extent.next, Tok::Let | Tok::LetOp);
        Region::new(
            self.kind,
            lexing.text,
            &lexing.extent.tokens,
            Surroundings { is_separated: context.separated, precedes_let },
        )
    }

    /// Where the parser stops.
    fn error(&self, plain: &Lexing, known: Option<SyntaxError>, context: Placement) -> SyntaxError {
        let tokens = &plain.extent.tokens;
        let (first, last) = (tokens[0], tokens[tokens.len() - 1]);
        let error = match known.filter(|error| u32::from(error.range.end()) <= last.trailing) {
            Some(error) => error,
            None if last.kind == Tok::Unclosed => diagnose::unclosed(self.text, last),
            None => match self.region(plain, context).stop().filter(|&stop| stop < tokens.len()) {
                Some(stop) => diagnose::unexpected(self.text, tokens[stop]),
                None => diagnose::incomplete(self.text, last),
            },
        };
        SyntaxError { extent: TextRange::new(TextSize::new(first.start), TextSize::new(last.trailing)), ..error }
    }

    /// `None` if no reading is found.
    fn mended(
        &self,
        scan: Scan,
        lexings: &[Lexing],
        error: &SyntaxError,
        context: Placement,
        tree: Option<Arc<Parse>>,
    ) -> Result<Option<Chunk>, Cancelled> {
        let is_readable = |lexing: &&Lexing| {
            let tokens = &lexing.extent.tokens;
            tokens.len() <= limits::MENDED_TOKENS && tokens.last().is_none_or(|last| last.kind != Tok::Unclosed)
        };
        let regions: Vec<(&Lexing, Region)> =
            lexings.iter().filter(is_readable).map(|it| (it, self.region(it, context))).collect();
        let mut candidates: Vec<(&Lexing, &Region, Candidate)> = Vec::new();
        for (lexing, region) in &regions {
            for mut candidate in region.candidates() {
                candidate.reading.cost += lexing.cost;
                if let Some(disguise) = lexing.disguise {
                    let Some(reading) = disguise.add_to(candidate.reading) else { continue };
                    candidate.reading = reading;
                }
                candidate.reading.part_edits();
                candidates.extend((!candidate.reading.mends.is_empty()).then_some((*lexing, region, candidate)));
            }
        }
        let is_preferred = |reading: &Reading| self.previous.preferred.iter().any(|it| it.mends == reading.mends);
        candidates.sort_by_key(|(.., it)| (!is_preferred(&it.reading), it.reading.cost));
        let start = scan.tokens[0].start;
        for (rank, (lexing, region, candidate)) in candidates.iter().enumerate().take(MOST_JUDGED) {
            let tokens = candidate.tokens(region);
            let mut guesses = candidate.guesses(region);
            guesses.extend(lexing.disguise.and_then(Disguise::guess));
            let (items, parse) = match tokens.is_empty() {
                true => (Some(Vec::new()), None),
                false => match grammar::parse(self.kind, lexing.text, &tokens, tree.as_deref(), self.cancel)? {
                    Recognized::Parsed(nodes, parse) => {
                        (self.items(&scan, lexing.text, &Cst { nodes: &nodes, tokens: &tokens }, &guesses), parse)
                    }
                    _ => continue,
                },
            };
            let Some(items) = items else { continue };
            let end = lexing
                .extent
                .tokens
                .last()
                .map_or(0, |last| last.trailing)
                .max(lexing.disguise.map_or(0, Disguise::end));
            let count = scan.bodies.iter().take_while(|&&(index, _)| scan.tokens[index].start < end).count();
            // A structure's items are not among the tokens. They are lost if its `struct` is dropped, or becomes a part of
            // an expression.
            let read: usize = scan.bodies[..count].iter().map(|(_, body)| body.items(|range| range).len()).sum();
            if items.iter().map(|placed| placed.item.nested().len()).sum::<usize>() != read {
                continue;
            }
            let extent = TextRange::new(TextSize::new(start), TextSize::new(end));
            let readings = candidates[rank..].iter().map(|(.., candidate)| candidate.reading.clone()).collect();
            // With other tokens, the parser stops where they start.
            let range = lexing.disguise.map_or(error.range, Disguise::place);
            let error = SyntaxError { range, readings, extent, ..error.clone() }.moved(|range| range - extent.start());
            let bodies = scan.bodies.into_iter().take(count).map(|(_, body)| body).collect();
            let tree = parse.filter(|_| self.keeps_tree(&tokens)).map(Arc::new);
            return Ok(Some(Chunk { tree, ..Chunk::mended(items, bodies, error) }));
        }
        Ok(None)
    }

    /// Placed from the start of the scan. `None` if lowering rejects one.
    fn items(&self, scan: &Scan, text: &str, cst: &Cst, guesses: &[Guess]) -> Option<Vec<Placed>> {
        let (start, mut items) = (scan.tokens[0].start, Vec::new());
        for syn in cst.root().children() {
            let (first, end) = (TextSize::new(syn.first().start), TextSize::new(syn.last().trailing));
            let offset = first - TextSize::new(start);
            let mut hasher = DefaultHasher::new();
            (self.kind, &text[TextRange::new(first, end)]).hash(&mut hasher);
            syn.tokens().iter().for_each(|it| (it.kind as u8, it.made, it.start - u32::from(first)).hash(&mut hasher));
            let body = |(index, body): &(usize, Body)| {
                let shifted = |placed: Placed| Placed { offset: placed.offset - offset, ..placed };
                let is_keyword = |token: &Token| token.kind == Tok::Struct && token.start == scan.tokens[*index].start;
                let position = syn.position() + syn.tokens().iter().position(is_keyword)?;
                Some((position, body.items(|range| range).into_iter().map(shifted).collect()))
            };
            let bodies = scan.bodies.iter().filter_map(body).collect();
            let own = |guess: &Guess| {
                Some(Guess { ends: guess.ends.intersect(TextRange::new(first, end))? - first, ..*guess })
            };
            let guesses: Vec<Guess> = guesses.iter().filter_map(own).collect();
            guesses.hash(&mut hasher);
            // Inverted, because the same text may be well formed in another place.
            let mut item = lower::item((self.kind, self.dialect), text, syn, bodies, !hasher.finish(), None).ok()?;
            item.nodes.iter_mut().for_each(|node| node.synthetic |= node.span.is_empty());
            item.guesses = guesses;
            items.push(Placed { offset, item: Arc::new(item) });
        }
        Some(items)
    }
}
