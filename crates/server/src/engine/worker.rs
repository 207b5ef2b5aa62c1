//! Checks the open documents as they change, and looks for fixes in its spare time.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use analysis::report::Review;
use analysis::{Cancel, CheckError};
use tower_lsp_server::ls_types::Uri;

use super::baselines::Baselines;
use super::mailbox::{Next, Receiver};
use super::messages::{Change, Event, Events};
use super::mirror::Mirror;
use crate::checked::{Checked, CheckedText, Snapshot};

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
    events: Events,
    mirror: Mirror,
    baselines: Baselines,
    /// At most one for each document.
    jobs: Vec<Job>,
    /// Documents whose check failed, and that are not tried again until something changes.
    failed: HashSet<Uri>,
}

impl Worker {
    pub fn new(events: Events) -> Worker {
        let (baselines, jobs, failed) = Default::default();
        Worker { events, mirror: Mirror::new(), baselines, jobs, failed }
    }

    pub fn run(mut self, changes: &Receiver) {
        drop(std::thread::Builder::new().name("models".into()).spawn(analysis::load_models));
        // Z3 takes a while to start. That is best spent while the editor opens its documents.
        analysis::warm_up();
        while let Some(next) = changes.next(self.jobs.iter().map(|job| job.due).min()) {
            match next {
                Next::Hear(change) => self.hear(change),
                Next::Work(cancel) => self.take_job().into_iter().for_each(|job| self.perform(job, &cancel)),
            }
        }
    }

    fn hear(&mut self, change: Change) {
        match &change {
            Change::Edited(..) | Change::Disk(_) => self.baselines.settle(&mut self.mirror, None),
            Change::Saved(uri) => self.baselines.settle(&mut self.mirror, Some(uri)),
            _ => {}
        }
        let (revision, had_baselines) = (self.mirror.revision(), self.mirror.settings().baseline);
        self.mirror.apply(change.clone());
        if !matches!(change, Change::Disk(_) | Change::Saved(_)) || self.mirror.revision() != revision {
            self.failed.clear();
        }
        // The users of an opened or edited document wait for its check, which shows whether its interface changed.
        match change {
            Change::Opened(uri, _, baseline) => {
                self.baselines.open(&mut self.mirror, &uri, baseline);
                return self.schedule(uri, Task::Check, Duration::ZERO);
            }
            Change::MarkedCorrect(uri, _) | Change::MarksCleared(uri) => {
                return self.schedule(uri, Task::Check, Duration::ZERO);
            }
            Change::Edited(uri, ..) => {
                self.baselines.disturb(&uri);
                return self.schedule(uri, Task::Check, self.mirror.settings().debounce);
            }
            Change::Closed(uri) => {
                self.jobs.retain(|job| job.uri != uri);
                self.baselines.close(&uri);
            }
            Change::Settings(settings) if settings.baseline != had_baselines => self.baselines.give(&mut self.mirror),
            _ => {}
        }
        self.schedule_stale();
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
        self.events.send(Event::Busy(Some(uri.clone())));
        let result = self.mirror.with(uri, |analysis, doc| analysis.review(doc, cancel)).flatten();
        self.events.send(Event::Busy(None));
        if result == Err(CheckError::Cancelled) {
            return false;
        }
        tracing::debug!("checked {} in {:.2?}", uri.as_str(), began.elapsed());
        let is_clean = result.as_ref().is_ok_and(|review| review.report.errors.is_empty());
        self.finish(uri, result);
        self.baselines.checked(&mut self.mirror, uri, is_clean);
        self.schedule_stale();
        true
    }

