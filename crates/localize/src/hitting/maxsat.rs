//! The components of a hitting-set problem, as weighted MaxSAT for Z3.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use num_bigint::BigUint;
use syntax::Cancel;
use z3::ast::Bool;
use z3::{Optimize, Params};

use super::reduce::Clauses;
use super::{Answer, Clause, Prices, Var};
use crate::{SearchError, Weight, smt};

/// Up to this many elements and clauses, a component takes Z3 milliseconds at worst and needs no limit.
const SMALL: (usize, usize) = (24, 48);
/// Z3's quickest engine on small components, and the one that scales.
const SMALL_ENGINE: &str = "wmax";
const LARGE_ENGINE: &str = "maxres";
/// What a call counts as, in nodes typed, besides Z3's own steps.
const WORK_PER_CALL: u64 = 500;

/// Z3's optimizer, as one search uses it.
///
/// The steps that Z3 takes depend on all that its context has seen. So only a small component goes to the
/// thread's context, which stays warm between edits. The others need a limit that falls at the same point
/// in every run, and share a context that has seen this search alone.
#[derive(Default)]
pub(crate) struct Optimizer {
    warm: Option<Optimize>,
    fresh: Option<Helper>,
    pub(crate) calls: usize,
}

/// A component over the elements `0..weights.len()`.
struct Component {
    clauses: Vec<Clause<usize>>,
    weights: Vec<Weight>,
}

type Solved = Result<Answer<usize>, SearchError>;

/// A thread, for the sake of the context that the `z3` crate gives it. It ends with its channel.
struct Helper {
    /// Each with the work that it may take.
    components: Sender<(Component, u64)>,
    /// Each with the work that is left.
    answers: Receiver<(Solved, u64)>,
}

/// Makes this thread's context, which takes Z3 longer than many calls do.
pub fn warm_up() {
    instance(SMALL_ENGINE).check(&[]);
}

fn instance(engine: &str) -> Optimize {
    let (problem, mut params) = (Optimize::new(), Params::new());
    params.set_symbol("maxsat_engine", engine);
    problem.set_params(&params);
    problem
}

impl Optimizer {
    /// What it takes is subtracted from `work`.
    pub(super) fn solve(
        &mut self,
        clauses: &Clauses,
        prices: &Prices,
        work: &mut u64,
        cancel: &Cancel,
    ) -> Result<Answer<Var>, SearchError> {
        if cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        let (vars, clauses) = super::number(clauses, |rank| rank);
        let component = Component { clauses, weights: vars.iter().map(|&var| prices.of(var)).collect() };
        self.calls += 1;
        *work = work.saturating_sub(WORK_PER_CALL);
        let answer = if vars.len() <= SMALL.0 && component.clauses.len() <= SMALL.1 {
            let problem = self.warm.get_or_insert_with(|| instance(SMALL_ENGINE));
            component.solve(problem, || smt::verdict(problem, problem.check(&[])).map(Some))?
        } else {
            let helper = self.fresh.take().map_or_else(|| Helper::start(cancel), Ok)?;
            self.fresh.insert(helper).solve(component, work)?
        };
        Ok(answer.map(|rank| vars[rank]))
    }
}

impl Helper {
    fn start(cancel: &Cancel) -> Result<Self, SearchError> {
        let ((components, asked), (answered, answers)) = (mpsc::channel::<(Component, u64)>(), mpsc::channel());
        let cancel = cancel.clone();
        let serve = move || {
            let problem = instance(LARGE_ENGINE);
            for (component, mut work) in asked {
                let answer = component.solve(&problem, || smt::decide(&problem, &mut work, &cancel));
                drop(answered.send((answer, work)));
            }
        };
        thread::Builder::new()
            .name("z3".into())
            .spawn(serve)
            .map_err(|error| SearchError::Solver(error.to_string()))?;
        Ok(Self { components, answers })
    }

    fn solve(&self, component: Component, work: &mut u64) -> Solved {
        let sent = self.components.send((component, *work)).ok();
        let (answer, left) = sent
            .and_then(|()| self.answers.recv().ok())
            .ok_or_else(|| SearchError::Solver("its thread ended".into()))?;
        *work = left;
        answer
    }
}

impl Component {
    /// States the component in `problem`, has it decided, and takes it back.
    fn solve(&self, problem: &Optimize, decide: impl FnOnce() -> Result<Option<bool>, SearchError>) -> Solved {
        let count = self.weights.len();
        let chosen: Vec<Bool> = (0..count as u32).map(Bool::new_const).collect();
        problem.push();
        for clause in &self.clauses {
            let any = clause.any.iter().map(|&rank| chosen[rank].clone());
            let literals: Vec<Bool> = any.chain(clause.unless.iter().map(|&rank| chosen[rank].not())).collect();
            problem.assert(Bool::or(&literals));
        }
        // The low bits are the tie rule: each element outweighs all later ones together, so the optimum is unique.
        for (rank, (literal, &weight)) in chosen.iter().zip(&self.weights).enumerate() {
            let tie = BigUint::from(1u8) << (count - 1 - rank);
            problem.assert_soft(&literal.not(), (BigUint::from(weight) << count) + tie, None);
        }
        let answer = decide().and_then(|verdict| match verdict {
            None => Ok(Answer::OutOfWork),
            Some(false) => Ok(Answer::Impossible),
            Some(true) => {
                let model = problem.get_model().ok_or_else(|| SearchError::Solver("no model".into()))?;
                Ok(Answer::Minimum((0..count).filter(|&rank| smt::holds(&model, &chosen[rank])).collect()))
            }
        });
        problem.pop();
        answer
    }
}
