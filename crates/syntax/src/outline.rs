//! Reads a file item by item, and the `struct`s of its modules likewise.

use std::hash::{DefaultHasher, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

use crate::ahead::Ahead;
use crate::ast::{Decl, DeclKind, Declared, NodeKind};
use crate::conditional::{ItemPlaces, Places};
use crate::cst::Cst;
use crate::grammar::{self, Cancelled, Parse, Recognized};
use crate::lexer::Lexer;
use crate::reuse::Previous;
use crate::split::{self, Boundary};
use crate::token::{Tok, Token};
use crate::{Cancel, Dialect, FileKind, Item, Placed, SyntaxError, declared, diagnose, limits, lower, plain};

/// From this size on, an item keeps its tree, so that tree-sitter can parse it incrementally.
const LARGE_ITEM_TOKENS: usize = 500;

/// An item, with its offset from the enclosing item.
pub type PlacedChunk = (u32, Arc<Chunk>);

/// The items of a file or of a `struct`.
#[derive(Default)]
pub struct Body {
    pub chunks: Vec<PlacedChunk>,
}

/// An item, and what is needed to tell whether an edit changes it. Offsets are from its start. Those of
/// `item` are in the text that was written, and the others in the text that was parsed, where macros are expanded.
pub struct Chunk {
    pub item: Arc<Item>,
    len: TextSize,
    pub bodies: Vec<Body>,
    pub tree: Option<Arc<Parse>>,
    /// It depends on no text after this.
    pub reach: u32,
    /// `None` if it cannot be reused.
    context: Option<Placement>,
    /// The indentation of its line, on which only the extent of a broken item depends.
    indent: u32,
    errors: Vec<SyntaxError>,
    expressions: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Placement {
    /// The number of enclosing `struct`s.
    depth: usize,
    /// It is first, or after `;;`, so it may be an expression.
    separated: bool,
}

impl Body {
    /// `written` gives the place of a range of the parsed text.
    pub fn items(&self, written: impl Fn(TextRange) -> TextRange) -> Vec<Placed> {
        let place = |(offset, chunk): &PlacedChunk| Placed {
            offset: written(TextRange::at(TextSize::new(*offset), chunk.len)).start(),
            item: Arc::clone(&chunk.item),
        };
        self.chunks.iter().map(place).collect()
    }

    pub fn errors(&self) -> impl Iterator<Item = SyntaxError> + '_ {
        self.chunks.iter().flat_map(|(offset, chunk)| {
            let shift = TextSize::new(*offset);
            chunk.errors.iter().map(move |error| SyntaxError { range: error.range + shift, ..error.clone() })
        })
    }

    pub fn expressions(&self) -> usize {
        self.chunks.iter().map(|(_, chunk)| chunk.expressions).sum()
    }
}

impl Chunk {
    fn new(item: Arc<Item>, bodies: Vec<Body>) -> Self {
        let own = item.nodes.iter().filter(|node| matches!(node.kind, NodeKind::Expr(_))).count();
        // The text of an extension is counted whole.
        let is_read = !matches!(item.decl.kind, DeclKind::Extension(_));
        let nested: usize = bodies.iter().filter(|_| is_read).map(Body::expressions).sum();
        Chunk {
            errors: bodies.iter().flat_map(Body::errors).collect(),
            expressions: own + item.unread as usize + nested,
            len: item.len,
            item,
            bodies,
            tree: None,
            reach: 0,
            context: None,
            indent: 0,
        }
    }

    /// `source` is the item's text, which starts at `start`.
    fn broken(source: &str, start: u32, declared: Declared, error: SyntaxError) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(source.as_bytes());
        let len = TextSize::of(source);
        let decl = Decl { kind: DeclKind::Broken(declared), span: TextRange::up_to(len), derived: None };
        // Inverted, because the same text may be well formed in another place.
        let item = Item {
            breaches: Vec::new(),
            decl,
            nodes: Vec::new(),
            len,
            hash: !hasher.finish(),
            unread: crate::estimate_expressions(source) as u32,
        };
        let error = SyntaxError { range: error.range - TextSize::new(start), ..error };
        Chunk { errors: vec![error], ..Chunk::new(Arc::new(item), Vec::new()) }
    }

    /// Stands for all the text from `start`, of which nothing is known.
    fn refused(source: &str, start: u32, error: SyntaxError) -> Self {
        Chunk::broken(source, start, Declared { opens: true, ..Declared::default() }, error)
    }

    fn is_broken(&self) -> bool {
        matches!(self.item.decl.kind, DeclKind::Broken(_))
    }
}

