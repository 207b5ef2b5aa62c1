//! Tree-sitter's tree to the AST. What the grammar accepts and OCaml does not is rejected here.

mod apply;
mod attributes;
mod binding;
mod class;
mod decl;
mod expr;
mod literal;
mod module;
mod name;
mod pattern;
mod ppx;
mod type_expr;

use text_size::{TextRange, TextSize};

pub use literal::string;

use crate::ast::{Breach, Expr, ExprId, Node, NodeKind, Pat, PatId, TypeExpr, TypeId};
use crate::conditional::ItemPlaces;
use crate::cst::{Syn, SyntaxKind};
use crate::token::Token;
use crate::{Dialect, FileKind, Item, NodeId, Placed, SyntaxError, diagnose, limits};

/// `bodies` are the items of each `struct` that was read apart, by the index of that token. `places` are
/// given if macros have moved the item's parts.
pub fn item(
    (kind, dialect): (FileKind, &Dialect),
    text: &str,
    syn: Syn,
    bodies: Vec<(usize, Vec<Placed>)>,
    hash: u64,
    places: Option<ItemPlaces>,
) -> Result<Item, SyntaxError> {
    let base = syn.first().start;
    let nodes = Vec::with_capacity(syn.tokens().len());
    let mut lower = Lower {
        text,
        dialect,
        origin: Origin::Written(-i64::from(base)),
        places,
        nodes,
        bodies,
        module_depth: 0,
        unread: 0,
        breaches: Vec::new(),
        error: None,
    };
    if let Some(foreign) = syn.find(SyntaxKind::Foreign) {
        return Err(diagnose::unexpected(text, foreign.first()));
    }
    let decl = lower.decl(syn, kind);
    if let Some(error) = lower.error {
        return Err(error);
    }
    lower.nodes.shrink_to_fit();
    let len = TextSize::new(syn.last().trailing - base);
    Ok(Item {
        decl,
        nodes: lower.nodes,
        len,
        hash,
        unread: lower.unread,
        breaches: lower.breaches,
        guesses: Vec::new(),
    })
}

pub fn too_many_modules() -> String {
    format!("nests more than {} modules or classes", limits::MODULE_DEPTH)
}

struct Lower<'a> {
    text: &'a str,
    dialect: &'a Dialect,
    origin: Origin,
    places: Option<ItemPlaces<'a>>,
    nodes: Vec<Node>,
    bodies: Vec<(usize, Vec<Placed>)>,
    module_depth: usize,
    unread: u32,
    breaches: Vec<(TextRange, Breach)>,
    /// The first error. Lowering goes on after it, but its result is dropped.
    error: Option<SyntaxError>,
}

/// Where the text that is lowered is in the item.
#[derive(Clone, Copy)]
enum Origin {
    /// What to add to an offset in it.
    Written(i64),
    /// It is made up, for what has this span.
    Generated(TextRange),
}

/// Where a node's subtree starts.
#[derive(Clone, Copy)]
struct Mark(usize);

/// What a node can hold.
trait Content {
    type Id: Copy + Into<NodeId>;

    fn at(self, id: NodeId) -> (NodeKind, Self::Id);
}

impl Content for Expr {
    type Id = ExprId;

    fn at(self, id: NodeId) -> (NodeKind, ExprId) {
        (NodeKind::Expr(self), ExprId(id))
    }
}

impl Content for Pat {
    type Id = PatId;

    fn at(self, id: NodeId) -> (NodeKind, PatId) {
        (NodeKind::Pat(self), PatId(id))
    }
}

impl Content for TypeExpr {
    type Id = TypeId;

    fn at(self, id: NodeId) -> (NodeKind, TypeId) {
        (NodeKind::Type(self), TypeId(id))
    }
}

impl<'a> Lower<'a> {
    fn mark(&self) -> Mark {
        Mark(self.nodes.len())
    }

