//! Where the file being checked uses the definitions that have changed.

use localize::{Mention, Recent, Written};
use rustc_hash::FxHashMap;
use syntax::ast::{DeclKind, Expr, Ident, NodeKind, Pat, Path};
use syntax::{Name, TextRange, TextSize, is_identifier};
use types::{ItemId, Loc, Namespace, Reference};

use super::definitions::{Definition, Form};
use super::revision::{Alteration, Revision, undoing};
use crate::tree::{Site, trimmed};
use crate::{Program, SourceChange};

/// Up to this many names, it is faster to look for them in an item's text than in its tree.
const MOST_SOUGHT: usize = 8;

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
        let (mut uses, mut homes) = (Vec::new(), FxHashMap::default());
        let may_name = |&item: &ItemId| {
            let text = &program.text[program.subject.item_span(item)];
            by_name.len() > MOST_SOUGHT
                || by_name.keys().any(|(_, name)| !is_identifier(name) || text.contains(&**name))
        };
        for site in program.subject.own_items().into_iter().filter(may_name).flat_map(|item| program.sites_of(item)) {
            site.each_name(|namespace, path| {
                let Some(candidates) = by_name.get(&(namespace, path.name)) else { return };
                // To ask what a name means types its item again, which most of them do not need.
                if candidates.iter().all(|&id| self.alteration(id).is_local_to_other(site)) {
                    return;
                }
                let is_plain = namespace == Namespace::Value && path.modules.is_empty();
                let find = || outer_home(site, path.name);
                let home = is_plain.then(|| *homes.entry((site.loc.item, path.name)).or_insert_with(find)).flatten();
                let reference = home
                    .map_or_else(|| site.reference(), |home| Some(Reference::Value { home: Some(home), module: None }));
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

impl Alteration {
    /// Whether it is a local definition that is still there, and in another item than `site`.
    fn is_local_to_other(&self, site: Site) -> bool {
        let item = site.program.subject.item_span(site.loc.item);
        self.now.as_ref().and_then(Definition::scope).is_some_and(|scope| item.intersect(scope).is_none())
    }
}

/// The item that defines a value, if nothing in the item of `site` could give its name another meaning.
fn outer_home(site: Site, name: Name) -> Option<u64> {
    let may_rebind = |node| match &site.item.node(node).kind {
        NodeKind::Pat(Pat::Var(own) | Pat::Alias { name: Ident { name: own, .. }, .. }) => *own == name,
        NodeKind::Pat(Pat::Opaque(_)) => true,
        NodeKind::Expr(Expr::LetDecl { .. } | Expr::Pack(_) | Expr::Object(_)) => true,
        _ => false,
    };
    let is_plain = matches!(site.item.decl.kind, DeclKind::Let { .. }) && !site.item.ids().any(may_rebind);
    is_plain.then(|| site.program.subject.home_before(site.loc.item, name)).flatten()
}
