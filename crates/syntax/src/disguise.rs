//! Mistakes that change how the text is cut into tokens: a string or a comment that does not end, pasted characters, and
//! words in another order.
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

/// How many ranks less likely a string is for each earlier one that goes over several lines.
const LATER_STRING: u32 = 14;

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
        all.extend((0..tokens.len()).filter_map(|at| Self::reordered(text, &tokens[at..])).take(1));
        let is_suspect = |token: &&Token| {
            let goes_on = token.kind == Tok::Unclosed || token.kind == Tok::String && token.text(text).contains('\n');
            goes_on && token.text(text).starts_with('"')
        };
        let starts: Vec<usize> = tokens.iter().filter(is_suspect).map(|token| token.start as usize).collect();
        // A line that ends in `\` is meant to go on, unless it is being typed. Then the next string is the first wrong one.
        let first =
            starts.iter().position(|&start| !text[..line_end(text, start)].ends_with('\\')).unwrap_or(starts.len());
        for (index, &start) in starts.iter().enumerate().skip(first.saturating_sub(1)).take(MOST_TRIED) {
            let rank = if index < first { 1 } else { LATER_STRING * (index - first) as u32 };
            all.extend(Self::strings(text, start, rank));
        }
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
    fn strings(text: &str, start: usize, rank: u32) -> Vec<Self> {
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
        (rank..).zip(ends.iter().rev()).map(disguise).collect()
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

    /// `rec let`, `mutable val`, `type tree 'a` or `list<int>` at the start of these tokens.
    fn reordered(text: &str, tokens: &[Token]) -> Option<Self> {
        let (kind, word) = (
            |at: usize| tokens.get(at).map_or(Tok::Eof, |it| it.kind),
            |at: usize| tokens.get(at).map_or("", |it| it.text(text)),
        );
        let (first, last, new) = match (kind(0), kind(1), kind(2), kind(3)) {
            (Tok::Rec, Tok::Let, ..) | (Tok::Mutable, Tok::Val, ..) => (0, 1, format!("{} {}", word(1), word(0))),
            (Tok::Type | Tok::And, Tok::Lower, Tok::Quote, Tok::Lower) => (1, 3, format!("'{} {}", word(3), word(1))),
            (Tok::Colon | Tok::Of, Tok::Lower, _, Tok::Lower) if (word(2), word(4)) == ("<", ">") => {
                (1, 4, format!("{} {}", word(3), word(1)))
            }
            _ => return None,
        };
        let (place, mut text) = (tokens[first].range().cover(tokens[last].range()), text.to_owned());
        let width = usize::from(place.len());
        (new.len() <= width && text[place].is_ascii()).then_some(())?;
        text.replace_range(std::ops::Range::<usize>::from(place), &format!("{new:<width$}"));
        let edits = vec![Edit { range: place, text: new.clone() }];
        Some(Self {
            text,
            hidden: None,
            mend: Mend { slip: Slip::Reordered { new }, place, edits, opener: None },
            cost: COST[0],
        })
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

    /// Adds its own mend to one of the readings of its text. `None` if they edit the same place.
    pub fn add_to(&self, mut reading: Reading) -> Option<Reading> {
        let (mut own, end) = (self.mend.clone(), TextSize::new(self.end()));
        let hidden = self.hidden.map_or(self.mend.place, |(range, _)| range);
        let is_inside = |edit: &Edit| edit.range.start() < hidden.end() && hidden.start() < edit.range.end();
        let overlaps = |edit: &Edit| {
            own.edits.iter().any(|it| it.range.intersect(edit.range).is_some_and(|both| !both.is_empty()))
        };
        reading.edits().all(|edit| !is_inside(edit) && !overlaps(edit)).then_some(())?;
        // What else the line of a string lacks is a part of the same mistake.
        let follows = |mend: &Mend| {
            matches!(&mend.edits[..], [edit] if edit.range == TextRange::empty(end)) && !mend.slip.is_makeshift()
        };
        if let Some(index) = reading.mends.iter().position(follows).filter(|_| own.slip == Slip::UnclosedString) {
            own.edits[0].text += &reading.mends.remove(index).edits[0].text;
        }
        reading.cost += self.cost;
        let index = reading.mends.partition_point(|mend| mend.place.start() < own.place.start());
        reading.mends.insert(index, own);
        Some(reading)
    }

    pub fn place(&self) -> TextRange {
        self.mend.place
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
