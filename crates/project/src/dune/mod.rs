//! Dune projects, from their `dune` files alone.

mod folder;
mod group;
mod modules;
mod rules;
mod set;
mod stanza;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(crate) use folder::Folder;

use crate::{Preprocessor, Project};
use stanza::Stanza;

/// A stray `dune-project` high in the file system must not make us read all of it.
const MAX_FOLDERS: usize = 20_000;

#[derive(Default)]
pub(crate) struct Workspaces {
    folders: FxHashMap<PathBuf, Rc<Folder>>,
    /// The libraries under each root, by their names, public and private.
    libraries: FxHashMap<PathBuf, FxHashMap<String, StanzaRef>>,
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

    pub fn preprocessor(&self, module: &str) -> Preprocessor {
        self.get().preprocessor(module)
    }
}

impl Project {
    pub(crate) fn dune_folder(&mut self, dir: &Path) -> Rc<Folder> {
        if let Some(folder) = self.dune.folders.get(dir) {
            return folder.clone();
        }
        let parent = dir.parent().map(|parent| self.dune_folder(parent));
        let folder = Rc::new(Folder::read(&self.disk, dir, parent));
        self.dune.folders.insert(dir.to_path_buf(), folder.clone());
        folder
    }

    /// The folders that dune reads under `root`, shallowest first.
    pub(crate) fn walk(&mut self, root: &Path) -> Vec<Rc<Folder>> {
        self.walk_while(root, |_| true)
    }

    fn walk_while(&mut self, root: &Path, wanted: impl Fn(&Folder) -> bool) -> Vec<Rc<Folder>> {
        let mut folders = Vec::new();
        let mut queue = VecDeque::from([root.to_path_buf()]);
        while let Some(dir) = queue.pop_front().filter(|_| folders.len() < MAX_FOLDERS) {
            let folder = self.dune_folder(&dir);
            if wanted(&folder) {
                queue.extend(folder.subfolders(&self.disk).iter().map(|name| dir.join(name)));
                folders.push(folder);
            }
        }
        folders
    }

    /// Looks in the innermost project first, where a private name has its meaning.
    pub(crate) fn workspace_library(&mut self, from: &Folder, name: &str) -> Option<StanzaRef> {
        from.roots.iter().rev().find_map(|root| {
            if !self.dune.libraries.contains_key(root) {
                let libraries = self.index_libraries(root);
                self.dune.libraries.insert(root.clone(), libraries);
            }
            self.dune.libraries[root].get(name).cloned()
        })
    }

    fn index_libraries(&mut self, root: &Path) -> FxHashMap<String, StanzaRef> {
        let mut libraries = FxHashMap::default();
        let mut renamed = Vec::new();
        for folder in self.walk(root) {
            let is_own = folder.roots.last().is_some_and(|inner| inner == root);
            for stanza in folder.stanzas() {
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
