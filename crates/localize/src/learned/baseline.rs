//! The weights beside a baseline. One forest tells how likely each place is to be where the author edits next.
//!
//! If the likeliest is changed text, the change was a slip. If it is old text, the change was meant, and the
//! failures are its stale uses. A place then pays once for each failure that it is in, so that undoing the change
//! gains nothing from mending them all at once.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use types::Loc;

use super::features::history::{Backdrop, columns};
use super::{Column, Forest, SCALE, surprise};
use crate::explorer::suspects;
use crate::{CostFunction, Explorer, Recent, SearchError, Weight, is_location};

/// The share of its plain weight that a place keeps. Histories tell only the line, and this chooses within it.
const KEPT: f32 = 0.2;

pub(super) static FOREST: LazyLock<Forest> =
    LazyLock::new(|| Forest::parse(include_str!("baseline.txt"), &columns()).expect("the tests use this model"));

/// A place of a group's conflicts, with its features.
#[derive(Clone, Debug)]
pub struct HistorySample {
    pub at: Loc,
    pub features: Vec<f32>,
    plain: Weight,
    hits: usize,
    is_written: bool,
}

impl HistorySample {
    pub fn columns() -> Vec<Column> {
        columns()
    }

    /// Of each place in the file being checked that `explorer` has met in a conflict. None if no change is near.
    pub(crate) fn all(
        explorer: &mut Explorer<'_>,
        cost: &dyn CostFunction,
        surveyed: &[(Loc, Weight)],
        recent: &Recent,
    ) -> Result<Vec<Self>, SearchError> {
        let (subject, initial) = (explorer.subject(), explorer.recheck(&[])?);
        if initial.conflicts.is_empty() {
            return Ok(Vec::new());
        }
        let met = explorer.conflicts().iter().flat_map(|conflict| suspects(conflict));
        let places = met.filter(|at| subject.is_own(at.item) && is_location(subject.item(at.item), at.node));
        let mut plain: BTreeMap<Loc, Weight> = places.filter_map(|at| Some((at, cost.weight(subject, at)?))).collect();
        plain.extend(surveyed.iter().copied().filter(|(at, _)| subject.is_own(at.item)));
        let plain = Vec::from_iter(plain);
        let backdrop = Backdrop { subject, recent, conflicts: &initial.conflicts };
        let sample = |(features, &(at, plain))| Self {
            at,
            features,
            plain,
            hits: backdrop.hits(at),
            is_written: backdrop.is_written(at),
        };
        Ok(backdrop.rows(&plain).into_iter().zip(&plain).map(sample).collect())
    }
}

/// Puts the baseline's weights in place of the `surveyed` ones, and says whether the change was meant.
pub(crate) fn reweigh(samples: &[HistorySample], surveyed: &mut Vec<(Loc, Weight)>) -> bool {
    let scores = FOREST.scores(&Vec::from_iter(samples.iter().map(|it| &it.features[..])));
    let weigh = |(it, score): (&HistorySample, f32)| (surprise(score) * SCALE + KEPT * it.plain as f32) as Weight + 1;
    let weights: Vec<Weight> = samples.iter().zip(scores).map(weigh).collect();
    let is_meant = samples.iter().zip(&weights).min_by_key(|&(_, weight)| weight).is_some_and(|(it, _)| !it.is_written);
    surveyed.retain(|(at, _)| samples.binary_search_by_key(at, |it| it.at).is_err());
    let times = |it: &HistorySample| if is_meant { it.hits.max(1) as Weight } else { 1 };
    surveyed.extend(samples.iter().zip(weights).map(|(it, weight)| (it.at, weight * times(it))));
    is_meant
}
