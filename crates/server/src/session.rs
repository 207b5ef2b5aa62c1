//! The state that the handlers and the worker share.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use analysis::report::{Error, QuickFix, Review, Source};
use dashmap::DashMap;
use ropey::Rope;
use tokio::sync::{Notify, watch};
use tower_lsp_server::ls_types::notification::ShowMessage;
use tower_lsp_server::ls_types::{Diagnostic, MessageType, ShowMessageParams, Uri};

use crate::abilities::Abilities;
use crate::features::closed::ClosedFiles;
use crate::features::trails::Trails;
use crate::outbox::Outbox;
use crate::settings::ServerSettings;
use crate::uris::{Links, real_path_of};

pub struct Session {
    /// Never hold an entry across an `await`.
    pub documents: DashMap<Uri, OpenDocument>,
    pub abilities: OnceLock<Abilities>,
    pub settings: watch::Sender<ServerSettings>,
    pub outbox: Outbox,
    /// Fires when a document changes, closes or gets a result.
    pub news: Notify,
    /// The document that the worker is checking.
    pub busy: watch::Sender<Option<Uri>>,
    /// How far the check of the closed files is, while there is one.
    pub sweep: watch::Sender<Option<Sweep>>,
    pub closed: ClosedFiles,
    pub trails: Trails,
    pub links: Links,
    /// Fires when the editor has died.
    pub orphaned: Notify,
}

/// A count of files.
#[derive(Clone, Copy)]
pub struct Sweep {
    pub done: usize,
    pub total: usize,
}

impl Session {
    pub fn new(outbox: Outbox) -> Session {
        Session {
            documents: DashMap::new(),
            abilities: OnceLock::new(),
            settings: watch::Sender::default(),
            outbox,
            news: Notify::new(),
            busy: watch::Sender::default(),
            sweep: watch::Sender::default(),
            closed: ClosedFiles::default(),
            trails: Trails::default(),
            links: Links::default(),
            orphaned: Notify::new(),
        }
    }

    pub fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    pub fn companion(&self) -> bool {
        self.settings.borrow().companion
    }

    pub fn tell(&self, typ: MessageType, message: &str) {
        self.outbox.notify::<ShowMessage>(&ShowMessageParams { typ, message: format!("typeblame: {message}") });
    }

    pub fn is_open(&self, real: &Path) -> bool {
        self.documents.iter().any(|document| real_path_of(document.key()).as_deref() == Some(real))
    }

    /// A copy of the document, which is cheap.
    pub fn document(&self, uri: &Uri) -> Option<OpenDocument> {
        self.documents.get(uri).map(|document| document.clone())
    }

    /// Waits until the document's present text has a result that is `ready`. `None` if it changes or closes first.
    pub async fn result(&self, uri: &Uri, ready: impl Fn(&Reviewed) -> bool) -> Option<OpenDocument> {
        let revision = self.documents.get(uri)?.revision;
        loop {
            let news = self.news.notified();
            let document = self.document(uri).filter(|document| document.revision == revision)?;
            if document.checked.as_ref().is_some_and(&ready) {
                return Some(document);
            }
            news.await;
        }
    }
}

/// Counts the openings and edits of all documents. Unlike a client's version numbers, it never repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(pub u64);

#[derive(Clone)]
pub struct OpenDocument {
    pub text: Rope,
    pub version: i32,
    pub revision: Revision,
    /// The result for this very text.
    pub checked: Option<Reviewed>,
    /// What the client has been sent for this version.
    pub published: Option<Arc<Vec<Diagnostic>>>,
}

impl OpenDocument {
    pub fn new(text: Rope, version: i32, revision: Revision) -> OpenDocument {
        OpenDocument { text, version, revision, checked: None, published: None }
    }
}

#[derive(Clone, Default)]
pub struct Reviewed {
    pub review: Arc<Review>,
    /// Why there is no report.
    pub failure: Option<String>,
    /// `None` until the worker has had time for them.
    pub fixes: Option<Arc<[QuickFix]>>,
    /// For each error, the rank of the source that the user has stepped to.
    pub ranks: Vec<usize>,
    /// How many places the user has marked as correct.
    pub marks: usize,
}

/// An error as the user now sees it.
#[derive(Clone, Copy)]
pub struct ShownError<'a> {
    pub index: usize,
    pub error: &'a Error,
    pub rank: usize,
}

impl<'a> ShownError<'a> {
    pub fn source(&self) -> &'a Source {
        &self.error.sources[self.rank]
    }

    /// The source to underline. One with a part in another file cannot be, so the first stands in.
    pub fn underlined(&self) -> ShownError<'a> {
        let here = self.source().locations.iter().all(|location| location.place.file.is_none());
        ShownError { rank: if here { self.rank } else { 0 }, ..*self }
    }

    /// The other sources, with their ranks.
    pub fn others(&self) -> impl Iterator<Item = (usize, &'a Source)> + use<'a> {
        let shown = self.rank;
        self.error.sources.iter().enumerate().filter(move |(rank, _)| *rank != shown)
    }
}