    /// Adds the parent of all nodes made since `mark`.
    fn push<C: Content>(&mut self, mark: Mark, span: TextRange, content: C) -> C::Id {
        let id = NodeId(self.nodes.len() as u32);
        let mut end = self.nodes.len();
        while end > mark.0 {
            let child = &mut self.nodes[end - 1];
            child.parent = Some(id);
            end -= child.extent as usize;
        }
        let extent = (self.nodes.len() - mark.0 + 1) as u32;
        let (kind, id) = content.at(id);
        self.nodes.push(Node { kind, span, parent: None, extent, synthetic: false });
        id
    }

    fn push_synthetic<C: Content>(&mut self, mark: Mark, span: TextRange, content: C) -> C::Id {
        let id = self.push(mark, span, content);
        self.node(id).synthetic = true;
        id
    }

    fn node(&mut self, id: impl Into<NodeId>) -> &mut Node {
        &mut self.nodes[id.into().index()]
    }

    /// Counts the expressions of text that gets no nodes, besides the `nodes` that stand for it.
    fn leave_unread(&mut self, span: TextRange, nodes: u32) {
        self.unread += (crate::estimate_expressions(self.source(span)) as u32).saturating_sub(nodes);
    }

    /// The text that has this span in the item. Empty if it is made up.
    fn source(&self, span: TextRange) -> &'a str {
        let Origin::Written(shift) = self.origin else { return "" };
        let ends = [span.start(), span.end()].map(|at| self.places.map_or(at, |places| places.expanded(at)));
        let [start, end] = ends.map(|at| (i64::from(u32::from(at)) - shift) as usize);
        self.text.get(start..end).unwrap_or_default()
    }

    fn range(&self, start: u32, end: u32) -> TextRange {
        match self.origin {
            Origin::Written(shift) => {
                let [start, end] = [start, end].map(|at| TextSize::new((i64::from(at) + shift).max(0) as u32));
                let range = TextRange::new(start, end);
                self.places.map_or(range, |places| places.written(range))
            }
            Origin::Generated(span) => span,
        }
    }

    fn span(&self, syn: Syn) -> TextRange {
        self.range(syn.first().start, syn.last().end)
    }

    /// The span of `syn` and the `[@…]` attributes after it, which its last part takes.
    fn span_with_attributes(&self, syn: Syn) -> TextRange {
        let last = syn.last();
        let mut lexer = crate::lexer::Lexer::new(self.text, last.end);
        let mut end = last.end;
        while end < last.trailing {
            let attribute = lexer.raw();
            if attribute.text(self.text).starts_with("[@@") {
                break;
            }
            end = attribute.end;
        }
        self.range(syn.first().start, end)
    }

    fn word(&self, token: Token) -> &'a str {
        token.word(self.text)
    }

    fn fail(&mut self, error: SyntaxError) {
        if self.error.as_ref().is_none_or(|earlier| error.range.start() < earlier.range.start()) {
            self.error = Some(error);
        }
    }

    fn reject(&mut self, token: Token, reason: &str) {
        self.fail(diagnose::error(token, format!("Syntax error: {reason}.")));
    }

    fn unexpected(&mut self, syn: Syn) {
        self.reject(syn.first(), &format!("unexpected {}", diagnose::describe(self.text, syn.first())));
    }

    /// Rejects `syn` because `wanted` does not follow it.
    fn unfinished(&mut self, syn: Syn, wanted: &str) {
        self.reject(syn.last(), &format!("{wanted} must follow {}", diagnose::describe(self.text, syn.last())));
    }

    /// Lowers a module or a class. Those are boxed, so their depth is bounded for all who walk or drop them.
    fn boxed<T>(&mut self, syn: Syn, opaque: T, lower: impl FnOnce(&mut Self) -> T) -> T {
        if !self.has_room(syn, 1) {
            return opaque;
        }
        self.module_depth += 1;
        let result = crate::grow(|| lower(self));
        self.module_depth -= 1;
        result
    }

    fn has_room(&mut self, syn: Syn, levels: usize) -> bool {
        let fits = self.module_depth + levels <= limits::MODULE_DEPTH;
        if !fits {
            self.fail(diagnose::refusal(syn.first().range(), format!("This definition {}", too_many_modules())));
        }
        fits
    }
}
