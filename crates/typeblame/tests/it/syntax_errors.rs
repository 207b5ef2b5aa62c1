//! Each syntax error is one error at the place of its edit, names its cause, and is mended by its first fix.

use serde_json::Value;

use crate::explanations::{apply, check, compiles};

/// A mistake, a part of its message, and programs. `«»` is the underline, and `⟦old⇒new⟧` an edit of the first fix.
#[rustfmt::skip]
pub const MISTAKES: &[(&str, &str, &[&str])] = &[
    ("missing-token", "`in` is missing", &[
        "let area r =\n  let pi = «3.14»⟦⇒ in⟧\n  pi *. r *. r",
        "let hyp a b =\nlet s = a *. a +. b *. «b»⟦⇒ in⟧\nsqrt s;;",
        "module M = struct\n  let f l =\n    let rec go = function\n      | [] -> 0\n      | _ :: t -> 1 + go «t»⟦⇒ in⟧\n    go l\nend",
    ]),
    ("missing-token", "`then` is missing", &[
        "let sign n = if n < «0»⟦⇒ then⟧ -1 else 1",
        "let f ok =\n  if «ok»⟦⇒ then⟧\n    print_string \"yes\"",
    ]),
    ("missing-token", "`done", &[
        "let () =\n  for i = 1 to 3 do\n    print_int «i»⟦⇒\n  done⟧\n\nlet x = 1",
        "let () =\r\n  while true do\r\n    print_int «1»⟦⇒\r\n  done;⟧\r\n  print_newline ()",
        "let sum n =\nlet s = ref 0 in\nfor i = 1 to n do\ns := !s + «i»⟦⇒\ndone;⟧\n!s;;",
    ]),
    ("missing-token", "`end` is missing", &[
        "module A = struct\n  module B = struct\n    let x = «1»⟦⇒\n  end⟧\n  let y = B.x\nend\nlet z = A.y",
        "let f c =\n  if c then begin\n    print_int 1;\n    print_int «2»⟦⇒\n  end⟧\n  else ()",
    ]),
    // Only the types tell where these go.
    ("missing-token", "`)` is missing", &[
        "let f l = List.nth (List.rev «l»⟦⇒)⟧ 0",
        "let f s = String.sub (String.trim «s»⟦⇒)⟧ 0 (String.length s)",
    ]),
    ("missing-token", "`(` is missing", &["let f a b = max a ⟦⇒(⟧«min» a b)", "let f l = List.map succ ⟦⇒(⟧«List».rev l)"]),
    ("missing-token", "one more `)`", &["let f x = print_int (succ (x + 1«)»⟦⇒)⟧"]),
    ("missing-token", "`]` is missing", &["let l = [1; 2; «3»⟦⇒]⟧\nlet n = List.length l"]),
    ("missing-token", "`;` is missing", &["let f x =\n  print_int «x»⟦⇒;⟧\n  let y = x + 1 in\n  print_int y"]),
    ("missing-token", "`val` is missing", &["module type S = sig\n  val empty : int\n  ⟦⇒val ⟧«add» : int -> int\nend"]),
    ("missing-token", "`=` is missing", &["class c = object\n  val n = 1\n  method «get»⟦⇒ =⟧ n\nend"]),
    ("missing-token", "cases follow", &["let rec sum l «=»⟦⇒ match l with⟧\n  | [] -> 0\n  | h :: t -> h + sum t"]),
    ("missing-token", "string is not closed", &[
        "let f () =\n  print_string («\"one»⟦⇒\"⟧);\n  print_string \"two\"",
        "let a = «\"one»⟦⇒\"⟧\nlet b = \"two\"\nlet c = a ^ b",
    ]),
    ("missing-token", "comment is not closed", &["let a = 1 «(*» one⟦⇒ *)⟧\nlet b = a (* two *)"]),
    ("extra-token", "one too many", &["let f x = x + 1⟦«)»⇒⟧", "let a = 0\nlet b = 1⟦ «in»⇒⟧\nlet c = b"]),
    ("extra-token", "top-level `let`", &[
        "let () = print_int 1⟦«;»⇒⟧\nlet x = 2",
        "module M = struct\n  let r = ref 0⟦«;»⇒⟧\n  let get () = !r\nend",
    ]),
    ("extra-token", "no case follows", &["let f n =⟦ «match n with»⇒⟧\n  if n < 0 then 0 else n"]),
    ("wrong-token", "`in` is needed here", &[
        "let f () =\n  let a = read_int ()⟦«;»⇒ in⟧\n  let b = read_int ()⟦;⇒ in⟧\n  a + b",
        "let f () =\n  let a = read_int ()⟦«;»⇒ in⟧\n  a + 1",
    ]),
    ("wrong-token", "`;` is needed here", &[
        "type t = { a : int⟦«,»⇒;⟧ b : int⟦,⇒;⟧ c : bool }",
        "let l = [1; 2⟦«;;»⇒;⟧ 3]",
    ]),
    ("wrong-token", "`::` is needed here", &["let first = function [] -> 0 | x⟦«:»⇒::⟧_ -> x"]),
    ("wrong-token", "in another order", &["type ⟦«tree 'a»⇒'a tree⟧ = Leaf of 'a", "type t = { l : ⟦«list<int>»⇒int list⟧ }"]),
    ("unfinished-code", "an expression is missing", &["let f x =\n  let y «=»⟦⇒ failwith \"TODO\"⟧ in\n  x + y"]),
    ("unfinished-code", "cannot end a definition", &["let f x =\n  let y = x + «1»⟦⇒ in failwith \"TODO\"⟧\n\nlet z = 2"]),
    ("sequence-before-else", "needs parentheses, or `begin … end`", &[
        "let f c = if c then ⟦⇒(⟧print_int 1«;» print_int 2⟦⇒)⟧ else ()",
        "let f n =\n  for i = 1 to n do\n    if i > 1 then⟦⇒ begin⟧\n      print_int i«;»\n      print_newline ()⟦⇒\n    end⟧\n    else ()\n  done",
    ]),
    ("sequence-before-else", "ends the `if`", &["let f c = if c then print_int 1⟦«;»⇒⟧ else ()"]),
    ("keyword-as-name", "is a keyword", &[
        "let f x =\n  let ⟦«val»⇒val_⟧ = x + 1 in\n  ⟦val⇒val_⟧ * 2",
        "type token = { ⟦«type»⇒type_⟧ : string }",
        "let range from ⟦«to»⇒to_⟧ = List.init (⟦to⇒to_⟧ - from) succ",
    ]),
    ("operator-as-comment", "starts a comment", &[
        "let product l = List.fold_left ⟦«(*)»⇒( * )⟧ 1 l\nlet one = product []",
        "let times = ⟦«(*.)»⇒( *. )⟧ (* floats *)",
        "let power = ⟦«(**)»⇒( ** )⟧",
    ]),
    ("curried-constructor", "as one tuple", &[
        "type t = P of int * int\nlet f (P ⟦⇒(⟧«a⟦⇒,⟧ b»⟦⇒)⟧) = a + b",
        "type t = L | N of t * int * t\nlet f = function L -> 0 | N ⟦⇒(⟧«_⟦⇒,⟧ v⟦⇒,⟧ _»⟦⇒)⟧ -> v",
    ]),
    ("curried-constructor", "one argument only", &["let f x : int option = Some ⟦⇒(⟧«succ x»⟦⇒)⟧"]),
    ("tuple-type", "written with `*`", &[
        "let f (p : (int⟦«,»⇒ *⟧ string)) = fst p",
        "type point = (float⟦«,»⇒ *⟧ float⟦,⇒ *⟧ float)",
        "type t = Rect of ⟦(⇒⟧float⟦«,»⇒ *⟧ float⟦)⇒⟧",
    ]),
    ("value-as-pattern", "a pattern cannot name one", &[
        "let f = function ⟦«Int.max_int»⇒v⟧⟦⇒ when v = Int.max_int⟧ -> 0 | n -> n",
        "let f = function Some ⟦«Float.pi»⇒v⟧⟦⇒ when v = Float.pi⟧ -> true | _ -> false",
    ]),
    ("value-as-pattern", "cannot compare", &["let f = function n⟦⇒ when n⟧ «<» 0 -> 0 | n -> n"]),
    ("foreign-syntax", "other languages", &[
        "type t = { a : int; b : string }\nlet r = {a⟦«:»⇒ =⟧ 1⟦,⇒;⟧ b⟦:⇒ =⟧ \"x\"}",
        "type t = { a : int; b : string }\nlet make x y = { a⟦«:»⇒ =⟧ x; b⟦:⇒ =⟧ y }",
        "let f = function 0 ⟦«=>»⇒->⟧ 1 | n ⟦=>⇒->⟧ n",
        "let f l = List.map (⟦⇒fun ⟧x ⟦«=>»⇒->⟧ x + 1) l",
        "let f n = if n < 0 then 0 ⟦«elif»⇒else if⟧ n > 9 then 9 else n",
        "let f n = ⟦⇒if ⟧n > 0 ⟦«?»⇒then⟧ 1 ⟦:⇒else⟧ 2",
    ]),
    ("foreign-syntax", "starts no comment", &["⟦«// adds one»⇒(* adds one *)⟧\nlet f x = x + 1"]),
    ("conflict-markers", "git's conflict markers", &[
        "let a = 1\n⟦«<<<<<<< HEAD»\n⇒⟧let b = 2\n⟦=======\nlet b = 3\n>>>>>>> other\n⇒⟧let c = a + b",
        // Only the second side has what the rest needs.
        "let f x =\n⟦«<<<<<<< HEAD»\n  let y = x in\n||||||| base\n=======\n⇒⟧  let z = x in\n⟦>>>>>>> other\n⇒⟧  z + 1",
        "let a = 1\n⟦«>>>>>>> other»\n⇒⟧let b = a",
    ]),
    ("wrong-label", "needs a `~`", &[
        "let make ~size = Array.make size 0\nlet a = make ⟦«size:»⇒~size:⟧3",
        "let area ~w ~h = w * h\nlet f a = area ⟦«w:»⇒~w:⟧a ⟦h:⇒~h:⟧a + 1",
    ]),
    ("missing-parentheses", "parentheses", &[
        "let f l = List.map ⟦⇒(⟧«fun» x -> x + 1⟦⇒)⟧ l",
        "module S = Set.Make ⟦⇒(⟧«String»⟦⇒)⟧",
        "type ⟦⇒(⟧«'a⟦⇒,⟧ 'b»⟦⇒)⟧ pair = 'a * 'b",
    ]),
    ("capital-name", "must start", &[
        "type ⟦«Colour»⇒colour⟧ = Red | Green",
        "module ⟦«utils»⇒Utils⟧ = struct let id x = x end\nlet one = Utils.id 1",
    ]),
    ("spelling", "is no keyword", &["let f c = if c ⟦«than»⇒then⟧ 1 else 2"]),
    ("missing-let", "starts an expression", &["let x = 3\n⟦⇒let () = ⟧«if» x > 2 then print_int x\nlet y = x"]),
    // These parse, but as something else.
    ("missing-let", "Without `let`", &["let a = 1\n⟦⇒let ⟧«double» n = n * 2\nlet b = double a"]),
    ("missing-semicolon", "Without `;`", &["type t = { a : bool; b : int }\nlet r = { a = «true»⟦⇒;⟧ b = 1 }"]),
    ("missing-semicolon", "Without `;`", &["let f n =\n  Printf.printf \"%d\" «n»⟦⇒;⟧\n  print_int n"]),
    ("missing-else", "Without `else`", &["let f c = if c then «None»⟦⇒ else⟧ (Some 1)", "let f n = if n < 0 then «0»⟦⇒ else⟧ n * 2"]),
    ("missing-operator", "Without `=`", &["let f (n : int) = if «n»⟦⇒ =⟧ 0 then 1 else n"]),
    ("missing-token", "Without `->`", &[
        "let add : int -> «int»⟦⇒ ->⟧ int = ( + )",
        "let f = function «None»⟦⇒ ->⟧ 0 | Some n -> n",
    ]),
];

