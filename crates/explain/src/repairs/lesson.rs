//! What a mistake is, for a beginner. Backquotes mark code.

use repair::cause::{Group, Separator};
use repair::{Cause, Mistake};
use syntax::ast::Label;

/// That of its mistake, unless that does not hold of this cause.
pub(super) fn lesson(cause: &Cause) -> &'static str {
    match &cause.parts()[0] {
        Cause::Syntax { slip, .. } if let Some(lesson) = super::slips::lesson(slip) => lesson,
        Cause::RunOn { word: Separator::Arrow | Separator::Star, .. } => {
            "Two types or patterns side by side are read as a constructor and its argument."
        }
        Cause::FloatRemainder => "`mod` works on integers only. Floats have `Float.rem`.",
        Cause::StringForFormat => {
            "A string literal is a format only where a format is expected. Anywhere else it is a string."
        }
        Cause::WrongLabel { old: Label::Named(_), new: Label::Named(_) | Label::None } => {
            "A call can use only the labels that its function has."
        }
        Cause::MissingTypeParameter { .. } => "A type can use only the variables that stand before its name.",
        Cause::OpenRowInType => "`[> … ]` stands for many types. A definition names one.",
        Cause::GadtOrPattern => "Only a pattern with one constructor of a GADT refines a type.",
        Cause::MisspeltTag { .. } => "A tag needs no declaration, so a slip in its name makes another tag.",
        Cause::WrongOpen { .. } => "An operator means what the last opened module that has it defines.",
        Cause::VariableHides { .. } => "A variable hides every earlier one of its name, also if a pattern binds it.",
        Cause::WideVariable { .. } => {
            "A case takes no tag from the type of later ones. Only `as` gives a narrower type."
        }
        Cause::LabelOrder { .. } => "Labels go in any order only in a call of a function whose type is known already.",
        Cause::AppliedPrinter => "`%a` calls the printer itself, with the output and the value that follows.",
        Cause::MissingTupleParts => "A function that takes a tuple needs all of its parts.",
        Cause::MissingUnitParameter { .. } => "A definition without parameters is a value. With `()` it is a function.",
        Cause::LabelWithType { .. } => {
            "`~label:name` gives a parameter another name. Its type goes in `~(label : type)`."
        }
        Cause::Ungrouped(Group::Tuple) => {
            "A function takes its arguments before any comma does. A tuple needs parentheses."
        }
        Cause::Ungrouped(Group::BeforeComma) => {
            "A `fun` or an `if` takes in a comma after it, unless it has parentheses."
        }
        Cause::Ungrouped(Group::Head) => "`::` applies before any comma does. A tuple on its left needs parentheses.",
        Cause::Ungrouped(Group::Read) => "`!` applies before a dot does. A field or an element needs parentheses.",
        Cause::MissingDefault { .. } => "An optional parameter is an option in its function, unless it has a default.",
        Cause::ConstructorAsFunction { .. } => {
            "A constructor cannot be passed without its argument. A `fun` that applies it can."
        }
        Cause::SequenceInAssignment { .. } => "A `;` ends an assignment. A sequence on its right needs parentheses.",
        Cause::MissingField { .. } => "A record is one value. `.field` takes a part of it.",
        Cause::FieldForFunction { .. } => "Only a record has fields. A function is written before its argument.",
        Cause::LowerCaseModule { .. } => {
            "The name of a module starts with a capital. After any other name, `.` takes a field."
        }
        Cause::MissingTilde { .. } => "A label is written `~label:value`. Without the `~`, it is read as a variable.",
        Cause::UnboundParameter { .. } => "A function can use its parameters, and what is defined before it.",
        Cause::ColonForCons => "`::` puts an element in front of a list. One `:` is followed by a type.",
        Cause::ExtraOperation { .. } => "One operand has the type that is needed, without the operation.",
        Cause::ParameterBeforeFunction { .. } => "`function` takes a parameter of its own, and matches on that.",
        Cause::ExtraTuplePart => "Tuples agree only if they have the same number of parts.",
        Cause::OptionalLast { .. } => {
            "An optional argument is left out only when a later one without a label is given."
        }
        Cause::WrongBinding { .. } => {
            "`let` names a wrapped value as it is. A bind takes out what is in it, and a map also wraps what follows."
        }
        Cause::CollectionBrackets { .. } => "`[a; b]` is a list, and `[|a; b|]` is an array.",
        Cause::WholeTuple { .. } => "A name stands for a whole tuple. A pattern with commas takes its parts.",
        Cause::MissingOk => "A result is either `Ok` with a value, or `Error`.",
        Cause::BindForMap { .. } => "What follows a bind must be wrapped again. What follows a map is a plain value.",
        Cause::MissingFun { is_after_bind: true, .. } => {
            "The right side of a bind is a function, which gets the result of the left side."
        }
        Cause::UnpackedTypeEscapes { .. } => {
            "The types of a first-class module have no name outside, unless `with type` gives one."
        }
        Cause::RowBound { is_object: true, .. } => "`< … >` has exactly these methods, and `< …; .. >` at least these.",
        cause => of_mistake(cause.mistake()),
    }
}

