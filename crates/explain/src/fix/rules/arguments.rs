//! Arguments that are missing, and parameters that do not match the arguments.

use syntax::TextRange;
use syntax::ast::{Expr, Label};
use types::{Shape, Shown};

use super::calls::{CallSite, UNKNOWN, exchange, spliced};
use super::lists;
use crate::fix::scene::{Idea, Scene, Suspect};
use crate::mistake::{
    CURRIED_FOR_TUPLE, EXTRA_PARAMETER, MISSING_ARGUMENT, MISSING_PARAMETER, MISSING_UNIT, SWAPPED, TUPLE_FOR_CURRIED,
};
use crate::rewrite::Level;
use crate::scope;
use crate::shapes::{arity, is, is_function, matches_plainly, signature};
use crate::site::Site;

/// How many of the nearest variables are considered for a missing argument,
const NEAREST_VARIABLES: usize = 12;
/// and how many are proposed for one position.
const MOST_PROPOSED: usize = 2;

/// The nearest variables that nothing uses, with their types. Any other that fits does so by chance.
fn forgotten_at<'a>(scene: &mut Scene<'a>, hole: Site<'a>) -> Vec<(Site<'a>, Shown)> {
    let mut nearest = scope::variables(hole);
    nearest.truncate(NEAREST_VARIABLES);
    nearest.retain(|&variable| scope::is_forgotten(variable));
    scene.types(Some(hole), &nearest)
}

fn add_argument(name: &str) -> Idea {
    MISSING_ARGUMENT.plausible(say!("Add the argument {}", name))
}

/// A call with one argument too few, which a variable in scope can supply.
pub(super) fn missing<'a>(scene: &mut Scene<'a>, call: &CallSite<'a>) {
    let (types, _) = call.types();
    let own = scope::own_parameters(call.callee);
    let (params, _) = signature(call.function());
    let params: Vec<&Shown> = params.into_iter().filter(|(label, _)| *label == Label::None).map(|it| it.1).collect();
    let mut gaps = (0..=types.len()).rev().filter(|&at| call.accepts(&spliced(&types, at..at, &[&UNKNOWN]))).peekable();
    if params.len() <= types.len() || gaps.peek().is_none() {
        return;
    }
    let variables = forgotten_at(scene, call.callee);
    for at in gaps {
        let insert = |name: &str| [call.site.insert(call.before(at).outer().end(), &format!(" {name}"))];
        if is(params[at], "unit") {
            scene.offer(MISSING_UNIT.evident(say!("Add `()`")), call.site, insert("()"));
            continue;
        }
        let is_given = |name: &str| call.site.subtree().any(|part| scope::is_use_of(part, name));
        let passed_on = own.get(at).and_then(|param| param.name());
        if let Some(name) = passed_on.filter(|name| !is_given(name)) {
            scene.offer(add_argument(name), call.site, insert(name));
        }
        let fitting =
            variables.iter().filter(|(_, ty)| ty.fits(params[at]) && (is_function(params[at]) || !is_function(ty)));
        for name in fitting.filter_map(|(site, _)| site.name()).take(MOST_PROPOSED) {
            scene.offer(add_argument(name), call.site, insert(name));
        }
    }
}

/// A function that is named, but not given its one argument.
pub(super) fn unapplied<'a>(scene: &mut Scene<'a>, &Suspect { site, ref has, ref wanted }: &Suspect<'a>) {
    let Shape::Arrow(Label::None, param, result) = &has.shape else { return };
    if !result.fits(wanted) || !matches!(site.expr(), Expr::Ident(_) | Expr::Field { .. } | Expr::Apply { .. }) {
        return;
    }
    let give = |argument: &str| [site.replace(&format!("{} {argument}", site.at(Level::Apply)), Level::Apply)];
    if is(param, "unit") {
        scene.offer(MISSING_UNIT.evident(say!("Add `()`")), site, give("()"));
    } else if matches!(site.expr(), Expr::Ident(_)) {
        let variables = forgotten_at(scene, site);
        let fitting = variables.iter().filter(|(_, ty)| ty.fits(param) && !is_function(ty));
        for (variable, _) in fitting.take(MOST_PROPOSED) {
            scene.offer(add_argument(variable.text()), site, give(variable.text()));
        }
    }
}

/// A tuple in the wrong order, or a recursive call that leaves out parts of its tuple.
pub(super) fn tuple_parts(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Shape::Tuple(needed) = &wanted.shape else { return };
    let parts = lists::tuple_parts(site).unwrap_or_else(|| vec![site]);
    if let ([first, second], [one, other], [first_needs, second_needs]) =
        (&parts[..], &has.parts().collect::<Vec<_>>()[..], &needed[..])
        && matches_plainly(one, second_needs)
        && matches_plainly(other, first_needs)
    {
        scene.offer(SWAPPED.plausible(say!("Swap the parts")), site, exchange(*first, *second));
    }
    let Some(Expr::Apply { func, args, .. }) = site.parent().map(Site::expr) else { return };
    let own = scope::own_parameters(site.to(*func));
    let pattern = args.iter().position(|arg| arg.value == site.id()).and_then(|index| own.get(index));
    let Some(names) = pattern.and_then(|&it| lists::tuple_parts(it)).filter(|names| names.len() > parts.len()) else {
        return;
    };
    let Some(names) = names.iter().map(|part| part.name().map(str::to_owned)).collect::<Option<Vec<_>>>() else {
        return;
    };
    let given: Vec<String> = parts.iter().map(|part| part.at(Level::Or)).collect();
    let absent = names.len() - given.len();
    for all in [[&given, &names[given.len()..]].concat(), [&names[..absent], &given].concat()] {
        let edit = site.edit(site.outer(), &format!("({})", all.join(", ")));
        scene.offer(MISSING_ARGUMENT.plausible(say!("Pass on the other parts of the tuple")), site, [edit]);
    }
}

