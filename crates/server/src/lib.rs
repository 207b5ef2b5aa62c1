//! The language server: the only crate that knows LSP.
//!
//! `wire` moves messages, `backend` handles them without ever waiting for an analysis, `engine` runs the
//! analyses on threads of their own, and `features` turns their reports into LSP's terms.

#![cfg_attr(not(test), deny(clippy::disallowed_methods, clippy::disallowed_types))]

mod abilities;
mod backend;
mod engine;
mod features;
mod outbox;
mod parent;
mod positions;
mod session;
mod settings;
mod uris;
mod wire;

use std::io;

/// How the conversation ended, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client asked for a shutdown first.
    Orderly,
    Abrupt,
}

/// Serves one client on standard input and output. An analysis may still be running when this returns, so
/// the caller should end the process.
pub fn serve_stdio() -> io::Result<Ending> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    runtime.block_on(wire::serve())
}
