//! Code actions: the checked fixes, and our commands for editors that have no plugin.

use analysis::TextRange;
use analysis::report::{ChangeId, Confidence, ErrorKind, FileEdits};
use explain::printable;
use serde_json::json;
use tower_lsp_server::ls_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command};

use super::changes::{change_at, fixes_in_all_files};
use super::commands::{APPLY_FIX, BLAME_CHANGE, CLEAR_MARKS, KEEP_CHANGE, MARK_CORRECT, NEXT_CANDIDATE};
use super::edits::SourceChange;
use super::view::{ShownError, View, touches};
use super::{candidates, diagnostics};

/// The mistakes of the fixes that bring one use along, and that undo a change.
const STALE_USE: &str = "stale-use";
const UNMEANT_CHANGE: &str = "unmeant-change";

const SHOW_NEXT: &str = "Show the next candidate";

#[derive(Default)]
pub struct Offer {
    pub actions: Vec<CodeActionOrCommand>,
    /// A fix is held back, since a file that it edits has changed and is still to be checked again.
    pub is_partial: bool,
}

/// Whether the actions at a range are known only once the document's fixes are.
pub fn needs_fixes(view: &View, params: &CodeActionParams) -> bool {
    let range = view.abilities.encoding.text_range(view.text(), params.range);
    view.all_errors().any(|shown| shown.at(range).is_some())
}

pub fn offer(view: &View, params: &CodeActionParams) -> Offer {
    let range = view.abilities.encoding.text_range(view.text(), params.range);
    let is_wanted = |kind: CodeActionKind| params.context.only.as_ref().is_none_or(|only| only.contains(&kind));
    let (mut offer, change) = (Offer::default(), change_at(view, range).map(|change| &change.id));
    if is_wanted(CodeActionKind::QUICKFIX) || is_wanted(CodeActionKind::EMPTY) {
        // The other server underlines some errors for us, but it does not have their fixes.
        let left_out = view.all_errors().filter(|shown| view.is_left_out(*shown));
        view.errors_at(range).into_iter().chain(left_out).for_each(|shown| offer.add_fixes(view, shown, range));
        match change {
            Some(id) if !view.state.mistakes.contains(id) => offer.add_fix_in_all_files(view, id),
            Some(id) if view.errors_at(range).is_empty() => offer.add_undoing(view, id),
            _ => None,
        };
    }
    if is_wanted(CodeActionKind::EMPTY) {
        offer.add_commands(view, range, change);
    }
    offer
}

