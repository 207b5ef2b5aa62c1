//! What dune knows of one folder: its `dune` file, and what it inherits.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::StanzaRef;
use super::rules::Rules;
use super::set::{Meaning, matching};
use super::stanza::Stanza;
use crate::disk::Disk;
use crate::sexp::{self, Sexp, atom_field, atoms, field};
use crate::source::real_path;

/// The one flag of dune's default profile that affects typing.
const DEV_FLAG: &str = "-strict-sequence";

#[derive(Default)]
pub(crate) struct Folder {
    pub dir: PathBuf,
    /// The enclosing projects and workspaces, outermost first.
    pub roots: Vec<PathBuf>,
    /// One of the roots has a `dune-project` or a `dune-workspace`.
    pub in_project: bool,
    /// Why the `dune` file cannot be read.
    pub problem: Option<String>,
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
    pub fn read(disk: &Disk, dir: &Path, parent: Option<Rc<Self>>) -> Self {
        let mut folder = Self { dir: dir.to_path_buf(), flags: vec![DEV_FLAG.to_owned()], ..Self::default() };
        let text = disk.text(&dir.join("dune"));
        let is_root = ["dune-project", "dune-workspace"].iter().any(|file| disk.exists(&dir.join(file)));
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
        forms.extend(text.map(|text| folder.parse(&text, &dir.join("dune"))).unwrap_or_default());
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
        let in_build = self.roots.iter().any(|root| self.dir.starts_with(root.join("_build")));
        let unlisted = !self.stanzas.is_empty() || self.owner.is_some() || in_build;
        let reason = self.problem.as_deref().or(unlisted.then_some("No dune stanza lists this file"))?;
        Some(format!("{reason}, so modules that are not found are not checked."))
    }

    pub(super) fn subfolders(&self, disk: &Disk) -> Vec<String> {
        let all = disk.folders(&self.dir);
        let mut names = match &self.dirs {
            Some(set) => Meaning { standard: &all, element: &str::to_owned, include: &|_| Vec::new() }
                .eval(&expand_globs(set, &all)),
            None => all.clone(),
        };
        let data: Vec<String> = self.data_only_dirs.iter().flat_map(|glob| matching(glob, &all)).collect();
        names.retain(|name| !data.contains(name) && !name.starts_with('.') && !name.is_empty() && !name.contains('/'));
        names
    }

    /// The file that a build has made under this name, if there is one.
    pub(super) fn built(&self, disk: &Disk, file: &str) -> Option<PathBuf> {
        let place =
            |root: &PathBuf| Some(root.join("_build/default").join(self.dir.strip_prefix(root).ok()?).join(file));
        self.roots.iter().filter_map(place).find(|path| disk.exists(path))
    }

    /// The flags that a `flags` field gives in this folder.
    pub(super) fn eval_flags(&self, disk: &Disk, set: &[Sexp]) -> Vec<String> {
        let include = |file: &str| {
            let text = disk.text(&self.dir.join(file)).or_else(|| disk.text(&self.built(disk, file)?));
            text.and_then(|text| sexp::parse(&text).ok()).unwrap_or_default()
        };
        Meaning { standard: &self.flags, element: &str::to_owned, include: &include }.eval(set)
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

    fn read_forms(&mut self, disk: &Disk, mut pending: Vec<Sexp>) {
        let mut included = Vec::new();
        pending.reverse();
        while let Some(form) = pending.pop() {
            match form.form() {
                Some(("include", [Sexp::Atom(file)])) => {
                    let file = real_path(&self.dir.join(file));
                    if !included.contains(&file) {
                        let text = disk.text(&file).unwrap_or_default();
                        pending.extend(self.parse(&text, &file).into_iter().rev());
                        included.push(file);
                    }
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
            ("env", _) => {
                let profile = fields.iter().filter_map(Sexp::form).find(|(profile, _)| matches!(*profile, "dev" | "_"));
                if let Some(set) = profile.and_then(|(_, fields)| field(fields, "flags")) {
                    self.flags = self.eval_flags(disk, set);
                }
            }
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
