//! Syntax errors, and the edits that would mend them.

use text_size::{TextRange, TextSize};

use crate::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SyntaxErrorKind {
    Syntax,
    /// The text may be right, but it exceeds one of [`crate::limits`].
    Limit,
}

/// A definition that does not parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    /// Where the parser stops, from the start of the file.
    pub range: TextRange,
    /// One or two whole sentences about that place, with code between backquotes.
    pub message: String,
    /// All the text of the definition.
    pub extent: TextRange,
    /// The first is that of the tree, and the others follow by cost. If there is none, the item is [`crate::ast::DeclKind::Broken`].
    pub readings: Vec<Reading>,
}

/// One way to make a whole definition parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    /// How unlikely its edits and its shape are, in tenths of a natural logarithm.
    pub cost: u32,
    /// One for each mistake, in the order of the text.
    pub mends: Vec<Mend>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mend {
    pub slip: Slip,
    /// The tokens that are wrong, or the one beside which something is missing.
    pub place: TextRange,
    /// Disjoint, in order.
    pub edits: Vec<Edit>,
    /// The token that waits for the missing one.
    pub opener: Option<TextRange>,
}

/// What is wrong with the syntax at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slip {
    /// Keywords or punctuation, after the place unless they go before it. `opener` is the token that needs them.
    Missing {
        words: Vec<&'static str>,
        goes_before: bool,
        opener: Option<String>,
    },
    /// Code must follow the place. `words` go with it.
    Unfinished {
        part: Part,
        words: Vec<&'static str>,
    },
    /// Something stands where only code of this kind can.
    Misplaced {
        old: String,
        part: Part,
    },
    Extra {
        old: String,
    },
    Instead {
        old: String,
        new: &'static str,
    },
    Misspelt {
        old: String,
        new: &'static str,
    },
    /// As other languages have it.
    Foreign {
        old: String,
        new: &'static str,
    },
    /// `if c then a; b else d`
    SequenceBeforeElse,
    /// `if c then a; else b`
    SemicolonBeforeElse,
    SemicolonBeforeDefinition,
    /// An expression follows a definition.
    BareExpression,
    KeywordAsName {
        keyword: String,
        new: String,
    },
    /// `(*)`
    OperatorAsComment {
        operator: &'static str,
    },
    /// `C a b`, for `C (a, b)` or else `C (a b)`.
    CurriedConstructor {
        name: String,
        is_tuple: bool,
    },
    /// `f fun x -> x`
    BlockAsArgument {
        keyword: String,
    },
    /// `let add = +`
    BareOperator {
        operator: String,
    },
    /// The place needs a pair of brackets.
    Unbracketed {
        pair: [&'static str; 2],
    },
    /// `type 'a 'b t`
    TypeParameters,
    /// `| n < 0 ->`
    TestAsPattern,
    /// `type Color`, `module utils`
    Capital {
        old: String,
        new: String,
    },
    /// `my-list`
    Hyphen {
        old: String,
        new: String,
    },
    /// `val f : ~size:int -> t`
    TildeInType,
    /// `rec let`, `type tree 'a`, `list<int>`
    Reordered {
        new: String,
    },
    /// `(a, b)` for `a * b`.
    CommaInType,
    /// `M.x` as a pattern.
    ValueAsPattern {
        path: String,
    },
    /// `f size:3`
    MissingTilde {
        label: String,
    },
    /// `'text'`
    SingleQuotes,
    /// `.5`
    LeadingDot,
    /// `- >`
    SplitToken {
        new: &'static str,
    },
    /// Cases with no `match` before them.
    MissingMatch {
        subject: String,
    },
    /// A `match … with` that has no cases.
    ExtraMatch,
    /// `// …`
    ForeignComment {
        old: String,
    },
    /// `{ … }` around what is no record.
    Braces {
        new: &'static str,
    },
    UnclosedString,
    UnclosedComment,
    /// `*)`
    CommentEnd,
    /// The first of some characters that only look like those of OCaml.
    Pasted {
        character: char,
        count: usize,
    },
    /// Git's markers. The edits keep this side, or both.
    Conflict {
        kept: Option<Side>,
    },
    /// A marker of git's without the others.
    LoneMarker,
    /// No small edit is known, so the rest of the line is left out.
    Unreadable,
}

/// A kind of code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Expression,
    Pattern,
    Type,
    Module,
    Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Ours,
    Theirs,
}

impl SyntaxError {
    pub(crate) fn new(kind: SyntaxErrorKind, range: TextRange, message: String) -> Self {
        Self { kind, range, message, extent: range, readings: Vec::new() }
    }

    /// The same with each range in another place.
    pub(crate) fn moved(mut self, to: impl Fn(TextRange) -> TextRange) -> Self {
        (self.range, self.extent) = (to(self.range), to(self.extent));
        self.readings.iter_mut().for_each(|reading| reading.shift(&to));
        self
    }
}

impl Reading {
    pub fn edits(&self) -> impl Iterator<Item = &Edit> {
        self.mends.iter().flat_map(|mend| &mend.edits)
    }

    pub(crate) fn shift(&mut self, to: impl Fn(TextRange) -> TextRange) {
        for mend in &mut self.mends {
            (mend.place, mend.opener) = (to(mend.place), mend.opener.map(&to));
            mend.edits.iter_mut().for_each(|edit| edit.range = to(edit.range));
        }
    }

    /// Makes its edits disjoint. Those of two neighbours may both take the blanks between them, and the earlier keeps them.
    pub(crate) fn part_edits(&mut self) {
        let mut edits: Vec<&mut Edit> = self.mends.iter_mut().flat_map(|mend| &mut mend.edits).collect();
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let mut taken = TextSize::default();
        for Edit { range, .. } in edits {
            *range = TextRange::new(range.start().max(taken), range.end().max(taken));
            taken = range.end();
        }
    }
}

impl Slip {
    /// Whether its edits only make the text parse, and are no guess at what was meant.
    pub fn is_makeshift(&self) -> bool {
        match self {
            Self::Unfinished { part, .. } | Self::Misplaced { part, .. } => {
                !matches!(part, Part::Expression | Part::Pattern)
            }
            slip => *slip == Self::Unreadable,
        }
    }
}
