//! Where the file being checked uses the definitions that have changed.

use localize::{Altered, Mention, Recent, Written};
use rustc_hash::FxHashMap;
use syntax::ast::{DeclKind, Expr, ModExprKind, NodeKind, Pat, Path, TypeExpr};
use syntax::{Name, TextRange, TextSize};
use types::{Loc, Namespace};

use super::revision::{Alteration, Revision};
use crate::program::Program;

/// An alteration, by the index of its revision and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AlterationId(pub usize, pub usize);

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
    pub(super) revisions: Vec<&'a Revision>,
    /// In the order of the text.
    pub(super) uses: Vec<Use>,
    pub recent: Recent,
}

impl<'a> History<'a> {
    /// The first of the `revisions` is that of the file being checked.
    pub fn new(program: &Program, revisions: Vec<&'a Revision>) -> Self {
        let written =
            revisions[0].hunks.iter().map(|it| Written { range: it.range, added: it.added, removed: it.removed });
        let breaks = memchr::memchr_iter(b'\n', program.text.as_bytes()).map(|at| TextSize::new(at as u32 + 1));
        let lines = [TextSize::new(0)].into_iter().chain(breaks).collect();
        let recent = Recent { written: written.collect(), mentions: Vec::new(), lines };
        let mut history = Self { revisions, uses: Vec::new(), recent };
        history.uses = history.find_uses(program);
        history.recent.mentions = history.mentions();
        history
    }

    pub(super) fn alteration(&self, AlterationId(revision, index): AlterationId) -> &'a Alteration {
        &self.revisions[revision].alterations[index]
    }

    pub(super) fn alterations(&self) -> impl Iterator<Item = (AlterationId, &'a Alteration)> {
        self.revisions.iter().enumerate().flat_map(|(file, revision)| {
            revision.alterations.iter().enumerate().map(move |(index, it)| (AlterationId(file, index), it))
        })
    }

    pub(super) fn uses_in(&self, range: TextRange) -> &[Use] {
        let before = |offset: TextSize| self.uses.partition_point(|it| it.range.start() < offset);
        &self.uses[before(range.start())..before(range.end())]
    }

    fn mentions(&self) -> Vec<Mention> {
        let mut followed: Vec<AlterationId> =
            self.uses.iter().filter(|it| self.recent.touches(self.recent.lines_of(it.range))).map(|it| it.of).collect();
        followed.sort_unstable();
        let mention = |it: &Use| Mention {
            range: it.range,
            altered: self.alteration(it.of).altered(),
            is_foreign: it.of.0 > 0,
            followed: followed.partition_point(|&of| of <= it.of) - followed.partition_point(|&of| of < it.of),
        };
        self.uses.iter().map(mention).collect()
    }

    fn find_uses(&self, program: &Program) -> Vec<Use> {
        let mut by_name: FxHashMap<Name, Vec<AlterationId>> = FxHashMap::default();
        for (id, alteration) in self.alterations() {
            for version in alteration.versions() {
                let fellows = match &version.form {
                    super::definitions::Form::Member { fellows, .. } if alteration.is_fellow_of(version.name) => {
                        &fellows[..]
                    }
                    _ => &[],
                };
                fellows.iter().chain([&version.name]).for_each(|name| by_name.entry(*name).or_default().push(id));
            }
        }
        let (subject, aliases, mut uses) = (program.subject, aliases(program), Vec::new());
        for item in subject.own_items() {
            let tree = subject.item(item);
            for node in tree.ids() {
                each_name(&tree.node(node).kind, |namespace, path| {
                    let Some(candidates) = by_name.get(&path.name) else { return };
                    let (at, range) = (Loc { item, node }, path.span + subject.offset(item));
                    let is_meant = |id: &&AlterationId| self.may_mean(**id, (namespace, path), range, &aliases);
                    let is_bound_there = |id: &&AlterationId| {
                        let (alteration, binder) = (self.alteration(**id), || subject.binder(at));
                        namespace != Namespace::Value
                            || alteration.altered() == Altered::Name
                            || !path.modules.is_empty()
                            || binder()
                                .filter(|it| subject.is_own(it.item))
                                .is_none_or(|it| id.0 == 0 && subject.span(it) == alteration.at)
                    };
                    let candidates = candidates.iter().filter(is_meant).filter(is_bound_there);
                    let of =
                        candidates.max_by_key(|id| (self.alteration(**id).is_called(namespace, &path.name), id.0 == 0));
                    uses.extend(of.map(|&of| Use { of, at, range, name: path.name }));
                });
            }
        }
        uses.sort_by_key(|it| it.range.start());
        uses
    }

    /// Judged by the names alone, as a name that is gone means nothing to the checker.
    fn may_mean(
        &self,
        id: AlterationId,
        (namespace, path): (Namespace, &Path),
        range: TextRange,
        aliases: &[(Name, Name)],
    ) -> bool {
        let alteration = self.alteration(id);
        let Some(version) = alteration.versions().next() else { return false };
        let is_named = alteration.is_called(namespace, &path.name)
            || namespace == Namespace::Field && alteration.is_fellow_of(path.name);
        let is_reachable = match (path.modules.last(), version.scope()) {
            (None, Some(scope)) => id.0 == 0 && (alteration.now.is_none() || scope.contains_range(range)),
            (Some(_), Some(_)) => false,
            (None, None) => true,
            (Some(last), None) => {
                let module = aliases.iter().find(|(alias, _)| *alias == last.name).map_or(last.name, |(_, to)| *to);
                version.path.last().copied().or(self.revisions[id.0].module()) == Some(module)
            }
        };
        is_named && is_reachable
    }
}

/// Each `module A = M.B`, as `A` and `B`.
fn aliases(program: &Program) -> Vec<(Name, Name)> {
    let alias = |placed: &syntax::Placed| match &placed.item.decl.kind {
        DeclKind::Module { name: Some(name), body } => match &body.kind {
            ModExprKind::Path(path) => Some((name.name, path.last()?.name)),
            _ => None,
        },
        _ => None,
    };
    program.items.iter().filter_map(alias).collect()
}

fn each_name(kind: &NodeKind, mut visit: impl FnMut(Namespace, &Path)) {
    match kind {
        NodeKind::Expr(Expr::Ident(path)) => visit(Namespace::Value, path),
        NodeKind::Expr(Expr::Construct { name, .. }) | NodeKind::Pat(Pat::Construct { name, .. }) => {
            visit(Namespace::Constructor, name);
        }
        NodeKind::Expr(Expr::Field { field, .. } | Expr::SetField { field, .. }) => visit(Namespace::Field, field),
        NodeKind::Expr(Expr::Record { fields, .. }) => {
            fields.iter().for_each(|(path, _)| visit(Namespace::Field, path))
        }
        NodeKind::Pat(Pat::Record(fields)) => fields.iter().for_each(|(path, _)| visit(Namespace::Field, path)),
        NodeKind::Type(TypeExpr::Constr { name, .. }) => visit(Namespace::Type, name),
        _ => {}
    }
}
