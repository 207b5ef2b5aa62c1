//! The modules of a folder that no dune stanza describes.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::Project;
use crate::context::LoadPath;
use crate::toolchain::Toolchain;
use crate::unit::{Group, GroupId, GroupKind, Ownership, UnitId, by_module};

/// The files of build systems that pass packages to the compiler in ways that cannot be read.
const BUILD_FILES: &[&str] = &["Makefile", "GNUmakefile", "OMakefile", "_tags", "_oasis", ".merlin"];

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
            let unit = self.add_unit(name.clone(), files.content(), Ownership::Project, &[]);
            group.exports.insert(name.clone(), unit);
            group.members.insert(name, unit);
        }
        group
    }

    pub(crate) fn folder_scope(&mut self, scope: &mut LoadPath, dir: Option<&Path>) {
        let near = dir.into_iter().flat_map(|dir| dir.ancestors().take(2));
        scope.guesses =
            near.flat_map(|dir| BUILD_FILES.iter().map(|file| dir.join(file))).any(|f| self.disk.exists(&f));
        self.add_includes(scope);
    }

    /// Finds a module in the installed package that it is named after: `Lwt_io` in `lwt.unix`.
    pub(crate) fn guess(&mut self, toolchain: &Rc<Toolchain>, module: &str) -> Option<UnitId> {
        let lower = module.to_ascii_lowercase();
        let prefix = lower.split('_').next().unwrap_or_default();
        let mut dirs: Vec<PathBuf> = Vec::new();
        for top in [&lower, &lower.replace('_', "-"), prefix] {
            dirs.extend(self.package_family(toolchain, top).iter().rev().filter_map(|package| package.dir.clone()));
        }
        dirs.extend(self.package(toolchain, "threads.posix").and_then(|package| package.dir));
        dirs.iter().find_map(|dir| self.exported_by(toolchain, dir, module))
    }

    pub(crate) fn exported_by(&mut self, toolchain: &Rc<Toolchain>, dir: &Path, module: &str) -> Option<UnitId> {
        let group = self.folder_group(toolchain, dir);
        self.group(group).exports.get(module).copied()
    }
}
