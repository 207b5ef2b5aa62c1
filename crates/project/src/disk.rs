//! Every question about the layout goes through here, so that it can be asked again.

use std::cell::{Cell, RefCell};
use std::fs::{self, DirEntry};
use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::source::{self, in_real_folder};
use crate::stamp::FileStamp;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Modules,
    Folders,
    Text,
    Exists,
    Stamp,
    RealPath,
    /// One about a folder's names or a file's text, known by a hash of what it asks.
    About(u64),
}

struct Answer {
    question: Question,
    hash: u64,
    /// While the path has this stamp, the answer holds. `None` if that cannot be relied on.
    stamp: Option<FileStamp>,
    /// Gives the hash of the present answer.
    ask: Box<AskAgain>,
}

type AskAgain = dyn Fn(&Editor, &Path) -> u64;

/// What an editor has in place of the disk.
#[derive(Default)]
struct Editor {
    /// Each counts as a file of its folder, whether or not it is saved, or has been deleted since.
    buffers: FxHashSet<PathBuf>,
    /// By real path.
    texts: FxHashMap<PathBuf, String>,
}

#[derive(Default)]
pub(crate) struct Disk {
    /// The first answer to each question about a path.
    answers: RefCell<FxHashMap<PathBuf, Vec<Answer>>>,
    /// A question has had two answers, so the view is wrong whichever holds now.
    is_torn: Cell<bool>,
    editor: Editor,
}

/// The endings of the files that show that a module exists.
const MODULE_ENDINGS: &[&str] =
    &[".ml", ".mli", ".cmi", ".mll", ".mly", ".mlp", ".mlg", ".mlx", ".re", ".rei", ".ml.in", ".ml-gen"];

pub(crate) fn is_module_file(name: &str) -> bool {
    !name.starts_with('.') && MODULE_ENDINGS.iter().any(|ending| name.ends_with(ending))
}

impl Disk {
    /// The sorted names of the folder's files that stand for modules.
    pub fn modules(&self, dir: &Path) -> Vec<String> {
        self.ask(Question::Modules, dir, Editor::modules)
    }

    /// The sorted names of all that the folder holds.
    pub fn files(&self, dir: &Path) -> Vec<String> {
        self.about_names(dir, "all", |names| names)
    }

    /// The sorted names of the subfolders that dune would enter.
    pub fn folders(&self, dir: &Path) -> Vec<String> {
        let (names, links) = self.ask(Question::Folders, dir, |_, dir| list_folders(dir));
        // The folder's stamp does not change when the target of a link comes or goes.
        links.iter().for_each(|link| _ = self.exists(link));
        names
    }

    pub fn text(&self, path: &Path) -> Option<String> {
        self.ask(Question::Text, path, Editor::text)
    }

    /// What `read` makes of a file's text. An edit that leaves this the same outdates nothing. `topic` must tell
    /// `read` from every other function that is given for this file.
    pub fn about_text<T: Hash>(&self, path: &Path, topic: impl Hash, read: impl Fn(&str) -> T + 'static) -> Option<T> {
        let question = Question::About(FxBuildHasher.hash_one(topic));
        self.ask(question, path, move |editor, path| editor.text(path).map(|text| read(&text)))
    }

    /// Likewise for the sorted names of all that a folder holds.
    pub fn about_names<T: Hash>(&self, dir: &Path, topic: impl Hash, read: impl Fn(Vec<String>) -> T + 'static) -> T {
        self.ask(Question::About(FxBuildHasher.hash_one(topic)), dir, move |_, dir| read(list_files(dir)))
    }

    /// Whether a file has this text. `None` if it cannot be read.
    pub fn has_text(&self, path: &Path, text: String) -> Option<bool> {
        self.about_text(path, FxBuildHasher.hash_one(&text), move |own| own == text)
    }

    /// The text for an answer that [`Self::about_text`] has been asked to cover.
    pub fn text_unnoted(&self, path: &Path) -> Option<String> {
        self.editor.text(path)
    }

    pub fn exists(&self, path: &Path) -> bool {
        self.ask(Question::Exists, path, |_, path| path.exists())
    }

    /// Notes the version of a file that is about to be read.
    pub fn watch(&self, path: &Path) {
        self.ask(Question::Stamp, path, |_, path| FileStamp::of(path));
    }

