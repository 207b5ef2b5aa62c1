//! Any client: bad messages, odd orders, and every way to end.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::client::{Client, PUBLISH, modern};
use crate::{Folder, ROOMS};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;

fn assert_still_works(client: &mut Client) {
    let doc = client.open("untitled:alive", ROOMS);
    assert_eq!(client.blamed(&doc), ["*"]);
}

#[test]
fn malformed_messages_are_refused_one_by_one() {
    let mut client = Client::modern();
    let deep = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 7] = [
        (b"{\"jsonrpc\":", PARSE_ERROR),
        (b"", PARSE_ERROR),
        (b"\xff\xfe", PARSE_ERROR),
        (deep.as_bytes(), PARSE_ERROR),
        (b"[]", INVALID_REQUEST),
        (b"7", INVALID_REQUEST),
        (b"{\"jsonrpc\":\"2.0\",\"method\":7}", INVALID_REQUEST),
    ];
    for (body, code) in bodies {
        client.send_body(body);
        assert_eq!(client.response(Value::Null)["error"]["code"], code, "{}", String::from_utf8_lossy(body));
    }
    assert_still_works(&mut client);
}

#[test]
fn broken_headers_are_skipped() {
    let mut client = Client::modern();
    client.write(b"hello\r\n\r\nContent-Length: many\r\n\r\n{}");
    client.write(b"Content-Length: 2\r\nContent-Type: application/vscode-jsonrpc; charset=latin1\r\n\r\n{}");
    assert!(client.response(Value::Null)["error"]["message"].as_str().unwrap().contains("latin1"));
    client.write(b"content-type: application/vscode-jsonrpc; charset=utf8\r\n");
    assert_still_works(&mut client);
}