/// The text before or after its edits, which keeps the marks of its underline.
fn version(marked: &str, is_fixed: bool) -> String {
    let mut parts = marked.split('⟦');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let (edit, rest) = part.split_once('⟧').unwrap();
        let (old, new) = edit.split_once('⇒').unwrap();
        text += &format!("{}{rest}", if is_fixed { new } else { old });
    }
    text + "\n"
}

fn errors(source: &str) -> Vec<Value> {
    let report: Value = serde_json::from_str(&check(source, &["--format", "json"])).unwrap();
    report["errors"].as_array().unwrap().clone()
}

fn underlined(source: &str, error: &Value) -> String {
    let place = &error["sources"][0]["locations"][0];
    let [start, end] = ["start", "end"].map(|side| place[side]["offset"].as_u64().unwrap() as usize);
    format!("{}«{}»{}", &source[..start], &source[start..end], &source[end..])
}

#[test]
fn each_mistake_is_one_error_that_its_first_fix_mends() {
    let mut complaints = Vec::new();
    for &(mistake, words, marked) in MISTAKES {
        for marked in marked {
            let (marked, fixed) = (version(marked, false), version(marked, true).replace(['«', '»'], ""));
            let source = marked.replace(['«', '»'], "");
            let errors = errors(&source);
            let (error, fix) = (&errors[0], &errors[0]["fixes"][0]);
            let found = (
                errors.len(),
                underlined(&source, error),
                fix["mistake"].as_str(),
                fix.get("edits").map(|_| apply(&source, fix)),
            );
            let is_told =
                error["message"].as_str().unwrap().contains(words) && error["sources"][0]["witness"] == fix["edits"];
            if found != (1, marked.clone(), Some(mistake), Some(fixed.clone())) || !is_told {
                complaints.push(format!("{marked}gives {found:?}\n{}\n", error["message"]));
            }
            assert!(compiles(&fixed) && !compiles(&source), "{marked}");
        }
    }
    assert!(complaints.is_empty(), "\n{}", complaints.join("\n"));
}

