//! Instantiation: from a [`Scheme`] back to the mutable graph.

use smallvec::SmallVec;
use syntax::Name;

use super::label_order::Order;
use super::{Frozen, Head, Kids, Reason, Scheme, Ty, TyNode, Types, Tys, WeakId, Why};
use crate::Cause;
use crate::env::Origin;

/// The reasons for a scheme's edges.
#[derive(Clone, Copy, Default)]
pub enum Edges<'a> {
    /// It is a declaration, which nothing can blame.
    #[default]
    Hard,
    Local(&'a [Why]),
    /// It is the principal type of another item.
    Import(Origin),
}

#[derive(Clone, Copy, Default)]
pub struct Thaw<'a> {
    /// What the first roots stand for.
    pub given: &'a [Ty],
    pub edges: Edges<'a>,
    /// The generalized variables become rigid.
    pub rigid: bool,
}

pub struct Instance {
    pub roots: Tys,
    /// Fresh variables, which the caller links to what is known of the weak ones.
    pub weak: SmallVec<[(WeakId, Ty); 2]>,
    base: u32,
}

impl Instance {
    /// The copy of the row whose variable is `var`.
    pub fn row_of(&self, scheme: &Scheme, var: Ty) -> Option<Ty> {
        let ends_in = |node: &Frozen| matches!(node, Frozen::App(Head::Row(_), kids) if self.node(scheme.edges[kids.range().end - 1]) == var);
        scheme.nodes.iter().position(ends_in).map(|index| self.node(index as u32))
    }

    /// The copy of the scheme's `index`th node.
    pub fn node(&self, index: u32) -> Ty {
        Ty(self.base + index)
    }
}

/// `'a`, `'b`, … `'z`, `'a1`, …
pub(super) fn variable_name(index: usize) -> String {
    let letter = char::from(b'a' + (index % 26) as u8);
    if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }
}

impl Types {
    pub fn thaw(&mut self, scheme: &Scheme, how: Thaw) -> Instance {
        let mut instance = Instance { roots: Tys::new(), weak: SmallVec::new(), base: self.nodes.len() as u32 };
        let first_edge = self.kids.len();
        let mut rigid_count = 0;
        for node in &scheme.nodes {
            let node = match node {
                Frozen::Var if how.rigid => {
                    rigid_count += 1;
                    TyNode::rigid(Name::from(&variable_name(rigid_count - 1)), self.level)
                }
                Frozen::Var => TyNode::Var { level: self.level, pinned: Why::NONE },
                Frozen::Weak(id) => {
                    instance.weak.push((*id, Ty(self.nodes.len() as u32)));
                    TyNode::Var { level: self.level, pinned: Why::NONE }
                }
                Frozen::Univar(name) => TyNode::Univar(*name),
                &Frozen::Unknown(unknown) => {
                    self.has_met_unknown = true;
                    TyNode::Link(unknown.into(), Why::NONE)
                }
                // A local type can be met again after the inference that declared it.
                Frozen::Live(ty) if ty.0 >= instance.base => {
                    TyNode::Link(self.unknown(Cause::Unmodelled, self.here), Why::NONE)
                }
                Frozen::Live(ty) => TyNode::Link(*ty, Why::NONE),
                Frozen::App(head, kids) => {
                    self.has_binders |= matches!(head, Head::Binder(_));
                    TyNode::App(head.clone(), Kids { start: kids.start + first_edge as u32, ..*kids })
                }
            };
            self.nodes.push(node);
        }
        self.kids.extend(scheme.edges.iter().map(|&index| instance.node(index)));
        self.steps += scheme.edges.len() as u64;
        if self.whys.is_on() && self.log.is_none() {
            self.explain_edges(first_edge, how.edges);
        }
        self.orders.extend(scheme.guessed.iter().map(|&index| (instance.node(index), Order::Vague)));
        for &(edge, doubt) in &scheme.doubts {
            let edge = first_edge + edge as usize;
            self.kids[edge] = match self.log {
                Some(_) => self.unknown(Cause::UnknownName, self.here),
                None => self.in_doubt(self.kids[edge], doubt),
            };
        }
        instance.roots = Tys::from_slice(&self.kids[first_edge..][..scheme.roots]);
        for (&root, &given) in scheme.edges.iter().zip(how.given) {
            let copy = instance.node(root);
            if matches!(self.node(copy), TyNode::Var { .. } | TyNode::Univar(_)) && self.find(given) != copy
                || self.thaw_depth > 1 && self.find(given) != self.find(copy)
            {
                self.set(copy, TyNode::Link(given, Why::NONE));
            } else {
                // A constrained parameter. The arguments were checked where they were written.
                self.thaw_depth += 1;
                let _ = self.unify(copy, given, Why::NONE);
                self.thaw_depth -= 1;
            }
        }
        instance
    }

    fn explain_edges(&mut self, first: usize, edges: Edges) {
        let import = match edges {
            Edges::Hard => return,
            Edges::Local(_) => 0,
            Edges::Import(origin) => self.whys.import(origin),
        };
        for edge in 0..self.kids.len() - first {
            let why = match edges {
                Edges::Local(whys) => whys.get(edge).copied().unwrap_or_default(),
                _ => self.whys.add(Reason::Edge { import, edge: edge as u32 }),
            };
            self.kids[first + edge] = self.via(self.kids[first + edge], why);
        }
    }

    /// The roots of a fresh instance of a declaration.
    pub fn instance(&mut self, scheme: &Scheme) -> Tys {
        self.thaw(scheme, Thaw::default()).roots
    }
}
