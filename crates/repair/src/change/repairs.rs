//! The repairs for one change: that which undoes it, and those which bring its uses along.

use localize::{Altered, SearchError};
use syntax::{Edit, Hunk, Name, RunKind, TextRange};
use types::Namespace;

use super::origin::{Origin, Stale};
use super::reshape::Reshape;
use super::revision::undoing;
use super::{Change, ChangeId, Difference, History};
use crate::cause::Adaptation;
use crate::tree::{Tokens, trimmed};
use crate::trial::{Failure, Trials};
use crate::{Cause, LocationKind, Place, Repair, SourceChange};

/// How often an undo takes in the uses that were already brought along, before it takes in everything.
const ROUNDS: usize = 2;

/// One change, and the errors that it leaves.
pub(super) struct StaleUses<'a> {
    pub trials: &'a Trials<'a>,
    pub history: &'a History<'a>,
    pub origin: Origin,
    pub reshape: Option<Reshape>,
    /// In order, and never empty.
    pub uses: Vec<Stale>,
}

/// The repair that brings one use along.
pub(super) struct Adapted {
    pub error: usize,
    pub repair: Repair,
    /// It only takes an argument away, which is its place.
    pub is_surplus: bool,
}

/// The edits of them all, in order, without those that overlap another.
pub(super) fn disjoint_edits(adapted: &[Adapted]) -> Vec<Edit> {
    let mut edits = SourceChange::join(adapted.iter().map(|adapted| &adapted.repair.edits)).own().to_vec();
    edits.dedup_by(|next, kept| next.range.start() < kept.range.end());
    edits
}

