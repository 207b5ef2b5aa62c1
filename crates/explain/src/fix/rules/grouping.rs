//! Parentheses that are missing or misplaced, and operators that are left out.

use syntax::ast::{Expr, Fixity, Label};
use types::Shown;
use types::Substitution;

use super::calls::{CallSite, UNKNOWN, applied, spliced};
use super::lists::{operands, tuple_parts};
use crate::fix::scene::Scene;
use crate::mistake::{EXTRA_OPERATOR, MISPLACED_PARENTHESES, MISSING_OPERATOR, MISSING_PARENTHESES, NEGATIVE_ARGUMENT};
use crate::rewrite::{Level, operator_levels};
use crate::shapes::{arity, is, is_function};
use crate::site::Site;

/// The operator that joins two values of a type, where a beginner may leave it out.
const IMPLIED_OPERATORS: [(&str, &str); 3] = [("string", "^"), ("list", "@"), ("float", "*.")];

/// The function and the arguments of a call without labels, or else the expression alone.
fn words(site: Site) -> Vec<Site> {
    match site.expr() {
        Expr::Apply { func, args, fixity: Fixity::Call } if args.iter().all(|arg| arg.label == Label::None) => {
            [*func].into_iter().chain(args.iter().map(|arg| arg.value)).map(|word| site.to(word)).collect()
        }
        _ => vec![site],
    }
}

fn spaced(words: &[Site]) -> String {
    words.iter().map(|word| format!(" {}", word.outer_text())).collect()
}

/// `f x - 1` for `f (x - 1)`, `f n-1 acc` for `f (n-1) acc`, and `f -1` for `f (-1)`.
pub(super) fn operator_in_argument(scene: &mut Scene, site: Site) {
    let Some((left, operator, right)) = operands(site) else { return };
    let [level, _, right_level] = operator_levels(operator);
    let (before, after) = (words(left), words(right));
    let is_bare = !left.is_parenthesized() && !right.is_parenthesized();
    let gap = site.slice(left.gap_to(right));
    if matches!(operator, "-" | "-.")
        && matches!(left.expr(), Expr::Ident(_) | Expr::Apply { fixity: Fixity::Call, .. })
    {
        let text = format!("{} ({operator}{}){}", left.text(), after[0].outer_text(), spaced(&after[1..]));
        let action = say!("Put the negative argument in parentheses");
        let is_sign = gap.starts_with(' ') && !gap.ends_with(' ');
        let idea = if is_sign { NEGATIVE_ARGUMENT.evident(action) } else { NEGATIVE_ARGUMENT.guess(action) };
        scene.offer(idea, site, [site.replace(&text, Level::Apply)]);
    }
    let Some((last, callee)) = before.split_last().filter(|(_, callee)| !callee.is_empty() && level > Level::Compare)
    else {
        return;
    };
    // What follows the operator is one operand, or an operand and further arguments.
    let mut readings = vec![(right, &[][..])];
    readings.extend(after.split_first().filter(|(_, rest)| !rest.is_empty()).map(|(&first, rest)| (first, rest)));
    for (operand, rest) in readings {
        let edits = if is_bare {
            last.enclose_through(operand)
        } else {
            let argument = format!("({} {operator} {})", last.outer_text(), operand.at(right_level));
            let text = format!("{} {argument}{}", spaced(callee).trim_start(), spaced(rest));
            vec![site.replace(&text, Level::Apply)]
        };
        scene.offer(MISSING_PARENTHESES.evident(say!("Put the argument in parentheses")), site, edits);
    }
}

/// `f g x` for `f (g x)`.
pub(super) fn nested_call(scene: &mut Scene, call: &CallSite) {
    let (types, needed) = call.types();
    // Parentheses that leave the outer function waiting for an argument only hide the error.
    let is_complete = |given: usize| given + arity(needed) >= arity(call.function());
    for (first, &function) in call.args.iter().enumerate() {
        let is_constructor =
            matches!(function.expr(), Expr::Construct { arg: None, name } if name.name.starts_with(char::is_uppercase));
        let may_be_function = is_function(types[first]) || (types[first]).is_open() && function.name().is_some();
        for end in (first + 2..=call.args.len()).rev().filter(|_| may_be_function || is_constructor) {
            let mut solution = Substitution::default();
            let result = match applied(&mut solution, types[first], &types[first + 1..end]) {
                _ if is_constructor && end == first + 2 => UNKNOWN.clone(),
                Some(result) if !is_constructor => solution.apply(result),
                _ => continue,
            };
            if is_complete(types.len() + 1 + first - end)
                && call.accepts(&spliced(&types, first..end, &[&result]))
                && (is_constructor || is_function(types[first]) && call.is_at_fault)
            {
                let idea = MISSING_PARENTHESES.evident(say!("Put the inner call in parentheses"));
                scene.offer(idea, call.site, function.enclose_through(call.args[end - 1]));
            }
        }
    }
}

