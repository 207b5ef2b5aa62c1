//! What the paths of a compiled interface lead to. `None` is for what is unknown.

use cmi::{Ident, ItemKind, Path, PathId};
use syntax::Name;

use super::File;
use super::level::Level;
use crate::env::{Entry, Mod, ModTy, Stamp, Units};
use crate::{Namespace, fingerprint};

/// How the compiler ends the name of the abstract type that is the rest of a private row.
pub(super) const ROW: &str = "#row";

impl File {
    /// If it is a whole unit, it is not loaded.
    pub(super) fn module_at(&self, level: &Level, path: PathId) -> Option<Mod> {
        self.deeper(|| match self.cmi.path(path)? {
            Path::Ident(Ident::Unit(name)) => Some(self.loader.find(Name::from(&*name))?.unit),
            Path::Ident(Ident::Local(_, number)) => {
                let (level, place) = self.binder(level, number)?;
                self.module(&level, &level.members[place])
            }
            Path::Ident(Ident::Predefined(_)) => None,
            Path::Dot(parent, name) => match self.member(level, parent, Namespace::Module, &name)? {
                Entry::Module(module) => Some(module),
                _ => None,
            },
            Path::Apply(functor, arg) => self.application(&self.loaded(level, functor)?, &self.loaded(level, arg)?),
        })
    }

    /// A type or a module type.
    pub(super) fn stamp_at(&self, level: &Level, namespace: Namespace, path: PathId) -> Option<Stamp> {
        let member = |parent, name: &str| match self.member(level, parent, namespace, name)? {
            Entry::Def(stamp) => Some(stamp),
            _ => None,
        };
        match self.cmi.path(path)? {
            Path::Ident(Ident::Predefined(name)) => Stamp::predefined(&name).filter(|_| namespace == Namespace::Type),
            Path::Ident(Ident::Local(_, number)) => {
                let (level, place) = self.binder(level, number)?;
                let member = &level.members[place];
                let is_of_kind = match member.kind {
                    ItemKind::Type(_) => namespace == Namespace::Type,
                    ItemKind::ModuleType(_) => namespace == Namespace::ModuleType,
                    _ => false,
                };
                is_of_kind.then_some(member.stamp)
            }
            Path::Dot(parent, name) => match name.strip_suffix(ROW) {
                Some(owner) => self.store.get(member(parent, owner)?)?.private_row(),
                None => member(parent, &name),
            },
            Path::Ident(Ident::Unit(_)) | Path::Apply(..) => None,
        }
    }

    fn loaded(&self, level: &Level, path: PathId) -> Option<Mod> {
        let module = self.module_at(level, path)?;
        Some(if matches!(module.ty, ModTy::Unit(_)) { Units::new(&*self.loader).force(&module) } else { module })
    }

    fn member(&self, level: &Level, parent: PathId, namespace: Namespace, name: &str) -> Option<Entry> {
        let ModTy::Signature(signature) = self.loaded(level, parent)?.ty else { return None };
        signature.scope.member(namespace, name.into())
    }

    fn application(&self, functor: &Mod, arg: &Mod) -> Option<Mod> {
        let key = Some((functor.id, arg.id)).filter(|_| arg.id != Stamp::UNKNOWN)?;
        let known = self.applications.borrow().get(&key).cloned();
        known.or_else(|| {
            let result = self.defining(fingerprint(key), |definer| definer.apply(functor, arg));
            self.applications.borrow_mut().insert(key, result.clone());
            Some(result)
        })
    }
}
