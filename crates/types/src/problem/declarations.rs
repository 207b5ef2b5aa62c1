//! The rarer ways in which type expressions and declarations of types are wrong.

use syntax::Name;

use crate::Shown;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeRule {
    WildcardInDeclaration,
    QuotedAbstractType,
    QuantifiedVariableIsFixed,
    NotIncludable { ty: Shown, is_object: bool },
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
