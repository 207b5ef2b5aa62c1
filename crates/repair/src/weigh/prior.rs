//! How likely each cause is to be the mistake, given that its repair mends the error, before the model has spoken.
//!
//! This is the only place with such numbers: a rule says what it has seen, and never how sure it is. They are estimates.
//! The model starts from them, and leaves as they are those of the repairs that it has hardly seen.

use syntax::ast::Label;

use crate::Cause;
use crate::cause::{
    Element, Group, LabelNeed, Loss, Obstacle, Power, Regrouping, Remedy, Separator, Swap, TypeNeed, ValFlaw,
};

/// The text has no other reading.
const CERTAIN: f32 = 0.95;
/// If the edit types, it is what was meant, wherever the search has put the blame.
pub(super) const EVIDENT: f32 = 0.85;
/// A well-known mistake.
const LIKELY: f32 = 0.6;
const PLAUSIBLE: f32 = 0.3;
/// It adds or drops something on the word of the types alone.
const GUESS: f32 = 0.05;

impl Cause {
    /// Between 0 and 1.
    pub(crate) fn prior(&self) -> f32 {
        match self {
            // Until its other readings have been typed.
            Self::Syntax { .. } | Self::UnfinishedLine { .. } => LIKELY,

            // What OCaml has read as something else.
            Self::Capital { .. } | Self::RecordCommas | Self::LabelWithType { .. } | Self::MissingNonrec { .. } => {
                CERTAIN
            }

            // Any comparison would type, and an `else` often does where a `;` does.
            Self::RunOn { word: Separator::Equal | Separator::Star, .. } => LIKELY,
            Self::RunOn { word: Separator::Else, .. } => 0.8,
            Self::RunOn { .. } | Self::ForeignSyntax { .. } => EVIDENT,

            // Declarations.
            Self::DeclaredType { needed_by: TypeNeed::Uses(3..), .. } => 0.9,
            Self::DeclaredType { needed_by: TypeNeed::Uses(2), .. } => LIKELY,
            Self::DeclaredType { .. } | Self::DeclaredValue { flaw: ValFlaw::OtherType, .. } => GUESS,
            Self::DeclaredValue { flaw: ValFlaw::SeparateRows, .. } => 0.8,
            Self::DeclaredValue { flaw: ValFlaw::TooGeneral, .. } | Self::NotMutable { .. } => LIKELY,
            Self::UnrepeatedDefinition { .. } | Self::MissingTypeParameter { .. } => EVIDENT,
            Self::MisnamedMember { .. } | Self::OpenRowInType | Self::MisspeltTag { .. } => LIKELY,
            Self::TupleDeclaredApart { .. } | Self::BareConstructor { .. } => 0.5,
            Self::WrongModule { places: 2.., .. } => LIKELY,
            Self::WrongModule { .. } => GUESS,
            // A type that can be used while it is hidden is hidden on purpose.
            Self::HiddenType { is_usable: true, .. } => 0.1,
            Self::HiddenType { .. } | Self::UnpackedTypeEscapes { .. } | Self::DuplicateType { .. } => EVIDENT,
            Self::AbstractInParameter { other, .. } if other.declaration().is_some_and(|ty| ty.is_abstract) => LIKELY,
            Self::AbstractInParameter { .. } => 0.2,

            // Polymorphism and subtyping.
            Self::Monomorphic { obstacle: Obstacle::Recursion, remedy: Remedy::AbstractTypes(_), .. } => LIKELY,
            Self::Monomorphic { obstacle: Obstacle::Recursion | Obstacle::SharedVariable(_), .. } => 0.7,
            Self::Monomorphic { .. } | Self::ValueRestriction { .. } | Self::GadtOrPattern => EVIDENT,
            Self::WideVariable { .. } | Self::MissingCoercion { is_needed: true, .. } => 0.7,
            Self::MissingCoercion { .. } => LIKELY,
            // An object type is far more often closed by oversight than a variant type is.
            Self::RowBound { is_object: true, .. } => 0.75,
            Self::RowBound { .. } => LIKELY,
            Self::PrivateMethod { is_in_type: true, .. } => 0.9,
            Self::PrivateMethod { .. } => 0.5,

            // The other causes that compete with holes.
            Self::OpenHidesDefinition { .. } | Self::MonomorphicComparison { .. } => EVIDENT,
            Self::OpenHidesOpen { .. } | Self::WrongOpen { .. } => LIKELY,
            Self::SameName { .. } | Self::NestedMatch { .. } | Self::SequenceInAssignment { .. } => 0.8,
            Self::PrinterNeedsFormatter { .. } | Self::AppliedPrinter | Self::MonadicSequence { .. } => EVIDENT,
            Self::ResultAnnotation { is_arrow: true, .. } => 0.7,
            Self::ResultAnnotation { .. } => 0.2,
            Self::ParameterLabel { needed_by: LabelNeed::Use, .. } => PLAUSIBLE,
            Self::ParameterLabel { .. } | Self::PassedAsOptional { .. } | Self::LabelOrder { .. } => 0.7,

            // Numbers and literals.
            Self::BoxedLiteral { .. } | Self::BoxedFormula { .. } | Self::FormatConversion | Self::StringForFormat => {
                EVIDENT
            }
            Self::FloatFormula { converts: false } | Self::IntFormula { is_mixed: true, truncates: false, .. } => {
                LIKELY
            }
            Self::FloatLiteral { .. } | Self::IntLiteral { .. } | Self::Power(Power::Square) => LIKELY,
            Self::Quotes { .. } | Self::ExtraConversion { .. } => LIKELY,
            Self::FloatFormula { .. }
            | Self::FloatRemainder
            | Self::Power(_)
            | Self::MissingConversion { loss: None | Some(Loss::Fraction | Loss::Quotient), .. } => PLAUSIBLE,
            // Whoever wrote floats throughout meant them.
            Self::IntFormula { .. } | Self::MissingConversion { .. } => GUESS,

            // Lists and tuples.
            Self::ListCommas { is_parenthesized: false } | Self::ExtraBrackets { is_around_cons: true } => EVIDENT,
            Self::JoinOperator { old, new: "::" } if *old == "+" => GUESS,
            Self::JoinOperator { .. } | Self::ListForAppend | Self::ConsAtEnd | Self::ExtraBrackets { .. } => LIKELY,
            Self::MissingBrackets(Element::Joined) | Self::CallForTuple { starts_with_function: false } => LIKELY,
            Self::CollectionBrackets { .. } => EVIDENT,
            Self::ListCommas { .. }
            | Self::WholeTuple { .. }
            | Self::ListForCons
            | Self::PatternForCons
            | Self::SequenceForTuple => PLAUSIBLE,
            Self::MissingBrackets(Element::Other) | Self::CallForTuple { .. } => PLAUSIBLE,
            Self::MissingBrackets(Element::Doubtful) => GUESS,

            // Arguments and parameters.
            Self::MissingUnit | Self::MissingUnitParameter { .. } | Self::MissingParameter { is_shifted: true } => {
                EVIDENT
            }
            Self::WrongLabel { old: Label::None, .. } | Self::WrongLabel { new: Label::None, .. } => PLAUSIBLE,
            Self::WrongLabel { .. } | Self::MissingLabels(_) | Self::Swapped(Swap::Parameters { count: 2 }) => EVIDENT,
            Self::MissingDefault { .. } | Self::Swapped(Swap::Parameters { .. }) => LIKELY,
            // A function is more often wrong in its body than in its parameters.
            Self::TupleForCurried { in_definition } | Self::CurriedForTuple { in_definition } if *in_definition => {
                PLAUSIBLE
            }
            Self::TupleForCurried { .. }
            | Self::CurriedForTuple { .. }
            | Self::Swapped(Swap::Arguments { is_plain: true, .. } | Swap::Moved { .. }) => LIKELY,
            Self::MissingArgument { is_namesake: true, .. } => LIKELY,
            Self::MissingArgument { .. } | Self::Placeholders { .. } | Self::MissingTupleParts | Self::Swapped(_) => {
                PLAUSIBLE
            }
            Self::ExtraArgument { .. } | Self::ExtraParameter { .. } | Self::MissingParameter { .. } => PLAUSIBLE,
            Self::ParameterBeforeFunction { .. } | Self::OptionalLast { .. } => EVIDENT,
            Self::ExtraTuplePart | Self::ExtraOperation { .. } | Self::ExtraCall { .. } => GUESS,

            // What belongs together.
            Self::Ungrouped(Group::Tuple) | Self::MisplacedParentheses(Regrouping::OpenEarlier) => PLAUSIBLE,
            Self::Ungrouped(_) | Self::NegativeArgument { is_only_argument: true } => EVIDENT,
            Self::MisplacedParentheses(_) => LIKELY,
            Self::NegativeArgument { .. } | Self::MissingOperator { .. } | Self::ExtraOperator { .. } => PLAUSIBLE,

            // Control, state, and values that are one step from the needed type.
            Self::MissingRec { .. } | Self::MissingSemicolon | Self::ConstructorPattern { .. } => EVIDENT,
            Self::MissingDeref | Self::MissingRef { loss: None } | Self::BangForNot | Self::Assignment { .. } => {
                EVIDENT
            }
            Self::MissingReturn { .. } | Self::MissingOk | Self::BindForMap { .. } | Self::MissingFun { .. } => EVIDENT,
            Self::IndexBrackets { is_contradicted: true, .. }
            | Self::ListForIndex { .. }
            | Self::ConstructorAsFunction { .. } => EVIDENT,
            Self::MissingElse { is_usual: false, .. } => 0.2,
            Self::WrongBinding { .. } => EVIDENT,
            Self::MissingElse { .. } | Self::SemicolonForElse | Self::ExtraDeref { needs_reference: true } => LIKELY,
            Self::UnusedResult { is_statement: true, .. }
            | Self::MissingSome
            | Self::EmptyValue { is_doubtful: false, .. } => LIKELY,
            Self::ExtraDeref { .. } | Self::ExtraSome | Self::WrongAnnotation { .. } | Self::UnusedResult { .. } => {
                PLAUSIBLE
            }
            Self::MissingConstructor { rivals, .. } | Self::MissingField { rivals, .. } => LIKELY / *rivals as f32,
            Self::IndexBrackets { .. }
            | Self::MissingRef { .. }
            | Self::EmptyValue { .. }
            | Self::MissingProjection { .. } => GUESS,

            // Names.
            Self::VariableHides { hides_function: true, .. } => LIKELY,
            Self::VariableHides { .. } => PLAUSIBLE,
            Self::WrongPart { rivals, .. } => PLAUSIBLE / *rivals as f32,
            Self::WrongFunction { .. } | Self::WrongVariable { .. } | Self::MissingCall { .. } => 0.15,

            // Names that are unbound.
            Self::MissingOpen { names: 2.., .. } | Self::MissingLibrary { .. } | Self::LowerCaseModule { .. } => {
                CERTAIN
            }
            Self::ForeignOperator { .. } | Self::MissingTilde { .. } | Self::ColonForCons => EVIDENT,
            Self::MissingLet { .. } | Self::FieldForFunction { .. } | Self::DefinedLater { .. } => 0.7,
            Self::Spelling { .. } | Self::MissingModule { .. } | Self::MissingModules { .. } => LIKELY,
            Self::MissingOpen { .. } => PLAUSIBLE,
            Self::UnboundParameter { .. } => GUESS,

            // Changes since the baseline.
            Self::StaleUse(_) | Self::StaleUses { .. } | Self::UnmeantChange => CERTAIN,
            Self::Several(causes) => causes.iter().map(Self::prior).fold(CERTAIN, f32::min),
        }
    }
}
