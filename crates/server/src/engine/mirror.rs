//! An analysis kept in step with the editor's documents, and rebuilt from them if it ever panics.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::report::Text;
use analysis::{Analysis, DocId, contain};
use tower_lsp_server::ls_types::Uri;

use super::{Change, ContentChange, Snapshot};
use crate::session::Revision;
use crate::settings::AnalysisSettings;
use crate::uris::{path_of, real_path_of};

pub struct Mirror {
    analysis: Analysis,
    settings: AnalysisSettings,
    texts: BTreeMap<Uri, Snapshot>,
    ids: BTreeMap<Uri, DocId>,
}

impl Mirror {
    pub fn new(settings: AnalysisSettings) -> Mirror {
        Mirror { analysis: settings.start(), settings, texts: BTreeMap::new(), ids: BTreeMap::new() }
    }

    pub fn revision(&self, uri: &Uri) -> Option<Revision> {
        self.texts.get(uri).map(|snapshot| snapshot.revision)
    }

    /// The texts and settings are updated first, so that a rebuild starts from the state after the change.
    pub fn apply(&mut self, change: Change) {
        match change {
            Change::Opened(uri, snapshot) => {
                self.apply(Change::Closed(uri.clone()));
                self.texts.insert(uri.clone(), snapshot);
                self.guarded(|mirror| mirror.open(&uri));
            }
            Change::Edited(uri, edits, snapshot) => {
                self.texts.insert(uri.clone(), snapshot);
                self.with(&uri, |analysis, doc| {
                    for ContentChange { range, text } in edits {
                        match range {
                            Some(range) => analysis.edit(doc, range, &text),
                            None => analysis.replace(doc, text),
                        }
                    }
                });
            }
            Change::Closed(uri) => {
                self.texts.remove(&uri);
                self.with(&uri, Analysis::close);
                self.ids.remove(&uri);
            }
            Change::Settings(settings) => {
                self.settings = settings.clone();
                self.guarded(|mirror| {
                    mirror.analysis.set_settings(settings.settings);
                    mirror.analysis.set_flags(&settings.flags);
                });
            }
            Change::Files(paths) => {
                self.guarded(|mirror| paths.iter().for_each(|path| mirror.analysis.file_changed(path)));
            }
            Change::Outlook => {}
            Change::Disk | Change::Saved(_) => {
                self.guarded(|mirror| mirror.analysis.refresh());
            }
            Change::MarkedCorrect(uri, range) => {
                self.with(&uri, |analysis, doc| analysis.trust(doc, range));
            }
            Change::MarksCleared(uri) => {
                self.with(&uri, Analysis::untrust_all);
            }
        }
    }

    /// `None` if the document is not open, or `work` panics.
    pub fn with<T>(&mut self, uri: &Uri, work: impl FnOnce(&mut Analysis, DocId) -> T) -> Option<T> {
        let doc = *self.ids.get(uri)?;
        self.guarded(|mirror| work(&mut mirror.analysis, doc))
    }

    /// Likewise for a file that the editor has not opened.
    pub fn with_closed<T>(
        &mut self,
        path: &Path,
        text: String,
        work: impl FnOnce(&mut Analysis, DocId) -> T,
    ) -> Option<T> {
        self.guarded(|Mirror { analysis, .. }| {
            let doc = analysis.open(Some(path), text);
            let result = work(analysis, doc);
            analysis.close(doc);
            result
        })
    }

    /// Whether the build ignores a file, seen from the root of its workspace.
    pub fn is_ignored(&mut self, path: &Path) -> bool {
        self.guarded(|mirror| mirror.analysis.why_ignored(path, None)).flatten().is_some()
    }

    pub fn blame_changes(&mut self, messages: Vec<Text>) {
        self.analysis.blame_changes(messages);
    }

    pub fn text(&self, uri: &Uri) -> Option<String> {
        self.texts.get(uri).map(|snapshot| String::from(&snapshot.text))
    }

    /// Those of the documents that are files, by real path.
    pub fn texts(&self) -> impl Iterator<Item = (PathBuf, Arc<str>)> {
        self.texts.keys().filter_map(|uri| Some((real_path_of(uri)?, self.text(uri)?.into())))
    }

    /// The documents whose reports may be out of date.
    pub fn stale(&mut self) -> Vec<Uri> {
        let stale = self.guarded(|mirror| mirror.analysis.stale()).unwrap_or_default();
        self.ids.iter().filter(|(_, doc)| stale.contains(doc)).map(|(uri, _)| uri.clone()).collect()
    }

    fn open(&mut self, uri: &Uri) {
        let doc = self.analysis.open(path_of(uri).as_deref(), String::from(&self.texts[uri].text));
        self.ids.insert(uri.clone(), doc);
    }

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Mirror) -> T) -> Option<T> {
        let result = contain(|| work(self)).ok();
        if result.is_none() {
            self.analysis = self.settings.start();
            self.ids.clear();
            for uri in self.texts.keys().cloned().collect::<Vec<_>>() {
                // A document that cannot even be opened stays out, and its checks fail.
                drop(contain(|| self.open(&uri)));
            }
        }
        result
    }
}
