//! What the checker has resolved a name to.

use syntax::Name;

use crate::{Loc, Namespace, Shown};

/// The definition that the name at a location stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    /// A value that a pattern of the same item binds.
    Local,
    /// A value of another item, a `val` or an `external`.
    Value {
        /// The [`crate::Subject::key`] of its item. A compiled interface has none.
        home: Option<u64>,
        /// For a `val` or an `external`, the module that declares it, with dots.
        module: Option<Name>,
    },
    /// A type constructor, at fresh variables.
    Type(Shown),
    /// The fields of this record type.
    Field(Shown),
    Constructor {
        owner: Shown,
        /// The positions of the owner's parameters that a match on it can refine. Only a GADT has any.
        indices: Vec<usize>,
    },
    /// Nothing. It was looked for in a module, which has this name of its own whatever its alias.
    MissingFrom(Name),
}

/// A name that an `open` has brought into scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meaning {
    /// The opened module, as it is written.
    pub module: Name,
    pub hides: Option<Hidden>,
}

/// What a name would mean without an `open`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hidden {
    /// What this pattern binds.
    Defined(Loc),
    /// A value of a module that was opened earlier.
    Opened {
        module: Name,
        /// The later module has so many of its submodules that it is meant to take its place.
        is_replaced: bool,
    },
}

/// A value that code can name at some place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Visible {
    pub name: Name,
    pub ty: Shown,
    /// The pattern that binds it, if that is in the program.
    pub binder: Option<Loc>,
}

/// A constructor or a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypePart {
    pub namespace: Namespace,
    pub name: Name,
    /// As a function from the arguments or the record, unless it is a constant.
    pub ty: Shown,
    /// It needs no module before its name.
    pub is_in_scope: bool,
}
