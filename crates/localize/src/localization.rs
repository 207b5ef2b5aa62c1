//! What the search finds.

use types::{Conflict, ItemId, Loc};

use crate::{RepairId, Weight};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Localization {
    /// Likeliest first. Their first sources together are the file's minimum error source.
    pub errors: Vec<Localized>,
    /// The failures that no hole can mend, in the order of inference. Each is an error of its own.
    pub unmendable: Vec<Conflict>,
    /// Likewise, those for which the search gave up before it had any source.
    pub abandoned: Vec<Conflict>,
    pub stats: Effort,
}

/// The effort of one call. What came from the cache does not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effort {
    /// The candidates for a first source that were tried, and the rounds of expansion.
    pub iterations: usize,
    /// The size of the expansion set.
    pub expansions: usize,
    /// The formulas that the solver was given.
    pub assertions: usize,
    pub z3_calls: usize,
    /// The errors that were solved.
    pub solved: usize,
}

/// One mistake, independent of the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Localized {
    /// One to five, cheapest first, but those with a place in another file last.
    pub sources: Vec<ErrorSource>,
    /// The first source is a proven minimum.
    pub optimal: bool,
    /// It comes of a change that was meant. It then has one source.
    pub follows_change: bool,
    /// Never empty, in the order of inference: the first is where the compiler fails.
    pub conflicts: Vec<Conflict>,
    /// The holes in the first sources of the other errors that touch the same items. Sorted.
    pub held: Vec<Loc>,
    /// The failing items that the sources were checked against. Sorted.
    pub watched: Vec<ItemId>,
    /// The places at which repairs are looked for: the holes of its cheapest source of holes, and the other locations of
    /// its conflicts that the cost function has probed. Cheapest first.
    pub leads: Vec<Lead>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lead {
    pub at: Loc,
    /// Without regard to repairs.
    pub weight: Weight,
    /// The same without regard to the baseline.
    pub plain: Weight,
    /// It is in the cheapest source of holes.
    pub is_chosen: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErrorSource {
    pub cost: Weight,
    /// Likeliest first. Empty for a repair.
    pub locations: Vec<Loc>,
    pub repair: Option<RepairId>,
}

impl Localized {
    /// The holes under which the watched items are well typed, if `source` is chosen. Sorted.
    pub fn holes(&self, source: &ErrorSource) -> Vec<Loc> {
        let mut holes = [self.held.as_slice(), &source.locations].concat();
        holes.sort_unstable();
        holes
    }
}
