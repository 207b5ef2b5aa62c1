//! Mistakes that change how the text is cut into tokens: a string or a comment that does not end, and pasted characters.
//!
//! Each is mended in a copy of the text that has the same length, so that its tokens are in the right places.

use text_size::{TextRange, TextSize};

use crate::ast::Guess;
use crate::token::{Tok, Token};
use crate::word::Word;
use crate::{Edit, Mend, Reading, Slip, lookalike};

/// How many strings of one definition are suspected, and at how many lines a comment may end.
const MOST_TRIED: usize = 3;
/// What such a mistake costs, on the scale of [`Reading::cost`], and what each less likely reading of it adds.
const COST: [u32; 2] = [30, 6];

pub struct Disguise {
    pub text: String,
    /// What the text has hidden behind a number, and the token that it is.
    hidden: Option<(TextRange, Word)>,
    mend: Mend,
    cost: u32,
}

fn range(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}

fn line_end(text: &str, from: usize) -> usize {
    from + text[from..].split('\n').next().unwrap_or_default().trim_end().len()
}

impl Disguise {
    /// Those that may mend the definition that has these tokens.
    pub fn all(text: &str, tokens: &[Token]) -> Vec<Self> {
        let mut all = Vec::from_iter(Self::pasted(text, tokens));
        let is_suspect = |token: &&Token| {
            let (first, rest) = token.text(text).split_once('\n').unwrap_or((token.text(text), ""));
            let goes_on = token.kind == Tok::String && !rest.is_empty() && !first.trim_end().ends_with('\\');
            first.starts_with('"') && (token.kind == Tok::Unclosed || goes_on)
        };
        tokens
            .iter()
            .filter(is_suspect)
            .take(MOST_TRIED)
            .for_each(|token| all.extend(Self::strings(text, token.start as usize)));
        if let Some(last) = tokens.last().filter(|last| last.kind == Tok::Unclosed && last.text(text).starts_with("(*"))
        {
            all.extend(Self::comments(text, last.start as usize, last.end as usize));
        }
        if let Some(last) = tokens.last().filter(|last| last.kind == Tok::Unclosed && last.text(text).starts_with("[@"))
        {
            all.extend(Self::attributes(text, last.start as usize));
        }
        all
    }

    /// The attribute that starts at `start` ends with its line, or after one of its first words.
    fn attributes(text: &str, start: usize) -> Vec<Self> {
        let line = &text[start..line_end(text, start)];
        let words = line.match_indices(' ').map(|(at, _)| at).take(MOST_TRIED);
        let disguise = |(rank, length): (u32, usize)| {
            let (end, opener) = (start + length, Some("[@".to_owned()));
            let (slip, edits) = (
                Slip::Missing { words: vec!["]"], goes_before: false, opener },
                vec![Edit { range: range(end, end), text: "]".to_owned() }],
            );
            Self::hiding(
                text,
                range(start, end),
                None,
                Mend { slip, place: range(start, end), edits, opener: None },
                rank,
            )
        };
        (0..).zip([line.len()].into_iter().chain(words.collect::<Vec<_>>().into_iter().rev())).map(disguise).collect()
    }

    /// Puts blanks in the place of some text, and a number first if it stands for a `word`.
    fn hiding(text: &str, hidden: TextRange, word: Option<Word>, mend: Mend, rank: u32) -> Self {
        let blank = |byte: u8| if byte == b'\n' { '\n' } else { ' ' };
        let mut mask: String = text[hidden].bytes().map(blank).collect();
        if word.is_some() {
            mask.replace_range(..1, "0");
        }
        let mut text = text.to_owned();
        text.replace_range(std::ops::Range::<usize>::from(hidden), &mask);
        Self { text, hidden: word.map(|word| (hidden, word)), mend, cost: COST[0] + rank * COST[1] }
    }

