//! Checks documents as they change, publishes the results, and looks for fixes in its spare time.

use std::collections::{HashMap, HashSet};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use analysis::report::{ErrorKind, Review};
use analysis::{Cancel, CheckError};
use tower_lsp_server::ls_types::{MessageType, Uri};

use super::baselines::{self, Baselines};
use super::mirror::Mirror;
use super::sweeper::Chore;
use super::{Change, lock};
use crate::features::view::View;
use crate::features::{closed, diagnostics, trails};
use crate::session::{OpenDocument, Reviewed, Session};
use crate::uris::real_path_of;

/// Fixes wait for a pause, since the next keystroke would only cancel them.
const FIX_DELAY: Duration = Duration::from_millis(20);

/// What to do next, the most urgent last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Fix,
    /// Check a document because of a change elsewhere.
    Recheck,
    Check,
}

struct Job {
    uri: Uri,
    task: Task,
    due: Instant,
}

pub struct Worker {
    session: Arc<Session>,
    mirror: Mirror,
    baselines: Baselines,
    sweeper: Sender<Chore>,
    /// A fingerprint of what other files saw of each document at its last check.
    interfaces: HashMap<Uri, Option<u64>>,
    /// At most one for each document.
    jobs: Vec<Job>,
    /// Documents whose check failed, and that are not tried again until something changes.
    failed: HashSet<Uri>,
    /// The internal errors that the user has been told of.
    told: HashSet<String>,
}

impl Worker {
    pub fn new(session: Arc<Session>, sweeper: Sender<Chore>) -> Worker {
        let mirror = Mirror::new(session.settings.borrow().analysis.clone());
        let (baselines, interfaces, jobs, failed, told) = Default::default();
        Worker { session, mirror, baselines, sweeper, interfaces, jobs, failed, told }
    }

