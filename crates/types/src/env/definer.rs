//! Hands out the stamps of one item, and owns their definitions.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::Name;

use super::{Binding, Bound, Def, DefKind, Entry, Loader, Mod, ModTy, Owned, Renamer, Renaming, Stamp, Store, Units};
use crate::fingerprint;

/// The most members of modules that one item may copy, and the most types and modules among them. A few lines of
/// functors can double these numbers many times.
const MAX_COPIED_MEMBERS: usize = 3_000_000;
const MAX_COPIED_DEFINITIONS: usize = 200_000;

/// How much of modules has been copied.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub(super) members: usize,
    pub(super) definitions: usize,
}

pub struct Definer<'a> {
    pub store: Rc<Store>,
    pub owned: Owned,
    pub units: Units<'a>,
    /// Above 0 inside an expression, where new types are local to that level.
    pub level: u32,
    /// The item is one of the predefined types'.
    pub is_predefined: bool,
    seed: u64,
    /// How many definitions have had each path and name.
    counts: FxHashMap<(Name, Name), u32>,
    drafts: u32,
    pub effort: Effort,
    /// The applications so far, by their functors and arguments.
    pub(super) results: FxHashMap<(Stamp, Stamp), Mod>,
}

/// A point from which definitions may refer to one another before their contents are known.
pub struct Draft {
    start: usize,
    counts: FxHashMap<(Name, Name), u32>,
}

impl<'a> Definer<'a> {
    pub fn new(store: &Rc<Store>, loader: &'a dyn Loader, seed: u64) -> Self {
        let (owned, units, (counts, effort, results)) = (Owned::new(store), Units::new(loader), Default::default());
        let store = store.clone();
        Self { store, owned, units, level: 0, is_predefined: false, seed, counts, drafts: 0, effort, results }
    }

    /// Whether a limit was passed. From then on a copy is unknown.
    pub fn is_exhausted(&self) -> bool {
        self.effort.members > MAX_COPIED_MEMBERS || self.effort.definitions > MAX_COPIED_DEFINITIONS
    }

    /// A new identity. `content` must cover all that the definition is made from.
    pub fn stamp(&mut self, path: Name, name: Name, content: u64) -> Stamp {
        if let Some(stamp) = Stamp::predefined(&name).filter(|_| self.is_predefined) {
            return stamp;
        }
        let count = self.counts.entry((path, name)).or_default();
        *count += 1;
        let content = (self.drafts == 0).then_some(content);
        Stamp::new(fingerprint((self.seed, path, name, *count, content)), self.level > 0)
    }

    pub fn define(&mut self, stamp: Stamp, def: Def) {
        self.owned.define(stamp, Def { level: self.level, home: self.seed, ..def });
    }

    /// Defines a type that does not refer to itself.
    pub fn add(&mut self, def: Def) -> Stamp {
        let stamp = self.stamp(def.path, def.name, fingerprint(&def));
        self.define(stamp, def);
        stamp
    }

    /// A new module of this type.
    pub fn add_module(&mut self, path: Name, name: Name, ty: ModTy) -> Mod {
        let id = self.stamp(path, name, ty.statics());
        self.define(id, Def { kind: DefKind::Module, ..Def::new(name, path, 0) });
        Mod { id, ty }
    }

    pub fn mark(&self) -> usize {
        self.owned.stamps().len()
    }

    /// The types defined since `mark`.
    pub fn since(&self, mark: usize) -> Bound {
        Rc::new(self.owned.stamps()[mark..].iter().copied().collect())
    }

    /// Until [`Self::seal`], stamps depend on names alone.
    pub fn draft(&mut self) -> Draft {
        self.drafts += 1;
        Draft { start: self.mark(), counts: FxHashMap::default() }
    }

    pub fn is_drafting(&self) -> bool {
        self.drafts > 0
    }

    /// Inside a recursive module's signature, where other types may not be known yet.
    pub fn is_redrafting(&self) -> bool {
        self.drafts > 1
    }

    /// Like [`Self::draft`], for definitions that will be made twice.
    pub fn repeatable_draft(&mut self) -> Draft {
        Draft { counts: self.counts.clone(), ..self.draft() }
    }

    /// Makes the same declarations get the same stamps again.
    pub fn repeat(&mut self, draft: &Draft) {
        self.counts.clone_from(&draft.counts);
        self.results.clear();
    }

    /// Gives the drafted definitions stamps that cover their contents, in them and in `bindings`.
    pub fn seal(&mut self, draft: Draft, bindings: Vec<Binding>) -> Vec<Binding> {
        self.drafts -= 1;
        let drafted = draft.start..self.mark();
        if self.drafts > 0 || self.is_predefined || drafted.is_empty() {
            return bindings;
        }
        let defs: Vec<_> = self.owned.stamps()[drafted.clone()].iter().map(|&stamp| self.store.get(stamp)).collect();
        let statics = |binding: &Binding| if let Entry::Module(it) = &binding.entry { it.ty.statics() } else { 0 };
        let modules: Vec<u64> = bindings.iter().map(statics).collect();
        let renaming = Renaming {
            bound: vec![self.since(draft.start)],
            content: fingerprint((defs, modules)),
            ..Renaming::default()
        };
        let mut renamer = Renamer::new(self, renaming);
        let sealed = bindings.iter().map(|binding| renamer.binding(binding)).collect();
        renamer.finish();
        self.owned.release(drafted);
        self.results.clear();
        sealed
    }
}
