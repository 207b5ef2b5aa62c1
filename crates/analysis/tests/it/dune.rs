//! Projects that the real `dune build` accepts.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::{Editor, Folder, NONE};

/// A use of a library, and a misuse: the text to replace, and the slip in its place.
const CLIENTS: &[(&str, &str, &str, &str)] = &[
    ("with_base", include_str!("clients/with_base.ml"), "\", \"", "','"),
    ("with_lwt", include_str!("clients/with_lwt.ml"), "0.5", "500"),
    ("with_yojson", include_str!("clients/with_yojson.ml"), "true", "\"yes\""),
    ("with_cmdliner", include_str!("clients/with_cmdliner.ml"), "10", "\"ten\""),
    ("with_re", include_str!("clients/with_re.ml"), "'-'", "\"-\""),
    ("with_fmt", include_str!("clients/with_fmt.ml"), "\"row\"", "'r'"),
    ("with_alcotest", include_str!("clients/with_alcotest.ml"), "`Quick", "true"),
    ("with_deriving", include_str!("clients/with_deriving.ml"), "0;", "0.5;"),
];

const CLIENTS_DUNE: &str = "(library (name clients) (libraries base lwt.unix yojson cmdliner re fmt alcotest)
  (preprocess (per_module ((pps ppx_deriving.std) with_deriving))))";

const LAYOUT: &[(&str, &str)] = &[
    ("core/dune", "(include_subdirs unqualified) (library (name core_lib) (libraries flat))"),
    ("core/core_lib.ml", "module Shape = Shape\nlet unit = Shape.square Flat_size.one"),
    ("core/shape.mli", "type t\nval square : Flat_size.t -> t\nval area : t -> float"),
    ("core/shape.ml", "type t = float\nlet square (Flat_size.Size s) = Hidden.twice s\nlet area t = t"),
    ("core/deep/hidden.ml", "let twice x = x *. x"),
    ("flat/dune", "(library (name flat) (wrapped false))"),
    ("flat/flat_size.ml", "type t = Size of float\nlet one = Size 1."),
    (
        "bin/dune",
        "(ocamllex lexer) (menhir (modules parser)) (rule (with-stdout-to version.ml (echo \"let v = 1\")))
         (executable (name main) (modules :standard \\ probe) (flags (:standard -open Core_lib)) (libraries core_lib))
         (test (name probe) (modules probe) (libraries core_lib))",
    ),
    ("bin/lexer.mll", "rule token = parse ['0'-'9']+ as n { Parser.INT (int_of_string n) }"),
    ("bin/parser.mly", "%token <int> INT\n%start <int> main\n%%\nmain: n = INT { n }"),
    ("bin/main.ml", "let n = Parser.main Lexer.token (Lexing.from_string \"1\") + Version.v\nlet a = Shape.area unit"),
    ("bin/probe.ml", "let () = assert Core_lib.(Shape.square Flat_size.one = unit)"),
];

pub fn project(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    folder.write("dune-project", "(lang dune 2.9)\n(using menhir 2.1)");
    folder
}

pub fn build(folder: &Folder) {
    let arguments = ["build", "--root", ".", "--profile", "release", "@check"];
    let output = Command::new("dune").args(arguments).current_dir(folder.path("")).output().expect("dune is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Checks every source of the project, none of which may have an error, and returns their notices.
fn assert_quiet(folder: &Folder) -> Vec<String> {
    let mut editor = Editor::new();
    let (mut alarms, mut notices, mut unchecked, mut expressions) = (Vec::new(), Vec::new(), 0, 0);
    for path in typeblame_analysis::sources(&folder.path("")).into_iter().map(Result::unwrap) {
        let doc = editor.open(folder, path.to_str().unwrap());
        let report = editor.check(doc);
        for error in &report.errors {
            let at = usize::from(error.sources[0].locations[0].place.range.start());
            let line = editor.0.text(doc)[..at].matches('\n').count() + 1;
            alarms.push(format!("{}:{line}: {}", path.display(), error.message));
        }
        notices.extend(report.notices.into_iter().map(|notice| notice.message));
        (unchecked, expressions) = (unchecked + report.unchecked, expressions + report.expressions);
        editor.0.close(doc);
    }
    assert!(alarms.is_empty(), "{}", alarms.join("\n"));
    assert!(!notices.is_empty() || unchecked * 20 < expressions, "{unchecked} of {expressions} are unchecked");
    notices
}

#[test]
fn libraries_raise_no_false_alarm_and_their_misuse_is_localized_unbuilt_and_built() {
    let folder = project(&[("dune", CLIENTS_DUNE)]);
    CLIENTS.iter().for_each(|(name, text, ..)| folder.write(&format!("{name}.ml"), text));
    let examine = || {
        assert_eq!(assert_quiet(&folder), NONE);
        let mut editor = Editor::new();
        for (name, _, right, slip) in CLIENTS {
            let doc = editor.open(&folder, &format!("{name}.ml"));
            editor.replace(doc, right, slip);
            let candidates = editor.candidates(doc);
            assert!(candidates.iter().any(|text| text == slip.trim_end_matches(';')), "{name}: {candidates:?}");
            assert!(candidates.iter().all(|text| !text.contains(".ml:")), "{name}: {candidates:?}");
        }
    };
    examine();
    assert!(!folder.path("_build").exists());
    build(&folder);
    examine();
}

#[test]
fn lexers_and_parsers_are_checked_before_a_build_and_other_generated_modules_after_it() {
    let folder = project(LAYOUT);
    let unbuilt = |name| format!("The module {name} is not checked: it is generated, and has not been built yet.");
    assert_eq!(assert_quiet(&folder), ["Version"].map(unbuilt));
    let mut editor = Editor::new();
    let main = editor.open(&folder, "bin/main.ml");
    editor.replace(main, "Lexer.token", "42");
    assert!(editor.candidates(main).contains(&"42".to_owned()));

    build(&folder);
    assert_eq!(assert_quiet(&folder), NONE);
    editor.0.refresh();
    assert_eq!(editor.0.stale(), [main]);
    assert!(editor.candidates(main).contains(&"42".to_owned()));
}

/// Copies the sources that are installed with a package, without the wrapper that dune generated.
fn lay_out(folder: &Folder, package: &str, stanza: &str) {
    let output = Command::new("ocamlfind").args(["query", package]).output().expect("findlib is installed");
    assert!(output.status.success(), "{package} is not installed");
    folder.write(&format!("{package}/dune"), stanza);
    for entry in fs::read_dir(PathBuf::from(String::from_utf8(output.stdout).unwrap().trim())).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if !name.contains("__") && (name.ends_with(".ml") || name.ends_with(".mli")) {
            fs::copy(&path, folder.path(&format!("{package}/{name}"))).unwrap();
        }
    }
}

#[test]
fn the_sources_of_re_and_lwt_raise_no_false_alarm() {
    let folder = project(&[]);
    lay_out(&folder, "re", "(library (name re) (libraries seq))");
    lay_out(&folder, "lwt", "(library (name lwt) (wrapped false))");
    let unix = "(library (name lwt_unix) (wrapped false) (libraries lwt unix threads ocplib-endian.bigstring))";
    lay_out(&folder, "lwt.unix", unix);
    assert_eq!(assert_quiet(&folder), NONE);
}

#[test]
fn the_sources_of_base_raise_no_false_alarm() {
    let folder = project(&[]);
    let libraries = "base.base_internalhash_types base.caml base.shadow_stdlib sexplib0";
    lay_out(&folder, "base", &format!("(library (name base) (libraries {libraries}))"));
    assert_eq!(assert_quiet(&folder), NONE);
}
