//! What each deriver is taken to define, with the real one as referee.

use std::process::Command;

use crate::Folder;
use crate::cli::run;

const RECORD: &str = "type 'a t = { first : 'a; mutable rest : 'a list }";
const VARIANT: &str = "type ('a, 'b) shape = Dot of 'a * 'b | Line of 'a * 'b * 'a";
const PLAIN: &str = "type colour = Red | End";
const ALL: &[&str] = &[RECORD, VARIANT, PLAIN];

/// A package, its derivers, and the types that they are tried on.
const DERIVERS: &[(&str, &str, &[&str])] = &[
    ("ppx_deriving.std", "show, eq, ord, iter, map, fold", ALL),
    ("ppx_deriving.std", "enum", &[PLAIN]),
    ("ppx_deriving.std", "make", &[RECORD]),
    ("ppx_deriving_yojson", "yojson", ALL),
    ("ppx_sexp_conv", "sexp", ALL),
    ("ppx_compare", "compare, equal", ALL),
    ("ppx_hash", "hash", &[VARIANT, PLAIN]),
    ("ppx_fields_conv", "fields", &[RECORD]),
    ("ppx_variants_conv", "variants", &[VARIANT, PLAIN]),
];

/// The name and the type of each top-level value that the real preprocessor defines.
fn real_values(package: &str, text: &str) -> Vec<(String, String)> {
    let folder = Folder::with(&[("a.ml", text)]);
    let arguments = ["ocamlc", "-w", "-a", "-package", &format!("base,{package}"), "-i", "a.ml"];
    let output = Command::new("ocamlfind").args(arguments).current_dir(folder.root()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let signature = String::from_utf8(output.stdout).unwrap().replace("\n ", " ");
    let values = signature.lines().filter_map(|line| line.strip_prefix("val ")?.split_once(" :"));
    values.filter(|(name, _)| *name != "_").map(|(name, ty)| (name.to_owned(), ty.to_owned())).collect()
}

#[test]
fn each_derived_value_has_the_real_type_and_is_not_unknown() {
    for &(package, derivers, types) in DERIVERS {
        for ty in types {
            let opening = if package.starts_with("ppx_deriving") { "" } else { "open Base\n" };
            let text = format!("{opening}{ty} [@@deriving {derivers}]\n");
            let values = real_values(package, &text);
            assert!(!values.is_empty(), "{text}");
            let declared: String = values.iter().map(|(name, ty)| format!("val {name} :{ty}\n")).collect();
            let misused: String = values.iter().map(|(name, _)| format!("let () = {name}\n")).collect();
            let folder = Folder::with(&[
                ("dune-project", "(lang dune 2.9)"),
                ("dune", &format!("(library (name all) (libraries base) (preprocess (pps {package})))")),
                ("right.ml", &format!("{text}module M : sig {declared} end = struct {} end", copies(&values))),
                ("wrong.ml", &format!("{text}{misused}")),
            ]);
            let reports = run(&folder, &["check", "--format=json", "--cost=size", "right.ml", "wrong.ml"]).reports();
            let errors = [0, 1].map(|file| reports[file]["errors"].as_array().unwrap().len());
            assert_eq!(errors, [0, values.len()], "{text}{declared}{}", reports[0]["errors"]);
        }
    }
}

fn copies(values: &[(String, String)]) -> String {
    values.iter().map(|(name, _)| format!("let {name} = {name}\n")).collect()
}
