//! The text that tree-sitter is given for an item.
//!
//! It has one token a line, so a node's rows are the indices of its tokens. Names and literals
//! are reduced to one letter and `A.B.x` to its `x`, which is faster and hides OxCaml's keywords.

use crate::lexer::raw_tokens;
use crate::token::{Tok, Token};

/// For each token, whether it is part of the `A.B.` before a lower-case name. Its line is left empty.
pub fn qualifiers(text: &str, tokens: &[Token]) -> Vec<bool> {
    let mut qualifies = vec![false; tokens.len()];
    for name in (2..tokens.len()).rev() {
        let is_quoted = || name > 2 && matches!(tokens[name - 3].text(text), "'" | "`");
        if tokens[name - 1].kind == Tok::Dot
            && tokens[name - 2].kind == Tok::Upper
            && (tokens[name].kind == Tok::Lower || qualifies[name])
            && !is_quoted()
        {
            qualifies[name - 2..name].fill(true);
        }
    }
    qualifies
}

pub fn input(text: &str, tokens: &[Token]) -> Vec<u8> {
    let mut input = Vec::with_capacity(tokens.len() * 4);
    let mut in_external = false;
    let mut wrapped = None;
    let qualifies = qualifiers(text, tokens);
    for (index, &token) in tokens.iter().enumerate() {
        in_external = is_in_external(in_external, token);
        let line = match token.kind {
            _ if qualifies[index] => "",
            Tok::Lower if is_effect_keyword(text, tokens, index) => "effect",
            Tok::Let if tokens.get(index + 1).is_some_and(|next| is_local_attribute(text, token, *next)) => "let _=1",
            Tok::Lower => "x",
            Tok::Upper => "X",
            Tok::String if in_external => "\"\"",
            Tok::Number | Tok::Char | Tok::String => "1",
            Tok::Label if token.text(text).starts_with('?') => "?x:",
            Tok::Label => "~x:",
            Tok::Extension => "[%x]",
            Tok::ItemExtension => "[%%x]",
            Tok::Unclosed | Tok::Invalid => "\\",
            _ => token.word(text),
        };
        if token.kind == Tok::Type && index > 0 && matches!(tokens[index - 1].kind, Tok::With | Tok::And) {
            wrapped = wrapped.filter(|&(_, last)| last > index).or_else(|| labelled_constraint(text, tokens, index));
        }
        input.extend(wrapped.filter(|&(first, _)| first == index).map(|_| b'('));
        input.extend_from_slice(line.as_bytes());
        input.extend(wrapped.filter(|&(_, last)| last == index).map(|_| b')'));
        input.push(b'\n');
    }
    input
}

/// The first and last tokens of the type in `with type t = l:a -> b -> c`, where `type` is at `keyword`.
/// Without parentheses, the grammar takes the last arrow for that of a functor.
fn labelled_constraint(text: &str, tokens: &[Token], keyword: usize) -> Option<(usize, usize)> {
    let is_sign = |token: &Token| matches!(token.kind, Tok::Equal | Tok::ColonEqual | Tok::Type);
    let sign = keyword + 1 + tokens[keyword + 1..].iter().position(is_sign)?;
    let first = sign + 1 + usize::from(tokens.get(sign + 1)?.kind == Tok::Private);
    let (mut depth, mut labelled, mut end) = (0, false, first);
    for token in &tokens[first..] {
        let ends =
            matches!(token.kind, Tok::And | Tok::With | Tok::Equal | Tok::In | Tok::SemiSemi | Tok::ColonGreater);
        let leaves = token.kind.starts_item() || token.kind.closes() || token.text(text) == "constraint";
        if depth == 0 && (ends || leaves) {
            break;
        }
        labelled |= depth == 0 && matches!(token.kind, Tok::Colon | Tok::Label);
        depth = depth + usize::from(token.kind.opens()) - usize::from(token.kind.closes());
        end += 1;
    }
    (labelled && depth == 0).then(|| (first, end - 1))
}

/// Whether these are the tokens of `let [@@@attribute] in`. The attribute is none.
fn is_local_attribute(text: &str, keyword: Token, next: Token) -> bool {
    next.kind == Tok::In && raw_tokens(text, keyword.end).next().is_some_and(|token| token.kind == Tok::Attribute)
}

/// `effect` is a name before OCaml 5.3, so it is a keyword only where a name cannot stand.
pub fn is_effect_keyword(text: &str, tokens: &[Token], index: usize) -> bool {
    let kind = |index: usize| tokens.get(index).map_or(Tok::Eof, |token| token.kind);
    tokens[index].text(text) == "effect"
        && matches!(kind(index.wrapping_sub(1)), Tok::Bar | Tok::With | Tok::Paren)
        && matches!(kind(index + 1), Tok::Upper | Tok::Lower | Tok::Underscore | Tok::Paren)
}

/// Whether a string would name a primitive after `token`, given whether it would before.
pub fn is_in_external(was: bool, token: Token) -> bool {
    token.kind == Tok::External || was && !matches!(token.kind, Tok::Let | Tok::End)
}
