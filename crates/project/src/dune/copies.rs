//! The files that `copy_files` brings into a folder.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::folder::Folder;
use super::rules::Recipe;
use super::set::matching;
use crate::Project;
use crate::source::real_path;
use crate::toolchain::Toolchain;

/// How many folders a file may be copied through.
const LONGEST_CHAIN: usize = 100;

/// Names, each with the file that it is a copy of, which a build may have to make.
pub(super) type Copies = BTreeMap<String, PathBuf>;

impl Project {
    pub(super) fn copied_files(&mut self, toolchain: &Toolchain, folder: &Folder) -> Rc<Copies> {
        self.copied_through(toolchain, folder, LONGEST_CHAIN)
    }

    fn copied_through(&mut self, toolchain: &Toolchain, folder: &Folder, steps: usize) -> Rc<Copies> {
        let key = (toolchain.id, folder.dir.clone());
        if self.dune.copied.contains_key(&key) || folder.rules.copies.is_empty() || steps == 0 {
            return self.dune.copied.get(&key).cloned().unwrap_or_default();
        }
        // Folders that copy from each other find this.
        self.dune.copied.insert(key.clone(), Rc::default());
        let mut copied = Copies::new();
        for rule in folder.rules.copies.iter().filter(|rule| rule.condition.may_hold(toolchain)) {
            let path = folder.path(&rule.glob);
            let Some((dir, glob)) = path.parent().zip(path.file_name().and_then(|name| name.to_str())) else {
                continue;
            };
            let from = self.dune_folder(&real_path(dir));
            let mut files: Copies = from.sources(&self.disk).into_iter().map(|it| (it.clone(), dir.join(it))).collect();
            if !rule.only_sources {
                files.extend(Copies::clone(&self.copied_through(toolchain, &from, steps - 1)));
                files.extend(self.generated_files(toolchain, &from));
            }
            for name in matching(glob, &files.keys().cloned().collect::<Vec<_>>()) {
                copied.insert(name.clone(), files.remove(&name).unwrap_or_else(|| dir.join(name)));
            }
        }
        let copied = Rc::new(copied);
        self.dune.copied.insert(key, copied.clone());
        copied
    }

    /// Those of a folder's rules and `select`s.
    fn generated_files(&mut self, toolchain: &Toolchain, folder: &Rc<Folder>) -> Copies {
        let mut files = self.selected_files(toolchain, folder);
        for target in folder.rules.targets.iter().filter(|target| target.condition.may_hold(toolchain)) {
            let original = match &target.recipe {
                // If several rules may make the file, it is not known which does.
                Recipe::Copy(source) if !files.contains_key(&target.file) => Some(folder.path(source)),
                _ => folder.built(&self.disk, &target.file),
            };
            files.insert(target.file.clone(), original.unwrap_or_else(|| folder.dir.join(&target.file)));
        }
        files
    }

    pub(super) fn selected_files(&mut self, toolchain: &Toolchain, folder: &Rc<Folder>) -> Copies {
        let mut files = Copies::new();
        for stanza in folder.stanzas() {
            for select in &stanza.get().selects {
                let chosen = self.select(toolchain, &stanza, select);
                files.extend(chosen.map(|(_, file)| (select.target.clone(), folder.path(file))));
            }
        }
        files
    }
}
