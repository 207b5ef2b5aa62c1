//! Fixes of declarations, signatures and binders, and when a use is blamed instead.

use crate::fixes::{first_fixes_give, only_error, underlined};

#[test]
fn a_declaration_gets_what_its_uses_need() {
    first_fixes_give(&[
        (
            "type shape = Rect of float\nlet area (Rect (w, h)) = w *. h\nlet tile = Rect (2., 3.)",
            "Rect of (float * float)",
        ),
        (
            "module type SHOW = sig type t val show : t -> string end\nlet all (type a) (module S : SHOW) (xs : a list) = List.map S.show xs",
            "SHOW with type t = a)",
        ),
        ("type tree = Leaf | Node of tree * 'a * tree", "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree"),
        ("type box = { item : 'item }", "type 'item box"),
        ("type event = [> `Click | `Key of char ]", "= [ `Click"),
        (
            "module Ast = struct type op = Plus | Minus let sign = function Plus -> 1 | Minus -> -1 end\ntype op = Plus | Minus\nlet flip = function Plus -> Minus | Minus -> Plus\nlet sign op = Ast.sign (flip op)",
            "type op = Ast.op = Plus",
        ),
        (
            "type _ column = Age : int column | Size : int column | Name : string column\nlet zero : type a. a column -> a = function Age | Size -> 0 | Name -> \"\"",
            "Age -> 0 | Size -> 0",
        ),
    ]);
}

#[test]
fn an_exception_or_an_added_constructor_gets_the_argument_that_its_uses_need() {
    first_fixes_give(&[
        (
            "exception Overdrawn of int\nlet take b n = if n > b then raise (Overdrawn (n -. b)) else b -. n\nlet () = try ignore (take 1. 2.) with Overdrawn by -> print_float by",
            "Overdrawn of float",
        ),
        (
            "exception Bad_token of char\nlet word s = if s = \"\" then raise (Bad_token \"end\") else s\nlet num s = if s = \"x\" then raise (Bad_token s) else 0\nlet () = try ignore (word \"\") with Bad_token t -> print_endline t",
            "Bad_token of string",
        ),
        (
            "type event = ..\ntype event += Key of int\nlet a = Key 'a' and b = Key 'b'\nlet is_quit = function Key 'q' -> true | _ -> false",
            "Key of char",
        ),
        (
            "type token = Plus | Number\nlet value = function Number n -> n + 0 | Plus -> 0\nlet one = Number 1",
            "Number of int",
        ),
    ]);
}

#[test]
fn a_declared_type_keeps_its_variables_when_it_is_wrapped_or_unwrapped() {
    first_fixes_give(&[
        (
            "type 'a rose = Rose of 'a * 'a list\nlet rec count (Rose (_, kids)) = List.fold_left (fun n k -> n + count k) 1 kids\nlet t = Rose (1, [ Rose (2, []) ])",
            "'a * 'a rose list",
        ),
        (
            "type 'a heap = Tip | Fork of 'a heap list * 'a * 'a heap\nlet single x = Fork (Tip, x, Tip)\nlet rec size = function Tip -> 0 | Fork (l, _, r) -> size l + 1 + size r",
            "Fork of 'a heap * 'a",
        ),
        (
            "type 'a tree = Leaf | Node of 'a * 'a * 'a tree\nlet rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r\nlet rec depth = function Leaf -> 0 | Node (l, _, r) -> 1 + max (depth l) (depth r)",
            "Node of 'a tree * 'a * 'a tree",
        ),
    ]);
}

#[test]
fn a_constructor_of_a_gadt_gets_the_index_that_its_uses_need() {
    first_fixes_give(&[
        (
            "type _ term = Num : int -> int term | Lt : int term * int term -> int term | If : bool term * 'a term * 'a term -> 'a term\nlet rec run : type a. a term -> a = function\n  | Num n -> n\n  | Lt (a, b) -> run a < run b\n  | If (c, a, b) -> if run c then run a else run b\nlet v = run (If (Lt (Num 1, Num 2), Num 3, Num 4))",
            "-> bool term | If",
        ),
        (
            "type _ key = Port : string key | Host : string key\nlet default : type a. a key -> a = function Port -> 80 | Host -> \"localhost\"\nlet () = print_int (default Port)",
            "Port : int key",
        ),
    ]);
}

