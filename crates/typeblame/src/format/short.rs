//! ocamlc's format, which editors' compile modes parse.

use analysis::TextRange;
use explain::printable;

use super::CheckedFile;
use super::files::{ShownFile, ShownFiles};

pub fn render(checked: &CheckedFile, files: &ShownFiles) -> String {
    let mut out = String::new();
    for notice in &checked.review.report.notices {
        out += &entry(&files.main, notice.range.unwrap_or_default(), "Warning", &notice.message);
    }
    for error in &checked.review.report.errors {
        let proof = if error.optimal { "" } else { " (not proven to be the cheapest source)" };
        for location in error.sources.iter().take(1).flat_map(|source| &source.locations) {
            out += &entry(&files.main, location.place.range, "Error", &format!("{}{proof}", location.message));
        }
    }
    out
}

fn entry(file: &ShownFile, range: TextRange, severity: &str, message: &str) -> String {
    let (first, last) = (file.line(range.start()).0, file.line(range.end()).0);
    let lines = if first == last { format!("line {first}") } else { format!("lines {first}-{last}") };
    let (from, to) = (file.byte_column(range.start()), file.byte_column(range.end()));
    let path = printable(&file.path.to_string_lossy());
    format!("File \"{path}\", {lines}, characters {from}-{to}:\n{severity}: {}\n", printable(message))
}
