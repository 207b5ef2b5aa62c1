//! Runs the files of `tests/typing`, with the compiler as referee.
//!
//! A phrase starts at a line that is not indented, `and` and `end` aside, and is typed after the correct phrases
//! before it. A wrong phrase has `«` and `»` around each place that may be blamed first, and ends with a comment that
//! names its `Problem`.
//! The compiler is not asked about a file named `*.newer.ml`, which is for a later OCaml.

use std::ops::Range;
use std::path::Path;

use analysis::report::{Error, Review};
use typeblame_types::Subject;

use crate::support::{Checker, compiler, expressions, masked};

struct Suite {
    name: String,
    is_refereed: bool,
    correct: String,
    wrong: Vec<Wrong>,
}

struct Wrong {
    written: String,
    /// The phrase without its marks, after the correct ones.
    text: String,
    marks: Vec<Range<usize>>,
    problem: String,
}

impl Wrong {
    fn new(before: &str, written: &str) -> Self {
        let (mut text, mut marks) = (before.to_owned(), Vec::new());
        let mut open = Vec::new();
        for char in written.chars() {
            match char {
                '«' => open.push(text.len()),
                '»' => marks.push(open.pop().unwrap()..text.len()),
                _ => text.push(char),
            }
        }
        let comment = written.trim_end().strip_suffix(" *)").and_then(|rest| rest.rsplit_once("(* "));
        let problem = comment.unwrap_or_else(|| panic!("no problem is named in {written}")).1.to_owned();
        Self { written: written.to_owned(), text, marks, problem }
    }
}

fn suites() -> Vec<Suite> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/typing");
    let read = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        let mut phrases: Vec<String> = Vec::new();
        for line in std::fs::read_to_string(&path).unwrap().lines().filter(|line| !line.is_empty()) {
            if ![" ", "end", "and "].iter().any(|start| line.starts_with(start)) {
                phrases.push(String::new());
            }
            *phrases.last_mut().unwrap() += &format!("{line}\n");
        }
        let name = path.file_name().unwrap().display().to_string();
        let mut suite =
            Suite { is_refereed: !name.ends_with(".newer.ml"), name, correct: String::new(), wrong: vec![] };
        for phrase in phrases {
            if phrase.contains('«') {
                suite.wrong.push(Wrong::new(&suite.correct, &phrase));
            } else {
                suite.correct += &phrase;
            }
        }
        suite
    };
    let suites: Vec<Suite> = std::fs::read_dir(folder).unwrap().map(read).collect();
    assert!(!suites.is_empty());
    suites
}

/// Runs `test` on each wrong phrase, and fails with all its complaints at once.
fn each_wrong(mut test: impl FnMut(&mut Checker, &Suite, &Wrong) -> Result<(), String>) {
    let (mut checker, mut complaints) = (Checker::new(), Vec::new());
    for suite in suites() {
        for wrong in &suite.wrong {
            let complaint = test(&mut checker, &suite, wrong).err();
            complaints.extend(complaint.map(|it| format!("{}: {}  {it}", suite.name, wrong.written)));
        }
    }
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

#[test]
fn correct_phrases_raise_no_alarm() {
    let (mut checker, mut complaints) = (Checker::new(), Vec::new());
    for Suite { name, is_refereed, correct, .. } in suites() {
        complaints.extend(compiler(&correct).err().filter(|_| is_refereed).map(|error| format!("{name}: {error}")));
        let show = |error: &Error| {
            let start = usize::from(error.sources[0].locations[0].place.range.start());
            let line = correct[..start].rfind('\n').map_or(0, |end| end + 1);
            format!("{name}: {}\n  {}", correct[line..].lines().next().unwrap_or_default(), error.message)
        };
        complaints.extend(checker.report(&correct).errors.iter().map(show));
    }
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

#[test]
fn the_compiler_rejects_the_wrong_phrases() {
    each_wrong(|_, suite, wrong| match compiler(&wrong.text) {
        Ok(_) if suite.is_refereed => Err("ocamlc accepts it".to_owned()),
        Err(error) if suite.is_refereed && error.contains("Syntax error") => Err(error),
        _ => Ok(()),
    });
}

#[test]
fn wrong_phrases_are_blamed_at_a_mark_for_the_right_reason() {
    each_wrong(|checker, _, wrong| {
        let errors = checker.report(&wrong.text).errors;
        let first = errors.first().ok_or("no error")?;
        let blamed = Range::<usize>::from(first.sources[0].locations[0].place.range);
        if !wrong.marks.iter().any(|mark| mark.start <= blamed.start && blamed.end <= mark.end) {
            return Err(format!("`{}` is blamed: {}", &wrong.text[blamed], first.message));
        }
        let problems = checker.subject(&wrong.text, |subject| {
            let conflicts = subject.recheck(&[], &subject.failing()).conflicts.into_iter().map(|it| it.problem);
            subject.faults().into_iter().map(|(_, problem)| problem).chain(conflicts).collect::<Vec<_>>()
        });
        let found = format!("{:?}", problems.first().ok_or("no problem")?);
        let is_escape = wrong.problem == "Escape" && found.contains("discord: Escape");
        if found.starts_with(&wrong.problem) || is_escape { Ok(()) } else { Err(format!("found {found:.90}")) }
    });
}

#[test]
fn the_compiler_accepts_a_wrong_phrase_once_its_source_is_masked() {
    let mut mended = 0;
    each_wrong(|checker, suite, wrong| {
        let has_fault = checker.subject(&wrong.text, |subject| !subject.faults().is_empty());
        let review: Review = checker.review(&wrong.text);
        // A failure that no hole mends is shown where it is, at a cost of 1.
        let is_localized = |error: &Error| error.sources[0].cost > 1;
        if has_fault || !suite.is_refereed || !review.report.errors.iter().all(is_localized) {
            return Ok(());
        }
        mended += 1;
        compiler(&masked(&wrong.text, &review)?).map(drop)
    });
    assert!(mended > 40, "{mended}");
}

/// One missing reason would silently lose the optimum.
#[test]
fn every_hole_that_mends_a_phrase_is_in_all_its_conflicts() {
    let mut mends = 0;
    each_wrong(|checker, _, wrong| {
        checker.subject(&wrong.text, |subject: &dyn Subject| {
            let failing = subject.failing();
            let conflicts = subject.recheck(&[], &failing).conflicts;
            let candidates = expressions(subject).into_iter().filter(|_| !conflicts.is_empty());
            for at in candidates.filter(|&at| subject.recheck(&[at], &failing).conflicts.is_empty()) {
                if !conflicts.iter().all(|it| it.core.contains(&at) || it.support.contains(&at)) {
                    return Err(format!("`{}` mends it, but is not in a conflict", &wrong.text[subject.span(at)]));
                }
                mends += 1;
            }
            Ok(())
        })
    });
    assert!(mends > 100, "{mends}");
}
