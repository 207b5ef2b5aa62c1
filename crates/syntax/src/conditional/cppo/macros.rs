//! The macros that are defined. A macro's body sees those that were defined before it, as a closure would.

use rustc_hash::FxHashSet;

use super::source::Source;

/// The definitions that are visible somewhere: the last one, which leads to the others.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope(Option<usize>);

/// A macro, or the argument that a parameter stands for.
#[derive(Clone)]
pub(super) struct Macro<'a> {
    pub parameters: Vec<&'a str>,
    pub body: Source<'a>,
    pub scope: Scope,
    pub is_argument: bool,
    /// For an argument that the user's file has outside any definition, the region of its call.
    pub call: Option<usize>,
}

struct Definition<'a> {
    name: &'a str,
    /// `None` for an `#undef`.
    meaning: Option<Macro<'a>>,
    outer: Scope,
}

#[derive(Default)]
pub(super) struct Macros<'a> {
    definitions: Vec<Definition<'a>>,
    /// Most names of a text are no macro's, and need no search.
    names: FxHashSet<&'a str>,
    /// How many definitions the searches have passed.
    pub steps: std::cell::Cell<usize>,
}

impl<'a> Macros<'a> {
    pub fn define(&mut self, outer: Scope, name: &'a str, meaning: Option<Macro<'a>>) -> Scope {
        self.names.insert(name);
        self.definitions.push(Definition { name, meaning, outer });
        Scope(Some(self.definitions.len() - 1))
    }

    /// `Some(None)` for a name that was undefined, and `None` for one of which nothing was said.
    pub fn find(&self, scope: Scope, name: &str) -> Option<Option<&Macro<'a>>> {
        let last = |scope: Scope| Some(&self.definitions[scope.0?]);
        let visible = std::iter::successors(last(scope).filter(|_| self.names.contains(name)), |it| last(it.outer));
        let mut counted = visible.inspect(|_| self.steps.set(self.steps.get() + 1));
        counted.find(|definition| definition.name == name).map(|definition| definition.meaning.as_ref())
    }
}
