//! The message for a location whose type is not the one that its place needs.

use repair::LocationKind;
use repair::call::{Misfit, misfit, written};
use repair::shapes::{arity, is_function, tidy};
use repair::tree::Site;
use syntax::ast::{Expr, Fixity, Label, Pat};
use types::{Parts, Probe, Shown};

use crate::arguments::{against_format, not_a_function, not_given, too_many, would_fit_with_more};
use crate::contrast::{Contrast, brief};
use crate::report::Text;
use crate::role::{argument, callee_name, function_name, matched_value, noun};
use crate::text::Words;

pub(crate) struct Clash {
    pub message: Text,
    /// The blamed code is a function, and the clash is in what it takes.
    pub is_in_argument: bool,
}

pub(crate) fn describe(site: Site, probe: &Probe) -> Clash {
    let parts = probe.mismatch.as_ref().map(|mismatch| &*mismatch.parts);
    let call = site.applied_in().and_then(|apply| {
        let Expr::Apply { args, .. } = apply.expr() else { return None };
        let misfit = misfit(&probe.has, &probe.wanted, args)?;
        let is_in_argument = matches!(misfit, Misfit::Argument { .. });
        Some(Clash { message: of_call(apply, &probe.has, misfit, parts)?, is_in_argument })
    });
    call.unwrap_or_else(|| Clash {
        message: of_types(Some(site), &probe.has, &probe.wanted, parts),
        is_in_argument: false,
    })
}

/// The message for any code that has one type where another is needed.
pub(crate) fn of_types(site: Option<Site>, has: &Shown, wanted: &Shown, parts: Option<&Parts>) -> Text {
    if let Some(message) = site.and_then(|site| against_format(site, has, wanted)) {
        return message;
    }
    let clash = Contrast::new(has, wanted, parts);
    let message = match site {
        Some(site) if site.kind() == LocationKind::Expression => of_expression(site, &clash),
        Some(site) if site.kind() == LocationKind::Annotation => {
            let is_part = site.parent().is_some_and(|parent| parent.type_expr().is_some());
            let this = Words(if is_part { "this part of the annotation" } else { "this annotation" });
            say!("{} says {}, but the code needs {}", this, clash.has, clash.value(&clash.wanted))
        }
        Some(site) if matches!(site.pat(), Pat::Var(_)) => {
            say!(
                "{} is used as {}, but the value that it gets {}",
                noun(site),
                clash.value(&clash.has),
                clash.reversed().has()
            )
        }
        Some(site) => {
            say!(
                "{} matches {}, but {} {}",
                noun(site),
                clash.value(&clash.has),
                matched_value(site),
                clash.reversed().has()
            )
        }
        None => say!("one part {}, but {}", clash.has(), clash.need(None)),
    };
    message.then(site.and_then(|site| would_fit_with_more(site, has, wanted)).or(clash.remark))
}

fn of_expression(site: Site, clash: &Contrast) -> Text {
    let is_function_form = matches!(site.expr(), Expr::Fun { .. } | Expr::Function(_));
    let is_collection = matches!(site.expr(), Expr::List(_) | Expr::Cons { .. } | Expr::Array(_) | Expr::Tuple(_));
    match site.parameter().filter(|_| site.whole_function() != site).map(|range| site.slice(range)) {
        Some(parameter) if !is_function(&clash.wanted) => say!(
            "{} takes the further parameter {}, where its use needs a result, {}",
            function_name(site),
            parameter,
            clash.value(&clash.wanted)
        ),
        Some(parameter) => say!(
            "from its parameter {} on, {} has type {}, but is needed as {}",
            parameter,
            function_name(site),
            clash.has,
            clash.wanted
        ),
        None if is_function_form && site.bound_to().is_some() => {
            say!(
                "{} is defined as {}, but is needed as {}",
                noun(site),
                clash.value(&clash.has),
                clash.value(&clash.wanted)
            )
        }
        // Not "this function is a function", nor "this list is a list".
        None if is_function_form && site.quote().is_none() => {
            say!("{} has type {}, but {}", noun(site), clash.has, clash.need(Some(site)))
        }
        None if is_collection && site.quote().is_none() => say!("this {}, but {}", clash.has(), clash.need(Some(site))),
        None => say!("{} {}, but {}", noun(site), clash.has(), clash.need(Some(site))),
    }
}

/// The message for a function or an operator of type `ty` that does not fit the way it is applied.
fn of_call(apply: Site, ty: &Shown, misfit: Misfit, parts: Option<&Parts>) -> Option<Text> {
    let Expr::Apply { func, args, fixity } = apply.expr() else { return None };
    let (callee, name) = (apply.to(*func), callee_name(apply.to(*func)));
    Some(match misfit {
        Misfit::Argument { index, takes, given } => {
            // The remark and the variables follow the order in which the message names the types.
            let clash = Contrast::new(&takes, &given, parts.map(Parts::reversed).as_ref()).reversed();
            let value = apply.to(args.get(index)?.value);
            let quoted = |otherwise: Text| value.quote().map_or(otherwise, |quote| say!("{}", quote));
            let message = match fixity {
                Fixity::Infix => {
                    let (side, needed) = (Words(if index == 0 { "left" } else { "right" }), clash.value(&clash.wanted));
                    say!(
                        "{} needs {} on its {}, but {} {}",
                        name,
                        needed,
                        side,
                        quoted(say!("what is there")),
                        clash.has()
                    )
                }
                Fixity::Call if args.len() == 1 && arity(ty) > 1 && args[0].label == Label::None => {
                    say!(
                        "the first argument of {} {}, but {} {}",
                        name,
                        clash.must(),
                        quoted(say!("the one here")),
                        clash.has()
                    )
                }
                _ => say!(
                    "{} {}, but {} {}",
                    argument(apply, index),
                    clash.must(),
                    quoted(say!("the one here")),
                    clash.has()
                ),
            };
            message.then(would_fit_with_more(value, &given, &takes).or(clash.remark))
        }
        Misfit::TooManyArguments if !is_function(ty) => not_a_function(Some(callee), ty),
        Misfit::TooManyArguments => too_many(Some(callee), ty),
        Misfit::NoSuchLabel(label) => say!("{} has no parameter with the label {}", name, written(label)?)
            .then(say!("its type is {}", brief(&tidy([ty])[0]))),
        Misfit::Result { returns, wanted } => {
            let is_unfinished = is_function(&returns) && !is_function(&wanted) && !wanted.is_open();
            let clash = Contrast::new(&returns, &wanted, parts.filter(|_| !is_unfinished));
            match not_given(apply, &returns).filter(|_| is_unfinished) {
                Some(missing) => missing.then(say!("the call is still a function, but {}", clash.need(Some(apply)))),
                None => say!("{} returns {}, but {}", name, clash.value(&clash.has), clash.need(Some(apply)))
                    .then(clash.remark),
            }
        }
    })
}
