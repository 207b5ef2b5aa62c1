//! The output formats of `check`.

mod diff;
mod files;
mod human;
mod json;
mod notices;
mod short;

use std::path::Path;

use analysis::Offsets;
use analysis::report::{QuickFix, Review};

use self::files::ShownFiles;
pub use self::notices::{Notices, PlacedNotice};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// The source, the evidence and the fixes
    Human,
    /// As ocamlc prints errors, for editors' compile modes
    Short,
    /// One line of JSON for each file
    Json,
}

/// A file, and what was found in it.
pub struct CheckedFile<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub offsets: &'a Offsets,
    pub review: &'a Review,
    pub fixes: &'a [QuickFix],
}

impl CheckedFile<'_> {
    fn fixes_of(&self, error: usize) -> impl Iterator<Item = &QuickFix> {
        self.fixes.iter().filter(move |it| it.fix.error == error)
    }
}

impl Format {
    /// The result holds colour codes of ours, and none of the user's.
    pub fn render(self, checked: &CheckedFile) -> String {
        let files = ShownFiles::new(checked);
        match self {
            Format::Human => human::render(checked, &files),
            Format::Short => short::render(checked, &files),
            Format::Json => json::render(checked, &files),
        }
    }
}
