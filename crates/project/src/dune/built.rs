//! What the last build has left of a stanza's modules.

use std::path::{Path, PathBuf};

use super::StanzaRef;
use crate::Project;
use crate::compiled::EXECUTABLE;
use crate::unit::{Content, Ownership, UnitId, module_name};

impl Project {
    /// The `.cmi` of one of the stanza's modules.
    pub(crate) fn built_interface(&self, stanza: &StanzaRef, id: UnitId) -> Option<PathBuf> {
        self.member_key_of(id)?;
        let object = self.unit(id).name.replace('.', "__");
        let (folders, objects) = match &stanza.get().library {
            Some(library) => (vec![format!(".{}.objs", library.name)], vec![object]),
            None => {
                let first = stanza.get().entry_points.first()?;
                let folders = [uncapitalized(first), first.clone()].map(|name| format!(".{name}.eobjs"));
                (folders.into(), vec![format!("{EXECUTABLE}__{object}"), object])
            }
        };
        let mut files = folders.iter().flat_map(|folder| {
            objects.iter().map(move |object| format!("{folder}/byte/{}.cmi", uncapitalized(object)))
        });
        files.find_map(|file| stanza.folder.built(&self.disk, &file))
    }

    /// Dune keeps a copy of each source that it used. `text` is that of the file which the unit is read from.
    pub(crate) fn has_built_sources(&mut self, stanza: &StanzaRef, id: UnitId, text: Option<&str>) -> bool {
        let unit = self.unit(id);
        match (&unit.content, unit.origin) {
            (Content::File(path), Ownership::Project) => self.built_copy(path).is_some_and(|it| Some(&*it) == text),
            // What a build has made is the unit's content only while it is fresh.
            (Content::File(_), _) => true,
            (Content::Missing(super::modules::OUTDATED), _) | (Content::Derived { .. }, _) => false,
            _ => self.member_key_of(id).is_some_and(|key| {
                let dir = stanza.folder.dir.join(&key).parent().map(Path::to_path_buf).unwrap_or_default();
                let is_own =
                    |name: &String| name.split_once('.').is_some_and(|(stem, _)| module_name(stem) == unit.module());
                let mut sources = self.disk.modules(&dir).into_iter().filter(is_own).map(|name| dir.join(name));
                sources.all(|source| {
                    self.built_copy(&source).and_then(|copy| self.disk.has_text(&source, copy)) == Some(true)
                })
            }),
        }
    }

    fn built_copy(&mut self, source: &Path) -> Option<String> {
        let copy = self.dune_folder(source.parent()?).built(&self.disk, source.file_name()?.to_str()?)?;
        self.disk.text(&copy)
    }

    fn member_key_of(&self, id: UnitId) -> Option<String> {
        let group = self.group(self.unit(id).group);
        group.members.iter().find(|&(_, &member)| member == id).map(|(key, _)| key.clone())
    }
}

fn uncapitalized(name: &str) -> String {
    let mut name = name.to_owned();
    name.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
    name
}
