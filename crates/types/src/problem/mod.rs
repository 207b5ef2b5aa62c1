//! The ways in which typing fails. The wording belongs to the `explain` crate.

mod classes;
mod declarations;
mod expressions;
mod modules;
mod names;

use syntax::Name;
use syntax::ast::{Breach, Label};

pub use classes::ClassRule;
pub use declarations::{Disparity, TypeRule};
pub use expressions::ExprRule;
pub use modules::ModuleRule;
pub use names::{Member, Qualified, dotted};

use crate::{Doubt, Shown};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Value,
    Type,
    Constructor,
    Field,
    Module,
    ModuleType,
    Class,
    TypeVariable,
}

/// The innermost parts of two types that disagree, such as the `int` of an `int list`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parts {
    pub has: Shown,
    pub wanted: Shown,
    pub discord: Discord,
}

impl Parts {
    /// The same from the other side.
    pub fn reversed(&self) -> Self {
        let mut discord = self.discord.clone();
        match &mut discord {
            Discord::Rows { has_lacks, wanted_lacks, .. } => std::mem::swap(has_lacks, wanted_lacks),
            Discord::Arguments { has, wanted, .. } => std::mem::swap(has, wanted),
            _ => {}
        }
        Self { has: self.wanted.clone(), wanted: self.has.clone(), discord }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Discord {
    /// They are different types, which have these fields or constructors in common.
    Heads { shared: Vec<Name> },
    /// One functor has made both, of these two modules.
    Arguments { functor: String, has: String, wanted: String },
    /// One would have to contain itself.
    Circular,
    /// They are equal only under a GADT pattern, and nothing says which is meant outside it.
    Ambiguous,
    /// This local type would be used outside its scope.
    Escape(Shown),
    /// A GADT's pattern would have to refine this quantified variable, which is no locally abstract type.
    Quantified(Name),
    /// With the tags or methods of each that the other does not allow. Both may be empty.
    Rows {
        is_object: bool,
        /// One is the type of `self` in a class, and the other is closed.
        closes_self: bool,
        has_lacks: Vec<Name>,
        wanted_lacks: Vec<Name>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// Two types do not unify.
    Mismatch {
        has: Shown,
        wanted: Shown,
        parts: Box<Parts>,
    },
    /// A value of type `func` is applied to more arguments than it takes, which may be none.
    TooManyArguments {
        func: Shown,
    },
    /// A function of type `func` has no parameter for this label.
    NoSuchLabel {
        func: Shown,
        label: Label,
    },
    ConstructorArity {
        name: Name,
        takes: usize,
        given: usize,
    },
    /// The type `ty` has no constructor or field of this name.
    NotInType {
        namespace: Namespace,
        name: Name,
        ty: Shown,
        /// Those that it has, and that are spelled almost the same.
        similar: Vec<Name>,
    },
    MissingFields(Vec<Name>),
    /// A field or an instance variable is assigned to, but is not mutable.
    Immutable(Name),
    /// A value of a private type is built or changed.
    Private(Shown),
    /// A pattern binds a name twice, or a record or a structure has it twice.
    Duplicate {
        namespace: Namespace,
        name: Name,
    },
    /// A name is bound on only one side of an or-pattern.
    UnevenOrPattern(Name),
    NoSuchMethod {
        object: Shown,
        name: Name,
    },
    NotSubtype {
        has: Shown,
        wanted: Shown,
        parts: Box<Parts>,
    },
    /// The format string is malformed, at this conversion.
    BadFormat(String),
    /// A definition's type is not as general as its signature declares.
    Signature {
        member: Box<Member>,
        has: Shown,
        declared: Shown,
        parts: Box<Parts>,
    },
    /// A signature declares something that the module lacks.
    Missing {
        member: Box<Member>,
        /// That of a value.
        ty: Option<Shown>,
    },
    /// A type, module or exception differs from its declaration in a signature.
    Differs {
        member: Box<Member>,
        disparity: Disparity,
    },
    TypeArity {
        name: Name,
        takes: usize,
        given: usize,
    },
    /// A name that nothing defines, with the most similar ones in scope.
    Unbound {
        namespace: Namespace,
        path: Qualified,
        similar: Vec<Name>,
        /// It is the start of a name in scope or of a keyword, so it may still be being typed.
        is_prefix: bool,
    },
    /// A deriver needs this function for a type that the declaration names.
    NotDerived(String),
    /// It is unbound, as no preprocessor runs on the `[@@deriving …]` that would define it.
    NotPreprocessed {
        name: String,
        library: Name,
    },
    /// A structure or a signature declares this name a second time.
    Redefined {
        namespace: Namespace,
        name: Name,
    },
    /// The type of a name that its file exports has a variable that was neither generalized nor fixed.
    Weak {
        name: Name,
        ty: Shown,
    },
    /// A class or an object that is not virtual lacks the definitions of these members.
    Undefined(Vec<Name>),
    /// The type of a class's method has a variable that is no parameter of the class.
    UnboundInClass {
        method: Name,
        ty: Shown,
    },
    /// Types disagree here, unless something unknown is not what it was taken for. It is never an error.
    InDoubt(Doubt),
    /// The definition's types grow past the limit, so it is not checked.
    TooLarge,
    Expr(ExprRule),
    Type(TypeRule),
    Module(ModuleRule),
    Class(ClassRule),
    Form(Breach),
}

macro_rules! from_rules {
    ($($variant:ident $rule:ty),*) => {$(
        impl From<$rule> for Problem {
            fn from(rule: $rule) -> Self {
                Self::$variant(rule)
            }
        }
    )*};
}
from_rules!(Expr ExprRule, Type TypeRule, Module ModuleRule, Class ClassRule, Form Breach);

impl Problem {
    /// The member on which a module and its signature disagree.
    pub fn member(&self) -> Option<&Member> {
        match self {
            Self::Signature { member, .. }
            | Self::Missing { member, .. }
            | Self::Differs { member, .. }
            | Self::Module(ModuleRule::ParameterNeedsMore { member, .. } | ModuleRule::NotTheAliased { member, .. }) => {
                Some(member)
            }
            _ => None,
        }
    }

    pub fn parts(&self) -> Option<&Parts> {
        match self {
            Self::Mismatch { parts, .. } | Self::Signature { parts, .. } | Self::NotSubtype { parts, .. } => {
                Some(parts)
            }
            _ => None,
        }
    }
}