pub fn file(
    language: (FileKind, &Dialect),
    text: &str,
    places: &Places,
    previous: Previous,
    cancel: &Cancel,
) -> Result<Body, Cancelled> {
    if text.len() > limits::FILE_BYTES {
        let what = format!("This file is larger than {} MB", limits::FILE_BYTES >> 20);
        let chunk = Chunk::refused("", 0, diagnose::refusal(TextRange::default(), what));
        return Ok(Body { chunks: vec![(0, Arc::new(chunk))] });
    }
    let (finished, keeps_trees) = (&Cancel::default(), previous.keeps_trees);
    let read_part = move |part: Range<u32>| {
        let previous = if keeps_trees { Previous::empty() } else { Previous::default() };
        Reader::new(language, text, places, previous, finished, Ahead::default()).top(part).unwrap_or_default().chunks
    };
    std::thread::scope(|scope| {
        let ahead = if previous.is_cold() { Ahead::start(scope, text, read_part) } else { Ahead::default() };
        let body = Reader::new(language, text, places, previous, cancel, ahead).top(0..text.len() as u32);
        finished.cancel();
        body
    })
}

struct Reader<'a, 'scope> {
    kind: FileKind,
    dialect: &'a Dialect,
    text: &'a str,
    places: &'a Places,
    previous: Previous<'a>,
    cancel: &'a Cancel,
    ahead: Ahead<'scope>,
    /// No top-level item that starts here or later is read.
    until: u32,
    /// Items from which a `struct` runs to the end of the file. Without this, each unclosed
    /// `struct` would double the work.
    endless: FxHashSet<u32>,
}

/// The tokens of one item, without those inside its bodies.
struct Scan {
    tokens: Vec<Token>,
    /// With the index of each one's `struct` token.
    bodies: Vec<(usize, Body)>,
    /// The token after the item.
    stop: Token,
    reach: u32,
    boundary: Boundary,
    /// The limit that it exceeds.
    excess: Option<String>,
}

