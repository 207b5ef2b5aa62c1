//! One line of JSON for each file. Fields may be added, never changed.

use std::borrow::Cow;
use std::collections::BTreeMap;

use analysis::TextRange;
use analysis::report::{self, LocationKind};
use explain::steers;
use serde::Serialize;

use super::CheckedFile;
use super::files::{Point, ShownFile, ShownFiles};

#[derive(Serialize)]
struct JsonReport<'a> {
    path: Cow<'a, str>,
    unchecked: usize,
    expressions: usize,
    skipped: BTreeMap<&'static str, usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown: Option<&'a str>,
    stats: JsonStats,
    errors: Vec<JsonError<'a>>,
    notices: Vec<JsonNotice<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    changes: Vec<JsonChange<'a>>,
}

#[derive(Serialize)]
struct JsonChange<'a> {
    #[serde(flatten)]
    said: Said<'a>,
    errors: &'a [usize],
}

#[derive(Serialize)]
struct JsonStats {
    iterations: usize,
    expansions: usize,
    assertions: usize,
    z3_calls: usize,
}

#[derive(Serialize)]
struct JsonNotice<'a> {
    message: &'a str,
    #[serde(flatten)]
    span: Option<JsonSpan>,
}

#[derive(Serialize)]
struct JsonError<'a> {
    kind: &'static str,
    message: String,
    optimal: bool,
    sources: Vec<JsonSource<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    compiler: Option<JsonSpan>,
    fixes: Vec<JsonFix>,
}

#[derive(Serialize)]
struct JsonSource<'a> {
    cost: u64,
    locations: Vec<JsonLocation<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Vec<JsonEdit>>,
}

#[derive(Serialize)]
struct JsonLocation<'a> {
    kind: &'static str,
    #[serde(flatten)]
    said: Said<'a>,
    evidence: Vec<Said<'a>>,
}

/// A message about a place.
#[derive(Serialize)]
struct Said<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<Cow<'a, str>>,
    #[serde(flatten)]
    span: JsonSpan,
    message: String,
}

#[derive(Serialize)]
struct JsonSpan {
    start: Point,
    end: Point,
}

#[derive(Serialize)]
struct JsonFix {
    mistake: &'static str,
    confidence: &'static str,
    title: String,
    explanation: String,
    edits: Vec<JsonEdit>,
}

#[derive(Serialize)]
struct JsonEdit {
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    #[serde(flatten)]
    span: JsonSpan,
    text: String,
}

pub fn render(checked: &CheckedFile, files: &ShownFiles) -> String {
    let report::Report { errors, notices, unchecked, expressions, stats } = &checked.review.report;
    let report = JsonReport {
        path: checked.path.to_string_lossy(),
        unchecked: *unchecked,
        expressions: *expressions,
        skipped: checked.review.skipped.iter().map(|(cause, count)| (cause.name(), count)).collect(),
        unknown: checked.review.lack.as_deref(),
        stats: JsonStats {
            iterations: stats.iterations,
            expansions: stats.expansions,
            assertions: stats.assertions,
            z3_calls: checked.review.z3_calls,
        },
        errors: (0..errors.len()).map(|index| error(checked, index, files)).collect(),
        changes: (checked.review.changes.iter())
            .map(|it| JsonChange { said: said(&it.place, &it.message, files), errors: &it.errors })
            .collect(),
        notices: notices
            .iter()
            .map(|notice| JsonNotice { message: &notice.message, span: notice.range.map(|at| span(&files.main, at)) })
            .collect(),
    };
    let json = serde_json::to_string(&report).expect("strings, numbers and lists always serialize");
    escape_steering(&json) + "\n"
}

/// JSON itself escapes only the controls below the space.
fn escape_steering(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len() + 1);
    for c in json.chars() {
        if steers(c) {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

fn error<'a>(checked: &CheckedFile<'a>, index: usize, files: &ShownFiles) -> JsonError<'a> {
    let error = &checked.review.report.errors[index];
    let source = |(rank, source): (usize, &'a report::Source)| JsonSource {
        cost: source.cost,
        locations: source.locations.iter().map(|at| location(at, files)).collect(),
        witness: checked
            .review
            .witnesses
            .iter()
            .find(|it| (it.error, it.source) == (index, rank))
            .map(|it| edits(&it.edits, files)),
    };
    JsonError {
        kind: error.kind.name(),
        message: error.message.to_string(),
        optimal: error.optimal,
        sources: error.sources.iter().enumerate().map(source).collect(),
        compiler: error.compiler.map(|range| span(&files.main, range)),
        fixes: checked.fixes_of(index).map(|found| fix(found, files)).collect(),
    }
}

fn location<'a>(location: &'a report::Location, files: &ShownFiles) -> JsonLocation<'a> {
    JsonLocation {
        kind: match location.kind {
            LocationKind::Expression => "expression",
            LocationKind::Pattern => "pattern",
            LocationKind::Annotation => "annotation",
            LocationKind::Declaration => "declaration",
        },
        said: said(&location.place, &location.message, files),
        evidence: location.evidence.iter().map(|evidence| said(&evidence.place, &evidence.message, files)).collect(),
    }
}

fn said<'a>(place: &'a report::Place, message: &report::Text, files: &ShownFiles) -> Said<'a> {
    Said {
        path: place.file.as_ref().map(|file| file.path.to_string_lossy()),
        span: span(files.of(place), place.range),
        message: message.to_string(),
    }
}

fn fix(found: &report::QuickFix, files: &ShownFiles) -> JsonFix {
    let report::Fix { mistake, title, explanation, .. } = &found.fix;
    JsonFix {
        mistake,
        confidence: found.confidence.name(),
        title: title.to_string(),
        explanation: explanation.to_string(),
        edits: edits(&found.by_file(), files),
    }
}

fn edits(parts: &[report::FileEdits], files: &ShownFiles) -> Vec<JsonEdit> {
    let of_file = |part: &report::FileEdits, edit: &report::Edit| JsonEdit {
        path: part.file.as_ref().map(|file| file.path.to_string_lossy().into_owned()),
        span: span(files.named(part.file.as_deref()), edit.range),
        text: edit.text.clone(),
    };
    parts.iter().flat_map(|part| part.edits.iter().map(|edit| of_file(part, edit))).collect()
}

fn span(file: &ShownFile, range: TextRange) -> JsonSpan {
    JsonSpan { start: file.point(range.start()), end: file.point(range.end()) }
}
