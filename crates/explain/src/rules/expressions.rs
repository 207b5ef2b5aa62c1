//! Words for the rules of expressions and patterns.

use types::ExprRule;

use crate::report::Text;
use crate::text::Words;

pub(crate) fn describe(rule: &ExprRule) -> Text {
    match rule {
        ExprRule::NotAnInstanceVariable(name) => say!("{} is an ordinary variable, which never changes", name)
            .then(say!("`<-` assigns to a field, an element or an instance variable, and `:=` to a reference")),
        ExprRule::UnsuitedFormatOption(conversion) => say!(
            "{} has a flag, a width or a precision that is incomplete, or that this conversion cannot take",
            conversion
        ),
        ExprRule::LabelsInOtherOrder => say!(
            "this function's type is known only from its calls, so all of them must give the same labels in the same order"
        ),
        ExprRule::ExistentialInDefinition => {
            say!("a constructor with existential types needs a `match`, or a plain `let … in` without attributes")
        }
        ExprRule::QuantifiedVariableEscapes => say!(
            "this is less general than its annotation: a quantified variable is tied to a type outside the quantifier"
        ),
        ExprRule::PolymorphicComputation => say!(
            "this is computed, so it cannot be as polymorphic as it must be here: only a function or another value can"
        ),
        ExprRule::AmbiguousPattern => say!(
            "this pattern gives the matched value a type that is right only by its own equation: annotate that value"
        ),
        ExprRule::OnlyExceptionCases => say!("a `match` needs a case for a value too, not only for exceptions"),
        ExprRule::NeedsInlineRecord(name) => say!("the constructor {} takes a record, written in braces", name),
        ExprRule::NotAnInlineRecord => {
            say!("only a name that a pattern of this constructor has bound can stand for its inline record")
        }
        ExprRule::InlineRecordEscapes => {
            say!("a constructor's inline record cannot be used as a value of its own, only through its fields")
        }
        ExprRule::NamedTypesNeedAnnotation => {
            say!("the types that a pattern names with `(type …)` must be given by an annotation on its argument")
        }
        ExprRule::NamedTypeIsNoExistential => {
            say!("each type that a pattern names with `(type …)` must be one of the constructor's existential types")
        }
        ExprRule::AnnotatedInlineRecord => say!("a constructor's inline record has no type that can be written"),
        ExprRule::NotAnExtension(name) => say!("the constructor {} does not belong to an extensible type", name),
        ExprRule::NestedExceptionPattern => say!("an `exception` pattern can only be a whole case of a `match`"),
        ExprRule::HoleBindsModule => say!("the pattern binds a module that is used"),
        ExprRule::RecursivePattern => say!("`let rec` can only define names, not other patterns"),
        ExprRule::RecursiveValueNeeded(name) => {
            say!("a `let rec` that is not a function cannot use {} to compute a value, as that has none yet", name)
        }
        ExprRule::NotRefuted => say!("`.` says that no value gets to this case, but one does"),
        ExprRule::OpenTupleOfUnknownType => {
            say!("a pattern with `..` needs a tuple whose type is known here, with these labels and more")
        }
        ExprRule::TagWithBothArities(name) => {
            say!("the tag {} is matched both with an argument and without one", format!("`{name}"))
        }
        ExprRule::NotAVariantType(name) => say!("`#` needs a polymorphic variant type, and {} is none", name),
        ExprRule::WeakVariableOfLaterType => say!(
            "this fixes the type of an earlier value, which was not generalized, to a type that is defined after that value: define the type first"
        ),
        ExprRule::ParameterNeedsEquation { position, ty } => say!(
            "the type {} has no arrow for parameter {} of this function, unless by the equation of an earlier pattern: start another `fun` there",
            ty,
            Words(position)
        ),
        ExprRule::RepeatedLabel(name) => say!("this tuple has the label {} twice", name),
        ExprRule::LabelledArguments(name) => {
            say!("the arguments of the constructor {} cannot have labels: give it an inline record for that", name)
        }
    }
}
