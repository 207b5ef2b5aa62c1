//! The rarer ways in which modules and module types are wrong.

use syntax::Name;

use crate::{Member, Namespace, Shown};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModuleRule {
    NotAFunctor,
    GenerativeInPath,
    FunctorHasNoContents,
    AbstractHasNoContents,
    OtherKind,
    AbstractModuleType,
    OtherKindOfFunctor,
    GenerativeWithArgument,
    UnappliedFunctor,
    GenerativeInApplicative,
    ConstrainedClass,
    SubstitutionOfConstrained,
    IncompletePackage,
    UnknownPackageType,
    NamelessArgument {
        member: Name,
        ty: Name,
    },
    /// A member needs a type that an `open struct` has defined, or else one whose name a later declaration takes.
    HiddenType {
        member: Name,
        ty: Name,
        is_opened: bool,
    },
    /// A functor needs a member of its parameter that the parameter in its signature lacks, or has otherwise.
    ParameterNeedsMore {
        functor: String,
        member: Box<Member>,
        is_missing: bool,
    },
    RecursiveReference(Name),
    /// With the name of the alias.
    SubstitutionInAliased(Name),
    SubstitutionInPackage(Name),
    SubstitutionBreaksApplication(String),
    PackageConstrainsDefinedType(String),
    CannotBeAliased(String),
    NotTheAliased {
        member: Box<Member>,
        target: String,
    },
    ConstraintDiffers {
        name: String,
        /// What the signature and the constraint make the type, if the signature makes it an abbreviation.
        manifests: Option<Box<[Shown; 2]>>,
    },
    NotInSignature {
        namespace: Namespace,
        name: String,
    },
    WeakInModuleType {
        name: Name,
        ty: Shown,
    },
    DependentParameter(Name),
    DependentArgument(Name),
}
