//! The other uses of a definition. One that they agree with is seldom the mistake.

use rustc_hash::FxHashSet;
use syntax::NodeId;
use types::{ItemId, Loc};

use super::form;
use super::scope::{Scopes, binder_of, defined_around};
use crate::explorer::is_suspect;
use crate::{Explorer, Trial, features};

features! {
    /// The uses of the definitions at and around a location. One *agrees* if it is in no conflict.
    Agreement {
        /// The items that use the location's item, and that fail or do not.
        failing_users: usize,
        agreeing_users: usize,
        /// The uses of the nearest enclosing local definition.
        failing_uses: Option<usize>,
        agreeing_uses: Option<usize>,
        /// The other items that agree with the definition of a name, or of the function that the location applies.
        named_users: Option<usize>,
        /// The same, of the function that the parent applies.
        parent_named_users: Option<usize>,
    }
}

impl Agreement {
    pub(super) fn is_in_favour(&self) -> bool {
        self.agreeing_users >= self.failing_users.max(1)
    }

    /// `involved` are the items that the conflicts of `initial` fail in or run through.
    pub(super) fn of(
        explorer: &mut Explorer<'_>,
        scopes: &mut Scopes,
        initial: &Trial,
        involved: &FxHashSet<ItemId>,
        at: Loc,
    ) -> Self {
        let (subject, conflicts) = (explorer.subject(), &initial.conflicts);
        let item = subject.item(at.item);
        let fails = |user: &ItemId| conflicts.binary_search_by_key(user, |conflict| conflict.item).is_ok();
        let is_involved = |user: &ItemId| involved.contains(user) || *user == at.item;
        let agreeing = |used: ItemId| subject.users(used).into_iter().filter(|user| !is_involved(user)).count();
        let uses = defined_around(item, at.node).and_then(|node| scopes.fellow_uses(explorer, Loc { node, ..at }));
        let is_failing =
            |node: &&NodeId| conflicts.iter().any(|conflict| is_suspect(conflict, Loc { node: **node, ..at }));
        let failing_uses = uses.as_ref().map(|uses| uses.iter().filter(is_failing).count());
        let mut named_users = |node: Option<NodeId>| {
            let binder = binder_of(explorer, Loc { node: node?, ..at })?;
            (binder.item != at.item).then(|| agreeing(binder.item))
        };
        Self {
            failing_users: subject.users(at.item).into_iter().filter(fails).count(),
            agreeing_users: agreeing(at.item),
            failing_uses,
            agreeing_uses: uses.zip(failing_uses).map(|(uses, failing)| uses.len() - failing),
            named_users: named_users(form::callee(item, at.node).or(Some(at.node))),
            parent_named_users: named_users(item.node(at.node).parent.and_then(|parent| form::callee(item, parent))),
        }
    }
}
