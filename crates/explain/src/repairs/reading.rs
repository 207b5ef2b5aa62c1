//! How OCaml has read the code that a repair rewrites, where two types alone would not lead to that repair.

use repair::Cause;
use repair::call::{label_name, written};
use repair::cause::{Group, Power, Regrouping, Swap};

use crate::report::Text;
use crate::spelling::twin;
use crate::text::{count, listing, ordinal, plural};

/// For a repair that was found at a hole, or for an unbound name. `None` if the types say it all.
pub(crate) fn reading(cause: &Cause) -> Option<Text> {
    Some(match &cause.parts()[0] {
        Cause::FloatFormula { .. } | Cause::FloatRemainder => {
            say!("this computes with integers, where floats are meant")
        }
        Cause::IntFormula { .. } => say!("this computes with floats, where integers are meant"),
        Cause::FloatLiteral { count: 2.. } => say!("these numbers are integers, where floats are needed"),
        Cause::BoxedFormula { module } => {
            say!("these operators work on `int` only, and not on the numbers of {}", module)
        }
        Cause::Power(Power::FloatOperator) => say!("`^` joins strings, and computes no power"),
        Cause::Power(_) => say!("no operator computes the power of an integer"),
        Cause::FormatConversion => say!("this format does not fit the values that it is given"),
        Cause::StringForFormat => say!("with a name of its own, this literal is a string and no format"),
        Cause::JoinOperator { old, new } => say!("{} does not fit its operands, as {} does", old, new),
        Cause::ListForAppend | Cause::ListForCons | Cause::PatternForCons => {
            say!("these brackets make a list of exactly two elements, of which one is itself a list")
        }
        Cause::ConsAtEnd | Cause::Swapped(Swap::ListAndElement) => {
            say!("`::` takes the element on its left, and the list on its right")
        }
        Cause::ExtraBrackets { is_around_cons: true } => {
            say!("with its brackets, this matches a list whose one element is a list")
        }
        Cause::ListCommas { .. } => say!("with commas, this is one tuple and not several elements"),
        Cause::WholeTuple { name } => say!("{} is bound to a whole tuple, but is used as one of its parts", name),
        Cause::SequenceForTuple => say!("with `;`, this is a sequence and no tuple"),
        Cause::CallForTuple { .. } => say!("without commas, this is a call and no tuple"),
        Cause::TupleForCurried { in_definition: false } => {
            say!("this is one tuple, but the function takes its parts one by one")
        }
        Cause::TupleForCurried { .. } => {
            say!("this parameter is one tuple, but the function is given its parts one by one")
        }
        Cause::CurriedForTuple { in_definition: false } => {
            say!("these are separate arguments, but the function takes one tuple")
        }
        Cause::CurriedForTuple { .. } => say!("these are separate parameters, but the function is given one tuple"),
        Cause::MissingArgument { .. } | Cause::Placeholders { count: 1 } => say!("this call lacks an argument"),
        Cause::Placeholders { .. } => say!("this call lacks several arguments"),
        Cause::MissingUnit => say!("this call lacks its `()`"),
        Cause::MissingUnitParameter { function } => say!("{} has no parameter, but is called with `()`", function),
        Cause::ExtraArgument { index, .. } => say!("this {} argument is one too many", ordinal(*index)),
        Cause::MissingParameter { .. } => say!("this function has one parameter too few"),
        Cause::ExtraParameter { name } => say!("the function is never given the parameter {}", name),
        Cause::Swapped(Swap::Arguments { .. }) => say!("the function takes these arguments in the other order"),
        Cause::Swapped(Swap::Moved { .. }) => say!("the function takes these arguments in another order"),
        Cause::Swapped(Swap::FunctionAndArgument) => say!("the function stands after its argument here"),
        Cause::Swapped(Swap::Parameters { .. }) => say!("these parameters are given their values in another order"),
        Cause::Swapped(Swap::TupleParts) => say!("these parts are needed in the other order"),
        Cause::WrongLabel { old, new } => match (written(*old), written(*new)) {
            (Some(given), Some(needed)) => say!("this argument is passed as {}, but is needed as {}", given, needed)
                .then(twin(label_name(*old)?, &[label_name(*new)?])),
            (Some(old), None) => say!("this argument is passed as {}, but is needed without a label", old),
            (None, new) => say!("this call lacks the label {}", new?),
        },
        Cause::MissingLabels(labels) => {
            let labels: Vec<String> = labels.iter().copied().filter_map(written).collect();
            say!("this call lacks the label{} {}", plural(labels.len()), listing(&labels, "and"))
        }
        Cause::Ungrouped(Group::BeforeComma) => say!("without parentheses, this takes in the comma after it"),
        Cause::Ungrouped(Group::Head) => say!("without parentheses, `::` takes only the last part of this tuple"),
        Cause::Ungrouped(Group::Read) => say!("without parentheses, `!` applies to what is before the dot"),
        Cause::Ungrouped(_) => say!("without parentheses, this is not read as one argument"),
        Cause::NegativeArgument { .. } => say!("without parentheses, this `-` subtracts"),
        Cause::MisplacedParentheses(Regrouping::Remove) => {
            say!("these parentheses make one call of what are several arguments")
        }
        Cause::MisplacedParentheses(_) => say!("these parentheses give an argument to the wrong function"),
        Cause::AppliedPrinter => {
            say!("`%a` takes a printer and its value as two arguments, but they are one call here")
        }
        Cause::VariableHides { name, .. } => say!("this {} hides an earlier one, which a later use needs", name),
        Cause::MissingOperator { operator } => say!("without {} between them, these are read as a call", operator),
        Cause::ExtraOperator { function } => say!("the operator keeps {} from being applied to what follows", function),
        Cause::ExtraOperation { operator } => say!("{} does not fit here, and one of its operands does", operator),
        Cause::ExtraCall { function, .. } | Cause::ExtraConversion { function } => {
            say!("{} does not fit here, and what it is given does", function)
        }
        Cause::ParameterBeforeFunction { name, .. } => {
            say!("`function` takes one more parameter after {}, which nothing uses", name)
        }
        Cause::ExtraTuplePart => say!("this tuple has one part too many"),
        Cause::OptionalLast { label, .. } => {
            say!("no parameter without a label follows {}, so every call waits for it", format!("?{label}"))
        }
        Cause::WrongBinding { old, new } if old == "let" => {
            say!("this `let` leaves the value wrapped, where {} would take it out", new)
        }
        Cause::WrongBinding { old, new } => say!("{} does not fit here, as {} does", old, new),
        Cause::ConstructorAsFunction { .. } => say!("a constructor is no function"),
        Cause::MissingDefault { label, .. } => say!("{} has no default", format!("?{label}")),
        Cause::ListForIndex { .. } => say!("without a dot, these brackets make a list, and index nothing"),
        Cause::MissingRec { function } => say!("without `rec`, {} cannot call itself", function),
        Cause::MissingElse { .. } | Cause::SemicolonForElse => say!("this `if` has no `else`"),
        Cause::MissingSemicolon => say!("without `;`, what follows is read as more arguments"),
        Cause::BangForNot => say!("`!` reads a reference, and does not negate"),
        Cause::Assignment { operator } => say!("this must assign with {}", operator),
        Cause::IndexBrackets { is_string: true, .. } => say!("these brackets index an array, and no string"),
        Cause::IndexBrackets { .. } => say!("these brackets index a string, and no array"),
        Cause::BindForMap { bind, .. } => say!("what follows this {} is not wrapped again", bind),
        _ => return None,
    })
}

