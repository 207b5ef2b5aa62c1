//! Typing one file in its context, and keeping track of the units that it used.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use project::{BuildContext, Content, Directive, Resolved, UnitId};
use rustc_hash::{FxBuildHasher, FxHashMap};
use syntax::ast::DeclKind;
use syntax::{Dialect, FileKind, Name, Parsed};
use types::{Checked, Compiler, FileChecker, FileOptions, Loader, Module, Subject, TypedProgram};

use crate::library::{Dependency, Library, Universe};
use crate::{Cancel, dialect};

pub fn alias(unit: UnitId) -> Module {
    Module::alias(types::UnitKey(unit.0))
}

/// What a file is to its unit.
#[derive(Clone)]
pub struct Role {
    pub path: Option<PathBuf>,
    pub kind: FileKind,
    /// The unit whose interface this implementation must match.
    pub signature: Option<UnitId>,
}

/// What a file sees once its directives are applied, and what it has looked at.
pub struct Imports {
    pub context: BuildContext,
    names: RefCell<FxHashMap<Name, Resolved>>,
    /// Each unit as it was when first used, in the order of use.
    used: RefCell<IndexMap<UnitId, Module, FxBuildHasher>>,
    /// The last revision of the library at which `used` was known to hold.
    verified: Cell<u64>,
    substitutes: Vec<(UnitId, Module)>,
}

impl Imports {
    pub fn uses(&self) -> Vec<UnitId> {
        self.used.borrow().keys().copied().collect()
    }
}

/// A file's types, with what is needed to go on asking about them.
#[derive(Clone)]
pub struct TypedFile {
    pub checked: Rc<Checked>,
    pub scope: Rc<Imports>,
}

impl TypedFile {
    pub fn loader<'a>(&'a self, world: Universe<'a>) -> Resolver<'a> {
        Resolver { world, scope: &self.scope }
    }

    /// Lends `work` the program that this file and some of its dependencies make up.
    pub fn with_subject<T>(&self, world: Universe, others: &[Dependency], work: impl FnOnce(&dyn Subject) -> T) -> T {
        let all = || std::iter::once(self).chain(others.iter().map(|other| &other.typed));
        let loaders: Vec<_> = all().map(|typed| typed.loader(world)).collect();
        let files: Vec<(&Checked, &dyn Loader)> =
            all().zip(&loaders).map(|(typed, loader)| (&*typed.checked, loader as &dyn Loader)).collect();
        work(&TypedProgram::new(&files))
    }
}

pub struct Resolver<'a> {
    world: Universe<'a>,
    scope: &'a Imports,
}

impl Loader for Resolver<'_> {
    fn find(&self, name: Name) -> Option<Module> {
        let look = || self.world.library.project.borrow_mut().find(&self.scope.context, &name);
        match *self.scope.names.borrow_mut().entry(name).or_insert_with(look) {
            Resolved::Unit(unit) => Some(alias(unit).wrapped(self.world.library.unit(unit).name != name.as_str())),
            Resolved::Unknown => Some(Module::unknown()),
            Resolved::Unbound => None,
        }
    }

    fn load(&self, unit: types::UnitKey) -> Module {
        let unit = UnitId(unit.0);
        if let Some((_, module)) = self.scope.substitutes.iter().find(|(other, _)| *other == unit) {
            return module.clone();
        }
        let module = self.world.load(unit);
        self.scope.used.borrow_mut().entry(unit).or_insert_with(|| module.clone());
        module
    }
}

/// Types the successive versions of one file.
#[derive(Clone)]
pub struct Typing {
    pub role: Role,
    pub context: BuildContext,
    pub dialect: Arc<Dialect>,
    file: FileChecker,
    setup: Option<Setup>,
    /// Units that are taken to have another interface than they do.
    substitutes: Vec<(UnitId, Module)>,
}

/// What holds for as long as the file's directives and the units that it uses stay the same.
#[derive(Clone)]
struct Setup {
    directives: Vec<Directive>,
    scope: Rc<Imports>,
    options: FileOptions,
}

impl Typing {
    pub fn new(library: &Library, context: BuildContext, role: Role) -> Self {
        let name = context.unit.map(|unit| library.unit(unit).name.clone()).unwrap_or_default();
        let identity = FxBuildHasher.hash_one((&name, &role.path));
        Self {
            file: FileChecker::new(&library.store, identity, &name),
            role,
            dialect: dialect::of(&context),
            context,
            setup: None,
            substitutes: Vec::new(),
        }
    }

    /// Forgets every type that was inferred.
    pub fn clear(&mut self, library: &Library) {
        *self = Self::new(library, self.context.clone(), self.role.clone());
    }

    /// Makes the next check ask again for each unit that it needs.
    pub fn forget_uses(&mut self) {
        self.setup = None;
    }

    pub fn substitute(&mut self, unit: UnitId, interface: Module) {
        self.substitutes.push((unit, interface));
        self.forget_uses();
    }

