//! The rules that recognize mistakes, grouped by what they need to know.

mod arguments;
mod calls;
mod control;
mod grouping;
mod lists;
mod monads;
mod names;
mod numbers;
mod pasted;
mod problems;
mod references;
mod values;

pub(super) use self::arguments::shifted_parameter;
pub(super) use self::names::{sisters, unbound};
pub(super) use self::pasted::pasted;
pub(super) use self::problems::constructor_pattern;
use super::scene::{Scene, Suspect};
use crate::report::LocationKind;
use crate::site::Site;

/// Rules for code that has one type where another is needed.
pub(super) fn by_types<'a>(scene: &mut Scene<'a>, suspect: &Suspect<'a>) {
    match suspect.site.kind() {
        LocationKind::Annotation => values::annotation(scene, suspect),
        LocationKind::Pattern => {
            numbers::literal(scene, suspect);
            values::quotes(scene, suspect);
            values::option(scene, suspect);
        }
        _ if suspect.site.applied_in().is_some() => {
            references::access(scene, suspect);
            names::similar_function(scene, suspect);
            names::forgotten_variable(scene, suspect);
        }
        _ => {
            arguments::parameters(scene, suspect);
            if matches!(suspect.site.expr(), syntax::ast::Expr::Fun { sugar: true, .. }) {
                return;
            }
            numbers::literal(scene, suspect);
            values::quotes(scene, suspect);
            references::access(scene, suspect);
            values::option(scene, suspect);
            values::empty(scene, suspect);
            lists::brackets(scene, suspect);
            arguments::unapplied(scene, suspect);
            arguments::tuple_parts(scene, suspect);
            names::similar_function(scene, suspect);
            monads::missing_return(scene, suspect);
            monads::missing_fun(scene, suspect);
            values::constructor(scene, suspect);
            problems::format_variable(scene, suspect);
            values::conversion(scene, suspect);
            values::projection(scene, suspect);
            values::unused_result(scene, suspect);
            names::recursive_call(scene, suspect);
            names::forgotten_variable(scene, suspect);
        }
    }
}

/// Cheap rules for a node that is suspicious by its syntax alone.
pub(super) fn by_syntax<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    lists::commas(scene, site);
    lists::pattern_brackets(scene, site);
    grouping::swallowed_comma(scene, site);
    references::assignment(scene, site);
    control::missing_else(scene, site);
    control::missing_rec(scene, site);
}

/// Rules for a node at or near a blamed one, which may ask for types.
pub(super) fn by_shape<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    numbers::arithmetic(scene, site);
    numbers::power(scene, site);
    numbers::boxed(scene, site);
    lists::join_operator(scene, site);
    lists::sequence_for_tuple(scene, site);
    references::bang(scene, site);
    values::index(scene, site);
    grouping::operator_in_argument(scene, site);
    grouping::comma_in_argument(scene, site);
    grouping::extra_operator(scene, site);
    if let Some(call) = calls::CallSite::study(scene, site) {
        if problems::all_labels(scene, &call) {
            return;
        }
        problems::format(scene, &call);
        calls::tupling(scene, &call);
        grouping::nested_call(scene, &call);
        grouping::nested_calls(scene, &call);
        grouping::misplaced(scene, &call);
        control::missing_semicolon(scene, &call);
        grouping::missing_operator(scene, &call);
        calls::swapped(scene, &call);
        arguments::missing(scene, &call);
        arguments::unit_parameter(scene, &call);
        calls::extra(scene, &call);
        values::extra_conversion(scene, &call);
        problems::labels(scene, &call);
    }
}
