//! A missing `rec`, `else` or `;`.

use syntax::TextRange;
use syntax::ast::Expr;
use types::{Shape, Shown};

use super::lists::Join;
use crate::call::Call;
use crate::proposer::Proposer;
use crate::search::{Extent, Usage};
use crate::shapes::{arity, empty_value, is, is_function, is_tuple, matches_plainly, result};
use crate::tree::{Level, Site, scope};
use crate::{Cause, known};

/// A use of a function's own name in its definition, where it means something older or nothing.
pub(crate) fn missing_rec(proposer: &mut Proposer, site: Site) -> Option<()> {
    let pattern = scope::definition_lacking_rec(site)?;
    // A function that does nothing but call its older namesake would never return.
    let is_body = |call: Site| {
        let function = call.parent().filter(|parent| matches!(parent.expr(), Expr::Fun { .. }));
        function.is_some_and(|function| function.whole_function().bound_to() == site.name())
    };
    if site.reference().is_some() && site.applied_in().is_some_and(is_body) {
        return None;
    }
    let edit = pattern.insert(pattern.outer().start(), "rec ");
    proposer.rewrite(Cause::MissingRec { function: site.name()? }, pattern, [edit]);
    Some(())
}

pub(super) fn missing_else<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) -> Option<()> {
    let &Expr::If { then, otherwise: None, .. } = site.expr() else { return None };
    let then = site.to(then);
    let probe = proposer.probe(then).filter(|probe| !is(&probe.has, "unit"))?;
    let has = &probe.has;
    if let Some(Expr::Sequence(steps)) = site.parent().map(Site::expr)
        && let [.., first, second] = **steps
        && first == site.id()
    {
        proposer.rewrite(Cause::SemicolonForElse, site, site.respell_gap(site.to(second), ";", " else"));
        return Some(());
    }
    // An `if` that adds to a list most often leaves it as it is otherwise.
    let extended = Join::at(then).and_then(|join| match join.operator.as_str() {
        "::" => join.right.name(),
        "@" => join.left.name().or(join.right.name()),
        _ => None,
    });
    let negated = is(has, "bool").then(|| then.is_constructor("false").to_string());
    let neutral = empty_value(has).filter(|_| !is_tuple(has) && !is_function(has)).map(|(code, _)| code);
    let value = extended.map(|name| name.to_string()).or(unchanged(site, has)).or(negated).or(neutral);
    // An `else` would belong to an unfinished `if` or `match` at the end of the branch.
    let is_open = !then.is_parenthesized()
        && then.subtree().any(|part| part.level() == Level::Open && part.range().end() == then.range().end());
    let branch = if is_open { format!("({})", then.text()) } else { then.outer_text().to_owned() };
    let head = site.slice(TextRange::new(site.range().start(), then.outer().start()));
    let with_else =
        |value: &str| [site.edit(site.range().cover(then.outer()), &format!("{head}{branch} else {value}"))];
    let variables = proposer.terms(site, &probe, (has, Extent::default()), |value| {
        !is_function(&value.ty) && matches_plainly(&value.ty, has)
    });
    for term in variables {
        let (edits, usage) = (with_else(&term.path()), Usage::of(&term).instead_of(then));
        proposer.rewrite_with(
            Cause::MissingElse { value: Some(term.path()), is_usual: false },
            site,
            edits,
            (term, usage),
        );
    }
    let edits = with_else(value.as_deref().unwrap_or(known::PLACEHOLDER));
    proposer.rewrite(Cause::MissingElse { is_usual: value.is_some(), value }, site, edits);
    Some(())
}

/// The parameters of the enclosing function as a tuple, if it returns a tuple of as many parts.
fn unchanged(site: Site, ty: &Shown) -> Option<String> {
    let params = scope::parameters(scope::enclosing_functions(site).next()?);
    let names: Vec<&str> = params.into_iter().map(|param| Some(param.name()?.as_str())).collect::<Option<_>>()?;
    matches!(&ty.shape, Shape::Tuple(parts) if parts.len() == names.len()).then(|| format!("({})", names.join(", ")))
}

/// Two actions, or two elements, with nothing between them.
pub(super) fn missing_semicolon(proposer: &mut Proposer, call: &Call) {
    let (takes, gives_unit) = (arity(call.function()), is(result(call.function()), "unit"));
    let is_surplus = call.args.get(takes).is_some_and(|next| !next.is_constructor("()"));
    if !is_surplus || call.site.is_parenthesized() && !gives_unit {
        return;
    }
    let is_element = matches!(call.site.parent().map(Site::expr), Some(Expr::List(_) | Expr::Array(_)));
    let is_assigned = call.site.parent().is_some_and(|parent| parent.level() == Level::Assign);
    let before = |index: usize| call.site.insert(call.before(index).outer().end(), ";");
    if is_element && !is_function(call.function()) {
        proposer.rewrite(Cause::MissingSemicolon, call.site, (0..call.args.len()).map(before));
    }
    if is_element || is_assigned || gives_unit {
        // Each further action starts where the one before it has all its arguments.
        let types = call.types();
        let starts = std::iter::successors(Some(takes), |&start| Some(start + 1 + arity(types.get(start)?)));
        proposer.rewrite(Cause::MissingSemicolon, call.site, [before(takes)]);
        proposer.rewrite(
            Cause::MissingSemicolon,
            call.site,
            starts.take_while(|&start| start < types.len()).map(before),
        );
    }
}
