//! OCaml text and edits to a compact syntax tree, one per top-level item.

pub mod ast;

pub use ast::{Item, Name, NodeId, Placed};
pub use text_size::{TextRange, TextSize};
