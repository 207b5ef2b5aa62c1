//! The few definitions that a rule knows by name. All are of the standard library, but for `Poly`, which its
//! replacements have. A rule spells only operators and constructors itself.
//!
//! A rule asks what the checker resolved a name to. So `L.length` is `List.length` after `module L = List`, and a
//! program's own `fst` is not the standard one.

use syntax::Name;
use syntax::ast::Expr;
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

    /// The one expression that gives this one its value, where any other branch raises an exception.
    pub(crate) fn sole_result(self) -> Option<Self> {
        let raises = |result: &Self| match *result.expr() {
            Expr::Assert(condition) => result.to(condition).is_constructor("false"),
            _ => result.callee().is_some_and(|callee| RAISERS.iter().any(|name| callee.is_standard(name))),
        };
        let mut results = self.item.results(self.id()).into_iter().map(|node| self.to(node)).filter(|it| !raises(it));
        results.next().filter(|_| results.next().is_none())
    }

    /// The value of the standard library that an `open` hides at this name.
    fn hides_standard(self) -> Option<Hidden> {
        self.meaning()?.hides.filter(|hidden| matches!(hidden, Hidden::Opened { module, .. } if *module == STANDARD))
    }
}

const STANDARD: &str = "Stdlib";
const RAISERS: [&str; 3] = ["raise", "failwith", "invalid_arg"];

pub(crate) const MAKE_REFERENCE: &str = "ref";
pub(crate) const READ_REFERENCE: &str = "!";
pub(crate) const ASSIGN: &str = ":=";
pub(crate) const EQUAL: &str = "=";
pub(crate) const NOT: &str = "not";
pub(crate) const PLACEHOLDER: &str = "(failwith \"TODO\")";
pub(crate) const OUTPUTS: [&str; 4] = ["stdout", "stderr", "Format.std_formatter", "Format.err_formatter"];
pub(crate) const TO_FORMAT: &str = "format_of_string";
pub(crate) const TO_FLOAT: &str = "float_of_int";
pub(crate) const TO_INT: &str = "int_of_float";
pub(crate) const FLOAT_REMAINDER: &str = "Float.rem";
pub(crate) const ONE_CHARACTER: &str = "String.make 1";
pub(crate) const JOIN_STRINGS: &str = "String.concat \"\"";

/// Whether a module is there for the compiler, or for old programs alone.
pub(crate) fn is_internal(path: &[Name]) -> bool {
    path.iter().any(|module| module.starts_with("Camlinternal") || module == "Pervasives")
}

/// Whether a module is the one that is meant far more often than any other with the same names.
pub(crate) fn is_usual(path: &[Name]) -> bool {
    matches!(path, [module] if module == "List")
}

/// They are polymorphic in the standard library.
pub(crate) const COMPARISONS: [&str; 9] = ["=", "<>", "<", ">", "<=", ">=", "compare", "min", "max"];
/// Where the polymorphic comparisons are after a library has hidden them, the more usual place first.
pub(crate) const POLYMORPHIC_COMPARISONS: [&str; 2] = ["Poly", STANDARD];
/// What the module of a type calls its `=`.
pub(crate) const EQUAL_IN_MODULE: &str = "equal";

/// The operators of other languages that OCaml lacks, each with its own.
pub(crate) const FOREIGN_OPERATORS: [(&str, &str); 7] =
    [("%", "mod"), ("===", "="), ("!==", "<>"), ("/=", "<>"), ("<<", "lsl"), (">>", "lsr"), ("++", "@")];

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

pub(crate) const POWER: &str = "**";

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
