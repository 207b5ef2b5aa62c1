//! From a diagnosis to the errors of a report.

mod advised;
mod hole;
mod unbound;

use std::cell::OnceCell;

use repair::signature::Sides;
use repair::tree::{Declarations, Site};
use repair::{Blamed, Cause, Diagnosis, Diagnostic, Program, Repair};
use syntax::TextRange;
use types::{ModuleRule, Problem};

use crate::change::describe_change;
use crate::evidence::{self, first_line};
use crate::report::{
    Change, Error, ErrorKind, Evidence, Location, LocationKind, Place, Report, Review, Source, Text, Witness,
};
use crate::text::{Words, count};
use crate::{problem, repairs, signature};

/// Each probe types a definition again, so only this many errors have their alternatives probed,
const ERRORS_WITH_PROBED_ALTERNATIVES: usize = 10;
/// and only until this many nodes have been typed for one of them;
const PROBED_NODES: usize = 6000;
/// only this many are probed at all,
const PROBED_ERRORS: usize = 200;
/// and in a source only this many locations. The rest are described by their conflicts.
const PROBED_LOCATIONS: usize = 6;

/// How many of the failures that a repair removes are its evidence.
const MOST_FAILURES: usize = 4;
/// The most characters that say what is wrong at one place.
const LONGEST_MESSAGE: usize = 360;

/// The errors, witnesses and changes of a review. The rest of it is left to the caller.
pub fn review<'a>(program: &'a Program<'a>, diagnosis: &Diagnosis) -> Review {
    let writer = Writer { program, declarations: OnceCell::new() };
    let describe = |change: &repair::change::Change| Change {
        id: change.id.clone(),
        place: change.place.clone(),
        message: describe_change(change),
        errors: Vec::new(),
        is_mistake: change.is_mistake,
    };
    let mut changes: Vec<Change> = diagnosis.changes.iter().map(describe).collect();
    let (mut errors, mut witnesses, mut searched) = (Vec::new(), Vec::new(), 0);
    for (index, error) in diagnosis.errors.iter().enumerate() {
        let change =
            error.change.map(|change| Changed { words: &changes[change], uses: diagnosis.changes[change].uses });
        errors.push(writer.error(error, change, searched));
        searched += usize::from(!error.watched.is_empty());
        error.change.into_iter().for_each(|change| changes[change].errors.push(index));
        let witness = |(source, parts): (usize, &repair::Source)| {
            Some(Witness { error: index, source, edits: parts.witness()?.files().to_vec() })
        };
        witnesses.extend(error.sources.iter().enumerate().filter_map(witness));
    }
    Review { witnesses, changes, ..Review::from(Report { errors, ..Report::default() }) }
}

/// The change that an error comes of.
#[derive(Clone, Copy)]
struct Changed<'c> {
    words: &'c Change,
    uses: usize,
}

impl Changed<'_> {
    fn breaks(self) -> Text {
        self.words.message.clone().then(say!("that breaks {}", count(self.uses, "use")))
    }

    /// A stale use says first what has changed.
    fn introduce(self, location: &mut Location) {
        location.message = self.words.message.clone().then(std::mem::take(&mut location.message));
        location.evidence.retain(|evidence| evidence.place != self.words.place);
        location.evidence.insert(0, Evidence { place: self.words.place.clone(), message: say!("the change is here") });
    }
}

struct Writer<'a> {
    program: &'a Program<'a>,
    declarations: OnceCell<Declarations<'a>>,
}

