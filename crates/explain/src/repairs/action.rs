//! What the edits of a repair do, in the imperative.

use repair::Cause;
use repair::call::written;
use repair::cause::{Adaptation, Group, Literal, Power, Regrouping, Remedy, Swap};
use repair::tree::qualified;
use types::Namespace;

use crate::report::Text;
use crate::text::{Words, listing, ordinal, plural};

/// `here` is the start of the text that it blames.
pub(super) fn action(cause: &Cause, here: &str) -> Text {
    match cause {
        Cause::Syntax { slip, .. } => super::slips::action(slip, here),
        Cause::UnfinishedLine { .. } => say!("Leave out the line"),
        Cause::FloatFormula { converts: false } => say!("Compute with floats"),
        Cause::FloatFormula { converts: true } => say!("Convert the integers, and compute with floats"),
        Cause::FloatRemainder => say!("Take the remainder with `Float.rem`"),
        Cause::IntFormula { .. } => say!("Compute with integers"),
        Cause::FloatLiteral { count: 1 } => say!("Write a float"),
        Cause::FloatLiteral { .. } => say!("Write floats"),
        Cause::IntLiteral { .. } | Cause::Quotes { needed: Literal::Int } => say!("Write an integer"),
        Cause::BoxedLiteral { ty } => say!("Write it as {}", ty),
        Cause::BoxedFormula { module } => say!("Compute with {}", module),
        Cause::Power(Power::Square) => say!("Multiply it by itself"),
        Cause::Power(Power::FloatOperator) => say!("Use `**` instead of `^`"),
        Cause::Power(Power::ThroughFloats) => say!("Compute the power with floats"),
        Cause::Quotes { needed: Literal::String } => say!("Write a string"),
        Cause::Quotes { needed: Literal::Char } => say!("Write a character"),
        Cause::MissingConversion { function, .. } => say!("Convert with {}", function),
        Cause::ExtraConversion { function } => say!("Remove {}", function),
        Cause::FormatConversion => say!("Change the format"),
        Cause::StringForFormat => say!("Make it a format with `format_of_string`"),

        Cause::JoinOperator { old, new } => say!("Use {} instead of {}", new, old),
        Cause::ListForAppend => say!("Join the lists with `@`"),
        Cause::ListForCons => say!("Put the element in front with `::`"),
        Cause::PatternForCons => say!("Match the rest of the list with `::`"),
        Cause::ConsAtEnd => say!("Add the element at the end"),
        Cause::MissingBrackets(_) => say!("Make it a list of one"),
        Cause::ExtraBrackets { .. } => say!("Remove the brackets"),
        Cause::ListCommas { .. } => say!("Separate the elements with `;`"),
        Cause::SequenceForTuple | Cause::CallForTuple { .. } => say!("Separate the parts with commas"),
        Cause::CollectionBrackets { is_array: true } => say!("Write an array"),
        Cause::CollectionBrackets { is_array: false } => say!("Write a list"),
        Cause::WholeTuple { name } => say!("Bind {} to one part", name),
        Cause::RecordCommas => say!("Separate the fields with `;`"),

        Cause::TupleForCurried { in_definition: false } => say!("Give the arguments one by one"),
        Cause::TupleForCurried { in_definition: true } => say!("Take the parameters one by one"),
        Cause::CurriedForTuple { in_definition: false } => say!("Give the arguments as a tuple"),
        Cause::CurriedForTuple { in_definition: true } => say!("Take the parameters as a tuple"),
        Cause::MissingArgument { argument, .. } => say!("Add the argument {}", argument),
        Cause::Placeholders { count } => say!("Add the missing argument{}, to be filled in", plural(*count)),
        Cause::MissingTupleParts => say!("Pass on the other parts of the tuple"),
        Cause::ExtraArgument { code: Some(code), .. } => say!("Remove the argument {}", code),
        Cause::ExtraArgument { index, .. } => say!("Remove the {} argument", ordinal(*index)),
        Cause::MissingParameter { .. } => say!("Add a parameter"),
        Cause::ParameterBeforeFunction { name, matches: true } => say!("Match on {} instead", name),
        Cause::ExtraTuplePart => say!("Leave out a part of the tuple"),
        Cause::OptionalLast { adds_unit: true, .. } => say!("End the parameters, and each call, with `()`"),
        Cause::OptionalLast { label, .. } => say!("Put {} before the other parameters", format!("?{label}")),
        Cause::ExtraParameter { name } | Cause::ParameterBeforeFunction { name, .. } => {
            say!("Remove the parameter {}", name)
        }
        Cause::MissingDefault { label, value: Some(value) } => say!("Give {} the default {}", label, value),
        Cause::MissingDefault { label, .. } => say!("Give {} a default, to be filled in", label),
        Cause::MissingUnit => say!("Add `()`"),
        Cause::MissingUnitParameter { function } => say!("Make {} a function of `()`", function),
        Cause::Swapped(swap) => swapping(*swap),
        Cause::WrongLabel { new, .. } => {
            written(*new).map_or_else(|| say!("Remove the label"), |new| say!("Pass it as {}", new))
        }
        Cause::MissingLabels(labels) => {
            say!("Add {}", listing(&labels.iter().copied().filter_map(written).collect::<Vec<_>>(), "and"))
        }
        Cause::ParameterLabel { parameter, .. } => say!("Write the parameter as {}", parameter),
        Cause::PassedAsOptional { argument, .. } => say!("Pass it as {}", argument),
        Cause::LabelWithType { label, bound } => say!("Write the parameter as {}", format!("~({label} : {bound})")),

        Cause::Ungrouped(Group::Operation) => say!("Put the argument in parentheses"),
        Cause::Ungrouped(Group::Calls { count }) => say!("Put the inner call{} in parentheses", plural(*count)),
        Cause::Ungrouped(Group::Read) => say!("Put what is read in parentheses"),
        Cause::Ungrouped(Group::Tuple | Group::Head) => say!("Put the tuple in parentheses"),
        Cause::Ungrouped(Group::BeforeComma) => say!("End it before the comma"),
        Cause::SequenceInAssignment { .. } => say!("Put the sequence in parentheses"),
        Cause::NegativeArgument { .. } => say!("Put the negative argument in parentheses"),
        Cause::MisplacedParentheses(Regrouping::OpenEarlier) => say!("Open the parenthesis earlier"),
        Cause::MisplacedParentheses(Regrouping::CloseEarlier) => say!("Close the parenthesis earlier"),
        Cause::MisplacedParentheses(Regrouping::Remove) => say!("Remove the parentheses"),
        Cause::NestedMatch { case: Some(case) } => say!("Close the inner `match` before the case {}", case),
        Cause::NestedMatch { case: None } => say!("Close the inner `match` before the outer cases"),
        Cause::ResultAnnotation { annotated, .. } => say!("Annotate the parameter: {}", annotated),
        Cause::MissingOperator { operator } => say!("Insert {}", operator),
        Cause::ExtraOperator { function } => say!("Apply {} to what follows", function),
        Cause::ExtraOperation { operator } => say!("Keep only one side of {}", operator),
        Cause::ExtraCall { function, .. } => say!("Remove the call of {}", function),

        Cause::MissingRec { function } => say!("Make {} recursive with `let rec`", function),
        Cause::MissingElse { value: Some(value), .. } => say!("Add {}", format!("else {value}")),
        Cause::MissingElse { .. } => say!("Add an `else`, to be filled in"),
        Cause::SemicolonForElse => say!("Replace the `;` by `else`"),
        Cause::ForeignSyntax { old, new } => say!("Use {} instead of {}", *new, *old),
        Cause::RunOn { word, .. } => say!("Insert {}", word.text()),
        Cause::MissingSemicolon => say!("Insert `;`"),
        Cause::UnusedResult { .. } => say!("Ignore the result"),
        Cause::MissingDeref => say!("Read the reference"),
        Cause::ExtraDeref { .. } => say!("Remove the `!`"),
        Cause::BangForNot => say!("Negate with `not`"),
        Cause::MissingRef { .. } => say!("Make it a reference"),
        Cause::Assignment { operator } => say!("Assign with {}", operator),

        Cause::MissingSome => say!("Wrap it in `Some`"),
        Cause::ExtraSome => say!("Remove the `Some`"),
        Cause::MissingConstructor { name, .. } => say!("Wrap it in {}", name),
        Cause::MissingField { name, .. } => say!("Take its field {}", name),
        Cause::ConstructorPattern { given: 0, .. } => say!("Match its argument too"),
        Cause::ConstructorPattern { takes: 0, .. } => say!("Remove the argument"),
        Cause::ConstructorPattern { .. } => say!("Match its other arguments too"),
        Cause::IndexBrackets { is_string: true, .. } | Cause::ListForIndex { is_string: true } => {
            say!("Index it as a string")
        }
        Cause::ConstructorAsFunction { name } => say!("Write a function that applies {}", name),
        Cause::IndexBrackets { .. } | Cause::ListForIndex { .. } => say!("Index it as an array"),
        Cause::MissingProjection { function } => say!("Take one part with {}", function),
        Cause::EmptyValue { old, new, .. } | Cause::WrongFunction { old, new } | Cause::WrongVariable { old, new } => {
            say!("Replace {} by {}", old, new)
        }
        Cause::WrongAnnotation { new } | Cause::RowBound { new, .. } => say!("Change this type to {}", new),

        Cause::MissingReturn { function } => say!("Wrap it with {}", function),
        Cause::WrongBinding { old, new } => say!("Use {} instead of {}", new, old),
        Cause::MissingOk => say!("Wrap it in `Ok`"),
        Cause::BindForMap { bind, map } => say!("Use {} for the last {}", map, bind),
        Cause::MissingFun { head, .. } => say!("Add {}", head),
        Cause::MonadicSequence { form, .. } => say!("Bind it: {}", form),

        Cause::PrinterNeedsFormatter { new, .. } => say!("Use {}", new),
        Cause::WrongPart { old, new, .. } | Cause::Spelling { old, new } => say!("Replace {} by {}", old, new),
        Cause::MissingCall { function } => say!("Apply {} to it", function),
        Cause::ForeignOperator { old, new } => say!("Use {} instead of {}", new, old),
        Cause::MissingModule { old, module, name } => say!("Replace {} by {}", old, qualified(module, *name)),
        Cause::MissingOpen { module, .. } => say!("Add {}", format!("open {module}")),
        Cause::MissingModules { module, .. } => say!("Write {} before each of these names", format!("{module}.")),
        Cause::MissingLibrary { library } => say!("Add {} to the libraries in `dune`", library),
        Cause::LowerCaseModule { module } => say!("Write the module as {}", module),
        Cause::FieldForFunction { function } => say!("Apply {} to it", function),
        Cause::MissingLet { name } => say!("Define {} with `let`", name),
        Cause::MissingTilde { label } => say!("Write the label as {}", format!("~{label}:")),
        Cause::UnboundParameter { name, function } => say!("Make {} a parameter of {}", name, function),
        Cause::ColonForCons => say!("Use `::` instead of `:`"),
        Cause::DefinedLater { name, is_joined: false } => say!("Move the definition of {} up", name),
        Cause::DefinedLater { name, is_joined: true } => say!("Define {} together with this, with `and`", name),
        Cause::Capital { new, .. } => say!("Rename it to {}", new),
        Cause::OpenHidesDefinition { name, new, .. } => say!("Rename the hidden {} to {}", name, new),
        Cause::OpenHidesOpen { name, earlier, .. } => say!("Use {}", qualified(earlier, *name)),
        Cause::WrongOpen { module, new, .. } => say!("Open {} instead of {}", new, module),
        Cause::MonomorphicComparison { instead, .. } => say!("Compare with {}", instead),
        Cause::SameName { annotation, .. } => say!("Annotate it as {}", annotation),
        Cause::MisspeltTag { old, new } => say!("Replace {} by {}", format!("`{old}"), format!("`{new}")),
        Cause::MissingTypeParameter { variable, ty } => say!("Make {} a parameter of {}", variable, ty),
        Cause::DuplicateType { original: Some(original), .. } => say!("Declare it equal to {}", original),
        Cause::DuplicateType { .. } => say!("Remove the second definition"),

        Cause::DeclaredType { needed, .. } => say!("Declare it with {}", needed),
        Cause::WrongModule { old, new, .. } => say!("Give {} instead of {}", new, old),
        Cause::VariableHides { name, new, .. } => say!("Rename the inner {} to {}", name, new),
        Cause::WideVariable { name, pattern } => say!("Narrow it with {}", format!("{pattern} as {name}")),
        Cause::BareConstructor { name, needed } => say!("Let {} take {}", name, needed),
        Cause::LabelOrder { .. } => say!("Put the labels in the order of the function that is passed"),
        Cause::AppliedPrinter => say!("Give the printer and its value apart"),
        Cause::DeclaredValue { has, .. } => say!("Declare it as {}", has),
        Cause::TupleDeclaredApart { constructor, .. } => say!("Let {} take one tuple", constructor),
        Cause::NotMutable { field } => say!("Declare {} `mutable`", field),
        Cause::OpenRowInType => say!("Allow only these tags"),
        Cause::MisnamedMember { namespace: Namespace::Type, old, new } => say!("Add {}", format!("type {new} = {old}")),
        Cause::MisnamedMember { old, new, .. } => say!("Rename {} to {}", old, new),
        Cause::UnrepeatedDefinition { name, .. } => say!("Repeat the definition of {} in the module", name),
        Cause::MissingNonrec { .. } => say!("Add `nonrec`"),
        Cause::HiddenType { equation, is_inside: true, .. } => say!("Declare {}", equation),
        Cause::HiddenType { equation, .. } | Cause::AbstractInParameter { equation, .. } => {
            say!("Add {}", format!("with {equation}"))
        }
        Cause::UnpackedTypeEscapes { equation, .. } => say!("Name the type with {}", format!("with {equation}")),

        Cause::Monomorphic { name, remedy, .. } => remedying(name, remedy),
        Cause::GadtOrPattern => say!("Give each pattern a case of its own"),
        Cause::ValueRestriction { name, .. } => say!("Write out the parameter of {}", name),
        Cause::MissingCoercion { target, .. } => say!("Coerce it with {}", format!(":> {target}")),
        Cause::PrivateMethod { name, .. } => say!("Make {} public", name),

        Cause::StaleUse(adaptation) => adapting(adaptation),
        Cause::StaleUses { adaptation, count } => say!("{} in all {} uses", adapting(adaptation), Words(count)),
        Cause::UnmeantChange => say!("Undo the change"),
        Cause::Several(causes) => several(causes),
    }
}

