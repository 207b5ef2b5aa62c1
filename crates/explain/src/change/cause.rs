//! The change that an error comes of, and the words for it.

use std::collections::HashMap;

use localize::Altered;
use syntax::{Shift, TextRange};
use types::{Conflict, Loc, Namespace, Problem, Shape, Shown, Subject};

use super::definitions::{Definition, Form, on_one_line};
use super::reshape::Reshape;
use super::revision::{Alteration, undoing};
use super::trials::{Failures, failures};
use super::uses::{AlterationId, History, Use};
use crate::program::{Fault, Program};
use crate::report::Text;
use crate::shapes::last_name;

/// How many uses are looked at for one error, the nearest first.
const MOST_USES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Definition(AlterationId),
    /// A hunk of the file being checked.
    Text(usize),
}

/// Why one error is there.
pub(super) struct Stale {
    pub error: usize,
    pub origin: Origin,
    /// The name that leads to the origin, if one does.
    pub through: Option<Use>,
    pub failures: Vec<TextRange>,
}

/// Compares the program with the one of the baseline.
pub(super) struct Inquiry<'a> {
    program: &'a Program<'a>,
    history: &'a History<'a>,
    past: &'a dyn Subject,
    back: Shift,
    /// Those of the baseline, where they would be now.
    old_failures: Failures,
    pub reshapes: HashMap<(usize, usize), Option<Reshape>>,
}

impl<'a> Inquiry<'a> {
    pub fn new(program: &'a Program<'a>, history: &'a History<'a>, past: &'a dyn Subject) -> Self {
        let back = Shift::new(&undoing(&history.revisions[0].hunks));
        let old_failures = failures(past, &back);
        Self { program, history, past, back, old_failures, reshapes: HashMap::new() }
    }

    /// `None` if the error is in changed text, is a slip's, or was there before.
    pub fn explain(&mut self, error: usize, fault: &Fault) -> Option<Stale> {
        let (subject, recent) = (self.program.subject, &self.history.recent);
        let (failures, (origin, through)) = match *fault {
            Fault::Localized(found) if found.follows_change => {
                let at = *found.sources.first()?.locations.first().filter(|&&at| !recent.touches(subject.span(at)))?;
                let failures = found.conflicts.iter().map(|it| it.span + subject.offset(it.item)).collect();
                (failures, self.of_conflicts(at, &found.conflicts)?)
            }
            Fault::Problem(range, problem) => (vec![range], self.of_problem(range, problem)?),
            _ => return None,
        };
        let is_new = failures.iter().any(|range| !self.old_failures.contains(range));
        is_new.then_some(Stale { error, origin, through, failures })
    }

    fn of_problem(&mut self, range: TextRange, problem: &Problem) -> Option<(Origin, Option<Use>)> {
        let history = self.history;
        let named = |namespace, name: &str| {
            let mut all = history.alterations().filter(|(_, it)| it.is_called(namespace, last_name(name)));
            all.find(|(id, it)| id.0 > 0 || it.versions().all(|it| it.scope().is_none()))
        };
        match problem {
            Problem::Missing { namespace, name } | Problem::Differs { namespace, name, .. } => {
                let (id, _) = named(*namespace, name).filter(|(id, it)| id.0 > 0 && it.now.is_some())?;
                Some((Origin::Definition(id), None))
            }
            _ if history.recent.touches(range) => None,
            Problem::Unbound { namespace: namespace @ (Namespace::Module | Namespace::ModuleType), name, .. } => {
                let (id, _) = named(*namespace, name).filter(|(_, it)| it.altered() == Altered::Name)?;
                Some((Origin::Definition(id), None))
            }
            Problem::Unbound { name, .. } => {
                let is_gone =
                    |it: &&Use| history.alteration(it.of).altered() == Altered::Name && it.name == last_name(name);
                let site = self.program.site_at(range).map_or(range, |site| site.range());
                let used = history.uses_in(range).iter().chain(history.uses_in(site)).find(is_gone);
                used.map(|it| (Origin::Definition(it.of), Some(*it))).or_else(|| self.of_lost_name(range, name))
            }
            _ => history.uses_in(range).first().map(|it| (Origin::Definition(it.of), Some(*it))),
        }
    }

    /// A parameter or a pattern's variable that is no longer there.
    fn of_lost_name(&self, range: TextRange, name: &str) -> Option<(Origin, Option<Use>)> {
        let binder = self.past.binder(self.past.locate(self.back.beside(range)?, 0)?)?;
        let now = self.back.reversed().covering(self.past.span(binder));
        let hunks = &self.history.revisions[0].hunks;
        let hunk = hunks.iter().position(|it| now.contains_range(it.range) && it.undo.text.contains(name))?;
        self.past.is_own(binder.item).then_some((Origin::Text(hunk), None))
    }

