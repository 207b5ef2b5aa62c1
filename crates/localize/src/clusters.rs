//! Solving independent parts of a file apart.
//!
//! Failing items whose conflicts meet form a *group*, which the cost function surveys. A *cluster*
//! is one or more groups. Clusters merge until their conflicts share no location, so that their
//! minima add up, and their sources affect no common item, so that they are valid together. The groups that one
//! repair bears on are one cluster from the start.

use disjoint::DisjointSet;
use rustc_hash::FxHashMap;
use syntax::Cancel;
use types::{Conflict, ItemId, Loc, Subject};

use crate::cache::Solution;
use crate::explorer::suspects;
use crate::learned::{HistorySample, reweigh};
use crate::limits::Limits;
use crate::ranking::{Ranked, Surveyed};
use crate::search::{Mend, Search, as_choices, holes_of};
use crate::weights::Weights;
use crate::{
    Admitted, Advice, Cache, CostFunction, Effort, Expand, Explorer, Localization, Localized, NoRepairs, RepairId,
    Repairs, SearchError, SearchOptions, Solver, datatypes, partition, ranking,
};

/// A file with more groups of failing items than this gets no advice, and neither does a cluster with more errors.
const MOST_ADVISED: usize = 12;

/// Failing items. Sorted.
pub(crate) type FailingGroup = Vec<ItemId>;

struct Localizer<'a> {
    subject: &'a dyn Subject,
    repairs: &'a dyn Repairs,
    cost: &'a dyn CostFunction,
    options: &'a SearchOptions,
    limits: Limits,
    failing: Vec<ItemId>,
    takes_advice: bool,
}

/// Finds the errors of a program, each with its cheapest sources. `cost` takes the place of [`SearchOptions::cost`].
///
/// The cache belongs to one document and one cost function. It saves work, and never changes the answer.
pub fn localize(
    subject: &dyn Subject,
    repairs: &dyn Repairs,
    cost: &dyn CostFunction,
    options: &SearchOptions,
    cache: &mut Cache,
    cancel: &Cancel,
) -> Result<Localization, SearchError> {
    let mut context = Localizer { repairs, ..Localizer::new(subject, cost, options, cancel) };
    let mut stats = Effort::default();
    let groups = context.groups(&mut stats)?;
    context.limits.share_among(groups.len());
    context.takes_advice = groups.len() <= MOST_ADVISED;
    cache.begin(options);
    let whole = (options.solver, options.expand) != (Solver::Cores, Expand::Lazy) && !groups.is_empty();
    let mut pending = if whole { vec![groups] } else { context.first_clusters(groups) };
    let mut solved: Vec<(Vec<FailingGroup>, Solution)> = Vec::new();
    while !pending.is_empty() {
        for cluster in pending.drain(..) {
            // What a repair of the whole file depends on is not tracked.
            let is_plain = context.bearing_on(&cluster.concat()).is_empty();
            let kept = is_plain.then(|| cache.get(subject, &cluster, options)).flatten();
            let solution = match kept.filter(|solution| context.still_holds(solution)) {
                Some(solution) => solution,
                None => {
                    let (solution, touched) = context.solve(&cluster, &mut stats)?;
                    if is_plain && !whole {
                        cache.put(subject, &cluster, options, touched, &solution);
                    }
                    solution
                }
            };
            solved.push((cluster, solution));
        }
        for mut together in entangled(std::mem::take(&mut solved)) {
            if together.len() == 1 {
                solved.append(&mut together);
            } else {
                let mut merged: Vec<FailingGroup> = together.into_iter().flat_map(|(cluster, _)| cluster).collect();
                merged.sort();
                pending.push(merged);
            }
        }
    }
    cache.finish();
    Ok(gather(solved.into_iter().map(|(_, solution)| solution), stats))
}

