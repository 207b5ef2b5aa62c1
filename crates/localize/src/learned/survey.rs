//! Choosing the locations to look at, within a bound on work.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use types::{Conflict, Loc};

use super::doubt::{Circumstances, doubt};
use super::features::{Probed, Scouted, Situation, callee};
use super::forest::Forest;
use crate::explorer::{is_suspect, suspects};
use crate::{Explorer, SearchError, is_location};

/// The work up to which every location is probed.
const FREE_WORK: u64 = 2_000;
/// The work up to which those are probed that come within [`MARGIN`] of the best source so far.
const WORK: u64 = 6_000;
const MARGIN: f32 = 3.0;
/// These many are probed whatever it takes, unless one that is far ahead is a source.
const FEWEST_PROBES: usize = 3;
const MOST_PROBES: usize = 64;
/// The locations taken from all the conflicts of one re-check, nearest to the failures first.
const INTAKE: usize = 400;
/// However many conflicts there are, each gives this many locations.
const LEAST_INTAKE: usize = 6;
/// Locations that later conflicts bring are taken until there are this many.
const MOST_CANDIDATES: usize = 600;
/// In log-odds, the head start of a location that is in all the conflicts over one in none.
const COVERAGE_BONUS: f32 = 3.0;

/// What is known of one location.
#[derive(Clone, Debug)]
pub struct Sample {
    pub at: Loc,
    /// All the features if it was probed, else those that the scout reads.
    pub features: Vec<f32>,
    pub probed: bool,
    /// The scout's log-odds.
    pub scouted: f32,
    /// What it costs more than the forests say, in nats.
    pub doubt: f32,
    /// It was probed, is in an item that fails, and is no source by itself.
    pub is_partial: bool,
}

struct Survey<'e, 'a> {
    explorer: &'e mut Explorer<'a>,
    scout: &'e Forest,
    scene: Situation<'a>,
    candidates: BTreeMap<Loc, Scouted>,
    /// How many of the explorer's conflicts the candidates account for.
    counted: usize,
    /// The locations that were taken or refused.
    considered: FxHashSet<Loc>,
}

pub(super) fn run(explorer: &mut Explorer<'_>, scout: &Forest) -> Result<Vec<Sample>, SearchError> {
    let initial = explorer.recheck(&[])?;
    let Some(scene) = Situation::new(explorer.subject(), initial) else { return Ok(Vec::new()) };
    let mut survey =
        Survey { explorer, scout, scene, candidates: BTreeMap::new(), counted: 0, considered: FxHashSet::default() };
    survey.take_in();
    for probes in 0..MOST_PROBES {
        let Some(at) = survey.next(probes) else { break };
        survey.probe(at)?;
        survey.take_in();
    }
    survey.finish()
}

impl Survey<'_, '_> {
    /// Accounts for the conflicts that the last re-check found.
    fn take_in(&mut self) {
        let known = self.explorer.conflicts().to_vec();
        let fresh = &known[self.counted..];
        for (&at, candidate) in &mut self.candidates {
            candidate.hits += fresh.iter().filter(|conflict| is_suspect(conflict, at)).count();
        }
        let mut taken: Vec<(Loc, Scouted)> = Vec::new();
        for conflict in fresh {
            if self.counted > 0 && self.candidates.len() + taken.len() >= MOST_CANDIDATES {
                break;
            }
            for at in nearest(conflict, (INTAKE / fresh.len()).max(LEAST_INTAKE)) {
                if self.considered.insert(at) && is_location(self.explorer.subject().item(at.item), at.node) {
                    let mut candidate = self.scene.describe(self.explorer, at);
                    candidate.hits = known.iter().filter(|conflict| is_suspect(conflict, at)).count();
                    taken.push((at, candidate));
                }
            }
        }
        let scores = self.scout.scores(&Vec::from_iter(taken.iter().map(|(_, it)| &it.features[..])));
        taken.iter_mut().zip(scores).for_each(|((_, candidate), score)| candidate.scouted = score);
        self.candidates.extend(taken);
        self.counted = known.len();
    }

    /// The location to probe after `probes` others, if one is worth the work.
    fn next(&self, probes: usize) -> Option<Loc> {
        let promise = |c: &Scouted| c.scouted + COVERAGE_BONUS * c.hits as f32 / self.counted as f32;
        let unprobed = self.candidates.iter().filter(|(_, candidate)| candidate.findings.is_none());
        let (&at, best) = unprobed.max_by(|(_, a), (_, b)| promise(a).total_cmp(&promise(b)))?;
        let mut sources = self.candidates.values().filter(|c| c.findings.as_ref().is_some_and(Probed::is_source));
        let is_outrun = sources.any(|source| promise(source) > promise(best) + MARGIN);
        let work = self.explorer.work();
        (work < FREE_WORK || !is_outrun && (work < WORK || probes < FEWEST_PROBES)).then_some(at)
    }

    fn probe(&mut self, at: Loc) -> Result<(), SearchError> {
        let probe = self.explorer.probe(&[at], at)?;
        let findings = Probed::new(self.explorer.recheck(&[at])?, probe);
        self.candidates.entry(at).and_modify(|candidate| candidate.findings = Some(findings));
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<Sample>, SearchError> {
        let mut evidence = self.scene.weigh_evidence(self.explorer, &self.candidates)?.into_iter();
        let subject = self.explorer.subject();
        let fits =
            |at: &Loc| self.candidates.get(at).and_then(|it| it.findings.as_ref()).is_some_and(Probed::fits_rearranged);
        let function = |at: Loc| Loc { node: callee(subject.item(at.item), at.node).unwrap_or(at.node), ..at };
        let rearranged: FxHashSet<Loc> = self.candidates.keys().copied().filter(|&at| fits(&function(at))).collect();
        let failing: FxHashSet<_> =
            self.explorer.recheck(&[])?.conflicts.iter().map(|conflict| conflict.item).collect();
        let sample = |(at, candidate): (Loc, Scouted)| {
            let (is_elsewhere, probed) = (!failing.contains(&at.item), candidate.findings.is_some());
            let around = Circumstances { is_elsewhere, fits_rearranged: rearranged.contains(&at) };
            let doubt = doubt(self.explorer, at, &candidate, around);
            let is_partial = !is_elsewhere && candidate.findings.as_ref().is_some_and(|it| !it.is_source());
            let mut features = candidate.features;
            if probed {
                features.extend(evidence.next().into_iter().flatten());
            }
            Sample { at, features, probed, scouted: candidate.scouted, doubt, is_partial }
        };
        Ok(self.candidates.into_iter().map(sample).collect())
    }
}

/// At most `count` suspects, nearest to the failure first if there are more.
fn nearest(conflict: &Conflict, count: usize) -> Vec<Loc> {
    let mut all: Vec<Loc> = suspects(conflict).collect();
    if all.len() > count {
        let failure = conflict.node.map_or(u32::MAX, |node| node.0);
        all.sort_by_key(|at| (at.item != conflict.item, at.node.0.abs_diff(failure)));
        all.truncate(count);
    }
    all
}
