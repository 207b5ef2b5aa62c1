//! The rarer ways in which expressions and patterns are wrong.

use syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprRule {
    LabelsInOtherOrder,
    ExistentialInDefinition,
    QuantifiedVariableEscapes,
    PolymorphicComputation,
    AmbiguousPattern,
    OnlyExceptionCases,
    NeedsInlineRecord(Name),
    NotAnInlineRecord,
    InlineRecordEscapes,
    NamedTypesNeedAnnotation,
    NamedTypeIsNoExistential,
    AnnotatedInlineRecord,
    NotAnExtension(Name),
    NestedExceptionPattern,
    HoleBindsModule,
    RecursivePattern,
    RecursiveValueNeeded,
    NotRefuted,
    OpenTupleOfUnknownType,
    TagWithBothArities(Name),
    NotAVariantType(Name),
    WeakVariableOfLaterType,
}
