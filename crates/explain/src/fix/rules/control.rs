//! A missing `rec`, `else` or `;`.

use syntax::ast::Expr;
use types::{Shape, Shown};

use super::calls::CallSite;
use super::lists::operands;
use super::values::empty_value;
use crate::fix::scene::Scene;
use crate::mistake::{MISSING_ELSE, MISSING_REC, MISSING_SEMICOLON};
use crate::rewrite::Level;
use crate::scope::{definition_lacking_rec, enclosing_functions, parameters};
use crate::shapes::{arity, is, is_function, signature};
use crate::site::Site;

/// A use of a function's own name in its definition, where it means something older or nothing.
pub(super) fn missing_rec(scene: &mut Scene, site: Site) {
    let Some(pattern) = definition_lacking_rec(site).filter(|_| matches!(site.expr(), Expr::Ident(_))) else { return };
    let idea = MISSING_REC.evident(say!("Make {} recursive with `let rec`", site.text()));
    scene.offer_plainly(idea, pattern.insert(pattern.outer().start(), "rec "));
}

pub(super) fn missing_else<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    let Expr::If { then, otherwise: None, .. } = site.expr() else { return };
    let then = site.to(*then);
    let Some(probe) = scene.probe(then).filter(|probe| !is(&probe.has, "unit")) else { return };
    if let Some(Expr::Sequence(steps)) = site.parent().map(Site::expr)
        && let [.., first, second] = **steps
        && first == site.id()
    {
        let idea = MISSING_ELSE.likely(say!("Replace the `;` by `else`"));
        return scene.offer(idea, site, site.respell_gap(site.to(second), ";", " else"));
    }
    // An `if` that adds to a list most often leaves it as it is otherwise.
    let extended = operands(then).and_then(|(left, operator, right)| match operator {
        "::" => right.name(),
        "@" => left.name().or(right.name()),
        _ => None,
    });
    let negated = is(&probe.has, "bool").then(|| (then.text() == "false").to_string());
    let neutral = empty_value(&probe.has).filter(|_| !matches!(probe.has.shape, Shape::Tuple(_)));
    let Some(value) = extended.map(str::to_owned).or(unchanged(site, &probe.has)).or(negated).or(neutral) else {
        return;
    };
    // An `else` would belong to an unfinished `if` or `match` at the end of the branch.
    let is_open = !then.is_parenthesized()
        && then.subtree().any(|it| it.level() == Level::Open && it.range().end() == then.range().end());
    let branch = if is_open { format!("({})", then.text()) } else { then.outer_text().to_owned() };
    let idea = MISSING_ELSE.likely(say!("Add {}", format!("else {value}")));
    scene.offer_plainly(idea, then.edit(then.outer(), &format!("{branch} else {value}")));
}

/// The parameters of the enclosing function as a tuple, if it returns a tuple of as many parts.
fn unchanged(site: Site, ty: &Shown) -> Option<String> {
    let (function, ..) = enclosing_functions(site).next()?;
    let names: Vec<&str> = parameters(function).into_iter().map(Site::name).collect::<Option<_>>()?;
    matches!(&ty.shape, Shape::Tuple(parts) if parts.len() == names.len()).then(|| format!("({})", names.join(", ")))
}

/// Two actions, or two elements, with nothing between them.
pub(super) fn missing_semicolon(scene: &mut Scene, call: &CallSite) {
    let is_element = matches!(call.site.parent().map(Site::expr), Some(Expr::List(_) | Expr::Array(_)));
    let after = |index: usize| call.site.insert(call.before(index).outer().end(), ";");
    let idea = || MISSING_SEMICOLON.evident(say!("Insert `;`"));
    let (takes, result) = (arity(call.function()), signature(call.function()).1);
    if call.site.is_parenthesized() && !is(result, "unit")
        || takes >= call.args.len()
        || call.args[takes].text() == "()"
    {
        return;
    }
    if is_element && !is_function(call.function()) {
        scene.offer(idea(), call.site, (0..call.args.len()).map(after));
    }
    let breaks =
        (takes..call.args.len()).filter(|&at| call.site.slice(call.before(at).gap_to(call.args[at])).contains('\n'));
    let breaks: Vec<usize> = breaks.collect();
    let is_assigned = call.site.parent().is_some_and(|parent| parent.level() == Level::Assign);
    if is_element || is_assigned || is(result, "unit") {
        scene.offer(idea(), call.site, [after(takes)]);
        scene.offer(idea(), call.site, breaks.into_iter().map(after));
    }
}
