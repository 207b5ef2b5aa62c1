//! Code actions: the checked fixes, and our commands for editors that have no plugin.

use analysis::report::{ErrorKind, FileEdits, Place, QuickFix, Text};
use serde_json::json;
use tower_lsp_server::ls_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::commands::{APPLY_FIX, BLAME_CHANGE, CLEAR_MARKS, MARK_CORRECT, NEXT_CANDIDATE};
use super::diagnostics;
use super::trails::change_at;
use super::view::{View, touches};
use crate::session::{OpenDocument, Session, ShownError};

pub async fn actions(session: &Session, params: CodeActionParams) -> Option<Vec<CodeActionOrCommand>> {
    let uri = &params.text_document.uri;
    let mut document = session.result(uri, |_| true).await?;
    let range = session.abilities().encoding.text_range(&document.text, params.range);
    let has_error = |document: &OpenDocument| Some(!View::new(session, uri, document)?.errors_at(range).is_empty());
    if has_error(&document)? {
        document = session.result(uri, |checked| checked.fixes.is_some()).await?;
    }
    let view = View::new(session, uri, &document)?;
    let errors = view.errors_at(range);
    let wanted = |kind: CodeActionKind| params.context.only.as_ref().is_none_or(|only| only.contains(&kind));

    let mut actions = Vec::new();
    if wanted(CodeActionKind::QUICKFIX) || wanted(CodeActionKind::EMPTY) {
        for &shown in &errors {
            actions.extend(view.fixes(shown.index).enumerate().filter_map(|(i, it)| fix(&view, shown, it, i == 0)));
        }
    }
    if let Some(message) = change_at(session, &view, range) {
        if wanted(CodeActionKind::QUICKFIX) || wanted(CodeActionKind::EMPTY) {
            actions.extend(mend_everywhere(session, &view, &message));
        }
        let at = json!({ "textDocument": { "uri": uri }, "position": view.range(range).start });
        let blame = Command::new("This change is the mistake".into(), BLAME_CHANGE.into(), Some(vec![at]));
        actions.extend(wanted(CodeActionKind::EMPTY).then(|| command(&view, blame)));
    }
    if let Some(shown) = errors.first().filter(|_| wanted(CodeActionKind::EMPTY)) {
        let locations = shown.error.sources.iter().flat_map(|source| &source.locations);
        let inside = locations.filter(|at| touches(&at.place, range)).find_map(|at| at.place.range.intersect(range));
        let at = json!({ "textDocument": { "uri": uri }, "position": view.range(inside?).start });
        let offers = [
            (shown.error.sources.len() > 1, "Show the next candidate", NEXT_CANDIDATE),
            (shown.error.kind == ErrorKind::Type, "This one is right: blame another place", MARK_CORRECT),
            (
                view.checked.marks > 0 || !session.trails.mistakes().is_empty(),
                "Forget the places marked as right",
                CLEAR_MARKS,
            ),
        ];
        for (_, title, name) in offers.into_iter().filter(|(offered, ..)| *offered) {
            actions.push(command(&view, Command::new(title.into(), name.into(), Some(vec![at.clone()]))));
        }
    }
    Some(actions)
}

fn command(view: &View, command: Command) -> CodeActionOrCommand {
    if !view.abilities.action_literals {
        return command.into();
    }
    CodeAction { title: command.title.clone(), command: Some(command), ..CodeAction::default() }.into()
}

fn fix(view: &View, shown: ShownError, fix: &QuickFix, is_first: bool) -> Option<CodeActionOrCommand> {
    let action = CodeAction {
        title: fix.fix.title.to_string(),
        diagnostics: Some(diagnostics::of_error(view, shown)),
        is_preferred: view.abilities.preferred_actions.then_some(is_first),
        ..CodeAction::default()
    };
    editing(view, action, edits_of(view, fix)?)
}

/// One action for the uses of a change in all files, if some are in another.
fn mend_everywhere(session: &Session, view: &View, message: &Text) -> Option<CodeActionOrCommand> {
    let mut mends = session.trails.mends(message);
    mends.retain(|it| it.version == session.documents.get(&it.uri).map(|open| open.version));
    let action = &mends.iter().find(|it| it.uri != *view.uri)?.action;
    let title = match mends.len() {
        1 => format!("{action} in 1 other file"),
        files => format!("{action} in all {files} files"),
    };
    let documents = mends.into_iter().map(|it| (it.uri, it.version, it.edits)).collect();
    editing(view, CodeAction { title, ..CodeAction::default() }, documents)
}

/// A document, its version if that is known, and its edits.
type DocumentEdits = (Uri, Option<i32>, Vec<TextEdit>);

fn editing(view: &View, action: CodeAction, documents: Vec<DocumentEdits>) -> Option<CodeActionOrCommand> {
    let edit = workspace_edit(view, documents);
    if !view.abilities.action_literals {
        let command = Command::new(action.title, APPLY_FIX.into(), Some(vec![json!(edit)]));
        return view.abilities.apply_edit.then(|| command.into());
    }
    Some(CodeAction { kind: Some(CodeActionKind::QUICKFIX), edit: Some(edit), ..action }.into())
}

/// `None` if it edits a file that has no URI.
fn edits_of(view: &View, fix: &QuickFix) -> Option<Vec<DocumentEdits>> {
    let of_file = |FileEdits { file, edits }| {
        let locate = |range| view.locate(&Place { file: file.clone(), range });
        let uri = locate(edits.first()?.range)?.uri;
        let edits = edits.iter().map(|edit| Some(TextEdit::new(locate(edit.range)?.range, edit.text.clone())));
        Some((uri, file.is_none().then_some(view.document.version), edits.collect::<Option<_>>()?))
    };
    fix.by_file().into_iter().map(of_file).collect()
}

fn workspace_edit(view: &View, documents: Vec<DocumentEdits>) -> WorkspaceEdit {
    if !view.abilities.versioned_edits {
        return WorkspaceEdit::new(documents.into_iter().map(|(uri, _, edits)| (uri, edits)).collect());
    }
    let versioned = |(uri, version, edits): DocumentEdits| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { version, uri },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    let changes = DocumentChanges::Edits(documents.into_iter().map(versioned).collect());
    WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() }
}
