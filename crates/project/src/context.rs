//! What one file sees: its load path, and the flags that affect its typing.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::dune::Folder;
use crate::makefile::Build;
use crate::source::{in_real_folder, real_path};
use crate::toolchain::Toolchain;
use crate::unit::{Content, GroupId, GroupKind, Ownership, Unit, UnitId, module_name};
use crate::{CppoInput, Flags, Preprocessor, Project};

/// What the units of one group have in common.
#[derive(Clone)]
pub(crate) struct LoadPath {
    pub toolchain: Rc<Toolchain>,
    /// The load path, without the standard library, which comes last.
    pub path: Vec<GroupId>,
    pub flags: Flags,
    /// The rewriters of a stanza, or the requirements of an installed library, with all that they need.
    pub linked: Vec<String>,
    /// What a build that is not dune's may add to the load path.
    pub foreign: Option<Rc<Build>>,
    /// Melange compiles the units.
    pub is_melange: bool,
    /// The modules that are named like missing libraries. They hide those of the standard library.
    pub absent: Vec<String>,
    /// Part of the load path is not known, so no module is unbound.
    pub incomplete: bool,
    /// A module may come from any installed package.
    pub guesses: bool,
    pub notices: Vec<String>,
}

/// How one file is compiled.
#[derive(Clone)]
pub struct BuildContext {
    /// The unit that the file belongs to.
    pub unit: Option<UnitId>,
    /// The modules that are open at its start, in order.
    pub opens: Vec<String>,
    pub preprocessor: Preprocessor,
    /// What cppo is given, if the file is known to pass through it.
    pub cppo: Option<CppoInput>,
    /// Its build gives it an empty interface.
    pub exports_nothing: bool,
    /// The rewriters that a script has loaded.
    pub required_ppx: Vec<String>,
    pub(crate) scope: Rc<LoadPath>,
    /// Wrappers in `opens`, under names that no program can write, and `#mod_use`d files.
    pub(crate) extra: Vec<(String, UnitId)>,
}

impl BuildContext {
    pub fn flags(&self) -> &Flags {
        &self.scope.flags
    }

    /// A dune stanza compiles the file, so it is not one for the toplevel.
    pub fn is_built(&self) -> bool {
        !matches!(self.preprocessor, Preprocessor::Unsaid | Preprocessor::Installed(_))
    }

    /// A flag that is not known may bring any name into scope.
    pub fn has_unknown_flags(&self) -> bool {
        self.scope.flags.has_unknowns
    }

    /// A library is missing, and any of its modules may hide one of the standard library's.
    pub fn lacks_library(&self) -> bool {
        !self.scope.absent.is_empty()
    }

    /// The compiler's major, minor and patch numbers.
    pub fn version(&self) -> Option<[i64; 3]> {
        self.scope.toolchain.version
    }

    /// No OCaml was found, so the standard library may be newer than what is known of it.
    pub fn lacks_toolchain(&self) -> bool {
        self.scope.toolchain.stdlib.is_none()
    }

    /// What is missing or unreadable in the file's surroundings.
    pub fn notices(&self) -> &[String] {
        &self.scope.notices
    }

    fn open(&mut self, wrapper: UnitId) {
        let name = format!("Wrapper#{}", self.extra.len());
        self.opens.push(name.clone());
        self.extra.push((name, wrapper));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resolved {
    Unit(UnitId),
    /// It may come from something that is missing.
    Unknown,
    Unbound,
}

/// Which of the libraries that a library needs come onto the load path with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    All,
    ReExports,
}

/// The starts of the names of the standard library's own units.
pub(crate) const STDLIB_UNITS: &[&str] = &["Stdlib", "Camlinternal"];
/// The units that `Stdlib` is defined with, which therefore cannot open it.
const BELOW_STDLIB: &[&str] = &["Stdlib", "CamlinternalFormatBasics", "CamlinternalAtomic"];

impl Project {
    /// The context of a file, or of a text that has none.
    pub fn context(&mut self, path: Option<&Path>) -> BuildContext {
        let Some(path) = path else {
            let toolchain = self.toolchain(std::env::current_dir().ok().as_deref());
            let group = self.nowhere_group(&toolchain);
            return self.context_in(group, None);
        };
        let (file, target) = (in_real_folder(path), real_path(path));
        let dir = file.parent().unwrap_or(&file);
        let toolchain = self.toolchain(Some(dir));
        if let Some(unit) = self.listed_unit(&toolchain, path) {
            return self.unit_context(unit);
        }
        let group = self.folder_group(&toolchain, dir);
        let unit = source_module(&file).and_then(|module| self.group(group).members.get(&module).copied());
        let mut context = self.context_in(group, unit);
        if let Some(beside) = target.parent().filter(|beside| *beside != dir) {
            let beside = self.folder_group(&toolchain, beside);
            Rc::make_mut(&mut context.scope).path.push(beside);
        }
        if let Some(notice) = self.dune_folder(dir).why_unlisted() {
            let scope = Rc::make_mut(&mut context.scope);
            (scope.incomplete, scope.guesses) = (true, true);
            scope.notices.push(notice);
        }
        context
    }

