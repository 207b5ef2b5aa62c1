//! Errors that come of a change that was meant: what changed, the uses that must follow, and how to undo it.

mod cause;
mod definitions;
mod reshape;
mod revision;
mod sequel;
mod trials;
mod uses;

use localize::{Altered, SearchError};
use syntax::{Edit, Shift, TextRange, TextSize};

use self::cause::{Inquiry, Origin, Stale, describe_definition, describe_text};
use self::reshape::Reshape;
pub use self::revision::{Revision, undoing};
pub use self::sequel::Sequel;
use self::sequel::{Followed, Mechanical};
pub use self::trials::Trials;
use self::trials::{Referee, failures};
pub use self::uses::History;
use crate::program::{Fault, Program};
use crate::report::{FileEdits, Text};
use crate::rewrite::trimmed;

/// Each takes some typings of the file, so only this many changes get an undo and fixes.
const MOST_TRIED: usize = 6;

/// Finds the changes that the `faults` come of.
pub fn follow(
    program: &Program,
    history: &History,
    faults: &[Fault],
    trials: &dyn Trials,
) -> Result<Sequel, SearchError> {
    let may_be_stale = |fault: &Fault| match fault {
        Fault::Localized(found) => found.follows_change,
        fault => matches!(fault, Fault::Problem(..)),
    };
    let (mut stale, mut reshapes) = (Vec::new(), Default::default());
    if faults.iter().any(may_be_stale) {
        let others: Vec<usize> = (1..history.revisions.len()).collect();
        trials.with_edited(&undoing(&history.revisions[0].hunks), &others, &mut |past| {
            let mut inquiry = Inquiry::new(program, history, past);
            stale.extend(faults.iter().enumerate().filter_map(|(error, fault)| inquiry.explain(error, fault)));
            reshapes = inquiry.reshapes;
        })?;
    }
    let mut sequel = Sequel::default();
    if stale.is_empty() {
        return Ok(sequel);
    }
    let referee = Referee { trials, known: failures(program.subject, &Shift::default()) };
    while let Some(origin) = stale.first().map(|it| it.origin) {
        let uses: Vec<Stale> = stale.extract_if(.., |it| it.origin == origin).collect();
        let reshape = if let Origin::Definition(id) = origin { reshapes.remove(&(id.0, id.1)).flatten() } else { None };
        let trail = Trail { program, history, origin, reshape, uses };
        let mut followed = trail.describe();
        if sequel.changes.len() < MOST_TRIED {
            (followed.undo, followed.mechanical) = (trail.undo(&referee)?, trail.mechanical(&referee)?);
        }
        sequel.changes.push(followed);
    }
    Ok(sequel)
}

/// One change, and the errors that it leaves.
struct Trail<'a> {
    program: &'a Program<'a>,
    history: &'a History<'a>,
    origin: Origin,
    reshape: Option<Reshape>,
    uses: Vec<Stale>,
}

