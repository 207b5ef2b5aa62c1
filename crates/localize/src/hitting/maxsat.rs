//! Large hitting-set problems, as weighted MaxSAT for Z3.

use std::collections::BTreeMap;

use z3::Optimize;
use z3::ast::Bool;

use super::reduce::Clauses;
use super::{Answer, Clause, Prices, Var};
use crate::limits::Limits;
use crate::{Failure, smt};

pub(super) fn solve(clauses: &Clauses, prices: &Prices, limits: &Limits) -> Result<Answer<Var>, Failure> {
    let chosen: BTreeMap<Var, Bool> =
        clauses.iter().flat_map(Clause::literals).map(|&var| (var, Bool::new_const(var.0))).collect();
    let problem = Optimize::new();
    for clause in clauses {
        let any = clause.any.iter().map(|var| chosen[var].clone());
        let literals: Vec<Bool> = any.chain(clause.unless.iter().map(|var| chosen[var].not())).collect();
        problem.assert(Bool::or(&literals));
    }
    for (&var, literal) in &chosen {
        problem.assert_soft(&literal.not(), prices.of(var), None);
    }
    let mut best = match optimum(&problem, &chosen, limits)? {
        Answer::Minimum(vars) => vars,
        other => return Ok(other),
    };
    // Z3 breaks ties as it likes, so spare each element in turn if that costs nothing.
    for (var, literal) in &chosen {
        if best.contains(var) {
            problem.push();
            problem.assert(literal.not());
            match optimum(&problem, &chosen, limits)? {
                Answer::Minimum(vars) if prices.total(&vars) <= prices.total(&best) => best = vars,
                Answer::OutOfTime => return Ok(Answer::OutOfTime),
                _ => {}
            }
            problem.pop();
        }
        problem.assert(if best.contains(var) { literal.clone() } else { literal.not() });
    }
    Ok(Answer::Minimum(best))
}

fn optimum(problem: &Optimize, chosen: &BTreeMap<Var, Bool>, limits: &Limits) -> Result<Answer<Var>, Failure> {
    match smt::decide(limits, problem)? {
        None => Ok(Answer::OutOfTime),
        Some(false) => Ok(Answer::Impossible),
        Some(true) => {
            let model = problem.get_model().ok_or_else(|| Failure::Solver("no model".into()))?;
            let holds = |literal: &Bool| model.eval(literal, true).and_then(|value| value.as_bool()) == Some(true);
            Ok(Answer::Minimum(chosen.iter().filter(|(_, literal)| holds(literal)).map(|(&var, _)| var).collect()))
        }
    }
}
