//! The names that are spelled almost like one that is not there.

use syntax::Name;
use unicode_normalization::UnicodeNormalization;

const MAX_SUGGESTIONS: usize = 3;
const LONGEST: usize = 100;

/// The keywords that start an expression or a definition, and are long enough to be taken for a slip while they are typed.
const KEYWORDS: [&str; 14] = [
    "assert",
    "begin",
    "else",
    "exception",
    "external",
    "function",
    "include",
    "lazy",
    "match",
    "method",
    "module",
    "struct",
    "then",
    "while",
];

/// The nearest of the names that `each` visits, and whether `name` is the start of one or of a keyword.
pub(super) fn similar(name: Name, each: impl FnOnce(&mut dyn FnMut(Name))) -> (Vec<Name>, bool) {
    let tolerance = match name.len() {
        0..=2 => 0,
        3..=4 => 1,
        5..=6 => 2,
        7..LONGEST => 3,
        _ => return (Vec::new(), false),
    };
    let mut near: Vec<(usize, Name)> = Vec::new();
    let mut is_prefix = KEYWORDS.iter().any(|keyword| keyword.starts_with(name.as_str()));
    each(&mut |other| {
        is_prefix |= other.starts_with(name.as_str());
        if !name.is_ascii() && other.nfc().eq(name.nfc()) {
            near.push((0, other));
        } else if other.len().abs_diff(name.len()) <= tolerance {
            near.push((strsim::osa_distance(&other, &name), other));
        }
    });
    near.retain(|&(distance, _)| distance <= tolerance);
    near.sort();
    near.dedup();
    let best = near.iter().take_while(|(distance, _)| *distance == near[0].0).take(MAX_SUGGESTIONS);
    (best.map(|&(_, name)| name).collect(), is_prefix)
}
