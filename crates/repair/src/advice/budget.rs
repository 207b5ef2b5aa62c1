//! How much work the search for one error's repairs may do. It is counted in bytes of text that are checked again,
//! never in time, so that the same text always gets the same repairs.

use crate::{Blamed, Diagnostic, Program};

/// What one error may spend on trials,
const BYTES_TRIED: usize = 48 << 10;
/// and on questions about types, which need no parsing.
const BYTES_ASKED: usize = 96 << 10;
/// A trial also passes over the rest of the file, this many times faster than over what it edits.
const UNEDITED_SPEED: usize = 64;
/// What a whole file may spend on fixes, in errors' worth.
const FULL_SEARCHES: usize = 4;
/// What comes before the errors are published has this much less.
const HASTE: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Budget {
    pub trials: usize,
    pub questions: usize,
    /// How many of the error's leads are studied.
    pub leads: usize,
    /// Units that the file does not name may be loaded.
    pub looks_far: bool,
}

impl Budget {
    /// The bytes of the largest item that an error's repairs are looked for in.
    pub fn size_of(program: &Program, error: &Diagnostic) -> usize {
        let of_fault = match error.first() {
            Blamed::Problem(range, _) => program.item_at(*range),
            Blamed::Syntax(error) => program.item_at(error.range),
            Blamed::Hole(_) | Blamed::Repair(_) => None,
        };
        let items = error.leads.iter().map(|lead| lead.at.item).chain(of_fault);
        items.map(|item| usize::from(program.subject.item(item).len)).max().unwrap_or(0)
    }

    /// For the repair that an error is published with.
    pub fn of_advice(program: &Program, size: usize) -> Self {
        Self::within(program, size, HASTE, 1)
    }

    /// For the fixes of one of a file's `errors`.
    pub fn of_fixes(program: &Program, size: usize, errors: usize) -> Self {
        Self { looks_far: true, ..Self::within(program, size, errors.div_ceil(FULL_SEARCHES), 3) }
    }

    fn within(program: &Program, size: usize, divisor: usize, least: usize) -> Self {
        let trials = BYTES_TRIED / divisor / (size + program.text.len() / UNEDITED_SPEED + 1);
        let questions = BYTES_ASKED / divisor / (size + 1);
        Self {
            trials: trials.clamp(least, 32),
            questions: questions.clamp(least, 32),
            leads: questions.clamp(3, 16),
            looks_far: false,
        }
    }

    /// Whether a trial is too dear for a repair that would leave the underline where it is.
    pub fn is_tight(self) -> bool {
        self.trials < 4
    }
}
