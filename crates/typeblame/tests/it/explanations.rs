//! Each file of `tests/explanations` is a case. Those in `mistakes` and `repairs` are named after the mistake that
//! they show.
//!
//! Retraining must not change the snapshots. So they use the size cost, or else leave out the other candidates.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::{Folder, typeblame};

/// The name and the path of each case of a folder.
pub fn cases(folder: &str) -> Vec<(String, PathBuf)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/explanations").join(folder);
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let sources = paths.filter(|path| path.extension().is_some_and(|extension| extension == "ml"));
    sources.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path)).collect()
}

/// The `missing-rec` of `missing-rec.older`.
pub fn mistake_of(case: &str) -> &str {
    case.split('.').next().unwrap()
}

/// A text that leaves a result before a `;` gets the flag that makes this an error.
fn project(source: &str) -> Folder {
    let stanza = ("dune", "(executable (name case) (flags -strict-sequence))");
    Folder::with(&[("case.ml", source), stanza][..1 + usize::from(source.contains("Result.bind"))])
}

/// Checks a text as the only file of its folder.
pub fn check(source: &str, flags: &[&str]) -> String {
    let folder = project(source);
    let output = typeblame().current_dir(folder.root()).arg("check").args(flags).arg("case.ml").output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{source}");
    String::from_utf8(output.stdout).unwrap()
}

/// The fixes of each error.
fn fixes(source: &str) -> Vec<Vec<Value>> {
    let report: Value = serde_json::from_str(&check(source, &["--format", "json"])).unwrap();
    report["errors"].as_array().unwrap().iter().map(|error| error["fixes"].as_array().unwrap().clone()).collect()
}

pub fn apply(source: &str, fix: &Value) -> String {
    let mut text = source.to_owned();
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|side| edit[side]["offset"].as_u64().unwrap() as usize);
        text.replace_range(start..end, edit["text"].as_str().unwrap());
    }
    text
}

pub fn compiles(source: &str) -> bool {
    let folder = Folder::with(&[("case.ml", source)]);
    Command::new("ocamlc").arg("-i").arg(folder.root().join("case.ml")).output().unwrap().status.success()
}

#[test]
fn messages_read_as_in_their_snapshots() {
    for (name, path) in [cases("mistakes"), cases("problems")].concat() {
        let source = std::fs::read_to_string(&path).unwrap();
        let shown = format!("{source}\n{}", check(&source, &["--cost", "size"]));
        let folder = path.parent().unwrap();
        insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, shown);
        });
    }
}

#[test]
fn a_chosen_repair_is_the_one_error_and_its_witness_is_its_first_fix() {
    for (name, path) in cases("repairs") {
        let source = std::fs::read_to_string(&path).unwrap();
        let report: Value = serde_json::from_str(&check(&source, &["--format", "json"])).unwrap();
        let [error] = &report["errors"].as_array().unwrap()[..] else { panic!("{name} has several errors") };
        let (first, fix) = (&error["sources"][0], &error["fixes"][0]);
        assert_eq!((&first["witness"], fix["mistake"].as_str()), (&fix["edits"], Some(mistake_of(&name))), "{name}");
        let [start, end] =
            ["start", "end"].map(|side| first["locations"][0][side]["offset"].as_u64().unwrap() as usize);
        let [message, title] = [&error["message"], &fix["title"]].map(|text| text.as_str().unwrap());
        let marked = format!("{}«{}»{}", &source[..start], &source[start..end], &source[end..]);
        let shown = format!("{marked}\n{message}\n{title}\n\n{}", apply(&source, fix));
        let folder = path.parent().unwrap();
        insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, shown);
        });
    }
}

#[test]
fn each_mistake_is_named_and_the_compiler_accepts_every_fix() {
    for (name, path) in [cases("mistakes"), cases("repairs")].concat() {
        let source = std::fs::read_to_string(path).unwrap();
        let [fixes] = &fixes(&source)[..] else { panic!("{name} has several errors") };
        assert!(fixes.iter().any(|fix| fix["mistake"] == mistake_of(&name)), "{name}: {fixes:?}");
        for fix in fixes {
            assert!(compiles(&apply(&source, fix)), "{name}: {}", fix["title"]);
        }
    }
}

#[test]
fn every_mistake_has_a_case_and_a_row_in_the_docs() {
    let declared: BTreeSet<&str> = repair::Mistake::ALL.iter().map(|mistake| mistake.name()).collect();
    let cases = [cases("mistakes"), cases("repairs")].concat();
    // These need a baseline or a project, and are tested with it.
    let elsewhere = ["stale-use", "stale-uses", "unmeant-change", "missing-library"];
    let of_syntax = crate::syntax_errors::MISTAKES.iter().map(|&(mistake, ..)| mistake);
    assert_eq!(declared, cases.iter().map(|(name, _)| mistake_of(name)).chain(elsewhere).chain(of_syntax).collect());
    let docs = include_str!("../../../../docs/explanations.md");
    let missing = declared.iter().find(|name| !docs.contains(&format!("| `{name}` |")));
    assert_eq!(missing, None, "this mistake has no row in docs/explanations.md");
}

#[test]
fn a_fix_that_would_break_a_later_use_is_not_offered() {
    let definition = "let half x = x / 2.0\n";
    let results = |source: &str| fixes(source).concat().iter().map(|fix| apply(source, fix)).collect::<Vec<_>>();
    assert!(results(definition).contains(&"let half x = x /. 2.0\n".to_owned()));
    let used = results(&format!("{definition}let () = print_int (half 4)\n"));
    assert!(used.iter().any(|text| text.starts_with("let half x = x / 2\n")), "{used:?}");
    assert!(used.iter().all(|text| compiles(text)), "{used:?}");
}

#[test]
fn each_of_two_errors_in_a_definition_gets_its_own_fix() {
    let source = "let report (n : int) =\n  print_float (float_of_int n /. 2);\n  print_string ('a' ^ \"b\")\n";
    let firsts: Vec<Value> = fixes(source).into_iter().map(|fixes| fixes[0].clone()).collect();
    assert_eq!(firsts.len(), 2);
    assert!(firsts.iter().all(|fix| !compiles(&apply(source, fix))));
    let once = apply(source, &firsts[0]);
    assert!(compiles(&apply(&once, &fixes(&once)[0][0])));
}

#[test]
fn what_a_functor_asks_beyond_its_interface_is_shown_in_its_parameter() {
    for (asked, blamed) in [("val size : int val extra : int", "extra"), ("val size : float", "float")] {
        let source = format!("let first = 1\nmodule Make (X : sig {asked} end) = struct end");
        let interface = "module Make (X : sig val size : int end) : sig end";
        let folder = Folder::with(&[("case.ml", &source), ("case.mli", interface)]);
        let output =
            typeblame().current_dir(folder.root()).args(["check", "--format=json", "case.ml"]).output().unwrap();
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        let start = &report["errors"][0]["sources"][0]["locations"][0]["start"]["offset"];
        assert_eq!(*start, source.find(blamed).unwrap(), "{report}");
    }
}