    fn of_conflicts(&mut self, at: Loc, conflicts: &[Conflict]) -> Option<(Origin, Option<Use>)> {
        let (subject, history, site) = (self.program.subject, self.history, self.program.site(at));
        let own = || conflicts.iter().flat_map(|it| &it.core).copied().filter(|it| subject.is_own(it.item));
        let distance = |range: TextRange| range.cover(site.range()).len();
        if let Some(Problem::Signature { name, .. }) = conflicts.first().map(|it| &it.problem)
            && let Some((id, _)) =
                history.alterations().find(|(id, it)| id.0 > 0 && it.is_called(Namespace::Value, last_name(name)))
        {
            return Some((Origin::Definition(id), None));
        }
        let is_involved = |it: &&Use| {
            let is_around = it.at == at || site.parent().is_some_and(|parent| parent.loc == it.at);
            is_around || conflicts.iter().any(|conflict| conflict.core.binary_search(&it.at).is_ok())
        };
        let near = history.uses_in(site.parent().unwrap_or(site).range());
        let mut uses: Vec<&Use> = history.uses.iter().filter(is_involved).collect();
        uses.sort_by_key(|it| distance(it.range));
        if let Some(used) = uses.into_iter().chain(near).take(MOST_USES).find(|it| self.has_changed(it)) {
            return Some((Origin::Definition(used.of), Some(*used)));
        }
        let types = || conflicts.iter().filter_map(|it| it.problem.parts()).flat_map(|it| [&it.has, &it.wanted]);
        let is_shown = |it: &Definition| it.namespace == Namespace::Type && types().any(|ty| is_named(ty, &it.name));
        if let Some((id, _)) = history.alterations().find(|(_, it)| it.then.as_ref().is_some_and(is_shown)) {
            return Some((Origin::Definition(id), None));
        }
        let written = own().map(|it| subject.span(it)).filter(|&range| history.recent.touches(range));
        let hunk = history.recent.written_in(written.min_by_key(|range| range.len())?).next()?;
        Some((Origin::Text(history.recent.written.iter().position(|it| it == hunk)?), None))
    }

    /// Whether what a use can see of the definition has changed.
    fn has_changed(&mut self, used: &Use) -> bool {
        let alteration = self.history.alteration(used.of);
        if alteration.versions().any(|it| it.namespace != Namespace::Value) {
            return true;
        }
        let key = (used.of.0, used.of.1);
        if !self.reshapes.contains_key(&key) {
            let subject = self.program.subject;
            let Some(then) = self.back.beside(subject.span(used.at)).and_then(|it| self.past.locate(it, 0)) else {
                return false;
            };
            let types = [(self.past, then), (subject, used.at)].map(|(it, at)| it.probe(&[at], &[at.item], at).has);
            self.reshapes.insert(key, Reshape::new(types, [alteration.then.as_ref(), alteration.now.as_ref()]));
        }
        self.reshapes[&key].is_some()
    }
}

fn is_named(ty: &Shown, name: &str) -> bool {
    ty.abbreviation.as_deref().is_some_and(|it| last_name(it) == name)
        || matches!(&ty.shape, Shape::Constr { name: shown, .. } if last_name(shown) == name)
}

pub(super) fn describe_definition(alteration: &Alteration, reshape: Option<&Reshape>) -> Text {
    let owner = |it: &Definition| if let Form::Member { owner, .. } = it.form { Some(owner) } else { None };
    match (&alteration.then, &alteration.now, reshape) {
        (Some(then), Some(now), _) if then.name != now.name => say!("{} is now called {}", then.name, now.name),
        (_, Some(now), Some(reshape)) => reshape.describe(&now.name),
        (Some(then), Some(now), _) if now.namespace == Namespace::Type => {
            say!("the type {} has become {}", then.text, now.text)
        }
        (Some(then), Some(now), _) => say!("{} has become {}", then.text, now.text),
        (Some(then), None, _) => match owner(then) {
            Some(owner) => say!("{} no longer has {}", owner, then.name),
            None => say!("{} was removed", then.name),
        },
        (None, Some(now), _) => match owner(now) {
            Some(owner) => say!("{} now has {}", owner, now.text),
            None => say!("{} is new", now.text),
        },
        (None, None, _) => Text::default(),
    }
}

pub(super) fn describe_text(text: &str, hunk: &syntax::Hunk) -> Text {
    let (then, now) = (on_one_line(&hunk.undo.text), on_one_line(&text[hunk.range]));
    match (hunk.removed.tokens, hunk.added.tokens) {
        (0, _) => say!("{} was added", now),
        (_, 0) => say!("{} was removed", then),
        _ => say!("{} has become {}", then, now),
    }
}
