//! Words for the arguments that a call leaves out, or has too many of.

use repair::call::{Call, written};
use repair::shapes::{self, Parameter, arity, is_format, is_function, tidy};
use repair::tree::{Site, scope};
use syntax::ast::{Arg, Expr, Fixity, Label};
use types::Shown;

use crate::contrast::brief;
use crate::report::Text;
use crate::role::{callee_name, noun};
use crate::text::{Words, count, listing, ordinal};

/// How many missing arguments are named.
const MOST_NAMED: usize = 3;

fn arguments<'a>(call: Site<'a>) -> &'a [Arg] {
    if let Expr::Apply { args, fixity: Fixity::Call, .. } = call.expr() { args } else { &[] }
}

fn has_labels(function: &Shown) -> bool {
    shapes::parameters(function).iter().any(|param| param.label != Label::None)
}

/// "its second argument (`zone : int`)", counted among those without a label. It says so if the function `has_labels`.
fn positional(function: Site, index: usize, ty: &Shown, has_labels: bool) -> Text {
    let patterns = function.definition().map(scope::parameters).unwrap_or_default();
    let mut unlabelled = patterns
        .into_iter()
        .filter(|pattern| matches!(pattern.parent().map(Site::expr), Some(Expr::Fun { label: Label::None, .. })));
    let name = unlabelled.nth(index).and_then(|pattern| pattern.parent()?.parameter_pattern()?.name());
    let ty = brief(&tidy([ty])[0]);
    let which = say!("its {} {}", ordinal(index), Words(if has_labels { "unlabelled argument" } else { "argument" }));
    match name {
        Some(name) if ty.is_open() => say!("{} ({})", which, name),
        Some(name) => say!("{} ({})", which, format!("{name} : {ty}")),
        None if ty.is_open() => which,
        None => say!("{} (of type {})", which, ty),
    }
}

/// Names the arguments that the name or the call at `site` still waits for. `rest` is its type, which is a function.
pub(crate) fn not_given(site: Site, rest: &Shown) -> Option<Text> {
    let function = match site.expr() {
        Expr::Ident(_) => site,
        Expr::Apply { func, fixity: Fixity::Call, .. } => site.to(*func),
        _ => return None,
    };
    let mut positions = arguments(site).iter().filter(|arg| arg.label == Label::None).count()..;
    let has_labels = has_labels(rest) || arguments(site).iter().any(|arg| arg.label != Label::None);
    let describe = |Parameter { label, ty }| match written(label) {
        Some(label) => Some(say!("the labelled argument {}", label)),
        None => Some(positional(function, positions.next()?, ty, has_labels)),
    };
    let mut missing: Vec<Text> =
        shapes::parameters(rest).into_iter().filter(Parameter::is_required).filter_map(describe).collect();
    if let Some(more) = missing.len().checked_sub(MOST_NAMED).filter(|&more| more > 0) {
        missing.splice(MOST_NAMED.., [say!("{} more", Words(more))]);
    }
    (!missing.is_empty()).then(|| say!("{} is not given {}", callee_name(function), listing(&missing, "or")))
}

/// The same, if the code at `site` would have the type that is `wanted` once it had those arguments.
pub(crate) fn would_fit_with_more(site: Site, has: &Shown, wanted: &Shown) -> Option<Text> {
    let is_short = is_function(has) && !wanted.is_open() && !is_function(wanted) && shapes::result(has).fits(wanted);
    is_short.then(|| not_given(site, has))?
}

/// If a call does not fit, though its function knows its labels, and would fit with one more argument before its last.
pub(crate) fn left_out(call: &Call) -> Option<Text> {
    (call.is_at_fault && call.knows_labels()).then_some(())?;
    let (gaps, params) = (call.gaps(), call.positional());
    let gap = *gaps.first().filter(|&&last| last < call.args.len())?;
    Some(say!(
        "the call would fit if {} were given {} too",
        callee_name(call.callee),
        positional(call.callee, gap, params[gap], has_labels(call.function()))
    ))
}

