//! Finds what is wrong with a file and what would mend it, as values. The `explain` crate puts them into words.
//!
//! A [`Repair`] is proposed by a rule (`rules`), tried on a copy of the text (`trial`), and priced by one table
//! (`likelihood`). [`diagnose`] does that for the repairs that compete with holes, and has `localize` choose among them.
//! [`fixes`] does it for the holes that were chosen.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod admit;
pub mod call;
pub mod cause;
pub mod change;
mod diagnose;
mod diagnosis;
mod fixes;
mod format;
mod known;
mod likelihood;
mod merge;
mod mistake;
mod monad;
mod program;
mod proposer;
mod repair;
mod rules;
pub mod shapes;
pub mod signature;
pub mod tree;
mod trial;

pub use cause::Cause;
pub use diagnose::{Request, diagnose};
pub use diagnosis::{Blamed, Diagnosis, Diagnostic, Source};
pub use fixes::fixes;
pub use mistake::Mistake;
pub use program::{Interface, OtherFile, Place, Program};
pub use repair::{FileEdits, LocationKind, Repair, SourceChange};
pub use trial::{Edited, Sandbox};
