//! The local names around a node, and their uses.

use syntax::Name;
use syntax::ast::Expr;

use super::Site;
use crate::LocationKind;

/// The most enclosing nodes that are searched for names.
const DEEPEST: usize = 200;

/// A name that the file binds, with some of its uses.
pub struct Usage<'a> {
    pub binder: Site<'a>,
    pub uses: Vec<Site<'a>>,
}

/// The whole pattern that a variable is in. Both sides of a `|` bind the same variables.
fn whole_pattern(variable: Site) -> Option<Site> {
    variable.outwards().take_while(|site| site.kind() == LocationKind::Pattern).last()
}

/// Whether `site` is a use of the variable that `binder` binds.
pub(crate) fn is_use_of(site: Site, binder: Site) -> bool {
    site.name().is_some()
        && site.name() == binder.name()
        && site.binder().is_some_and(|own| whole_pattern(own) == whole_pattern(binder))
}

/// The uses of a variable that is bound inside an expression.
pub(crate) fn uses(variable: Site) -> impl Iterator<Item = Site> {
    let owner = variable.outwards().find(|site| site.kind() == LocationKind::Expression);
    owner.into_iter().flat_map(Site::subtree).filter(move |&site| is_use_of(site, variable))
}

/// The uses in this file of a name that is bound anywhere in it.
pub(crate) fn all_uses(binder: Site) -> impl Iterator<Item = Site> {
    let (program, own) = (binder.program, binder.loc.item);
    let items = program.subject.users(own).into_iter().chain([own]).filter(|&item| program.subject.is_own(item));
    items.flat_map(|item| program.sites_of(item)).filter(move |&site| is_use_of(site, binder))
}

/// Whether nothing uses a variable. A leading `_` says that this is meant.
pub(crate) fn is_forgotten(variable: Site) -> bool {
    variable.name().is_some_and(|name| !name.starts_with('_')) && uses(variable).next().is_none()
}

/// The named functions whose definitions enclose `site`, innermost first.
pub(crate) fn enclosing_functions(site: Site) -> impl Iterator<Item = Site> {
    site.outwards().take(DEEPEST).filter(|body| {
        matches!(body.expr(), Expr::Fun { .. } | Expr::Function(_) | Expr::NewType { .. }) && body.bound_to().is_some()
    })
}

/// The first pattern of an enclosing `let` that would bind the name used at `site`, if it had `rec`.
pub fn definition_lacking_rec(site: Site) -> Option<Site> {
    let name: Name = site.name().filter(|_| site.kind() == LocationKind::Expression)?;
    enclosing_functions(site).find_map(|function| {
        let group = function.binding().filter(|binding| !binding.is_recursive)?.all;
        let defines = group.iter().any(|binding| site.to(binding.pat).name() == Some(name));
        let is_bound_inside = || site.binder().is_some_and(|binder| function.contains(binder));
        (defines && !is_bound_inside()).then(|| site.to(group[0].pat))
    })
}

/// The parameters of a function, outermost first.
pub fn parameters(function: Site) -> Vec<Site> {
    let mut found = Vec::new();
    let mut rest = function;
    while let Expr::Fun { pat, body, .. } = rest.expr() {
        found.push(rest.to(*pat));
        rest = rest.to(*body);
    }
    found
}

/// The parameters of the enclosing function that `callee` calls again; empty for any other call.
pub(crate) fn own_parameters(callee: Site) -> Vec<Site> {
    callee.definition().filter(|function| function.contains(callee)).map(parameters).unwrap_or_default()
}

/// The names among `sites` that this file binds, each with its uses there.
pub fn usages<'a>(sites: impl Iterator<Item = Site<'a>>) -> Vec<Usage<'a>> {
    let mut found: Vec<Usage> = Vec::new();
    for site in sites.filter(|site| site.name().is_some()) {
        let Some(binder) = site.binder() else { continue };
        match found.iter_mut().find(|usage| usage.binder == binder) {
            Some(usage) => usage.uses.push(site),
            None => found.push(Usage { binder, uses: vec![site] }),
        }
    }
    found
}
