//! Every question about the layout goes through here, so that it can be asked again.

use std::cell::RefCell;
use std::fs::{self, DirEntry};
use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::source::{self, FileStamp, in_real_folder};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Modules,
    Files,
    Folders,
    Text,
    Exists,
    Stamp,
}

struct Answer {
    hash: u64,
    /// While the path has this stamp, the answer holds. `None` if that cannot be relied on.
    stamp: Option<FileStamp>,
}

#[derive(Default)]
pub(crate) struct Disk {
    /// The first answer to each question.
    answers: RefCell<FxHashMap<(Question, PathBuf), Answer>>,
    /// Buffers that had no file when they were opened.
    unsaved: FxHashSet<PathBuf>,
}

/// The endings of the files that show that a module exists.
const MODULE_ENDINGS: &[&str] =
    &[".ml", ".mli", ".cmi", ".mll", ".mly", ".mlp", ".mlg", ".mlx", ".re", ".rei", ".ml.in", ".ml-gen"];

impl Disk {
    /// The sorted names of the folder's files that stand for modules.
    pub fn modules(&self, dir: &Path) -> Vec<String> {
        self.record(Question::Modules, dir, self.list_modules(dir))
    }

    /// The sorted names of all that the folder holds.
    pub fn files(&self, dir: &Path) -> Vec<String> {
        self.record(Question::Files, dir, list_files(dir))
    }

    /// The sorted names of the subfolders that dune would enter.
    pub fn folders(&self, dir: &Path) -> Vec<String> {
        self.record(Question::Folders, dir, list_folders(dir))
    }

    pub fn text(&self, path: &Path) -> Option<String> {
        self.record(Question::Text, path, read_text(path))
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.record(Question::Exists, path, path.exists())
    }

    /// Notes the version of a file that is about to be read.
    pub fn watch(&self, path: &Path) {
        self.record(Question::Stamp, path, FileStamp::of(path));
    }

    pub fn add_buffer(&mut self, path: &Path) -> bool {
        if path.exists() {
            return false;
        }
        let path = in_real_folder(path);
        self.was_listed(&path) & self.unsaved.insert(path)
    }

    pub fn remove_buffer(&mut self, path: &Path) -> bool {
        if self.unsaved.is_empty() {
            return false;
        }
        let path = in_real_folder(path);
        self.unsaved.remove(&path) && self.was_listed(&path) && !path.exists()
    }

    pub fn has_changed(&self) -> bool {
        self.answers.borrow_mut().iter_mut().any(|((question, path), answer)| {
            let stamp = FileStamp::settled(path);
            if stamp.is_some() && stamp == answer.stamp {
                return false;
            }
            let hash = match question {
                Question::Modules => FxBuildHasher.hash_one(self.list_modules(path)),
                Question::Files => FxBuildHasher.hash_one(list_files(path)),
                Question::Folders => FxBuildHasher.hash_one(list_folders(path)),
                Question::Text => FxBuildHasher.hash_one(read_text(path)),
                Question::Exists => FxBuildHasher.hash_one(path.exists()),
                Question::Stamp => FxBuildHasher.hash_one(FileStamp::of(path)),
            };
            answer.stamp = stamp.filter(|_| hash == answer.hash);
            hash != answer.hash
        })
    }

    fn was_listed(&self, file: &Path) -> bool {
        file.parent().is_some_and(|dir| self.answers.borrow().contains_key(&(Question::Modules, dir.to_path_buf())))
    }

    fn record<T: Hash>(&self, question: Question, path: &Path, answer: T) -> T {
        let mut answers = self.answers.borrow_mut();
        answers
            .entry((question, path.to_path_buf()))
            .or_insert_with(|| Answer { hash: FxBuildHasher.hash_one(&answer), stamp: None });
        answer
    }

    fn list_modules(&self, dir: &Path) -> Vec<String> {
        let saved = entries(dir).map(|entry| entry.file_name());
        let unsaved = self.unsaved.iter().filter(|path| path.parent() == Some(dir));
        let mut names: Vec<String> = saved
            .chain(unsaved.filter_map(|path| Some(path.file_name()?.to_owned())))
            .filter_map(|name| name.into_string().ok())
            .filter(|name| !name.starts_with('.') && MODULE_ENDINGS.iter().any(|ending| name.ends_with(ending)))
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}

fn entries(dir: &Path) -> impl Iterator<Item = DirEntry> {
    fs::read_dir(dir).into_iter().flatten().flatten()
}

fn list_files(dir: &Path) -> Vec<String> {
    let mut names: Vec<String> = entries(dir).filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort_unstable();
    names
}

fn list_folders(dir: &Path) -> Vec<String> {
    // A link to an enclosing folder would make the tree endless.
    let leads_on = |link: PathBuf| {
        let target = source::real_path(&link);
        target.is_dir() && !dir.ancestors().any(|above| source::real_path(above).starts_with(&target))
    };
    let mut names: Vec<String> = entries(dir)
        .filter(|entry| {
            entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_symlink() && leads_on(entry.path()))
        })
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| !name.starts_with(['.', '_']))
        .collect();
    names.sort_unstable();
    names
}

fn read_text(path: &Path) -> Option<String> {
    source::read(path).ok().map(|source| source.text)
}
