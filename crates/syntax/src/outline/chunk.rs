//! What is kept of each definition between parses.

use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use text_size::{TextRange, TextSize};

use crate::ast::{Decl, DeclKind, Declared, NodeKind};
use crate::grammar::Parse;
use crate::{Item, Placed, SyntaxError};

/// A definition, with its offset from the enclosing one.
pub type PlacedChunk = (u32, Arc<Chunk>);

/// The definitions of a file or of a `struct`.
#[derive(Default)]
pub struct Body {
    pub chunks: Vec<PlacedChunk>,
}

/// A definition, and what is needed to tell whether an edit changes it. Offsets are from its start. Those in
/// its items are in the text that was written, and the others in the text that was parsed, where macros are expanded.
pub struct Chunk {
    pub content: Content,
    pub(super) len: TextSize,
    pub bodies: Vec<Body>,
    pub tree: Option<Arc<Parse>>,
    /// It depends on no text after this.
    pub reach: u32,
    /// `None` if it cannot be reused.
    pub(super) context: Option<Placement>,
    /// The indentation of its line, on which it depends only if it has errors.
    pub(super) indent: u32,
    /// Its own, and those of its bodies.
    pub(super) errors: Vec<SyntaxError>,
    pub(super) expressions: usize,
}

pub enum Content {
    Item(Arc<Item>),
    /// What a definition with a syntax error is read as. It may well be several items, or none.
    Mended(Vec<Placed>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Placement {
    /// The number of enclosing `struct`s.
    pub depth: usize,
    /// It is first, or after `;;`, so it may be an expression.
    pub separated: bool,
    /// Few enough syntax errors come before it for another to be repaired.
    pub mends: bool,
}

impl Body {
    /// `written` gives the place of a range of the parsed text.
    pub fn items(&self, written: impl Fn(TextRange) -> TextRange) -> Vec<Placed> {
        let mut items = Vec::with_capacity(self.chunks.len());
        for (offset, chunk) in &self.chunks {
            let offset = written(TextRange::at(TextSize::new(*offset), chunk.len)).start();
            match &chunk.content {
                Content::Item(item) => items.push(Placed { offset, item: Arc::clone(item) }),
                Content::Mended(own) => {
                    items.extend(own.iter().map(|it| Placed { offset: offset + it.offset, ..it.clone() }))
                }
            }
        }
        items
    }

    pub fn errors(&self) -> impl Iterator<Item = SyntaxError> + '_ {
        self.chunks.iter().flat_map(|(offset, chunk)| {
            chunk.errors.iter().map(|error| error.clone().moved(|range| range + TextSize::new(*offset)))
        })
    }

    pub fn expressions(&self) -> usize {
        self.chunks.iter().map(|(_, chunk)| chunk.expressions).sum()
    }
}

impl Chunk {
    pub(super) fn new(item: Arc<Item>, bodies: Vec<Body>) -> Self {
        Self::of(item.len, Content::Item(item), bodies)
    }

    fn of(len: TextSize, content: Content, bodies: Vec<Body>) -> Self {
        let own = |item: &Item| {
            item.nodes.iter().filter(|node| matches!(node.kind, NodeKind::Expr(_))).count() + item.unread as usize
        };
        // The text of an extension is counted whole.
        let is_read = content.items().all(|item| !matches!(item.decl.kind, DeclKind::Extension(_)));
        let nested: usize = bodies.iter().filter(|_| is_read).map(Body::expressions).sum();
        let (errors, expressions) =
            (bodies.iter().flat_map(Body::errors).collect(), content.items().map(own).sum::<usize>() + nested);
        Chunk { errors, expressions, len, content, bodies, tree: None, reach: 0, context: None, indent: 0 }
    }

    /// `error` is placed from the start of the chunk.
    pub(super) fn mended(items: Vec<Placed>, bodies: Vec<Body>, error: SyntaxError) -> Self {
        let mut chunk = Self::of(error.extent.len(), Content::Mended(items), bodies);
        chunk.errors.push(error);
        chunk
    }

    /// `source` is the item's text, which starts at `start`.
    pub(super) fn broken(source: &str, start: u32, declared: Declared, error: SyntaxError) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(source.as_bytes());
        let len = TextSize::of(source);
        let decl = Decl { kind: DeclKind::Broken(declared), span: TextRange::up_to(len), derived: None };
        let (breaches, nodes, guesses) = Default::default();
        // Inverted, because the same text may be well formed in another place.
        let (hash, unread) = (!hasher.finish(), crate::estimate_expressions(source) as u32);
        let item = Item { decl, nodes, len, hash, unread, breaches, guesses };
        let error = error.moved(|range| range - TextSize::new(start));
        Chunk { errors: vec![error], ..Chunk::new(Arc::new(item), Vec::new()) }
    }

    /// Stands for all the text from `start`, of which nothing is known.
    pub(super) fn refused(source: &str, start: u32, error: SyntaxError) -> Self {
        Chunk::broken(source, start, Declared { opens: true, ..Declared::default() }, error)
    }

    /// `None` if it has been mended.
    pub fn item(&self) -> Option<&Arc<Item>> {
        if let Content::Item(item) = &self.content { Some(item) } else { None }
    }

    pub(super) fn is_broken(&self) -> bool {
        self.item().is_none_or(|item| matches!(item.decl.kind, DeclKind::Broken(_)))
    }
}

impl Content {
    fn items(&self) -> impl Iterator<Item = &Item> {
        let (one, several) = match self {
            Self::Item(item) => (Some(&**item), &[][..]),
            Self::Mended(items) => (None, &items[..]),
        };
        one.into_iter().chain(several.iter().map(|placed| &*placed.item))
    }
}
