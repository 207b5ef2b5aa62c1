//! The names that are spelled almost like one that is not there.

use syntax::Name;
use unicode_normalization::UnicodeNormalization;

const MAX_SUGGESTIONS: usize = 3;
const LONGEST: usize = 100;

/// The nearest of the names that `each` visits.
pub(super) fn similar(name: Name, each: impl FnOnce(&mut dyn FnMut(Name))) -> Vec<Name> {
    let tolerance = match name.len() {
        0..=2 => 0,
        3..=4 => 1,
        5..=6 => 2,
        7..LONGEST => 3,
        _ => return Vec::new(),
    };
    let mut near: Vec<(usize, Name)> = Vec::new();
    each(&mut |other| {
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
    best.map(|&(_, name)| name).collect()
}
