//! Large inputs, under caps on memory and processor time. Within the limits they are localized; past them, refused.

use std::process::Command;

use serde_json::Value;

use crate::Folder;

const CAPS: &str = "ulimit -v 2000000 && ulimit -t 20 && exec timeout 120 \"$@\"";

/// The exit status, the standard output and the standard error.
pub fn capped(folder: &Folder, arguments: &[&str]) -> (Option<i32>, String, String) {
    let mut command = Command::new("sh");
    command.args(["-c", CAPS, "sh", env!("CARGO_BIN_EXE_typeblame"), "check", "--format=json"]).args(arguments);
    let output = command.current_dir(folder.root()).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code(), out, err)
}

/// The text of each first source's locations, and the notices, of a text that has errors.
fn examine<'a>(text: &'a str, flags: &[&str]) -> (Vec<&'a str>, Vec<String>) {
    let (code, out, err) = capped(&Folder::with(&[("big.ml", text)]), &[&["big.ml"], flags].concat());
    assert_eq!(code, Some(1), "{err}");
    let report: Value = serde_json::from_str(&out).unwrap();
    let all = |list: &Value| list.as_array().unwrap().clone();
    let offset = |point: &Value| point["offset"].as_u64().unwrap() as usize;
    let locations = all(&report["errors"]).into_iter().flat_map(|error| all(&error["sources"][0]["locations"]));
    let blamed = locations.map(|at| &text[offset(&at["start"])..offset(&at["end"])]).collect();
    (blamed, all(&report["notices"]).iter().map(|notice| notice["message"].to_string()).collect())
}

/// `count` pieces, of which the one in the middle is given the slip `"slip"` in place of its number.
fn repeated(count: usize, piece: impl Fn(usize, &str) -> String) -> String {
    (0..count).map(|n| piece(n, &if n == count / 2 { "\"slip\"".to_owned() } else { n.to_string() })).collect()
}

#[track_caller]
fn assert_localized(text: &str) {
    assert_eq!(examine(text, &[]), (vec!["\"slip\""], Vec::new()));
}

/// The definition alone is refused, with a notice: an error after it is still found.
#[track_caller]
fn assert_refused(definition: &str) {
    let text = format!("{definition}\nlet after = [ 1; 2; \"slip\"; 4 ]\n");
    let (blamed, notices) = examine(&text, &[]);
    assert_eq!(blamed, ["\"slip\""]);
    assert!(!notices.is_empty() && notices.iter().all(|notice| notice.contains("not checked")), "{notices:?}");
}

#[test]
fn a_list_of_20_000_elements() {
    assert_localized(&format!("let all = [\n{}]", repeated(20_000, |_, value| format!("{value};\n"))));
}

#[test]
fn a_chain_of_20_000_conses() {
    assert_localized(&format!("let all =\n{}[]", repeated(20_000, |_, value| format!("{value} ::\n"))));
}

#[test]
fn a_match_of_5_000_cases() {
    let cases = repeated(5000, |n, value| format!("| {n} -> {value}\n"));
    assert_localized(&format!("let f x = match x with\n{cases}| _ -> 0"));
}

#[test]
fn a_type_of_5_000_constructors() {
    let constructors = repeated(5000, |n, _| format!("| C{n}\n"));
    let cases = repeated(5000, |n, value| format!("| C{n} -> {value}\n"));
    assert_localized(&format!("type t =\n{constructors}let f = function\n{cases}"));
}

#[test]
fn a_sequence_of_10_000_steps() {
    let steps = repeated(10_000, |_, value| format!("ignore (1 + {value});\n"));
    assert_localized(&format!("let () =\n{steps}()"));
}

#[test]
fn a_chain_of_5_000_lets() {
    let lets = repeated(5000, |_, value| format!("let x = x + {value} in\n"));
    assert_localized(&format!("let f x =\n{lets}x"));
}

#[test]
fn hundreds_of_errors() {
    let text: String = (0..500).map(|n| format!("let f{n} x = [ x + {n}; \"slip\"; x ]\n")).collect();
    assert_eq!(examine(&text, &[]).0, ["\"slip\""; 500]);
}

