//! The rarer ways in which objects and classes are wrong.

use syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClassRule {
    HidesPublicMethod,
    NotGeneralizable,
    NotYetDefined(Name),
    MemberNotDefined,
    MadeMutable,
    /// An instance variable is declared again, and only one of the two is `mutable`.
    OtherMutability {
        name: Name,
        is_mutable: bool,
    },
    IsClassType(Name),
    /// The definition of a class applies it to a quantified variable.
    QuantifiedArgument {
        class: Name,
        var: Name,
    },
    ExistentialInParameter,
    OverridesNothing(Name),
    DefinedTwice(Name),
    ClosesSelf,
    NotInherited(Name),
    Virtual(Name),
    OverrideOutsideMethod,
    RecursiveLet,
    PolymorphicParameter,
    InheritsWithoutOverriding,
    SelfEscapes,
}
