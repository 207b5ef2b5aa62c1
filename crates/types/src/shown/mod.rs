//! Types detached from the checker, to print and to compare.

mod compare;
mod row;

use std::fmt;

use syntax::Name;
use syntax::ast::Label;

pub use compare::Substitution;
pub use row::{RowField, ShownRow};

/// A type. It displays as the compiler prints it, on one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shown {
    pub shape: Shape,
    /// The abbreviation that `shape` is the expansion of. It is a [`Shape::Constr`].
    pub abbreviation: Option<Box<Shown>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A variable's name, with its quote.
    Var(String),
    /// The type of what is not checked. It prints as `_`.
    Unknown,
    /// An optional parameter's type is given without its `option`.
    Arrow(Label, Box<Shown>, Box<Shown>),
    Tuple(Vec<Shown>),
    Constr {
        name: String,
        args: Vec<Shown>,
        declared: Declaration,
    },
    Row(Box<ShownRow>),
    /// A package, a polytype or a type with `as`, already printed.
    Other {
        text: String,
        atomic: bool,
        has_variables: bool,
    },
}

/// What a type constructor is, beyond its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Declaration {
    /// It tells apart two types that print alike.
    pub identity: u64,
    /// The [`crate::Subject::key`] of the item that declares it.
    pub home: u64,
    /// Without any module.
    pub name: Name,
    /// All the modules around it, with dots.
    pub path: Name,
    /// It is predefined, or is `ref`, `result` or `format6`.
    pub is_builtin: bool,
    /// Nothing is known of its values.
    pub is_abstract: bool,
    /// It is a private abbreviation, which a coercion reveals.
    pub is_private: bool,
    pub rigid: Option<Rigid>,
}

/// A type that is known only in a part of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rigid {
    LocallyAbstract,
    Existential,
    /// A variable that must stay general.
    Variable,
}

impl From<Shape> for Shown {
    fn from(shape: Shape) -> Self {
        Self { shape, abbreviation: None }
    }
}

/// How tightly the context binds a type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Top,
    Result,
    Parameter,
    Argument,
}

impl Shown {
    /// The arguments, if this is the built-in type constructor `wanted`.
    pub fn builtin(&self, wanted: &str) -> Option<&[Shown]> {
        match &self.shape {
            Shape::Constr { name, args, declared } if declared.is_builtin && name == wanted => Some(args),
            _ => None,
        }
    }

    /// What is known of the outermost type constructor, behind any abbreviation.
    pub fn declaration(&self) -> Option<&Declaration> {
        if let Shape::Constr { declared, .. } = &self.shape { Some(declared) } else { None }
    }

    /// The type by the name that it is printed with, without what that abbreviates.
    pub fn as_written(&self) -> &Shown {
        self.abbreviation.as_deref().unwrap_or(self)
    }

    /// The type with its outermost abbreviation replaced by what it stands for.
    pub fn expanded(&self) -> Shown {
        self.shape.clone().into()
    }

    /// The modules that its reader writes before the outermost type constructor.
    pub fn qualifier(&self) -> Vec<Name> {
        let Shape::Constr { name, declared, .. } = &self.shape else { return Vec::new() };
        let modules = name.strip_suffix(declared.name.as_str()).unwrap_or_default();
        modules.split_terminator('.').map(Name::from).collect()
    }

    /// Whether any of its variables is printed, that of a row among them.
    pub fn has_variables(&self) -> bool {
        match &self.as_written().shape {
            Shape::Var(_) => true,
            Shape::Other { has_variables, .. } => *has_variables,
            Shape::Row(row) if !row.is_exact => true,
            _ => self.as_written().children().any(Shown::has_variables),
        }
    }

    /// The type without the optional parameters that `other` does not have, as when it is applied.
    pub fn without_optional(&self, other: &Shown) -> Shown {
        let Shape::Arrow(label, param, result) = &self.shape else { return self.clone() };
        match &other.shape {
            Shape::Arrow(same, _, rest) if same == label => match result.without_optional(rest) {
                applied if applied == **result => self.clone(),
                applied => self.with_parts(vec![Shown::clone(param), applied]),
            },
            Shape::Arrow(..) if matches!(label, Label::Optional(_)) => result.without_optional(other),
            _ => self.clone(),
        }
    }

    /// The type as it is printed before a type constructor.
    pub(crate) fn as_argument(&self) -> String {
        let mut text = String::new();
        let _ = self.write(&mut text, Precedence::Argument);
        text
    }

    fn write(&self, out: &mut dyn fmt::Write, context: Precedence) -> fmt::Result {
        if let Some(abbreviation) = &self.abbreviation {
            return abbreviation.write(out, context);
        }
        let loosest = match &self.shape {
            Shape::Other { atomic: false, .. } => Precedence::Top,
            Shape::Arrow(..) => Precedence::Result,
            Shape::Tuple(_) => Precedence::Parameter,
            _ => Precedence::Argument,
        };
        if context > loosest {
            out.write_char('(')?;
            self.write(out, Precedence::Top)?;
            return out.write_char(')');
        }
        match &self.shape {
            Shape::Var(text) | Shape::Other { text, .. } => out.write_str(text),
            Shape::Row(row) => write!(out, "{row}"),
            Shape::Unknown => out.write_char('_'),
            Shape::Arrow(label, param, result) => {
                match label {
                    Label::None => {}
                    Label::Named(name) => write!(out, "{name}:")?,
                    Label::Optional(name) => write!(out, "?{name}:")?,
                }
                param.write(out, Precedence::Parameter)?;
                out.write_str(" -> ")?;
                result.write(out, Precedence::Result)
            }
            Shape::Tuple(parts) => Self::write_all(out, parts, " * ", Precedence::Argument),
            Shape::Constr { name, args, .. } => match args.as_slice() {
                [] => out.write_str(name),
                [arg] => write!(out, "{} {name}", arg.as_argument()),
                _ => {
                    out.write_char('(')?;
                    Self::write_all(out, args, ", ", Precedence::Top)?;
                    write!(out, ") {name}")
                }
            },
        }
    }

    fn write_all(out: &mut dyn fmt::Write, parts: &[Shown], separator: &str, context: Precedence) -> fmt::Result {
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                out.write_str(separator)?;
            }
            part.write(out, context)?;
        }
        Ok(())
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, Precedence::Top)
    }
}
