//! The rarer ways in which modules and module types are wrong.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModuleRule {
    NamelessArgument,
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
    RecursiveReference,
    RecursiveWithModule,
    SubstitutionInAliased,
    ConstrainedClass,
    SubstitutionInPackage,
    SubstitutionOfConstrained,
    IncompletePackage,
    PackageConstrainsDefinedType,
    UnknownPackageType,
}
