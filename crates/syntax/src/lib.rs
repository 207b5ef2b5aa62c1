//! OCaml text and edits to a compact syntax tree, one per top-level item.
//!
//! The text is lexed as OCaml lexes it and split into items (`lexer`, `split`).
//! Tree-sitter parses each item alone (`grammar`), so a syntax error cannot spread,
//! and `outline` keeps the items that an edit left as they were. `mend` finds
//! the edits after which a broken one parses, and its tree is that of the likeliest.

mod ahead;
pub mod ast;
mod attribute;
mod cancel;
mod conditional;
mod conflict;
mod cst;
mod declared;
mod diagnose;
mod dialect;
mod diff;
mod disguise;
mod document;
mod edit;
mod error;
mod estimate;
mod grammar;
mod input;
mod lexer;
pub mod limits;
mod lower;
mod mend;
mod name;
mod outline;
mod plain;
mod reuse;
mod split;
mod token;
mod walk;
mod word;

pub use ast::{Item, Name, NodeId, Placed};
pub use cancel::Cancel;
pub use conditional::Cppo;
pub use diagnose::lookalike;
pub use dialect::Dialect;
pub use diff::{Hunk, Run, RunKind, diff};
pub use document::{Document, FileKind, Parsed, parse, parse_as};
pub use edit::{Edit, Shift, Splice};
pub use error::{Mend, Part, Reading, Side, Slip, SyntaxError, SyntaxErrorKind};
pub use estimate::estimate_expressions;
pub use lexer::{is_identifier, is_infix, is_invalid, token_spans};
pub use split::indentation;
pub use text_size::{TextRange, TextSize};

/// Runs `work` on a new piece of stack if this one is nearly used up.
fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, work)
}
