//! Infers types for hovers, with an analysis of its own that never solves.

use std::sync::mpsc;

use analysis::{TextRange, TextSize};
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::Uri;

use super::messages::Change;
use super::mirror::Mirror;

pub enum Request {
    Hear(Change),
    Type(Uri, TextSize, oneshot::Sender<Option<(TextRange, String)>>),
}

pub fn run(requests: &mpsc::Receiver<Request>) {
    let mut mirror = Mirror::new();
    for request in requests {
        match request {
            Request::Hear(change) => mirror.apply(change),
            Request::Type(_, _, cancelled) if cancelled.is_closed() => {}
            Request::Type(uri, offset, answer) => {
                drop(answer.send(mirror.with(&uri, |analysis, doc| analysis.type_at(doc, offset)).ok().flatten()));
            }
        }
    }
}
