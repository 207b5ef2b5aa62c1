//! The state, behind the one function that changes it. Only the message loop's thread comes here.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::sync::mpsc::UnboundedSender;
use tokio::sync::{Notify, watch};
use tower_lsp_server::ls_types::{MessageType, Uri};

use crate::abilities::Abilities;
use crate::checked::Checked;
use crate::engine::{Change, Engine, Event, Events, Progress};
use crate::outbox::Outbox;
use crate::publisher::Publisher;
use crate::state::State;

pub struct Session {
    /// The locks are for the LSP library, which wants handlers that could move between threads.
    state: Mutex<State>,
    publisher: Mutex<Publisher>,
    pub engine: Engine,
    /// Fires after each change of the state.
    pub news: Notify,
    /// The document that the worker is checking.
    pub busy: watch::Sender<Option<Uri>>,
    /// How far the check of the closed files is, while there is one.
    pub progress: watch::Sender<Option<Progress>>,
    /// Fires when a watcher, the client's or ours, has heard of a change.
    pub disk_changed: Notify,
    /// Fires when the editor has died.
    pub orphaned: Notify,
}

impl Session {
    /// The events that arrive through `events` are to be given to [`Self::hear`].
    pub fn start(outbox: Outbox, events: UnboundedSender<Event>) -> io::Result<Session> {
        let (state, news, busy, progress, disk_changed, orphaned) = Default::default();
        let (publisher, engine) = (Mutex::new(Publisher::new(outbox)), Engine::start(Events(events))?);
        Ok(Session { state, publisher, engine, news, busy, progress, disk_changed, orphaned })
    }

    pub fn read<T>(&self, look: impl FnOnce(&State) -> T) -> T {
        look(&lock(&self.state))
    }

    /// Changes the state, and tells the client and the engine what follows for them.
    pub fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = lock(&self.state);
        let mistakes = state.mistakes.clone();
        let result = change(&mut state);
        let touched = state.take_touched();
        lock(&self.publisher).publish(&state, touched);
        if state.mistakes != mistakes {
            self.engine.send(Change::Mistakes(state.mistakes.clone()));
        }
        self.news.notify_waiters();
        result
    }

    pub fn hear(&self, events: impl Iterator<Item = Event>) {
        self.update(|state| {
            for event in events {
                match event {
                    Event::Busy(uri) => _ = self.busy.send_replace(uri),
                    Event::Checked(uri, revision, checked) => state.set_checked(uri, revision, checked),
                    Event::Fixes(uri, revision, fixes) => state.set_fixes(&uri, revision, fixes),
                    Event::CheckedFile(path, file) => state.set_closed(path, file),
                    Event::Progress(progress) => _ = self.progress.send_replace(progress),
                    Event::Message(typ, message) => lock(&self.publisher).tell_once(typ, message),
                    Event::DiskChanged => self.disk_changed.notify_one(),
                }
            }
        });
    }

    pub fn abilities(&self) -> Abilities {
        self.read(|state| state.abilities)
    }

    pub fn tell(&self, typ: MessageType, message: &str) {
        lock(&self.publisher).tell(typ, message);
    }

    pub fn say_solving(&self, uri: &Uri) {
        self.read(|state| lock(&self.publisher).say_solving(state, uri));
    }

    /// Waits until the document's present text has a result that is `ready`. `None` if it changes or closes first.
    pub async fn wait_for(&self, uri: &Uri, ready: impl Fn(&Checked) -> bool) -> Option<()> {
        let revision = self.read(|state| Some(state.documents().get(uri)?.revision))?;
        loop {
            let news = self.news.notified();
            let is_ready = self.read(|state| {
                let document = state.documents().get(uri).filter(|document| document.revision == revision)?;
                Some(document.is_checked && document.checked.as_ref().is_some_and(&ready))
            });
            if is_ready? {
                return Some(());
            }
            news.await;
        }
    }
}

/// The state is of use even if a panic has cut a change short.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
