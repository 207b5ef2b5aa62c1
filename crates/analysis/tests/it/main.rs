//! Tests of whole checks, against the installed OCaml and its libraries.

mod across;
mod broken;
mod changes;
mod compiled;
mod doubt;
mod dune;
mod edits;
mod history;
mod memory;
mod rewriters;
mod scripts;

use std::fs;
use std::path::PathBuf;

use tempfile::TempDir;
use typeblame_analysis::report::{Place, Report};
use typeblame_analysis::{Analysis, Cancel, Cost, DocId, Settings, TextRange, TextSize};

/// A temporary folder of files.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

/// An analysis, driven by pieces of text in place of ranges.
struct Editor(Analysis);

impl Editor {
    /// Uses the size cost, whose answers no retraining changes.
    fn new() -> Self {
        Self(Analysis::new(Settings { cost: Cost::Size, ..Settings::default() }))
    }

    fn open(&mut self, folder: &Folder, name: &str) -> DocId {
        let path = folder.path(name);
        self.0.open(Some(&path), typeblame_analysis::read(&path).unwrap().text)
    }

    fn untitled(&mut self, text: &str) -> DocId {
        self.0.open(None, text.to_owned())
    }

    fn find(&self, doc: DocId, code: &str) -> TextRange {
        let start = self.0.text(doc).find(code).unwrap_or_else(|| panic!("no {code} in {}", self.0.text(doc)));
        TextRange::at(TextSize::new(start as u32), TextSize::of(code))
    }

    fn replace(&mut self, doc: DocId, old: &str, new: &str) {
        self.0.edit(doc, self.find(doc, old), new);
    }

    fn check(&mut self, doc: DocId) -> Report {
        self.0.check(doc, &Cancel::default()).unwrap()
    }

    fn quote(&self, doc: DocId, place: &Place) -> String {
        match &place.file {
            None => self.0.text(doc)[place.range].to_owned(),
            Some(file) => format!("{}: {}", file.path.file_name().unwrap().display(), &file.text[place.range]),
        }
    }

    /// The text of each location of each first source.
    fn blamed(&mut self, doc: DocId) -> Vec<String> {
        let report = self.check(doc);
        let locations = report.errors.iter().flat_map(|error| &error.sources[0].locations);
        locations.map(|location| self.quote(doc, &location.place)).collect()
    }

    /// The text of each location of every source.
    fn candidates(&mut self, doc: DocId) -> Vec<String> {
        let report = self.check(doc);
        let sources = report.errors.iter().flat_map(|error| &error.sources);
        sources.flat_map(|source| &source.locations).map(|location| self.quote(doc, &location.place)).collect()
    }

    /// The notices of a document that must have no error.
    #[track_caller]
    fn quiet(&mut self, doc: DocId) -> Vec<String> {
        let report = self.check(doc);
        let errors: Vec<String> = report.errors.iter().map(|error| error.message.to_string()).collect();
        assert!(errors.is_empty(), "{errors:?} at {:?}", self.blamed(doc));
        report.notices.into_iter().map(|notice| notice.message).collect()
    }
}

const NONE: [&str; 0] = [];
