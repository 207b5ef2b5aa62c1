//! One file of the project: its text on disk, its last result, and what that result depended on.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use analysis::{Analysis, Cancel, CheckError, Inputs};
use project::{FileStamp, ListedFile};

use super::history::History;
use crate::checked::{Checked, CheckedFile, CheckedText};

pub struct File {
    pub real: PathBuf,
    root: Rc<Path>,
    /// While the file has this stamp, it has this text. `None` if that cannot be relied on.
    stamp: Option<FileStamp>,
    /// Or why it cannot be read.
    pub text: Result<Arc<str>, String>,
    /// That of a document which is the same file under another path. It wins over the disk.
    buffer: Option<Arc<str>>,
    /// `None` if the file must be checked.
    pub outcome: Option<Outcome>,
}

/// The path under which a document was opened, and the one without links.
pub struct OpenPaths {
    pub listed: PathBuf,
    pub real: PathBuf,
}

pub struct Outcome {
    /// `None` after an internal error, which may have left nothing to go by.
    inputs: Option<Inputs>,
    pub verdict: Verdict,
}

pub enum Verdict {
    Clean,
    /// With the real paths of the project's files that it uses, and of those whose changes its errors come of.
    Errors {
        uses: Vec<PathBuf>,
        changed: Vec<PathBuf>,
    },
    /// The build ignores the file, or it could not be checked.
    Unknown,
}

impl Outcome {
    pub const AFTER_INTERNAL_ERROR: Self = Self { inputs: None, verdict: Verdict::Unknown };

    /// A file that met an internal error is tried again when the disk changes, and not after each keystroke.
    pub fn holds(&self, analysis: &mut Analysis) -> bool {
        self.inputs.as_ref().is_none_or(|inputs| analysis.still_hold(inputs))
    }

    pub fn is_internal_error(&self) -> bool {
        self.inputs.is_none()
    }

    pub fn has_errors(&self) -> bool {
        matches!(self.verdict, Verdict::Errors { .. })
    }
}

impl File {
    /// What is known of the file is kept as far as it still holds.
    pub fn new(listed: ListedFile, known: Option<File>) -> Self {
        let ListedFile { path, real, root, stamp } = listed;
        let mut file = known.filter(|known| known.real == real && known.root == root).unwrap_or(File {
            real,
            root,
            stamp: None,
            text: Err(String::new()),
            buffer: None,
            outcome: None,
        });
        file.follow_disk(&path, stamp);
        file
    }

    pub fn follow_disk(&mut self, path: &Path, stamp: FileStamp) {
        if self.stamp != Some(stamp) {
            self.stamp = stamp.settled();
            let text = analysis::read(path).map(|source| source.text.into()).map_err(|error| error.to_string());
            if text != self.text {
                (self.text, self.outcome) = (text, None);
            }
        }
    }

    pub fn follow_buffer(&mut self, buffer: Option<Arc<str>>) {
        if buffer != self.buffer {
            (self.buffer, self.outcome) = (buffer, None);
        }
    }

    /// Checks it as `typeblame check` does a file of a folder. `history` is `None` if baselines are turned off.
    pub fn check(
        &self,
        path: &Path,
        analysis: &mut Analysis,
        history: Option<&mut History>,
        cancel: &Cancel,
    ) -> Result<(Outcome, Option<CheckedFile>), CheckError> {
        let unknown = |inputs| Outcome { inputs: Some(inputs), verdict: Verdict::Unknown };
        let text =
            match (analysis.why_ignored(path, Some(&self.root)), self.buffer.as_ref().map_or(self.text.as_ref(), Ok)) {
                (Some(_), _) => return Ok((unknown(analysis.inputs(None)), None)),
                (None, Err(cause)) => return Ok((unknown(analysis.inputs(None)), Some(Self::failed(cause.clone())))),
                (None, Ok(text)) => text,
            };
        let doc = analysis.open(Some(path), text.to_string());
        // Only a file with errors is worth a look into git.
        let has_errors = analysis.has_errors(doc, cancel) == Ok(true);
        let mut history = history.filter(|_| has_errors);
        let own_text = history.as_ref().and_then(|history| history.own_text(&self.real));
        let earlier = own_text.clone().unwrap_or_else(|| text.clone());
        analysis.set_baseline(doc, history.as_mut().map(|history| history.of_all().with_text(earlier.clone())));
        let review = analysis.review(doc, cancel);
        // Only the fixes that follow a change are offered from other files.
        let has_changes = review.as_ref().is_ok_and(|review| !review.changes.is_empty());
        let (inputs, revision) = (analysis.inputs(Some(doc)), analysis.revision());
        let fixes = if has_changes { analysis.quick_fixes(doc, cancel) } else { Vec::new() };
        // After a panic in the search for fixes, the analysis has started over.
        let has_panicked = analysis.revision() != revision;
        analysis.close(doc);
        let review = match review {
            _ if cancel.is_cancelled() => return Err(CheckError::Cancelled),
            Err(CheckError::Unsupported(cause)) => return Ok((unknown(inputs), Some(Self::failed(cause)))),
            review => review?,
        };
        if review.report.errors.is_empty() {
            return Ok((Outcome { inputs: Some(inputs), verdict: Verdict::Clean }, None));
        }
        let uses = analysis.files_among(&inputs);
        let baseline = history.filter(|_| own_text.is_some() || has_changes).map(|it| it.of(&uses).with_text(earlier));
        let places = review.changes.iter().map(|change| change.place.file.as_ref());
        let changed = places.map(|file| file.map_or(&self.real, |file| &file.path).clone()).collect();
        let checked = Checked {
            text: CheckedText::Disk(text.clone()),
            review: review.into(),
            fixes: Some(fixes.into()),
            ..Checked::default()
        };
        let outcome = Outcome { inputs: (!has_panicked).then_some(inputs), verdict: Verdict::Errors { uses, changed } };
        Ok((outcome, Some(CheckedFile { checked, baseline })))
    }

    pub fn failed(cause: String) -> CheckedFile {
        let checked = Checked { failure: Some(cause), ..Checked::default() };
        CheckedFile { checked, baseline: None }
    }
}
