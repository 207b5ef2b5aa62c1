//! Following a change in the server: its baselines, its hints, and its fixes across files.

use serde_json::{Value, json};

use crate::Folder;
use crate::client::{Client, Doc, PUBLISH, modern};
use crate::problems::Problems;
use crate::since::{JOBS, LEVEL, repository};

const NIGHT: &str = "let () = Jobs.log \"a\"\n";

fn client() -> Client {
    Client::start(modern(), json!({ "cost": "learned" }))
}

fn project() -> (Folder, Client, Doc) {
    let (folder, mut client) = (Folder::with(&[("jobs.ml", JOBS), ("night.ml", NIGHT)]), client());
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
fn a_closed_file_gets_its_errors_and_loses_them_when_it_is_mended() {
    let (folder, mut client, mut jobs) = project();
    let night = folder.uri("night.ml");
    client.replace(&mut jobs, LEVEL[0], LEVEL[1]);
    until(&mut client, &night, says("`log` now takes `level : int` first."));
    until(&mut client, &jobs.uri, says("4 uses left"));
    folder.write("night.ml", "let () = Jobs.log 1 \"a\"\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [{ "uri": night, "type": 2 }] }));
    until(&mut client, &night, <[_]>::is_empty);
    until(&mut client, &jobs.uri, says("3 uses left"));
}

#[test]
fn a_closed_file_is_compared_with_the_last_texts_that_broke_nothing() {
    let folder = Folder::with(&[("api.ml", "let a = 1\n"), ("user.ml", "let n = Api.a\n")]);
    let mut problems = Problems::start(&folder, modern(), json!({}));
    let mut api = problems.open("api.ml");
    for (old, new) in [("a", "b"), ("b", "c")] {
        problems.client.replace(&mut api, &format!("{old} ="), "= =");
        problems.expect_rest(&["api.ml", "user.ml"]);
        problems.client.replace(&mut api, "= =", &format!("{new} ="));
        problems.expect_rest(&["user.ml"]);
        let message = &problems.list()["user.ml"][0].2;
        assert!(message.starts_with(&format!("`{old}` is now called `{new}`")), "{message}");
        folder.write("user.ml", format!("let n = Api.{new}\n"));
        problems.expect_rest(&[]);
    }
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

const RENAME_ALL: &str = "Rename `log` to `report` in all 2 files";

/// `log` has been renamed, and a closed file has one of its four uses.
fn renamed(capabilities: Value, options: Value) -> (Folder, Client, Doc) {
    let folder = Folder::with(&[("jobs.ml", JOBS), ("night.ml", NIGHT)]);
    let mut client = Client::start(capabilities, options);
    let mut jobs = client.open(&folder.uri("jobs.ml"), JOBS);
    client.diagnostics(&jobs);
    client.replace(&mut jobs, "let log", "let report");
    until(&mut client, &jobs.uri, says("4 uses left"));
    (folder, client, jobs)
}

fn action(client: &mut Client, doc: &Doc, code: &str, title: &str) -> Value {
    let actions = client.actions(doc, code);
    actions.iter().find(|it| it["title"] == title).unwrap_or_else(|| panic!("no {title} in {actions:#?}")).clone()
}

#[test]
fn a_closed_file_that_has_just_changed_is_edited_at_its_new_offsets() {
    let (folder, mut client, jobs) = renamed(modern(), json!({ "cost": "learned" }));
    folder.write("night.ml", format!("(* a new line *)\n{NIGHT}"));
    // On a busy machine, the fix is held back at first.
    let all =
        (0..30).find_map(|_| client.actions(&jobs, "log \"starting").into_iter().find(|it| it["title"] == RENAME_ALL));
    let night = &all.unwrap()["edit"]["documentChanges"][1];
    assert_eq!(night["textDocument"]["uri"], folder.uri("night.ml"));
    assert_eq!(night["edits"][0]["range"]["start"], json!({ "line": 1, "character": 14 }));
}

#[test]
fn a_closed_file_that_changes_while_the_user_chooses_is_not_edited() {
    let mut resolving = modern();
    resolving["textDocument"]["codeAction"]["dataSupport"] = json!(true);
    resolving["textDocument"]["codeAction"]["resolveSupport"] = json!({ "properties": ["edit"] });
    let (folder, mut client, jobs) = renamed(resolving.clone(), json!({ "cost": "learned" }));
    let all = action(&mut client, &jobs, "log \"starting", RENAME_ALL);
    assert_eq!(all.get("edit"), None);
    assert_eq!(client.ask("codeAction/resolve", all.clone())["edit"]["documentChanges"].as_array().unwrap().len(), 2);
    folder.write("night.ml", format!("\n{NIGHT}"));
    let id = client.request("codeAction/resolve", all);
    assert!(client.response(id)["error"]["message"].as_str().unwrap().starts_with("night.ml has changed"));

    resolving["experimental"]["typeblameEditsByCommand"] = json!(true);
    let (folder, mut client, jobs) = renamed(resolving, json!({ "cost": "learned" }));
    let command = action(&mut client, &jobs, "log \"starting", RENAME_ALL)["command"].take();
    client.ask("workspace/executeCommand", command.clone());
    assert_eq!(client.heard("workspace/applyEdit")["edit"]["documentChanges"].as_array().unwrap().len(), 2);
    folder.write("night.ml", format!("\n{NIGHT}"));
    client.ask("workspace/executeCommand", command);
    assert!(client.heard("window/showMessage")["message"].as_str().unwrap().contains("night.ml has changed"));
    assert!(!client.has_heard("workspace/applyEdit"));
}

#[test]
fn a_fix_of_an_open_interface_names_its_version() {
    let (folder, mut client) = (Folder::with(&[]), client());
    let mut interface = client.open(&folder.uri("a.mli"), "type t = { n : int }\n");
    client.replace(&mut interface, "type", "\ntype");
    let code = client.open(&folder.uri("a.ml"), "type t = { n : int }\nlet set t = t.n <- 1\n");
    let edited = client.actions(&code, "n :")[0]["edit"]["documentChanges"][1].take();
    assert_eq!(edited["textDocument"], json!({ "uri": interface.uri, "version": 2 }));
    assert_eq!(edited["edits"][0]["range"]["start"]["line"], 1);
}

#[test]
fn a_companion_keeps_the_stale_uses_of_a_rename_and_the_fixes_of_what_it_leaves_out() {
    let (_folder, mut client, jobs) = renamed(modern(), json!({ "cost": "learned", "companion": true }));
    action(&mut client, &jobs, "log \"starting", RENAME_ALL);
    let doc = client.open("untitled:a", "let count n = if n = 0 then 0 else count (n - 1)\n");
    assert!(client.diagnostics(&doc).is_empty());
    let status = client.take(|message| message["params"]["uri"] == doc.uri && message["params"]["state"] == "clean");
    assert_eq!(status["params"]["leftOut"], 1);
    assert!(client.actions(&doc, "count (")[0]["title"].as_str().unwrap().contains("rec"));
}

#[test]
fn a_blamed_change_is_counted_as_it_is_listed_and_can_be_undone_or_taken_as_meant() {
    let user = "let () = Api.log \"a\"\nlet () = Api.log \"b\"\n";
    let folder = Folder::with(&[("api.ml", "let log msg = print_string msg\n"), ("user.ml", user)]);
    let mut problems = Problems::start(&folder, modern(), json!({}));
    let [mut api, _] = ["api.ml", "user.ml"].map(|name| problems.open(name));
    problems.expect_rest(&[]);
    problems.client.replace(&mut api, "log", "say");
    let run = |problems: &mut Problems, title: &str, wrong: &[&str]| {
        let command = action(&mut problems.client, &api, "say", title)["command"].take();
        problems.client.ask("workspace/executeCommand", command);
        problems.expect_rest(wrong);
        for name in ["api.ml", "user.ml"] {
            let is_status = |it: &&Value| it["method"] == "typeblame/status" && it["params"]["uri"] == folder.uri(name);
            let status = problems.client.unread.iter().rfind(is_status).unwrap();
            assert_eq!(status["params"]["errors"], problems.list().get(name).map_or(0, Vec::len), "{name}");
        }
    };
    problems.expect_rest(&["user.ml"]);
    run(&mut problems, "This change is the mistake", &["api.ml", "user.ml"]);
    let undo = action(&mut problems.client, &api, "say", "Undo the change");
    assert_eq!(undo["edit"]["documentChanges"][0]["edits"][0]["newText"], "log");
    run(&mut problems, "This change was meant: blame its uses again", &["user.ml"]);
}

#[test]
fn two_changes_that_read_alike_are_told_apart() {
    let api = "let log msg = print_string msg\n";
    let users = [("one.ml", "let () = Left.log \"a\"\n"), ("two.ml", "let () = Right.log \"b\"\n")];
    let folder = Folder::with(&[("left.ml", api), ("right.ml", api), users[0], users[1]]);
    let mut problems = Problems::start(&folder, modern(), json!({}));
    let [mut left, mut right] = ["left.ml", "right.ml"].map(|name| problems.open(name));
    problems.expect_rest(&[]);
    problems.client.replace(&mut left, "log", "say");
    problems.client.replace(&mut right, "log", "say");
    problems.expect_rest(&["one.ml", "two.ml"]);
    let command = action(&mut problems.client, &left, "say", "This change is the mistake")["command"].take();
    problems.client.ask("workspace/executeCommand", command);
    problems.expect_rest(&["left.ml", "one.ml", "two.ml"]);
}
