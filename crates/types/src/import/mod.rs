//! The module that a compiled interface declares.
//!
//! A library's interfaces mention one another, and a program uses little of them. So a signature is listed when it
//! is first searched, and a type, a value, a class or a functor is converted when it is first used. Each gets the
//! form that its declaration in source would get.

mod classes;
mod declarations;
mod exprs;
mod level;
mod modules;
mod paths;

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;
use syntax::Name;

use crate::env::{Def, DefKind, Definer, Effort, Lazy, Loader, Mod, Module, Owned, Promiser, Stamp, Store, UnitKey};
use crate::{fingerprint, grow};
use level::Level;

/// How deep the paths, types and module types of a file may be inside one another.
const MAX_DEPTH: u32 = 2_000;

/// How the modules of a compiled unit are named in messages.
#[derive(Clone, Debug, Default)]
pub struct Naming {
    /// The path of the unit, with dots.
    pub unit: Name,
    /// Those of its own modules that users know by another path, with that path.
    pub members: Vec<(Name, Name)>,
}

/// A compiled interface. Its types last as long as this does.
pub struct Imported {
    _file: Rc<File>,
    module: Module,
}

impl Imported {
    /// `identity` tells its types from those of all others. `loader` finds units by their compiled names.
    pub fn new(
        store: &Rc<Store>,
        cmi: Rc<cmi::Interface>,
        identity: u64,
        naming: Naming,
        loader: Box<dyn Loader>,
    ) -> Self {
        crate::file::predefined(store);
        cmi.start_pass();
        let (unit, owned) = (naming.unit, RefCell::new(Owned::new(store)));
        let (levels, applications, effort, depth) = Default::default();
        let file = Rc::new_cyclic(|this| {
            let (this, store) = (this.clone(), store.clone());
            File { this, cmi, store, loader, naming, owned, levels, applications, effort, depth }
        });
        let id = Stamp::new(fingerprint((identity, "unit")), false);
        file.add(id, module_def(unit));
        let ty = file.signature(None, file.cmi.signature(), unit, identity);
        Self { _file: file, module: Module::of(Mod { id, ty }) }
    }

    pub fn module(&self) -> Module {
        self.module.clone()
    }
}

/// Where the source of a compiled value is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Written {
    pub unit: UnitKey,
    /// The name of the file, with whatever folders the compiler was given.
    pub file: String,
    pub bytes: std::ops::Range<usize>,
}

/// A value of a compiled interface.
#[derive(Clone, Debug)]
pub struct CompiledValue(Weak<File>, cmi::ValueId);

impl CompiledValue {
    pub fn written(&self) -> Option<Written> {
        let file = self.0.upgrade()?;
        let written = file.cmi.written(self.1)?;
        let unit = file.loader.find(Name::from(&*written.unit))?.key()?;
        Some(Written { unit, file: written.file.into_owned(), bytes: written.bytes })
    }
}

/// What is converted holds it weakly, and what is not yet converted when it is dropped becomes unknown.
struct File {
    this: Weak<File>,
    cmi: Rc<cmi::Interface>,
    store: Rc<Store>,
    loader: Box<dyn Loader>,
    naming: Naming,
    owned: RefCell<Owned>,
    /// The signatures that have been listed.
    levels: RefCell<Vec<Rc<Level>>>,
    /// By their functors and arguments.
    applications: RefCell<FxHashMap<(Stamp, Stamp), Mod>>,
    /// The limits on copying hold for all of the file.
    effort: Cell<Effort>,
    depth: Cell<u32>,
}

impl File {
    fn later<T>(&self, make: impl FnOnce(&Self) -> Option<T> + 'static) -> Lazy<T> {
        let this = self.this.clone();
        Lazy::new(move || make(&*this.upgrade()?))
    }

    fn deeper<T>(&self, work: impl FnOnce() -> Option<T>) -> Option<T> {
        let depth = self.depth.replace(self.depth.get() + 1);
        let result = (depth < MAX_DEPTH).then(|| grow(work)).flatten();
        self.depth.set(depth);
        result
    }

    fn add(&self, stamp: Stamp, def: Def) {
        self.owned.borrow_mut().define(stamp, def);
    }

    /// Runs `work`, which copies or applies module types, and keeps what it defines.
    fn defining<T>(&self, seed: u64, work: impl FnOnce(&mut Definer) -> T) -> T {
        let mut definer = Definer::new(&self.store, &*self.loader, seed);
        definer.effort = self.effort.get();
        let result = work(&mut definer);
        self.effort.set(definer.effort);
        self.owned.borrow_mut().adopt(&definer.owned);
        result
    }
}

impl Promiser for File {
    fn define(&self, (level, member): (u32, u32)) {
        let level = self.levels.borrow()[level as usize].clone();
        let member = &level.members[member as usize];
        let def = self.deeper(|| match member.kind {
            cmi::ItemKind::Type(declaration) => self.type_definition(&level, member, declaration),
            cmi::ItemKind::ModuleType(ty) => Some(self.module_type_definition(&level, member, ty)),
            _ => Some(module_def(self.path_of(&level, member))),
        });
        def.into_iter().for_each(|def| self.add(member.stamp, def));
    }
}

impl Drop for File {
    fn drop(&mut self) {
        let members = self.levels.get_mut().iter().flat_map(|level| &level.members);
        self.store.forget_promises(members.map(|member| member.stamp));
    }
}

fn module_def(path: Name) -> Def {
    let (parent, name) = path.rsplit_once('.').unwrap_or(("", &path));
    Def { kind: DefKind::Module, ..Def::new(name.into(), parent.into(), 0) }
}
