//! Types that outlive the inference that made them.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;
use syntax::Name;

use super::{Head, Kids, Ty, Unknown};
use crate::env::{Doubt, Stamp, Unreadable};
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
    /// The edges that rest on a doubt.
    pub doubts: Box<[(u32, Doubt)]>,
    /// The labelled arrows that only a call has made.
    pub guessed: Box<[u32]>,
    pub fingerprint: u64,
}

impl Scheme {
    pub fn new(nodes: Box<[Frozen]>, edges: Box<[u32]>, roots: usize) -> Self {
        Self {
            fingerprint: fingerprint((&nodes, &edges)),
            nodes,
            edges,
            roots,
            doubts: Box::default(),
            guessed: Box::default(),
        }
    }

    pub fn with_doubts(self, doubts: Box<[(u32, Doubt)]>) -> Self {
        let fingerprint = if doubts.is_empty() { self.fingerprint } else { fingerprint((self.fingerprint, &doubts)) };
        Self { doubts, fingerprint, ..self }
    }

    pub(super) fn with_guessed(self, guessed: Box<[u32]>) -> Self {
        let fingerprint = if guessed.is_empty() { self.fingerprint } else { fingerprint((self.fingerprint, &guessed)) };
        Self { guessed, fingerprint, ..self }
    }

    /// The first `arity` roots, and then the type constructor `stamp` applied to them.
    pub fn with_manifest(&self, arity: usize, stamp: Stamp) -> Self {
        let (params, rest) = (&self.edges[..arity], &self.edges[self.roots..]);
        let edges: Box<[u32]> = [params, &[self.nodes.len() as u32], rest, params].concat().into();
        let moved = |node: &Frozen| match node {
            Frozen::App(head, kids) => {
                Frozen::App(head.clone(), Kids { start: kids.start + (arity + 1) as u32 - self.roots as u32, ..*kids })
            }
            leaf => leaf.clone(),
        };
        let manifest = Frozen::App(Head::Con(stamp), Kids { start: (edges.len() - arity) as u32, len: arity as u32 });
        Self::new(self.nodes.iter().map(moved).chain([manifest]).collect(), edges, arity + 1)
    }

    /// `roots` roots that are all the same leaf.
    pub fn leaf(leaf: Frozen, roots: usize) -> Self {
        Self::new([leaf].into(), vec![0; roots].into(), roots)
    }

    /// `roots` roots that are all `unknown`, which is the unknown type.
    pub fn unknown(unknown: Ty, roots: usize) -> Self {
        Self::leaf(unknown.as_unknown().map_or(Frozen::Var, Frozen::Unknown), roots)
    }

    /// The same for what a compiled interface does not tell. It is counted where it is used.
    pub fn unreadable_roots(roots: usize) -> Self {
        Self::leaf(Frozen::Unknown(Unknown::UNREADABLE), roots)
    }

    pub fn has_weak(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Frozen::Weak(_)))
    }

    /// The nodes under the given roots.
    pub fn reachable(&self, roots: std::ops::Range<usize>) -> FxHashSet<u32> {
        let (mut seen, mut pending) = (FxHashSet::default(), self.edges[roots].to_vec());
        while let Some(node) = pending.pop() {
            if let (true, Frozen::App(_, kids)) = (seen.insert(node), &self.nodes[node as usize]) {
                pending.extend(&self.edges[kids.range()]);
            }
        }
        seen
    }

    pub fn stamps(&self) -> impl Iterator<Item = Stamp> {
        (0..self.nodes.len()).filter_map(|node| self.stamp(node))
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
            let Frozen::App(head, _) = node else { continue };
            let Some((old, new)) = head.stamp().map(|old| (old, rename(old))) else { continue };
            if new != old
                && let Frozen::App(head, _) = &mut changed.get_or_insert_with(|| self.nodes.clone())[index]
            {
                head.stamp_mut().into_iter().for_each(|stamp| *stamp = new);
            }
        }
        let copy = Self::new(changed?, self.edges.clone(), self.roots);
        Some(copy.with_doubts(self.doubts.clone()).with_guessed(self.guessed.clone()))
    }
}

impl Unreadable for Scheme {
    fn unreadable() -> Self {
        Self::unreadable_roots(1)
    }
}

impl Hash for Scheme {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}