impl StaleUses<'_> {
    pub fn errors(&self) -> Vec<usize> {
        self.uses.iter().map(|stale| stale.error).collect()
    }

    pub fn change(&self) -> Change {
        let (program, revisions) = (self.trials.program, self.history.revisions);
        let revision = revisions[self.origin.alteration().map_or(0, |id| id.file)];
        let file = revision.file.as_ref().map(|file| file.path.as_path()).or(program.path).map(Into::into);
        let (id, range, difference) = match self.origin {
            Origin::Definition(id) => {
                let alteration = self.history.alteration(id);
                let id = ChangeId::of_definition(file, alteration.then.as_ref().unwrap_or(alteration.latest()));
                (id, alteration.at, Difference::of_definition(alteration, self.reshape.as_ref()))
            }
            Origin::Text(index) => {
                let hunk = &revision.hunks[index];
                (ChangeId::of_text(file, program.text, hunk), hunk.range, Difference::of_text(program.text, hunk))
            }
        };
        Change { id, place: revision.place(range), difference, uses: self.uses.len(), is_mistake: false }
    }

    /// It undoes the hunks of the change at `place`, and as few others of this file as will do.
    pub fn undo(&self, place: &Place) -> Result<Option<Repair>, SearchError> {
        let (program, hunks) = (self.trials.program, &self.history.revisions[0].hunks);
        let (mut areas, mut elsewhere) = (Vec::new(), SourceChange::default());
        match self.origin {
            Origin::Definition(id) if id.is_own() => areas.push(self.history.alteration(id).whole),
            Origin::Definition(id) => self.history.undo_file(self.history.revisions[id.file], &mut elsewhere),
            Origin::Text(index) => areas.push(hunks[index].range),
        }
        let failures: Vec<Failure> = self.uses.iter().flat_map(|stale| stale.failures.clone()).collect();
        let item_around = |range| program.item_at(range).map_or(range, |item| program.subject.item_span(item));
        let mut tried = None;
        for round in 0..=ROUNDS {
            let is_taken =
                |hunk: &&Hunk| round == ROUNDS || areas.iter().any(|area| area.intersect(hunk.undo.range).is_some());
            let own = undoing(hunks.iter().filter(is_taken));
            if tried.replace(own.len()) == Some(own.len()) {
                continue;
            }
            let mut edits = elsewhere.clone();
            edits.add(None, own.into_iter().map(|edit| trimmed(program.text, edit)));
            let outcome = self.trials.run(&edits)?;
            if outcome.mends(&failures) {
                let undo = Repair::in_place(Cause::UnmeantChange, place.clone(), LocationKind::Declaration);
                return Ok(Some(Repair { edits, ..undo }));
            }
            areas.extend(outcome.obstacles(&failures).map(item_around));
        }
        Ok(None)
    }

    /// The repair of each use that has a mechanical one, if together they mend those uses.
    pub fn adaptations(&self) -> Result<Vec<Adapted>, SearchError> {
        let Some(adaptation) = self.renaming().or_else(|| self.reshape.as_ref()?.adaptation()) else {
            return Ok(Vec::new());
        };
        let (stale, adapted): (Vec<&Stale>, Vec<Adapted>) =
            self.uses.iter().filter_map(|stale| Some((stale, self.adapt(stale, &adaptation)?))).unzip();
        let failures = stale.into_iter().flat_map(|stale| &stale.failures);
        let holds =
            !adapted.is_empty() && self.trials.run(&SourceChange::of(disjoint_edits(&adapted)))?.mends(failures);
        Ok(if holds { adapted } else { Vec::new() })
    }

    fn adapt(&self, stale: &Stale, adaptation: &Adaptation) -> Option<Adapted> {
        let program = self.trials.program;
        let (edit, surplus) = match *adaptation {
            Adaptation::Rename { old, new } => (self.rename(stale, old, new)?, None),
            _ => {
                let (reshape, function) = (self.reshape.as_ref()?, program.site(stale.through?.at));
                (reshape.follow(function)?, reshape.surplus(function))
            }
        };
        let range = surplus.map_or(edit.range, |argument| argument.range());
        let repair = Repair::new(Cause::StaleUse(adaptation.clone()), range, LocationKind::Expression);
        Some(Adapted {
            error: stale.error,
            repair: repair.with([trimmed(program.text, edit)]),
            is_surplus: surplus.is_some(),
        })
    }

    fn renaming(&self) -> Option<Adaptation> {
        match self.origin {
            Origin::Definition(id) => {
                let alteration =
                    Some(self.history.alteration(id)).filter(|alteration| alteration.altered() == Altered::Name)?;
                Some(Adaptation::Rename { old: alteration.then.as_ref()?.name, new: alteration.now.as_ref()?.name })
            }
            Origin::Text(index) => {
                let hunk = &self.history.revisions[0].hunks[index];
                [hunk.added, hunk.removed]
                    .iter()
                    .all(|run| run.tokens == 1 && run.kind == RunKind::Names)
                    .then_some(())?;
                let old = Name::from(Tokens::of_text(&hunk.undo.text).all().next()?.text);
                Some(Adaptation::Rename { old, new: Name::from(&self.trials.program.text[hunk.range]) })
            }
        }
    }

    fn rename(&self, stale: &Stale, old: Name, new: Name) -> Option<Edit> {
        let program = self.trials.program;
        let path: TextRange = stale.through.map_or(stale.failures.first()?.range, |used| used.range);
        let tokens = Tokens::of(program.text, path);
        let range =
            if stale.through.is_some() { tokens.find_before(path.end(), &old) } else { tokens.find(path, &old) }?;
        let pun = program.site_at(range).filter(|site| site.node().synthetic);
        let is_field =
            stale.through.is_some_and(|used| self.history.alteration(used.of).is_called(Namespace::Field, old));
        let is_label = |pun: crate::tree::Site| {
            pun.tokens().before(range.start()).next().is_some_and(|token| matches!(token.text, "~" | "?"))
        };
        let text = match pun {
            None => new.to_string(),
            Some(_) if is_field => format!("{new} = {old}"),
            Some(pun) if is_label(pun) => format!("{old}:{new}"),
            Some(_) => format!("{old} = {new}"),
        };
        Some(Edit { range, text })
    }
}
