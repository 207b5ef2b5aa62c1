//! The units that are read from their compiled interfaces.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::{Rc, Weak};

use project::{Ownership, Project, UnitId, Unreadable};
use rustc_hash::{FxBuildHasher, FxHashMap};
use syntax::Name;
use types::{Imported, Loader, Module, Naming, Store, UnitKey};

use crate::typing::alias;

/// For the compiled names of a library's modules, such as `Base__List`, the paths that its main module gives them.
type PublicPaths = FxHashMap<String, Name>;

/// An installed interface mentions only others that are installed, and does not change. So it can load them at any time.
pub struct Compiled {
    this: Weak<Self>,
    project: Rc<RefCell<Project>>,
    store: Rc<Store>,
    /// `None` for a unit that has no compiled interface.
    installed: RefCell<FxHashMap<UnitId, Option<Result<Imported, Unreadable>>>>,
    /// By main modules.
    public: RefCell<FxHashMap<UnitId, Rc<PublicPaths>>>,
}

impl Compiled {
    pub fn new(project: &Rc<RefCell<Project>>, store: &Rc<Store>) -> Rc<Self> {
        let (project, store, (installed, public)) = (project.clone(), store.clone(), Default::default());
        Rc::new_cyclic(|this| Self { this: this.clone(), project, store, installed, public })
    }

    /// `None` unless the unit is installed, and has a compiled interface that can be used.
    pub fn installed(&self, unit: UnitId) -> Option<Module> {
        if !self.installed.borrow().contains_key(&unit) {
            let is_installed = self.project.borrow().unit(unit).origin == Ownership::Installed;
            let reading = is_installed.then(|| self.project.borrow_mut().compiled(unit)).flatten();
            let import = |cmi: Rc<cmi::Interface>| self.import(unit, cmi.clone(), self.naming(unit, &cmi), Vec::new());
            let imported = reading.map(|reading| reading.map(import));
            self.installed.borrow_mut().insert(unit, imported);
        }
        self.installed.borrow()[&unit].as_ref()?.as_ref().ok().map(Imported::module)
    }

    /// Whether the unit has been asked for, and has an installed interface, be it unreadable.
    pub fn has_interface(&self, unit: UnitId) -> bool {
        self.installed.borrow().get(&unit).is_some_and(Option::is_some)
    }

    /// How many installed interfaces have been read.
    pub fn count(&self) -> usize {
        self.installed.borrow().values().flatten().filter(|it| it.is_ok()).count()
    }

    /// The installed interfaces that were needed and cannot be used, if they are among `uses` or those mention them.
    pub fn unreadable(&self, uses: &[UnitId]) -> Vec<(UnitId, Unreadable)> {
        let is_needed = |failed: UnitId| uses.iter().any(|&used| used == failed || self.imports(used, failed));
        let installed = self.installed.borrow();
        let failed = installed.iter().filter_map(|(&unit, it)| Some((unit, it.as_ref()?.as_ref().err()?)));
        failed.filter(|&(unit, _)| is_needed(unit)).map(|(unit, unreadable)| (unit, unreadable.clone())).collect()
    }

    fn imports(&self, user: UnitId, other: UnitId) -> bool {
        if !matches!(self.installed.borrow().get(&user), Some(Some(Ok(_)))) {
            return false;
        }
        let mut project = self.project.borrow_mut();
        let Some(Ok(cmi)) = project.compiled(user) else { return false };
        cmi.imports().iter().any(|name| project.find_compiled(user, name) == Some(other))
    }

    /// `given` are the units that it imports and that are not installed in compiled form.
    pub fn import(
        &self,
        unit: UnitId,
        cmi: Rc<cmi::Interface>,
        naming: Naming,
        given: Vec<(UnitId, Module)>,
    ) -> Imported {
        let identity = identity(&self.project.borrow().unit(unit), &cmi, &given);
        Imported::new(
            &self.store,
            cmi,
            identity,
            naming,
            Box::new(Imports { compiled: self.this.clone(), unit, given }),
        )
    }

    /// A library's modules go by the names that its main module has for them, where it has any.
    fn naming(&self, unit: UnitId, cmi: &cmi::Interface) -> Naming {
        let (object, plain) = (cmi.name(), Name::from(&self.project.borrow().unit(unit).name));
        let main = object.split_once("__").and_then(|(main, _)| self.project.borrow_mut().find_compiled(unit, main));
        let Some(public) = main.map(|main| self.public_paths(main)) else {
            return Naming { unit: plain, members: Vec::new() };
        };
        let member =
            |(target, &path): (&String, &Name)| Some((target.strip_prefix(object)?.strip_prefix('.')?.into(), path));
        Naming {
            unit: public.get(object).copied().unwrap_or(plain),
            members: public.iter().filter_map(member).collect(),
        }
    }

    fn public_paths(&self, main: UnitId) -> Rc<PublicPaths> {
        let read = || {
            let cmi = self.project.borrow_mut().compiled(main).and_then(Result::ok);
            Rc::new(cmi.map(|cmi| public_paths(&cmi)).unwrap_or_default())
        };
        self.public.borrow_mut().entry(main).or_insert_with(read).clone()
    }
}

/// It changes with all that the unit's types depend on.
pub fn identity(unit: &project::Unit, cmi: &cmi::Interface, given: &[(UnitId, Module)]) -> u64 {
    let given = Vec::from_iter(given.iter().map(|(_, module)| module.fingerprint()));
    FxBuildHasher.hash_one((&unit.name, unit.compiled(), cmi.digest(), given))
}

fn public_paths(main: &cmi::Interface) -> PublicPaths {
    let mut paths = PublicPaths::default();
    for (name, target) in main.aliases() {
        // Dune's wrapper `Lib__` has `List` for the unit `Lib__List`.
        let target = target.join(".").replacen("__.", "__", 1);
        let is_namesake = target.strip_suffix(&*name).is_some_and(|rest| rest.ends_with(['.', '_']));
        if is_namesake || !paths.contains_key(&target) {
            paths.insert(target, Name::from(&format!("{}.{name}", main.name())));
        }
    }
    paths
}

/// The other units, as one compiled interface sees them.
struct Imports {
    compiled: Weak<Compiled>,
    unit: UnitId,
    given: Vec<(UnitId, Module)>,
}

impl Loader for Imports {
    fn find(&self, name: Name) -> Option<Module> {
        self.compiled.upgrade()?.project.borrow_mut().find_compiled(self.unit, &name).map(alias)
    }

    fn load(&self, unit: UnitKey) -> Module {
        let given = self.given.iter().find(|(id, _)| id.0 == unit.0).map(|(_, module)| module.clone());
        given.or_else(|| self.compiled.upgrade()?.installed(UnitId(unit.0))).unwrap_or_else(Module::unknown)
    }
}
