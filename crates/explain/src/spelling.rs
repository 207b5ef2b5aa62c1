//! Words for a name that is spelled almost like another.

use syntax::Name;
use unicode_normalization::UnicodeNormalization;

use crate::report::Text;
use crate::text::{Words, listing};

pub(crate) fn near_spellings(name: Name, similar: &[Name]) -> Option<Text> {
    // Any two operators are spelled almost the same.
    (!similar.is_empty() && name.starts_with(|first: char| first.is_alphabetic() || first == '_'))
        .then(|| say!("did you mean {}?", listing(similar, "or")))
}

/// One of the `others` that looks the same, and has other characters.
pub(crate) fn twin(name: Name, others: &[Name]) -> Option<Text> {
    let twin = others.iter().find(|&&other| other != name && other.nfc().eq(name.nfc()))?;
    let accents = |name: Name| match name.nfc().eq(name.chars()) {
        true => Words("each accented letter as one character"),
        false => Words("an accent as a character of its own"),
    };
    Some(say!(
        "a name that looks the same is defined, but it has {}, and this one has {}",
        accents(*twin),
        accents(name)
    ))
}
