//! The markers that git leaves where it cannot merge. The first side of each conflict is read.

use text_size::{TextRange, TextSize};

use crate::lexer::raw_tokens;
use crate::{Edit, Mend, Reading, Side, Slip, SyntaxError, SyntaxErrorKind};

const OURS: &str = "<<<<<<<";

/// The text with blanks for the markers and for all but the first sides, and an error for each conflict.
pub fn mask(text: &str) -> Option<(String, Vec<SyntaxError>)> {
    memchr::memmem::find(text.as_bytes(), OURS.as_bytes())?;
    let (mut masked, mut errors, mut from) = (Vec::from(text), Vec::new(), 0);
    // In a string or a comment, a marker is text like any other.
    let is_marker = |start: usize| text[start..].starts_with(OURS) && (start == 0 || text[..start].ends_with('\n'));
    while let Some(start) = raw_tokens(text, from).map(|token| token.start as usize).find(|&start| is_marker(start))
        && let Some(conflict) = Conflict::at(text, start)
    {
        for part in conflict.all_but(Some(Side::Ours)) {
            crate::conditional::blank(&mut masked[std::ops::Range::<usize>::from(part)]);
        }
        errors.push(conflict.error(text));
        from = conflict.last.end().into();
    }
    Some((String::from_utf8(masked).ok()?, errors)).filter(|(_, errors)| !errors.is_empty())
}

/// The lines of its markers. The `middle` includes the common ancestor, if that is shown.
struct Conflict {
    first: TextRange,
    middle: TextRange,
    last: TextRange,
}

impl Conflict {
    fn at(text: &str, start: usize) -> Option<Self> {
        let mut end = TextSize::new(start as u32);
        let mut lines = text[start..].split_inclusive('\n').map(|line| {
            end += TextSize::of(line);
            TextRange::new(end - TextSize::of(line), end)
        });
        let mut next = |markers: &[&str]| lines.find(|&line| markers.iter().any(|it| text[line].starts_with(it)));
        let (first, mut middle) = (next(&[OURS])?, next(&["|||||||", "======="])?);
        if text[middle].starts_with('|') {
            middle = middle.cover(next(&["======="])?);
        }
        Some(Self { first, middle, last: next(&[">>>>>>>"])? })
    }

    /// What goes if one side is kept, or both.
    fn all_but(&self, kept: Option<Side>) -> Vec<TextRange> {
        match kept {
            Some(Side::Ours) => vec![self.first, self.middle.cover(self.last)],
            Some(Side::Theirs) => vec![self.first.cover(self.middle), self.last],
            None => vec![self.first, self.middle, self.last],
        }
    }

    fn error(&self, text: &str) -> SyntaxError {
        let place = TextRange::at(self.first.start(), TextSize::of(text[self.first].trim_end()));
        let reading = |kept: Option<Side>| {
            let edits = self.all_but(kept).into_iter().map(|range| Edit { range, text: String::new() }).collect();
            Reading { cost: 0, mends: vec![Mend { slip: Slip::Conflict { kept }, place, edits, opener: None }] }
        };
        let message = "Syntax error: these are git's markers of a conflict.".to_owned();
        SyntaxError {
            extent: self.first.cover(self.last),
            readings: [Some(Side::Ours), Some(Side::Theirs), None].map(reading).into(),
            ..SyntaxError::new(SyntaxErrorKind::Syntax, place, message)
        }
    }
}
