//! The thread that makes the passes.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use analysis::{Cancel, CheckError};
use project::{FileStamp, Listing, nearness};
use tower_lsp_server::ls_types::{MessageType, Uri};

use super::file::{File, OpenPaths, Outcome, Verdict};
use super::good_texts;
use super::history::History;
use super::scope::Scope;
use crate::checked::CheckedFile;
use crate::engine::mailbox::{Next, Receiver};
use crate::engine::messages::{Change, Event, Events, Progress, Urgency};
use crate::engine::mirror::Mirror;
use crate::settings::ServerSettings;
use crate::uris::{listed_path_of, real_path_of};

/// The work waits this long after the start, an opening or an edit, for the worker's sake.
const PAUSE: Duration = Duration::from_millis(300);

pub struct ProjectChecker {
    events: Events,
    mirror: Mirror,
    scope: Scope,
    history: History,
    /// By the path under which each was found.
    files: BTreeMap<PathBuf, File>,
    /// The worker checks these.
    open: BTreeMap<Uri, OpenPaths>,
    pass: Pass,
    /// The user has stopped the work, until a file is saved or closed, or changes on disk.
    is_stopped: bool,
    shows_progress: bool,
    quiet_at: Instant,
}

enum Pass {
    Finished,
    Needed,
    Running {
        /// The nearest to the open files comes last.
        queue: Vec<PathBuf>,
        total: usize,
        /// That of the analysis when the pass began.
        revision: Option<u64>,
    },
}

impl ProjectChecker {
    pub fn new(events: Events) -> Self {
        Self {
            scope: Scope::new(events.clone()),
            events,
            mirror: Mirror::new(),
            history: History::new(),
            files: BTreeMap::new(),
            open: BTreeMap::new(),
            pass: Pass::Finished,
            is_stopped: false,
            shows_progress: false,
            quiet_at: Instant::now(),
        }
    }

    pub fn run(mut self, changes: &Receiver) {
        // On Linux this holds for one thread, and for those that it starts.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::setpriority_process(None, 10);
        while let Some(next) = changes.next(self.due()) {
            match next {
                Next::Hear(change) => self.hear(change),
                Next::Work(cancel) => self.work(&cancel),
            }
        }
    }

    fn due(&self) -> Option<Instant> {
        let has_pass = !self.is_stopped && !matches!(self.pass, Pass::Finished);
        let due = if has_pass { Some(self.quiet_at) } else { self.scope.next_look() };
        Some(due?.max(self.quiet_at)).filter(|_| self.mirror.settings().check_project)
    }

    fn work(&mut self, cancel: &Cancel) {
        if self.scope.next_look().is_some_and(|due| due <= Instant::now()) {
            self.look_at_disk();
        } else if !self.is_stopped {
            self.step(cancel);
        }
    }

    fn hear(&mut self, change: Change) {
        match &change {
            Change::Disk(urgency) => return self.scope.ask_for_look(*urgency),
            Change::Saved(_) => {
                self.is_stopped = false;
                return self.scope.ask_for_look(Urgency::Soon);
            }
            Change::StopProjectCheck => {
                self.is_stopped = !matches!(self.pass, Pass::Finished);
                return self.show_progress(None);
            }
            Change::MarkedCorrect(..) | Change::MarksCleared(_) => return,
            Change::Workspace(folders) => self.scope.set_workspace(folders.clone()),
            Change::Opened(uri, snapshot, _) => self.opened(uri, || String::from(&snapshot.text).into()),
            Change::Edited(..) => {}
            Change::Closed(uri) => self.closed(uri),
            Change::Settings(settings) => self.configure(settings),
            Change::Mistakes(_) => self
                .outdate(|outcome| matches!(&outcome.verdict, Verdict::Errors { changed, .. } if !changed.is_empty())),
        }
        if matches!(change, Change::Workspace(_) | Change::Opened(..) | Change::Edited(..)) {
            self.quiet_at = Instant::now() + PAUSE;
        }
        self.mirror.apply(change);
        self.pass = Pass::Needed;
    }

    fn opened(&mut self, uri: &Uri, text: impl FnOnce() -> Arc<str>) {
        let Some((listed, real)) = listed_path_of(uri).zip(real_path_of(uri)) else { return };
        self.scope.add_project_of(&real);
        if self.mirror.settings().baseline {
            self.history.note_first_text(&real, text);
            if let Some(why) = self.history.git_fault(&real) {
                let message = format!("Git's HEAD cannot be a baseline, since the repository cannot be read: {why}.");
                self.events.send(Event::Message(MessageType::WARNING, message));
            }
        }
        self.open.insert(uri.clone(), OpenPaths { listed, real });
    }

