//! The commands of `workspace/executeCommand`.

use analysis::TextRange;
use analysis::report::ErrorKind;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp_server::Client;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{
    ExecuteCommandParams, Range, ShowDocumentParams, TextDocumentIdentifier, TextDocumentPositionParams,
};

use super::diagnostics;
use super::trails::change_at;
use super::view::{View, head, touches};
use crate::engine::{Change, Engine};
use crate::session::{Session, ShownError};

pub const NEXT_CANDIDATE: &str = "typeblame.nextCandidate";
pub const MARK_CORRECT: &str = "typeblame.markCorrect";
pub const CLEAR_MARKS: &str = "typeblame.clearMarks";
/// For clients whose code actions cannot carry an edit.
pub const APPLY_FIX: &str = "typeblame.applyFix";
pub const BLAME_CHANGE: &str = "typeblame.blameChange";
pub const STOP_PROJECT_CHECK: &str = "typeblame.stopProjectCheck";
pub const ALL: [&str; 6] = [NEXT_CANDIDATE, MARK_CORRECT, CLEAR_MARKS, APPLY_FIX, BLAME_CHANGE, STOP_PROJECT_CHECK];

/// `None` when there is nothing to act on.
pub async fn execute(
    client: &Client,
    session: &Session,
    engine: &Engine,
    params: ExecuteCommandParams,
) -> Result<Option<Value>> {
    match params.command.as_str() {
        NEXT_CANDIDATE => Ok(next_candidate(client, session, argument(&params)?).await),
        MARK_CORRECT => Ok(mark_correct(session, engine, argument(&params)?).await),
        CLEAR_MARKS => {
            #[derive(serde::Deserialize)]
            #[serde(rename_all = "camelCase")]
            struct InDocument {
                text_document: TextDocumentIdentifier,
            }
            let uri = argument::<InDocument>(&params)?.text_document.uri;
            if session.documents.contains_key(&uri) {
                engine.send(Change::MarksCleared(uri));
            }
            if !session.trails.mistakes().is_empty() {
                session.trails.clear_blame();
                engine.send(Change::Outlook);
            }
            Ok(None)
        }
        BLAME_CHANGE => Ok(blame_change(session, engine, argument(&params)?).await),
        STOP_PROJECT_CHECK => {
            engine.stop_sweep();
            Ok(None)
        }
        APPLY_FIX => client.apply_edit(argument(&params)?).await.map(|_| None),
        other => Err(Error::invalid_params(format!("unknown command {other}"))),
    }
}

fn argument<T: DeserializeOwned>(params: &ExecuteCommandParams) -> Result<T> {
    T::deserialize(params.arguments.first().unwrap_or(&Value::Null))
        .map_err(|error| Error::invalid_params(format!("bad argument for {}: {error}", params.command)))
}

fn cursor(view: &View, at: &TextDocumentPositionParams) -> TextRange {
    TextRange::empty(view.abilities.encoding.offset(&view.document.text, at.position))
}

/// Moves the underline and the cursor to the next source of the error at the cursor, or else of the nearest error.
async fn next_candidate(client: &Client, session: &Session, at: TextDocumentPositionParams) -> Option<Value> {
    let uri = &at.text_document.uri;
    session.result(uri, |_| true).await?;
    let mut document = session.documents.get_mut(uri)?;
    let view = View::new(session, uri, &document)?;
    let cursor = cursor(&view, &at);
    let distance = |shown: &ShownError| {
        let starts = shown.underlined().source().locations.iter().map(|it| u32::from(it.head.start()));
        starts.map(|start| start.abs_diff(cursor.start().into())).min()
    };
    let shown = view.errors_at(cursor).first().copied().or_else(|| view.errors().min_by_key(distance))?;
    let (index, count) = (shown.index, shown.error.sources.len());
    let rank = (shown.rank + 1) % count;
    let candidate = shown.error.sources[rank].locations.first()?;
    let location = view.locate(&head(candidate))?;
    let answer =
        json!({ "location": location, "rank": rank + 1, "count": count, "message": candidate.message.to_string() });

    if view.abilities.show_document {
        let (client, selection) = (client.clone(), Some(Range::new(location.range.start, location.range.start)));
        let show = ShowDocumentParams { uri: location.uri, external: None, take_focus: Some(true), selection };
        tokio::spawn(async move { client.show_document(show).await });
    }
    document.checked.as_mut()?.ranks[index] = rank;
    diagnostics::publish(session, uri, &mut document);
    Some(answer)
}

/// Makes the candidate at the cursor hard. The worker then solves again.
async fn mark_correct(session: &Session, engine: &Engine, at: TextDocumentPositionParams) -> Option<Value> {
    let uri = &at.text_document.uri;
    let document = session.result(uri, |_| true).await?;
    let view = View::new(session, uri, &document)?;
    let cursor = cursor(&view, &at);
    let shown = view.errors_at(cursor).into_iter().find(|shown| shown.error.kind == ErrorKind::Type)?;
    let sources = std::iter::once(shown.source()).chain(shown.others().map(|(_, source)| source));
    let candidate = sources.flat_map(|source| &source.locations).find(|it| touches(&it.place, cursor))?;
    engine.send(Change::MarkedCorrect(uri.clone(), candidate.place.range));
    Some(json!({ "location": view.locate(&candidate.place) }))
}

/// Blames the change at the cursor, or the one that the use there has not followed.
async fn blame_change(session: &Session, engine: &Engine, at: TextDocumentPositionParams) -> Option<Value> {
    let uri = &at.text_document.uri;
    let document = session.result(uri, |_| true).await?;
    let view = View::new(session, uri, &document)?;
    let message = change_at(session, &view, cursor(&view, &at))?;
    let answer = json!({ "message": message.to_string() });
    session.trails.blame(message);
    engine.send(Change::Outlook);
    Some(answer)
}
