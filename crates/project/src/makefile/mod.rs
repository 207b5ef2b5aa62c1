//! Builds that are not dune's: Makefiles, ocamlbuild and Merlin's files. They are programs, or nearly, so only what
//! they plainly say is read, and a module that is not found is unknown.

mod commands;
mod flags;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use globset::GlobBuilder;
use rustc_hash::FxHashMap;

use self::commands::Makefiles;
use self::flags::FileFlags;
use crate::Project;
use crate::context::LoadPath;
use crate::findlib::Package;
use crate::source::real_path;
use crate::toolchain::{Toolchain, ToolchainId};
use crate::unit::{Content, Group, GroupId, GroupKind, Ownership, Unit, UnitId, by_module, module_name};

/// By the starts of their names.
const BUILD_FILES: &[&str] =
    &["Makefile", "makefile", "GNUmakefile", "OMakefile", "_tags", "_oasis", ".merlin", "myocamlbuild.ml"];

/// How far above a file its build is looked for, outside a repository.
const HEIGHT: usize = 3;
const MOST_FOLDERS: usize = 2_000;

const NOT_FOUND: &str = "it was not found, and how this file is built is not known";
const AMBIGUOUS: &str = "several folders have one, and which the build uses is not known";
const ALSO_INSTALLED: &str =
    "both the project and an installed package have one, and which the build uses is not known";

#[derive(Default)]
pub(crate) struct Builds {
    /// By the folders that hold their files.
    read: FxHashMap<(ToolchainId, Vec<PathBuf>), Rc<Build>>,
    unknown: FxHashMap<(String, &'static str), UnitId>,
}

pub(crate) struct Build {
    /// The highest folder that has one of its files.
    root: PathBuf,
    /// The modules of the folders that it puts on the load path.
    included: GroupId,
    /// The folders of each module of the project, and whether the build's files mention them.
    modules: BTreeMap<String, Vec<(PathBuf, bool)>>,
    packages: Vec<String>,
    flags: Vec<String>,
    file_flags: Vec<FileFlags>,
}

/// What the files of a build say.
#[derive(Default)]
struct Said {
    /// Paths or globs, each with the folder that it starts from.
    included: Vec<(PathBuf, String)>,
    mentioned: BTreeSet<PathBuf>,
    packages: Vec<String>,
    flags: Vec<String>,
    file_flags: Vec<FileFlags>,
    makefiles: Makefiles,
}

impl Said {
    fn read(&mut self, dir: &Path, name: &str, text: &str) {
        if name.contains("akefile") || name.ends_with(".mk") {
            self.makefiles.read(dir, text);
        }
        for line in text.lines().filter(|line| !line.trim_start().starts_with('#')) {
            let words: Vec<&str> =
                line.split(|it: char| it.is_whitespace() || "=\"'".contains(it)).filter(|it| !it.is_empty()).collect();
            let mut include = |glob: &str| self.included.push((dir.to_path_buf(), glob.to_owned()));
            match (name, &words[..]) {
                (".merlin", ["S", folders @ ..]) => folders.iter().for_each(|folder| include(folder)),
                (".merlin", ["B", folders @ ..]) => {
                    folders.iter().for_each(|folder| include(&folder.replace("_build/", "")))
                }
                (".merlin", ["PKG", names @ ..]) => self.packages.extend(names.iter().map(|&name| name.to_owned())),
                (".merlin", ["FLG", flags @ ..]) => self.flags.extend(flags.iter().map(|&flag| flag.to_owned())),
                ("_tags", _) => self.read_tags(dir, line),
                _ => {
                    words
                        .windows(2)
                        .filter(|pair| matches!(pair[0], "-I" | "-Is"))
                        .flat_map(|pair| pair[1].split(','))
                        .for_each(include);
                    self.flags.extend(words.contains(&"-rectypes").then(|| "-rectypes".to_owned()));
                    let folders = words
                        .iter()
                        .flat_map(|word| word.split(','))
                        .map(|word| word.rsplit(")/").next().unwrap_or(word));
                    self.mentioned
                        .extend(folders.flat_map(|word| Path::new(word).ancestors()).map(|path| dir.join(path)));
                }
            }
        }
    }

