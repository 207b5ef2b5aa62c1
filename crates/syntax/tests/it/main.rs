mod compiler;
mod edits;
mod errors;
mod generate;
mod limits;
mod lowering;
mod plain;

use typeblame_syntax::{FileKind, Parsed};

fn parse(text: &str) -> Parsed {
    typeblame_syntax::parse(FileKind::Implementation, text)
}
