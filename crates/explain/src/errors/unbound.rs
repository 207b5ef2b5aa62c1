//! What is said of a name that nothing defines.

use repair::tree::{Site, scope};
use repair::unbound::{Namesake, may_be_slip, namesake};
use repair::{Cause, Source};
use syntax::TextRange;
use types::Problem;

use super::Writer;
use crate::report::{Evidence, Location, LocationKind, Place, Text};
use crate::spelling::{near_spellings, twin};
use crate::{problem, repairs};

/// How many places of one source are given a reason.
const MOST_EXPLAINED: usize = 8;

/// Whether all the places of a source are uses of one name.
pub(super) fn is_one_name(source: &Source) -> bool {
    let name = |(_, problem): (_, &Problem)| {
        if let Problem::Unbound { path, .. } = problem { Some(path.clone()) } else { None }
    };
    source.problems().map(name).all(|own| Some(own) == source.problems().next().map(name))
}

impl Writer<'_> {
    /// `position` is that of the name among the parts of its source.
    pub(super) fn of_unbound(&self, range: TextRange, problem: &Problem, source: &Source, position: usize) -> Location {
        let site = self.program.site_at(range).filter(|_| !range.is_empty());
        let (name, similar, is_prefix) = match problem {
            Problem::Unbound { path, similar, is_prefix, .. } => (path.name, &similar[..], *is_prefix),
            _ => Default::default(),
        };
        let cause = source.remedy.as_ref().map(|repair| &repair.cause);
        let namesake = (position < MOST_EXPLAINED).then(|| namesake(self.program, range, problem)).flatten();
        let (reason, evidence) = match (cause.and_then(repairs::remedy), namesake) {
            _ if site.and_then(scope::definition_lacking_rec).is_some()
                && matches!(cause, None | Some(Cause::MissingRec { .. })) =>
            {
                (Some(say!("a function can call itself only if it is defined with `let rec`")), None)
            }
            (Some(remedy), _) => (Some(remedy), None),
            (None, Some(namesake)) => {
                let (range, reason) = elsewhere(namesake);
                (Some(reason), Some(Evidence { place: Place { file: None, range }, message: say!("it is bound here") }))
            }
            (None, None) => {
                let meant =
                    Vec::from_iter(similar.iter().copied().filter(|other| may_be_slip(&name, is_prefix, other)));
                (near_spellings(name, &meant).filter(|_| cause.is_none()), None)
            }
        };
        let message = problem::describe(problem, site).then(twin(name, similar).or(reason));
        let kind = site.map_or(LocationKind::Declaration, Site::kind);
        self.location(kind, Place { file: None, range }, message, Vec::from_iter(evidence))
    }
}

fn elsewhere(namesake: Namesake) -> (TextRange, Text) {
    match namesake {
        Namesake::Later(at) => (at, say!("its definition comes later, and a name can be used only after that")),
        Namesake::InOtherCase(at) => (at, say!("another case binds it, for that case alone")),
        Namesake::Hidden(at) => (at, say!("the module defines it, but its signature leaves it out")),
        Namesake::OutOfScope(at) => (at, say!("this definition does bind it, but its scope does not reach this place")),
    }
}
