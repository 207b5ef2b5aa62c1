//! Which files a dune build reaches, and through which copies.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::copies::Copies;
use crate::Project;
use crate::source::{in_real_folder, real_path};
use crate::toolchain::Toolchain;
use crate::unit::{GroupKind, UnitId};

impl Project {
    /// A clause that says why the build ignores a file that was found under the folder `top`. A folder in which
    /// nothing is built has been named for its own sake, unless it is the project.
    pub fn why_ignored(&mut self, path: &Path, top: Option<&Path>) -> Option<&'static str> {
        let file = in_real_folder(path);
        let top = top.map(real_path).or_else(|| self.dune_folder(file.parent()?).roots.first().cloned())?;
        let (dir, toolchain) = (file.parent()?, self.toolchain(file.parent()));
        for below in dir.ancestors().take_while(|below| *below != top) {
            let (above, name) = (self.dune_folder(below.parent()?), below.file_name()?.to_str()?);
            if above.in_project && !above.subfolders(&self.disk).iter().any(|it| it == name) {
                return Some("dune takes its folder for data");
            }
        }
        let folder = Some(self.dune_folder(dir)).filter(|folder| folder.in_project)?;
        if let Some(unit) = self.listed_unit(&toolchain, path) {
            let GroupKind::Stanza(stanza) = &self.group(self.unit(unit).group).kind else { return None };
            return (!stanza.get().condition.may_hold(&toolchain)).then_some("its dune stanza is not enabled");
        }
        let is_known = [Some(&folder), folder.owner.as_ref()]
            .iter()
            .flatten()
            .all(|it| it.problem.is_none() && !it.has_unknown_stanzas);
        let named = self.dune_folder(&top);
        let is_built = !named.in_project
            || named.roots.last() == Some(&top)
            || named.owner.is_some()
            || self.walk(&top).iter().any(|folder| !folder.stanzas.is_empty());
        (is_known && is_built).then_some("no dune stanza builds it")
    }

    /// The unit of a stanza that takes this file under another name or from another folder.
    pub(crate) fn copied_unit(&mut self, toolchain: &Rc<Toolchain>, file: &Path) -> Option<UnitId> {
        let root = self.dune_folder(file.parent()?).roots.last()?.clone();
        if !self.dune.copies.contains_key(&root) {
            let copies = self.index_copies(toolchain, &root);
            self.dune.copies.insert(root.clone(), copies);
        }
        let targets = self.dune.copies[&root].get(&real_path(file))?.clone();
        targets.iter().find_map(|target| self.stanza_unit(toolchain, target))
    }

    fn index_copies(&mut self, toolchain: &Rc<Toolchain>, root: &Path) -> FxHashMap<PathBuf, Vec<PathBuf>> {
        let mut copies: FxHashMap<PathBuf, Vec<PathBuf>> = FxHashMap::default();
        for folder in self.walk(root) {
            let mut pairs = Vec::from_iter(Copies::clone(&self.copied_files(toolchain, &folder)));
            let targets = folder.rules.targets.iter().filter(|target| target.condition.may_hold(toolchain));
            pairs.extend(targets.filter_map(|it| Some((it.file.clone(), folder.path(it.recipe.source()?)))));
            pairs.extend(self.selected_files(toolchain, &folder));
            for (name, source) in pairs {
                copies.entry(real_path(&source)).or_default().push(folder.dir.join(name));
            }
        }
        copies
    }
}
