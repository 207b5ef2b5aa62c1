//! Tells the client when a check takes long enough to notice.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::timeout;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::ProgressToken;

use super::status;
use crate::session::{Session, path_of};

const NOTICEABLE: Duration = Duration::from_millis(200);

pub async fn report(client: Client, session: Arc<Session>) -> Option<()> {
    let mut busy = session.busy.subscribe();
    for number in 0u64.. {
        let uri = busy.wait_for(Option::is_some).await.ok()?.clone()?;
        if timeout(NOTICEABLE, busy.changed()).await.is_ok() {
            continue;
        }
        status::solving(&session, &uri);
        let token = ProgressToken::String(format!("typeblame/{number}"));
        let mut shown = None;
        if session.abilities().progress && client.create_work_done_progress(token.clone()).await.is_ok() {
            let name = path_of(&uri).and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
            let message = format!("Checking {}", name.as_deref().unwrap_or("an unsaved file"));
            shown = Some(client.progress(token, "typeblame").with_message(message).begin().await);
        }
        busy.changed().await.ok()?;
        if let Some(shown) = shown {
            shown.finish().await;
        }
    }
    None
}