impl<'a> Writer<'a> {
    fn declarations(&self) -> &Declarations<'a> {
        self.declarations.get_or_init(|| Declarations::of(self.program))
    }

    fn sides<'s>(&'s self, problem: &'s Problem, range: TextRange) -> Option<Sides<'s, 'a>> {
        problem.member().and_then(|_| Sides::of(self.program, self.declarations(), problem, range))
    }

    /// `rank` is the number of errors with holes before it.
    fn error(&self, error: &Diagnostic, change: Option<Changed>, rank: usize) -> Error {
        let size = error.conflicts.first().map_or(0, |conflict| self.program.subject.item(conflict.item).nodes.len());
        let probed_sources = match rank {
            ..ERRORS_WITH_PROBED_ALTERNATIVES => (PROBED_NODES / (size + 1)).max(1),
            ERRORS_WITH_PROBED_ALTERNATIVES..PROBED_ERRORS => 1,
            _ => 0,
        };
        let is_undo = |source: &repair::Source| source.repairs().any(|repair| repair.cause == Cause::UnmeantChange);
        let uses = error.sources.iter().position(|source| !is_undo(source)).unwrap_or(0);
        let source = |(index, source): (usize, &repair::Source)| {
            let mut locations = if is_undo(source) {
                Vec::new()
            } else {
                self.locations(error, source, index <= uses || index < probed_sources, rank)
            };
            if let Some(change) = change.filter(|_| index == uses) {
                let introduced = if change.words.is_mistake { locations.len() } else { 1 };
                locations.iter_mut().take(introduced).for_each(|location| change.introduce(location));
            }
            Source { cost: source.cost, locations }
        };
        let mut sources: Vec<Source> = error.sources.iter().enumerate().map(source).collect();
        if let Some((change, undo)) = change.zip(error.sources.iter().position(is_undo)) {
            sources[undo].locations = vec![self.of_change(change, &sources[uses].locations)];
        }
        let kind = match &error.sources[uses].parts[0] {
            _ if error.is_syntax() => ErrorKind::Syntax,
            Blamed::Problem(_, problem)
                if matches!(**problem, Problem::Unbound { .. } | Problem::NotPreprocessed { .. }) =>
            {
                ErrorKind::Unbound
            }
            _ => ErrorKind::Type,
        };
        let is_one_name = kind == ErrorKind::Unbound && unbound::is_one_name(&error.sources[uses])
            || matches!(&error.sources[uses].parts[0], Blamed::Problem(_, problem)
                if **problem == Problem::Module(ModuleRule::FunctorHasNoContents));
        let message = match (change.filter(|change| change.words.is_mistake), &sources[0].locations[..]) {
            (Some(change), _) => change.breaks(),
            (_, []) => say!("This definition is ill typed."),
            (_, [only]) => only.message.clone(),
            (_, [first, ..]) if !is_one_name && error.sources[0].remedy.is_some() => first.message.clone(),
            (_, [first, others @ ..]) => first.message.clone().then(match is_one_name {
                true => say!("it is used in {}", count(others.len(), "other place")),
                false => say!("{} must change as well", count(others.len(), "other place")),
            }),
        };
        Error { kind, message, optimal: error.is_optimal, sources, compiler: error.compiler }
    }

    /// The place of a change, as the source that undoes it. It lists the `uses` if the user has called it a mistake.
    fn of_change(&self, change: Changed, uses: &[Location]) -> Location {
        let broken =
            uses.iter().map(|used| Evidence { place: used.place.clone(), message: say!("it breaks this use") });
        let (message, evidence) = match change.words.is_mistake {
            true => (change.breaks(), broken.collect()),
            false => (change.words.message.clone().then(say!("this change may be the mistake")), Vec::new()),
        };
        self.location(LocationKind::Declaration, change.words.place.clone(), message, evidence)
    }

    fn location(&self, kind: LocationKind, place: Place, message: Text, evidence: Vec<Evidence>) -> Location {
        let head = first_line(self.program.text_around(&place), place.range);
        Location { kind, place, head, message: message.sentence().within(LONGEST_MESSAGE), evidence }
    }

    fn locations(&self, error: &Diagnostic, source: &repair::Source, is_probed: bool, rank: usize) -> Vec<Location> {
        let (holes, mut locations) = (error.holes(source), Vec::new());
        let mut missing: Vec<(Sides, &Problem)> = Vec::new();
        for (position, part) in source.parts.iter().enumerate() {
            let is_probed = is_probed && rank < PROBED_ERRORS && position < PROBED_LOCATIONS;
            match part {
                &Blamed::Hole(at) => locations.extend(self.of_hole(error, at, is_probed.then_some(&holes))),
                Blamed::Repair(repair) => locations.push(
                    self.of_advised(repair, error, is_probed).unwrap_or_else(|| self.of_repair(repair, error, source)),
                ),
                Blamed::Problem(range, problem) if matches!(**problem, Problem::Unbound { .. }) => {
                    locations.push(self.of_unbound(*range, problem, source, position));
                }
                Blamed::Problem(range, problem) => match (self.sides(problem, *range), &**problem) {
                    (Some(sides), Problem::Missing { .. }) => missing.push((sides, problem)),
                    (sides, _) => locations.push(self.of_problem(*range, problem, sides)),
                },
                Blamed::Syntax(syntax) => {
                    let (place, message) =
                        (Place { file: None, range: syntax.range }, say!("{}", Words(&syntax.message)));
                    locations.push(self.location(LocationKind::Declaration, place, message, Vec::new()));
                }
            }
        }
        for members in missing.chunk_by(|(one, _), (other, _)| one.blamed == other.blamed) {
            let evidence =
                members.iter().take(MOST_FAILURES).filter_map(|(sides, _)| signature::declared(sides)).collect();
            let place = Place { file: None, range: members[0].0.blamed };
            locations.push(self.location(
                LocationKind::Declaration,
                place,
                signature::missing(self.program, members),
                evidence,
            ));
        }
        locations
    }

    fn of_problem(&self, range: TextRange, problem: &Problem, sides: Option<Sides>) -> Location {
        let is_unbound = matches!(problem, Problem::NotPreprocessed { .. });
        let site =
            self.program.site_at(range).filter(|site| !range.is_empty() && (is_unbound || site.range() == range));
        let kind = site.map_or(LocationKind::Declaration, Site::kind);
        let Some(sides) = sides else {
            return self.location(kind, Place { file: None, range }, problem::describe(problem, site), Vec::new());
        };
        let defined = signature::defined(&sides).filter(|evidence| evidence.place.range != sides.blamed);
        let evidence = defined.into_iter().chain(signature::declared(&sides)).collect();
        self.location(kind, Place { file: None, range: sides.blamed }, signature::describe(problem, &sides), evidence)
    }

    fn of_repair(&self, repair: &Repair, error: &Diagnostic, source: &repair::Source) -> Location {
        let mut evidence = repairs::citations(&repair.cause);
        let overlap = |one: &Place, other: &Place| one.file == other.file && one.range.intersect(other.range).is_some();
        // The failures are those of all the repairs of the source, so only its first has them.
        let is_first = source.repairs().next().is_some_and(|first| std::ptr::eq(first, repair));
        for conflict in error.conflicts.iter().take(MOST_FAILURES).filter(|_| is_first) {
            let found = match self.sides(&conflict.problem, self.program.subject.failure_span(conflict)) {
                Some(sides) => [signature::defined(&sides), signature::declared(&sides)],
                None => [evidence::failure(self.program, conflict, None), None],
            };
            for new in found.into_iter().flatten() {
                let mut shown =
                    source.repairs().map(|repair| &repair.place).chain(evidence.iter().map(|old| &old.place));
                if !shown.any(|old| overlap(old, &new.place)) {
                    evidence.push(new);
                }
            }
        }
        let site = self.program.site_at(repair.place.range).filter(|_| repair.place.file.is_none());
        let message = match &repair.cause {
            Cause::Syntax { slip, .. } => Some(repairs::slip(slip, repairs::here(self.program, repair))),
            cause => repairs::message(repair, site).or_else(|| repairs::reading(cause)),
        };
        let message = message.unwrap_or_else(|| say!("this must change"));
        self.location(repair.kind, repair.place.clone(), message, evidence)
    }
}
