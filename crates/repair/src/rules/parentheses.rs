//! Parentheses around arguments that are missing or misplaced, and operators that are left out.

use syntax::TextRange;
use syntax::ast::{Expr, Fixity, Label};
use types::{Conflict, Problem, Substitution};

use super::lists::Join;
use crate::call::{Call, UNKNOWN, applied};
use crate::cause::{Group, Regrouping};
use crate::proposer::Proposer;
use crate::shapes::{arity, is, is_function, result};
use crate::tree::{Level, Operator, Site};
use crate::{Cause, LocationKind, Repair};

/// The operator that joins two values of a type, where a beginner may leave it out.
const IMPLIED_OPERATORS: [(&str, &str); 4] = [("string", "^"), ("list", "@"), ("float", "*."), ("int", "+")];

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

/// `f x - 1` for `f (x - 1)`, and `f -1` for `f (-1)`.
pub(super) fn operator_in_argument(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Join { left, operator, right } = Join::at(site)?;
    let after = words(right);
    if matches!(operator.as_str(), "-" | "-.")
        && matches!(left.expr(), Expr::Ident(_) | Expr::Apply { fixity: Fixity::Call, .. })
    {
        let text = format!("{} ({operator}{}){}", left.text(), after[0].outer_text(), spaced(&after[1..]));
        let cause =
            Cause::NegativeArgument { is_only_argument: words(left).len() == 1 && after[0].constant().is_some() };
        proposer.rewrite(cause, site, [site.replace(&text, Level::Apply)]);
    }
    enclose_operation(proposer, site, right, &[]);
    after
        .split_first()
        .filter(|(_, rest)| !rest.is_empty())
        .and_then(|(first, rest)| enclose_operation(proposer, site, *first, rest))
}

/// `f n-1 acc` for `f (n-1) acc`. Both `f n` and `1 acc` fail, and no type links the two.
pub(super) fn split_call(proposer: &mut Proposer, conflict: &Conflict) -> Option<()> {
    matches!(&conflict.problem, Problem::TooManyArguments { func } if !is_function(func)).then_some(())?;
    let failure = proposer.program.failure(conflict).filter(|failure| failure.is_editable())?;
    let call = failure.applied_in().unwrap_or(failure);
    // In `a + f n - 1 acc`, the call is the end of the left operand.
    let Join { left, operator, .. } = Join::at(call.parent()?).filter(|join| join.right == call)?;
    let left = std::iter::successors(Some(left), |&outer| {
        Join::at(outer).filter(|_| !outer.is_parenthesized()).map(|join| join.right)
    })
    .last()?;
    let ([_, .., last], [first, _, ..]) = (&words(left)[..], &words(call)[..]) else { return None };
    (Operator::named(&operator).level > Level::Compare && !left.is_parenthesized() && !call.is_parenthesized()).then(
        || {
            let repair = Repair::new(
                Cause::Ungrouped(Group::Operation),
                last.outer().cover(first.outer()),
                LocationKind::Expression,
            );
            proposer.offer(repair.with(last.enclose_through(*first)));
        },
    )
}

/// Makes one argument of the last before the operator at `site` and of `operand`. The `rest` are further arguments.
fn enclose_operation(proposer: &mut Proposer, site: Site, operand: Site, rest: &[Site]) -> Option<()> {
    let Join { left, operator, right } = Join::at(site)?;
    let (levels, before) = (Operator::named(&operator), words(left));
    let (last, callee) =
        before.split_last().filter(|(_, callee)| !callee.is_empty() && levels.level > Level::Compare)?;
    let edits = if !left.is_parenthesized() && !right.is_parenthesized() {
        last.enclose_through(operand)
    } else {
        let argument = format!("({} {operator} {})", last.outer_text(), operand.at(levels.right));
        let text = format!("{} {argument}{}", spaced(callee).trim_start(), spaced(rest));
        vec![site.replace(&text, Level::Apply)]
    };
    proposer.rewrite(Cause::Ungrouped(Group::Operation), site, edits);
    Some(())
}

