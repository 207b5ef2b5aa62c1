//! The syntax as the rules see it: nodes with their surroundings, declarations, tokens, and edits of them.

mod declarations;
mod header;
mod rewrite;
pub mod scope;
mod site;
mod tokens;
mod underline;

pub use declarations::{Declarations, Declared, DeclaredType, Home};
pub use header::Header;
pub use rewrite::qualified;
pub(crate) use rewrite::{
    Level, Operator, insertion, keeping_comments, line_break, line_end, line_of, trimmed, with_comment,
};
pub use site::{Operation, Site};
pub use tokens::{TokenCache, Tokens};
pub(crate) use underline::underline;
