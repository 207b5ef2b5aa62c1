//! Edits of files, which are made only against the texts that they were computed from.

use std::hash::{DefaultHasher, Hasher};

use analysis::report::{FileEdits, Place};
use ropey::Rope;
use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::view::View;
use crate::state::State;
use crate::uris::{path_of, real_path_of};

/// One fix's edits, in all files.
#[derive(Default)]
pub struct SourceChange(Vec<(ExpectedText, Vec<TextEdit>)>);

/// The text that a file must have for its edits to be right.
#[derive(Clone, Serialize, Deserialize)]
pub struct ExpectedText {
    uri: Uri,
    /// As text, since JavaScript would round a number.
    hash: String,
}

/// An edit that waits for the user's choice in the client.
#[derive(Serialize, Deserialize)]
pub struct PendingEdit {
    pub edit: WorkspaceEdit,
    pub expected: Vec<ExpectedText>,
}

impl SourceChange {
    /// Adds edits that were found for the file of `view`. `None` if they are of a file that has no URI.
    pub fn add(&mut self, view: &View, FileEdits { file, edits }: &FileEdits) -> Option<()> {
        let place = |range| Place { file: file.clone(), range };
        let first = place(edits.first()?.range);
        let uri = view.locate(&first)?.uri;
        // Links give a file several URIs, and it must be edited once, in its buffer if it has one.
        let real = real_path_of(&uri).filter(|_| !view.state.documents().contains_key(&uri));
        let uri = real.and_then(|real| view.state.uri_of(&real)).unwrap_or(uri);
        if self.files().any(|other| *other == uri) {
            return Some(());
        }
        let expected = ExpectedText { uri, hash: view.in_text(&first, hash) };
        let edits =
            edits.iter().map(|edit| Some(TextEdit::new(view.locate(&place(edit.range))?.range, edit.text.clone())));
        self.0.push((expected, edits.collect::<Option<_>>()?));
        Some(())
    }

    pub fn of(view: &View, files: &[FileEdits]) -> Option<Self> {
        let mut change = Self::default();
        files.iter().try_for_each(|file| change.add(view, file))?;
        Some(change)
    }

    pub fn files(&self) -> impl Iterator<Item = &Uri> {
        self.0.iter().map(|(expected, _)| &expected.uri)
    }

    pub fn finish(self, state: &State) -> PendingEdit {
        let expected = self.0.iter().map(|(expected, _)| expected.clone()).collect();
        let files = self.0.into_iter().map(|(expected, edits)| (expected.uri, edits));
        if !state.abilities.versioned_edits {
            return PendingEdit { edit: WorkspaceEdit::new(files.collect()), expected };
        }
        let versioned = |(uri, edits): (Uri, Vec<TextEdit>)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                version: state.documents().get(&uri).map(|document| document.version),
                uri,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        };
        let document_changes = Some(DocumentChanges::Edits(files.map(versioned).collect()));
        PendingEdit { edit: WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }, expected }
    }
}

impl PendingEdit {
    /// Fails, with a sentence for the user, unless each file has its text at this moment, in its buffer or on disk.
    pub fn verify(&self, state: &State) -> Result<(), String> {
        let Some(changed) = self.expected.iter().find(|expected| !expected.holds(state)) else { return Ok(()) };
        let name = path_of(&changed.uri).and_then(|path| Some(path.file_name()?.display().to_string()));
        let name = name.as_deref().unwrap_or("A document");
        Err(format!("{name} has changed since this fix was found, so no file was edited. Ask for the fix again."))
    }
}

impl ExpectedText {
    fn holds(&self, state: &State) -> bool {
        let of_file = || {
            let real = real_path_of(&self.uri)?;
            let buffer = state.document_at(&real).map(|(_, document)| document.text.clone());
            buffer.or_else(|| Some(Rope::from_str(&analysis::read(&real).ok()?.text)))
        };
        let text = state.documents().get(&self.uri).map(|document| document.text.clone()).or_else(of_file);
        text.is_some_and(|text| hash(&text) == self.hash)
    }
}

fn hash(text: &Rope) -> String {
    let mut hasher = DefaultHasher::new();
    std::hash::Hash::hash(text, &mut hasher);
    format!("{:x}", hasher.finish())
}
