//! How much work the search for fixes may do. It is counted in bytes of text that are checked again,
//! never in time, so that the same text always gets the same fixes.

use crate::{Blamed, Diagnostic, Program};

/// What one error may spend on trials,
const BYTES_TRIED: usize = 48 << 10;
/// and on questions about types, which need no parsing.
const BYTES_ASKED: usize = 96 << 10;
/// A trial also passes over the rest of the file, this many times faster than over what it edits.
const UNEDITED_SPEED: usize = 64;
/// What a whole file may spend, in errors' worth.
const FULL_SEARCHES: usize = 4;
/// With fewer trials than this, an error stops at its first fix.
const AMPLE_TRIALS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub trials: usize,
    pub questions: usize,
    pub fixes: usize,
}

impl Budget {
    /// For one of a file's `errors`.
    pub fn new(program: &Program, error: &Diagnostic, errors: usize) -> Self {
        let items = error.sources.iter().flat_map(|source| &source.parts).filter_map(|part| match part {
            Blamed::Hole(at) => Some(at.item),
            Blamed::Problem(range, _) => program.item_at(*range),
            Blamed::Syntax(error) => program.item_at(error.range),
            Blamed::Repair(_) => None,
        });
        let size = items.map(|item| usize::from(program.subject.item(item).len)).max().unwrap_or(0);
        let share = |bytes: usize| bytes * FULL_SEARCHES / errors.max(FULL_SEARCHES);
        let trials = (share(BYTES_TRIED) / (size + program.text.len() / UNEDITED_SPEED + 1)).clamp(2, 48);
        let questions = (share(BYTES_ASKED) / (size + 1)).clamp(3, 32);
        Self { trials, questions, fixes: if trials < AMPLE_TRIALS { 1 } else { 3 } }
    }
}
