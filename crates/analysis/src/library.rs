//! The interfaces of compilation units: loaded when first used, and shared among documents.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use project::{BuildContext, Config, Content, Ownership, Project, Resolved, Unit, UnitId, Unreadable};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Cancel, Dialect, FileKind, Name, Parsed};
use types::{Module, Store};

use crate::buffer::{Buffers, kind_of};
use crate::built::{Built, LastBuild};
use crate::catalog::CompiledNames;
use crate::compiled::Compiled;
use crate::parsing::Parsers;
use crate::texts::{FileText, Texts};
use crate::typing::{Role, TypedFile, Typing, alias};

pub struct Library {
    pub project: Rc<RefCell<Project>>,
    pub store: Rc<Store>,
    pub compiled: Rc<Compiled>,
    pub compiled_names: CompiledNames,
    pub last_build: LastBuild,
    texts: Texts,
    parsers: Parsers,
    /// The units whose parsing has been asked for ahead of need.
    expected: RefCell<FxHashSet<UnitId>>,
    paths: RefCell<FxHashMap<UnitId, Option<PathBuf>>>,
    /// Each with whether something that is not known has a part in the build.
    dialects: RefCell<FxHashMap<UnitId, (Arc<Dialect>, bool)>>,
    /// A unit that is being loaded has `None`.
    units: RefCell<FxHashMap<UnitId, Option<Loaded>>>,
    /// Grows whenever a unit's interface may have changed.
    revision: Cell<u64>,
    /// The unit of the document being checked, which nothing that it uses may use.
    root: Cell<Option<UnitId>>,
    /// A cycle has been cut, and where depends on the root.
    met_cycle: Cell<bool>,
    interfaces: Cell<usize>,
    setups: Cell<u64>,
}

struct Loaded {
    module: Module,
    /// The last revision at which `module` was known to hold.
    verified: u64,
    text: Option<Rc<FileText>>,
    typing: Option<(Typing, TypedFile)>,
    /// A clause that says why its text cannot be used.
    gap: Option<String>,
    /// Its interface from the last build, if it is one that only a build can tell.
    built: Option<Result<Built, Unreadable>>,
}

/// A file of the project whose types are inferred, so that it can be blamed.
pub struct Dependency {
    pub unit: UnitId,
    pub text: Rc<FileText>,
    pub typed: TypedFile,
}

/// All that a name in a file can lead to.
#[derive(Clone, Copy)]
pub struct Universe<'a> {
    pub library: &'a Library,
    pub buffers: &'a Buffers,
}

impl Library {
    pub fn new(config: Config) -> Self {
        let (project, store) = (Rc::new(RefCell::new(Project::new(config))), Store::new());
        Self {
            compiled: Compiled::new(&project, &store),
            project,
            store,
            compiled_names: CompiledNames::default(),
            last_build: LastBuild::default(),
            texts: Texts::default(),
            parsers: Parsers::default(),
            expected: RefCell::default(),
            paths: RefCell::default(),
            dialects: RefCell::default(),
            units: RefCell::default(),
            revision: Cell::new(1),
            root: Cell::new(None),
            met_cycle: Cell::new(false),
            interfaces: Cell::new(0),
            setups: Cell::new(0),
        }
    }

    pub fn unit(&self, id: UnitId) -> Rc<Unit> {
        self.project.borrow().unit(id)
    }

    pub fn revision(&self) -> u64 {
        self.revision.get()
    }

    /// A number that no other setup of a file has. Copies of a typing share their items, which remember it.
    pub fn next_setup(&self) -> u64 {
        self.setups.replace(self.setups.get() + 1)
    }

    pub fn interfaces(&self) -> usize {
        self.interfaces.get() + self.compiled.count()
    }

    /// Says whether the file at this real path is no longer as it was read, and forgets it then.
    pub fn compare(&mut self, real: &Path, buffers: &Buffers) -> bool {
        let has_changed = self.texts.forget_if_changed(real, buffers);
        *self.revision.get_mut() += u64::from(has_changed);
        has_changed
    }

    /// The real paths of the files that may have changed on disk since they were read.
    pub fn touched(&mut self) -> Vec<PathBuf> {
        self.texts.touched()
    }

    pub fn set_root(&self, root: Option<UnitId>) {
        if self.root.replace(root) != root && self.met_cycle.get() {
            self.revision.set(self.revision() + 1);
        }
    }

    /// The real path of a unit that is read from a file.
    fn path(&self, unit: UnitId) -> Option<PathBuf> {
        let resolve = || match &self.unit(unit).content {
            Content::File(path) => Some(self.project.borrow().real_path(path)),
            _ => None,
        };
        self.paths.borrow_mut().entry(unit).or_insert_with(resolve).clone()
    }

    fn dialect(&self, unit: UnitId) -> Arc<Dialect> {
        self.build_of(unit).0
    }

    /// Whether a preprocessor or a flag that is not known has a part in what the unit declares.
    pub fn has_unknown_build(&self, unit: UnitId) -> bool {
        self.build_of(unit).1
    }