/// If a call has more arguments without a label than its function takes, and lacks labelled ones.
pub(crate) fn without_labels(call: &Call) -> Option<Text> {
    let is_lacking =
        |label: &Label| matches!(label, Label::Named(_)) && call.written.iter().all(|arg| arg.label != *label);
    let labels = shapes::parameters(call.function()).into_iter().map(|param| param.label).filter(is_lacking);
    let labels: Vec<String> = labels.filter_map(written).collect();
    let what = Words(if labels.len() == 1 { "an argument with the label" } else { "arguments with the labels" });
    (call.args.len() > call.positional().len() && !labels.is_empty())
        .then(|| say!("{} takes {} {}", callee_name(call.callee), what, listing(&labels, "and")))
}

fn format_name(format: Option<Site>) -> Text {
    format.and_then(Site::quote).map_or_else(|| say!("this format"), |format| say!("the format {}", format))
}

fn miscounted(subject: Text, takes: usize, given: Words<String>) -> Text {
    say!("{} takes {}, but is given {}", subject, count(takes, "argument"), given)
}

/// A function of type `ty` is given more arguments than it takes. If it takes a format, that is what decides.
pub(crate) fn too_many(callee: Option<Site>, ty: &Shown) -> Text {
    let (args, takes) = (callee.and_then(Site::applied_in).map_or(&[][..], arguments), arity(ty));
    let given =
        |before: usize| Words(if args.len() > takes { (args.len() - before).to_string() } else { "more".to_owned() });
    let mut required = shapes::parameters(ty).into_iter().filter(Parameter::is_required);
    if let Some(index) = required.position(|param| is_format(param.ty)) {
        let format = format_name(callee.zip(args.get(index)).map(|(callee, arg)| callee.to(arg.value)));
        return miscounted(format, takes - index - 1, given(index + 1)).sentence();
    }
    let name = callee.map_or_else(|| say!("a function"), callee_name);
    miscounted(name, takes, given(0)).then(say!("its type is {}", brief(&tidy([ty])[0])))
}

/// If `site` is a format in a call, and the arguments after it are not those that it takes.
pub(crate) fn against_format(site: Site, has: &Shown, wanted: &Shown) -> Option<Text> {
    let (takes, given, written) = (format_arguments(has)?, format_function(wanted)?, arguments(site.parent()?));
    let after = &written[written.iter().position(|arg| site.to(arg.value) == site)? + 1..];
    let format = format_name(Some(site));
    let misfit = takes.iter().zip(&given).zip(after).find(|((takes, given), _)| !takes.ty.fits(given.ty));
    let message = match misfit {
        Some(((takes, given), arg)) => {
            let [takes, given] = tidy([takes.ty, given.ty]).map(|ty| brief(&ty));
            say!("{} needs {} for {}, which has type {}", format, takes, noun(site.to(arg.value)), given)
        }
        None if takes.len() == after.len() || given.len() != after.len() => return None,
        None => miscounted(format, takes.len(), Words(after.len().to_string())),
    };
    Some(message.sentence())
}

/// The parameters of the function that a format makes, which is its first type parameter.
fn format_function(format: &Shown) -> Option<Vec<Parameter<'_>>> {
    format.parts().next().filter(|_| is_format(format)).map(shapes::parameters)
}

/// Those of them that its conversions take. The others belong to its result, which is its last type parameter.
fn format_arguments(format: &Shown) -> Option<Vec<Parameter<'_>>> {
    let mut all = format_function(format)?;
    all.truncate(all.len().checked_sub(shapes::parameters(format.parts().last()?).len())?);
    Some(all)
}

pub(crate) fn not_a_function(callee: Option<Site>, ty: &Shown) -> Text {
    let subject = callee.map_or_else(|| say!("a value"), noun);
    say!("{} has type {}, which is not a function, so it cannot take an argument", subject, brief(&tidy([ty])[0]))
        .sentence()
}
