//! The modules that have an unbound name, and the libraries that have an unbound module.

use syntax::ast::Expr;
use syntax::{Edit, Name, TextRange};
use types::{Namespace, dotted};

use super::{Unbound, elsewhere};
use crate::advice::Clash;
use crate::proposer::Proposer;
use crate::search::owners::{Owner, owners, typed};
use crate::search::{MOST_TERMS, Reach, Term, Usage};
use crate::tree::Site;
use crate::{Cause, LocationKind, Repair, SourceChange};

/// From this likeness on, a module may be what an unbound one stands for.
const ALIKE: f64 = 0.6;
/// A type that more units than this have is none of theirs.
const MOST_NAMESAKES: usize = 4;

pub(super) fn distinct_names(uses: &[Unbound]) -> Vec<(Namespace, Name)> {
    let mut names = Vec::new();
    for key in uses.iter().map(|one| one.key()) {
        if !names.contains(&key) {
            names.push(key);
        }
    }
    names
}

/// `fold_left` for `List.fold_left`.
pub(super) fn qualify<'a>(proposer: &mut Proposer<'a>, uses: &[Unbound<'a>]) {
    if uses.iter().all(|one| one.path.modules.is_empty() && one.namespace != Namespace::TypeVariable) {
        let qualifiers: Vec<TextRange> = uses.iter().map(|one| TextRange::empty(one.range.start())).collect();
        requalify(proposer, uses[0], &distinct_names(uses), &qualifiers);
    }
}

/// `List.sub` for `String.sub`, and `M.mem` for `List.mem`.
pub(super) fn other_module<'a>(proposer: &mut Proposer<'a>, uses: &[Unbound<'a>]) -> Option<()> {
    let program = proposer.program;
    let value = |one: &Unbound<'a>| {
        let site = one.value(program)?;
        let Expr::Ident(path) = site.expr() else { return None };
        let name = site.tokens().find_before(site.range().end(), &path.name).filter(|_| !path.modules.is_empty())?;
        Some((path.name, TextRange::new(site.range().start(), name.start())))
    };
    let (names, qualifiers): (Vec<Name>, Vec<TextRange>) = uses.iter().map(value).collect::<Option<_>>()?;
    names
        .iter()
        .all(|name| *name == names[0])
        .then(|| requalify(proposer, uses[0], &[(Namespace::Value, names[0])], &qualifiers))
}

/// Puts each module that has all the `names` in the place of the `qualifiers`.
fn requalify<'a>(
    proposer: &mut Proposer<'a>,
    first: Unbound<'a>,
    names: &[(Namespace, Name)],
    qualifiers: &[TextRange],
) {
    let (program, (namespace, name)) = (proposer.program, names[0]);
    let mut owners = owners(proposer, first.item, names);
    // Of all the units within reach, one has any short name by chance.
    let is_variable = elsewhere::local_namesake(program, first).is_some();
    // Types choose among the values, but nothing does among the modules that all have a `t`.
    let far = owners.iter().filter(|owner| owner.reach == Reach::Far).count();
    let is_common = namespace == Namespace::Type && far > MOST_NAMESAKES;
    let is_far_fetched = |owner: &Owner| {
        let is_other_unit = first.namespace == Namespace::Module
            && namespace == Namespace::Value
            && owner.path.last().is_none_or(|module| strsim::jaro(module, &first.path.name) < ALIKE);
        owner.reach == Reach::Far && (is_variable || is_common || is_other_unit)
    };
    owners.retain(|owner| owner.names.len() == names.len() && !is_far_fetched(owner));
    let site = first.value(program).filter(|_| namespace == Namespace::Value && !owners.is_empty());
    let probe = site.and_then(|site| proposer.probe(site));
    let mut fitting: Vec<(Owner, Option<Term>)> = Vec::new();
    for owner in owners {
        match site.zip(probe.as_ref()) {
            Some((site, probe)) => {
                fitting.extend(typed(proposer, site, &probe.wanted, &owner, name).map(|term| (owner, Some(term))))
            }
            None => fitting.push((owner, None)),
        }
    }
    proposer.clash = probe.map(|probe| Clash::of(&probe.has, &probe.wanted));
    let (rivals, old) = (fitting.len(), site.map_or(name.as_str(), Site::text));
    for (rank, (owner, term)) in fitting.into_iter().take(MOST_TERMS).enumerate() {
        let module = dotted(owner.path);
        let edits = qualifiers.iter().map(|&range| Edit { range, text: format!("{module}.") });
        let repair = Repair::new(
            Cause::MissingModule { old: old.to_owned(), module: module.clone(), name },
            first.range,
            LocationKind::Expression,
        );
        let term =
            term.zip(site).map(|(term, site)| (Usage::of(&term).instead_of(site), Term { rank, rivals, ..term }));
        proposer.offer_with(repair.with(edits), program.site_at(first.range), term.map(|(usage, term)| (term, usage)));
    }
    proposer.clash = None;
}

/// A module of a library that the file's stanza does not list.
pub(super) fn library(proposer: &mut Proposer, first: Unbound) {
    let is_unit = first.namespace == Namespace::Module && first.path.modules.is_empty();
    for provider in if is_unit { proposer.program.catalog.providers(first.path.name) } else { Vec::new() } {
        let repair = Repair::new(
            Cause::MissingLibrary { library: provider.library.clone() },
            first.range,
            LocationKind::Expression,
        );
        proposer.offer(Repair { edits: SourceChange::of_library(provider), ..repair });
    }
}
