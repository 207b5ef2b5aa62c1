//! Text that a preprocessor chooses or puts in: cppo's directives and macros, `[%%if]`, `[@@@ifge 5.1]` and
//! `##V>=5##`. The directives and the branches that are not taken become blanks, so only a macro moves positions.

mod attributes;
mod branches;
mod condition;
mod cppo;
mod places;

pub use self::cppo::Cppo;
pub use self::places::{ItemPlaces, Places};

use self::condition::compares;
use crate::dialect::Dialect;

/// A clause that says why a text cannot be read.
pub type Refusal = &'static str;

const UNDECIDED: Refusal = "it has a condition for a preprocessor that only a build can decide";

/// The text that the compiler sees.
pub struct Preprocessed {
    pub text: String,
    pub places: Places,
}

/// `None` if the compiler sees the text itself.
pub fn preprocess(text: &str, dialect: &Dialect) -> Result<Option<Preprocessed>, Refusal> {
    let (mut changed, mut places) = (without_version_prefixes(text, dialect)?, Places::default());
    if let Some(expansion) = cppo::expand(changed.as_deref().unwrap_or(text), dialect)? {
        (changed, places) = (Some(expansion.text), expansion.places);
    }
    let changed = attributes::mask(changed.as_deref().unwrap_or(text), dialect)?.or(changed);
    Ok(changed.filter(|changed| changed != text).map(|text| Preprocessed { text, places }))
}

pub fn blank(bytes: &mut [u8]) {
    bytes.iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
}

/// The name that a text starts with, after any blanks, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(text.find(|it: char| !it.is_ascii_alphanumeric() && it != '_' && it != '\'').unwrap_or(text.len()))
}

/// Whether the compiler's version is so related to one such as `4.08`, of which only the given numbers count.
fn version_is(dialect: &Dialect, operator: &str, number: &str) -> Option<bool> {
    let wanted: Vec<i64> = number.trim().split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    compares(operator, dialect.version?.get(..wanted.len())?.cmp(&wanted))
}

/// A line that starts with `##V>=4.08##` is there only for those versions, in a comment or a string too.
fn without_version_prefixes(text: &str, dialect: &Dialect) -> Result<Option<String>, Refusal> {
    if memchr::memmem::find(text.as_bytes(), b"##V").is_none() {
        return Ok(None);
    }
    let (mut masked, mut start) = (Vec::from(text), 0);
    for line in text.split_inclusive('\n') {
        let mut rest = line;
        while let Some((test, after)) = rest.strip_prefix("##V").and_then(|it| it.split_once("##")) {
            let (operator, number) = test.split_at(test.find(|it: char| it.is_ascii_digit()).ok_or(UNDECIDED)?);
            rest = if version_is(dialect, operator.trim(), number).ok_or(UNDECIDED)? { after } else { "" };
        }
        blank(&mut masked[start..start + line.len() - rest.len()]);
        start += line.len();
    }
    Ok(String::from_utf8(masked).ok())
}

#[cfg(test)]
mod tests;
