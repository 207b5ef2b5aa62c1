//! Typing one text after another, as an editor would.

use std::path::{Path, PathBuf};

use analysis::{Analysis, DocId, Settings};
use repair::{Program, Sandbox};

pub struct Checker {
    analysis: Analysis,
    /// It stays open, so that a slip costs the typing of one item and not of the file.
    open: Option<(PathBuf, DocId)>,
}

impl Checker {
    pub fn new(include: Vec<String>) -> Self {
        Self { analysis: Analysis::new(Settings { include, ..Settings::default() }), open: None }
    }

    /// Types `text` in the place of `file`. If the checker fails, that is reported and the case passed over.
    pub fn inspect<T>(
        &mut self,
        file: &Path,
        text: &str,
        look: impl for<'p> FnOnce(&'p Program<'p>, &dyn Sandbox) -> T,
    ) -> Option<T> {
        if let Some((_, doc)) = self.open.take_if(|(path, _)| path != file) {
            self.analysis.close(doc);
        }
        let &mut (_, doc) =
            self.open.get_or_insert_with(|| (file.into(), self.analysis.open(Some(file), String::new())));
        self.analysis.replace(doc, text.to_owned());
        self.analysis.with_program(doc, look).inspect_err(|why| eprintln!("{}: {why}", file.display())).ok()
    }
}
