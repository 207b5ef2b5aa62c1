//! The libraries that have a module which a stanza does not see, and the edit that lists one of them.

use std::path::PathBuf;
use std::rc::Rc;

use super::StanzaRef;
use super::stanza::Stanza;
use crate::sexp::{self, Sexp};
use crate::unit::{GroupKind, module_name};
use crate::{BuildContext, Project};

/// A library, and the insertion that adds it to a stanza.
pub struct Addition {
    pub library: String,
    /// The real path of the `dune` file, and its text.
    pub file: PathBuf,
    pub text: String,
    pub offset: usize,
    pub inserted: String,
}

impl Project {
    /// Those of the workspace come first. There are none unless a stanza in the folder's own `dune` file builds the unit.
    pub fn additions(&mut self, context: &BuildContext, module: &str) -> Vec<Addition> {
        let Some(stanza) = self.stanza_of(context) else { return Vec::new() };
        let mut libraries = self.workspace_providers(context, &stanza, module);
        let toolchain = &context.scope.toolchain;
        let named = self.package_with(toolchain, module).map(|(name, _)| name);
        libraries.extend(named.or_else(|| self.package_around(toolchain, module)));
        libraries.dedup();
        let file = self.real_path(&stanza.folder.dir.join("dune"));
        let addition = |library: String| {
            let text = self.disk.text(&file)?;
            let (offset, inserted) = insertion(&text, stanza.get(), &library)?;
            Some(Addition { library, file: file.clone(), text, offset, inserted })
        };
        libraries.into_iter().filter_map(addition).collect()
    }

    /// Puts a library on the load path, as if its stanza listed it.
    pub fn add_library(&mut self, context: &mut BuildContext, library: &str) {
        let folder = self.stanza_of(context).map(|stanza| stanza.folder);
        self.add_libraries(Rc::make_mut(&mut context.scope), folder.as_ref(), vec![library.to_owned()]);
    }

    fn stanza_of(&self, context: &BuildContext) -> Option<StanzaRef> {
        match &self.group(self.unit(context.unit?).group).kind {
            GroupKind::Stanza(stanza) => Some(stanza.clone()),
            _ => None,
        }
    }

    /// Without those that use the stanza themselves.
    fn workspace_providers(&mut self, context: &BuildContext, user: &StanzaRef, module: &str) -> Vec<String> {
        let mut all: Vec<(String, StanzaRef)> = Vec::new();
        for root in user.folder.roots.iter().rev() {
            let is_named = |name: &String, stanza: &StanzaRef| {
                stanza.get().library.as_ref().is_some_and(|library| {
                    *name == *library.public_name.as_ref().unwrap_or(&library.name)
                        && (!library.wrapped || module_name(&library.name) == module)
                })
            };
            let libraries = self.libraries_under(root).iter().filter(|(name, stanza)| is_named(name, stanza));
            all.extend(libraries.map(|(name, stanza)| (name.clone(), stanza.clone())));
        }
        all.sort_by(|(one, _), (other, _)| one.cmp(other));
        all.retain(|(_, stanza)| {
            let group = self.stanza_group(&context.scope.toolchain, stanza);
            self.group(group).exports.contains_key(module) && !self.scope(group).path.contains(&context.scope.path[0])
        });
        all.into_iter().map(|(name, _)| name).collect()
    }
}

/// Where in a `dune` file what must be inserted for a stanza to list a library.
fn insertion(text: &str, stanza: &Stanza, library: &str) -> Option<(usize, String)> {
    let name = |stanza: &Stanza| (stanza.library.as_ref().map(|own| own.name.clone()), stanza.entry_points.clone());
    let (mut listed, mut found) = (None, None);
    let visit = |items: &[Sexp], depth: usize, end: usize| match (items.first().and_then(Sexp::atom), depth) {
        (Some("libraries"), 1) => listed = Some(end),
        (kind, 0) => {
            let is_it =
                kind.is_some_and(|kind| Stanza::read(kind, &items[1..]).iter().any(|own| name(own) == name(stanza)));
            let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
            let edit = listed
                .take()
                .map_or((end, format!("{line_end} (libraries {library})")), |at| (at, format!(" {library}")));
            found = found.take().or(is_it.then_some(edit));
        }
        _ => {}
    };
    sexp::parse_lists(text, visit).ok()?;
    found
}
