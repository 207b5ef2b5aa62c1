//! Text to tokens, by OCaml's lexical rules.
//!
//! Tree-sitter's own lexer depends on the parser's state, cuts operators where OCaml
//! does not, and recurses on nested comments, so it only ever sees these tokens.

use text_size::TextRange;

use crate::token::{Tok, Token};

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    pos: usize,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

fn is_symbol(byte: u8) -> bool {
    is_dot_symbol(byte) || matches!(byte, b'.' | b'<' | b'~')
}

fn is_dot_symbol(byte: u8) -> bool {
    matches!(
        byte,
        b'!' | b'$' | b'%' | b'&' | b'*' | b'+' | b'-' | b'/' | b':' | b'=' | b'>' | b'?' | b'@' | b'^' | b'|'
    )
}

/// How many bytes come before one that may start or end a comment or a literal.
fn prose_length(bytes: &[u8]) -> usize {
    let is_mark = |byte: u8| (byte == b'(') | (byte == b'*') | (byte == b'"') | (byte == b'\'') | (byte == b'{');
    // A block with no early exit compiles to a few vector instructions.
    let is_prose = |block: &&[u8; 16]| !block.iter().fold(false, |found, &byte| found | is_mark(byte));
    let plain = 16 * bytes.as_chunks().0.iter().take_while(is_prose).count();
    plain + bytes[plain..].iter().take_while(|&&byte| !is_mark(byte)).count()
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, pos: u32) -> Self {
        let mut lexer = Lexer { text, pos: pos as usize };
        if pos == 0 {
            lexer.eat("\u{feff}");
            if lexer.eat("#!") {
                lexer.skip(|byte| byte != b'\n');
            }
        }
        lexer
    }

    /// The next token, with the attributes that follow it.
    pub fn next(&mut self) -> Token {
        let mut token = self.raw();
        while token.kind == Tok::Attribute {
            token = self.raw();
        }
        while self.skip_trivia() && self.at(0) == b'[' && self.at(1) == b'@' {
            let attribute = self.raw();
            if attribute.kind != Tok::Attribute {
                self.pos = attribute.start as usize;
                break;
            }
            if !attribute.text(self.text).starts_with("[@@@") {
                token.trailing = attribute.end;
            }
        }
        token
    }

    pub fn peek(&self) -> Token {
        self.clone().next()
    }

    /// How far the text has been looked at. An edit after this changes no token read so far.
    pub fn reach(&self) -> u32 {
        let mut ahead = self.clone();
        ahead.raw();
        // A `#` may become a line directive, and a `{` a quoted string, by an edit later in the line.
        if matches!(self.at(0), b'#' | b'{') {
            ahead.skip(|byte| byte != b'\n');
        }
        ahead.pos as u32 + 4
    }

    /// The next token, which may be an attribute.
    pub fn raw(&mut self) -> Token {
        let closed = self.skip_trivia();
        let start = self.pos as u32;
        let mut kind = if closed { self.token() } else { self.unclosed() };
        if matches!(kind, Tok::Attribute | Tok::Extension | Tok::ItemExtension) && self.byte(start as usize) == b'[' {
            kind = self.payload(kind);
        }
        let extended = kind.takes_extension() && self.extension_name();
        Token { kind, extended, made: None, start, end: self.pos as u32, trailing: self.pos as u32 }
    }

    /// The next token, without a payload or an extension's name.
    pub fn bare(&mut self) -> Token {
        let closed = self.skip_trivia();
        let start = self.pos as u32;
        let kind = if closed { self.token() } else { self.unclosed() };
        Token { kind, extended: false, made: None, start, end: self.pos as u32, trailing: self.pos as u32 }
    }

    /// Where the comment or else the token that starts here ends.
    pub fn past_comment_or_token(mut self) -> u32 {
        if self.rest().starts_with(b"(*") {
            self.comment();
        } else {
            self.token();
        }
        self.pos as u32
    }

    fn byte(&self, pos: usize) -> u8 {
        self.text.as_bytes().get(pos).copied().unwrap_or(0)
    }

    fn at(&self, ahead: usize) -> u8 {
        self.byte(self.pos + ahead)
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.pos..]
    }

    fn char(&self) -> Option<char> {
        self.text.get(self.pos..)?.chars().next()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix.as_bytes());
        self.pos += if found { prefix.len() } else { 0 };
        found
    }

    /// Whether it skipped anything.
    fn skip(&mut self, wanted: impl Fn(u8) -> bool) -> bool {
        let count = self.rest().iter().take_while(|&&byte| wanted(byte)).count();
        self.pos += count;
        count > 0
    }

    /// Runs `read`, and takes back what it read if it fails.
    fn attempt(&mut self, read: impl FnOnce(&mut Self) -> bool) -> bool {
        let start = self.pos;
        let found = read(self);
        if !found {
            self.pos = start;
        }
        found
    }

    fn take(&mut self, length: usize, kind: Tok) -> Tok {
        self.pos += length;
        kind
    }

    fn unclosed(&mut self) -> Tok {
        self.pos = self.text.len();
        Tok::Unclosed
    }

    /// False if it stopped at a comment that never ends.
    fn skip_trivia(&mut self) -> bool {
        loop {
            match self.at(0) {
                b' ' | b'\t' | b'\n' | b'\r' | 0x0c => self.pos += 1,
                b'(' if self.at(1) == b'*' => {
                    if !self.attempt(Self::comment) {
                        return false;
                    }
                }
                b'#' if self.attempt(Self::line_directive) => {}
                _ => return true,
            }
        }
    }

    fn line_directive(&mut self) -> bool {
        if !matches!(&self.text.as_bytes()[..self.pos], [] | [.., b'\n'] | [0xef, 0xbb, 0xbf]) {
            return false;
        }
        self.pos += 1;
        self.skip(is_blank);
        let numbered = self.skip(|byte| byte.is_ascii_digit());
        self.skip(is_blank);
        numbered && self.at(0) == b'"' && self.skip(|byte| byte != b'\n')
    }

    fn comment(&mut self) -> bool {
        let mut depth = 0_usize;
        loop {
            let from = self.pos;
            self.pos += prose_length(self.rest());
            match *self.rest() {
                [] => return false,
                [b'(', b'*', ..] => (depth, self.pos) = (depth + 1, self.pos + 2),
                [b'*', b')', ..] => {
                    (depth, self.pos) = (depth - 1, self.pos + 2);
                    if depth == 0 {
                        return true;
                    }
                }
                [b'"', ..] => _ = self.string(),
                [b'{', ..] => _ = self.brace(),
                [b'\'', ..] if self.ends_name(from) => _ = self.skip(is_word),
                [b'\'', b'\'', ..] => self.pos += 2,
                [b'\'', ..] if self.attempt(Self::character) => {}
                _ => self.pos += 1,
            }
        }
    }

    /// Whether the text from `from` to here ends in a name, which a quote would continue.
    fn ends_name(&self, from: usize) -> bool {
        let before = &self.text.as_bytes()[from..self.pos];
        before.iter().rev().take_while(|&&byte| is_word(byte)).any(|byte| !byte.is_ascii_digit())
    }

    /// Skips to the bracket that closes an attribute or an extension.
    fn payload(&mut self, kind: Tok) -> Tok {
        let mut depth = 1_usize;
        while depth > 0 {
            if !self.skip_trivia() || self.rest().is_empty() {
                return self.unclosed();
            }
            depth += usize::from(self.at(0) == b'[');
            depth -= usize::from(self.token() == Tok::Close && self.byte(self.pos - 1) == b']');
        }
        kind
    }

    fn extension_name(&mut self) -> bool {
        self.attempt(|lexer| {
            lexer.skip(is_blank);
            if !lexer.eat("%") {
                return false;
            }
            lexer.skip(is_blank);
            lexer.dotted_name()
        })
    }

    fn dotted_name(&mut self) -> bool {
        (self.at(0).is_ascii_alphabetic() || self.at(0) == b'_') && self.skip(|byte| is_word(byte) || byte == b'.')
    }

    fn token(&mut self) -> Tok {
        match *self.rest() {
            [] => Tok::Eof,
            [b'a'..=b'z' | b'_', ..] => self.lowercase(),
            [b'A'..=b'Z', ..] => self.name(Tok::Upper),
            [b'0'..=b'9', ..] => self.number(),
            [b'"', ..] => self.string(),
            [b'\'', ..] if self.attempt(Self::character) => Tok::Char,
            [b'\'', ..] => self.take(1, Tok::Quote),
            [b'(', ..] => self.take(1, Tok::Paren),
            [b')' | b']' | b'}', ..] => self.take(1, Tok::Close),
            [b'|', b']', ..] | [b'>', b'}', ..] => self.take(2, Tok::Close),
            [b'[', b'@', ..] => self.take(2, Tok::Attribute),
            [b'[', b'%', b'%', ..] => self.take(3, Tok::ItemExtension),
            [b'[', b'%', ..] => self.take(2, Tok::Extension),
            [b'[', b'|' | b'<' | b'>', ..] => self.take(2, Tok::Bracket),
            [b'[', ..] => self.take(1, Tok::Bracket),
            [b'{', b'<', ..] => self.take(2, Tok::Brace),
            [b'{', ..] => self.brace(),
            [b';', b';', ..] => self.take(2, Tok::SemiSemi),
            [b';', ..] => self.take(1, Tok::Semi),
            [b',' | b'`', ..] => self.take(1, Tok::Symbol),
            [b':', b':', ..] => self.take(2, Tok::Symbol),
            [b':', b'=', ..] => self.take(2, Tok::ColonEqual),
            [b':', b'>', ..] => self.take(2, Tok::ColonGreater),
            [b':', ..] => self.take(1, Tok::Colon),
            [b'.', b'.', ..] => self.take(2, Tok::DotDot),
            [b'.', next, ..] if is_dot_symbol(next) => self.operator(),
            [b'.', ..] => self.take(1, Tok::Dot),
            [b'~' | b'?', b'a'..=b'z' | b'_' | b'\\' | 0x80.., ..] if self.attempt(Self::label) => Tok::Label,
            [b'\\', b'#', b'a'..=b'z' | b'_', ..] => self.name(Tok::Lower),
            [first, ..] if is_symbol(first) || first == b'#' => self.operator(),
            _ => match self.char() {
                Some(letter) if letter.is_uppercase() => self.name(Tok::Upper),
                Some(letter) if letter.is_alphabetic() => self.name(Tok::Lower),
                other => self.take(other.map_or(1, char::len_utf8), Tok::Invalid),
            },
        }
    }

    fn name(&mut self, kind: Tok) -> Tok {
        self.eat("\\#");
        self.skip(is_word);
        while self.at(0) >= 0x80
            && let Some(letter) = self.char().filter(|c| c.is_alphabetic() || ('\u{300}'..'\u{370}').contains(c))
        {
            self.pos += letter.len_utf8();
            self.skip(is_word);
        }
        kind
    }

    fn lowercase(&mut self) -> Tok {
        let start = self.pos;
        self.name(Tok::Lower);
        let kind = Tok::of_word(&self.text.as_bytes()[start..self.pos]);
        if matches!(kind, Tok::Let | Tok::And) && b"$&*+-/<=>@^|".contains(&self.at(0)) {
            self.pos += 1;
            self.skip(is_dot_symbol);
            return if kind == Tok::Let { Tok::LetOp } else { Tok::AndOp };
        }
        kind
    }

    fn label(&mut self) -> bool {
        self.pos += 1;
        let start = self.pos;
        self.name(Tok::Lower);
        matches!(Tok::of_word(&self.text.as_bytes()[start..self.pos]), Tok::Lower | Tok::Underscore) && self.eat(":")
    }

    fn operator(&mut self) -> Tok {
        let start = self.pos;
        let takes_hash = matches!(self.at(0), b'#' | b'!' | b'~' | b'?');
        self.skip(|byte| is_symbol(byte) || takes_hash && byte == b'#');
        match &self.text.as_bytes()[start..self.pos] {
            b"->" => Tok::Arrow,
            b"|" => Tok::Bar,
            b"=" => Tok::Equal,
            b"#" => Tok::Hash,
            _ => Tok::Symbol,
        }
    }

    fn number(&mut self) -> Tok {
        let radix = match *self.rest() {
            [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit() => 16,
            [b'0', b'o' | b'O', b'0'..=b'7', ..] => 8,
            [b'0', b'b' | b'B', b'0' | b'1', ..] => 2,
            _ => 10,
        };
        self.pos += if radix == 10 { 0 } else { 2 };
        let digit = |byte: u8| byte == b'_' || char::from(byte).is_digit(radix);
        self.skip(digit);
        if radix >= 10 {
            if self.eat(".") {
                self.skip(digit);
            }
            self.attempt(|lexer| lexer.exponent(if radix == 10 { b'e' } else { b'p' }));
        }
        self.pos += usize::from(matches!(self.at(0), b'g'..=b'z' | b'G'..=b'Z'));
        if self.skip(is_word) { Tok::Invalid } else { Tok::Number }
    }

    fn exponent(&mut self, letter: u8) -> bool {
        if self.at(0).to_ascii_lowercase() != letter {
            return false;
        }
        self.pos += 1 + usize::from(matches!(self.at(1), b'+' | b'-'));
        self.at(0).is_ascii_digit() && self.skip(|byte| byte.is_ascii_digit() || byte == b'_')
    }

    fn character(&mut self) -> bool {
        self.pos += 1;
        self.pos += match *self.rest() {
            [b'\\', b'\\' | b'\'' | b'"' | b'n' | b't' | b'b' | b'r' | b' ', ..] | [b'\r', b'\n', ..] => 2,
            [b'\\', b'0'..=b'2', b'0'..=b'9', b'0'..=b'9', ..] => 4,
            [b'\\', b'x', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => 4,
            [b'\\', b'o', b'0'..=b'3', b'0'..=b'7', b'0'..=b'7', ..] => 5,
            [] | [b'\\' | b'\'', ..] => return false,
            // Any one character, because the file may have been in a one-byte encoding.
            _ => self.char().map_or(1, char::len_utf8),
        };
        self.eat("'")
    }

    fn string(&mut self) -> Tok {
        self.pos += 1;
        loop {
            self.skip(|byte| byte != b'"' && byte != b'\\');
            match *self.rest() {
                [b'"', ..] => return self.take(1, Tok::String),
                [b'\\', _, ..] => self.pos += 2,
                _ => return self.unclosed(),
            }
        }
    }

    /// `{`, or all of `{id|…|id}` or `{%ext id|…|id}`.
    fn brace(&mut self) -> Tok {
        self.pos += 1;
        let after = self.pos;
        let kind = match () {
            () if self.eat("%%") => Tok::ItemExtension,
            () if self.eat("%") => Tok::Extension,
            () => Tok::String,
        };
        let named = kind == Tok::String || self.dotted_name();
        if kind != Tok::String {
            self.skip(is_blank);
        }
        let id = self.pos;
        self.skip(|byte| byte.is_ascii_lowercase() || byte == b'_' || byte >= 0x80);
        let closing = &self.text[id..self.pos];
        if !(named && self.eat("|")) {
            self.pos = after;
            return Tok::Brace;
        }
        let closing = format!("|{closing}}}");
        match self.text[self.pos..].find(&closing) {
            Some(at) => self.take(at + closing.len(), kind),
            None => self.unclosed(),
        }
    }
}

/// The tokens that start in `start..end`.
pub fn tokens(text: &str, start: u32, end: u32) -> impl Iterator<Item = Token> + '_ {
    let mut lexer = Lexer::new(text, start);
    std::iter::repeat_with(move || lexer.next()).take_while(move |token| token.kind != Tok::Eof && token.start < end)
}

