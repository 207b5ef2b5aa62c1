//! Per-document state and caches behind one API.
//!
//! An [`Analysis`] holds the open documents (`buffer`), what is kept of each between checks
//! (`state`), and the interfaces of the units that they use (`library`). Nothing is pushed
//! when a text changes: each result is verified against what it used when it is next asked for.

#![cfg_attr(not(test), deny(clippy::disallowed_methods, clippy::disallowed_types))]

mod baseline;
mod buffer;
mod built;
mod catalog;
mod compiled;
mod declared;
mod dialect;
mod inputs;
mod library;
mod notices;
mod parsing;
mod past;
mod program;
mod released;
mod sandbox;
mod settings;
mod state;
mod texts;
mod typing;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use project::Project;
use rustc_hash::FxHashMap;
use syntax::Document;
use types::Subject;

pub use baseline::Baseline;
pub use buffer::DocId;
pub use explain::report;
pub use inputs::Inputs;
pub use localize::{Cost, Expand, Solver, warm_up};
pub use project::{
    Decoded as Source, Finding, GitError, GitRevision, MAX_FILE_SIZE, Offsets, ReadError, Status, WATCHED, decode,
    dependents, read, real_path, sources, verify_flags,
};
pub use settings::{Caches, Settings};
pub use syntax::{Cancel, TextRange, TextSize};

use buffer::{Buffer, Buffers};
use library::{Library, Universe};
use past::Mistakes;
use report::{ChangeId, QuickFix, Review};
use state::DocState;

/// The stack that a thread needs to run an [`Analysis`].
pub const STACK_SIZE: usize = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheckError {
    #[error("the check was cancelled")]
    Cancelled,
    /// The chosen solver cannot handle the file.
    #[error("{0}")]
    Unsupported(String),
    #[error("internal error: {0}")]
    Internal(String),
}

impl From<localize::SearchError> for CheckError {
    fn from(failure: localize::SearchError) -> Self {
        match failure {
            localize::SearchError::Cancelled => Self::Cancelled,
            localize::SearchError::OutOfScope(_) => Self::Unsupported(failure.to_string()),
            localize::SearchError::Solver(_) => Self::Internal(failure.to_string()),
        }
    }
}

/// The work done since the analysis began, which shows what the caches save.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Items of open documents whose types were inferred.
    pub inferred: usize,
    /// Errors that were solved.
    pub solved: usize,
    /// Times that the interface of another file was worked out.
    pub interfaces: usize,
}

/// Turns a panic of `work` into an error. The caller must drop whatever `work` may have left half changed.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, CheckError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        CheckError::Internal(format!("{} (this is a bug in typeblame)", message.unwrap_or("a panic")))
    })
}

/// Reads the embedded models, which the first error would otherwise wait for.
pub fn load_models() {
    localize::load_models();
    repair::Ranker::embedded();
}

/// One that no analysis has had, so that what one has given out is never taken for another's.
fn next_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// What was found for a folder, and what is missing.
pub fn doctor(settings: &Settings, folder: &Path) -> Vec<Finding> {
    Project::new(settings.config(&[])).doctor(folder)
}

/// Open documents and all that is known of them. It stays on the thread that made it.
/// A method that is given a closed document panics.
pub struct Analysis {
    settings: Settings,
    /// As the compiler takes them.
    flags: Vec<String>,
    buffers: Buffers,
    states: FxHashMap<DocId, DocState>,
    library: Library,
    /// A folder or a build file may have changed on disk.
    doubts_layout: bool,
    /// Another number each time that the project is read anew.
    view: u64,
    /// See [`Self::revision`].
    revision: u64,
    mistakes: Mistakes,
    counters: Counters,
}

impl Analysis {
    pub fn new(settings: Settings) -> Self {
        Self {
            library: Library::new(settings.config(&[])),
            settings,
            flags: Vec::new(),
            buffers: Buffers::default(),
            states: FxHashMap::default(),
            doubts_layout: false,
            view: next_number(),
            revision: next_number(),
            mistakes: Mistakes::default(),
            counters: Counters::default(),
        }
    }

    pub fn set_settings(&mut self, settings: Settings) {
        let old = std::mem::replace(&mut self.settings, settings);
        if old.config(&[]) != self.settings.config(&[]) {
            self.start_over();
        } else if old != self.settings {
            self.states.values_mut().for_each(DocState::outdate);
        }
    }

    /// Flags of the compiler for every document, after those of its build. See [`verify_flags`].
    pub fn set_flags(&mut self, flags: &[String]) {
        if self.flags != flags {
            self.flags = flags.to_vec();
            self.start_over();
        }
    }

