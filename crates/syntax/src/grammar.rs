//! Runs tree-sitter on the tokens of one item.
//!
//! It is given one token a line, so a node's rows are the indices of its tokens. Names
//! and literals are reduced to one letter, which is faster and hides OxCaml's keywords.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use tree_sitter::{InputEdit, Language, LogType, ParseOptions, ParseState, Parser, Point, Tree};

use crate::cst::{Cst, CstNode, Kind};
use crate::edit::Edit;
use crate::token::{Tok, Token};
use crate::{FileKind, limits};

/// The caller asked to stop.
pub struct Cancelled;

/// Tells whether to stop.
pub type Cancel<'a> = &'a dyn Fn() -> bool;

/// A tree without errors, and the input that it was made from.
pub struct Parse {
    input: Vec<u8>,
    tree: Tree,
}

struct Grammar {
    language: Language,
    /// By tree-sitter's kind id; `None` for tokens.
    kinds: Vec<Option<Kind>>,
}

static IMPLEMENTATION: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML.into()));
static INTERFACE: LazyLock<Grammar> =
    LazyLock::new(|| Grammar::new(tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE.into()));

thread_local! {
    static PARSERS: [RefCell<Option<Parser>>; 2] = const { [RefCell::new(None), RefCell::new(None)] };
}

impl Grammar {
    fn new(language: Language) -> Self {
        let known: FxHashMap<String, Kind> =
            Kind::ALL.iter().map(|&(name, kind)| (name.to_ascii_lowercase(), kind)).collect();
        let kind = |id: u16| {
            let name = language.node_kind_for_id(id).filter(|_| language.node_kind_is_named(id))?;
            Some(known.get(&name.replace('_', "")).copied().unwrap_or(Kind::Foreign))
        };
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        Grammar { language, kinds }
    }

    fn of(kind: FileKind) -> &'static Grammar {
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

fn input(text: &str, tokens: &[Token]) -> Vec<u8> {
    let mut input = Vec::with_capacity(tokens.len() * 4);
    let mut in_external = false;
    let mut wrapped = None;
    for (index, &token) in tokens.iter().enumerate() {
        in_external = token.kind == Tok::External || in_external && !matches!(token.kind, Tok::Let | Tok::End);
        let line = match token.kind {
            Tok::Lower if token.text(text) == "effect" && starts_effect_case(tokens, index) => "effect",
            Tok::Lower => "x",
            Tok::Upper => "X",
            Tok::String if in_external => "\"\"",
            Tok::Number | Tok::Char | Tok::String => "1",
            Tok::Label if token.text(text).starts_with('~') => "~x:",
            Tok::Label => "?x:",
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

/// `effect` is a name before OCaml 5.3, so it is a keyword only where a name cannot stand.
fn starts_effect_case(tokens: &[Token], index: usize) -> bool {
    let kind = |index: usize| tokens.get(index).map_or(Tok::Eof, |token| token.kind);
    matches!(kind(index.wrapping_sub(1)), Tok::Bar | Tok::With | Tok::Paren)
        && matches!(kind(index + 1), Tok::Upper | Tok::Lower | Tok::Underscore | Tok::Paren)
}

fn point(input: &[u8], offset: usize) -> Point {
    let before = &input[..offset];
    let row = before.iter().filter(|&&byte| byte == b'\n').count();
    Point { row, column: before.iter().rev().take_while(|&&byte| byte != b'\n').count() }
}

impl Parse {
    /// This tree, told how its input differs from `input`.
    fn edited(&self, input: &[u8]) -> Tree {
        let edit = Edit::between(&self.input, input);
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
    pub fn flatten<'a>(&self, kind: FileKind, tokens: &'a [Token]) -> Option<Cst<'a>> {
        let kinds = &Grammar::of(kind).kinds;
        let last_token = tokens.len() - 1;
        let mut nodes: Vec<CstNode> = Vec::with_capacity(tokens.len() * 2);
        let mut parents: Vec<usize> = Vec::new();
        let mut cursor = self.tree.walk();
        loop {
            let node = cursor.node();
            if let Some(&Some(kind)) = kinds.get(usize::from(node.kind_id())) {
                let (first, last) = (node.start_position().row, node.end_position().row);
                nodes.push(CstNode {
                    kind,
                    first: first.min(last_token) as u32,
                    last: last.min(last_token) as u32,
                    size: 1,
                });
                if !kind.is_leaf() && cursor.goto_first_child() {
                    parents.push(nodes.len() - 1);
                    if parents.len() > limits::TREE_DEPTH {
                        return None;
                    }
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = parents.pop() else { return Some(Cst { nodes, tokens }) };
                nodes[parent].size = (nodes.len() - parent) as u32;
                cursor.goto_parent();
            }
        }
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

/// `None` if the tokens do not parse. Tree-sitter's recovery is never used: it can be
/// slow, and its result depends on the old tree.
pub fn parse(
    kind: FileKind,
    text: &str,
    tokens: &[Token],
    old: Option<&Parse>,
    cancel: Cancel,
) -> Result<Option<Parse>, Cancelled> {
    let input = input(text, tokens);
    match with_parser(kind, |parser| run(parser, &input, old, |state| state.has_error() || cancel())) {
        None if cancel() => Err(Cancelled),
        tree => Ok(tree.filter(|tree| !tree.root_node().has_error()).map(|tree| Parse { input, tree })),
    }
}

/// The index of the first token that cannot continue those before it, else the number of tokens.
///
/// A tree shows where recovery gave up, not where the error was met. Only the log tells that.
pub fn first_error(
    kind: FileKind,
    text: &str,
    tokens: &[Token],
    old: Option<&Parse>,
    cancel: Cancel,
) -> Result<usize, Cancelled> {
    let watch = Arc::new((AtomicUsize::new(0), AtomicBool::new(false)));
    let (accepted, failed) = &*watch;
    let shared = Arc::clone(&watch);
    let logger = move |kind: LogType, line: &str| {
        let (accepted, failed) = &*shared;
        if kind != LogType::Parse || failed.load(Relaxed) {
            return;
        }
        if line.starts_with("resume version") {
            failed.store(true, Relaxed);
        } else if let Some(count) = tokens_accepted(line) {
            accepted.fetch_max(count, Relaxed);
        }
    };
    with_parser(kind, |parser| {
        parser.set_logger(Some(Box::new(logger)));
        run(parser, &input(text, tokens), old, |_| failed.load(Relaxed) || cancel());
        parser.set_logger(None);
    });
    if cancel() {
        return Err(Cancelled);
    }
    Ok(if failed.load(Relaxed) { accepted.load(Relaxed).min(tokens.len()) } else { tokens.len() })
}

fn tokens_accepted(line: &str) -> Option<usize> {
    let (_, position) = line.strip_prefix("process version")?.split_once("row:")?;
    let (row, column) = position.split_once(", col:")?;
    Some(row.parse::<usize>().ok()? + usize::from(column != "0"))
}
