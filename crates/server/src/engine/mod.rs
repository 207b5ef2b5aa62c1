//! The threads that own analyses: the worker, which solves, the typer, which answers hovers meanwhile, and the
//! sweeper, which checks closed files.

mod baselines;
mod mirror;
mod sweeper;
mod typer;
mod worker;

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;

use analysis::{Cancel, TextRange, TextSize};
use ropey::Rope;
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::Uri;

use self::sweeper::{Chore, Sweeper};
use self::typer::Errand;
use self::worker::Worker;
use crate::session::{Revision, Session};

/// What an analysis must hear of, in order.
#[derive(Clone)]
pub enum Change {
    Opened(Uri, Snapshot),
    /// The edits, and the text that they lead to.
    Edited(Uri, Vec<ContentChange>, Snapshot),
    Closed(Uri),
    Settings(crate::settings::AnalysisSettings),
    Files(Vec<PathBuf>),
    /// Any file on disk may have changed.
    Disk,
    MarkedCorrect(Uri, TextRange),
    MarksCleared(Uri),
    Saved(Uri),
    /// The settings on baselines and closed files, or the changes that are called mistakes, are others now.
    Outlook,
}

#[derive(Clone)]
pub struct Snapshot {
    pub text: Rope,
    pub revision: Revision,
}

#[derive(Clone)]
pub struct ContentChange {
    /// `None` for the whole text.
    pub range: Option<TextRange>,
    pub text: String,
}

pub struct Engine {
    session: Arc<Session>,
    worker: mpsc::Sender<Change>,
    /// Cancels the worker's present job.
    job: Arc<Mutex<Cancel>>,
    sweeper: mpsc::Sender<Chore>,
    /// Cancels the sweeper's present job.
    chore: Arc<Mutex<Cancel>>,
    /// Started by the first hover that needs it.
    typer: Mutex<Option<mpsc::Sender<Errand>>>,
}

impl Engine {
    pub fn start(session: Arc<Session>) -> io::Result<Engine> {
        let (worker, changes) = mpsc::channel();
        let (sweeper, chores) = mpsc::channel();
        let (job, chore, typer) = Default::default();
        let engine = Engine { session: session.clone(), worker, job, sweeper: sweeper.clone(), chore, typer };
        let (job, chore, shared) = (engine.job.clone(), engine.chore.clone(), session.clone());
        spawn("worker", move || Worker::new(shared, sweeper).run(&changes, &job))?;
        spawn("sweeper", move || Sweeper::new(session).run(&chores, &chore))?;
        Ok(engine)
    }

    pub fn stop_sweep(&self) {
        self.interrupt_sweeper(Chore::Stop);
    }

    fn interrupt_sweeper(&self, chore: Chore) {
        let present = lock(&self.chore);
        if !matches!(chore, Chore::Hear(Change::Files(_) | Change::Disk)) {
            present.cancel();
        }
        drop(self.sweeper.send(chore));
    }

    pub fn send(&self, change: Change) {
        self.interrupt_sweeper(Chore::Hear(change.clone()));
        // Under the lock, the worker cannot start a job that has seen this change and then lose it to this cancel.
        let job = lock(&self.job);
        // A build touches files all the time, which must not keep a solve from ever ending.
        if !matches!(change, Change::Files(_) | Change::Disk | Change::Saved(_)) {
            job.cancel();
        }
        let for_typer = lock(&self.typer).clone().map(|typer| (typer, change.clone()));
        drop(self.worker.send(change));
        drop(job);
        if let Some((typer, change)) = for_typer {
            drop(typer.send(Errand::Hear(change)));
        }
    }

    /// The expression at `offset` of the document's present text, and its type.
    pub async fn type_at(&self, uri: Uri, offset: TextSize) -> Option<(TextRange, String)> {
        let (answer, answered) = oneshot::channel();
        self.typer()?.send(Errand::Type(uri, offset, answer)).ok()?;
        answered.await.ok()?
    }

    fn typer(&self) -> Option<mpsc::Sender<Errand>> {
        let mut typer = lock(&self.typer);
        if typer.is_none() {
            let (sender, errands) = mpsc::channel();
            let settings = self.session.settings.borrow().analysis.clone();
            let started = spawn("typer", move || typer::run(settings, &errands));
            started.inspect_err(|error| tracing::error!("cannot start a thread for hovers: {error}")).ok()?;
            for open in &self.session.documents {
                let snapshot = Snapshot { text: open.text.clone(), revision: open.revision };
                sender.send(Errand::Hear(Change::Opened(open.key().clone(), snapshot))).ok()?;
            }
            *typer = Some(sender);
        }
        typer.clone()
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().name(name.into()).stack_size(analysis::STACK_SIZE).spawn(work).map(drop)
}

/// Our locks guard plain values that are of use even if a panic cut a change short.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
