//! The unknown type, which agrees with every type and blames nothing. It can be made here only.

use syntax::TextRange;

use super::{Ty, Types};
use crate::Cause;

/// The unknown type, once it has been counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unknown(Cause);

impl Unknown {
    /// For a type that was counted when [`crate::env::Stamp::UNKNOWN`] took its place.
    pub(super) const REPLACED: Self = Self(Cause::Unmodelled);
    pub(super) const UNREADABLE: Self = Self(Cause::UnknownName);
}

/// Each cause has a node of its own at the start of the graph.
impl From<Unknown> for Ty {
    fn from(unknown: Unknown) -> Self {
        Self(unknown.0 as u32)
    }
}

impl Ty {
    /// Like all of these, it does not follow links.
    pub fn as_unknown(self) -> Option<Unknown> {
        self.cause().map(Unknown)
    }

    pub fn cause(self) -> Option<Cause> {
        Cause::ALL.get(self.index()).copied()
    }

    pub fn is_unknown(self) -> bool {
        self.cause().is_some()
    }
}

impl Types {
    /// The unknown type for the text at `span`, which is counted as unchecked unless it has an error.
    pub fn unknown(&mut self, cause: Cause, span: TextRange) -> Ty {
        self.disturb();
        if cause != Cause::Error {
            self.unchecked.insert(span);
        }
        Unknown(cause).into()
    }
}
