//! A sequence of bindings that can be searched as it was at any earlier length.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use syntax::Name;

use super::{Binding, Entry, Loader, Signature};
use crate::Namespace;

/// What a name may stand for, innermost first. Only constructors and fields have several.
pub type Candidates = SmallVec<[Entry; 2]>;

#[derive(Clone, Debug, Default)]
pub struct Scope {
    bindings: Vec<Binding>,
    /// For each binding, the previous one of its name.
    hidden: Vec<Option<u32>>,
    latest: FxHashMap<(Namespace, Name), u32>,
    /// The positions of the bindings that have no name.
    nameless: Vec<u32>,
}

/// The first `len` bindings of a scope.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub scope: &'a Scope,
    pub len: usize,
}

impl Scope {
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            bindings: Vec::with_capacity(capacity),
            hidden: Vec::with_capacity(capacity),
            latest: FxHashMap::with_capacity_and_hasher(capacity, Default::default()),
            nameless: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    pub fn frame(&self) -> Frame<'_> {
        Frame { scope: self, len: self.len() }
    }

    pub fn push(&mut self, binding: Binding) {
        let position = self.bindings.len() as u32;
        self.hidden.push(binding.key.and_then(|key| self.latest.insert(key, position)));
        if binding.key.is_none() {
            self.nameless.push(position);
        }
        self.bindings.push(binding);
    }

    pub fn truncate(&mut self, len: usize) {
        while self.bindings.len() > len {
            match (self.bindings.pop().and_then(|binding| binding.key), self.hidden.pop().flatten()) {
                (Some(key), Some(earlier)) => self.latest.insert(key, earlier),
                (Some(key), None) => self.latest.remove(&key),
                (None, _) => self.nameless.pop(),
            };
        }
    }

    /// Removes and returns the bindings from `start` on.
    pub fn split_off(&mut self, start: usize) -> Vec<Binding> {
        let removed = self.bindings[start..].to_vec();
        self.truncate(start);
        removed
    }

    /// The bindings that no later one of the same name hides.
    pub fn visible(&self) -> impl Iterator<Item = &Binding> {
        let is_latest = |position: u32, binding: &Binding| binding.key.is_none_or(|key| self.latest[&key] == position);
        (0..).zip(&self.bindings).filter(move |&(position, binding)| is_latest(position, binding)).map(|(_, it)| it)
    }

    /// The last binding of a name, whatever may hide it.
    pub fn named(&self, namespace: Namespace, name: Name) -> Option<&Binding> {
        self.latest.get(&(namespace, name)).map(|&position| &self.bindings[position as usize])
    }

    /// What a name stands for in a signature.
    pub fn members(&self, namespace: Namespace, name: Name) -> Candidates {
        let mut search = Lookup::new(namespace, name, None);
        search.run(self.frame());
        search.finish()
    }

    pub fn member(&self, namespace: Namespace, name: Name) -> Option<Entry> {
        self.members(namespace, name).into_iter().next()
    }
}

impl Extend<Binding> for Scope {
    fn extend<T: IntoIterator<Item = Binding>>(&mut self, bindings: T) {
        let bindings = bindings.into_iter();
        self.latest.reserve(bindings.size_hint().1.unwrap_or(0));
        bindings.for_each(|binding| self.push(binding));
    }
}

impl FromIterator<Binding> for Scope {
    fn from_iter<T: IntoIterator<Item = Binding>>(bindings: T) -> Self {
        let mut scope = Self::default();
        scope.extend(bindings);
        scope
    }
}

