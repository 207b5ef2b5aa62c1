//! Tells the client when a check takes long enough to notice.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::timeout;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::ProgressToken;

use crate::engine::Progress;
use crate::session::Session;
use crate::uris::path_of;

const NOTICEABLE: Duration = Duration::from_millis(200);

pub async fn report(client: Client, session: Arc<Session>) -> Option<()> {
    let mut busy = session.busy.subscribe();
    for number in 0u64.. {
        let uri = busy.wait_for(Option::is_some).await.ok()?.clone()?;
        if timeout(NOTICEABLE, busy.changed()).await.is_ok() {
            continue;
        }
        session.say_solving(&uri);
        let token = ProgressToken::String(format!("typeblame/{number}"));
        let mut shown = None;
        if session.abilities().progress && client.create_work_done_progress(token.clone()).await.is_ok() {
            let name = path_of(&uri).and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
            let message = format!("Checking {}", explain::printable(name.as_deref().unwrap_or("an unsaved file")));
            shown = Some(client.progress(token, "typeblame").with_message(message).begin().await);
        }
        busy.changed().await.ok()?;
        if let Some(shown) = shown {
            shown.finish().await;
        }
    }
    None
}

/// Shows how far each check of the closed files is.
pub async fn report_project(client: Client, session: Arc<Session>) -> Option<()> {
    let mut progress = session.progress.subscribe();
    for number in 0u64.. {
        progress.wait_for(Option::is_some).await.ok()?;
        if timeout(NOTICEABLE, progress.wait_for(Option::is_none)).await.is_ok() {
            continue;
        }
        let token = ProgressToken::String(format!("typeblame/project/{number}"));
        client.create_work_done_progress(token.clone()).await.ok()?;
        let shown = client.progress(token, "typeblame: checking the project").with_percentage(0);
        let shown = shown.with_cancel_button().begin().await;
        while let Some(Progress { done, total }) = { *progress.borrow_and_update() } {
            shown.report_with_message(format!("{done} of {total} files"), (100 * done / total) as u32, None).await;
            tokio::time::sleep(NOTICEABLE).await;
        }
        shown.finish().await;
    }
    None
}