/// Shows each group to `visit`, as it is shown to [`CostFunction::survey`].
pub(crate) fn each_group(
    subject: &dyn Subject,
    cost: &dyn CostFunction,
    mut visit: impl FnMut(&mut Explorer<'_>) -> Result<(), SearchError>,
) -> Result<(), SearchError> {
    let options = SearchOptions::default();
    let context = Localizer::new(subject, cost, &options, &Cancel::default());
    context.groups(&mut Effort::default())?.into_iter().try_for_each(|group| visit(&mut context.explorer(group)))
}

/// Groups the clusters that cannot be solved apart.
fn entangled(solved: Vec<(Vec<FailingGroup>, Solution)>) -> Vec<Vec<(Vec<FailingGroup>, Solution)>> {
    let mut sets = DisjointSet::with_len(solved.len());
    let (mut locations, mut items) = (FxHashMap::default(), FxHashMap::default());
    for (index, (_, solution)) in solved.iter().enumerate() {
        let sharing = solution.suspects.iter().map(|&at| *locations.entry(at).or_insert(index));
        for other in sharing.chain(solution.typed.iter().map(|&item| *items.entry(item).or_insert(index))) {
            sets.join(index, other);
        }
    }
    partition::split(solved, sets)
}

fn gather(solutions: impl Iterator<Item = Solution>, stats: Effort) -> Localization {
    let (mut errors, mut found) = (Vec::new(), Localization { stats, ..Localization::default() });
    for solution in solutions {
        errors.extend(solution.errors);
        found.unmendable.extend(solution.unmendable);
        found.abandoned.extend(solution.abandoned);
    }
    errors.sort_by_key(|(likelihood, _)| *likelihood);
    found.errors.extend(errors.into_iter().map(|(_, error)| error));
    found.unmendable.sort_by_key(|conflict| conflict.item);
    found.abandoned.sort_by_key(|conflict| conflict.item);
    found
}

impl<'a> Localizer<'a> {
    fn new(subject: &'a dyn Subject, cost: &'a dyn CostFunction, options: &'a SearchOptions, cancel: &Cancel) -> Self {
        let (limits, failing) = (Limits::new(options.budget(), cancel), subject.failing());
        Self { subject, repairs: &NoRepairs, cost, options, limits, failing, takes_advice: false }
    }

    /// Whether a kept solution, whose items are unchanged, would be found again.
    fn still_holds(&self, solution: &Solution) -> bool {
        solution.allowances.contains(&self.limits.work)
            && solution.advice.is_some() == self.takes_advice
            && solution.advice.iter().flatten().all(|&advice| self.repairs.recall(advice))
    }

    /// Without the items whose conflicts all go with a fault that a repair removes.
    fn own_failing(&self) -> Vec<ItemId> {
        let certain = || self.repairs.admitted().iter().filter(|repair| repair.mends_fault);
        let is_excused = |item: ItemId| {
            let conflicts = || self.subject.recheck(&[], &[item]).conflicts;
            certain().any(|it| it.items().any(|own| own == item))
                && conflicts().iter().all(|conflict| certain().any(|it| it.removes(conflict)))
        };
        self.failing.iter().copied().filter(|&item| self.subject.is_own(item) && !is_excused(item)).collect()
    }

    /// The repairs that the search may choose for these items.
    fn bearing_on(&self, items: &[ItemId]) -> Vec<&Admitted> {
        self.repairs
            .admitted()
            .iter()
            .filter(|it| !it.mends_fault && it.items().any(|item| items.contains(&item)))
            .collect()
    }

    fn first_clusters(&self, groups: Vec<FailingGroup>) -> Vec<Vec<FailingGroup>> {
        let (mut sets, mut owners) = (DisjointSet::with_len(groups.len()), FxHashMap::default());
        for (index, group) in groups.iter().enumerate() {
            for repair in self.bearing_on(group) {
                sets.join(index, *owners.entry(repair.id).or_insert(index));
            }
        }
        partition::split(groups, sets)
    }

    fn explorer(&self, watched: Vec<ItemId>) -> Explorer<'_> {
        Explorer::new(self.subject, &self.limits, &self.failing, watched)
    }

    /// Groups the items whose conflicts share a location, or reach into one another.
    fn groups(&self, stats: &mut Effort) -> Result<Vec<FailingGroup>, SearchError> {
        let items = self.own_failing();
        if items.len() < 2 {
            return Ok(items.into_iter().map(|item| vec![item]).collect());
        }
        let trial = self.explorer(items.clone()).recheck(&[])?;
        stats.iterations += trial.expansion_rounds as usize;
        let mut sets = DisjointSet::with_len(items.len());
        let mut owners = FxHashMap::default();
        for conflict in &trial.conflicts {
            let Ok(index) = items.binary_search(&conflict.item) else { continue };
            for at in suspects(conflict).filter(|at| self.subject.is_own(at.item)) {
                let other = items.binary_search(&at.item).unwrap_or_else(|_| *owners.entry(at).or_insert(index));
                sets.join(index, other);
            }
        }
        Ok(partition::split(items, sets))
    }

    /// The cluster's solution, and the items that it depends on.
    fn solve(&self, cluster: &[FailingGroup], stats: &mut Effort) -> Result<(Solution, Vec<ItemId>), SearchError> {
        let mut members = cluster.concat();
        members.sort_unstable();
        let (mut search, surveyed) = self.prepare(cluster, &members)?;
        let mut mend = match self.options.solver {
            Solver::Cores => search.first_source(stats)?,
            Solver::Datatypes => self.by_datatypes(&mut search, stats)?,
        };
        let rank = |search: &mut Search<'_>, mend: &Option<Mend>| {
            mend.as_ref().map_or(Ok(Vec::new()), |mend| ranking::errors(search, mend, &members, &surveyed))
        };
        let (mut errors, mut advice) = (rank(&mut search, &mend)?, Vec::new());
        let admitted = self.consult(&mut search, &errors, &mut advice)?;
        if !admitted.is_empty() {
            search.admit(admitted);
            // Without a proof, the source of holes is still the best that is known.
            let advised = search.first_source(stats)?.filter(|mend| mend.optimal);
            mend = advised.or(mend.map(|mend| Mend { optimal: false, ..mend }));
            errors = rank(&mut search, &mend)?;
        }
        let allowed = self.limits.work;
        let is_proven = mend.as_ref().is_some_and(|mend| mend.optimal) && search.explorer.work() <= allowed;
        let allowances = if is_proven { search.explorer.work()..=u64::MAX } else { allowed..=allowed };
        let (outcome, _) = search.attempt(mend.as_ref().map_or(&[], |mend| &mend.choices))?;
        ranking::add_alternatives(&mut search, &mut errors)?;
        let errors: Vec<_> = errors.into_iter().map(|ranked| (ranked.likelihood, ranked.error)).collect();
        stats.solved += errors.len();

        let mut shared: Vec<Loc> = search.explorer.conflicts().iter().flat_map(|conflict| suspects(conflict)).collect();
        shared.sort_unstable();
        shared.dedup();
        shared.retain(|&at| search.weights.local(at).is_some());
        let left = outcome.conflicts.iter().map(|conflict| Conflict::clone(conflict));
        let (abandoned, unmendable) = left.partition(|conflict| search.is_mendable(conflict));
        let typed = outcome.typed.clone();
        let advice = self.takes_advice.then_some(advice);
        let solution = Solution { errors, unmendable, abandoned, allowances, suspects: shared, typed, advice };
        Ok((solution, search.explorer.touched().collect()))
    }

    /// Asks for advice on each error, notes it in `given`, and returns the repairs that it has.
    fn consult(
        &self,
        search: &mut Search<'_>,
        errors: &[Ranked],
        given: &mut Vec<RepairId>,
    ) -> Result<Vec<Admitted>, SearchError> {
        let is_due = |error: &&Localized| error.optimal && !error.follows_change && error.sources[0].repair.is_none();
        let errors = if self.takes_advice && errors.len() <= MOST_ADVISED { errors } else { &[] };
        let mut repairs = Vec::new();
        for error in errors.iter().map(|ranked| &ranked.error).filter(is_due) {
            if let Some(Advice { id, admitted, touched }) = self.repairs.advise(error)? {
                given.push(id);
                repairs.extend(admitted);
                search.explorer.touch(touched);
            }
        }
        Ok(repairs)
    }

    /// Fixes the weights of the holes. The search starts from the conflicts that the surveys met.
    fn prepare(&self, cluster: &[FailingGroup], members: &[ItemId]) -> Result<(Search<'_>, Surveyed), SearchError> {
        let subject = self.subject;
        let mut explorer = self.explorer(match self.options.expand {
            Expand::Lazy => members.to_vec(),
            Expand::All => subject.own_items(),
        });
        let (mut surveyed, mut stale, mut plain) = (Vec::new(), Vec::new(), FxHashMap::default());
        let recent = self.options.recent.as_deref();
        for group in cluster {
            let mut surveyor = self.explorer(group.clone());
            let mut weights = self.cost.survey(&mut surveyor)?;
            plain.extend(weights.iter().copied());
            if let Some(recent) = recent
                && reweigh(&HistorySample::all(&mut surveyor, self.cost, &weights, recent)?, &mut weights)
            {
                stale.extend(group);
            }
            surveyed.extend(weights);
            explorer.absorb(surveyor);
        }
        let undoes_a_meant_change = |it: &Admitted| {
            let is_written = !it.is_foreign && recent.is_some_and(|recent| recent.touches(it.place));
            is_written && it.items().any(|item| stale.contains(&item))
        };
        let admitted = self.bearing_on(members).into_iter().filter(|it| !undoes_a_meant_change(it)).cloned().collect();
        let weights = Weights::new(subject, self.cost, &self.options.trusted, admitted, surveyed);
        Ok((Search::new(explorer, weights, self.repairs), Surveyed { stale, plain }))
    }

    fn by_datatypes(&self, search: &mut Search<'_>, stats: &mut Effort) -> Result<Option<Mend>, SearchError> {
        let weight = |at| search.weights.local(at);
        let found = datatypes::minimum(self.subject, &weight, self.options.expand, &self.limits, stats)?;
        let Some(mut holes) = found else { return search.settle(Vec::new()) };
        holes.sort_unstable();
        let choices = as_choices(&holes);
        if !search.attempt(&choices)?.1 {
            return search.settle(holes);
        }
        // Z3 breaks ties as it likes, so the tie rule comes from `cores`. A different cost is left to show.
        let ruled = search.first_source(&mut Effort::default())?;
        let tied = |mend: &Mend| search.weights.total(&mend.choices) == search.weights.total(&choices);
        let has_repair = |mend: &Mend| mend.optimal && holes_of(&mend.choices).len() < mend.choices.len();
        let choices = ruled.filter(|mend| tied(mend) || has_repair(mend)).map_or(choices, |mend| mend.choices);
        Ok(Some(Mend { choices, optimal: true }))
    }
}
