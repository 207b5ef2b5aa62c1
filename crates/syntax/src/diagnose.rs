//! Words for the place where the parser stops. They are shown if no reading of the definition is found.

use text_size::{TextRange, TextSize};

use crate::token::{Tok, Token};
use crate::{SyntaxError, SyntaxErrorKind};

pub fn error(token: Token, message: impl Into<String>) -> SyntaxError {
    SyntaxError::new(SyntaxErrorKind::Syntax, token.range(), message.into())
}

/// `what` is a sentence without its end, such as "This file is larger than 16 MB".
pub fn refusal(range: TextRange, what: String) -> SyntaxError {
    SyntaxError::new(SyntaxErrorKind::Limit, range, format!("{what}, so it is not checked."))
}

/// A string, a comment or an attribute that does not end where it should.
pub fn unclosed(text: &str, token: Token) -> SyntaxError {
    let (what, width) = match token.text(text).as_bytes() {
        [b'(', ..] => ("comment", 2),
        [b'[', b'@', ..] => ("attribute", 2),
        [b'[', ..] => ("extension", 2),
        _ => ("string", 1),
    };
    let range = TextRange::at(TextSize::new(token.start), TextSize::new(width));
    SyntaxError::new(SyntaxErrorKind::Syntax, range, format!("Syntax error: this {what} is not closed."))
}

/// `token` cannot follow those before it.
pub fn unexpected(text: &str, token: Token) -> SyntaxError {
    let found = describe(text, token);
    let message = match token.kind {
        Tok::Unclosed => return unclosed(text, token),
        Tok::Invalid if token.text(text).starts_with(|c: char| c.is_ascii_digit()) => {
            format!("Syntax error: {found} is not a valid number.")
        }
        Tok::Invalid => match token.text(text).chars().next().and_then(lookalike) {
            Some((name, "")) => format!("Syntax error: this is {name}, which OCaml does not allow."),
            Some((name, " ")) => format!("Syntax error: this is {name}, which only looks like a space."),
            Some((name, plain)) => format!("Syntax error: this is {name}, which only looks like `{plain}`."),
            None => format!("Syntax error: the character {found} is not allowed here."),
        },
        _ => format!("Syntax error: unexpected {found}."),
    };
    error(token, message)
}

/// The name of a character that comes with pasted text, and the plain text that it looks like.
pub fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{a0}' | '\u{202f}' => ("a no-break space", " "),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typographic space", " "),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => ("an invisible character", ""),
        '“' | '”' | '„' => ("a curly quote", "\""),
        '‘' | '’' | '′' => ("a curly quote", "'"),
        '−' => ("a minus sign", "-"),
        '‐'..='—' => ("a dash", "-"),
        '→' => ("an arrow", "->"),
        '←' => ("an arrow", "<-"),
        '×' | '∗' => ("a multiplication sign", "*"),
        '≤' => ("a comparison sign", "<="),
        '≥' => ("a comparison sign", ">="),
        '≠' => ("a comparison sign", "<>"),
        _ => return None,
    })
}

/// The definition ends too early, with `last`.
pub fn incomplete(text: &str, last: Token) -> SyntaxError {
    error(last, format!("Syntax error: the definition is unfinished after {}.", describe(text, last)))
}

pub fn describe(text: &str, token: Token) -> String {
    let word = token.text(text);
    match token.kind {
        Tok::String => "string".into(),
        Tok::Extension | Tok::ItemExtension => "extension".into(),
        Tok::Invalid | Tok::Char if !word.bytes().all(|byte| byte.is_ascii_graphic()) => {
            format!("`{}`", word.escape_default())
        }
        _ => match word.char_indices().nth(40) {
            Some((cut, _)) => format!("`{}…`", &word[..cut]),
            None => format!("`{word}`"),
        },
    }
}
