//! The modules that have a name, among all that a file could name.

use syntax::Name;
use types::{ItemId, Namespace, Shown};

use super::{Reach, Term, instead};
use crate::proposer::Proposer;
use crate::tree::Site;
use crate::{Question, known};

/// How far below a module the one with a name is looked for, and in how many modules of one level.
const DEEPEST: usize = 2;
const WIDEST: usize = 64;

/// A module that has some of the names that are looked for.
#[derive(Clone)]
pub(crate) struct Owner {
    pub path: Vec<Name>,
    pub reach: Reach,
    pub names: Vec<(Namespace, Name)>,
}

/// Those with the most of the `names` first, and then the nearest.
pub(crate) fn owners(proposer: &mut Proposer, item: ItemId, names: &[(Namespace, Name)]) -> Vec<Owner> {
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
                } else if !names.is_empty() && !is_known && (reach != Reach::Far || !known::is_internal(&path)) {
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

/// The owner's value of this name, if it can stand at `site`.
pub(crate) fn typed(proposer: &mut Proposer, site: Site, wanted: &Shown, owner: &Owner, name: Name) -> Option<Term> {
    let values = proposer.values(site.loc.item, &owner.path, &instead::with_formats(site, wanted));
    let value =
        values.into_iter().find(|value| value.name == name).filter(|value| instead::can_stand(site, wanted, value))?;
    Some(Term { modules: owner.path.clone(), value, reach: owner.reach, rank: 0, rivals: 0, is_forgotten: false })
}
