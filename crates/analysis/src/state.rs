//! What is kept of one document between checks, and the questions that it answers.

use std::rc::Rc;
use std::sync::Arc;

use explain::report::{Notice, QuickFix, Report, Review, Stats};
use localize::Recent;
use project::{Content, Preprocessor, UnitId};
use repair::change::History;
use repair::{Diagnosis, Misparses, Program, Ranker, Request, Sandbox};
use syntax::{Dialect, Document, FileKind, Parsed, TextRange, TextSize};
use types::{Cause, Subject};

use crate::buffer::{Buffer, kind_of};
use crate::library::Universe;
use crate::parsing::parse_during;
use crate::past::{Comparisons, Mistakes, Past, own_files};
use crate::program::TypedDocument;
use crate::sandbox::Copies;
use crate::texts::FileText;
use crate::typing::{Role, TypedFile, Typing};
use crate::{Baseline, Cancel, CheckError, Cost, Counters, Inputs, Settings, notices};

/// What one question about a document works with.
pub struct Query<'a> {
    pub world: Universe<'a>,
    pub buffer: &'a Buffer,
    /// Empty if the document is refused.
    pub parsed: Arc<Parsed>,
    pub refusal: Option<&'static str>,
    pub settings: &'a Settings,
    pub mistakes: &'a Mistakes,
    pub cancel: &'a Cancel,
    pub counters: &'a mut Counters,
}

pub struct DocState {
    typing: Typing,
    /// The unit whose interface comes from this document.
    root: Option<UnitId>,
    solutions: repair::Cache,
    comparisons: Comparisons,
    last: Last,
    /// The units that the last check used, and what it had to tell of them.
    uses: Vec<UnitId>,
    of_uses: Vec<Notice>,
}

/// The last check, if it was of the present text and settings.
enum Last {
    Outdated,
    Refused,
    Done(Box<Checked>),
}

struct Checked {
    document: TypedDocument,
    diagnosis: Diagnosis,
    /// The text with the trees that were typed, if a syntax error is read otherwise than in the buffer.
    reread: Option<Document>,
}

impl DocState {
    pub fn new(world: Universe, buffer: &Buffer) -> Self {
        let library = world.library;
        let context = library.project.borrow_mut().context(buffer.path.as_deref());
        let kind = buffer.document.kind();
        let read_as = context.unit.and_then(|unit| match &library.unit(unit).content {
            Content::File(path) => Some(kind_of(path)),
            _ => None,
        });
        let root = context.unit.filter(|_| read_as == Some(kind));
        let signature = context.unit.filter(|_| root.is_none() && read_as == Some(FileKind::Interface));
        // The errors of an implementation are told against the text of its interface.
        let is_compiled = |&unit: &UnitId| library.unit(unit).compiled().is_some() || library.has_unknown_build(unit);
        let signature =
            signature.map(|unit| if is_compiled(&unit) { library.project.borrow_mut().as_written(unit) } else { unit });
        let typing = Typing::new(library, context, Role { path: buffer.real.clone(), kind, signature });
        let (solutions, comparisons, uses, of_uses) = Default::default();
        Self { typing, root, solutions, comparisons, last: Last::Outdated, uses, of_uses }
    }

    /// Gets the other files under way before the first check. If that is the very first, it types them while another
    /// core parses the document, and gives the parsed copy.
    pub fn prepare(&self, world: Universe, buffer: &Buffer, cancel: &Cancel) -> Option<Document> {
        let expect = || world.expect_for(&self.typing.context, buffer.document.text());
        let load = || {
            world.library.set_root(self.root);
            expect().into_iter().take_while(|_| !cancel.is_cancelled()).for_each(|unit| _ = world.load(unit));
        };
        let parsed = (world.library.interfaces() == 0).then(|| parse_during(&buffer.document, cancel, load)).flatten();
        if parsed.is_none() {
            expect();
        }
        parsed
    }

    pub fn outdate(&mut self) {
        self.last = Last::Outdated;
    }

    /// A report without errors holds under any baseline.
    pub fn outdate_errors(&mut self) {
        if matches!(&self.last, Last::Done(last) if last.document.needs_baseline()) {
            self.outdate();
        }
    }

    pub fn dialect(&self) -> &Arc<Dialect> {
        &self.typing.dialect
    }

