//! All that is wrong with one version of a document.

use std::sync::Arc;

use explain::report::{Error, Notice};
use explain::{Fault, FixSearch};
use localize::{Localization, SearchError};
use syntax::{Parsed, SyntaxErrorKind, TextRange};
use types::{Checked, Loader, Problem, Subject};

use crate::library::{Dependency, Universe};
use crate::typing::TypedFile;

pub struct Diagnosis {
    parsed: Arc<Parsed>,
    pub typed: TypedFile,
    /// The other files in which a mend was looked for.
    pub others: Vec<Dependency>,
    problems: Vec<(TextRange, Problem)>,
    pub localization: Localization,
}

impl Diagnosis {
    pub fn new(world: Universe, parsed: Arc<Parsed>, typed: TypedFile) -> Self {
        let mut others = world.library.dependencies(&typed.scope.uses());
        if !others.is_empty() && with_program(world, "", &typed, &[], |program| program.subject.failing().is_empty()) {
            others.clear();
        }
        Self { parsed, problems: typed.checked.faults(), typed, others, localization: Localization::default() }
    }

    /// Localizes the type errors, and puts all faults into words.
    pub fn explain(
        &mut self,
        world: Universe,
        text: &str,
        localize: impl FnOnce(&dyn Subject) -> Result<Localization, SearchError>,
    ) -> Result<Vec<Error>, SearchError> {
        let (localization, errors) = with_program(world, text, &self.typed, &self.others, |program| {
            let localization = localize(program.subject)?;
            let errors = explain::explain(program, &self.faults(program.subject, &localization));
            Ok((localization, errors))
        })?;
        self.localization = localization;
        Ok(errors)
    }

    pub fn fix_search(&self, world: Universe, text: &str) -> FixSearch {
        with_program(world, text, &self.typed, &self.others, |program| {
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

    /// Those whose place is certain come first.
    fn faults<'a>(&'a self, subject: &dyn Subject, localization: &'a Localization) -> Vec<Fault<'a>> {
        let syntax = self.parsed.errors.iter().filter(|error| error.kind == SyntaxErrorKind::Syntax);
        let problems = self.problems.iter().filter(|(_, problem)| *problem != Problem::TooLarge);
        let unmendable = localization.unmendable.iter().filter(|conflict| subject.is_own(conflict.item));
        let abandoned = localization.abandoned.iter().filter(|conflict| subject.is_own(conflict.item));
        (syntax.map(|error| Fault::Syntax(error.range, &error.message)))
            .chain(problems.map(|(range, problem)| Fault::Problem(*range, problem)))
            .chain(localization.errors.iter().map(Fault::Localized))
            .chain(unmendable.map(|it| Fault::Problem(it.span + subject.offset(it.item), &it.problem)))
            .chain(abandoned.map(|it| Fault::Abandoned(it.span + subject.offset(it.item), &it.problem)))
            .collect()
    }
}

/// Lends `work` the program that a document and some of its dependencies make up.
pub fn with_program<T>(
    world: Universe,
    text: &str,
    typed: &TypedFile,
    others: &[Dependency],
    work: impl FnOnce(&explain::Program) -> T,
) -> T {
    let all = || std::iter::once(typed).chain(others.iter().map(|other| &other.typed));
    let loaders: Vec<_> = all().map(|typed| typed.loader(world)).collect();
    let files: Vec<(&Checked, &dyn Loader)> =
        all().zip(&loaders).map(|(typed, loader)| (&*typed.checked, loader as &dyn Loader)).collect();
    let file = |number: usize| Some(others.get(number)?.text.file.clone());
    work(&explain::Program { text, subject: &types::TypedProgram::new(&files), files: &file })
}
