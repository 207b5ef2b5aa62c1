//! The command line.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Folder, ROOMS, typeblame};

const FINE: &str = "let one = 1\n";

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn reports(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub fn run(folder: &Folder, args: &[&str]) -> Run {
    run_with_input(folder, args, "")
}

fn run_with_input(folder: &Folder, args: &[&str], input: &str) -> Run {
    let mut command = typeblame();
    command.current_dir(folder.root()).args(args).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

fn rooms() -> Folder {
    Folder::with(&[("rooms.ml", ROOMS), ("fine.ml", FINE)])
}

#[test]
fn the_default_call_blames_the_readmes_example_and_shows_the_fix() {
    let Run { code, out, err } = run(&rooms(), &["check", "rooms.ml"]);
    assert_eq!((code, err.as_str()), (1, "Checked 1 file: 1 error.\n"));
    let underline = out.lines().find_map(|line| line.strip_prefix("  | ")?.find('^'));
    assert_eq!(underline, ROOMS.find('*'), "{out}");
    for part in ["error[type]", "rooms.ml:1:31", "float", "1 + let area width height = width *. height"] {
        assert!(out.contains(part), "no {part} in\n{out}");
    }
}

#[test]
fn a_very_long_line_is_cut_around_its_marks() {
    let folder = Folder::with(&[("a.ml", &format!("let all = [{0}\"a\"; {0}]", "1; ".repeat(2000)))]);
    let out = run(&folder, &["check", "--cost=size", "a.ml"]).out;
    assert!(out.contains("; \"a\"; ") && out.lines().all(|line| line.len() < 400), "{out}");
}

#[test]
fn a_well_typed_file_prints_only_the_summary() {
    let Run { code, out, err } = run(&rooms(), &["check", "fine.ml"]);
    assert_eq!((code, out.as_str(), err.as_str()), (0, "", "Checked 1 file: no errors.\n"));
}

#[test]
fn the_summary_names_what_leaves_a_file_much_unchecked() {
    let folder = Folder::with(&[
        ("dune-project", "(lang dune 2.9)"),
        ("dune", "(library (name all) (libraries not_installed))"),
        ("a.ml", "open Absent\nlet n = size + 1\n"),
        ("b.ml", "let n = 1\n"),
    ]);
    let err = run(&folder, &["check", "."]).err;
    assert!(err.ends_with("\nMore than a tenth of 1 file is unchecked. Not known: the module `Absent`.\n"), "{err}");
    let reports = run(&folder, &["check", "--format=json", "a.ml", "b.ml"]).reports();
    assert_eq!([0, 1].map(|file| reports[file]["unknown"].as_str()), [Some("the module `Absent`"), None]);
}

#[test]
fn the_short_format_is_the_compilers() {
    let out = run(&rooms(), &["check", "--format", "short", "--cost", "size", "rooms.ml"]).out;
    assert!(out.starts_with("File \"rooms.ml\", line 1, characters 30-31:\nError: "), "{out}");
    assert_eq!(out.lines().count(), 2);
}

#[test]
fn json_has_a_line_for_each_file_in_the_order_given() {
    let reports = run(&rooms(), &["check", "--format", "json", "--cost", "size", "rooms.ml", "./fine.ml"]).reports();
    let [rooms, fine] = &reports[..] else { panic!("{reports:?}") };
    assert_eq!((&fine["path"], &fine["errors"], &fine["unchecked"]), (&json!("./fine.ml"), &json!([]), &json!(0)));
    assert!(rooms["stats"]["iterations"].as_u64() > Some(0), "{rooms}");
    let error = &rooms["errors"][0];
    assert_eq!((&error["kind"], &error["optimal"]), (&json!("type"), &json!(true)));
    let (source, location) = (&error["sources"][0], &error["sources"][0]["locations"][0]);
    assert_eq!((&source["cost"], &location["kind"]), (&json!(1), &json!("expression")));
    assert_eq!(location["start"], json!({ "offset": 30, "line": 1, "column": 31 }));
    assert_eq!(location["end"], json!({ "offset": 31, "line": 1, "column": 32 }));
    assert_eq!(error["fixes"][0]["mistake"], "float-operator");
}

#[test]
fn every_solver_blames_the_same_place() {
    for (solver, expand) in [("cores", "lazy"), ("cores", "all"), ("datatypes", "lazy"), ("datatypes", "all")] {
        let args = ["check", "--format=short", "--cost=size", "--solver", solver, "--expand", expand, "rooms.ml"];
        assert!(run(&rooms(), &args).out.contains("line 1, characters 30-31"), "{solver} {expand}");
    }
}

#[test]
fn standard_input_is_checked() {
    let run = run_with_input(&rooms(), &["check", "--format=short", "--cost=size", "-"], ROOMS);
    assert!(run.out.starts_with("File \"-\", line 1, characters 30-31"), "{}", run.out);
}

#[test]
fn a_folder_is_searched_and_its_ignore_file_honoured() {
    let files =
        [("src/a.ml", ROOMS), ("src/b.mli", "val b : int"), ("old/c.ml", ROOMS), (".ignore", "old"), ("d.txt", "")];
    let run = run(&Folder::with(&files), &["check", "--format=json", "."]);
    let paths: Vec<String> = run.reports().iter().map(|it| it["path"].as_str().unwrap().replace("./", "")).collect();
    assert_eq!((run.code, paths), (1, vec!["src/a.ml".to_owned(), "src/b.mli".to_owned()]));
}

#[test]
fn include_finds_modules() {
    let folder =
        Folder::with(&[("lib/shapes.mli", "val sides : int"), ("src/a.ml", "let s = print_string Shapes.sides")]);
    let report = run(&folder, &["check", "--format=json", "-I", "lib", "src/a.ml"]).reports().remove(0);
    assert_eq!((&report["errors"][0]["kind"], &report["unchecked"]), (&json!("type"), &json!(0)));
}

#[test]
fn a_bad_call_ends_with_2_and_names_the_cause() {
    let calls: [(&[&str], &str); 5] = [
        (&["check"], "PATH"),
        (&["check", "--cost", "luck", "fine.ml"], "size"),
        (&["check", "-", "-"], "only once"),
        (&["check", "absent.ml"], "absent.ml: no such file"),
        (&["doctor", "fine.ml"], "not a folder"),
    ];
    for (args, cause) in calls {
        let Run { code, err, .. } = run(&rooms(), args);
        assert!(code == 2 && err.contains(cause), "{args:?}: {code}, {err}");
    }
}

#[test]
fn users_text_cannot_steer_the_terminal() {
    let name = "a\u{1b}[2J\u{9b}.ml";
    let text = "let n : int = \"\u{1b}]0;title\u{7}\u{9b}2J\u{202e}\r\u{7f}\"\nlet m = n + \"\u{1b}[2J\"\n";
    let folder = Folder::with(&[(name, text)]);
    let steers = |c: char| c != '\n' && c.is_control() || c == '\u{202e}';
    for format in ["human", "short", "json"] {
        let Run { out, err, .. } =
            run(&folder, &["check", "--color=always", "--format", format, name, "b\u{1b}[2J.ml"]);
        // Our own codes set colours, and nothing else.
        let is_colour = |code: &str| code.trim_start_matches(|c| "[;0123456789".contains(c)).starts_with('m');
        assert!(out.split('\u{1b}').skip(1).all(is_colour), "{out:?}");
        assert!(out.contains("2J") && !out.replace('\u{1b}', "").contains(steers), "{out:?}");
        assert!(err.contains("2J") && !err.contains(steers), "{err:?}");
    }
    assert_eq!(run(&folder, &["check", "--format=json", name]).reports()[0]["path"], name);
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    assert!(!run(&rooms(), &["check", "rooms.ml"]).out.contains('\u{1b}'));
    assert!(run(&rooms(), &["check", "--color=always", "rooms.ml"]).out.contains('\u{1b}'));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (folder, (reader, writer)) = (rooms(), std::io::pipe().unwrap());
    drop(reader);
    let output = typeblame().current_dir(folder.root()).args(["check", "rooms.ml"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(2), Vec::new()));
}

#[test]
fn doctor_names_what_is_found_and_the_remedy_for_what_is_not() {
    let Run { code, out, .. } = run(&rooms(), &["doctor"]);
    assert!(
        code == 0 && out.lines().any(|line| line.starts_with("found") && line.contains("standard library")),
        "{out}"
    );
    let dune = "(library (name a) (libraries no_such_library))";
    let Run { code, out, .. } = run(&Folder::with(&[("dune-project", "(lang dune 2.0)"), ("dune", dune)]), &["doctor"]);
    assert!(code == 1 && out.contains("no_such_library") && out.contains("remedy:"), "{out}");
}

#[test]
fn version_and_completions_are_printed() {
    assert_eq!(run(&rooms(), &["--version"]).out, format!("typeblame {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&rooms(), &["completions", shell]).out.contains("datatypes"), "{shell}");
    }
}