    fn build_of(&self, unit: UnitId) -> (Arc<Dialect>, bool) {
        let resolve = || {
            let context = self.project.borrow_mut().unit_context(unit);
            (crate::dialect::of(&context), crate::dialect::has_unknown_build(&context))
        };
        self.dialects.borrow_mut().entry(unit).or_insert_with(resolve).clone()
    }

    pub fn is_installed_compiled(&self, unit: UnitId) -> bool {
        self.unit(unit).origin == Ownership::Installed && self.project.borrow_mut().has_installed_interface(unit)
    }

    /// The compiled interfaces that `uses` need, and that cannot be read.
    pub fn unreadable(&self, uses: &[UnitId]) -> Vec<(UnitId, Unreadable)> {
        let built =
            |&unit: &UnitId| self.loaded(unit, |loaded| Some((unit, loaded.built.as_ref()?.as_ref().err()?.clone())));
        uses.iter().filter_map(built).chain(self.compiled.unreadable(uses)).collect()
    }

    /// A clause that says why a loaded unit has no interface, unless its compiled one has a notice of its own.
    pub fn gap(&self, unit: UnitId) -> Option<String> {
        let is_built = self.loaded(unit, |loaded| loaded.built.as_ref().map(drop)).is_some();
        match self.unit(unit).content {
            _ if is_built || self.compiled.has_interface(unit) => None,
            Content::Missing(why) => Some(why.to_owned()),
            _ => self.loaded(unit, |loaded| loaded.gap.clone()),
        }
    }

    /// A copy of what types a loaded unit.
    pub fn typing(&self, unit: UnitId) -> Option<Typing> {
        self.loaded(unit, |loaded| Some(loaded.typing.as_ref()?.0.clone()))
    }

    /// The types of a loaded unit that has a source.
    pub fn typed(&self, unit: UnitId) -> Option<TypedFile> {
        self.loaded(unit, |loaded| Some(loaded.typing.as_ref()?.1.clone()))
    }

    /// The blamable files that `uses` lead to, each after those that it uses.
    pub fn dependencies(&self, uses: &[UnitId]) -> Vec<Dependency> {
        let mut found = FxHashMap::default();
        uses.iter().for_each(|&unit| _ = self.gather(unit, &mut found));
        let mut found: Vec<_> = found.into_values().flatten().collect();
        found.sort_by(|(a, first), (b, second)| (a, &first.text.file.path).cmp(&(b, &second.text.file.path)));
        found.into_iter().map(|(_, dependency)| dependency).collect()
    }

    /// Returns the length of the longest chain of blamable files from `unit`.
    fn gather(&self, unit: UnitId, found: &mut FxHashMap<UnitId, Option<(usize, Dependency)>>) -> usize {
        if let Some(known) = found.get(&unit) {
            return known.as_ref().map_or(0, |(height, _)| *height);
        }
        found.insert(unit, None);
        let Some(dependency) = self.dependency(unit) else { return 0 };
        let below = dependency.typed.scope.uses().into_iter().map(|used| self.gather(used, found)).max();
        let height = below.unwrap_or(0) + 1;
        found.insert(unit, Some((height, dependency)));
        height
    }

    fn dependency(&self, unit: UnitId) -> Option<Dependency> {
        let is_ours = self.unit(unit).origin == Ownership::Project && self.root.get() != Some(unit);
        self.loaded(unit, |loaded| {
            (is_ours && kind_of(&self.path(unit)?) == FileKind::Implementation).then_some(())?;
            Some(Dependency { unit, text: loaded.text.clone()?, typed: loaded.typing.as_ref()?.1.clone() })
        })
    }

    fn loaded<T>(&self, unit: UnitId, look: impl FnOnce(&Loaded) -> Option<T>) -> Option<T> {
        look(self.units.borrow().get(&unit)?.as_ref()?)
    }
}

