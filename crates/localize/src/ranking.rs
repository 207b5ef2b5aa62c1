//! From a cluster's minimum source to its errors, each with its alternatives.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;

use disjoint::DisjointSet;
use rustc_hash::FxHashMap;
use syntax::TextRange;
use syntax::ast::{Expr, Fixity};
use types::{Conflict, ItemId, Loc, Subject};

use crate::explorer::{encloses, is_suspect, suspects};
use crate::repairs::Choice;
use crate::search::{Mend, Search, as_choices, holes_of};
use crate::{ErrorSource, Lead, Localized, RepairId, SearchError, Weight, partition};

const SOURCES: usize = 5;
/// With fewer sources than this, those of several places are looked for too.
const FEWEST_SOURCES: usize = 3;
/// The work after which a cluster gets no more alternatives.
const WORK: u64 = 3_000;
/// Where a failing item has more nodes than this, sources of several places are too dear to look for.
const LARGEST_FOR_SEVERAL: usize = 300;
/// The candidates tried for one error's alternatives.
const ATTEMPTS: usize = 40;
/// A first source of more places than this gets only alternatives of one place.
const EXCHANGEABLE: usize = 3;
/// How many leads an error has besides the holes of its first source.
const LEADS: usize = 12;

/// Orders locations, and errors by their first location: likeliest first.
pub(crate) type Likelihood = (Weight, Choice);

/// What the cost function has found of a cluster.
pub(crate) struct Surveyed {
    /// The items that fail because of a change that was meant. In them, each use of a changed definition is one error.
    pub(crate) stale: Vec<ItemId>,
    /// The weights without regard to the baseline.
    pub(crate) plain: FxHashMap<Loc, Weight>,
}

/// An error, with what its alternatives are made from.
pub(crate) struct Ranked {
    pub(crate) likelihood: Likelihood,
    pub(crate) error: Localized,
    first: Vec<Choice>,
    /// What stands for the other errors.
    held: Vec<Choice>,
}

/// The errors that `mend` mends, likeliest first, each with its first source alone.
pub(crate) fn errors(
    search: &mut Search<'_>,
    mend: &Mend,
    watched: &[ItemId],
    surveyed: &Surveyed,
) -> Result<Vec<Ranked>, SearchError> {
    let (initial, stale) = (search.explorer.recheck(&[])?, &surveyed.stale);
    let repairs = mend.choices.iter().filter(|choice| choice.hole().is_none()).map(|&choice| vec![choice]);
    let groups = independent(search, &holes_of(&mend.choices), stale).into_iter().map(|holes| as_choices(&holes));
    let stand_ins = |choices: &mut dyn Iterator<Item = &Choice>| {
        let all: BTreeSet<Choice> = choices.flat_map(|&choice| search.weights.stand_ins(choice)).collect();
        Vec::from_iter(all)
    };
    let mut errors = Vec::new();
    for mut first in groups.chain(repairs) {
        // Advice that was given for one error may have taken the place of another's holes too.
        let is_taken_over = |conflict: &Conflict| {
            let mut repairs = search.weights.admitted.iter().filter(|it| first.contains(&Choice::Repair(it.id)));
            repairs.any(|it| it.footing.is_some() && it.may_remove(search.explorer.subject(), conflict))
                && !mend.choices.iter().any(|&choice| removes(search, choice, conflict))
        };
        let mended = |conflict: &&Rc<Conflict>| {
            first.iter().any(|&choice| removes(search, choice, conflict)) || is_taken_over(conflict)
        };
        let mut conflicts: Vec<_> = initial.conflicts.iter().filter(mended).collect();
        if conflicts.is_empty() {
            // Another error hid this one until it was masked.
            conflicts.extend(search.explorer.conflicts().iter().find(mended).or(initial.conflicts.first()));
        }
        let held = stand_ins(&mut mend.choices.iter().filter(|choice| !first.contains(choice)));
        let mut error = Localized {
            follows_change: conflicts.iter().all(|conflict| stale.contains(&conflict.item)),
            leads: leads(search, &holes_of(&stand_ins(&mut first.iter())), &conflicts, surveyed),
            conflicts: conflicts.into_iter().map(|conflict| Conflict::clone(conflict)).collect(),
            sources: vec![source(search, &mut first)],
            optimal: mend.optimal,
            held: holes_of(&held),
            watched: watched.to_vec(),
        };
        if error.follows_change {
            // The other uses fail by themselves, so describing this one need not type them all again.
            error.watched.retain(|&item| error.conflicts.iter().any(|conflict| conflict.item == item));
            error.held.retain(|at| error.watched.contains(&at.item) || !watched.contains(&at.item));
        }
        // The number of an advised repair depends on what was asked before, so a hole breaks its ties.
        let place = stand_ins(&mut first[..1].iter()).first().copied().unwrap_or(first[0]);
        errors.push(Ranked { likelihood: (search.weights.total(&first[..1]), place), error, first, held });
    }
    errors.sort_by_key(|ranked| ranked.likelihood);
    Ok(errors)
}

