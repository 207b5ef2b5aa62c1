//! All that is wrong with one version of a document.

use std::rc::Rc;
use std::sync::Arc;

use explain::change::{History, Sequel, follow};
use explain::report::{Notice, Report, Review};
use explain::{Fault, FixSearch, Interface, Program, Relaxation};
use localize::{Localization, Recent, SearchError};
use project::UnitId;
use syntax::{Parsed, SyntaxErrorKind, TextRange};
use types::{Problem, Subject};

use crate::library::{Dependency, Universe};
use crate::past::Past;
use crate::texts::FileText;
use crate::typing::TypedFile;

pub struct Diagnosis {
    parsed: Arc<Parsed>,
    pub typed: TypedFile,
    /// The other files in which a mend was looked for.
    others: Vec<Dependency>,
    /// The `.mli`, if there is an error that it may have to do with.
    interface: Option<(UnitId, Rc<FileText>)>,
    problems: Vec<(TextRange, Problem)>,
    pub relaxations: Vec<Relaxation>,
    pub localization: Localization,
    pub sequel: Sequel,
}

impl Diagnosis {
    /// `signature` is the unit whose interface the document must match.
    pub fn new(world: Universe, parsed: Arc<Parsed>, typed: TypedFile, signature: Option<UnitId>) -> Self {
        let (problems, is_failing) = (typed.checked.faults(), typed.checked.is_failing());
        let others = if is_failing { world.library.dependencies(&typed.scope.uses()) } else { Vec::new() };
        let interface =
            signature.filter(|_| is_failing || !problems.is_empty()).and_then(|unit| Some((unit, world.text(unit)?)));
        Self {
            parsed,
            problems,
            typed,
            others,
            interface,
            relaxations: Vec::new(),
            localization: Localization::default(),
            sequel: Sequel::default(),
        }
    }

    pub fn has_type_errors(&self) -> bool {
        self.typed.checked.is_failing() || !self.problems.is_empty()
    }

    /// The other files that a report may point into.
    pub fn texts(&self) -> impl Iterator<Item = (UnitId, &Rc<FileText>)> {
        let others = self.others.iter().map(|other| (other.unit, &other.text));
        others.chain(self.interface.iter().map(|(unit, text)| (*unit, text)))
    }

    /// Lends `work` the program that the document and its dependencies make up.
    pub fn with_program<T>(&self, world: Universe, text: &str, work: impl FnOnce(&Program) -> T) -> T {
        let files = |number: usize| Some(self.others.get(number)?.text.file.clone());
        let interface = self
            .interface
            .as_ref()
            .and_then(|(_, text)| Some(Interface { file: &text.file, items: &world.parsed(text)?.items }));
        self.typed.with_subject(world, &self.others, |subject| {
            work(&Program {
                text,
                items: &self.parsed.items,
                subject,
                interface,
                relaxations: &self.relaxations,
                files: &files,
                declared: &|written, name| crate::declared::place(world, written, name),
            })
        })
    }

    /// Localizes the type errors, and puts all faults into words.
    pub fn explain(
        &self,
        world: Universe,
        text: &str,
        past: Option<&Past>,
        localize: impl FnOnce(&dyn Subject, Option<&Recent>) -> Result<Localization, SearchError>,
    ) -> Result<(Localization, Sequel, Review), SearchError> {
        self.with_program(world, text, |program| {
            let history = past.map(|past| (History::new(program, past.revisions()), past));
            let localization = localize(program.subject, history.as_ref().map(|(history, _)| &history.recent))?;
            let faults = self.faults(program.subject, &localization);
            let mut review = Review::from(Report { errors: explain::explain(program, &faults), ..Report::default() });
            review.witnesses = explain::witnesses(program, &faults);
            let sequel = history.map(|(history, past)| follow(program, &history, &faults, past)).transpose()?;
            Ok((localization, sequel.unwrap_or_default(), review))
        })
    }

    pub fn fix_search(&self, world: Universe, text: &str) -> FixSearch {
        self.with_program(world, text, |program| {
            FixSearch::new(program, &self.faults(program.subject, &self.localization))
        })
    }

    /// A definition past a limit may well be right, so it gets a notice and no error.
    pub fn limits(&self) -> impl Iterator<Item = Notice> {
        let unparsed = self.parsed.errors.iter().filter(|error| error.kind == SyntaxErrorKind::Limit);
        let untyped = self.problems.iter().filter(|(_, problem)| *problem == Problem::TooLarge);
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

    /// Those whose place is certain come first.
    fn faults<'a>(&'a self, subject: &dyn Subject, localization: &'a Localization) -> Vec<Fault<'a>> {
        let syntax = self.parsed.errors.iter().filter(|error| error.kind == SyntaxErrorKind::Syntax);
        let misread = || localization.admitted.iter().filter(|admitted| !admitted.faults.is_empty());
        let is_explained = |range: &TextRange| misread().any(|admitted| admitted.faults.contains(range));
        let problems =
            self.problems.iter().filter(|(range, problem)| *problem != Problem::TooLarge && !is_explained(range));
        let unmendable = localization.unmendable.iter().filter(|conflict| subject.is_own(conflict.item));
        let abandoned = localization.abandoned.iter().filter(|conflict| subject.is_own(conflict.item));
        (syntax.map(|error| Fault::Syntax(error.range, &error.message)))
            .chain(misread().map(Fault::Misread))
            .chain(problems.map(|(range, problem)| Fault::Problem(*range, problem)))
            .chain(localization.errors.iter().map(Fault::Localized))
            .chain(unmendable.map(|it| Fault::Problem(it.span + subject.offset(it.item), &it.problem)))
            .chain(abandoned.map(|it| Fault::Abandoned(it.span + subject.offset(it.item), &it.problem)))
            .collect()
    }
}
