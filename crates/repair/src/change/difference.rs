//! What a change is, as a value.

use std::path::PathBuf;

use syntax::{Hunk, Name};
use types::Namespace;

use super::definitions::Definition;
use super::reshape::{Reshape, Reshaping};
use super::revision::Alteration;
use crate::tree::Tokens;

/// It tells a change from all others, in whichever file its uses are, and for as long as the change stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ChangeId {
    /// The real path of the changed file, if it has one.
    file: Option<PathBuf>,
    subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Subject {
    /// By its modules and its name at the baseline, or by those that it has now if it is new.
    Definition {
        namespace: Namespace,
        path: Vec<Name>,
        name: Name,
    },
    Text {
        then: String,
        now: String,
    },
}

impl ChangeId {
    pub(super) fn of_definition(file: Option<PathBuf>, definition: &Definition) -> Self {
        let Definition { namespace, name, .. } = *definition;
        Self { file, subject: Subject::Definition { namespace, path: definition.path.clone(), name } }
    }

    pub(super) fn of_text(file: Option<PathBuf>, text: &str, hunk: &Hunk) -> Self {
        Self {
            file,
            subject: Subject::Text { then: on_one_line(&hunk.undo.text), now: on_one_line(&text[hunk.range]) },
        }
    }
}

/// Each `String` is code on one line.
#[derive(Clone, Debug)]
pub enum Difference {
    Renamed {
        then: Name,
        now: Name,
    },
    /// The type of a value has changed.
    Reshaped(Name, Box<Reshaping>),
    Rewritten {
        then: String,
        now: String,
        is_type: bool,
    },
    /// With the type that had it, for a constructor or a field.
    Removed {
        code: String,
        owner: Option<Name>,
    },
    /// A new definition, or else a new member of the type `owner`.
    Defined {
        code: String,
        owner: Option<Name>,
    },
    /// New code inside a definition.
    Inserted(String),
}

fn on_one_line(code: &str) -> String {
    Tokens::of_text(code).on_one_line(syntax::TextRange::up_to(syntax::TextSize::of(code)))
}

impl Difference {
    pub(super) fn of_definition(alteration: &Alteration, reshape: Option<&Reshape>) -> Self {
        let latest = alteration.latest();
        match (&alteration.then, &alteration.now, reshape) {
            (Some(then), Some(now), _) if then.name != now.name => Self::Renamed { then: then.name, now: now.name },
            (_, Some(now), Some(reshape)) => Self::Reshaped(now.name, Box::new(reshape.summary())),
            (Some(then), Some(now), _) => Self::Rewritten {
                then: then.text.clone(),
                now: now.text.clone(),
                is_type: now.namespace == Namespace::Type,
            },
            (_, None, _) => Self::Removed { code: latest.name.to_string(), owner: latest.owner() },
            (None, ..) => Self::Defined { code: latest.text.clone(), owner: latest.owner() },
        }
    }

    pub(super) fn of_text(text: &str, hunk: &Hunk) -> Self {
        let (then, now) = (on_one_line(&hunk.undo.text), on_one_line(&text[hunk.range]));
        match (hunk.removed.tokens, hunk.added.tokens) {
            (0, _) => Self::Inserted(now),
            (_, 0) => Self::Removed { code: then, owner: None },
            _ => Self::Rewritten { then, now, is_type: false },
        }
    }
}
