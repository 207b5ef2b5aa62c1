//! The choices that a user makes.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use syntax::TextRange;

use crate::{CostFunction, Learned, Recent, Size};

/// Declares an enum whose variants have the names that flags and settings use.
macro_rules! choice {
    ($(#[$doc:meta])* $ty:ident, $what:literal { $($(#[$meta:meta])* $variant:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub enum $ty {
            $($(#[$meta])* $variant,)+
        }

        impl $ty {
            pub const NAMES: &[&str] = &[$($name),+];
        }

        impl fmt::Display for $ty {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => $name,)+
                })
            }
        }

        impl FromStr for $ty {
            type Err = String;

            fn from_str(name: &str) -> Result<Self, String> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(format!("unknown {} `{name}`: expected {}", $what, Self::NAMES.join(" or "))),
                }
            }
        }
    };
}

choice! {
    /// A built-in cost function.
    Cost, "cost" {
        /// A location weighs less, the more it looks like the mistakes that people make.
        #[default]
        Learned = "learned",
        /// The paper's: an expression weighs its number of nodes.
        Size = "size",
    }
}

impl Cost {
    pub fn function(self) -> &'static dyn CostFunction {
        match self {
            Self::Learned => Learned::embedded(),
            Self::Size => &Size,
        }
    }
}

choice! {
    /// What finds the first source.
    Solver, "solver" {
        /// The type checker finds conflicts, and the cheapest set of holes hits them all.
        #[default]
        Cores = "cores",
        /// The paper's: Z3 solves the typing constraints.
        Datatypes = "datatypes",
    }
}

choice! {
    /// Which definitions are looked into.
    Expand, "expansion" {
        /// Those whose principal types take part in an error.
        #[default]
        Lazy = "lazy",
        /// All of them: the paper's naive baseline.
        All = "all",
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SearchOptions {
    pub cost: Cost,
    pub solver: Solver,
    pub expand: Expand,
    /// The effort, as time on a slow machine, after which a valid source will do, proven or not. `None` is the solver's default.
    pub budget: Option<Duration>,
    /// The spans of the locations that the user has made hard, in the file being checked.
    pub trusted: Vec<TextRange>,
    /// What has changed since the baseline, if there is one.
    pub recent: Option<Arc<Recent>>,
}

impl SearchOptions {
    pub(crate) fn budget(&self) -> Duration {
        self.budget.unwrap_or(match (self.solver, self.expand) {
            (Solver::Cores, Expand::Lazy) => Duration::from_secs(2),
            _ => Duration::from_secs(120),
        })
    }
}
