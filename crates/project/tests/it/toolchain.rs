use typeblame_project::{Config, Environment, Project, Status};

use crate::tree::Tree;

fn stdlib(tree: &Tree, environment: Environment) -> String {
    tree.view_with(Config { environment, ..Config::default() }, "work/src/a.ml").find("Stdlib")
}

#[cfg(unix)]
fn write_program(tree: &Tree, name: &str, script: &str) {
    use std::os::unix::fs::PermissionsExt;
    tree.write(name, &format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(tree.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
#[cfg(unix)]
fn the_compiler_on_the_path_is_not_run_when_its_place_tells() {
    let tree = Tree::new(&[]);
    write_program(&tree, "ocaml/bin/ocamlc", &format!(": > {}", tree.path("ran").display()));
    assert_eq!(
        stdlib(&tree, Environment::default().with("PATH", tree.path("ocaml/bin"))),
        "ocaml/lib/ocaml/stdlib.mli"
    );
    assert!(!tree.path("ran").exists());
}

#[test]
#[cfg(unix)]
fn a_wrapper_script_is_asked() {
    let tree = Tree::new(&[]);
    write_program(&tree, "shims/bin/ocamlc", &format!("echo {}", tree.path("ocaml/lib/ocaml").display()));
    assert_eq!(
        stdlib(&tree, Environment::default().with("PATH", tree.path("shims/bin"))),
        "ocaml/lib/ocaml/stdlib.mli"
    );
}

#[test]
fn the_current_switch_is_found_without_opam_env_and_a_local_one_wins() {
    let tree = Tree::new(&[("home/.opam/config", "opam-version: \"2.0\"\nswitch: \"five\"\n")]);
    tree.add_toolchain("home/.opam/five");
    tree.add_toolchain("home/.opam/four");
    let home = || Environment::default().with("HOME", tree.path("home"));
    assert_eq!(stdlib(&tree, home()), "home/.opam/five/lib/ocaml/stdlib.mli");
    assert_eq!(stdlib(&tree, home().with("OPAMSWITCH", "four")), "home/.opam/four/lib/ocaml/stdlib.mli");
    tree.add_toolchain("work/_opam");
    assert_eq!(stdlib(&tree, home()), "work/_opam/lib/ocaml/stdlib.mli");
}

#[test]
fn the_setting_wins_and_a_bad_one_gets_a_notice() {
    let tree = Tree::new(&[]);
    tree.add_toolchain("work/_opam");
    assert_eq!(tree.view("work/a.ml").find("Stdlib"), "ocaml/lib/ocaml/stdlib.mli");
    let mut view = tree.view_with(Config { toolchain: Some(tree.path("none")), ..Config::default() }, "work/a.ml");
    assert_eq!(view.find("Stdlib"), "work/_opam/lib/ocaml/stdlib.mli");
    assert!(view.context.notices()[0].starts_with("The toolchain setting is ignored"));
}

#[test]
fn the_doctor_gives_a_remedy_for_each_gap() {
    let dune = "(library (name a) (libraries absent.sub)) (ocamllex lexer)";
    let tree = Tree::new(&[("p/dune-project", ""), ("p/dune", dune), ("p/lexer.mll", ""), ("p/bad/dune", "(")]);
    let remedies = |config| -> Vec<String> {
        let findings = Project::new(config).doctor(&tree.path("p"));
        assert!(findings.iter().all(|finding| finding.remedy.is_some() == (finding.status == Status::Missing)));
        findings.into_iter().filter_map(|finding| finding.remedy).collect()
    };
    // The files of the tree's toolchain are empty.
    let reinstall = "Install OCaml again, or a newer typeblame.";
    assert_eq!(
        remedies(tree.config()),
        [reinstall, "Correct the file.", "Run `opam install absent`.", "Run `dune build`."]
    );
    assert!(remedies(Config::default())[0].starts_with("Install OCaml"));
}

#[test]
fn opams_root_on_windows_is_found_and_a_switch_can_be_named() {
    let tree = Tree::new(&[("local/opam/config", "switch: \"five\"\r\n")]);
    tree.add_toolchain("local/opam/five");
    tree.add_toolchain("local/opam/four");
    let environment = || Environment::default().with("LOCALAPPDATA", tree.path("local"));
    assert_eq!(stdlib(&tree, environment()), "local/opam/five/lib/ocaml/stdlib.mli");
    for name in ["four".into(), tree.path("work/four")] {
        let config = Config { environment: environment(), toolchain: Some(name), ..Config::default() };
        assert_eq!(tree.view_with(config, "work/a.ml").find("Stdlib"), "local/opam/four/lib/ocaml/stdlib.mli");
    }
}

#[test]
#[cfg(unix)]
fn homebrews_packages_are_found_outside_its_cellar() {
    let stanza = ("work/dune", "(executable (name a) (libraries fmt))");
    let package = [("brew/lib/ocaml/fmt/META", ""), ("brew/lib/ocaml/fmt/fmt.mli", "")];
    let tree = Tree::new(&[stanza, ("work/dune-project", ""), ("work/a.ml", ""), package[0], package[1]]);
    tree.add_toolchain("brew/Cellar/ocaml/5.3.0");
    write_program(&tree, "brew/Cellar/ocaml/5.3.0/bin/ocamlc", "exit 1");
    std::os::unix::fs::symlink("Cellar/ocaml/5.3.0/bin", tree.path("brew/bin")).unwrap();
    let environment = Environment::default().with("PATH", tree.path("brew/bin"));
    let mut view = tree.view_with(Config { environment, ..Config::default() }, "work/a.ml");
    assert_eq!(view.find("Fmt"), "brew/lib/ocaml/fmt/fmt.mli");
}

#[test]
fn windows_paths_lose_the_prefix_that_editors_do_not_know() {
    let cases = [(r"\\?\C:\a.ml", r"C:\a.ml"), (r"\\?\UNC\host\a.ml", r"\\host\a.ml"), ("/a.ml", "/a.ml")];
    for (real, shown) in cases {
        assert_eq!(typeblame_project::without_verbatim_prefix(real.into()).to_str(), Some(shown));
    }
}