/// The tokens from `start` to the end of the text, attributes among them.
pub fn raw_tokens(text: &str, start: u32) -> impl Iterator<Item = Token> + '_ {
    let mut lexer = Lexer::new(text, start);
    std::iter::repeat_with(move || lexer.raw()).take_while(|token| token.kind != Tok::Eof)
}

/// Whether the name of a value is a word, and no operator such as `+`, `mod` or `let*`.
pub fn is_identifier(name: &str) -> bool {
    Lexer::new(name, 0).bare().kind == Tok::Lower
}

/// Whether a text starts with what is no token of OCaml.
pub fn is_invalid(text: &str) -> bool {
    Lexer::new(text, 0).bare().kind == Tok::Invalid
}

/// Whether the name of a value is an operator that stands between two operands.
pub fn is_infix(name: &str) -> bool {
    let is_binding = name.starts_with("let") || name.starts_with("and");
    !is_identifier(name) && !is_binding && (name == "!=" || !name.starts_with(['!', '~', '?', '.']))
}

/// Where each token in `range` is, without the comments. Attributes and extensions are split into their tokens.
pub fn token_spans(text: &str, range: TextRange) -> Vec<TextRange> {
    let mut lexer = Lexer::new(text, range.start().into());
    let tokens = std::iter::repeat_with(|| lexer.bare());
    tokens.take_while(|token| token.kind != Tok::Eof && token.start < range.end().into()).map(Token::range).collect()
}
