//! The server's baselines, and its check of the closed files.

use serde_json::{Value, json};

use crate::Folder;
use crate::client::{Client, Doc, PUBLISH, modern};
use crate::since::{JOBS, LEVEL, repository};

fn client() -> Client {
    Client::start(modern(), json!({ "cost": "learned" }))
}

fn project() -> (Folder, Client, Doc) {
    let (folder, mut client) =
        (Folder::with(&[("jobs.ml", JOBS), ("night.ml", "let () = Jobs.log \"a\"\n")]), client());
    let jobs = client.open(&folder.uri("jobs.ml"), JOBS);
    assert!(client.diagnostics(&jobs).is_empty());
    (folder, client, jobs)
}

/// Waits until the file's diagnostics are as `wanted`.
fn until(client: &mut Client, uri: &str, wanted: impl Fn(&[Value]) -> bool) {
    let is_ours = |message: &Value| message["method"] == PUBLISH && message["params"]["uri"] == uri;
    while !wanted(client.take(is_ours)["params"]["diagnostics"].as_array().unwrap()) {}
}

fn says(words: &str) -> impl Fn(&[Value]) -> bool {
    move |all| all.iter().any(|it| it["message"].as_str().unwrap().contains(words))
}

#[test]
fn a_closed_file_gets_its_errors_and_loses_them_when_it_is_mended_or_the_check_is_turned_off() {
    let (folder, mut client, mut jobs) = project();
    let night = folder.uri("night.ml");
    client.replace(&mut jobs, LEVEL[0], LEVEL[1]);
    until(&mut client, &night, says("`log` now takes `level : int` first."));
    until(&mut client, &jobs.uri, says("4 uses left"));
    folder.write("night.ml", "let () = Jobs.log 1 \"a\"\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [{ "uri": night, "type": 2 }] }));
    until(&mut client, &night, <[_]>::is_empty);
    client.replace(&mut jobs, LEVEL[1], LEVEL[0]);
    until(&mut client, &night, says("`log` no longer takes"));
    client.configure(json!({ "checkProject": false }));
    until(&mut client, &night, <[_]>::is_empty);
}

#[test]
fn one_action_renames_the_uses_in_every_file() {
    let (_folder, mut client, mut jobs) = project();
    client.replace(&mut jobs, "let log", "let report");
    until(&mut client, &jobs.uri, says("4 uses left"));
    let actions = client.actions(&jobs, "log \"starting");
    let all = actions.iter().find(|it| it["title"] == "Rename `log` to `report` in all 2 files").unwrap();
    let counts =
        all["edit"]["documentChanges"].as_array().unwrap().iter().map(|it| it["edits"].as_array().unwrap().len());
    assert_eq!(counts.collect::<Vec<_>>(), [3, 1]);
}

#[test]
fn a_text_that_is_well_typed_for_a_moment_is_no_baseline_but_a_saved_one_is() {
    let (_folder, mut client, mut jobs) = project();
    let first_line = format!("let log {} msg\n", LEVEL[1]);
    let uses = JOBS.split_once('\n').unwrap().1;
    for is_saved in [false, true] {
        let whole = 0..jobs.text.len();
        client.edit(&mut jobs, whole, &first_line);
        client.blamed(&jobs);
        if is_saved {
            client.notify("textDocument/didSave", json!({ "textDocument": { "uri": jobs.uri } }));
        }
        client.edit(&mut jobs, first_line.len()..first_line.len(), uses);
        assert_eq!(says("`log` now takes")(&client.diagnostics(&jobs)), !is_saved);
    }
}

#[test]
fn a_file_that_opens_with_errors_is_compared_with_head_unless_that_is_turned_off() {
    let (folder, mut client) = (repository(), client());
    let jobs = client.open(&folder.uri("jobs.ml"), &JOBS.replace(LEVEL[0], LEVEL[1]));
    assert!(says("3 uses left")(&client.diagnostics(&jobs)));
    client.command("typeblame.blameChange", jobs.at("log level"));
    assert_eq!(client.blamed(&jobs), ["log"]);
    client.configure(json!({ "baseline": "off" }));
    assert!(!says("now takes")(&client.diagnostics(&jobs)));
}
