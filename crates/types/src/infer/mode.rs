//! What an inference is run for. The typing rules are the same in each mode.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ast::PatId;
use syntax::{NodeId, TextRange, TextSize};

use crate::env::{Origin, Scope, Value};
use crate::ty::{Refinement, Ty};

pub enum Mode {
    /// For the verdict and the principal types.
    Check,
    /// The same for the declarations of the predefined types.
    Predefine,
    /// With reasons, for the conflicts.
    Recheck,
    /// With reasons, through several items in turn, to look into one hole.
    Probe(Box<Probing>),
    /// For the type of each node, and of each `val` or `external`.
    Types { nodes: Vec<Option<Ty>>, declared: Vec<Declared> },
    /// For the string literals that are formats.
    Formats(FxHashSet<NodeId>),
    /// With reasons, and with equalities written down in place of being solved. It is told the formats.
    Equalities(FxHashSet<NodeId>),
}

/// A `val` or an `external`.
pub struct Declared {
    pub name: TextRange,
    pub whole: TextRange,
    pub ty: Ty,
}

#[derive(Clone, Copy, Debug)]
pub enum Binder {
    /// A pattern of the same item.
    Pattern(PatId),
    OtherItem(Origin),
}

pub struct Probing {
    /// The hole to look into, in the first item.
    pub hole: NodeId,
    /// Its type is never generalized, so that uses of the definition around it count.
    pub is_pinned: bool,
    pub met: Option<Surrounded>,
    /// If it is pinned, top-level names keep their types in this inference, for the items visited later.
    pub carried: FxHashMap<Origin, Rc<Value>>,
}

/// What a hole was met with.
pub struct Surrounded {
    pub expected: Ty,
    pub scope: Scope,
    pub level: u32,
    pub refinement: Refinement,
}

impl Mode {
    pub fn probe(hole: NodeId, is_pinned: bool) -> Self {
        Self::Probe(Box::new(Probing { hole, is_pinned, met: None, carried: FxHashMap::default() }))
    }

    pub fn types(item: &syntax::Item) -> Self {
        Self::Types { nodes: vec![None; item.nodes.len()], declared: Vec::new() }
    }

    pub(super) fn has_reasons(&self) -> bool {
        matches!(self, Self::Recheck | Self::Probe(_) | Self::Equalities(_))
    }

    /// Whether every node must be visited, even one that adds nothing to the typing.
    pub(super) fn visits_all(&self) -> bool {
        matches!(self, Self::Types { .. })
    }

    pub fn probing(&mut self) -> Option<&mut Probing> {
        if let Self::Probe(probing) = self { Some(probing) } else { None }
    }

    pub(super) fn note_type(&mut self, node: NodeId, ty: Ty) {
        if let Self::Types { nodes, .. } = self {
            nodes[node.index()] = Some(ty);
        }
    }

    pub fn type_of(&self, node: NodeId) -> Option<Ty> {
        if let Self::Types { nodes, .. } = self { *nodes.get(node.index())? } else { None }
    }

    pub(super) fn note_declared(&mut self, value: Declared) {
        if let Self::Types { declared, .. } = self {
            declared.push(value);
        }
    }

    /// The name that is declared at an offset in the item, or else all of its declaration, and its type.
    pub fn declared_at(&self, offset: TextSize) -> Option<(TextRange, Ty)> {
        let Self::Types { declared, .. } = self else { return None };
        let value = declared.iter().find(|value| value.whole.contains(offset))?;
        Some((if value.name.contains(offset) { value.name } else { value.whole }, value.ty))
    }
}
