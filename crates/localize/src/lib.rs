//! Cost functions and the search for minimum error sources.

mod cache;
mod clusters;
mod cost;
mod datatypes;
mod explorer;
mod hitting;
mod learned;
mod limits;
mod localization;
mod options;
mod partition;
mod ranking;
mod recent;
mod repairs;
mod search;
mod smt;
mod weights;

use syntax::Cancel;
use types::Subject;

pub use cache::Cache;
pub use cost::{CostFunction, Size, Weight, is_location};
pub use explorer::{Explorer, Trial};
pub use hitting::warm_up;
pub use learned::load_models;
pub use learned::{Column, HistorySample, Learned, Sample};
pub use limits::SearchError;
pub use localization::{Effort, ErrorSource, Localization, Localized};
pub use options::{Cost, Expand, SearchOptions, Solver};
pub use recent::{Altered, Mention, Recent, Written};
pub use repairs::{Admitted, NoRepairs, Remaining, RepairId, Repairs};

/// Finds the errors of a program, each with its cheapest sources.
///
/// The cache belongs to one document. It saves work, and never changes the answer.
pub fn localize(
    subject: &dyn Subject,
    repairs: &dyn Repairs,
    options: &SearchOptions,
    cache: &mut Cache,
    cancel: &Cancel,
) -> Result<Localization, SearchError> {
    let cost: &dyn CostFunction = match options.cost {
        Cost::Learned => Learned::embedded(),
        Cost::Size => &Size,
    };
    clusters::localize(subject, repairs, cost, options, cache, cancel)
}

/// Like [`localize`], with `cost` in place of [`SearchOptions::cost`].
pub fn localize_with(
    subject: &dyn Subject,
    repairs: &dyn Repairs,
    cost: &dyn CostFunction,
    options: &SearchOptions,
    cancel: &Cancel,
) -> Result<Localization, SearchError> {
    clusters::localize(subject, repairs, cost, options, &mut Cache::default(), cancel)
}