    /// The message loop may still show the document's last result, so the file gets an answer in any case.
    fn closed(&mut self, uri: &Uri) {
        let Some(OpenPaths { listed, real }) = self.open.remove(uri) else { return };
        for (path, file) in self.files.iter_mut().filter(|(_, file)| file.real == real) {
            file.follow_disk(path, FileStamp::of(path));
            file.outcome = None;
        }
        if !self.files.contains_key(&listed) {
            self.events.send(Event::CheckedFile(listed, None));
        }
        self.is_stopped = false;
        self.scope.ask_for_look(Urgency::Soon);
    }

    fn configure(&mut self, new: &ServerSettings) {
        let old = self.mirror.settings().clone();
        if (&old.analysis, old.baseline) != (&new.analysis, new.baseline) {
            self.outdate(|_| true);
        }
        if old.check_project && !new.check_project {
            std::mem::take(&mut self.files)
                .into_keys()
                .for_each(|path| self.events.send(Event::CheckedFile(path, None)));
            self.scope.stop_watching();
            self.mirror.rebuild();
            self.show_progress(None);
        }
        self.is_stopped = false;
        self.scope.ask_for_look(Urgency::Soon);
    }

    fn outdate(&mut self, is_outdated: impl Fn(&Outcome) -> bool) {
        self.files.values_mut().for_each(|file| _ = file.outcome.take_if(|outcome| is_outdated(outcome)));
    }

    fn open_folders(&self) -> Vec<PathBuf> {
        let folders: HashSet<&Path> = self.open.values().filter_map(|paths| paths.listed.parent()).collect();
        folders.into_iter().map(Path::to_path_buf).collect()
    }

    fn look_at_disk(&mut self) {
        let near = self.open_folders();
        let Self { scope, files, mirror, history, events, .. } = self;
        let (has_changed, head_has_moved) = scope.look(&near, |listing| {
            let revision = mirror.revision();
            mirror.apply(Change::Disk(Urgency::Soon));
            let has_changed = follow_listing(files, listing, history, events) | (mirror.revision() != revision);
            (has_changed, history.follow_head())
        });
        if has_changed || head_has_moved {
            self.outdate(|outcome| outcome.is_internal_error() || head_has_moved && outcome.has_errors());
            (self.pass, self.is_stopped) = (Pass::Needed, false);
        }
    }

    fn step(&mut self, cancel: &Cancel) {
        let Pass::Running { queue, total, revision } = &mut self.pass else { return self.begin_pass() };
        let Some(path) = queue.last().cloned() else {
            let revision = *revision;
            return self.end_pass(revision, cancel);
        };
        let progress = Progress { done: *total - queue.len(), total: *total };
        if self.bring_up_to_date(path, progress, cancel) != Err(CheckError::Cancelled)
            && let Pass::Running { queue, .. } = &mut self.pass
        {
            queue.pop();
        }
    }

    fn begin_pass(&mut self) {
        let (near, mut queue) = (self.open_folders(), Vec::new());
        let listed: HashSet<&PathBuf> = self.open.values().map(|paths| &paths.listed).collect();
        let real: HashMap<&PathBuf, &Uri> = self.open.iter().map(|(uri, paths)| (&paths.real, uri)).collect();
        for (path, file) in self.files.iter_mut().filter(|(path, _)| !listed.contains(path)) {
            let buffer = real.get(&file.real).and_then(|uri| self.mirror.snapshot(uri));
            file.follow_buffer(buffer.map(|buffer| String::from(&buffer.text).into()));
            queue.push(path.clone());
        }
        queue.sort_by_cached_key(|path| path.parent().map(|folder| nearness(folder, &near)));
        queue.reverse();
        self.pass = Pass::Running { total: queue.len(), queue, revision: self.mirror.revision() };
    }

    fn end_pass(&mut self, revision: Option<u64>, cancel: &Cancel) {
        let Self { history, files, open, mirror, .. } = self;
        // A file may have been read in a newer version than the one that earlier results of this pass rest on.
        if revision != mirror.revision() {
            self.pass = Pass::Needed;
        } else if !mirror.settings().baseline
            || good_texts::adopt(history, files, open, mirror, cancel) != Err(CheckError::Cancelled)
        {
            self.pass = Pass::Finished;
            self.show_progress(None);
        }
    }

