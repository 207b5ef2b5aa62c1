//! The cheapest changes after which the tables accept a region.
//!
//! Each round takes a few paths that have stopped at an error, and tries the moves that could get each past it. A path
//! that stops again further on goes into the next round. Most moves are refused within a token or two, and most of the
//! others soon have a stack that another has had, whose fate is known.

use rustc_hash::FxHashMap;

use super::moves::Moves;
use super::region::{Change, Patch, Region};
use super::shape::Cost;
use super::walker::{Stacks, Step, Walker};
use crate::Slip;
use crate::token::Tok;

/// A reading that costs this much more than the best is of no use.
const MARGIN: Cost = 55;
/// No change costs less.
const CHEAPEST: Cost = 25;
/// What a change costs that is like an earlier one.
const AGAIN: Cost = 8;
/// What it adds that a change is on the line of the last one, as a single mistake that is misread takes several.
const CROWDED: Cost = 30;
/// The most mistakes in one definition, apart from those that repeat another.
const MOST_ROUNDS: usize = 8;
/// How many paths go into a round.
const BEAM: usize = 4;
const MOST_READINGS: usize = 16;
/// How many tokens may be fed: a number for any region, one for each of its tokens, and the most.
const WORK: [usize; 3] = [30_000, 150, 400_000];

#[derive(Clone, Default)]
pub struct Path {
    pub changes: Vec<Change>,
    /// That of the changes and of the shapes so far.
    pub cost: Cost,
    /// The token that it refuses, or the number of tokens. `None` if it accepts all.
    pub stop: Option<usize>,
}

/// The stacks of a path before each token, from its last change to its stop.
pub struct Trail {
    pub floor: usize,
    pub stacks: Vec<Stacks>,
}

impl Trail {
    pub fn stop(&self) -> usize {
        self.floor + self.stacks.len() - 1
    }

    pub fn at(&self, index: usize) -> Stacks {
        self.stacks[index - self.floor]
    }
}

/// What the shapes cost, and where it stops.
type Fate = (Cost, Option<usize>);

pub struct Search<'a> {
    region: &'a Region<'a>,
    walker: Walker,
    /// By a token's index and the hash of the stacks before it: the further cost, and the stop.
    fates: FxHashMap<(usize, u64), Fate>,
    /// The places of the present run that have no fate yet, with its cost there.
    passed: Vec<((usize, u64), Cost)>,
    found: Vec<Path>,
    /// No path is of use that costs more.
    bound: Cost,
    budget: usize,
}

impl<'a> Search<'a> {
    pub fn new(region: &'a Region<'a>) -> Self {
        let walker = Walker::new(region.kind, region.surroundings.is_separated);
        let (budget, (fates, passed, found)) = ((WORK[0] + WORK[1] * region.len()).min(WORK[2]), Default::default());
        Self { region, walker, fates, passed, found, bound: Cost::MAX, budget }
    }

    /// The first token that cannot continue those before it, or the number of tokens. `None` if all is well.
    pub fn first_stop(&mut self) -> Option<usize> {
        let start = self.walker.start();
        self.run(start, 0, &[], Cost::MAX, None)?.1
    }

    /// The paths that accept, cheapest first.
    pub fn paths(mut self) -> Vec<Path> {
        let mut stopped = vec![Path::default()];
        for _ in 0..MOST_ROUNDS {
            let mut next = Vec::new();
            for path in stopped {
                if path.cost.saturating_add(CHEAPEST + MARGIN / 2) <= self.bound && self.walker.work < self.budget {
                    self.extend(path, &mut next);
                }
            }
            stopped = most_promising(next);
        }
        // So many changes of one line are no reading of it.
        let line = |change: &Change| self.region.line(change.start().min(self.region.len() - 1)).start;
        let is_rewritten =
            |three: &[Change]| three[1..].iter().all(|it| it.cost > AGAIN) && line(&three[0]) == line(&three[2]);
        self.found.retain(|path| path.cost <= self.bound && !path.changes.windows(3).any(is_rewritten));
        self.found.sort_by_key(|path| path.cost);
        self.found.truncate(MOST_READINGS);
        self.found
    }