#[test]
fn a_functor_is_given_the_type_that_its_module_is_used_with() {
    first_fixes_give(&[
        (
            "module Seen = Set.Make (String)\nlet s = Seen.add 3 (Seen.singleton 1)\nlet () = Seen.iter print_int s",
            "Set.Make (Int)",
        ),
        (
            "module Count = Map.Make (Int)\nlet tally text = String.fold_left (fun m c -> Count.add c 1 m) Count.empty text\nlet () = Count.iter (fun c n -> print_char c; print_int n) (tally \"abc\")",
            "Map.Make (Char)",
        ),
        (
            "module Cells = Set.Make (struct type t = int let compare = compare end)\nlet start = Cells.singleton (0, 0)\nlet step s = Cells.fold (fun (x, y) -> Cells.add (x + 1, y)) s s",
            "type t = int * int",
        ),
        (
            "module Names = Set.Make (String)\nlet s = Names.add \"a\" Names.empty\nlet t = Names.add 3 s",
            "Set.Make (String)",
        ),
        (
            "module type KEY = sig type t end\nlet none (type k) (module _ : KEY with type t = k) : k list = []\nlet keys = none (module Int)\nlet has_a = List.mem \"a\" keys\nlet line = String.concat \",\" keys",
            "(module String)",
        ),
    ]);
}

#[test]
fn a_field_that_is_used_at_two_types_takes_the_variable_of_its_record() {
    first_fixes_give(&[
        (
            "type 'a logger = { around : string -> (unit -> 'a) -> 'a }\nlet run (l : 'a logger) =\n  let n = l.around \"n\" (fun () -> 1) in\n  let s = l.around \"s\" (fun () -> \"x\") in\n  String.length s + n",
            "(l : logger)",
        ),
        (
            "type 'a sorter = { sort : 'a list -> 'a list; name : string }\nlet both s = (s.sort [ 1; 2 ], s.sort [ \"a\" ])",
            "type sorter = { sort : 'a. 'a list",
        ),
    ]);
}

#[test]
fn the_variable_of_a_last_case_is_narrowed_to_the_tags_that_are_left() {
    first_fixes_give(&[
        (
            "type basic = [ `Circle of float | `Square of float ]\nlet area : basic -> float = function `Circle r -> r *. r | `Square s -> s *. s\nlet any = function `Rect (w, h) -> w *. h | other -> area other",
            "#basic as other",
        ),
        (
            "let digit = function `Zero -> 0 | `One -> 1\nlet value v = match v with `Many n -> n | rest -> digit rest",
            "(`One | `Zero) as rest",
        ),
    ]);
}

#[test]
fn one_use_does_not_outweigh_a_declaration() {
    for (source, declared) in [
        ("module Ids = Set.Make (Int)\nlet note word ids = Ids.add (String.trim word) ids", "Int"),
        ("exception Failed of string\nlet check (n : int) = if n < 0 then raise (Failed n)", "string"),
        ("type 'a sink = { push : 'a -> unit }\nlet send s age = s.push \"age\"; s.push (age + 1)", "'a -> unit"),
    ] {
        assert_ne!(underlined(source, &only_error(source)), declared, "{source}");
    }
}

#[test]
fn a_new_type_in_a_declaration_is_never_sure() {
    let error = only_error("type event = Key of int\nlet keys = [ Key 'a'; Key 'b'; Key 'c' ]");
    assert_eq!([&error["fixes"][0]["mistake"], &error["fixes"][0]["confidence"]], ["wrong-declaration", "likely"]);
}

#[test]
fn no_case_is_narrowed_so_that_its_match_loses_a_tag() {
    let error = only_error(
        "type dir = [ `Up | `Down ]\nlet move (d : dir) = d = `Up\n\
         let step (key : [ dir | `Quit | `Help ]) = match key with `Quit -> false | d -> move d",
    );
    assert!(!error["fixes"].to_string().contains("#dir as"), "{error}");
}
