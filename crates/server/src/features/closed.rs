//! The errors that are shown for files that are not open.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use analysis::Baseline;
use ropey::Rope;
use tower_lsp_server::ls_types::notification::PublishDiagnostics;
use tower_lsp_server::ls_types::{Diagnostic, PublishDiagnosticsParams, Uri};

use super::view::View;
use super::{diagnostics, trails};
use crate::engine::lock;
use crate::session::{OpenDocument, Reviewed, Revision, Session};
use crate::uris::real_path_of;

/// By real path. The lock is held while publishing, so that a file which is being opened gets no late result.
#[derive(Default)]
pub struct ClosedFiles(Mutex<BTreeMap<PathBuf, (Vec<Diagnostic>, Baseline)>>);

pub fn shown(session: &Session) -> Vec<PathBuf> {
    lock(&session.closed.0).keys().cloned().collect()
}

pub fn show(session: &Session, path: &Path, text: &str, checked: Reviewed, baseline: Baseline) {
    let document = OpenDocument { checked: Some(checked), ..OpenDocument::new(Rope::from_str(text), 0, Revision(0)) };
    let Some(uri) = session.links.uri_of(path) else { return };
    let Some(view) = View::new(session, &uri, &document) else { return };
    let errors: Vec<Diagnostic> = view.errors().flat_map(|shown| diagnostics::of_error(&view, shown)).collect();
    if errors.is_empty() {
        return clear(session, path);
    }
    let mut files = lock(&session.closed.0);
    if session.is_open(path) {
        return;
    }
    if files.insert(path.to_path_buf(), (errors.clone(), baseline)).is_none_or(|(old, _)| old != errors) {
        session.outbox.notify::<PublishDiagnostics>(&PublishDiagnosticsParams::new(uri.clone(), errors, None));
    }
    session.trails.record(&view, false);
    drop(files);
    trails::announce(session);
}

pub fn clear(session: &Session, path: &Path) {
    let mut files = lock(&session.closed.0);
    if let Some(uri) = files.remove(path).and_then(|_| session.links.uri_of(path)) {
        session.trails.forget(&uri);
        diagnostics::clear(session, uri);
        drop(files);
        trails::announce(session);
    }
}

/// Hands a file over to the worker, and gives the baseline under which its errors were found.
pub fn open(session: &Session, uri: &Uri) -> Option<Baseline> {
    let path = real_path_of(uri)?;
    let (_, baseline) = lock(&session.closed.0).remove(&path)?;
    if let Some(other) = session.links.uri_of(&path).filter(|other| other != uri) {
        session.trails.forget(&other);
        diagnostics::clear(session, other);
    }
    Some(baseline)
}
