//! Brackets, separators, and the operators that join lists and strings.

use syntax::ast::{Expr, NodeKind, Pat};

use crate::fix::scene::{Scene, Suspect};
use crate::mistake::{CONS_AT_END, EXTRA_BRACKETS, JOIN_OPERATOR, LIST_COMMA, MISSING_BRACKETS, SWAPPED, TUPLE_COMMA};
use crate::report::Edit;
use crate::rewrite::{Level, operator_levels};
use crate::shapes::{content, is, is_function};
use crate::site::Site;

pub(super) fn tuple_parts(site: Site) -> Option<Vec<Site>> {
    match &site.node().kind {
        NodeKind::Expr(Expr::Tuple(_)) | NodeKind::Pat(Pat::Tuple(_)) => Some(site.children().collect()),
        _ => None,
    }
}

fn only_element(site: Site) -> Option<Site> {
    match &site.node().kind {
        NodeKind::Expr(Expr::List(_) | Expr::Array(_)) | NodeKind::Pat(Pat::List(_) | Pat::Array(_)) => {
            let mut elements = site.children();
            elements.next().filter(|_| elements.next().is_none())
        }
        _ => None,
    }
}

fn respell_separators(parts: &[Site], old: &str, new: &str) -> Option<Vec<Edit>> {
    parts.windows(2).map(|pair| pair[0].respell_gap(pair[1], old, new)).collect()
}

/// `[a, b]` for `[a; b]`.
pub(super) fn commas(scene: &mut Scene, site: Site) {
    let Some(tuple) = only_element(site) else { return };
    let Some(edits) = tuple_parts(tuple).and_then(|parts| respell_separators(&parts, ",", ";")) else { return };
    let action = say!("Separate the elements with `;`");
    let idea = if tuple.is_parenthesized() { LIST_COMMA.plausible(action) } else { LIST_COMMA.evident(action) };
    scene.offer(idea, site, edits.into_iter().chain(tuple.unwrap_parentheses()));
}

/// `(a; b)` for `(a, b)`.
pub(super) fn sequence_for_tuple(scene: &mut Scene, site: Site) {
    let Expr::Sequence(steps) = site.expr() else { return };
    let steps: Vec<Site> = steps.iter().map(|&step| site.to(step)).collect();
    if steps.iter().all(|step| step.level() > Level::Tuple) && !site.text().contains('\n') {
        let edits = respell_separators(&steps, ";", ",").unwrap_or_default();
        scene.offer(TUPLE_COMMA.plausible(say!("Separate the parts with commas")), site, edits);
    }
}

/// An element where a list is needed, and the reverse.
pub(super) fn brackets(scene: &mut Scene, &Suspect { site, ref has, ref wanted }: &Suspect) {
    if let Some(element) = only_element(site).filter(|_| content(has, "list").is_some_and(|it| it.fits(wanted))) {
        let edit = site.replace(element.text(), element.level());
        scene.offer(EXTRA_BRACKETS.likely(say!("Remove the brackets")), site, [edit]);
    }
    let Some(element) = content(wanted, "list").filter(|element| has.fits(element)) else { return };
    let joined = site.parent().and_then(operands).filter(|(_, operator, _)| matches!(*operator, "@" | "::"));
    let action = say!("Make it a list of one");
    let idea = match joined {
        _ if is_function(has) || is(has, "unit") || is(has, "list") && (element.is_open() || site.name().is_some()) => {
            return;
        }
        _ if matches!(site.parent().map(Site::expr), Some(Expr::Match { scrutinee, .. }) if *scrutinee == site.id()) => {
            return;
        }
        None if matches!(site.expr(), Expr::Let { .. } | Expr::Match { .. } | Expr::If { .. }) => return,
        _ if is(has, "list") => return,
        Some((_, _, right)) if right == site && !is(has, "string") => MISSING_BRACKETS.likely(action),
        None if site.name().is_some() || site.level() == Level::Apply => return,
        None if is(has, "string") => MISSING_BRACKETS.guess(action),
        _ => MISSING_BRACKETS.plausible(action),
    };
    scene.offer(idea, site, [site.replace(&format!("[{}]", site.at(Level::Or)), Level::Atom)]);
}

/// The operands of a binary operation, `::` included, with the operator's spelling.
pub(super) fn operands<'a>(site: Site<'a>) -> Option<(Site<'a>, &'a str, Site<'a>)> {
    match site.expr() {
        Expr::Cons { head, tail } => Some((site.to(*head), "::", site.to(*tail))),
        _ => site.infix().map(|(left, operator, right)| (left, operator.text(), right)),
    }
}

