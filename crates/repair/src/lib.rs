//! Finds what is wrong with a file and what would mend it, as values. The `explain` crate puts them into words.
//!
//! A [`Repair`] is proposed by a rule (`rules`, `unbound`) or found by its type (`search`), priced by one model
//! (`weigh`), and tried on a copy of the text (`trial`). [`diagnose`] does that for the repairs that compete with holes,
//! and has `localize` choose among them. [`fixes`] looks further, once the errors are known.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod admit;
mod advice;
pub mod call;
mod catalog;
pub mod cause;
pub mod change;
mod diagnose;
mod diagnosis;
mod fixes;
mod format;
mod known;
mod merge;
mod mistake;
mod monad;
mod program;
mod proposer;
mod readings;
mod repair;
mod rules;
mod samples;
mod search;
pub mod shapes;
pub mod signature;
pub mod tree;
mod trial;
pub mod unbound;
mod unfinished;
mod weigh;

pub use catalog::{Catalog, Provider, Question};
pub use cause::Cause;
pub use diagnose::{Cache, Request, diagnose};
pub use diagnosis::{Blamed, Diagnosis, Diagnostic, Source};
pub use fixes::fixes;
pub use mistake::Mistake;
pub use program::{Interface, OtherFile, Place, Program};
pub use readings::Misparses;
pub use repair::{FileEdits, LocationKind, Repair, SourceChange};
pub use samples::{Sample, samples};
pub use trial::{Edited, Sandbox};
pub use weigh::{Confidence, Ranker};
