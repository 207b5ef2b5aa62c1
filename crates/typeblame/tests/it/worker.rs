//! The protocol never waits for the worker, and the worker never finishes stale work.

use serde_json::{Value, json};

use crate::ROOMS;
use crate::client::{Client, Doc, PUBLISH, modern};

const CANCELLED: i64 = -32800;

/// A client whose server is inside a solve that would outlast any test: the reference solver, on a long program.
fn in_a_long_solve() -> (Client, Doc) {
    let mut client = Client::start(modern(), json!({ "solver": "datatypes", "expand": "all", "budgetMs": 3_600_000 }));
    let chain: String = (1..11).map(|n| format!("let f{n} x = f{0} (f{0} x)\n", n - 1)).collect();
    let doc = client.open("untitled:slow", &format!("let label = \"a\"\nlet f0 x = x + 1\n{chain}let _ = f10 1.5\n"));
    client.take(|message| message["params"]["state"] == "solving");
    (client, doc)
}

#[test]
fn hover_answers_during_a_solve_which_shows_progress() {
    let (mut client, doc) = in_a_long_solve();
    assert_eq!(client.heard("$/progress")["value"]["kind"], "begin");
    assert_eq!(client.hover(&doc, "\"a\"")["value"], "```ocaml\nstring\n```");
    assert!(!client.has_heard(PUBLISH));
}

#[test]
fn an_edit_cancels_the_solve() {
    let (mut client, mut doc) = in_a_long_solve();
    client.replace(&mut doc, "1.5", "1");
    assert_eq!(client.heard(PUBLISH), json!({ "uri": doc.uri, "version": 2, "diagnostics": [] }));
    client.take(|message| message["params"]["value"]["kind"] == "end");
}

#[test]
fn a_request_that_waits_for_the_solve_can_be_cancelled() {
    let (mut client, doc) = in_a_long_solve();
    let id = client.request("textDocument/codeAction", doc.action_params("1.5"));
    client.notify("$/cancelRequest", json!({ "id": id }));
    assert_eq!(client.response(id)["error"]["code"], CANCELLED);
}

#[test]
fn closing_during_a_solve_frees_the_worker_and_answers_who_waits() {
    let (mut client, doc) = in_a_long_solve();
    let id = client.request("textDocument/codeAction", doc.action_params("1.5"));
    client.close(&doc);
    assert_eq!(client.response(id).get("result"), Some(&Value::Null));
    assert_eq!(client.heard(PUBLISH), json!({ "uri": doc.uri, "diagnostics": [] }));
    let other = client.open("untitled:other", ROOMS);
    assert_eq!(client.blamed(&other), ["*"]);
    assert!(!client.has_heard(PUBLISH));
}

#[test]
fn another_document_does_not_wait_for_the_solve() {
    let (mut client, _) = in_a_long_solve();
    let other = client.open("untitled:other", ROOMS);
    assert_eq!(client.blamed(&other), ["*"]);
}

#[test]
fn exit_does_not_wait_for_the_solve() {
    let (mut client, _) = in_a_long_solve();
    client.ask("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), Some(0));
}

#[test]
fn a_spent_budget_gives_an_answer_that_is_not_proven() {
    let mut client = Client::start(modern(), json!({ "budgetMs": 0 }));
    let doc = client.open("untitled:a", &format!("let all x y = [{}]", "x + y; x +. y; x ^ y; ".repeat(4)));
    assert!(client.diagnostics(&doc)[0]["message"].as_str().unwrap().contains("not proven"));
    client.take(|message| message["params"]["state"] == "notProven");
}

#[test]
fn an_edit_waits_for_the_debounce_and_an_opening_does_not() {
    let mut client = Client::start(modern(), json!({ "debounceMs": 3_600_000 }));
    let mut doc = client.open("untitled:a", ROOMS);
    client.diagnostics(&doc);
    client.replace(&mut doc, "*", "*.");
    for number in 0..3 {
        let other = client.open(&format!("untitled:other{number}"), "let a = 1\n");
        client.diagnostics(&other);
    }
    assert!(!client.has_heard(PUBLISH));
    client.configure(json!({ "debounceMs": 0 }));
    client.replace(&mut doc, "3.5", "2.5");
    assert_eq!(client.heard(PUBLISH)["version"], 3);
}

#[test]
fn a_flood_of_edits_publishes_each_version_at_most_once_and_for_its_own_text() {
    let mut client = Client::modern();
    let mut doc = client.open("untitled:a", ROOMS);
    for _ in 0..5_000 {
        client.replace(&mut doc, "*", "*.");
        client.replace(&mut doc, "*.", "*");
    }
    assert_eq!(client.blamed(&doc), ["*"]);
    let published = client.unread.iter().filter(|message| message["method"] == PUBLISH).map(|it| &it["params"]);
    let seen: Vec<_> = published.map(|it| (it["version"].as_i64().unwrap(), it["diagnostics"] != json!([]))).collect();
    assert!(seen.is_sorted_by(|a, b| a.0 < b.0), "{seen:?}");
    assert!(seen.iter().all(|&(version, has_error)| has_error == (version % 2 == 1)), "{seen:?}");
    assert!(client.peak_memory() < Some(500));
}
