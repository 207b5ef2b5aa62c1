//! The repairs that mend a case, each with whether its author made it.

use repair::{Program, Sample, Sandbox};
use serde::Serialize;

use crate::case::Example;
use crate::models::{Models, edited};
use crate::{Result, likeness};

/// An author who changed more words than this has rewritten the code, which says nothing of any one repair.
const MOST_CHANGED: usize = 12;

#[derive(Serialize)]
pub struct Row {
    case: usize,
    error: Option<usize>,
    family: String,
    estimate: f32,
    is_made: bool,
    /// The author changed its place, in this way or in another.
    is_at_change: bool,
    features: Vec<f32>,
}

/// None for a case of more than two errors, whose repairs go together in too many ways.
pub fn of<'p>(models: &Models, case: &Example, program: &'p Program<'p>, sandbox: &dyn Sandbox) -> Result<Vec<Row>> {
    let diagnosis = models.diagnose(program, sandbox)?;
    if diagnosis.errors.len() > 2 || likeness::distance(&case.text, &case.fixed) > MOST_CHANGED {
        return Ok(Vec::new());
    }
    let samples = repair::samples(program, &diagnosis, sandbox, &models.repairs)?;
    let gives_fix = |all: &[&Sample]| {
        edited(&case.text, all.iter().map(|sample| &sample.edits))
            .is_some_and(|text| likeness::is_same_program(&text, &case.fixed))
    };
    let is_made = |one: &Sample| {
        gives_fix(&[one])
            || samples
                .iter()
                .any(|other| other.error.zip(one.error).is_some_and(|(a, b)| a != b) && gives_fix(&[one, other]))
    };
    let made: Vec<bool> = samples.iter().map(is_made).collect();
    let is_any_made = made.contains(&true);
    let row = |(sample, is_made): (Sample, bool)| {
        let is_at_change = sample.place.file.is_none() && case.judge(sample.place.range.into()).1;
        // A placeholder is right where the author wrote what no repair knows.
        let is_made = is_made || !sample.is_complete && is_at_change && !is_any_made;
        Row {
            case: case.number,
            error: sample.error,
            family: sample.family,
            estimate: sample.estimate,
            is_made,
            is_at_change,
            features: sample.features,
        }
    };
    Ok(samples.into_iter().zip(made).map(row).collect())
}