impl Trail<'_> {
    fn describe(&self) -> Followed {
        let revisions = &self.history.revisions;
        let (place, message) = match self.origin {
            Origin::Definition(id) => {
                let alteration = self.history.alteration(id);
                (revisions[id.0].place(alteration.at), describe_definition(alteration, self.reshape.as_ref()))
            }
            Origin::Text(index) => {
                let hunk = &revisions[0].hunks[index];
                (revisions[0].place(hunk.range), describe_text(self.program.text, hunk))
            }
        };
        Followed { place, message, errors: self.uses.iter().map(|it| it.error).collect(), undo: None, mechanical: None }
    }

    fn failures(&self) -> Vec<TextRange> {
        self.uses.iter().flat_map(|it| &it.failures).copied().collect()
    }

    fn undo(&self, referee: &Referee) -> Result<Option<Vec<FileEdits>>, SearchError> {
        let (program, revisions) = (self.program, &self.history.revisions);
        let (first, undone) = match self.origin {
            Origin::Definition(id) if id.0 > 0 => (None, vec![id.0]),
            Origin::Definition(id) => (Some(self.history.alteration(id).whole), Vec::new()),
            Origin::Text(index) => (Some(revisions[0].hunks[index].range), Vec::new()),
        };
        let item = |range| match program.item_at(range) {
            Some(item) => TextRange::at(program.subject.offset(item), program.subject.item(item).len),
            None => range,
        };
        let Some(own) = referee.undo((&revisions[0].hunks, &undone), first, &self.failures(), &item)? else {
            return Ok(None);
        };
        let others = undone.iter().map(|&index| (revisions[index].file.clone(), undoing(&revisions[index].hunks)));
        let tidied = [(None, own)].into_iter().chain(others).map(|(file, edits)| {
            let text = file.as_ref().map_or(program.text, |file| &file.text);
            FileEdits { edits: edits.into_iter().map(|edit| trimmed(text, edit)).collect(), file }
        });
        Ok(Some(tidied.filter(|it| !it.edits.is_empty()).collect()))
    }

    /// The edit of each use, if together they mend those uses and break nothing.
    fn mechanical(&self, referee: &Referee) -> Result<Option<Mechanical>, SearchError> {
        let Some(action) = self.action() else { return Ok(None) };
        let edited: Vec<(&Stale, Edit)> = self.uses.iter().filter_map(|it| Some((it, self.edit(it)?))).collect();
        let meant: Vec<TextRange> = edited.iter().flat_map(|(it, _)| &it.failures).copied().collect();
        let each = edited.into_iter().map(|(it, edit)| (it.error, trimmed(self.program.text, edit))).collect();
        let mechanical =
            Mechanical { action, each, surplus: self.uses.iter().filter_map(|it| self.surplus(it)).collect() };
        let all = mechanical.all();
        let holds = !all.is_empty() && referee.left(&all, &[], &meant)?.is_some_and(|left| left.is_empty());
        Ok(holds.then_some(mechanical))
    }

    fn surplus(&self, stale: &Stale) -> Option<(usize, TextRange)> {
        let function = self.program.site(stale.through.filter(|_| self.renaming().is_none())?.at);
        Some((stale.error, self.reshape.as_ref()?.surplus(function)?.range()))
    }

    /// The old name and the new one.
    fn renaming(&self) -> Option<(&str, &str)> {
        match self.origin {
            Origin::Definition(id) => {
                let alteration = Some(self.history.alteration(id)).filter(|it| it.altered() == Altered::Name)?;
                Some((&alteration.then.as_ref()?.name, &alteration.now.as_ref()?.name))
            }
            Origin::Text(index) => {
                let hunk = &self.history.revisions[0].hunks[index];
                let is_name = |run: syntax::Run| run.tokens == 1 && run.kind == syntax::RunKind::Names;
                let names = (hunk.undo.text.trim(), &self.program.text[hunk.range]);
                (is_name(hunk.added) && is_name(hunk.removed)).then_some(names)
            }
        }
    }

    fn action(&self) -> Option<Text> {
        match self.renaming() {
            Some((old, new)) => Some(say!("Rename {} to {}", old, new)),
            None => self.reshape.as_ref()?.action(),
        }
    }

    fn edit(&self, stale: &Stale) -> Option<Edit> {
        let Some((old, new)) = self.renaming() else {
            return self.reshape.as_ref()?.follow(self.program.site(stale.through?.at));
        };
        let (text, path) = (self.program.text, stale.through.map_or(stale.failures[0], |it| it.range));
        let start = if stale.through.is_some() { text[path].rfind(old) } else { text[path].find(old) };
        let range = TextRange::at(path.start() + TextSize::try_from(start?).ok()?, TextSize::of(old));
        let is_pun = self.program.site_at(range).is_some_and(|site| site.node().synthetic);
        let is_field =
            stale.through.is_some_and(|it| self.history.alteration(it.of).is_called(types::Namespace::Field, old));
        let text = match (is_pun, is_field) {
            (false, _) => new.to_owned(),
            (true, true) => format!("{new} = {old}"),
            (true, false) if text[..range.start().into()].ends_with(['~', '?']) => format!("{old}:{new}"),
            (true, false) => format!("{old} = {new}"),
        };
        Some(Edit { range, text })
    }
}
