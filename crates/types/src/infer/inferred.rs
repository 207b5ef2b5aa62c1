//! What is kept of an item's inference.

use std::mem::take;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::ast::{DeclKind, PatId};
use syntax::{NodeId, TextRange};

use super::report::Findings;
use super::{Binder, InertParts, Infer, Provider, Resolved};
use crate::env::{Binding, Doubt, Entry, Origin, Owned, Provenance, Query, UnitKey, Value};
use crate::file::Block;
use crate::ty::{Leftover, WeakId, Why, Whys};
use crate::{Cause, Problem, Skipped, fingerprint};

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
    pub bearer: Bearer,
}

/// What a principal type is the type of.
#[derive(Clone, Copy, Debug)]
pub enum Bearer {
    /// A name, with the pattern that binds it.
    Name(PatId),
    Weak(WeakId),
}

/// All that an item read of its surroundings, each with a fingerprint of the answer.
#[derive(Debug, Default, Hash)]
pub struct Dependencies {
    pub names: Vec<(Query, u64)>,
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
    /// The names that a newer standard library may have, and the failures that rest on a doubt.
    pub notices: Vec<(TextRange, Problem)>,
    pub is_failing: bool,
    /// Empty unless reasons were on.
    pub failures: Vec<Failure>,
    pub whys: Whys,
    /// How many places got the unknown type.
    pub unchecked: usize,
    /// Nothing in it is unknown or in doubt.
    pub is_sure: bool,
    pub skipped: Skipped,
    pub providers: Vec<(NodeId, Vec<Provider>)>,
    pub binders: FxHashMap<NodeId, Binder>,
    pub resolved: FxHashMap<NodeId, Resolved>,
    pub lacks: Vec<(Doubt, usize)>,
    pub inert: InertParts,
    pub owned: Owned,
}

impl Inferred {
    pub fn principal(&self, origin: Origin) -> Option<&Principal> {
        self.principals.iter().rev().find(|principal| principal.origin == origin)
    }

    /// The weak variables that the item fixes.
    pub fn weak(&self) -> impl Iterator<Item = (WeakId, &Rc<Value>)> {
        self.principals.iter().filter_map(|principal| match principal.bearer {
            Bearer::Weak(id) => Some((id, &principal.value)),
            Bearer::Name(_) => None,
        })
    }

    pub fn principals_fingerprint(&self) -> u64 {
        self.principals.iter().fold(0, |sum, principal| fingerprint((sum, &principal.value)))
    }
}

impl Infer<'_> {
    /// Types the item.
    pub fn run(&mut self) {
        self.check_decl(&self.cx.item.decl);
        self.cx.item.breaches.iter().for_each(|&(span, rule)| self.breach(span, rule));
        self.check_absent_tags();
        self.check_weak_scopes();
    }

    pub fn finish(self) -> Inferred {
        self.finish_then(|_| ()).0
    }

    /// The outcome so far, and the result of `more`, which goes on with the same types.
    pub fn finish_then<T>(mut self, more: impl FnOnce(&mut Self) -> T) -> (Inferred, T) {
        self.export_weak();
        let (item, mut skipped) = (self.cx.item, Skipped::default());
        let is_broken = matches!(item.decl.kind, DeclKind::Broken(_));
        skipped.add(if is_broken { Cause::Syntax } else { Cause::Extension }, item.unread as usize);
        if self.types.is_exhausted() || self.definer.is_exhausted() {
            self.findings.skipped = item.ids().filter(|&id| item.is_expr(id)).map(|id| (id, Cause::Limit)).collect();
            self.types.unchecked.clear();
            (self.findings.is_failing, self.findings.faults) =
                (false, vec![(self.cx.item.decl.span, Problem::TooLarge)]);
            self.types.unknown(Cause::Limit, item.decl.span);
            self.findings.failures.clear();
        }
        self.findings.skipped.values().for_each(|&cause| skipped.add(cause, 1));
        self.reads.dependencies.items.sort_unstable();
        self.reads.dependencies.items.dedup();
        let (mut exports, unchecked, inert) =
            (take(&mut self.scope).into_bindings(), self.types.unchecked.len(), self.take_inert_parts());
        if self.definer.is_exhausted() {
            exports.iter_mut().for_each(|binding| binding.entry = Entry::Unknown);
        }
        let (principals, blocks) = (take(&mut self.principals), take(&mut self.blocks));
        let dependencies =
            Dependencies { units: take(&mut self.definer.units.used), ..take(&mut self.reads.dependencies) };
        let is_sure = self.types.is_sure();
        let Findings { failures, is_failing, faults, notices, providers, binders, resolved, lacks, .. } =
            take(&mut self.findings);
        let result = more(&mut self);
        let inferred = Inferred {
            exports,
            principals,
            blocks,
            dependencies,
            faults,
            notices,
            is_failing,
            failures,
            whys: self.types.whys,
            unchecked,
            is_sure,
            skipped,
            providers,
            binders,
            resolved,
            lacks: lacks.into_iter().collect(),
            inert,
            owned: self.definer.owned,
        };
        (inferred, result)
    }

    fn export_weak(&mut self) {
        for (id, var) in self.weak.all.clone() {
            if self.types.find(var) != var {
                let (scheme, edges) = self.types.freeze(&[var], Leftover::Weak(&mut self.weak));
                let origin = Origin::weak(self.cx.key, id);
                let value = Rc::new(Value::new(scheme, Provenance::Item(origin)));
                self.principals.push(Principal { origin, value, edges, bearer: Bearer::Weak(id) });
            }
        }
    }
}