#[test]
fn hundreds_of_errors_in_one_definition() {
    let steps: String = (0..300).map(|n| format!("ignore [ {n}; \"slip\"; {n} ];\n")).collect();
    let text = format!("let () =\n{steps}()");
    assert_eq!(examine(&text, &["--cost=size"]).0, ["\"slip\""; 300]);
    // The learned cost may find one large location cheaper than 300 small ones.
    assert_eq!(examine(&text, &[]).0.concat().matches("\"slip\"").count(), 300);
}

#[test]
fn parentheses_200_000_deep_are_refused() {
    assert_refused(&format!("let deep = {}1{}", "(".repeat(200_000), ")".repeat(200_000)));
}

#[test]
fn modules_10_000_deep_are_refused() {
    assert_refused(&format!("{}{}", "module M = struct ".repeat(10_000), "end ".repeat(10_000)));
}

#[test]
fn types_that_double_40_times_are_refused() {
    let doublings: String = (1..=40).map(|n| format!("let f{n} x = f{0} (f{0} x) in\n", n - 1)).collect();
    assert_refused(&format!("let huge =\nlet f0 x = (x, x) in\n{doublings}f40"));
    assert_refused(&format!("let f0 x = (x, x)\n{}", doublings.replace(" in\n", "\n")));
}

#[test]
fn modules_that_double_30_times_are_refused() {
    let doubled = |line: fn(usize, usize) -> String| (1..=30).map(|n| line(n, n - 1)).collect::<String>();
    let functors = doubled(|n, last| format!("module F{n} (X : S0) = F{last} (F{last} (X))\n"));
    let signatures = doubled(|n, last| format!("module type S{n} = sig module A : S{last} module B : S{last} end\n"));
    for doublings in [functors, signatures] {
        let start = "module type S0 = sig type t end\nmodule F0 (X : S0) = struct type t = A of X.t end";
        assert_refused(&format!("{start}\n{doublings}"));
    }
}

#[test]
fn a_match_of_signatures_that_never_ends_is_refused() {
    assert_refused(
        "module type J = sig
           module type A
           module F : functor (X : sig module type A = A module F : A -> sig end end) -> sig end
         end
         module type I = sig module type A = J module F : J -> sig end end
         module Loop (X : I) = (X : J)",
    );
}

#[test]
fn a_value_that_doubles_40_times_can_be_misused() {
    let doublings: String = (1..=40).map(|n| format!("let x{n} = (x{0}, x{0})\n", n - 1)).collect();
    let text = format!("let x0 = 0\n{doublings}let _ = x40 + 1\nlet after = [ 1; \"slip\"; 3 ]");
    assert!(examine(&text, &[]).0.contains(&"\"slip\""));
}

#[test]
fn a_path_that_doubles_40_times_is_compared_and_printed() {
    let doublings: String = (1..=40).map(|n| format!("module F{n} (M : S) = F{} (P (M) (M))\n", n - 1)).collect();
    let text = format!(
        "module type S = sig type t end
         module P (A : S) (B : S) = struct type t = Pair of A.t * B.t end
         module F0 (M : S) = P (M) (M)
         {doublings}
         module Known = F40 (Int)
         module Vague = F40 (Missing)
         let same (x : Known.t) : Vague.t = x
         let first (Known.Pair (a, _)) = a + 1
         let close (module M : S) = let module Own = F40 (M) in fun (_ : Own.t) -> ()
         let after = [ 1; \"slip\"; 3 ]"
    );
    let (mut blamed, notices) = examine(&text, &[]);
    blamed.sort_unstable();
    assert_eq!((blamed, notices), (vec!["\"slip\"", "Missing", "Own.t", "a"], Vec::new()));
}

#[test]
fn a_file_of_100_mb_is_refused() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.root().join("big.ml")).unwrap().set_len(100 << 20).unwrap();
    let (code, _, err) = capped(&folder, &["big.ml"]);
    assert!(code == Some(2) && err.contains("too large: the limit is 16 MiB"), "{err}");
}
