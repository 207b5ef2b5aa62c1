//! Guesses what an item declares from its tokens alone. Naming too much is harmless,
//! while a missed name would be reported as unbound wherever it is used.

use crate::ast::{Declared, Name};
use crate::lexer;
use crate::token::{Tok, Token};

pub fn name(text: &str) -> Name {
    Name::from(text.strip_prefix("\\#").unwrap_or(text))
}

/// What the item in `start..end` seems to declare.
pub fn declared(text: &str, start: u32, end: u32) -> Declared {
    let mut guess = Guess { text, found: Declared::default(), item: Tok::Eof, in_head: false, depth: 0, lets: 0 };
    let mut previous = Tok::Eof;
    let mut tokens = lexer::tokens(text, payload(text, start), end).peekable();
    while let Some(token) = tokens.next() {
        guess.read(previous, token, tokens.peek().map_or(Tok::Eof, |next| next.kind));
        previous = token.kind;
    }
    guess.found
}

/// The names that an extension in a pattern may bind.
pub fn variables(text: &str, extension: Token) -> Box<[Name]> {
    let inside = lexer::tokens(text, payload(text, extension.start), extension.end);
    inside.filter(|token| token.kind == Tok::Lower).map(|token| name(token.text(text))).collect()
}

/// The offset after `[%name`, if an extension starts at `start`.
fn payload(text: &str, start: u32) -> u32 {
    let rest = &text[start as usize..];
    let Some(inside) = rest.strip_prefix("[%") else { return start };
    let inside = inside.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "%._".contains(c));
    start + (rest.len() - inside.len()) as u32
}

struct Guess<'a> {
    text: &'a str,
    found: Declared,
    /// The keyword of the definition being read.
    item: Tok,
    /// Between that keyword, or an `and`, and its `=` or `:`.
    in_head: bool,
    /// Open `struct`, `sig`, `object` and `begin` blocks.
    depth: usize,
    lets: usize,
}

impl Guess<'_> {
    fn read(&mut self, previous: Tok, token: Token, next: Tok) {
        let word = token.text(self.text);
        match token.kind {
            kind if kind.opens_block() => self.depth += 1,
            Tok::End => self.depth = self.depth.saturating_sub(1),
            _ if self.depth > 0 && self.item != Tok::Let => {}
            Tok::Type if matches!(previous, Tok::Module | Tok::Class) && self.in_head => {
                self.item = if previous == Tok::Module { Tok::Sig } else { Tok::Class };
            }
            Tok::Let if self.item == Tok::Let && !previous.ends_expression() => self.lets += 1,
            Tok::In => self.lets = self.lets.saturating_sub(1),
            kind if kind.starts_item() && (self.item == Tok::Eof || previous.ends_expression()) => {
                (self.item, self.in_head, self.lets) = (kind, true, 0);
                self.found.opens |= matches!(kind, Tok::Open | Tok::Include);
            }
            // An unfinished local `let` must not hide the `and` that starts a line.
            Tok::And => self.in_head = self.lets == 0 || self.text[..token.start as usize].ends_with('\n'),
            Tok::Equal | Tok::ColonEqual | Tok::Colon => self.in_head = false,
            Tok::Lower | Tok::Upper if self.item == Tok::Eof => self.misspelt(token),
            Tok::Lower | Tok::Upper => self.name(previous, token, next),
            _ if previous == Tok::Paren && next == Tok::Close && self.in_head => self.found.values.push(name(word)),
            _ => {}
        }
    }

    /// With no keyword to go by, as in `lte f x = …`, a name may be of any kind.
    fn misspelt(&mut self, token: Token) {
        let (found, name) = (&mut self.found, name(token.text(self.text)));
        let lists = match token.kind {
            Tok::Lower => [&mut found.values, &mut found.types],
            _ => [&mut found.constructors, &mut found.modules],
        };
        lists.into_iter().filter(|list| list.len() < 3).for_each(|list| list.push(name));
    }

    fn name(&mut self, previous: Tok, token: Token, next: Tok) {
        let found = &mut self.found;
        let list = match (self.item, token.kind, self.in_head) {
            _ if next == Tok::Dot || previous == Tok::Quote => return,
            (Tok::Let | Tok::Val | Tok::External, Tok::Lower, true) => {
                // In `let f x`, the names after the first are parameters.
                self.in_head = !(matches!(previous, Tok::Let | Tok::Rec | Tok::And) && next != Tok::Symbol)
                    || next == Tok::Keyword;
                &mut found.values
            }
            (Tok::Type | Tok::Exception, Tok::Upper, _) => &mut found.constructors,
            (Tok::Type, Tok::Lower, true) => &mut found.types,
            (Tok::Type | Tok::Exception, Tok::Lower, _)
                if next == Tok::Colon || matches!(previous, Tok::Brace | Tok::Semi | Tok::Mutable) =>
            {
                &mut found.fields
            }
            (Tok::Module, Tok::Upper, true) if previous != Tok::Paren => &mut found.modules,
            (Tok::Sig, _, true) => &mut found.module_types,
            (Tok::Class, Tok::Lower, true) => {
                self.in_head = false;
                &mut found.classes
            }
            _ => return,
        };
        list.push(name(token.text(self.text)));
    }
}