fn of_mistake(mistake: Mistake) -> &'static str {
    match mistake {
        Mistake::FloatOperator => {
            "`+`, `-`, `*` and `/` work on integers only. Floats have their own operators: `+.`, `-.`, `*.` and `/.`."
        }
        Mistake::IntOperator => "`+.`, `-.`, `*.` and `/.` work on floats only. Integers use `+`, `-`, `*` and `/`.",
        Mistake::FloatLiteral => "A number without a point is an integer, and never turns into a float by itself.",
        Mistake::IntLiteral => "A number with a point is a float, and never turns into an integer by itself.",
        Mistake::Quotes => "Double quotes make a string, single quotes make a character, and a number has none.",
        Mistake::MissingConversion => "OCaml never converts a value to another type by itself.",
        Mistake::JoinOperator => {
            "`::` puts one element in front of a list, `@` joins two lists, and `^` joins two strings."
        }
        Mistake::ConsAtEnd => "`::` adds an element at the front only. To add one at the end, join two lists with `@`.",
        Mistake::MissingBrackets => "A single element is not a list. Brackets make a list of one.",
        Mistake::ExtraBrackets => "Brackets make a new list, with what is inside as its one element.",
        Mistake::ListComma => "The elements of a list are separated by `;`. Commas make them one tuple.",
        Mistake::TupleComma => "The parts of a tuple are separated by commas.",
        Mistake::TupleForCurried => {
            "Arguments and parameters go one after the other, with spaces. Parentheses and commas make them one tuple."
        }
        Mistake::CurriedForTuple => "The parts of a tuple go together, in parentheses and with commas.",
        Mistake::MissingArgument => "A function that gets too few arguments does not run: it waits for the rest.",
        Mistake::ExtraArgument => "The function is given an argument that it does not take.",
        Mistake::ExtraParameter => "The function has a parameter that it does not use and is never given.",
        Mistake::MissingParameter => "The function needs a parameter for each argument that it is given.",
        Mistake::WrongLabel => {
            "A labelled argument is written `~label:value`. `?label:value` passes on an option as it is."
        }
        Mistake::ConstructorPattern => {
            "A pattern has one part for each argument of its constructor. `_` stands for a part that is not needed."
        }
        Mistake::FormatConversion => {
            "Each `%` of a format says what it prints: `%d` an integer, `%f` a float, `%s` a string, `%c` a character."
        }
        Mistake::Power => "`**` raises a float to a power. Integers have no such operator, and `^` joins strings.",
        Mistake::ExtraOperator => "A function is applied by writing its argument after it, with no operator between.",
        Mistake::ExtraConversion => "The value already has the type that is needed, without a conversion.",
        Mistake::UnusedResult => "Where only an action is expected, `ignore` throws its result away.",
        Mistake::MissingProjection => "A pair is one value. `fst` and `snd` take its parts.",
        Mistake::SwappedArguments => "The right values are there, but in the wrong order.",
        Mistake::MissingParentheses => {
            "A function takes the words after it as separate arguments, before any operator applies. \
         An argument of several words needs parentheses."
        }
        Mistake::NegativeArgument => "After a function, `-` subtracts. A negative argument needs parentheses.",
        Mistake::MisplacedParentheses => "The parentheses give an argument to the wrong function.",
        Mistake::MissingOperator => "Two values side by side are read as a function and its argument.",
        Mistake::MissingRec => {
            "A function can call itself only if it is defined with `let rec`. \
         Without `rec`, its name means an older definition, if there is one."
        }
        Mistake::MissingDeref => "A reference is a box. `!` reads the value in it.",
        Mistake::ExtraDeref => "`!` reads the value in a reference, and does nothing else.",
        Mistake::BangForNot => "`!` reads a reference. A condition is negated with `not`.",
        Mistake::MissingRef => "Only a reference can be assigned to or read with `!`. `ref` makes one.",
        Mistake::MissingUnit => "A function with nothing to take still has to be given `()` before it runs.",
        Mistake::MissingSemicolon => "Without `;` between them, what follows is read as more arguments.",
        Mistake::MissingElse => {
            "An `if` without `else` has no value when its condition is false, so it can only give `()`."
        }
        Mistake::MissingSome => "An option is either `None`, or `Some` with a value.",
        Mistake::ExtraSome => "`Some` makes an option, but the plain value is needed.",
        Mistake::Assignment => "`=` compares, `:=` assigns to a reference, and `<-` assigns to a field or an element.",
        Mistake::NestedMatch => {
            "A `match` takes all the cases that follow it, however they are indented. An inner one needs parentheses."
        }
        Mistake::IndexBrackets => "An array is indexed by `a.(i)`, and a string by `s.[i]`.",
        Mistake::WrongFunction => "Another function works on the types that are used here.",
        Mistake::WrongVariable => "Another variable has the type that is needed here.",
        Mistake::MissingCall => "A function leads from the value that is here to the type that is needed.",
        Mistake::EmptyValue => "Each type has its own empty value: `0`, `0.0`, `\"\"`, `[]`, `None`.",
        Mistake::WrongAnnotation => "An annotation must agree with the way that the value is made and used.",
        Mistake::MissingModule => "What a module defines is written with the name of the module before it.",
        Mistake::MissingReturn => {
            "A plain value does not stand for a wrapped one, until a function such as `return` wraps it."
        }
        Mistake::MissingFun => {
            "Where a function is needed, its result does not do. `fun` makes a function that computes it."
        }
        Mistake::MonadicSequence => "`;` does not wait for a wrapped action. A bind does.",
        Mistake::NumberSuffix => {
            "`1L` is an `int64`, `1l` an `int32` and `1n` a `nativeint`. Their modules have their operations."
        }
        Mistake::MissingConstructor => "A value becomes one of a variant type by a constructor.",
        Mistake::WrongModule => "A module that is given for its type fixes that type for every use.",
        Mistake::WrongDeclaration => "A declaration fixes a type for the definition behind it, and for every use.",
        Mistake::MissingMutable => "Only what is declared `mutable` can be assigned to.",
        Mistake::HiddenType => {
            "A signature hides every type that it does not spell out. An equation, as after `with type`, lets one show."
        }
        Mistake::MissingPolymorphism => "Some polymorphism is never inferred, and has to be written.",
        Mistake::ValueRestriction => {
            "Only a value, such as a function with its parameter written out, can be polymorphic."
        }
        Mistake::MissingMember => "A module must define all that its signature has, under the same names.",
        Mistake::ShadowedName => "An `open` hides every earlier name that the module also has.",
        Mistake::WrongEquality => {
            "A module may have comparisons for one type only. Once it is opened, they hide the polymorphic ones."
        }
        Mistake::SameField => "Without an annotation, a field or a constructor belongs to the last type that has it.",
        Mistake::DuplicateType => "Each definition makes a new type, even if it reads the same as another.",
        Mistake::MissingCoercion => "OCaml never turns a value into one of a wider type by itself. `:>` does.",
        Mistake::RowAnnotation => {
            "`[ … ]` has exactly these tags, `[> … ]` at least these, and `[< … ]` at most these."
        }
        Mistake::PrivateMethod => "A private method is no part of the object's type.",
        Mistake::ParameterLabel => "Whether a parameter is labelled, optional or plain is part of the function's type.",
        Mistake::ResultAnnotation => {
            "A type after the parameters is that of the result. That of a parameter needs parentheses."
        }
        Mistake::CapitalName => "The name of a value starts in lower case. A capital starts a constructor or a module.",
        Mistake::RecordComma => "The fields of a record are separated by `;`. Commas make a tuple.",
        Mistake::MissingNonrec => {
            "In a type's definition, its name means the new type. With `nonrec` it means the older one."
        }
        Mistake::PastedCharacter => {
            "Text from a web page or a word processor has characters that only look like those of OCaml."
        }
        Mistake::MissingToken => "What has been opened or started needs all of its parts.",
        Mistake::ExtraToken => "The definition parses without it.",
        Mistake::WrongToken => "Another keyword or sign is needed in this place.",
        Mistake::UnfinishedCode => "`failwith \"TODO\"` can stand for any expression until that is written.",
        Mistake::SequenceBeforeElse => {
            "Only one expression can stand between `then` and `else`. Brackets make one of a sequence."
        }
        Mistake::KeywordAsName => "Keywords are reserved. It is usual to add `_` to make a name of one.",
        Mistake::OperatorAsComment => "An operator that starts with `*` needs spaces inside its parentheses.",
        Mistake::CurriedConstructor => "A constructor is no function: one argument follows it, or one tuple.",
        Mistake::TupleType => "The value `(1, \"a\")` has the type `int * string`.",
        Mistake::ValueAsPattern => "A name in a pattern is always a new variable. A guard can compare it with a value.",
        Mistake::ForeignSyntax => "OCaml writes this otherwise than other languages do.",
        Mistake::ConflictMarkers => "Git could not merge two changes of the same lines, and has left both.",
        Mistake::StaleUse => "A definition has changed, and this use is still written for the old one.",
        Mistake::StaleUses => "Every use needs the same edit.",
        Mistake::UnmeantChange => "The uses were right for the definition as it was.",
        Mistake::Spelling => "A name in scope is spelled almost the same.",
        Mistake::ExtraCall => "An argument has the type that is needed, without the call.",
        Mistake::WrongConstructor => "A constructor makes or matches values of its own type only.",
        Mistake::WrongField => "Another field of the record has the type that is needed here.",
        Mistake::ForeignOperator => "OCaml spells this operator otherwise than other languages do.",
        Mistake::MissingOpen => "The names of a module can be used by themselves only after `open`.",
        Mistake::MissingLibrary => {
            "A module of another library can be used only if the dune stanza lists that library."
        }
        Mistake::MissingLet => "`=` by itself compares. A definition starts with `let`.",
        Mistake::DefinedLater => {
            "A name can be used only after its definition, or in one that is joined to it by `and`."
        }
    }
}
