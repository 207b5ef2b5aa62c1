//! All that the message loop knows. What the client is shown is a function of it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::Baseline;
use analysis::report::{ChangeId, QuickFix};
use ropey::Rope;
use tower_lsp_server::ls_types::Uri;

use crate::abilities::Abilities;
use crate::checked::{Checked, CheckedFile, Revision, Snapshot};
use crate::settings::ServerSettings;
use crate::uris::{Links, listed_path_of, path_of, real_path_of};

#[derive(Default)]
pub struct State {
    pub abilities: Abilities,
    pub links: Links,
    /// The changes that the user has called mistakes.
    pub mistakes: Vec<ChangeId>,
    /// The candidate that the user last stepped to.
    pub last_step: Option<Step>,
    settings: ServerSettings,
    documents: BTreeMap<Uri, Document>,
    /// The closed files that have errors, each with its listed path, and the URI for each such path.
    closed: BTreeMap<Uri, (PathBuf, CheckedFile)>,
    closed_uris: HashMap<PathBuf, Uri>,
    last_revision: Revision,
    /// The files whose diagnostics may have changed since they were published.
    touched: BTreeSet<Uri>,
    /// A result that tells of a change has come or gone, which may alter a hint in any document.
    hints_are_touched: bool,
}

pub struct Document {
    pub text: Rope,
    pub version: i32,
    pub revision: Revision,
    /// `None` if it is no file.
    pub real: Option<PathBuf>,
    listed: Option<PathBuf>,
    /// The last result, which may be that of an earlier text.
    pub checked: Option<Checked>,
    /// The result is that of this very text.
    pub is_checked: bool,
    /// For each error, the rank of the source that the user has stepped to.
    pub ranks: BTreeMap<usize, usize>,
}

/// It holds a copy of the result, since an editor may close a document to show a candidate in another file.
#[derive(Clone)]
pub struct Step {
    pub uri: Uri,
    pub checked: Checked,
    pub error: usize,
    pub rank: usize,
}

impl Document {
    fn snapshot(&self) -> Snapshot {
        Snapshot { text: self.text.clone(), revision: self.revision }
    }
}

impl State {
    pub fn settings(&self) -> &ServerSettings {
        &self.settings
    }

    pub fn documents(&self) -> &BTreeMap<Uri, Document> {
        &self.documents
    }

    pub fn document_at(&self, real: &Path) -> Option<(&Uri, &Document)> {
        self.documents.iter().find(|(_, document)| document.real.as_deref() == Some(real))
    }

    pub fn closed_file(&self, uri: &Uri) -> Option<&CheckedFile> {
        self.closed.get(uri).filter(|(path, _)| self.is_closed(path)).map(|(_, file)| file)
    }

    pub fn closed_files(&self) -> impl Iterator<Item = (&Uri, &CheckedFile)> {
        self.closed.iter().filter(|(_, (path, _))| self.is_closed(path)).map(|(uri, (_, file))| (uri, file))
    }

    /// A result may have been under way when its file was opened.
    fn is_closed(&self, listed: &Path) -> bool {
        self.documents.values().all(|document| document.listed.as_deref() != Some(listed))
    }

    /// The URI by which the editor knows the file at a real path.
    pub fn uri_of(&self, real: &Path) -> Option<Uri> {
        self.document_at(real).map(|(uri, _)| uri.clone()).or_else(|| self.links.uri_of(real))
    }

    pub fn configure(&mut self, settings: ServerSettings) {
        self.settings = settings;
        self.touched.extend(self.documents.keys().cloned());
    }

    /// Also gives the baseline under which the file had errors while it was closed.
    pub fn open(&mut self, uri: Uri, text: Rope, version: i32) -> (Snapshot, Option<Baseline>) {
        if let Some(folder) = path_of(&uri).as_deref().and_then(Path::parent) {
            self.links.learn(folder);
        }
        let (real, listed) = (real_path_of(&uri), listed_path_of(&uri));
        // Its stale uses count until the document has a result of its own.
        let closed = listed.as_deref().and_then(|listed| self.remove_closed(listed));
        let (checked, baseline) = closed.map(|file| (file.checked, file.baseline)).unzip();
        let (revision, ranks) = (self.next_revision(), BTreeMap::new());
        let document = Document { text, version, revision, real, listed, checked, is_checked: false, ranks };
        let snapshot = document.snapshot();
        self.touched.insert(uri.clone());
        self.documents.insert(uri, document);
        (snapshot, baseline.flatten())
    }

