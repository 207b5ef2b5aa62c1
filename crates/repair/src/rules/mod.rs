//! The rules, one subject a file. This file says when each is applied.
//!
//! A rule looks at trees, tokens, types and resolved names, and offers repairs. It gives no likelihood and no words.

mod arguments;
mod calls;
pub(crate) mod control;
mod declared;
mod formats;
mod grouping;
mod hidden;
mod labels;
mod lists;
mod members;
mod misread;
mod monads;
mod numbers;
mod opens;
mod parentheses;
mod polymorphism;
mod pruning;
pub(crate) mod references;
mod run_on;
mod shadowing;
mod subtyping;
mod values;

use syntax::ast::Expr;
use types::{Probe, Problem};

use crate::LocationKind;
use crate::call::Call;
use crate::proposer::{Proposer, Suspect};
use crate::search::{self, around, instead};
use crate::tree::Site;

/// Before the search: rules whose repairs compete with the holes, as they blame a place that no hole stands for, or
/// one that the types do not point to.
pub(crate) fn for_file(proposer: &mut Proposer) {
    misread::propose(proposer);
    run_on::propose(proposer);
    crate::unbound::opens(proposer);
    crate::unbound::misread(proposer);
    members::propose(proposer);
    declared::propose(proposer);
    for conflict in proposer.conflicts {
        hidden::propose(proposer, conflict);
        polymorphism::propose(proposer, conflict);
        shadowing::propose(proposer, conflict);
        opens::propose(proposer, conflict);
        formats::printers(proposer, conflict);
        subtyping::propose(proposer, conflict);
        labels::parameters(proposer, conflict);
        arguments::against_signature(proposer, conflict);
        grouping::propose(proposer, conflict);
        parentheses::split_call(proposer, conflict);
        monads::sequence(proposer, conflict);
    }
}

/// Rules and searches for code that has one type where another is needed. `probe` shows what is in scope there.
pub(crate) fn by_types<'a>(proposer: &mut Proposer<'a>, suspect: &Suspect<'a>, probe: &Probe) {
    match suspect.site.kind() {
        LocationKind::Annotation => _ = values::annotation(proposer, suspect),
        LocationKind::Pattern => {
            numbers::literal(proposer, suspect);
            values::quotes(proposer, suspect);
            values::option(proposer, suspect);
            instead::constructor(proposer, suspect);
            instead::tag(proposer, suspect);
            lists::other_collection(proposer, suspect);
            arguments::tuple_parts(proposer, suspect);
        }
        _ if suspect.site.applied_in().is_some() => {
            references::access(proposer, suspect);
            shadowing::variable(proposer, suspect);
            instead::value(proposer, suspect, probe);
            around::surplus(proposer, suspect.site, probe);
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
            lists::other_collection(proposer, suspect);
            arguments::tuple_parts(proposer, suspect);
            monads::missing_return(proposer, suspect);
            monads::missing_fun(proposer, suspect);
            formats::variable(proposer, suspect);
            shadowing::variable(proposer, suspect);
            labels::missing_default(proposer, suspect);
            values::constructor_as_function(proposer, suspect);
            search::arguments::unapplied(proposer, suspect, probe);
            instead::value(proposer, suspect, probe);
            instead::constructor(proposer, suspect);
            instead::tag(proposer, suspect);
            instead::field(proposer, suspect);
            arguments::part_of_pattern(proposer, suspect);
            arguments::unit_function(proposer, suspect);
            monads::missing_bind(proposer, suspect, probe);
            around::constructor(proposer, suspect);
            around::tag(proposer, suspect);
            around::field(proposer, suspect);
            around::call(proposer, suspect, probe);
        }
    }
}

/// Cheap rules for a node that is suspicious by its syntax alone.
pub(crate) fn by_syntax<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    lists::commas(proposer, site);
    formats::applied_printers(proposer, site);
    lists::pattern_brackets(proposer, site);
    lists::tuple_in_front(proposer, site);
    parentheses::swallowed_comma(proposer, site);
    references::assignment(proposer, site);
    control::missing_else(proposer, site);
    control::missing_rec(proposer, site);
    arguments::before_function(proposer, site);
    labels::optional_last(proposer, site);
}

/// Rules for a node at or near a blamed one, which may ask for types.
pub(crate) fn by_shape<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    arguments::misordered(proposer, site);
    pruning::cons(proposer, site);
    pruning::tuple(proposer, site);
    pruning::call_of_parameter(proposer, site);
    monads::other_binding(proposer, site);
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
    lists::list_for_index(proposer, &call);
    calls::tupling(proposer, &call);
    arguments::tupled_parameter(proposer, &call);
    parentheses::nested_call(proposer, &call);
    parentheses::nested_calls(proposer, &call);
    parentheses::by_arity(proposer, &call);
    parentheses::misplaced(proposer, &call);
    control::missing_semicolon(proposer, &call);
    parentheses::missing_operator(proposer, &call);
    calls::swapped(proposer, &call);
    calls::rotated(proposer, &call);
    search::arguments::missing(proposer, &call);
    arguments::unit_parameter(proposer, &call);
    calls::extra(proposer, &call);
    around::surplus(proposer, call.callee, call.probe());
    labels::arguments(proposer, &call);
}

/// Rules for the node at which inference fails.
pub(crate) fn by_problem<'a>(proposer: &mut Proposer<'a>, site: Site<'a>, problem: &Problem) {
    match *problem {
        Problem::Mismatch { .. } => _ = arguments::shifted_parameter(proposer, site),
        Problem::ConstructorArity { takes, given, .. } => _ = values::constructor_pattern(proposer, site, takes, given),
        Problem::NotInType { .. } => _ = instead::part(proposer, site, problem),
        _ => {}
    }
}
