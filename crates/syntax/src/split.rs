//! Where an item ends: by its tokens when it is well formed, by its layout when it is not.

use crate::lexer::Lexer;
use crate::token::{Tok, Token};
use crate::{FileKind, limits};

/// Follows an item's tokens, to tell which is the first of the next item.
pub struct Boundary {
    first: Tok,
    previous: Tok,
    nested: bool,
    open: Vec<Tok>,
    /// `let`s outside brackets that have had no `in`.
    lets: usize,
    /// The item is a `let … in`, so it is an expression.
    let_in: bool,
    /// How many brackets were open at a `sig`, `(val` or `module type of` that is still open.
    inline_from: Option<usize>,
    pub too_deep: bool,
}

impl Boundary {
    pub fn new(first: Token, nested: bool) -> Self {
        let mut boundary = Boundary {
            first: first.kind,
            previous: Tok::Eof,
            nested,
            open: Vec::new(),
            lets: 0,
            let_in: false,
            inline_from: None,
            too_deep: false,
        };
        boundary.push(first);
        boundary
    }

    /// Whether the item ends before `token`, which `rest` follows.
    pub fn ends_before(&self, token: Token, rest: &Lexer) -> bool {
        let in_items = || self.open.iter().rev().any(|&open| matches!(open, Tok::Struct | Tok::Sig));
        match token.kind {
            Tok::Eof => true,
            Tok::SemiSemi => !in_items(),
            Tok::End => self.nested && !self.open.last().is_some_and(|open| open.opens_block()),
            Tok::Unclosed => self.open.is_empty() && self.previous.ends_expression(),
            // A directive. After other items, `#` would continue an expression or a type.
            Tok::Hash => self.open.is_empty() && matches!(self.first, Tok::ItemExtension | Tok::Open),
            kind if !kind.starts_item() => false,
            kind => match self.open.last() {
                None => self.starts_item(kind, rest),
                Some(Tok::Struct | Tok::Sig) => false,
                // A bracket was left open. Stopping here keeps the rest of the file out of the item.
                Some(_) => kind == Tok::Let && self.previous.ends_expression(),
            },
        }
    }

    fn starts_item(&self, kind: Tok, rest: &Lexer) -> bool {
        use Tok::*;
        let holds_expressions = !self.first.starts_item() || matches!(self.first, Let | LetOp | Class);
        if holds_expressions {
            return self.previous.ends_expression() || self.previous == Semi && !matches!(kind, Let | LetOp);
        }
        match kind {
            External if self.previous == Equal => false,
            Type => !matches!(self.previous, Module | With | And | Colon),
            Module => {
                let mut ahead = rest.clone();
                !(matches!(self.previous, With | And) || ahead.next().kind == Type && ahead.next().kind == Of)
            }
            _ => true,
        }
    }

    pub fn push(&mut self, token: Token) {
        if matches!(token.kind, Tok::Sig | Tok::Val | Tok::Of) {
            self.inline_from.get_or_insert(self.open.len() + usize::from(token.kind == Tok::Sig));
        }
        match token.kind {
            kind if kind.opens() => {
                self.open.push(kind);
                self.too_deep |= self.open.len() > limits::BRACKETS;
            }
            kind if kind.closes() => {
                self.open.pop();
                self.inline_from = self.inline_from.filter(|&depth| depth <= self.open.len());
            }
            Tok::Let | Tok::LetOp if self.open.is_empty() => self.lets += 1,
            Tok::In if self.open.is_empty() => {
                self.lets = self.lets.saturating_sub(1);
                self.let_in |= self.lets == 0 && matches!(self.first, Tok::Let | Tok::LetOp);
            }
            Tok::Equal if self.open.is_empty() => self.inline_from = None,
            _ => {}
        }
        // Only an item's attribute can follow a `;`, so the expression ends there.
        self.previous = if token.kind == Tok::Semi && token.trailing > token.end { Tok::Close } else { token.kind };
    }

    /// Whether the last token opens a structure whose items have trees of their own.
    pub fn at_body(&self) -> bool {
        self.previous == Tok::Struct
            && self.inline_from.is_none()
            && matches!(self.first, Tok::Module | Tok::Include | Tok::Open)
    }

    pub fn is_let_in(&self) -> bool {
        self.let_in
    }

    /// False if the item is sure not to parse.
    pub fn is_balanced(&self) -> bool {
        self.open.is_empty() && self.lets <= 1
    }
}

/// The blanks at the start of the line that holds `offset`, and whether nothing else precedes it.
pub fn indentation(text: &str, offset: u32) -> (u32, bool) {
    // Looking back no further keeps a file of one long line linear.
    let before = &text.as_bytes()[(offset as usize).saturating_sub(1000)..offset as usize];
    let line = before.rsplit(|&byte| byte == b'\n').next().unwrap_or(before);
    let blanks = line.iter().take_while(|&&byte| byte == b' ' || byte == b'\t');
    let width = blanks.clone().fold(0, |width, &byte| if byte == b'\t' { width / 8 * 8 + 8 } else { width + 1 });
    (width, blanks.count() == line.len())
}

