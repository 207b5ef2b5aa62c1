//! Runs the files of `tests/typing`, with the compilers as referees.
//!
//! A phrase starts at a line that is not indented, `and` and `end` aside, and is typed after the correct phrases
//! before it. A wrong phrase has `«` and `»` around each place that may be blamed first, and ends with a comment that
//! names its `Problem`, its rule or its `Discord`.
//! A file named `*.from-5.2.ml` holds from that version of OCaml on, and `*.before-5.2.ml` up to it. If no referee is
//! of such a version, typeblame alone is run on it.

use std::ops::Range;
use std::path::Path;

use analysis::report::{Error, Review};
use typeblame_types::{Problem, Subject};

use crate::referee::{REFEREES, Referee, Version, version};
use crate::support::{Checker, expressions, masked};

pub struct Suite {
    pub name: String,
    /// `None` if none is of a version that the file is for.
    pub referee: Option<&'static Referee>,
    pub checker: Checker,
    /// The standard library that `checker` has in place of a referee's.
    _library: Option<tempfile::TempDir>,
    /// The correct ones, and all of those together.
    pub phrases: Vec<String>,
    correct: String,
    pub wrong: Vec<Wrong>,
}

pub struct Wrong {
    pub written: String,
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

/// Each file, once for each of its referees.
pub fn suites() -> Vec<Suite> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/typing");
    let mut suites = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let (name, text) = (path.file_stem().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        let [from, before] = [".from-", ".before-"].map(|word| name.split_once(word).map(|(_, rest)| version(rest)));
        let holds = |it: &&Referee| from.is_none_or(|v| it.version >= v) && before.is_none_or(|v| it.version < v);
        let count = suites.len();
        suites.extend(REFEREES.iter().filter(holds).map(|referee| Suite::new(name, &text, Ok(referee))));
        if suites.len() == count {
            suites.push(Suite::new(name, &text, Err(from.unwrap_or([4, 13]))));
        }
    }
    assert!(!suites.is_empty());
    suites
}

impl Suite {
    /// With a referee, or else with the version to follow.
    fn new(name: &str, text: &str, referee: Result<&'static Referee, Version>) -> Self {
        let mut phrases: Vec<String> = Vec::new();
        for line in text.lines().filter(|line| !line.is_empty()) {
            if ![" ", "end", "and "].iter().any(|start| line.starts_with(start)) {
                phrases.push(String::new());
            }
            *phrases.last_mut().unwrap() += &format!("{line}\n");
        }
        let (mut correct, mut wrong) = (String::new(), Vec::new());
        for phrase in &phrases {
            if phrase.contains('«') { wrong.push(Wrong::new(&correct, phrase)) } else { correct += phrase }
        }
        phrases.retain(|phrase| !phrase.contains('«'));
        let library = referee.err().map(|version| REFEREES[0].library_as(version));
        let checker =
            Checker::with_library(library.as_ref().map_or_else(|| &*referee.unwrap().library, |it| it.path()));
        let [major, minor] = referee.map_or_else(|version| version, |referee| referee.version);
        let name = format!("{name} under {major}.{minor}");
        Self { name, referee: referee.ok(), checker, _library: library, phrases, correct, wrong }
    }
}

/// Runs `test` on each wrong phrase, and fails with all its complaints at once.
fn each_wrong(mut test: impl FnMut(&mut Checker, Option<&Referee>, &Wrong) -> Result<(), String>) {
    let mut complaints = Vec::new();
    for mut suite in suites() {
        for wrong in &suite.wrong {
            let complaint = test(&mut suite.checker, suite.referee, wrong).err();
            complaints.extend(complaint.map(|it| format!("{}: {}  {it}", suite.name, wrong.written)));
        }
    }
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

#[test]
fn correct_phrases_raise_no_alarm() {
    let mut complaints = Vec::new();
    for Suite { name, referee, mut checker, _library, correct, .. } in suites() {
        complaints.extend(referee.and_then(|it| it.compile(&correct).err()).map(|error| format!("{name}: {error}")));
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
    each_wrong(|_, referee, wrong| match referee.map(|it| it.compile(&wrong.text)) {
        Some(Ok(_)) => Err("ocamlc accepts it".to_owned()),
        Some(Err(error)) if error.contains("Syntax error") => Err(error),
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
        let found = match problems.first().ok_or("no problem")? {
            Problem::Expr(rule) => format!("{rule:?}"),
            Problem::Type(rule) => format!("{rule:?}"),
            Problem::Module(rule) => format!("{rule:?}"),
            Problem::Class(rule) => format!("{rule:?}"),
            Problem::Form(rule) => format!("{rule:?}"),
            problem => format!("{problem:?}"),
        };
        if found.starts_with(&wrong.problem) || found.contains(&format!("discord: {}", wrong.problem)) {
            Ok(())
        } else {
            Err(format!("found {found:.90}"))
        }
    });
}

#[test]
fn the_compiler_accepts_a_wrong_phrase_once_its_source_is_masked() {
    let mut mended = 0;
    each_wrong(|checker, referee, wrong| {
        // The holes are put in by the parser of the first referee.
        let Some(referee) = referee.filter(|it| it.version == REFEREES[0].version) else { return Ok(()) };
        let has_fault = checker.subject(&wrong.text, |subject| !subject.faults().is_empty());
        let review: Review = checker.review(&wrong.text);
        // A failure that no hole mends is shown where it is, at a cost of 1.
        let is_localized = |error: &Error| error.sources[0].cost > 1;
        if has_fault || !review.report.errors.iter().all(is_localized) {
            return Ok(());
        }
        mended += 1;
        referee.compile(&masked(&wrong.text, &review)?).map(drop)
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
