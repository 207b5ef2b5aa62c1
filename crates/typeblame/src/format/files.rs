//! Lines, columns and offsets in the files that a report speaks of.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use analysis::report::{OtherFile, Place};
use analysis::{Offsets, TextRange, TextSize};
use line_index::LineIndex;
use serde::Serialize;

use super::CheckedFile;

pub struct ShownFiles<'a> {
    pub main: ShownFile<'a>,
    others: HashMap<&'a Path, ShownFile<'a>>,
}

impl<'a> ShownFiles<'a> {
    pub fn new(checked: &CheckedFile<'a>) -> Self {
        let locations = checked.review.report.errors.iter().flat_map(|error| &error.sources).flat_map(|s| &s.locations);
        let places = locations.flat_map(|at| at.evidence.iter().map(|evidence| &evidence.place).chain([&at.place]));
        let witnessed = checked.review.witnesses.iter().flat_map(|witness| &witness.edits);
        let edited = witnessed.chain(checked.fixes.iter().flat_map(|fix| &fix.elsewhere)).map(|edits| &edits.file);
        let others = places.map(|place| &place.file).chain(edited).filter_map(Option::as_deref);
        ShownFiles {
            main: ShownFile::new(checked.path, checked.text, Some(checked.offsets)),
            others: others.map(|file| (file.path.as_path(), ShownFile::new(&file.path, &file.text, None))).collect(),
        }
    }

    pub fn of(&self, place: &Place) -> &ShownFile<'a> {
        self.named(place.file.as_deref())
    }

    pub fn named(&self, file: Option<&OtherFile>) -> &ShownFile<'a> {
        file.map_or(&self.main, |file| &self.others[file.path.as_path()])
    }
}

pub struct ShownFile<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    /// Known for the file being checked. Another file is read again, if its offsets are ever asked for.
    offsets: Option<&'a Offsets>,
    reread: OnceCell<Option<Offsets>>,
    lines: OnceCell<LineIndex>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Point {
    /// Bytes of the file on disk, from 0.
    pub offset: usize,
    pub line: usize,
    /// Characters, from 1.
    pub column: usize,
}

impl<'a> ShownFile<'a> {
    fn new(path: &'a Path, text: &'a str, offsets: Option<&'a Offsets>) -> Self {
        ShownFile { path, text, offsets, reread: OnceCell::new(), lines: OnceCell::new() }
    }

    pub fn point(&self, at: TextSize) -> Point {
        let (line, start) = self.line(at);
        let column = self.text[start..at.into()].chars().count() + 1;
        Point { offset: self.on_disk(at.into()), line, column }
    }

    /// The column as ocamlc counts it: in bytes on disk, from 0.
    pub fn byte_column(&self, at: TextSize) -> usize {
        let (start, at) = (self.line(at).1, usize::from(at));
        // ocamlc cannot read UTF-16, so such a file is counted as if it were UTF-8.
        (self.on_disk(at) - self.on_disk(start)).min(at - start)
    }

    /// The number of the line that holds `at`, from 1, and the offset of its start.
    pub fn line(&self, at: TextSize) -> (usize, usize) {
        let found = self.lines.get_or_init(|| LineIndex::new(self.text)).line_col(at);
        (found.line as usize + 1, usize::from(at) - found.col as usize)
    }

    /// The range grown to whole lines, without the last line break.
    pub fn whole_lines(&self, range: TextRange) -> Range<usize> {
        let end = usize::from(range.end());
        let rest = self.text[end..].lines().next().unwrap_or_default();
        self.line(range.start()).1..end + rest.len()
    }

    fn on_disk(&self, at: usize) -> usize {
        let reread = || analysis::read(self.path).ok().filter(|now| now.text == self.text).map(|now| now.offsets);
        let offsets = self.offsets.or_else(|| self.reread.get_or_init(reread).as_ref());
        offsets.map_or(at, |offsets| offsets.original(at))
    }
}
