//! One call, constructor or projection around a value, which turns what it has into what is needed.

use syntax::ast::{Expr, Fixity, Pat};
use syntax::is_identifier;
use types::{Namespace, Probe, Shape};

use super::loss::loss;
use super::{Extent, Term, Usage, part_path, unifies};
use crate::call::misfit;
use crate::cause::Loss;
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{self, arrow, content, is, is_function, is_tuple, is_universal};
use crate::tree::{Level, Site};
use crate::{Cause, known};

/// A type with more constructors or fields that fit than this says too little about which is meant.
const MOST_PARTS: usize = 4;

/// A function of one argument, or one whose other arguments the place gives.
pub(crate) fn call<'a>(proposer: &mut Proposer<'a>, suspect: &Suspect<'a>, probe: &Probe) {
    let &Suspect { site, ref has, ref wanted } = suspect;
    let bridge = arrow(has.clone(), wanted.clone());
    // Nobody writes a tuple out only to take a part of it.
    let is_written_out = site.item.results(site.id()).into_iter().any(|node| site.to(node).tuple_parts().is_some());
    // Nor does anybody want a reference to a reference.
    let makes_reference = |call: Site| call.callee().is_some_and(|callee| callee.is_standard(known::MAKE_REFERENCE));
    let is_nested = is(wanted, "ref") && (is(has, "ref") || site.parent().is_some_and(makes_reference));
    let extent = Extent { opened: true, homes: &[has, wanted], named: true, far: true, ..Extent::default() };
    let mut terms = proposer.terms(site, probe, (&bridge, extent), |value| {
        is_identifier(&value.name)
            && is_function(&value.ty)
            && !is_universal(&value.ty)
            // What takes anything and waits for more fits any function by chance.
            && !(value.binder.is_none() && shapes::takes_anything_first(&value.ty) && is_function(wanted))
            && !(is_written_out && value.binder.is_none() && shapes::result(&value.ty).is_open())
            && !(is_nested && shapes::takes_anything_first(&value.ty))
            // An action has no value for a library to convert.
            && (value.binder.is_some() || !is(has, "unit"))
            && unifies(&value.ty.without_optional(&bridge), &bridge)
    });
    if terms.iter().any(Term::is_conversion) && is_converted_back(proposer, suspect) {
        terms.retain(|term| !term.is_conversion());
    }
    // By convention, the twin of a function that skips its checks is named after it.
    let safe: Vec<String> = terms.iter().map(|term| format!("unsafe_{}", term.value.name)).collect();
    terms.retain(|term| !safe.iter().any(|name| term.value.name == name.as_str()));
    let loss = if terms.is_empty() { None } else { loss(proposer, suspect) };
    for term in terms {
        let (edit, usage) = (site.pass_to(&term.path()), Usage::of(&term).around(site));
        proposer.rewrite_with(cause_of(&term, suspect, loss), site, [edit], (term, usage));
    }
    if is(wanted, "string") {
        let is_text = content(has, "list").is_some_and(|element| is(element, "string"));
        for function in [is(has, "char").then_some(known::ONE_CHARACTER), is_text.then_some(known::JOIN_STRINGS)] {
            let cause = |function: &str| Cause::MissingConversion { function: function.to_owned(), loss: None };
            function.into_iter().for_each(|name| proposer.rewrite(cause(name), site, [site.pass_to(name)]));
        }
    }
}

/// Whether the place is the only argument of a library's function that gives the type which it has already.
fn is_converted_back<'a>(proposer: &mut Proposer<'a>, &Suspect { site, ref has, .. }: &Suspect<'a>) -> bool {
    let call = site.parent().filter(|call| matches!(call.expr(), Expr::Apply { args, .. } if args.len() == 1));
    let callee = call.and_then(Site::callee).filter(|&callee| callee != site && callee.binder().is_none());
    callee.and_then(|callee| proposer.probe(callee)).is_some_and(|probe| shapes::result(&probe.has) == has)
}

/// The mistake is named after what the function does to the type.
fn cause_of(term: &Term, &Suspect { site, ref has, ref wanted }: &Suspect, loss: Option<Loss>) -> Cause {
    let (function, ty) = (term.path(), &term.value.ty);
    let takes_anything = shapes::parameters(ty).last().is_some_and(|parameter| parameter.ty.is_open());
    match () {
        () if term.is_own() && loss != Some(Loss::Writes) => Cause::MissingCall { function },
        () if takes_anything && is(wanted, "unit") => Cause::UnusedResult { function, is_statement: is_action(site) },
        () if takes_anything && is(wanted, "ref") => Cause::MissingRef { loss },
        () if is_tuple(has) && shapes::result(ty).is_open() => Cause::MissingProjection { function },
        () if term.is_conversion() || loss.is_some() => Cause::MissingConversion { function, loss },
        () => Cause::MissingCall { function },
    }
}