    /// The string that starts at `start` ends on that line: at its end, or before the code that usually ends one.
    fn strings(text: &str, start: usize) -> Vec<Self> {
        let line = &text[start..line_end(text, start)];
        let mut ends = vec![line];
        while let Some(&last) = ends.last().filter(|_| ends.len() <= MOST_TRIED)
            && let Some(shorter) =
                [";;", ";", ")", "]", "}", " in", " then", " with", " ->"].iter().find_map(|end| last.strip_suffix(end))
        {
            ends.push(shorter.trim_end());
        }
        let disguise = |(rank, string): (u32, &&str)| {
            let (string, end) = (string.trim_end_matches('\\'), start + string.len());
            let edits = vec![Edit { range: range(start + string.len(), end), text: "\"".to_owned() }];
            let mend = Mend { slip: Slip::UnclosedString, place: range(start, end), edits, opener: None };
            Self::hiding(text, range(start, end), Some(Word::String), mend, rank)
        };
        (0..).zip(ends.iter().rev()).map(disguise).collect()
    }

    /// The comment that starts at `start` is an operator, or ends with one of its first lines or before `limit`.
    fn comments(text: &str, start: usize, limit: usize) -> Vec<Self> {
        for (written, operator) in [("(*)", "*"), ("(*.)", "*."), ("(* )", "*")] {
            if text[start..].starts_with(written) {
                let place = range(start, start + written.len());
                let edits = vec![Edit { range: place, text: format!("( {operator} )") }];
                let mend = Mend { slip: Slip::OperatorAsComment { operator }, place, edits, opener: None };
                let word = if operator == "*" { Word::Star } else { Word::StarDot };
                return vec![Self::hiding(text, range(start + 1, start + 1 + operator.len()), Some(word), mend, 0)];
            }
        }
        let next_line = |&end: &usize| Some(line_end(text, end + text[end..].find('\n')? + 1));
        let lines = std::iter::successors(Some(line_end(text, start)), next_line).take_while(|&end| end < limit);
        let mut ends: Vec<usize> = lines.take(MOST_TRIED).collect();
        ends.push(start + text[start..limit].trim_end().len());
        ends.dedup();
        let disguise = |(rank, end): (u32, usize)| {
            let edits = vec![Edit { range: range(end, end), text: " *)".to_owned() }];
            let mend = Mend { slip: Slip::UnclosedComment, place: range(start, start + 2), edits, opener: None };
            Self::hiding(text, range(start, end), None, mend, rank)
        };
        (0..).zip(ends).map(disguise).collect()
    }

    fn pasted(text: &str, tokens: &[Token]) -> Option<Self> {
        let invalid = tokens.iter().filter(|token| token.kind == Tok::Invalid);
        let known = |token: &Token| {
            let character = token.text(text).chars().next()?;
            Some((token.range(), character, lookalike(character)?.1))
        };
        let found: Vec<(TextRange, char, &str)> = invalid.filter_map(known).collect();
        let (&(place, character, _), mut text) = (found.first()?, text.to_owned());
        for &(range, character, plain) in &found {
            // What ends a token stays with that.
            let width = range.len().into();
            let padded =
                if "”’′".contains(character) { format!("{plain:<width$}") } else { format!("{plain:>width$}") };
            text.replace_range(std::ops::Range::<usize>::from(range), &padded);
        }
        let edits = found.iter().map(|&(range, _, plain)| Edit { range, text: plain.to_owned() }).collect();
        let mend = Mend { slip: Slip::Pasted { character, count: found.len() }, place, edits, opener: None };
        Some(Self { text, hidden: None, mend, cost: 0 })
    }

    /// Gives the token that is hidden its kind and its place back.
    pub fn unmask(&self, tokens: &mut [Token]) {
        let Some((range, word)) = self.hidden else { return };
        for token in tokens.iter_mut().filter(|token| token.start == range.start().into()) {
            let made = word.token(token.start, range.end().into());
            *token = Token { trailing: token.trailing.max(made.end), ..made };
        }
    }

    pub fn add_to(&self, reading: &mut Reading) {
        reading.cost += self.cost;
        let index = reading.mends.partition_point(|mend| mend.place.start() < self.mend.place.start());
        reading.mends.insert(index, self.mend.clone());
    }

    /// Where the text that it changes ends.
    pub fn end(&self) -> u32 {
        self.mend.edits.last().map_or(0, |edit| edit.range.end().into())
    }

    /// Nothing is known of what a string that is being typed will be, such as a format.
    pub fn guess(&self) -> Option<Guess> {
        (self.mend.slip == Slip::UnclosedString).then_some(Guess { ends: self.mend.place, is_rough: true })
    }
}
