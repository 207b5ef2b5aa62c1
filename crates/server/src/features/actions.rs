//! Code actions: the checked fixes, and our commands for editors that have no plugin.

use analysis::report::{ErrorKind, FileEdits, Place, QuickFix};
use serde_json::json;
use tower_lsp_server::ls_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use super::commands::{APPLY_FIX, CLEAR_MARKS, MARK_CORRECT, NEXT_CANDIDATE};
use super::diagnostics;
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
    if let Some(shown) = errors.first().filter(|_| wanted(CodeActionKind::EMPTY)) {
        let locations = shown.error.sources.iter().flat_map(|source| &source.locations);
        let inside = locations.filter(|at| touches(&at.place, range)).find_map(|at| at.place.range.intersect(range));
        let at = json!({ "textDocument": { "uri": uri }, "position": view.range(inside?).start });
        let offers = [
            (shown.error.sources.len() > 1, "Show the next candidate", NEXT_CANDIDATE),
            (shown.error.kind == ErrorKind::Type, "This one is right: blame another place", MARK_CORRECT),
            (view.checked.marks > 0, "Forget the places marked as right", CLEAR_MARKS),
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
    let (title, edit) = (fix.fix.title.to_string(), workspace_edit(view, fix)?);
    if !view.abilities.action_literals {
        let command = Command::new(title, APPLY_FIX.into(), Some(vec![json!(edit)]));
        return view.abilities.apply_edit.then(|| command.into());
    }
    let action = CodeAction {
        title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(diagnostics::of_error(view, shown)),
        edit: Some(edit),
        is_preferred: view.abilities.preferred_actions.then_some(is_first),
        ..CodeAction::default()
    };
    Some(action.into())
}

/// `None` if it edits a file that has no URI.
fn workspace_edit(view: &View, fix: &QuickFix) -> Option<WorkspaceEdit> {
    let mut documents = Vec::new();
    for FileEdits { file, edits } in fix.by_file() {
        let locate = |range| view.locate(&Place { file: file.clone(), range });
        let uri = locate(edits.first()?.range)?.uri;
        let edits = edits.iter().map(|edit| Some(TextEdit::new(locate(edit.range)?.range, edit.text.clone())));
        documents.push((uri, edits.collect::<Option<Vec<_>>>()?));
    }
    if !view.abilities.versioned_edits {
        return Some(WorkspaceEdit::new(documents.into_iter().collect()));
    }
    let versioned = |(uri, edits): (Uri, Vec<TextEdit>)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier {
            version: (uri == *view.uri).then_some(view.document.version),
            uri,
        },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    let changes = DocumentChanges::Edits(documents.into_iter().map(versioned).collect());
    Some(WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() })
}
