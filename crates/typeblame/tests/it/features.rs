//! What an editor shows and offers.

use serde_json::{Value, json};

use crate::client::{Client, Doc, modern};
use crate::{Folder, ROOMS};

const NONE: [&str; 0] = [];

/// The example, opened and blamed.
fn rooms(client: &mut Client) -> Doc {
    let doc = client.open("untitled:rooms", ROOMS);
    assert_eq!(client.blamed(&doc), ["*"]);
    doc
}

fn apply(client: &mut Client, doc: &mut Doc, edits: &Value) {
    for edit in edits.as_array().unwrap().iter().rev() {
        client.edit(doc, doc.bytes(&edit["range"]), edit["newText"].as_str().unwrap());
    }
}

fn text(hover: &Value) -> &str {
    hover["value"].as_str().unwrap()
}

#[test]
fn claims_no_formatting_completion_or_navigation() {
    let capabilities = Client::spawn().initialize(json!({ "capabilities": modern() }));
    let claimed: Vec<&String> = capabilities.as_object().unwrap().keys().collect();
    let ours =
        ["codeActionProvider", "executeCommandProvider", "hoverProvider", "positionEncoding", "textDocumentSync"];
    assert_eq!(claimed, ours);
}

#[test]
fn typing_the_fix_clears_the_error() {
    let mut client = Client::modern();
    let mut doc = rooms(&mut client);
    client.replace(&mut doc, "*", "*.");
    assert_eq!(client.blamed(&doc), NONE);
}

#[test]
fn evidence_and_alternatives_are_related_information() {
    let mut client = Client::modern();
    let doc = client.open("untitled:rooms", ROOMS);
    let [diagnostic] = &client.diagnostics(&doc)[..] else { panic!("one diagnostic was expected") };
    assert_eq!((&diagnostic["source"], &diagnostic["code"]), (&json!("typeblame"), &json!("type")));
    let related = diagnostic["relatedInformation"].as_array().unwrap();
    let (alternatives, evidence): (Vec<_>, Vec<_>) =
        related.iter().partition(|note| note["message"].as_str().unwrap().starts_with("Candidate"));
    assert!(!alternatives.is_empty(), "{diagnostic}");
    assert!(evidence.iter().any(|note| note["location"]["range"]["start"]["line"].as_u64() > Some(2)), "{diagnostic}");
}

#[test]
fn hover_explains_the_blame_and_its_evidence_with_links() {
    let folder = Folder::with(&[("rooms.ml", ROOMS)]);
    let mut client = Client::modern();
    let doc = client.open(&folder.uri("rooms.ml"), ROOMS);
    let diagnostic = client.diagnostics(&doc).remove(0);
    let hover = client.hover(&doc, "*");
    assert_eq!(hover["kind"], "markdown");
    for part in ["int", "float", &format!("]({}#L", doc.uri), "Other candidates"] {
        assert!(text(&hover).contains(part), "no {part} in {hover}");
    }
    let position = &diagnostic["relatedInformation"][0]["location"]["range"]["start"];
    let hover = client.ask("textDocument/hover", json!({ "textDocument": { "uri": doc.uri }, "position": position }));
    assert!(text(&hover["contents"]).contains("evidence for the error in `*`"), "{hover}");
}

#[test]
fn a_shared_hover_repeats_nothing_of_the_diagnostic() {
    let mut capabilities = modern();
    capabilities["experimental"]["typeblameSharedHover"] = json!(true);
    let mut client = Client::start(capabilities, json!({}));
    let doc = client.open("untitled:rooms", ROOMS);
    let (diagnostic, hover) = (client.diagnostics(&doc).remove(0), client.hover(&doc, "*"));
    assert!(!text(&hover).contains(diagnostic["message"].as_str().unwrap()), "{hover}");
    assert!(text(&hover).contains("Other candidates") && !diagnostic.to_string().contains("Candidate"));
    assert_ne!(diagnostic["relatedInformation"], json!([]));
}