/// `f g x` for `f (g x)`.
pub(super) fn nested_call(proposer: &mut Proposer, call: &Call) {
    let types = call.types();
    // Parentheses that leave the outer function waiting for an argument only hide the error.
    let is_complete = |given: usize| given + arity(call.needed()) >= arity(call.function());
    for (first, &function) in call.args.iter().enumerate() {
        let is_constructor =
            matches!(function.expr(), Expr::Construct { arg: None, name } if name.name.starts_with(char::is_uppercase));
        for end in (first + 2..=call.args.len()).rev() {
            let mut solution = Substitution::default();
            let gives = match applied(&mut solution, types[first], &types[first + 1..end]) {
                _ if is_constructor && end == first + 2 => UNKNOWN.clone(),
                Some(gives) if !is_constructor && is_function(types[first]) && call.is_at_fault => {
                    solution.apply(gives)
                }
                _ => continue,
            };
            if is_complete(types.len() + 1 + first - end) && call.accepts_with(first..end, &[&gives]) {
                let edits = function.enclose_through(call.args[end - 1]);
                proposer.rewrite(Cause::Ungrouped(Group::Calls { count: 1 }), call.site, edits);
            }
        }
    }
}

/// `f g h x` for `f (g (h x))`, and `f g (a b)` for `f (g a b)`.
pub(super) fn nested_calls(proposer: &mut Proposer, call: &Call) {
    let types = call.types();
    let Some(first) = arity(call.function()).checked_sub(1).filter(|_| call.is_at_fault) else { return };
    let (Some([functions @ .., last]), Some(types)) = (call.args.get(first..), types.get(first..)) else { return };
    let count = functions.len();
    if count > 1 && types[..count].iter().all(|ty| arity(ty) == 1) {
        let opening = functions.iter().map(|function| function.insert(function.outer().start(), "("));
        let closing = last.insert(last.outer().end(), &")".repeat(count));
        proposer.rewrite(Cause::Ungrouped(Group::Calls { count }), call.site, opening.chain([closing]));
    } else if let [function] = functions
        && arity(types[0]) == words(*last).len()
    {
        let text = format!("({} {})", function.outer_text(), last.text());
        let edit = function.edit(function.outer().cover(last.outer()), &text);
        proposer.rewrite(Cause::MisplacedParentheses(Regrouping::OpenEarlier), call.site, [edit]);
    }
}

/// `f g a h b` for `f (g a) (h b)`: each function among the words takes as many as it needs.
pub(super) fn by_arity(proposer: &mut Proposer, call: &Call) -> Option<()> {
    let (types, params) = (call.types(), call.positional());
    let (mut edits, mut next) = (Vec::new(), 0);
    for param in params.iter().filter(|_| call.is_at_fault) {
        let takes = if is_function(param) { 0 } else { arity(types.get(next)?) };
        if takes > 0 {
            edits.extend(call.args[next].enclose_through(*call.args.get(next + takes)?));
        }
        next += takes + 1;
    }
    let count = edits.len() / 2;
    (count > 1 && next == types.len())
        .then(|| proposer.rewrite(Cause::Ungrouped(Group::Calls { count }), call.site, edits))
}

/// `f (a b)` for `f a b`, and `f (g a b)` for `f (g a) b`.
pub(super) fn misplaced(proposer: &mut Proposer, call: &Call) {
    let lacking = arity(call.function()).saturating_sub(call.args.len());
    for &arg in &call.args {
        let inner = words(arg);
        let Some(kept) = inner.len().checked_sub(lacking).filter(|&kept| kept > 0 && lacking > 0) else { continue };
        let head = spaced(&inner[..kept]);
        let (head, regrouping) = match kept {
            1 => (head.trim_start().to_owned(), Regrouping::Remove),
            _ => (format!("({})", head.trim_start()), Regrouping::CloseEarlier),
        };
        let edit = arg.edit(arg.outer(), &(head + &spaced(&inner[kept..])));
        proposer.rewrite(Cause::MisplacedParentheses(regrouping), call.site, [edit]);
    }
}

