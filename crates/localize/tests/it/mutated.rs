//! Short seeded versions of the `checker` and `format` fuzz targets.

use analysis::{Analysis, Cancel, Settings};
use fastrand::Rng;

use crate::generate::seeds;

const PROGRAMS: [&str; 6] = [
    include_str!("../../../../fuzz/seeds/ocaml/core.ml"),
    include_str!("../../../../fuzz/seeds/ocaml/data.ml"),
    include_str!("../../../../fuzz/seeds/ocaml/modules.ml"),
    include_str!("../../../../fuzz/seeds/ocaml/labels.ml"),
    include_str!("../../../../fuzz/seeds/ocaml/gadts.ml"),
    include_str!("../../../../fuzz/seeds/ocaml/classes.ml"),
];

/// Checks one text for each seed, and counts those with an error. None may fail to be checked.
fn count_rejected(count: u64, text: impl Fn(&mut Rng) -> String + Send + 'static) -> usize {
    let run = move || {
        let mut analysis = Analysis::new(Settings::default());
        let doc = analysis.open(None, String::new());
        let is_rejected = |&seed: &u64| {
            analysis.replace(doc, text(&mut Rng::with_seed(seed)));
            let report = analysis.check(doc, &Cancel::default());
            !report.unwrap_or_else(|error| panic!("{}\n{error}", analysis.text(doc))).errors.is_empty()
        };
        seeds(count).filter(is_rejected).count()
    };
    std::thread::Builder::new().stack_size(analysis::STACK_SIZE).spawn(run).unwrap().join().unwrap()
}

#[test]
fn programs_with_their_names_mixed_up_are_checked() {
    let rejected = count_rejected(600, |rng| {
        let program = PROGRAMS[rng.usize(..PROGRAMS.len())].replace('\0', "");
        let mut words: Vec<&str> = program.split(' ').collect();
        // Short words are mostly names, so that the text still parses and reaches the checker.
        let short: Vec<usize> = (0..words.len())
            .filter(|&at| words[at].chars().all(char::is_alphanumeric) && words[at].len() == 1)
            .collect();
        for _ in 0..3 {
            words[*rng.choice(&short).unwrap()] = words[*rng.choice(&short).unwrap()];
        }
        words.join(" ")
    });
    assert!(rejected > 0);
}

#[test]
fn any_string_is_read_as_a_format() {
    let rejected = count_rejected(1000, |rng| {
        let pieces: Vec<char> = "%%%%@@()[]{}<>*._-+#019 !,;^dsfatrLlé".chars().collect();
        let format: String = (0..rng.u8(..12)).map(|_| rng.choice(&pieces).unwrap()).collect();
        format!("let f : (_, _, _, _, _, _) format6 = \"{format}\"")
    });
    assert!(0 < rejected && rejected < seeds(1000).count());
}
