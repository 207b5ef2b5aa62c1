//! What is not modelled raises no alarm, is counted, and hides nothing else.

use typeblame_types::Cause;

use crate::support::Checker;

#[test]
fn an_unknown_part_is_counted_and_blames_nothing() {
    let gadt = "type _ t = A : [%ext] t | B : int t\n";
    let texts = [
        "let f x = [%ext x] x 1 ^ x.field".to_owned(),
        "let f = function [%ext: int] | [%ext: bool] -> 1".to_owned(),
        "type t = A [@@deriving describe]\nlet s = describe A ^ describe".to_owned(),
        "let%ext x = 1\nlet y = x + 1, x ^ \"\"".to_owned(),
        format!("{gadt}let f : type a. a t -> a -> int = fun t x -> match t with A -> x 1 | B -> x"),
    ];
    for text in texts {
        let report = Checker::new().report(&format!("type r = {{ field : int }}\n{text}"));
        assert!(report.errors.is_empty() && report.unchecked > 0, "{text}: {report:?}");
    }
}

#[test]
fn an_error_beside_an_unknown_part_is_still_found() {
    assert_eq!(Checker::new().report("let f x = ignore [%ext]; x + 1.5").errors.len(), 1);
}

#[test]
fn effect_handlers_type_the_continuation() {
    let text = |reply: &str| {
        format!(
            "type _ eff += Ask : int eff\nexternal resume : ('a, 'b) continuation -> 'a -> 'b = \"resume\"\n\
             let run f = match f () with x -> x ^ \"\" | effect Ask, k -> resume k {reply}"
        )
    };
    assert!(Checker::new().report(&text("1")).errors.is_empty());
    assert_eq!(Checker::new().report(&text("true")).errors.len(), 1);
}

fn skipped(text: &str) -> (Vec<(Cause, usize)>, usize) {
    let review = Checker::new().review(text);
    (review.skipped.iter().collect(), review.report.expressions)
}

#[test]
fn every_expression_under_an_extension_is_skipped() {
    let lines = "ignore (1 + \"two\");\n".repeat(100);
    for text in [
        format!("let f () = let%ext x = 1 in {lines}()"),
        format!("let%ext f () = {lines}()"),
        format!("[%%ext {lines}]"),
    ] {
        let (causes, expressions) = skipped(&text);
        assert!(matches!(causes[..], [(Cause::Extension, 400..=600)]), "{causes:?}");
        assert!(expressions - causes[0].1 <= 1, "{expressions}");
    }
}

#[test]
fn each_cause_is_counted_apart_and_an_error_is_none() {
    assert_eq!(skipped("let x = lenght [] + 1").0, []);
    assert_eq!(skipped("let x = 1 +").0, [(Cause::Syntax, 1)]);
    assert_eq!(skipped("let x = [%ext]\nlet y = x, 1").0, [(Cause::Extension, 2)]);
}
