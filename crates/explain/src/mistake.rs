//! The usual mistakes. Their names are public, and never change.

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Mistake {
    pub name: &'static str,
    /// For a beginner. Backquotes mark code.
    pub explanation: &'static str,
}

macro_rules! mistakes {
    ($($constant:ident $name:literal $explanation:literal;)*) => {
        $(pub(crate) const $constant: &Mistake = &Mistake { name: $name, explanation: $explanation };)*
    };
}

mistakes! {
    FLOAT_OPERATOR "float-operator"
        "`+`, `-`, `*` and `/` work on integers only. Floats have their own operators: `+.`, `-.`, `*.` and `/.`.";
    INT_OPERATOR "int-operator"
        "`+.`, `-.`, `*.` and `/.` work on floats only. Integers use `+`, `-`, `*` and `/`.";
    FLOAT_LITERAL "float-literal" "A number without a point is an integer, and never turns into a float by itself.";
    INT_LITERAL "int-literal" "A number with a point is a float, and never turns into an integer by itself.";
    QUOTES "quotes" "Double quotes make a string, single quotes make a character, and a number has none.";
    CONVERSION "missing-conversion" "OCaml never converts a value to another type by itself.";
    JOIN_OPERATOR "join-operator"
        "`::` puts one element in front of a list, `@` joins two lists, and `^` joins two strings.";
    CONS_AT_END "cons-at-end" "`::` adds an element at the front only. To add one at the end, join two lists with `@`.";
    MISSING_BRACKETS "missing-brackets" "A single element is not a list. Brackets make a list of one.";
    EXTRA_BRACKETS "extra-brackets" "Brackets make a new list, with what is inside as its one element.";
    LIST_COMMA "list-comma" "The elements of a list are separated by `;`. Commas make them one tuple.";
    TUPLE_COMMA "tuple-comma" "The parts of a tuple are separated by commas.";
    TUPLE_FOR_CURRIED "tuple-for-curried"
        "The arguments go one after the other, with spaces. Parentheses and commas make them one tuple.";
    CURRIED_FOR_TUPLE "curried-for-tuple" "The arguments go together as one tuple, in parentheses and with commas.";
    MISSING_ARGUMENT "missing-argument" "A function that gets too few arguments does not run: it waits for the rest.";
    EXTRA_ARGUMENT "extra-argument" "The function is given an argument that it does not take.";
    EXTRA_PARAMETER "extra-parameter" "The function has a parameter that it does not use and is never given.";
    MISSING_PARAMETER "missing-parameter" "The function is given more arguments than it has parameters.";
    LABEL "wrong-label" "A labelled argument is written `~label:value`. `?label:value` passes on an option as it is.";
    CONSTRUCTOR_PATTERN "constructor-pattern"
        "A pattern has one part for each argument of its constructor. `_` stands for a part that is not needed.";
    FORMAT "format-conversion"
        "Each `%` of a format says what it prints: `%d` an integer, `%f` a float, `%s` a string, `%c` a character.";
    POWER "power" "`**` raises a float to a power. Integers have no such operator, and `^` joins strings.";
    EXTRA_OPERATOR "extra-operator" "A function is applied by writing its argument after it, with no operator between.";
    EXTRA_CONVERSION "extra-conversion" "The value already has the type that is needed, without a conversion.";
    UNUSED_RESULT "unused-result" "Where only an action is expected, `ignore` throws its result away.";
    MISSING_PROJECTION "missing-projection" "A pair is one value. `fst` and `snd` take its parts.";
    SWAPPED "swapped-arguments" "The right values are given, but in the wrong order.";
    MISSING_PARENTHESES "missing-parentheses"
        "A function takes the words after it as separate arguments, before any operator applies. \
         An argument of several words needs parentheses.";
    NEGATIVE_ARGUMENT "negative-argument" "After a function, `-` subtracts. A negative argument needs parentheses.";
    MISPLACED_PARENTHESES "misplaced-parentheses" "The parentheses give an argument to the wrong function.";
    MISSING_OPERATOR "missing-operator" "Two values side by side are read as a function and its argument.";
    MISSING_REC "missing-rec"
        "A function can call itself only if it is defined with `let rec`. \
         Without `rec`, its name means an older definition, if there is one.";
    MISSING_DEREF "missing-deref" "A reference is a box. `!` reads the value in it.";
    EXTRA_DEREF "extra-deref" "`!` reads the value in a reference, and does nothing else.";
    BANG_FOR_NOT "bang-for-not" "`!` reads a reference. A condition is negated with `not`.";
    MISSING_REF "missing-ref" "Only a reference can be assigned to or read with `!`. `ref` makes one.";
    MISSING_UNIT "missing-unit" "A function with nothing to take still has to be given `()` before it runs.";
    MISSING_SEMICOLON "missing-semicolon" "Without `;` between them, what follows is read as more arguments.";
    MISSING_ELSE "missing-else" "An `if` without `else` has no value when its condition is false, so it can only give `()`.";
    MISSING_SOME "missing-some" "An option is either `None`, or `Some` with a value.";
    EXTRA_SOME "extra-some" "`Some` makes an option, but the plain value is needed.";
    ASSIGNMENT "assignment" "`=` compares, `:=` assigns to a reference, and `<-` assigns to a field or an element.";
    NESTED_MATCH "nested-match"
        "A `match` takes all the cases that follow it, however they are indented. An inner one needs parentheses.";
    INDEX_BRACKETS "index-brackets" "An array is indexed by `a.(i)`, and a string by `s.[i]`.";
    WRONG_FUNCTION "wrong-function" "A similar function works on the types that are used here.";
    WRONG_VARIABLE "wrong-variable" "Another variable has the type that is needed here.";
    MISSING_CALL "missing-call" "The function has to be applied to this part, as it is to the whole.";
    EMPTY_VALUE "empty-value" "Each type has its own empty value: `0`, `0.0`, `\"\"`, `[]`, `None`.";
    ANNOTATION "wrong-annotation" "The annotation disagrees with the way that the value is made and used.";
    MISSING_MODULE "missing-module" "A function of a module is written with the name of the module before it.";
    MISSING_RETURN "missing-return" "What follows a bind must give a wrapped value again. `return` wraps a plain one.";
    MISSING_FUN "missing-fun" "The right side of a bind is a function, which gets the result of the left side.";
    MONADIC_SEQUENCE "monadic-sequence" "`;` does not wait for a wrapped action. A bind does.";
    NUMBER_SUFFIX "number-suffix" "`1L` is an `int64`, `1l` an `int32` and `1n` a `nativeint`. Their modules have their operations.";
    MISSING_CONSTRUCTOR "missing-constructor" "A value becomes one of a variant type by a constructor.";
    DECLARATION "wrong-declaration" "The declared type disagrees with the way that all its uses treat it.";
    MISSING_MUTABLE "missing-mutable" "Only what is declared `mutable` can be assigned to.";
    HIDDEN_TYPE "hidden-type" "A signature hides every type that it does not spell out. `with type` lets one show.";
    POLYMORPHISM "missing-polymorphism" "Some polymorphism is never inferred, and has to be written.";
    VALUE_RESTRICTION "value-restriction" "Only a value, such as a function with its parameter written out, can be polymorphic.";
    SHADOWED "shadowed-name" "An `open` hides every earlier name that the module also has.";
    EQUALITY "wrong-equality" "Here the comparison operators are not the polymorphic ones. Each type's module has its own.";
    SAME_NAME "same-field" "Without an annotation, a field or a constructor belongs to the last type that has it.";
    DUPLICATE_TYPE "duplicate-type" "Each definition makes a new type, even if it reads the same as another.";
    COERCION "missing-coercion" "OCaml never turns a value into one of a wider type by itself. `:>` does.";
    ROW "row-annotation" "`[ … ]` has exactly these tags, `[> … ]` at least these, and `[< … ]` at most these.";
    PRIVATE_METHOD "private-method" "A private method is no part of the object's type.";
    PARAMETER_LABEL "parameter-label" "Whether a parameter is labelled, optional or plain is part of the function's type.";
    RESULT_ANNOTATION "result-annotation" "A type after the parameters is that of the result. That of a parameter needs parentheses.";
    CAPITAL "capital-name" "The name of a value starts in lower case. A capital starts a constructor or a module.";
    RECORD_COMMA "record-comma" "The fields of a record are separated by `;`. Commas make a tuple.";
    MISSING_NONREC "missing-nonrec" "In a type's definition, its name means the new type. With `nonrec` it means the older one.";
    PASTED "pasted-character" "Text from a web page or a word processor has characters that only look like those of OCaml.";
    STALE_USE "stale-use" "A definition has changed, and this use is still written for the old one.";
    STALE_USES "stale-uses" "Every use needs the same edit.";
    UNMEANT_CHANGE "unmeant-change" "The uses were right for the definition as it was.";
    SPELLING "spelling" "A name in scope is spelled almost the same.";
}