    pub fn add_library(&mut self, library: &Library, name: &str) {
        library.project.borrow_mut().add_library(&mut self.context, name);
        self.forget_uses();
    }

    /// The fingerprint of each unit that the last check used.
    pub fn interfaces(&self) -> Vec<(UnitId, u64)> {
        let Some(Setup { scope, .. }) = &self.setup else { return Vec::new() };
        scope.used.borrow().iter().map(|(&unit, module)| (unit, module.fingerprint())).collect()
    }

    /// Whether each unit that was used still has the same interface.
    pub fn is_current(&self, world: Universe) -> bool {
        let Some(Setup { scope, .. }) = &self.setup else { return false };
        let revision = world.library.revision();
        let is_same = |(&unit, then): (&UnitId, &Module)| world.load(unit).fingerprint() == then.fingerprint();
        let holds = scope.verified.get() == revision || scope.used.borrow().iter().all(is_same);
        if holds {
            scope.verified.set(revision);
        }
        holds
    }

    pub fn check(&mut self, world: Universe, parsed: &Parsed, cancel: &Cancel) -> TypedFile {
        let directives: Vec<Directive> = directives(parsed).collect();
        let is_current = self.is_current(world);
        let kept = self.setup.take().filter(|setup| is_current && setup.directives == directives);
        let mut setup = kept.unwrap_or_else(|| self.set_up(world, directives));
        setup.options.cancel = cancel.clone();
        let checked = self.file.check(&parsed.items, &setup.options, &Resolver { world, scope: &setup.scope });
        TypedFile { checked, scope: self.setup.insert(setup).scope.clone() }
    }

    fn set_up(&self, world: Universe, directives: Vec<Directive>) -> Setup {
        let mut script = Script { world, context: self.context.clone(), pasted: Vec::new(), entered: Vec::new() };
        script.run(&directives, self.role.path.as_deref());
        let Script { context, pasted, .. } = script;
        let verified = Cell::new(world.library.revision());
        let scope = Rc::new(Imports {
            context,
            names: RefCell::default(),
            used: RefCell::default(),
            verified,
            substitutes: self.substitutes.clone(),
        });
        let load = |unit: UnitId| Resolver { world, scope: &scope }.load(types::UnitKey(unit.0));

        let installed = scope.context.version().filter(|_| !scope.context.lacks_toolchain());
        let options = FileOptions {
            interface: self.role.kind == FileKind::Interface,
            opens: scope.context.opens.iter().map(Name::from).collect(),
            signature: self.role.signature.map(load),
            rectypes: scope.context.flags().rectypes,
            nolabels: scope.context.flags().nolabels,
            lax_formats: scope.context.flags().lax_formats,
            strict_sequence: scope.context.flags().strict_sequence,
            rewrites_pipes: self.dialect.rewrites_pipes(),
            lax_aliases: scope.context.flags().lax_aliases,
            is_built: scope.context.is_built(),
            compiler: Compiler(installed.map(|[major, minor, _]| [major, minor])),
            unit: self.file.name(),
            exports_nothing: scope.context.exports_nothing,
            may_be_newer: scope.context.lacks_toolchain(),
            lacks_library: scope.context.lacks_library(),
            ppx: dialect::has_unknown_names(&scope.context),
            prelude: pasted.into_iter().map(load).collect(),
            revision: world.library.next_setup(),
            cancel: Cancel::default(),
        };
        Setup { directives, scope, options }
    }
}

fn directives(parsed: &Parsed) -> impl Iterator<Item = Directive> {
    parsed.items.iter().filter_map(|placed| match &placed.item.decl.kind {
        DeclKind::Directive { name, argument } => Directive::new(name, argument.as_deref()),
        _ => None,
    })
}

/// Follows a script's directives, and those of the files that it pastes in with `#use`.
struct Script<'a> {
    world: Universe<'a>,
    context: BuildContext,
    /// In the order in which their definitions come into scope.
    pasted: Vec<UnitId>,
    entered: Vec<UnitId>,
}

impl Script<'_> {
    fn run(&mut self, directives: &[Directive], file: Option<&Path>) {
        let dir = file.and_then(Path::parent).unwrap_or(Path::new("."));
        for directive in directives {
            let unit = self.world.library.project.borrow_mut().apply(&mut self.context, directive, dir);
            if let Some(unit) = unit.filter(|unit| !self.entered.contains(unit)) {
                self.entered.push(unit);
                self.paste(unit);
            }
        }
    }

    fn paste(&mut self, unit: UnitId) {
        if let (Content::File(path), Some(text)) = (&self.world.library.unit(unit).content, self.world.text(unit))
            && let Some(parsed) = self.world.parsed(&text)
        {
            self.run(&directives(parsed).collect::<Vec<_>>(), Some(path));
        }
        self.pasted.push(unit);
    }
}
