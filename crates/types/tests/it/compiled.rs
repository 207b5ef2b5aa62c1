//! Compiled interfaces, with the compilers as referees. Each file of `tests/typing` is compiled as a library, of
//! which only the `.cmi` is kept.

use std::fs;
use std::path::Path;

use analysis::report::Review;

use crate::forged;
use crate::phrases::{Suite, suites};
use crate::referee::{REFEREES, Referee};
use crate::support::Checker;

struct Library {
    folder: tempfile::TempDir,
    referee: &'static Referee,
    /// As the compiler prints it.
    signature: String,
}

impl Library {
    /// It leaves out the phrases that only the toplevel takes.
    fn new(referee: &'static Referee, mut phrases: Vec<&str>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        while let Err(error) = referee.run(folder.path(), ("lib.ml", &phrases.concat()), "-c") {
            let mut line: usize = error.split(|it: char| !it.is_ascii_digit()).find_map(|it| it.parse().ok()).unwrap();
            let holds_line =
                |phrase: &&str| line.checked_sub(phrase.lines().count() + 1).map(|rest| line = rest + 1).is_none();
            phrases.remove(phrases.iter().position(holds_line).unwrap_or_else(|| panic!("{error}")));
        }
        let signature = referee.run(folder.path(), ("lib.ml", &phrases.concat()), "-i").unwrap();
        fs::remove_file(folder.path().join("lib.ml")).unwrap();
        Self { folder, referee, signature }
    }

    fn of(suite: &Suite) -> Option<Self> {
        Some(Self::new(suite.referee?, suite.phrases.iter().map(String::as_str).collect()))
    }

    fn file(&self) -> std::path::PathBuf {
        self.folder.path().join("lib.cmi")
    }

    fn review(&self, checker: &mut Checker, client: &str) -> Review {
        checker.review_at(&self.folder.path().join("client.ml"), client)
    }

    /// How the checker differs from the compiler on a client, if it does.
    fn disagreement(&self, checker: &mut Checker, client: &str) -> Option<String> {
        let (theirs, ours) =
            (self.referee.run(self.folder.path(), ("client.ml", client), "-i"), self.review(checker, client));
        match (theirs, ours.report.errors.first()) {
            (Ok(_), Some(error)) => Some(format!("false alarm: {}", error.message)),
            // What only a compiled file may not do is a notice here.
            (Err(error), None) if ours.report.notices.is_empty() => Some(format!("missed: {error}")),
            _ => None,
        }
    }
}

#[test]
fn phrases_that_use_a_compiled_library_get_the_verdict_of_the_compiler() {
    let (mut complaints, mut count) = (Vec::new(), 0);
    for mut suite in suites() {
        let Some(library) = Library::of(&suite) else { continue };
        let wrong = suite.wrong.iter().map(|it| it.written.replace(['«', '»'], ""));
        for phrase in suite.phrases.iter().cloned().chain(wrong) {
            let found = library.disagreement(&mut suite.checker, &format!("open Lib\n{phrase}"));
            complaints.extend(found.map(|it| format!("{}: {phrase}  {it}", suite.name)));
            count += 1;
        }
    }
    assert!(complaints.is_empty() && count > 500, "{count}\n{}", complaints.join("\n"));
}

#[test]
fn a_compiled_library_has_the_signature_that_the_compiler_prints_and_no_unknown_value() {
    let (mut complaints, mut count) = (Vec::new(), 0);
    for mut suite in suites() {
        let Some(library) = Library::of(&suite) else { continue };
        let declared = format!("module type S = sig\n{}end\n", library.signature);
        for client in ["module _ : S = Lib", "module F (X : S) : module type of Lib = X"] {
            let found = library.disagreement(&mut suite.checker, &format!("{declared}{client}\n"));
            // The second is wrong where the library has an alias, which a parameter cannot have. That is not checked.
            let found = found.filter(|it| !it.starts_with("missed") || !it.contains("(module "));
            complaints.extend(found.map(|it| format!("{}: {client}: {it}", suite.name)));
        }
        let names = library.signature.lines().filter_map(|line| Some(line.strip_prefix("val ")?.split_once(" :")?.0));
        let client: String = names.inspect(|_| count += 1).map(|name| format!("let _ = Lib.{name}\n")).collect();
        let review = library.review(&mut suite.checker, &client);
        assert_eq!((review.report.errors.len(), review.skipped.total()), (0, 0), "{}", suite.name);
    }
    assert!(complaints.is_empty() && count > 200, "{count}\n{}", complaints.join("\n"));
}

