//! Code with a part too many, where no one type says so. Only a trial can tell whether the rest will do.

use syntax::ast::{Expr, Fixity, Label, Pat};
use syntax::{Edit, TextRange};

use super::lists::Join;
use crate::Cause;
use crate::cause::Swap;
use crate::proposer::Proposer;
use crate::tree::{Level, Site};

/// To drop more nodes than this would throw the user's work away.
const MOST_DROPPED: u32 = 8;

fn is_small(site: Site) -> bool {
    site.node().extent <= MOST_DROPPED
}

/// `x :: rest` for one of its sides.
pub(super) fn cons(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Join { left, right, .. } = Join::at(site).filter(|join| join.operator == "::")?;
    for (kept, _) in [(left, right), (right, left)].into_iter().filter(|&(_, dropped)| is_small(dropped)) {
        proposer.rewrite(Cause::ExtraOperation { operator: "::".to_owned() }, site, [site.replace_by(kept)]);
    }
    Some(())
}

/// A tuple with one part too many.
pub(super) fn tuple(proposer: &mut Proposer, site: Site) -> Option<()> {
    let parts = site.tuple_parts()?;
    proposer.conflicts.iter().find(|conflict| conflict.problem.parts().is_some())?;
    for (index, part) in parts.iter().enumerate().filter(|(_, part)| is_small(**part)) {
        let edit = match (&parts[..], index.checked_sub(1)) {
            // Any pattern gives way to a `_`.
            ([_, _], _) if parts[1 - index].item.as_pat(parts[1 - index].id()) == Some(&Pat::Any) => continue,
            ([_, _], _) => site.replace_by(parts[1 - index]),
            (_, Some(before)) => site.edit(parts[before].gap_to(*part).cover(part.outer()), ""),
            (_, None) => {
                Edit { range: TextRange::new(part.outer().start(), parts[1].outer().start()), text: String::new() }
            }
        };
        proposer.rewrite(Cause::ExtraTuplePart, site, [edit]);
    }
    Some(())
}

/// The call of a parameter gives it its type, so it never fails by itself. It may be no call, or the wrong way round.
pub(super) fn call_of_parameter(proposer: &mut Proposer, site: Site) -> Option<()> {
    let Expr::Apply { func, args, fixity: Fixity::Call } = site.expr() else { return None };
    let (callee, first) = (site.to(*func), site.to(args.first().filter(|arg| arg.label == Label::None)?.value));
    callee.binder().filter(|binder| binder.binding().is_none())?;
    if first.name().is_some() {
        proposer.rewrite(Cause::Swapped(Swap::FunctionAndArgument), site, callee.exchange(first));
    }
    if args.len() == 1 {
        proposer.rewrite(
            Cause::ExtraCall { function: callee.text().to_owned(), arguments: 1 },
            site,
            [site.replace_by(first)],
        );
        if first.level() >= Level::Field {
            proposer.rewrite(Cause::ExtraArgument { index: 0, code: first.quote() }, site, [site.replace_by(callee)]);
        }
    }
    Some(())
}
