//! Files as they were at a git revision. The objects are read with a library, since running `git` in a folder can
//! run that folder's hooks and helpers.

mod repository;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use git2::{ErrorCode, FileMode, ObjectType, Oid, Repository, TreeEntry, TreeWalkMode, TreeWalkResult};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::repository::GitError;
use crate::{MAX_FILE_SIZE, decode, real_path};

/// How many files that are gone are compared with one that is new, to find its old name.
const MOST_RENAMES: usize = 400;

type Earlier = Result<Option<Arc<str>>, GitError>;

/// A revision such as `HEAD`, which is looked up once in each repository that a file is asked of.
pub struct GitRevision {
    name: String,
    /// Real paths. A submodule of the repository of one of them is at the commit that the revision records for it.
    viewpoints: Vec<PathBuf>,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    /// By the root of the work tree.
    commits: FxHashMap<PathBuf, Result<Commit, GitError>>,
    /// The root of each folder's work tree.
    roots: FxHashMap<PathBuf, Result<PathBuf, GitError>>,
    files: FxHashMap<PathBuf, Earlier>,
}

struct Commit {
    repository: Repository,
    root: PathBuf,
    /// `None` in a submodule that was added after the revision.
    tree: Option<Oid>,
    /// The sources that it has and the work tree lacks.
    gone: Option<Vec<(PathBuf, Oid)>>,
}

