//! Words for a syntax error.

use text_size::{TextRange, TextSize};

use crate::lexer::Lexer;
use crate::token::{Tok, Token};
use crate::{SyntaxError, SyntaxErrorKind};

pub fn error(token: Token, message: impl Into<String>) -> SyntaxError {
    SyntaxError { kind: SyntaxErrorKind::Syntax, range: token.range(), message: message.into() }
}

/// `what` is a sentence without its end, such as "This file is larger than 16 MB".
pub fn refusal(range: TextRange, what: String) -> SyntaxError {
    SyntaxError { kind: SyntaxErrorKind::Limit, range, message: format!("{what}, so it is not checked.") }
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
    SyntaxError { kind: SyntaxErrorKind::Syntax, range, message: format!("Syntax error: this {what} is not closed.") }
}

/// `token` cannot follow `before`.
pub fn unexpected(text: &str, before: &[Token], token: Token) -> SyntaxError {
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
        _ if is_comment_end(text, before, token) => "Syntax error: this `*)` closes no comment.".to_owned(),
        _ => match hint(text, before, token) {
            Some(hint) => format!("Syntax error: unexpected {found}. {hint}"),
            None => format!("Syntax error: unexpected {found}."),
        },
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

/// Whether the token is either half of a `*)`.
fn is_comment_end(text: &str, before: &[Token], token: Token) -> bool {
    let starts = before.last().into_iter().chain([&token]).map(|token| token.start as usize);
    { starts }.any(|start| text[start..].starts_with("*)"))
}

fn hint(text: &str, before: &[Token], token: Token) -> Option<String> {
    let previous = *before.last()?;
    if !previous.kind.ends_expression() {
        // It is the path as a whole that cannot come here, and its first module may.
        let starts_path = token.kind == Tok::Upper && Lexer::new(text, token.end).bare().kind == Tok::Dot;
        return (!starts_path).then(|| format!("It cannot come after {}.", describe(text, previous)));
    }
    let ends_something = matches!(token.kind, Tok::In | Tok::Else | Tok::Then | Tok::With | Tok::Do);
    if !(ends_something || token.kind.closes() || token.kind.starts_item()) {
        return None;
    }
    match pending(text, before) {
        // It is the closer that is waited for, so the fault lies before it.
        Some((_, wanted)) if wanted == token.word(text) => {
            Some(format!("What comes before it is unfinished after {}.", describe(text, previous)))
        }
        Some((opener, wanted)) => Some(format!("The `{}` before it has no `{wanted}`.", opener.word(text))),
        None if token.kind == Tok::Else => Some("No `if` goes with it; a `;` after `then` ends the `if`.".into()),
        None => token.kind.closes().then(|| "It closes nothing.".into()),
    }
}

/// The definition made of `tokens` ends too early. There is at least one token.
pub fn incomplete(text: &str, tokens: &[Token]) -> SyntaxError {
    let last = tokens[tokens.len() - 1];
    if is_comment_end(text, &tokens[..tokens.len() - 1], last) {
        return error(last, "Syntax error: this `*)` closes no comment.");
    }
    match pending(text, tokens) {
        Some((opener, wanted)) if last.kind.ends_expression() || opener.kind.opens_block() => {
            error(opener, format!("Syntax error: this `{}` has no `{wanted}`.", opener.word(text)))
        }
        _ if last.kind == Tok::Semi => {
            error(last, "Syntax error: an expression must follow this `;`. A definition ends without one.")
        }
        _ => error(last, format!("Syntax error: the definition is unfinished after {}.", describe(text, last))),
    }
}

/// The innermost construct that still waits for a token, and that token.
fn pending(text: &str, tokens: &[Token]) -> Option<(Token, &'static str)> {
    let mut waiting: Vec<(Token, &'static str)> = Vec::new();
    for (index, &token) in tokens.iter().enumerate() {
        let word = token.word(text);
        waiting.pop_if(|&mut (_, wanted)| wanted == word);
        let is_local = index > 0 && !tokens[index - 1].kind.ends_expression();
        let wanted = match (token.kind, word) {
            (Tok::Paren, _) => ")",
            (Tok::Bracket, "[|") => "|]",
            (Tok::Bracket, _) => "]",
            (Tok::Brace, "{<") => ">}",
            (Tok::Brace, _) => "}",
            (Tok::Do, _) => "done",
            (Tok::If, _) => "then",
            (Tok::Match | Tok::Try, _) => "with",
            (Tok::While | Tok::For, _) => "do",
            (Tok::Fun, _) => "->",
            (Tok::Let | Tok::LetOp, _)
                if is_local && !matches!(tokens[index - 1].kind, Tok::Struct | Tok::SemiSemi) =>
            {
                "in"
            }
            (kind, _) if kind.opens_block() => "end",
            _ => continue,
        };
        waiting.push((token, wanted));
    }
    waiting.pop()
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
