//! Reads plain declarations straight into the nodes that tree-sitter would give, in a tenth of its time.
//!
//! It serves the texts that are never edited, which are mostly the interfaces of libraries. It knows only the common
//! forms and reports no error: whatever it does not accept goes to tree-sitter.

mod items;
mod types;

use crate::FileKind;
use crate::cst::{CstNode, SyntaxKind};
use crate::token::{Tok, Token};

/// Far below [`crate::limits::TREE_DEPTH`], so that only tree-sitter meets that limit.
const MOST_DEPTH: usize = 64;

/// The nodes of the item that these tokens are, if it is plain.
pub fn nodes(kind: FileKind, text: &str, tokens: &[Token]) -> Option<Vec<CstNode>> {
    if matches!(tokens.first()?.kind, Tok::Let) || tokens.iter().any(|token| token.extended) {
        return None;
    }
    let mut reader = Reader { text, tokens, next: 0, nodes: Vec::with_capacity(tokens.len() + 2), depth: 0 };
    reader.node(SyntaxKind::CompilationUnit, |reader| reader.item(kind))?;
    (reader.next == tokens.len()).then_some(reader.nodes)
}

struct Reader<'a> {
    text: &'a str,
    tokens: &'a [Token],
    next: usize,
    nodes: Vec<CstNode>,
    depth: usize,
}

/// Where a node starts, among the nodes and among the tokens.
#[derive(Clone, Copy)]
struct Start {
    node: usize,
    token: usize,
}

impl<'a> Reader<'a> {
    fn kind(&self, ahead: usize) -> Tok {
        self.tokens.get(self.next + ahead).map_or(Tok::Eof, |token| token.kind)
    }

    fn word(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.next + ahead).map_or("", |token| token.text(self.text))
    }

    fn eat(&mut self, kind: Tok) -> bool {
        let is_there = self.kind(0) == kind;
        self.next += usize::from(is_there);
        is_there
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let is_there = self.word(0) == word;
        self.next += usize::from(is_there);
        is_there
    }

    fn need(&mut self, kind: Tok) -> Option<()> {
        self.eat(kind).then_some(())
    }

    fn need_word(&mut self, word: &str) -> Option<()> {
        self.eat_word(word).then_some(())
    }

    fn start(&self) -> Start {
        Start { node: self.nodes.len(), token: self.next }
    }

    /// Makes all that was read since `start` one node.
    fn wrap(&mut self, start: Start, kind: SyntaxKind) {
        let size = (self.nodes.len() - start.node + 1) as u32;
        self.nodes.insert(start.node, CstNode { kind, first: start.token as u32, last: self.next as u32 - 1, size });
    }

    fn node(&mut self, kind: SyntaxKind, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let start = self.start();
        self.deeper(read)?;
        self.wrap(start, kind);
        Some(())
    }

    fn deeper(&mut self, read: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.depth += 1;
        (self.depth < MOST_DEPTH).then(|| read(self))??;
        self.depth -= 1;
        Some(())
    }

    fn leaf(&mut self, kind: SyntaxKind, token: Tok) -> Option<()> {
        self.node(kind, |reader| reader.need(token))
    }

    /// `A.B.` and then a token of the kind `last`.
    fn path(&mut self, kind: SyntaxKind, last: Tok) -> Option<()> {
        self.node(kind, |reader| {
            while reader.kind(0) == Tok::Upper && reader.kind(1) == Tok::Dot {
                reader.next += 2;
            }
            reader.need(last)
        })
    }

    /// One or more, with a separator between them.
    fn each(&mut self, separator: &str, read: impl Fn(&mut Self) -> Option<()>) -> Option<()> {
        read(self)?;
        while self.eat_word(separator) {
            read(self)?;
        }
        Some(())
    }
}
