//! Writes to the client on a thread of its own, so that a client that is not reading blocks nothing.

use std::io::{self, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde::Serialize;
use tower_lsp_server::ls_types::notification::Notification;

/// How long the last messages may take to leave.
const FLUSH_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Outbox(mpsc::Sender<Outgoing>);

enum Outgoing {
    Message(String),
    Flush(mpsc::Sender<()>),
}

impl Outbox {
    pub fn writing_to(mut output: impl Write + Send + 'static) -> io::Result<Outbox> {
        let (sender, queue) = mpsc::channel();
        thread::Builder::new().name("writer".into()).spawn(move || -> io::Result<()> {
            for outgoing in queue {
                match outgoing {
                    Outgoing::Message(body) => {
                        output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
                        output.flush()?;
                    }
                    Outgoing::Flush(done) => drop(done),
                }
            }
            Ok(())
        })?;
        Ok(Outbox(sender))
    }

    pub fn send(&self, message: &impl Serialize) {
        match serde_json::to_string(message) {
            // This fails only once the client has closed its end.
            Ok(body) => drop(self.0.send(Outgoing::Message(body))),
            Err(error) => tracing::error!("cannot encode a message: {error}"),
        }
    }

    pub fn notify<N: Notification>(&self, params: &N::Params) {
        #[derive(Serialize)]
        struct Message<'a, P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: &'a P,
        }
        self.send(&Message { jsonrpc: "2.0", method: N::METHOD, params });
    }

    /// Waits until all that was sent has been written.
    pub fn flush(&self) {
        let (done, wait) = mpsc::channel();
        drop(self.0.send(Outgoing::Flush(done)));
        let _ = wait.recv_timeout(FLUSH_PATIENCE);
    }
}
