//! Running Z3 within a number of its own steps, which unlike time is the same on every run.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use syntax::Cancel;
use z3::ast::Bool;
use z3::{Model, Optimize, Params, SatResult, StatisticsValue};

use crate::SearchError;

const POLL: Duration = Duration::from_millis(2);

/// How many of Z3's steps take as long as typing a node.
const STEPS_PER_WORK: u64 = 8;

/// Whether the problem is satisfiable; `None` if `work` is spent first. What it takes is subtracted from `work`.
pub(crate) fn decide(problem: &Optimize, work: &mut u64, cancel: &Cancel) -> Result<Option<bool>, SearchError> {
    // Z3 reads 0 as no limit.
    let allowed = u32::try_from(work.saturating_mul(STEPS_PER_WORK).max(1)).unwrap_or(0);
    let mut params = Params::new();
    params.set_u32("rlimit", allowed);
    problem.set_params(&params);
    let before = steps(problem);
    let result = check_unless(problem, cancel)?;
    let taken = steps(problem).wrapping_sub(before);
    // A result that comes at the limit may have a model that is not the best.
    if allowed > 0 && taken >= allowed {
        *work = 0;
        return Ok(None);
    }
    *work = work.saturating_sub(u64::from(taken) / STEPS_PER_WORK);
    verdict(problem, result).map(Some)
}

/// Whether a problem is satisfiable, when nothing has stopped the check.
pub(crate) fn verdict(problem: &Optimize, result: SatResult) -> Result<bool, SearchError> {
    match result {
        SatResult::Sat => Ok(true),
        SatResult::Unsat => Ok(false),
        SatResult::Unknown => {
            Err(SearchError::Solver(problem.get_reason_unknown().unwrap_or_else(|| "no answer".into())))
        }
    }
}

pub(crate) fn holds(model: &Model, formula: &Bool) -> bool {
    model.eval(formula, true).and_then(|value| value.as_bool()) == Some(true)
}

/// The steps that the problem's context has taken so far. The count wraps around.
fn steps(problem: &Optimize) -> u32 {
    match problem.get_statistics().value("rlimit count") {
        Some(StatisticsValue::UInt(count)) => count,
        Some(StatisticsValue::Double(count)) => count as u64 as u32,
        None => 0,
    }
}

/// A Z3 context belongs to one thread, and `Z3_interrupt` is the only call that another may
/// make. An interrupt is lost if no check is running yet, so the watcher repeats it.
fn check_unless(problem: &Optimize, cancel: &Cancel) -> Result<SatResult, SearchError> {
    let context = problem.get_context().handle();
    let result = thread::scope(|scope| {
        let (finished, waiting) = mpsc::channel::<()>();
        scope.spawn(move || {
            while waiting.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if cancel.is_cancelled() {
                    context.interrupt();
                }
            }
        });
        let result = problem.check(&[]);
        drop(finished);
        result
    });
    if cancel.is_cancelled() {
        // A late interrupt stays pending and would fail the next call, until a check clears it.
        z3::Solver::new().check();
        return Err(SearchError::Cancelled);
    }
    Ok(result)
}