    /// The same as [`source::real_path`]. A link may come to lead elsewhere, so that is noted.
    pub fn real_path(&self, path: &Path) -> PathBuf {
        let real = source::real_path(path);
        if real == path { real } else { self.ask(Question::RealPath, path, |_, path| source::real_path(path)) }
    }

    pub fn add_buffer(&mut self, path: &Path) -> bool {
        let path = in_real_folder(path);
        self.editor.buffers.insert(path.clone()) && self.was_listed(&path) && !path.exists()
    }

    pub fn remove_buffer(&mut self, path: &Path) -> bool {
        let path = in_real_folder(path);
        self.editor.buffers.remove(&path) && self.was_listed(&path) && !path.exists()
    }

    pub fn set_text(&mut self, real: &Path, text: Option<&str>) -> bool {
        match text {
            Some(text) => text.clone_into(self.editor.texts.entry(real.to_path_buf()).or_default()),
            None => _ = self.editor.texts.remove(real),
        }
        let mut answers = self.answers.get_mut().get(real).into_iter().flatten();
        answers.any(|answer| (answer.ask)(&self.editor, real) != answer.hash)
    }

    pub fn has_changed(&self) -> bool {
        let has_other_answer = |(path, answers): (&PathBuf, &mut Vec<Answer>)| {
            let stamp = FileStamp::of(path).settled();
            answers.iter_mut().filter(|answer| stamp.is_none() || stamp != answer.stamp).any(|answer| {
                let holds = (answer.ask)(&self.editor, path) == answer.hash;
                answer.stamp = stamp.filter(|_| holds);
                !holds
            })
        };
        self.is_torn.get() || self.answers.borrow_mut().iter_mut().any(has_other_answer)
    }

    fn was_listed(&self, file: &Path) -> bool {
        let answers = self.answers.borrow();
        let of_folder = file.parent().and_then(|dir| answers.get(dir));
        of_folder.into_iter().flatten().any(|answer| answer.question == Question::Modules)
    }

    fn ask<T: Hash>(&self, question: Question, path: &Path, find: impl Fn(&Editor, &Path) -> T + 'static) -> T {
        let found = find(&self.editor, path);
        let (hash, mut answers) = (FxBuildHasher.hash_one(&found), self.answers.borrow_mut());
        let answers = answers.entry(path.to_path_buf()).or_default();
        match answers.iter().find(|answer| answer.question == question) {
            Some(first) => self.is_torn.set(self.is_torn.get() || first.hash != hash),
            None => {
                let ask = Box::new(move |editor: &Editor, path: &Path| FxBuildHasher.hash_one(find(editor, path)));
                answers.push(Answer { question, hash, stamp: None, ask });
            }
        }
        found
    }
}

impl Editor {
    fn modules(&self, dir: &Path) -> Vec<String> {
        let saved = entries(dir).map(|entry| entry.file_name());
        let open = self.buffers.iter().filter(|path| path.parent() == Some(dir));
        let mut names: Vec<String> = saved
            .chain(open.filter_map(|path| Some(path.file_name()?.to_owned())))
            .filter_map(|name| name.into_string().ok())
            .filter(|name| is_module_file(name))
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    fn text(&self, path: &Path) -> Option<String> {
        self.texts.get(path).cloned().or_else(|| source::read(path).ok().map(|source| source.text))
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

/// Also gives the links that may lead to a folder.
fn list_folders(dir: &Path) -> (Vec<String>, Vec<PathBuf>) {
    // A link to an enclosing folder would make the tree endless.
    let leads_on = |link: PathBuf| {
        let target = source::real_path(&link);
        target.is_dir() && !dir.ancestors().any(|above| source::real_path(above).starts_with(&target))
    };
    let (mut names, mut links) = (Vec::new(), Vec::new());
    for entry in entries(dir) {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with(['.', '_']));
        let (Some(name), Ok(kind)) = (name, entry.file_type()) else { continue };
        links.extend((kind.is_symlink() && !is_module_file(&name)).then(|| entry.path()));
        names.extend((kind.is_dir() || kind.is_symlink() && leads_on(entry.path())).then_some(name));
    }
    names.sort_unstable();
    links.sort_unstable();
    (names, links)
}
