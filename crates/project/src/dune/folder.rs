//! What dune knows of one folder: its `dune` file, and what it inherits.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::StanzaRef;
use super::rules::Rules;
use super::set::{Meaning, matching};
use super::settings::ProjectSettings;
use super::stanza::Stanza;
use crate::disk::Disk;
use crate::sexp::{self, Sexp, atom_field, atoms, field};
use crate::source::real_path;
use crate::{Config, flags};

#[derive(Default)]
pub(crate) struct Folder {
    pub dir: PathBuf,
    /// The enclosing projects and workspaces, outermost first.
    pub roots: Vec<PathBuf>,
    /// One of the roots has a `dune-project` or a `dune-workspace`.
    pub in_project: bool,
    /// Why the `dune` file cannot be read.
    pub problem: Option<String>,
    pub(super) settings: Rc<ProjectSettings>,
    /// Some of its stanzas are known only to a build.
    pub(super) has_unknown_stanzas: bool,
    pub(super) stanzas: Vec<Stanza>,
    pub(super) rules: Rules,
    /// What `:standard` means in `flags`.
    pub(super) flags: Vec<String>,
    /// Old and new public names of libraries.
    pub(super) renamed: Vec<(String, String)>,
    pub(super) subdirs: Option<Subdirs>,
    /// The folder above whose stanzas take this one's modules.
    pub(super) owner: Option<Rc<Folder>>,
    /// The stanzas under `subdir`, with their folders.
    delegated: Vec<(PathBuf, Vec<Sexp>)>,
    dirs: Option<Vec<Sexp>>,
    data_only_dirs: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subdirs {
    No,
    Unqualified,
    Qualified,
}

impl Folder {
    pub fn read(config: &Config, disk: &Disk, dir: &Path, parent: Option<Rc<Self>>) -> Self {
        let settings =
            parent.as_ref().map_or_else(|| Rc::new(ProjectSettings::new(config)), |parent| parent.settings.clone());
        let mut folder = Self { dir: dir.to_path_buf(), flags: settings.default_flags(), settings, ..Self::default() };
        let is_root = ["dune-project", "dune-workspace"].iter().any(|file| disk.exists(&dir.join(file)));
        if is_root {
            folder.settings =
                Rc::new(folder.settings.under(disk, dir, parent.as_ref().is_none_or(|it| !it.in_project)));
            folder.flags = folder.settings.default_flags();
            folder.settings.clone().envs.iter().for_each(|env| folder.read_env(disk, env));
        }
        let other = Some(dir.join("dune-file")).filter(|file| folder.settings.has_other_name && disk.exists(file));
        let file = other.unwrap_or_else(|| dir.join("dune"));
        let text = disk.text(&file);
        let mut forms = Vec::new();
        if let Some(parent) = &parent {
            (folder.roots, folder.in_project) = (parent.roots.clone(), parent.in_project);
            if !is_root {
                folder.flags.clone_from(&parent.flags);
            }
            for (place, stanzas) in parent.delegated.iter().filter(|(place, _)| place.starts_with(dir)) {
                match place == dir {
                    true => forms.extend(stanzas.iter().cloned()),
                    false => folder.delegated.push((place.clone(), stanzas.clone())),
                }
            }
        }
        if is_root || text.is_some() && folder.roots.is_empty() {
            folder.roots.push(dir.to_path_buf());
            folder.in_project |= is_root;
        }
        forms.extend(text.map(|text| folder.parse(&text, &file)).unwrap_or_default());
        folder.read_forms(disk, forms);
        if folder.subdirs.is_none() && !is_root {
            folder.owner = parent.and_then(|parent| match parent.subdirs {
                Some(Subdirs::No) => None,
                Some(_) => Some(parent),
                None => parent.owner.clone(),
            });
        }
        folder
    }

    pub fn stanzas(self: &Rc<Self>) -> impl Iterator<Item = StanzaRef> + use<> {
        let folder = self.clone();
        (0..self.stanzas.len()).map(move |index| StanzaRef { folder: folder.clone(), index })
    }

    /// For a file here that no stanza compiles: why its libraries cannot be known, if dune should have told.
    pub fn why_unlisted(&self) -> Option<String> {
        let in_build = self.roots.iter().any(|root| self.dir.starts_with(root.join(&self.settings.build_dir)));
        let unlisted = !self.stanzas.is_empty() || self.owner.is_some() || in_build || self.has_unknown_stanzas;
        let reason = self.problem.as_deref().or(unlisted.then_some("No dune stanza lists this file"))?;
        Some(format!("{reason}, so modules that are not found are not checked."))
    }

    pub(super) fn subfolders(&self, disk: &Disk) -> Vec<String> {
        let all = disk.folders(&self.dir);
        let mut names = match &self.dirs {
            Some(set) => Meaning { standard: &all, element: &|name| vec![name.to_owned()], include: &|_| Vec::new() }
                .eval(&expand_globs(set, &all)),
            None => all.clone(),
        };
        let data: Vec<String> = self.data_only_dirs.iter().flat_map(|glob| matching(glob, &all)).collect();
        names.retain(|name| {
            !name.ends_with(".t")
                && !data.contains(name)
                && !name.starts_with('.')
                && !name.is_empty()
                && !name.contains('/')
        });
        names
    }

    /// The file that a build has made under this name, if there is one.
    pub(super) fn built(&self, disk: &Disk, file: &str) -> Option<PathBuf> {
        let place = |root: &PathBuf| {
            Some(root.join(&self.settings.build_dir).join("default").join(self.dir.strip_prefix(root).ok()?).join(file))
        };
        self.roots.iter().filter_map(place).find(|path| disk.exists(path))
    }