/// `a b` for `a ^ b`, and `a f x` for `a ^ f x`.
pub(super) fn missing_operator(proposer: &mut Proposer, call: &Call) -> Option<()> {
    let (types, takes, left) = (call.types(), arity(call.function()), result(call.function()));
    let next = *call.args.get(takes).filter(|_| call.is_at_fault)?;
    let implied = IMPLIED_OPERATORS.into_iter().find_map(|(ty, operator)| is(left, ty).then_some(operator));
    let is_consed = takes + 1 == types.len() && is(types[takes], "list") && !is(left, "list");
    let operator = is_consed.then_some("::").or(implied)?;
    let (range, split) = (call.site.range(), next.outer().start());
    let before = call.site.slice(TextRange::new(range.start(), split));
    let space = if call.before(takes).gap_to(next).is_empty() { " " } else { "" };
    let text = format!("{before}{space}{operator} {}", call.site.slice(TextRange::new(split, range.end())));
    let is_chained =
        !is_consed && call.site.parent().and_then(Join::at).is_some_and(|outer| outer.operator == operator);
    let edit = if is_chained {
        call.site.edit(range, &text)
    } else {
        call.site.replace(&text, Operator::named(operator).level)
    };
    proposer.rewrite(Cause::MissingOperator { operator }, call.site, [edit]);
    Some(())
}

/// `f a, b` for `f (a, b)`.
pub(super) fn comma_in_argument(proposer: &mut Proposer, site: Site) {
    if let Some([first, .., last]) = site.tuple_parts().as_deref()
        && let [_, .., argument] = words(*first)[..]
    {
        let edits = [first.unwrap_parentheses(), argument.enclose_through(*last)].concat();
        proposer.rewrite(Cause::Ungrouped(Group::Tuple), site, edits);
    }
}

/// `sin * x` for `sin x`.
pub(super) fn extra_operator<'a>(proposer: &mut Proposer<'a>, site: Site<'a>) {
    let Some(Join { left, operator, right }) = Join::at(site) else { return };
    if matches!((operator.as_str(), left.expr()), ("*" | "*." | "^" | "@", Expr::Ident(_)))
        && proposer.type_of(left, &[]).is_some_and(|ty| is_function(&ty))
    {
        let edit = site.replace(&format!("{} {}", left.text(), right.as_argument()), Level::Apply);
        proposer.rewrite(Cause::ExtraOperator { function: left.text().to_owned() }, site, [edit]);
    }
}

/// `(fun x -> e, b)` for `((fun x -> e), b)`: a `fun` or an `if` takes in the comma after it.
pub(super) fn swallowed_comma(proposer: &mut Proposer, site: Site) -> Option<()> {
    (matches!(site.expr(), Expr::Fun { sugar: false, .. } | Expr::If { .. }) && site.is_parenthesized())
        .then_some(())?;
    let mut ends =
        std::iter::successors(Some(site), |outer| outer.children().last().filter(|_| outer.level() == Level::Open));
    let tuple = ends.find(|end| end.tuple_parts().is_some())?;
    let parts = tuple.tuple_parts()?;
    let (last, kept) = parts.split_last()?;
    let inner = tuple.slice(kept.first()?.outer().cover(kept.last()?.outer()));
    let inner = if kept.len() > 1 && tuple.is_parenthesized() { format!("({inner})") } else { inner.to_owned() };
    let before = site.slice(TextRange::new(site.range().start(), tuple.outer().start()));
    let closing = site.slice(TextRange::new(tuple.outer().end().min(site.range().end()), site.range().end()));
    let edit = site.edit(site.range(), &format!("({before}{inner}{closing}), {}", last.outer_text()));
    proposer.rewrite(Cause::Ungrouped(Group::BeforeComma), site, [edit]);
    Some(())
}
