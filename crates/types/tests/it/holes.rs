//! What holes do to a program, and what a probe says of them.

use typeblame_types::Subject;

use crate::support::{Checker, find};

fn mends(text: &str, hole: &str) -> bool {
    Checker::new().subject(text, |subject| {
        assert!(!subject.failing().is_empty());
        subject.recheck(&[find(subject, text, hole)], &subject.failing()).conflicts.is_empty()
    })
}

#[test]
fn a_hole_is_a_value_so_it_can_make_a_definition_polymorphic() {
    let text = "let p = (fun x -> x), print_newline ()\nlet a = fst p 1\nlet b = fst p true";
    assert!(mends(text, "print_newline ()"));
    assert!(!mends(text, "print_newline"));
}

#[test]
fn a_hole_frees_the_weak_variable_that_its_item_fixed() {
    let text = "let r = ref []\nlet () = r := [1]\nlet () = r := [true]";
    assert!(mends(text, "1"));
    assert!(mends(text, "true"));
    assert!(!mends(text, "[]"));
}

#[test]
fn a_hole_can_take_away_the_type_that_chose_a_field() {
    let text = "type a = { x : int }\ntype b = { x : bool }\nlet make () : a = { x = 1 }\nlet n = (make 0).x + 1";
    Checker::new().subject(text, |subject| {
        let hole = find(subject, text, "make 0");
        assert_eq!(subject.recheck(&[hole], &subject.failing()).conflicts[0].given, [hole]);
    });
    assert!(mends(text, "0"));
}

#[test]
fn a_hole_in_a_functor_reaches_the_users_of_its_result() {
    let text = "module F (X : sig type t val x : t end) = struct let pair = X.x, 1 end\n\
                module M = F (struct type t = char let x = 'c' end)\n\
                let p : char * bool = M.pair";
    assert!(mends(text, "1"));
    assert!(!mends(text, "X.x"));
}

#[test]
fn a_signature_is_mended_inside_the_definition() {
    assert!(mends(
        "module M : sig val f : int -> string end = struct let f x = if x > 0 then x else failwith \"\" end",
        "if x > 0 then x else failwith \"\""
    ));
}

#[test]
fn only_the_definitions_that_a_clash_runs_through_are_expanded() {
    let text = "let one () = 1\nlet yes () = true\nlet bad = if yes () then one () else \"\"";
    Checker::new().subject(text, |subject: &dyn Subject| {
        assert_eq!(subject.recheck(&[], &subject.failing()).expanded, [find(subject, text, "1").item]);
    });
}

#[test]
fn a_probe_follows_what_is_wanted_through_later_definitions() {
    let text = "let size () = 1.5\nlet twice () = size ()\nlet n = twice () + 1";
    Checker::new().subject(text, |subject| {
        let hole = find(subject, text, "1.5");
        let probe = subject.probe(&[hole], &subject.failing(), hole);
        assert_eq!((probe.has.to_string(), probe.wanted.to_string()), ("float".into(), "int".into()));
        assert_eq!(&text[subject.span(*probe.mismatch.unwrap().wanted_trail.last().unwrap())], "+");
    });
}
