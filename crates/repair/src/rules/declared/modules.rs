//! A module that is given for its type, as `String` is in `Map.Make (String)` and in `(module String)`.

use syntax::ast::{Expr, ModExpr, ModExprKind};
use syntax::{Edit, Name, TextRange};
use types::{Namespace, Shown, dotted};

use super::disputes::{Claim, apart};
use super::slots::members;
use crate::proposer::Proposer;
use crate::search::homes;
use crate::tree::Site;
use crate::{Cause, LocationKind, Repair};

/// A module as it is named.
struct Given {
    range: TextRange,
    path: Vec<Name>,
    is_packed: bool,
}

/// Offers the module of the type that the conflicts want, for that of the type which they have.
pub(super) fn propose(proposer: &mut Proposer, claims: &[Claim]) {
    let is_plain = |ty: &Shown| ty.declaration().is_some() && ty.parts().next().is_none();
    let mut disputes: Vec<(Given, Vec<Claim>)> = Vec::new();
    for &claim in claims.iter().filter(|claim| is_plain(claim.old) && is_plain(claim.new)) {
        let own = homes(&claim.old.expanded());
        let all = proposer.core(claim.conflict).flat_map(|site| given(proposer, site));
        for module in all.filter(|module| own.iter().any(|home| home.last() == module.path.last())) {
            match disputes.iter_mut().find(|(known, _)| known.range == module.range) {
                Some((_, claims)) => claims.push(claim),
                None => disputes.push((module, vec![claim])),
            }
        }
    }
    for (Given { range, path, is_packed }, claims) in disputes {
        // A package is in each of its conflicts, so none is apart from the others.
        let places = if is_packed { claims.len() } else { apart(&claims).len() };
        let (has, needed) = (claims[0].old.expanded(), claims[0].new.expanded());
        let Some(new) = homes(&needed).pop().map(dotted) else { continue };
        let edit = Edit { range, text: new.clone() };
        let cause = Cause::WrongModule { old: dotted(path), has, new, needed, places };
        proposer.offer(Repair::new(cause, range, LocationKind::Declaration).with([edit]));
    }
}

/// The module that `site` packs, or those that were given to the functor which made what it names.
fn given(proposer: &Proposer, site: Site) -> Vec<Given> {
    let is_packed = matches!(site.expr(), Expr::Pack(_));
    let named = |module: &ModExpr, range: TextRange| match &module.kind {
        ModExprKind::Path(path) => Some(Given { range, path: path.iter().map(|step| step.name).collect(), is_packed }),
        _ => None,
    };
    if let Expr::Pack(module) = site.expr() {
        return Vec::from_iter(named(module, site.absolute(module.span)));
    }
    let made = members(site, |member| member.namespace == Namespace::Module).into_iter();
    let arguments = made.flat_map(|member| proposer.declarations().arguments(member.name));
    arguments.filter_map(|(home, module)| named(module, home.range(module.span))).collect()
}
