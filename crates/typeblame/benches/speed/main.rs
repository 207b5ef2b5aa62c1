//! Times typeblame beside ocamlc, and prints tables in Markdown.
//!
//! `cargo bench --bench speed` runs every section; name some after `--` to run only those.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/it/client.rs"]
mod client;
mod keystrokes;
mod measure;
mod programs;
mod project;
mod sections;

use std::path::Path;
use std::process::Command;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Prints a table. It is given a folder to work in.
type Section = fn(&Path);

const SECTIONS: [(&str, Section); 7] = [
    ("files", sections::files),
    ("caches", sections::caches),
    ("keystrokes", keystrokes::keystrokes),
    ("solvers", sections::solvers),
    ("scale", sections::scale),
    ("memory", sections::memory),
    ("project", project::project),
];

fn typeblame() -> Command {
    Command::new(env!("CARGO_BIN_EXE_typeblame"))
}

fn main() {
    let thread = std::thread::Builder::new().stack_size(analysis::STACK_SIZE);
    thread.spawn(run).expect("a thread can be started").join().expect("the benchmark runs to its end");
}

fn run() {
    let asked: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, file, edits] = asked.as_slice()
        && flag == measure::MEMORY_FLAG
    {
        return measure::print_own_memory(Path::new(file), edits.parse().expect("a number of edits"));
    }
    if let Some(unknown) = asked.iter().find(|name| SECTIONS.iter().all(|(known, _)| known != name)) {
        eprintln!("There is no section {unknown}: choose from {}.", SECTIONS.map(|(name, _)| name).join(", "));
        std::process::exit(2);
    }
    for (name, section) in
        SECTIONS.into_iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|it| it == name))
    {
        println!("\n## {name}\n");
        section(tempfile::tempdir().expect("a temporary folder can be made").path());
    }
}
