//! Finds the source files under a folder.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::source::{ReadError, read, real_path};

/// The later ones win.
pub(crate) const IGNORE_FILES: [&str; 3] = [".git/info/exclude", ".gitignore", ".ignore"];

/// A file gives itself. A folder gives its `.ml` and `.mli` files in order, without hidden
/// ones, those that ignore files name, and those that a build or a package manager made.
pub fn sources(path: &Path) -> Vec<Result<PathBuf, ReadError>> {
    if !path.is_dir() {
        return vec![Ok(path.to_path_buf())];
    }
    let (real, mut found) = (real_path(path), Vec::new());
    visit(path, &real, &Ignores::above(&real), &mut found);
    found
}

fn visit(dir: &Path, real: &Path, above: &Rc<Ignores>, found: &mut Vec<Result<PathBuf, ReadError>>) {
    let contents = match Contents::of(real, above, usize::MAX) {
        Ok(contents) => contents,
        Err(error) => return found.push(Err(ReadError::new(Some(dir), error.into()))),
    };
    for Entry { name, kind } in &contents.wanted {
        match kind.is_dir() {
            true => visit(&dir.join(name), &real.join(name), &contents.ignores, found),
            false => found.push(Ok(dir.join(name))),
        }
    }
}

/// Whether a build or a package manager made the file, or a folder above it.
pub(crate) fn is_made(path: &Path) -> bool {
    path.iter().any(is_made_folder)
}

fn is_made_folder(name: &OsStr) -> bool {
    matches!(name.to_str(), Some("_build" | "_opam" | "_esy" | "node_modules"))
}

/// What one folder holds.
pub(crate) struct Contents {
    /// Its sources, and the folders that may have more, in order. Links to folders are not among them.
    pub wanted: Vec<Entry>,
    /// How many entries of any kind were looked at.
    pub seen: usize,
    pub ignores: Rc<Ignores>,
}

pub(crate) struct Entry {
    pub name: OsString,
    pub kind: fs::FileType,
}

impl Contents {
    /// It looks at no more than `most` entries.
    pub fn of(real: &Path, above: &Rc<Ignores>, most: usize) -> io::Result<Self> {
        let entries: Vec<_> = fs::read_dir(real)?.take(most).flatten().collect();
        let ignores = Rc::new(Ignores { rules: rules_in(real), above: Some(above.clone()) });
        let wanted = |entry: &fs::DirEntry| {
            let (name, path, kind) = (entry.file_name(), entry.path(), entry.file_type().ok()?);
            let is_wanted = match kind.is_dir() {
                true => !is_made_folder(&name),
                false => {
                    path.extension().is_some_and(|ending| ending == "ml" || ending == "mli")
                        && !(kind.is_symlink() && path.is_dir())
                }
            };
            let is_hidden = name.as_encoded_bytes().starts_with(b".");
            (is_wanted && !ignores.verdict(&path, kind.is_dir()).unwrap_or(is_hidden)).then_some(Entry { name, kind })
        };
        let mut wanted: Vec<Entry> = entries.iter().filter_map(wanted).collect();
        wanted.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Self { wanted, seen: entries.len(), ignores })
    }
}

/// The rules of one folder's ignore files, which win over those of the folders above it.
pub(crate) struct Ignores {
    rules: Gitignore,
    above: Option<Rc<Ignores>>,
}

impl Ignores {
    /// The user's global rules, and those of the folders above this one.
    pub fn above(real: &Path) -> Rc<Self> {
        let global = Rc::new(Self { rules: GitignoreBuilder::new(real).build_global().0, above: None });
        let folders: Vec<&Path> = real.ancestors().skip(1).collect();
        folders.iter().rev().fold(global, |above, dir| Rc::new(Self { rules: rules_in(dir), above: Some(above) }))
    }

    /// Whether the path is ignored. `None` if no rule speaks of it.
    fn verdict(&self, real: &Path, is_dir: bool) -> Option<bool> {
        let levels = std::iter::successors(Some(self), |level| level.above.as_deref());
        let mut verdicts = levels.map(|level| level.rules.matched(real, is_dir));
        verdicts.find(|verdict| !verdict.is_none()).map(|verdict| verdict.is_ignore())
    }
}

/// The library would open an ignore file whatever it is, and a pipe or a device never ends. A malformed line is no
/// reason to fail, as it is none for git.
fn rules_in(dir: &Path) -> Gitignore {
    let mut builder = GitignoreBuilder::new(dir);
    for file in IGNORE_FILES.iter().filter_map(|name| read(&dir.join(name)).ok()) {
        file.text.lines().for_each(|line| drop(builder.add_line(None, line)));
    }
    builder.build().unwrap_or_else(|_| Gitignore::empty())
}
