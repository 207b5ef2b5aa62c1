//! Telling that types are as they were: within one inference by a watch, and between two by a sketch.

use std::hash::{Hash, Hasher};

use smallvec::SmallVec;

use super::{Frozen, Head, Scheme, Ty, TyNode, Types};

/// The most nodes that one sketch covers.
const MOST_NODES: u32 = 400;

/// The types that there were at some point, and what had changed before it.
pub struct Watch {
    nodes: u32,
    oldest_changed: u32,
}

impl Types {
    /// Each watch must be ended, the latest first.
    pub fn watch(&mut self) -> Watch {
        Watch { nodes: self.nodes.len() as u32, oldest_changed: std::mem::replace(&mut self.oldest_changed, u32::MAX) }
    }

    /// Ends a watch.
    pub fn is_unchanged_since(&mut self, watch: Watch) -> bool {
        let is_unchanged = self.oldest_changed >= watch.nodes && !self.is_exhausted();
        self.oldest_changed = self.oldest_changed.min(watch.oldest_changed);
        is_unchanged
    }

    /// Something besides the types was read or changed, which every watch takes for a change.
    pub fn disturb(&mut self) {
        self.oldest_changed = 0;
    }

    /// Whether no GADT pattern has any bearing here.
    pub fn is_unrefined(&self) -> bool {
        self.refinement.equations.is_empty() && self.refinement.unknown.is_none() && self.ambiguity.is_empty()
    }
}

/// A hash of some types, which is the same in any inference where they have the same form, sharing and levels.
pub struct Sketch<'a, H> {
    pub hasher: H,
    types: &'a Types,
    variables: SmallVec<[Ty; 16]>,
    nodes: u32,
}

impl<'a, H: Hasher> Sketch<'a, H> {
    pub fn new(types: &'a Types, hasher: H) -> Self {
        Self { hasher, types, variables: SmallVec::new(), nodes: 0 }
    }

    /// `None` if the type is too large, or has a part whose identity counts.
    pub fn add(&mut self, ty: Ty) -> Option<()> {
        let (types, ty) = (self.types, self.types.find(ty));
        self.nodes += 1;
        match types.node(ty) {
            _ if self.nodes > MOST_NODES => return None,
            TyNode::Var { level, .. } => {
                let index = self.variables.iter().position(|&it| it == ty).unwrap_or_else(|| {
                    self.variables.push(ty);
                    self.variables.len() - 1
                });
                (0_u8, level, index).hash(&mut self.hasher);
            }
            TyNode::Unknown => (1_u8, ty).hash(&mut self.hasher),
            TyNode::App(head @ (Head::Arrow(_) | Head::Tuple | Head::Con(_)), kids) => {
                let is_guessed = matches!(head, Head::Arrow(_)) && types.is_order_guessed(ty);
                (2_u8, head, kids.len, is_guessed).hash(&mut self.hasher);
                types.kids[kids.range()].iter().try_for_each(|&kid| self.add(kid))?;
            }
            _ => return None,
        }
        Some(())
    }

    pub fn add_scheme(&mut self, scheme: &Scheme) -> Option<()> {
        (3_u8, &scheme.edges).hash(&mut self.hasher);
        for node in &scheme.nodes {
            match node {
                &Frozen::Live(ty) => self.add(ty)?,
                _ => (4_u8, node).hash(&mut self.hasher),
            }
        }
        Some(())
    }
}
