//! Which modules a stanza has, and where the source of each is.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::StanzaRef;
use super::folder::{Folder, Subdirs};
use super::rules::{Recipe, Target};
use super::set::{Meaning, is_dynamic};
use super::stanza::Select;
use crate::toolchain::Toolchain;
use crate::unit::{Content, ModuleFiles, Ownership, by_module, member_key, module_name};
use crate::{Preprocessor, Project};

const UNBUILT: &str = "it is generated, and has not been built yet";
pub(super) const OUTDATED: &str = "it is generated from a file that has changed since the last build";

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
        let meaning = Meaning { standard: &all, element: &|name| vec![module_name(name)], include: &|_| Vec::new() };
        let chosen = BTreeSet::from_iter(if is_dynamic(set) { all.clone() } else { meaning.eval(set) });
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
        let names = folder.sources(&self.disk);
        let mut sources = by_module(&folder.dir, &names);
        for ending in &folder.settings.dialects {
            let own = ending.clone();
            let modules = move |all: Vec<String>| {
                Vec::from_iter(all.iter().filter_map(|name| name.strip_suffix(&own)).map(module_name))
            };
            for module in self.disk.about_names(&folder.dir, ("dialect", ending), modules) {
                sources.entry(module).or_default().foreign = true;
            }
        }
        for (name, path) in self.copied_files(toolchain, folder).iter() {
            set_file(&mut sources, name, Some(path).filter(|path| self.disk.exists(path)).cloned());
        }
        for name in names.iter().filter(|_| stanza.get().is_melange) {
            if let Some(usual) = without_melange(name) {
                set_file(&mut sources, &usual, Some(folder.dir.join(name)));
            }
        }
        let mut targets: BTreeMap<String, Vec<&Target>> = BTreeMap::new();
        for select in stanza.get().selects.iter().filter(|_| folder.dir == stanza.folder.dir) {
            let chosen = self.select(toolchain, stanza, select).map(|(_, file)| file);
            let rule = folder.rules.targets.iter().find(|target| Some(&target.file) == chosen);
            set_file(&mut sources, &select.target, chosen.filter(|_| rule.is_none()).map(|file| folder.dir.join(file)));
            targets.entry(module_name(select.target.split('.').next().unwrap_or_default())).or_default().extend(rule);
        }
        for target in folder.rules.targets.iter().filter(|target| target.condition.may_hold(toolchain)) {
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
            let (content, origin) = self.content(folder, files, targets, &stanza.get().preprocessor(&name));
            StanzaModule {
                key: member_key(subfolder, &name),
                path: [outer.as_slice(), &[name]].concat(),
                content,
                origin,
            }
        };
        sources.into_iter().map(member).collect()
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
        by: &Preprocessor,
    ) -> (Content, Ownership) {
        let generated = |ending: &str| match targets
            .iter()
            .filter(|target| target.file.ends_with(ending))
            .collect::<Vec<_>>()[..]
        {
            [] => None,
            [target] => Some(self.generated(folder, &target.file, &target.recipe)),
            // Which of them is enabled is not known.
            [target, ..] => Some(self.generated(folder, &target.file, &Recipe::Unknown)),
        };
        let written = |path: &Option<PathBuf>| path.as_ref().map(|path| self.preprocessed(folder, path, by));
        (written(&files.interface))
            .or_else(|| generated(".mli").filter(|(content, _)| !matches!(content, Content::Missing(_))))
            .or_else(|| written(&files.implementation))
            .or_else(|| generated(".ml").or_else(|| generated(".mli")))
            .unwrap_or_else(|| (files.content(), Ownership::Project))
    }

    /// What a build has made is used while it is fresh, unless it is a mere copy.
    fn generated(&self, folder: &Folder, file: &str, recipe: &Recipe) -> (Content, Ownership) {
        let source = recipe.source().map(|source| folder.path(source)).filter(|path| self.disk.exists(path));
        let is_outdated = || recipe.inputs().iter().any(|input| self.changed_since_build(folder, input));
        let content = match (folder.built(&self.disk, file), source, recipe) {
            (_, Some(source), Recipe::Copy(_)) => return (Content::File(source), Ownership::Project),
            (_, Some(source), Recipe::Conditional(_, by)) if self.can_follow(by, &source) => {
                return (Content::File(source), Ownership::Project);
            }
            (Some(built), ..) if !is_outdated() => Content::File(built),
            (.., Recipe::Lexer(file)) => self.of_lexer(&folder.path(file)),
            (.., Recipe::Grammar { files, flags }) => self.of_grammars(
                &files.iter().map(|file| folder.path(file)).collect::<Vec<_>>(),
                &folder.eval_menhir_flags(&self.disk, flags.as_deref()),
            ),
            (built, ..) => Content::Missing(if built.is_some() { OUTDATED } else { UNBUILT }),
        };
        (content, Ownership::Generated)
    }

    /// Dune keeps a copy of each source that it used.
    fn changed_since_build(&self, folder: &Folder, file: &str) -> bool {
        let copy = folder.built(&self.disk, file).and_then(|copy| self.disk.text(&copy));
        copy.is_some_and(|copy| self.disk.has_text(&folder.dir.join(file), copy) == Some(false))
    }

    fn preprocessed(&self, folder: &Folder, path: &Path, by: &Preprocessor) -> (Content, Ownership) {
        let file = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let built = || {
            folder.built(&self.disk, &file.replacen('.', ".pp.", 1)).filter(|_| !self.changed_since_build(folder, file))
        };
        let content = match by {
            Preprocessor::Foreign => Some(built().map_or(Content::Missing(UNBUILT), Content::File)),
            Preprocessor::Conditional(_) => built().filter(|_| !self.can_follow(by, path)).map(Content::File),
            _ => None,
        };
        content.map_or_else(
            || (Content::File(path.to_path_buf()), Ownership::Project),
            |content| (content, Ownership::Generated),
        )
    }

    /// Whether what a conditional preprocessor makes of a source can be told from the source.
    fn can_follow(&self, by: &Preprocessor, source: &Path) -> bool {
        by.cppo().is_none_or(|options| options.suffice_for(&self.disk, source))
    }
}

/// Melange takes a `name.melange.ml` in the place of `name.ml`.
pub(super) fn without_melange(file: &str) -> Option<String> {
    file.split_once(".melange.").map(|(stem, ending)| format!("{stem}.{ending}"))
}

fn set_file(sources: &mut BTreeMap<String, ModuleFiles>, name: &str, path: Option<PathBuf>) {
    match name.split_once('.') {
        Some((stem, "ml")) => sources.entry(module_name(stem)).or_default().implementation = path,
        Some((stem, "mli")) => sources.entry(module_name(stem)).or_default().interface = path,
        Some((stem, _)) => sources.entry(module_name(stem)).or_default().foreign = true,
        None => {}
    }
}
