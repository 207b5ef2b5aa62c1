//! Files as they were at a git revision. The objects are read with a library, since running `git` in a folder can
//! run that folder's hooks and helpers.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use git2::{ErrorCode, ObjectType, Oid, Repository, TreeWalkMode, TreeWalkResult};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{MAX_FILE_SIZE, decode, real_path};

/// How many files that are gone are compared with one that is new, to find its old name.
const MOST_RENAMES: usize = 400;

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

type Earlier = Result<Option<Arc<str>>, GitError>;

/// A revision such as `HEAD`, which is looked up once in each repository that a file is asked of.
pub struct GitRevision {
    name: String,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    /// By the path of the git directory.
    commits: FxHashMap<PathBuf, Commit>,
    /// The git directory of each folder.
    folders: FxHashMap<PathBuf, PathBuf>,
    files: FxHashMap<PathBuf, Earlier>,
}

struct Commit {
    repository: Repository,
    root: PathBuf,
    tree: Oid,
    /// The sources that it has and the work tree lacks.
    gone: Option<Vec<(PathBuf, Oid)>>,
}

impl GitRevision {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), known: Mutex::default() }
    }

    /// Fails unless the file or folder is in a repository that has this revision.
    pub fn verify(&self, path: &Path) -> Result<(), GitError> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        known.commit(&self.name, &real_path(path)).map(|_| ())
    }

    /// The text that the file at this real path had, under its name or an older one. `None` if it is new.
    pub fn text(&self, real: &Path) -> Earlier {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(text) = known.files.get(real) {
            return text.clone();
        }
        let text = known.commit(&self.name, real).and_then(|commit| commit.text(real));
        known.files.insert(real.to_path_buf(), text.clone());
        text
    }
}

impl Known {
    fn commit(&mut self, revision: &str, real: &Path) -> Result<&mut Commit, GitError> {
        let folder = real.ancestors().find(|path| path.is_dir()).ok_or(GitError::NoRepository)?;
        if !self.folders.contains_key(folder) {
            let repository = Repository::discover(folder).map_err(|error| match error.code() {
                ErrorCode::NotFound if folder.ancestors().any(|it| it.join(".git").exists()) => {
                    GitError::Unreadable("`.git` is damaged".into())
                }
                ErrorCode::NotFound => GitError::NoRepository,
                _ => error.into(),
            })?;
            let directory = repository.path().to_path_buf();
            if !self.commits.contains_key(&directory) {
                self.commits.insert(directory.clone(), Commit::new(repository, revision)?);
            }
            self.folders.insert(folder.to_path_buf(), directory);
        }
        self.commits.get_mut(&self.folders[folder]).ok_or(GitError::NoRepository)
    }
}

impl Commit {
    fn new(repository: Repository, revision: &str) -> Result<Self, GitError> {
        let root = real_path(repository.workdir().ok_or(GitError::NoRepository)?);
        let unknown = |error: git2::Error| match error.code() {
            ErrorCode::NotFound if error.class() == git2::ErrorClass::Odb => error.into(),
            ErrorCode::NotFound | ErrorCode::InvalidSpec | ErrorCode::Ambiguous | ErrorCode::UnbornBranch => {
                let hint = if repository.is_shallow() { " (it is a shallow clone)" } else { "" };
                GitError::UnknownRevision { root: root.clone(), revision: revision.to_owned(), hint }
            }
            _ => error.into(),
        };
        let tree = repository.revparse_single(revision).map_err(unknown)?.peel_to_tree()?.id();
        Ok(Self { repository, root, tree, gone: None })
    }

    fn text(&mut self, real: &Path) -> Earlier {
        let Ok(relative) = real.strip_prefix(&self.root) else { return Ok(None) };
        let entry = self.repository.find_tree(self.tree)?.get_path(relative);
        match entry {
            Ok(entry) if entry.kind() == Some(ObjectType::Blob) => self.blob(entry.id()),
            Ok(_) => Ok(None),
            Err(error) if error.class() == git2::ErrorClass::Tree => self.renamed(real),
            Err(error) => Err(error.into()),
        }
    }

    /// `None` for what is not OCaml source.
    fn blob(&self, id: Oid) -> Earlier {
        if self.repository.odb()?.read_header(id)?.0 > MAX_FILE_SIZE {
            return Ok(None);
        }
        Ok(decode(self.repository.find_blob(id)?.content().to_vec()).ok().map(|source| source.text.into()))
    }

    /// The file that is gone and shares the most lines with this one, if that is at least half of them.
    fn renamed(&mut self, real: &Path) -> Earlier {
        let Ok(now) = crate::read(real) else { return Ok(None) };
        let lines: FxHashSet<&str> = now.text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        if self.gone.is_none() {
            self.gone = Some(self.find_gone()?);
        }
        let candidates = self.gone.iter().flatten().filter(|(path, _)| path.extension() == real.extension());
        let mut best = (lines.len().saturating_sub(1) / 2, None);
        for (_, id) in candidates.take(MOST_RENAMES) {
            let Some(text) = self.blob(*id)? else { continue };
            let shared = text.lines().filter_map(|line| lines.get(line.trim())).collect::<FxHashSet<_>>().len();
            if shared > best.0 {
                best = (shared, Some(text));
            }
        }
        Ok(best.1)
    }

    fn find_gone(&self) -> Result<Vec<(PathBuf, Oid)>, GitError> {
        let mut gone = Vec::new();
        self.repository.find_tree(self.tree)?.walk(TreeWalkMode::PreOrder, |folder, entry| {
            let path = self.root.join(folder).join(&*String::from_utf8_lossy(entry.name_bytes()));
            let is_source = path.extension().is_some_and(|ending| ending == "ml" || ending == "mli");
            if is_source && entry.kind() == Some(ObjectType::Blob) && !path.exists() {
                gone.push((path, entry.id()));
            }
            TreeWalkResult::Ok
        })?;
        Ok(gone)
    }
}
