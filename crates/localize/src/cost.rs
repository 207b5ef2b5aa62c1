//! Cost functions, and the nodes that none of them may blame.

use syntax::ast::{DeclKind, Expr, LetBinding, NodeKind, Pat, TypeExpr};
use syntax::{Item, NodeId};
use types::{Loc, Subject};

use crate::{Explorer, SearchError};

/// What it costs to blame a location: at least 1. A source costs the sum over its locations.
pub type Weight = u64;

/// Gives each location its weight before the search starts. It is asked only about
/// nodes for which [`is_location`] holds.
pub trait CostFunction {
    /// `None` makes the location hard: it is never blamed.
    fn weight(&self, subject: &dyn Subject, at: Loc) -> Option<Weight>;

    /// Studies one group of failing items, and returns weights that replace those of
    /// [`CostFunction::weight`]. Where two surveys weigh a location, the lower weight holds.
    /// Only locations of the conflicts that `explorer` has met may be weighed.
    fn survey(&self, _explorer: &mut Explorer<'_>) -> Result<Vec<(Loc, Weight)>, SearchError> {
        Ok(Vec::new())
    }

    /// How much more than the first source an alternative may cost.
    fn margin(&self) -> Weight {
        Weight::MAX
    }

    /// The same for the direct parent of the first source. By its size alone, that is no news.
    fn margin_around(&self) -> Weight {
        0
    }
}

/// The paper's cost function: an expression weighs its number of nodes, and all else is hard.
#[derive(Clone, Copy, Debug)]
pub struct Size;

impl CostFunction for Size {
    fn weight(&self, subject: &dyn Subject, at: Loc) -> Option<Weight> {
        let node = subject.item(at.item).node(at.node);
        matches!(node.kind, NodeKind::Expr(_)).then_some(node.extent.into())
    }
}

/// Whether a hole can stand for the node, and blaming it says something.
pub fn is_location(item: &Item, node: NodeId) -> bool {
    !item.node(node).synthetic
        && match item.node(node).kind {
            NodeKind::Expr(_) => true,
            NodeKind::Pat(_) => is_maskable_pattern(item, node),
            NodeKind::Type(_) => is_maskable_annotation(item, node),
        }
}

/// The outermost node of the same kind around `node`, and what holds that one.
fn outermost(item: &Item, node: NodeId) -> (NodeId, Option<&NodeKind>) {
    let kind = std::mem::discriminant(&item.node(node).kind);
    let same = item.ancestors(node).take_while(|&id| std::mem::discriminant(&item.node(id).kind) == kind);
    let top = same.last().unwrap_or(node);
    (top, item.node(top).parent.map(|parent| &item.node(parent).kind))
}

/// Whether the `let` that `holder` is (the item itself for `None`) is recursive, and its bindings.
fn let_bindings<'a>(item: &'a Item, holder: Option<&'a NodeKind>) -> Option<(bool, &'a [LetBinding])> {
    match (holder, &item.decl.kind) {
        (Some(NodeKind::Expr(Expr::Let { recursive, bindings, .. })), _)
        | (None, DeclKind::Let { recursive, bindings }) => Some((*recursive, bindings)),
        _ => None,
    }
}

fn is_maskable_pattern(item: &Item, node: NodeId) -> bool {
    // A hole stands in for the values that a pattern bound, but not for a module.
    if item.subtree(node).any(|id| matches!(item.as_pat(id), Some(Pat::Unpack(_)))) {
        return false;
    }
    let (top, holder) = outermost(item, node);
    match let_bindings(item, holder) {
        // Masking a defined name would only silence its uses.
        Some((recursive, _)) => !recursive && !names_definition(item, top, node),
        None => matches!(
            holder,
            Some(NodeKind::Expr(Expr::Fun { .. } | Expr::Function(_) | Expr::Match { .. } | Expr::Try { .. }))
        ),
    }
}

/// Whether `node` is the `x` or the `(x : t)` of `let x` or `let (x : t)`, whose whole pattern is `top`.
fn names_definition(item: &Item, top: NodeId, node: NodeId) -> bool {
    let bare = match item.as_pat(top) {
        Some(Pat::Constraint { pat, .. }) => pat.node(),
        _ => top,
    };
    (node == top || node == bare) && matches!(item.as_pat(bare), Some(Pat::Var(_)))
}

fn is_maskable_annotation(item: &Item, node: NodeId) -> bool {
    let (top, holder) = outermost(item, node);
    // Explicit polymorphism and package types are never inferred, so `_` cannot stand for them.
    if matches!(item.as_type(top), Some(TypeExpr::Poly { .. } | TypeExpr::Package { .. })) {
        return false;
    }
    match let_bindings(item, holder) {
        Some((_, bindings)) => bindings.iter().any(|binding| binding.annotation.is_some_and(|it| it == top)),
        None => matches!(
            holder,
            Some(
                NodeKind::Expr(Expr::Constraint { .. } | Expr::Coerce { .. } | Expr::Given { .. })
                    | NodeKind::Pat(Pat::Constraint { .. })
            )
        ),
    }
}