/// `::`, `@`, `^` and `+` for one another, and `::` the wrong way round.
pub(super) fn join_operator<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    if let Expr::List(elements) = site.expr()
        && let [first, last] = **elements
    {
        return list_for_append(scene, site, site.to(first), site.to(last));
    }
    let Some((left, old @ ("::" | "@" | "^" | "+"), right)) = operands(site) else { return };
    let [(_, left_type), (_, right_type)] = &scene.types(None, &[left, right])[..] else { return };
    // The operator itself may have given a variable its type, so only other operands rule one out.
    let may_be = |site: Site, ty, name| is(ty, name) || ty.is_open() || !is_evident(site);
    let (left_is, right_is) = (|name| may_be(left, left_type, name), |name| may_be(right, right_type, name));
    let is_shown = |name| is(left_type, name) || is(right_type, name);
    let is_element = |operand: Site<'a>| {
        let binder = scene.program.subject.binder(operand.loc).map(|at| scene.program.site(at));
        binder.is_some_and(|it| matches!(it.parent().map(Site::pat), Some(Pat::Cons { head, .. }) if *head == it.id()))
            && (old == "+" || operand == right)
    };
    let replacements = [
        ("^", left_is("string") && right_is("string") && (is_shown("string") || old != "+")),
        (
            "@",
            left_is("list")
                && right_is("list")
                && !is_element(left)
                && !is_element(right)
                && (is_shown("list") || old != "+"),
        ),
        ("::", right_is("list") && (is(right_type, "list") || old != "+")),
    ];
    for (new, _) in replacements.into_iter().filter(|&(new, may)| may && new != old) {
        let action = say!("Use {} instead of {}", new, old);
        let idea = if old == "+" && new == "::" { JOIN_OPERATOR.guess(action) } else { JOIN_OPERATOR.likely(action) };
        scene.offer(idea, site, respell_chain(site, old, new).unwrap_or_default());
    }
    if old == "::" && left_is("list") {
        let appended = format!("{} @ [{}]", left.at(Level::Cons), right.at(Level::Or));
        scene.offer(
            CONS_AT_END.likely(say!("Add the element at the end")),
            site,
            [site.replace(&appended, Level::Join)],
        );
        let swapped = format!("{} :: {}", right.at(Level::Add), left.at(Level::Cons));
        scene.offer(SWAPPED.plausible(say!("Put the element in front")), site, [site.replace(&swapped, Level::Cons)]);
    }
}

/// Whether an expression shows its type by its own form.
fn is_evident(site: Site) -> bool {
    matches!(
        site.expr(),
        Expr::Constant(_) | Expr::List(_) | Expr::Tuple(_) | Expr::Cons { .. } | Expr::Construct { .. }
    ) || site.infix().is_some_and(|(_, operator, _)| matches!(operator.text(), "mod" | "*" | "/" | "-"))
}

/// Changes the operator at `site`. A `+` on strings or lists is wrong all along its chain.
fn respell_chain(site: Site, old: &str, new: &str) -> Option<Vec<Edit>> {
    let is_link = |site: &Site| operands(*site).is_some_and(|(_, operator, _)| operator == old);
    let mut pending = vec![site];
    let is_chain = old == "+" && operator_levels(new)[0] == Level::Join;
    if is_chain {
        pending = site.outwards().take_while(is_link).last().into_iter().collect();
    }
    let mut edits = Vec::new();
    while let Some(link) = pending.pop() {
        let (left, _, right) = operands(link)?;
        edits.push(left.respell_gap(right, old, new)?);
        pending.extend([left, right].into_iter().filter(|operand| is_chain && is_link(operand)));
    }
    Some(edits)
}

/// `[rest; x]` for `rest @ [x]`, and `[x; rest]` for `x :: rest`.
fn list_for_append(scene: &mut Scene, site: Site, first: Site, last: Site) {
    if !is_evident(first) {
        let text = format!("{} @ [{}]", first.at(Level::Cons), last.text());
        scene.offer(JOIN_OPERATOR.likely(say!("Join the lists with `@`")), site, [site.replace(&text, Level::Join)]);
    }
    if !is_evident(last) {
        let text = format!("{} :: {}", first.at(Level::Add), last.at(Level::Cons));
        scene.offer(
            JOIN_OPERATOR.plausible(say!("Put the element in front with `::`")),
            site,
            [site.replace(&text, Level::Cons)],
        );
    }
}

/// The pattern `[x :: rest]` for `x :: rest`, and `[x; rest]` for it too.
pub(super) fn pattern_brackets(scene: &mut Scene, site: Site) {
    let Pat::List(elements) = site.pat() else { return };
    match **elements {
        [only] if matches!(site.to(only).pat(), Pat::Cons { .. }) => {
            let edit = site.replace(site.to(only).text(), Level::Cons);
            scene.offer(EXTRA_BRACKETS.evident(say!("Remove the brackets")), site, [edit]);
        }
        [first, last] if site.to(last).name().is_some() => {
            let edit =
                site.replace(&format!("{} :: {}", site.to(first).at(Level::Add), site.to(last).text()), Level::Cons);
            scene.offer(JOIN_OPERATOR.plausible(say!("Match the rest of the list with `::`")), site, [edit]);
        }
        _ => {}
    }
}
