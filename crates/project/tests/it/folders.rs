use typeblame_project::{Config, Directive, sources};

use crate::tree::Tree;

#[test]
fn the_own_folder_comes_before_included_ones_and_an_interface_before_its_implementation() {
    let files = ["src/b.ml", "src/b.mli", "src/c.ml", "inc/c.mli", "inc/d.ml", "inc/e.cmi", "ocaml/lib/ocaml/x/f.mli"];
    let tree = Tree::new(&files.map(|name| (name, "")));
    let include = vec![tree.path("inc").display().to_string(), "+x".to_owned()];
    let mut view = tree.view_with(Config { include, ..tree.config() }, "src/a.ml");
    let found = ["B", "C", "D", "E", "F", "G"].map(|name| view.find(name));
    assert_eq!(found, ["src/b.mli", "src/c.ml", "inc/d.ml", "missing", "ocaml/lib/ocaml/x/f.mli", "unbound"]);
}

#[test]
fn a_file_hides_a_module_of_the_standard_library_if_it_is_compiled_or_needed() {
    let tree = Tree::new(&[("src/list.ml", "let mine = 1"), ("src/a.ml", "List.length"), ("src/b.ml", "List.mine")]);
    assert_eq!(
        ["a", "b"].map(|it| tree.view(&format!("src/{it}.ml")).find("List")),
        ["ocaml/lib/ocaml/list.mli", "src/list.ml"]
    );
    tree.write("src/list.cmi", "");
    assert_eq!(tree.view("src/a.ml").find("List"), "src/list.ml");
    assert_eq!(tree.view("src/list.ml").find("List"), "ocaml/lib/ocaml/list.mli");
}

#[test]
fn a_missing_included_folder_makes_modules_unknown() {
    let tree = Tree::new(&[]);
    let mut view = tree.view_with(Config { include: vec!["+absent".to_owned()], ..tree.config() }, "a.ml");
    assert_eq!((view.find("B").as_str(), view.context.notices().len()), ("unknown", 1));
}

#[test]
fn only_a_change_to_what_was_read_outdates_a_project() {
    let tree = Tree::new(&[("src/a.ml", "")]);
    let mut view = tree.view("src/a.ml");
    tree.write("src/a.ml", "let x = 1");
    tree.write("src/notes.txt", "");
    assert!(!view.project.is_outdated() && !view.project.add_buffer(&tree.path("src/a.ml")));
    assert!(view.project.add_buffer(&tree.path("src/unsaved.ml")));
    let view = tree.view("src/a.ml");
    tree.write("src/b.ml", "");
    assert!(view.project.is_outdated());
}

#[test]
fn a_script_sees_what_its_directives_name() {
    let meta = ("ocaml/lib/pkg/META", "");
    let tree = Tree::new(&[meta, ("ocaml/lib/pkg/pkg.mli", ""), ("s/lib/util.ml", ""), ("s/more/extra.ml", "")]);
    let mut view = tree.view("s/main.ml");
    assert_eq!(view.find("Pkg"), "unbound");
    let mut apply = |name, argument| {
        let directive = Directive::new(name, Some(argument)).unwrap();
        view.project.apply(&mut view.context, &directive, &tree.path("s")).map(|unit| view.describe(unit))
    };
    assert_eq!(
        [apply("require", "pkg"), apply("directory", "more"), apply("mod_use", "lib/util.ml")],
        [None, None, None]
    );
    assert_eq!(apply("use", "lib/util.ml").unwrap(), "s/lib/util.ml");
    assert_eq!(apply("use", "absent.ml").unwrap(), "missing");
    let found = ["Pkg", "Extra", "Util"].map(|name| view.find(name));
    assert_eq!(found, ["ocaml/lib/pkg/pkg.mli", "s/more/extra.ml", "s/lib/util.ml"]);
}

#[test]
fn a_folder_gives_its_sources_without_ignored_and_built_ones() {
    let names = ["p/b.ml", "p/a.mli", "p/sub/c.ml", "p/_build/d.ml", "p/old/e.ml", "p/.git/f.ml", "p/g.mll"];
    let tree = Tree::new(&names.map(|name| (name, "")));
    tree.write("p/.gitignore", "old/\n");
    let found: Vec<_> = sources(&tree.path("p")).into_iter().map(Result::unwrap).collect();
    assert_eq!(found, ["p/a.mli", "p/b.ml", "p/sub/c.ml"].map(|name| tree.path(name)));
}
