//! The message for a location whose type is not the one that its place needs.

use syntax::ast::{Expr, Fixity, Label, Pat};
use types::{Parts, Probe, Shown};

use super::contrast::{Contrast, brief};
use super::role::{argument, callee_name, function_name, matched_value, noun};
use crate::call::{Misfit, misfit, written};
use crate::report::{LocationKind, Text};
use crate::shapes::{arity, is_function, signature, tidy};
use crate::site::Site;
use crate::text::{Words, count, listing};

/// The message, and whether the clash is in an argument of the blamed function.
pub(super) fn describe(site: Site, probe: &Probe) -> (Text, bool) {
    let parts = probe.mismatch.as_ref().map(|mismatch| &*mismatch.parts);
    let call = site.applied_in().and_then(|apply| {
        let Expr::Apply { args, .. } = apply.expr() else { return None };
        let misfit = misfit(&probe.has, &probe.wanted, args)?;
        let is_in_argument = matches!(misfit, Misfit::Argument { .. });
        Some((of_call(apply, site, &probe.has, misfit, parts), is_in_argument))
    });
    call.unwrap_or_else(|| (of_types(Some(site), &probe.has, &probe.wanted, parts), false))
}

/// The message for any code that has one type where another is needed.
pub(super) fn of_types(site: Option<Site>, has: &Shown, wanted: &Shown, parts: Option<&Parts>) -> Text {
    let clash = Contrast::new(has, wanted, parts);
    let subject = site.map_or_else(|| say!("one part"), noun);
    let message = match site.map(|site| (site, site.kind())) {
        Some((site, LocationKind::Pattern)) if !matches!(site.pat(), Pat::Var(_)) => {
            say!(
                "{} matches {}, but {} {}",
                subject,
                clash.value(&clash.has),
                matched_value(site),
                clash.reversed().has()
            )
        }
        Some((_, LocationKind::Pattern)) => {
            say!(
                "{} is used as {}, but the value that it gets {}",
                subject,
                clash.value(&clash.has),
                clash.reversed().has()
            )
        }
        Some((_, LocationKind::Annotation)) => {
            say!("this annotation says {}, but the code needs {}", clash.has, clash.value(&clash.wanted))
        }
        Some((site, _)) if site.whole_function() != site && site.parameter().is_some() && !is_function(wanted) => {
            let parameter = site.parameter().map_or("", |range| site.slice(range));
            let result = clash.value(&clash.wanted);
            say!(
                "{} takes the further parameter {}, where its use needs a result, {}",
                function_name(site),
                parameter,
                result
            )
        }
        Some((site, _)) if site.whole_function() != site && site.parameter().is_some() => {
            let parameter = site.parameter().map_or("", |range| site.slice(range));
            say!(
                "from its parameter {} on, {} has type {}, but is needed as {}",
                parameter,
                function_name(site),
                clash.has,
                clash.wanted
            )
        }
        Some((site, _)) if site.bound_to().is_some() && matches!(site.expr(), Expr::Fun { .. } | Expr::Function(_)) => {
            say!(
                "{} is defined as {}, but is needed as {}",
                subject,
                clash.value(&clash.has),
                clash.value(&clash.wanted)
            )
        }
        // Not "this function is a function".
        Some((site, _)) if site.quote().is_none() && matches!(site.expr(), Expr::Fun { .. } | Expr::Function(_)) => {
            say!("{} has type {}, but {}", subject, clash.has, clash.need(Some(site)))
        }
        // Not "this list is a list".
        Some((site, _))
            if site.quote().is_none()
                && matches!(site.expr(), Expr::List(_) | Expr::Cons { .. } | Expr::Array(_) | Expr::Tuple(_)) =>
        {
            say!("this {}, but {}", clash.has(), clash.need(Some(site)))
        }
        _ => say!("{} {}, but {}", subject, clash.has(), clash.need(site)),
    };
    let is_call = site.is_some_and(|site| matches!(site.expr(), Expr::Apply { .. } | Expr::Ident(_)));
    let lacking = arity(has).saturating_sub(arity(wanted));
    let hint = (is_call
        && lacking > 0
        && !wanted.is_open()
        && !is_function(wanted)
        && signature(has).1.fits(signature(wanted).1))
    .then(|| {
        missing_labels(has)
            .map_or_else(|| say!("it may lack {}", count(lacking, "argument")), |labels| say!("it lacks {}", labels))
    });
    message.then(hint.or(clash.remark))
}