impl Offer {
    fn add_fixes<'a>(&mut self, view: &View<'a>, shown: ShownError<'a>, range: TextRange) {
        let Some(here) = shown.at(range) else { return };
        let marked = if view.is_left_out(shown) { None } else { Some(diagnostics::of_error(view, shown)) };
        for (index, fix) in view.fixes_of(if shown.rank == 0 { shown } else { here }).enumerate() {
            let action = CodeAction {
                title: fix.fix.title.to_string(),
                diagnostics: marked.clone(),
                is_preferred: view
                    .abilities
                    .preferred_actions
                    .then_some(index == 0 && fix.confidence == Confidence::Sure),
                ..CodeAction::default()
            };
            SourceChange::of(view, &fix.by_file()).and_then(|change| self.add_edit(view, action, change));
        }
    }

    /// One action for the uses of a change in all files, if some are in another.
    fn add_fix_in_all_files(&mut self, view: &View, id: &ChangeId) -> Option<()> {
        let (mut change, mut action) = (SourceChange::default(), None);
        for (user, fixes) in fixes_in_all_files(view.state, id, STALE_USE) {
            self.is_partial |= user.checked.fixes.is_none();
            let mut edits: Vec<_> = fixes.iter().flat_map(|it| it.fix.edits.iter().cloned()).collect();
            edits.sort_by_key(|edit| edit.range.start());
            edits.dedup_by(|next, kept| next == kept || next.range.start() < kept.range.end());
            change.add(&user, &FileEdits { file: None, edits });
            action = action.or(fixes.first().filter(|_| user.uri != view.uri).map(|first| &first.fix.title));
        }
        let title = match change.files().count() {
            1 => format!("{} in 1 other file", action?),
            files => format!("{} in all {files} files", action?),
        };
        self.add_edit(view, CodeAction { title, ..CodeAction::default() }, change)
    }

    /// At a change whose errors are all in other files, the fix that those have for it.
    fn add_undoing(&mut self, view: &View, id: &ChangeId) -> Option<()> {
        let mut all = fixes_in_all_files(view.state, id, UNMEANT_CHANGE);
        let (user, fix) = all.find_map(|(user, fixes)| Some((user, *fixes.first()?)))?;
        let action = CodeAction { title: fix.fix.title.to_string(), ..CodeAction::default() };
        self.add_edit(view, action, SourceChange::of(&user, &fix.by_file())?)
    }

    /// Another file may change while the user chooses, so its edits are handed over as late as the client allows.
    fn add_edit(&mut self, view: &View, action: CodeAction, change: SourceChange) -> Option<()> {
        let (abilities, is_local) = (view.abilities, change.files().all(|uri| uri == view.uri));
        let pending = change.finish(view.state);
        if !is_local && pending.verify(view.state).is_err() {
            self.is_partial = true;
            return None;
        }
        let action = CodeAction { title: printable(&action.title), kind: Some(CodeActionKind::QUICKFIX), ..action };
        let command = || {
            Command::new(
                action.title.clone(),
                APPLY_FIX.into(),
                Some(vec![json!(pending.edit), json!(pending.expected)]),
            )
        };
        self.actions.push(if !abilities.action_literals {
            abilities.apply_edit.then(command)?.into()
        } else if !is_local && abilities.edits_by_command {
            CodeAction { command: Some(command()), ..action }.into()
        } else if !is_local && abilities.resolves_edits {
            CodeAction { data: Some(json!(pending)), ..action }.into()
        } else {
            CodeAction { edit: Some(pending.edit), ..action }.into()
        });
        Some(())
    }

    fn add_commands(&mut self, view: &View, range: TextRange, change: Option<&ChangeId>) {
        match change.map(|id| view.state.mistakes.contains(id)) {
            Some(false) => self.add_command(view, range, "This change is the mistake", BLAME_CHANGE),
            Some(true) => self.add_command(view, range, "This change was meant: blame its uses again", KEEP_CHANGE),
            None => {}
        }
        let is_visited = candidates::step_from_elsewhere(view, range).is_some();
        if is_visited {
            self.add_command(view, range, SHOW_NEXT, NEXT_CANDIDATE);
        }
        let Some(shown) = view.errors_at(range).first().copied() else { return };
        let locations = shown.error.sources.iter().flat_map(|source| &source.locations);
        let inside = locations.filter(|at| touches(&at.place, range)).find_map(|at| at.place.range.intersect(range));
        let offers = [
            (shown.error.sources.len() > 1 && !is_visited, SHOW_NEXT, NEXT_CANDIDATE),
            (shown.error.kind == ErrorKind::Type, "This one is right: blame another place", MARK_CORRECT),
            (view.checked.marks > 0, "Forget the places marked as right", CLEAR_MARKS),
        ];
        for (_, title, name) in offers.into_iter().filter(|(is_offered, ..)| *is_offered) {
            self.add_command(view, inside.unwrap_or(range), title, name);
        }
    }

    fn add_command(&mut self, view: &View, at: TextRange, title: &str, name: &str) {
        let cursor = json!({ "textDocument": { "uri": view.uri }, "position": view.range(at).start });
        let command = Command::new(title.into(), name.into(), Some(vec![cursor]));
        self.actions.push(match view.abilities.action_literals {
            true => CodeAction { title: title.into(), command: Some(command), ..CodeAction::default() }.into(),
            false => command.into(),
        });
    }
}
