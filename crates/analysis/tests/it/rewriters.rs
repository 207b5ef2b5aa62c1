//! Programs under a ppx. In each, `«right|wrong»` gives a correct program and one with a slip. Where the real ppx is
//! installed, it referees both.

use std::process::Command;

use typeblame_analysis::Cancel;

use crate::Editor;
use crate::dune::project;

const DERIVING: &[&str] = &[
    "type t = { a : int Stdlib.ref; b : (int, string) Stdlib.result; c : «Stdlib.Int32.t|Buffer.t» } [@@deriving show]",
    "type t = A [@@deriving(show, (eq))]\nlet s = show A ^ «string_of_bool|» (equal A A)",
    "type t = A [@@ deriving (* which *) show { with_path = false }]\nlet s = «show|shown» A",
    "type t = { default_port : int [@ocaml.doc \"default\"]; n : int } [@@deriving make]
     let x : t = make ~default_port:1 ~n:2 «|()»",
    "type t = { domain : int [@ocaml.doc \"the main] one\"]; n : int [@make.default 1] } [@@deriving make]
     let x : t = make «~domain:1|» ()",
    "type t = { a : int; [@main] b : int [@default 1] } [@@deriving make]\nlet x : t = make «2|~a:2 ()»",
    "type t = { w : int; h : int } [@@deriving create]\nlet x : t = create ~w:2 ~h:1 «()|»",
    "type t = { w : int [@create.default 1] } [@@deriving create, make]\nlet x : t * t = create (), make «~w:1|()»",
    "type string = Rope of int\nlet same = [%eq: string list] [ \"a\" ] [ «\"b\"|Rope 1» ]",
    "let f pp_item = [%show: item option] (Some 1) ^ Format.asprintf \"%a\" pp_item «2|'c'»",
    "module M = struct let compare (a : float) b = compare a b end\nlet n = [%ord: M.t * int] (1., 2) («2.|2», 3)",
    "type u = U\nlet «equal_u|other» U U = true\nlet same = [%eq: u list] [ U ] []",
];

const YOJSON: &[&str] = &[
    "let text = Yojson.Basic.to_string ([%to_yojson: int list] [ 1; «2|\"2\"» ])",
    "type u = int [@@deriving to_yojson]\nlet text = Yojson.«Safe|Basic».to_string ([%to_yojson: u list] [ 1 ])",
    "let json = [%to_yojson: 'a list] «(fun n -> `Int n)|» [ 1; 2 ]",
    "type t = int [@@deriving yojson { exn = «true|false» }]\nlet n = of_yojson_exn (`Int 1)",
];

const SEXP: &[&str] = &[
    "type 'a box = { item : 'a } [@@deriving sexp_of]\nlet dump «sexp_of_a|other» b = [%sexp_of: a box] b",
    "let f sexp_of_result = [%sexp_of: (result, string) Result.t] (Error «\"e\"|1»)",
    "let f key_of_sexp s : int * string = [%of_sexp: key * «string|int»] s",
    "let s = [%sexp_of: int Map.M(String).t] (Map.singleton (module String) \"a\" «1|'1'»)",
    "let s = [%sexp_of: (Buffer.t[@sexp.opaque]) * int] (Buffer.create 1, «1|\"1\"»)",
    "let s = [%sexp_of: int «list|Hashtbl.t»] []",
    "module M : sig module type S = sig type t [@@deriving sexp] end end = struct
       module type S = «Sexpable.S|Stringable.S» end",
];

const PRINTF: &[&str] = &[
    "let s = Printf.sprintf !\"%{sexp:int \\\n   list}\" [ «1|'1'» ]",
    "let to_string = Int.to_string\nlet s = Printf.sprintf !\"%{ }\" «3|'3'»",
    "let s = Printf.sprintf !\"%{ Int } %d\" 3 «4|'4'»",
];

