//! Dune projects, from their `dune` files alone.

mod built;
mod condition;
mod copies;
mod folder;
mod group;
mod modules;
mod pkg;
mod preprocessing;
mod providers;
mod reach;
mod rules;
mod set;
mod settings;
mod stanza;
mod variables;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use folder::Folder;
pub(crate) use pkg::Managed;
pub use providers::Addition;

use crate::Project;
use crate::source::real_path;
use crate::toolchain::ToolchainId;
use stanza::Stanza;

/// A stray `dune-project` high in the file system must not make us read all of it.
const MAX_FOLDERS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Workspaces {
    folders: FxHashMap<PathBuf, Rc<Folder>>,
    /// The libraries under each root, by their names, public and private.
    libraries: FxHashMap<PathBuf, FxHashMap<String, StanzaRef>>,
    /// Under each root, the files that rules copy, by their real paths, and where to.
    copies: FxHashMap<PathBuf, FxHashMap<PathBuf, Vec<PathBuf>>>,
    /// What `copy_files` brings into each folder.
    copied: FxHashMap<(ToolchainId, PathBuf), Rc<copies::Copies>>,
}

#[derive(Clone)]
pub(crate) struct StanzaRef {
    pub folder: Rc<Folder>,
    index: usize,
}

impl StanzaRef {
    fn get(&self) -> &Stanza {
        &self.folder.stanzas[self.index]
    }

    /// Since version 3.0 of its language, dune gives an executable's main module an empty interface.
    pub fn hides_exports(&self, module: &str) -> bool {
        self.get().entry_points.iter().any(|it| it == module)
            && self.folder.settings.version.is_none_or(|it| it >= [3, 0])
    }

    /// The same library as the other compiler builds it, if it does.
    pub fn for_compiler(self, is_melange: bool) -> Self {
        let name = |stanza: &Self| stanza.get().library.as_ref().map(|library| library.name.clone());
        let beside = if is_melange { self.index + 1 } else { self.index.wrapping_sub(1) };
        let is_twin = |other: &Self| other.get().is_melange == is_melange && name(other) == name(&self);
        let twin = self.folder.stanzas().nth(beside).filter(|_| self.get().is_melange != is_melange).filter(is_twin);
        twin.unwrap_or(self)
    }

    pub fn re_exports(&self) -> Vec<String> {
        self.get().re_exports.clone()
    }
}

impl Project {
    pub(crate) fn dune_folder(&mut self, dir: &Path) -> Rc<Folder> {
        if let Some(folder) = self.dune.folders.get(dir) {
            return folder.clone();
        }
        let parent = dir.parent().map(|parent| self.dune_folder(parent));
        let folder = Rc::new(Folder::read(&self.config, &self.disk, dir, parent));
        self.dune.folders.insert(dir.to_path_buf(), folder.clone());
        folder
    }

    /// The folders that dune reads under `root`, shallowest first.
    pub(crate) fn walk(&mut self, root: &Path) -> Vec<Rc<Folder>> {
        self.walk_while(root, |_| true)
    }

    fn walk_while(&mut self, root: &Path, wanted: impl Fn(&Folder) -> bool) -> Vec<Rc<Folder>> {
        // Links may lead to one folder by more ways than could ever be walked.
        let (mut folders, mut linked) = (Vec::new(), FxHashSet::default());
        let mut queue = VecDeque::from([root.to_path_buf()]);
        while let Some(dir) = queue.pop_front().filter(|_| folders.len() < MAX_FOLDERS) {
            let folder = self.dune_folder(&dir);
            if wanted(&folder) {
                let below = folder.subfolders(&self.disk).into_iter().map(|name| dir.join(name));
                queue.extend(below.filter(|path| !path.is_symlink() || linked.insert(real_path(path))));
                folders.push(folder);
            }
        }
        folders
    }

    /// Looks in the innermost project first, where a private name has its meaning.
    pub(crate) fn workspace_library(&mut self, from: &Folder, name: &str) -> Option<StanzaRef> {
        from.roots.iter().rev().find_map(|root| self.libraries_under(root).get(name).cloned())
    }

    fn libraries_under(&mut self, root: &Path) -> &FxHashMap<String, StanzaRef> {
        if !self.dune.libraries.contains_key(root) {
            let libraries = self.index_libraries(root);
            self.dune.libraries.insert(root.to_path_buf(), libraries);
        }
        &self.dune.libraries[root]
    }

    fn index_libraries(&mut self, root: &Path) -> FxHashMap<String, StanzaRef> {
        let mut libraries = FxHashMap::default();
        let (mut renamed, toolchain) = (Vec::new(), self.toolchain(Some(root)));
        for folder in self.walk(root) {
            let is_own = folder.roots.last().is_some_and(|inner| inner == root);
            for stanza in folder.stanzas().filter(|it| it.get().condition.may_hold(&toolchain)) {
                let Some(library) = &stanza.get().library else { continue };
                for name in library.public_name.iter().chain(is_own.then_some(&library.name)) {
                    libraries.entry(name.clone()).or_insert_with(|| stanza.clone());
                }
            }
            renamed.extend(folder.renamed.iter().cloned());
        }
        for (old, new) in renamed {
            libraries.extend(libraries.get(&new).cloned().map(|library| (old, library)));
        }
        libraries
    }
}
