//! Typing a text, by our checker and by the compiler.

use std::process::Command;

use analysis::report::Report;
use analysis::{Analysis, Cancel, Settings};
use typeblame_types::{ItemId, Loc, Subject};

pub struct Checker(Analysis);

impl Checker {
    pub fn new() -> Self {
        Self(Analysis::new(Settings::default()))
    }

    pub fn report(&mut self, text: &str) -> Report {
        let doc = self.0.open(None, text.to_owned());
        self.0.check(doc, &Cancel::default()).unwrap()
    }

    pub fn subject<T>(&mut self, text: &str, work: impl FnOnce(&dyn Subject) -> T) -> T {
        let doc = self.0.open(None, text.to_owned());
        self.0.with_subject(doc, work).unwrap()
    }
}

/// What `ocamlc -i` prints, or its error.
pub fn compiler(text: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("phrases.ml");
    std::fs::write(&path, text).unwrap();
    let output = Command::new("ocamlc").args(["-i", "-w", "-a"]).arg(path).output().expect("the tests need ocamlc");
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