    /// `<src/*> or "lib": include, package(str)`
    fn read_tags(&mut self, dir: &Path, line: &str) {
        let Some((subject, tags)) = line.split_once(':') else { return };
        let opened: Vec<&str> =
            tags.split(',').filter_map(|tag| tag.trim().strip_prefix("open(")?.strip_suffix(')')).collect();
        self.file_flags.extend((!opened.is_empty()).then(|| FileFlags::of_tags(dir, subject, &opened)));
        let tags: Vec<&str> = tags.split([',', '(', ')', ' ', '\t']).filter(|tag| !tag.is_empty()).collect();
        if tags.contains(&"include") {
            self.included.extend(
                subject.split(['<', '>', '"']).skip(1).step_by(2).map(|glob| (dir.to_path_buf(), glob.to_owned())),
            );
        }
        self.flags.extend(tags.contains(&"rectypes").then(|| "-rectypes".to_owned()));
    }

    fn included_among(&self, folders: &[PathBuf]) -> BTreeSet<PathBuf> {
        let mut found = BTreeSet::new();
        for (base, glob) in self.included.iter().filter(|(_, glob)| !glob.contains('$') && !glob.starts_with('+')) {
            let matcher = GlobBuilder::new(glob).literal_separator(true).build().map(|glob| glob.compile_matcher());
            let is_match = |path: &&PathBuf| {
                path.strip_prefix(base).is_ok_and(|rest| matcher.as_ref().is_ok_and(|it| it.is_match(rest)))
            };
            found.extend(folders.iter().filter(is_match).cloned());
            found.extend(Some(real_path(&base.join(glob.trim_end_matches("/**")))).filter(|dir| dir.is_dir()));
        }
        found
    }
}

pub(crate) fn is_build_file(name: &str) -> bool {
    BUILD_FILES.iter().any(|start| name.starts_with(start)) || name.ends_with(".mk")
}

impl Project {
    pub(crate) fn add_foreign_build(&mut self, scope: &mut LoadPath, dir: &Path) {
        let is_home = |dir: &Path| self.config.environment.get("HOME").is_some_and(|home| dir == home);
        let repository = dir.ancestors().position(|dir| self.disk.exists(&dir.join(".git")));
        let above = dir.ancestors().take(repository.unwrap_or(HEIGHT) + 1).enumerate();
        let has_build = |dir: &&Path| BUILD_FILES.iter().any(|name| self.disk.exists(&dir.join(name)));
        let near =
            above.filter(|(height, dir)| *height == 0 || repository.is_some() || !is_home(dir)).map(|(_, dir)| dir);
        let homes: Vec<PathBuf> = near.filter(has_build).map(Path::to_path_buf).collect();
        if homes.is_empty() {
            return;
        }
        let key = (scope.toolchain.id, homes);
        let build = self
            .makefiles
            .read
            .get(&key)
            .cloned()
            .unwrap_or_else(|| Rc::new(self.read_build(&scope.toolchain, &key.1)));
        self.makefiles.read.insert(key, build.clone());
        scope.path.push(build.included);
        scope.flags.read(&build.flags);
        self.add_libraries(scope, None, build.packages.clone());
        (scope.guesses, scope.foreign) = (true, Some(build));
    }

