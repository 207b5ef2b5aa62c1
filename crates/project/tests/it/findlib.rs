use typeblame_project::{Config, Environment};

use crate::tree::Tree;

fn user_of(libraries: &str, files: &[(&str, &str)]) -> Tree {
    let tree = Tree::new(files);
    tree.write("p/dune-project", "");
    tree.write("p/dune", &format!("(executable (name main) (libraries {libraries}))"));
    tree.write("p/main.ml", "");
    tree
}

#[test]
fn a_subpackage_brings_what_it_requires() {
    let meta = r#"requires = "" package "sub" ( directory = "sub" requires = "top, other" )"#;
    let tree = user_of(
        "top.sub",
        &[
            ("ocaml/lib/top/META", meta),
            ("ocaml/lib/top/top.mli", ""),
            ("ocaml/lib/top/sub/top_sub.mli", ""),
            ("ocaml/lib/other/dune-package", "(lang dune 2.9) (library (name other))"),
            ("ocaml/lib/other/other.ml", ""),
            ("ocaml/lib/unused/META", ""),
            ("ocaml/lib/unused/unused.ml", ""),
        ],
    );
    let mut view = tree.view("p/main.ml");
    let found = ["Top", "Top_sub", "Other", "Unused"].map(|name| view.find(name));
    assert_eq!(
        found,
        ["ocaml/lib/top/top.mli", "ocaml/lib/top/sub/top_sub.mli", "ocaml/lib/other/other.ml", "unbound"]
    );
}

#[test]
fn a_wrapped_library_on_ocamlpath_is_known_by_its_objects() {
    let files =
        ["META", "w__.ml", "w__.cmi", "w.ml", "w.cmi", "inner.mli", "w__Inner.cmi"].map(|f| format!("site/w/{f}"));
    let tree = user_of("w", &files.each_ref().map(|name| (name.as_str(), "")));
    let environment = Environment::default().with("OCAMLPATH", tree.path("site"));
    let mut view = tree.view_with(Config { environment, ..tree.config() }, "p/main.ml");
    let found = ["W", "W__.Inner", "W__Inner", "Inner"].map(|name| view.find(name));
    assert_eq!(found, ["site/w/w.ml", "site/w/inner.mli", "site/w/inner.mli", "unbound"]);
}

#[test]
fn a_missing_library_gives_one_notice_and_unknown_modules() {
    let tree = user_of("absent absent unix", &[]);
    let mut view = tree.view("p/main.ml");
    assert_eq!(view.context.notices(), ["The library absent was not found, so its uses are not checked."]);
    assert_eq!([view.find("Anything"), view.find("Unix")], ["unknown", "ocaml/lib/ocaml/unix.mli"]);
}

#[test]
fn a_package_that_dune_installed_with_no_library_is_missing() {
    let tree =
        user_of("off", &[("ocaml/lib/off/META", ""), ("ocaml/lib/off/dune-package", "(lang dune 3.0) (name off)")]);
    assert_eq!(
        tree.view("p/main.ml").context.notices(),
        ["The library off was not found, so its uses are not checked."]
    );
}
