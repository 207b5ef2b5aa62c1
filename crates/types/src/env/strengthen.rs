//! The type of a module that exists, as the type of another module.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::Name;

use super::{Binding, DefKind, Definer, Entry, Mod, ModTy, Renaming, Stamp, Store, join_path};
use crate::grow;

/// What a module declares itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Own {
    All,
    /// Only the types and modules that a path can name.
    Named,
}

impl Definer<'_> {
    /// The type of a module at `path` whose types are equal to those of `module`, and whose submodules are new ones.
    pub fn strengthened(&mut self, module: &Mod, path: Name) -> ModTy {
        let module = self.units.force(module);
        let own = Rc::new(self.store.own_stamps(&module.ty, Own::Named));
        let whole = Mod { id: Stamp::ROOT, ty: module.ty.clone() };
        let equal = self.pair_module(&module, &whole, &|stamp| own.contains(&stamp));
        self.copy_own(&module, path, Renaming { bound: vec![own], equal, ..Renaming::default() })
    }

    /// The same with types of its own, where `module` has abstract or new ones.
    pub fn abstracted(&mut self, module: &Mod, path: Name) -> ModTy {
        let module = self.units.force(module);
        let own = Rc::new(self.store.own_stamps(&module.ty, Own::All));
        self.copy_own(&module, path, Renaming { bound: vec![own], ..Renaming::default() })
    }

    fn copy_own(&mut self, module: &Mod, path: Name, renaming: Renaming) -> ModTy {
        let from = self.store.get(module.id).map_or(Name::default(), |def| join_path(def.path, &def.name));
        let part_of = self.store.applied(module.id).map(|applied| applied.application.id);
        self.copy(&module.ty, Renaming { paths: (from, path), copies_hidden: true, part_of, ..renaming })
    }
}

impl Store {
    pub(crate) fn own_stamps(&self, ty: &ModTy, which: Own) -> FxHashSet<Stamp> {
        let mut found = FxHashSet::default();
        self.add_own(ty, which, &mut found);
        found
    }

    fn add_own(&self, ty: &ModTy, which: Own, found: &mut FxHashSet<Stamp>) {
        match ty {
            ModTy::Signature(signature) if which == Own::Named => {
                signature.own().for_each(|binding| self.add_member(binding, which, found));
            }
            ModTy::Signature(signature) => {
                let own = signature.scope.bindings().iter().filter(|binding| !binding.borrowed);
                own.for_each(|binding| self.add_member(binding, which, found));
            }
            ModTy::Functor(functor) => {
                let param = functor.param.iter().map(|param| &param.template);
                found.extend(param.chain([&functor.result]).flat_map(|template| template.bound.iter()));
            }
            ModTy::Abstract(_) | ModTy::Unit(_) | ModTy::Unknown => {}
        }
    }

    pub(super) fn add_member(&self, binding: &Binding, which: Own, found: &mut FxHashSet<Stamp>) {
        match &binding.entry {
            Entry::Module(module) if module.id != Stamp::UNKNOWN => {
                found.insert(module.id);
                grow(|| self.add_own(&module.ty, which, found));
            }
            Entry::Extension(constructor) => found.extend(constructor.record().filter(|_| which == Own::All)),
            &Entry::Def(stamp) => {
                let Some(def) = self.get(stamp) else { return };
                match &def.kind {
                    DefKind::ModType(_) if which == Own::Named => return,
                    DefKind::ModType(Some(template)) => found.extend(template.bound.iter()),
                    _ => found.extend(def.constructors().iter().filter_map(|constructor| constructor.record())),
                }
                found.extend(def.private_row().filter(|_| which == Own::All).into_iter().chain([stamp]));
            }
            _ => {}
        }
    }
}
