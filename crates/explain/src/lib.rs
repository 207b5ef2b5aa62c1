//! Words and fixes for an error source.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

#[macro_use]
mod text;

mod call;
mod fix;
mod program;
pub mod report;
mod shapes;
mod site;
mod words;

pub use fix::FixSearch;
pub use program::{Fault, Program};
pub use words::explain;
