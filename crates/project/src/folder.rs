//! The modules of a folder that no dune stanza describes.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::Project;
use crate::context::LoadPath;
use crate::scan::{defined, words};
use crate::toolchain::Toolchain;
use crate::unit::{Content, Group, GroupId, GroupKind, Ownership, Unit, UnitId, by_module};

/// How many packages are looked into for a module that none is named after.
const MOST_GUESSES: usize = 12;

impl Project {
    /// The group of a folder, which must be a real path.
    pub(crate) fn folder_group(&mut self, toolchain: &Rc<Toolchain>, dir: &Path) -> GroupId {
        self.cached_group(toolchain, dir.to_path_buf(), |project| {
            if toolchain.stdlib_dir() == Some(dir) {
                project.stdlib_group_at(toolchain, dir)
            } else if project.is_installed(toolchain, dir) {
                project.installed_group(toolchain, dir)
            } else {
                project.plain_group(toolchain, dir)
            }
        })
    }

    pub(crate) fn stdlib_group(&mut self, toolchain: &Rc<Toolchain>) -> GroupId {
        match toolchain.stdlib_dir() {
            Some(dir) => self.folder_group(toolchain, dir),
            None => self.cached_group(toolchain, "built-in".into(), |project| project.builtin_group(toolchain)),
        }
    }

    /// The group of a text that has no file.
    pub(crate) fn nowhere_group(&mut self, toolchain: &Rc<Toolchain>) -> GroupId {
        self.cached_group(toolchain, PathBuf::new(), |_| Group::new(GroupKind::Folder(None), toolchain))
    }

    fn cached_group(&mut self, toolchain: &Toolchain, key: PathBuf, make: impl FnOnce(&mut Self) -> Group) -> GroupId {
        let key = (toolchain.id, key);
        if let Some(&id) = self.folders.get(&key) {
            return id;
        }
        let group = make(self);
        let id = self.add_group(group);
        self.folders.insert(key, id);
        id
    }

    fn is_installed(&mut self, toolchain: &Toolchain, dir: &Path) -> bool {
        toolchain.stdlib_dir().is_some_and(|stdlib| dir.starts_with(stdlib)) || self.family_at(toolchain, dir).is_some()
    }

    fn plain_group(&mut self, toolchain: &Rc<Toolchain>, dir: &Path) -> Group {
        let mut group = Group::new(GroupKind::Folder(Some(dir.to_path_buf())), toolchain);
        for (name, files) in by_module(dir, &self.disk.modules(dir)) {
            let compiled = files.compiled.clone().filter(|_| !files.has_source() && !files.foreign);
            let (content, origin) = match files.generator_input.as_ref().filter(|_| !files.has_source()) {
                Some(file) if file.extension().is_some_and(|it| it == "mll") => {
                    (self.of_lexer(file), Ownership::Generated)
                }
                Some(file) => (self.of_grammars(&[file], &[]), Ownership::Generated),
                None => (files.content(), Ownership::Project),
            };
            let unit = self.add_unit(name.clone(), content, origin, &[]);
            self.set_compiled(unit, compiled);
            group.exports.insert(name.clone(), unit);
            group.members.insert(name, unit);
        }
        group
    }

    pub(crate) fn folder_scope(&mut self, scope: &mut LoadPath, dir: Option<&Path>) {
        self.add_includes(scope);
        dir.into_iter().for_each(|dir| self.add_foreign_build(scope, dir));
    }

    /// Whether a unit on the load path hides its namesake in the standard library from `user`. The compiler sees only
    /// what was compiled, so where no build says so, `user` must need something that only the file has.
    pub(crate) fn hides(&self, scope: &LoadPath, unit: UnitId, user: Option<UnitId>) -> bool {
        let unit = self.unit(unit);
        let is_sibling = unit.group == scope.path[0] && matches!(self.group(unit.group).kind, GroupKind::Folder(_));
        let is_compiled =
            || matches!(&unit.content, Content::File(path) if self.disk.exists(&path.with_extension("cmi")));
        if !is_sibling || scope.foreign.is_some() || is_compiled() {
            return true;
        }
        let stdlib = self
            .folders
            .get(&(scope.toolchain.id, scope.toolchain.stdlib_dir().unwrap_or("built-in".as_ref()).to_path_buf()));
        let names = |text: &str| BTreeSet::from_iter(defined(text).into_iter().map(str::to_owned));
        let standard = stdlib.and_then(|&group| self.group(group).exports.get(&unit.name).copied());
        let standard = standard.and_then(|id| self.about_source(&self.unit(id), "defined", names)).unwrap_or_default();
        let own = &self.about_source(&unit, "defined", names).unwrap_or_default() - &standard;
        let (module, topic) = (unit.name.clone(), (&unit.name, own.clone()));
        let needs_own = move |text: &str| {
            let is_open = text.contains(&format!("open {module}"));
            own.iter().any(|name| {
                text.contains(&format!("{module}.{name}")) || is_open && words(text).any(|word| word == name)
            })
        };
        user.and_then(|user| self.about_source(&self.unit(user), topic, needs_own)).unwrap_or_default()
    }

    /// What `read` makes of a unit's implementation, or else of its interface.
    fn about_source<T: Hash>(
        &self,
        unit: &Unit,
        topic: impl Hash,
        read: impl Fn(&str) -> T + Clone + 'static,
    ) -> Option<T> {
        match &unit.content {
            Content::File(path) => (self.disk.about_text(&path.with_extension("ml"), &topic, read.clone()))
                .or_else(|| self.disk.about_text(path, &topic, read)),
            Content::Builtin(text) => Some(read(text)),
            _ => None,
        }
    }

    /// Finds a module in the installed package that it is named after: `Lwt_io` in `lwt.unix`.
    pub(crate) fn guess(&mut self, toolchain: &Rc<Toolchain>, module: &str) -> Option<UnitId> {
        self.package_with(toolchain, module).map(|(_, unit)| unit)
    }

    /// The same with the name of the package.
    pub(crate) fn package_with(&mut self, toolchain: &Rc<Toolchain>, module: &str) -> Option<(String, UnitId)> {
        let lower = module.to_ascii_lowercase();
        let prefix = lower.split('_').next().unwrap_or_default();
        let mut packages = Vec::new();
        for top in [&lower, &lower.replace('_', "-"), prefix] {
            packages.extend(self.package_family(toolchain, top).iter().rev().cloned());
        }
        packages
            .extend(["threads.posix", "compiler-libs.common"].iter().filter_map(|name| self.package(toolchain, name)));
        packages
            .into_iter()
            .find_map(|package| Some((package.name, self.exported_by(toolchain, &package.dir?, module)?)))
    }

    /// The same for a package whose name only starts or ends with that of the module: `Z` in `zarith`.
    pub(crate) fn package_around(&mut self, toolchain: &Rc<Toolchain>, module: &str) -> Option<String> {
        let lower = module.to_ascii_lowercase();
        let mut tops: Vec<String> = toolchain.roots.iter().flat_map(|root| self.disk.folders(root)).collect();
        tops.retain(|top| top.starts_with(&lower) || top.ends_with(&lower));
        tops.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        tops.into_iter().take(MOST_GUESSES).find(|top| {
            let dir = self.package(toolchain, top).and_then(|package| package.dir);
            dir.is_some_and(|dir| self.exported_by(toolchain, &dir, module).is_some())
        })
    }

    pub(crate) fn exported_by(&mut self, toolchain: &Rc<Toolchain>, dir: &Path, module: &str) -> Option<UnitId> {
        let group = self.folder_group(toolchain, dir);
        self.group(group).exports.get(module).copied()
    }
}
