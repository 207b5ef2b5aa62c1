use typeblame_project::Preprocessor;

use crate::tree::Tree;

/// A project under `p/`, with these dune files and empty sources.
fn project(dunes: &[(&str, &str)], sources: &[&str]) -> Tree {
    let tree = Tree::new(&[("p/dune-project", "(lang dune 3.7)")]);
    dunes.iter().for_each(|(dir, text)| tree.write(&format!("p/{dir}/dune"), text));
    sources.iter().for_each(|name| tree.write(&format!("p/{name}"), ""));
    tree
}

#[test]
fn libraries_are_wrapped_unless_they_say_otherwise_and_come_transitively() {
    let dunes = [
        ("bin", "(executable (name main) (libraries pub.top))"),
        ("top", "(library (name top) (public_name pub.top) (libraries flat face))"),
        ("flat", "(library (name flat) (wrapped false))"),
        ("face", "(library (name face))"),
        ("apart", "(library (name apart))"),
    ];
    let sources = ["bin/main.ml", "bin/cli.ml", "top/a.ml", "flat/b.ml", "face/face.ml", "face/c.ml", "apart/d.ml"];
    let tree = project(&dunes, &sources);
    let mut view = tree.view("p/bin/main.ml");
    let found = ["Cli", "Top.A", "A", "B", "Face", "C", "Apart"].map(|name| view.find(name));
    assert_eq!(found, ["p/bin/cli.ml", "p/top/a.ml", "unbound", "p/flat/b.ml", "p/face/face.ml", "unbound", "unbound"]);
    assert_eq!(tree.view("p/face/face.ml").find("C"), "p/face/c.ml");
}

#[test]
fn stanzas_share_out_the_modules_of_a_folder() {
    let dune = r"(library (name l) (modules :standard \ main t)) (executable (name main) (modules main) (libraries l))
                 (test (name t) (modules T))";
    let tree = project(&[(".", dune)], &["a.ml", "main.ml", "t.ml"]);
    let mut main = tree.view("p/main.ml");
    assert_eq!(["L.A", "A", "L.Main", "T"].map(|name| main.find(name)), ["p/a.ml", "unbound", "unbound", "unbound"]);
    assert_eq!(tree.view("p/t.ml").find("L"), "unbound");
}

#[test]
fn subfolders_are_included_flat_or_qualified() {
    let sources = ["a.ml", "sub/b.ml", "sub/c.ml"];
    let flat = project(&[(".", "(include_subdirs unqualified) (library (name l))")], &sources);
    assert_eq!([flat.view("p/a.ml").find("B"), flat.view("p/sub/b.ml").find("A")], ["p/sub/b.ml", "p/a.ml"]);
    let nested = project(&[(".", "(include_subdirs qualified) (library (name l))")], &sources);
    let mut view = nested.view("p/a.ml");
    assert_eq!([view.find("Sub.B"), view.find("B")], ["p/sub/b.ml", "unbound"]);
    assert_eq!(nested.view("p/sub/b.ml").find("C"), "p/sub/c.ml");
}

#[test]
fn flags_come_from_the_stanza_and_the_environment() {
    let library = "(library (name l) (flags (:standard -open Own -rectypes)) (preprocess (per_module ((pps x) a))))";
    let tree = project(&[(".", "(env (_ (flags (:standard -open Shared))))"), ("l", library)], &["l/a.ml", "l/b.ml"]);
    let context = tree.view("p/l/a.ml").context;
    assert_eq!(context.opens[..3], ["Stdlib", "Shared", "Own"]);
    assert!(context.flags().rectypes && context.flags().strict_sequence && !context.flags().nolabels);
    assert!(matches!(&context.preprocessor, Preprocessor::Ppx { named, .. } if named == &["x"]));
    assert_eq!(tree.view("p/l/b.ml").context.preprocessor, Preprocessor::None);
}

#[test]
fn generated_modules_come_from_the_build_while_it_is_fresh() {
    let dune = "(executable (name main)) (ocamllex lexer) (rule (with-stdout-to version.ml (echo x)))";
    let tree = project(&[(".", dune)], &["main.ml", "lexer.mll"]);
    let found = || ["Lexer", "Version"].map(|name| tree.view("p/main.ml").find(name));
    assert_eq!(found(), ["missing", "missing"]);
    ["lexer.mll", "lexer.ml", "version.ml"].iter().for_each(|name| tree.write(&format!("p/_build/default/{name}"), ""));
    assert_eq!(found(), ["p/_build/default/lexer.ml", "p/_build/default/version.ml"]);
    tree.write("p/lexer.mll", "rule other = parse eof { () }");
    assert_eq!(found(), ["derived", "p/_build/default/version.ml"]);
}

#[test]
fn included_stanzas_copies_and_selections_are_followed() {
    let stanza = "(copy_files ../common/*.ml)
        (executable (name main) (libraries (select os.ml from (absent -> os.a.ml) (unix -> os.b.ml))))";
    let tree = project(&[("bin", "(include dune.inc)")], &["bin/main.ml", "bin/os.a.ml", "bin/os.b.ml", "common/c.ml"]);
    tree.write("p/bin/dune.inc", stanza);
    let mut view = tree.view("p/bin/main.ml");
    assert_eq!([view.find("C"), view.find("Os")], ["p/common/c.ml", "p/bin/os.b.ml"]);
    assert_eq!(tree.view("p/common/c.ml").find("Os"), "p/bin/os.b.ml");
}

#[test]
fn an_unreadable_dune_file_gives_a_notice_and_no_unbound_module() {
    let tree = project(&[(".", "(library (name l)\n(libraries x)")], &["a.ml", "b.ml"]);
    let mut view = tree.view("p/a.ml");
    assert_eq!([view.find("B"), view.find("X")], ["p/b.ml", "unknown"]);
    assert!(view.context.notices()[0].contains("line 1: a `(` is not closed"), "{:?}", view.context.notices());
}
