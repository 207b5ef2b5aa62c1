//! Methods of earlier releases that newer ones have replaced. Each is a thin wrapper, and stays for good.

use crate::report::{Fix, Report, Text};
use crate::state::DocState;
use crate::{Analysis, Cancel, CheckError, DocId};

impl Analysis {
    /// The report of [`Self::review`].
    pub fn check(&mut self, doc: DocId, cancel: &Cancel) -> Result<Report, CheckError> {
        self.review(doc, cancel).map(|review| review.report)
    }

    /// Those of [`Self::quick_fixes`] that edit no other file.
    pub fn fixes(&mut self, doc: DocId, cancel: &Cancel) -> Vec<Fix> {
        let local = self.quick_fixes(doc, cancel).into_iter().filter(|found| found.elsewhere.is_empty());
        local.map(|found| found.fix).collect()
    }

    /// Like [`Self::set_mistaken_changes`], for each change that has one of these as its [`crate::report::Change::message`].
    pub fn blame_changes(&mut self, messages: Vec<Text>) {
        if std::mem::replace(&mut self.mistakes.messages, messages) != self.mistakes.messages {
            self.states.values_mut().for_each(DocState::outdate);
        }
    }
}