    fn bring_up_to_date(&mut self, path: PathBuf, progress: Progress, cancel: &Cancel) -> Result<(), CheckError> {
        let outcome = self.files.get(&path).and_then(|file| file.outcome.as_ref());
        if outcome.is_some_and(|outcome| self.mirror.analyze(|analysis| outcome.holds(analysis)) == Ok(true)) {
            return Ok(());
        }
        self.show_progress(Some(progress));
        let Some(file) = self.files.get(&path) else { return Ok(()) };
        let (began, history) = (Instant::now(), self.mirror.settings().baseline.then_some(&mut self.history));
        let result = self.mirror.analyze(|analysis| file.check(&path, analysis, history, cancel)).flatten();
        if matches!(result, Err(CheckError::Cancelled)) {
            return Err(CheckError::Cancelled);
        }
        tracing::debug!("checked {} in {:.2?}", path.display(), began.elapsed());
        self.record(path, result);
        Ok(())
    }

    fn record(&mut self, path: PathBuf, result: Result<(Outcome, Option<CheckedFile>), CheckError>) {
        let Some(file) = self.files.get_mut(&path) else { return };
        let failed = |error| (Outcome::AFTER_INTERNAL_ERROR, Some(File::failed(self.events.failure(&error))));
        let (outcome, shown) = result.unwrap_or_else(failed);
        file.outcome = Some(outcome);
        self.events.send(Event::CheckedFile(path, shown));
    }

    fn show_progress(&mut self, progress: Option<Progress>) {
        if std::mem::replace(&mut self.shows_progress, progress.is_some()) || progress.is_some() {
            self.events.send(Event::Progress(progress));
        }
    }
}

/// Says whether a file is new, gone or changed.
fn follow_listing(
    files: &mut BTreeMap<PathBuf, File>,
    listing: Listing,
    history: &mut History,
    events: &Events,
) -> bool {
    let (mut known, mut has_changed) = (std::mem::take(files), false);
    for listed in listing.files {
        let (path, old) = (listed.path.clone(), known.remove(&listed.path));
        let old_text = old.as_ref().map(|old| (old.text.clone(), old.outcome.is_some()));
        let file = File::new(listed, old);
        has_changed |= old_text != Some((file.text.clone(), file.outcome.is_some()));
        files.insert(path, file);
    }
    for (path, gone) in known {
        history.forget(&gone.real);
        events.send(Event::CheckedFile(path, None));
        has_changed = true;
    }
    has_changed
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finish_pass(checker: &mut ProjectChecker) {
        checker.pass = Pass::Needed;
        while !matches!(checker.pass, Pass::Finished) {
            checker.step(&Cancel::default());
        }
    }

    #[test]
    fn an_internal_error_is_shown_and_its_file_is_tried_again_when_the_disk_changes() {
        let (sender, mut events) = tokio::sync::mpsc::unbounded_channel();
        let script = move || {
            let (folder, mut checker) = (tempfile::tempdir().unwrap(), ProjectChecker::new(Events(sender)));
            let root = analysis::real_path(folder.path());
            std::fs::write(root.join("a.ml"), "let n = 1 + true").unwrap();
            checker.hear(Change::Workspace(vec![root.clone()]));
            checker.look_at_disk();
            let panic = checker.mirror.analyze(|_| panic!("a bug"));
            checker.record(root.join("a.ml"), panic);
            checker.look_at_disk();
            finish_pass(&mut checker);
            std::fs::write(root.join("b.ml"), "").unwrap();
            checker.look_at_disk();
            finish_pass(&mut checker);
        };
        std::thread::Builder::new().stack_size(analysis::STACK_SIZE).spawn(script).unwrap().join().unwrap();
        let said = |event| match event {
            Event::Message(_, message) => Some(message),
            Event::CheckedFile(_, Some(file)) => Some(file.checked.failure.unwrap_or_else(|| "errors".to_owned())),
            _ => None,
        };
        let said: Vec<String> = std::iter::from_fn(|| events.try_recv().ok()).filter_map(said).collect();
        let cause = "internal error: a bug (this is a bug in typeblame)";
        assert_eq!(said, [&format!("A file could not be checked: {cause}"), cause, "errors"]);
    }
}