pub(crate) fn add_alternatives(search: &mut Search<'_>, errors: &mut [Ranked]) -> Result<(), SearchError> {
    let limit = search.explorer.work() + WORK;
    for Ranked { error, first, held, .. } in errors {
        if error.optimal && !error.follows_change {
            error.sources.extend(alternatives(search, first, held, limit)?);
        }
    }
    Ok(())
}

fn leads(search: &Search<'_>, chosen: &[Loc], conflicts: &[&Rc<Conflict>], surveyed: &Surveyed) -> Vec<Lead> {
    let lead = |at: Loc| {
        let weight = search.weights.alone(at).filter(|_| search.explorer.subject().is_own(at.item))?;
        let plain = surveyed.plain.get(&at).copied().unwrap_or(weight);
        Some(Lead { at, weight, plain, is_chosen: chosen.contains(&at) })
    };
    let is_rival = |at: &Loc| !chosen.contains(at) && conflicts.iter().any(|conflict| is_suspect(conflict, *at));
    let order = |lead: &Lead| (lead.weight, Reverse(lead.at));
    let mut leads: Vec<Lead> = search.explorer.probed().iter().copied().filter(is_rival).filter_map(lead).collect();
    leads.sort_by_key(order);
    leads.dedup();
    leads.truncate(LEADS);
    leads.extend(chosen.iter().copied().filter_map(lead));
    leads.sort_by_key(order);
    leads
}

fn removes(search: &Search<'_>, choice: Choice, conflict: &Conflict) -> bool {
    match choice {
        Choice::Hole(at) => is_suspect(conflict, at),
        Choice::Repair(id) => search.weights.admitted.iter().any(|it| it.id == id && it.removes(conflict)),
    }
}

/// Groups the holes whose conflicts share a hole, or a location that the clashing types flow through.
fn independent(search: &Search<'_>, holes: &[Loc], stale: &[ItemId]) -> Vec<Vec<Loc>> {
    let mut sets = DisjointSet::with_len(holes.len());
    let mut owners = FxHashMap::default();
    for conflict in search.explorer.conflicts() {
        let mut hit = suspects(conflict).filter_map(|at| holes.binary_search(&at).ok());
        let Some(first) = hit.next() else { continue };
        let core = if stale.contains(&conflict.item) { &[][..] } else { &conflict.core };
        let shared = core.iter().map(|&at| *owners.entry(at).or_insert(first));
        let causes = conflict.given.iter().filter_map(|at| holes.binary_search(at).ok());
        for other in hit.chain(shared).chain(causes) {
            sets.join(first, other);
        }
    }
    partition::split(holes.iter().copied(), sets)
}

/// It puts `choices` in order, likeliest first.
fn source(search: &Search<'_>, choices: &mut [Choice]) -> ErrorSource {
    choices.sort_by_key(|&choice| (search.weights.of(choice), Reverse(choice)));
    let repair = choices.iter().find_map(|choice| choice.repair());
    ErrorSource { cost: search.weights.total(choices), locations: holes_of(choices), repair }
}

