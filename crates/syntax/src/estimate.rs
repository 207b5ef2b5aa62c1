//! How many expressions a text has, when no tree can be made of it.

use crate::lexer;
use crate::token::Tok;

/// Counts the tokens that start or join an expression. Parameters and patterns make up for the applications,
/// which have no token of their own.
pub fn estimate_expressions(text: &str) -> usize {
    let mut tokens = lexer::tokens(text, 0, text.len().min(u32::MAX as usize) as u32).peekable();
    let mut count = 0;
    while let Some(token) = tokens.next() {
        count += match token.kind {
            Tok::Upper => usize::from(tokens.peek().is_none_or(|next| next.kind != Tok::Dot)),
            Tok::Lower | Tok::Number | Tok::Char | Tok::String | Tok::Bool | Tok::Symbol => 1,
            Tok::If | Tok::Match | Tok::In | Tok::Bracket => 1,
            Tok::Extension | Tok::ItemExtension => {
                let payload = token.text(text).split_once(char::is_whitespace).map_or("", |(_, rest)| rest);
                // Each level of nesting would read the rest again.
                estimate_expressions(&payload.replace("[%", "[ ").replace("{%", "{ ")).max(1)
            }
            _ => 0,
        };
    }
    count
}
