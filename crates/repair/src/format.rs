//! The conversions of a format string.

use syntax::{TextRange, TextSize};

#[derive(Clone, Copy)]
pub struct Conversion {
    /// In the literal, from the `%` through the letter.
    pub range: TextRange,
    pub letter: char,
}

/// Those of a literal that take an argument.
pub fn conversions(literal: &str) -> impl Iterator<Item = Conversion> {
    let mut rest = literal;
    let all = std::iter::from_fn(move || {
        let from = &rest[rest.find('%')?..];
        let tail = from[1..].trim_start_matches(|char: char| char.is_ascii_digit() || "-+ #.".contains(char));
        let letter = tail.chars().next()?;
        rest = &tail[letter.len_utf8()..];
        let [start, end] = [from, rest].map(|part| TextSize::of(literal) - TextSize::of(part));
        Some(Conversion { range: TextRange::new(start, end), letter })
    });
    all.filter(|conversion| !"%!@,".contains(conversion.letter))
}
