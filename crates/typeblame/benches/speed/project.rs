//! A whole project: on the command line beside dune, and in the server after a change that reaches every file.

use std::collections::HashSet;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use serde_json::json;

use crate::client::{Client, Doc, PUBLISH, modern};
use crate::measure::{median, status, time};
use crate::programs::generated_text;
use crate::sections::heading;

const FILE_LINES: usize = 300;
const INTERFACE: &str = "val scale : int -> int\n";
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

/// The median time from an edit to its diagnostics. Each pause lets the project's check go on.
fn typing(client: &mut Client, doc: &mut Doc) -> f64 {
    median((0..5).map(|round| {
        std::thread::sleep(Duration::from_millis(400));
        let end = doc.text.len();
        time(|| {
            client.edit(doc, end..end, &format!("let slip_{round} = 1 + \"{round}\"\n"));
            client.diagnostics(doc);
        })
    }))
}

/// Waits until this many files have been given errors, or have lost them.
fn wait_for_files(client: &mut Client, files: usize, has_errors: bool) {
    let mut seen = HashSet::new();
    while seen.len() < files {
        let params = client.heard(PUBLISH);
        let is_dependent = params["uri"].as_str().is_some_and(|uri| uri.contains("/project/m"));
        if is_dependent && (params["diagnostics"] != json!([])) == has_errors {
            seen.insert(params["uri"].to_string());
        }
    }
}

pub fn project(folder: &Path) {
    heading(&[
        "Lines",
        "`dune build @check`, s",
        "`check .`, s",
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
        let mut client = Client::start(modern(), json!({ "cost": "learned" }));
        let mut interface = client.open(&format!("file://{}/common.mli", root.display()), INTERFACE);
        client.diagnostics(&interface);
        let follow = time(|| {
            client.replace(&mut interface, "int -> int", "by:int -> int -> int");
            wait_for_files(&mut client, files, true);
        });
        let mut scratch = client.open("untitled:scratch", &generated_text(FILE_LINES));
        client.replace(&mut interface, "by:int -> ", "");
        let meanwhile = typing(&mut client, &mut scratch);
        wait_for_files(&mut client, files, false);
        let at_rest = typing(&mut client, &mut scratch);
        std::thread::sleep(IDLE);
        let before = ticks(&client);
        std::thread::sleep(IDLE);
        let idle = (ticks(&client) - before) as f64 / IDLE.as_secs_f64();
        let peak = client.peak_memory().expect("memory is measured through Linux's /proc");
        drop(client);
        let dune = seconds_of(Command::new("dune").args(["build", "--root", ".", "@check"]).current_dir(&root));
        let follow = follow / 1000.0;
        println!(
            "| {lines} | {dune:.1} | {check:.2} | {follow:.1} | {peak} | {meanwhile:.1} | {at_rest:.1} | {idle:.1} |"
        );
    }
}
