//! Generalization: from the mutable graph to a [`Scheme`].

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use syntax::ast::Label;

use super::{Frozen, Head, Kids, Scheme, Ty, TyNode, Types, WeakId, Why};
use crate::env::Doubt;
use crate::{Cause, fingerprint, grow};

/// The most nodes that the type of one name may have, counting shared parts once.
const MAX_TYPE_SIZE: usize = 50_000;

/// Up to this size a type is copied as a tree, so that equal types freeze alike.
const TREE_SIZE: usize = 256;

/// What becomes of the variables that are not deeper than the current level.
pub enum Leftover<'a> {
    Live,
    /// Like `Live`, but an open row is copied if it mentions a variable of this polytype, which is being opened.
    Opening(Ty),
    Weak(&'a mut WeakVars),
    /// They are generalized too.
    General,
}

/// The weak variables that one item has met or made.
#[derive(Debug, Default)]
pub struct WeakVars {
    seed: u64,
    /// Each is a variable, or a whole row whose variable it is.
    pub all: Vec<(WeakId, Ty)>,
    /// The variables that stand for rows in a scheme that is being made.
    rows: FxHashMap<Ty, Ty>,
}

impl WeakVars {
    pub fn new(seed: u64) -> Self {
        Self { seed, all: Vec::new(), rows: FxHashMap::default() }
    }

    fn name(&mut self, var: Ty) -> WeakId {
        let var = self.rows.get(&var).copied().unwrap_or(var);
        self.all.iter().find(|(_, ty)| *ty == var).map(|&(id, _)| id).unwrap_or_else(|| {
            let id = WeakId(fingerprint((self.seed, self.all.len())));
            self.all.push((id, var));
            id
        })
    }
}

struct Freezer<'a> {
    types: &'a mut Types,
    leftover: Leftover<'a>,
    nodes: SmallVec<[Frozen; 16]>,
    edges: SmallVec<[u32; 16]>,
    whys: Vec<Why>,
    doubts: Vec<(u32, Doubt)>,
    guessed: Vec<(Label, u32)>,
    shared: FxHashMap<Ty, u32>,
}

impl Types {
    /// The scheme of `roots`, and the reason for each of its edges while reasons are on.
    pub fn freeze<'a>(&'a mut self, roots: &[Ty], leftover: Leftover<'a>) -> (Scheme, Vec<Why>) {
        let (nodes, edges, whys, doubts, guessed, shared) = Default::default();
        let mut freezer = Freezer { types: self, leftover, nodes, edges, whys, doubts, guessed, shared };
        freezer.children(roots);
        if freezer.nodes.len() > MAX_TYPE_SIZE {
            freezer.types.exhaust();
            return (Scheme::unknown(freezer.types.unknown(Cause::Limit, freezer.types.here), roots.len()), Vec::new());
        }
        let scheme = Scheme::new(freezer.nodes[..].into(), freezer.edges[..].into(), roots.len());
        // Where two have one label they may be one arrow, which either could make known.
        let is_alone = |label: Label| freezer.guessed.iter().filter(|(other, _)| *other == label).count() == 1;
        let guessed = freezer.guessed.iter().filter(|&&(label, _)| is_alone(label)).map(|&(_, index)| index).collect();
        (scheme.with_doubts(freezer.doubts.into()).with_guessed(guessed), freezer.whys)
    }
}

impl Freezer<'_> {
    fn children(&mut self, children: &[Ty]) -> Kids {
        let start = self.edges.len();
        self.edges.resize(start + children.len(), 0);
        if self.types.whys.is_on() {
            self.whys.resize(self.edges.len(), Why::NONE);
        }
        for (edge, &child) in (start..).zip(children) {
            let (child, mut why) = self.types.resolve(child, Why::NONE);
            self.edges[edge] = self.node(child);
            if let (Leftover::Weak(_), &TyNode::Var { level: 0, pinned }) = (&self.leftover, self.types.node(child)) {
                why = self.types.whys.supported(why, pinned);
            }
            self.doubts.extend(self.types.whys.doubt(why).map(|doubt| (edge as u32, doubt)));
            if let Some(slot) = self.whys.get_mut(edge) {
                *slot = why;
            }
        }
        Kids { start: start as u32, len: children.len() as u32 }
    }

    fn node(&mut self, ty: Ty) -> u32 {
        let index = self.nodes.len() as u32;
        let is_plain = !matches!(self.types.head(ty), None | Some(Head::Row(_) | Head::Poly));
        if !is_plain || self.nodes.len() >= TREE_SIZE {
            let first = *self.shared.entry(ty).or_insert(index);
            if first != index {
                return first;
            }
        }
        if let Some(&Head::Arrow(label)) = self.types.head(ty)
            && label != Label::None
            && self.nodes.len() < TREE_SIZE
            && self.types.is_order_guessed(ty)
        {
            self.guessed.push((label, index));
        }
        self.nodes.push(Frozen::Var);
        self.types.steps += 1;
        if self.nodes.len() <= MAX_TYPE_SIZE {
            self.nodes[index as usize] = self.frozen(ty);
        }
        index
    }

    fn frozen(&mut self, ty: Ty) -> Frozen {
        let is_live = matches!(self.leftover, Leftover::Live | Leftover::Opening(_));
        match self.types.node(ty).clone() {
            TyNode::Var { level, .. } if level > self.types.level => Frozen::Var,
            TyNode::Var { .. } => match &mut self.leftover {
                Leftover::Live | Leftover::Opening(_) => Frozen::Live(ty),
                Leftover::Weak(weak) => Frozen::Weak(weak.name(ty)),
                Leftover::General => Frozen::Var,
            },
            TyNode::Rigid { .. } if is_live => Frozen::Live(ty),
            TyNode::Univar(name) => Frozen::Univar(name),
            // A rigid type gets here only if it has escaped, which was reported.
            TyNode::Rigid { .. } | TyNode::Unknown | TyNode::Link(..) => {
                let unknown = if ty.is_unknown() { ty } else { self.types.unknown(Cause::Error, self.types.here) };
                unknown.as_unknown().map_or(Frozen::Var, Frozen::Unknown)
            }
            // Where a polytype contains itself, it binds its variables anew.
            TyNode::App(..) if matches!(self.leftover, Leftover::Opening(poly) if poly == ty) => Frozen::Live(ty),
            TyNode::App(head, _) => {
                let mut args = self.types.args(ty);
                if let (Head::Row(_), Some(rest)) = (&head, args.last_mut())
                    && matches!(*self.types.node(self.types.find(*rest)), TyNode::Var { level, .. } if level <= self.types.level)
                {
                    if is_live && !(matches!(self.leftover, Leftover::Opening(_)) && self.types.has_free_univar(ty)) {
                        return Frozen::Live(ty);
                    }
                    if let Leftover::Weak(weak) = &mut self.leftover {
                        *rest = self.types.fresh_at(0);
                        weak.rows.insert(*rest, ty);
                    } else {
                        *rest = self.types.fresh_at(u32::MAX);
                    }
                }
                Frozen::App(head, grow(|| self.children(&args)))
            }
        }
    }
}
