//! One typed version of a document, with the other files that its errors may point into.

use std::rc::Rc;
use std::sync::Arc;

use explain::report::Notice;
use project::UnitId;
use repair::{Interface, Program};
use syntax::{Parsed, SyntaxErrorKind, TextRange};
use types::Problem;

use crate::buffer::Buffer;
use crate::catalog::{Answers, LoadPath};
use crate::library::{Dependency, Universe};
use crate::texts::FileText;
use crate::typing::TypedFile;

pub struct TypedDocument {
    parsed: Arc<Parsed>,
    pub typed: TypedFile,
    /// The other files in which a mend is looked for.
    others: Vec<Dependency>,
    /// The `.mli`, if there is an error that it may have to do with.
    interface: Option<(UnitId, Rc<FileText>)>,
    faults: Vec<(TextRange, Problem)>,
    excused: Vec<TextRange>,
    /// What has been asked of the units that it does not use.
    pub answers: Answers,
}

impl TypedDocument {
    /// `signature` is the unit whose interface the document must match.
    pub fn new(world: Universe, parsed: Arc<Parsed>, typed: TypedFile, signature: Option<UnitId>) -> Self {
        let (faults, is_failing) = (typed.checked.faults(), typed.checked.is_failing());
        let others = if is_failing { world.library.dependencies(&typed.scope.uses()) } else { Vec::new() };
        let interface =
            signature.filter(|_| is_failing || !faults.is_empty()).and_then(|unit| Some((unit, world.text(unit)?)));
        let excused = if parsed.errors.is_empty() { Vec::new() } else { typed.checked.excused() };
        Self { parsed, typed, others, interface, faults, excused, answers: Answers::default() }
    }

    /// Whether it has an error that a baseline may bear on.
    pub fn needs_baseline(&self) -> bool {
        self.typed.checked.is_failing()
            || !self.faults.is_empty()
            || self.parsed.errors.iter().any(|it| it.readings.len() > 1)
    }

    /// The other files that a report may point into.
    pub fn texts(&self) -> impl Iterator<Item = (UnitId, &Rc<FileText>)> {
        let others = self.others.iter().map(|other| (other.unit, &other.text));
        others.chain(self.interface.iter().map(|(unit, text)| (*unit, text)))
    }

    /// Lends `work` the program that the document and its dependencies make up.
    pub fn with_program<T>(
        &self,
        world: Universe,
        buffer: &Buffer,
        work: impl for<'p> FnOnce(&'p Program<'p>) -> T,
    ) -> T {
        let files = |number: usize| Some(self.others.get(number)?.text.file.clone());
        let declared = self.interface.as_ref().and_then(|(unit, _)| world.library.typed(*unit));
        let interface = self.interface.as_ref().and_then(|(_, text)| {
            let checked = declared.as_ref().map(|typed| &*typed.checked);
            Some(Interface { file: &text.file, items: &world.parsed(text)?.items, checked })
        });
        self.typed.with_subject(world, &self.others, |subject| {
            work(&Program {
                path: buffer.real.as_deref(),
                text: buffer.document.text(),
                parsed: &self.parsed,
                subject,
                faults: &self.faults,
                excused: &self.excused,
                unchecked: self.typed.checked.unchecked(),
                interface,
                files: &files,
                declared: &|written, name| crate::declared::place(world, written, name),
                catalog: &LoadPath { world, context: &self.typed.scope.context, answers: &self.answers },
                tokens: Default::default(),
            })
        })
    }

    /// A definition past a limit may well be right, so it gets a notice and no error.
    pub fn limits(&self) -> impl Iterator<Item = Notice> {
        let unparsed = self.parsed.errors.iter().filter(|error| error.kind == SyntaxErrorKind::Limit);
        let untyped = self.faults.iter().filter(|(_, problem)| *problem == Problem::TooLarge);
        let too_large = "This definition is not checked: its types grow past the limit on their size.";
        (unparsed.map(|error| (error.range, error.message.as_str())))
            .chain(untyped.map(move |(range, _)| (*range, too_large)))
            .map(|(range, message)| Notice { range: Some(range), message: message.to_owned() })
    }

    /// What is an error only if the file is compiled, or only if the standard library is no newer than ours.
    pub fn doubts(&self) -> impl Iterator<Item = Notice> {
        let notice =
            |(range, problem): (TextRange, Problem)| Notice { range: Some(range), message: explain::doubt(&problem) };
        self.typed.checked.notices().into_iter().map(notice)
    }
}
