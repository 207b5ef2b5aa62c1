//! Whole folders: small projects with known verdicts, the compiler's flags, and what is said of a project once.

use serde_json::Value;

use crate::cli::run;
use crate::{Folder, typeblame};

fn cases(lines: &str) -> impl Iterator<Item = Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn has_errors(files: &Value, has_ocaml: bool) -> bool {
    let folder = Folder::with(&[]);
    files.as_object().unwrap().iter().for_each(|(name, text)| drop(folder.write(name, text.as_str().unwrap())));
    let mut command = typeblame();
    if !has_ocaml {
        command.env_clear();
    }
    let output = command.current_dir(folder.root()).args(["check", "."]).output().unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
    !output.status.success()
}

#[test]
fn each_project_gets_the_verdict_of_its_build() {
    let is_wrong = |case: &Value| case["ok"] == has_errors(&case["files"], case["ocaml"] != false);
    let wrong = cases(include_str!("../projects/verdicts.jsonl")).filter(is_wrong).map(|case| case["name"].to_string());
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

/// `wrong` has the files in which a project's ill-typed twin differs.
#[test]
fn each_way_to_build_is_quiet_and_still_notices_a_mistake() {
    let is_misjudged = |case: &Value| {
        let mut twin = case["files"].clone();
        case["wrong"].as_object().unwrap().iter().for_each(|(name, text)| twin[name] = text.clone());
        has_errors(&case["files"], true) || !has_errors(&twin, true)
    };
    let wrong = cases(include_str!("../projects/builds.jsonl")).filter(is_misjudged).map(|it| it["name"].to_string());
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_mistake_under_a_preprocessor_is_noticed_and_its_mend_is_quiet() {
    for case in cases(include_str!("../projects/preprocessed.jsonl")) {
        assert_eq!(["files", "fixed"].map(|it| has_errors(&case[it], true)), [true, false], "{}", case["name"]);
    }
}

#[test]
fn the_compilers_flags_change_the_verdict_in_either_spelling() {
    let cases: [(&str, &[&str], [i32; 2]); 4] = [
        ("let n = length []", &["-open", "List"], [1, 0]),
        ("let f x = x x", &["-rectypes"], [1, 0]),
        ("let f : int -> int = fun ~x -> x", &["-nolabels"], [1, 0]),
        ("let f () = 1; 2", &["-strict-sequence"], [0, 1]),
    ];
    for (text, flags, [without, with]) in cases {
        let folder = Folder::with(&[("a.ml", text)]);
        assert_eq!(run(&folder, &["check", "a.ml"]).code, without, "{text}");
        for first in [flags[0], &format!("-{}", flags[0])] {
            assert_eq!(run(&folder, &[&["check", "a.ml", first], &flags[1..]].concat()).code, with, "{text}");
        }
    }
}

#[test]
fn a_missing_library_is_named_once_with_its_remedy() {
    let stanza = ("dune", "(library (name all) (libraries absent))");
    let uses = "let x = Absent.x";
    let folder = Folder::with(&[("dune-project", "(lang dune 2.9)"), stanza, ("a.ml", uses), ("b.ml", uses)]);
    let shown = run(&folder, &["check", "."]).out;
    assert!(shown.matches("opam install absent").count() == 1 && shown.contains("2 files"), "{shown}");
    let reports = run(&folder, &["check", "--format=json", "."]).reports();
    assert_eq!(reports.iter().filter(|it| it["notices"].to_string().contains("absent")).count(), 2);
}

#[test]
fn what_the_build_ignores_is_checked_only_when_it_is_named() {
    let wrong = "let x = 1 + \"two\"";
    let folder = Folder::with(&[
        ("dune-project", "(lang dune 3.0)"),
        ("dune", "(library (name all)) (data_only_dirs samples)"),
        ("a.ml", "let x = 1"),
        ("samples/wrong.ml", wrong),
        ("cram.t/run.t", ""),
        ("cram.t/wrong.ml", wrong),
    ]);
    let all = run(&folder, &["check", "--format=json", "."]);
    let noted = all.reports().iter().filter(|it| it["notices"].to_string().contains("not checked")).count();
    assert_eq!((all.code, all.reports().len(), noted), (0, 3, 2));
    assert_eq!(run(&folder, &["check", "samples/wrong.ml"]).code, 1);
}
