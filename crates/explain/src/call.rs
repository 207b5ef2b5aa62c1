//! Why a function does not fit its call, in terms of arguments and result.

use syntax::ast::{Arg, Label};
use types::Substitution;
use types::{Shape, Shown};

use crate::shapes::signature;

pub(crate) enum Misfit {
    Argument {
        index: usize,
        takes: Shown,
        given: Shown,
    },
    TooManyArguments {
        takes: usize,
    },
    NoSuchLabel(Label),
    /// `returns` is a function when arguments are missing.
    Result {
        returns: Shown,
        wanted: Shown,
    },
}

/// Compares a function's type with the one that a call with `args` needs of it.
pub(crate) fn misfit(function: &Shown, needed: &Shown, args: &[Arg]) -> Option<Misfit> {
    let (mut params, result) = signature(function);
    let mut solution = Substitution::default();
    let mut rest = needed;
    for (index, arg) in args.iter().enumerate() {
        let Shape::Arrow(_, given, after) = &rest.shape else { return None };
        rest = after;
        let Some(position) = parameter_for(&params, arg.label) else {
            return match arg.label {
                _ if solution.apply(result).is_open() || matches!(solution.apply(result).shape, Shape::Arrow(..)) => {
                    None
                }
                Label::None => Some(Misfit::TooManyArguments { takes: index }),
                label => Some(Misfit::NoSuchLabel(label)),
            };
        };
        let (_, takes) = params.remove(position);
        if solution.unify(given, takes).is_err() {
            return Some(Misfit::Argument { index, takes: solution.apply(takes), given: solution.apply(given) });
        }
    }
    let required = params.into_iter().rev().filter(|(label, _)| !matches!(label, Label::Optional(_)));
    let returns = required.fold(solution.apply(result), |result, (label, param)| {
        Shape::Arrow(label, Box::new(solution.apply(param)), Box::new(result)).into()
    });
    let wanted = solution.apply(rest);
    let differ = Substitution::default().unify(&returns, &wanted).is_err();
    differ.then_some(Misfit::Result { returns, wanted })
}

/// The parameter that an argument with this label fills.
fn parameter_for(params: &[(Label, &Shown)], label: Label) -> Option<usize> {
    let name = |label: Label| match label {
        Label::None => None,
        Label::Named(name) | Label::Optional(name) => Some(name),
    };
    params.iter().position(|(other, _)| name(*other) == name(label)).or_else(|| {
        // A total application may leave its labels out.
        params.iter().position(|(other, _)| label == Label::None && matches!(other, Label::Named(_)))
    })
}

/// `~name` or `?name`, as a call writes it.
pub(crate) fn written(label: Label) -> Option<String> {
    match label {
        Label::None => None,
        Label::Named(name) => Some(format!("~{name}")),
        Label::Optional(name) => Some(format!("?{name}")),
    }
}
