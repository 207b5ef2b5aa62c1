//! The rules that differ between versions of OCaml.

/// The major and minor numbers of the installed compiler. With none, what any version accepts is accepted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Compiler(pub Option<[i64; 2]>);

/// A change to the typing rules, by the version that made it.
#[derive(Clone, Copy)]
pub(crate) struct Change([i64; 2]);

impl Change {
    /// Under a GADT's pattern, each use of a parameter gets a copy of what its type is by then.
    pub const COPIED_USES: Self = Self([5, 0]);
    /// In `'a. [> `X of 'a ] -> 'a`, the variable of the row is quantified too.
    pub const UNIVERSAL_ROWS: Self = Self([5, 1]);
    /// A conversion of a format can have no flag, width or precision that it would ignore.
    pub const STRICT_FORMATS: Self = Self([5, 1]);
    /// `while true do … done` has any type.
    pub const ENDLESS_LOOPS: Self = Self([5, 2]);
    /// Any immediate type can be `[@untagged]`.
    pub const UNTAGGED_IMMEDIATES: Self = Self([5, 2]);
    /// A `let rec` knows the annotations of its later functions' parameters.
    pub const EARLY_PARAMETERS: Self = Self([5, 2]);
    /// A function's type must have an arrow for each parameter, whatever equations its patterns bring.
    pub const SYNTACTIC_ARITY: Self = Self([5, 2]);
    /// A signature cannot have an alias of a functor's parameter.
    pub const NO_PARAMETER_ALIASES: Self = Self([5, 3]);
    /// `[| … |]` is a `floatarray` or an `iarray` where one is expected.
    pub const ARRAY_LITERALS: Self = Self([5, 4]);
    /// `with module … :=` must not leave an alias of a parameter or of an application.
    pub const CHECKED_ALIASES: Self = Self([5, 5]);
    /// Only `external` and other definitions tell a type from all others, and being declared here does not.
    pub const EXTERNAL_TYPES: Self = Self([5, 5]);
    /// `%identity` of a value is a value.
    pub const IDENTITY_IS_VALUE: Self = Self([5, 5]);
    /// `C _ as x` gets a type of its own also if `C` has existential types.
    pub const EXISTENTIAL_ALIASES: Self = Self([5, 5]);
    /// `let rec` no longer takes `_ as x` or a module for a name.
    pub const ONLY_RECURSIVE_NAMES: Self = Self([5, 5]);
    /// An `external` must write each of its arrows.
    pub const WRITTEN_ARROWS: Self = Self([5, 5]);
    /// The type of a function may depend on a module that it takes.
    pub const MODULAR_EXPLICITS: Self = Self([5, 5]);
}

impl Compiler {
    pub(crate) fn may_have(self, change: Change) -> bool {
        self.0.is_none_or(|version| version >= change.0)
    }

    /// For a change that rejects more.
    pub(crate) fn has(self, change: Change) -> bool {
        self.0.is_some_and(|version| version >= change.0)
    }
}