/// "the labelled argument `~x`", if a function waits for labelled arguments alone.
fn missing_labels(function: &Shown) -> Option<Text> {
    let required = signature(function).0.into_iter().filter(|(label, _)| !matches!(label, Label::Optional(_)));
    let labels: Vec<String> = required.map(|(label, _)| written(label)).collect::<Option<_>>()?;
    let plural = Words(if labels.len() == 1 { "" } else { "s" });
    (!labels.is_empty()).then(|| say!("the labelled argument{} {}", plural, listing(&labels, "and")))
}

/// The message for a function or an operator that does not fit the way it is applied.
fn of_call(apply: Site, callee: Site, ty: &Shown, misfit: Misfit, parts: Option<&Parts>) -> Text {
    let Expr::Apply { args, fixity, .. } = apply.expr() else { return Text::default() };
    let name = callee_name(callee);
    match misfit {
        Misfit::Argument { index, takes, given } => {
            // The remark and the variables follow the order in which the message names the types.
            let clash =
                Contrast::new(&takes, &given.without_optional(&takes), parts.map(Parts::reversed).as_ref()).reversed();
            let value = args.get(index).and_then(|arg| apply.to(arg.value).quote());
            let value = value.map_or_else(|| say!("the one here"), |quote| say!("{}", quote));
            let message = match fixity {
                Fixity::Infix => {
                    let side = Words(if index == 0 { "left" } else { "right" });
                    let operand = args.get(index).map_or(value, |arg| operand_noun(apply.to(arg.value)));
                    say!(
                        "{} needs {} on its {}, but {} {}",
                        name,
                        clash.value(&clash.wanted),
                        side,
                        operand,
                        clash.has()
                    )
                }
                Fixity::Call if args.len() == 1 && arity(ty) > 1 && args[0].label == Label::None => {
                    say!("the first argument of {} {}, but {} {}", name, clash.must(), value, clash.has())
                }
                _ => say!("{} {}, but {} {}", argument(apply, index), clash.must(), value, clash.has()),
            };
            message.then(clash.remark)
        }
        Misfit::TooManyArguments { .. } if !is_function(ty) => not_a_function(Some(callee), ty),
        Misfit::TooManyArguments { takes } => {
            say!("{} takes {}, but is given {}", name, count(takes, "argument"), Words(args.len())).sentence()
        }
        Misfit::NoSuchLabel(label) => {
            let [ty] = tidy([ty]);
            say!("{} has no parameter with the label {}", name, written(label).unwrap_or_default())
                .then(say!("its type is {}", brief(&ty)))
        }
        Misfit::Result { returns, wanted } if is_function(&returns) && !is_function(&wanted) && !wanted.is_open() => {
            let takes = count(args.len() + arity(&returns), "argument");
            let clash = Contrast::new(&returns, &wanted, None);
            let counted = || say!("{} takes {}, but is given only {}", name, takes, Words(args.len()));
            (missing_labels(&returns).map_or_else(counted, |labels| say!("{} is not given {}", name, labels)))
                .then(say!("the call is still a function, but {}", clash.need(Some(apply))))
        }
        Misfit::Result { returns, wanted } => {
            let clash = Contrast::new(&returns, &wanted, parts);
            say!("{} returns {}, but {}", name, clash.value(&clash.has), clash.need(Some(apply))).then(clash.remark)
        }
    }
}

fn operand_noun(operand: Site) -> Text {
    operand.quote().map_or_else(|| say!("what is there"), |quote| say!("{}", quote))
}

pub(super) fn not_a_function(callee: Option<Site>, ty: &Shown) -> Text {
    let [ty] = tidy([ty]);
    let subject = callee.map_or_else(|| say!("a value"), noun);
    say!("{} has type {}, which is not a function, so it cannot take an argument", subject, brief(&ty)).sentence()
}
