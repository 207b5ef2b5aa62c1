//! Reads a file item by item, and the `struct`s of its modules likewise.

mod broken;
mod chunk;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use text_size::{TextRange, TextSize};

pub use self::chunk::{Body, Chunk, PlacedChunk};
use self::chunk::{Content, Placement};
use crate::ahead::Ahead;
use crate::ast::{Decl, DeclKind};
use crate::conditional::{ItemPlaces, Places};
use crate::cst::Cst;
use crate::grammar::{self, Cancelled, Parse, Recognized};
use crate::lexer::Lexer;
use crate::reuse::Previous;
use crate::split::{self, Boundary};
use crate::token::{Tok, Token};
use crate::{Cancel, Dialect, FileKind, Item, Slip, SyntaxError, declared, diagnose, limits, lower, plain};

/// From this size on, an item keeps its tree, so that tree-sitter can parse it incrementally.
const LARGE_ITEM_TOKENS: usize = 500;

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
            let context = Placement { depth, separated: run.separated, mends: run.broken < limits::MENDED };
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
                _ => crate::grow(|| self.read(token, lexer, context, &mut run))?,
            }
        }
    }

    /// Adds the definition that starts with `first`. If it is broken and laid out as a part of the one before, as after a
    /// forgotten `;`, it takes the place of that one too.
    fn read(&mut self, first: Token, lexer: Lexer<'a>, context: Placement, run: &mut Run) -> Result<(), Cancelled> {
        let (mut start, mut chunk) = (first.start, self.chunk(first, lexer, context, false)?);
        if chunk.is_broken()
            && let Some((earlier, context)) = run.may_join(self.text, start)
        {
            let mut lexer = Lexer::new(self.text, earlier);
            let both = self.chunk(lexer.next(), lexer, context, true)?;
            let readings = both.errors.last().map_or(&[][..], |error| &error.readings);
            let is_cut_anew =
                readings.iter().take(1).flat_map(|it| &it.mends).any(|it| it.slip == Slip::UnclosedString);
            if both.item().is_none() && (is_cut_anew || earlier + u32::from(both.len) >= start + u32::from(chunk.len)) {
                let reach = both.reach.max(start - earlier + chunk.reach);
                (start, chunk) = (earlier, Chunk { reach, ..both });
                run.body.chunks.pop();
            }
        }
        run.push(start, Arc::new(chunk));
        Ok(())
    }

    /// Adds the old items from `start` that are still right. False if there is none.
    fn reuse(&self, start: u32, context: Placement, run: &mut Run) -> bool {
        let before = run.body.chunks.len();
        for (offset, chunk) in self.previous.untouched(start) {
            let fits = chunk.context.is_some_and(|old| offset != start || old == context)
                && (chunk.context.is_some_and(|old| old.mends == (run.broken < limits::MENDED)))
                && !(chunk.is_broken() && run.may_join(self.text, offset).is_some())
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
        let chunk = self.ahead.get(start).filter(|chunk| chunk.context == Some(context) && !chunk.is_broken());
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

    /// `goes_on` if the definition is known to be broken by what follows it.
    fn chunk(&mut self, first: Token, lexer: Lexer<'a>, context: Placement, goes_on: bool) -> Result<Chunk, Cancelled> {
        let mut chunk = if first.kind == Tok::Hash && lexer.peek().kind == Tok::Lower {
            self.directive(first, lexer)
        } else {
            let scan = self.scan(first, lexer, context.depth)?;
            match if goes_on { Err(None) } else { self.item(&scan, context)? } {
                Ok((item, tree)) => {
                    let bodies = scan.bodies.into_iter().map(|(_, body)| body).collect();
                    Chunk { tree, reach: scan.reach, ..Chunk::new(item, bodies) }
                }
                Err(error) => self.broken(scan, error, context)?,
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
            && let Content::Item(item) = &mut chunk.content
            && let Some(item) = Arc::get_mut(item)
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
        let (nodes, breaches, guesses) = Default::default();
        let item = Item { decl, nodes, len, hash: self.hash(&tokens, &[]), unread: 0, breaches, guesses };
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
                hasher.write_u32(*offset);
                match &chunk.content {
                    Content::Item(item) => hasher.write_u64(item.hash),
                    Content::Mended(items) => items.iter().for_each(|it| (it.offset, it.item.hash).hash(&mut hasher)),
                }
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
        let tree = parse.filter(|_| self.keeps_tree(tokens)).map(Arc::new);
        Ok(self.lower(scan, &cst, hash).map(|item| (Arc::new(item), tree)).map_err(Some))
    }

    fn keeps_tree(&self, tokens: &[Token]) -> bool {
        self.previous.keeps_trees && tokens.len() >= LARGE_ITEM_TOKENS
    }

    fn lower(&self, scan: &Scan, cst: &Cst, hash: u64) -> Result<Item, SyntaxError> {
        let mut items = cst.root().children();
        let syn = items.one();
        if let Some(second) = items.next() {
            return Err(diagnose::unexpected(self.text, second.first()));
        }
        let lower = |places: Option<ItemPlaces>| {
            let written = |span| places.map_or(span, |places| places.written(span));
            let bodies = scan.bodies.iter().map(|(index, body)| (*index, body.items(written))).collect();
            lower::item((self.kind, self.dialect), self.text, syn, bodies, hash, places)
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
    /// Where the last definition is, if what starts at `start` is laid out as a part of it.
    fn may_join(&self, text: &str, start: u32) -> Option<(u32, Placement)> {
        let (offset, last) = self.body.chunks.last().filter(|(_, last)| !self.separated && !last.is_broken())?;
        Some((self.base + offset, last.context?)).filter(|&(earlier, _)| split::is_under(text, start, earlier))
    }

    fn push(&mut self, start: u32, chunk: Arc<Chunk>) {
        self.next = start + u32::from(chunk.len);
        self.broken += usize::from(chunk.is_broken());
        self.separated =
            chunk.item().is_some_and(|it| matches!(it.decl.kind, DeclKind::Broken(_) | DeclKind::Directive { .. }));
        self.body.chunks.push((start - self.base, chunk));
    }
}
