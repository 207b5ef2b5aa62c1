//! Applying a functor. The same functor and the same argument give the same stamps, wherever that is written.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::Name;

use super::{Def, DefKind, Definer, Functor, Mod, ModTy, Renaming, Stamp, Store};
use crate::{fingerprint, grow};

/// The path `F(X)`.
#[derive(Debug)]
pub struct Application {
    pub id: Stamp,
    pub functor: Stamp,
    pub arg: Stamp,
    /// The deeper of the levels of the two.
    pub level: u32,
    /// The functor and the argument. A copy has them only once it is complete, as they may mention its own types.
    pub modules: OnceCell<[Mod; 2]>,
}

impl Hash for Application {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl Application {
    /// The stamp that the result has for `origin`, which the functor's body declares.
    pub fn member(&self, origin: Stamp) -> Stamp {
        Stamp::applied(fingerprint((self.id, origin)), self.level > 0)
    }
}

/// What makes a type or a module a part of an application.
#[derive(Clone, Debug, Hash)]
pub struct Applied {
    pub application: Rc<Application>,
    /// Its stamp in the functor's body. `None` for the result as a whole.
    pub origin: Option<Stamp>,
}

impl Store {
    pub(crate) fn applied(&self, stamp: Stamp) -> Option<Applied> {
        stamp.is_applied().then(|| self.get(stamp)?.applied.clone()).flatten()
    }

    /// Whether `stamp` is one that `is_root` holds for, or is part of an application that has such a one in it.
    pub(crate) fn depends_on(&self, stamp: Stamp, is_root: &dyn Fn(Stamp) -> bool) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![stamp]);
        while let Some(stamp) = pending.pop() {
            if is_root(stamp) {
                return true;
            }
            if let Some(Applied { application, .. }) = self.applied(stamp).filter(|_| seen.insert(stamp)) {
                pending.extend([application.functor, application.arg]);
            }
        }
        false
    }
}

impl Definer<'_> {
    /// Defines the path that applies `functor` to `arg`.
    pub(super) fn application(&mut self, functor: Stamp, arg: Stamp) -> Rc<Application> {
        let level_of = |id: Stamp| id.is_local().then(|| self.store.get(id).map_or(self.level, |def| def.level));
        let level = level_of(functor).max(level_of(arg)).unwrap_or(0);
        let id = Stamp::applied(fingerprint((functor, arg)), level > 0);
        let application = Rc::new(Application { id, functor, arg, level, modules: OnceCell::new() });
        let applied = Some(Applied { application: application.clone(), origin: None });
        let nameless = Def::new(Name::default(), Name::default(), 0);
        self.owned.define(id, Def { kind: DefKind::Module, applied, level, ..nameless });
        application
    }

    /// The module at the path `functor(arg)`. Both are loaded, and the argument is taken to fit.
    pub fn apply(&mut self, functor: &Mod, arg: &Mod) -> Mod {
        if let Some(known) = self.results.get(&(functor.id, arg.id)) {
            return known.clone();
        }
        let result = self.apply_once(functor, arg);
        self.results.insert((functor.id, arg.id), result.clone());
        result
    }

    /// The same for an argument that may be known only in part, so the result is not kept.
    pub(super) fn apply_once(&mut self, functor: &Mod, arg: &Mod) -> Mod {
        let ModTy::Functor(body) = &functor.ty else { return Mod::UNKNOWN };
        let application = self.application(functor.id, arg.id);
        application.modules.get_or_init(|| [functor.clone(), arg.clone()]);
        let (id, naming) = (application.id, Renaming { application: Some(application), ..Renaming::default() });
        Mod { id, ty: self.result(body, Some(arg), naming) }
    }

    /// What a functor gives for `arg`, which is `None` for `()`. `naming` says how its own types are named.
    pub fn result(&mut self, functor: &Functor, arg: Option<&Mod>, naming: Renaming) -> ModTy {
        let mut renaming = Renaming { bound: vec![functor.result.bound.clone()], ..naming };
        if let Some((param, arg)) = functor.param.as_ref().zip(arg) {
            renaming.replaced = self.pair_argument(arg, param);
            renaming.bound.push(param.template.bound.clone());
            if let Some(origin) = &functor.origin {
                let real = grow(|| self.apply(origin, arg));
                let declared = Mod { id: Stamp::ROOT, ty: functor.result.ty.clone() };
                renaming.equal = self.pair_module(&real, &declared, &|stamp| functor.result.bound.contains(&stamp));
            }
        }
        self.copy(&functor.result.ty, renaming)
    }
}
