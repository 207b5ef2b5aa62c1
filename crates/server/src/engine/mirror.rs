//! An analysis kept in step with the editor's documents, and rebuilt from them if it ever panics.

use std::collections::BTreeMap;

use analysis::report::ChangeId;
use analysis::{Analysis, CheckError, DocId, contain};
use tower_lsp_server::ls_types::Uri;

use super::messages::{Change, ContentChange};
use crate::checked::Snapshot;
use crate::settings::ServerSettings;
use crate::uris::path_of;

pub struct Mirror {
    analysis: Analysis,
    settings: ServerSettings,
    mistakes: Vec<ChangeId>,
    texts: BTreeMap<Uri, Snapshot>,
    ids: BTreeMap<Uri, DocId>,
}

impl Mirror {
    pub fn new() -> Mirror {
        let (settings, mistakes, texts, ids): (ServerSettings, _, _, _) = Default::default();
        Mirror { analysis: settings.analysis.start(), settings, mistakes, texts, ids }
    }

    pub fn settings(&self) -> &ServerSettings {
        &self.settings
    }

    pub fn snapshot(&self, uri: &Uri) -> Option<&Snapshot> {
        self.texts.get(uri)
    }

    /// The texts and settings are updated first, so that a rebuild starts from the state after the change.
    pub fn apply(&mut self, change: Change) {
        // A panic has been mended by the rebuild, and no result is waiting for it.
        _ = match change {
            Change::Opened(uri, snapshot, _) => {
                self.apply(Change::Closed(uri.clone()));
                self.texts.insert(uri.clone(), snapshot);
                self.guarded(|mirror| mirror.open(&uri))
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
                })
            }
            Change::Closed(uri) => {
                self.texts.remove(&uri);
                let doc = self.ids.remove(&uri);
                self.analyze(|analysis| doc.into_iter().for_each(|doc| analysis.close(doc)))
            }
            Change::Settings(settings) => {
                self.settings = settings.clone();
                self.analyze(|analysis| {
                    analysis.set_settings(settings.analysis.settings);
                    analysis.set_flags(&settings.analysis.flags);
                })
            }
            Change::Mistakes(mistakes) => {
                self.mistakes.clone_from(&mistakes);
                self.analyze(|analysis| analysis.set_mistaken_changes(mistakes))
            }
            Change::Disk(_) | Change::Saved(_) => self.analyze(Analysis::refresh),
            Change::MarkedCorrect(uri, range) => self.with(&uri, |analysis, doc| analysis.trust(doc, range)),
            Change::MarksCleared(uri) => self.with(&uri, Analysis::untrust_all),
            Change::Workspace(_) | Change::StopProjectCheck => Ok(()),
        };
    }

    /// Fails if the document is not open, or `work` panics.
    pub fn with<T>(&mut self, uri: &Uri, work: impl FnOnce(&mut Analysis, DocId) -> T) -> Result<T, CheckError> {
        let doc = *self.ids.get(uri).ok_or_else(|| CheckError::Internal("the file could not be opened".to_owned()))?;
        self.analyze(|analysis| work(analysis, doc))
    }

    pub fn analyze<T>(&mut self, work: impl FnOnce(&mut Analysis) -> T) -> Result<T, CheckError> {
        self.guarded(|mirror| work(&mut mirror.analysis))
    }

    /// See [`Analysis::revision`].
    pub fn revision(&mut self) -> Option<u64> {
        self.analyze(Analysis::revision).ok()
    }

    /// The documents whose reports may be out of date.
    pub fn stale(&mut self) -> Vec<Uri> {
        let stale = self.analyze(Analysis::stale).unwrap_or_default();
        self.ids.iter().filter(|(_, doc)| stale.contains(doc)).map(|(uri, _)| uri.clone()).collect()
    }

    /// Drops all that the analysis has read and inferred.
    pub fn rebuild(&mut self) {
        self.analysis = self.settings.analysis.start();
        self.analysis.set_mistaken_changes(self.mistakes.clone());
        self.ids.clear();
        for uri in self.texts.keys().cloned().collect::<Vec<_>>() {
            // A document that cannot even be opened stays out, and its checks fail.
            drop(contain(|| self.open(&uri)));
        }
    }

    fn open(&mut self, uri: &Uri) {
        let doc = self.analysis.open(path_of(uri).as_deref(), String::from(&self.texts[uri].text));
        self.ids.insert(uri.clone(), doc);
    }

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Mirror) -> T) -> Result<T, CheckError> {
        contain(|| work(self)).inspect_err(|_| self.rebuild())
    }
}
