//! Where the file being checked uses the definitions that have changed.

use localize::{Mention, Recent, Written};
use rustc_hash::FxHashMap;
use syntax::ast::Path;
use syntax::{Name, TextRange, TextSize};
use types::{Loc, Namespace, Reference};

use super::definitions::Form;
use super::revision::{Alteration, Revision, undoing};
use crate::tree::{Site, trimmed};
use crate::{Program, SourceChange};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct AlterationId {
    /// The index of its revision.
    pub file: usize,
    index: usize,
}

impl AlterationId {
    /// Whether it is in the file being checked.
    pub fn is_own(self) -> bool {
        self.file == 0
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Use {
    pub of: AlterationId,
    pub at: Loc,
    /// The name, with its modules.
    pub range: TextRange,
    pub name: Name,
}

/// All that has changed since the baseline.
pub struct History<'a> {
    /// That of the file being checked comes first.
    pub(super) revisions: &'a [&'a Revision],
    /// In the order of the text.
    pub(super) uses: Vec<Use>,
    pub recent: Recent,
}

impl<'a> History<'a> {
    /// The first of the `revisions` is that of the file being checked.
    pub fn new(program: &Program, revisions: &'a [&'a Revision]) -> Self {
        let written = revisions[0].hunks.iter().map(|hunk| Written {
            range: hunk.range,
            added: hunk.added,
            removed: hunk.removed,
        });
        let breaks = memchr::memchr_iter(b'\n', program.text.as_bytes()).map(|at| TextSize::new(at as u32 + 1));
        let lines = [TextSize::new(0)].into_iter().chain(breaks).collect();
        let recent = Recent { written: written.collect(), mentions: Vec::new(), lines };
        let mut history = Self { revisions, uses: Vec::new(), recent };
        history.uses = history.find_uses(program);
        history.recent.mentions = history.mentions();
        history
    }

    pub(super) fn alteration(&self, id: AlterationId) -> &'a Alteration {
        &self.revisions[id.file].alterations[id.index]
    }

    pub(super) fn alterations(&self) -> impl Iterator<Item = (AlterationId, &'a Alteration)> {
        self.revisions.iter().enumerate().flat_map(|(file, revision)| {
            revision
                .alterations
                .iter()
                .enumerate()
                .map(move |(index, alteration)| (AlterationId { file, index }, alteration))
        })
    }

    pub(super) fn uses_in(&self, range: TextRange) -> &[Use] {
        let before = |offset: TextSize| self.uses.partition_point(|used| used.range.start() < offset);
        &self.uses[before(range.start())..before(range.end())]
    }

    /// Adds the edits that bring another file back to its baseline.
    pub(super) fn undo_file(&self, revision: &Revision, edits: &mut SourceChange) {
        if let Some(file) = &revision.file {
            edits.add(Some(file.clone()), undoing(&revision.hunks).into_iter().map(|edit| trimmed(&file.text, edit)));
        }
    }

    /// The edits that bring every file back to its baseline.
    pub(super) fn undo_all(&self) -> SourceChange {
        let mut edits = SourceChange::of(undoing(&self.revisions[0].hunks));
        self.revisions.iter().for_each(|revision| self.undo_file(revision, &mut edits));
        edits
    }

    fn mentions(&self) -> Vec<Mention> {
        let is_followed = |used: &&Use| self.recent.touches(self.recent.lines_of(used.range));
        let mut followed: Vec<AlterationId> = self.uses.iter().filter(is_followed).map(|used| used.of).collect();
        followed.sort_unstable();
        let mention = |used: &Use| Mention {
            range: used.range,
            altered: self.alteration(used.of).altered(),
            is_foreign: !used.of.is_own(),
            followed: followed.partition_point(|&of| of <= used.of) - followed.partition_point(|&of| of < used.of),
        };
        self.uses.iter().map(mention).collect()
    }

    fn find_uses(&self, program: &Program) -> Vec<Use> {
        let mut by_name: FxHashMap<(Namespace, Name), Vec<AlterationId>> = FxHashMap::default();
        for (id, alteration) in self.alterations() {
            let names =
                alteration.versions().map(|version| version.name).chain(alteration.fellow_fields().iter().copied());
            names.for_each(|name| by_name.entry((alteration.latest().namespace, name)).or_default().push(id));
        }
        let mut uses = Vec::new();
        for site in program.sites() {
            site.each_name(|namespace, path| {
                let Some(candidates) = by_name.get(&(namespace, path.name)) else { return };
                let reference = site.reference();
                let meant = candidates.iter().filter(|&&id| self.is_meant(id, site, path, reference.as_ref()));
                let of = meant.max_by_key(|&&id| (self.alteration(id).is_called(namespace, path.name), id.is_own()));
                uses.extend(of.map(|&of| Use { of, at: site.loc, range: site.absolute(path.span), name: path.name }));
            });
        }
        uses.sort_by_key(|used| used.range.start());
        uses
    }

    /// Whether `path`, which the checker has resolved to `reference`, is a use of a definition with its name.
    fn is_meant(&self, id: AlterationId, site: Site, path: &Path, reference: Option<&Reference>) -> bool {
        let alteration = self.alteration(id);
        let definition = alteration.latest();
        let is_apart_from_type = definition.namespace == Namespace::Constructor
            && !matches!(definition.form, Form::Member { is_extension: false, .. });
        match (reference, alteration.home) {
            _ if alteration.has_lost(path.name) || is_apart_from_type => self.may_mean(id, site, path, reference),
            (Some(Reference::Local), _) => {
                id.is_own() && site.binder().is_some_and(|binder| binder.range() == alteration.at)
            }
            (Some(Reference::Value { home, .. }), Some(own)) => *home == Some(own) && definition.scope().is_none(),
            (
                Some(Reference::Type(ty) | Reference::Field(ty) | Reference::Constructor { owner: ty, .. }),
                Some(own),
            ) => ty.as_written().declaration().is_some_and(|declared| declared.home == own),
            _ => self.may_mean(id, site, path, reference),
        }
    }

    /// Judged by where the name was looked for, as a definition that is gone means nothing to the checker.
    fn may_mean(&self, id: AlterationId, site: Site, path: &Path, reference: Option<&Reference>) -> bool {
        let alteration = self.alteration(id);
        let module = match reference {
            Some(&Reference::MissingFrom(module)) => Some(module),
            _ => path.modules.last().map(|segment| segment.name),
        };
        match (module, alteration.latest().scope()) {
            (None, Some(scope)) => id.is_own() && (alteration.now.is_none() || scope.contains_range(site.range())),
            (Some(_), Some(_)) => false,
            (None, None) => true,
            (module, None) => alteration.latest().path.last().copied().or(self.revisions[id.file].module()) == module,
        }
    }
}