    fn read_build(&mut self, toolchain: &Rc<Toolchain>, homes: &[PathBuf]) -> Build {
        let mut said = Said::default();
        // A nearer Makefile sets a variable last.
        for home in homes.iter().rev() {
            let build_files = |names: Vec<String>| Vec::from_iter(names.into_iter().filter(|name| is_build_file(name)));
            for name in self.disk.about_names(home, "build files", build_files) {
                said.read(home, &name, &self.disk.text(&home.join(&name)).unwrap_or_default());
            }
        }
        let (mut folders, mut next) = (Vec::from_iter(homes.last().cloned()), 0);
        while let Some(dir) = folders.get(next).filter(|_| folders.len() < MOST_FOLDERS).cloned() {
            folders.extend(self.disk.folders(&dir).iter().map(|name| dir.join(name)).filter(|it| !it.is_symlink()));
            next += 1;
        }
        let mut modules: BTreeMap<String, Vec<(PathBuf, bool)>> = BTreeMap::new();
        for dir in &folders {
            let sources = by_module(dir, &self.disk.modules(dir));
            // A build can make a module of any file.
            let stems = |names: Vec<String>| {
                let stems = names.iter().filter_map(|file| Some(file.split_once('.')?.0));
                BTreeSet::from_iter(stems.filter(|stem| stem.starts_with(char::is_alphabetic)).map(module_name))
            };
            for name in self.disk.about_names(dir, "stems", stems) {
                modules.entry(name).or_default();
            }
            for name in sources.into_keys() {
                modules.entry(name).or_default().push((dir.clone(), said.mentioned.contains(dir)));
            }
        }
        let mut included = Group::new(GroupKind::Folder(None), toolchain);
        for dir in said.included_among(&folders) {
            let group = self.folder_group(toolchain, &dir);
            for (name, &unit) in &self.group(group).exports {
                let unit =
                    if included.exports.contains_key(name) { self.unknown_unit(group, name, AMBIGUOUS) } else { unit };
                included.exports.insert(name.clone(), unit);
            }
        }
        let Said { packages, flags, mut file_flags, makefiles, .. } = said;
        file_flags.extend(FileFlags::of_commands(makefiles.commands()));
        let root = homes.last().cloned().unwrap_or_default();
        Build { root, included: self.add_group(included), modules, packages, flags, file_flags }
    }

    /// What takes the place of an installed unit whose name the project has too. A project is the source of the
    /// package, and uses no installed copy, if it describes the package or has another of its modules on the load path.
    pub(crate) fn instead_of_installed(
        &mut self,
        scope: &LoadPath,
        name: &str,
        unit: UnitId,
        is_guess: bool,
    ) -> Option<UnitId> {
        let build = scope.foreign.as_ref()?;
        let folders = build.modules.get(name).filter(|folders| !folders.is_empty())?;
        let GroupKind::Installed(dir) = &self.group(self.unit(unit).group).kind else { return None };
        let family = self.family_at(&scope.toolchain, dir).unwrap_or_default();
        let groups: Vec<GroupId> = family
            .iter()
            .filter_map(|package| Some(self.folder_group(&scope.toolchain, package.dir.as_ref()?)))
            .collect();
        let is_shared = |other: &String| {
            self.on_path(scope.path.iter(), other, None)
                .is_some_and(|unit| self.unit(unit).origin == Ownership::Project)
        };
        let is_described = |package: &Package| self.disk.exists(&build.root.join(format!("{}.opam", package.name)));
        let is_own =
            family.iter().any(is_described) || groups.iter().any(|&it| self.group(it).exports.keys().any(is_shared));
        match &folders[..] {
            [(dir, _)] if is_own => self.exported_by(&scope.toolchain, dir, name),
            _ => (is_own || is_guess).then(|| self.unknown_unit(scope.path[0], name, ALSO_INSTALLED)),
        }
    }

    /// What a module that is not on the load path stands for under such a build. `None` if it is a typo.
    pub(crate) fn elsewhere(&mut self, scope: &LoadPath, name: &str) -> Option<UnitId> {
        let build = scope.foreign.as_ref()?;
        match build.modules.get(name).map(Vec::as_slice) {
            Some([(dir, true)]) => return self.exported_by(&scope.toolchain, dir, name),
            Some([_, _, ..]) => return Some(self.unknown_unit(scope.path[0], name, AMBIGUOUS)),
            Some(_) => return Some(self.unknown_unit(scope.path[0], name, NOT_FOUND)),
            None => {}
        }
        let stdlib = self.stdlib_group(&scope.toolchain);
        let is_close = |known: &String| name.len() > 3 && known.len() > 3 && strsim::osa_distance(known, name) == 1;
        let is_typo = scope.path.iter().chain([&stdlib]).any(|&group| self.group(group).exports.keys().any(is_close));
        (!is_typo && !scope.incomplete).then(|| self.unknown_unit(scope.path[0], name, NOT_FOUND))
    }

    pub(crate) fn unknown_unit(&mut self, group: GroupId, name: &str, why: &'static str) -> UnitId {
        let key = (name.to_owned(), why);
        if let Some(&unit) = self.makefiles.unknown.get(&key) {
            return unit;
        }
        let unit = self.push_unit(Unit::new(name.to_owned(), Content::Missing(why), Ownership::Generated, group));
        *self.makefiles.unknown.entry(key).or_insert(unit)
    }
}
