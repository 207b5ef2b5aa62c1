//! The `typeblame/status` notification, for our editor plugins' status items and evidence marks.

use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{Diagnostic, DiagnosticSeverity, Range, Uri};

use super::view::View;

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    uri: Uri,
    version: i32,
    state: Phase,
    /// The diagnostics that are errors, as the editor's list of problems counts them.
    errors: usize,
    /// The errors that are left to the other server.
    left_out: usize,
    unchecked: usize,
    /// The percentage of the expressions that was checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    checked: Option<f64>,
    blamed: Vec<Blamed>,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &'static str = "typeblame/status";
}

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Phase {
    Solving,
    Clean,
    Proven,
    NotProven,
    Failed,
}

/// An underlined location, and its evidence in the same document.
#[derive(PartialEq, Serialize, Deserialize)]
struct Blamed {
    range: Range,
    evidence: Vec<Range>,
}

impl Status {
    pub fn solving(uri: Uri, version: i32) -> Self {
        let (errors, left_out, unchecked, checked, blamed) = Default::default();
        Self { uri, version, state: Phase::Solving, errors, left_out, unchecked, checked, blamed }
    }

    pub fn finished(view: &View, version: i32, diagnostics: &[Diagnostic]) -> Self {
        let errors =
            diagnostics.iter().filter(|diagnostic| diagnostic.severity == Some(DiagnosticSeverity::ERROR)).count();
        let state = match errors {
            _ if view.checked.failure.is_some() => Phase::Failed,
            0 => Phase::Clean,
            _ if view.errors().all(|shown| shown.error.optimal) => Phase::Proven,
            _ => Phase::NotProven,
        };
        let blamed = view.errors().flat_map(|shown| &shown.underlined().source().locations).map(|location| {
            let here = location.evidence.iter().filter(|evidence| evidence.place.file.is_none());
            Blamed { range: view.range(location.head), evidence: here.map(|it| view.range(it.place.range)).collect() }
        });
        let review = &view.checked.review;
        Self {
            uri: view.uri.clone(),
            version,
            state,
            errors,
            left_out: view.all_errors().filter(|shown| view.is_left_out(*shown)).count(),
            unchecked: review.report.unchecked,
            checked: Some(review.skipped.percent_checked(review.report.expressions)),
            blamed: blamed.collect(),
        }
    }
}