#[test]
fn hover_gives_the_type_elsewhere_and_follows_edits() {
    let mut client = Client::modern();
    let mut doc = client.open("untitled:a", "let one = 1\nlet pair = (one, \"a\")\n");
    assert_eq!(text(&client.hover(&doc, "one,")), "```ocaml\nint\n```");
    client.replace(&mut doc, "1", "[1.]");
    assert_eq!(text(&client.hover(&doc, "one,")), "```ocaml\nfloat list\n```");
}

#[test]
fn users_text_stays_text_in_a_hover() {
    let folder = Folder::with(&[]);
    let mut client = Client::modern();
    let code = "\"``[x](command:quit)<b>\"";
    let doc = client.open(&folder.uri("a(b).ml"), &format!("let twice x = x ^ x\nlet n = 1 + twice {code}\n"));
    client.diagnostics(&doc);
    client.command("typeblame.nextCandidate", doc.at("twice \""));
    let hovers =
        ["+", "twice \"", "^"].map(|at| client.hover(&doc, at)["value"].as_str().unwrap_or_default().to_owned());
    let (mut quoted, page) = (false, hovers.join("\n\n"));
    for event in pulldown_cmark::Parser::new(&page) {
        use pulldown_cmark::{Event, Tag};
        match event {
            Event::Code(text) => quoted |= text.contains(code),
            Event::Start(Tag::Link { dest_url, .. }) => assert!(dest_url.contains("/a%28b%29.ml#L"), "{page}"),
            Event::Html(_) | Event::InlineHtml(_) => panic!("HTML in {page}"),
            _ => {}
        }
    }
    assert!(quoted, "{page}");
}

#[test]
fn a_quick_fix_names_its_version_and_clears_the_error() {
    let mut client = Client::modern();
    let mut doc = rooms(&mut client);
    let fix = client.actions(&doc, "*").remove(0);
    assert_eq!(fix["kind"], "quickfix");
    let change = &fix["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"], json!({ "uri": doc.uri, "version": 1 }));
    apply(&mut client, &mut doc, &change["edits"]);
    assert_eq!(doc.text, ROOMS.replace('*', "*."));
    assert_eq!(client.blamed(&doc), NONE);
}

#[test]
fn a_plain_client_gets_plain_answers() {
    let mut client = Client::start(json!({ "workspace": { "applyEdit": true } }), json!({}));
    let mut doc = client.open("untitled:rooms", ROOMS);
    assert_eq!(client.diagnostics(&doc)[0].get("relatedInformation"), None);
    assert_eq!(client.hover(&doc, "*")["kind"], "plaintext");
    client.command("typeblame.nextCandidate", doc.at("*"));
    let fix = client.actions(&doc, "*").remove(0);
    client.request("workspace/executeCommand", json!({ "command": fix["command"], "arguments": fix["arguments"] }));
    let edits = client.heard("workspace/applyEdit")["edit"]["changes"][&doc.uri].take();
    apply(&mut client, &mut doc, &edits);
    assert_eq!(client.blamed(&doc), NONE);
    for method in ["typeblame/status", "window/showDocument", "workspace/configuration", "client/registerCapability"] {
        assert!(!client.has_heard(method), "{method}");
    }
}

#[test]
fn stepping_visits_every_candidate_and_comes_round() {
    let mut client = Client::modern();
    let doc = rooms(&mut client);
    let second = client.command("typeblame.nextCandidate", doc.at("*"));
    assert_eq!(second["rank"], 2);
    let moved = client.diagnostics(&doc);
    assert_eq!(moved[0]["range"], second["location"]["range"]);
    assert!(moved[0]["message"].as_str().unwrap().contains("candidate 2 of"), "{moved:?}");
    assert_eq!(client.heard("window/showDocument")["selection"]["start"], moved[0]["range"]["start"]);
    for _ in 2..second["count"].as_u64().unwrap() {
        client.command("typeblame.nextCandidate", doc.at("*"));
        assert_ne!(client.blamed(&doc), ["*"]);
    }
    assert_eq!(client.command("typeblame.nextCandidate", doc.at("*"))["rank"], 1);
    assert_eq!(client.blamed(&doc), ["*"]);
}

