//! A channel of changes, in which a change can cancel the work that the receiver has under way.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use analysis::Cancel;

use super::messages::Change;

pub struct Sender {
    changes: mpsc::Sender<Change>,
    job: Arc<Mutex<Cancel>>,
}

pub struct Receiver {
    changes: mpsc::Receiver<Change>,
    job: Arc<Mutex<Cancel>>,
}

pub enum Next {
    Hear(Change),
    /// No change is waiting, and the time has come. The next change that matters cancels this.
    Work(Cancel),
}

pub fn channel() -> (Sender, Receiver) {
    let ((sender, receiver), job) = (mpsc::channel(), Arc::<Mutex<Cancel>>::default());
    (Sender { changes: sender, job: job.clone() }, Receiver { changes: receiver, job })
}

impl Sender {
    pub fn send(&self, change: Change, cancels: bool) {
        // Under the lock, the receiver cannot start a job that has seen this change and then lose it to this cancel.
        let job = self.job.lock().unwrap_or_else(PoisonError::into_inner);
        if cancels {
            job.cancel();
        }
        drop(self.changes.send(change));
    }
}

impl Receiver {
    /// `None` once the sender is gone.
    pub fn next(&self, due: Option<Instant>) -> Option<Next> {
        // A change that was sent before this line is heard below, and one that is sent after it cancels the job.
        let cancel = Cancel::default();
        *self.job.lock().unwrap_or_else(PoisonError::into_inner) = cancel.clone();
        match self.changes.recv_timeout(due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now())))
        {
            Ok(change) => Some(Next::Hear(change)),
            Err(RecvTimeoutError::Timeout) => Some(Next::Work(cancel)),
            Err(RecvTimeoutError::Disconnected) => None,
        }
    }
}
