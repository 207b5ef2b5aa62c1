//! The OCaml type checker, with holes and reasons.

mod constraints;
mod problem;
mod shown;
mod subject;

pub use constraints::{Constraint, Constraints, DefId, Definition, OutOfScope, Term, TermId};
pub use problem::{Namespace, Problem};
pub use shown::{Shape, Shown};
pub use subject::{Conflict, ItemId, Loc, Mismatch, Probe, Recheck, Side, Subject};