    pub fn edit(&mut self, uri: &Uri, text: Rope, version: i32) -> Option<Snapshot> {
        let (revision, document) = (self.next_revision(), self.documents.get_mut(uri)?);
        (document.text, document.version, document.revision, document.is_checked) = (text, version, revision, false);
        document.ranks.clear();
        Some(document.snapshot())
    }

    /// Says whether it was open. If it `is_saved`, its errors stay until the engine has checked the file.
    pub fn close(&mut self, uri: &Uri, is_saved: bool) -> bool {
        let Some(Document { listed, checked, is_checked, .. }) = self.documents.remove(uri) else { return false };
        self.touch(uri.clone(), checked.as_ref());
        let stays = |checked: &Checked| is_saved && is_checked && self.settings.check_project && !checked.is_clean();
        let file = checked.filter(stays).map(|checked| CheckedFile { checked, baseline: None });
        if let Some(listed) = listed {
            self.set_closed(listed, file);
        }
        true
    }

    /// A result for a text that has been edited or closed is dropped.
    pub fn set_checked(&mut self, uri: Uri, revision: Revision, checked: Checked) {
        let Some(document) = self.documents.get_mut(&uri).filter(|document| document.revision == revision) else {
            return;
        };
        let old = document.checked.replace(checked.clone());
        if old.as_ref().is_none_or(|old| old.review.report.errors != checked.review.report.errors) {
            document.ranks.clear();
        }
        document.is_checked = true;
        self.touch(uri.clone(), old.as_ref());
        self.touch(uri, Some(&checked));
    }

    pub fn set_fixes(&mut self, uri: &Uri, revision: Revision, fixes: Arc<[QuickFix]>) {
        let document = self.documents.get_mut(uri).filter(|document| document.revision == revision);
        if let Some(checked) = document.and_then(|document| document.checked.as_mut()) {
            checked.fixes = Some(fixes);
        }
    }

    pub fn set_closed(&mut self, path: PathBuf, file: Option<CheckedFile>) {
        self.remove_closed(&path);
        if let Some((file, uri)) = file.and_then(|file| Some((file, self.links.uri_of(&path)?))) {
            self.touch(uri.clone(), Some(&file.checked));
            self.closed_uris.insert(path.clone(), uri.clone());
            self.closed.insert(uri, (path, file));
        }
    }

    pub fn step(&mut self, step: Step) {
        if let Some(document) = self.documents.get_mut(&step.uri) {
            document.ranks.insert(step.error, step.rank);
            self.touched.insert(step.uri.clone());
        }
        self.last_step = Some(step);
    }

    /// The files whose diagnostics may have changed since this was last asked.
    pub fn take_touched(&mut self) -> BTreeSet<Uri> {
        if std::mem::take(&mut self.hints_are_touched) {
            self.touched.extend(self.documents.keys().cloned());
            self.forget_mended_mistakes();
        }
        std::mem::take(&mut self.touched)
    }

    fn forget_mended_mistakes(&mut self) {
        let open = self.documents.values().filter_map(|document| document.checked.as_ref());
        let changes = open.chain(self.closed.values().map(|(_, file)| &file.checked)).flat_map(|it| &it.review.changes);
        self.mistakes.retain(|id| changes.clone().any(|change| change.id == *id));
    }

    fn next_revision(&mut self) -> Revision {
        self.last_revision.0 += 1;
        self.last_revision
    }

    fn remove_closed(&mut self, path: &Path) -> Option<CheckedFile> {
        let uri = self.closed_uris.remove(path)?;
        let (_, file) = self.closed.remove(&uri)?;
        self.touch(uri, Some(&file.checked));
        Some(file)
    }

    fn touch(&mut self, uri: Uri, result: Option<&Checked>) {
        self.hints_are_touched |= result.is_some_and(|checked| !checked.review.changes.is_empty());
        self.touched.insert(uri);
    }
}
