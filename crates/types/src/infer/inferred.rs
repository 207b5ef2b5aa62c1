//! What is kept of an item's inference.

use std::rc::Rc;

use syntax::{Name, NodeId, TextRange};

use super::Infer;
use crate::env::{Binding, Origin, Owned, Provenance, UnitKey, Value};
use crate::file::Block;
use crate::ty::{Leftover, WeakId, Why, Whys};
use crate::{Namespace, Problem, fingerprint};

#[derive(Debug)]
pub struct Failure {
    pub node: Option<NodeId>,
    pub span: TextRange,
    pub why: Why,
    pub problem: Problem,
}

/// A principal type that the item infers.
#[derive(Debug)]
pub struct Principal {
    pub origin: Origin,
    pub value: Rc<Value>,
    /// The reason for each edge of the type, if reasons were on.
    pub edges: Vec<Why>,
    /// The pattern of a name, or the weak variable that this is the type of.
    pub subject: Result<NodeId, WeakId>,
}

/// All that an item read of its surroundings, each with a fingerprint of the answer.
#[derive(Debug, Default, Hash)]
pub struct Dependencies {
    pub names: Vec<(Namespace, Name, u64)>,
    pub units: Vec<(UnitKey, u64)>,
    pub weak: Vec<(WeakId, u64)>,
    /// The keys of the items whose principal types it used. Sorted.
    pub items: Vec<u64>,
}

#[derive(Debug)]
pub struct Inferred {
    pub exports: Vec<Binding>,
    pub principals: Vec<Principal>,
    pub blocks: Vec<Rc<Block>>,
    pub dependencies: Dependencies,
    pub faults: Vec<(TextRange, Problem)>,
    pub is_failing: bool,
    pub is_cancelled: bool,
    /// Empty unless reasons were on.
    pub failures: Vec<Failure>,
    pub whys: Whys,
    pub unchecked: usize,
    pub owned: Owned,
}

impl Inferred {
    pub fn principal(&self, origin: Origin) -> Option<&Principal> {
        self.principals.iter().rev().find(|principal| principal.origin == origin)
    }

    /// The weak variables that the item fixes.
    pub fn weak(&self) -> impl Iterator<Item = (WeakId, &Rc<Value>)> {
        self.principals.iter().filter_map(|principal| Some((principal.subject.err()?, &principal.value)))
    }

    pub fn principals_fingerprint(&self) -> u64 {
        self.principals.iter().fold(0, |sum, principal| fingerprint((sum, &principal.value)))
    }
}

impl Infer<'_> {
    /// Types the item.
    pub fn run(&mut self) {
        match &self.cx.options.signature {
            Some(signature) if self.cx.item.len == 0.into() => self.match_interface(&signature.0),
            _ => self.decl(&self.cx.item.decl),
        }
    }

    pub fn finish(mut self) -> Inferred {
        self.export_weak();
        if self.types.is_exhausted() {
            (self.is_failing, self.faults) = (false, vec![(self.cx.item.decl.span, Problem::TooLarge)]);
            self.unknown(self.cx.item.decl.span);
            self.failures.clear();
        }
        self.dependencies.items.sort_unstable();
        self.dependencies.items.dedup();
        Inferred {
            exports: self.scope.split_off(0),
            principals: self.principals,
            blocks: self.blocks,
            dependencies: self.dependencies,
            faults: self.faults,
            is_failing: self.is_failing,
            is_cancelled: self.is_cancelled,
            failures: self.failures,
            whys: self.types.whys,
            unchecked: self.unchecked.len(),
            owned: self.definer.owned,
        }
    }

    fn export_weak(&mut self) {
        for (id, var) in self.weak.all.clone() {
            if !self.types.is_var(var) {
                let (scheme, edges) = self.types.freeze(&[var], Leftover::Weak(&mut self.weak));
                let origin = Origin::weak(self.cx.key, id);
                let value = Rc::new(Value::new(scheme, Provenance::Item(origin)));
                self.principals.push(Principal { origin, value, edges, subject: Err(id) });
            }
        }
    }
}
