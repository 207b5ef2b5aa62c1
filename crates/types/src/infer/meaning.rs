//! What a name was resolved to, and what else it could have meant: the value that an `open` hides, and all
//! that is in scope.

use std::rc::Rc;

use syntax::ast::{ExprId, Path};
use syntax::{Name, NodeId};

use super::{Binder, Infer, Mode};
use crate::Namespace;
use crate::env::{Binding, Constructor, Entry, Frame, ModTy, Provenance, Signature, Stamp, Value};
use crate::ty::Ty;

/// How many of the nearest local values a probe tells.
const MOST_LOCALS: usize = 64;

pub struct LocalValue {
    pub name: Name,
    pub ty: Ty,
    pub binder: Option<Binder>,
}

/// What a name stands for, unless it is a value with a [`Binder`].
#[derive(Debug)]
pub enum Resolved {
    Declared(Rc<Value>),
    Constructor(Rc<Constructor>),
    /// With the record type.
    Field(Stamp),
    Type(Stamp),
    MissingFrom(Name),
}

/// What gives a name a value.
#[derive(Clone, Debug)]
pub enum Provider {
    Bound(Option<Binder>),
    Opened(Name, Rc<Signature>),
}

impl Provider {
    /// Those of a frame, innermost first.
    pub fn all(frame: Frame<'_>, name: Name) -> impl Iterator<Item = Self> {
        frame.values_named(name).map(|(entry, open)| match open {
            Some((module, signature)) => Self::Opened(module, signature.clone()),
            None => Self::Bound(binder_of(&entry)),
        })
    }
}

pub(super) fn binder_of(entry: &Entry) -> Option<Binder> {
    match entry {
        Entry::Local(local) => local.binder.map(Binder::Pattern),
        Entry::Value(value) => match value.source {
            Provenance::Declared { .. } => None,
            Provenance::Item(origin) => Some(Binder::OtherItem(origin)),
            Provenance::Local { binder, .. } => Some(Binder::Pattern(binder)),
        },
        _ => None,
    }
}

impl Infer<'_> {
    /// Only the inference with reasons and without holes notes what its names stand for.
    pub(super) fn notes_names(&self) -> bool {
        matches!(self.mode, Mode::Recheck) && self.cx.holes.is_empty()
    }

    pub(super) fn note_resolved(&mut self, node: impl Into<NodeId>, resolved: impl FnOnce() -> Option<Resolved>) {
        if self.notes_names() {
            self.findings.resolved.extend(resolved().map(|resolved| (node.into(), resolved)));
        }
    }

    /// Notes the module in which `path` was not found.
    pub(super) fn note_missing(&mut self, node: impl Into<NodeId>, path: &Path) {
        if self.notes_names() && !path.modules.is_empty() {
            let module = self.module_at(&path.modules, path.span);
            let id = self.force(&module).id;
            let def = self.def(id);
            self.note_resolved(node, || Some(Resolved::MissingFrom(def?.name)));
        }
    }

    /// Notes the first two providers within the item, unless a pattern binds the name. Those outside are not noted, as
    /// the item does not depend on what is hidden there.
    pub(super) fn note_providers(&mut self, id: ExprId, path: &Path) {
        if self.notes_names() && path.modules.is_empty() {
            let mut inner = Provider::all(self.scope.frame(), path.name).take(2).peekable();
            if !matches!(inner.peek(), None | Some(Provider::Bound(Some(Binder::Pattern(_))))) {
                self.findings.providers.push((id.node(), inner.collect()));
            }
        }
    }

    /// The nearest values that the item has bound so far, nearest first, without those that are hidden.
    pub fn local_values(&mut self) -> Vec<LocalValue> {
        let bound = self.scope.visible().filter_map(|binding| match binding.key? {
            (Namespace::Value, name) => Some((name, binding.entry.clone())),
            _ => None,
        });
        let nearest = bound.collect::<Vec<_>>().into_iter().rev().take(MOST_LOCALS);
        let local = |(name, entry): (Name, Entry)| {
            let ty = match &entry {
                Entry::Value(value) => self.instantiate(value),
                Entry::Local(local) => local.ty,
                _ => return None,
            };
            Some(LocalValue { name, ty, binder: binder_of(&entry) })
        };
        nearest.filter_map(local).collect()
    }

    /// The paths of the modules that the item has opened so far, nearest first.
    pub fn local_opens(&self) -> Vec<Name> {
        let path = |binding: &Binding| if let Entry::Open(_, path) = binding.entry { Some(path) } else { None };
        self.scope.bindings().iter().rev().filter_map(path).filter(|path| !path.is_empty()).collect()
    }

    /// `None` unless the path leads to a module whose contents are known.
    pub fn signature_named(&mut self, modules: &[Name]) -> Option<Rc<Signature>> {
        let mut entry = self.candidates(Namespace::Module, *modules.first()?).into_iter().next();
        for step in modules[1..].iter().map(Some).chain([None]) {
            let Some(Entry::Module(module)) = entry else { break };
            let ModTy::Signature(signature) = self.force(&module).ty else { break };
            let Some(&name) = step else { return Some(signature) };
            entry = signature.scope.member(Namespace::Module, name);
        }
        None
    }

    /// The key of the item whose `let` binds this value.
    pub fn item_of_value(&mut self, name: Name) -> Option<u64> {
        let binder = binder_of(&self.candidates(Namespace::Value, name).into_iter().next()?)?;
        if let Binder::OtherItem(origin) = binder { Some(origin.item) } else { None }
    }

    pub fn is_bound(&mut self, namespace: Namespace, name: Name) -> bool {
        !self.candidates(namespace, name).is_empty()
    }
}
