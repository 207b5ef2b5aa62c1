//! Any dune files give each source of a project a context, without a panic or an endless loop.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use project::sexp::{self, Sexp};
use project::{Config, Project};
use tempfile::TempDir;

/// The parts of the input, between NULs, become these files.
const BUILD_FILES: [&str; 4] = ["dune", "sub/dune", "dune.inc", "dune-project"];
const SOURCES: [&str; 5] = ["a.ml", "a.mli", "b.ml", "sub/c.ml", "sub/deep/d.ml"];

static ROOT: LazyLock<TempDir> = LazyLock::new(|| {
    let root = TempDir::new().unwrap();
    fs::create_dir_all(root.path().join("sub/deep")).unwrap();
    SOURCES.iter().for_each(|name| fs::write(root.path().join(name), "").unwrap());
    root
});

/// A path that leaves the project would make a finding depend on the machine.
fn leaves_project(sexp: &Sexp) -> bool {
    match sexp {
        Sexp::Atom(atom) => atom.starts_with('/') || atom.contains("..") || atom.contains("}/"),
        Sexp::List(parts) => parts.iter().any(leaves_project),
    }
}

fuzz_target!(|bytes: &[u8]| -> Corpus {
    let input = String::from_utf8_lossy(bytes);
    let parts = input.splitn(BUILD_FILES.len(), '\0').chain(std::iter::repeat(""));
    for (name, text) in BUILD_FILES.into_iter().zip(parts) {
        if sexp::parse(text).is_ok_and(|sexps| sexps.iter().any(leaves_project)) {
            return Corpus::Reject;
        }
        fs::write(ROOT.path().join(name), text).unwrap();
    }
    let mut project = Project::new(Config::default());
    for source in SOURCES {
        let context = project.context(Some(&ROOT.path().join(source)));
        for name in ["A", "B", "C", "D", "Sub", "L", "M"] {
            project.find(&context, name);
        }
    }
    Corpus::Keep
});
