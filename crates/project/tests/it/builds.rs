//! What `dune pkg` and Melange install, and build files that are made to exhaust us.

use typeblame_project::{Config, Environment};

use crate::tree::Tree;

const BUILT: &str = "p/_build/_private/default/.pkg";

/// A program that uses the package `shapes`, of which these folders were built.
fn workspace(files: &[(&str, &str)], folders: &[&str]) -> Tree {
    let program = [("p/dune-project", ""), ("p/dune", "(executable (name a) (libraries shapes))"), ("p/a.ml", "")];
    let tree = Tree::new(&[&program, files].concat());
    for folder in folders {
        ["META", "shapes.mli"]
            .iter()
            .for_each(|it| tree.write(&format!("{BUILT}/{folder}/target/lib/shapes/{it}"), ""));
    }
    tree
}

#[test]
fn built_packages_count_only_while_dune_manages_them() {
    for (settings, is_used) in [
        (&[("p/dune-workspace", "(pkg enabled)")][..], true),
        (&[("p/dune-workspace", "(context (default (lock_dir ci.lock)))"), ("p/ci.lock/lock.dune", "")], true),
        (&[("p/dune-workspace", "(pkg disabled)"), ("p/dune.lock/lock.dune", "")], false),
        (&[], false),
    ] {
        let found = workspace(settings, &["shapes.1.0-0a"]).view("p/a.ml").find("Shapes");
        assert_eq!(found.ends_with("shapes.mli"), is_used, "{settings:?}");
    }
}

#[test]
fn the_locked_version_is_chosen_among_those_that_were_built() {
    for lock in [
        ("p/dune.lock/shapes.pkg", "(version 2.0-rc1)"),
        ("p/dune.lock/shapes.2.0-rc1.pkg", ""),
        ("p/_build/_private/default/.lock/dune.lock/shapes.2.0-rc1.pkg", ""),
    ] {
        let folders = ["shapes.1.0-0a", "shapes.2.0-rc1-0b", "shapes.3.0-0c"];
        let found = workspace(&[("p/dune-workspace", "(pkg enabled)"), lock], &folders).view("p/a.ml").find("Shapes");
        assert!(found.contains("shapes.2.0-rc1-0b"), "{lock:?}: {found}");
    }
}

#[test]
fn the_compiler_of_dune_pkg_is_found_in_its_cache() {
    let by_lock = ("p/dune.lock/ocaml-compiler.5.3.0.pkg", "");
    let by_build = ("p/_build/_private/default/.pkg/ocaml-compiler.5.3.0-0a/target/cookie", "");
    for (variable, cache, named) in
        [("HOME", "h/.cache/dune", by_lock), ("XDG_CACHE_HOME", "h/dune", by_build), ("DUNE_CACHE_ROOT", "h", by_lock)]
    {
        let tree = workspace(&[("p/dune-workspace", "(pkg enabled)"), named], &[]);
        for version in ["5.3.0-ff", "5.2.1-ee", "5.4.0-dd"] {
            tree.add_toolchain(&format!("{cache}/toolchains/ocaml-compiler.{version}/target"));
        }
        let environment =
            Environment::default().with(variable, tree.path("h")).with("OCAMLLIB", tree.path("ocaml/lib/ocaml"));
        let found = tree.view_with(Config { environment, ..Config::default() }, "p/a.ml").find("Stdlib");
        assert_eq!(found, format!("{cache}/toolchains/ocaml-compiler.5.3.0-ff/target/lib/ocaml/stdlib.mli"));
    }
}

#[test]
fn melange_brings_its_libraries_but_no_second_standard_library() {
    let tree = Tree::new(&[
        ("ocaml/lib/melange/META", "requires = \"melange.js\"\npackage \"js\" (directory = \"js\")"),
        ("ocaml/lib/melange/stdlib.mli", ""),
        ("ocaml/lib/melange/js/js.mli", ""),
        ("p/dune-project", ""),
        ("p/dune", "(library (name web) (modes melange) (modules a)) (library (name cli) (modules b))"),
        ("p/a.ml", ""),
        ("p/b.ml", ""),
    ]);
    let mut view = tree.view("p/a.ml");
    assert_eq!([view.find("Js"), view.find("Stdlib")], ["ocaml/lib/melange/js/js.mli", "ocaml/lib/ocaml/stdlib.mli"]);
    assert_eq!(tree.view("p/b.ml").find("Js"), "unbound");
}

#[test]
fn an_installed_library_passes_on_only_what_it_re_exports() {
    let tree = Tree::new(&[
        ("ocaml/lib/top/dune-package", "(library (name top) (requires (re_export shown) hidden))"),
        ("ocaml/lib/shown/META", ""),
        ("ocaml/lib/shown/shown.mli", ""),
        ("ocaml/lib/hidden/META", ""),
        ("ocaml/lib/hidden/hidden.mli", ""),
        ("p/dune-project", "(implicit_transitive_deps false)"),
        ("p/dune", "(executable (name a) (libraries top))"),
        ("p/a.ml", ""),
    ]);
    let mut view = tree.view("p/a.ml");
    assert_eq!([view.find("Shown"), view.find("Hidden")], ["ocaml/lib/shown/shown.mli", "unbound"]);
}

#[test]
fn cppo_includes_nothing_from_outside_the_project() {
    let tree = Tree::new(&[
        ("secret.h", "let secret = 1"),
        ("p/dune-project", ""),
        ("p/dune", "(library (name a) (preprocess (action (run cppo %{input-file}))))"),
        ("p/own.h", "#include \"own.h\""),
        ("p/a.ml", "#include \"../secret.h\"\n#include \"own.h\"\n"),
    ]);
    let files = tree.view("p/a.ml").context.cppo.unwrap().files;
    assert_eq!(files.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["own.h"]);
}

#[test]
fn folders_that_copy_from_each_other_are_read() {
    let tree = Tree::new(&[
        ("p/dune-project", ""),
        ("p/a/dune", "(copy_files ../b/*.ml) (library (name a) (wrapped false))"),
        ("p/a/x.ml", ""),
        ("p/b/dune", "(copy_files ../a/*.ml)"),
        ("p/b/y.ml", ""),
    ]);
    assert_eq!(tree.view("p/a/x.ml").find("Y"), "p/b/y.ml");
}

#[test]
fn variables_of_a_makefile_that_never_end_leave_its_other_flags() {
    let doubling: String = (0..60).map(|n| format!("V{} = $(V{n}) $(V{n}) $(V{})\n", n + 1, n + 1)).collect();
    let makefile = format!("{doubling}all:\n\tocamlc -open List -c a.ml\n\tocamlc $(V60) $(unclosed -c b.ml\n");
    let tree = Tree::new(&[("p/Makefile", &makefile), ("p/a.ml", "")]);
    assert_eq!(tree.view("p/a.ml").context.opens, ["Stdlib", "List"]);
}
