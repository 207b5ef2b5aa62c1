//! The answer depends on the texts and the baseline alone, whatever edits led to them.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use typeblame_analysis::report::{Fix, Report, Stats};
use typeblame_analysis::{Analysis, Baseline, Cancel, Cost, DocId, Settings, TextRange, TextSize, real_path};

use crate::{Editor, Folder, NONE};

const FILES: [(&str, &str); 3] = [
    ("stock.ml", include_str!("programs/stock.ml")),
    ("shop.ml", include_str!("programs/shop.ml")),
    ("shop.mli", include_str!("programs/shop.mli")),
];

const WORDS: &[&str] = &[
    "1",
    "\"s\"",
    "2.",
    "[]",
    "()",
    "item",
    "items",
    "name",
    "total",
    "stock",
    "log",
    "Clear",
    "+",
    "+.",
    "::",
    "int",
    "string",
    "nowhere",
    "Shop.half",
    "(",
    ")",
    "\"",
    "(*",
    "let",
    "in",
    "end",
    "struct",
    "",
    "\n",
];

const LINES: &[&str] = &[
    "let () = log := [ 1 ]",
    "let () = Hashtbl.add cache 1 1",
    "let total = 0",
    "let note _ = ()",
    "let all = true",
    "type item = { name : int }",
    "type other = Add | Clear",
    "exception Drop of int",
    "open List",
    "include Names",
    "module Names = struct end",
    "module List = ListLabels",
    "let bad = 1 + true",
    "(* a note *)",
];

