//! Infers types for hovers, with an analysis of its own that never solves.

use std::sync::mpsc;

use analysis::{TextRange, TextSize};
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::Uri;

use super::Change;
use super::mirror::Mirror;

pub enum Errand {
    Hear(Change),
    Type(Uri, TextSize, oneshot::Sender<Option<(TextRange, String)>>),
}

pub fn run(settings: crate::settings::AnalysisSettings, errands: &mpsc::Receiver<Errand>) {
    let mut mirror = Mirror::new(settings);
    for errand in errands {
        match errand {
            Errand::Hear(change) => mirror.apply(change),
            Errand::Type(_, _, cancelled) if cancelled.is_closed() => {}
            Errand::Type(uri, offset, answer) => {
                drop(answer.send(mirror.with(&uri, |analysis, doc| analysis.type_at(doc, offset)).flatten()));
            }
        }
    }
}
