//! What a conversion would lose at a place: a fraction, or all that is written into a copy.

use syntax::ast::{Expr, Fixity};
use types::Shown;

use super::{homes, unifies};
use crate::cause::Loss;
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{self, arrow, is};
use crate::tree::{Site, scope};

/// That of any conversion between the two types.
pub(super) fn loss<'a>(
    proposer: &mut Proposer<'a>,
    &Suspect { site, ref has, ref wanted }: &Suspect<'a>,
) -> Option<Loss> {
    match () {
        () if is(has, "float") && is(wanted, "int") => Some(Loss::Fraction),
        () if is(has, "int") && is(wanted, "float") => {
            divides(site.definition().unwrap_or(site)).then_some(Loss::Quotient)
        }
        () => is_written(proposer, site, wanted).then_some(Loss::Writes),
    }
}

/// Whether it is a formula with a division of integers.
fn divides(site: Site) -> bool {
    let mut operators = site.subtree().filter(|part| part.applied_in().and_then(Site::infix).is_some());
    site.infix().is_some() && operators.any(|operator| operator.is_standard("/"))
}

/// Whether a new value of type `wanted`, made at `site`, may get writes that were meant for the old one.
fn is_written<'a>(proposer: &mut Proposer<'a>, site: Site<'a>, wanted: &Shown) -> bool {
    let is_predefined = ["bytes", "array", "ref"].into_iter().any(|name| is(wanted, name));
    let is_named = matches!(site.expr(), Expr::Ident(_) | Expr::Field { .. });
    let is_abstract = wanted.declaration().is_some_and(|declared| declared.is_abstract && !declared.is_builtin);
    let Some(call) = site.parent().filter(|call| call.callee().is_some_and(|callee| callee != site)) else {
        let is_used_later = |binder| scope::uses(binder).any(|used| used.range().start() > site.range().start());
        return is_predefined && site.binding().is_some() && site.binder().is_some_and(is_used_later);
    };
    if !(is_predefined || is_abstract && is_named) {
        return false;
    }
    let (Some(ty), Expr::Apply { args, fixity, .. }) = (proposer.type_of(call, &[site]), call.expr()) else {
        return is_predefined;
    };
    // A call that gives back nothing, or only a count, may be there to write into its argument.
    let result = shapes::result(&ty);
    match is_predefined {
        true => {
            is(result, "unit")
                || is(result, "int") && args.len() > 1 && *fixity == Fixity::Call
                || is(wanted, "ref") && is_named
        }
        false => is(result, "unit") && can_be_changed(proposer, site, wanted, result),
    }
}

/// Whether the module of an abstract type has an action on a value of it alone, such as one that clears it.
fn can_be_changed(proposer: &mut Proposer, site: Site, ty: &Shown, unit: &Shown) -> bool {
    let action = arrow(ty.clone(), unit.clone());
    let mut values = homes(ty).into_iter().flat_map(|home| proposer.values(site.loc.item, &home, &action));
    values.any(|value| !shapes::takes_anything(&value.ty) && unifies(&value.ty, &action))
}
