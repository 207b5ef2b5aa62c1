//! Running Z3 under a deadline and a cancellation flag.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use z3::{Optimize, SatResult};

use crate::Failure;
use crate::limits::Limits;

const POLL: Duration = Duration::from_millis(2);

/// Whether the problem is satisfiable; `None` if time ran out.
///
/// A Z3 context belongs to one thread, and `Z3_interrupt` is the only call that another may
/// make. An interrupt is lost if no check is running yet, so the watcher repeats it.
pub(crate) fn decide(limits: &Limits, problem: &Optimize) -> Result<Option<bool>, Failure> {
    let must_stop = || limits.check().is_err() || limits.is_late();
    let context = problem.get_context().handle();
    let result = thread::scope(|scope| {
        let (finished, waiting) = mpsc::channel::<()>();
        scope.spawn(move || {
            while waiting.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if must_stop() {
                    context.interrupt();
                }
            }
        });
        let result = problem.check(&[]);
        drop(finished);
        result
    });
    // After an interrupt a model may be missing or not optimal, whatever the result says.
    if must_stop() {
        // A late interrupt stays pending and would fail the next call, until a check clears it.
        z3::Solver::new().check();
        return limits.check().map(|()| None);
    }
    match result {
        SatResult::Sat => Ok(Some(true)),
        SatResult::Unsat => Ok(Some(false)),
        SatResult::Unknown => Err(Failure::Solver(problem.get_reason_unknown().unwrap_or_else(|| "no answer".into()))),
    }
}
