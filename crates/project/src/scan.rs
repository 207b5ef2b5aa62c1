//! What can be told of a source without parsing it: which files it includes, and which modules it names.

use std::collections::BTreeSet;

use memchr::{memchr2, memchr3, memmem};

/// What follows the `#` in each line that starts with one.
pub(crate) fn hash_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| Some(line.trim_start().strip_prefix('#')?.trim_start()))
}

/// The names in cppo's `#include`s, also those that are not obeyed.
pub(crate) fn included_names(text: &str) -> impl Iterator<Item = &str> {
    hash_lines(text).filter_map(|line| line.strip_prefix("include")?.split('"').nth(1))
}

/// The modules that surely come from outside the text. One that it may bind itself is left out.
pub fn named_modules(text: &str) -> BTreeSet<&str> {
    let bytes = text.as_bytes();
    let (mut named, mut bound) = (BTreeSet::new(), BTreeSet::new());
    let (mut position, mut previous) = (0, "");
    while let Some(skipped) = bytes.get(position..).and_then(|rest| rest.iter().position(may_start_token)) {
        position += skipped;
        let length = bytes[position..].iter().take_while(|byte| is_in_word(byte)).count();
        if length == 0 || bytes[position] == b'\'' {
            position = skip_token(bytes, position);
            continue;
        }
        let (before, word, after) = (&text[..position], &text[position..][..length], &text[position + length..]);
        if word.starts_with(|first: char| first.is_ascii_uppercase()) && !before.ends_with('.') {
            let next = after.trim_start();
            if matches!(previous, "module" | "rec" | "and") && !after.starts_with('.') || next.starts_with(": ") {
                bound.insert(word);
            } else if after.starts_with('.') || previous == "open" {
                named.insert(word);
            }
        }
        (position, previous) = (position + length, word);
    }
    &named - &bound
}

/// Whether a word, or what [`skip_token`] takes whole, may start with it. A space, the commonest byte, is told first.
fn may_start_token(byte: &u8) -> bool {
    *byte != b' ' && (is_in_word(byte) || matches!(byte, b'(' | b'"' | b'{'))
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'')
}

/// The position after the comment, the literal or else the byte at `start`.
pub(crate) fn skip_token(bytes: &[u8], start: usize) -> usize {
    if !bytes[start..].starts_with(b"(*") {
        return skip_literal(bytes, start);
    }
    let (mut depth, mut position) = (1_usize, start + 2);
    while depth > 0 && position < bytes.len() {
        (depth, position) = match bytes[position..] {
            [b'(', b'*', ..] => (depth + 1, position + 2),
            [b'*', b')', ..] => (depth - 1, position + 2),
            [b'\'' | b'"' | b'{', ..] => (depth, skip_literal(bytes, position)),
            _ => (depth, position + 1 + plain_length(&bytes[position + 1..])),
        };
    }
    position
}

/// How many of the next few bytes come before one that may start or end a comment or a literal.
fn plain_length(bytes: &[u8]) -> usize {
    let bytes = &bytes[..bytes.len().min(128)];
    let bracket = memchr3(b'(', b'*', b'{', bytes).unwrap_or(bytes.len());
    memchr2(b'\'', b'"', &bytes[..bracket]).unwrap_or(bracket)
}

fn skip_literal(bytes: &[u8], start: usize) -> usize {
    match &bytes[start..] {
        [b'\'', b'\\', _, b'\'', ..] => start + 4,
        [b'\'', b'\\', _, _, _, b'\'', ..] => start + 6,
        [b'\'', _, b'\'', ..] => start + 3,
        [b'"', ..] => {
            let mut position = start + 1;
            while position < bytes.len() && bytes[position] != b'"' {
                position += if bytes[position] == b'\\' { 2 } else { 1 };
            }
            position + 1
        }
        [b'{', rest @ ..] => start + 1 + quoted_length(rest).unwrap_or(0),
        _ => start + 1,
    }
}

/// The length of `id|…|id}` or `%ext id|…|id}`, if `rest` starts so.
fn quoted_length(rest: &[u8]) -> Option<usize> {
    let span =
        |from: usize, wanted: fn(&u8) -> bool| from + rest[from..].iter().take_while(|byte| wanted(byte)).count();
    let mut start = 0;
    if rest.first() == Some(&b'%') {
        start = span(0, |byte| byte.is_ascii_alphanumeric() || b"%._".contains(byte));
        start = span(start, |byte| *byte == b' ');
    }
    let bar = span(start, |byte| byte.is_ascii_lowercase() || *byte == b'_');
    (rest.get(bar) == Some(&b'|')).then(|| {
        let closing = [b"|", &rest[start..bar], b"}"].concat();
        memmem::find(&rest[bar + 1..], &closing).map_or(rest.len(), |at| bar + 1 + at + closing.len())
    })
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it)).filter(|word| !word.is_empty())
}

/// The names that follow a defining keyword at the start of a line.
pub(crate) fn defined(text: &str) -> BTreeSet<&str> {
    let keywords = ["let ", "and ", "val ", "external ", "exception ", "module ", "type "];
    let lines = text.lines().filter(|line| keywords.iter().any(|keyword| line.starts_with(keyword)));
    lines.filter_map(|line| words(line).skip(1).find(|word| *word != "rec" && !word.starts_with('\''))).collect()
}

/// Whether a text seems to declare a name: it stands as a whole word after one of `heralds`.
pub fn declares(text: &str, name: &str, heralds: &[&str]) -> bool {
    let bytes = text.as_bytes();
    let is_operator =
        !name.as_bytes().first().is_some_and(is_in_word) || !name.as_bytes().last().is_some_and(is_in_word);
    memmem::find_iter(bytes, name).any(|start| {
        let (before, after) = (&text[..start], &bytes[start + name.len()..]);
        let is_whole = !before.as_bytes().last().is_some_and(is_in_word) && !after.first().is_some_and(is_in_word);
        let before = before.trim_end();
        let before = before.strip_suffix('(').filter(|_| is_operator).map_or(before, str::trim_end);
        is_whole && heralds.iter().any(|herald| before.ends_with(herald) || before == herald.trim_start_matches('\n'))
    })
}
