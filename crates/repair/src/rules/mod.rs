//! The rules, one subject a file. This file says when each is applied.
//!
//! A rule looks at trees, tokens, types and resolved names, and offers repairs. It gives no likelihood and no words.

mod arguments;
mod calls;
mod control;
mod declared;
mod formats;
mod grouping;
mod hidden;
mod labels;
mod lists;
mod misread;
mod monads;
mod names;
mod numbers;
mod parentheses;
mod polymorphism;
mod references;
mod shadowing;
mod subtyping;
mod unbound;
mod values;

use syntax::ast::Expr;
use syntax::{SyntaxError, TextRange};
use types::Problem;

pub(crate) use self::names::sisters as by_sisters;
use crate::LocationKind;
use crate::call::Call;
use crate::proposer::{Proposer, Suspect};
use crate::tree::Site;

/// Before the search: rules whose repairs compete with the holes, as they blame a place that no hole stands for, or
/// one that the types do not point to.
pub(crate) fn for_file(proposer: &mut Proposer) {
    misread::propose(proposer);
    declared::propose(proposer);
    for conflict in proposer.conflicts {
        hidden::propose(proposer, conflict);
        polymorphism::propose(proposer, conflict);
        shadowing::propose(proposer, conflict);
        formats::printers(proposer, conflict);
        subtyping::propose(proposer, conflict);
        labels::parameters(proposer, conflict);
        grouping::propose(proposer, conflict);
        monads::sequence(proposer, conflict);
    }
}

/// After the search: rules for code that has one type where another is needed.
pub(crate) fn by_types<'a>(proposer: &mut Proposer<'a>, suspect: &Suspect<'a>) {
    match suspect.site.kind() {
        LocationKind::Annotation => _ = values::annotation(proposer, suspect),
        LocationKind::Pattern => {
            numbers::literal(proposer, suspect);
            values::quotes(proposer, suspect);
            values::option(proposer, suspect);
        }
        _ if suspect.site.applied_in().is_some() => {
            references::access(proposer, suspect);
            names::similar_function(proposer, suspect);
            names::forgotten_variable(proposer, suspect);
        }
        _ => {
            arguments::parameters(proposer, suspect);
            if matches!(suspect.site.expr(), Expr::Fun { sugar: true, .. }) {
                return;
            }
            numbers::literal(proposer, suspect);
            values::quotes(proposer, suspect);
            references::access(proposer, suspect);
            values::option(proposer, suspect);
            values::empty(proposer, suspect);
            lists::brackets(proposer, suspect);
            arguments::unapplied(proposer, suspect);
            arguments::tuple_parts(proposer, suspect);
            names::similar_function(proposer, suspect);
            monads::missing_return(proposer, suspect);
            monads::missing_fun(proposer, suspect);
            values::constructor(proposer, suspect);
            formats::variable(proposer, suspect);
            values::conversion(proposer, suspect);
            values::projection(proposer, suspect);
            values::unused_result(proposer, suspect);
            names::recursive_call(proposer, suspect);
            names::forgotten_variable(proposer, suspect);
        }
    }
}

/// After the search: cheap rules for a node that is suspicious by its syntax alone.
pub(crate) fn by_syntax<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    lists::commas(proposer, site);
    lists::pattern_brackets(proposer, site);
    parentheses::swallowed_comma(proposer, site);
    references::assignment(proposer, site);
    control::missing_else(proposer, site);
    control::missing_rec(proposer, site);
}

/// After the search: rules for a node at or near a blamed one, which may ask for types.
pub(crate) fn by_shape<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    numbers::arithmetic(proposer, site);
    numbers::power(proposer, site);
    numbers::boxed(proposer, site);
    lists::join_operator(proposer, site);
    lists::sequence_for_tuple(proposer, site);
    references::bang(proposer, site);
    values::index(proposer, site);
    parentheses::operator_in_argument(proposer, site);
    parentheses::comma_in_argument(proposer, site);
    parentheses::extra_operator(proposer, site);
    let Some(call) = Call::new(site, |callee| proposer.probe(callee)) else { return };
    if labels::all_left_out(proposer, &call) {
        return;
    }
    formats::conversions(proposer, &call);
    calls::tupling(proposer, &call);
    parentheses::nested_call(proposer, &call);
    parentheses::nested_calls(proposer, &call);
    parentheses::misplaced(proposer, &call);
    control::missing_semicolon(proposer, &call);
    parentheses::missing_operator(proposer, &call);
    calls::swapped(proposer, &call);
    arguments::missing(proposer, &call);
    arguments::unit_parameter(proposer, &call);
    calls::extra(proposer, &call);
    values::extra_conversion(proposer, &call);
    labels::arguments(proposer, &call);
}

/// After the search: rules for the node at which inference fails.
pub(crate) fn by_problem<'a>(proposer: &mut Proposer<'a>, site: Site<'a>, problem: &Problem) {
    match *problem {
        Problem::Mismatch { .. } => _ = arguments::shifted_parameter(proposer, site),
        Problem::ConstructorArity { takes, given, .. } => _ = values::constructor_pattern(proposer, site, takes, given),
        _ => {}
    }
}

/// Rules for a problem that no hole mends, and that is at each of `ranges`.
pub(crate) fn for_fault(proposer: &mut Proposer, problem: &Problem, ranges: &[TextRange]) {
    for site in ranges.iter().take(1).filter_map(|&range| proposer.program.site_at(range)) {
        control::missing_rec(proposer, site);
        references::assignment(proposer, site);
    }
    unbound::missing_module(proposer, problem, ranges);
    unbound::spelling(proposer, problem, ranges);
}

pub(crate) fn for_syntax_error(proposer: &mut Proposer, error: &SyntaxError) {
    unbound::pasted(proposer, error.range);
}
