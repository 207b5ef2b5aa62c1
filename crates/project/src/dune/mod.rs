//! Dune projects, from their `dune` files alone.

mod built;
mod condition;
mod folder;
mod group;
mod modules;
mod reach;
mod rules;
mod set;
mod settings;
mod stanza;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use folder::Folder;

use crate::context::LoadPath;
use crate::source::real_path;
use crate::{Preprocessor, Project};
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

    pub fn preprocessor(&self, module: &str, scope: &LoadPath) -> Preprocessor {
        let by_rule = self.folder.rules.targets.iter().find_map(|target| match &target.recipe {
            rules::Recipe::Conditional(_, by)
                if crate::context::source_module(target.file.as_ref()).as_deref() == Some(module) =>
            {
                Some(by.clone())
            }
            _ => None,
        });
        match (self.get().preprocessor(module), &scope.flags.pp) {
            (Preprocessor::Ppx { named, .. }, _) => Preprocessor::Ppx { named, linked: scope.linked.clone() },
            (Preprocessor::None, Some(command)) => Preprocessor::of_command(command.split_whitespace()),
            (Preprocessor::None, None) => by_rule.unwrap_or(Preprocessor::None),
            (other, _) => other,
        }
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
