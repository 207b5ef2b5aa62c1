//! The change that an error comes of.

use localize::Altered;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Name, Shift, TextRange};
use types::{Conflict, Loc, Namespace, Problem, Shown, Subject};

use super::reshape::Reshape;
use super::revision::undoing;
use super::uses::{AlterationId, History, Use};
use crate::tree::Tokens;
use crate::trial::{Failure, faults};
use crate::{Blamed, Diagnostic, Program};

/// How many uses are looked at for one error, the nearest first.
const MOST_USES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Definition(AlterationId),
    /// A hunk of the file being checked.
    Text(usize),
}

impl Origin {
    pub fn alteration(self) -> Option<AlterationId> {
        if let Self::Definition(id) = self { Some(id) } else { None }
    }
}

/// An origin, and the name that leads to it if one does.
struct Lead {
    origin: Origin,
    through: Option<Use>,
}

impl From<Origin> for Lead {
    fn from(origin: Origin) -> Self {
        Self { origin, through: None }
    }
}

impl From<&Use> for Lead {
    fn from(used: &Use) -> Self {
        Self { origin: Origin::Definition(used.of), through: Some(*used) }
    }
}

/// Why one error is there.
pub(super) struct Stale {
    pub error: usize,
    pub origin: Origin,
    /// The name that leads to the origin, if one does.
    pub through: Option<Use>,
    pub failures: Vec<Failure>,
}

pub(super) fn may_be_stale(error: &Diagnostic) -> bool {
    matches!(error.first(), Blamed::Hole(_)) || matches!(error.first(), Blamed::Problem(..)) && error.is_optimal
}

/// The program beside the one of the baseline.
pub(super) struct Comparison<'a> {
    program: &'a Program<'a>,
    history: &'a History<'a>,
    past: &'a dyn Subject,
    back: Shift,
    /// Those of the baseline, where they would be now.
    old_failures: FxHashSet<Failure>,
    /// `None` for a value whose type is as it was.
    pub reshapes: FxHashMap<AlterationId, Option<Reshape>>,
}

impl<'a> Comparison<'a> {
    pub fn new(program: &'a Program<'a>, history: &'a History<'a>, past: &'a dyn Subject) -> Self {
        let back = Shift::new(&undoing(&history.revisions[0].hunks));
        let (forth, conflicts) = (back.reversed(), past.recheck(&[], &past.failing()).conflicts);
        let failures =
            conflicts.iter().map(|conflict| Failure::of_conflict(past, conflict)).chain(faults(&[], &past.faults()));
        let old_failures =
            failures.map(|failure| failure.moved(&forth).unwrap_or_else(|| failure.widened(&forth))).collect();
        Self { program, history, past, back, old_failures, reshapes: FxHashMap::default() }
    }

    /// `None` if the error is in changed text, is a slip's, or was there before.
    pub fn origin_of(&mut self, index: usize, error: &Diagnostic) -> Option<Stale> {
        let subject = self.program.subject;
        let Lead { origin, through } = match error.first() {
            &Blamed::Hole(at) if !self.history.recent.touches(subject.span(at)) => {
                self.of_conflicts(at, &error.conflicts)?
            }
            Blamed::Problem(range, problem) => self.of_problem(*range, problem)?,
            _ => return None,
        };
        let failures = error.failures(subject);
        let is_new = failures.iter().any(|failure| !self.old_failures.contains(failure));
        is_new.then_some(Stale { error: index, origin, through, failures })
    }

    fn of_problem(&mut self, range: TextRange, problem: &Problem) -> Option<Lead> {
        let history = self.history;
        let named = |namespace, name: Name| {
            let mut all = history.alterations().filter(|(_, alteration)| alteration.is_called(namespace, name));
            all.find(|(id, alteration)| !id.is_own() || alteration.versions().all(|version| version.scope().is_none()))
        };
        match problem {
            Problem::Missing { member, .. } | Problem::Differs { member, .. } => {
                let (id, alteration) = named(member.namespace, member.path.name)?;
                (!id.is_own() && alteration.now.is_some()).then(|| Origin::Definition(id).into())
            }
            _ if history.recent.touches(range) => None,
            Problem::Unbound { namespace: namespace @ (Namespace::Module | Namespace::ModuleType), path, .. } => {
                let (id, alteration) = named(*namespace, path.name)?;
                (alteration.altered() == Altered::Name).then(|| Origin::Definition(id).into())
            }
            Problem::Unbound { path, .. } => {
                let is_gone =
                    |used: &&Use| history.alteration(used.of).altered() == Altered::Name && used.name == path.name;
                let site = self.program.site_at(range).map_or(range, |site| site.range());
                let used = history.uses_in(range).iter().chain(history.uses_in(site)).find(is_gone);
                used.map(Lead::from).or_else(|| self.of_lost_name(range, path.name))
            }
            _ => history.uses_in(range).first().map(Lead::from),
        }
    }

