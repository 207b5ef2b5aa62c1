//! The few definitions that a rule knows by name. All are of the standard library, but for `Poly`, which its
//! replacements have. A rule spells only operators and constructors itself.
//!
//! A rule asks what the checker resolved a name to. So `L.length` is `List.length` after `module L = List`, and a
//! program's own `fst` is not the standard one.

use types::{Hidden, Reference};

use crate::tree::Site;

impl Site<'_> {
    /// The name in the standard library of the value that is named here, such as `+` or `List.length`. A library that
    /// replaces the standard one has its own values of these names, and they count too.
    pub(crate) fn standard_name(self) -> Option<String> {
        let syntax::ast::Expr::Ident(path) = self.expr() else { return None };
        let Reference::Value { module: Some(module), .. } = self.reference()? else { return None };
        let is_stand_in = || matches!(self.hides_standard(), Some(Hidden::Opened { is_replaced: true, .. }));
        match module.rsplit('.').next() {
            Some(innermost) if module != STANDARD && !is_stand_in() => Some(format!("{innermost}.{}", path.name)),
            _ => Some(path.name.to_string()),
        }
    }

    pub(crate) fn is_standard(self, name: &str) -> bool {
        self.name().is_none_or(|own| name.ends_with(own.as_str()))
            && self.standard_name().is_some_and(|own| own == name)
    }

    /// The value of the standard library that an `open` hides at this name.
    fn hides_standard(self) -> Option<Hidden> {
        self.meaning()?.hides.filter(|hidden| matches!(hidden, Hidden::Opened { module, .. } if *module == STANDARD))
    }
}

const STANDARD: &str = "Stdlib";

pub(crate) const MAKE_REFERENCE: &str = "ref";
pub(crate) const READ_REFERENCE: &str = "!";
pub(crate) const ASSIGN: &str = ":=";
pub(crate) const EQUAL: &str = "=";
pub(crate) const NOT: &str = "not";
pub(crate) const IGNORE: &str = "ignore";
pub(crate) const PROJECTIONS: [&str; 2] = ["fst", "snd"];
pub(crate) const TO_FORMAT: &str = "format_of_string";
pub(crate) const TO_FLOAT: &str = "float_of_int";
pub(crate) const TO_INT: &str = "int_of_float";
pub(crate) const FLOAT_REMAINDER: &str = "Float.rem";
pub(crate) const JOIN_STRINGS: &str = "String.concat \"\"";

/// They are polymorphic in the standard library.
pub(crate) const COMPARISONS: [&str; 9] = ["=", "<>", "<", ">", "<=", ">=", "compare", "min", "max"];
/// Where the polymorphic comparisons are after a library has hidden them, the more usual place first.
pub(crate) const POLYMORPHIC_COMPARISONS: [&str; 2] = ["Poly", STANDARD];
/// What the module of a type calls its `=`.
pub(crate) const EQUAL_IN_MODULE: &str = "equal";

/// The modules whose functions are most often written without them.
pub(crate) const FORGOTTEN_MODULES: [&str; 4] = ["List", "String", "Array", "Printf"];

/// The function like this one whose `%a` takes a printer that writes to a formatter.
pub(crate) fn with_formatter(function: &str) -> Option<&'static str> {
    match function {
        "Printf.sprintf" | "Format.sprintf" | "sprintf" => Some("Format.asprintf"),
        "Printf.printf" => Some("Format.printf"),
        "Printf.eprintf" => Some("Format.eprintf"),
        _ => None,
    }
}

/// One arithmetic operation, as it is spelled for each kind of number.
#[derive(Clone, Copy)]
pub(crate) struct Arithmetic {
    pub int: &'static str,
    pub float: Option<&'static str>,
    /// In the module of each [`Boxed`] integer.
    pub boxed: &'static str,
}

pub(crate) const ARITHMETIC: [Arithmetic; 8] = [
    Arithmetic { int: "+", float: Some("+."), boxed: "add" },
    Arithmetic { int: "-", float: Some("-."), boxed: "sub" },
    Arithmetic { int: "*", float: Some("*."), boxed: "mul" },
    Arithmetic { int: "/", float: Some("/."), boxed: "div" },
    Arithmetic { int: "mod", float: None, boxed: "rem" },
    Arithmetic { int: "land", float: None, boxed: "logand" },
    Arithmetic { int: "lor", float: None, boxed: "logor" },
    Arithmetic { int: "lxor", float: None, boxed: "logxor" },
];

