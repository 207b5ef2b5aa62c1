//! The message loop, in place of the LSP library's own. That one ends the connection at the first malformed
//! message, lets notifications overtake each other, and leaves an unknown `$/` request unanswered.

mod incoming;
mod lenient;

use std::future::poll_fn;
use std::io::{self, BufReader};
use std::sync::Arc;
use std::task::Poll;
use std::thread;

use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tower_lsp_server::jsonrpc::{Error, Request, Response};
use tower_lsp_server::{Loopback, LspService};
use tower_service::Service;

use self::incoming::Incoming;
use crate::handlers::{Backend, Ending};
use crate::outbox::Outbox;
use crate::session::Session;

/// How many parsed messages may wait for the loop before the client's writes block, and how many of the engine's
/// events are taken at once.
const BACKLOG: usize = 64;

pub async fn serve() -> io::Result<Ending> {
    let outbox = Outbox::writing_to(io::stdout())?;
    let (events, mut from_engine) = mpsc::unbounded_channel();
    let session = Arc::new(Session::start(outbox.clone(), events)?);
    let service = LspService::build(|client| Backend::new(client, session.clone()));
    let (mut service, socket) =
        service.custom_method("window/workDoneProgress/cancel", Backend::cancel_progress).finish();
    let (mut own_requests, mut replies) = Loopback::split(socket);
    let mut input = read_in_background()?;
    loop {
        tokio::select! {
            message = input.recv() => match message {
                None => break,
                Some(Incoming::Request(request)) if request.method() == "exit" => break,
                Some(Incoming::Request(request)) => dispatch(&mut service, request, &outbox).await,
                Some(Incoming::Response(response)) => drop(replies.send(response).await),
                Some(Incoming::Malformed(id, error)) => {
                    tracing::warn!("malformed message: {}", error.message);
                    outbox.send(&Response::from_error(id, error));
                }
            },
            Some(first) = from_engine.recv() => {
                let waiting = std::iter::from_fn(|| from_engine.try_recv().ok()).take(BACKLOG);
                let events = [first].into_iter().chain(waiting);
                if let Err(panic) = analysis::contain(|| session.hear(events)) {
                    tracing::error!("a result could not be shown: {panic}");
                }
            }
            Some(request) = own_requests.next() => outbox.send(&request),
            () = session.orphaned.notified() => break,
        }
    }
    outbox.flush();
    Ok(service.inner().ending())
}

fn read_in_background() -> io::Result<mpsc::Receiver<Incoming>> {
    let (sender, receiver) = mpsc::channel(BACKLOG);
    thread::Builder::new().name("reader".into()).spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, io::stdin());
        while incoming::read(&mut input).is_some_and(|message| sender.blocking_send(message).is_ok()) {}
    })?;
    Ok(receiver)
}

/// Runs a handler up to its first wait before the next message is looked at, so that edits apply in order.
async fn dispatch(service: &mut LspService<Backend>, request: Request, outbox: &Outbox) {
    let (id, outbox) = (request.id().cloned(), outbox.clone());
    let mut call = service.call(request);
    let handler = poll_fn(move |cx| match analysis::contain(|| call.poll_unpin(cx)) {
        Ok(poll) => poll.map(Ok),
        Err(panic) => Poll::Ready(Err(panic)),
    });
    let mut task = Box::pin(async move {
        let response = match handler.await {
            Ok(Ok(Some(response))) => Some(response),
            Ok(_) => id.map(|id| Response::from_error(id, Error::method_not_found())),
            Err(_) => id.map(|id| Response::from_error(id, Error::internal_error())),
        };
        if let Some(response) = response {
            outbox.send(&response);
        }
    });
    if futures::poll!(&mut task).is_pending() {
        tokio::spawn(task);
    }
}
