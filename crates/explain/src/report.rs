//! What a check finds in one file. Ranges are byte ranges of the decoded text.

pub use repair::change::ChangeId;
pub use repair::{Confidence, FileEdits, LocationKind, OtherFile, Place};
pub use syntax::{Edit, TextRange, TextSize};
pub use types::{Cause, Skipped};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// Likeliest first.
    pub errors: Vec<Error>,
    pub notices: Vec<Notice>,
    /// How many places got the unknown type.
    pub unchecked: usize,
    /// How many expressions the file has.
    pub expressions: usize,
    pub stats: Stats,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub iterations: usize,
    pub expansions: usize,
    pub assertions: usize,
}

/// Something worth knowing that is no fault of the code, such as a missing library.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    pub range: Option<TextRange>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Type,
    Unbound,
    Syntax,
}

impl ErrorKind {
    /// The stable name that the front ends print.
    pub fn name(self) -> &'static str {
        match self {
            Self::Type => "type",
            Self::Unbound => "unbound",
            Self::Syntax => "syntax",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub message: Text,
    /// The first source is a proven minimum.
    pub optimal: bool,
    /// One to five, cheapest first, but those with a place in another file last.
    pub sources: Vec<Source>,
    /// Where the compiler will complain, if that is not in the first source.
    pub compiler: Option<TextRange>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    pub cost: u64,
    /// Likeliest first.
    pub locations: Vec<Location>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub kind: LocationKind,
    pub place: Place,
    /// The part to underline: the head of a `match` or function of many lines, else all of it.
    pub head: TextRange,
    /// What this has, and what is needed here.
    pub message: Text,
    /// Where each of the two types comes from, in reading order.
    pub evidence: Vec<Evidence>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    pub place: Place,
    pub message: Text,
}

/// Prose with quoted code, which each front end escapes in its own way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(pub Vec<Piece>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Words(String),
    Code(String),
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.iter().try_for_each(|piece| match piece {
            Piece::Words(words) => f.write_str(words),
            // The backquote of a polymorphic variant would be lost among ours.
            Piece::Code(code) if code.contains('`') => write!(f, "“{code}”"),
            Piece::Code(code) => write!(f, "`{code}`"),
        })
    }
}

/// An edit that was re-checked: it removes its error and adds none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// The index of the error in [`Report::errors`].
    pub error: usize,
    /// A stable name for the kind of mistake, such as `float-operator`.
    pub mistake: &'static str,
    /// What the mistake is, for a beginner.
    pub explanation: Text,
    /// What the fix does, in the imperative.
    pub title: Text,
    /// Disjoint, in order.
    pub edits: Vec<Edit>,
}

/// The edits that mend a source for which no hole stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The indices in [`Report::errors`] and in [`Error::sources`].
    pub error: usize,
    pub source: usize,
    pub edits: Vec<FileEdits>,
}

/// A fix that may also edit other files.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuickFix {
    pub fix: Fix,
    pub elsewhere: Vec<FileEdits>,
    pub confidence: Confidence,
}

impl QuickFix {
    /// All its edits, those of the file being checked first.
    pub fn by_file(&self) -> Vec<FileEdits> {
        let own = FileEdits { file: None, edits: self.fix.edits.clone() };
        [own].into_iter().chain(self.elsewhere.iter().cloned()).filter(|part| !part.edits.is_empty()).collect()
    }
}

/// A report, with all that is known beyond it. Only the structs of this module that are `non_exhaustive` get new
/// fields, so that a program may build or match the others in full.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Review {
    pub report: Report,
    /// Those of [`Report::expressions`] whose types were not checked.
    pub skipped: Skipped,
    /// If more than a tenth of them was skipped for what is not known: the main thing that is not, as a noun phrase.
    pub lack: Option<String>,
    /// How often the search called Z3.
    pub z3_calls: usize,
    pub witnesses: Vec<Witness>,
    /// Those since the baseline that errors come of.
    pub changes: Vec<Change>,
}

/// A change that was meant, and that some uses have not followed yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    pub id: ChangeId,
    pub place: Place,
    /// What has changed.
    pub message: Text,
    /// Indices in [`Report::errors`].
    pub errors: Vec<usize>,
    /// The user has said that it was not meant, so it has one error.
    pub is_mistake: bool,
}

impl From<Report> for Review {
    fn from(report: Report) -> Self {
        Self { report, ..Self::default() }
    }
}
