//! Which modules a stanza has, and where the source of each is.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::folder::{Folder, Subdirs};
use super::set::{Meaning, is_dynamic, matching};
use super::stanza::Select;
use super::{StanzaRef, rules::Target};
use crate::toolchain::Toolchain;
use crate::unit::{Content, ModuleFiles, Ownership, by_module, member_key, module_name};
use crate::{Preprocessor, Project, needs_cppo};

const UNBUILT: &str = "it is generated, and has not been built yet";
const OUTDATED: &str = "it is generated from a file that has changed since the last build";

pub(super) struct StanzaModule {
    /// The module's name, after those of its folders under `(include_subdirs qualified)`.
    pub path: Vec<String>,
    /// See [`member_key`].
    pub key: String,
    pub content: Content,
    pub origin: Ownership,
}

impl Project {
    pub(super) fn members(&mut self, toolchain: &Toolchain, stanza: &StanzaRef) -> Vec<StanzaModule> {
        let mut members = Vec::new();
        for folder in self.source_folders(stanza) {
            members.extend(self.folder_members(toolchain, stanza, &folder));
        }
        let Some(set) = &stanza.get().modules else { return members };
        let all: Vec<String> = members.iter().map(|member| member.path.join(".")).collect();
        let meaning = Meaning { standard: &all, element: &module_name, include: &|_| Vec::new() };
        let chosen = if is_dynamic(set) { all.clone() } else { meaning.eval(set) };
        members.retain(|member| chosen.contains(&member.path.join(".")) || chosen.contains(&member.path[0]));
        let is_absent = |name: &String| !all.iter().any(|known| known.split('.').next() == Some(name) || known == name);
        members.extend(chosen.into_iter().filter(is_absent).map(|name| StanzaModule {
            key: name.clone(),
            path: vec![name],
            content: Content::Missing("its dune stanza lists it, but it has no source"),
            origin: Ownership::Generated,
        }));
        members
    }

    pub(super) fn source_folders(&mut self, stanza: &StanzaRef) -> Vec<Rc<Folder>> {
        let top = &stanza.folder;
        if top.subdirs.is_none_or(|subdirs| subdirs == Subdirs::No) {
            return vec![top.clone()];
        }
        self.walk_while(&top.dir, |folder| folder.owner.as_ref().map_or(&folder.dir, |owner| &owner.dir) == &top.dir)
    }

    fn folder_members(&mut self, toolchain: &Toolchain, stanza: &StanzaRef, folder: &Folder) -> Vec<StanzaModule> {
        let mut sources = by_module(&folder.dir, &self.disk.modules(&folder.dir));
        for glob in &folder.rules.copies {
            self.copy_files(folder, glob, &mut sources);
        }
        for select in stanza.get().selects.iter().filter(|_| folder.dir == stanza.folder.dir) {
            let chosen = self.select(toolchain, stanza, select).map(|(_, file)| folder.dir.join(file));
            set_file(&mut sources, &select.target, chosen);
        }
        let mut targets: BTreeMap<String, Vec<&Target>> = BTreeMap::new();
        for target in &folder.rules.targets {
            let name = module_name(target.file.split('.').next().unwrap_or_default());
            sources.entry(name.clone()).or_default();
            targets.entry(name).or_default().push(target);
        }
        let subfolder = folder.dir.strip_prefix(&stanza.folder.dir).unwrap_or(Path::new(""));
        let is_qualified = stanza.folder.subdirs == Some(Subdirs::Qualified);
        let outer = subfolder.iter().filter(|_| is_qualified).map(|name| module_name(&name.to_string_lossy()));
        let outer: Vec<String> = outer.collect();
        let member = |(name, files): (String, ModuleFiles)| {
            let targets = targets.get(&name).map_or(&[][..], Vec::as_slice);
            let (content, origin) = self.content(folder, files, targets, stanza.preprocessor(&name));
            StanzaModule {
                key: member_key(subfolder, &name),
                path: [outer.as_slice(), &[name]].concat(),
                content,
                origin,
            }
        };
        sources.into_iter().map(member).collect()
    }

