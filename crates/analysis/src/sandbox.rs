//! Versions of a document with some edits made, which leave the document and its caches as they are.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use localize::SearchError;
use project::UnitId;
use repair::{Edited, FileEdits, Sandbox, SourceChange};
use syntax::{Document, Edit, Parsed};

use crate::state::Query;
use crate::typing::{TypedFile, Typing};

/// How many versions are kept, as the search asks for the same one with other holes.
const MOST_KEPT: usize = 16;

pub fn edited(mut document: Document, edits: &[Edit]) -> Document {
    edits.iter().rev().for_each(|edit| document.edit(edit.range, &edit.text));
    document
}

pub struct Copies<'a> {
    query: &'a Query<'a>,
    /// What the edits are made in.
    document: &'a Document,
    typing: &'a Typing,
    /// The files besides the document that may be edited.
    units: Vec<UnitId>,
    surroundings: RefCell<Vec<Rc<Surroundings>>>,
    kept: RefCell<VecDeque<Rc<Version>>>,
}

/// What types the document against edited versions of some other files.
struct Surroundings {
    edits: Vec<FileEdits>,
    typing: Typing,
    /// Those versions, which own their types.
    files: Vec<TypedFile>,
    breaks_a_file: bool,
}

struct Version {
    edits: SourceChange,
    parsed: Arc<Parsed>,
    typed: TypedFile,
    surroundings: Option<Rc<Surroundings>>,
}

impl<'a> Copies<'a> {
    /// `changed` are the other files that have changed since the baseline.
    pub fn new(
        query: &'a Query<'a>,
        document: &'a Document,
        typing: &'a Typing,
        changed: impl IntoIterator<Item = UnitId>,
    ) -> Self {
        let units = typing.role.signature.into_iter().chain(changed).collect();
        Self { query, document, typing, units, surroundings: RefCell::default(), kept: RefCell::default() }
    }

    fn surroundings(&self, change: &SourceChange) -> Rc<Surroundings> {
        let edits = change.elsewhere();
        if let Some(known) = self.surroundings.borrow().iter().find(|known| known.edits == edits) {
            return known.clone();
        }
        let mut made = Surroundings {
            edits: edits.to_vec(),
            typing: self.typing.clone(),
            files: Vec::new(),
            breaks_a_file: false,
        };
        change.libraries().iter().for_each(|name| made.typing.add_library(self.query.world.library, name));
        // The edits of a build file do nothing but add those.
        for part in edits.iter().filter(|_| change.libraries().is_empty()) {
            made.breaks_a_file |= self.substitute(&mut made, part) != Some(true);
        }
        // Each version then starts from the document as it is, and types only what its own edits affect.
        made.typing.check(self.query.world, &self.query.parsed, self.query.cancel);
        let made = Rc::new(made);
        self.surroundings.borrow_mut().push(made.clone());
        made
    }

    /// Puts an edited file in the place of the real one. Gives whether it is as sound as that one.
    fn substitute(&self, surroundings: &mut Surroundings, part: &FileEdits) -> Option<bool> {
        let (world, file) = (self.query.world, part.file.as_ref()?);
        let (unit, text) = self
            .units
            .iter()
            .find_map(|&unit| Some((unit, world.text(unit).filter(|text| text.file.path == file.path)?)))?;
        let parsed = edited(text.document(), &part.edits).parse();
        let typed = world.library.typing(unit)?.check(world, &parsed, self.query.cancel);
        let is_sound = parsed.errors.len() <= world.parsed(&text)?.errors.len()
            && typed.checked.faults().len() <= world.library.typed(unit)?.checked.faults().len();
        surroundings.typing.substitute(unit, typed.checked.module());
        surroundings.files.push(typed);
        Some(is_sound)
    }

    fn version(&self, edits: &SourceChange) -> Result<Rc<Version>, SearchError> {
        if let Some(known) = self.kept.borrow().iter().find(|known| known.edits == *edits) {
            return Ok(known.clone());
        }
        let query = self.query;
        let parsed =
            edited(self.document.clone(), edits.own()).parse_unless(query.cancel).ok_or(SearchError::Cancelled)?;
        let surroundings = (!edits.elsewhere().is_empty()).then(|| self.surroundings(edits));
        let mut typing = surroundings.as_ref().map_or(self.typing, |surroundings| &surroundings.typing).clone();
        let typed = typing.check(query.world, &parsed, query.cancel);
        if query.cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        let (version, mut kept) =
            (Rc::new(Version { edits: edits.clone(), parsed, typed, surroundings }), self.kept.borrow_mut());
        kept.push_front(version.clone());
        kept.truncate(MOST_KEPT);
        Ok(version)
    }
}

impl Sandbox for Copies<'_> {
    fn with_edited(&self, edits: &SourceChange, work: &mut dyn FnMut(&Edited)) -> Result<(), SearchError> {
        let version = self.version(edits)?;
        let (syntax_errors, unchecked) = (&version.parsed.errors[..], version.typed.checked.unchecked());
        let breaks_other_file = version.surroundings.as_ref().is_some_and(|surroundings| surroundings.breaks_a_file);
        version.typed.with_subject(self.query.world, &[], |subject| {
            work(&Edited { subject, syntax_errors, unchecked, breaks_other_file })
        });
        Ok(())
    }
}