    /// A clause that says why the document is left alone, if it is not OCaml.
    pub fn refusal(&self, buffer: &Buffer) -> Option<&'static str> {
        match buffer.path.as_deref().and_then(|path| path.extension()?.to_str()) {
            Some("mll") => Some("it is a lexer for ocamllex, not OCaml source"),
            Some("mly") => Some("it is a grammar for ocamlyacc or Menhir, not OCaml source"),
            _ if self.typing.context.preprocessor == Preprocessor::Foreign => {
                Some("its dune stanza passes it through a preprocessor, which is not run")
            }
            _ => None,
        }
    }

    /// Whether the last report still holds.
    pub fn is_current(&self, world: Universe, buffer: &Buffer) -> bool {
        let Last::Done(last) = &self.last else { return matches!(self.last, Last::Refused) };
        world.library.set_root(self.root);
        self.typing.is_current(world)
            && self.texts().all(|(unit, then)| world.text(unit).is_some_and(|now| Rc::ptr_eq(&now, then)))
            && notices::of_uses(world, &self.typing.context, &self.uses, buffer.document.text()) == self.of_uses
            && last.document.answers.hold(world, &last.document.typed.scope.context)
    }

    /// The other files whose very texts the last report rests on.
    fn texts(&self) -> impl Iterator<Item = (UnitId, &Rc<FileText>)> {
        let document = if let Last::Done(last) = &self.last { Some(&last.document) } else { None };
        document.into_iter().flat_map(TypedDocument::texts).chain(self.comparisons.texts())
    }

    pub fn inputs(&self, view: u64) -> Inputs {
        let inputs = Inputs::new(view, self.root, self.typing.interfaces(), self.texts());
        match &self.last {
            Last::Done(last) => inputs.with_answers(&last.document.answers, &last.document.typed.scope.context),
            _ => inputs,
        }
    }

    pub fn has_errors(&mut self, query: &mut Query) -> Result<bool, CheckError> {
        let checked = self.infer(query)?.checked;
        Ok(!query.parsed.errors.is_empty() || checked.is_failing() || !checked.faults().is_empty())
    }

    pub fn check(&mut self, query: &mut Query) -> Result<Review, CheckError> {
        self.outdate();
        if let Some(why) = query.refusal {
            self.last = Last::Refused;
            let notices = vec![Notice { range: None, message: format!("This file is not checked: {why}.") }];
            let expressions = syntax::estimate_expressions(query.buffer.document.text());
            let mut review = Review::from(Report { notices, expressions, ..Report::default() });
            review.skipped.add(Cause::Preprocessor, expressions);
            return Ok(review);
        }
        let (mut document, mut reread) = (self.typed_document(query)?, None);
        let (mut past, mut misparses) = self.first_look(query, &query.buffer.document, &document)?;
        if !misparses.unread.is_empty() {
            let (text, parsed) =
                query.buffer.document.read_as(&misparses.unread, query.cancel).ok_or(CheckError::Cancelled)?;
            query.parsed = parsed;
            document = self.typed_document(query)?;
            (past, misparses) = self.first_look(query, &text, &document)?;
            reread = Some(text);
        }
        let text = reread.as_ref().unwrap_or(&query.buffer.document);
        let (diagnosis, mut review) = self.diagnose(query, text, &document, (past, misparses))?;
        let localize::Effort { iterations, expansions, assertions, z3_calls, solved } = diagnosis.effort;
        query.counters.solved += solved;
        let (checked, general) = (&document.typed.checked, document.typed.scope.context.notices().iter());
        let mut notices: Vec<_> = general.map(|message| Notice { range: None, message: message.clone() }).collect();
        notices.extend(self.of_uses.iter().cloned());
        notices.extend(document.limits().chain(document.doubts()));
        review.report = Report {
            errors: review.report.errors,
            notices,
            unchecked: checked.unchecked(),
            expressions: query.parsed.expressions,
            stats: Stats { iterations, expansions, assertions },
        };
        (review.skipped, review.z3_calls) = (checked.skipped(), z3_calls);
        if query.parsed.errors.is_empty() {
            review.lack = explain::lack(&review.skipped, query.parsed.expressions, || checked.greatest_lack());
        }
        self.last = Last::Done(Box::new(Checked { document, diagnosis, reread }));
        Ok(review)
    }

    fn typed_document(&mut self, query: &mut Query) -> Result<TypedDocument, CheckError> {
        let typed = self.infer_and_note(query)?;
        Ok(TypedDocument::new(query.world, query.parsed.clone(), typed, self.typing.role.signature))
    }

    /// What has changed since the baseline, and how the syntax errors are to be read. `text` has the trees of `document`.
    fn first_look(
        &mut self,
        query: &Query,
        text: &Document,
        document: &TypedDocument,
    ) -> Result<(Option<Past>, Misparses), CheckError> {
        let past = if query.settings.cost != Cost::Size && document.needs_baseline() {
            Past::new(query, &self.typing, &document.typed, &mut self.comparisons)?
        } else {
            self.comparisons.clear();
            None
        };
        if query.parsed.errors.is_empty() {
            return Ok((past, Misparses::default()));
        }
        let (sandbox, own) =
            (Copies::new(query, text, &self.typing, []), past.as_ref().map(|past| past.revisions()[0]));
        let misparses =
            document.with_program(query.world, query.buffer, |program| Misparses::of(program, &sandbox, own))?;
        Ok((past, misparses))
    }

    /// `repair` finds the errors, and then `explain` words them.
    fn diagnose(
        &mut self,
        query: &Query,
        text: &Document,
        document: &TypedDocument,
        (past, misparses): (Option<Past>, Misparses),
    ) -> Result<(Diagnosis, Review), CheckError> {
        if !query.settings.caches.solutions {
            self.solutions = repair::Cache::default();
        }
        let sandbox = Copies::new(query, text, &self.typing, past.iter().flat_map(Past::units));
        document.with_program(query.world, query.buffer, |program| {
            let request = Request {
                program,
                sandbox: &sandbox,
                revisions: &past.as_ref().map(Past::revisions).unwrap_or_default(),
                misparses,
                is_mistake: &|change| query.mistakes.include(change),
                cost: query.settings.cost.function(),
                ranker: Ranker::beside(query.settings.cost),
                options: query.settings.search(&query.buffer.trusted),
                cancel: query.cancel,
            };
            let diagnosis = repair::diagnose(request, &mut self.solutions)?;
            let review = explain::review(program, &diagnosis);
            Ok((diagnosis, review))
        })
    }

    pub fn type_at(&mut self, query: &mut Query, offset: TextSize) -> Result<Option<(TextRange, String)>, CheckError> {
        let typed = self.infer(query)?;
        Ok(typed.checked.type_at(offset, &typed.loader(query.world)).map(|(range, ty)| (range, ty.to_string())))
    }

    pub fn with_subject<T>(
        &mut self,
        query: &mut Query,
        work: impl FnOnce(&dyn Subject) -> T,
    ) -> Result<T, CheckError> {
        let typed = self.infer(query)?;
        Ok(typed.with_subject(query.world, &[], work))
    }

    pub fn with_program<T>(
        &mut self,
        query: &mut Query,
        work: impl for<'p> FnOnce(&'p Program<'p>, &dyn Sandbox) -> T,
    ) -> Result<T, CheckError> {
        let typed = self.infer(query)?;
        let document = TypedDocument::new(query.world, query.parsed.clone(), typed, self.typing.role.signature);
        let sandbox = Copies::new(query, &query.buffer.document, &self.typing, []);
        Ok(document.with_program(query.world, query.buffer, |program| work(program, &sandbox)))
    }

    /// `None` if nothing has changed since the baseline.
    pub fn with_history<T>(
        &mut self,
        query: &mut Query,
        work: impl FnOnce(&dyn Subject, &Recent) -> T,
    ) -> Result<Option<T>, CheckError> {
        let document = self.typed_document(query)?;
        let past = Past::new(query, &self.typing, &document.typed, &mut self.comparisons)?;
        Ok(past.map(|past| {
            document.with_program(query.world, query.buffer, |program| {
                work(program.subject, &History::new(program, &past.revisions()).recent)
            })
        }))
    }

    /// The document and the project's files that its last check used, as they are.
    pub fn snapshot(&self, world: Universe, buffer: &Buffer) -> Baseline {
        let own = Baseline::default().with_text(buffer.document.text().into());
        own_files(world, &self.uses)
            .fold(own, |all, (_, text)| all.with_file(text.file.path.clone(), text.file.text.clone()))
    }

    /// A fingerprint of what other files see of the document, unless they see its interface file.
    pub fn interface(&mut self, query: &mut Query) -> Result<Option<u64>, CheckError> {
        if self.root.is_none() {
            return Ok(None);
        }
        Ok(Some(self.infer(query)?.checked.module().fingerprint()))
    }

    pub fn fixes(&mut self, query: &mut Query) -> Result<Vec<QuickFix>, CheckError> {
        if !self.is_current(query.world, query.buffer) {
            self.check(query)?;
        }
        let Last::Done(last) = &self.last else { return Ok(Vec::new()) };
        let sandbox = Copies::new(query, last.reread.as_ref().unwrap_or(&query.buffer.document), &self.typing, []);
        last.document.with_program(query.world, query.buffer, |program| {
            Ok(explain::quick_fixes(
                program,
                &repair::fixes(program, &last.diagnosis, &sandbox, Ranker::beside(last.diagnosis.cost))?,
            ))
        })
    }

    /// Uses pile up over edits, so any that earn a notice are first collected anew.
    fn infer_and_note(&mut self, query: &mut Query) -> Result<TypedFile, CheckError> {
        if !self.of_uses.is_empty() {
            self.typing.forget_uses();
        }
        let typed = self.infer(query)?;
        self.uses = typed.scope.uses();
        let notices = notices::of_uses(query.world, &self.typing.context, &self.uses, query.buffer.document.text());
        let is_doubtful = std::mem::replace(&mut self.of_uses, notices).is_empty() && !self.of_uses.is_empty();
        if is_doubtful { self.infer_and_note(query) } else { Ok(typed) }
    }

    fn infer(&mut self, query: &mut Query) -> Result<TypedFile, CheckError> {
        query.world.library.set_root(self.root);
        // The last report must not seem current because its types are.
        if !self.is_current(query.world, query.buffer) {
            self.outdate();
        }
        if !query.settings.caches.types {
            self.typing.clear(query.world.library);
        }
        let typed = self.typing.check(query.world, &query.parsed, query.cancel);
        query.counters.inferred += typed.checked.inferred();
        if typed.checked.cancelled() { Err(CheckError::Cancelled) } else { Ok(typed) }
    }
}