#[derive(Clone, Debug)]
enum Change {
    Word(Index, &'static str),
    Line(Index, &'static str),
    DropLine(Index),
    CopyLine(Index, Index),
    Undo,
}

/// What happens between an edit and the next.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Then {
    Nothing,
    Cancel,
    Hover,
    Check,
    Fix,
}

fn steps() -> impl Strategy<Value = Vec<(usize, Change, Then)>> {
    let at = any::<Index>;
    let change = prop_oneof![
        4 => (at(), select(WORDS)).prop_map(|(at, word)| Change::Word(at, word)),
        2 => (at(), select(LINES)).prop_map(|(at, line)| Change::Line(at, line)),
        1 => at().prop_map(Change::DropLine),
        1 => (at(), at()).prop_map(|(from, to)| Change::CopyLine(from, to)),
        4 => Just(Change::Undo),
    ];
    let then = select(&[Then::Nothing, Then::Cancel, Then::Hover, Then::Check, Then::Check, Then::Check, Then::Fix]);
    prop::collection::vec((select(&[0, 0, 0, 1, 1, 2]), change, then), 1..24)
}

/// The pieces of `text` between separators, with a separator after each.
fn pieces(text: &str, separator: fn(char) -> bool) -> Vec<TextRange> {
    let mut start = TextSize::new(0);
    let place = |piece: &str| {
        start += TextSize::of(piece);
        TextRange::at(start - TextSize::of(piece), TextSize::of(piece.trim_end_matches(separator)))
    };
    text.split_inclusive(separator).map(place).filter(|range| !range.is_empty()).collect()
}

/// `None` for an undo.
fn edit_of(change: &Change, text: &str) -> Option<(TextRange, String)> {
    let pick = |at: &Index, all: Vec<TextRange>| if all.is_empty() { TextRange::default() } else { *at.get(&all) };
    let line = |at| pick(at, pieces(text, |character| character == '\n'));
    Some(match change {
        Change::Word(at, word) => {
            (pick(at, pieces(text, |c| c.is_whitespace() || "()".contains(c))), (*word).to_owned())
        }
        Change::Line(at, new) => (TextRange::empty(line(at).start()), format!("{new}\n")),
        Change::DropLine(at) => (line(at), String::new()),
        Change::CopyLine(from, to) => (TextRange::empty(line(to).start()), format!("{}\n", &text[line(from)])),
        Change::Undo => return None,
    })
}

fn open_all((settings, has_baseline): (&Settings, bool), folder: &Folder, texts: [&str; 3]) -> (Analysis, [DocId; 3]) {
    let mut analysis = Analysis::new(settings.clone());
    let docs = [0, 1, 2].map(|file| analysis.open(Some(&folder.path(FILES[file].0)), texts[file].to_owned()));
    let others = FILES
        .iter()
        .fold(Baseline::default(), |all, &(name, text)| all.with_file(real_path(&folder.path(name)), text.into()));
    docs.iter().for_each(|&doc| analysis.set_baseline(doc, has_baseline.then(|| others.clone())));
    (analysis, docs)
}

fn answer(analysis: &mut Analysis, doc: DocId, with_fixes: bool) -> (Report, Vec<Fix>) {
    let report = Report { stats: Stats::default(), ..analysis.check(doc, &Cancel::default()).unwrap() };
    (report, if with_fixes { analysis.fixes(doc, &Cancel::default()) } else { Vec::new() })
}

#[test]
fn the_programs_start_well_typed() {
    let (folder, mut editor) = (Folder::with(&FILES), Editor::new());
    for (name, _) in FILES {
        let doc = editor.open(&folder, name);
        assert_eq!(editor.quiet(doc), NONE);
    }
}

#[test]
fn a_definition_that_an_open_hides_is_seen_when_it_is_added() {
    let text = "module Names = struct let all items = List.rev items end\nopen Names\nlet report = all 1\n";
    let (longer, settings) = (format!("let all = true\n{text}"), Settings { cost: Cost::Size, ..Settings::default() });
    let (mut warm, mut cold) = (Analysis::new(settings.clone()), Analysis::new(settings));
    let (edited, opened) = (warm.open(None, text.to_owned()), cold.open(None, longer.clone()));
    answer(&mut warm, edited, true);
    warm.replace(edited, longer);
    let expected = answer(&mut cold, opened, true);
    assert!(format!("{expected:?}").contains("not the one of this file"), "{expected:?}");
    assert_eq!(answer(&mut warm, edited, true), expected);
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for a longer or another run.
pub fn config() -> ProptestConfig {
    let asked = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    match std::env::var_os("PROPTEST_CASES") {
        Some(_) => asked,
        None => ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(6), ..asked },
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_warm_answer_equals_the_cold_one(steps in steps(), mode in 0..4) {
        let (by_size, has_baseline) = (mode == 0, mode > 1);
        let settings = Settings { cost: if by_size { Cost::Size } else { Cost::default() }, ..Settings::default() };
        let folder = Folder::with(&FILES);
        let (mut warm, docs) = open_all((&settings, has_baseline), &folder, FILES.map(|(_, text)| text));
        let mut shown = docs.map(|doc| answer(&mut warm, doc, false).0);
        let mut undo = Vec::new();
        for (file, change, then) in steps {
            let doc = docs[file];
            if let Some((range, text)) = edit_of(&change, warm.text(doc)) {
                undo.push((doc, warm.text(doc).to_owned()));
                warm.edit(doc, range, &text);
            } else if let Some((doc, text)) = undo.pop() {
                warm.replace(doc, text);
            }
            match then {
                Then::Nothing => {}
                Then::Cancel => {
                    let cancel = Cancel::default();
                    cancel.cancel();
                    drop(warm.check(doc, &cancel));
                }
                Then::Hover => drop(warm.type_at(doc, TextSize::of(warm.text(doc)).min(200.into()))),
                Then::Check | Then::Fix => {
                    let (mut cold, cold_docs) = open_all((&settings, has_baseline), &folder, docs.map(|doc| warm.text(doc)));
                    let stale = warm.stale();
                    for (file, doc) in docs.into_iter().enumerate() {
                        let with_fixes = then == Then::Fix && stale.contains(&doc);
                        let mut fixes = Vec::new();
                        // As in an editor, a document that is not stale keeps its report.
                        if stale.contains(&doc) {
                            (shown[file], fixes) = answer(&mut warm, doc, with_fixes);
                        }
                        let texts = docs.map(|doc| warm.text(doc)).join("\n----\n");
                        let expected = answer(&mut cold, cold_docs[file], with_fixes);
                        prop_assert_eq!((shown[file].clone(), fixes), expected, "{} of\n{}", FILES[file].0, texts);
                    }
                }
            }
        }
    }
}
