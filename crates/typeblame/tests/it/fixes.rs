//! Fixes that are found by type, those of unbound names, and how sure each is.

use serde_json::Value;

use crate::explanations::{apply, check, compiles};
use crate::{Folder, typeblame};

fn errors(source: &str) -> Vec<Value> {
    let report: Value = serde_json::from_str(&check(source, &["--format", "json"])).unwrap();
    report["errors"].as_array().unwrap().clone()
}

pub fn only_error(source: &str) -> Value {
    let [error] = &errors(source)[..] else { panic!("not one error in {source}") };
    error.clone()
}

fn offsets(place: &Value) -> [usize; 2] {
    ["start", "end"].map(|side| place[side]["offset"].as_u64().unwrap() as usize)
}

pub fn underlined<'s>(source: &'s str, error: &Value) -> &'s str {
    let [start, end] = offsets(&error["sources"][0]["locations"][0]);
    &source[start..end]
}

/// Each program has one error, and its first fix gives a program that compiles and has the text beside it.
pub fn first_fixes_give(cases: &[(&str, &str)]) {
    let result = |source: &str| only_error(source)["fixes"].get(0).map(|fix| apply(source, fix)).unwrap_or_default();
    let results = cases.iter().map(|&(source, wanted)| (source, wanted, result(source)));
    let wrong: Vec<_> = results.filter(|(_, wanted, result)| !result.contains(wanted) || !compiles(result)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_sibling_that_fits_takes_the_place_of_a_function() {
    first_fixes_give(&[
        ("let log buffer n = Buffer.add_char buffer (string_of_int n)", "Buffer.add_string buffer"),
        ("let names () = List.iter String.uppercase_ascii [ \"a\" ] @ [ \"b\" ]", "List.map"),
        ("let show n =\n  Printf.printf \"%d\" n\nlet title n = \"No. \" ^ show n", "Printf.sprintf"),
        ("let port () = match Sys.getenv \"PORT\" with Some port -> port | None -> \"80\"", "Sys.getenv_opt"),
    ]);
}

#[test]
fn siblings_that_fit_equally_are_offered_as_a_choice() {
    let error = only_error("let flip (n : int64) : int64 = Int64.compare n");
    let fixes = error["fixes"].as_array().unwrap();
    assert!(fixes.iter().filter(|fix| fix["mistake"] == "wrong-function").count() > 1, "{error}");
    assert!(fixes.iter().all(|fix| fix["confidence"] != "sure"), "{error}");
}

#[test]
fn a_sibling_draws_the_underline_in_a_large_definition_too() {
    let lines = "  print_endline (String.trim name);\n".repeat(30);
    let log = |ty: &str, last: &str| format!("let log (out : {ty}) name =\n{lines}  {last}\n");
    first_fixes_give(&[
        (&log("Buffer.t", "Buffer.add_char out (name ^ \".\")"), "Buffer.add_string out"),
        (&log("Format.formatter", "Format.asprintf out \"%s)\" name"), "Format.fprintf out \"%s)\""),
    ]);
}

#[test]
fn one_call_constructor_or_projection_bridges_two_types() {
    first_fixes_give(&[
        (
            "let greet () =\n  let buffer = Buffer.create 8 in\n  Buffer.add_string buffer \"Hello\";\n  print_endline buffer",
            "print_endline (Buffer.contents buffer)",
        ),
        ("let command = String.concat \" \" Sys.argv", "(Array.to_list Sys.argv)"),
        (
            "module Id : sig type t val to_string : t -> string end = struct type t = int let to_string = string_of_int end\n\
             let show (id : Id.t) = \"#\" ^ id",
            "\"#\" ^ Id.to_string id",
        ),
        ("type cell = Empty | Count of int\nlet cells (n : int) = [ Empty; n ]", "[ Empty; Count n ]"),
        ("type user = { name : string; age : int }\nlet greet (user : user) = print_endline user", "user.name"),
        (
            "type user = { name : string; age : int }\nlet greet user = if user.age > 17 then print_endline user",
            "user.name",
        ),
    ]);
}

#[test]
fn an_operator_of_the_wrong_module_gets_the_open_of_the_right_one() {
    let monad =
        |name: &str, bind: &str| format!("module {name} = struct module Infix = struct let ( >>= ) = {bind} end end\n");
    let modules = monad("Maybe", "Option.bind") + &monad("Outcome", "Result.bind");
    let half = "let half n : (int, string) result = if n mod 2 = 0 then Ok (n / 2) else Error \"odd\"\n";
    first_fixes_give(&[
        (&format!("{modules}open Maybe.Infix\n{half}let quarter n = half n >>= half"), "open Outcome.Infix"),
        (
            &format!("{modules}open Outcome.Infix\nlet number name = Sys.getenv_opt name >>= int_of_string_opt"),
            "open Maybe.Infix",
        ),
    ]);
}

#[test]
fn a_member_that_a_signature_needs_is_named_or_repeated() {
    first_fixes_give(&[
        (
            "module M : sig val to_list : int -> int list end = struct\n  let rec toList n = if n = 0 then [] else n :: toList (n - 1)\nend",
            "n :: to_list",
        ),
        (
            "module Pair = struct\n  type pair = int * int\n  let compare = compare\nend\nmodule Pairs = Set.Make (Pair)",
            "int\n  type t = pair\n",
        ),
        (
            "module type LOG = sig\n  type level = Low | High\n  val on : level -> bool\nend\nmodule Log : LOG = struct\n  let on = function Low -> false | High -> true\nend",
            "struct\n  type level = Low | High\n  let",
        ),
        (
            "module Pile : sig\n  exception Empty\n  val top : 'a list -> 'a\nend = struct\n  let top = function [] -> raise Empty | x :: _ -> x\nend",
            "struct\n  exception Empty\n",
        ),
        (
            "module Pile : sig type 'a t val push : 'a -> 'a t -> 'a t end = struct type 'a t = 'a list let push pile x = x :: pile end",
            "push x pile",
        ),
    ]);
}

#[test]
fn an_argument_or_a_parameter_moves_past_the_others() {
    first_fixes_give(&[
        ("module M = Map.Make (String)\nlet note (m : int M.t) = M.add m \"a\" 1", "M.add \"a\" 1 m"),
        ("let note (table : (string, int) Hashtbl.t) = Hashtbl.replace \"a\" 1 table", "replace table \"a\" 1"),
        ("let start (text : string) = String.sub 0 3 text", "String.sub text 0 3"),
        ("let pairs words = List.fold_left (fun word seen -> (word, 1) :: seen) [] words", "fun seen word"),
    ]);
}

#[test]
fn what_a_block_lacks_goes_at_its_one_result() {
    first_fixes_give(&[
        (
            "type value = Int of int | Bool of bool\nlet add a b : value =\n  match (a, b) with\n  | Int x, Int y -> x + y\n  | _ -> failwith \"add\"\nlet two = add (Int 1) (Int 1) = Int 2",
            "-> Int (x + y)",
        ),
        (
            "let half n : string =\n  if n < 0 then invalid_arg \"half\" else n / 2\nlet () = print_string (half 2)",
            "else string_of_int (n / 2)",
        ),
    ]);
}

#[test]
fn no_reference_is_made_to_a_reference() {
    let error = only_error("let count = ref 0\nlet bump () = incr !count");
    assert!(error["fixes"].as_array().unwrap().iter().all(|fix| fix["mistake"] != "missing-ref"), "{error}");
}

#[test]
fn a_printer_and_its_value_are_given_apart() {
    first_fixes_give(&[
        (
            "type tree = L | N of tree * tree\nlet rec pp ppf = function L -> Format.fprintf ppf \".\" | N (l, r) -> Format.fprintf ppf \"(%a %a)\" (pp ppf l) pp r",
            "pp l pp r",
        ),
        (
            "let pp_pair ppf (a, b) = Format.fprintf ppf \"%d,%d\" a b\nlet () = Format.printf \"at %a@.\" (pp_pair (1, 2))",
            "\" pp_pair (1, 2)",
        ),
        (
            "let out oc (a, b) = Printf.fprintf oc \"%d/%d\" a b\nlet () = Printf.printf \"ratio %a\" (out stdout (1, 2))",
            "\" out (1, 2)",
        ),
        (
            "let show names = Format.printf \"%a@.\" (Format.pp_print_list Format.pp_print_string names)",
            "Format.pp_print_string) names",
        ),
    ]);
}

#[test]
fn a_name_that_hides_what_a_use_needs_gives_way() {
    first_fixes_give(&[
        (
            "let spread l =\n  let max = List.fold_left max min_int l in\n  let other = max 0 (List.hd l) in\n  max - other",
            "max' - other",
        ),
        (
            "let show items =\n  let succ = List.length items in\n  print_int succ;\n  List.map succ [ 1; 2 ]",
            "print_int succ';",
        ),
        (
            "exception Error of string\nlet div a b = if b = 0 then Error \"zero\" else Ok (a / b)",
            "(Error \"zero\" : (_, _) result)",
        ),
    ]);
}

#[test]
fn the_call_of_a_parameter_gets_the_order_of_labels_of_the_function_that_is_passed() {
    first_fixes_give(&[
        (
            "let cells f = f ~row:1 ~col:2\nlet show ~col ~row = print_int (row - col)\nlet () = cells show",
            "f ~col:2 ~row:1",
        ),
        (
            "let fold3 step acc = let a = 1 and b = 2 and c = 3 in step acc ~c ~a ~b\nlet add acc ~a ~b ~c = acc + a + b + c\nlet n = fold3 add 0",
            "step acc ~a ~b ~c",
        ),
        (
            "let serve handler = handler ~path:\"/\" ~verb:\"GET\" ()\nlet () = serve (fun ~verb ~path () -> print_string (verb ^ path))",
            "~verb:\"GET\" ~path:\"/\" ()",
        ),
    ]);
}

#[test]
fn all_the_literals_of_a_list_or_an_or_pattern_change_their_quotes() {
    first_fixes_give(&[
        (
            "let is_digit c = List.mem c [ \"0\"; \"1\"; \"2\" ]\nlet () = if is_digit Sys.argv.(0).[0] then ()",
            "[ '0'; '1'; '2' ]",
        ),
        ("let is_blank s i = match s.[i] with \" \" | \"\\t\" | \"\\n\" -> true | _ -> false", "' ' | '\\t' | '\\n'"),
        ("let joined = String.concat \",\" [ 'a'; 'b' ]", "[ \"a\"; \"b\" ]"),
    ]);
}

#[test]
fn of_two_tags_that_are_spelled_alike_the_rarer_is_the_slip() {
    first_fixes_give(&[
        ("let css = function `Left -> 0 | `Center -> 1\nlet align = `Centre\nlet style = css align", "align = `Center"),
        (
            "let ok = `Success\nlet state n = if n < 400 then `Success else `Failure\nlet show = function `Sucess -> 1 | `Failure -> 0\nlet n = show (state 200)",
            "function `Success",
        ),
    ]);
}

#[test]
fn no_part_is_taken_of_a_tuple_that_is_written_out() {
    let error = only_error("let twice (f, x) = f (f x)\nlet run (f, b) = twice ((f b, true), b)");
    assert!(error["fixes"].as_array().unwrap().iter().all(|fix| fix["mistake"] != "missing-projection"), "{error}");
}

#[test]
fn a_name_that_its_type_lacks_gets_the_one_that_is_spelled_alike() {
    first_fixes_give(&[
        ("type light = Red | Green\nlet go (light : light) = match light with Gren -> true | _ -> false", "with Green"),
        ("type user = { name : string }\nlet name (user : user) = user.nmae", "user.name"),
        ("let either a = if a then false else True", "else true"),
        ("let ready = True", "= true"),
    ]);
}

#[test]
fn the_uses_of_a_polymorphic_function_say_what_its_variables_are() {
    first_fixes_give(&[
        (
            "let rec last = function [] -> None | [ x ] -> x | _ :: rest -> last rest\nlet r = last [ 1; 2; 3 ]",
            "Some x",
        ),
        ("let report x = Printf.printf \"%d\" x\nlet () = report (sqrt 2.0)", "%f"),
        ("let product l = List.fold_right ( * ) 1 l\nlet () = print_int (product [ 1; 2 ])", "l 1"),
    ]);
}

#[test]
fn what_is_grouped_or_labelled_otherwise_is_put_right() {
    first_fixes_give(&[
        ("let scores = [| 70; 85 |]\nlet sum = scores[0] + scores[1]", "scores.(0) + scores.(1)"),
        ("let rec zip a b = match a, b with x :: xs, y :: ys -> x, y :: zip xs ys | _ -> []", "(x, y) :: zip"),
        ("type counter = { hits : int ref }\nlet read (c : counter) = !c.hits", "!(c.hits)"),
        ("type token = Word of string\nlet tokens = List.map Word [ \"a\" ]", "(fun x -> Word x)"),
        ("let pad ?width text = String.make (width - String.length text) ' '", "?(width = 0)"),
        ("let rec go n acc = if n = 0 then acc else go n-1 acc", "go (n-1) acc"),
        ("let rec ways k n = if n = 0 then 1 else ways k (n - 1) + ways k-1 n", "ways (k-1) n"),
        (
            "let rec pow (b, e) = if e = 0 then 1 else if e > 9 then pow (b * b) (e / 2) else b * pow b (e - 1)",
            "pow b e =",
        ),
        (
            "let rule ~fill ?(width = 4) = String.make width fill\nlet () = print_string (rule ~fill:'=')",
            "~fill:'=' ())",
        ),
        ("let port = Option.value (int_of_string_opt \"1\") 80 + 1", "~default:80"),
        (
            "type t = Leaf | Node of t * int * t\nlet rec size = function Leaf -> 0 | Node (l, r) -> size l + size r",
            "(l, _, r)",
        ),
    ]);
}

#[test]
fn a_missing_argument_comes_from_the_scope_or_is_left_to_fill_in() {
    first_fixes_give(&[(
        "let pad (width : int) (text : string) = text ^ String.make width ' '\n\
         let cell (width : int) (text : string) = print_string (pad text)",
        "pad width text",
    )]);
    let source = "let send (socket : out_channel) (text : string) = output_string socket text\nlet () = send \"hello\"";
    let fix = &only_error(source)["fixes"][0];
    assert!(apply(source, fix).contains("send (failwith \"TODO\") \"hello\""), "{fix}");
    assert_eq!(fix["confidence"], "incomplete");
}

#[test]
fn every_fix_mends_all_that_the_first_one_does() {
    for source in [
        "let total a b c = sin ((1.0 /. a) + (1.0 /. b) + (1.0 /. c))",
        "let join a b = a @ b\nlet rec times i l = (times i) - (1 (join l l))",
    ] {
        for fix in only_error(source)["fixes"].as_array().unwrap() {
            assert!(compiles(&apply(source, fix)), "{source}: {fix}");
        }
    }
}

#[test]
fn the_underline_is_where_the_first_fix_goes() {
    for (source, place, fixed) in [
        ("let rec digits n = if n = 0 then [] else digits (n / 10) @ (n mod 10)", "n mod 10", "[n mod 10]"),
        ("let label names = \"count: \" ^ List.length names", "List.length names", "string_of_int (List.length names)"),
    ] {
        let error = only_error(source);
        assert_eq!(underlined(source, &error).trim_matches(['(', ')']), place);
        assert!(apply(source, &error["fixes"][0]).contains(fixed), "{error}");
    }
}

#[test]
fn an_unbound_name_gets_the_module_that_has_it() {
    first_fixes_give(&[
        ("let size (words : string array) = length words", "Array.length words"),
        ("module Shape = struct type t = Dot | Line of int end\nlet line = Line 3", "Shape.Line 3"),
        ("module Point = struct type t = { x : int } end\nlet left point = point.x", "point.Point.x"),
        ("module Vector = struct let ( +| ) = List.map2 ( + ) end\nlet sum = [ 1 ] +| [ 2 ]", "Vector"),
    ]);
}

#[test]
fn all_the_names_that_one_open_would_bind_are_one_error() {
    let shapes = "module Shapes = struct\n  type shape = Dot | Box of int\n  let area = function Dot -> 0 | Box n -> n * n\nend\n";
    let source = format!("{shapes}let all : shape list = [ Dot; Box 2 ]\nlet areas = List.map area all\n");
    first_fixes_give(&[
        (&source, "open Shapes"),
        ("let has (l : int list) = exists (fun x -> x = 1) l && mem 1 l", "open List"),
        ("let has (l : int array) = exists (fun x -> x = 1) l && mem 1 l", "open Array"),
        // `open List` would hide `compare`.
        ("let next = map succ [ 1 ]\nlet order = compare 1 2\nlet back = rev next", "List.rev next"),
    ]);
}

#[test]
fn a_module_that_has_a_name_by_chance_is_not_offered() {
    for source in ["let last n = for i = 1 to n do () done; i", "let y = Zed.one", "module type S = sig val x : t end"]
    {
        let error = only_error(source);
        assert!(error["fixes"].as_array().unwrap().iter().all(|fix| fix["mistake"] != "missing-module"), "{error}");
    }
}

#[test]
fn a_name_on_the_first_line_of_another_file_is_found() {
    let folder = Folder::with(&[("other.ml", "let double x = 2 * x"), ("main.ml", "let four = double 2 + 0")]);
    let output = typeblame().current_dir(folder.root()).args(["check", "main.ml"]).output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("Other.double"));
}

#[test]
fn a_colon_is_taken_for_a_cons_only_before_a_variable() {
    first_fixes_give(&[
        ("let first = function [] -> 0 | (x : rest) -> x", "(x :: rest)"),
        ("let push x rest = (x : rest)", "(x :: rest)"),
        ("let next (x : flaot) = x +. 1.", "(x : float)"),
    ]);
    assert_eq!(only_error("let next (x : quantity) = x + 1")["fixes"], serde_json::json!([]));
}

#[test]
fn a_definition_moves_up_whole_and_only_if_it_keeps_its_meaning() {
    first_fixes_give(&[(
        "let f x = g x + 1;;\n\nlet z = 1;;\n\n(** Twice. *)\nlet g x = x * 2;;\n",
        "(** Twice. *)\nlet g x = x * 2;;\n\nlet f x = g x + 1;;\n\nlet z = 1;;\n",
    )]);
    for source in [
        "let k = 1\nlet f x = g x + 1\nlet k = 5\nlet g x = x * k",
        "let run k = let a = g 1 + 1 in let k = 5 in let g x = x * k in a + g 2",
    ] {
        let error = only_error(source);
        assert!(error["fixes"].as_array().unwrap().iter().all(|fix| fix["mistake"] != "defined-later"), "{error}");
    }
}

#[test]
fn a_keyword_or_a_sign_that_would_bind_a_name_is_added() {
    first_fixes_give(&[
        ("let total prices =\n  sum = List.fold_left ( + ) 0 prices;\n  sum * 2", "let sum = List.fold_left"),
        ("square x = x * x", "let square x"),
        ("let depth n = if n = 0 then 0 else 1 + depth (n - 1)", "let rec depth"),
        ("let pad ~width = String.make width ' '\nlet size = 3\nlet cell = (pad width:size)", "pad ~width:size"),
        ("let pad ~width text = text ^ String.make width ' '\nlet cell = pad width 3 \"a\"", "pad ~width:3"),
    ]);
}

#[test]
fn a_near_spelling_must_also_have_the_right_type() {
    first_fixes_give(&[
        ("let count1 = \"one\"\nlet count2 = 2\nlet next = count + 1", "count2 + 1"),
        ("let count1 = 1\nlet count2 = \"two\"\nlet next = count + 1", "count1 + 1"),
        ("let back (l : int list) = rev l", "List.rev l"),
    ]);
}

#[test]
fn a_name_that_is_bound_out_of_sight_is_pointed_to() {
    for (source, told) in [
        ("let first = function Some value -> value | None -> value + 1", "Another case"),
        ("let main () = helper 1\nlet helper n = n + 1", "later"),
        (
            "module Id : sig type t end = struct type t = int let zero = 0 end\nlet id = Id.zero",
            "its signature leaves it out",
        ),
    ] {
        let error = only_error(source);
        assert!(error["message"].as_str().unwrap().contains(told), "{error}");
    }
}

#[test]
fn what_an_unbound_name_hides_is_part_of_its_source() {
    let source = "let f x = (x.len).len + 1";
    let mut places: Vec<[usize; 2]> = (errors(source).iter())
        .flat_map(|error| error["sources"][0]["locations"].as_array().unwrap().iter().map(offsets))
        .collect();
    places.sort_unstable();
    assert_eq!(places, [[10, 21], [13, 16]]);
}

#[test]
fn names_that_look_the_same_are_told_apart_in_words() {
    for source in [
        "let caf\u{e9} = 1\nlet next = cafe\u{301} + 1",
        "type t = { caf\u{e9} : int }\nlet get (x : t) = x.cafe\u{301}",
        "let pour ~caf\u{e9} () = caf\u{e9} + 1\nlet next = pour ~cafe\u{301}:1 () + 1",
    ] {
        let error = errors(source).pop().unwrap();
        assert!(error["message"].as_str().unwrap().contains("accent"), "{error}");
    }
}

#[test]
fn a_library_of_the_project_is_added_to_the_stanza() {
    let stanza = "(executable (name main))\n";
    let folder = Folder::with(&[
        ("dune-project", "(lang dune 3.0)"),
        ("geometry/dune", "(library (name geometry))"),
        ("geometry/geometry.ml", "let area side = side * side"),
        ("bin/dune", stanza),
        ("bin/main.ml", "let () = print_int (Geometry.area 2)"),
    ]);
    let output =
        typeblame().current_dir(folder.root()).args(["check", "--format=json", "bin/main.ml"]).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let fix = &report["errors"][0]["fixes"][0];
    assert_eq!(fix["mistake"], "missing-library", "{report}");
    assert_eq!(apply(stanza, fix), "(executable (name main)\n (libraries geometry))\n");
}

#[test]
fn an_installed_library_is_found_though_it_is_not_named_like_its_module() {
    let folder = Folder::with(&[
        ("site/hugenum/META", "version = \"1\""),
        ("site/hugenum/huge.mli", "val one : int"),
        ("app/dune-project", "(lang dune 3.0)"),
        ("app/dune", "(executable (name main))"),
        ("app/main.ml", "let one = Huge.one"),
    ]);
    let mut command = typeblame();
    command.current_dir(folder.root()).env("OCAMLPATH", folder.root().join("site")).args(["check", "app/main.ml"]);
    let shown = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert!(shown.contains("Add `hugenum` to the libraries"), "{shown}");
}

#[test]
fn a_fix_that_changes_the_meaning_is_never_first_and_never_sure() {
    for (source, harmful) in [
        ("let quarter = 1.0 / 4.0", "1 / 4"),
        ("let part = 3 / 4.0", "3 / 4"),
        (
            "let read channel =\n  let s = String.make 8 ' ' in\n  ignore (input channel s 0 8);\n  s",
            "(Bytes.of_string s)",
        ),
        ("let read ic (s : string) = let buffer = s in ignore (input ic buffer 0 4); s", "_string s"),
        ("let read ic (s : string) = let buffer = s in ignore (input ic buffer 0 4); s", "to_bytes s"),
        ("let sorted (l : int list) = Array.sort compare @@ l; l", "Array.of_list l;"),
        ("let push (s : int Seq.t) = Queue.add 1 s", "(Queue.of_seq s)"),
        ("let next r = incr r; !r\nlet after (n : int) = next n", "(ref n)"),
        ("let show (a : int) (b : int) = print_float (a / b)", "(a / b))"),
    ] {
        let error = only_error(source);
        let is_harmful =
            |fix: &Value| format!("{}\n", apply(source, fix)).replace('\n', " ").contains(&format!("{harmful} "));
        for (rank, fix) in error["fixes"].as_array().unwrap().iter().enumerate().filter(|(_, fix)| is_harmful(fix)) {
            assert!(rank > 0 && fix["confidence"] != "sure", "{source}: {fix}");
        }
    }
    first_fixes_give(&[
        ("let quarter = 1.0 / 4.0", "1.0 /. 4.0"),
        ("let mean a b = (a +. b) / 2", "(a +. b) /. 2.0"),
        ("let half x = x / 2.0", "x /. 2.0"),
        ("let spread (s : int) (n : int) = sqrt (s / n)", "float_of_int s /. float_of_int n"),
        ("let ratio a b : float = a / b", "a /. b"),
    ]);
}

#[test]
fn a_fix_is_sure_only_where_no_other_reading_is_sensible() {
    let confidence = |source| only_error(source)["fixes"][0]["confidence"].clone();
    assert_eq!(confidence("let size names = List.lenght names"), "sure");
    assert_eq!(confidence("let count1 = 1\nlet count2 = 2\nlet next = count + 1"), "likely");
    assert_eq!(confidence("let has l = exists (fun x -> x = 1) l && mem 1 l"), "likely");
    // `Float.max` treats `nan` otherwise than `max` does.
    assert_eq!(confidence("let y = round 2.5\nlet z = pow 2. 3.\nlet m = max nan 1.0"), "likely");
}
