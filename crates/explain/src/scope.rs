//! The local names around a node, found from the syntax alone.

use syntax::ast::{Expr, LetBinding, Pat};

use crate::program::Program;
use crate::report::LocationKind;
use crate::site::Site;

/// The most enclosing nodes that are searched for names.
const DEEPEST: usize = 200;

/// The variable patterns in scope at `site`, nearest first, without those that are shadowed.
pub(crate) fn variables(site: Site) -> Vec<Site> {
    let mut found: Vec<Site> = Vec::new();
    for (child, parent) in site.outwards().zip(site.outwards().skip(1)).take(DEEPEST) {
        let id = child.id();
        let patterns: Vec<_> = match parent.expr() {
            Expr::Fun { pat, body, .. } | Expr::For { index: pat, body, .. } if *body == id => vec![*pat],
            Expr::Let { recursive, bindings, body } if *body == id || *recursive => {
                bindings.iter().map(|binding| binding.pat).collect()
            }
            _ => parent
                .cases()
                .iter()
                .filter(|it| it.body == id || it.guard.is_some_and(|guard| guard == id))
                .map(|it| it.pat)
                .collect(),
        };
        for variable in patterns.into_iter().flat_map(|pattern| site.to(pattern).subtree()) {
            if matches!(variable.pat(), Pat::Var(_)) && found.iter().all(|other| other.name() != variable.name()) {
                found.push(variable);
            }
        }
    }
    found
}

/// Where the construct that binds a variable mentions its name.
pub(crate) fn uses(variable: Site) -> impl Iterator<Item = Site> {
    let owner = variable.outwards().find(|site| site.kind() == LocationKind::Expression);
    let regions = owner.map_or(Vec::new(), |owner| {
        let case = owner.cases().iter().find(|case| owner.to(case.pat).contains(variable));
        case.map_or(vec![owner.id()], |case| case.guard.into_iter().chain([case.body]).map(Into::into).collect())
    });
    let sites = regions.into_iter().flat_map(move |region| variable.to(region).subtree());
    sites.filter(move |&site| variable.name().is_some_and(|name| is_use_of(site, name)))
}

/// Whether nothing uses a variable. A leading `_` says that this is meant.
pub(crate) fn is_forgotten(variable: Site) -> bool {
    variable.name().is_some_and(|name| !name.starts_with('_')) && uses(variable).next().is_none()
}

pub(crate) fn is_use_of(site: Site, name: &str) -> bool {
    matches!(site.expr(), Expr::Ident(_)) && site.name() == Some(name)
}

/// The named functions whose definitions enclose `site`, innermost first, each with
/// whether it is recursive, and the first binding of its `let`.
pub(crate) fn enclosing_functions<'a>(site: Site<'a>) -> impl Iterator<Item = (Site<'a>, bool, &'a LetBinding)> {
    site.outwards().take(DEEPEST).filter_map(|body| {
        let is_function = matches!(body.expr(), Expr::Fun { .. } | Expr::Function(_) | Expr::NewType { .. });
        let (definition, _) = body.binding().filter(|_| is_function && body.bound_to().is_some())?;
        Some((body, definition.recursive, definition.bindings.first()?))
    })
}

/// The first pattern of an enclosing `let` that defines the name used at `site`, but has no `rec`.
pub(crate) fn definition_lacking_rec(site: Site) -> Option<Site> {
    let name = site.name()?;
    enclosing_functions(site).find_map(|(function, recursive, first)| {
        let (definition, _) = function.binding()?;
        let defines = definition.bindings.iter().any(|binding| site.to(binding.pat).name() == Some(name));
        (defines && !recursive).then(|| site.to(first.pat))
    })
}

/// The parameters of a function, outermost first.
pub(crate) fn parameters(function: Site) -> Vec<Site> {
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
    let own =
        enclosing_functions(callee).find(|(function, recursive, _)| *recursive && function.bound_to() == callee.name());
    own.map(|(function, ..)| parameters(function)).unwrap_or_default()
}

/// The names among `sites` that this file binds, each with its uses there.
pub(crate) fn uses_by_binder<'a>(
    program: &Program<'a>,
    sites: impl Iterator<Item = Site<'a>>,
) -> Vec<(Site<'a>, Vec<Site<'a>>)> {
    let mut found: Vec<(Site, Vec<Site>)> = Vec::new();
    for site in sites.filter(|site| matches!(site.expr(), Expr::Ident(_)) && site.name().is_some()) {
        let binder = program.subject.binder(site.loc).map(|at| program.site(at));
        let Some(binder) = binder.filter(|binder| binder.is_local()) else { continue };
        match found.iter_mut().find(|(known, _)| *known == binder) {
            Some((_, uses)) => uses.push(site),
            None => found.push((binder, vec![site])),
        }
    }
    found
}
