//! Type expressions.

use super::{Label, Name, Path, TypeId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeExpr {
    Any,
    /// `'a`, without the quote.
    Var(Name),
    Arrow {
        label: Label,
        param: TypeId,
        result: TypeId,
    },
    Tuple(Box<[TypeId]>),
    /// `x:t` in a tuple. It is synthetic.
    Labelled {
        label: Name,
        ty: TypeId,
    },
    /// `(module M : S) -> t`, where `t` may mention `M`.
    Dependent {
        label: Label,
        module: Name,
        package: TypeId,
        result: TypeId,
    },
    Constr {
        name: Path,
        args: Box<[TypeId]>,
    },
    Object {
        fields: Box<[ObjectField]>,
        open: bool,
    },
    /// `#c`
    Class {
        name: Path,
        args: Box<[TypeId]>,
    },
    Alias {
        ty: TypeId,
        name: Name,
    },
    Variant {
        fields: Box<[RowField]>,
        bound: RowBound,
    },
    /// `'a 'b. t`, or `type a b. t` when `locally_abstract`.
    Poly {
        vars: Box<[Name]>,
        locally_abstract: bool,
        body: TypeId,
    },
    /// `(module S with type t = u)`
    Package {
        name: Path,
        constraints: Box<[(Path, TypeId)]>,
    },
    /// `M.(t)`
    Open {
        module: Path,
        ty: TypeId,
    },
    /// The `t` of `[%sexp_of: t]`, whose names stand for functions. It is synthetic.
    Converted {
        ty: TypeId,
        by: Box<Converters>,
    },
    /// An extension node, or text that does not parse.
    Opaque,
}

/// The functions that a preprocessor calls for the parts of a type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Converters {
    /// The name of that for a type `t`, and for another, where `$` is the type's name.
    pub names: [Name; 2],
    /// The type of one for `'t`.
    pub shape: TypeId,
    /// The parts that need none.
    pub built_in: Box<[TypeId]>,
    /// An attribute may say that a part needs none.
    pub has_attributes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ObjectField {
    Method { name: Name, ty: TypeId },
    Inherit(TypeId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RowField {
    /// `` `A of t & u `` has two arguments.
    Tag {
        name: Name,
        args: Box<[TypeId]>,
    },
    Inherit(TypeId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RowBound {
    /// `[ … ]`
    Exact,
    /// `[> … ]`
    AtLeast,
    /// `[< … > present ]`
    AtMost { present: Box<[Name]> },
}