#[test]
fn several_mistakes_of_one_definition_are_each_reported() {
    let source = "let f l =\n  let n = List.length l\n  let m = List.map (fun x => x + n) l in\n  if m = [] 0 else 1\n";
    let errors = errors(source);
    let fixed = errors.iter().rev().fold(source.to_owned(), |text, error| apply(&text, &error["fixes"][0]));
    assert_eq!(errors.len(), 3);
    assert_eq!(
        fixed,
        "let f l =\n  let n = List.length l in\n  let m = List.map (fun x -> x + n) l in\n  if m = [] then 0 else 1\n"
    );
}

#[test]
fn a_fix_is_sure_only_if_no_other_reading_types() {
    let first = |source: &str| errors(source)[0]["fixes"][0]["confidence"].clone();
    assert_eq!(first("let f l = List.nth (List.rev l 0\n"), "sure");
    assert_eq!(first("let f a b = 2 * (a + b - 1\n"), "likely");
}

#[test]
fn a_marker_in_a_string_or_a_comment_is_no_conflict() {
    let markers = "\n<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n";
    let errors = errors(&format!("let s = \"{markers}\" (*{markers}*)\nlet n = s + 1\n"));
    assert_eq!(errors.iter().map(|error| &error["kind"]).collect::<Vec<_>>(), ["type"]);
}

#[test]
fn only_a_format_tells_where_a_call_ends() {
    for (source, fixed) in [
        ("let f l = String.concat \", \" List.map string_of_int l\n", "(List.map string_of_int l)"),
        ("let pad s n = s ^ string_of_int n\nlet f n = pad \"%d\" max n 1\n", "(max n 1)"),
        ("let f g s = Filename.concat \"dir\" String.map g s\n", "(String.map g s)"),
    ] {
        assert!(apply(source, &errors(source)[0]["fixes"][0]).contains(fixed), "{source}");
    }
}