    pub fn run(mut self, changes: &Receiver<Change>, present_job: &Mutex<Cancel>) {
        drop(std::thread::Builder::new().name("models".into()).spawn(analysis::load_models));
        // Z3 takes a while to start. That is best spent while the editor opens its documents.
        analysis::warm_up();
        loop {
            // A change sent before this line is heard below, and one sent after it cancels the job.
            let cancel = Cancel::default();
            *lock(present_job) = cancel.clone();
            changes.try_iter().for_each(|change| self.hear(change));
            if let Some(job) = self.take_job() {
                self.perform(job, &cancel);
                continue;
            }
            let due = self.jobs.iter().map(|job| job.due.saturating_duration_since(Instant::now())).min();
            match changes.recv_timeout(due.unwrap_or(Duration::MAX)) {
                Ok(change) => self.hear(change),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn hear(&mut self, change: Change) {
        let (debounce, has_baselines) = {
            let settings = self.session.settings.borrow();
            (settings.debounce, settings.baseline)
        };
        match &change {
            Change::Edited(..) | Change::Files(_) => self.baselines.settle(&mut self.mirror, None, has_baselines),
            Change::Saved(uri) => self.baselines.settle(&mut self.mirror, Some(uri), has_baselines),
            _ => {}
        }
        self.mirror.apply(change.clone());
        match &change {
            Change::Opened(uri, _) => {
                self.baselines.open(uri, closed::open(&self.session, uri).unwrap_or_else(baselines::head));
                self.baselines.give(&mut self.mirror, Some(uri), has_baselines);
                self.schedule(uri.clone(), Task::Check, Duration::ZERO);
            }
            Change::MarkedCorrect(uri, _) | Change::MarksCleared(uri) => {
                self.schedule(uri.clone(), Task::Check, Duration::ZERO)
            }
            Change::Edited(uri, ..) => {
                self.baselines.disturb(uri);
                self.schedule(uri.clone(), Task::Check, debounce);
            }
            Change::Closed(uri) => {
                self.jobs.retain(|job| &job.uri != uri);
                self.baselines.close(uri);
                self.interfaces.remove(uri);
            }
            Change::Outlook => self.baselines.give(&mut self.mirror, None, has_baselines),
            Change::Settings(_) | Change::Files(_) | Change::Disk | Change::Saved(_) => {}
        }
        if !matches!(change, Change::Disk | Change::Saved(_)) {
            self.failed.clear();
        }
        // Dependents of an edited document wait for its check, which shows whether its interface changed.
        if !matches!(
            change,
            Change::Opened(..) | Change::Edited(..) | Change::MarkedCorrect(..) | Change::MarksCleared(_)
        ) {
            self.schedule_stale();
        }
    }

    /// A more urgent job of the same document stays, as it will lead to this one.
    fn schedule(&mut self, uri: Uri, task: Task, delay: Duration) {
        if !self.jobs.iter().any(|job| job.uri == uri && job.task > task) {
            self.jobs.retain(|job| job.uri != uri);
            self.jobs.push(Job { uri, task, due: Instant::now() + delay });
        }
    }

    fn schedule_stale(&mut self) {
        for uri in self.mirror.stale() {
            if !self.failed.contains(&uri) {
                self.schedule(uri, Task::Recheck, Duration::ZERO);
            }
        }
    }

    /// The most urgent job that is due; of several, the newest.
    fn take_job(&mut self) -> Option<Job> {
        let now = Instant::now();
        let due = self.jobs.iter().enumerate().filter(|(_, job)| job.due <= now);
        let (index, _) = due.max_by_key(|(_, job)| job.task)?;
        Some(self.jobs.remove(index))
    }

    fn perform(&mut self, job: Job, cancel: &Cancel) {
        let finished = match job.task {
            Task::Fix => self.fix(&job.uri, cancel),
            Task::Check | Task::Recheck => self.check(&job.uri, cancel),
        };
        if !finished {
            self.jobs.push(job);
        }
    }

    fn check(&mut self, uri: &Uri, cancel: &Cancel) -> bool {
        let began = Instant::now();
        self.session.busy.send_replace(Some(uri.clone()));
        self.mirror.blame_changes(self.session.trails.mistakes());
        let result = self.mirror.with(uri, |analysis, doc| analysis.review(doc, cancel));
        self.session.busy.send_replace(None);
        let result = result.unwrap_or_else(|| Err(CheckError::Internal("the analysis panicked".to_owned())));
        if matches!(result, Err(CheckError::Cancelled)) {
            return false;
        }
        tracing::debug!("checked {} in {:.2?}", uri.as_str(), began.elapsed());
        let errors = result.as_ref().ok().map(|review| &review.report.errors);
        let is_whole = errors.is_some_and(|all| all.iter().all(|error| error.kind != ErrorKind::Syntax));
        let is_clean = errors.is_some_and(Vec::is_empty);
        self.finish(uri, result);
        self.baselines.checked(&mut self.mirror, uri, is_clean);
        if is_whole {
            self.watch_interface(uri);
        }
        self.schedule_stale();
        true
    }

    fn watch_interface(&mut self, uri: &Uri) {
        let now = self.mirror.with(uri, |analysis, doc| analysis.interface(doc)).flatten();
        if self.interfaces.insert(uri.clone(), now).is_some_and(|then| then != now)
            && let Some(path) = real_path_of(uri)
        {
            drop(self.sweeper.send(Chore::Follow(path)));
        }
    }

    fn finish(&mut self, uri: &Uri, result: Result<Review, CheckError>) {
        let failure = result.as_ref().err().map(|error| self.note_failure(uri, error));
        let review = Arc::new(result.unwrap_or_default());
        let report = &review.report;
        if !report.errors.is_empty() {
            self.schedule(uri.clone(), Task::Fix, FIX_DELAY);
        }
        let marks = self.mirror.with(uri, |analysis, doc| analysis.trusted(doc).len()).unwrap_or_default();
        self.update(uri, |document| {
            let unchanged = document.checked.take().filter(|old| old.review.report.errors == report.errors);
            let ranks = unchanged.map_or_else(|| vec![0; report.errors.len()], |old| old.ranks);
            let fixes = report.errors.is_empty().then(Arc::default);
            document.checked = Some(Reviewed { review: review.clone(), failure, fixes, ranks, marks });
            self.record_trails(uri, document);
            diagnostics::publish(&self.session, uri, document);
        });
    }

    fn note_failure(&mut self, uri: &Uri, error: &CheckError) -> String {
        let cause = error.to_string();
        self.failed.insert(uri.clone());
        if matches!(error, CheckError::Internal(_)) && self.told.insert(cause.clone()) {
            tracing::error!("{}: {cause}", uri.as_str());
            self.session.tell(MessageType::ERROR, &format!("A file could not be checked: {cause}"));
        }
        cause
    }

    fn fix(&mut self, uri: &Uri, cancel: &Cancel) -> bool {
        let fixes = self.mirror.with(uri, |analysis, doc| analysis.quick_fixes(doc, cancel)).unwrap_or_default();
        if cancel.is_cancelled() {
            return false;
        }
        self.update(uri, |document| {
            if let Some(checked) = &mut document.checked {
                checked.fixes = Some(fixes.into());
            }
            self.record_trails(uri, document);
        });
        true
    }

    fn record_trails(&self, uri: &Uri, document: &OpenDocument) {
        View::new(&self.session, uri, document).into_iter().for_each(|view| self.session.trails.record(&view, true));
    }

    /// The one gate for results. It holds the document's lock, so nothing is published for a text that has been
    /// edited or closed.
    fn update(&self, uri: &Uri, change: impl FnOnce(&mut OpenDocument)) {
        let current = self.session.documents.get_mut(uri);
        if let Some(mut document) = current.filter(|document| Some(document.revision) == self.mirror.revision(uri)) {
            change(&mut document);
        }
        trails::announce(&self.session);
        self.session.news.notify_waiters();
    }
}

#[cfg(test)]
mod tests {
    use std::io::{self, Read};

    use ropey::Rope;

    use super::*;
    use crate::engine::Snapshot;
    use crate::outbox::Outbox;
    use crate::session::Revision;

    /// All that the worker sends while `script` runs.
    fn output_of(script: impl FnOnce(&mut Worker) + Send + 'static) -> String {
        let (mut reader, writer) = io::pipe().unwrap();
        let session = Arc::new(Session::new(Outbox::writing_to(writer).unwrap()));
        let thread = std::thread::Builder::new().stack_size(analysis::STACK_SIZE);
        let worker = thread.spawn(move || script(&mut Worker::new(session, std::sync::mpsc::channel().0))).unwrap();
        let mut output = String::new();
        reader.read_to_string(&mut output).unwrap();
        worker.join().unwrap();
        output
    }

    fn open(worker: &mut Worker, name: &str, text: &str) -> Uri {
        let uri: Uri = format!("untitled:{name}").parse().unwrap();
        let (text, revision) = (Rope::from_str(text), Revision(1));
        worker.session.documents.insert(uri.clone(), OpenDocument::new(text.clone(), 1, revision));
        worker.hear(Change::Opened(uri.clone(), Snapshot { text, revision }));
        uri
    }

    #[test]
    fn an_internal_error_is_shown_once() {
        let output = output_of(|worker| {
            for name in ["a", "b"] {
                let uri = open(worker, name, "let x = 1");
                worker.finish(&uri, Err(CheckError::Internal("Z3 gave up".to_owned())));
            }
        });
        assert_eq!(output.matches("window/showMessage").count(), 1, "{output}");
        assert_eq!(output.matches("publishDiagnostics").count(), 2, "{output}");
    }

    #[test]
    fn a_panic_spoils_no_document() {
        output_of(|worker| {
            let (a, b) = (open(worker, "a", "let x = 1"), open(worker, "b", "let y = 1 + true"));
            assert!(worker.mirror.with(&a, |_, _| panic!("a bug")).is_none());
            for (uri, errors) in [(a, 0), (b, 1)] {
                assert!(worker.check(&uri, &Cancel::default()));
                let checked = worker.session.document(&uri).unwrap().checked.unwrap();
                assert_eq!((checked.failure, checked.review.report.errors.len()), (None, errors));
            }
        });
    }

    #[test]
    fn a_result_for_an_older_text_is_dropped() {
        let output = output_of(|worker| {
            let uri = open(worker, "a", "let x = 1");
            worker.session.documents.get_mut(&uri).unwrap().revision = Revision(2);
            assert!(worker.check(&uri, &Cancel::default()));
        });
        assert_eq!(output, "");
    }
}