/// A type of integer other than `int`.
#[derive(Clone, Copy)]
pub(crate) struct Boxed {
    pub ty: &'static str,
    pub module: &'static str,
    pub suffix: char,
}

pub(crate) const BOXED: [Boxed; 3] = [
    Boxed { ty: "int32", module: "Int32", suffix: 'l' },
    Boxed { ty: "int64", module: "Int64", suffix: 'L' },
    Boxed { ty: "nativeint", module: "Nativeint", suffix: 'n' },
];

pub(crate) struct Conversion {
    pub from: &'static str,
    pub to: &'static str,
    pub function: &'static str,
}

/// None parses a string: nothing says that it holds a number.
pub(crate) const CONVERSIONS: [Conversion; 15] = [
    Conversion { from: "int", to: "float", function: TO_FLOAT },
    Conversion { from: "float", to: "int", function: TO_INT },
    Conversion { from: "int", to: "string", function: "string_of_int" },
    Conversion { from: "float", to: "string", function: "string_of_float" },
    Conversion { from: "bool", to: "string", function: "string_of_bool" },
    Conversion { from: "char", to: "string", function: "String.make 1" },
    Conversion { from: "char", to: "int", function: "Char.code" },
    Conversion { from: "int", to: "char", function: "Char.chr" },
    Conversion { from: "bytes", to: "string", function: "Bytes.to_string" },
    Conversion { from: "string", to: "bytes", function: "Bytes.of_string" },
    Conversion { from: "int", to: "int64", function: "Int64.of_int" },
    Conversion { from: "int64", to: "int", function: "Int64.to_int" },
    Conversion { from: "int", to: "int32", function: "Int32.of_int" },
    Conversion { from: "list", to: "array", function: "Array.of_list" },
    Conversion { from: "array", to: "list", function: "Array.to_list" },
];

pub(crate) fn is_conversion(function: Site) -> bool {
    function.standard_name().is_some_and(|name| {
        matches!(name.as_str(), "float" | "int_of_string" | "float_of_string")
            || CONVERSIONS.iter().any(|conversion| conversion.function == name)
    })
}

/// What speaks for one function of a family in the place of another.
#[derive(Clone, Copy)]
pub(crate) enum Hint {
    /// The first argument has this type.
    Takes(&'static str),
    /// Nothing but that it types. They do the same job on different collections.
    SameJob,
    /// Nothing but that it types.
    OtherJob,
}

use Hint::{OtherJob, SameJob, Takes};

/// Functions that are taken for one another.
pub(crate) const FAMILIES: &[&[(&str, Hint)]] = &[
    &[
        ("print_int", Takes("int")),
        ("print_float", Takes("float")),
        ("print_string", Takes("string")),
        ("print_char", Takes("char")),
    ],
    &[
        ("prerr_int", Takes("int")),
        ("prerr_float", Takes("float")),
        ("prerr_string", Takes("string")),
        ("prerr_char", Takes("char")),
    ],
    &[("string_of_int", Takes("int")), ("string_of_float", Takes("float")), ("string_of_bool", Takes("bool"))],
    &[("float_of_int", Takes("int")), ("float_of_string", Takes("string"))],
    &[("int_of_float", Takes("float")), ("int_of_string", Takes("string")), ("int_of_char", Takes("char"))],
    &[("float_of_int", Takes("int")), ("int_of_float", Takes("float"))],
    &[("string_of_int", Takes("int")), ("int_of_string", Takes("string"))],
    &[("abs", Takes("int")), ("abs_float", Takes("float"))],
    &[("List.length", Takes("list")), ("Array.length", Takes("array")), ("String.length", Takes("string"))],
    &[("raise", Takes("exn")), ("failwith", Takes("string"))],
    &[("List.map", SameJob), ("Array.map", SameJob)],
    &[("List.iter", SameJob), ("Array.iter", SameJob), ("String.iter", SameJob)],
    &[("List.fold_left", SameJob), ("Array.fold_left", SameJob)],
    &[("fst", OtherJob), ("snd", OtherJob)],
    &[("List.map", OtherJob), ("List.iter", OtherJob)],
];
