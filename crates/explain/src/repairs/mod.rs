//! Words for a repair: what is wrong, what its edits do, and what kind of mistake that is.

mod action;
mod lesson;
mod message;
mod reading;
mod slips;

use repair::{Cause, Program, Repair};

use self::action::action;
use self::lesson::lesson;
pub(crate) use self::message::{citations, message};
pub(crate) use self::reading::{reading, remedy};
pub(crate) use self::slips::message as slip;
use crate::report::{Fix, Piece, QuickFix, Text};
use crate::text::{count, fill};

/// The longest code that a title shows, in bytes.
const LONGEST_PREVIEW: usize = 48;

/// `fixes` has those of each error, in the order of the errors.
pub fn quick_fixes(program: &Program, fixes: &[Vec<Repair>]) -> Vec<QuickFix> {
    let quick_fix = |error: usize, repair: &Repair| {
        let (mistake, explanation) = (repair.cause.mistake().name(), fill(lesson(&repair.cause), &[]));
        let fix =
            Fix { error, mistake, explanation, title: title(program, repair), edits: repair.edits.own().to_vec() };
        QuickFix { fix, elsewhere: repair.edits.elsewhere().to_vec(), confidence: repair.confidence() }
    };
    fixes
        .iter()
        .enumerate()
        .flat_map(|(error, repairs)| repairs.iter().map(move |repair| quick_fix(error, repair)))
        .collect()
}

/// The first line of what a repair blames.
pub(crate) fn here<'a>(program: &'a Program, repair: &'a Repair) -> &'a str {
    let text = program.text_around(&repair.place).get(std::ops::Range::<usize>::from(repair.place.range));
    text.and_then(|text| text.lines().next()).unwrap_or_default()
}

fn title(program: &Program, repair: &Repair) -> Text {
    let (action, parts) = (action(&repair.cause, here(program, repair)), repair.cause.parts().len());
    match (repair.edits.own().is_empty(), repair.edits.elsewhere().is_empty()) {
        _ if matches!(repair.cause, Cause::UnmeantChange | Cause::MissingLibrary { .. }) => action,
        (true, false) => say!("{} in the interface", action),
        (false, false) => say!("{}, also in the interface", action),
        _ if parts > 1 => say!("{} ({})", action, count(parts, "place")),
        _ => match preview(program, repair).filter(|code| !action.0.contains(&Piece::Code(code.clone()))) {
            Some(code) => say!("{}: {}", action, code),
            None => action,
        },
    }
}

/// The new code of a repair's place, if it is short and adds to what the action says.
fn preview(program: &Program, repair: &Repair) -> Option<String> {
    let is_said = matches!(
        repair.cause,
        Cause::MissingRec { .. }
            | Cause::MissingElse { .. }
            | Cause::MissingUnitParameter { .. }
            | Cause::BindForMap { .. }
    );
    let code = repair.edits.preview(program.text, repair.context.filter(|_| !is_said)?)?;
    (code.len() <= LONGEST_PREVIEW && !code.contains('\n')).then(|| code.trim().to_owned())
}
