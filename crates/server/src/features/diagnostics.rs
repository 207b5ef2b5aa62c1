//! One error for each blamed location. Its evidence and the other candidates are related information.

use analysis::report::{Location, Place};
use explain::printable;
use tower_lsp_server::ls_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, Range};

use super::changes::{self, Hint};
use super::view::{ShownError, View, head};

/// A closed file has only its errors, or the cause of its failure: its notices would bury those of the project.
pub fn all(view: &View) -> Vec<Diagnostic> {
    let mut all: Vec<Diagnostic> = view.errors().flat_map(|shown| of_error(view, shown)).collect();
    all.extend(view.checked.failure.iter().map(|cause| {
        plain(Range::default(), DiagnosticSeverity::WARNING, format!("This file could not be checked: {cause}"))
    }));
    if view.document.is_some() {
        all.extend(notices(view));
        all.extend(changes::hints(view).into_iter().map(|hint| of_hint(view, hint)));
    }
    all
}

fn notices(view: &View) -> Vec<Diagnostic> {
    let notices = view.checked.review.report.notices.iter().map(|notice| {
        plain(view.range(notice.range.unwrap_or_default()), DiagnosticSeverity::INFORMATION, notice.message.clone())
    });
    let review = &view.checked.review;
    let lack = review.lack.iter().map(|lack| {
        let share = review.skipped.percent_checked(review.report.expressions);
        let message = format!("Only {share}% of this file is checked, mostly because {lack} is not known.");
        plain(Range::default(), DiagnosticSeverity::INFORMATION, message)
    });
    notices.chain(lack).collect()
}

fn of_hint(view: &View, Hint { range, change, uses, links }: Hint) -> Diagnostic {
    let uses = if uses == 1 { "1 use".to_owned() } else { format!("{uses} uses") };
    let (severity, message) = match change.is_mistake {
        true => (DiagnosticSeverity::ERROR, format!("{} That breaks {uses} in other files.", change.message)),
        false => (DiagnosticSeverity::HINT, format!("{} {uses} left to update.", change.message)),
    };
    let related = |location| DiagnosticRelatedInformation { location, message: "This use must follow".into() };
    Diagnostic {
        code: Some(NumberOrString::String("change".into())),
        related_information: view.abilities.related_information.then(|| links.into_iter().map(related).collect()),
        ..plain(view.range(range), severity, message)
    }
}

fn plain(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    let message = printable(&message);
    Diagnostic { range, severity: Some(severity), source: Some("typeblame".into()), message, ..Diagnostic::default() }
}

pub fn of_error(view: &View, shown: ShownError) -> Vec<Diagnostic> {
    let shown = shown.underlined();
    let remark = match (shown.rank, shown.error.optimal) {
        (0, true) => String::new(),
        (0, false) => " (not proven: time ran out)".to_owned(),
        (rank, _) => format!(" (candidate {} of {})", rank + 1, shown.error.sources.len()),
    };
    let diagnostic = |location: &Location| Diagnostic {
        code: Some(NumberOrString::String(shown.error.kind.name().to_owned())),
        related_information: view.abilities.related_information.then(|| related(view, shown, location)),
        ..plain(view.range(location.head), DiagnosticSeverity::ERROR, format!("{}{remark}", location.message))
    };
    shown.source().locations.iter().map(diagnostic).collect()
}

fn related(view: &View, shown: ShownError, blamed: &Location) -> Vec<DiagnosticRelatedInformation> {
    let mut notes: Vec<(Place, String)> =
        blamed.evidence.iter().map(|evidence| (evidence.place.clone(), evidence.message.to_string())).collect();
    if blamed.head != blamed.place.range {
        notes.push((blamed.place.clone(), "All of this is blamed".to_owned()));
    }
    let partners = shown.source().locations.iter().filter(|other| other.place != blamed.place);
    notes.extend(partners.map(|other| (head(other), "This must change too".to_owned())));
    if !view.abilities.shared_hover {
        for (rank, source) in shown.others() {
            notes.extend(
                source.locations.iter().map(|at| (head(at), format!("Candidate {}: {}", rank + 1, at.message))),
            );
        }
        let compiler = shown.error.compiler.map(|range| Place { file: None, range });
        notes.extend(compiler.map(|place| (place, "The compiler will point here".to_owned())));
    }
    let located = |(place, message): (Place, String)| {
        Some(DiagnosticRelatedInformation { location: view.locate(&place)?, message: printable(&message) })
    };
    notes.into_iter().filter_map(located).collect()
}
