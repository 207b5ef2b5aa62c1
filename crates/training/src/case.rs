//! An ill-typed program whose mistake is known.

use std::ops::Range;

use serde::Deserialize;

pub type Bytes = Range<usize>;

pub struct Example {
    pub name: String,
    pub kind: &'static str,
    pub text: String,
    truth: Truth,
}

enum Truth {
    /// All the expressions, and those that the author's fix changed.
    Fix {
        expressions: Vec<Bytes>,
        changed: Vec<Bytes>,
    },
    Slips(Vec<Bytes>),
}

/// A line of the students' data.
#[derive(Deserialize)]
pub struct Student {
    id: String,
    bad: String,
    changed: Vec<(usize, usize)>,
    spans: Vec<(usize, usize)>,
}

impl Example {
    pub fn of_student(Student { id, bad, changed, spans }: Student) -> Result<Self, String> {
        let strip = |spans: Vec<(usize, usize)>| {
            let inside = |(start, end)| bad.get(start..end).map(|_| bare(&bad, start..end));
            spans.into_iter().map(inside).collect::<Option<_>>().ok_or(format!("a span of {id} is outside its program"))
        };
        let truth = Truth::Fix { expressions: strip(spans)?, changed: strip(changed)? };
        Ok(Self { name: id, kind: "student", text: bad, truth })
    }

    pub fn of_slips(name: String, kind: &'static str, (text, spans): (String, Vec<Bytes>)) -> Self {
        Self { name, kind, text, truth: Truth::Slips(spans) }
    }

    /// Whether a model should learn to blame `span`. A slip in a call is no fault of its function.
    pub fn teaches(&self, span: Bytes, is_callee: bool) -> bool {
        match &self.truth {
            Truth::Slips(slips) if is_callee => slips.iter().any(|slip| bare(&self.text, slip.clone()) == span),
            _ => self.judge(span).1,
        }
    }

    /// What blaming `span` counts as, and whether that is right. Students' data labels only
    /// expressions, so an operator, a pattern or an annotation counts as the one around it.
    pub fn judge(&self, span: Bytes) -> (Bytes, bool) {
        let span = bare(&self.text, span);
        let encloses = |outer: &Bytes| outer.start <= span.start && span.end <= outer.end;
        match &self.truth {
            Truth::Slips(slips) => (span.clone(), slips.iter().any(encloses)),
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
        let line =
            format!(r#"{{"id":"s","bad":"f (a + b)","spans":[[0,9],[0,1],[2,9],[3,4],[7,8]],"changed":{changed}}}"#);
        Example::of_student(serde_json::from_str(&line).unwrap())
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
