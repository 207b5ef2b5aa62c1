//! The commands of `workspace/executeCommand`.

use analysis::TextRange;
use explain::printable;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{
    ExecuteCommandParams, MessageType, Range, ShowDocumentParams, TextDocumentIdentifier, TextDocumentPositionParams,
};

use crate::engine::Change;
use crate::features::candidates;
use crate::features::changes::change_at;
use crate::features::commands::*;
use crate::features::edits::PendingEdit;
use crate::features::view::{View, head};
use crate::session::Session;

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct InDocument {
    text_document: TextDocumentIdentifier,
}

/// `None` when there is nothing to act on.
pub async fn execute(client: &Client, session: &Session, params: ExecuteCommandParams) -> Result<Option<Value>> {
    Ok(match params.command.as_str() {
        NEXT_CANDIDATE => next_candidate(client, session, argument(&params, 0)?).await,
        MARK_CORRECT => mark_correct(session, argument(&params, 0)?).await,
        BLAME_CHANGE => judge_change(session, argument(&params, 0)?, true).await,
        KEEP_CHANGE => judge_change(session, argument(&params, 0)?, false).await,
        CLEAR_MARKS => {
            let uri = argument::<InDocument>(&params, 0)?.text_document.uri;
            if session.read(|state| state.documents().contains_key(&uri)) {
                session.engine.send(Change::MarksCleared(uri));
            }
            session.update(|state| state.mistakes.clear());
            None
        }
        STOP_PROJECT_CHECK => {
            session.engine.send(Change::StopProjectCheck);
            None
        }
        APPLY_FIX => {
            let expected = argument::<Option<_>>(&params, 1)?.unwrap_or_default();
            let pending = PendingEdit { edit: argument(&params, 0)?, expected };
            match session.read(|state| pending.verify(state)) {
                Ok(()) => _ = client.apply_edit(pending.edit).await?,
                Err(cause) => session.tell(MessageType::WARNING, &cause),
            }
            None
        }
        other => return Err(Error::invalid_params(format!("unknown command {other}"))),
    })
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams, index: usize) -> Result<T> {
    T::deserialize(params.arguments.get(index).unwrap_or(&Value::Null))
        .map_err(|error| Error::invalid_params(format!("bad argument for {}: {error}", params.command)))
}

/// Waits for the document's result, and gives what `find` makes of it and of the cursor.
async fn at_cursor<T>(
    session: &Session,
    at: &TextDocumentPositionParams,
    find: impl FnOnce(&View, TextRange) -> Option<T>,
) -> Option<T> {
    session.wait_for(&at.text_document.uri, |_| true).await?;
    session.read(|state| {
        let view = View::of_document(state, &at.text_document.uri)?;
        find(&view, view.cursor(at.position))
    })
}

/// Moves the underline and the cursor to the next source of an error.
async fn next_candidate(client: &Client, session: &Session, at: TextDocumentPositionParams) -> Option<Value> {
    let step = at_cursor(session, &at, candidates::next_step).await?;
    let target = candidates::target(&step)?;
    let location = session.read(|state| View::new(state, &step.uri, &step.checked).locate(&head(target)))?;
    let (count, message) = (candidates::count(&step), printable(&target.message.to_string()));
    let answer = json!({ "location": location, "rank": step.rank + 1, "count": count, "message": message });
    if session.abilities().show_document {
        let (client, selection) = (client.clone(), Some(Range::new(location.range.start, location.range.start)));
        let show = ShowDocumentParams { uri: location.uri, external: None, take_focus: Some(true), selection };
        tokio::spawn(async move { client.show_document(show).await });
    }
    session.update(|state| state.step(step));
    Some(answer)
}

/// Makes the candidate at the cursor hard. The worker then solves again.
async fn mark_correct(session: &Session, at: TextDocumentPositionParams) -> Option<Value> {
    let find = |view: &View, cursor| {
        let place = &candidates::location_at(view, cursor)?.place;
        Some((place.range, view.locate(place)))
    };
    let (range, location) = at_cursor(session, &at, find).await?;
    session.engine.send(Change::MarkedCorrect(at.text_document.uri, range));
    Some(json!({ "location": location }))
}

/// Says whether the change at the cursor, or the one that the use there has not followed, is the mistake.
/// `None` if that was said already.
async fn judge_change(session: &Session, at: TextDocumentPositionParams, is_mistake: bool) -> Option<Value> {
    let change = at_cursor(session, &at, |view, cursor| change_at(view, cursor).cloned()).await?;
    let answer = json!({ "message": printable(&change.message.to_string()) });
    session.update(|state| {
        let was_mistake = state.mistakes.contains(&change.id);
        state.mistakes.retain(|other| *other != change.id);
        state.mistakes.extend(is_mistake.then_some(change.id));
        (was_mistake != is_mistake).then_some(answer)
    })
}
