//! Puts a finished diagnosis and its repairs into words, once.
//!
//! A sentence is printed only when its condition holds, and the comment on the code that gives it states that condition.
//! Nothing here decides what is blamed, or tries an edit.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

#[macro_use]
mod text;

mod arguments;
mod change;
mod clash;
mod contrast;
mod errors;
mod evidence;
mod notes;
mod notices;
mod printable;
mod problem;
mod repairs;
pub mod report;
mod role;
mod rules;
mod signature;
mod spelling;

pub use change::describe_change;
pub use errors::review;
pub use notices::{doubt, lack};
pub use printable::{printable, steers};
pub use repairs::quick_fixes;
