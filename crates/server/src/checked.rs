//! Texts and their results, as they travel between the message loop and the engine.

use std::sync::Arc;

use analysis::Baseline;
use analysis::report::{QuickFix, Review};
use ropey::Rope;

/// Counts the openings and edits of all documents. Unlike a client's version numbers, it never repeats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(pub u64);

/// One version of an open document.
#[derive(Clone)]
pub struct Snapshot {
    pub text: Rope,
    pub revision: Revision,
}

/// A text, and what its check found.
#[derive(Clone, Default)]
pub struct Checked {
    pub text: CheckedText,
    pub review: Arc<Review>,
    /// Why there is no report.
    pub failure: Option<String>,
    /// `None` until there has been time for them.
    pub fixes: Option<Arc<[QuickFix]>>,
    /// How many places the user has marked as correct.
    pub marks: usize,
}

#[derive(Clone)]
pub enum CheckedText {
    Buffer(Rope),
    /// The engine has this text too, so a project's errors do not take a second copy of its files.
    Disk(Arc<str>),
}

impl Default for CheckedText {
    fn default() -> Self {
        Self::Disk(Arc::default())
    }
}

impl CheckedText {
    pub fn to_rope(&self) -> Rope {
        match self {
            Self::Buffer(text) => text.clone(),
            Self::Disk(text) => Rope::from_str(text),
        }
    }
}

impl Checked {
    pub fn is_clean(&self) -> bool {
        self.failure.is_none() && self.review.report.errors.is_empty()
    }
}

/// The result of a file that is not open.
#[derive(Clone)]
pub struct CheckedFile {
    pub checked: Checked,
    /// The one to compare the file with once it is opened, so that its errors stay where they are.
    pub baseline: Option<Baseline>,
}
