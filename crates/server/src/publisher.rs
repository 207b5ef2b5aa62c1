//! Brings what the client shows in line with the state.

use std::collections::{HashMap, HashSet};

use explain::printable;
use tower_lsp_server::ls_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp_server::ls_types::{Diagnostic, MessageType, PublishDiagnosticsParams, ShowMessageParams, Uri};

use crate::checked::Revision;
use crate::features::diagnostics;
use crate::features::status::Status;
use crate::features::view::View;
use crate::outbox::Outbox;
use crate::state::State;

pub struct Publisher {
    outbox: Outbox,
    /// The open documents, and the closed files that have diagnostics.
    shown: HashMap<Uri, Shown>,
    told: HashSet<String>,
}

/// What the client was last sent for a file.
#[derive(Default)]
struct Shown {
    /// `None` for a closed file. An editor drops what it was sent for another version.
    revision: Option<Revision>,
    diagnostics: Vec<Diagnostic>,
    status: Option<Status>,
}

impl Publisher {
    pub fn new(outbox: Outbox) -> Self {
        Self { outbox, shown: HashMap::new(), told: HashSet::new() }
    }

    pub fn publish(&mut self, state: &State, touched: impl IntoIterator<Item = Uri>) {
        let has_result = |uri: &Uri| state.documents().contains_key(uri) || state.closed_file(uri).is_some();
        let (kept, gone): (Vec<Uri>, Vec<Uri>) = touched.into_iter().partition(has_result);
        // These come first, since the editor's URI and ours may be two spellings of one file.
        for uri in gone.into_iter().filter(|uri| self.shown.remove(uri).is_some()) {
            self.outbox.notify::<PublishDiagnostics>(&PublishDiagnosticsParams::new(uri, Vec::new(), None));
        }
        kept.iter().for_each(|uri| self.publish_file(state, uri));
    }

    fn publish_file(&mut self, state: &State, uri: &Uri) {
        let (shown, document) = (self.shown.entry(uri.clone()).or_default(), state.documents().get(uri));
        let Some(view) = View::of_document(state, uri).or_else(|| View::of_closed(state, uri)) else { return };
        let (revision, version) = document.map(|document| (document.revision, document.version)).unzip();
        let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics::all(&view), version);
        if (shown.revision, &shown.diagnostics) != (revision, &params.diagnostics) {
            self.outbox.notify::<PublishDiagnostics>(&params);
        }
        let version = version.filter(|_| state.abilities.status);
        let status = version.map(|version| Status::finished(&view, version, &params.diagnostics));
        if let Some(status) = status.as_ref().filter(|_| (shown.revision, &shown.status) != (revision, &status)) {
            self.outbox.notify::<Status>(status);
        }
        *shown = Shown { revision, diagnostics: params.diagnostics, status };
    }

    /// Says that the document is being solved, unless its result has come in meanwhile.
    pub fn say_solving(&self, state: &State, uri: &Uri) {
        let waiting = state.documents().get(uri).filter(|document| !document.is_checked && state.abilities.status);
        if let Some(document) = waiting {
            self.outbox.notify::<Status>(&Status::solving(uri.clone(), document.version));
        }
    }

    pub fn tell(&self, typ: MessageType, message: &str) {
        let message = format!("typeblame: {}", printable(message));
        self.outbox.notify::<ShowMessage>(&ShowMessageParams { typ, message });
    }

    pub fn tell_once(&mut self, typ: MessageType, message: String) {
        if !self.told.contains(&message) {
            tracing::warn!("{}", printable(&message));
            self.tell(typ, &message);
            self.told.insert(message);
        }
    }
}