    /// Adds the paths that have one more change and stop later to `next`.
    fn extend(&mut self, mut path: Path, next: &mut Vec<Path>) {
        let mark = self.walker.mark();
        let patches: Vec<Patch> = path.changes.iter().flat_map(|change| change.patches.iter().cloned()).collect();
        let mut trail = Trail { floor: patches.last().map_or(0, Patch::end), stacks: Vec::new() };
        if let Some((cost, None)) = self.run(self.walker.start(), 0, &patches, Cost::MAX, Some(&mut trail)) {
            return self.accept(Path { cost, ..path });
        }
        while self.walker.work < self.budget && !trail.stacks.is_empty() {
            let changes = Moves::new(self.region, &mut self.walker, &trail).all(&path.changes);
            let spent: Cost = path.changes.iter().map(|change| change.cost).sum();
            let is_repeated =
                |new: &&Change| path.changes.iter().any(|old| super::describe::is_alike(self.region, old, new));
            let again = changes.iter().filter(is_repeated).map(|change| Change { cost: AGAIN, ..change.clone() });
            let again: Vec<Change> = again.collect();
            let Some(change) = again.into_iter().find(|change| self.attempt(&trail, change, spent).is_some()) else {
                let line = path.changes.last().map(|last| self.region.line(last.start().min(self.region.len() - 1)));
                for mut change in changes {
                    change.cost += Cost::from(line.as_ref().is_some_and(|line| change.start() <= line.end)) * CROWDED;
                    if let Some((cost, stop)) = self.attempt(&trail, &change, spent) {
                        // Once a line is left out, nothing is known of what is wrong with the rest.
                        let is_makeshift = change.told.as_ref().is_some_and(|told| told.slip == Slip::Unreadable);
                        let longer = Path { changes: [&path.changes[..], &[change]].concat(), cost, stop };
                        if is_makeshift && stop.is_some() {
                            continue;
                        }
                        if stop.is_some() { next.push(longer) } else { self.accept(longer) }
                    }
                }
                break;
            };
            let start = trail.at(change.start());
            trail = Trail { floor: change.patches.last().map_or(0, Patch::end), stacks: Vec::new() };
            let fate = self.run(start, change.start(), &change.patches, Cost::MAX, Some(&mut trail));
            path.changes.push(change);
            if let Some((cost, None)) = fate {
                self.accept(Path { cost: cost + spent + AGAIN, stop: None, ..path });
                break;
            }
        }
        self.walker.release(mark);
    }

    fn accept(&mut self, path: Path) {
        self.bound = self.bound.min(path.cost + MARGIN);
        self.found.push(path);
    }

    /// The whole cost and the stop after one more change, if that gets further and may be of use.
    fn attempt(&mut self, trail: &Trail, change: &Change, spent: Cost) -> Option<Fate> {
        let (spent, mark) = (spent + change.cost, self.walker.mark());
        let allowed = self.bound.checked_sub(spent).filter(|_| self.walker.work < self.budget)?;
        let fate = self.run(trail.at(change.start()), change.start(), &change.patches, allowed, None);
        self.walker.release(mark);
        let (cost, stop) = fate?;
        stop.is_none_or(|stop| stop > trail.stop()).then_some((spent + cost, stop))
    }

    /// Feeds the tokens from `at` with these patches. `None` if a patch is refused, or the shapes cost more than
    /// `allowed`. It fills the `trail`, if there is one.
    fn run(
        &mut self,
        mut stacks: Stacks,
        mut at: usize,
        patches: &[Patch],
        allowed: Cost,
        mut trail: Option<&mut Trail>,
    ) -> Option<Fate> {
        let region = self.region;
        // A token no longer starts its line once another is put before it.
        let mut displaced = None;
        let step_at = |at: usize, displaced: Option<usize>| {
            let step = *region.steps.get(at)?;
            Some(if displaced == Some(at) { Step { phrase: step.phrase.inside(), ..step } } else { step })
        };
        for patch in patches {
            for at in at..patch.at {
                stacks = self.walker.feed(stacks, &step_at(at, displaced)?)?;
            }
            for index in 0..patch.put.len() {
                stacks = self.walker.feed(stacks, &region.step_of(patch, index))?;
            }
            (at, displaced) = (patch.end(), (patch.removed == 0 && region.leans_forward(patch)).then_some(patch.at));
        }
        self.passed.clear();
        let (from, mut cost) = (at, self.walker.cost(stacks));
        let fate = loop {
            trail.iter_mut().for_each(|trail| trail.stacks.push(stacks));
            if cost > allowed {
                return None;
            }
            if at > from && at.is_multiple_of(4) {
                let key = (at, self.walker.hash(stacks));
                match self.fates.get(&key) {
                    Some(&(more, stop)) if trail.is_none() => break (cost + more, stop),
                    Some(_) => {}
                    None => self.passed.push((key, cost)),
                }
            }
            let Some(step) = step_at(at, displaced) else {
                let draws_in = region.surroundings.precedes_let && self.walker.last(stacks).head == Tok::Semi;
                break self.walker.finish(stacks).filter(|_| !draws_in).map_or((cost, Some(at)), |all| (all, None));
            };
            let Some(next) = self.walker.feed(stacks, &step) else { break (cost, Some(at)) };
            (stacks, cost, at) = (next, self.walker.cost(next), at + 1);
        };
        self.fates.extend(self.passed.drain(..).map(|(key, then)| (key, (fate.0.saturating_sub(then), fate.1))));
        Some(fate).filter(|&(cost, _)| cost <= allowed)
    }
}

/// The paths that at most one other beats both in cost and in how far it gets: those that get furthest, and the cheapest.
fn most_promising(mut paths: Vec<Path>) -> Vec<Path> {
    paths.sort_by_key(|path| (std::cmp::Reverse(path.stop), path.cost));
    let mut least = [Cost::MAX; 2];
    paths.retain(|path| {
        let is_cheap = path.cost < least[1];
        least = [least[0].min(path.cost), least[1].min(path.cost.max(least[0]))];
        is_cheap
    });
    if paths.len() > BEAM {
        let cheapest = (0..paths.len()).min_by_key(|&index| paths[index].cost).unwrap_or(0);
        paths.swap(cheapest.max(BEAM - 1), BEAM - 1);
        paths.truncate(BEAM);
    }
    paths
}