#[test]
fn unknown_methods_and_bad_parameters_get_their_codes() {
    let mut client = Client::modern();
    client.notify("no/such", json!({}));
    client.notify("$/cancelRequest", json!({ "id": 999 }));
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    client.send_body(br#"{"jsonrpc":"2.0","id":999,"result":null}"#);
    for method in ["no/such", "$/noSuch"] {
        assert_eq!(client.refusal(method, json!({})), METHOD_NOT_FOUND);
    }
    assert_eq!(client.refusal("textDocument/hover", json!({})), INVALID_PARAMS);
    for command in ["no.such", "typeblame.nextCandidate"] {
        assert_eq!(client.refusal("workspace/executeCommand", json!({ "command": command })), INVALID_PARAMS);
    }
    assert_still_works(&mut client);
}

#[test]
fn nothing_happens_before_initialize_or_after_shutdown() {
    let mut client = Client::spawn();
    let early = client.open("untitled:early", ROOMS);
    assert_eq!(client.refusal("textDocument/hover", early.at("*")), NOT_INITIALIZED);
    client.initialize(json!({ "capabilities": {}, "initializationOptions": { "cost": "size" } }));
    assert_eq!(client.refusal("initialize", json!({ "capabilities": {} })), INVALID_REQUEST);
    assert_eq!(client.hover(&early, "*"), Value::Null);
    assert_still_works(&mut client);
    client.ask("shutdown", Value::Null);
    assert_eq!(client.refusal("textDocument/hover", early.at("*")), INVALID_REQUEST);
    assert!(!client.has_heard(PUBLISH));
}

#[test]
fn values_from_a_newer_or_looser_client_are_tolerated() {
    let mut client = Client::spawn();
    let text_document = json!({ "hover": { "contentFormat": ["html", "markdown"] }, "codeAction": [] });
    client.initialize(json!({
        "processId": -1,
        "rootUri": "",
        "trace": "compact",
        "capabilities": { "textDocument": text_document, "window": null },
        "initializationOptions": { "typeblame": { "cost": "size", "future": 1 } },
    }));
    let doc = client.open("untitled:a", ROOMS);
    assert_eq!(client.blamed(&doc), ["*"]);
    assert_eq!(client.hover(&doc, "*")["kind"], "markdown");
}

#[test]
fn a_path_with_spaces_and_accents_is_found_however_it_is_encoded() {
    let folder = Folder::with(&[("é [1]/shapes.ml", "let sides = 4\n")]);
    for name in ["é [1]/main.ml", "%C3%A9%20%5B1%5D/main.ml"] {
        let mut client = Client::modern();
        let doc = client.open(&folder.uri(name), "let n = Shapes.sides\n");
        assert_eq!(client.heard(PUBLISH)["uri"], folder.uri("%C3%A9%20%5B1%5D/main.ml"));
        assert_eq!(client.hover(&doc, "sides")["value"], "```ocaml\nint\n```");
    }
}

#[test]
fn edits_out_of_range_land_at_the_nearest_end() {
    let mut client = Client::modern();
    let mut doc = client.open("untitled:a", "let a = 1\nlet b = a");
    let range = |from: [i64; 2], to: [i64; 2]| json!({ "start": { "line": from[0], "character": from[1] }, "end": { "line": to[0], "character": to[1] } });
    let changes = json!([
        { "range": range([0, 99], [0, 1 << 40]), "text": ".5" },
        { "range": range([7, 0], [9, 9]), "text": " +. missing" },
        { "range": range([0, 3], [-1, -1]), "text": "let" },
    ]);
    client.change(&mut doc, changes);
    doc.text = "let a = 1.5\nlet b = a +. missing".to_owned();
    assert_eq!(client.blamed(&doc), ["missing"]);
}

#[test]
fn text_that_is_not_unicode_keeps_its_positions() {
    let mut client = Client::modern();
    for (number, bad) in [&b"\xe9"[..], br"\ud83d"].into_iter().enumerate() {
        let start = format!(
            r#"{{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{{"textDocument":{{"uri":"untitled:{number}","#
        );
        let text = [&br#""languageId":"ocaml","version":1,"text":"(* "#[..], bad, br#" *) let a = missing"}}}"#];
        client.send_body(&[start.as_bytes(), &text.concat()].concat());
        assert_eq!(client.heard(PUBLISH)["diagnostics"][0]["range"]["start"]["character"], 16);
    }
}

#[test]
fn a_closed_document_is_cleared_and_then_ignored() {
    let mut client = Client::modern();
    let mut doc = client.open("untitled:a", ROOMS);
    client.diagnostics(&doc);
    client.close(&doc);
    assert_eq!(client.heard(PUBLISH), json!({ "uri": doc.uri, "diagnostics": [] }));
    client.replace(&mut doc, "3.5", "2.5");
    client.close(&doc);
    assert_eq!(client.hover(&doc, "*"), Value::Null);
    assert_eq!(client.ask("textDocument/codeAction", doc.action_params("*")), Value::Null);
    assert_eq!(client.command("typeblame.markCorrect", doc.at("*")), Value::Null);
    assert_still_works(&mut client);
    assert!(!client.has_heard(PUBLISH));
}

#[test]
fn a_buffer_past_the_size_limit_is_refused_with_the_cause() {
    let mut client = Client::modern();
    let mut doc = client.open("untitled:a", &"let a = 1\n".repeat(2_000_000));
    let [refusal] = &client.diagnostics(&doc)[..] else { panic!("one diagnostic was expected") };
    assert!(refusal["message"].as_str().unwrap().contains("larger than"), "{refusal}");
    assert!(client.peak_memory() < Some(500));
    doc.text = ROOMS.to_owned();
    client.change(&mut doc, json!([{ "text": ROOMS }]));
    assert_eq!(client.blamed(&doc), ["*"]);
}

#[test]
fn exit_ends_with_0_after_shutdown_and_1_without() {
    for (shutdown, code) in [(Some(Value::Null), 0), (Some(json!({})), 0), (None, 1)] {
        let mut client = Client::modern();
        if let Some(params) = shutdown {
            assert_eq!(client.ask("shutdown", params), Value::Null);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.exit_code(), Some(code));
    }
}

#[test]
fn the_end_of_input_ends_the_server_even_inside_a_message() {
    let mut client = Client::modern();
    client.write(b"Content-Length: 100\r\n\r\n{");
    client.server.stdin.take();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_death_of_the_named_editor_ends_the_server() {
    let mut editor = Command::new("sleep").arg("600").spawn().unwrap();
    let mut client = Client::spawn();
    client.initialize(json!({ "capabilities": modern(), "processId": editor.id() }));
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.exit_code(), Some(1));
}

#[test]
fn the_death_of_the_parent_ends_the_server() {
    let script = ["-c", "\"$0\" lsp; echo stopped", env!("CARGO_BIN_EXE_typeblame")];
    let mut client = Client::of(Command::new("sh").args(script), Stdio::null());
    client.initialize(json!({ "capabilities": {}, "processId": null }));
    client.server.kill().unwrap();
    client.end_of_output();
}
