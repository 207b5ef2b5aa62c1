//! Reports in LSP's terms.

pub mod actions;
pub mod closed;
pub mod commands;
pub mod diagnostics;
pub mod hover;
mod page;
pub mod progress;
mod status;
pub mod trails;
pub mod view;
