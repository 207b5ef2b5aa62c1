//! The default cost.

use typeblame_localize::{Cost, Learned};

use crate::answer::answer;
use crate::support::{typed, under};

fn features(text: &str) -> Vec<Vec<f32>> {
    let samples = typed(text, |subject| Learned::embedded().samples(subject).unwrap());
    samples.into_iter().map(|sample| sample.features).collect()
}

#[test]
fn no_feature_depends_on_names_or_layout() {
    let plain = "type shape = Dot | Line of int
let size s = match s with Dot -> 0 | Line n -> n
let total l unused = let step acc s = acc + size acc in List.fold_left step 0 l";
    let renamed = "type int32 = (* a comment *) | Zero
  | More of int ;;
let fst raise = (match (raise) with | Zero -> 0
  | More not -> not) ;;
let   sqrt incr _x =
  let failwith hd tl = (hd + (fst hd)) in
  begin List.fold_left failwith 0 incr end";
    assert!(features(plain).len() > 5);
    assert_eq!(features(plain), features(renamed));
}

#[test]
fn usual_mistakes_are_blamed_where_they_were_made() {
    let cases = [
        ("let area r = 3.14 * r *. r", "*"),
        ("let count = ref 0\nlet next () = count := count + 1; !count", "count"),
        ("let greet name age = \"Hi \" ^ name ^ string_of_int age @ \"!\"", "@"),
        ("let sum l = List.fold_left (fun total x -> total + x) \"0\" l", "\"0\""),
    ];
    for (text, mistake) in cases {
        assert_eq!(answer(text, &under(Cost::Learned)).firsts(), [mistake], "{text}");
    }
}

#[test]
fn patterns_and_annotations_can_be_blamed() {
    let offered =
        |text, source: &str| answer(text, &under(Cost::Learned)).sources[0].iter().any(|offer| offer == source);
    assert!(offered("let f n = match n + 1 with 0 -> 1 | \"one\" -> 2 | _ -> 3", "\"one\""));
    assert!(offered("let f (x : string) = x + x * x", "string"));
}
