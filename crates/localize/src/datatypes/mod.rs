//! The paper's solver: types as a Z3 datatype, and the whole instance given to MaxRes.

use types::{Loc, Subject};

use crate::limits::Limits;
use crate::{Expand, Failure, Stats, Weight};

/// The file's minimum error source; `None` if time runs out or there is none.
pub(crate) fn minimum(
    subject: &dyn Subject,
    _weight: &dyn Fn(Loc) -> Option<Weight>,
    _expand: Expand,
    _limits: &Limits,
    _stats: &mut Stats,
) -> Result<Option<Vec<Loc>>, Failure> {
    subject.constraints().map_err(Failure::OutOfScope)?;
    Err(Failure::Solver("the `datatypes` solver is not in this build".into()))
}
