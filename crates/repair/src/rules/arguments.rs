//! Parameters and parts of tuples that do not match the arguments.

use syntax::Name;
use syntax::ast::{Expr, Label};
use types::{Conflict, Problem, Shape, Shown};

use super::calls::{arguments_of, moved, rearranged, tuple_of};
use crate::Cause;
use crate::call::Call;
use crate::cause::Swap;
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{self, arity, is, is_function, is_tuple, matches_plainly};
use crate::tree::{Header, Level, Site, scope};

/// More parameters than this have too many orders.
const MOST_REORDERED: usize = 4;

/// A tuple in the wrong order, or a recursive call that leaves out parts of its tuple.
pub(super) fn tuple_parts(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    let Shape::Tuple(needed) = &wanted.shape else { return None };
    let parts = site.tuple_parts().unwrap_or_else(|| vec![site]);
    if let ([first, second], [one, other], [first_needs, second_needs]) =
        (&parts[..], &has.parts().collect::<Vec<_>>()[..], &needed[..])
        && matches_plainly(one, second_needs)
        && matches_plainly(other, first_needs)
    {
        proposer.rewrite(Cause::Swapped(Swap::TupleParts), site, first.exchange(*second));
    }
    let Expr::Apply { func, args, .. } = site.parent()?.expr() else { return None };
    let index = args.iter().position(|arg| arg.value == site.id())?;
    let patterns = scope::own_parameters(site.to(*func)).get(index)?.tuple_parts()?;
    let names: Vec<String> = patterns.iter().map(|part| Some(part.name()?.to_string())).collect::<Option<_>>()?;
    let given: Vec<String> = parts.iter().map(|part| part.at(Level::Or)).collect();
    let absent = names.len().checked_sub(given.len()).filter(|&absent| absent > 0)?;
    for all in [[&given, &names[given.len()..]].concat(), [&names[..absent], &given].concat()] {
        proposer.rewrite(Cause::MissingTupleParts, site, [site.edit(site.outer(), &format!("({})", all.join(", ")))]);
    }
    Some(())
}

/// Parameters that are curried where a tuple comes, or the reverse, or one too many.
pub(super) fn parameters(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    let function = if let Expr::Ident(_) = site.expr() { site.definition()? } else { site.whole_function() };
    let params = Some(scope::parameters(function)).filter(|_| is_function(has) && !wanted.is_open())?;
    let (first, last) = (*params.first()?, *params.last()?);
    if let Some(parts) = first.tuple_parts().filter(|_| arity(wanted) > arity(has)) {
        let text = arguments_of(&parts);
        proposer.rewrite(Cause::TupleForCurried { in_definition: true }, first, [first.edit(first.outer(), &text)]);
    }
    reordered(proposer, &params, [has, wanted], 2);
    // A named function is more often wrong in its body than in its parameters.
    let is_anonymous = function.bound_to().is_none();
    if is_anonymous && arity(wanted) == arity(has) + 1 {
        for edit in [last.insert(last.outer().end(), " _"), first.insert(first.outer().start(), "_ ")] {
            proposer.rewrite(Cause::MissingParameter { is_shifted: false }, function, [edit]);
        }
    }
    if arity(wanted) >= arity(has) || params.len() < 2 {
        return None;
    }
    if shapes::parameters(wanted).first().is_some_and(|param| is_tuple(param.ty)) {
        let text = tuple_of(&params);
        let edit = first.edit(first.outer().cover(last.outer()), &format!("({text})"));
        proposer.rewrite(Cause::CurriedForTuple { in_definition: true }, first, [edit]);
    }
    for param in params.iter().rev().filter(|&&param| is_anonymous && scope::is_forgotten(param)) {
        proposer.rewrite(Cause::ExtraParameter { name: param.name()? }, function, [param.remove()]);
    }
    Some(())
}

/// The same where all of several calls show it, as a recursive function has no type until its calls agree with it.
pub(super) fn tupled_parameter(proposer: &mut Proposer, call: &Call) -> Option<()> {
    let params = scope::parameters(call.callee.definition()?);
    let (tuple, parts) = params.iter().find_map(|param| Some((*param, param.tuple_parts()?)))?;
    let is_curried = |call: Site| call.children().count() == params.len() + parts.len();
    let uses: Vec<Site> = scope::all_uses(call.callee.binder().filter(|_| is_curried(call.site))?).collect();
    (uses.len() > 1 && uses.iter().all(|used| used.applied_in().is_some_and(is_curried))).then(|| {
        let edit = tuple.edit(tuple.outer(), &arguments_of(&parts));
        proposer.rewrite(Cause::TupleForCurried { in_definition: true }, tuple, [edit]);
    })
}

/// `List.mapi (fun name -> …)`, where the use of a parameter fails since one before it is missing.
pub(super) fn shifted_parameter(proposer: &mut Proposer, used: Site) -> Option<()> {
    let binder = used.name().and_then(|_| used.binder())?;
    let function = binder.parent().filter(|parent| matches!(parent.expr(), Expr::Fun { .. }))?;
    let function = Some(function.whole_function()).filter(|function| function.bound_to().is_none())?;
    let wanted = arity(&proposer.probe_among(&[function.loc], function)?.wanted);
    (wanted == scope::parameters(function).len() + 1).then(|| {
        let edit = binder.insert(binder.outer().start(), "_ ");
        proposer.rewrite(Cause::MissingParameter { is_shifted: true }, function, [edit]);
    })
}