const SMALL: &str = "type t = A of int | B\nlet size = 1\nlet name = \"n\"\n";

/// The one notice of a client of `library`, whose wrong use of it must go unblamed.
fn only_notice(library: &Library, toolchain: &Path) -> String {
    let report = library.review(&mut Checker::with_library(toolchain), "let n = Lib.size + Lib.name\n").report;
    let [notice] = &report.notices[..] else { panic!("{:?}", report.notices) };
    assert_eq!(report.errors, []);
    notice.message.clone()
}

#[test]
fn a_file_that_is_cut_short_or_damaged_gives_one_notice() {
    for referee in REFEREES.iter() {
        let library = Library::new(referee, vec![SMALL]);
        let whole = fs::read(library.file()).unwrap();
        let errors =
            library.review(&mut Checker::with_library(&referee.library), "let n = Lib.size + Lib.name\n").report.errors;
        assert_eq!(errors.len(), 1);
        let with = |at: usize, bytes: &[u8]| [&whole[..at], bytes, &whole[at + bytes.len()..]].concat();
        for (bytes, why) in [
            (Vec::new(), "is cut short"),
            (whole[..20].to_vec(), "is cut short"),
            (whole[..whole.len() / 2].to_vec(), "is cut short"),
            (whole[..whole.len() - 1].to_vec(), "is cut short"),
            (with(60, &[!whole[60]]), "is damaged"),
            (with(0, b"let x = 1"), "is not a compiled interface"),
            (with(9, b"029"), "was made by an OCaml older than 4.13"),
            (with(9, b"099"), "was made by an OCaml newer than 5.5"),
        ] {
            fs::write(library.file(), bytes).unwrap();
            let notice = only_notice(&library, &referee.library);
            assert!(notice.contains(&format!("lib.cmi {why}, so the module Lib is not checked.")), "{notice}");
        }
    }
}

#[test]
fn a_file_of_another_compiler_gives_one_notice() {
    for (maker, user) in REFEREES.iter().zip(REFEREES.iter().skip(1)).flat_map(|(a, b)| [(a, b), (b, a)]) {
        let notice = only_notice(&Library::new(maker, vec![SMALL]), &user.library);
        let [made, used] = [maker, user].map(|it| format!("OCaml {}.{}", it.version[0], it.version[1]));
        assert!(notice.contains(&format!("was made by {made} and not by the toolchain's {used}, so")), "{notice}");
    }
}

#[test]
fn a_pass_ends_but_a_long_session_does_not_use_up_a_file() {
    let Some(referee) = REFEREES.first() else { return };
    let interface = cmi::Interface::read(&fs::read(Library::new(referee, vec![SMALL]).file()).unwrap()).unwrap();
    let items = || interface.items(interface.signature());
    let cmi::ItemKind::Value(size) = items().unwrap()[1].kind else { panic!() };
    assert!((0..500_000).all(|_| interface.written(size).is_some()) && items().is_some());
    assert!((0..500_000).any(|_| items().is_none()));
    interface.start_pass();
    assert!(items().is_some());
}

/// The digest is not checked here, as if it were forged. `TYPEBLAME_MUTANTS` sets how many are made of each file.
#[test]
fn no_mutant_of_a_file_panics_or_hangs() {
    let rounds = std::env::var("TYPEBLAME_MUTANTS").map_or(150, |it| it.parse().unwrap());
    let (mut state, mut read) = (0x9E37_79B9_7F4A_7C15_u64, 0);
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    };
    for library in suites().iter().filter_map(Library::of) {
        let whole = fs::read(library.file()).unwrap();
        assert!(forged::use_all(&whole));
        for _ in 0..rounds {
            let mut bytes = whole.clone();
            for _ in 0..=below(12) {
                // A byte that follows the code of a shared value mostly leaves the file readable, with other links.
                let start = below(bytes.len());
                let at = (start..bytes.len() - 1)
                    .find(|&at| bytes[at] == 4)
                    .filter(|_| below(8) > 0)
                    .map_or(start, |at| at + 1);
                bytes[at] = below(256) as u8;
            }
            read += usize::from(forged::use_all(&bytes));
        }
    }
    assert!(read > rounds, "{read}");
}
