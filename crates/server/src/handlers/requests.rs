//! The requests that may wait for a result.

use std::time::Duration;

use tokio::time::{Instant, timeout, timeout_at};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{CodeAction, CodeActionParams, CodeActionResponse, Hover, TextDocumentPositionParams};

use crate::features::edits::PendingEdit;
use crate::features::view::View;
use crate::features::{actions, hover};
use crate::session::Session;

/// How long the explanation of a solved error may wait for the name of the mistake.
const FIX_PATIENCE: Duration = Duration::from_millis(200);

/// How long the actions may wait for another file that one of them edits to be checked again.
const RECHECK_PATIENCE: Duration = Duration::from_secs(2);

pub async fn hover(session: &Session, at: TextDocumentPositionParams) -> Option<Hover> {
    let (uri, abilities) = (at.text_document.uri, session.abilities());
    let text = session.read(|state| Some(state.documents().get(&uri)?.text.clone()))?;
    let offset = abilities.encoding.offset(&text, at.position);
    let explain = || session.read(|state| hover::of_error(&View::of_document(state, &uri)?, offset));
    if let Some(explanation) = explain() {
        let fixed = timeout(FIX_PATIENCE, session.wait_for(&uri, |checked| checked.fixes.is_some())).await;
        return fixed.ok().flatten().and_then(|()| explain()).or(Some(explanation));
    }
    if session.read(|state| state.settings().companion) {
        return None;
    }
    let (range, printed) = session.engine.type_at(uri, offset).await?;
    Some(hover::of_type(abilities, &printed, abilities.encoding.range(&text, range)))
}

pub async fn code_actions(session: &Session, params: CodeActionParams) -> Option<CodeActionResponse> {
    let (uri, mut deadline) = (&params.text_document.uri, None);
    let revision = || session.read(|state| Some(state.documents().get(uri)?.revision));
    let asked_of = revision()?;
    loop {
        session.wait_for(uri, |_| true).await?;
        if session.read(|state| Some(actions::needs_fixes(&View::of_document(state, uri)?, &params)))? {
            session.wait_for(uri, |checked| checked.fixes.is_some()).await?;
        }
        let news = session.news.notified();
        let offer = session.read(|state| Some(actions::offer(&View::of_document(state, uri)?, &params)))?;
        if !offer.is_partial {
            return Some(offer.actions);
        }
        let deadline = *deadline.get_or_insert_with(|| {
            session.disk_changed.notify_one();
            Instant::now() + RECHECK_PATIENCE
        });
        // The files are read for each offer, so that is not done for each of many results that come in.
        let pause = tokio::time::sleep(RECHECK_PATIENCE / 20);
        if timeout_at(deadline, futures::future::join(news, pause)).await.is_err() {
            return Some(offer.actions).filter(|_| revision() == Some(asked_of));
        }
        revision().filter(|&now| now == asked_of)?;
    }
}

pub fn resolve_action(session: &Session, mut action: CodeAction) -> Result<CodeAction> {
    let Some(data) = action.data.take() else { return Ok(action) };
    let pending: PendingEdit =
        serde_json::from_value(data).map_err(|error| Error::invalid_params(error.to_string()))?;
    let refusal = |cause: String| Error { message: explain::printable(&cause).into(), ..Error::invalid_request() };
    session.read(|state| pending.verify(state)).map_err(refusal)?;
    Ok(CodeAction { edit: Some(pending.edit), ..action })
}