impl<'a, 'scope> Reader<'a, 'scope> {
    fn new(
        (kind, dialect): (FileKind, &'a Dialect),
        text: &'a str,
        places: &'a Places,
        previous: Previous<'a>,
        cancel: &'a Cancel,
        ahead: Ahead<'scope>,
    ) -> Self {
        Reader { kind, dialect, text, places, previous, cancel, ahead, until: 0, endless: FxHashSet::default() }
    }

    /// The top-level items that start in `part`.
    fn top(mut self, part: Range<u32>) -> Result<Body, Cancelled> {
        self.until = part.end;
        Ok(self.body(part.start, 0, 0)?.map(|(body, _)| body).unwrap_or_default())
    }

    /// The items from `from`, placed relative to `base`, and the offset of their `end`.
    /// `None` if a `struct` has no `end`.
    fn body(&mut self, from: u32, base: u32, depth: usize) -> Result<Option<(Body, u32)>, Cancelled> {
        let mut run = Run { body: Body::default(), base, next: from, broken: 0, separated: true };
        loop {
            let mut lexer = Lexer::new(self.text, run.next);
            let token = lexer.next();
            let context = Placement { depth, separated: run.separated };
            match token.kind {
                Tok::SemiSemi => (run.next, run.separated) = (token.end, true),
                Tok::End if depth > 0 => return Ok(Some((run.body, token.start))),
                kind if depth > 0 && (kind == Tok::Eof || self.endless.contains(&token.start)) => {
                    self.endless.extend(run.body.chunks.iter().map(|(offset, _)| base + offset));
                    return Ok(None);
                }
                _ if depth == 0 && token.start >= self.until => return Ok(Some((run.body, token.start))),
                _ if run.broken >= limits::SYNTAX_ERRORS => {
                    let what = format!("The text from here on follows {} syntax errors", limits::SYNTAX_ERRORS);
                    let rest = &self.text[token.start as usize..];
                    let chunk = Chunk::refused(rest, token.start, diagnose::refusal(token.range(), what));
                    run.push(token.start, Arc::new(self.placed(chunk, token.start)));
                }
                _ if self.reuse(token.start, context, &mut run) => {}
                _ if self.cancel.is_cancelled() => return Err(Cancelled),
                _ if depth == 0 && self.adopt(token.start, context, &mut run) => {}
                _ => run.push(token.start, Arc::new(crate::grow(|| self.chunk(token, lexer, context))?)),
            }
        }
    }

    /// Adds the old items from `start` that are still right. False if there is none.
    fn reuse(&self, start: u32, context: Placement, run: &mut Run) -> bool {
        let before = run.body.chunks.len();
        for (offset, chunk) in self.previous.untouched(start) {
            let fits = chunk.context.is_some_and(|old| offset != start || old == context)
                && (chunk.errors.is_empty() || chunk.indent == split::indentation(self.text, offset).0);
            if !fits || run.broken >= limits::SYNTAX_ERRORS {
                break;
            }
            run.push(offset, Arc::clone(chunk));
        }
        run.body.chunks.len() > before
    }

    /// Adds the item at `start` if another thread has read it.
    fn adopt(&mut self, start: u32, context: Placement, run: &mut Run) -> bool {
        let chunk = self.ahead.get(start).filter(|chunk| chunk.context == Some(context));
        chunk.map(|chunk| run.push(start, Arc::clone(chunk))).is_some()
    }

    fn scan(&mut self, first: Token, mut lexer: Lexer<'a>, depth: usize) -> Result<Scan, Cancelled> {
        let boundary = Boundary::new(first, depth > 0);
        let mut scan = Scan { tokens: vec![first], bodies: Vec::new(), stop: first, reach: 0, boundary, excess: None };
        while scan.excess.is_none() {
            scan.stop = lexer.next();
            if scan.boundary.ends_before(scan.stop, &lexer) {
                break;
            }
            scan.boundary.push(scan.stop);
            scan.tokens.push(scan.stop);
            if scan.boundary.too_deep {
                scan.excess = Some(format!("nests more than {} brackets", limits::BRACKETS));
            } else if scan.tokens.len() > limits::ITEM_TOKENS {
                scan.excess = Some(format!("has more than {} tokens", limits::ITEM_TOKENS));
            } else if scan.boundary.at_body() && depth >= limits::MODULE_DEPTH {
                scan.excess = Some(lower::too_many_modules());
            } else if scan.boundary.at_body() && self.kind == FileKind::Implementation {
                let Some((body, end)) = self.body(scan.stop.end, first.start, depth + 1)? else {
                    scan.stop = Lexer::new(self.text, self.text.len() as u32).next();
                    scan.reach = scan.stop.end + 1;
                    break;
                };
                let reaches = body.chunks.iter().map(|(offset, chunk)| first.start + offset + chunk.reach);
                scan.reach = reaches.fold(scan.reach, u32::max);
                scan.bodies.push((scan.tokens.len() - 1, body));
                lexer = Lexer::new(self.text, end);
            }
        }
        if scan.stop.kind == Tok::Module {
            // It was told from `module type of`.
            lexer.next();
        }
        scan.reach = scan.reach.max(lexer.reach());
        Ok(scan)
    }

    fn chunk(&mut self, first: Token, lexer: Lexer<'a>, context: Placement) -> Result<Chunk, Cancelled> {
        let mut chunk = if first.kind == Tok::Hash && lexer.peek().kind == Tok::Lower {
            self.directive(first, lexer)
        } else {
            let scan = self.scan(first, lexer, context.depth)?;
            match self.item(&scan, context)? {
                Ok((item, tree)) => {
                    let bodies = scan.bodies.into_iter().map(|(_, body)| body).collect();
                    Chunk { tree, reach: scan.reach, ..Chunk::new(item, bodies) }
                }
                Err(error) => self.broken(&scan, error, context)?,
            }
        };
        chunk.reach -= first.start;
        chunk.context = Some(context);
        if !chunk.errors.is_empty() {
            chunk.indent = split::indentation(self.text, first.start).0;
        }
        Ok(self.placed(chunk, first.start))
    }

    /// Gives the item of a new chunk the length that it was written with, if it has a part of a macro. The same text
    /// in another layout has other spans, so the layout joins its hash.
    fn placed(&self, mut chunk: Chunk, start: u32) -> Chunk {
        let range = TextRange::at(TextSize::new(start), chunk.len);
        if let Some(layout) = self.places.layout(range)
            && let Some(item) = Arc::get_mut(&mut chunk.item)
        {
            (item.hash, item.len) = (item.hash ^ layout, self.places.written(range).len());
            item.decl.span = item.decl.span.intersect(TextRange::up_to(item.len)).unwrap_or_default();
        }
        chunk
    }

    /// `#name`, and an argument if one follows.
    fn directive(&self, hash: Token, mut lexer: Lexer) -> Chunk {
        let name = lexer.next();
        let mut tokens = vec![hash, name];
        let mut wants_argument = true;
        loop {
            let token = lexer.next();
            let is_argument = matches!(token.kind, Tok::String | Tok::Number | Tok::Bool | Tok::Lower | Tok::Upper);
            if !(is_argument && wants_argument || token.kind == Tok::Dot) {
                break;
            }
            wants_argument = token.kind == Tok::Dot;
            tokens.push(token);
        }
        let argument = tokens.get(2).filter(|token| token.kind == Tok::String);
        let argument = argument.map(|token| lower::string(token.text(self.text)));
        let kind = DeclKind::Directive { name: declared::name(name.text(self.text)), argument };
        let len = TextSize::new(tokens[tokens.len() - 1].trailing - hash.start);
        let decl = Decl { kind, span: TextRange::up_to(len), derived: None };
        let item =
            Item { decl, nodes: Vec::new(), len, hash: self.hash(&tokens, &[]), unread: 0, breaches: Vec::new() };
        Chunk { reach: lexer.reach(), ..Chunk::new(Arc::new(item), Vec::new()) }
    }

    /// Hashes the text outside the bodies, and the items in them by their own hashes.
    fn hash(&self, tokens: &[Token], bodies: &[(usize, Body)]) -> u64 {
        let mut hasher = DefaultHasher::new();
        hasher.write_u8(self.kind as u8);
        let mut from = tokens[0].start;
        for (index, body) in bodies {
            hasher.write(&self.text.as_bytes()[from as usize..tokens[*index].end as usize]);
            for (offset, chunk) in &body.chunks {
                hasher.write_u128(u128::from(*offset) << 64 | u128::from(chunk.item.hash));
            }
            from = tokens[index + 1].start;
            hasher.write_u32(from - tokens[0].start);
        }
        hasher.write(&self.text.as_bytes()[from as usize..tokens[tokens.len() - 1].trailing as usize]);
        hasher.finish()
    }

    fn item(&mut self, scan: &Scan, context: Placement) -> Result<Attempt, Cancelled> {
        let (tokens, first) = (&scan.tokens[..], scan.tokens[0]);
        let refusal = |excess: &str| Some(diagnose::refusal(first.range(), format!("This definition {excess}")));
        if let Some(excess) = &scan.excess {
            return Ok(Err(refusal(excess)));
        }
        if scan.boundary.is_let_in() && !context.separated && self.kind == FileKind::Implementation {
            let message = "Syntax error: this `let` has an `in`, so it cannot start a definition. \
                           Put `;` or `;;` before it, or remove the `in`.";
            return Ok(Err(Some(diagnose::error(first, message))));
        }
        if !scan.boundary.is_balanced() {
            return Ok(Err(None));
        }
        let hash = self.hash(tokens, &scan.bodies);
        if let Some(same) = self.previous.same(hash) {
            return Ok(Ok(same));
        }
        let old = self.previous.tree(first.start);
        let plain = (!self.previous.keeps_trees).then(|| plain::nodes(self.kind, self.text, tokens)).flatten();
        let recognized = match plain {
            Some(nodes) => Recognized::Parsed(nodes.into(), None),
            None => grammar::parse(self.kind, self.text, tokens, old.as_deref(), self.cancel)?,
        };
        let (nodes, parse) = match recognized {
            Recognized::Parsed(nodes, parse) => (nodes, parse),
            Recognized::TooDeep => {
                return Ok(Err(refusal(&format!("is nested more than {} levels deep", limits::TREE_DEPTH))));
            }
            Recognized::Failed => return Ok(Err(None)),
        };
        let cst = Cst { nodes: &nodes, tokens };
        let tree = parse.filter(|_| self.previous.keeps_trees && tokens.len() >= LARGE_ITEM_TOKENS).map(Arc::new);
        Ok(self.lower(scan, &cst, hash).map(|item| (Arc::new(item), tree)).map_err(Some))
    }

    fn lower(&self, scan: &Scan, cst: &Cst, hash: u64) -> Result<Item, SyntaxError> {
        let lower = |places: Option<ItemPlaces>| {
            let written = |span| places.map_or(span, |places| places.written(span));
            let bodies = scan.bodies.iter().map(|(index, body)| (*index, body.items(written))).collect();
            lower::item((self.kind, self.dialect), self.text, cst, bodies, hash, places)
        };
        let expanded = lower(None)?;
        let range = TextRange::at(TextSize::new(scan.tokens[0].start), expanded.len);
        if self.places.layout(range).is_none() {
            return Ok(expanded);
        }
        // Only the spans in the expanded text tell which nodes are a mere part of a macro's body. The outermost can be
        // blamed all the same if it has any text, so that an error in a definition that a macro makes has a place.
        let places = ItemPlaces::new(self.places, range);
        let mut item = lower(Some(places))?;
        for (node, twin) in item.nodes.iter_mut().zip(&expanded.nodes) {
            node.synthetic |= (node.parent.is_some() || node.span.is_empty()) && !places.is_exact(twin.span);
        }
        Ok(item)
    }

    fn broken(&self, scan: &Scan, error: Option<SyntaxError>, context: Placement) -> Result<Chunk, Cancelled> {
        let start = scan.tokens[0].start;
        let bodies: Vec<(u32, u32)> =
            scan.bodies.iter().map(|&(index, _)| (scan.tokens[index].start, scan.tokens[index + 1].start)).collect();
        let extent = split::broken_extent(self.text, self.kind, start, context.depth > 0, &bodies);
        let end = extent.last.trailing;
        let tree = self.previous.tree(start);
        let error = match (error.filter(|error| u32::from(error.range.end()) <= end), extent.runaway) {
            (Some(error), _) => error,
            (None, Some(token)) => diagnose::unclosed(self.text, token),
            (None, None) => {
                let stop = Some(scan.stop).filter(|_| scan.excess.is_none());
                let tokens: Vec<Token> =
                    scan.tokens.iter().copied().chain(stop).take_while(|t| t.start < end).collect();
                let at = grammar::first_error(self.kind, self.text, &tokens, tree.as_deref(), self.cancel)?;
                match tokens.get(at.min(scan.tokens.len())) {
                    Some(&token) => diagnose::unexpected(self.text, &tokens[..at.min(scan.tokens.len())], token),
                    None => diagnose::incomplete(self.text, &tokens),
                }
            }
        };
        // The names must come from the item's own text, wherever its last token was cut.
        let declared = declared::declared(&self.text[..end as usize], start, end);
        let chunk = Chunk::broken(&self.text[start as usize..end as usize], start, declared, error);
        Ok(Chunk { tree, reach: scan.reach.max(extent.reach), ..chunk })
    }
}

/// An item and its tree, or else its error if that is already known.
type Attempt = Result<(Arc<Item>, Option<Arc<Parse>>), Option<SyntaxError>>;

/// A body while it is read.
struct Run {
    body: Body,
    base: u32,
    next: u32,
    broken: usize,
    separated: bool,
}

impl Run {
    fn push(&mut self, start: u32, chunk: Arc<Chunk>) {
        self.next = start + u32::from(chunk.len);
        self.broken += usize::from(chunk.is_broken());
        self.separated = chunk.is_broken() || matches!(chunk.item.decl.kind, DeclKind::Directive { .. });
        self.body.chunks.push((start - self.base, chunk));
    }
}