/// The sources that a person might have meant instead of `first`, by cost: one place that mends the error by itself,
/// or the first source with one of its places exchanged. A place around one of the first says nothing new.
fn alternatives(
    search: &mut Search<'_>,
    first: &[Choice],
    held: &[Choice],
    limit: u64,
) -> Result<Vec<ErrorSource>, SearchError> {
    if search.explorer.work() >= limit {
        return Ok(Vec::new());
    }
    let subject = search.explorer.subject();
    let own_repairs = search.weights.admitted.iter().filter(|repair| !repair.is_foreign);
    let places: FxHashMap<RepairId, TextRange> = own_repairs.map(|repair| (repair.id, repair.place)).collect();
    // The place of a repair, if a location holds it.
    let held_by = |at: Loc, id: RepairId| {
        places.get(&id).copied().filter(|&place| subject.is_own(at.item) && subject.span(at).contains_range(place))
    };
    let mut flow: Vec<Loc> = search.explorer.conflicts().iter().flat_map(|conflict| conflict.core.clone()).collect();
    flow.sort_unstable();
    let mut stems = vec![Vec::new()];
    if (2..=EXCHANGEABLE).contains(&first.len()) {
        stems.extend(first.iter().map(|out| first.iter().copied().filter(|at| at != out).collect::<Vec<_>>()));
    }
    let with_held = |choices: &[Choice]| {
        let mut all = [held, choices].concat();
        all.sort_unstable();
        all
    };
    let (mut offered, mut tried, mut found) = (with_held(first), Vec::new(), Vec::new());
    while tried.len() < ATTEMPTS && found.len() + 1 < SOURCES && search.explorer.work() < limit {
        let best_of = |stem: &Vec<Choice>| {
            let completions = search.completions(&with_held(stem));
            let is_parent = |at: Loc, inner: TextRange| {
                search.weights.is_plausible_around(at, search.weights.total(first)) && is_near(subject, at, inner)
            };
            let is_news = |choice: &Choice| match *choice {
                Choice::Hole(at) if only_surrounds(subject, at, &flow) => false,
                Choice::Hole(at) if holes_of(held).into_iter().any(|other| encloses(subject, at, other)) => false,
                Choice::Hole(at) => !offered.iter().any(|&other| match other {
                    Choice::Hole(other) => {
                        at == other
                            || start_alike(subject, at, other)
                            || first.contains(&Choice::Hole(other))
                                && encloses(subject, at, other)
                                && !is_parent(at, subject.span(other))
                    }
                    Choice::Repair(id) => {
                        held_by(at, id).is_some_and(|place| subject.span(at) == place || !is_parent(at, place))
                    }
                }),
                // A repair mends the whole of its source.
                Choice::Repair(_) => stem.is_empty() && !offered.contains(choice),
            };
            let completions = completions.into_iter().filter(is_news);
            completions.map(|choice| [stem, &[choice][..]].concat()).find(|choices| !tried.contains(choices))
        };
        let candidates: Vec<Vec<Choice>> = stems.iter().filter_map(best_of).collect();
        let Some(mut choices) = candidates.into_iter().min_by_key(|it| search.weights.total(it)) else { break };
        tried.push(choices.clone());
        if !search.weights.is_plausible(search.weights.total(&choices), search.weights.total(first)) {
            break;
        }
        if search.attempt(&with_held(&choices))?.1 {
            offered.extend(&choices);
            let is_own = choices.iter().all(|&choice| search.weights.is_own(choice));
            found.push((!is_own, source(search, &mut choices)));
        }
    }
    let is_small = |conflict: &Rc<Conflict>| subject.item(conflict.item).nodes.len() <= LARGEST_FOR_SEVERAL;
    let is_cheap = search.explorer.conflicts().iter().all(is_small);
    while is_cheap && found.len() + 1 < FEWEST_SOURCES && search.explorer.work() < limit {
        let is_news = |choice: Choice| {
            choice.hole().is_some_and(|at| {
                let is_offered = holes_of(&offered).into_iter().any(|other| encloses(subject, at, other));
                let is_repaired = offered.iter().any(|other| other.repair().and_then(|id| held_by(at, id)).is_some());
                !is_offered && !is_repaired && !only_surrounds(subject, at, &flow)
            })
        };
        let Some(mut choices) = search.cheapest_beside(&with_held(&[]), is_news, limit)? else { break };
        if !search
            .weights
            .is_plausible(search.weights.total(&choices) / choices.len() as Weight, search.weights.total(first))
        {
            break;
        }
        offered.extend(&choices);
        found.push((false, source(search, &mut choices)));
    }
    // A mend in another file may weigh less, but is never preferred to one in this file.
    found.sort_by_key(|(is_foreign, source)| (*is_foreign, source.cost));
    Ok(found.into_iter().map(|(_, source)| source).collect())
}

/// Whether one is a definition's function and the other its first parameter, which a reader sees as one place.
fn start_alike(subject: &dyn Subject, one: Loc, other: Loc) -> bool {
    let has_parameter = |function: Loc, parameter: Loc| {
        matches!(subject.item(function.item).as_expr(function.node),
            Some(Expr::Fun { pat, sugar: true, .. }) if pat.node() == parameter.node)
    };
    one.item == other.item && (has_parameter(one, other) || has_parameter(other, one))
}

/// Whether a location is a construct that merely has the error inside it, as a `let` may. To mask it mends the error,
/// but nobody meant to write another in its place. `flow` (sorted) are the locations that clashing types flow through.
fn only_surrounds(subject: &dyn Subject, at: Loc, flow: &[Loc]) -> bool {
    let item = subject.item(at.item);
    let is_in_flow = |node| flow.binary_search(&Loc { node, ..at }).is_ok();
    match item.as_expr(at.node) {
        Some(Expr::Let { .. } | Expr::LetDecl { .. } | Expr::Sequence(_) | Expr::NewType { .. }) => true,
        Some(Expr::LetOp { .. } | Expr::Apply { fixity: Fixity::Rewritten, .. }) => true,
        Some(Expr::While { .. } | Expr::For { .. }) => true,
        Some(&Expr::Apply { func, .. }) => !is_in_flow(at.node) && !is_in_flow(func.node()),
        // Its own parameter may be one too many, or have the wrong label.
        Some(Expr::Fun { sugar: true, .. } | Expr::Function(_)) => !is_in_flow(at.node),
        // Where several branches give the clashing type, no smaller place mends them all.
        Some(Expr::If { .. } | Expr::Match { .. } | Expr::Try { .. }) => {
            !is_in_flow(at.node) && item.results(at.node).into_iter().filter(|&node| is_in_flow(node)).count() < 2
        }
        _ => false,
    }
}

/// Whether a location has `inner` in itself or as one of its own parts. It may then be wrong in how it joins those.
fn is_near(subject: &dyn Subject, at: Loc, inner: TextRange) -> bool {
    let item = subject.item(at.item);
    let between = item.subtree(at.node).filter(|&node| {
        let span = subject.span(Loc { node, ..at });
        span != inner && span.contains_range(inner)
    });
    between.count() <= 1
}
