//! The source with the blamed places and their evidence underlined, then the other candidates and the fixes.

use std::collections::HashSet;
use std::fmt::Display;

use analysis::TextRange;
use analysis::report::{Error, Location, Piece, QuickFix, Source, Text};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use explain::printable;

use super::files::{ShownFile, ShownFiles};
use super::{CheckedFile, diff};

pub(super) const RENDERER: Renderer = Renderer::styled();

/// The most characters of code that name a candidate.
const QUOTE: usize = 40;

/// A column that only generated code reaches.
const WIDE: usize = 200;

struct Underline<'a> {
    file: &'a ShownFile<'a>,
    range: TextRange,
    kind: AnnotationKind,
    label: Option<String>,
}

pub fn render(checked: &CheckedFile, files: &ShownFiles) -> String {
    let mut out = String::new();
    let mut explained = HashSet::new();
    for (index, found) in checked.review.report.errors.iter().enumerate() {
        out += &RENDERER.render(&[error(found, files)]);
        out.push('\n');
        out.extend(
            checked.fixes_of(index).map(|found| fix(found, files, explained.insert(found.fix.explanation.to_string()))),
        );
        out.push('\n');
    }
    out
}

fn line(text: &impl Display) -> String {
    printable(&text.to_string())
}

fn error<'a>(error: &Error, files: &'a ShownFiles<'a>) -> Group<'a> {
    let marks = marks(error, files);
    Group::with_title(Level::ERROR.primary_title(line(&error.message)).id(error.kind.name()))
        .elements(marks.chunk_by(share_a_snippet).map(snippet))
        .elements(notes(error, files).into_iter().map(|note| Level::NOTE.message(note)))
}

/// What to underline, file by file, the file being checked first.
fn marks<'a>(error: &Error, files: &'a ShownFiles<'a>) -> Vec<Underline<'a>> {
    let mut marks = Vec::new();
    let mut seen = HashSet::new();
    for (index, location) in error.sources.iter().take(1).flat_map(|source| &source.locations).enumerate() {
        // The title is about the first location.
        let label = (index > 0).then(|| line(&location.message));
        marks.push(Underline { file: &files.main, range: location.head, kind: AnnotationKind::Primary, label });
        marks.extend(location.evidence.iter().map(|evidence| Underline {
            file: files.of(&evidence.place),
            range: evidence.place.range,
            kind: AnnotationKind::Context,
            label: Some(line(&evidence.message)),
        }));
    }
    marks.retain(|mark| seen.insert((mark.file.path, mark.range, mark.label.clone())));
    marks.sort_by_key(|mark| (mark.file.path != files.main.path, mark.file.path));
    marks
}

/// The renderer cuts a long line only outside its marks, so a mark far to the right is shown alone.
fn share_a_snippet(a: &Underline, b: &Underline) -> bool {
    let is_near = |mark: &Underline| mark.file.byte_column(mark.range.start()) < WIDE;
    a.file.path == b.file.path && is_near(a) && is_near(b)
}

/// Marks of one file. The renderer gets only the lines between them, since it reads all that it gets.
fn snippet<'a>(marks: &[Underline<'a>]) -> Snippet<'a, Annotation<'a>> {
    let file = marks[0].file;
    let covered = marks.iter().fold(marks[0].range, |all, mark| all.cover(mark.range));
    let lines = file.whole_lines(covered);
    // The renderer replaces the other controls. This stand-in has as many bytes as those that it misses.
    let source = file.text[lines.clone()].replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "¿");
    let annotate = |mark: &Underline| {
        let span = usize::from(mark.range.start()) - lines.start..usize::from(mark.range.end()) - lines.start;
        // A mark that ends with a line break would be drawn on the next line too.
        let span = span.start..span.start + file.text[mark.range].trim_end_matches(['\r', '\n']).len();
        mark.kind.span(span).label(mark.label.clone())
    };
    Snippet::source(source)
        .path(line(&file.path.display()))
        .line_start(file.line(covered.start()).0)
        .annotations(marks.iter().map(annotate))
}

fn notes(error: &Error, files: &ShownFiles) -> Vec<String> {
    let mut notes = Vec::new();
    if !error.optimal {
        notes.push("not proven: the search ran out of time, so a likelier place may exist".to_owned());
    }
    if let Some(range) = error.compiler {
        notes.push(format!("the compiler will point at {}", quote(&files.main, range, false)));
    }
    let candidate = |source: &Source| {
        let named = |at: &Location| quote(files.of(&at.place), at.head, at.place.file.is_some());
        source.locations.iter().map(named).collect::<Vec<_>>().join(" and ")
    };
    let others: Vec<String> = error.sources.iter().skip(1).map(candidate).collect();
    if !others.is_empty() {
        notes.push(format!("the mistake could also be in\n{}", others.join("\n")));
    }
    notes
}

/// "`code` at 3:14", with the path before the line if asked.
fn quote(file: &ShownFile, range: TextRange, with_path: bool) -> String {
    let code = &file.text[range];
    let shown: String = code.lines().next().unwrap_or_default().chars().take(QUOTE).collect();
    let more = if shown.len() < code.len() { " ..." } else { "" };
    let path = if with_path { format!("{}:", file.path.display()) } else { String::new() };
    let at = file.point(range.start());
    let quoted = Text(vec![Piece::Code(format!("{shown}{more}"))]);
    printable(&format!("{quoted} at {path}{}:{}", at.line, at.column))
}

/// Each explanation is given once for each file.
fn fix(found: &QuickFix, files: &ShownFiles, is_new: bool) -> String {
    let help = Group::with_title(Level::HELP.secondary_title(line(&found.fix.explanation)));
    let title = Group::with_title(Level::HELP.with_name("fix").secondary_title(line(&found.fix.title)));
    let mut out: String =
        is_new.then_some(help).into_iter().chain([title]).map(|it| RENDERER.render(&[it]) + "\n").collect();
    for part in found.by_file() {
        let file = files.named(part.file.as_deref());
        out.extend(part.file.as_ref().map(|_| format!("in {}:\n", line(&file.path.display()))));
        out += &diff::render(file, &part.edits);
    }
    out
}
