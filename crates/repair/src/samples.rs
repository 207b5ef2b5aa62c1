//! The repairs that the model is trained on: all those of a file that mend one of its errors.

use localize::SearchError;

use crate::advice::{Adviser, Budget, Candidate};
use crate::fixes::Bench;
use crate::trial::Trials;
use crate::{Confidence, Diagnosis, Place, Program, Ranker, Sandbox, SourceChange, admit};

/// How many candidates of an error are tried.
const MOST_TRIED: usize = 60;

pub struct Sample {
    /// The index of its error. `None` for a repair of the whole file.
    pub error: Option<usize>,
    pub place: Place,
    pub edits: SourceChange,
    pub is_complete: bool,
    /// The model knows a family of repairs, or does not.
    pub family: String,
    /// The chance that the model starts from.
    pub estimate: f32,
    /// As in [`Ranker::columns`].
    pub features: Vec<f32>,
}

pub fn samples(
    program: &Program,
    diagnosis: &Diagnosis,
    sandbox: &dyn Sandbox,
    ranker: &Ranker,
) -> Result<Vec<Sample>, SearchError> {
    let (trials, adviser) = (Trials::new(program, sandbox), Adviser::new(program, ranker));
    let (bench, mut all) = (Bench::new(&trials, &diagnosis.errors), Vec::new());
    let mut add = |error, Candidate { repair, description, .. }| {
        all.push(Sample {
            error,
            is_complete: repair.confidence() != Confidence::Incomplete,
            place: repair.place,
            edits: repair.edits,
            family: description.family,
            estimate: description.estimate,
            features: description.features,
        });
    };
    for candidate in admit::proposals(&trials, &adviser).into_iter().take(MOST_TRIED) {
        let outcome = trials.run(&candidate.repair.edits)?;
        if diagnosis.errors.iter().any(|error| outcome.mends(&error.failures(program.subject))) {
            add(None, candidate);
        }
    }
    for (index, error) in diagnosis.errors.iter().enumerate() {
        let budget = Budget::of_fixes(program, Budget::size_of(program, error), 1);
        for candidate in adviser.candidates(error, budget).0.into_iter().take(MOST_TRIED) {
            if bench.mends(index, &candidate.repair)? {
                add(Some(index), candidate);
            }
        }
    }
    Ok(all)
}
