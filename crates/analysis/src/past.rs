//! A document and the files that it uses, compared with their baseline.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use explain::change::{Revision, Trials, undoing};
use localize::SearchError;
use project::{Ownership, UnitId};
use rustc_hash::FxHashMap;
use syntax::{Document, Edit, Parsed};
use types::Subject;

use crate::Baseline;
use crate::library::Universe;
use crate::state::Query;
use crate::texts::FileText;
use crate::typing::{TypedFile, Typing};
use crate::variants::{Variant, edited};

/// Another file, now and at the baseline.
struct Compared {
    unit: UnitId,
    now: Rc<FileText>,
    then: Arc<str>,
    /// `None` if its tokens are the same.
    change: Option<(Revision, Arc<Parsed>)>,
}

/// The comparisons of the last check, which the next can mostly use again.
#[derive(Default)]
pub struct Comparisons {
    files: FxHashMap<UnitId, Rc<Compared>>,
    /// The document with its changes undone, which mostly stays the same while they grow.
    undone: Option<Document>,
}

pub struct Past<'a> {
    query: &'a Query<'a>,
    typing: &'a Typing,
    own: Revision,
    /// Those that have changed, by path.
    others: Vec<Rc<Compared>>,
    /// By the revisions that are undone.
    typings: RefCell<FxHashMap<Vec<usize>, AgainstOld>>,
}

/// What types the document against the old versions of some other files, and those versions, which own their types.
type AgainstOld = (Typing, Vec<TypedFile>);

/// The project's files among `uses`.
pub fn own_files(world: Universe, uses: &[UnitId]) -> impl Iterator<Item = (UnitId, Rc<FileText>)> {
    let ours = uses.iter().copied().filter(move |&unit| world.library.unit(unit).origin == Ownership::Project);
    ours.filter_map(move |unit| Some((unit, world.text(unit)?)))
}

impl Comparisons {
    /// The files as they were when they were compared.
    pub fn texts(&self) -> impl Iterator<Item = (UnitId, &Rc<FileText>)> {
        self.files.values().map(|compared| (compared.unit, &compared.now))
    }

    pub fn clear(&mut self) {
        self.files.clear();
    }

    fn update(&mut self, world: Universe, baseline: &Baseline, uses: &[UnitId]) {
        let mut known = std::mem::take(&mut self.files);
        for (unit, now) in own_files(world, uses) {
            let Some(then) = baseline.of_file(&now.file.path) else { continue };
            let kept = known.remove(&unit).filter(|it| Rc::ptr_eq(&it.now, &now) && Arc::ptr_eq(&it.then, &then));
            let compare = || {
                Rc::new(Compared { change: compare(world, &now, &then), unit, now: now.clone(), then: then.clone() })
            };
            self.files.insert(unit, kept.unwrap_or_else(compare));
        }
    }
}

fn compare(world: Universe, now: &FileText, then: &str) -> Option<(Revision, Arc<Parsed>)> {
    let (file, hunks) = (&now.file, Some(syntax::diff(then, &now.file.text, &[])).filter(|it| !it.is_empty())?);
    let mut past = edited(now.document(), &undoing(&hunks));
    let parsed = past.parse();
    let present = (&*file.text, &world.parsed(now)?.items[..]);
    Some((Revision::new(Some(file.clone()), hunks, present, (past.text(), &parsed.items)), parsed))
}

impl<'a> Past<'a> {
    /// `None` if the document has no baseline, or nothing has changed.
    pub fn new(
        query: &'a Query<'a>,
        typing: &'a Typing,
        typed: &TypedFile,
        known: &mut Comparisons,
    ) -> Result<Option<Self>, SearchError> {
        let (buffer, text) = (query.buffer, query.buffer.document.text());
        let baseline = buffer.baseline.as_ref();
        let Some((baseline, then)) = baseline.and_then(|it| Some((it, it.of_document(buffer.real.as_deref())?))) else {
            known.clear();
            return Ok(None);
        };
        known.update(query.world, baseline, &typed.scope.uses());
        // Uses pile up over edits.
        let is_used = |unit: UnitId| {
            typed.checked.uses(types::UnitKey(unit.0))
                || typed.scope.context.opens.iter().any(|it| it.ends_with(query.world.library.unit(unit).module()))
        };
        let mut others: Vec<_> =
            known.files.values().filter(|it| it.change.is_some() && is_used(it.unit)).cloned().collect();
        others.sort_by(|a, b| a.now.file.path.cmp(&b.now.file.path));
        let hunks = syntax::diff(&then, text, &query.parsed.items);
        if hunks.is_empty() && others.is_empty() {
            return Ok(None);
        }
        let mut past = edited(buffer.document.clone(), &undoing(&hunks));
        if let Some(same) = known.undone.take().filter(|it| it.text() == past.text()) {
            past = same.in_dialect(&typing.dialect);
        }
        let parsed = past.parse_unless(query.cancel).ok_or(SearchError::Cancelled)?;
        let own = Revision::new(None, hunks, (text, &query.parsed.items), (past.text(), &parsed.items));
        known.undone = Some(past);
        Ok(Some(Self { query, typing, own, others, typings: RefCell::default() }))
    }

    pub fn revisions(&self) -> Vec<&Revision> {
        let others = self.others.iter().filter_map(|it| it.change.as_ref()).map(|(revision, _)| revision);
        [&self.own].into_iter().chain(others).collect()
    }

    fn typing_against(&self, undone: &[usize]) -> AgainstOld {
        let (world, mut typing, mut kept) = (self.query.world, self.typing.clone(), Vec::new());
        for other in undone.iter().map(|&index| &self.others[index - 1]) {
            if let (Some(mut its), Some((_, parsed))) = (world.library.typing(other.unit), &other.change) {
                let typed = its.check(world, parsed, self.query.cancel);
                typing.substitute(other.unit, typed.checked.module());
                kept.push(typed);
            }
        }
        typing.check(world, &self.query.parsed, self.query.cancel);
        (typing, kept)
    }
}

impl Trials for Past<'_> {
    fn with_edited(
        &self,
        edits: &[Edit],
        undone: &[usize],
        work: &mut dyn FnMut(&dyn Subject),
    ) -> Result<(), SearchError> {
        let typing =
            self.typings.borrow_mut().entry(undone.to_vec()).or_insert_with(|| self.typing_against(undone)).0.clone();
        let variant = Variant::new(self.query, typing, [edits, &[]])?;
        if variant.parsed.errors.len() <= self.query.parsed.errors.len() {
            variant.typed.with_subject(self.query.world, &[], work);
        }
        Ok(())
    }
}
