//! Runs tree-sitter on the tokens of one item.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use tree_sitter::{InputEdit, Language, ParseOptions, ParseState, Parser, Point, Tree};

use crate::cst::{CstNode, SyntaxKind};
use crate::edit::Splice;
use crate::input::{self, input};
use crate::token::Token;
use crate::{Cancel, FileKind, limits};

/// The caller asked to stop.
pub struct Cancelled;

/// A tree without errors, and the input that it was made from.
pub struct Parse {
    input: Vec<u8>,
    tree: Tree,
    /// Its named nodes.
    nodes: Arc<[CstNode]>,
    /// The identity in the tree and the index of each large node, children first.
    large: Vec<(usize, usize)>,
    /// The place in `large` of each identity.
    ranks: FxHashMap<usize, usize>,
}

pub enum Recognized {
    /// The named nodes, and the tree unless they were remembered.
    Parsed(Arc<[CstNode]>, Option<Parse>),
    TooDeep,
    Failed,
}

/// Once names are hidden, many small items look alike, such as `val x : x -> x`. Each shape is parsed once.
type Shapes = FxHashMap<Vec<u8>, Arc<[CstNode]>>;

const SMALL_ITEM_TOKENS: usize = 64;
/// A node with this many under it is copied from the last parse, if tree-sitter has kept it.
const LARGE_NODE: usize = 48;
const MOST_SHAPES: usize = 2048;

pub struct Grammar {
    pub language: Language,
    /// By tree-sitter's kind id; `None` for tokens.
    pub kinds: Vec<Option<SyntaxKind>>,
}

static IMPLEMENTATION: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML.into()));
static INTERFACE: LazyLock<Grammar> =
    LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE.into()));

thread_local! {
    static SHAPES: RefCell<[Shapes; 2]> = RefCell::default();
    static PARSERS: [RefCell<Option<Parser>>; 2] = const { [RefCell::new(None), RefCell::new(None)] };
}

impl Grammar {
    fn new(language: Language) -> Self {
        let known: FxHashMap<String, SyntaxKind> =
            SyntaxKind::ALL.iter().map(|&(name, kind)| (name.to_ascii_lowercase(), kind)).collect();
        let kind = |id: u16| {
            let name = language.node_kind_for_id(id).filter(|_| language.node_kind_is_named(id))?;
            Some(
                known
                    .get(&name.replace("_binding_pattern", "_pattern").replace('_', ""))
                    .copied()
                    .unwrap_or(SyntaxKind::Foreign),
            )
        };
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        Grammar { language, kinds }
    }

    pub fn of(kind: FileKind) -> &'static Grammar {
        match kind {
            FileKind::Implementation => &IMPLEMENTATION,
            FileKind::Interface => &INTERFACE,
        }
    }
}

fn with_parser<T>(kind: FileKind, work: impl FnOnce(&mut Parser) -> T) -> T {
    // The parser is taken out while it works, so that a panic cannot leave a half-used one behind.
    let mut parser = PARSERS.with(|parsers| parsers[kind as usize].take()).unwrap_or_else(|| {
        let mut parser = Parser::new();
        parser.set_language(&Grammar::of(kind).language).expect("the grammar suits this tree-sitter");
        parser
    });
    let result = work(&mut parser);
    PARSERS.with(|parsers| parsers[kind as usize].replace(Some(parser)));
    result
}

fn point(input: &[u8], offset: usize) -> Point {
    let before = &input[..offset];
    let row = before.iter().filter(|&&byte| byte == b'\n').count();
    Point { row, column: before.iter().rev().take_while(|&&byte| byte != b'\n').count() }
}

impl Parse {
    /// This tree, told how its input differs from `input`.
    fn edited(&self, input: &[u8]) -> Tree {
        let edit = Splice::between(&self.input, input);
        let mut tree = self.tree.clone();
        tree.edit(&InputEdit {
            start_byte: edit.start,
            old_end_byte: edit.old_end,
            new_end_byte: edit.new_end,
            start_position: point(input, edit.start),
            old_end_position: point(&self.input, edit.old_end),
            new_end_position: point(input, edit.new_end),
        });
        tree
    }