    fn finish(&mut self, uri: &Uri, result: Result<Review, CheckError>) {
        let Some(Snapshot { text, revision }) = self.mirror.snapshot(uri).cloned() else { return };
        let failure = result.as_ref().err().map(|error| self.events.failure(error));
        self.failed.extend(failure.is_some().then(|| uri.clone()));
        let review = Arc::new(result.unwrap_or_default());
        let fixes = review.report.errors.is_empty().then(Arc::default);
        if fixes.is_none() {
            self.schedule(uri.clone(), Task::Fix, FIX_DELAY);
        }
        let marks = self.mirror.with(uri, |analysis, doc| analysis.trusted(doc).len()).unwrap_or_default();
        let text = CheckedText::Buffer(text);
        self.events.send(Event::Checked(uri.clone(), revision, Checked { text, review, failure, fixes, marks }));
    }

    fn fix(&mut self, uri: &Uri, cancel: &Cancel) -> bool {
        // Another document has been edited since the check, and the fixes would be those of a report that nobody saw.
        if self.mirror.stale().contains(uri) {
            self.schedule(uri.clone(), Task::Recheck, Duration::ZERO);
            return true;
        }
        let revision = self.mirror.revision();
        let fixes = self.mirror.with(uri, |analysis, doc| analysis.quick_fixes(doc, cancel)).unwrap_or_default();
        // The analysis has started over after a panic, and another check would only lead to the same one.
        self.failed.extend((self.mirror.revision() != revision).then(|| uri.clone()));
        if let Some(snapshot) = self.mirror.snapshot(uri).filter(|_| !cancel.is_cancelled()) {
            self.events.send(Event::Fixes(uri.clone(), snapshot.revision, fixes.into()));
        }
        !cancel.is_cancelled()
    }
}

#[cfg(test)]
mod tests {
    use ropey::Rope;

    use super::*;
    use crate::checked::Revision;

    /// The number of errors in each result that the worker gives while `script` runs.
    fn errors_of(script: impl FnOnce(&mut Worker) + Send + 'static) -> Vec<usize> {
        let (sender, mut events) = tokio::sync::mpsc::unbounded_channel();
        let thread = std::thread::Builder::new().stack_size(analysis::STACK_SIZE);
        thread.spawn(move || script(&mut Worker::new(Events(sender)))).unwrap().join().unwrap();
        let errors = |event| match event {
            Event::Checked(_, _, checked) if checked.failure.is_none() => Some(checked.review.report.errors.len()),
            _ => None,
        };
        std::iter::from_fn(|| events.try_recv().ok()).filter_map(errors).collect()
    }

    fn open(worker: &mut Worker, uri: &str, text: &str) -> Uri {
        let (uri, snapshot): (Uri, _) =
            (uri.parse().unwrap(), Snapshot { text: Rope::from_str(text), revision: Revision(1) });
        worker.hear(Change::Opened(uri.clone(), snapshot, None));
        uri
    }

    #[test]
    fn a_panic_spoils_no_document() {
        let errors = errors_of(|worker| {
            let (a, b) = (open(worker, "untitled:a", "let x = 1"), open(worker, "untitled:b", "let y = 1 + true"));
            assert!(worker.mirror.with(&a, |_, _| panic!("a bug")).is_err());
            assert!([a, b].iter().all(|uri| worker.check(uri, &Cancel::default())));
        });
        assert_eq!(errors, [0, 1]);
    }

    #[test]
    fn a_search_for_fixes_does_not_swallow_the_result_of_a_change_elsewhere() {
        let errors = errors_of(|worker| {
            let folder = tempfile::tempdir().unwrap();
            let uri = |name| Uri::from_file_path(folder.path().join(name)).unwrap().to_string();
            open(worker, &uri("a.ml"), "let x = true");
            let user = open(worker, &uri("b.ml"), "let y = 1 + A.x");
            worker.jobs.clear();
            worker.check(&user, &Cancel::default());
            open(worker, &uri("a.ml"), "let x = 1");
            worker.jobs.clear();
            worker.fix(&user, &Cancel::default());
            let job = worker.take_job().unwrap();
            worker.perform(job, &Cancel::default());
        });
        assert_eq!(errors, [1, 0]);
    }
}
