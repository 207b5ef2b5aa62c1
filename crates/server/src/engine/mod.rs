//! The threads that own analyses: the worker, which solves the open documents; the typer, which answers hovers
//! meanwhile; and the checker of the project's closed files.

mod baselines;
mod mailbox;
mod messages;
mod mirror;
mod project;
mod typer;
mod worker;

use std::sync::mpsc;
use std::{io, thread};

use analysis::{TextRange, TextSize};
use tokio::sync::oneshot;
use tower_lsp_server::ls_types::Uri;

pub use self::messages::{Change, ContentChange, Event, Events, Progress, Urgency};
use self::project::ProjectChecker;
use self::typer::Request;
use self::worker::Worker;

pub struct Engine {
    worker: mailbox::Sender,
    project: mailbox::Sender,
    typer: mpsc::Sender<Request>,
}

impl Engine {
    pub fn start(events: Events) -> io::Result<Engine> {
        let ((worker, for_worker), (project, for_project)) = (mailbox::channel(), mailbox::channel());
        let ((typer, requests), of_worker) = (mpsc::channel(), events.clone());
        spawn("worker", move || Worker::new(of_worker).run(&for_worker))?;
        spawn("project", move || ProjectChecker::new(events).run(&for_project))?;
        spawn("typer", move || typer::run(&requests))?;
        Ok(Engine { worker, project, typer })
    }

    pub fn send(&self, change: Change) {
        // A build touches files all the time, which must not keep a solve from ever ending.
        let cancels = !matches!(change, Change::Disk(_) | Change::Saved(_));
        self.worker.send(change.clone(), cancels && !matches!(change, Change::StopProjectCheck));
        self.project.send(change.clone(), cancels);
        drop(self.typer.send(Request::Hear(change)));
    }

    /// The expression at `offset` of the document's present text, and its type.
    pub async fn type_at(&self, uri: Uri, offset: TextSize) -> Option<(TextRange, String)> {
        let (answer, answered) = oneshot::channel();
        self.typer.send(Request::Type(uri, offset, answer)).ok()?;
        answered.await.ok()?
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().name(name.into()).stack_size(analysis::STACK_SIZE).spawn(work).map(drop)
}
