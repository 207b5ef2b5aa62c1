//! What the engine's threads hear, and what they answer.

use std::path::PathBuf;
use std::sync::Arc;

use analysis::report::{ChangeId, QuickFix};
use analysis::{Baseline, TextRange};
use tokio::sync::mpsc::UnboundedSender;
use tower_lsp_server::ls_types::{MessageType, Uri};

use crate::checked::{Checked, CheckedFile, Revision, Snapshot};
use crate::settings::ServerSettings;

/// Each thread hears all of these, in order.
#[derive(Clone)]
pub enum Change {
    /// The baseline is the one under which the file had errors while it was closed.
    Opened(Uri, Snapshot, Option<Baseline>),
    /// The edits, and the text that they lead to.
    Edited(Uri, Vec<ContentChange>, Snapshot),
    Saved(Uri),
    Closed(Uri),
    Settings(ServerSettings),
    /// The real paths of the workspace's folders.
    Workspace(Vec<PathBuf>),
    /// Any file may have changed. Which one is never said: each thread compares what it has read with the disk.
    Disk(Urgency),
    MarkedCorrect(Uri, TextRange),
    MarksCleared(Uri),
    /// The changes that the user has called mistakes.
    Mistakes(Vec<ChangeId>),
    StopProjectCheck,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// Something says that a file has changed.
    Soon,
    /// Only time has passed.
    Routine,
}

#[derive(Clone)]
pub struct ContentChange {
    /// `None` for the whole text.
    pub range: Option<TextRange>,
    pub text: String,
}

pub enum Event {
    /// The document that the worker is checking now.
    Busy(Option<Uri>),
    Checked(Uri, Revision, Checked),
    /// They belong to the document's last result.
    Fixes(Uri, Revision, Arc<[QuickFix]>),
    /// `None` if the file has no error, or is no longer one of the workspace.
    CheckedFile(PathBuf, Option<CheckedFile>),
    /// How far the check of the closed files is, while there is one.
    Progress(Option<Progress>),
    /// Something that the user is told, once.
    Message(MessageType, String),
    /// Our own watcher has heard of a change.
    DiskChanged,
}

/// A count of files.
#[derive(Clone, Copy)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

#[derive(Clone)]
pub struct Events(pub UnboundedSender<Event>);

impl Events {
    pub fn send(&self, event: Event) {
        // This fails only once the message loop has ended.
        drop(self.0.send(event));
    }

    /// Tells the user if a check has failed through a fault of ours, and gives the cause in any case.
    pub fn failure(&self, error: &analysis::CheckError) -> String {
        if matches!(error, analysis::CheckError::Internal(_)) {
            self.send(Event::Message(MessageType::ERROR, format!("A file could not be checked: {error}")));
        }
        error.to_string()
    }
}