    fn copy_files(&self, folder: &Folder, glob: &str, sources: &mut BTreeMap<String, ModuleFiles>) {
        let root = folder.roots.last().map(|root| root.to_string_lossy()).unwrap_or_default();
        let path = folder.dir.join(glob.replace("%{project_root}", &root).replace("%{workspace_root}", &root));
        let Some((dir, glob)) = path.parent().zip(path.file_name().and_then(|name| name.to_str())) else { return };
        for file in matching(glob, &self.disk.modules(dir)) {
            set_file(sources, &file, Some(dir.join(&file)));
        }
    }

    /// The first choice whose conditions hold.
    pub(super) fn select<'a>(
        &mut self,
        toolchain: &Toolchain,
        stanza: &StanzaRef,
        select: &'a Select,
    ) -> Option<&'a (Vec<String>, String)> {
        select.choices.iter().find(|(conditions, _)| {
            conditions.iter().all(|condition| {
                let name = condition.trim_start_matches('!');
                let exists =
                    self.workspace_library(&stanza.folder, name).is_some() || self.package(toolchain, name).is_some();
                exists != condition.starts_with('!')
            })
        })
    }

    /// An interface comes before an implementation, and a source before what a build made.
    fn content(
        &self,
        folder: &Folder,
        files: ModuleFiles,
        targets: &[&Target],
        by: Preprocessor,
    ) -> (Content, Ownership) {
        let target = |ending: &str| targets.iter().find(|target| target.file.ends_with(ending));
        let generated =
            |ending: &str| target(ending).map(|target| (self.generated(folder, target), Ownership::Generated));
        let written = |path: &Option<PathBuf>| path.as_ref().map(|path| self.preprocessed(folder, path, by));
        (written(&files.interface))
            .or_else(|| generated(".mli").filter(|(content, _)| matches!(content, Content::File(_))))
            .or_else(|| written(&files.implementation))
            .or_else(|| generated(".ml").or_else(|| generated(".mli")))
            .unwrap_or_else(|| (files.content(), Ownership::Project))
    }

    fn generated(&self, folder: &Folder, target: &Target) -> Content {
        match folder.built(&self.disk, &target.file) {
            None => Content::Missing(UNBUILT),
            Some(_) if target.made_from.as_ref().is_some_and(|file| self.changed_since_build(folder, file)) => {
                Content::Missing(OUTDATED)
            }
            Some(path) => Content::File(path),
        }
    }

    /// Dune keeps a copy of each source that it used.
    fn changed_since_build(&self, folder: &Folder, file: &str) -> bool {
        let copy = folder.built(&self.disk, file).and_then(|copy| self.disk.text(&copy));
        copy.zip(self.disk.text(&folder.dir.join(file))).is_some_and(|(copy, source)| copy != source)
    }

    fn preprocessed(&self, folder: &Folder, path: &Path, by: Preprocessor) -> (Content, Ownership) {
        let is_ocaml = match by {
            Preprocessor::None | Preprocessor::Ppx => true,
            Preprocessor::Cppo => !crate::read(path).is_ok_and(|source| needs_cppo(&source.text)),
            Preprocessor::Foreign => false,
        };
        let Some(file) = path.file_name().and_then(|name| name.to_str()).filter(|_| !is_ocaml) else {
            return (Content::File(path.to_path_buf()), Ownership::Project);
        };
        let target = Target { file: file.replacen('.', ".pp.", 1), made_from: Some(file.to_owned()) };
        (self.generated(folder, &target), Ownership::Generated)
    }
}

fn set_file(sources: &mut BTreeMap<String, ModuleFiles>, name: &str, path: Option<PathBuf>) {
    match name.split_once('.') {
        Some((stem, "ml")) => sources.entry(module_name(stem)).or_default().implementation = path,
        Some((stem, "mli")) => sources.entry(module_name(stem)).or_default().interface = path,
        _ => {}
    }
}
