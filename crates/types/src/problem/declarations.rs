//! The rarer ways in which type expressions and declarations of types are wrong.

use syntax::Name;

use crate::Shown;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeRule {
    WildcardInDeclaration,
    QuotedAbstractType,
    QuantifiedVariableIsFixed,
    NotIncludable {
        ty: Shown,
        is_object: bool,
    },
    /// `type t = u = …` does not repeat the definition of `u`.
    ReexportDiffers {
        name: Name,
        original: String,
    },
    SameHash,
    RepeatedWithOtherType(Name),
    IncludedVariable,
    PresentTagNotListed(Name),
    Cyclic(Name),
    Irregular(Name),
    OtherResultType(Name),
    RebindsOtherType(Name),
    RebindsPrivate(Name),
    ExtendsPrivate(Name),
    VarianceOfExtension(Name),
    NotExtensible(Name),
    NotImmediate,
    NotSeparable,
    CannotPassUnboxed,
    CannotPassUntagged,
    UnboundVariable,
    SubstitutionWithConstraints,
    StaticPrivateRow,
    ConstraintNotMet(Name),
    Variance(Name),
    NotInjective,
    VariableNotDeducible,
    VarianceOfConstructor(Name),
    UnwrittenArrow,
    QuantifiedVariableEscapes(Name),
}

/// In what a module's type is not the one that a signature declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disparity {
    Arity {
        own: usize,
        declared: usize,
    },
    Constraints,
    Variance,
    Injectivity,
    Immediacy,
    Unboxing,
    Privacy,
    /// What it abbreviates, or its constructors or fields.
    Contents,
}
