//! The tool as the training script calls it.

use std::process::{Command, Output};

use serde_json::Value;

const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../localize/src/learned/model.txt");
const STUDENT: &str =
    r#"{"id":"s","bad":"let y = succ 'a'","fix":"let y = succ 1","spans":[[8,16],[8,12],[13,16]],"changed":[[13,16]]}"#;

/// Runs `command` on a corpus, whose last argument is a file that holds `content`.
fn run(command: &str, corpus: &str, content: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input.ml"), content).unwrap();
    let mut tool = Command::new(env!("CARGO_BIN_EXE_typeblame-training"));
    tool.current_dir(&folder)
        .args([command, "--model", MODEL])
        .args(corpus.split(' '))
        .arg("input.ml")
        .output()
        .unwrap()
}

fn scores(corpus: &str, content: &str) -> Vec<Value> {
    serde_json::Deserializer::from_slice(&run("score", corpus, content).stdout)
        .into_iter()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn each_location_gets_a_row_and_the_changed_one_is_marked() {
    let bytes = run("samples", "students", STUDENT).stdout;
    let rows = bytes.as_chunks().0.chunks(3 + localize::Learned::columns().len());
    let marks: Vec<f32> = rows.map(|row| f32::from_le_bytes(row[1])).collect();
    assert_eq!(marks, [0.0, 1.0, 0.0]);
}

#[test]
fn slips_depend_on_the_seed_alone() {
    let code: String = (0..30).map(|i| format!("let f{i} s n = String.sub s {i} (n + 1) ^ \"!\"\n")).collect();
    let spans = |seed: u8| {
        let scores = scores(&format!("slips --each 6 --seed {seed}"), &code);
        scores.iter().map(|score| score["span"].to_string()).collect::<Vec<_>>()
    };
    assert!(spans(1).len() >= 3);
    assert_eq!(spans(1), spans(1));
    assert_ne!(spans(1), spans(2));
}

#[test]
fn a_malformed_line_is_named() {
    let output = run("score", "students", &format!("{STUDENT}\n{{}}"));
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("input.ml, line 2: missing field `id`"));
}