#[test]
fn a_place_marked_as_right_is_not_blamed_until_the_marks_are_cleared() {
    let mut client = Client::modern();
    let mut doc = rooms(&mut client);
    client.command("typeblame.markCorrect", doc.at("*"));
    let others = client.blamed(&doc);
    assert!(!others.is_empty() && !others.contains(&"*".to_owned()), "{others:?}");
    client.edit(&mut doc, 0..0, "(* é *)\n");
    assert_eq!(client.blamed(&doc), others);
    client.command("typeblame.clearMarks", doc.at("let"));
    assert_eq!(client.blamed(&doc), ["*"]);
}

#[test]
fn a_long_match_is_underlined_at_its_head() {
    let mut client = Client::modern();
    let text = "let f x : int =\n  fun y ->\n    let z = y in\n    ignore x;\n    z\n";
    let doc = client.open("untitled:a", text);
    let [head] = &client.blamed(&doc)[..] else { panic!("one error was expected") };
    assert!(head.starts_with("fun") && !head.contains('\n'), "{head}");
}

#[test]
fn a_companion_leaves_the_rest_to_the_other_server() {
    let mut client = Client::modern();
    let doc = client.open("untitled:a", &format!("{ROOMS}\nlet a = missing\nlet b = [1; 2]\nlet c = )\n"));
    let kinds = |client: &mut Client| {
        let mut kinds: Vec<String> = client.diagnostics(&doc).iter().map(|it| it["code"].to_string()).collect();
        kinds.sort();
        kinds.join(" ").replace('"', "")
    };
    assert_eq!(kinds(&mut client), "syntax type unbound");
    assert_eq!(text(&client.hover(&doc, "2]")), "```ocaml\nint\n```");
    client.configure(json!({ "companion": true }));
    assert_eq!(kinds(&mut client), "type");
    assert_eq!(client.hover(&doc, "2]"), Value::Null);
    assert!(text(&client.hover(&doc, "*")).contains("float"));
}

#[test]
fn settings_are_asked_for_and_take_effect_at_once() {
    let folder = Folder::with(&[("lib/shapes.mli", "val sides : int\n")]);
    let mut client = Client::spawn();
    client.initialize(json!({ "capabilities": { "workspace": { "configuration": true } }, "rootUri": folder.uri("") }));
    client.heard("workspace/configuration");
    let doc = client.open("untitled:a", "let n = Shapes.sides\n");
    assert_ne!(client.diagnostics(&doc), [] as [Value; 0]);
    client.settings = json!({ "include": ["lib"] });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    assert_eq!(client.diagnostics(&doc), [] as [Value; 0]);
}

#[test]
fn a_bad_setting_is_named_and_the_others_hold() {
    let mut client = Client::start(modern(), json!({ "debounceMs": -1, "companion": true }));
    assert!(client.heard("window/showMessage")["message"].as_str().unwrap().contains("debounceMs"));
    let doc = client.open("untitled:a", "let a = missing\n");
    assert_eq!(client.blamed(&doc), NONE);
}

#[test]
fn the_status_counts_errors_and_gives_the_evidence() {
    let mut client = Client::modern();
    let doc = rooms(&mut client);
    let status = client.take(|message| message["params"]["state"] == "proven")["params"].take();
    assert_eq!((&status["errors"], &status["unchecked"]), (&json!(1), &json!(0)));
    assert_eq!(status["blamed"][0]["range"], doc.range(doc.find("*")));
    assert_ne!(status["blamed"][0]["evidence"], json!([]));
}