impl Universe<'_> {
    /// The unit's present interface. Within a cycle, the unit that closes it is unknown.
    pub fn load(self, unit: UnitId) -> Module {
        let library = self.library;
        if let Some(module) = library.compiled.installed(unit) {
            return module;
        }
        let closes_cycle = match library.units.borrow().get(&unit) {
            _ if library.root.get() == Some(unit) => true,
            Some(Some(loaded)) if loaded.verified == library.revision() => return loaded.module.clone(),
            slot => matches!(slot, Some(None)),
        };
        if closes_cycle {
            library.met_cycle.set(true);
            return Module::unknown();
        }
        self.expect([unit]);
        let old = library.units.borrow_mut().insert(unit, None).flatten();
        let mut loaded = old.unwrap_or_else(|| Loaded::new(&library.unit(unit)));
        self.update(unit, &mut loaded);
        loaded.verified = library.revision();
        let module = loaded.module.clone();
        library.units.borrow_mut().insert(unit, Some(loaded));
        module
    }

    /// The present text of a unit that is read from a file.
    pub fn text(self, unit: UnitId) -> Option<Rc<FileText>> {
        Some(self.text_at(unit, &self.library.path(unit)?))
    }

    /// That of one of the unit's files, by its real path.
    pub fn text_at(self, unit: UnitId, real: &Path) -> Rc<FileText> {
        self.library.texts.get(real, self.buffers, &self.library.dialect(unit))
    }

    pub fn parsed(self, text: &FileText) -> Option<&Parsed> {
        text.parsed(self.buffers, &self.library.parsers)
    }

    /// Starts parsing the units that a document seems to need, and gives them. A wrong guess only wastes an idle core.
    pub fn expect_for(self, context: &BuildContext, text: &str) -> Vec<UnitId> {
        let units = self.guess_units(context, project::named_modules(text));
        self.expect(units.iter().copied());
        units
    }

    fn expect(self, units: impl IntoIterator<Item = UnitId>) {
        let mut pending = VecDeque::from_iter(units);
        while let Some(unit) = pending.pop_front() {
            let is_new = self.library.expected.borrow_mut().insert(unit) && !self.library.is_installed_compiled(unit);
            if let Some(text) = is_new.then(|| self.text(unit)).flatten() {
                text.expect(self.buffers, &self.library.parsers);
                let context = self.library.project.borrow_mut().unit_context(unit);
                pending.extend(self.guess_units(&context, text.named_modules().iter().map(|name| name.as_str())));
            }
        }
    }

    fn guess_units<'n>(self, context: &'n BuildContext, names: impl IntoIterator<Item = &'n str>) -> Vec<UnitId> {
        let mut project = self.library.project.borrow_mut();
        let guess = |name| {
            context.unit.and_then(|unit| project.sibling(unit, name)).or_else(|| match project.find(context, name) {
                Resolved::Unit(unit) => Some(unit),
                Resolved::Unknown | Resolved::Unbound => None,
            })
        };
        context.opens.iter().map(String::as_str).chain(names).filter_map(guess).collect()
    }

    /// The units of the project that one is compiled after. They are told from its texts, since an
    /// implementation behind an interface is never typed.
    pub fn named_by(self, unit: UnitId) -> Vec<UnitId> {
        let Some(path) = self.library.path(unit).filter(|_| self.library.unit(unit).origin == Ownership::Project)
        else {
            return Vec::new();
        };
        let texts = [path.with_extension("ml"), path].map(|path| self.text_at(unit, &path));
        let project = self.library.project.borrow();
        texts.iter().flat_map(|text| text.named_modules()).filter_map(|name| project.sibling(unit, name)).collect()
    }

    fn update(self, id: UnitId, loaded: &mut Loaded) {
        let library = self.library;
        let old = loaded.built.take().and_then(Result::ok);
        if old.is_some() {
            *loaded = Loaded::new(&library.unit(id));
        }
        loaded.built = self.built(id, old);
        if let Some(Ok(built)) = &loaded.built {
            (loaded.module, loaded.typing, loaded.gap) = (built.imported.module(), None, None);
            return;
        }
        let Some(text) = self.text(id).or_else(|| loaded.text.clone()) else { return };
        let is_same = loaded.text.replace(text.clone()).is_some_and(|old| Rc::ptr_eq(&old, &text));
        let parsed = self.parsed(&text);
        // No line of a file that may be private is ever shown.
        let is_private = library.unit(id).is_afar && parsed.is_some_and(|parsed| !parsed.errors.is_empty());
        let refusal = parsed.and_then(|parsed| parsed.refusal).or(is_private.then_some("it is not OCaml source"));
        loaded.gap = text.gap.clone().or(refusal.map(str::to_owned));
        let Some(parsed) = parsed.filter(|_| loaded.gap.is_none()) else {
            (loaded.module, loaded.typing) = (Module::unknown(), None);
            return;
        };
        if is_same && loaded.typing.as_ref().is_some_and(|(typing, _)| typing.is_current(self)) {
            return;
        }
        let mut typing = loaded.typing.take().map(|(typing, _)| typing).unwrap_or_else(|| {
            let context = library.project.borrow_mut().unit_context(id);
            Typing::new(library, context, Role { path: library.path(id), kind: text.kind(), signature: None })
        });
        // It is never cancelled: half an interface would be of no use, and the next check needs it too.
        let typed = typing.check(self, parsed, &Cancel::default());
        library.interfaces.set(library.interfaces.get() + 1);
        loaded.module = typed.checked.module();
        loaded.typing = Some((typing, typed));
    }
}

impl Loaded {
    fn new(unit: &Unit) -> Self {
        let (module, text) = match &unit.content {
            Content::Aliases(aliases) => {
                (Module::namespace(aliases.iter().map(|(name, unit)| (Name::from(name), alias(*unit)))), None)
            }
            Content::Builtin(text) => (Module::unknown(), Some(Rc::new(FileText::made_up(text, FileKind::Interface)))),
            Content::Derived { text, is_interface } => {
                let kind = if *is_interface { FileKind::Interface } else { FileKind::Implementation };
                (Module::unknown(), Some(Rc::new(FileText::made_up(text, kind))))
            }
            Content::File(_) | Content::Missing(_) => (Module::unknown(), None),
        };
        Self { module, verified: 0, text, typing: None, gap: None, built: None }
    }
}
