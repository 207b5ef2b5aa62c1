//! Stepping through the places that an error may come from.

use analysis::TextRange;
use analysis::report::{ErrorKind, Location};

use super::view::{ShownError, View, touches};
use crate::state::Step;

/// The step after the one that led to the cursor from another file, or else the next for the error at the cursor, or
/// else for the nearest error.
pub fn next_step(view: &View, cursor: TextRange) -> Option<Step> {
    let distance = |shown: &ShownError| {
        let starts = shown.underlined().source().locations.iter().map(|location| u32::from(location.head.start()));
        starts.map(|start| start.abs_diff(cursor.start().into())).min()
    };
    let own = |shown: ShownError| Step {
        uri: view.uri.clone(),
        checked: view.checked.clone(),
        error: shown.index,
        rank: shown.rank,
    };
    let last = (step_from_elsewhere(view, cursor).cloned())
        .or_else(|| view.errors_at(cursor).first().copied().or_else(|| view.errors().min_by_key(distance)).map(own))
        .or_else(|| step_from_elsewhere(view, TextRange::up_to(u32::MAX.into())).cloned())?;
    Some(Step { rank: (last.rank + 1) % count(&last), ..last })
}

/// The last step, if it led from an error in another file to `range` in this one, and both are as they were then.
pub fn step_from_elsewhere<'a>(view: &View<'a>, range: TextRange) -> Option<&'a Step> {
    let step = view.state.last_step.as_ref()?;
    let place = &target(step)?.place;
    let file = place.file.as_ref().filter(|file| Some(&file.path) == view.document.and_then(|it| it.real.as_ref()))?;
    let is_same = |now: View| now.checked.review.report.errors == step.checked.review.report.errors;
    let origin_holds = !view.state.documents().contains_key(&step.uri)
        || View::of_document(view.state, &step.uri).is_some_and(is_same);
    (origin_holds && place.range.intersect(range).is_some() && *view.text() == *file.text).then_some(step)
}

pub fn count(step: &Step) -> usize {
    step.checked.review.report.errors[step.error].sources.len()
}

/// Where the step takes the cursor.
pub fn target(step: &Step) -> Option<&Location> {
    step.checked.review.report.errors[step.error].sources[step.rank].locations.first()
}

/// The candidate for a type error that lies at the cursor.
pub fn location_at<'a>(view: &View<'a>, cursor: TextRange) -> Option<&'a Location> {
    let shown = view.errors_at(cursor).into_iter().find(|shown| shown.error.kind == ErrorKind::Type)?;
    shown.at(cursor)?.source().locations.iter().find(|location| touches(&location.place, cursor))
}