/// Whether the token at `offset` is laid out as a part of the definition at `start`: indented further, or on a line of it.
pub fn is_under(text: &str, offset: u32, start: u32) -> bool {
    let (indent, is_first) = indentation(text, offset);
    !is_first || indent > indentation(text, start).0
}

/// The text that a broken item takes up.
pub struct Extent {
    /// Without those of its bodies. The last is cut short and [`Tok::Unclosed`] if it is a string or a comment that ran
    /// away. There is none if its first line has none.
    pub tokens: Vec<Token>,
    /// The token after it.
    pub next: Tok,
    /// How far the text was looked at.
    pub reach: u32,
}

/// A broken item runs to the next line that starts a definition and is not indented further.
/// `bodies` are the offsets of each `struct` and its `end`, where these are known to match. It goes past up to
/// `further_lets` such lines, if each is a `let` with no blank line before it.
pub fn broken_extent(
    text: &str,
    kind: FileKind,
    start: u32,
    nested: bool,
    bodies: &[(u32, u32)],
    mut further_lets: usize,
) -> Extent {
    let (indent, _) = indentation(text, start);
    let mut lexer = Lexer::new(text, start);
    let mut token = lexer.next();
    let (mut blocks, mut brackets, mut reach, mut tokens) = (0_usize, 0_usize, 0, Vec::new());
    if memchr::memchr(b'\n', &text.as_bytes()[start as usize..token.start as usize]).is_some() || token.kind == Tok::Eof
    {
        return Extent { tokens, next: token.kind, reach: lexer.reach() };
    }
    loop {
        if let Some(end) = runaway_end(text, token, indent) {
            tokens.push(Token { kind: Tok::Unclosed, end, trailing: end, ..token });
            return Extent { tokens, next: Tok::Eof, reach: reach.max(lexer.reach()) };
        }
        tokens.push(token);
        blocks = (blocks + usize::from(token.kind.opens_block())).saturating_sub(usize::from(token.kind == Tok::End));
        brackets = (brackets + usize::from(token.kind.opens())).saturating_sub(usize::from(token.kind.closes()));
        if let Ok(at) = bodies.binary_search_by_key(&token.start, |body| body.0) {
            token = Lexer::new(text, bodies[at].1).next();
            lexer = Lexer::new(text, token.end);
            continue;
        }
        let next = lexer.next();
        let leads = |limit: u32| {
            let on_new_line = text.as_bytes()[token.end as usize..next.start as usize].contains(&b'\n');
            on_new_line && matches!(indentation(text, next.start), (width, true) if width < limit)
        };
        let stops = match next.kind {
            Tok::Eof => true,
            // Inside brackets, it may be meant as a `;`.
            Tok::SemiSemi => {
                let mut ahead = lexer.clone();
                let after = ahead.next();
                reach = reach.max(ahead.reach());
                brackets == 0
                    || after.kind.starts_item()
                    || after.kind == Tok::Eof
                    || !is_under(text, after.start, start)
            }
            Tok::End => nested && (blocks == 0 || leads(indent)),
            Tok::Let | Tok::LetOp => leads(indent + 1) && !is_let_in(next, lexer.clone(), &mut reach),
            // A signature that lost its `sig` is one mistake, not one for each value.
            Tok::Val if kind == FileKind::Implementation => false,
            other => other.starts_item() && leads(indent + 1),
        };
        let is_paragraph =
            text.as_bytes()[token.end as usize..next.start as usize].iter().filter(|&&it| it == b'\n').count() == 1;
        if stops && next.kind == Tok::Let && is_paragraph && further_lets > 0 {
            further_lets -= 1;
        } else if stops {
            return Extent { tokens, next: next.kind, reach: reach.max(lexer.reach()) };
        }
        token = next;
    }
}

fn is_let_in(first: Token, mut rest: Lexer, reach: &mut u32) -> bool {
    let mut boundary = Boundary::new(first, true);
    while !boundary.let_in {
        let token = rest.next();
        if boundary.ends_before(token, &rest) {
            break;
        }
        boundary.push(token);
    }
    *reach = rest.reach().max(*reach);
    boundary.let_in
}

/// Where to cut a token that has swallowed the definitions after it, as a lone `"` does.
fn runaway_end(text: &str, token: Token, indent: u32) -> Option<u32> {
    let inside = token.text(text);
    if token.kind != Tok::Unclosed && !(token.kind == Tok::String && inside.starts_with('"')) {
        return None;
    }
    for (at, _) in inside.match_indices('\n') {
        let line = inside[at + 1..].trim_start_matches([' ', '\t']);
        let word = &line.as_bytes()[..line.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count()];
        let (width, _) = indentation(text, token.end - line.len() as u32);
        let kind = Tok::of_word(word);
        if kind.starts_item() && width <= indent || kind == Tok::End && width < indent {
            let before = inside[..at].trim_end();
            if !before.ends_with('\\') {
                return Some(token.start + before.len() as u32);
            }
        }
    }
    (token.kind == Tok::Unclosed).then_some(token.end)
}