impl<'a> Frame<'a> {
    /// Each value of this name, innermost first, with the opened module that it is in.
    pub fn values_named(self, name: Name) -> impl Iterator<Item = (Entry, Option<(Name, &'a Signature)>)> {
        let scope = self.scope;
        let latest = scope.latest.get(&(Namespace::Value, name)).copied();
        let mut named = std::iter::successors(latest, |&position| scope.hidden[position as usize]).peekable();
        let mut nameless = scope.nameless.iter().rev().copied().peekable();
        let positions = std::iter::from_fn(move || {
            nameless.next_if(|position| Some(position) > named.peek()).or_else(|| named.next()).map(|it| it as usize)
        });
        positions.filter(move |&position| position < self.len).filter_map(move |at| match &scope.bindings[at] {
            Binding { entry: Entry::Open(module, path), .. } => {
                Some((module.scope.member(Namespace::Value, name)?, Some((*path, &**module))))
            }
            Binding { key, entry, .. } => key.map(|_| (entry.clone(), None)),
        })
    }

    /// Calls `visit` with every name of a namespace, in opened modules too.
    pub fn names(self, namespace: Namespace, visit: &mut dyn FnMut(Name)) {
        for binding in &self.scope.bindings[..self.len] {
            match (binding.key, &binding.entry) {
                (Some((own, name)), _) if own == namespace => visit(name),
                (_, Entry::Open(signature, _)) => signature.scope.frame().names(namespace, visit),
                _ => {}
            }
        }
    }
}

/// The modules that only a library which replaces the standard one defines again.
const EVERYDAY_MODULES: [&str; 8] = ["Stdlib", "List", "String", "Array", "Hashtbl", "Printf", "Char", "Filename"];

/// A short word counts only between underscores.
fn has_word(name: &str, word: &str) -> bool {
    word.is_empty() || if word.len() > 3 { name.contains(word) } else { name.split('_').any(|part| part == word) }
}

/// A search for one name through frames, from the innermost outwards.
pub struct Lookup<'a> {
    key: (Namespace, Name),
    loader: Option<&'a dyn Loader>,
    found: Candidates,
    may_be_generated: bool,
    pub is_done: bool,
}

impl<'a> Lookup<'a> {
    pub fn new(namespace: Namespace, name: Name, loader: Option<&'a dyn Loader>) -> Self {
        Self { key: (namespace, name), loader, found: Candidates::new(), may_be_generated: false, is_done: false }
    }

    /// What `frames`, outermost first, hold for a name.
    pub fn all(frames: &[Frame], namespace: Namespace, name: Name, loader: &'a dyn Loader) -> Candidates {
        let mut search = Self::new(namespace, name, Some(loader));
        frames.iter().rev().for_each(|&frame| search.run(frame));
        search.finish()
    }

    pub fn run(&mut self, Frame { scope, len }: Frame) {
        if self.is_done {
            return;
        }
        let mut named = scope.latest.get(&self.key).copied();
        let mut nameless = scope.nameless.iter().rev().copied().peekable();
        while !self.is_done {
            let position = match nameless.next_if(|&position| Some(position) > named).or(named) {
                Some(position) => position as usize,
                None => return,
            };
            if named == Some(position as u32) {
                named = scope.hidden[position];
            }
            if position < len {
                self.meet(&scope.bindings[position].entry);
            }
        }
    }

    fn meet(&mut self, entry: &Entry) {
        match entry {
            Entry::Open(signature, _) => self.run(signature.scope.frame()),
            Entry::Generated(words) => {
                let is_hinted = |words: &[Name]| words.iter().any(|word| has_word(&self.key.1, word));
                self.may_be_generated |= self.key.0 != Namespace::Value || words.as_deref().is_none_or(is_hinted);
            }
            Entry::OpenForeign
                if self.key.0 == Namespace::Module && EVERYDAY_MODULES.contains(&self.key.1.as_str()) => {}
            Entry::OpenForeign => self.meet(&Entry::OpenUnknown),
            Entry::Units if self.key.0 == Namespace::Module => {
                if let Some(unit) = self.loader.and_then(|loader| loader.find(self.key.1)) {
                    self.add(Entry::Module(unit.0.ty));
                }
            }
            Entry::Units => {}
            Entry::OpenUnknown if matches!(self.key.1.as_str(), "()" | "[]" | "::" | "true" | "false") => {}
            Entry::OpenUnknown => self.add(Entry::Unknown),
            _ => self.add(entry.clone()),
        }
    }

    pub fn add(&mut self, entry: Entry) {
        let is_overloaded = matches!(self.key.0, Namespace::Constructor | Namespace::Field);
        self.is_done = !is_overloaded || matches!(entry, Entry::Unknown);
        self.found.push(entry);
    }

    pub fn finish(mut self) -> Candidates {
        if self.found.is_empty() && self.may_be_generated {
            self.found.push(Entry::Unknown);
        }
        self.found
    }
}
