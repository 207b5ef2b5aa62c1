//! The ways in which a search stops early.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use types::OutOfScope;

/// Stops a search from another thread, also while Z3 runs.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl From<Arc<AtomicBool>> for Cancel {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    Cancelled,
    /// The `datatypes` solver cannot express the file.
    OutOfScope(OutOfScope),
    /// Z3 gave up for a reason other than time.
    Solver(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("the search was cancelled"),
            Self::OutOfScope(OutOfScope { feature, .. }) => {
                write!(f, "the `datatypes` solver cannot express {feature}; use `--solver cores`")
            }
            Self::Solver(reason) => write!(f, "Z3 failed: {reason}"),
        }
    }
}

impl std::error::Error for Failure {}

/// The work that a millisecond of budget buys. A release build does about three times as much,
/// so that work, which is the same on every run, is usually spent before the clock is.
const WORK_PER_MILLISECOND: u64 = 500;

pub(crate) struct Limits {
    cancel: Cancel,
    /// `None` if the budget reaches beyond what the clock can count.
    deadline: Option<Instant>,
    /// The work allowed for proving one cluster's first source.
    pub(crate) work: u64,
}

impl Limits {
    pub(crate) fn new(budget: Duration, cancel: &Cancel) -> Self {
        let milliseconds = u64::try_from(budget.as_millis()).unwrap_or(u64::MAX);
        Self {
            cancel: cancel.clone(),
            deadline: Instant::now().checked_add(budget),
            work: milliseconds.saturating_mul(WORK_PER_MILLISECOND),
        }
    }

    pub(crate) fn check(&self) -> Result<(), Failure> {
        if self.cancel.is_cancelled() { Err(Failure::Cancelled) } else { Ok(()) }
    }

    pub(crate) fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
