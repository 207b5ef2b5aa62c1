//! Types that outlive the inference that made them.

use std::hash::{Hash, Hasher};

use syntax::Name;

use super::{Head, Kids, Ty, Unknown};
use crate::env::Stamp;
use crate::fingerprint;

/// A variable of a top-level definition that was not generalized. A later item may fix it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WeakId(pub u64);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Frozen {
    /// A generalized variable.
    Var,
    Univar(Name),
    Unknown(Unknown),
    /// A part that was not generalized, in the inference that is still under way.
    Live(Ty),
    Weak(WeakId),
    App(Head, Kids),
}

/// A graph of types with one or more roots. Edges are numbered, so that reasons can be kept beside them.
#[derive(Clone, Debug)]
pub struct Scheme {
    pub nodes: Box<[Frozen]>,
    /// Indices into `nodes`. The roots come first.
    pub edges: Box<[u32]>,
    pub roots: usize,
    pub fingerprint: u64,
}

impl Scheme {
    pub fn new(nodes: Box<[Frozen]>, edges: Box<[u32]>, roots: usize) -> Self {
        Self { fingerprint: fingerprint((&nodes, &edges)), nodes, edges, roots }
    }

    /// `roots` roots that are all the same leaf.
    pub fn leaf(leaf: Frozen, roots: usize) -> Self {
        Self::new([leaf].into(), vec![0; roots].into(), roots)
    }

    /// `roots` roots that are all `unknown`, which is the unknown type.
    pub fn unknown(unknown: Ty, roots: usize) -> Self {
        Self::leaf(unknown.as_unknown().map_or(Frozen::Var, Frozen::Unknown), roots)
    }

    pub fn has_unknown(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Frozen::Unknown(_)))
    }

    /// The type constructor at a root.
    pub fn root_stamp(&self, root: usize) -> Option<Stamp> {
        self.stamp(*self.edges.get(root)? as usize)
    }

    pub fn stamp(&self, node: usize) -> Option<Stamp> {
        match self.nodes[node] {
            Frozen::App(Head::Con(stamp), _) => Some(stamp),
            _ => None,
        }
    }

    /// The same graph with other type constructors; `None` if none changes.
    pub fn renamed(&self, mut rename: impl FnMut(Stamp) -> Stamp) -> Option<Self> {
        let mut changed: Option<Box<[Frozen]>> = None;
        for (index, node) in self.nodes.iter().enumerate() {
            let Frozen::App(Head::Con(old) | Head::Package(old, _), _) = *node else { continue };
            let new = rename(old);
            if new != old
                && let Frozen::App(Head::Con(stamp) | Head::Package(stamp, _), _) =
                    &mut changed.get_or_insert_with(|| self.nodes.clone())[index]
            {
                *stamp = new;
            }
        }
        changed.map(|nodes| Self::new(nodes, self.edges.clone(), self.roots))
    }
}

impl Hash for Scheme {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}