    /// The unit that a dune stanza makes of a file.
    pub(crate) fn listed_unit(&mut self, toolchain: &Rc<Toolchain>, path: &Path) -> Option<UnitId> {
        let (file, target) = (in_real_folder(path), real_path(path));
        // A link belongs to the stanza that it lies in, else to that of its target.
        // The path as given matters when a linked folder leads out of its project.
        let leaves_project = !self.dune_folder(file.parent()?).in_project;
        let as_given = std::path::absolute(path).ok().filter(|path| leaves_project && !path.iter().any(|p| p == ".."));
        let mut names: Vec<&PathBuf> = as_given.iter().chain([&file, &target]).collect();
        names.dedup();
        names
            .into_iter()
            .find_map(|name| self.stanza_unit(toolchain, name))
            .or_else(|| self.copied_unit(toolchain, &file))
    }

    pub fn unit_context(&mut self, unit: UnitId) -> BuildContext {
        self.context_in(self.unit(unit).group, Some(unit))
    }

    /// The load path of a group, with nothing opened.
    pub(crate) fn bare_context(&mut self, group: GroupId) -> BuildContext {
        let (scope, preprocessor, (opens, required_ppx, extra)) =
            (self.scope(group), Preprocessor::Unsaid, Default::default());
        BuildContext { unit: None, opens, preprocessor, cppo: None, exports_nothing: false, required_ppx, scope, extra }
    }

    /// What a module name that the file does not bind stands for. It is never the file itself.
    pub fn find(&mut self, context: &BuildContext, name: &str) -> Resolved {
        let scope = &context.scope;
        let extra = context.extra.iter().rev().find(|(extra, _)| extra == name).map(|&(_, unit)| unit);
        let stdlib = (!scope.flags.nostdlib).then(|| self.stdlib_group(&scope.toolchain));
        let standard = || self.on_path(stdlib.iter(), name, context.unit);
        let own = || {
            self.private_unit(scope, name, context.unit).or_else(|| self.on_path(scope.path.iter(), name, context.unit))
        };
        // Melange installs a copy of the standard library. Other libraries' types must stay those of the same one.
        let is_copy =
            |unit| self.unit(unit).origin == Ownership::Installed && STDLIB_UNITS.iter().any(|it| name.starts_with(it));
        let hides = |unit| !is_copy(unit) && self.hides(scope, unit, context.unit);
        let on_path = || own().filter(|&unit| standard().is_none() || hides(unit)).or_else(standard);
        let found = extra.or_else(on_path).or_else(|| self.beside_stdlib(&scope.toolchain, name));
        let guessed = (found.is_none() && scope.guesses).then(|| self.guess(&scope.toolchain, name)).flatten();
        let found = found
            .or(guessed)
            .map(|unit| self.instead_of_installed(scope, name, unit, guessed.is_some()).unwrap_or(unit));
        let found = found.or_else(|| self.elsewhere(scope, name));
        match found {
            Some(unit) if Some(unit) != context.unit => Resolved::Unit(unit),
            _ if scope.incomplete => Resolved::Unknown,
            _ => Resolved::Unbound,
        }
    }

    /// Every unit on the load path, nearest first, without the wrappers.
    pub fn reachable(&mut self, context: &BuildContext) -> Vec<UnitId> {
        let stdlib = self.stdlib_group(&context.scope.toolchain);
        let (own, others) = context.scope.path.split_at(1);
        let members = |&group: &GroupId| {
            let mut units = Vec::from_iter(self.group(group).members.values().copied());
            units.sort_by_cached_key(|&unit| self.unit(unit).name.clone());
            units
        };
        let others = others.iter().filter(|&&group| group != stdlib);
        own.iter().chain([&stdlib]).chain(others).flat_map(members).filter(|&unit| Some(unit) != context.unit).collect()
    }

    /// A module that only the units of its own stanza see.
    fn private_unit(&self, scope: &LoadPath, name: &str, own: Option<UnitId>) -> Option<UnitId> {
        self.group(scope.path[0]).private.get(name).copied().filter(|&unit| Some(unit) != own)
    }

