//! Searching scopes for what a name stands for.

use smallvec::{SmallVec, smallvec};
use syntax::Name;

use super::gap::is_near_miss;
use super::{Binding, Doubt, Entry, Frame, Gap, Loader, ModTy};
use crate::Namespace;

/// What a name may stand for, innermost first. Only constructors and fields have several.
pub type Candidates = SmallVec<[Entry; 2]>;

/// What the scopes that were searched hold for a name.
#[derive(Clone, Debug, Default, Hash)]
pub struct Found {
    visible: Candidates,
    /// Those on the way that may define the name, each with how many candidates came before it.
    gaps: Vec<(usize, Gap)>,
    /// Nothing has the name, and it is a near miss of one that is bound. That is asked only where there is a gap.
    is_near_miss: Option<bool>,
    /// The first candidate is an alias, or is reached through one.
    pub is_borrowed: bool,
}

impl Found {
    /// Adds what the scopes around the searched ones hold.
    #[inline]
    pub fn add_outer(&mut self, outer: &Self) {
        outer.gaps.iter().for_each(|(before, gap)| self.gaps.push((before + self.visible.len(), gap.clone())));
        self.is_borrowed |= self.visible.is_empty() && outer.is_borrowed;
        outer.visible.iter().for_each(|entry| self.visible.push(entry.clone()));
        self.is_near_miss = self.is_near_miss.max(outer.is_near_miss);
    }

    /// The module that was searched may be another, by this doubt.
    pub fn add_doubt(&mut self, doubt: Doubt) {
        self.gaps.insert(0, (0, Gap::new(doubt)));
    }

    pub fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }

    /// If nothing has the name, looks in `frames` for one that it is a near miss of.
    pub fn note_near_miss(&mut self, frames: &[Frame], namespace: Namespace, name: Name) {
        if self.visible.is_empty() {
            let is_near = self.is_near_miss.get_or_insert(false);
            for frame in frames {
                frame.names(namespace, &mut |known| *is_near |= is_near_miss(namespace, &name, &known));
            }
        }
    }

    /// The unknown thing that may hide the first candidate.
    #[inline]
    pub fn doubt(&self) -> Option<Doubt> {
        let first = self.visible.first()?;
        self.gaps.iter().find(|(before, gap)| *before == 0 && gap.may_hide(first)).map(|(_, gap)| gap.doubt)
    }

    /// The unknown thing for want of which the name is unknown or in doubt.
    pub fn lack(&self) -> Option<Doubt> {
        if self.visible.is_empty() { self.gaps.first().map(|(_, gap)| gap.doubt) } else { self.doubt() }
    }

    /// Whether something unknown may add a candidate.
    fn may_have_more(&self) -> bool {
        match self.visible.first() {
            None => self.gaps.iter().any(|(_, gap)| self.is_near_miss != Some(true) || gap.doubt == Doubt::Syntax),
            Some(Entry::Part(..) | Entry::Extension(_)) => self.gaps.iter().any(|(_, gap)| gap.hides_all()),
            Some(_) => false,
        }
    }

    /// The first of [`Self::visible`].
    pub fn first(&self) -> Option<&Entry> {
        self.visible.first().or_else(|| self.may_have_more().then_some(&Entry::Unknown))
    }

    /// The candidates, in doubt or not. The last is unknown if there may be others. Empty if the name is unbound.
    pub fn visible(mut self) -> Candidates {
        if self.may_have_more() {
            self.visible.push(Entry::Unknown);
        }
        self.visible
    }

    /// The same, but unknown if it is in doubt.
    pub fn sure(self) -> Candidates {
        if self.doubt().is_some() { smallvec![Entry::Unknown] } else { self.visible() }
    }
}

impl From<Entry> for Found {
    fn from(entry: Entry) -> Self {
        Self { visible: smallvec![entry], ..Self::default() }
    }
}

/// A name that is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    pub namespace: Namespace,
    pub name: Name,
    /// Something unknown inside the frames that are searched may have the name.
    pub is_past_gap: bool,
}

/// A search for one name through frames, from the innermost outwards.
pub struct Search<'a> {
    namespace: Namespace,
    name: Name,
    loader: Option<&'a dyn Loader>,
    found: Found,
    is_done: bool,
}

impl<'a> Search<'a> {
    /// What `frames`, outermost first, hold for a name, unless something around them adds to it.
    #[inline]
    pub fn through(frames: &[Frame], namespace: Namespace, name: Name, loader: Option<&'a dyn Loader>) -> Self {
        let mut search = Self { namespace, name, loader, found: Found::default(), is_done: false };
        for &frame in frames.iter().rev() {
            search.run(frame);
            if search.is_done {
                break;
            }
        }
        search
    }

    /// The same where there is nothing around them.
    pub fn all(frames: &[Frame], query: Query, loader: Option<&'a dyn Loader>) -> Found {
        let Query { namespace, name, is_past_gap } = query;
        let mut found = Self::through(frames, namespace, name, loader).found;
        if is_past_gap || found.has_gaps() {
            found.note_near_miss(frames, namespace, name);
        }
        found
    }

    pub fn is_done(&self) -> bool {
        self.is_done
    }

    pub fn finish(self) -> Found {
        self.found
    }

    fn run(&mut self, frame: Frame) {
        for binding in frame.entries(self.namespace, self.name) {
            self.meet(binding);
            if self.is_done {
                break;
            }
        }
    }

    fn meet(&mut self, binding: &Binding) {
        match &binding.entry {
            Entry::Open(signature, _) if signature.scope.lacks(self.namespace, self.name) => {}
            Entry::Open(signature, _) => {
                let was_empty = self.found.visible.is_empty();
                self.run(signature.scope.frame());
                self.found.is_borrowed |= binding.borrowed && was_empty && !self.found.visible.is_empty();
            }
            Entry::Gap(gap) => self.pass(gap),
            Entry::Units if self.namespace == Namespace::Module => {
                let Some(module) = self.loader.and_then(|loader| loader.find(self.name)) else { return };
                if matches!(module.unit.ty, ModTy::Unknown) {
                    // A library is missing, which may have it.
                    return self.pass(&Gap::new(Doubt::Module(self.name)));
                }
                self.found.is_borrowed = module.is_wrapped;
                self.add(Entry::Module(module.unit));
            }
            Entry::Units => {}
            entry => {
                self.found.is_borrowed |= self.found.visible.is_empty() && binding.borrowed;
                self.add(entry.clone());
            }
        }
    }

    fn pass(&mut self, gap: &Gap) {
        if gap.may_define(self.namespace, self.name) {
            self.found.gaps.push((self.found.visible.len(), gap.clone()));
        }
    }

    fn add(&mut self, entry: Entry) {
        let is_overloaded = matches!(self.namespace, Namespace::Constructor | Namespace::Field);
        self.is_done = !is_overloaded || matches!(entry, Entry::Unknown);
        self.found.visible.push(entry);
    }
}
