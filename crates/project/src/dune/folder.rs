//! What dune knows of one folder: its `dune` file, and what it inherits.

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::StanzaRef;
use super::rules::Rules;
use super::set::{Meaning, matching, select};
use super::settings::ProjectSettings;
use super::stanza::Stanza;
use super::variables::Variables;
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
    /// And in the flags for Melange and for Menhir.
    melange_flags: Vec<String>,
    menhir_flags: Vec<String>,
    /// Old and new public names of libraries.
    pub(super) renamed: Vec<(String, String)>,
    pub(super) subdirs: Option<Subdirs>,
    /// The folder above whose stanzas take this one's modules.
    pub(super) owner: Option<Rc<Folder>>,
    /// The stanzas under `subdir`, with their folders.
    delegated: Vec<(PathBuf, Vec<Sexp>)>,
    /// The predicates of the `dirs` stanzas, and of `files`.
    dirs: Vec<Sexp>,
    files: Option<Vec<Sexp>>,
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
        }
        let other = Some(dir.join("dune-file")).filter(|file| folder.settings.has_other_name && disk.exists(file));
        let file = other.unwrap_or_else(|| dir.join("dune"));
        let text = disk.text(&file);
        let envs = folder.settings.envs.iter().filter(|_| is_root);
        let mut forms: Vec<Sexp> =
            envs.map(|env| Sexp::List([&[Sexp::Atom("env".into())], &env[..]].concat())).collect();
        if let Some(parent) = &parent {
            (folder.roots, folder.in_project) = (parent.roots.clone(), parent.in_project);
            if !is_root {
                folder.flags.clone_from(&parent.flags);
                folder.melange_flags.clone_from(&parent.melange_flags);
                folder.menhir_flags.clone_from(&parent.menhir_flags);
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
        let mut names = disk.folders(&self.dir);
        if !self.dirs.is_empty() {
            // Only a `dirs` stanza lets dune into these. It never enters its own build folder.
            let is_folder = |name: &String| self.dir.join(name).symlink_metadata().is_ok_and(|it| it.is_dir());
            let is_not_built = |name: &String| self.settings.build_dir != Path::new(name);
            let underscored = |all: Vec<String>| Vec::from_iter(all.into_iter().filter(|name| name.starts_with('_')));
            names.extend(
                disk.about_names(&self.dir, "_", underscored).into_iter().filter(is_not_built).filter(is_folder),
            );
            names = select(&self.dirs, &names, |name| !name.starts_with('_')).into_iter().cloned().collect();
        }
        let data: Vec<String> = self.data_only_dirs.iter().flat_map(|glob| matching(glob, &names)).collect();
        names.retain(|name| !name.ends_with(".t") && !data.contains(name));
        names
    }

    /// The files that stand for modules, and that dune sees.
    pub(super) fn sources(&self, disk: &Disk) -> Vec<String> {
        let names = disk.modules(&self.dir);
        match &self.files {
            Some(predicate) => select(predicate, &names, |_| true).into_iter().cloned().collect(),
            None => names,
        }
    }

    /// The file that a build has made under this name, if there is one.
    pub fn built(&self, disk: &Disk, file: &str) -> Option<PathBuf> {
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
    pub(super) fn text(&self, disk: &Disk, file: &str) -> Option<String> {
        disk.text(&self.path(file)).or_else(|| disk.text(&self.built(disk, file)?))
    }

    /// The flags that the fields of a stanza or of an `env` give in this folder.
    pub(super) fn eval_flags(&self, disk: &Disk, fields: &[Sexp], is_melange: bool) -> Vec<String> {
        let mut all = self.eval_set(disk, field(fields, "flags"), &self.flags);
        if is_melange {
            let set = field(fields, "melange.compile_flags").or_else(|| field(fields, "compile_flags"));
            all.extend(self.eval_set(disk, set, &self.melange_flags));
        } else {
            let own = self.eval_set(disk, field(fields, "ocamlc_flags"), &[]);
            all.extend(own.into_iter().filter(|flag| flag != flags::UNKNOWN));
        }
        flags::condensed(&all)
    }

    pub(super) fn eval_menhir_flags(&self, disk: &Disk, set: Option<&[Sexp]>) -> Vec<String> {
        self.eval_set(disk, set, &self.menhir_flags)
    }

    fn eval_set(&self, disk: &Disk, set: Option<&[Sexp]>, standard: &[String]) -> Vec<String> {
        let unknown = || vec![Sexp::Atom(flags::UNKNOWN.to_owned())];
        let include =
            |file: &str| self.text(disk, file).and_then(|text| sexp::parse(&text).ok()).unwrap_or_else(unknown);
        let element = |atom: &str| vec![if atom.starts_with("%{read") { flags::UNKNOWN } else { atom }.to_owned()];
        set.map_or_else(
            || standard.to_vec(),
            |set| Meaning { standard, element: &element, include: &include }.eval(set),
        )
    }

    fn read_env(&mut self, disk: &Disk, env: &[Sexp]) {
        let fields = self.settings.chosen(env);
        self.flags = self.eval_flags(disk, fields, false);
        let melange = self.eval_set(disk, field(fields, "melange.compile_flags"), &self.melange_flags);
        self.melange_flags = flags::condensed(&melange);
        let menhir = field(fields, "menhir").and_then(|menhir| field(menhir, "flags"));
        self.menhir_flags = self.eval_menhir_flags(disk, menhir.or_else(|| field(fields, "menhir_flags")));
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
        let (mut included, spent) = (Vec::new(), Cell::new(0));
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
                // Its variables are those of its own folder.
                Some(("subdir", [Sexp::Atom(place), stanzas @ ..])) => {
                    self.delegated.push((self.dir.join(place), stanzas.to_vec()));
                }
                Some((kind, fields)) => {
                    let fields = Variables { folder: self, disk, spent: &spent }.expand(fields);
                    self.read_form(disk, kind, &fields);
                }
                None => {}
            }
        }
    }

    fn read_form(&mut self, disk: &Disk, kind: &str, fields: &[Sexp]) {
        match (kind, fields) {
            ("include_subdirs", _) => {
                self.subdirs = Some(match atoms(fields).next().or_else(|| atom_field(fields, "mode")) {
                    Some("unqualified") => Subdirs::Unqualified,
                    Some("qualified") => Subdirs::Qualified,
                    _ => Subdirs::No,
                });
            }
            ("env", _) => self.read_env(disk, fields),
            ("ignored_subdirs", [Sexp::List(names)]) => self.data_only_dirs.extend(atoms(names).map(str::to_owned)),
            ("dirs", _) => self.dirs.push(Sexp::List(fields.to_vec())),
            ("files", _) => self.files = Some(fields.to_vec()),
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
