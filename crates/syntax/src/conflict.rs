//! The markers that git leaves where it cannot merge. The first side of each conflict is read.

use text_size::{TextRange, TextSize};

use crate::lexer::raw_tokens;
use crate::{Edit, Mend, Reading, Side, Slip, SyntaxError, SyntaxErrorKind, limits};

const OURS: &str = "<<<<<<<";
const THEIRS: &str = ">>>>>>>";

/// The text with blanks for the markers and for all but the first sides, and an error for each conflict.
pub fn mask(text: &str) -> Option<(String, Vec<SyntaxError>)> {
    let is_marker = |start: usize| {
        let (marker, rest) = text[start..].split_at_checked(OURS.len()).unwrap_or_default();
        let is_whole = rest.is_empty() || rest.starts_with([' ', '\r', '\n']);
        matches!(marker, OURS | THEIRS | "=======") && is_whole && (start == 0 || text[..start].ends_with('\n'))
    };
    [OURS, THEIRS]
        .iter()
        .any(|marker| memchr::memmem::find_iter(text.as_bytes(), marker).any(is_marker))
        .then_some(())?;
    let (mut masked, mut errors, mut from) = (Vec::from(text), Vec::new(), 0);
    // In a string or a comment, a marker is text like any other.
    while let Some(start) = raw_tokens(text, from).map(|token| token.start as usize).find(|&start| is_marker(start))
        && errors.len() < limits::SYNTAX_ERRORS
    {
        let error = Conflict::at(text, start).map_or_else(|| lone(text, start), |conflict| conflict.error(text));
        for edit in error.readings[0].edits() {
            crate::conditional::blank(&mut masked[std::ops::Range::<usize>::from(edit.range)]);
        }
        from = error.extent.end().into();
        errors.push(error);
    }
    Some((String::from_utf8(masked).ok()?, errors)).filter(|(_, errors)| !errors.is_empty())
}

/// The error whose readings each have a slip, and remove some parts. `first` is the line of the first marker.
fn error(text: &str, first: TextRange, extent: TextRange, choices: Vec<(Slip, Vec<TextRange>)>) -> SyntaxError {
    let place = TextRange::at(first.start(), TextSize::of(text[first].trim_end()));
    let reading = |(slip, parts): (Slip, Vec<TextRange>)| {
        let edits = parts.into_iter().map(|range| Edit { range, text: String::new() }).collect();
        Reading { cost: 0, mends: vec![Mend { slip, place, edits, opener: None }] }
    };
    let message = "Syntax error: this is one of git's conflict markers.".to_owned();
    SyntaxError {
        extent,
        readings: choices.into_iter().map(reading).collect(),
        ..SyntaxError::new(SyntaxErrorKind::Syntax, place, message)
    }
}

fn lone(text: &str, start: usize) -> SyntaxError {
    let line = TextRange::at(
        TextSize::new(start as u32),
        TextSize::of(text[start..].split_inclusive('\n').next().unwrap_or_default()),
    );
    error(text, line, line, vec![(Slip::LoneMarker, vec![line])])
}

/// The lines of its markers. The `middle` includes the common ancestor, if that is shown.
struct Conflict {
    first: TextRange,
    middle: TextRange,
    last: TextRange,
}

impl Conflict {
    fn at(text: &str, start: usize) -> Option<Self> {
        text[start..].starts_with(OURS).then_some(())?;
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
        Some(Self { first, middle, last: next(&[THEIRS])? })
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
        let choices =
            [Some(Side::Ours), Some(Side::Theirs), None].map(|kept| (Slip::Conflict { kept }, self.all_but(kept)));
        error(text, self.first, self.first.cover(self.last), choices.into())
    }
}