/// Parameters that are curried where a tuple comes, or the reverse, or one too many.
pub(super) fn parameters<'a>(scene: &mut Scene<'a>, &Suspect { site, ref has, ref wanted }: &Suspect<'a>) {
    let Some(function) = function_behind(scene, site).filter(|_| is_function(has) && !wanted.is_open()) else { return };
    let params = scope::parameters(function);
    let (Some(&first), Some(&last)) = (params.first(), params.last()) else { return };
    let takes_tuple = |ty: &Shown| signature(ty).0.first().is_some_and(|(_, it)| matches!(it.shape, Shape::Tuple(_)));
    if let Some(parts) = lists::tuple_parts(first).filter(|_| arity(wanted) > arity(has)) {
        let text = parts.iter().map(|part| part.as_argument()).collect::<Vec<_>>().join(" ");
        let idea = TUPLE_FOR_CURRIED.plausible(say!("Take the parameters one by one"));
        scene.offer(idea, first, [first.edit(first.outer(), &text)]);
    }
    reordered(scene, &params, has, wanted);
    // A named function is more often wrong in its body than in its parameters.
    let is_anonymous = function.bound_to().is_none();
    if is_anonymous && arity(wanted) == arity(has) + 1 {
        for edit in [last.insert(last.outer().end(), " _"), first.insert(first.outer().start(), "_ ")] {
            scene.offer(MISSING_PARAMETER.guess(say!("Add a parameter")), function, [edit]);
        }
    }
    if arity(wanted) >= arity(has) || params.len() < 2 {
        return;
    }
    if takes_tuple(wanted) {
        let text = params.iter().map(|param| param.at(Level::Or)).collect::<Vec<_>>().join(", ");
        let idea = CURRIED_FOR_TUPLE.plausible(say!("Take the parameters as a tuple"));
        scene.offer(idea, first, [first.edit(first.outer().cover(last.outer()), &format!("({text})"))]);
    }
    for param in params.iter().rev().filter(|&&param| is_anonymous && scope::is_forgotten(param)) {
        let start = syntax::TextSize::of(param.before(param.outer().start()).trim_end());
        let idea = EXTRA_PARAMETER.plausible(say!("Remove the parameter {}", param.text()));
        scene.offer(idea, function, [param.edit(TextRange::new(start, param.outer().end()), "")]);
    }
}

/// `List.mapi (fun name -> …)`, where the use of a parameter fails since one before it is missing.
pub(in crate::fix) fn shifted_parameter<'a>(scene: &mut Scene<'a>, used: Site<'a>) -> Option<()> {
    let binder = scene.program.site(used.name().and_then(|_| scene.program.subject.binder(used.loc))?);
    let function = binder.parent().filter(|it| it.is_local() && matches!(it.expr(), Expr::Fun { .. }))?;
    let function = Some(function.whole_function()).filter(|it| it.bound_to().is_none())?;
    let wanted = arity(&scene.probe_among(&[function.loc], function)?.wanted);
    (wanted == scope::parameters(function).len() + 1).then(|| {
        let edit = binder.insert(binder.outer().start(), "_ ");
        scene.offer(MISSING_PARAMETER.evident(say!("Add a parameter")), function, [edit]);
    })
}

/// `fun x total -> …` where `fun total x -> …` is needed.
fn reordered(scene: &mut Scene, params: &[Site], has: &Shown, wanted: &Shown) {
    if let ([first, second], [(Label::None, one), (Label::None, other), ..], [(_, first_gets), (_, second_gets), ..]) =
        (params, &signature(has).0[..], &signature(wanted).0[..])
        && one.fits(second_gets)
        && other.fits(first_gets)
        && !one.is_open()
        && !other.is_open()
        && params.iter().all(|&param| !scope::is_forgotten(param))
    {
        scene.offer(SWAPPED.evident(say!("Swap the parameters")), *first, exchange(*first, *second));
    }
}

/// `let main = …` where `main ()` calls it.
pub(super) fn unit_parameter<'a>(scene: &mut Scene<'a>, call: &CallSite<'a>) {
    let Some(binder) = scene.program.subject.binder(call.callee.loc) else { return };
    let name = scene.program.site(binder);
    let is_defined = name.is_local() && name.binding().is_some_and(|(_, binding)| binding.annotation.is_none());
    if is_defined && !is_function(call.function()) && matches!(call.args[..], [arg] if arg.text() == "()") {
        let idea = MISSING_UNIT.evident(say!("Make {} a function of `()`", name.text()));
        scene.offer_plainly(idea, name.insert(name.range().end(), " ()"));
    }
}

/// The function that an expression is, or names.
fn function_behind<'a>(scene: &Scene<'a>, site: Site<'a>) -> Option<Site<'a>> {
    let function = match site.expr() {
        Expr::Ident(_) => {
            let pattern = scene.program.site(scene.program.subject.binder(site.loc)?);
            pattern.to(pattern.binding()?.1.body)
        }
        _ => site.whole_function(),
    };
    Some(function).filter(|function| function.is_local())
}