const FIELDS: &[&str] = &[
    "type t = { a : int; b : string } [@@deriving fields]
     let n t = Fields.fold ~init:0 ~a:(fun n f -> n + Fieldslib.Field.get f t) ~b:(fun n _ -> «n|\"n\"») + 1",
    "type t = { a : int; b : string } [@@deriving fields]
     let l : string list = Fields.to_list ~a:Fieldslib.Field.name ~b:(fun _ -> «\"b\"|2»)",
];

const VARIANTS: &[&str] = &[
    "type light = [ `Stop | `Go of int ] [@@deriving variants]\nlet fast : light = «go|gone» 3",
    "type t = Box of { w : int; h : int } [@@deriving variants]\nlet b : t = box ~w:1 ~h:«2|'2'»",
    "type t = A | B of int [@@deriving variants]\nlet n = Variants.«to_rank|to_name» A + List.length Variants.descriptions",
];

const OPTCOMP: &[&str] = &[
    "let f = function None -> 1 | Some (Lazy.Gone n) [@if ocaml_version «>=|<» (9, 0, 0)] -> n | Some _ -> 2",
    "type t = Old of gone [@if ocaml_version «<|>» (4, 0, 0)] | New\nlet all = [ New ]",
    "[%%define FAST «true|false»]\n[%%if FAST]\nlet n = 1\n[%%else]\nlet n = '1'\n[%%endif]\nlet m = n + 1",
];

/// It has a deriver that is not known, and nothing else.
const TRAVERSE: &[&str] = &[
    "let total = List.fold_left ( + ) 0 «[ 1 ]|numbrs»",
    "type t = Leaf [@@deriving traverse_map]\nlet same = (new map)#t Leaf, 1 + «1|'1'»",
];

const JS: &[&str] = &["let o = object%js method add ~x y = x + y end\nlet n = 1 + «2|'2'»"];

const JANE: &[&str] = &[
    "let f s : (int, string) Result.t = «String.length|String.strip» s |> Ok",
    "let f n = n + 1 |> (Some) |> Option.value ~default:«0|'0'»",
    "module Pet = struct type t = { age : int } let all = [ { age = 3 } ] end
     let young = Pet.all |> List.filter ~f:(fun pet -> pet.age < «2|'2'»)",
    "let f ?(by = 1) ~n m = by + n + m\nlet n : int = «2|'2'» |> f ~n:1",
    "type t = { w : int; mutable h : int } [@@deriving fields «~iterators:create|~names»]
     let area t = set_h t 1; w t * h t",
    "module M : sig type t = { w : int } [@@deriving fields ~getters] end = struct
       type t = { w : int } [@@deriving fields «~getters|~setters»] end",
    "module Let_syntax = struct let map3 a b c ~f = f a b c end
     let sum = let%mapn a = 1 and b = 2 and c = «3|'3'» in a + b + c",
    "open Option.Let_syntax\nlet next o = let%map n : int option = o in n + «1|'1'»",
    "open Option.Let_syntax\nlet next = [%map let n = Some «1|'1'» in n + 1]",
    "let missing ~«sexp_of_key|other» k = Or_error.error_s [%message \"absent\" (k : key)]",
    "let f (name : «string|int») n = [%message name ~size:(n : int) ~_:name 3]",
    "let f (name : string) (n : «int|float») = [%string \"%{name}: %{n#Int}\"]",
    "module Optional_syntax = struct let is_none n = n < 0 let unsafe_value = Int.to_string end
     let f n = match%optional n with None -> \"\" | Some s -> «s|s + 1»",
    "module O = struct type t = int module Optional_syntax = struct module Optional_syntax = struct
       let is_none n = n < 0 let unsafe_value = Int.to_float end end end
     let f a b = match%optional (a : O.t), (b : O.t) with Some x, Some y -> x «+.|+» y | _ -> 0.",
    "module P = struct type t = { x : int } let origin = { x = 0 } end\nlet n = let%tydi { x } = P.origin in x + «1|'1'»",
    "type size = S | L [@@deriving string ~case_insensitive]\nlet s = string_of_size (size_of_string «\"s\"|S»)",
    "let f (n : «int|float») = Lazy.force [%lazy_message (n : int)]",
    "type sexp_size = int «[@@deriving sexp_of]|»\nlet f (n : sexp_size) = [%sexp_of: sexp_size] n",
    "let s = [%string «\"a\"|0»]",
    "type size = int [@@deriving compare «~localize|»]\nlet n = compare_size__local 1 2",
];

/// Libraries that bring a ppx, what a program under them starts with, and the programs.
const GROUPS: &[(&str, &str, &[&str])] = &[
    ("ppx_deriving.std ppx_deriving.create", "", DERIVING),
    ("ppx_deriving_yojson", "", YOJSON),
    ("ppx_sexp_conv", "open Base\n", SEXP),
    ("ppx_custom_printf", "open Base\n", PRINTF),
    ("ppx_fields_conv", "", FIELDS),
    ("ppx_variants_conv", "", VARIANTS),
    ("ppx_optcomp", "", OPTCOMP),
    ("ppxlib.traverse", "", TRAVERSE),
    ("js_of_ocaml-ppx", "", JS),
    ("ppx_jane", "open Base\n", JANE),
];

/// The right program and the wrong one.
fn twins(marked: &str) -> [String; 2] {
    let (before, rest) = marked.split_once('«').unwrap();
    let (choices, after) = rest.split_once('»').unwrap();
    let (right, wrong) = choices.split_once('|').unwrap();
    [right, wrong].map(|choice| format!("{before}{choice}{after}\n"))
}

#[test]
fn programs_get_the_verdicts_of_the_real_rewriters() {
    let mut complaints = Vec::new();
    for &(pps, opening, programs) in GROUPS {
        let folder =
            project(&[("dune", &format!("(library (name all) (libraries base yojson) (preprocess (pps {pps})))"))]);
        let ocamlfind = |arguments: &[&str]| {
            Command::new("ocamlfind").args(arguments).current_dir(folder.path("")).output().unwrap().status.success()
        };
        let packages = format!("base,{}", pps.replace(' ', ","));
        let is_installed = pps.split(' ').all(|name| ocamlfind(&["query", name]));
        for (text, is_right) in programs.iter().flat_map(|it| twins(it).into_iter().zip([true, false])) {
            folder.write("a.ml", &format!("{opening}{text}"));
            if is_installed && ocamlfind(&["ocamlc", "-w", "-a", "-package", &packages, "-i", "a.ml"]) != is_right {
                complaints.push(format!("the real {pps} disagrees on\n{text}"));
            }
            let mut editor = Editor::new();
            let doc = editor.open(&folder, "a.ml");
            let errors = editor.0.check(doc, &Cancel::default()).unwrap().errors;
            if errors.is_empty() != is_right {
                complaints.push(format!("{text}gives {:?}", errors.first().map(|it| it.message.to_string())));
            }
        }
    }
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n\n"));
}

#[test]
fn a_condition_that_only_a_build_can_decide_leaves_only_its_branches_unchecked() {
    let dune = "(library (name all) (preprocessor_deps made.h) (preprocess (pps ppx_optcomp)))
                (rule (with-stdout-to made.h (echo \"#define WIDE true\")))";
    let text =
        "[%%import \"made.h\"]\nlet size = '1'\n[%%if WIDE]\nlet size = 64\n[%%else]\nlet size = 32.\n[%%endif]\n";
    let folder = project(&[("dune", dune), ("a.ml", &format!("{text}let n = size + 1\n"))]);
    let mut editor = Editor::new();
    let doc = editor.open(&folder, "a.ml");
    editor.quiet(doc);
    editor.replace(doc, "size + 1", "size +. 1");
    assert_eq!(editor.check(doc).errors.len(), 1);
    editor.replace(doc, "size +. 1", "size +. 1.");
    editor.quiet(doc);
    crate::dune::build(&folder);
    editor.0.refresh();
    assert_eq!(editor.check(doc).errors.len(), 1);
}

#[test]
fn a_pipe_is_plain_where_no_build_rewrites_it() {
    let mut editor = Editor::new();
    let doc = editor.untitled("let r = 1 |> Ok");
    assert_eq!(editor.check(doc).errors.len(), 1);
}

#[test]
fn melange_takes_away_a_constant_parameter() {
    let folder = project(&[("dune", "(library (name all) (preprocess (pps melange.ppx)))")]);
    for marked in [
        "external on : (_ [@mel.as \"click\"]) -> int -> unit = \"on\"\nlet () = on «1|\"1\"»",
        "external set : string -> key:(_[@bs.as 1]) -> int -> (_ [@mel.as 2]) -> unit = \"set\"\nlet () = set \"a\" «1|»",
        "external make : n:int -> unit -> _ = \"\" [@@mel.obj]\nlet n = (make ~n:1 ())#n + «1|'1'»",
    ] {
        let errors = twins(marked).map(|text| {
            let mut editor = Editor::new();
            let doc = editor.0.open(Some(&folder.path("a.ml")), text);
            editor.check(doc).errors.len()
        });
        assert_eq!(errors, [0, 1], "{marked}");
    }
}

#[test]
fn a_name_that_a_deriver_would_define_says_that_its_preprocessor_is_missing() {
    let folder = project(&[
        ("dune", "(library (name all))"),
        ("shape.ml", "type t = { w : int } [@@deriving sexp_of, fields]\n"),
        ("sealed.mli", "type t [@@deriving show]\n"),
        ("sealed.ml", "type t = int\n"),
    ]);
    let mut editor = Editor::new();
    let sealed = editor.open(&folder, "sealed.ml");
    assert_eq!(editor.check(sealed).errors, []);
    for (text, library) in [
        ("type colour = Red [@@deriving show]\nlet s = show_colour Red", Some("ppx_deriving.std")),
        ("let s = Shape.sexp_of_t", Some("ppx_sexp_conv")),
        ("open Shape\nlet s = Fields.names", Some("ppx_fields_conv")),
        ("let s = Sealed.pp", Some("ppx_deriving.std")),
        ("let s = Shape.t_of_sexp", None),
    ] {
        let doc = editor.0.open(Some(&folder.path("a.ml")), text.to_owned());
        let errors = editor.check(doc).errors;
        let (kind, message) = (errors[0].kind.name(), errors[0].message.to_string());
        let advice = message.split_once("(preprocess (pps ").and_then(|(_, rest)| rest.split(')').next());
        assert_eq!((errors.len(), kind, advice), (1, "unbound", library), "{message}");
        editor.0.close(doc);
    }
}
