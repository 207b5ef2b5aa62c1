//! Why a repair is proposed, with the facts that its chance and its words depend on.
//!
//! A `String` here is code, as the user wrote it or as the repair writes it. It is never a sentence.

use syntax::ast::Label;
use syntax::{Name, Slip, TextRange};
use types::{Namespace, Parts, Problem, Shown};

#[rustfmt::skip]
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// The text does not parse. `opener` is the token that waits for a missing one.
    Syntax { slip: Slip, opener: Option<TextRange> },
    /// A changed line is read as one phrase with the next, or else with the one before. That gives the `problem`.
    UnfinishedLine { joins_next: bool, problem: Option<(TextRange, Box<Problem>)> },

    // Numbers and literals.
    /// Integer operators on floats. The repair `converts` the integers among the operands too.
    FloatFormula { converts: bool },
    FloatRemainder,
    /// Float operators on integers. It `is_mixed` unless all that is written is for floats. The repair `truncates` if it
    /// makes a division lose a fraction that was meant. One that merely `divides` may.
    IntFormula { is_mixed: bool, truncates: bool, divides: bool },
    FloatLiteral { count: usize },
    IntLiteral { divides: bool },
    BoxedLiteral { ty: &'static str },
    BoxedFormula { module: &'static str },
    Power(Power),
    Quotes { needed: Literal },
    MissingConversion { function: String, loss: Option<Loss> },
    ExtraConversion { function: String },
    FormatConversion,
    /// A string literal that gets to be a format only through a name.
    StringForFormat,
    /// A `%a` is given `(print x)`, or `(print out x)`, for `print x`.
    AppliedPrinter,

    // Lists, tuples and records.
    JoinOperator { old: Name, new: &'static str },
    /// `[rest; x]` for `rest @ [x]`.
    ListForAppend,
    /// `[x; rest]` for `x :: rest`.
    ListForCons,
    PatternForCons,
    ConsAtEnd,
    MissingBrackets(Element),
    ExtraBrackets { is_around_cons: bool },
    ListCommas { is_parenthesized: bool },
    /// A list for an array, if the new one `is_array`, or the reverse.
    CollectionBrackets { is_array: bool },
    /// The name is bound to a tuple, and used as one of its parts.
    WholeTuple { name: Name },
    SequenceForTuple,
    CallForTuple { starts_with_function: bool },
    RecordCommas,
    /// It parses, but as something else than in the language that has it.
    ForeignSyntax { old: &'static str, new: &'static str },

    // Arguments and parameters.
    TupleForCurried { in_definition: bool },
    CurriedForTuple { in_definition: bool },
    /// It `is_namesake` if it is called like its parameter.
    MissingArgument { argument: String, is_namesake: bool },
    Placeholders { count: usize },
    MissingTupleParts,
    /// `code` is the argument, if it is short.
    ExtraArgument { index: usize, code: Option<String> },
    /// It `is_shifted` if a later parameter has taken the type of the missing one.
    MissingParameter { is_shifted: bool },
    ExtraParameter { name: Name },
    /// `let f name = function …`, which takes one more parameter. The repair `matches` on the name, or drops it.
    ParameterBeforeFunction { name: Name, matches: bool },
    ExtraTuplePart,
    /// The repair `adds_unit` to the definition and to its calls, or else moves the parameter.
    OptionalLast { label: Name, adds_unit: bool },
    /// Without a `value` it has a placeholder.
    MissingDefault { label: Name, value: Option<String> },
    MissingUnit,
    MissingUnitParameter { function: Name },
    Swapped(Swap),
    WrongLabel { old: Label, new: Label },
    MissingLabels(Vec<Label>),
    ParameterLabel { old: Label, new: Label, needed_by: LabelNeed, parameter: String },
    /// The call of a parameter has `~label`, and the function that is passed for it has `?label`.
    PassedAsOptional { function: String, label: Name, argument: String },
    /// The call of a parameter has its labels in another order than the function that is passed for it.
    LabelOrder { function: String },
    /// `~label:bound` for `~(label : bound)`.
    LabelWithType { label: Name, bound: Name },

    // What belongs together.
    Ungrouped(Group),
    /// `r := assigned; b` for `r := (assigned; b)`.
    SequenceInAssignment { assigned: Option<String> },
    NegativeArgument { is_only_argument: bool },
    MisplacedParentheses(Regrouping),
    /// `case` is the pattern of the first case that belongs to the outer `match`, if it is short.
    NestedMatch { case: Option<String> },
    ResultAnnotation { function: Name, parameter: Name, annotated: String, is_arrow: bool },
    MissingOperator { operator: &'static str },
    ExtraOperator { function: String },
    /// One operand is all that is needed.
    ExtraOperation { operator: String },
    ExtraCall { function: String, arguments: usize },

    // Control and state.
    MissingRec { function: Name },
    /// Without a `value` it has a placeholder. The value `is_usual` if it is what such a branch most often gives.
    MissingElse { value: Option<String>, is_usual: bool },
    SemicolonForElse,
    MissingSemicolon,
    /// Two phrases are read as one. The `word` that parts them `is_before` the place, or else after it.
    RunOn { word: Separator, is_before: bool },
    /// It `is_statement` if it is a call that stands where nothing but an action would.
    UnusedResult { function: String, is_statement: bool },
    MissingDeref,
    ExtraDeref { needs_reference: bool },
    BangForNot,
    MissingRef { loss: Option<Loss> },
    Assignment { operator: &'static str },

    // A value that is one step from the type that is needed.
    MissingSome,
    ExtraSome,
    /// `rivals` is the number of the type's parts that fit.
    MissingConstructor { name: String, rivals: usize },
    MissingField { name: String, rivals: usize },
    ConstructorPattern { takes: usize, given: usize },
    /// It `is_contradicted` if something else says what is indexed.
    IndexBrackets { is_string: bool, is_contradicted: bool },
    /// `a[i]` for `a.(i)`.
    ListForIndex { is_string: bool },
    ConstructorAsFunction { name: String },
    MissingProjection { function: String },
    /// It `is_doubtful` where the old value may well be meant.
    EmptyValue { old: String, new: String, is_doubtful: bool },
    WrongAnnotation { new: String },

    // Monads.
    MissingReturn { function: String },
    MissingOk,
    /// `old` is `let`, or a binding operator that does not fit.
    WrongBinding { old: Name, new: Name },
    BindForMap { bind: Name, map: Name },
    /// `head` is the `fun … ->` that is missing.
    MissingFun { head: &'static str, is_after_bind: bool },
    /// `a; b` where `a` has this type of a monad. `form` shows the bind.
    MonadicSequence { has: Shown, form: String },

    // Names.
    WrongFunction { old: String, new: String },
    PrinterNeedsFormatter { old: String, new: &'static str },
    WrongVariable { old: String, new: String },
    /// Another constructor or field of the same type.
    WrongPart { namespace: Namespace, old: Name, new: Name, rivals: usize },
    MissingCall { function: String },
    Capital { old: Name, new: String },
    OpenHidesDefinition { name: Name, module: Name, definition: TextRange, new: String },
    /// A local variable hides what a later use means by its name.
    VariableHides { name: Name, new: String, hides_function: bool },
    OpenHidesOpen { name: Name, module: Name, earlier: Name },
    /// The operator of the `new` module would fit, where that of the opened one does not.
    WrongOpen { name: Name, module: Name, new: String },
    /// The `name` of `module` compares only the type that it `takes`.
    MonomorphicComparison { name: Name, module: Name, takes: Shown, given: Shown, instead: String },
    /// Two types have a field or a constructor of this name.
    SameName { namespace: Namespace, name: Name, meant: Shown, chosen: Shown, annotation: String },
    /// The repair says that it is the `original`, or else removes it.
    DuplicateType { name: Name, first: TextRange, original: Option<String> },
    MisspeltTag { old: Name, new: Name },

    // Names that are unbound.
    Spelling { old: Name, new: Name },
    ForeignOperator { old: Name, new: &'static str },
    /// `old` is the name as it is written, with any modules.
    MissingModule { old: String, module: String, name: Name },
    /// The module has so many of the `names` that are unbound. It `is_doubtful` if another module has them too, or if it
    /// would give a new meaning to a name that has one.
    MissingOpen { module: String, names: usize, is_doubtful: bool },
    /// The same, where the repair writes the module before each name.
    MissingModules { module: String, names: usize },
    MissingLibrary { library: String },
    /// `list.rev` for `List.rev`.
    LowerCaseModule { module: String },
    /// `x.length` for `List.length x`.
    FieldForFunction { function: String },
    MissingLet { name: Name },
    MissingTilde { label: Name },
    UnboundParameter { name: Name, function: Name },
    MissingTypeParameter { variable: String, ty: Name },
    /// `(x : rest)` for `x :: rest`.
    ColonForCons,
    /// The repair moves the definition up, unless it `is_joined` to the earlier one by `and`.
    DefinedLater { name: Name, is_joined: bool },

    // Declarations.
    /// A part of the declaration of a field, a constructor, an abbreviation or a `val`, which has at least so many `uses`.
    DeclaredType { namespace: Namespace, name: Name, written: String, needed: Shown, needed_by: TypeNeed, uses: usize },
    /// The `old` module is given for the type that it `has`, and so many `places` need that of the `new` one.
    WrongModule { old: String, has: Shown, new: String, needed: Shown, places: usize },
    /// The whole type of a `val`.
    DeclaredValue { name: Name, has: Shown, flaw: ValFlaw },
    TupleDeclaredApart { constructor: Name, count: usize },
    /// It is declared with no argument, and is given one of the `needed` type.
    BareConstructor { name: Name, needed: Shown },
    NotMutable { field: Name },
    MissingNonrec { name: Name },
    OpenRowInType,
    /// The signature asks for `new`, and the module has `old`.
    MisnamedMember { namespace: Namespace, old: Name, new: Name },
    /// The signature defines it, and the module does not.
    UnrepeatedDefinition { namespace: Namespace, name: Name },
    /// The signature lacks `equation`. It `is_usable` as it is if it gives a way to make a value of the type.
    HiddenType { hidden: Shown, other: Shown, equation: String, is_inside: bool, is_usable: bool },
    AbstractInParameter { hidden: Shown, other: Shown, equation: String },
    UnpackedTypeEscapes { local: Shown, equation: String },

    // Polymorphism and subtyping.
    Monomorphic { name: Name, obstacle: Obstacle, remedy: Remedy },
    GadtOrPattern,
    ValueRestriction { name: Name, uses: Vec<TextRange> },
    /// It `is_needed` if the target is the very type that the place needs.
    MissingCoercion { has: Shown, target: String, is_needed: bool },
    /// A case's variable has all the tags of what is matched. The repair puts `pattern as` before it.
    WideVariable { name: Name, pattern: String },
    RowBound { parts: Box<Parts>, new: String, is_object: bool },
    /// It `is_in_type` if a type has the method, and not just a call.
    PrivateMethod { name: Name, is_in_type: bool },

    // Changes since the baseline.
    StaleUse(Adaptation),
    StaleUses { adaptation: Adaptation, count: usize },
    UnmeantChange,

    /// Two or more mistakes of one error, none of which is itself several.
    Several(Vec<Cause>),
}

impl Cause {
    /// The mistakes that it stands for.
    pub fn parts(&self) -> &[Self] {
        if let Self::Several(causes) = self { causes } else { std::slice::from_ref(self) }
    }
}

/// How a power is computed instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Power {
    Square,
    FloatOperator,
    ThroughFloats,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Literal {
    String,
    Char,
    Int,
}

/// What stands where a list is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// It is on the right of `@` or `::`.
    Joined,
    /// A string, or what may as well be a list by its form.
    Doubtful,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swap {
    /// It `is_plain` if both have a type of their own.
    Arguments {
        first: usize,
        second: usize,
        count: usize,
        is_plain: bool,
    },
    /// One argument belongs beyond several others.
    Moved {
        from: usize,
        to: usize,
    },
    FunctionAndArgument,
    Parameters {
        count: usize,
    },
    TupleParts,
    ListAndElement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LabelNeed {
    Call,
    Signature,
    /// The function is passed on, or is given a type.
    Use,
}

/// What lacks its parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// An argument with an operator in it.
    Operation,
    Calls {
        count: usize,
    },
    Tuple,
    /// A `fun` or an `if` that has taken in the comma after it.
    BeforeComma,
    /// A tuple on the left of `::`.
    Head,
    /// A field or an element after `!`.
    Read,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Regrouping {
    OpenEarlier,
    CloseEarlier,
    Remove,
}

/// What a conversion loses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    Fraction,
    /// It comes too late: a division of integers has dropped the fraction already.
    Quotient,
    /// It makes a copy, which gets what a function writes into its argument.
    Writes,
}

/// What needs another type than a declaration gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeNeed {
    Definition,
    /// Another signature, which the declaration must match.
    Signature,
    /// So many uses, each for a reason of its own.
    Uses(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValFlaw {
    /// It has two open rows where the definition has one.
    SeparateRows,
    TooGeneral,
    OtherType,
}

/// What keeps a definition from being polymorphic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It matches on this GADT with no locally abstract type.
    Gadt(Name),
    /// It has one, which its annotations do not tie to the matched value and the result.
    GadtAnnotation(Name),
    /// It calls itself under `(type a)`.
    RecursionUnderAbstractType,
    Recursion,
    /// This type variable is one for all of the top-level definition.
    SharedVariable(Name),
    /// It is a field, and this variable is a parameter of its record.
    TypeParameter(Name),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// An annotation `type a b. …`
    AbstractTypes(Vec<Name>),
    /// `'a 'b.` before the annotation that it has.
    Quantifier(String),
    Annotation(String),
    OwnLet,
    /// `(type a)`
    LocalType(Name),
    /// This variable moves from the parameters of a record to its field.
    FieldVariable(Name),
}

/// The edit that brings a use along with its definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Adaptation {
    Rename { old: Name, new: Name },
    AddUnit,
    RemoveArgument,
    Relabel(Label),
    Reorder,
}

/// A token that stands between two phrases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Semicolon,
    Let,
    Else,
    Equal,
    Arrow,
    Star,
}

impl Separator {
    pub fn text(self) -> &'static str {
        [";", "let", "else", "=", "->", "*"][self as usize]
    }
}
