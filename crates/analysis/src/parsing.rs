//! Parses the files that a check will soon need, on the cores that it leaves idle.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use syntax::{Cancel, Dialect, Document, FileKind, Parsed};

/// With more, the typing that waits for them could not keep up.
const MOST_HELPERS: usize = 3;

/// Files are found one by one, so a helper waits this long for the next before it ends.
const PATIENCE: Duration = Duration::from_millis(3);

static HELPERS: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(0, |cores| (cores.get() - 1).min(MOST_HELPERS)));

/// A smaller document is parsed before another thread could start on it.
const LARGE_DOCUMENT: usize = 8 * 1024;

/// Runs `work`. Meanwhile another core parses a copy of the document, if that pays.
pub fn parse_during(document: &Document, cancel: &Cancel, work: impl FnOnce()) -> Option<Document> {
    if *HELPERS == 0 || document.text().len() < LARGE_DOCUMENT {
        return None;
    }
    let mut copy = document.clone();
    thread::scope(|scope| {
        let helper = thread::Builder::new().name("parser".into()).stack_size(crate::STACK_SIZE);
        let parsing = helper.spawn_scoped(scope, move || copy.parse_unless(cancel).map(|_| copy)).ok()?;
        work();
        parsing.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// A text that is parsed once, by whichever thread comes to it first.
pub struct ParseJob {
    pub kind: FileKind,
    pub dialect: Arc<Dialect>,
    text: Arc<str>,
    started: AtomicBool,
    parsed: OnceLock<Parsed>,
}

impl ParseJob {
    pub fn new(kind: FileKind, dialect: Arc<Dialect>, text: Arc<str>) -> Arc<Self> {
        Arc::new(Self { kind, dialect, text, started: AtomicBool::new(false), parsed: OnceLock::new() })
    }

    fn run(&self) -> &Parsed {
        self.started.store(true, Ordering::Relaxed);
        self.parsed.get_or_init(|| syntax::parse_as(self.kind, &self.dialect, &self.text))
    }

    fn is_started(&self) -> bool {
        self.started.load(Ordering::Relaxed)
    }
}

/// Its threads end when nothing is left to parse.
#[derive(Clone, Default)]
pub struct Parsers(Arc<(Mutex<ParseQueue>, Condvar)>);

#[derive(Default)]
struct ParseQueue {
    jobs: VecDeque<Arc<ParseJob>>,
    helpers: usize,
}

impl ParseQueue {
    fn next(&mut self) -> Option<Arc<ParseJob>> {
        std::iter::from_fn(|| self.jobs.pop_front()).find(|job| !job.is_started())
    }
}

impl Parsers {
    pub fn expect(&self, job: &Arc<ParseJob>) {
        if *HELPERS == 0 || job.is_started() {
            return;
        }
        let mut queue = self.queue();
        queue.jobs.push_back(job.clone());
        self.0.1.notify_one();
        if queue.helpers < *HELPERS {
            let parsers = self.clone();
            let helper = thread::Builder::new().name("parser".into()).stack_size(crate::STACK_SIZE);
            queue.helpers += usize::from(helper.spawn(move || parsers.help()).is_ok());
        }
    }

    /// While a helper is busy with `job`, this thread takes on others.
    pub fn finish<'a>(&self, job: &'a ParseJob) -> &'a Parsed {
        while job.is_started() && job.parsed.get().is_none() {
            let Some(other) = self.queue().next() else { break };
            other.run();
        }
        job.run()
    }

    fn help(&self) {
        loop {
            let waited = self.0.1.wait_timeout_while(self.queue(), PATIENCE, |queue| queue.jobs.is_empty());
            let (mut queue, wait) = waited.unwrap_or_else(PoisonError::into_inner);
            if wait.timed_out() {
                queue.helpers -= 1;
                return;
            }
            let job = queue.next();
            drop(queue);
            job.inspect(|job| _ = job.run());
        }
    }

    fn queue(&self) -> MutexGuard<'_, ParseQueue> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
