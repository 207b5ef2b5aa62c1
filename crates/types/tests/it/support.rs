//! Typing a text, by our checker and by the compiler.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use analysis::report::{Report, Review};
use analysis::{Analysis, Cancel, Settings};
use typeblame_types::{ItemId, Loc, Subject};

pub struct Checker(Analysis);

impl Checker {
    pub fn new() -> Self {
        Self(Analysis::new(Settings::default()))
    }

    /// It follows the OCaml whose standard library is in `folder`.
    pub fn with_library(folder: &Path) -> Self {
        Self(Analysis::new(Settings { toolchain: Some(folder.to_owned()), ..Settings::default() }))
    }

    pub fn report(&mut self, text: &str) -> Report {
        self.review(text).report
    }

    pub fn review(&mut self, text: &str) -> Review {
        self.review_of(None, text)
    }

    pub fn review_at(&mut self, path: &Path, text: &str) -> Review {
        self.review_of(Some(path), text)
    }

    fn review_of(&mut self, path: Option<&Path>, text: &str) -> Review {
        let doc = self.0.open(path, text.to_owned());
        let review = self.0.review(doc, &Cancel::default()).unwrap();
        self.0.close(doc);
        review
    }

    pub fn subject<T>(&mut self, text: &str, work: impl FnOnce(&dyn Subject) -> T) -> T {
        let doc = self.0.open(None, text.to_owned());
        let result = self.0.with_subject(doc, work).unwrap();
        self.0.close(doc);
        result
    }
}

/// The text with holes for the first source of each error, as the compiler's own parser and printer make it.
pub fn masked(text: &str, review: &Review) -> Result<String, String> {
    static MASK: LazyLock<PathBuf> = LazyLock::new(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(folder.join("mask.ml"), include_str!("../../../../tests/referee/mask.ml")).unwrap();
        let build = ["-I", "+compiler-libs", "ocamlcommon.cmxa", "mask.ml", "-o", "mask"];
        assert!(Command::new("ocamlopt").args(build).current_dir(folder).status().unwrap().success());
        folder.join("mask")
    });
    let witnessed = review.witnesses.iter().filter(|witness| witness.source == 0);
    let mut edits: Vec<_> = witnessed.clone().flat_map(|witness| witness.edits[0].edits.clone()).collect();
    edits.sort_by_key(|edit| edit.range.start());
    let (mut edited, shift) = (text.to_owned(), syntax::Shift::new(&edits));
    edits.iter().rev().for_each(|edit| edited.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text));
    let errors =
        review.report.errors.iter().enumerate().filter(|(index, _)| witnessed.clone().all(|it| it.error != *index));
    let holes = errors.flat_map(|(_, error)| &error.sources[0].locations).map(|at| shift.covering(at.place.range));
    let ranges = holes.map(|range| format!("{:?}-{:?}", range.start(), range.end()));
    run_on(&edited, |path| Command::new(&*MASK).arg(path).args(ranges).output())
}

pub fn run_on(text: &str, run: impl FnOnce(&Path) -> std::io::Result<Output>) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("phrases.ml");
    std::fs::write(&path, text).unwrap();
    printed(run(&path))
}

/// What a program printed, or its error.
pub fn printed(output: std::io::Result<Output>) -> Result<String, String> {
    let output = output.expect("the tests need OCaml");
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// Every expression that is written in the file.
pub fn expressions(subject: &dyn Subject) -> Vec<Loc> {
    let in_item = |item: ItemId| {
        let tree = subject.item(item);
        tree.ids()
            .filter(move |&node| tree.is_expr(node) && !tree.node(node).synthetic)
            .map(move |node| Loc { item, node })
    };
    (0..subject.item_count() as u32).map(ItemId).flat_map(in_item).collect()
}

/// The first expression with this text.
pub fn find(subject: &dyn Subject, text: &str, wanted: &str) -> Loc {
    expressions(subject).into_iter().find(|&at| &text[subject.span(at)] == wanted).unwrap()
}