/// An anonymous function at or around a blamed place, whose parameters may be in the wrong order.
pub(super) fn misordered<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) -> Option<()> {
    let function = matches!(site.expr(), Expr::Fun { .. }).then(|| site.whole_function())?;
    let params =
        Some(scope::parameters(function)).filter(|params| params.len() > 1 && function.bound_to().is_none())?;
    let probe = proposer.probe(function)?;
    probe.mismatch.as_ref().map(|_| reordered(proposer, &params, [&probe.has, &probe.wanted], 1))
}

/// A definition that takes its parameters in another order than its signature does.
pub(super) fn against_signature(proposer: &mut Proposer, conflict: &Conflict) -> Option<()> {
    let Problem::Signature { member, has, declared, .. } = &conflict.problem else { return None };
    let header = proposer
        .core(conflict)
        .flat_map(Header::around)
        .find(|header| header.name == member.path.name && !header.is_local())?;
    reordered(proposer, &scope::parameters(*header.parameters.first()?), [has, declared], 1);
    Some(())
}

/// `fun x total -> …` where `fun total x -> …` is needed. One parameter moves, and the longest moves come first.
/// At least `known` parameters must have a type of their own.
fn reordered(proposer: &mut Proposer, params: &[Site], [has, wanted]: [&Shown; 2], known: usize) {
    let (count, takes, gets) = (params.len(), shapes::parameters(has), shapes::parameters(wanted));
    let Some((takes, gets)) = takes.get(..count).zip(gets.get(..count)).filter(|_| count <= MOST_REORDERED) else {
        return;
    };
    if takes.iter().any(|param| param.label != Label::None)
        || takes.iter().filter(|param| !param.ty.is_open()).count() < known
        || params.iter().any(|&param| scope::is_forgotten(param))
    {
        return;
    }
    let moves = (1..count).rev().flat_map(|far| (0..count - far).flat_map(move |at| [(at, at + far), (at + far, at)]));
    for (from, to) in moves {
        let order = moved(count, from, to);
        if order.iter().zip(gets).all(|(&index, given)| takes[index].ty.fits(given.ty)) {
            proposer.rewrite(Cause::Swapped(Swap::Parameters { count }), params[0], rearranged(params, &order));
        }
    }
}

/// `let main = …` where `main ()` calls it.
pub(super) fn unit_parameter(proposer: &mut Proposer, call: &Call) -> Option<()> {
    let binder = call
        .callee
        .binder()
        .filter(|binder| binder.binding().is_some_and(|binding| binding.own.annotation.is_none()))?;
    let function: Name = binder.name()?;
    (!is_function(call.function()) && matches!(call.args[..], [arg] if arg.is_constructor("()"))).then(|| {
        proposer.rewrite(
            Cause::MissingUnitParameter { function },
            binder,
            [binder.insert(binder.range().end(), " ()")],
        );
    })
}

/// `let test = …` where a function of `()` is needed.
pub(super) fn unit_function(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    let Shape::Arrow(Label::None, parameter, result) = &wanted.shape else { return None };
    let header =
        site.binder().and_then(Header::of).or_else(|| Header::around(site).next().filter(|own| own.body == site))?;
    let last = header.parameters.last().and_then(|function| function.parameter()).unwrap_or(header.binder.range());
    (is(parameter, "unit") && !is_function(has) && has.fits(result) && header.annotation.is_none()).then(|| {
        proposer.rewrite(
            Cause::MissingUnitParameter { function: header.name },
            header.binder,
            [site.insert(last.end(), " ()")],
        );
    })
}

/// `let f xs = function …`, where the cases are meant for `xs`.
pub(super) fn before_function(proposer: &mut Proposer, site: Site) -> Option<()> {
    let cases = site.outwards().find(|outer| matches!(outer.expr(), Expr::Function(_)))?;
    let last =
        cases.parent().filter(|outer| matches!(outer.expr(), Expr::Fun { sugar: true, label: Label::None, .. }))?;
    let parameter = last.parameter_pattern().filter(|&parameter| scope::is_forgotten(parameter))?;
    let (name, keyword) = (parameter.name()?, cases.tokens().find(cases.range(), "function")?);
    let edit = cases.edit(keyword, &format!("match {name} with"));
    proposer.rewrite(Cause::ParameterBeforeFunction { name, matches: true }, last, [edit]);
    proposer.rewrite(Cause::ParameterBeforeFunction { name, matches: false }, last, [parameter.remove()]);
    Some(())
}

/// `x` for `(x, _)` in a pattern, where only one part of the tuple is used.
pub(super) fn part_of_pattern(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) -> Option<()> {
    let Shape::Tuple(parts) = &has.shape else { return None };
    let bound =
        || site.binding().filter(|binding| binding.own.body == site.id()).map(|binding| site.to(binding.own.pat));
    let binder = site.binder().or_else(bound).filter(|binder| binder.is_editable())?;
    let is_written_out = binder.binding().is_some_and(|binding| binder.to(binding.own.body).tuple_parts().is_some());
    let name = binder.name().filter(|_| !is_written_out)?;
    for index in (0..parts.len()).filter(|&index| parts[index].fits(wanted)) {
        let pattern: Vec<&str> =
            (0..parts.len()).map(|other| if other == index { name.as_str() } else { "_" }).collect();
        let edit = binder.edit(binder.outer(), &format!("({})", pattern.join(", ")));
        proposer.rewrite(Cause::WholeTuple { name }, binder, [edit]);
    }
    Some(())
}
