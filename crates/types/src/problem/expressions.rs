//! The rarer ways in which expressions and patterns are wrong.

use syntax::Name;

use crate::Shown;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprRule {
    /// `x <- e` or `{< x = e >}`, where `x` is an ordinary variable.
    NotAnInstanceVariable(Name),
    LabelsInOtherOrder,
    /// With the conversion.
    UnsuitedFormatOption(String),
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
    RecursiveValueNeeded(Name),
    NotRefuted,
    OpenTupleOfUnknownType,
    TagWithBothArities(Name),
    NotAVariantType(Name),
    WeakVariableOfLaterType,
    ParameterNeedsEquation {
        position: usize,
        ty: Shown,
    },
    RepeatedLabel(Name),
    LabelledArguments(Name),
}