    /// A clause that says why the build ignores a file that was found under `folder`, or else in its workspace, if it does.
    pub fn why_ignored(&mut self, file: &Path, folder: Option<&Path>) -> Option<&'static str> {
        self.look_at_disk();
        self.library.project.borrow_mut().why_ignored(file, folder)
    }

    /// Until it is closed, `text` takes the place of the file at `path`, which need not exist.
    pub fn open(&mut self, path: Option<&Path>, text: String) -> DocId {
        let doc = self.buffers.insert(Buffer::new(path, &text));
        if path.is_some_and(|path| self.library.project.borrow_mut().add_buffer(path)) {
            self.start_over();
        }
        self.changed(doc);
        doc
    }

    pub fn edit(&mut self, doc: DocId, range: TextRange, text: &str) {
        self.buffers[doc].edit(range, text);
        self.changed(doc);
    }

    pub fn replace(&mut self, doc: DocId, text: String) {
        self.buffers[doc].replace(&text);
        self.changed(doc);
    }

    pub fn close(&mut self, doc: DocId) {
        self.states.remove(&doc);
        let Some(Buffer { path: Some(path), real: Some(real), .. }) = self.buffers.remove(doc) else { return };
        if self.buffers.at(&real).is_none() && self.library.project.borrow_mut().remove_buffer(&path) {
            self.start_over();
        }
        self.compare(&real);
    }

    pub fn text(&self, doc: DocId) -> &str {
        self.buffers[doc].document.text()
    }

    /// Makes the location with this range hard, until an edit touches it.
    pub fn trust(&mut self, doc: DocId, range: TextRange) {
        if !self.trusted(doc).contains(&range) {
            self.buffers[doc].trusted.push(range);
            self.outdate(doc);
        }
    }

    pub fn untrust_all(&mut self, doc: DocId) {
        self.buffers[doc].trusted.clear();
        self.outdate(doc);
    }

    pub fn trusted(&self, doc: DocId) -> &[TextRange] {
        &self.buffers[doc].trusted
    }

    pub fn set_baseline(&mut self, doc: DocId, baseline: Option<Baseline>) {
        self.buffers[doc].baseline = baseline;
        self.states.get_mut(&doc).into_iter().for_each(DocState::outdate_errors);
    }

    /// The document and the project's files that its last check used, as a baseline for later checks.
    pub fn snapshot(&self, doc: DocId) -> Option<Baseline> {
        Some(self.states.get(&doc)?.snapshot(self.world(), &self.buffers[doc]))
    }

    /// Blames these changes, and not their uses.
    pub fn set_mistaken_changes(&mut self, changes: Vec<ChangeId>) {
        if std::mem::replace(&mut self.mistakes.ids, changes) != self.mistakes.ids {
            self.states.values_mut().for_each(DocState::outdate);
        }
    }

    /// A number that changes when what other files see of the document does. `None` if they see its `.mli`.
    pub fn interface(&mut self, doc: DocId) -> Option<u64> {
        self.query(doc, &Cancel::default(), |state, query| state.interface(query)).ok()?
    }

    /// A file was created, changed or deleted on disk.
    pub fn file_changed(&mut self, path: &Path) {
        self.compare(&project::real_path(path));
        self.refresh();
    }

    /// Any file may have changed on disk.
    pub fn refresh(&mut self) {
        self.doubts_layout = true;
    }

    /// The documents that have no report, or whose last one may no longer hold.
    pub fn stale(&mut self) -> Vec<DocId> {
        self.look_at_disk();
        let all: Vec<DocId> = self.buffers.ids().collect();
        let stale = self.guarded(|analysis| {
            let world = analysis.world();
            let is_current =
                |doc| analysis.states.get(&doc).is_some_and(|it| it.is_current(world, &world.buffers[doc]));
            all.iter().copied().filter(|&doc| !is_current(doc)).collect()
        });
        stale.unwrap_or(all)
    }

    /// A number that grows whenever a file that was read, or the layout of the project, is found to have changed.
    /// While it stays the same, [`Self::still_hold`] gives the same answers.
    pub fn revision(&mut self) -> u64 {
        self.look_at_disk();
        self.revision
    }

    /// What the last check of the document read. With no document, what [`Self::why_ignored`] reads.
    pub fn inputs(&self, doc: Option<DocId>) -> Inputs {
        let state = doc.and_then(|doc| self.states.get(&doc));
        state.map_or_else(|| Inputs::of_layout(self.view), |state| state.inputs(self.view))
    }

    /// Whether the same text would get the same errors again. Its document may have been closed meanwhile.
    pub fn still_hold(&mut self, inputs: &Inputs) -> bool {
        self.look_at_disk();
        self.guarded(|analysis| inputs.hold(analysis.view, analysis.world())).unwrap_or_default()
    }

    /// The real paths of the project's files whose interfaces are among the inputs.
    pub fn files_among(&self, inputs: &Inputs) -> Vec<PathBuf> {
        inputs.files(self.view, self.world())
    }

    /// Whether a check of the document would find an error. It never solves.
    pub fn has_errors(&mut self, doc: DocId, cancel: &Cancel) -> Result<bool, CheckError> {
        self.query(doc, cancel, |state, query| state.has_errors(query))
    }

    /// Checks the document.
    pub fn review(&mut self, doc: DocId, cancel: &Cancel) -> Result<Review, CheckError> {
        self.query(doc, cancel, |state, query| state.check(query))
    }

    /// The fixes for the errors of the document's report. There are none if the search is cancelled.
    pub fn quick_fixes(&mut self, doc: DocId, cancel: &Cancel) -> Vec<QuickFix> {
        self.query(doc, cancel, |state, query| state.fixes(query)).unwrap_or_default()
    }

    /// The innermost expression, pattern or `val` at `offset`, and its type. It never solves.
    pub fn type_at(&mut self, doc: DocId, offset: TextSize) -> Option<(TextRange, String)> {
        self.query(doc, &Cancel::default(), |state, query| state.type_at(query, offset)).ok().flatten()
    }

    /// Lends the document's typed program, without solving. It serves training and measuring.
    /// `Subject` belongs to an internal crate, and may change.
    pub fn with_subject<T>(&mut self, doc: DocId, work: impl FnOnce(&dyn Subject) -> T) -> Result<T, CheckError> {
        self.query(doc, &Cancel::default(), |state, query| state.with_subject(query, work))
    }

    /// Likewise, all that repairs are found with.
    #[doc(hidden)]
    pub fn with_program<T>(
        &mut self,
        doc: DocId,
        work: impl for<'p> FnOnce(&'p repair::Program<'p>, &dyn repair::Sandbox) -> T,
    ) -> Result<T, CheckError> {
        self.query(doc, &Cancel::default(), |state, query| state.with_program(query, work))
    }

    /// Likewise, with what has changed since the baseline. `None` if nothing has.
    #[doc(hidden)]
    pub fn with_history<T>(
        &mut self,
        doc: DocId,
        work: impl FnOnce(&dyn Subject, &localize::Recent) -> T,
    ) -> Result<Option<T>, CheckError> {
        self.query(doc, &Cancel::default(), |state, query| state.with_history(query, work))
    }

    pub fn counters(&self) -> Counters {
        Counters { interfaces: self.counters.interfaces + self.library.interfaces(), ..self.counters }
    }

    fn world(&self) -> Universe<'_> {
        Universe { library: &self.library, buffers: &self.buffers }
    }

    fn query<T>(
        &mut self,
        doc: DocId,
        cancel: &Cancel,
        work: impl FnOnce(&mut DocState, &mut state::Query) -> Result<T, CheckError>,
    ) -> Result<T, CheckError> {
        self.look_at_disk();
        self.guarded(|Self { settings, buffers, states, library, counters, mistakes, .. }| {
            let is_new = !states.contains_key(&doc);
            let state =
                states.entry(doc).or_insert_with(|| DocState::new(Universe { library, buffers }, &buffers[doc]));
            buffers[doc].document.set_dialect(state.dialect());
            let refusal = state.refusal(&buffers[doc]);
            if is_new
                && refusal.is_none()
                && let Some(parsed) = state.prepare(Universe { library, buffers }, &buffers[doc], cancel)
            {
                buffers[doc].document = parsed;
            }
            let parsed = match refusal {
                Some(_) => Default::default(),
                None => buffers[doc].parse(settings.caches.trees, cancel).ok_or(CheckError::Cancelled)?,
            };
            let refusal = refusal.or(parsed.refusal);
            let (world, buffer) = (Universe { library, buffers }, &buffers[doc]);
            work(state, &mut state::Query { world, buffer, parsed, refusal, settings, mistakes, cancel, counters })
        })?
    }

    /// A panic may have left any cache half changed, so all are dropped.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Result<T, CheckError> {
        contain(|| work(self)).inspect_err(|_| self.start_over())
    }

    fn changed(&mut self, doc: DocId) {
        self.outdate(doc);
        if let Some(real) = self.buffers[doc].real.clone() {
            self.compare(&real);
        }
    }

    /// Takes note if the file at this real path, or the buffer in its place, is no longer as it was read.
    fn compare(&mut self, real: &Path) {
        if self.library.project.borrow_mut().set_text(real, self.buffers.at(real).map(Document::text)) {
            self.start_over();
        } else if self.library.compare(real, &self.buffers) {
            self.revision = next_number();
        }
    }

    fn outdate(&mut self, doc: DocId) {
        self.states.get_mut(&doc).into_iter().for_each(DocState::outdate);
    }

    fn look_at_disk(&mut self) {
        if !std::mem::take(&mut self.doubts_layout) {
            return;
        }
        if self.library.project.borrow_mut().is_outdated() {
            self.start_over();
        } else {
            self.library.touched().iter().for_each(|real| self.compare(real));
        }
    }

    /// Forgets all but the documents. The numbers of units mean nothing in a new view of the project.
    fn start_over(&mut self) {
        tracing::debug!("reading the project again");
        self.counters = self.counters();
        self.states.clear();
        self.library = Library::new(self.settings.config(&self.flags));
        (self.view, self.revision) = (next_number(), next_number());
        let mut project = self.library.project.borrow_mut();
        for buffer in self.buffers.ids().map(|doc| &self.buffers[doc]) {
            if let Buffer { path: Some(path), real: Some(real), document, .. } = buffer {
                // A project that has read nothing cannot be outdated.
                _ = (project.add_buffer(path), project.set_text(real, Some(document.text())));
            }
        }
    }
}
