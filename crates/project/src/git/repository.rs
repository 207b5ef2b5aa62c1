//! Opening the repository that a folder lies in, or saying why that cannot be done.

use std::path::{Path, PathBuf};

use git2::{ErrorCode, Repository};

use crate::real_path;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GitError {
    #[error("it is not in a git repository, so it has no earlier version")]
    NoRepository,
    #[error("the git repository at {} has no revision `{revision}`{hint}", .root.display())]
    UnknownRevision { root: PathBuf, revision: String, hint: &'static str },
    #[error("its git repository cannot be read: {0}")]
    Unreadable(String),
}

impl From<git2::Error> for GitError {
    fn from(error: git2::Error) -> Self {
        Self::Unreadable(error.message().to_owned())
    }
}

/// The repository, and the real path of its work tree.
pub fn around(folder: &Path) -> Result<(Repository, PathBuf), GitError> {
    let error = match Repository::discover(folder) {
        Ok(repository) => {
            let root = real_path(repository.workdir().ok_or(GitError::NoRepository)?);
            return Ok((repository, root));
        }
        Err(error) => error,
    };
    let unreadable = |why: &str| GitError::Unreadable(why.to_owned());
    let Some(root) = folder.ancestors().find(|above| above.join(".git").exists()) else {
        return Err(if error.code() == ErrorCode::NotFound { GitError::NoRepository } else { error.into() });
    };
    let Ok(directory) = Repository::discover_path(folder, [""; 0]) else { return Err(unreadable("`.git` is damaged")) };
    match error.code() {
        _ if directory.join("reftable").is_dir() => Err(unreadable(
            "it keeps its references in a reftable, which typeblame does not read; `git refs migrate --ref-format=files` converts it",
        )),
        ErrorCode::NotFound => Err(unreadable("`.git` is damaged")),
        // Git refuses another user's repository because it could name programs to run. We run none, but its old texts
        // end up in fixes, so they must come from someone who could write to the folder anyway.
        ErrorCode::Owner if have_one_owner(&[folder, &root.join(".git"), &directory]) => {
            Ok((Repository::open_bare(directory)?, root.to_path_buf()))
        }
        ErrorCode::Owner => Err(unreadable("it belongs to another user, and git's `safe.directory` does not name it")),
        _ => Err(error.into()),
    }
}

#[cfg(unix)]
fn have_one_owner(paths: &[&Path]) -> bool {
    use std::os::unix::fs::MetadataExt;
    let owners: Vec<Option<u32>> = paths.iter().map(|path| Some(path.symlink_metadata().ok()?.uid())).collect();
    owners.iter().all(|owner| owner.is_some() && *owner == owners[0])
}

#[cfg(not(unix))]
fn have_one_owner(_paths: &[&Path]) -> bool {
    false
}
