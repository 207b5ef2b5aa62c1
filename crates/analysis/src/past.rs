//! A document and the files that it uses, compared with their baseline.

use std::rc::Rc;
use std::sync::Arc;

use localize::SearchError;
use project::{Ownership, UnitId};
use repair::change::{Change, ChangeId, Revision, Version, undoing};
use rustc_hash::FxHashMap;
use syntax::Document;

use crate::Baseline;
use crate::library::Universe;
use crate::report::Text;
use crate::sandbox::edited;
use crate::state::Query;
use crate::texts::FileText;
use crate::typing::{TypedFile, Typing};

/// The changes that the user has called mistakes.
#[derive(Default)]
pub struct Mistakes {
    pub ids: Vec<ChangeId>,
    /// Those that were given by their words, through [`crate::Analysis::blame_changes`].
    pub messages: Vec<Text>,
}

impl Mistakes {
    pub fn include(&self, change: &Change) -> bool {
        self.ids.contains(&change.id)
            || !self.messages.is_empty() && self.messages.contains(&explain::describe_change(change))
    }
}

/// Another file, now and at the baseline.
struct Compared {
    unit: UnitId,
    now: Rc<FileText>,
    then: Arc<str>,
    /// `None` if its tokens are the same.
    revision: Option<Revision>,
}

/// The comparisons of the last check, which the next can mostly use again.
#[derive(Default)]
pub struct Comparisons {
    files: FxHashMap<UnitId, Rc<Compared>>,
    /// The document with its changes undone, which mostly stays the same while they grow.
    undone: Option<Document>,
}

pub struct Past {
    own: Revision,
    /// Those that have changed, by path.
    others: Vec<Rc<Compared>>,
}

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
            let kept = known.remove(&unit).filter(|old| Rc::ptr_eq(&old.now, &now) && Arc::ptr_eq(&old.then, &then));
            let compare = || {
                Rc::new(Compared {
                    revision: compare(world, unit, &now, &then),
                    unit,
                    now: now.clone(),
                    then: then.clone(),
                })
            };
            self.files.insert(unit, kept.unwrap_or_else(compare));
        }
    }
}

fn compare(world: Universe, unit: UnitId, now: &FileText, then: &str) -> Option<Revision> {
    let (file, hunks) = (&now.file, Some(syntax::diff(then, &now.file.text, &[])).filter(|hunks| !hunks.is_empty())?);
    let mut past = edited(now.document(), &undoing(&hunks));
    let (parsed, typed) = (past.parse(), world.library.typed(unit));
    let present = Version { text: &file.text, items: &world.parsed(now)?.items };
    let past = Version { text: past.text(), items: &parsed.items };
    Some(Revision::new(Some(file.clone()), hunks, present, past, typed.as_ref().map(|typed| &*typed.checked)))
}

impl Past {
    /// `None` if the document has no baseline, or nothing has changed.
    pub fn new(
        query: &Query,
        typing: &Typing,
        typed: &TypedFile,
        known: &mut Comparisons,
    ) -> Result<Option<Self>, SearchError> {
        let (buffer, text) = (query.buffer, query.buffer.document.text());
        let then = buffer.baseline.as_ref().and_then(|baseline| baseline.of_document(buffer.real.as_deref()));
        let (Some(baseline), Some(then)) = (&buffer.baseline, then) else {
            known.clear();
            return Ok(None);
        };
        known.update(query.world, baseline, &typed.scope.uses());
        // Uses pile up over edits.
        let is_used = |unit: UnitId| {
            typed.checked.uses(types::UnitKey(unit.0))
                || typed
                    .scope
                    .context
                    .opens
                    .iter()
                    .any(|opened| opened.ends_with(query.world.library.unit(unit).module()))
        };
        let mut others: Vec<_> =
            known.files.values().filter(|file| file.revision.is_some() && is_used(file.unit)).cloned().collect();
        others.sort_by(|one, other| one.now.file.path.cmp(&other.now.file.path));
        let hunks = syntax::diff(&then, text, &query.parsed.items);
        if hunks.is_empty() && others.is_empty() {
            return Ok(None);
        }
        let mut past = edited(buffer.document.clone(), &undoing(&hunks));
        if let Some(same) = known.undone.take().filter(|undone| undone.text() == past.text()) {
            past = same.in_dialect(&typing.dialect);
        }
        let parsed = past.parse_unless(query.cancel).ok_or(SearchError::Cancelled)?;
        let present = Version { text, items: &query.parsed.items };
        let own = Revision::new(
            None,
            hunks,
            present,
            Version { text: past.text(), items: &parsed.items },
            Some(&typed.checked),
        );
        known.undone = Some(past);
        Ok(Some(Self { own, others }))
    }

    pub fn revisions(&self) -> Vec<&Revision> {
        [&self.own].into_iter().chain(self.others.iter().filter_map(|file| file.revision.as_ref())).collect()
    }

    /// The other files that have changed.
    pub fn units(&self) -> impl Iterator<Item = UnitId> {
        self.others.iter().map(|file| file.unit)
    }
}