/// Whether it is a call that stands where nothing but an action would.
fn is_action(site: Site) -> bool {
    let is_lone_branch = |inner: &Site| matches!(inner.parent().map(Site::expr), Some(Expr::If { then, otherwise: None, .. }) if *then == inner.id());
    let whole = site.outwards().find(|outer| !is_lone_branch(outer)).unwrap_or(site);
    let is_step = |outer: Site| matches!(outer.expr(), Expr::Sequence(_)) && outer.children().last() != Some(whole);
    let is_run = whole.binding().is_some_and(
        |binding| matches!(site.to(binding.own.pat).pat(), Pat::Construct { name, .. } if name.name == "()"),
    );
    matches!(site.expr(), Expr::Apply { fixity: Fixity::Call, .. }) && (is_run || whole.parent().is_some_and(is_step))
}

/// A constructor of the type that is needed.
pub(crate) fn constructor(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let bridge = arrow(has.clone(), wanted.clone());
    let mut parts = proposer.parts(site.loc.item, wanted);
    parts.retain(|part| part.namespace == Namespace::Constructor && part.name != "::" && part.ty.fits(&bridge));
    // A value that has the right kind of type fits into one more constructor of it only for want of a known type.
    parts.retain(|_| !has.has_head_of(wanted) || wanted.parts().any(|part| part.has_head_of(wanted)));
    for part in parts.iter().take(MOST_PARTS) {
        let name = part_path(part, wanted);
        let edit = site.pass_to(&name);
        let cause = match () {
            () if is(wanted, "option") => Cause::MissingSome,
            () if is(wanted, "result") && part.name == "Ok" => Cause::MissingOk,
            () => Cause::MissingConstructor { name, rivals: parts.len() },
        };
        proposer.rewrite(cause, site, [edit]);
    }
}

/// A tag of the polymorphic variant that is needed.
pub(crate) fn tag(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let Shape::Row(row) = &wanted.shape else { return };
    let fitting = || row.fields.iter().filter(|tag| !row.is_object && tag.ty.as_ref().is_some_and(|ty| ty.fits(has)));
    for name in fitting().take(MOST_PARTS).map(|tag| format!("`{}", tag.name)) {
        let edit = site.pass_to(&name);
        proposer.rewrite(Cause::MissingConstructor { name, rivals: fitting().count() }, site, [edit]);
    }
}

/// A field of the record that is there.
pub(crate) fn field(proposer: &mut Proposer, &Suspect { site, ref has, ref wanted }: &Suspect) {
    let bridge = arrow(has.clone(), wanted.clone());
    let mut parts = if is(has, "ref") { Vec::new() } else { proposer.parts(site.loc.item, has) };
    parts.retain(|part| part.namespace == Namespace::Field && part.ty.fits(&bridge));
    for part in parts.iter().take(MOST_PARTS) {
        let name = part_path(part, has);
        let edit = site.replace(&format!("{}.{name}", site.at(Level::Field)), Level::Field);
        proposer.rewrite(Cause::MissingField { name, rivals: parts.len() }, site, [edit]);
    }
}

/// The reverse: a call or an operation gives way to one of its arguments, which has the type that is needed.
pub(crate) fn surplus(proposer: &mut Proposer, callee: Site, probe: &Probe) -> Option<()> {
    let call = callee.applied_in()?;
    let Expr::Apply { args, fixity: fixity @ (Fixity::Call | Fixity::Infix), .. } = call.expr() else { return None };
    misfit(&probe.has, &probe.wanted, args).filter(|_| is_function(&probe.has))?;
    let given = shapes::parameters(&probe.wanted);
    let needed = shapes::after(&probe.wanted, args.len())?;
    for (arg, parameter) in args.iter().zip(given).filter(|(_, parameter)| unifies(parameter.ty, needed)) {
        let is_converted = shapes::result(&probe.has).has_head_of(parameter.ty) && args.len() == 1;
        let cause = match (callee.text().to_owned(), fixity) {
            (operator, Fixity::Infix) => Cause::ExtraOperation { operator },
            (function, _) if is_converted && callee.binder().is_none() => Cause::ExtraConversion { function },
            (function, _) => Cause::ExtraCall { function, arguments: args.len() },
        };
        proposer.rewrite(cause, call, [call.replace_by(call.to(arg.value))]);
    }
    Some(())
}
