//! The syntax tree. It follows the shape of the compiler's parse tree, so that a
//! node's span is one that the compiler would also replace by a hole.

mod class;
mod decl;
mod expr;
mod pattern;
mod type_expr;

use std::sync::Arc;

use text_size::{TextRange, TextSize};

pub use class::*;
pub use decl::*;
pub use expr::*;
pub use pattern::*;
pub use type_expr::*;

/// An interned identifier. Operators have no parentheses, tags no backquote.
pub type Name = ustr::Ustr;

/// An expression, a pattern or a type expression of one [`Item`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub type ExprId = NodeId;
pub type PatId = NodeId;
pub type TypeId = NodeId;

/// A name where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ident {
    pub name: Name,
    pub span: TextRange,
}

/// One step of a module path: `M`, or `F(X)(Y)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    pub name: Name,
    pub args: Box<[ModulePath]>,
}

/// `A.B(X).C`. Empty in an unqualified [`Path`].
pub type ModulePath = Box<[Segment]>;

/// A name that modules may qualify: `A.B.x`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub modules: ModulePath,
    pub name: Name,
    pub span: TextRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    None,
    Named(Name),
    Optional(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    Expr(Expr),
    Pat(Pat),
    Type(TypeExpr),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub kind: NodeKind,
    /// Relative to the item, without enclosing parentheses. As in the compiler, it includes `begin … end`.
    pub span: TextRange,
    /// The nearest enclosing node, also through modules and classes inside an expression.
    pub parent: Option<NodeId>,
    /// The number of nodes in this subtree, of any kind. They are the `extent`
    /// consecutive nodes that end with this one.
    pub extent: u32,
    /// Made up by desugaring, so no text can be replaced to mask it: the two halves
    /// of a pun (`{ x }`, `~x`), or the constraint in `let f x : t = e`.
    pub synthetic: bool,
}

/// One item of a structure or of an interface file. Its spans are relative to its
/// start, so an edit elsewhere leaves it as it is.
#[derive(Debug, PartialEq, Eq)]
pub struct Item {
    pub decl: Decl,
    /// Children come before their parents.
    pub nodes: Vec<Node>,
    pub len: TextSize,
    /// A hash of the item's text, nested items included.
    pub hash: u64,
}

/// An item, with its offset from the start of the enclosing item, or else of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Placed {
    pub offset: TextSize,
    pub item: Arc<Item>,
}

impl std::hash::Hash for Placed {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.item.hash.hash(state);
    }
}

impl Item {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The expression at `id`; [`Expr::Opaque`] if the node is of another kind.
    pub fn expr(&self, id: ExprId) -> &Expr {
        match &self.node(id).kind {
            NodeKind::Expr(expr) => expr,
            _ => &Expr::Opaque,
        }
    }

    /// The pattern at `id`; [`Pat::Any`] if the node is of another kind.
    pub fn pat(&self, id: PatId) -> &Pat {
        match &self.node(id).kind {
            NodeKind::Pat(pat) => pat,
            _ => &Pat::Any,
        }
    }

    /// The type expression at `id`; [`TypeExpr::Opaque`] if the node is of another kind.
    pub fn type_expr(&self, id: TypeId) -> &TypeExpr {
        match &self.node(id).kind {
            NodeKind::Type(ty) => ty,
            _ => &TypeExpr::Opaque,
        }
    }

    /// The nodes that enclose `id`, innermost first.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        std::iter::successors(self.node(id).parent, |&id| self.node(id).parent)
    }

    /// `id` and all nodes under it.
    pub fn subtree(&self, id: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (id.0 + 1 - self.node(id).extent..=id.0).map(NodeId)
    }

    /// Whether `inner` is `outer` or lies under it.
    pub fn contains(&self, outer: NodeId, inner: NodeId) -> bool {
        inner <= outer && outer.0 - inner.0 < self.node(outer).extent
    }
}
