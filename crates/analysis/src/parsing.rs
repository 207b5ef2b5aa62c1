//! Parses the files that a check will soon need, on the cores that it leaves idle.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use syntax::{Dialect, FileKind, Parsed};

/// With more, the typing that waits for them could not keep up.
const MOST_HELPERS: usize = 3;

static HELPERS: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(0, |cores| (cores.get() - 1).min(MOST_HELPERS)));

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
pub struct Parsers(Arc<Mutex<ParseQueue>>);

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
            let mut queue = self.queue();
            let Some(job) = queue.next() else {
                queue.helpers -= 1;
                return;
            };
            drop(queue);
            job.run();
        }
    }

    fn queue(&self) -> MutexGuard<'_, ParseQueue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
