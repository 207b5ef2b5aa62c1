//! The rarer ways in which objects and classes are wrong.

use syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ClassRule {
    HidesPublicMethod,
    NotGeneralizable,
    NotYetDefined(Name),
    MemberNotDefined,
    MadeMutable,
    IsClassType(Name),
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
