//! Typing less than an item again.
//!
//! A part of an item is *inert* if typing it reported nothing and changed no type that was there before. The inference
//! without holes notes each such part, with a fingerprint of all the types that it could see. An inference with holes
//! skips a part that has no hole in it and sees the same, which changes neither its types nor its conflicts.

use std::cell::Cell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

use foldhash::quality::FixedState;
use rustc_hash::FxHashMap;
use syntax::ast::{DeclKind, ExprId};
use syntax::{Name, NodeId};

use super::{Infer, Mode};
use crate::Namespace;
use crate::env::{Entry, Origin, Value};
use crate::ty::{Sketch, Ty};

/// A smaller part is typed sooner than it is recognized,
const SMALLEST_PART: u32 = 10;
/// and one that uses more local names than this is left to its own parts.
const MOST_NAMES: usize = 32;

#[derive(Debug, Default)]
pub struct InertParts {
    parts: FxHashMap<ExprId, Part>,
    names: Vec<Name>,
    /// Each use of another item's value in the order of inference, with a fingerprint of its type.
    uses: Vec<(Origin, u64)>,
    /// Sorted. See [`Infer::exceptional`].
    exceptional: Vec<ExprId>,
}

#[derive(Debug)]
struct Part {
    /// Covers the expected type, and the types of `names`.
    setting: u64,
    /// The local names that it may use.
    names: Range<usize>,
    uses: Range<usize>,
}

/// What an inference does about inert parts.
#[derive(Default)]
pub(super) enum Inertia<'a> {
    #[default]
    Ignored,
    Noted {
        found: InertParts,
        /// The local names that the parts under way have used.
        names: Vec<Name>,
    },
    Skipped {
        known: &'a InertParts,
        /// The holes, and the nodes that are asked about. Sorted.
        needed: Vec<NodeId>,
        /// The indices of the uses whose values now have other types.
        changed: Vec<usize>,
        /// It counts the nodes that are skipped.
        spared: &'a Cell<u64>,
    },
}

impl<'a> Infer<'a> {
    pub fn note_inert_parts(&mut self) {
        if matches!(self.cx.item.decl.kind, DeclKind::Let { .. } | DeclKind::Eval(_)) {
            self.inertia = Inertia::Noted { found: InertParts::default(), names: Vec::new() };
        }
    }

    /// `known` are those of the present item. No part is skipped that holds one of `asked`.
    pub fn skip_inert_parts(&mut self, known: &'a InertParts, asked: &[NodeId], spared: &'a Cell<u64>) {
        if matches!(self.mode, Mode::Formats(_) | Mode::Equalities(_)) {
            return;
        }
        let mut needed = [self.cx.holes, asked].concat();
        needed.sort_unstable();
        let is_changed = |&index: &usize| {
            let (origin, then) = known.uses[index];
            self.replacement(origin).is_some_and(|now| now.scheme.fingerprint != then)
        };
        let changed = (0..known.uses.len()).filter(is_changed).collect();
        self.inertia = Inertia::Skipped { known, needed, changed, spared };
    }

    pub(super) fn take_inert_parts(&mut self) -> InertParts {
        let Inertia::Noted { mut found, .. } = std::mem::take(&mut self.inertia) else { return InertParts::default() };
        found.exceptional.extend(&self.exceptional);
        found.exceptional.sort_unstable();
        found
    }

    pub(super) fn note_local(&mut self, name: Name) {
        if let Inertia::Noted { names, .. } = &mut self.inertia {
            names.push(name);
        }
    }

    pub(super) fn note_use(&mut self, origin: Origin, value: &Value) {
        if let Inertia::Noted { found, .. } = &mut self.inertia {
            found.uses.push((origin, value.scheme.fingerprint));
        }
    }

