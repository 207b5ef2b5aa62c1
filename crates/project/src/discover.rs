//! Finds the source files under a folder.

use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::source::{ReadError, read, real_path};

/// The later ones win.
const IGNORE_FILES: [&str; 3] = [".git/info/exclude", ".gitignore", ".ignore"];

/// A file gives itself. A folder gives its `.ml` and `.mli` files in order, without hidden
/// ones, those that ignore files name, and those that a build or a package manager made.
pub fn sources(path: &Path) -> Vec<Result<PathBuf, ReadError>> {
    if !path.is_dir() {
        return vec![Ok(path.to_path_buf())];
    }
    let real = real_path(path);
    let mut ignores: Vec<Gitignore> = real.ancestors().skip(1).map(ignored_in).collect();
    ignores.push(GitignoreBuilder::new(&real).build_global().0);
    ignores.reverse();
    let mut found = Vec::new();
    visit(path, &real, &mut ignores, &mut found);
    found
}

/// The library would open an ignore file whatever it is, and a pipe or a device never ends. A malformed line is no
/// reason to fail, as it is none for git.
fn ignored_in(dir: &Path) -> Gitignore {
    let mut builder = GitignoreBuilder::new(dir);
    for file in IGNORE_FILES.iter().filter_map(|name| read(&dir.join(name)).ok()) {
        file.text.lines().for_each(|line| drop(builder.add_line(None, line)));
    }
    builder.build().unwrap_or_else(|_| Gitignore::empty())
}

/// Links to folders are not followed.
fn visit(dir: &Path, real: &Path, ignores: &mut Vec<Gitignore>, found: &mut Vec<Result<PathBuf, ReadError>>) {
    let mut entries: Vec<_> = match fs::read_dir(dir) {
        Ok(entries) => entries.flatten().collect(),
        Err(error) => return found.push(Err(ReadError::new(Some(dir), error.into()))),
    };
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    ignores.push(ignored_in(real));
    for entry in entries {
        let (name, path, is_dir) = (entry.file_name(), entry.path(), entry.file_type().is_ok_and(|kind| kind.is_dir()));
        let is_wanted = match is_dir {
            true => !matches!(name.to_str(), Some("_build" | "_opam" | "_esy" | "node_modules")),
            false => path.extension().is_some_and(|ending| ending == "ml" || ending == "mli") && !path.is_dir(),
        };
        let real = real.join(&name);
        let verdict = || ignores.iter().rev().map(|it| it.matched(&real, is_dir)).find(|verdict| !verdict.is_none());
        if !is_wanted || verdict().map_or(name.as_encoded_bytes().starts_with(b"."), |verdict| verdict.is_ignore()) {
            continue;
        }
        if is_dir { visit(&path, &real, ignores, found) } else { found.push(Ok(path)) }
    }
    ignores.pop();
}