    /// `None` if the tree is too deep.
    fn new(kind: FileKind, input: Vec<u8>, tree: Tree, qualifies: &[bool], old: Option<&Parse>) -> Option<Self> {
        let kinds = &Grammar::of(kind).kinds;
        let last_token = qualifies.len() - 1;
        let mut nodes: Vec<CstNode> = Vec::with_capacity(qualifies.len() * 2);
        let (mut parents, mut large) = (Vec::new(), Vec::new());
        let mut cursor = tree.walk();
        loop {
            let node = cursor.node();
            if let Some(&Some(kind)) = kinds.get(usize::from(node.kind_id())) {
                let [name, last] = [node.start_position(), node.end_position()].map(|point| point.row.min(last_token));
                let first = name - qualifies[..name].iter().rev().take_while(|&&hidden| hidden).count();
                let is_misqualified = kind.is_name() && qualifies[first..last].contains(&true);
                let marked = if is_misqualified { SyntaxKind::Foreign } else { kind };
                let room = limits::TREE_DEPTH - parents.len();
                nodes.push(CstNode { kind: marked, first: first as u32, last: last as u32, size: 1 });
                let is_copied = old.is_some_and(|old| old.copy(node.id(), room, &mut nodes, &mut large));
                if !is_copied && !kind.is_leaf() && cursor.goto_first_child() {
                    parents.push((nodes.len() - 1, node.id()));
                    if parents.len() > limits::TREE_DEPTH {
                        return None;
                    }
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                let Some((parent, id)) = parents.pop() else {
                    drop(cursor);
                    let ranks = large.iter().enumerate().map(|(rank, &(id, _))| (id, rank)).collect();
                    return Some(Self { input, tree, nodes: nodes.into(), large, ranks });
                };
                nodes[parent].size = (nodes.len() - parent) as u32;
                large.extend((nodes.len() - parent >= LARGE_NODE).then_some((id, parent)));
                cursor.goto_parent();
            }
        }
    }

    /// Completes the last of `nodes` from this parse, if it has that node and at most `room` under it. While this tree
    /// lives, a node of another has one of its identities only if it is that very node.
    fn copy(&self, id: usize, room: usize, nodes: &mut Vec<CstNode>, large: &mut Vec<(usize, usize)>) -> bool {
        let Some(&rank) = self.ranks.get(&id) else { return false };
        let (from, to) = (self.large[rank].1, nodes.len() - 1);
        let kept = &self.nodes[from..][..self.nodes[from].size as usize];
        if kept.len() > room {
            return false;
        }
        let inside = self.large[..=rank].iter().rev().take_while(|&&(_, index)| index >= from).count();
        large.extend(self.large[rank + 1 - inside..=rank].iter().map(|&(id, index)| (id, index - from + to)));
        let first = nodes[to].first;
        let moved = |at: u32| at - kept[0].first + first;
        nodes[to].size = kept[0].size;
        nodes.extend(kept[1..].iter().map(|&it| CstNode { first: moved(it.first), last: moved(it.last), ..it }));
        true
    }
}

fn run(parser: &mut Parser, input: &[u8], old: Option<&Parse>, stop: impl Fn(&ParseState) -> bool) -> Option<Tree> {
    let old = old.map(|old| old.edited(input));
    let mut progress =
        |state: &ParseState| if stop(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let tree = parser.parse_with_options(&mut |at, _| input.get(at..).unwrap_or_default(), old.as_ref(), Some(options));
    if tree.is_none() {
        // Otherwise the next call would resume this parse.
        parser.reset();
    }
    tree
}

/// Tree-sitter's recovery is never used: it can be slow, and its result depends on the old tree.
pub fn parse(
    kind: FileKind,
    text: &str,
    tokens: &[Token],
    old: Option<&Parse>,
    cancel: &Cancel,
) -> Result<Recognized, Cancelled> {
    let input = input(text, tokens);
    let is_small = tokens.len() <= SMALL_ITEM_TOKENS;
    if is_small && let Some(nodes) = SHAPES.with_borrow(|shapes| shapes[kind as usize].get(&input).cloned()) {
        return Ok(Recognized::Parsed(nodes, None));
    }
    let tree = match with_parser(kind, |parser| {
        run(parser, &input, old, |state| state.has_error() || cancel.is_cancelled())
    }) {
        Some(tree) if !tree.root_node().has_error() => tree,
        None if cancel.is_cancelled() => return Err(Cancelled),
        _ => return Ok(Recognized::Failed),
    };
    let Some(parse) = Parse::new(kind, input, tree, &input::qualifiers(text, tokens), old) else {
        return Ok(Recognized::TooDeep);
    };
    let nodes = Arc::clone(&parse.nodes);
    if is_small {
        SHAPES.with_borrow_mut(|shapes| {
            let shapes = &mut shapes[kind as usize];
            if shapes.len() >= MOST_SHAPES {
                shapes.clear();
            }
            shapes.insert(parse.input.clone(), Arc::clone(&nodes));
        });
    }
    Ok(Recognized::Parsed(nodes, Some(parse)))
}
