//! A sentence is printed only where it is true, and names what it speaks of.

use serde_json::Value;

use crate::{Folder, ROOMS, typeblame};

fn check(files: &[(&str, &str)], format: &str) -> String {
    let folder = Folder::with(files);
    let output = typeblame().current_dir(folder.root()).args(["check", "--format", format, "."]).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{files:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn errors(files: &[(&str, &str)]) -> Vec<Value> {
    let lines = check(files, "json");
    let reports = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    reports.flat_map(|report| report["errors"].as_array().unwrap().clone()).collect()
}

/// Each program's output has the first words, and not the second.
fn assert_says(rows: &[(&str, &str, &str)]) {
    for (source, said, unsaid) in rows {
        let shown = check(&[("case.ml", source)], "human");
        assert!(shown.contains(said) && !shown.contains(unsaid), "{shown}");
    }
}

#[test]
fn a_hidden_comparison_is_said_to_compare_one_type_only_if_it_does() {
    let ints =
        "module Ints = struct let ( = ) (a : int) b = a = b end\nopen Ints\nlet is_root user = user = \"root\"\n";
    assert_says(&[
        (ints, "compares only values of type `int`", "`List"),
        ("open List\nlet order (a : int) b = compare a b + 1\n", "hides `Stdlib.compare`", "compares only"),
        ("open String\nlet later (a : float) b = compare a b > 0\n", "`String.compare`", "of type `int`"),
    ]);
}

#[test]
fn a_bind_is_spoken_of_only_where_there_is_one() {
    let bind = "let ( >>= ) = Option.bind\nlet f a = Some () >>= Some (a + 1)\n";
    assert_says(&[
        (bind, "right side of a bind", "`fun` makes"),
        ("let twice f = f (); f ()\nlet () = twice (print_int 1)\n", "Add `fun () ->`", "bind"),
        ("let () = at_exit (print_string \"bye\")\n", "Add `fun () ->`", "bind"),
    ]);
}

#[test]
fn mutable_is_spoken_of_only_where_it_can_be_written() {
    assert_says(&[
        ("let f () = let n = 0 in n <- 1\n", "`n` is an ordinary variable", "`mutable`"),
        ("let reset total = total <- 0\n", "`total` is an ordinary variable", "`mutable`"),
        ("class c = object val n = 0 method set = n <- 1 end\n", "`mutable`", "ordinary"),
    ]);
}

#[test]
fn an_optional_parameter_is_no_cycle() {
    assert_says(&[
        ("module M : sig val id : 'a -> 'a end = struct let id ?n x = ignore n; x end\n", "`?n`", "itself"),
        ("let pad ?n x = ignore n; x\nlet all = [ pad; fun x -> x ]\n", "`?n`", "itself"),
        (
            "module M : sig val v : int -> ('a, 'b) Hashtbl.t end = struct let v = Hashtbl.create end",
            "`?random`",
            "itself",
        ),
    ]);
}

#[test]
fn a_format_is_told_by_its_arguments() {
    assert_says(&[
        ("let () = Printf.printf \"%d apples\" 3 4\n", "takes 1 argument, but is given 2", "format6"),
        ("let f a = Printf.sprintf \"%s: %d\" a 3 4.0\n", "takes 2 arguments, but is given 3", "format6"),
        ("let f out : unit = Printf.fprintf out \"done\" 1\n", "but is given 1", "format6"),
    ]);
}

#[test]
fn an_argument_that_is_left_out_is_named() {
    assert_says(&[
        (
            "let post weight zone = weight + zone\nlet () = print_int (post 1)\n",
            "second argument (`zone : int`)",
            "may lack",
        ),
        ("let pad ~width s = s ^ String.make width ' '\nlet n = String.length (pad \"a\")\n", "`~width`", "may lack"),
        ("let () = print_string (String.sub \"abc\" 1)\n", "third argument (of type `int`)", "may lack"),
        ("let f = String.sub ~from:1 2 3\n", "no parameter with the label `~from`", "would fit"),
    ]);
}

#[test]
fn a_tag_is_not_lost_among_backquotes() {
    assert_says(&[("let f (x : [ `A ]) = x\nlet y = f `B\n", "“`B”", "``")]);
}

#[test]
fn an_operator_is_not_said_to_be_like_another_that_does_not_fit() {
    assert_says(&[("let f a = a >>= fun b -> b\n", "`>>=` is not defined here", "Did you mean")]);
}

#[test]
fn a_type_that_is_piped_into_a_call_is_not_its_result() {
    let source = "let ( >> ) x f = f x\nlet find key (l : (string * int) list) = List.assoc key l\n\
                  let table = 2.5\nlet a = table >> find \"a\"\nlet b = table >> find \"b\"\n";
    assert_says(&[(source, "`table`", "the result of `find`")]);
}

#[test]
fn a_missing_member_names_the_signature_and_the_module() {
    let sealed = "module type KEY = sig val hash : int end\nmodule Id : KEY = struct end\n";
    let applied = "module Id = struct type t = int end\nmodule Ids = Set.Make (Id)\n";
    assert_says(&[
        (sealed, "The signature `KEY` declares the value `hash`, but the module `Id`", "the module does"),
        (applied, "The functor `Set.Make` needs the value `compare`, but its argument `Id`", "signature"),
    ]);
}

#[test]
fn values_that_a_file_lacks_are_one_error_on_no_other_value() {
    let source = "open List\nlet first = hd\nlet last l = hd (rev l)\n";
    let interface = "val first : 'a list -> 'a\nval length : 'a list -> int\nval rev : 'a list -> 'a list\n";
    let [error] = &errors(&[("a.ml", source), ("a.mli", interface)])[..] else { panic!("one error was expected") };
    assert!(error["message"].as_str().unwrap().contains("`a.mli` declares the values `length` and `rev`"), "{error}");
    let place = &error["sources"][0]["locations"][0];
    let [start, end] = ["start", "end"].map(|side| place[side]["offset"].as_u64().unwrap() as usize);
    assert_eq!(source[start..end].trim(), "");
}

#[test]
fn each_use_of_one_unknown_name_is_the_same_error() {
    assert_eq!(errors(&[("a.ml", "let f a b = size a + size b\nlet g c = size c\n")]).len(), 1);
    assert_eq!(errors(&[("a.ml", "let f a b = size a + depth b\n")]).len(), 2);
}

#[test]
fn the_compiler_is_said_to_point_only_at_the_first_error() {
    for earlier in ["let a = 1 + \"x\"", "let a = missing", "type a = missing"] {
        let shown = check(&[("case.ml", &format!("{earlier}\n{ROOMS}"))], "human");
        assert!(shown.contains("`*` needs") && !shown.contains("will point at `3.5`"), "{shown}");
    }
    assert_says(&[(&format!("{ROOMS}let a = missing\n"), "the compiler will point at `3.5`", "at `missing`")]);
}

#[test]
fn a_construct_that_only_has_the_error_inside_it_is_no_candidate() {
    let halves = "let half x = x / 2\nlet () = print_float (half 3.0 +. half 4.0)\n";
    assert_says(&[
        (ROOMS, "`area` at 4:17 and `area` at 5:14", "`let kitchen"),
        (halves, "could also be in", "`print_float"),
    ]);
}

#[test]
fn a_value_behind_a_signature_is_not_said_to_be_undefined() {
    let source = "module Temp : sig end = struct let zero = 0 end\nlet n = Temp.zero\n";
    assert_says(&[(source, "`Temp` exports no such name", "not defined")]);
}

#[test]
fn evidence_names_the_code_that_gives_the_type() {
    let printed = "let show n =\n  Printf.printf \"%d\" n\nlet () = show 1\nlet title n = \"No. \" ^ show n\n";
    let padded = "let pad ~width ~fill s = s ^ String.make width fill\nlet () = print_endline (pad ~width:1 \"a\")\n";
    let tags = "let code = function\n  | `Red -> 1\n  | `Blue -> 2\nlet n = code `Green\n";
    assert_says(&[
        (printed, "the result of `Printf.printf` with this format", "comes from `\"%d\"`"),
        (padded, "the parameter `fill`", "the parameter `s`"),
        (tags, "the patterns of these cases", "the pattern “"),
    ]);
}

#[test]
fn a_position_among_labels_says_so() {
    let source = "let make ?(size = 4) () = Buffer.create size\nlet n = Buffer.length (make ~size:1)\n";
    assert_says(&[(source, "its first unlabelled argument", "first argument")]);
}

#[test]
fn a_package_whose_module_type_is_known_is_not_said_to_need_one() {
    let source = "module type KEY = sig type t end\nlet none (type k) (module _ : KEY with type t = k) : k list = []\n\
                  let keys = none (module Int)\nlet has_one = List.mem [ 1 ] keys\nlet all = List.concat keys\n";
    assert_says(&[(source, "of `(module Int)`", "known module type")]);
}

#[test]
fn a_part_of_an_annotation_is_not_taken_for_the_whole() {
    let source = "let half n = if n > 0 then Some n else None\nlet run s : (int * int) list = List.map (fun n -> (n, half n)) s\n";
    assert_says(&[(source, "This part of the annotation says `int`", "Change the annotation")]);
}

#[test]
fn the_compiler_is_not_said_to_point_at_a_record_that_lacks_a_field() {
    let source = "type a = { name : string; size : int }\ntype b = { name : string }\nlet f c = (c.name, c.size)\n";
    assert_says(&[(source, "both have the field `name`", "will point")]);
}

#[test]
fn a_functor_that_is_not_applied_is_named_once() {
    let source = "module Names = Set.Make\nlet seen = Names.empty\nlet add n = Names.add n seen\n";
    let [error] = &errors(&[("a.ml", source)])[..] else { panic!("one error was expected") };
    assert!(error["message"].as_str().unwrap().starts_with("`Names` is a functor"), "{error}");
}

#[test]
fn a_longer_operator_is_no_similar_function() {
    assert_says(&[("let cube (n : int) = n ** 3\n", "Compute the power", "n * 3")]);
}
