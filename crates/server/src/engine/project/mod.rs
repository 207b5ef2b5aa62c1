//! Keeps the results of the project's closed files true.
//!
//! No message says which files to check. After any change, a *pass* goes through all files, and checks those whose
//! text or inputs are no longer what their last result was found with. So the order of the messages does not matter,
//! and a pass that finds everything in place costs little. It has an analysis of its own and works only in the pauses
//! between edits, so it never delays the file being typed.

mod checker;
mod file;
mod good_texts;
mod history;
mod scope;

pub use checker::ProjectChecker;
