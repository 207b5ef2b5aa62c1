//! The modules that have an unbound name, and the libraries that have an unbound module.

use syntax::ast::Expr;
use syntax::{Edit, Name, TextRange};
use types::{ItemId, Namespace, Shown, dotted};

use super::Unbound;
use crate::advice::Clash;
use crate::proposer::Proposer;
use crate::search::{MOST_TERMS, Reach, Term, Usage, instead};
use crate::tree::Site;
use crate::{Cause, LocationKind, Question, Repair, SourceChange};

/// How far below a module the one with a name is looked for, and in how many modules of one level.
const DEEPEST: usize = 2;
const WIDEST: usize = 64;

/// A module that has some of the names that are looked for.
#[derive(Clone)]
pub(super) struct Owner {
    pub path: Vec<Name>,
    pub reach: Reach,
    pub names: Vec<(Namespace, Name)>,
}

/// Those with the most of the `names` first, and then the nearest.
pub(super) fn owners(proposer: &mut Proposer, item: ItemId, names: &[(Namespace, Name)]) -> Vec<Owner> {
    let (subject, catalog) = (proposer.scope_of(item), proposer.program.catalog);
    let own = subject.submodules(item, &[]).into_iter().map(|module| (vec![module], Reach::File, DEEPEST));
    let named = proposer.named_modules().iter().map(|path| (path.clone(), Reach::Named, 1));
    let far = catalog.units(&Question::Declaring(names.to_vec())).into_iter().map(|path| (path, Reach::Far, DEEPEST));
    let mut found: Vec<Owner> = Vec::new();
    for (root, reach, depth) in own.chain(named).chain(far) {
        let mut level = vec![root];
        for remaining in (0..=depth).rev() {
            let mut next = Vec::new();
            for path in level {
                let has = |&(namespace, name): &(Namespace, Name)| subject.declares(item, &path, namespace, name);
                let names: Vec<_> = names.iter().copied().filter(has).collect();
                // A longer way to a module that has been found says nothing new.
                let is_known = found.iter().any(|known| path.ends_with(&known.path) && known.names == names);
                if names.is_empty() && remaining > 0 {
                    next.extend(
                        subject.submodules(item, &path).into_iter().map(|inner| [&path[..], &[inner]].concat()),
                    );
                } else if !names.is_empty() && !is_known {
                    found.push(Owner { path, reach, names });
                }
            }
            next.truncate(WIDEST);
            level = next;
        }
    }
    found.sort_by_key(|owner| std::cmp::Reverse(owner.names.len()));
    found
}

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
    owners.retain(|owner| owner.names.len() == names.len());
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

/// The owner's value of this name, if it can stand at `site`.
fn typed(proposer: &mut Proposer, site: Site, wanted: &Shown, owner: &Owner, name: Name) -> Option<Term> {
    let values = proposer.values(site.loc.item, &owner.path, &instead::with_formats(site, wanted));
    let value =
        values.into_iter().find(|value| value.name == name).filter(|value| instead::can_stand(site, wanted, value))?;
    Some(Term { modules: owner.path.clone(), value, reach: owner.reach, rank: 0, rivals: 0, is_forgotten: false })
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
