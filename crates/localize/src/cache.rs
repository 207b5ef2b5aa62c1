//! Solutions kept between edits, so that an error which an edit did not touch is not solved again.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use syntax::TextRange;
use types::{Conflict, ItemId, Loc, Subject};

use crate::clusters::FailingGroup;
use crate::ranking::Likelihood;
use crate::repairs::Choice;
use crate::{Localized, RepairId, SearchOptions};

/// The answer for one cluster.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub(crate) errors: Vec<(Likelihood, Localized)>,
    pub(crate) unmendable: Vec<Conflict>,
    pub(crate) abandoned: Vec<Conflict>,
    /// The limits on work under which the search would go the same way.
    pub(crate) allowances: RangeInclusive<u64>,
    /// The soft locations of all the conflicts that were met.
    pub(crate) suspects: Vec<Loc>,
    /// The failing items, and those that the first sources affect.
    pub(crate) typed: Vec<ItemId>,
    /// The advice that was given. `None` if none was asked for.
    pub(crate) advice: Option<Vec<RepairId>>,
}

/// What the search remembers of one document.
#[derive(Debug, Default)]
pub struct Cache {
    /// What the entries were solved under, without the trusted spans and the recent changes.
    options: SearchOptions,
    /// By the keys of each group's items.
    entries: FxHashMap<Vec<Vec<u64>>, Kept>,
}

#[derive(Debug)]
struct Kept {
    /// The items that the solution depends on, in order.
    touched: Vec<ItemVersion>,
    solution: Solution,
    used: bool,
}

#[derive(Debug)]
struct ItemVersion {
    /// The item's number when the solution was found.
    id: ItemId,
    key: u64,
    version: u64,
    marks: Marks,
}

/// The trusted spans that lie in an item, relative to it, and a fingerprint of what is recent in it.
type Marks = (Vec<TextRange>, Option<u64>);

impl Cache {
    pub(crate) fn begin(&mut self, options: &SearchOptions) {
        let options = SearchOptions { trusted: Vec::new(), recent: None, ..options.clone() };
        if options != self.options {
            *self = Self { options, entries: FxHashMap::default() };
        }
        self.entries.values_mut().for_each(|entry| entry.used = false);
    }

    /// Forgets the clusters that are gone.
    pub(crate) fn finish(&mut self) {
        self.entries.retain(|_, entry| entry.used);
    }

    pub(crate) fn get(
        &mut self,
        subject: &dyn Subject,
        cluster: &[FailingGroup],
        options: &SearchOptions,
    ) -> Option<Solution> {
        let entry = self.entries.get_mut(&keys(subject, cluster))?;
        let unchanged = |stamp: &ItemVersion| {
            let id = subject.find(stamp.key)?;
            (subject.version(id) == stamp.version && marks(subject, id, options) == stamp.marks).then_some(id)
        };
        // Ties are broken by the order of the items, so that must be unchanged too.
        let now: Vec<ItemId> =
            entry.touched.iter().map(unchanged).collect::<Option<_>>().filter(|now: &Vec<_>| now.is_sorted())?;
        entry.used = true;
        let mut solution = entry.solution.clone();
        let numbers: FxHashMap<ItemId, ItemId> = entry.touched.iter().map(|stamp| stamp.id).zip(now).collect();
        solution.renumber(&|item| *item = numbers.get(item).copied().unwrap_or(*item));
        Some(solution)
    }

    pub(crate) fn put(
        &mut self,
        subject: &dyn Subject,
        cluster: &[FailingGroup],
        options: &SearchOptions,
        touched: Vec<ItemId>,
        solution: &Solution,
    ) {
        let stamp = |id| ItemVersion {
            id,
            key: subject.key(id),
            version: subject.version(id),
            marks: marks(subject, id, options),
        };
        let entry = Kept { touched: touched.into_iter().map(stamp).collect(), solution: solution.clone(), used: true };
        self.entries.insert(keys(subject, cluster), entry);
    }
}

fn keys(subject: &dyn Subject, cluster: &[FailingGroup]) -> Vec<Vec<u64>> {
    cluster.iter().map(|group| group.iter().map(|&item| subject.key(item)).collect()).collect()
}

fn marks(subject: &dyn Subject, item: ItemId, options: &SearchOptions) -> Marks {
    let whole = TextRange::at(subject.offset(item), subject.item(item).len);
    let trusted = options.trusted.iter().filter(|&&span| whole.contains_range(span)).map(|&span| span - whole.start());
    (trusted.collect(), options.recent.as_ref().map(|recent| recent.fingerprint(whole)))
}

impl Solution {
    fn renumber(&mut self, change: &dyn Fn(&mut ItemId)) {
        let locations = |all: &mut [Loc]| all.iter_mut().for_each(|at| change(&mut at.item));
        let conflict = |conflict: &mut Conflict| {
            change(&mut conflict.item);
            [&mut conflict.core, &mut conflict.support, &mut conflict.given].into_iter().for_each(|all| locations(all));
        };
        locations(&mut self.suspects);
        self.typed.iter_mut().for_each(change);
        self.unmendable.iter_mut().chain(&mut self.abandoned).for_each(conflict);
        for ((_, first), error) in &mut self.errors {
            if let Choice::Hole(first) = first {
                change(&mut first.item);
            }
            locations(&mut error.held);
            error.leads.iter_mut().for_each(|lead| change(&mut lead.at.item));
            error.watched.iter_mut().for_each(change);
            error.conflicts.iter_mut().for_each(conflict);
            error.sources.iter_mut().for_each(|source| locations(&mut source.locations));
        }
    }
}