    pub(crate) fn on_path<'a>(
        &self,
        path: impl Iterator<Item = &'a GroupId>,
        name: &str,
        own: Option<UnitId>,
    ) -> Option<UnitId> {
        path.filter_map(|&group| self.group(group).exports.get(name).copied()).find(|&unit| Some(unit) != own)
    }

    /// OCaml 5 moved these to folders of their own, but still finds them without `-I`.
    fn beside_stdlib(&mut self, toolchain: &Rc<Toolchain>, name: &str) -> Option<UnitId> {
        let folder = match name {
            "Unix" | "UnixLabels" => "unix",
            "Str" => "str",
            "Dynlink" => "dynlink",
            _ => return None,
        };
        self.exported_by(toolchain, &toolchain.stdlib_dir()?.join(folder), name)
    }

    fn context_in(&mut self, group: GroupId, id: Option<UnitId>) -> BuildContext {
        let mut scope = self.scope(group);
        let unit = id.map(|id| self.unit(id));
        let (preprocessor, cppo) = match (&self.group(group).kind, &unit) {
            (GroupKind::Stanza(stanza), Some(unit)) => self.preprocessing(stanza, unit, &scope),
            (GroupKind::Installed(_), _) => (Preprocessor::Installed(scope.linked.clone()), None),
            (_, Some(unit)) => (Preprocessor::Unsaid, self.add_file_flags(&mut scope, unit)),
            _ => (Preprocessor::Unsaid, None),
        };
        if cppo.as_ref().is_some_and(|cppo| !cppo.is_complete) {
            let scope = Rc::make_mut(&mut scope);
            scope.flags.has_unknowns = true;
            scope.miss(
                "Only a build can tell some of cppo's options, so names that are not found are not checked.".into(),
            );
        }
        let exports_nothing = matches!((&self.group(group).kind, &unit), (GroupKind::Stanza(stanza), Some(unit)) if stanza.hides_exports(unit.module()));
        let (opens, required_ppx, extra) = Default::default();
        let mut context = BuildContext {
            unit: id,
            opens,
            preprocessor,
            cppo,
            exports_nothing,
            required_ppx,
            scope: scope.clone(),
            extra,
        };
        if !scope.flags.nopervasives && !unit.as_ref().is_some_and(|unit| BELOW_STDLIB.contains(&unit.name.as_str())) {
            context.opens.push("Stdlib".to_owned());
            if let Some(shadows) = self.shadows(&scope, group, id) {
                context.open(shadows);
            }
        }
        // A flag that opens one of the stanza's own modules is not passed to that module.
        let own = unit.as_ref().map(|unit| unit.module());
        context.opens.extend(
            scope.flags.opens.iter().filter(|name| Some(name.as_str()) != own || scope.path.len() > 1).cloned(),
        );
        unit.iter().flat_map(|unit| &unit.wrappers).for_each(|&wrapper| context.open(wrapper));
        context
    }

    /// A wrapper of the units on the load path that hide modules of `Stdlib`, as a `list.ml` does.
    fn shadows(&mut self, scope: &LoadPath, group: GroupId, own: Option<UnitId>) -> Option<UnitId> {
        let stdlib = self.stdlib_group(&scope.toolchain);
        let path: Vec<_> = scope.path.iter().filter(|&&group| group != stdlib).collect();
        let standard = self.group(stdlib);
        let absent = scope.absent.iter().filter(|name| {
            standard.exports.contains_key(&format!("Stdlib__{name}"))
                && self.on_path(path.iter().copied(), name, own).is_none()
        });
        let absent: Vec<&String> = absent.collect();
        let absent: Vec<_> = absent
            .into_iter()
            .map(|name| (name.clone(), self.unknown_unit(group, name, "its library is missing")))
            .collect();
        let stdlib = Some(self.group(stdlib)).filter(|_| !path.is_empty())?;
        let modules = stdlib.exports.keys().filter_map(|name| name.strip_prefix("Stdlib__"));
        let found =
            |name: &str| self.private_unit(scope, name, own).or_else(|| self.on_path(path.iter().copied(), name, own));
        let hiding = |name: &str| Some((name.to_owned(), found(name).filter(|&unit| self.hides(scope, unit, own))?));
        let mut aliases: Vec<(String, UnitId)> = modules.filter_map(hiding).chain(absent).collect();
        aliases.sort_unstable();
        if aliases.is_empty() || self.shadows.contains_key(&aliases) {
            return self.shadows.get(&aliases).copied();
        }
        let content = Content::Aliases(aliases.clone());
        let unit = self.push_unit(Unit::new(String::new(), content, Ownership::Generated, group));
        self.shadows.insert(aliases, unit);
        Some(unit)
    }

