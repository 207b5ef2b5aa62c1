//! Versions of a document with some edits made, which leave the document and its caches as they are.

use std::cell::RefCell;
use std::sync::Arc;

use explain::Relaxation;
use localize::{Proposal, RelaxationId, Relaxations, SearchError};
use rustc_hash::FxHashMap;
use syntax::{Document, Edit, Parsed};
use types::Subject;

use crate::state::Query;
use crate::typing::{TypedFile, Typing};

#[derive(Clone)]
pub struct Variant {
    pub document: Document,
    pub parsed: Arc<Parsed>,
    pub typed: TypedFile,
    /// It owns the types of an edited interface.
    interface: Option<TypedFile>,
}

pub fn edited(mut document: Document, edits: &[Edit]) -> Document {
    edits.iter().rev().for_each(|edit| document.edit(edit.range, &edit.text));
    document
}

impl Variant {
    /// Each list of edits is disjoint, and in order. The second is of the document's interface.
    pub fn new(query: &Query, mut typing: Typing, [edits, interface_edits]: [&[Edit]; 2]) -> Result<Self, SearchError> {
        let (world, mut document) = (query.world, edited(query.buffer.document.clone(), edits));
        let parsed = document.parse_unless(query.cancel).ok_or(SearchError::Cancelled)?;
        let interface = typing.role.signature.filter(|_| !interface_edits.is_empty()).and_then(|unit| {
            let parsed = edited(world.text(unit)?.document(), interface_edits).parse();
            let typed = world.library.typing(unit)?.check(world, &parsed, query.cancel);
            (parsed.errors.is_empty() && typed.checked.faults().is_empty()).then_some(typed)
        });
        interface.iter().for_each(|interface| typing.match_with(interface.checked.module()));
        let typed = typing.check(world, &parsed, query.cancel);
        if query.cancel.is_cancelled() {
            return Err(SearchError::Cancelled);
        }
        Ok(Self { document, parsed, typed, interface })
    }
}

/// The relaxations of a document, each set of them typed once.
pub struct Relaxed<'a> {
    query: &'a Query<'a>,
    typing: &'a Typing,
    relaxations: &'a [Relaxation],
    /// How many places of the document have the unknown type.
    unchecked: usize,
    made: RefCell<FxHashMap<Vec<RelaxationId>, Option<Variant>>>,
}

impl<'a> Relaxed<'a> {
    pub fn new(query: &'a Query<'a>, typing: &'a Typing, relaxations: &'a [Relaxation], unchecked: usize) -> Self {
        Self { query, typing, relaxations, unchecked, made: RefCell::default() }
    }

    fn make(&self, chosen: &[RelaxationId]) -> Result<Option<Variant>, SearchError> {
        let joined = |part: fn(&Relaxation) -> &[Edit]| {
            let mut edits: Vec<Edit> = chosen.iter().flat_map(|id| part(&self.relaxations[id.0])).cloned().collect();
            edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
            edits.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start()).then_some(edits)
        };
        let Some((own, declared)) = joined(|it| &it.proposal.edits).zip(joined(|it| &it.interface_edits)) else {
            return Ok(None);
        };
        let variant = Variant::new(self.query, self.typing.clone(), [&own, &declared])?;
        let is_whole = variant.parsed.errors.len() <= self.query.parsed.errors.len()
            && declared.is_empty() == variant.interface.is_none()
            && variant.typed.checked.unchecked() <= self.unchecked;
        Ok(is_whole.then_some(variant))
    }
}

impl Relaxations for Relaxed<'_> {
    fn proposals(&self) -> Vec<&Proposal> {
        self.relaxations.iter().map(|relaxation| &relaxation.proposal).collect()
    }

    fn with_made(&self, chosen: &[RelaxationId], work: &mut dyn FnMut(&dyn Subject)) -> Result<(), SearchError> {
        let known = self.made.borrow().get(chosen).cloned();
        let variant = known.map_or_else(|| self.make(chosen), Ok)?;
        self.made.borrow_mut().insert(chosen.to_vec(), variant.clone());
        variant.into_iter().for_each(|variant| variant.typed.with_subject(self.query.world, &[], &mut *work));
        Ok(())
    }
}
