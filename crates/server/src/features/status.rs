//! The `typeblame/status` notification, for our editor plugins' status items and evidence marks.

use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{Range, Uri};

use super::view::View;
use crate::session::Session;

#[derive(Serialize, Deserialize)]
struct StatusParams {
    uri: Uri,
    version: i32,
    state: Phase,
    errors: usize,
    unchecked: usize,
    /// The percentage of the expressions that was checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    checked: Option<f64>,
    blamed: Vec<Blamed>,
}

impl Notification for StatusParams {
    type Params = StatusParams;
    const METHOD: &'static str = "typeblame/status";
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Phase {
    Solving,
    Clean,
    Proven,
    NotProven,
    Failed,
}

/// An underlined location, and its evidence in the same document.
#[derive(Serialize, Deserialize)]
struct Blamed {
    range: Range,
    evidence: Vec<Range>,
}

/// Says that the document is being solved, unless its result has come in meanwhile.
pub fn solving(session: &Session, uri: &Uri) {
    let waiting = session.documents.get(uri).filter(|document| document.checked.is_none());
    if let Some(document) = waiting.filter(|_| session.abilities().status) {
        let (uri, version, state) = (uri.clone(), document.version, Phase::Solving);
        session.outbox.notify::<StatusParams>(&StatusParams {
            uri,
            version,
            state,
            errors: 0,
            unchecked: 0,
            checked: None,
            blamed: Vec::new(),
        });
    }
}

pub fn finished(session: &Session, view: &View) {
    if !view.abilities.status {
        return;
    }
    let (errors, review) = (view.errors().count(), &view.checked.review);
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
    session.outbox.notify::<StatusParams>(&StatusParams {
        uri: view.uri.clone(),
        version: view.document.version,
        state,
        errors,
        unchecked: review.report.unchecked,
        checked: Some(review.skipped.percent_checked(review.report.expressions)),
        blamed: blamed.collect(),
    });
}