/// What binds an unbound name, or would. `None` if the error's own words say that already.
pub(crate) fn remedy(cause: &Cause) -> Option<Text> {
    Some(match cause {
        Cause::Spelling { new, .. } => say!("did you mean {}?", new),
        Cause::ForeignOperator { new, .. } => say!("in OCaml that is {}", new),
        Cause::MissingModule { old, module, name } if old != name.as_str() => {
            say!("the module {} has {}", module, name)
        }
        Cause::MissingModule { module, .. } => say!("the module {} has it", module),
        Cause::MissingOpen { module, names: ..2, .. } => say!("the module {} has it, but is not opened", module),
        Cause::MissingOpen { module, names, .. } | Cause::MissingModules { module, names } => {
            say!("the module {} has it and {}, but is not opened", module, count(names - 1, "other missing name"))
        }
        Cause::MissingLibrary { library } => {
            say!("it is in the library {}, which this file's dune stanza does not list", library)
        }
        Cause::LowerCaseModule { module } => say!("the module {} starts with a capital", module),
        Cause::FieldForFunction { function } => {
            say!("{} is a function, which is written before its argument", function)
        }
        Cause::MissingTypeParameter { ty, .. } => say!("it is no parameter of {}", ty),
        Cause::MissingLet { .. } => say!("without `let`, the `=` after it compares, and defines nothing"),
        Cause::ColonForCons => say!("after one `:` it is read as a type: a list is made with `::`"),
        Cause::Assignment { operator } => {
            say!("only an instance variable is assigned to by its name with `<-`: a reference takes {}", operator)
        }
        _ => return None,
    })
}
