//! One analysis for all inputs, as in a server, so that the standard library is loaded once.

use std::cell::RefCell;
use std::time::Duration;

use analysis::{Analysis, Cancel, Settings, TextRange};
use tempfile::TempDir;

thread_local! {
    static FOLDER: TempDir = TempDir::new().unwrap();
    static ANALYSIS: RefCell<Analysis> =
        RefCell::new(Analysis::new(Settings { budget: Some(Duration::from_millis(500)), ..Settings::default() }));
}

/// Checks each version of a document in turn. For each error of the last: whether it is proven, and what it blames.
pub fn check(is_interface: bool, versions: &[&str]) -> Vec<(bool, Vec<TextRange>)> {
    // A directive could read files that are no part of the input.
    if versions.iter().any(|text| text.contains("use") || text.contains("directory")) {
        return Vec::new();
    }
    let (path, cancel) = (FOLDER.with(|folder| folder.path().join("a.mli")), Cancel::default());
    // Only an interface gets a path, because a new file makes the analysis read its surroundings again.
    let work = |analysis: &mut Analysis| {
        let doc = analysis.open(is_interface.then_some(path.as_path()), String::new());
        let mut errors = Vec::new();
        for text in versions {
            analysis.replace(doc, text.to_string());
            errors = analysis.check(doc, &cancel).unwrap().errors;
        }
        analysis.fixes(doc, &cancel);
        analysis.close(doc);
        errors
    };
    let errors = stacker::grow(analysis::STACK_SIZE, || ANALYSIS.with_borrow_mut(work));
    let blamed = |error: &analysis::report::Error| {
        let locations = error.sources.iter().take(1).flat_map(|source| &source.locations);
        (error.optimal, locations.map(|location| location.place.range).collect())
    };
    errors.iter().map(blamed).collect()
}
