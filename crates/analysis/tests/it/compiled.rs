//! Which modules are read from their compiled interfaces, and how they are shown.

use std::fs;
use std::process::Command;

use typeblame_analysis::{Analysis, Cancel, DocId, Settings};

use crate::dune::{build, project};
use crate::{Editor, Folder, NONE};

/// A library that is only right with its `-open`, and whose main module shows its inner ones under other names.
const SHAPES: &[(&str, &str)] = &[
    ("shapes.opam", ""),
    ("dune", "(library (public_name shapes) (flags (:standard -open StdLabels)))"),
    ("shapes.ml", "module Circle = Round_impl\nmodule Square = Square\nmodule Unit = Base_defs.Unit\n"),
    ("base_defs.ml", "module Unit = struct type t = Metre end\ntype hidden = Hidden\n"),
    ("round_impl.mli", "type t\n\n(** A circle. *)\nval make : radius:float -> Base_defs.Unit.t -> t\n"),
    ("round_impl.ml", "type t = float\nlet make ~radius _ = radius\n"),
    ("square.ml", "let sides = List.map ~f:succ [ 1 ]\nlet inner = Round_impl.make ~radius:1. Metre\n"),
];

/// A project that uses the library, which is installed in its local switch.
struct Installed(Folder);

impl Installed {
    fn new() -> Self {
        let (library, user) = (project(SHAPES), project(&[("dune", "(executable (name main) (libraries shapes))")]));
        let dune = |arguments: &[&str]| {
            let output = Command::new("dune").args(arguments).current_dir(library.path("")).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        };
        dune(&["build", "--root", ".", "--profile", "release", "@install"]);
        let [prefix, lib] = ["_opam", "_opam/lib"].map(|name| user.path(name).display().to_string());
        dune(&["install", "--root", ".", "--prefix", &prefix, "--libdir", &lib]);
        Self(user)
    }

    fn open(&self, text: &str) -> (Editor, DocId) {
        let mut editor = Editor(Analysis::new(Settings::default()));
        let doc = editor.0.open(Some(&self.0.path("main.ml")), text.to_owned());
        (editor, doc)
    }

    fn cut(&self, file: &str) {
        let path = self.0.path("_opam/lib/shapes").join(file);
        let bytes = fs::read(&path).unwrap();
        fs::remove_file(&path).unwrap();
        fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
    }
}

#[test]
fn an_installed_library_has_its_real_types_under_its_public_names() {
    let installed = Installed::new();
    let text = "let a = Shapes.Circle.make\nlet b = Shapes.Square.sides\nlet c = Shapes.Square.inner\n";
    let (mut editor, doc) = installed.open(text);
    assert_eq!(editor.quiet(doc), NONE);
    let types = ["a =", "b =", "c ="].map(|at| editor.0.type_at(doc, editor.find(doc, at).start()).unwrap().1);
    assert_eq!(types, ["radius:float -> Shapes.Unit.t -> Shapes.Circle.t", "int list", "Shapes.Circle.t"]);
}

#[test]
fn evidence_leads_to_the_declaration_in_the_library() {
    let installed = Installed::new();
    let (mut editor, doc) = installed.open("let c = Shapes.Circle.make ~radius:1 Metre\n");
    let report = editor.check(doc);
    let evidence = &report.errors[0].sources[0].locations[0].evidence;
    let shown: Vec<String> =
        evidence.iter().map(|it| format!("{} | {}", editor.quote(doc, &it.place), it.message)).collect();
    assert_eq!(shown, ["round_impl.mli: make | `make` is declared here"]);
}

#[test]
fn a_library_with_damaged_interfaces_gets_one_notice_and_is_read_from_its_sources() {
    let installed = Installed::new();
    ["shapes.cmi", "shapes__Round_impl.cmi", "shapes__Base_defs.cmi"].iter().for_each(|file| installed.cut(file));
    let (mut editor, doc) = installed.open("let c = Shapes.Circle.make ~radius:1. Metre\n");
    let notices = editor.quiet(doc);
    assert!(matches!(&notices[..], [only] if only.contains("shapes.cmi is cut short")), "{notices:?}");
    editor.replace(doc, "1.", "1");
    assert_eq!(editor.check(doc).errors.len(), 1);
    let findings = typeblame_analysis::doctor(&Settings::default(), &installed.0.path(""));
    let named: Vec<_> = findings.iter().filter(|it| it.detail.contains("cannot be read")).collect();
    assert!(matches!(&named[..], [only] if only.detail.starts_with("shapes cannot be read")), "{findings:?}");
}

