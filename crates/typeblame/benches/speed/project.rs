//! A whole project: on the command line beside dune, and in the server, at its start and after a change that reaches
//! every file.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::{Client, Doc, PUBLISH, modern};
use crate::measure::{median, status, time};
use crate::programs::generated_text;
use crate::sections::heading;

const FILE_LINES: usize = 300;
const INTERFACE: &str = "val scale : int -> int\n";
/// The file that the server checks last. It is given an error, whose arrival shows that the check has ended.
const LAST: &str = "z.ml";
const IDLE: Duration = Duration::from_secs(5);

/// A library in which each module uses `Common`, and the module of half its number.
fn lay_out(root: &Path, files: usize) {
    let write = |name: &str, text: &str| fs::write(root.join(name), text).expect("the folder is writable");
    fs::create_dir_all(root).expect("the folder is writable");
    write("dune-project", "(lang dune 2.9)");
    write("dune", "(library (name all) (flags (:standard -w -a)))");
    write("common.mli", INTERFACE);
    write("common.ml", "let scale n = 2 * n\n");
    let body = generated_text(FILE_LINES);
    for file in 0..files {
        let earlier = if file == 0 { "0".to_owned() } else { format!("M{}.run_1 0", file / 2) };
        write(&format!("m{file}.ml"), &format!("{body}let start () : int = Common.scale ({earlier})\n"));
    }
}

fn seconds_of(command: &mut Command) -> f64 {
    time(|| assert_eq!(status(command), Some(0), "{command:?}")) / 1000.0
}

/// The processor time that the server has used, in hundredths of a second.
fn ticks(client: &Client) -> u64 {
    let stat = fs::read_to_string(format!("/proc/{}/stat", client.server.id())).expect("Linux's /proc is there");
    stat.split(' ').skip(13).take(2).map(|field| field.parse::<u64>().expect("a count")).sum()
}

/// The time from an edit to its diagnostics, after a pause that lets the project's check go on.
fn keystroke(client: &mut Client, doc: &mut Doc) -> f64 {
    client.listen(Duration::from_millis(450));
    let start = doc.text.rfind("let slip").unwrap_or(doc.text.len());
    time(|| {
        client.edit(doc, start..doc.text.len(), &format!("let slip = 1 + \"{}\"\n", doc.version));
        client.diagnostics(doc);
    })
}

fn is_end_of_check(message: &Value) -> bool {
    message["params"]["uri"].as_str().is_some_and(|uri| uri.ends_with(LAST))
}

/// The median time of an edit in one of the project's files, for as long as the first check lasts and after it.
fn typing(root: &Path) -> [f64; 2] {
    let (mut client, file) = (start(root), root.join("m1.ml"));
    let text = fs::read_to_string(&file).expect("the file was written");
    let mut doc = client.open(&format!("file://{}", file.display()), &text);
    client.diagnostics(&doc);
    // The first error of a process waits for the models and for Z3.
    let end = doc.text.len();
    client.edit(&mut doc, end..end, "let slip = 1 + true\n");
    client.diagnostics(&doc);
    let mut meanwhile = vec![keystroke(&mut client, &mut doc)];
    while !client.unread.iter().any(is_end_of_check) {
        meanwhile.push(keystroke(&mut client, &mut doc));
    }
    client.listen(IDLE);
    [median(meanwhile), median((0..15).map(|_| keystroke(&mut client, &mut doc)))]
}

fn start(root: &Path) -> Client {
    let (mut client, root) = (Client::spawn(), format!("file://{}", root.display()));
    client
        .initialize(json!({ "capabilities": modern(), "rootUri": root, "initializationOptions": { "debounceMs": 0 } }));
    client
}

/// Waits until this many files have been given errors.
fn wait_for_errors(client: &mut Client, files: usize) {
    let mut seen = HashSet::new();
    while seen.len() < files {
        let params = client.heard(PUBLISH);
        if params["uri"].as_str().is_some_and(|uri| uri.contains("/project/m")) && params["diagnostics"] != json!([]) {
            seen.insert(params["uri"].to_string());
        }
    }
}

pub fn project(folder: &Path) {
    heading(&[
        "Lines",
        "`dune build @check`, s",
        "`check .`, s",
        "First check, s",
        "All files follow, s",
        "Peak memory, MB",
        "Edit meanwhile, ms",
        "Edit at rest, ms",
        "Idle CPU, %",
    ]);
    for lines in [30_000, 300_000] {
        let (root, files) = (folder.join(format!("{lines}/project")), lines / FILE_LINES);
        lay_out(&root, files);
        let check = seconds_of(crate::typeblame().args(["check", "."]).current_dir(&root));
        fs::write(root.join(LAST), "let n = 1 + true\n").expect("the folder is writable");
        let [meanwhile, at_rest] = typing(&root);
        let (began, mut client) = (Instant::now(), start(&root));
        let mut interface = client.open(&format!("file://{}/common.mli", root.display()), INTERFACE);
        client.take(is_end_of_check);
        let first = began.elapsed().as_secs_f64();
        let follow = time(|| {
            client.replace(&mut interface, "int -> int", "by:int -> int -> int");
            wait_for_errors(&mut client, files);
        });
        std::thread::sleep(IDLE);
        let before = ticks(&client);
        std::thread::sleep(IDLE);
        let idle = (ticks(&client) - before) as f64 / IDLE.as_secs_f64();
        let peak = client.peak_memory().expect("memory is measured through Linux's /proc");
        drop(client);
        fs::remove_file(root.join(LAST)).expect("the folder is writable");
        let dune = seconds_of(Command::new("dune").args(["build", "--root", ".", "@check"]).current_dir(&root));
        let follow = follow / 1000.0;
        println!(
            "| {lines} | {dune:.1} | {check:.2} | {first:.1} | {follow:.1} | {peak} | {meanwhile:.1} | {at_rest:.1} | {idle:.1} |"
        );
    }
}