    /// A parameter or a pattern's variable that is no longer there.
    fn of_lost_name(&self, range: TextRange, name: Name) -> Option<Lead> {
        let binder = self.past.binder(self.past.locate(self.back.beside(range)?, 0)?)?;
        let now = self.back.reversed().covering(self.past.span(binder));
        let had_name =
            |old: &str| Tokens::of_text(old).all().any(|token| token.text.trim_matches(['~', '?', ':']) == name);
        let hunks = &self.history.revisions[0].hunks;
        let hunk = hunks.iter().position(|hunk| now.contains_range(hunk.range) && had_name(&hunk.undo.text))?;
        self.past.is_own(binder.item).then(|| Origin::Text(hunk).into())
    }

    fn of_conflicts(&mut self, at: Loc, conflicts: &[Conflict]) -> Option<Lead> {
        let (subject, history, site) = (self.program.subject, self.history, self.program.site(at));
        if let Some(Problem::Signature { member, .. }) = conflicts.first().map(|conflict| &conflict.problem)
            && let Some((id, _)) = history
                .alterations()
                .find(|(id, alteration)| !id.is_own() && alteration.is_called(Namespace::Value, member.path.name))
        {
            return Some(Origin::Definition(id).into());
        }
        let is_involved = |used: &&Use| {
            let is_around = used.at == at || site.parent().is_some_and(|parent| parent.loc == used.at);
            is_around || conflicts.iter().any(|conflict| conflict.core.binary_search(&used.at).is_ok())
        };
        let near = history.uses_in(site.parent().unwrap_or(site).range());
        let mut uses: Vec<&Use> = history.uses.iter().filter(is_involved).collect();
        uses.sort_by_key(|used| used.range.cover(site.range()).len());
        if let Some(used) = uses.into_iter().chain(near).take(MOST_USES).find(|used| self.has_changed(used)) {
            return Some(used.into());
        }
        let clashing = conflicts
            .iter()
            .filter_map(|conflict| conflict.problem.parts())
            .flat_map(|parts| [&parts.has, &parts.wanted]);
        let declared: Vec<_> = clashing.flat_map(|ty| [ty, ty.as_written()]).filter_map(Shown::declaration).collect();
        let changed_type = history.alterations().find(|(_, alteration)| {
            let is_it = |ty: &&types::Declaration| {
                alteration.is_called(Namespace::Type, ty.name) && alteration.home.is_none_or(|home| home == ty.home)
            };
            alteration.then.is_some() && declared.iter().any(is_it)
        });
        if let Some((id, _)) = changed_type {
            return Some(Origin::Definition(id).into());
        }
        let flow = conflicts.iter().flat_map(|conflict| &conflict.core).filter(|at| subject.is_own(at.item));
        let written = flow.map(|&at| subject.span(at)).filter(|&range| history.recent.touches(range));
        let hunk = history.recent.written_in(written.min_by_key(|range| range.len())?).next()?;
        Some(Origin::Text(history.recent.written.iter().position(|other| other == hunk)?).into())
    }

    /// Whether what a use can see of the definition has changed.
    fn has_changed(&mut self, used: &Use) -> bool {
        let (subject, alteration) = (self.program.subject, self.history.alteration(used.of));
        if alteration.latest().namespace != Namespace::Value {
            return true;
        }
        if !self.reshapes.contains_key(&used.of) {
            let Some(then) = self.back.beside(subject.span(used.at)).and_then(|range| self.past.locate(range, 0))
            else {
                return false;
            };
            let type_at = |subject: &dyn Subject, at: Loc| subject.probe(&[at], &[at.item], at).has;
            self.reshapes
                .insert(used.of, Reshape::new(type_at(self.past, then), type_at(subject, used.at), alteration));
        }
        self.reshapes[&used.of].is_some()
    }
}
