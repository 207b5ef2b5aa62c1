//! The syntax tree. It follows the shape of the compiler's parse tree, so that a
//! node's span is one that the compiler would also replace by a hole.

mod breach;
mod class;
mod decl;
mod expr;
mod pattern;
mod type_expr;

use std::sync::Arc;

use text_size::{TextRange, TextSize};

pub use breach::Breach;
pub use class::*;
pub use decl::*;
pub use expr::*;
pub use pattern::*;
pub use type_expr::*;

pub use crate::name::Name;

/// Before the name of a type, it means the predefined one, whatever hides that. Only preprocessors' trees have it.
pub const PREDEFINED: char = '*';

/// An expression, a pattern or a type expression of one [`Item`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Declares the id of a node that is known to be of one kind.
macro_rules! typed_id {
    ($id:ident, $kind:ident($node:ident), $get:ident, $try_get:ident) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub(crate) NodeId);

        impl $id {
            pub fn node(self) -> NodeId {
                self.0
            }
        }

        impl From<$id> for NodeId {
            fn from(id: $id) -> Self {
                id.0
            }
        }

        impl PartialEq<NodeId> for $id {
            fn eq(&self, other: &NodeId) -> bool {
                self.0 == *other
            }
        }

        impl PartialEq<$id> for NodeId {
            fn eq(&self, other: &$id) -> bool {
                *self == other.0
            }
        }

        impl Item {
            /// It panics on an id of another item.
            #[inline]
            pub fn $get(&self, id: $id) -> &$node {
                self.$try_get(id.0).expect("the id is of this item")
            }

            /// `None` if the node is of another kind.
            pub fn $try_get(&self, id: NodeId) -> Option<&$node> {
                if let NodeKind::$kind(node) = &self.node(id).kind { Some(node) } else { None }
            }
        }
    };
}

typed_id!(ExprId, Expr(Expr), expr, as_expr);
typed_id!(PatId, Pat(Pat), pat, as_pat);
typed_id!(TypeId, Type(TypeExpr), type_expr, as_type);

/// A node's id, with its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KindedId {
    Expr(ExprId),
    Pat(PatId),
    Type(TypeId),
}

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
    /// About how many expressions its text has that got no node: inside extensions, or in a broken item.
    pub unread: u32,
    /// The rules that it breaks whatever its types are, each as a clause.
    pub breaches: Vec<(TextRange, Breach)>,
    /// Empty unless its syntax was repaired.
    pub guesses: Vec<Guess>,
}

/// A place at which a repair of the syntax may have cut short what the author is writing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Guess {
    /// Nothing that ends in this range is known to be wrong.
    pub ends: TextRange,
    /// Code was made up or left out, so the type of what ends there is not known either.
    pub is_rough: bool,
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
    pub fn node(&self, id: impl Into<NodeId>) -> &Node {
        &self.nodes[id.into().index()]
    }

    pub fn kinded(&self, id: NodeId) -> KindedId {
        match self.node(id).kind {
            NodeKind::Expr(_) => KindedId::Expr(ExprId(id)),
            NodeKind::Pat(_) => KindedId::Pat(PatId(id)),
            NodeKind::Type(_) => KindedId::Type(TypeId(id)),
        }
    }

    /// The nodes that enclose `id`, innermost first.
    pub fn ancestors(&self, id: impl Into<NodeId>) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.node(id).parent, |&id| self.node(id).parent)
    }

    /// `id` and all nodes under it.
    pub fn subtree<Id: Into<NodeId>>(&self, id: Id) -> impl DoubleEndedIterator<Item = NodeId> + use<Id> {
        let id = id.into();
        (id.0 + 1 - self.node(id).extent..=id.0).map(NodeId)
    }

    /// `id` and the patterns under it.
    pub fn patterns(&self, id: PatId) -> impl DoubleEndedIterator<Item = (PatId, &Pat)> {
        self.subtree(id).filter_map(|node| Some((PatId(node), self.as_pat(node)?)))
    }

    /// Whether `inner` is `outer` or lies under it.
    pub fn contains(&self, outer: impl Into<NodeId>, inner: impl Into<NodeId>) -> bool {
        let (outer, inner) = (outer.into(), inner.into());
        inner <= outer && outer.0 - inner.0 < self.node(outer).extent
    }
}
