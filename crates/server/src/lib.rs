//! The language server: the only crate that knows LSP.
//!
//! Each of these modules uses only those before it:
//!
//! - `engine` runs the analyses on threads of their own. It hears of changes, and answers with events.
//! - `state` is all that the message loop knows: the documents, and the last result of each file.
//! - `features` are functions from the state to LSP's terms. They change nothing.
//! - `publisher` sends the client what differs between the state and what it was last sent.
//! - `session` is the one way to change the state, and publishes after each change.
//! - `handlers` take the client's messages, and never block on an analysis.
//! - `wire` is the message loop.

#![cfg_attr(not(test), deny(clippy::disallowed_methods, clippy::disallowed_types))]

mod abilities;
mod checked;
mod engine;
mod features;
mod handlers;
mod outbox;
mod parent;
mod positions;
mod publisher;
mod session;
mod settings;
mod state;
mod uris;
mod wire;

use std::io;

pub use handlers::Ending;

/// Serves one client on standard input and output. An analysis may still be running when this returns, so
/// the caller should end the process.
pub fn serve_stdio() -> io::Result<Ending> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    runtime.block_on(wire::serve())
}
