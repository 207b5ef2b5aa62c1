//! Documents that depend on each other, and on the disk.

use serde_json::json;

use crate::Folder;
use crate::client::{Client, Doc};

const SHAPES: &str = "let double x = x * 2\n";
const CHANGED: &str = "let double x = x ^ x\n";
const MAIN: &str = "let () = print_int (Shapes.double 4)\n";

fn project() -> Folder {
    let dune = "(executable (name main))";
    Folder::with(&[("dune-project", "(lang dune 2.0)"), ("dune", dune), ("shapes.ml", SHAPES), ("main.ml", MAIN)])
}

fn open_main(client: &mut Client, folder: &Folder) -> Doc {
    let main = client.open(&folder.uri("main.ml"), MAIN);
    assert!(client.diagnostics(&main).is_empty());
    main
}

#[test]
fn an_unsaved_change_of_type_reaches_the_other_buffer_and_so_does_its_undoing() {
    let (folder, mut client) = (project(), Client::modern());
    let main = open_main(&mut client, &folder);
    let mut shapes = client.open(&folder.uri("shapes.ml"), SHAPES);
    client.replace(&mut shapes, "* 2", "^ x");
    assert_eq!(client.blamed(&main), ["Shapes.double"]);
    client.replace(&mut shapes, "^ x", "* 2");
    assert!(client.diagnostics(&main).is_empty());
}

#[test]
fn closing_an_unsaved_buffer_brings_back_the_disk() {
    let (folder, mut client) = (project(), Client::modern());
    let main = open_main(&mut client, &folder);
    let shapes = client.open(&folder.uri("shapes.ml"), CHANGED);
    assert_eq!(client.blamed(&main), ["Shapes.double"]);
    client.close(&shapes);
    assert!(client.diagnostics(&main).is_empty());
}

#[test]
fn a_candidate_in_another_file_has_that_files_uri() {
    let (folder, mut client) = (project(), Client::modern());
    folder.write("shapes.ml", "let double x = float_of_int x\n");
    let main = client.open(&folder.uri("main.ml"), MAIN);
    let related = client.diagnostics(&main)[0]["relatedInformation"].take();
    let elsewhere =
        related.as_array().unwrap().iter().filter(|note| note["location"]["uri"] == folder.uri("shapes.ml"));
    assert!(elsewhere.into_iter().any(|note| note["message"].as_str().unwrap().starts_with("Candidate")), "{related}");
}

#[test]
fn a_change_on_disk_is_noticed_through_the_clients_watcher() {
    let capabilities = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let (folder, mut client) = (project(), Client::start(capabilities, json!({})));
    assert_eq!(
        client.heard("client/registerCapability")["registrations"][0]["method"],
        "workspace/didChangeWatchedFiles"
    );
    let main = open_main(&mut client, &folder);
    folder.write("shapes.ml", format!("\n{CHANGED}"));
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": folder.uri("shapes.ml"), "type": 2 }] }),
    );
    assert_eq!(client.blamed(&main), ["Shapes.double"]);
}

#[test]
fn a_change_on_disk_is_noticed_without_a_watcher() {
    let (folder, mut client) = (project(), Client::modern());
    let main = open_main(&mut client, &folder);
    folder.write("shapes.ml", format!("\n{CHANGED}"));
    assert_eq!(client.blamed(&main), ["Shapes.double"]);
}

#[test]
fn a_file_that_is_much_unchecked_says_so() {
    let folder = Folder::with(&[("dune-project", "(lang dune 2.9)"), ("dune", "(library (name a) (libraries gone))")]);
    let mut client = Client::modern();
    let doc = client.open(&folder.uri("b.ml"), "let n = Absent.size + 1\n");
    let said = "Only 75% of this file is checked, mostly because the module `Absent` is not known.";
    let diagnostics = client.diagnostics(&doc);
    assert!(diagnostics.iter().any(|it| it["severity"] == 3 && it["message"] == said), "{diagnostics:?}");
}

#[test]
fn a_lexer_is_left_alone_with_a_notice() {
    let (folder, mut client) = (project(), Client::modern());
    let lexer = client.open(&folder.uri("lexer.mll"), "rule token = parse eof { () }\n");
    let severities: Vec<_> = client.diagnostics(&lexer).iter().map(|it| it["severity"].as_u64()).collect();
    assert_eq!(severities, [Some(3)]);
}

#[test]
fn stepping_goes_on_from_a_candidate_in_another_file_even_if_the_first_is_closed() {
    let (folder, mut client) = (project(), Client::modern());
    let text = "let double x = float_of_int x\n";
    folder.write("shapes.ml", text);
    let (main, shapes) = (client.open(&folder.uri("main.ml"), MAIN), client.open(&folder.uri("shapes.ml"), text));
    for closes in [false, true] {
        let (mut at, mut visited) = (main.at("Shapes"), Vec::new());
        loop {
            let step = client.command("typeblame.nextCandidate", at);
            let (uri, position) = (&step["location"]["uri"], &step["location"]["range"]["start"]);
            at = json!({ "textDocument": { "uri": uri }, "position": position });
            visited.push(step["rank"].as_u64().unwrap());
            if step["rank"] == 1 {
                assert_eq!((uri, visited.len() as u64), (&json!(main.uri), step["count"].as_u64().unwrap()));
                break;
            }
            if *uri == shapes.uri {
                let here = json!({ "textDocument": { "uri": uri }, "range": step["location"]["range"], "context": { "diagnostics": [] } });
                assert_eq!(client.ask("textDocument/codeAction", here)[0]["title"], "Show the next candidate");
                if closes {
                    client.close(&main);
                }
            }
        }
        assert!(
            client
                .unread
                .drain(..)
                .any(|it| it["method"] == "window/showDocument" && it["params"]["uri"] == shapes.uri)
        );
    }
}
