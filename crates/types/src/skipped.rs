//! What was not checked, and why.

use std::ops::AddAssign;

/// Why something has the unknown type, or was not typed at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    /// It is an extension node, or inside one.
    Extension,
    /// It is in a file that some other program turns into OCaml.
    Preprocessor,
    /// It comes from a module that was not found, or from generated code.
    UnknownName,
    /// It is in a definition that does not parse.
    Syntax,
    /// It is in a definition that is past a limit.
    Limit,
    /// The checker has no rule for it.
    Unmodelled,
    /// An error was reported for it, so it does not count as skipped.
    Error,
}

impl Cause {
    pub(crate) const ALL: [Self; 7] = [
        Self::Extension,
        Self::Preprocessor,
        Self::UnknownName,
        Self::Syntax,
        Self::Limit,
        Self::Unmodelled,
        Self::Error,
    ];

    /// The stable name that the front ends print.
    pub fn name(self) -> &'static str {
        ["extension", "preprocessor", "unknown-name", "syntax", "limit", "unmodelled", "error"][self as usize]
    }
}

/// How many expressions were not checked, for each cause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Skipped([usize; Cause::ALL.len()]);

impl Skipped {
    pub fn add(&mut self, cause: Cause, count: usize) {
        self.0[cause as usize] += count;
    }

    /// The causes that have any.
    pub fn iter(&self) -> impl Iterator<Item = (Cause, usize)> {
        Cause::ALL.into_iter().zip(self.0).filter(|&(_, count)| count > 0)
    }

    /// Whether more than a tenth of `expressions` was skipped for what is not known, which no error or notice of its
    /// own need tell.
    pub fn is_much_unknown(&self, expressions: usize) -> bool {
        let unknown: usize =
            [Cause::Extension, Cause::UnknownName, Cause::Unmodelled].map(|it| self.0[it as usize]).iter().sum();
        unknown * 10 > expressions
    }

    pub fn total(&self) -> usize {
        self.0.iter().sum()
    }

    /// The percentage of `expressions` that was checked. It is rounded down, so it is 100 only if all were.
    pub fn percent_checked(&self, expressions: usize) -> f64 {
        (expressions.saturating_sub(self.total()) * 1000).checked_div(expressions).unwrap_or(1000) as f64 / 10.0
    }
}

impl AddAssign for Skipped {
    fn add_assign(&mut self, other: Self) {
        other.iter().for_each(|(cause, count)| self.add(cause, count));
    }
}