    /// The path that a dune file of this folder means.
    pub(super) fn path(&self, written: &str) -> PathBuf {
        let root = |root: Option<&PathBuf>| root.map(|root| root.to_string_lossy().into_owned()).unwrap_or_default();
        let written = written.strip_prefix("%{dep:").and_then(|rest| rest.strip_suffix('}')).unwrap_or(written);
        self.dir.join(
            written
                .replace("%{project_root}", &root(self.roots.last()))
                .replace("%{workspace_root}", &root(self.roots.first())),
        )
    }

    /// The text of a file that is written by hand or made by a build.
    fn text(&self, disk: &Disk, file: &str) -> Option<String> {
        disk.text(&self.path(file)).or_else(|| disk.text(&self.built(disk, file)?))
    }

    /// The flags that the fields of a stanza or of an `env` give in this folder.
    pub(super) fn eval_flags(&self, disk: &Disk, fields: &[Sexp]) -> Vec<String> {
        let unknown = || vec![Sexp::Atom(flags::UNKNOWN.to_owned())];
        let include =
            |file: &str| self.text(disk, file).and_then(|text| sexp::parse(&text).ok()).unwrap_or_else(unknown);
        let element =
            |atom: &str| match atom.strip_prefix("%{read").and_then(|rest| rest.strip_suffix('}')?.split_once(':')) {
                Some((_, file)) => self
                    .text(disk, file)
                    .map_or_else(|| vec![flags::UNKNOWN.to_owned()], |text| text.lines().map(str::to_owned).collect()),
                None => vec![atom.to_owned()],
            };
        let eval = |name, standard| {
            field(fields, name).map(|set| Meaning { standard, element: &element, include: &include }.eval(set))
        };
        let mut all = eval("flags", &self.flags).unwrap_or_else(|| self.flags.clone());
        all.extend(eval("ocamlc_flags", &[]).into_iter().flatten().filter(|flag| flag != flags::UNKNOWN));
        flags::condensed(&all)
    }

    fn read_env(&mut self, disk: &Disk, env: &[Sexp]) {
        self.flags = self.eval_flags(disk, self.settings.chosen(env));
    }

    fn parse(&mut self, text: &str, file: &Path) -> Vec<Sexp> {
        let parsed = match text.starts_with("(* -*- tuareg -*- *)") {
            true => Err("it is a program, which is not run".to_owned()),
            false => sexp::parse(text).map_err(|error| error.to_string()),
        };
        parsed.unwrap_or_else(|cause| {
            self.problem = Some(format!("{} cannot be read ({cause})", file.display()));
            Vec::new()
        })
    }

    fn read_forms(&mut self, disk: &Disk, forms: Vec<Sexp>) {
        // Each with the folder of the file that it is in.
        let mut pending: Vec<(Rc<Path>, Sexp)> =
            forms.into_iter().rev().map(|form| (self.dir.as_path().into(), form)).collect();
        let mut included = Vec::new();
        while let Some((base, form)) = pending.pop() {
            match form.form() {
                Some((kind @ ("include" | "dynamic_include"), [Sexp::Atom(name)])) => {
                    let built = || self.built(disk, name).filter(|_| kind == "dynamic_include");
                    let file = real_path(&built().unwrap_or_else(|| base.join(name)));
                    if !included.contains(&file) {
                        let text = disk.text(&file);
                        self.has_unknown_stanzas |= text.is_none();
                        let base: Rc<Path> = file.parent().unwrap_or(&base).into();
                        pending.extend(
                            self.parse(&text.unwrap_or_default(), &file)
                                .into_iter()
                                .rev()
                                .map(|form| (base.clone(), form)),
                        );
                        included.push(file);
                    }
                }
                Some(("subdir", [Sexp::Atom(place), stanzas @ ..])) if self.dir.join(place) == self.dir => {
                    pending.extend(stanzas.iter().rev().map(|form| (base.clone(), form.clone())));
                }
                Some((kind, fields)) => self.read_form(disk, kind, fields),
                None => {}
            }
        }
    }

    fn read_form(&mut self, disk: &Disk, kind: &str, fields: &[Sexp]) {
        match (kind, fields) {
            ("subdir", [Sexp::Atom(place), stanzas @ ..]) => {
                self.delegated.push((self.dir.join(place), stanzas.to_vec()))
            }
            ("include_subdirs", _) => {
                self.subdirs = Some(match atoms(fields).next().or_else(|| atom_field(fields, "mode")) {
                    Some("unqualified") => Subdirs::Unqualified,
                    Some("qualified") => Subdirs::Qualified,
                    _ => Subdirs::No,
                });
            }
            ("env", _) => self.read_env(disk, fields),
            ("ignored_subdirs", [Sexp::List(names)]) => self.data_only_dirs.extend(atoms(names).map(str::to_owned)),
            ("dirs", _) => self.dirs = Some(fields.to_vec()),
            ("data_only_dirs", _) => self.data_only_dirs.extend(atoms(fields).map(str::to_owned)),
            ("deprecated_library_name", _) => {
                let name = |field| atom_field(fields, field).map(str::to_owned);
                self.renamed.extend(name("old_public_name").zip(name("new_public_name")));
            }
            _ => {
                self.stanzas.extend(Stanza::read(kind, fields));
                self.rules.read(kind, fields);
            }
        }
    }
}

fn expand_globs(set: &[Sexp], names: &[String]) -> Vec<Sexp> {
    let expand = |item: &Sexp| match item {
        Sexp::Atom(atom) if atom == "\\" => item.clone(),
        Sexp::Atom(glob) => Sexp::List(matching(glob, names).into_iter().map(Sexp::Atom).collect()),
        Sexp::List(items) => Sexp::List(expand_globs(items, names)),
    };
    set.iter().map(expand).collect()
}
