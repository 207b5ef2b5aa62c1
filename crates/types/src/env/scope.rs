//! A sequence of bindings that can be searched as it was at any earlier length.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::Name;

use super::{Binding, Doubt, Entry, Found, Query, Search, Signature, Unreadable};
use crate::Namespace;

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

    pub fn into_bindings(mut self) -> Vec<Binding> {
        self.bindings.shrink_to_fit();
        self.bindings
    }

    pub fn has_gaps(&self) -> bool {
        self.nameless.iter().any(|&position| matches!(self.bindings[position as usize].entry, Entry::Gap(_)))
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

    /// Whether a search for the name would meet nothing here.
    pub(super) fn lacks(&self, namespace: Namespace, name: Name) -> bool {
        self.nameless.is_empty() && !self.latest.contains_key(&(namespace, name))
    }

    /// The position of the next exported binding of the name that is bound at `position`.
    pub(super) fn exported_after(&self, position: usize) -> Option<usize> {
        let latest = self.latest.get(&self.bindings[position].key?).copied();
        let all = std::iter::successors(latest, |&later| self.hidden[later as usize]).map(|later| later as usize);
        all.take_while(|&later| later > position).filter(|&later| self.bindings[later].exported).last()
    }

    /// What a name stands for in the signature of a module, which may be in doubt.
    pub fn members(&self, namespace: Namespace, name: Name, doubt: Option<Doubt>) -> Found {
        let mut found = Search::all(&[self.frame()], Query { namespace, name, is_past_gap: doubt.is_some() }, None);
        doubt.into_iter().for_each(|doubt| found.add_doubt(doubt));
        found
    }

    /// What another signature's name stands for in this one. It is unknown if it is in doubt, and never a typo.
    pub fn member(&self, namespace: Namespace, name: Name) -> Option<Entry> {
        Search::through(&[self.frame()], namespace, name, None).finish().sure().into_iter().next()
    }
}

impl Unreadable for Scope {
    fn unreadable() -> Self {
        Self::from_iter([Binding::gap(Doubt::Module(Name::default()), true)])
    }
}

impl Extend<Binding> for Scope {
    fn extend<T: IntoIterator<Item = Binding>>(&mut self, bindings: T) {
        let bindings = bindings.into_iter();
        let most = bindings.size_hint().1.unwrap_or(0);
        self.bindings.reserve(most);
        self.hidden.reserve(most);
        self.latest.reserve(most);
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
    /// The bindings of a name and those that have none, innermost first.
    pub(super) fn entries(self, namespace: Namespace, name: Name) -> impl Iterator<Item = &'a Binding> {
        let scope = self.scope;
        let (mut named, mut nameless) = (scope.latest.get(&(namespace, name)).copied(), &scope.nameless[..]);
        let positions = std::iter::from_fn(move || {
            if nameless.last() > named.as_ref() {
                return nameless.split_off_last().map(|&position| position as usize);
            }
            let position = named? as usize;
            named = scope.hidden[position];
            Some(position)
        });
        positions.filter(move |&position| position < self.len).map(|position| &scope.bindings[position])
    }

    /// Each value of this name, innermost first, with the opened module that it is in.
    pub fn values_named(self, name: Name) -> impl Iterator<Item = (Entry, Option<(Name, &'a Rc<Signature>)>)> {
        self.entries(Namespace::Value, name).filter_map(move |binding| match binding {
            Binding { entry: Entry::Open(module, path), .. } => {
                Some((module.scope.member(Namespace::Value, name)?, Some((*path, module))))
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
