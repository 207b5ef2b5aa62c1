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

pub use cache::Cache;
pub use clusters::localize;
pub use cost::{CostFunction, Size, Weight, is_location};
pub use explorer::{Explorer, Trial};
pub use hitting::warm_up;
pub use learned::load_models;
pub use learned::{Column, Feature, Forest, HistorySample, Learned, Sample, form, typing};
pub use limits::SearchError;
pub use localization::{Effort, ErrorSource, Lead, Localization, Localized};
pub use options::{Cost, Expand, SearchOptions, Solver};
pub use recent::{Altered, Mention, Recent, Written};
pub use repairs::{Admitted, Advice, Footing, NoRepairs, Remaining, RepairId, Repairs, chance_of, weight_of};
