//! Finds the source files under a folder.

use std::io;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use crate::source::ReadError;

/// A file gives itself. A folder gives its `.ml` and `.mli` files in order, without hidden
/// ones, those that ignore files name, and those that a build or a package manager made.
pub fn sources(path: &Path) -> Vec<Result<PathBuf, ReadError>> {
    if !path.is_dir() {
        return vec![Ok(path.to_path_buf())];
    }
    let mut walk = WalkBuilder::new(path);
    walk.require_git(false).sort_by_file_name(Ord::cmp).filter_entry(|entry| !is_build_folder(entry));
    walk.build()
        .filter_map(|entry| match entry {
            Ok(entry) => is_source(&entry).then(|| Ok(entry.into_path())),
            Err(error) => unreadable(error).map(Err),
        })
        .collect()
}

fn is_build_folder(entry: &DirEntry) -> bool {
    entry.depth() > 0 && matches!(entry.file_name().to_str(), Some("_build" | "_opam" | "_esy" | "node_modules"))
}

fn is_source(entry: &DirEntry) -> bool {
    let path = entry.path();
    path.extension().is_some_and(|extension| extension == "ml" || extension == "mli") && !path.is_dir()
}

/// A malformed line in an ignore file is no reason to fail, as it is none for git.
fn unreadable(error: ignore::Error) -> Option<ReadError> {
    let kind = error.io_error()?.kind();
    let path = match &error {
        ignore::Error::WithPath { path, .. } => Some(path.as_path()),
        _ => None,
    };
    Some(ReadError::new(path, io::Error::from(kind).into()))
}
