//! What speaks against a location in any program. The forests learn it only for the kinds that they have seen.
//!
//! Each constant is what a location costs more, in nats.

use syntax::ast::{Expr, Fixity, Pat};
use syntax::{Item, NodeId};
use types::Loc;

use super::features::{Probed, Scouted};
use crate::Explorer;

/// A library's function that is fine as it is: the fault is in what it is given.
const FINE_CALLEE: f32 = 1.5;
/// A function of the program, where it is called. A hole there excuses all its arguments at once.
const OWN_CALLEE: f32 = 0.7;
/// A definition's parameters, whose hole takes its whole body with them.
const PARAMETERS: f32 = 1.0;
/// A pattern that takes a tuple apart, and is given none. Its parts were named for a use.
const DESTRUCTURING: f32 = 4.0;
/// The only use of a local definition, which was surely written for this place.
const WASTEFUL: f32 = 4.0;
/// A location in a definition that is well typed.
const ELSEWHERE: f32 = 0.4;
/// The same, if other uses agree with it. A hole has every type at once, as no real edit does.
const AGREED: f32 = 1.2;

/// What the rest of a survey has shown of a location.
pub(super) struct Circumstances {
    /// Its item is well typed.
    pub is_elsewhere: bool,
    /// It is a call, or the function of one, that would fit with its arguments arranged otherwise.
    pub fits_rearranged: bool,
}

pub(super) fn doubt(explorer: &mut Explorer<'_>, at: Loc, candidate: &Scouted, around: Circumstances) -> f32 {
    let item = explorer.subject().item(at.item);
    let found = |holds: fn(&Probed) -> bool| candidate.findings.as_ref().is_some_and(holds);
    let is_own_callee = is_called_name(item, at.node).then(|| explorer.binder(at).is_some());
    let doubts = [
        (is_own_callee == Some(false) && found(Probed::only_refuses_an_argument), FINE_CALLEE),
        (is_own_callee == Some(true), OWN_CALLEE),
        (matches!(item.as_expr(at.node), Some(Expr::Fun { sugar: true, .. })), PARAMETERS),
        (matches!(item.as_pat(at.node), Some(Pat::Tuple(_))) && found(Probed::is_tuple_for_other), DESTRUCTURING),
        (candidate.orphans_a_definition && !around.fits_rearranged, WASTEFUL),
        (around.is_elsewhere, ELSEWHERE),
        (around.is_elsewhere && candidate.is_agreed_with, AGREED),
    ];
    doubts.into_iter().filter_map(|(holds, nats)| holds.then_some(nats)).sum()
}

fn is_called_name(item: &Item, node: NodeId) -> bool {
    let call = item.node(node).parent.and_then(|parent| item.as_expr(parent));
    matches!(item.as_expr(node), Some(Expr::Ident(_)))
        && matches!(call, Some(Expr::Apply { func, fixity: Fixity::Call, .. }) if *func == node)
}
