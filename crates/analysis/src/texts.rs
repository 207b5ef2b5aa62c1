//! The files that documents depend on, read and parsed once. A buffer wins over the disk.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use explain::report::OtherFile;
use project::FileStamp;
use rustc_hash::FxHashMap;
use syntax::{Dialect, Document, FileKind, Name, Parsed};

use crate::buffer::{Buffers, kind_of};
use crate::parsing::{ParseJob, Parsers};

/// One version of a file.
pub struct FileText {
    pub file: Arc<OtherFile>,
    /// A clause that says why the file cannot be used.
    pub gap: Option<String>,
    job: Arc<ParseJob>,
    lent: OnceCell<Option<Arc<Parsed>>>,
    named: OnceCell<Vec<Name>>,
}

impl FileText {
    /// A text that no file holds.
    pub fn made_up(text: &str, kind: FileKind) -> Self {
        Self::new(OtherFile { path: PathBuf::new(), text: text.into() }, kind, Arc::default(), None)
    }

    fn read(real: &Path, buffers: &Buffers, dialect: Arc<Dialect>) -> Self {
        let text = contents(real, buffers);
        let gap = text.as_ref().err().map(|cause| format!("{} cannot be read ({cause})", real.display()));
        Self::new(OtherFile { path: real.to_path_buf(), text: text.unwrap_or_default() }, kind_of(real), dialect, gap)
    }

    fn new(file: OtherFile, kind: FileKind, dialect: Arc<Dialect>, gap: Option<String>) -> Self {
        let job = ParseJob::new(kind, dialect, file.text.clone());
        Self { file: Arc::new(file), gap, job, lent: OnceCell::new(), named: OnceCell::new() }
    }

    pub fn kind(&self) -> FileKind {
        self.job.kind
    }

    /// A copy that can be edited.
    pub fn document(&self) -> Document {
        Document::new(self.kind(), &self.file.text).in_dialect(&self.job.dialect)
    }

    /// Starts the parsing in the background, if there is any to do.
    pub fn expect(&self, buffers: &Buffers, parsers: &Parsers) {
        if self.gap.is_none() && buffers.at(&self.file.path).is_none() {
            parsers.expect(&self.job);
        }
    }

    /// `None` if it has a gap. An open document lends the trees that it already has.
    pub fn parsed(&self, buffers: &Buffers, parsers: &Parsers) -> Option<&Parsed> {
        let lent =
            self.lent.get_or_init(|| Some(buffers.at(&self.file.path)?.clone().in_dialect(&self.job.dialect).parse()));
        self.gap.is_none().then(|| lent.as_deref().unwrap_or_else(|| parsers.finish(&self.job)))
    }

    pub fn named_modules(&self) -> &[Name] {
        self.named.get_or_init(|| project::named_modules(&self.file.text).into_iter().map(Name::from).collect())
    }
}

fn contents(real: &Path, buffers: &Buffers) -> Result<Arc<str>, project::ReadError> {
    match buffers.at(real) {
        Some(document) => Ok(document.text().into()),
        None => project::read(real).map(|source| source.text.into()),
    }
}

/// By real path, each with the stamp that its file had before it was read, and in each dialect that it was asked in.
#[derive(Default)]
pub struct Texts(RefCell<FxHashMap<PathBuf, Readings>>);

type Readings = (Option<FileStamp>, Vec<Rc<FileText>>);

impl Texts {
    pub fn get(&self, real: &Path, buffers: &Buffers, dialect: &Arc<Dialect>) -> Rc<FileText> {
        if let Some(text) =
            self.0.borrow().get(real).and_then(|(_, all)| all.iter().find(|it| it.job.dialect == *dialect))
        {
            return text.clone();
        }
        let (stamp, text) = (FileStamp::of(real).settled(), Rc::new(FileText::read(real, buffers, dialect.clone())));
        self.0.borrow_mut().entry(real.to_path_buf()).or_insert((stamp, Vec::new())).1.push(text.clone());
        text
    }

    /// Forgets the file if its text is no longer the one that was read, and says whether it did.
    pub fn forget_if_changed(&mut self, real: &Path, buffers: &Buffers) -> bool {
        let Some((stamp, old)) = self.0.get_mut().get_mut(real) else { return false };
        let old = &old[0];
        let changed = match buffers.at(real) {
            Some(document) => old.gap.is_some() || document.text() != &*old.file.text,
            None => {
                *stamp = FileStamp::of(real).settled();
                old.gap.is_some() || !contents(real, buffers).is_ok_and(|text| text == old.file.text)
            }
        };
        if changed {
            self.0.get_mut().remove(real);
        }
        changed
    }

    /// The files whose metadata does not vouch for what was read.
    pub fn touched(&mut self) -> Vec<PathBuf> {
        let touched = self.0.get_mut().iter().filter(|(real, (stamp, _))| Some(FileStamp::of(real)) != *stamp);
        touched.map(|(real, _)| real.clone()).collect()
    }
}
