//! The earlier texts that closed files are compared with.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use analysis::{Baseline, GitError, GitRevision};

pub struct History {
    /// By real path. A file that is not here is compared with `head`.
    texts: HashMap<PathBuf, Earlier>,
    head: Arc<GitRevision>,
    /// All of the above, until one of them changes.
    whole: Option<Baseline>,
}

struct Earlier {
    text: Arc<str>,
    /// It had no error, and broke no other file. If not, it is only the first text that was seen.
    is_good: bool,
}

fn head() -> Arc<GitRevision> {
    Arc::new(GitRevision::new("HEAD"))
}

impl History {
    pub fn new() -> Self {
        Self { texts: HashMap::new(), head: head(), whole: None }
    }

    /// Why the file's repository gives no baseline, if it has one.
    pub fn git_fault(&self, real: &Path) -> Option<String> {
        if let Err(GitError::Unreadable(why)) = self.head.verify(real) { Some(why) } else { None }
    }

    /// Says whether `HEAD` has moved, and follows it.
    pub fn follow_head(&mut self) -> bool {
        let has_moved = self.head.has_moved();
        if has_moved {
            (self.head, self.whole) = (head(), None);
        }
        has_moved
    }

    pub fn good_text(&self, real: &Path) -> Option<&Arc<str>> {
        self.texts.get(real).filter(|earlier| earlier.is_good).map(|earlier| &earlier.text)
    }

    pub fn set_good_text(&mut self, real: &Path, text: Arc<str>) {
        self.set(real, Earlier { text, is_good: true });
    }

    /// Where nothing earlier is known of a file, its users are compared with this text.
    pub fn note_first_text(&mut self, real: &Path, text: impl FnOnce() -> Arc<str>) {
        if !self.texts.contains_key(real) && self.at_head(real).is_none() {
            self.set(real, Earlier { text: text(), is_good: false });
        }
    }

    pub fn forget(&mut self, real: &Path) {
        self.texts.remove(real);
        self.whole = None;
    }

    /// A text of the file itself that can be taken for good.
    pub fn own_text(&self, real: &Path) -> Option<Arc<str>> {
        self.good_text(real).cloned().or_else(|| self.at_head(real))
    }

    pub fn of_all(&mut self) -> Baseline {
        let whole = self.whole.take().unwrap_or_else(|| self.of(self.texts.keys()));
        self.whole.insert(whole).clone()
    }

    pub fn of<'a>(&self, files: impl IntoIterator<Item = &'a PathBuf>) -> Baseline {
        let known = files.into_iter().filter_map(|real| Some((real.clone(), self.texts.get(real)?.text.clone())));
        known.fold(Baseline::default().with_revision(self.head.clone()), |all, (real, text)| all.with_file(real, text))
    }

    fn at_head(&self, real: &Path) -> Option<Arc<str>> {
        self.head.text(real).ok()?
    }

    fn set(&mut self, real: &Path, earlier: Earlier) {
        self.texts.insert(real.to_path_buf(), earlier);
        self.whole = None;
    }
}