fn swapping(swap: Swap) -> Text {
    match swap {
        Swap::Arguments { count: 2, .. } => say!("Swap the arguments"),
        Swap::Arguments { first, second, .. } => say!("Swap the {} and {} arguments", ordinal(first), ordinal(second)),
        Swap::Moved { from, to } => say!("Make the {} argument the {}", ordinal(from), ordinal(to)),
        Swap::FunctionAndArgument => say!("Put the function first"),
        Swap::Parameters { count: 2 } => say!("Swap the parameters"),
        Swap::Parameters { .. } => say!("Reorder the parameters"),
        Swap::TupleParts => say!("Swap the parts"),
        Swap::ListAndElement => say!("Put the element in front"),
    }
}

fn remedying(name: &str, remedy: &Remedy) -> Text {
    match remedy {
        Remedy::AbstractTypes(names) => {
            let names: String = names.iter().map(|name| format!(" {name}")).collect();
            say!("Annotate {} with {}", name, format!("type{names}."))
        }
        Remedy::Quantifier(quantifier) => say!("Start the annotation with {}", quantifier),
        Remedy::Annotation(annotation) => say!("Annotate {} with {}", name, annotation),
        Remedy::FieldVariable(variable) => {
            say!("Move {} from the record to the field {}", format!("'{variable}"), name)
        }
        Remedy::OwnLet => say!("Define {} in a `let` of its own", name),
        Remedy::LocalType(variable) => say!("Make it local with {}", format!("(type {variable})")),
    }
}

fn adapting(adaptation: &Adaptation) -> Text {
    match adaptation {
        Adaptation::Rename { old, new } => say!("Rename {} to {}", old, new),
        Adaptation::AddUnit => say!("Add `()`"),
        Adaptation::RemoveArgument => say!("Remove the argument that is no longer taken"),
        Adaptation::Relabel(label) => {
            written(*label).map_or_else(|| say!("Remove the label"), |label| say!("Use the label {}", label))
        }
        Adaptation::Reorder => say!("Put the arguments in the new order"),
    }
}

fn several(causes: &[Cause]) -> Text {
    let mut actions: Vec<Text> = causes.iter().map(|cause| action(cause, "")).collect();
    actions.dedup();
    match &actions[..] {
        [only] => only.clone(),
        [first, second] if causes.len() == 2 => say!("{}, and {}", first, second.clone().uncapitalized()),
        _ => say!("Correct the mistake"),
    }
}
