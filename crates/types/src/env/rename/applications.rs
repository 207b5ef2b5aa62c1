//! What becomes of an application when its functor or its argument is copied.

use std::rc::Rc;

use super::Renamer;
use crate::env::{Application, Applied, Binding, Def, Entry, Mod, ModTy, Signature, Stamp};
use crate::grow;

impl Renamer<'_, '_> {
    /// A part of an application changes if its functor or its argument does.
    pub(super) fn copy_member(&mut self, old: Stamp, def: &Def, applied: &Applied) -> Stamp {
        let application = self.application(&applied.application);
        let origin = applied.origin.filter(|_| application.is_some()).map(|origin| self.stamp(origin));
        if let Some(&new) = self.renaming.replaced.stamps.get(&old) {
            return new;
        }
        let Some(application) = application else { return old };
        let new = origin.map_or(application.id, |origin| application.member(origin));
        self.renaming.replaced.stamps.insert(old, new);
        let copy = Def { level: application.level, applied: Some(Applied { application, origin }), ..self.def(def) };
        self.definer.owned.define(new, copy);
        new
    }

    /// What becomes of an application. `None` if it stays.
    fn application(&mut self, old: &Application) -> Option<Rc<Application>> {
        let is_new = !self.applications.contains_key(&old.id);
        let parts = is_new.then(|| [old.functor, old.arg].map(|id| self.stamp(id)));
        let Some([functor, arg]) = parts.filter(|_| !self.applications.contains_key(&old.id)) else {
            return self.applications[&old.id].clone();
        };
        let new = ([functor, arg] != [old.functor, old.arg]).then(|| self.definer.application(functor, arg));
        self.applications.insert(old.id, new.clone());
        if let Some((new, modules)) = new.as_ref().zip(old.modules.get()) {
            let actual = self.renaming.replaced.modules.get(&old.functor).cloned();
            // The argument's values may mention the application, so its types are paired before they are copied.
            if let Some(actual) = actual {
                let arg = self.statics(&modules[1]);
                self.apply_again(old, modules, [&actual, &arg]);
            }
            let copies = modules.each_ref().map(|module| self.reference(module));
            new.modules.get_or_init(|| copies);
        }
        new
    }

    /// A copy of a module that has only what pairing looks at.
    fn statics(&mut self, module: &Mod) -> Mod {
        let is_copied = self.stamp(module.id) != module.id && !self.renaming.replaced.modules.contains_key(&module.id);
        let (ModTy::Signature(signature), true) = (&module.ty, is_copied) else { return self.reference(module) };
        let copy = |binding: &Binding| match &binding.entry {
            Entry::Module(inner) => Some(Binding { entry: Entry::Module(grow(|| self.statics(inner))), ..*binding }),
            Entry::Def(_) | Entry::Gap(_) | Entry::Unknown => Some(self.binding(binding)),
            _ => None,
        };
        let bindings: Vec<Binding> = signature.scope.bindings().iter().filter_map(copy).collect();
        Mod { id: self.stamp(module.id), ty: ModTy::Signature(Signature::new(bindings)) }
    }

    /// Another functor has taken the place of that of `old`, and may tell more of its result's types.
    fn apply_again(&mut self, old: &Application, [functor, arg]: &[Mod; 2], new: [&Mod; 2]) {
        let (declared, actual) = (self.definer.apply(functor, arg), self.definer.apply_once(new[0], new[1]));
        let store = self.definer.store.clone();
        let is_member = |stamp| store.applied(stamp).is_some_and(|applied| applied.application.id == old.id);
        let pairing = self.definer.pair_module(&actual, &declared, &is_member);
        self.renaming.replaced.extend(pairing);
    }
}
