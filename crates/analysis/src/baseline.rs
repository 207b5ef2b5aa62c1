//! Earlier texts of a document and of the files that it uses.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use project::GitRevision;
use rustc_hash::FxHashMap;

/// What a document is compared with. It changes the blame and the words, never the verdict.
#[derive(Clone, Default)]
pub struct Baseline {
    own: Option<Arc<str>>,
    /// By real path. Copies share it, as it may hold a whole project.
    files: Arc<FxHashMap<PathBuf, Arc<str>>>,
    revision: Option<Arc<GitRevision>>,
}

impl Baseline {
    /// With this as the earlier text of the document itself.
    pub fn with_text(self, text: Arc<str>) -> Self {
        Self { own: Some(text), ..self }
    }

    /// With this as the earlier text of the file at a real path.
    pub fn with_file(mut self, real: PathBuf, text: Arc<str>) -> Self {
        Arc::make_mut(&mut self.files).insert(real, text);
        self
    }

    /// With git as the source of each text that is not given.
    pub fn with_revision(self, revision: Arc<GitRevision>) -> Self {
        Self { revision: Some(revision), ..self }
    }

    pub(crate) fn of_document(&self, real: Option<&Path>) -> Option<Arc<str>> {
        self.own.clone().or_else(|| self.of_file(real?))
    }

    /// A file that git cannot give counts as unchanged.
    pub(crate) fn of_file(&self, real: &Path) -> Option<Arc<str>> {
        self.files.get(real).cloned().or_else(|| self.revision.as_ref()?.text(real).ok()?)
    }
}
