//! The uses that each change has left stale, in all files. They give the changed definition its hint.

use analysis::TextRange;
use analysis::report::{Change, ChangeId, QuickFix};
use tower_lsp_server::ls_types::Location;

use super::view::{View, head};
use crate::state::State;

/// A hint is sent again for each file that is checked, so it links to no more uses than this.
const MOST_LINKS: usize = 50;

/// A change in an open document, and the uses that are left in all files.
pub struct Hint<'a> {
    pub range: TextRange,
    pub change: &'a Change,
    pub uses: usize,
    /// The first of the uses.
    pub links: Vec<Location>,
}

pub fn hints<'a>(view: &View<'a>) -> Vec<Hint<'a>> {
    let mut hints: Vec<Hint> = Vec::new();
    for user in View::all(view.state) {
        for change in user.checked.review.changes.iter().filter(|change| lies_in(view, &user, change)) {
            let range = change.place.range;
            let index = hints.iter().position(|hint| hint.range == range).unwrap_or(hints.len());
            if index == hints.len() {
                hints.push(Hint { range, change, uses: 0, links: Vec::new() });
            }
            let sources = change.errors.iter().map(|&error| &user.checked.review.report.errors[error].sources[0]);
            let mut uses: Vec<_> = sources
                .flat_map(|source| &source.locations[..if change.is_mistake { source.locations.len() } else { 1 }])
                .collect();
            uses.sort_by_key(|location| location.head.start());
            let hint = &mut hints[index];
            hint.uses += uses.len();
            let room = MOST_LINKS - hint.links.len();
            hint.links.extend(uses.into_iter().take(room).filter_map(|location| user.locate(&head(location))));
        }
    }
    hints
}

/// Whether a change that the result of `user` tells of is to be hinted at in the document, and is still there.
fn lies_in(view: &View, user: &View, change: &Change) -> bool {
    let bytes = std::ops::Range::<usize>::from(change.place.range);
    let Some(file) = &change.place.file else { return user.uri == view.uri && !change.is_mistake };
    view.document.is_some_and(|document| document.real.as_ref() == Some(&file.path))
        && view.text().get_byte_slice(bytes.clone()).is_some_and(|now| file.text.get(bytes) == Some(&*now.to_string()))
}

/// The change that is at `range`, or whose stale use is.
pub fn change_at<'a>(view: &View<'a>, range: TextRange) -> Option<&'a Change> {
    let (errors, changes) = (view.errors_at(range), &view.checked.review.changes);
    let used = changes.iter().find(|change| errors.iter().any(|shown| change.errors.contains(&shown.index)));
    let hinted = || hints(view).into_iter().find(|hint| hint.range.intersect(range).is_some());
    used.or_else(|| Some(hinted()?.change))
}

/// Each file that a change has left errors in, with their fixes for one kind of mistake. A file whose fixes are still
/// being looked for has none.
pub fn fixes_in_all_files<'a>(
    state: &'a State,
    id: &'a ChangeId,
    mistake: &'a str,
) -> impl Iterator<Item = (View<'a>, Vec<&'a QuickFix>)> {
    View::all(state).filter_map(move |user| {
        let change = user.checked.review.changes.iter().find(|change| change.id == *id)?;
        let fixes = change.errors.iter().flat_map(|&error| user.fixes(error));
        let fixes = fixes.filter(|it| it.fix.mistake == mistake).collect();
        Some((user, fixes))
    })
}
