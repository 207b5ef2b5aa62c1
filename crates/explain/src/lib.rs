//! Words and fixes for an error source.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

#[macro_use]
mod text;

mod call;
pub mod change;
mod declarations;
mod fix;
mod header;
mod mistake;
mod program;
mod relax;
pub mod report;
mod rewrite;
mod scope;
mod shapes;
mod site;
mod words;

pub use fix::FixSearch;
pub use program::{Fault, Interface, Program};
pub use relax::{Relaxation, relaxations, witnesses};
pub use words::explain;