#[test]
fn a_damaged_interface_that_only_another_mentions_gets_a_notice_too() {
    let installed = Installed::new();
    installed.cut("shapes__Round_impl.cmi");
    let (mut editor, doc) = installed.open("let n = Shapes.Square.inner + 1\n");
    let notices = editor.quiet(doc);
    assert!(matches!(&notices[..], [only] if only.contains("shapes__Round_impl.cmi is cut short")), "{notices:?}");
}

/// Only a build can tell what `table.ml` defines, and `table.ml` mentions a type of the project.
const BEHIND: [&[(&str, &str)]; 4] = [
    &[(
        "dune",
        "(executable (name main) (libraries (select table.ml from (-> table.any.ml))))
             (rule (with-stdout-to table.any.ml (echo \"let first = Kinds.Small 1\")))",
    )],
    &[
        (
            "dune",
            "(executable (name main) (preprocess (per_module ((action (run sed s/LET/let/ %{input-file})) table))))",
        ),
        ("table.ml", "LET first = Kinds.Small 1\n"),
    ],
    &[
        ("dune", "(library (name all)) (rule (with-stdout-to table.ml (run cat %{dep:table.txt})))"),
        ("table.txt", "let first = Kinds.Small 1\n"),
    ],
    &[
        ("dune", "(library (name all) (preprocess (pps my_ppx)))"),
        (
            "ppx/dune",
            "(library (name my_ppx) (kind ppx_rewriter) (libraries ppxlib) (preprocess (pps ppxlib.metaquot)))",
        ),
        (
            "ppx/my_ppx.ml",
            "open Ppxlib
             let expand ~loc ~path:_ = [%expr Kinds.Small 1]
             let small = Extension.(declare \"small\" Context.expression Ast_pattern.(pstr nil) expand)
             let () = Driver.register_transformation ~extensions:[ small ] \"small\"",
        ),
        ("table.ml", "let first = [%small]\n"),
    ],
];

#[test]
fn what_only_a_build_can_tell_is_read_from_the_build_while_that_is_fresh() {
    for files in BEHIND {
        let folder = project(files);
        folder.write("kinds.ml", "type t = Small of int\n");
        folder.write("main.ml", "let (Kinds.Small n) = Table.first\n");
        let mut editor = Editor::new();
        let doc = editor.open(&folder, "main.ml");
        editor.replace(doc, "(Kinds.Small n)", "(n : string)");
        assert_eq!(editor.check(doc).errors, [], "{files:?}");

        build(&folder);
        editor.0.refresh();
        let review = editor.0.review(doc, &Cancel::default()).unwrap();
        assert_eq!((review.report.errors.len(), review.skipped.total()), (1, 0), "{files:?}");
        editor.replace(doc, "(n : string)", "(Kinds.Small n)");
        assert_eq!(editor.quiet(doc), NONE);

        // The built interface has `Kinds.t`, which is no longer the type of `Small`.
        let kinds = editor.open(&folder, "kinds.ml");
        editor.replace(kinds, "type t =", "type t = Large\ntype size =");
        assert_eq!(editor.check(doc).errors, [], "{files:?}");
    }
}

#[test]
fn a_file_that_is_much_unchecked_says_for_want_of_what() {
    let folder = project(&[("dune", "(library (name all) (libraries not_installed))")]);
    let known = "let a = 1 + 2 + 3 + 4 + 5 + 6 + 7 + 8\n";
    for (text, lack) in [
        ("open Absent\nlet a = first second\n", Some("the module `Absent`")),
        ("let a = One.x\nlet b = Two.x Two.y\n", Some("the module `Two`")),
        ("type t [@@deriving whatever]\nlet a = [%what]\n", Some("the meaning of an extension node")),
        (&format!("{known}let b = Absent.x\n"), None),
        ("let a = Absent.x (\n", None),
    ] {
        let mut editor = Editor::new();
        let doc = editor.0.open(Some(&folder.path("a.ml")), text.to_owned());
        assert_eq!(editor.0.review(doc, &Cancel::default()).unwrap().lack.as_deref(), lack, "{text}");
    }
}
