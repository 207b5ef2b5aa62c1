//! A document that was edited parses as its text does, and keeps the items that did not change.

use std::sync::Arc;

use fastrand::Rng;
use typeblame_syntax::ast::DeclKind;
use typeblame_syntax::{Document, FileKind, Parsed, TextRange, TextSize, parse};

use crate::generate;

const SCRAPS: &str = "¦¦ ¦\n¦\n  ¦(¦)¦(*¦*)¦\"¦'¦{|¦|}¦[@¦[@@a]¦[%%e]¦]¦;;¦;¦let ¦ in ¦\nlet x = ¦ end¦\nend\n¦ struct ¦\
                      \nmodule M = struct\n¦ sig ¦begin ¦ and ¦type ¦ of ¦#¦\n# 1 \"f\"\n¦#use \"f\"¦=¦->¦x¦é¦%e¦\\¦\r\n";

fn random_edit(rng: &mut Rng, document: &mut Document) {
    let scraps: Vec<&str> = SCRAPS.split('¦').collect();
    let start = rng.u32(..=document.text().len() as u32);
    let removed = if rng.bool() { 0 } else { rng.u32(..8) };
    document.edit(TextRange::at(start.into(), removed.into()), scraps[rng.usize(..scraps.len())]);
}

#[test]
fn a_warm_parse_equals_a_cold_one() {
    let seeds = std::env::var("SEEDS").map_or(100, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let mut rng = Rng::with_seed(seed);
        let kind = if seed % 8 == 0 { FileKind::Interface } else { FileKind::Implementation };
        let inner = generate::items(&mut rng, 3).replace('\n', "\n  ");
        let large = if seed % 16 == 1 { format!("let big = [{}]\n", "f 1; ".repeat(200)) } else { String::new() };
        let text = format!("{}module M = struct\n  {inner}\nend\n{large}let z = 1", generate::items(&mut rng, 2));
        let mut document = Document::new(kind, &text);
        for _ in 0..30 {
            let before = document.text().to_owned();
            match rng.u8(..8) {
                0 => document.set_text(&text),
                1 => (0..3).for_each(|_| random_edit(&mut rng, &mut document)),
                _ => random_edit(&mut rng, &mut document),
            }
            let (warm, cold) = (document.parse(), parse(kind, document.text()));
            assert!(*warm == cold, "seed {seed}: from\n{before:?}\nto\n{:?}", document.text());
            let items = cold.all_items();
            let broken = items.iter().filter(|placed| matches!(placed.item.decl.kind, DeclKind::Broken(_)));
            let unread = cold.errors.iter().filter(|error| error.readings.is_empty());
            assert_eq!(broken.count(), unread.count(), "{:?}", document.text());
        }
    }
}

#[test]
fn a_large_item_is_the_same_after_edits_that_keep_most_of_its_tree() {
    let case =
        "  | A (x, y) -> M.f (g x [1; 2; y]) (fun z -> z.M.a + 1, if x then 1 else (1, 2, 3, 4, 5, 6, 7, 8, 9))\n";
    let function = format!("f = function\n{}", case.repeat(5));
    let mut document = Document::new(FileKind::Implementation, &format!("let rec {}", [&*function; 8].join("and ")));
    let mut rng = Rng::with_seed(1);
    for _ in 0..100 {
        let ones: Vec<usize> = document.text().match_indices('1').map(|(at, _)| at).collect();
        let one = TextRange::at(TextSize::new(ones[rng.usize(..ones.len())] as u32), 1.into());
        document.edit(one, ["(N.M.h 1)", "1", "(1, [1])", "(let v = 1 in v)"][rng.usize(..4)]);
        let parsed = document.parse();
        assert!(parsed.errors.is_empty() && *parsed == crate::parse(document.text()), "{}", document.text());
    }
}

#[test]
fn a_large_file_is_the_same_however_many_threads_read_it() {
    let items = generate::items(&mut Rng::with_seed(3), 900);
    let hidden = "let x = 1\n".repeat(2000);
    for middle in [String::new(), format!("(*\n{hidden}*)"), format!("module M = struct\n{hidden}end"), "\"".into()] {
        let text = format!("{items}{middle}\n{items}");
        assert!(text.len() > 64 * 1024);
        // Only a first parse uses several threads.
        let mut document = Document::new(FileKind::Implementation, "");
        document.parse();
        document.set_text(&text);
        assert!(*document.parse() == crate::parse(&text));
    }
}

/// The first words of each item of `new` that is not one of `old`'s.
fn fresh<'a>(old: &Parsed, new: &Parsed, text: &'a str) -> Vec<&'a str> {
    let old = old.all_items();
    let fresh = new.all_items().into_iter().filter(|placed| !old.iter().any(|o| Arc::ptr_eq(&o.item, &placed.item)));
    fresh.map(|placed| text[placed.offset.into()..].split(" =").next().unwrap()).collect()
}

#[test]
fn an_edit_lowers_only_the_items_around_it() {
    let text = "let a = 1\nmodule F (X : S) = struct\n  let b = 2\n  module N = struct\n    let c = 3\n    let d = 4\n  \
                end\n  let e = 5\nend\nlet f = 6\n";
    let cases: [(&str, &str, &[&str]); 4] = [
        ("1", "1 + 1", &["let a"]),
        ("3", "33", &["module F (X : S)", "module N", "let c"]),
        ("let a", "(* moved *)\nlet a", &[]),
        ("5", "(5", &["module F (X : S)", "let e"]),
    ];
    for (old, new, expected) in cases {
        let mut document = Document::new(FileKind::Implementation, text);
        let before = document.parse();
        document.set_text(&text.replacen(old, new, 1));
        assert_eq!(fresh(&before, &document.parse(), document.text()), expected);
    }
}

#[test]
fn a_cancelled_parse_changes_nothing() {
    let mut document = Document::new(FileKind::Implementation, "let a = 1\nlet b = 2\n");
    document.parse();
    document.edit(TextRange::empty(TextSize::new(9)), " + 1");
    let cancel = typeblame_syntax::Cancel::default();
    cancel.cancel();
    assert_eq!(document.parse_unless(&cancel), None);
    assert_eq!(*document.parse(), crate::parse("let a = 1 + 1\nlet b = 2\n"));
}

#[test]
fn an_edit_out_of_range_or_inside_a_character_is_clamped() {
    let mut document = Document::new(FileKind::Implementation, "\"é\"");
    document.edit(TextRange::new(2.into(), 99.into()), "a\"");
    assert_eq!(document.text(), "\"a\"");
}
