//! Retypes parts of the standard library's sources, character by character, in 20 open documents.

use std::process::Command;
use std::time::Instant;

use serde_json::{Value, json};

use crate::Folder;
use crate::client::{Client, Doc, modern};

const MODULES: [&str; 20] = [
    "arg", "array", "buffer", "bytes", "digest", "filename", "float", "genlex", "hashtbl", "lexing", "list", "map",
    "printexc", "queue", "random", "seq", "set", "stream", "string", "weak",
];

/// So that the diagnostics that are compared are not all empty.
const SLIP: &str = "\nlet slip words = String.length words ^ \"!\"\n";

/// One round in this many is typed without waiting, so that its checks are cancelled under way.
const HURRY: usize = 5;

struct Typist {
    doc: Doc,
    cursor: usize,
    /// In reverse.
    keys: Vec<char>,
}

impl Typist {
    /// Opens the source without `keys` characters from its middle.
    fn open(client: &mut Client, uri: &str, source: &str, keys: usize) -> Typist {
        let mut text: Vec<char> = source.chars().collect();
        let start = text.len().saturating_sub(keys) * 2 / 3;
        let keys = text.drain(start..start + keys).rev().collect();
        let cursor = text[..start].iter().map(|c| c.len_utf8()).sum();
        Typist { doc: client.open(uri, &String::from_iter(text)), cursor, keys }
    }

    fn press(&mut self, client: &mut Client) {
        let key = self.keys.pop().unwrap().to_string();
        client.edit(&mut self.doc, self.cursor..self.cursor, &key);
        self.cursor += key.len();
    }
}

fn start() -> Client {
    Client::start(modern(), json!({ "cost": "learned" }))
}

/// Looks for signs of a crash in all that the server has said, and forgets it.
fn assert_no_failure(client: &mut Client, typists: &[Typist]) {
    for message in client.unread.drain(..) {
        let params = &message["params"];
        if let Some(typist) = typists.iter().find(|it| params["state"] == "failed" && params["uri"] == it.doc.uri) {
            panic!("the check failed at or shortly before:\n{}", &typist.doc.text[..typist.cursor]);
        }
    }
}

fn soak(edits: usize) {
    let stdlib = String::from_utf8(Command::new("ocamlc").arg("-where").output().unwrap().stdout).unwrap();
    let (folder, mut client, began) = (Folder::with(&[]), start(), Instant::now());
    let rounds = edits / MODULES.len();
    let mut typists = MODULES.map(|name| {
        let source = std::fs::read_to_string(format!("{}/{name}.ml", stdlib.trim())).unwrap() + SLIP;
        Typist::open(&mut client, &folder.uri(&format!("my_{name}.ml")), &source, rounds)
    });
    let mut warm: Vec<Vec<Value>> = Vec::new();
    for round in (0..rounds).rev() {
        warm.clear();
        for typist in &mut typists {
            typist.press(&mut client);
            if round % HURRY != HURRY - 1 {
                warm.push(client.diagnostics(&typist.doc));
            }
        }
        let typist = &typists[round % typists.len()];
        let position = typist.doc.range(typist.cursor..typist.cursor)["start"].take();
        client.ask("textDocument/hover", json!({ "textDocument": { "uri": typist.doc.uri }, "position": position }));
        assert_no_failure(&mut client, &typists);
    }
    println!("{edits} edits in {:.0?}, with a peak of {:?} MB", began.elapsed(), client.peak_memory());
    assert!(client.peak_memory() < Some(1000));

    for (typist, warm) in typists.iter().zip(warm) {
        let mut fresh = start();
        let doc = fresh.open(&typist.doc.uri, &typist.doc.text);
        assert!(!warm.is_empty(), "{}", doc.uri);
        assert_eq!(warm, fresh.diagnostics(&doc), "{}", doc.uri);
    }
}

#[test]
fn a_short_soak_ends_as_a_cold_check_does() {
    soak(2_000);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_soak_ends_as_a_cold_check_does() {
    soak(50_000);
}