impl GitRevision {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), viewpoints: Vec::new(), known: Mutex::default() }
    }

    /// The name is one of the repositories that these paths lie in, and not of their submodules.
    #[must_use]
    pub fn seen_from(self, paths: impl IntoIterator<Item = PathBuf>) -> Self {
        Self { viewpoints: paths.into_iter().map(|path| real_path(&path)).collect(), ..self }
    }

    /// Fails unless the file or folder is in a repository that has this revision.
    pub fn verify(&self, path: &Path) -> Result<(), GitError> {
        self.known().commit(self, &real_path(path)).map(|_| ())
    }

    /// The text that the file at this real path had, under its name or an older one. `None` if it is new.
    pub fn text(&self, real: &Path) -> Earlier {
        let mut known = self.known();
        if let Some(text) = known.files.get(real) {
            return text.clone();
        }
        let text = known.commit(self, real).and_then(|commit| commit.text(real));
        known.files.insert(real.to_path_buf(), text.clone());
        text
    }

    /// Whether the name now stands for other files in a repository that has been read, as after a commit.
    pub fn has_moved(&self) -> bool {
        let now = Self { viewpoints: self.viewpoints.clone(), ..Self::new(&self.name) };
        let tree =
            |revision: &Self, root: &Path| revision.known().commit(revision, root).ok().map(|commit| commit.tree);
        let roots = Vec::from_iter(self.known().commits.keys().cloned());
        roots.iter().any(|root| tree(self, root) != tree(&now, root))
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Known {
    fn root(&mut self, real: &Path) -> Result<PathBuf, GitError> {
        let folder = real.ancestors().find(|path| path.is_dir()).ok_or(GitError::NoRepository)?;
        let find = || repository::around(folder).map(|(_, root)| root);
        self.roots.entry(folder.to_path_buf()).or_insert_with(find).clone()
    }

    fn commit(&mut self, revision: &GitRevision, real: &Path) -> Result<&mut Commit, GitError> {
        let root = self.root(real)?;
        if !self.commits.contains_key(&root) {
            let commit = self.look_up(revision, &root);
            self.commits.insert(root.clone(), commit);
        }
        self.commits.get_mut(&root).ok_or(GitError::NoRepository)?.as_mut().map_err(|error| error.clone())
    }

    fn look_up(&mut self, revision: &GitRevision, root: &Path) -> Result<Commit, GitError> {
        let (repository, root) = repository::around(root)?;
        let tree = match self.superproject(revision, &root) {
            Some(outer) => {
                let recorded = self.commit(revision, &outer)?.submodule(&root, &repository)?;
                let absent = |_| GitError::UnknownRevision {
                    root: root.clone(),
                    revision: recorded.map(|id| id.to_string()).unwrap_or_default(),
                    hint: " (it is a submodule, and this is the commit that is recorded for it: fetch it there)",
                };
                recorded
                    .map(|id| repository.find_commit(id).map(|commit| commit.tree_id()))
                    .transpose()
                    .map_err(absent)?
            }
            None => Some(tree_named(&repository, &root, &revision.name)?),
        };
        Ok(Commit { repository, root, tree, gone: None })
    }

    /// The root of the repository that this one is a submodule of, if the revision is meant there or further out.
    /// A name that only the submodule has is its own.
    fn superproject(&mut self, revision: &GitRevision, root: &Path) -> Option<PathBuf> {
        let above = root.parent()?;
        let is_outside = |path: &PathBuf| self.root(path).is_ok_and(|outer| above.starts_with(outer));
        revision.viewpoints.iter().any(is_outside).then_some(())?;
        let (outer, outer_root) = repository::around(above).ok()?;
        let entry = outer.index().ok()?.get_path(root.strip_prefix(&outer_root).ok()?, 0)?;
        (entry.mode == u32::from(FileMode::Commit)).then_some(())?;
        let is_unknown = matches!(self.commit(revision, &outer_root), Err(GitError::UnknownRevision { .. }));
        (!is_unknown).then_some(outer_root)
    }
}

fn tree_named(repository: &Repository, root: &Path, revision: &str) -> Result<Oid, GitError> {
    let unknown = |error: git2::Error| match error.code() {
        ErrorCode::NotFound if error.class() == git2::ErrorClass::Odb => error.into(),
        ErrorCode::NotFound | ErrorCode::InvalidSpec | ErrorCode::Ambiguous | ErrorCode::UnbornBranch => {
            let hint = if repository.is_shallow() { " (it is a shallow clone)" } else { "" };
            GitError::UnknownRevision { root: root.to_path_buf(), revision: revision.to_owned(), hint }
        }
        _ => error.into(),
    };
    Ok(repository.revparse_single(revision).map_err(unknown)?.peel_to_tree()?.id())
}

impl Commit {
    /// The commit that it records for the submodule that is now in this folder, and may have been in another.
    fn submodule(&self, folder: &Path, inner: &Repository) -> Result<Option<Oid>, GitError> {
        let (Some(tree), Ok(relative)) = (self.tree, folder.strip_prefix(&self.root)) else { return Ok(None) };
        let recorded = |entry: &TreeEntry| (entry.kind() == Some(ObjectType::Commit)).then(|| entry.id());
        let tree = self.repository.find_tree(tree)?;
        let mut found = tree.get_path(relative).ok().and_then(|entry| recorded(&entry));
        if found.is_none() {
            tree.walk(TreeWalkMode::PreOrder, |_, entry| {
                found = found.or(recorded(entry).filter(|&id| inner.find_commit(id).is_ok()));
                TreeWalkResult::Ok
            })?;
        }
        Ok(found)
    }

    fn text(&mut self, real: &Path) -> Earlier {
        let (Some(tree), Ok(relative)) = (self.tree, real.strip_prefix(&self.root)) else { return Ok(None) };
        let entry = self.repository.find_tree(tree)?.get_path(relative);
        match entry {
            Ok(entry) if entry.kind() == Some(ObjectType::Blob) => self.blob(entry.id()),
            Ok(_) => Ok(None),
            Err(error) if error.class() == git2::ErrorClass::Tree => self.renamed(tree, real),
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
    fn renamed(&mut self, tree: Oid, real: &Path) -> Earlier {
        let Ok(now) = crate::read(real) else { return Ok(None) };
        let lines: FxHashSet<&str> = now.text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        if self.gone.is_none() {
            self.gone = Some(self.find_gone(tree)?);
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

    fn find_gone(&self, tree: Oid) -> Result<Vec<(PathBuf, Oid)>, GitError> {
        let mut gone = Vec::new();
        self.repository.find_tree(tree)?.walk(TreeWalkMode::PreOrder, |folder, entry| {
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
