//! Arguments that are grouped or ordered otherwise than the function takes them, or that it does not take.

use syntax::Edit;
use types::Shape;

use crate::Cause;
use crate::call::Call;
use crate::cause::Swap;
use crate::proposer::Proposer;
use crate::shapes::{arity, is_function, is_tuple};
use crate::tree::{Level, Site};

pub(super) fn arguments_of(parts: &[Site]) -> String {
    parts.iter().map(|part| part.as_argument()).collect::<Vec<_>>().join(" ")
}

pub(super) fn tuple_of(parts: &[Site]) -> String {
    parts.iter().map(|part| part.at(Level::Or)).collect::<Vec<_>>().join(", ")
}

/// `f (a, b)` for `f a b`, the reverse, and `(a b)` for `(a, b)`.
pub(super) fn tupling(proposer: &mut Proposer, call: &Call) {
    let (types, params) = (call.types(), call.positional());
    for (index, &arg) in call.args.iter().enumerate() {
        if let (Some(parts), Shape::Tuple(inner)) = (arg.tuple_parts(), &types[index].shape)
            && call.accepts_with(index..index + 1, &inner.iter().collect::<Vec<_>>())
        {
            let text = arguments_of(&parts);
            let space = if call.before(index).gap_to(arg).is_empty() { " " } else { "" };
            let edit = arg.edit(arg.outer(), &format!("{space}{text}"));
            proposer.rewrite(Cause::TupleForCurried { in_definition: false }, call.site, [edit]);
        }
        // Any value would fit a polymorphic parameter, so it must be a tuple in its own right.
        for end in (index + 2..=call.args.len()).filter(|_| params.get(index).is_some_and(|param| is_tuple(param))) {
            let tuple = Shape::Tuple(types[index..end].iter().map(|&ty| ty.clone()).collect()).into();
            if call.accepts_with(index..end, &[&tuple]) {
                let range = arg.outer().cover(call.args[end - 1].outer());
                let edit = arg.edit(range, &format!("({})", tuple_of(&call.args[index..end])));
                proposer.rewrite(Cause::CurriedForTuple { in_definition: false }, call.site, [edit]);
            }
        }
    }
    if call.is_at_fault && matches!(&call.needed().shape, Shape::Tuple(parts) if parts.len() == call.args.len() + 1) {
        let text = tuple_of(&[&[call.callee], &call.args[..]].concat());
        let text = if call.site.is_parenthesized() { text } else { format!("({text})") };
        let cause = Cause::CallForTuple { starts_with_function: is_function(call.function()) };
        proposer.rewrite(cause, call.site, [call.site.edit(call.site.range(), &text)]);
    }
}

pub(super) fn swapped(proposer: &mut Proposer, call: &Call) {
    if !call.is_at_fault {
        return;
    }
    let (types, count) = (call.types(), call.args.len());
    for second in (1..count).filter(|_| !call.has_format()) {
        for first in (0..second).rev() {
            let mut order = types.clone();
            order.swap(first, second);
            // Types that merely allow the other order say little.
            let known = [first, second].into_iter().filter(|&index| !types[index].is_open()).count();
            if types[first] != types[second] && known > 0 && call.accepts(&order) {
                let cause = Cause::Swapped(Swap::Arguments { first, second, count, is_plain: known == 2 });
                proposer.rewrite(cause, call.site, call.args[first].exchange(call.args[second]));
            }
        }
    }
    if let ([arg], [ty]) = (&call.args[..], &types[..])
        && is_function(ty)
        && !is_function(call.function())
    {
        proposer.rewrite(Cause::Swapped(Swap::FunctionAndArgument), call.site, call.callee.exchange(*arg));
    }
}

/// `Map.add map key value`: the last argument stands first, or the first one last.
pub(super) fn rotated(proposer: &mut Proposer, call: &Call) {
    let (types, last) = (call.types(), call.args.len().saturating_sub(1));
    if !call.is_at_fault || call.has_format() || last < 2 || types.iter().filter(|ty| !ty.is_open()).count() < 2 {
        return;
    }
    for (from, to) in [(0, last), (last, 0)] {
        let order = moved(last + 1, from, to);
        if call.accepts(&order.iter().map(|&index| types[index]).collect::<Vec<_>>()) {
            proposer.rewrite(Cause::Swapped(Swap::Moved { from, to }), call.site, rearranged(&call.args, &order));
        }
    }
}

/// The order of `count` things after one has moved.
pub(super) fn moved(count: usize, from: usize, to: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).filter(|&index| index != from).collect();
    order.insert(to, from);
    order
}

pub(super) fn rearranged(sites: &[Site], order: &[usize]) -> Vec<Edit> {
    sites.iter().zip(order).map(|(place, &index)| place.edit(place.outer(), sites[index].outer_text())).collect()
}

pub(super) fn extra(proposer: &mut Proposer, call: &Call) {
    if !call.is_at_fault || call.has_format() || !(1..call.args.len()).contains(&arity(call.function())) {
        return;
    }
    for (index, arg) in call.args.iter().enumerate().rev() {
        // Dropping a larger argument would throw the user's work away.
        if arg.level() >= Level::Field && call.accepts_with(index..index + 1, &[]) {
            proposer.rewrite(Cause::ExtraArgument { index, code: arg.quote() }, call.site, [arg.remove()]);
        }
    }
}
