//! One error for each blamed location. Its evidence and the other candidates are related information.

use std::sync::Arc;

use analysis::report::{Location, Place};
use tower_lsp_server::ls_types::notification::PublishDiagnostics;
use tower_lsp_server::ls_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams, Range, Uri,
};

use super::status;
use super::view::{View, head};
use crate::session::{OpenDocument, Session, ShownError};

/// Sends the document's diagnostics, unless the client has these very ones. The caller holds the document's lock.
pub fn publish(session: &Session, uri: &Uri, document: &mut OpenDocument) {
    let Some(view) = View::new(session, uri, document) else { return };
    let hints = session.trails.hints(&view).into_iter().map(|hint| hint.diagnostic(&view));
    let params = PublishDiagnosticsParams::new(
        uri.clone(),
        all(&view).into_iter().chain(hints).collect(),
        Some(document.version),
    );
    if document.published.as_deref() != Some(&params.diagnostics) {
        session.outbox.notify::<PublishDiagnostics>(&params);
    }
    status::finished(session, &view);
    document.published = Some(Arc::new(params.diagnostics));
}

pub fn publish_all(session: &Session) {
    for mut entry in session.documents.iter_mut() {
        let (uri, document) = entry.pair_mut();
        publish(session, uri, document);
    }
}

pub fn clear(session: &Session, uri: Uri) {
    session.outbox.notify::<PublishDiagnostics>(&PublishDiagnosticsParams::new(uri, Vec::new(), None));
}

fn all(view: &View) -> Vec<Diagnostic> {
    let notices = view.checked.review.report.notices.iter().map(|notice| {
        plain(view.range(notice.range.unwrap_or_default()), DiagnosticSeverity::INFORMATION, notice.message.clone())
    });
    let failure = view.checked.failure.iter().map(|cause| {
        plain(Range::default(), DiagnosticSeverity::WARNING, format!("This file could not be checked: {cause}"))
    });
    let review = &view.checked.review;
    let lack = review.lack.iter().map(|lack| {
        let share = review.skipped.percent_checked(review.report.expressions);
        let message = format!("Only {share}% of this file is checked, mostly because {lack} is not known.");
        plain(Range::default(), DiagnosticSeverity::INFORMATION, message)
    });
    view.errors().flat_map(|shown| of_error(view, shown)).chain(notices).chain(lack).chain(failure).collect()
}

pub fn plain(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic { range, severity: Some(severity), source: Some("typeblame".into()), message, ..Diagnostic::default() }
}

pub fn of_error(view: &View, shown: ShownError) -> Vec<Diagnostic> {
    let shown = shown.underlined();
    let remark = match (shown.rank, shown.error.optimal) {
        (0, true) => String::new(),
        (0, false) => " (not proven: time ran out)".to_owned(),
        (rank, _) => format!(" (candidate {} of {})", rank + 1, shown.error.sources.len()),
    };
    let diagnostic = |location: &Location| Diagnostic {
        code: Some(NumberOrString::String(shown.error.kind.name().to_owned())),
        related_information: view.abilities.related_information.then(|| related(view, shown, location)),
        ..plain(view.range(location.head), DiagnosticSeverity::ERROR, format!("{}{remark}", location.message))
    };
    shown.source().locations.iter().map(diagnostic).collect()
}

fn related(view: &View, shown: ShownError, blamed: &Location) -> Vec<DiagnosticRelatedInformation> {
    let mut notes: Vec<(Place, String)> =
        blamed.evidence.iter().map(|evidence| (evidence.place.clone(), evidence.message.to_string())).collect();
    if blamed.head != blamed.place.range {
        notes.push((blamed.place.clone(), "All of this is blamed".to_owned()));
    }
    let partners = shown.source().locations.iter().filter(|other| other.place != blamed.place);
    notes.extend(partners.map(|other| (head(other), "This must change too".to_owned())));
    if !view.abilities.shared_hover {
        for (rank, source) in shown.others() {
            notes.extend(
                source.locations.iter().map(|at| (head(at), format!("Candidate {}: {}", rank + 1, at.message))),
            );
        }
        let compiler = shown.error.compiler.map(|range| Place { file: None, range });
        notes.extend(compiler.map(|place| (place, "The compiler will point here".to_owned())));
    }
    let located = |(place, message)| Some(DiagnosticRelatedInformation { location: view.locate(&place)?, message });
    notes.into_iter().filter_map(located).collect()
}
