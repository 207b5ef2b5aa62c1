//! An ill-typed program whose mistake is known.

use std::ops::Range;

use serde::Deserialize;

use crate::likeness;

pub type Bytes = Range<usize>;

/// By how many bytes a place may exceed the edit that it touches, and still be right.
const SLACK: usize = 30;

pub struct Example {
    /// The index of the line that it comes from, or else of the case in its corpus.
    pub number: usize,
    pub kind: String,
    pub text: String,
    /// What its author made of it.
    pub fixed: String,
    pub truth: Truth,
}

pub enum Truth {
    /// All the expressions, and those that the author's fix changed.
    Fix {
        expressions: Vec<Bytes>,
        changed: Vec<Bytes>,
    },
    /// The tokens that the author changed. For an insertion, it is the gap between two.
    Tokens(Vec<Bytes>),
    Slips(Vec<Bytes>),
    /// Any of them is a fair answer, and so is what lies closely around one.
    Places(Vec<Bytes>),
}

/// A line of the students' data. An attempt has a `kind`, and no `spans`.
#[derive(Deserialize)]
pub struct Student {
    id: String,
    bad: String,
    fix: String,
    changed: Vec<(usize, usize)>,
    spans: Option<Vec<(usize, usize)>>,
    kind: Option<String>,
}

impl Example {
    pub fn of_student(number: usize, Student { id, bad, fix, changed, spans, kind }: Student) -> Result<Self, String> {
        let ranges = |spans: Vec<(usize, usize)>| -> Result<Vec<Bytes>, String> {
            let inside = |(start, end)| bad.get(start..end).map(|_| start..end);
            spans.into_iter().map(inside).collect::<Option<_>>().ok_or(format!("a span of {id} is outside its program"))
        };
        let strip = |spans: Vec<Bytes>| spans.into_iter().map(|span| bare(&bad, span)).collect();
        let truth = match spans {
            Some(spans) => Truth::Fix { expressions: strip(ranges(spans)?), changed: strip(ranges(changed)?) },
            None => Truth::Tokens(ranges(changed)?),
        };
        Ok(Self { number, kind: kind.unwrap_or_else(|| "student".to_owned()), text: bad, fixed: fix, truth })
    }

    pub fn of_slips(number: usize, kind: &str, (text, spans): (String, Vec<Bytes>), original: &str) -> Self {
        Self { number, kind: kind.to_owned(), text, fixed: original.to_owned(), truth: Truth::Slips(spans) }
    }

    /// A text before one small edit.
    pub fn of_edit(number: usize, text: String, fixed: String) -> Self {
        let truth = Truth::Tokens(vec![likeness::difference(&text, &fixed)]);
        Self { number, kind: "commit".to_owned(), text, fixed, truth }
    }

    /// Whether a model should learn to blame `span`. A slip in a call is no fault of its function.
    pub fn teaches(&self, span: Bytes, is_callee: bool) -> bool {
        match &self.truth {
            Truth::Slips(slips) if is_callee => slips.iter().any(|slip| bare(&self.text, slip.clone()) == span),
            _ => self.judge(span).1,
        }
    }

    /// Whether the first line of `span` is inside one of the places, or the span is one line closely around it.
    fn is_at(&self, Range { start, end }: Bytes, places: &[Bytes]) -> bool {
        let line = self.text[start..end].find('\n');
        places.iter().map(|place| bare(&self.text, place.clone())).any(|place| {
            let is_around =
                line.is_none() && start <= place.start && place.end <= end && end - start <= place.len() + SLACK;
            is_around || place.start <= start && line.map_or(end, |length| start + length) <= place.end
        })
    }

    /// Whether the first line of `span` touches an edit, and is not much longer.
    fn touches(&self, span: Bytes, changed: &[Bytes]) -> bool {
        let Range { start, end } = bare(&self.text, span.clone());
        let end = self.text[start..end].find('\n').map_or(end, |length| start + length);
        let reach = if span.end < end + 3 { span.end } else { end };
        changed.iter().any(|edit| span.start <= edit.end && edit.start <= reach && end - start <= edit.len() + SLACK)
    }

    /// What blaming `span` counts as, and whether that is right. Students' data labels only
    /// expressions, so an operator, a pattern or an annotation counts as the one around it.
    pub fn judge(&self, span: Bytes) -> (Bytes, bool) {
        let (written, span) = (span.clone(), bare(&self.text, span));
        let encloses = |outer: &Bytes| outer.start <= span.start && span.end <= outer.end;
        match &self.truth {
            Truth::Slips(slips) => (span.clone(), slips.iter().any(encloses)),
            Truth::Places(places) => (span.clone(), self.is_at(span, places)),
            Truth::Tokens(changed) => (span, self.touches(written, changed)),
            Truth::Fix { expressions, changed } => {
                let around = expressions.iter().filter(|outer| encloses(outer)).min_by_key(|outer| outer.len());
                let counted = around.unwrap_or(&span);
                (counted.clone(), changed.contains(counted))
            }
        }
    }
}

/// The span without the blanks and the parentheses around it.
fn bare(text: &str, span: Bytes) -> Bytes {
    let piece = &text[span.clone()];
    let start = span.end - piece.trim_start().len();
    let piece = piece.trim();
    let mut depth = 0;
    let closed = piece.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    if piece.len() > 2 && closed == Some(piece.len() - 1) {
        bare(text, start + 1..start + piece.len() - 1)
    } else {
        start..start + piece.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn student(changed: &str) -> Result<Example, String> {
        let line = format!(
            r#"{{"id":"s","bad":"f (a + b)","fix":"","spans":[[0,9],[0,1],[2,9],[3,4],[7,8]],"changed":{changed}}}"#
        );
        Example::of_student(0, serde_json::from_str(&line).unwrap())
    }

    #[test]
    fn an_operator_counts_as_its_application() {
        let case = student("[[2,9]]").unwrap();
        assert_eq!([5..6, 3..8, 3..4].map(|span| case.judge(span)), [(3..8, true), (3..8, true), (3..4, false)]);
    }

    #[test]
    fn only_parentheses_that_match_each_other_are_stripped() {
        assert_eq!(["( (a) )", "(a) (b)", "()"].map(|text| bare(text, 0..text.len())), [3..4, 0..7, 0..2]);
    }

    #[test]
    fn a_span_outside_the_program_is_refused() {
        assert_eq!(student("[[2,90]]").err().unwrap(), "a span of s is outside its program");
    }
}