    pub(crate) fn scope(&mut self, id: GroupId) -> Rc<LoadPath> {
        if let Some(scope) = self.scopes.get(&id) {
            return scope.clone();
        }
        let group = self.group(id);
        let mut scope = LoadPath::new(&group.toolchain, id);
        match &group.kind {
            GroupKind::Stdlib => {}
            GroupKind::Folder(dir) => self.folder_scope(&mut scope, dir.as_deref()),
            GroupKind::Installed(dir) => self.installed_scope(&mut scope, &group, dir),
            GroupKind::Stanza(stanza) => self.stanza_scope(&mut scope, stanza),
        }
        if matches!(group.kind, GroupKind::Folder(_) | GroupKind::Stanza(_)) {
            scope.flags.read(&self.config.flags);
        }
        self.scopes.entry(id).or_insert(Rc::new(scope)).clone()
    }

    pub(crate) fn add_includes(&mut self, scope: &mut LoadPath) {
        for name in self.config.include.clone() {
            self.add_include(scope, &name, Path::new("."));
        }
    }

    pub(crate) fn add_include(&mut self, scope: &mut LoadPath, name: &str, base: &Path) {
        match scope.toolchain.include_dir(name, base).filter(|dir| self.disk.exists(dir)) {
            Some(dir) => scope.path.push(self.folder_group(&scope.toolchain, &dir)),
            None => scope.miss(format!("The included folder {name} does not exist, so its modules are not checked.")),
        }
    }

    /// Adds libraries with all that they need. The workspace of `from` comes before what is installed.
    pub(crate) fn add_libraries(&mut self, scope: &mut LoadPath, from: Option<&Rc<Folder>>, names: Vec<String>) {
        self.add_reached(scope, from, names, Reach::All);
    }

    pub(crate) fn add_reached(
        &mut self,
        scope: &mut LoadPath,
        from: Option<&Rc<Folder>>,
        names: Vec<String>,
        reach: Reach,
    ) {
        let mut queue: VecDeque<_> = names.into_iter().map(|name| (name, from.cloned())).collect();
        let mut seen = FxHashSet::default();
        while let Some((name, from)) = queue.pop_front() {
            if !seen.insert((name.clone(), from.as_ref().and_then(|from| from.roots.last().cloned()))) {
                continue;
            }
            let group = if let Some(library) = from.and_then(|from| self.workspace_library(&from, &name)) {
                let library = library.for_compiler(scope.is_melange);
                let needs = match reach {
                    Reach::All => self.needs(&scope.toolchain, &library).0,
                    Reach::ReExports => library.re_exports(),
                };
                queue.extend(needs.into_iter().map(|name| (name, Some(library.folder.clone()))));
                Some(self.stanza_group(&scope.toolchain, &library))
            } else if let Some(package) = self.package(&scope.toolchain, &name) {
                let needs = match reach {
                    Reach::All => package.requires,
                    Reach::ReExports => self.re_exports(&scope.toolchain, &package),
                };
                queue.extend(needs.into_iter().map(|name| (name, None)));
                let dir = package.dir.filter(|dir| Some(dir.as_path()) != scope.toolchain.stdlib_dir());
                dir.map(|dir| self.folder_group(&scope.toolchain, &dir))
            } else {
                scope.absent.push(module_name(&name.replace(['-', '.'], "_")));
                scope.miss(format!("The library {name} was not found, so its uses are not checked."));
                None
            };
            scope.path.extend(group.filter(|group| !scope.path.contains(group)));
        }
    }
}

impl LoadPath {
    fn new(toolchain: &Rc<Toolchain>, group: GroupId) -> Self {
        let bad_setting = toolchain.bad_setting.iter().map(|path| {
            format!("The toolchain setting is ignored: no OCaml standard library was found at {}.", path.display())
        });
        let builtin = "No OCaml was found, so a built-in standard library is used. Run `typeblame doctor` for more.";
        Self {
            toolchain: toolchain.clone(),
            path: vec![group],
            flags: Flags::default(),
            linked: Vec::new(),
            foreign: None,
            is_melange: false,
            absent: Vec::new(),
            incomplete: false,
            guesses: false,
            notices: bad_setting.chain(toolchain.stdlib.is_none().then(|| builtin.to_owned())).collect(),
        }
    }

    /// Notes that something is missing, which any module may have come from.
    pub fn miss(&mut self, notice: String) {
        self.incomplete = true;
        if !self.notices.contains(&notice) {
            self.notices.push(notice);
        }
    }
}

/// The module of a file named like `module.ml` or `module.mli`.
pub(crate) fn source_module(file: &Path) -> Option<String> {
    let (stem, ending) = file.file_name()?.to_str()?.split_once('.')?;
    matches!(ending, "ml" | "mli").then(|| module_name(stem))
}
