//! The state in LSP's terms.

pub mod actions;
pub mod candidates;
pub mod changes;
pub mod commands;
pub mod diagnostics;
pub mod edits;
pub mod hover;
mod page;
pub mod status;
pub mod view;