/// `f g h x` for `f (g (h x))`, and `f g (a b)` for `f (g a b)`.
pub(super) fn nested_calls(scene: &mut Scene, call: &CallSite) {
    let (types, _) = call.types();
    let Some(first) = arity(call.function()).checked_sub(1).filter(|_| call.is_at_fault) else { return };
    let (Some([functions @ .., last]), Some(types)) = (call.args.get(first..), types.get(first..)) else { return };
    let idea = MISSING_PARENTHESES.evident(say!("Put the inner calls in parentheses"));
    if functions.len() > 1 && types[..functions.len()].iter().all(|ty| arity(ty) == 1) {
        let close = last.insert(last.outer().end(), &")".repeat(functions.len()));
        scene.offer(idea, call.site, functions.iter().map(|it| it.insert(it.outer().start(), "(")).chain([close]));
    } else if let [function] = functions
        && arity(types[0]) == words(*last).len()
    {
        let edit = function
            .edit(function.outer().cover(last.outer()), &format!("({} {})", function.outer_text(), last.text()));
        scene.offer(MISPLACED_PARENTHESES.plausible(say!("Open the parenthesis earlier")), call.site, [edit]);
    }
}

/// `f (a b)` for `f a b`, and `f (g a b)` for `f (g a) b`.
pub(super) fn misplaced(scene: &mut Scene, call: &CallSite) {
    let lacking = arity(call.function()).saturating_sub(call.args.len());
    for &arg in &call.args {
        let inner = words(arg);
        let Some(kept) = inner.len().checked_sub(lacking).filter(|&kept| kept > 0 && lacking > 0) else { continue };
        let head = spaced(&inner[..kept]);
        let head = if kept == 1 { head.trim_start().to_owned() } else { format!("({})", head.trim_start()) };
        let edit = arg.edit(arg.outer(), &(head + &spaced(&inner[kept..])));
        let action = if kept == 1 { say!("Remove the parentheses") } else { say!("Close the parenthesis earlier") };
        scene.offer(MISPLACED_PARENTHESES.likely(action), call.site, [edit]);
    }
}

/// `a b` for `a ^ b`, and `a f x` for `a ^ f x`.
pub(super) fn missing_operator(scene: &mut Scene, call: &CallSite) {
    let (types, _) = call.types();
    let takes = arity(call.function());
    let Some(&next) = call.args.get(takes).filter(|_| call.is_at_fault) else { return };
    let left: &Shown = crate::shapes::signature(call.function()).1;
    let implied = IMPLIED_OPERATORS.iter().find(|(name, _)| is(left, name));
    let is_consed = takes + 1 == types.len() && is(types[takes], "list") && !is(left, "list");
    let Some(operator) = is_consed.then_some("::").or(implied.map(|it| it.1)) else { return };
    let (range, split) = (call.site.range(), next.outer().start());
    let before = call.site.slice(syntax::TextRange::new(range.start(), split));
    let after = call.site.slice(syntax::TextRange::new(split, range.end()));
    let space = if before.ends_with(char::is_whitespace) { "" } else { " " };
    let text = format!("{before}{space}{operator} {after}");
    let is_chained = operator != "::" && call.site.parent().and_then(operands).is_some_and(|it| it.1 == operator);
    let edit =
        if is_chained { call.site.edit(range, &text) } else { call.site.replace(&text, operator_levels(operator)[0]) };
    scene.offer(MISSING_OPERATOR.plausible(say!("Insert {}", operator)), call.site, [edit]);
}

/// `f a, b` for `f (a, b)`.
pub(super) fn comma_in_argument(scene: &mut Scene, site: Site) {
    if let Some([first, .., last]) = tuple_parts(site).as_deref()
        && let [_, .., argument] = words(*first)[..]
    {
        let edits = match first.is_parenthesized() {
            true => [first.unwrap_parentheses(), argument.enclose_through(*last)].concat(),
            false => argument.enclose_through(*last),
        };
        scene.offer(MISSING_PARENTHESES.plausible(say!("Put the tuple in parentheses")), site, edits);
    }
}

/// `sin * x` for `sin x`.
pub(super) fn extra_operator<'a>(scene: &mut Scene<'a>, site: Site<'a>) {
    let Some((left, "*" | "*." | "^" | "@", right)) = operands(site) else { return };
    if matches!(left.expr(), Expr::Ident(_)) && scene.types(None, &[left]).iter().any(|(_, ty)| is_function(ty)) {
        let edit = site.replace(&format!("{} {}", left.text(), right.as_argument()), Level::Apply);
        scene.offer(EXTRA_OPERATOR.plausible(say!("Apply {} to what follows", left.text())), site, [edit]);
    }
}

/// `(fun x -> e, b)` for `((fun x -> e), b)`: a `fun` or an `if` takes in the comma after it.
pub(super) fn swallowed_comma(scene: &mut Scene, site: Site) {
    if !matches!(site.expr(), Expr::Fun { sugar: false, .. } | Expr::If { .. }) || !site.is_parenthesized() {
        return;
    }
    let mut results =
        std::iter::successors(Some(site), |it| it.children().last().filter(|_| it.level() == Level::Open));
    let Some((tuple, parts)) = results.find_map(|it| Some((it, tuple_parts(it)?))) else { return };
    let Some((last, kept)) = parts.split_last().filter(|(_, kept)| !kept.is_empty()) else { return };
    let inner = tuple.slice(kept[0].outer().cover(kept[kept.len() - 1].outer()));
    let inner = if kept.len() > 1 && tuple.is_parenthesized() { format!("({inner})") } else { inner.to_owned() };
    let before = site.slice(syntax::TextRange::new(site.range().start(), tuple.outer().start()));
    let closing = site.slice(syntax::TextRange::new(tuple.outer().end().min(site.range().end()), site.range().end()));
    let edit = site.edit(site.range(), &format!("({before}{inner}{closing}), {}", last.outer_text()));
    scene.offer(MISSING_PARENTHESES.evident(say!("End it before the comma")), site, [edit]);
}
