//! Runs the files of `tests/typing`, with the compiler as referee.
//!
//! A file is paragraphs of OCaml. One that starts with `(* rejected: Kind *)` must fail with that
//! kind of `Problem`, or with `fault` if no hole mends it. The others must all be accepted.

use std::path::Path;

use typeblame_types::Subject;

use crate::support::{Checker, compiler, expressions};

struct Suite {
    name: String,
    accepted: String,
    /// The kind of problem, and the paragraph after the accepted ones before it.
    rejected: Vec<(String, String)>,
}

fn suites() -> Vec<Suite> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/typing");
    let read = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        let mut suite = Suite { name: path.display().to_string(), accepted: String::new(), rejected: Vec::new() };
        for paragraph in std::fs::read_to_string(&path).unwrap().split("\n\n") {
            match paragraph.strip_prefix("(* rejected: ").and_then(|rest| rest.split_once(" *)")) {
                Some((kind, phrase)) => suite.rejected.push((kind.to_owned(), format!("{}{phrase}", suite.accepted))),
                None => suite.accepted += &format!("{paragraph}\n"),
            }
        }
        suite
    };
    let suites: Vec<Suite> = std::fs::read_dir(folder).unwrap().map(read).collect();
    assert!(!suites.is_empty());
    suites
}

fn tail(text: &str) -> String {
    text.lines().rev().take(3).collect::<Vec<_>>().into_iter().rev().collect::<Vec<_>>().join("\n")
}

#[test]
fn correct_phrases_raise_no_alarm() {
    let mut checker = Checker::new();
    for Suite { name, accepted, .. } in suites() {
        compiler(&accepted).unwrap_or_else(|error| panic!("{name}: {error}"));
        let errors = checker.report(&accepted).errors;
        let show = |error: &analysis::report::Error| {
            (&accepted[error.sources[0].locations[0].place.range], error.message.to_string())
        };
        assert!(errors.is_empty(), "{name}: {:#?}", errors.iter().map(show).collect::<Vec<_>>());
    }
}

#[test]
fn wrong_phrases_are_rejected_for_the_right_reason() {
    let (mut checker, mut wrong) = (Checker::new(), Vec::new());
    for (kind, text) in suites().into_iter().flat_map(|suite| suite.rejected) {
        assert!(
            compiler(&text).is_err_and(|error| !error.contains("Syntax error")),
            "ocamlc differs on {}",
            tail(&text)
        );
        let first =
            checker.subject(&text, |subject| subject.recheck(&[], &subject.failing()).conflicts.into_iter().next());
        let found = match first {
            Some(conflict) => format!("{:?}", conflict.problem),
            None if checker.report(&text).errors.is_empty() => "nothing".to_owned(),
            None => "fault".to_owned(),
        };
        if !found.starts_with(&kind) {
            wrong.push(format!("{}\nwanted {kind}, found {found:.60}", tail(&text)));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n\n"));
}

/// One missing reason would silently lose the optimum.
#[test]
fn every_hole_that_mends_a_phrase_is_in_all_its_conflicts() {
    let (mut checker, mut mends) = (Checker::new(), 0);
    for (_, text) in suites().into_iter().flat_map(|suite| suite.rejected) {
        checker.subject(&text, |subject: &dyn Subject| {
            let failing = subject.failing();
            let conflicts = subject.recheck(&[], &failing).conflicts;
            for at in
                expressions(subject).into_iter().filter(|&at| subject.recheck(&[at], &failing).conflicts.is_empty())
            {
                let is_known = conflicts.iter().all(|it| it.core.contains(&at) || it.support.contains(&at));
                assert!(is_known, "`{}` mends\n{}", &text[subject.span(at)], tail(&text));
                mends += conflicts.len().min(1);
            }
        });
    }
    assert!(mends > 100, "{mends}");
}