#[test]
fn positions_follow_the_agreed_encoding() {
    let text = ROOMS.replacen("= width", "= ignore \"é😀\"; width", 1);
    let before = &text[..text.find('*').unwrap()];
    let columns =
        [("utf-8", before.len()), ("utf-16", before.encode_utf16().count()), ("utf-32", before.chars().count())];
    for (encoding, column) in columns {
        let mut client = Client::spawn();
        let capabilities = json!({ "general": { "positionEncodings": ["utf-7", encoding, "utf-16"] } });
        let agreed =
            client.initialize(json!({ "capabilities": capabilities, "initializationOptions": { "cost": "size" } }));
        assert_eq!(agreed["positionEncoding"], encoding);
        let mut doc = client.open("untitled:a", &text);
        let range = client.diagnostics(&doc)[0]["range"].take();
        assert_eq!(range["start"], json!({ "line": 0, "character": column }), "{encoding}");
        client.change(&mut doc, json!([{ "range": range, "text": "*." }]));
        assert_eq!(client.blamed(&doc), NONE, "{encoding}");
    }
}

#[test]
fn buffers_as_editors_hold_them_give_the_same_blame() {
    let mut client = Client::modern();
    let texts =
        [ROOMS.replace('\n', "\r\n"), format!("\u{feff}{ROOMS}"), ROOMS.replace("  ", "\t").trim_end().to_owned()];
    for (number, text) in texts.iter().enumerate() {
        let doc = client.open(&format!("untitled:{number}"), text);
        assert_eq!(client.blamed(&doc), ["*"], "{text:?}");
    }
}

#[test]
fn after_a_step_the_fix_of_the_first_candidate_is_offered_only_there() {
    let mut client = Client::modern();
    let doc = rooms(&mut client);
    let first = client.actions(&doc, "*").remove(0)["title"].take();
    let range = client.command("typeblame.nextCandidate", doc.at("*"))["location"]["range"].take();
    let here = json!({ "textDocument": { "uri": doc.uri }, "range": range, "context": { "diagnostics": [] } });
    let actions = client.ask("textDocument/codeAction", here);
    assert!(actions.as_array().unwrap().iter().all(|action| action["title"] != first), "{actions}");
    let hover =
        client.ask("textDocument/hover", json!({ "textDocument": { "uri": doc.uri }, "position": range["start"] }));
    assert!(!text(&hover["contents"]).contains(first.as_str().unwrap()), "{hover}");
    assert_eq!(client.actions(&doc, "*")[0]["title"], first);
}

#[test]
fn hover_gives_the_type_of_a_val() {
    let (folder, mut client) = (Folder::with(&[]), Client::modern());
    let code = "type t [@@deriving show]\nval map : ('a -> 'b) -> 'a list -> t\nmodule M : sig\n  type u\n  val ( + ) : u -> t\nend\n\
                module type S = sig external id : 'a -> 'a = \"%identity\" end\n";
    let doc = client.open(&folder.uri("a.mli"), code);
    let map = "('a -> 'b) -> 'a list -> t";
    for (at, ty) in [("map", map), ("val map", map), ("list", map), ("+", "M.u -> t"), ("id :", "'a -> 'a")] {
        assert_eq!(text(&client.hover(&doc, at)), format!("```ocaml\n{ty}\n```"), "{at}");
    }
    assert_eq!(client.hover(&doc, "t [@@"), Value::Null);
}

#[test]
fn no_escape_or_override_of_direction_reaches_the_editor() {
    let mut client = Client::modern();
    let doc = client.open(
        "untitled:a",
        "let twice x = x ^ x\nlet n = 1 + twice \"\u{1b}[2J\u{202e}\u{2066}\"\nlet f = 1. +. \"\u{202e}\u{7}\"\n",
    );
    let mut said = vec![json!(client.diagnostics(&doc))];
    for code in ["+", "twice \"", "\"\u{202e}"] {
        said.extend([
            json!(client.actions(&doc, code).iter().map(|it| &it["title"]).collect::<Vec<_>>()),
            client.hover(&doc, code),
        ]);
        said.push(client.command("typeblame.nextCandidate", doc.at(code)));
    }
    let said = json!(said).to_string();
    assert!(said.contains('\u{241b}') && said.contains('\u{fffd}'), "{said}");
    assert!(!said.contains(['\u{202e}', '\u{2066}']) && !said.contains("\\u00"), "{said}");
}
