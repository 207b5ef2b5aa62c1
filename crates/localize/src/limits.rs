//! The ways in which a search stops early.

use std::fmt;
use std::time::Duration;

use syntax::Cancel;
use types::OutOfScope;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SearchError {
    Cancelled,
    /// The `datatypes` solver cannot express the file.
    OutOfScope(OutOfScope),
    /// Z3 gave up for a reason other than its limit.
    Solver(String),
}

impl fmt::Display for SearchError {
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

impl std::error::Error for SearchError {}

/// The work that a millisecond of budget buys, in nodes typed. No clock is read, so that an answer which is
/// cut short is the same on every run and every machine.
const WORK_PER_MILLISECOND: u64 = 500;
/// This many groups of failing items get the whole budget each. More have to share,
const FULL_SHARES: u64 = 4;
/// down to this fraction, which still proves an ordinary error.
const SMALLEST_SHARE: u64 = 20;

pub(crate) struct Limits {
    pub(crate) cancel: Cancel,
    /// The work allowed for proving one cluster's first source.
    pub(crate) work: u64,
}

impl Limits {
    pub(crate) fn new(budget: Duration, cancel: &Cancel) -> Self {
        let milliseconds = u64::try_from(budget.as_millis()).unwrap_or(u64::MAX);
        Self { cancel: cancel.clone(), work: milliseconds.saturating_mul(WORK_PER_MILLISECOND) }
    }

    pub(crate) fn share_among(&mut self, groups: usize) {
        self.work /= (groups as u64).div_ceil(FULL_SHARES).clamp(1, SMALLEST_SHARE);
    }

    pub(crate) fn check(&self) -> Result<(), SearchError> {
        if self.cancel.is_cancelled() { Err(SearchError::Cancelled) } else { Ok(()) }
    }
}
