//! Checks the closed files that a changed interface may reach. It has an analysis of its own, and works only in
//! the pauses between edits, so it never delays the file being typed.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use analysis::{Baseline, Cancel, CheckError};
use tower_lsp_server::ls_types::Uri;

use super::mirror::Mirror;
use super::{Change, baselines, lock};
use crate::features::closed;
use crate::session::{Reviewed, Session, Sweep};
use crate::uris::real_path_of;

const PAUSE: Duration = Duration::from_millis(300);

pub enum Chore {
    Hear(Change),
    /// What other files see of this one has changed.
    Follow(PathBuf),
    Stop,
}

pub struct Sweeper {
    session: Arc<Session>,
    mirror: Mirror,
    /// The text of each file that was opened, as it was when no closed file last had an error.
    before: BTreeMap<PathBuf, Arc<str>>,
    head: Baseline,
    /// Files whose dependents are still to be found.
    changed: BTreeSet<PathBuf>,
    /// The open files that are dependents. They are checked here once they are closed.
    reached: BTreeSet<PathBuf>,
    queue: VecDeque<PathBuf>,
    done: usize,
    quiet_at: Instant,
}

impl Sweeper {
    pub fn new(session: Arc<Session>) -> Self {
        let mirror = Mirror::new(session.settings.borrow().analysis.clone());
        let (before, changed, reached, queue) = Default::default();
        Self {
            session,
            mirror,
            before,
            head: baselines::head(),
            changed,
            reached,
            queue,
            done: 0,
            quiet_at: Instant::now(),
        }
    }

    pub fn run(mut self, chores: &Receiver<Chore>, present_job: &Mutex<Cancel>) {
        loop {
            let cancel = Cancel::default();
            *lock(present_job) = cancel.clone();
            let has_work = !self.changed.is_empty() || !self.queue.is_empty();
            let wait = if has_work { self.quiet_at.saturating_duration_since(Instant::now()) } else { Duration::MAX };
            match chores.recv_timeout(wait) {
                Ok(chore) => self.take(chore),
                Err(RecvTimeoutError::Timeout) => self.step(&cancel),
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn take(&mut self, chore: Chore) {
        match chore {
            Chore::Hear(change) => self.hear(change),
            Chore::Follow(path) => _ = self.changed.insert(path),
            Chore::Stop => self.stop(),
        }
        if !self.session.settings.borrow().check_project {
            self.stop();
            closed::shown(&self.session).iter().for_each(|path| closed::clear(&self.session, path));
        }
    }

    fn hear(&mut self, change: Change) {
        match &change {
            Change::Opened(uri, snapshot) => {
                if let Some(path) = real_path_of(uri) {
                    self.before.entry(path).or_insert_with(|| String::from(&snapshot.text).into());
                }
            }
            Change::Edited(..) => self.quiet_at = Instant::now() + PAUSE,
            Change::Closed(uri) => self.forget(uri),
            Change::Files(paths) => {
                let closed = paths.iter().map(|path| analysis::real_path(path)).filter(|it| !self.session.is_open(it));
                self.changed.extend(closed.filter(|path| path.extension().is_some_and(|it| it == "ml" || it == "mli")));
                self.quiet_at = Instant::now() + PAUSE;
            }
            _ => {}
        }
        // What is shown may be mended by now, or may point at text that has moved.
        let shown = closed::shown(&self.session).into_iter().filter(|path| !self.queue.contains(path));
        self.queue.extend(shown.collect::<Vec<_>>());
        self.mirror.apply(change);
    }

    /// A buffer that closes unsaved gives way to the disk.
    fn forget(&mut self, uri: &Uri) {
        let Some(path) = real_path_of(uri) else { return };
        let saved = analysis::read(&path).ok().map(|source| source.text);
        if saved != self.mirror.text(uri) && self.reached.contains(&path) {
            self.changed.insert(path);
        } else if self.reached.remove(&path) {
            self.queue.push_back(path);
        }
    }

    fn stop(&mut self) {
        (self.changed, self.queue, self.done) = Default::default();
        self.session.sweep.send_if_modified(|sweep| sweep.take().is_some());
    }

    fn step(&mut self, cancel: &Cancel) {
        if !self.changed.is_empty() {
            let changed = Vec::from_iter(self.changed.iter().cloned());
            let Some(found) = analysis::dependents(&changed, &|| cancel.is_cancelled()) else { return };
            let fresh: BTreeSet<&PathBuf> = found.iter().collect();
            self.queue.retain(|path| !fresh.contains(path));
            self.queue = found.iter().cloned().chain(std::mem::take(&mut self.queue)).collect();
            (self.changed, self.done, self.head) = (BTreeSet::new(), 0, baselines::head());
        } else if let Some(path) = self.queue.front().cloned() {
            self.session.sweep.send_replace(Some(Sweep { done: self.done, total: self.done + self.queue.len() }));
            if self.session.is_open(&path) {
                self.reached.insert(path);
            } else if self.check(&path, cancel) == Err(CheckError::Cancelled) {
                return;
            }
            self.queue.pop_front();
            self.done += 1;
        }
        if self.queue.is_empty() {
            self.stop();
            if closed::shown(&self.session).is_empty() {
                self.before = self.mirror.texts().collect();
            }
        }
    }

    fn check(&mut self, path: &Path, cancel: &Cancel) -> Result<(), CheckError> {
        let Some(source) = analysis::read(path).ok().filter(|_| !self.mirror.is_ignored(path)) else {
            closed::clear(&self.session, path);
            return Ok(());
        };
        let unchanged = self.head.clone().with_text(source.text.as_str().into());
        let baseline =
            self.before.iter().fold(unchanged, |all, (path, text)| all.with_file(path.clone(), text.clone()));
        let given = Some(baseline.clone()).filter(|_| self.session.settings.borrow().baseline);
        let mistakes = self.session.trails.mistakes();
        let result = self.mirror.with_closed(path, source.text.clone(), |analysis, doc| {
            analysis.blame_changes(mistakes);
            analysis.set_baseline(doc, given);
            let review = analysis.review(doc, cancel)?;
            let fixes = if review.changes.is_empty() { Vec::new() } else { analysis.quick_fixes(doc, cancel) };
            let ranks = vec![0; review.report.errors.len()];
            Ok(Reviewed { review: Arc::new(review), fixes: Some(fixes.into()), ranks, ..Reviewed::default() })
        });
        match result {
            _ if cancel.is_cancelled() => return Err(CheckError::Cancelled),
            Some(Ok::<_, CheckError>(checked)) => closed::show(&self.session, path, &source.text, checked, baseline),
            _ => closed::clear(&self.session, path),
        }
        Ok(())
    }
}
