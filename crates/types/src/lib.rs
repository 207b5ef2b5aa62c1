//! The OCaml type checker, with holes and reasons.
//!
//! `ty` has types and unification, `env` what names stand for, and `infer` the typing
//! rules, which see one item at a time. `file` runs them over a file and keeps what an
//! edit left valid. `program` runs them again with holes, for the search for error sources.
//! `import` converts compiled interfaces.

#![deny(clippy::disallowed_methods, clippy::disallowed_types)]

mod compiler;
mod constraints;
mod env;
mod file;
mod import;
mod infer;
mod problem;
mod program;
mod reference;
mod shown;
mod skipped;
mod subject;
mod ty;

use std::hash::{BuildHasher, Hash};

pub use compiler::Compiler;
pub use constraints::{Constraint, Constraints, DefId, Definition, OutOfScope, Term, TermId};
pub use env::{Doubt, Loader, Module, Store, UnitKey};
pub use file::{Checked, FileChecker, FileOptions};
pub use import::{Imported, Naming, Written};
pub use problem::{
    ClassRule, Discord, Disparity, ExprRule, Member, ModuleRule, Namespace, Parts, Problem, Qualified, TypeRule, dotted,
};
pub use program::TypedProgram;
pub use reference::{Hidden, Meaning, Reference, TypePart, Visible};
pub use shown::{Declaration, Rigid, RowField, Shape, Shown, ShownRow, Substitution};
pub use skipped::{Cause, Skipped};
pub use subject::{Conflict, FileId, ItemId, Loc, Mismatch, Probe, Recheck, Subject};

/// A hash that is good enough to stand for the value.
fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// Runs `work` on a new piece of stack if this one is nearly used up.
fn grow<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 * 1024, 4 * 1024 * 1024, work)
}
