//! Types that outlive the inference that made them.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;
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

    /// Whether the roots from `skip` on differ in a way that no abbreviation can hide.
    pub fn surely_differs_from(&self, other: &Self, skip: usize) -> bool {
        let roots = self.edges[..self.roots].iter().copied().zip(other.edges[..other.roots].iter().copied());
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(roots.skip(skip)));
        let is_plain = |head: &Head| {
            matches!(head, Head::Arrow(_) | Head::Tuple) || matches!(head, Head::Con(stamp) if stamp.is_predefined())
        };
        while let Some((x, y)) = pending.pop() {
            let (Frozen::App(first, kids), Frozen::App(second, others)) =
                (&self.nodes[x as usize], &other.nodes[y as usize])
            else {
                continue;
            };
            if is_plain(first) && is_plain(second) && seen.insert((x, y)) {
                if first != second || kids.len != others.len {
                    return true;
                }
                pending
                    .extend(self.edges[kids.range()].iter().copied().zip(other.edges[others.range()].iter().copied()));
            }
        }
        false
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
