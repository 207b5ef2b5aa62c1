//! What the source of a stanza's module passes through: a rule's command, then the stanza's preprocessor.

use std::path::PathBuf;
use std::rc::Rc;

use super::rules::{Recipe, Target};
use super::{Folder, StanzaRef};
use crate::context::{LoadPath, source_module};
use crate::unit::{Content, Ownership, Unit};
use crate::{CppoInput, Preprocessor, Project};

/// A preprocessor, with the source that it is given and the folder that names it.
struct Step {
    by: Preprocessor,
    source: PathBuf,
    folder: Rc<Folder>,
}

impl Project {
    pub(crate) fn preprocessing(
        &mut self,
        stanza: &StanzaRef,
        unit: &Unit,
        scope: &LoadPath,
    ) -> (Preprocessor, Option<CppoInput>) {
        let own = match (stanza.get().preprocessor(unit.module()), &scope.flags.pp) {
            (Preprocessor::Ppx { named, .. }, _) => {
                let derivers = named.iter().filter(|name| self.is_deriver(stanza, scope, name)).cloned().collect();
                Preprocessor::Ppx { named, linked: scope.linked.clone(), derivers, imports: self.imports(stanza) }
            }
            (Preprocessor::None, Some(command)) => Preprocessor::of_flag(command),
            (other, _) => other,
        };
        let source = match &unit.content {
            Content::File(path) if unit.origin == Ownership::Project => Some(path.clone()),
            _ => None,
        };
        let beside = source.as_ref().and_then(|path| path.parent()).map(|dir| self.dune_folder(dir));
        let mut folders = [stanza.folder.clone()].into_iter().chain(beside);
        let step = folders.find_map(|folder| rule_step(folder, unit.module(), scope)).unwrap_or_else(|| Step {
            by: own.clone(),
            source: source.unwrap_or_else(|| stanza.folder.dir.join(unit.module())),
            folder: stanza.folder.clone(),
        });
        let (dir, root) = (&step.folder.dir, step.folder.roots.first().unwrap_or(&step.folder.dir));
        let cppo = step.by.cppo().map(|options| self.cppo_input(&scope.toolchain, options, &step.source, [dir, root]));
        (if own == Preprocessor::None { step.by } else { own }, cppo)
    }

    fn is_deriver(&mut self, stanza: &StanzaRef, scope: &LoadPath, name: &str) -> bool {
        match self.workspace_library(&stanza.folder, name) {
            Some(own) => own.get().library.as_ref().is_some_and(|library| library.is_deriver),
            None => self.package(&scope.toolchain, name).is_some_and(|package| package.is_deriver),
        }
    }

    /// Dune lets a rewriter read only the files that the stanza lists.
    fn imports(&mut self, stanza: &StanzaRef) -> Vec<(String, String)> {
        let (folder, listed) = (&stanza.folder, &stanza.get().preprocessor_deps);
        let import = |name: &String| {
            let (path, text) = self.included_file(folder.path(name), folder.roots.first()?)?;
            Some((path.file_name()?.to_str()?.to_owned(), text))
        };
        listed
            .iter()
            .filter(|name| [".h", ".mlh", ".ml"].iter().any(|it| name.ends_with(it)))
            .filter_map(import)
            .collect()
    }
}

fn rule_step(folder: Rc<Folder>, module: &str, scope: &LoadPath) -> Option<Step> {
    let makes_module = |target: &&Target| {
        source_module(target.file.as_ref()).as_deref() == Some(module) && target.condition.may_hold(&scope.toolchain)
    };
    // A module's two files share their options here, and the implementation's rule is the one more likely to have all.
    let mut targets = Vec::from_iter(folder.rules.targets.iter().filter(makes_module));
    targets.sort_by_key(|target| target.file.ends_with(".mli"));
    targets.into_iter().find_map(|target| match &target.recipe {
        Recipe::Conditional(source, by) => {
            Some(Step { by: by.clone(), source: folder.path(source), folder: folder.clone() })
        }
        _ => None,
    })
}