    /// Runs `check`, which types `id`, unless that is known to change nothing.
    pub(super) fn unless_inert(&mut self, id: ExprId, expected: Ty, check: impl FnOnce(&mut Self)) {
        let is_part = !matches!(self.inertia, Inertia::Ignored) && self.cx.item.node(id).extent >= SMALLEST_PART;
        if is_part && self.skip(id, expected) {
            return;
        }
        let noted = match &self.inertia {
            Inertia::Noted { found, names } if is_part && self.is_plain_place() => {
                Some((found.uses.len(), names.len(), self.definer.mark(), self.types.watch()))
            }
            _ => None,
        };
        check(self);
        if let Some((uses, names, definitions, watch)) = noted {
            let is_inert = self.types.is_unchanged_since(watch) && self.definer.mark() == definitions;
            self.note_part(id, is_inert.then_some(expected), uses, names);
        }
    }

    /// The part has made the uses and used the names from these indices on. It has `expected` if it was inert.
    fn note_part(&mut self, id: ExprId, expected: Option<Ty>, first_use: usize, first_name: usize) {
        let Inertia::Noted { mut found, mut names } = std::mem::take(&mut self.inertia) else { return };
        let mut own = names.split_off(first_name);
        own.sort_unstable_by_key(Name::precomputed_hash);
        own.dedup();
        own.retain(|&name| self.scope.named(Namespace::Value, name).is_some());
        if let Some(setting) = expected.filter(|_| own.len() <= MOST_NAMES).and_then(|ty| self.setting(ty, &own)) {
            let range = found.names.len()..found.names.len() + own.len();
            found.parts.insert(id, Part { setting, names: range, uses: first_use..found.uses.len() });
            found.names.extend(&own);
        }
        names.append(&mut own);
        self.inertia = Inertia::Noted { found, names };
    }

    fn skip(&mut self, id: ExprId, expected: Ty) -> bool {
        let Inertia::Skipped { known, needed, changed, spared } = &self.inertia else { return false };
        let Some(part) = known.parts.get(&id) else { return false };
        let nodes = NodeId(id.node().0 + 1 - self.cx.item.node(id).extent)..NodeId(id.node().0 + 1);
        let is_same = within(needed, &nodes, |&node| node).is_empty()
            && within(changed, &part.uses, |&index| index).is_empty()
            && self.is_plain_place()
            && self.setting(expected, &known.names[part.names.clone()]) == Some(part.setting);
        if is_same {
            spared.set(spared.get() + u64::from(self.cx.item.node(id).extent));
            self.exceptional.extend(within(&known.exceptional, &nodes, |id| id.node()));
        }
        is_same
    }

    /// Whether a part here can see nothing but names and types.
    fn is_plain_place(&self) -> bool {
        self.uses.is_none() && self.selves.is_empty() && self.types.is_unrefined()
    }

    /// A fingerprint of what a part sees. `None` if that is more than a fingerprint can stand for.
    fn setting(&self, expected: Ty, names: &[Name]) -> Option<u64> {
        let mut hasher = FixedState::default().build_hasher();
        (self.types.level, self.type_vars.level, self.types.is_sure()).hash(&mut hasher);
        for binding in self.scope.bindings().iter().filter(|it| !matches!(it.key, Some((Namespace::Value, _)))) {
            match &binding.entry {
                // What has a path is no local module, or that would be in scope too.
                Entry::Open(signature, path) if !path.is_empty() => signature.hash(&mut hasher),
                _ => return None,
            }
        }
        let mut sketch = Sketch::new(&self.types, hasher);
        sketch.add(expected)?;
        for &name in names {
            match &self.scope.named(Namespace::Value, name)?.entry {
                Entry::Local(local) => sketch.add(local.ty)?,
                Entry::Value(value) => sketch.add_scheme(&value.scheme)?,
                _ => return None,
            }
        }
        Some(sketch.hasher.finish())
    }
}

/// Those of `sorted` whose keys are in `range`.
fn within<'s, T, K: Ord>(sorted: &'s [T], range: &Range<K>, key: impl Fn(&T) -> K) -> &'s [T] {
    &sorted[sorted.partition_point(|it| key(it) < range.start)..sorted.partition_point(|it| key(it) < range.end)]
}
