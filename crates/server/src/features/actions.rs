//! Code actions: the checked fixes, and our commands for editors that have no plugin.

use analysis::report::{ErrorKind, Fix};
use serde_json::json;
use tower_lsp_server::ls_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit, WorkspaceEdit,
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

fn fix(view: &View, shown: ShownError, fix: &Fix, is_first: bool) -> Option<CodeActionOrCommand> {
    let (title, edit) = (fix.title.to_string(), workspace_edit(view, fix));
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

fn workspace_edit(view: &View, fix: &Fix) -> WorkspaceEdit {
    let edits = fix.edits.iter().map(|edit| TextEdit::new(view.range(edit.range), edit.text.clone()));
    if !view.abilities.versioned_edits {
        return WorkspaceEdit::new([(view.uri.clone(), edits.collect())].into());
    }
    let text_document = OptionalVersionedTextDocumentIdentifier::new(view.uri.clone(), view.document.version);
    let edit = TextDocumentEdit { text_document, edits: edits.map(OneOf::Left).collect() };
    WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![edit])), ..WorkspaceEdit::default() }
}
