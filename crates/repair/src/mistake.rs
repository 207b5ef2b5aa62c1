//! The kinds of mistake. Their names are public, and never change.

use syntax::Slip;
use types::Namespace;

use crate::Cause;
use crate::cause::Separator;

macro_rules! mistakes {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Mistake {
            $($variant,)*
        }

        impl Mistake {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

mistakes! {
    FloatOperator = "float-operator",
    IntOperator = "int-operator",
    FloatLiteral = "float-literal",
    IntLiteral = "int-literal",
    Quotes = "quotes",
    MissingConversion = "missing-conversion",
    JoinOperator = "join-operator",
    ConsAtEnd = "cons-at-end",
    MissingBrackets = "missing-brackets",
    ExtraBrackets = "extra-brackets",
    ListComma = "list-comma",
    TupleComma = "tuple-comma",
    TupleForCurried = "tuple-for-curried",
    CurriedForTuple = "curried-for-tuple",
    MissingArgument = "missing-argument",
    ExtraArgument = "extra-argument",
    ExtraParameter = "extra-parameter",
    MissingParameter = "missing-parameter",
    WrongLabel = "wrong-label",
    ConstructorPattern = "constructor-pattern",
    FormatConversion = "format-conversion",
    Power = "power",
    ExtraOperator = "extra-operator",
    ExtraConversion = "extra-conversion",
    UnusedResult = "unused-result",
    MissingProjection = "missing-projection",
    SwappedArguments = "swapped-arguments",
    MissingParentheses = "missing-parentheses",
    NegativeArgument = "negative-argument",
    MisplacedParentheses = "misplaced-parentheses",
    MissingOperator = "missing-operator",
    MissingRec = "missing-rec",
    MissingDeref = "missing-deref",
    ExtraDeref = "extra-deref",
    BangForNot = "bang-for-not",
    MissingRef = "missing-ref",
    MissingUnit = "missing-unit",
    MissingSemicolon = "missing-semicolon",
    MissingElse = "missing-else",
    MissingSome = "missing-some",
    ExtraSome = "extra-some",
    Assignment = "assignment",
    NestedMatch = "nested-match",
    IndexBrackets = "index-brackets",
    WrongFunction = "wrong-function",
    WrongVariable = "wrong-variable",
    MissingCall = "missing-call",
    EmptyValue = "empty-value",
    WrongAnnotation = "wrong-annotation",
    MissingModule = "missing-module",
    MissingReturn = "missing-return",
    MissingFun = "missing-fun",
    MonadicSequence = "monadic-sequence",
    NumberSuffix = "number-suffix",
    MissingConstructor = "missing-constructor",
    WrongDeclaration = "wrong-declaration",
    MissingMutable = "missing-mutable",
    HiddenType = "hidden-type",
    MissingPolymorphism = "missing-polymorphism",
    ValueRestriction = "value-restriction",
    ShadowedName = "shadowed-name",
    WrongEquality = "wrong-equality",
    SameField = "same-field",
    DuplicateType = "duplicate-type",
    MissingCoercion = "missing-coercion",
    RowAnnotation = "row-annotation",
    PrivateMethod = "private-method",
    ParameterLabel = "parameter-label",
    ResultAnnotation = "result-annotation",
    CapitalName = "capital-name",
    RecordComma = "record-comma",
    MissingNonrec = "missing-nonrec",
    PastedCharacter = "pasted-character",
    StaleUse = "stale-use",
    StaleUses = "stale-uses",
    UnmeantChange = "unmeant-change",
    Spelling = "spelling",
    ExtraCall = "extra-call",
    WrongConstructor = "wrong-constructor",
    WrongField = "wrong-field",
    ForeignOperator = "foreign-operator",
    MissingOpen = "missing-open",
    MissingLibrary = "missing-library",
    MissingLet = "missing-let",
    DefinedLater = "defined-later",
    MissingMember = "missing-member",
    WrongModule = "wrong-module",
    MissingToken = "missing-token",
    ExtraToken = "extra-token",
    WrongToken = "wrong-token",
    UnfinishedCode = "unfinished-code",
    SequenceBeforeElse = "sequence-before-else",
    KeywordAsName = "keyword-as-name",
    OperatorAsComment = "operator-as-comment",
    CurriedConstructor = "curried-constructor",
    TupleType = "tuple-type",
    ValueAsPattern = "value-as-pattern",
    ForeignSyntax = "foreign-syntax",
    ConflictMarkers = "conflict-markers",
}

impl Cause {
    pub fn mistake(&self) -> Mistake {
        match self {
            Self::Syntax { slip, .. } => of_slip(slip),
            Self::UnfinishedLine { .. } => Mistake::UnfinishedCode,
            Self::FloatFormula { .. } | Self::FloatRemainder => Mistake::FloatOperator,
            Self::IntFormula { .. } => Mistake::IntOperator,
            Self::FloatLiteral { .. } => Mistake::FloatLiteral,
            Self::IntLiteral { .. } => Mistake::IntLiteral,
            Self::BoxedLiteral { .. } | Self::BoxedFormula { .. } => Mistake::NumberSuffix,
            Self::Power(_) => Mistake::Power,
            Self::Quotes { .. } => Mistake::Quotes,
            Self::MissingConversion { .. } => Mistake::MissingConversion,
            Self::ExtraConversion { .. } => Mistake::ExtraConversion,
            Self::FormatConversion | Self::StringForFormat => Mistake::FormatConversion,
            Self::JoinOperator { .. }
            | Self::ListForAppend
            | Self::ListForCons
            | Self::PatternForCons
            | Self::ColonForCons => Mistake::JoinOperator,
            Self::ConsAtEnd => Mistake::ConsAtEnd,
            Self::MissingBrackets(_) => Mistake::MissingBrackets,
            Self::ExtraBrackets { .. } => Mistake::ExtraBrackets,
            Self::ListCommas { .. } => Mistake::ListComma,
            Self::SequenceForTuple | Self::CallForTuple { .. } => Mistake::TupleComma,
            Self::ForeignSyntax { .. } => Mistake::ForeignSyntax,
            Self::RecordCommas => Mistake::RecordComma,
            Self::TupleForCurried { .. } => Mistake::TupleForCurried,
            Self::CurriedForTuple { .. } => Mistake::CurriedForTuple,
            Self::MissingArgument { .. } | Self::Placeholders { .. } | Self::MissingTupleParts => {
                Mistake::MissingArgument
            }
            Self::ExtraArgument { .. } | Self::ExtraTuplePart => Mistake::ExtraArgument,
            Self::MissingParameter { .. } | Self::UnboundParameter { .. } => Mistake::MissingParameter,
            Self::ExtraParameter { .. } | Self::ParameterBeforeFunction { .. } => Mistake::ExtraParameter,
            Self::MissingUnit | Self::MissingUnitParameter { .. } => Mistake::MissingUnit,
            Self::Swapped(_) => Mistake::SwappedArguments,
            Self::WrongLabel { .. } | Self::MissingLabels(_) | Self::MissingTilde { .. } => Mistake::WrongLabel,
            Self::ParameterLabel { .. }
            | Self::MissingDefault { .. }
            | Self::OptionalLast { .. }
            | Self::PassedAsOptional { .. }
            | Self::LabelOrder { .. }
            | Self::LabelWithType { .. } => Mistake::ParameterLabel,
            Self::Ungrouped(_) | Self::SequenceInAssignment { .. } => Mistake::MissingParentheses,
            Self::NegativeArgument { .. } => Mistake::NegativeArgument,
            Self::MisplacedParentheses(_) | Self::AppliedPrinter => Mistake::MisplacedParentheses,
            Self::NestedMatch { .. } => Mistake::NestedMatch,
            Self::ResultAnnotation { .. } => Mistake::ResultAnnotation,
            Self::MissingOperator { .. } => Mistake::MissingOperator,
            Self::ExtraOperator { .. } => Mistake::ExtraOperator,
            Self::ExtraOperation { .. } | Self::ExtraCall { .. } => Mistake::ExtraCall,
            Self::MissingRec { .. } => Mistake::MissingRec,
            Self::MissingElse { .. } | Self::SemicolonForElse => Mistake::MissingElse,
            Self::RunOn { word: Separator::Let, .. } => Mistake::MissingLet,
            Self::RunOn { word: Separator::Else, .. } => Mistake::MissingElse,
            Self::RunOn { word: Separator::Equal, .. } => Mistake::MissingOperator,
            Self::RunOn { word: Separator::Arrow | Separator::Star, .. } => Mistake::MissingToken,
            Self::MissingSemicolon | Self::RunOn { word: Separator::Semicolon, .. } => Mistake::MissingSemicolon,
            Self::UnusedResult { .. } => Mistake::UnusedResult,
            Self::MissingDeref => Mistake::MissingDeref,
            Self::ExtraDeref { .. } => Mistake::ExtraDeref,
            Self::BangForNot => Mistake::BangForNot,
            Self::MissingRef { .. } => Mistake::MissingRef,
            Self::Assignment { .. } => Mistake::Assignment,
            Self::MissingSome => Mistake::MissingSome,
            Self::ExtraSome => Mistake::ExtraSome,
            Self::MissingConstructor { .. } => Mistake::MissingConstructor,
            Self::ConstructorPattern { .. } => Mistake::ConstructorPattern,
            Self::IndexBrackets { .. } | Self::ListForIndex { .. } | Self::CollectionBrackets { .. } => {
                Mistake::IndexBrackets
            }
            Self::MissingProjection { .. } | Self::WholeTuple { .. } | Self::MissingField { .. } => {
                Mistake::MissingProjection
            }
            Self::EmptyValue { .. } => Mistake::EmptyValue,
            Self::WrongAnnotation { .. } => Mistake::WrongAnnotation,
            Self::MissingReturn { .. } | Self::MissingOk | Self::BindForMap { .. } => Mistake::MissingReturn,
            Self::MissingFun { .. } | Self::ConstructorAsFunction { .. } => Mistake::MissingFun,
            Self::MonadicSequence { .. } | Self::WrongBinding { .. } => Mistake::MonadicSequence,
            Self::WrongFunction { .. } | Self::PrinterNeedsFormatter { .. } | Self::WrongOpen { .. } => {
                Mistake::WrongFunction
            }
            Self::WrongVariable { .. } => Mistake::WrongVariable,
            Self::WrongPart { namespace: Namespace::Field, .. } => Mistake::WrongField,
            Self::WrongPart { .. } => Mistake::WrongConstructor,
            Self::ForeignOperator { .. } => Mistake::ForeignOperator,
            Self::MissingOpen { .. } => Mistake::MissingOpen,
            Self::MissingLibrary { .. } => Mistake::MissingLibrary,
            Self::MissingLet { .. } => Mistake::MissingLet,
            Self::DefinedLater { .. } => Mistake::DefinedLater,
            Self::MissingCall { .. } | Self::FieldForFunction { .. } => Mistake::MissingCall,
            Self::MissingModule { .. } | Self::MissingModules { .. } => Mistake::MissingModule,
            Self::MisnamedMember { .. } | Self::UnrepeatedDefinition { .. } => Mistake::MissingMember,
            Self::MissingTypeParameter { .. } => Mistake::MissingParameter,
            Self::OpenRowInType => Mistake::RowAnnotation,
            Self::GadtOrPattern => Mistake::MissingPolymorphism,
            Self::Spelling { .. } | Self::MisspeltTag { .. } => Mistake::Spelling,
            Self::Capital { .. } | Self::LowerCaseModule { .. } => Mistake::CapitalName,
            Self::OpenHidesDefinition { .. } | Self::VariableHides { .. } | Self::OpenHidesOpen { .. } => {
                Mistake::ShadowedName
            }
            Self::MonomorphicComparison { .. } => Mistake::WrongEquality,
            Self::SameName { .. } => Mistake::SameField,
            Self::DuplicateType { .. } => Mistake::DuplicateType,
            Self::DeclaredType { .. }
            | Self::BareConstructor { .. }
            | Self::DeclaredValue { .. }
            | Self::TupleDeclaredApart { .. } => Mistake::WrongDeclaration,
            Self::WrongModule { .. } => Mistake::WrongModule,
            Self::NotMutable { .. } => Mistake::MissingMutable,
            Self::MissingNonrec { .. } => Mistake::MissingNonrec,
            Self::HiddenType { .. } | Self::AbstractInParameter { .. } | Self::UnpackedTypeEscapes { .. } => {
                Mistake::HiddenType
            }
            Self::Monomorphic { .. } => Mistake::MissingPolymorphism,
            Self::ValueRestriction { .. } => Mistake::ValueRestriction,
            Self::MissingCoercion { .. } | Self::WideVariable { .. } => Mistake::MissingCoercion,
            Self::RowBound { .. } => Mistake::RowAnnotation,
            Self::PrivateMethod { .. } => Mistake::PrivateMethod,
            Self::StaleUse(_) => Mistake::StaleUse,
            Self::StaleUses { .. } => Mistake::StaleUses,
            Self::UnmeantChange => Mistake::UnmeantChange,
            Self::Several(causes) => causes[0].mistake(),
        }
    }
}

fn of_slip(slip: &Slip) -> Mistake {
    match slip {
        Slip::Missing { .. } | Slip::MissingMatch { .. } | Slip::UnclosedString | Slip::UnclosedComment => {
            Mistake::MissingToken
        }
        Slip::Extra { .. } | Slip::SemicolonBeforeDefinition | Slip::ExtraMatch | Slip::CommentEnd => {
            Mistake::ExtraToken
        }
        Slip::Instead { .. } | Slip::Reordered { .. } | Slip::SplitToken { .. } => Mistake::WrongToken,
        Slip::Unfinished { .. } | Slip::Misplaced { .. } | Slip::Unreadable => Mistake::UnfinishedCode,
        Slip::SequenceBeforeElse | Slip::SemicolonBeforeElse => Mistake::SequenceBeforeElse,
        Slip::Foreign { .. } | Slip::ForeignComment { .. } | Slip::Braces { .. } => Mistake::ForeignSyntax,
        Slip::KeywordAsName { .. } => Mistake::KeywordAsName,
        Slip::OperatorAsComment { .. } => Mistake::OperatorAsComment,
        Slip::CurriedConstructor { .. } => Mistake::CurriedConstructor,
        Slip::CommaInType => Mistake::TupleType,
        Slip::ValueAsPattern { .. } | Slip::TestAsPattern => Mistake::ValueAsPattern,
        Slip::Conflict { .. } | Slip::LoneMarker => Mistake::ConflictMarkers,
        Slip::Unbracketed { .. } | Slip::TypeParameters | Slip::BlockAsArgument { .. } | Slip::BareOperator { .. } => {
            Mistake::MissingParentheses
        }
        Slip::BareExpression => Mistake::MissingLet,
        Slip::Capital { .. } => Mistake::CapitalName,
        Slip::Hyphen { .. } | Slip::Misspelt { .. } => Mistake::Spelling,
        Slip::MissingTilde { .. } | Slip::TildeInType => Mistake::WrongLabel,
        Slip::SingleQuotes => Mistake::Quotes,
        Slip::LeadingDot => Mistake::FloatLiteral,
        Slip::Pasted { .. } => Mistake::PastedCharacter,
    }
}
