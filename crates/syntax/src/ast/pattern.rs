//! Patterns.

use super::{Constant, Ident, Name, PatId, Path, TypeId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pat {
    Any,
    Var(Name),
    Alias {
        pat: PatId,
        name: Ident,
    },
    /// Also an interval, `'a'..'z'`.
    Constant(Constant),
    Tuple(Box<[PatId]>),
    /// A tuple that has labels, or that is open: `~x, y, ..`
    Labelled {
        parts: Box<[(Option<Name>, PatId)]>,
        is_open: bool,
    },
    /// Also `()`, `true`, `false` and `[]`. `types` are the names in `C (type a b) p`.
    Construct {
        name: Path,
        types: Box<[Name]>,
        arg: Option<PatId>,
    },
    Cons {
        head: PatId,
        tail: PatId,
    },
    /// `[a; b]`, never empty.
    List(Box<[PatId]>),
    Array(Box<[PatId]>),
    Variant {
        tag: Name,
        arg: Option<PatId>,
    },
    Record(Box<[(Path, PatId)]>),
    /// `a | b | c`, flattened.
    Or(Box<[PatId]>),
    /// `(p : t)`. Its span includes the parentheses.
    Constraint {
        pat: PatId,
        ty: TypeId,
    },
    /// `#t`
    Tags(Path),
    Lazy(PatId),
    /// `(module M)`. `(module M : S)` is a constraint around a synthetic `Unpack`.
    Unpack(Option<Name>),
    Exception(PatId),
    /// `effect e, k`
    Effect {
        effect: PatId,
        continuation: PatId,
    },
    /// `M.(p)`
    Open {
        module: Path,
        pat: PatId,
    },
    /// A pattern that a preprocessor makes. `ty` is a function from the types of the `parts` to that of the whole.
    Given {
        ty: TypeId,
        parts: Box<[PatId]>,
    },
    /// An extension node, or text that does not parse, with the names that it may bind.
    Opaque(Box<[Name]>),
}
