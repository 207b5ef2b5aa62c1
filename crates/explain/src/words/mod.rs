//! Putting a file's faults into words.

mod clash;
mod contrast;
mod evidence;
mod notes;
mod problem;
mod role;
mod rules;
mod signature;

use syntax::TextRange;
use syntax::ast::{Constant, Expr};
use types::{Conflict, Loc, Mismatch, Namespace, Parts, Problem};

pub(crate) use self::contrast::lacking;

use crate::Relaxation;
use crate::declarations::Declarations;
use crate::program::{Fault, Program};
use crate::report::{Error, ErrorKind, Evidence, Location, LocationKind, Place, Source, Text};
use crate::shapes::{is_format, last_name, nominal};
use crate::site::Site;
use crate::text::{Words, count};

/// Each probe types a definition again, so only this many errors have their alternatives probed,
const ERRORS_WITH_PROBED_ALTERNATIVES: usize = 10;
/// and only until this many nodes have been typed for one of them;
const PROBED_NODES: usize = 6000;
/// only this many are probed at all,
const PROBED_ERRORS: usize = 200;
/// and in a source only this many locations. The rest are described by their conflicts.
const PROBED_LOCATIONS: usize = 6;

/// How many of the failures that a relaxation removes are its evidence.
const MOST_FAILURES: usize = 4;
/// The most characters of a message.
pub(crate) const LONGEST_MESSAGE: usize = 300;

/// One error for each fault, in the same order.
pub fn explain(program: &Program, faults: &[Fault]) -> Vec<Error> {
    let mut localized = 0;
    let describe = |fault: &Fault| match *fault {
        Fault::Localized(error) => {
            localized += 1;
            type_error(program, error, localized - 1)
        }
        Fault::Misread(admitted) => {
            let location = relaxed(program, &program.relaxations[admitted.id.0], &admitted.conflicts);
            let (message, sources) =
                (location.message.clone(), vec![Source { cost: admitted.weight(), locations: vec![location] }]);
            Error { kind: ErrorKind::Type, message, optimal: true, sources, compiler: None }
        }
        Fault::Problem(range, problem) => plain_error(program, range, problem),
        Fault::Abandoned(range, problem) => Error { optimal: false, ..plain_error(program, range, problem) },
        Fault::Syntax(range, message) => {
            let message = say!("{}", Words(message)).sentence();
            error_at(program, ErrorKind::Syntax, LocationKind::Declaration, range, message)
        }
    };
    faults.iter().map(describe).collect()
}

fn type_error(program: &Program, error: &localize::Localized, rank: usize) -> Error {
    let size = error.conflicts.first().map_or(0, |conflict| program.subject.item(conflict.item).nodes.len());
    let probed_sources = match rank {
        ..ERRORS_WITH_PROBED_ALTERNATIVES => (PROBED_NODES / (size + 1)).max(1),
        ERRORS_WITH_PROBED_ALTERNATIVES..PROBED_ERRORS => 1,
        _ => 0,
    };
    let sources = error.sources.iter().enumerate().filter_map(|(index, source)| {
        if let Some(id) = source.relaxation {
            return Some(Source {
                cost: source.cost,
                locations: vec![relaxed(program, &program.relaxations[id.0], &error.conflicts)],
            });
        }
        let holes = error.holes(source);
        let locations = source.locations.iter().enumerate().map(|(position, &at)| {
            let probed = index < probed_sources && position < PROBED_LOCATIONS;
            location(program, error, at, probed.then_some(&holes))
        });
        Some(Source { cost: source.cost, locations: locations.collect::<Option<_>>()? })
    });
    let sources: Vec<Source> = sources.collect();
    let first = sources.first().map_or(&[][..], |source| &source.locations);
    let message = match first {
        [] => say!("This definition is ill typed."),
        [only] => only.message.clone(),
        [one, others @ ..] => {
            let rest = say!("{} must change as well", count(others.len(), "other place"));
            one.message.clone().within(LONGEST_MESSAGE - rest.length() - 2).then(rest)
        }
    };
    let compiler = error.conflicts.first().filter(|conflict| is_where_compiler_fails(program, conflict));
    // A call is no other place than its function.
    let blamed = error.sources.iter().take(1).flat_map(|source| &source.locations).map(|&at| program.site(at));
    let calls: Vec<TextRange> = blamed.filter_map(|site| Some(site.applied_in()?.range())).collect();
    let compiler = compiler.map(|conflict| conflict.span + program.subject.offset(conflict.item)).filter(|range| {
        !calls.contains(range) && !first.iter().any(|location| location.place.range.contains_range(*range))
    });
    Error { kind: ErrorKind::Type, message, optimal: error.optimal, sources, compiler }
}

/// The compiler shows a declaration's failure elsewhere, and types some expressions in another order.
fn is_where_compiler_fails(program: &Program, conflict: &Conflict) -> bool {
    program.subject.is_own(conflict.item)
        && conflict.node.is_some()
        && matches!(
            conflict.problem,
            Problem::Mismatch { .. } | Problem::TooManyArguments { .. } | Problem::ConstructorArity { .. }
        )
}

fn relaxed(program: &Program, relaxation: &Relaxation, conflicts: &[Conflict]) -> Location {
    let localize::Proposal { place: range, is_foreign, .. } = relaxation.proposal;
    let (place, mut evidence) = (program.place_in(range, is_foreign), relaxation.evidence.clone());
    for conflict in conflicts.iter().take(MOST_FAILURES) {
        let failure = conflict.span + program.subject.offset(conflict.item);
        let found = match (conflict.node, signature::sides(program, &conflict.problem, failure)) {
            (_, Some(sides)) => sides.defined().into_iter().chain(sides.declaration).collect(),
            (Some(node), _) => {
                evidence::at(program, program.site(Loc { item: conflict.item, node }), say!("the error shows here"))
                    .into_iter()
                    .collect()
            }
            _ => Vec::new(),
        };
        for new in found {
            let overlaps = |old: &Place| old.file == new.place.file && old.range.intersect(new.place.range).is_some();
            if !overlaps(&place) && !evidence.iter().any(|old| overlaps(&old.place)) {
                evidence.push(new);
            }
        }
    }
    let head = first_line(place.file.as_ref().map_or(program.text, |file| &file.text), range);
    Location {
        kind: relaxation.kind,
        place,
        head,
        message: relaxation.message.clone().within(LONGEST_MESSAGE),
        evidence,
    }
}

/// Where each of two types with one name is defined.
fn namesakes(program: &Program, parts: &Parts) -> Vec<Evidence> {
    let types = [&parts.has, &parts.wanted].map(nominal);
    let [Some((name, one)), Some((other_name, other))] = types else { return Vec::new() };
    if name != other_name {
        return Vec::new();
    }
    let all = Declarations::of(program);
    let defined = |(known, which): (&types::Declaration, &str)| {
        let item = program.subject.item(program.subject.find(known.home)?);
        let mut own = all.all.iter().filter(|it| std::ptr::eq(it.home.item, item));
        let range = own.find_map(|it| it.name(Namespace::Type, last_name(name)))?;
        Some(Evidence {
            place: Place { file: None, range },
            message: say!("{} {} is defined here", Words(which), name),
        })
    };
    [(one, "one"), (other, "the other")].into_iter().filter_map(defined).collect()
}

/// Describes a blamed location, by a probe if its source's `holes` are given.
fn location(program: &Program, error: &localize::Localized, at: Loc, holes: Option<&[Loc]>) -> Option<Location> {
    let site = program.site(at);
    let probe = holes.map(|holes| program.subject.probe(holes, &error.watched, at));
    let conflict = conflict_of(error, site)?;
    let mismatch = probe.as_ref().and_then(|probe| Some((probe, probe.mismatch.as_ref()?)));
    let (message, mut evidence) = match (broken_rule(program, site, conflict), mismatch) {
        (Some(words), _) => (words, Vec::new()),
        (_, Some((_, mismatch))) if is_about_format(site, mismatch) => {
            let failure = conflict.node.map(|node| program.site(Loc { item: conflict.item, node }));
            let words = say!("the format does not fit this call").then(problem::describe(&conflict.problem, failure));
            (words, evidence::failure(program, site, conflict))
        }
        (_, Some((probe, mismatch))) => {
            let (message, is_reversed) = clash::describe(site, probe);
            (message, evidence::chain(program, site, mismatch, is_reversed))
        }
        _ => {
            let inner = probe.as_ref().and_then(|probe| probe.inner.as_ref());
            (without_mismatch(program, site, conflict, inner), evidence::failure(program, site, conflict))
        }
    };
    let mismatch = mismatch.map(|(_, mismatch)| mismatch);
    let note = holes.and_then(|_| notes::Clash { program, site, conflict, mismatch }.note());
    let message = message.then(note).within(LONGEST_MESSAGE);
    evidence.extend(
        mismatch
            .map(|it| &*it.parts)
            .or(conflict.problem.parts())
            .into_iter()
            .flat_map(|parts| namesakes(program, parts)),
    );
    let failure = conflict.span + program.subject.offset(conflict.item);
    evidence.extend(signature::sides(program, &conflict.problem, failure).and_then(|sides| sides.declaration));
    Some(Location { kind: site.kind(), place: program.place(at)?, head: site.head(), message, evidence })
}

/// A fault at or just around the location that two types would describe badly.
fn broken_rule(program: &Program, site: Site, conflict: &Conflict) -> Option<Text> {
    let failure = program.site(Loc { item: conflict.item, node: conflict.node? });
    let is_rule = matches!(
        conflict.problem,
        Problem::BadFormat(_)
            | Problem::Expr(types::ExprRule::UnsuitedFormatOption(_))
            | Problem::ConstructorArity { .. }
            | Problem::NoSuchMethod { .. }
    );
    (is_rule && (failure == site || site.parent() == Some(failure)))
        .then(|| problem::describe(&conflict.problem, Some(failure)))
}

/// Whether a string literal seems to clash with a format only because a probe types it on its own.
fn is_about_format(site: Site, mismatch: &Mismatch) -> bool {
    let is_literal = |site: Site| matches!(site.expr(), Expr::Constant(Constant::String(_)));
    match site.applied_in().map(Site::expr) {
        Some(Expr::Apply { args, .. }) if is_format(&mismatch.parts.has) => {
            let origin = mismatch.wanted_trail.last();
            args.iter().map(|arg| site.to(arg.value)).any(|arg| is_literal(arg) && origin == Some(&arg.loc))
        }
        _ => is_literal(site) && is_format(&mismatch.parts.wanted),
    }
}

/// The conflict that a location has most to do with.
fn conflict_of<'e>(error: &'e localize::Localized, site: Site) -> Option<&'e Conflict> {
    let at = site.loc;
    error.conflicts.iter().min_by_key(|conflict| {
        let fails_here = conflict.item == at.item && conflict.node.is_some_and(|node| site.contains(site.to(node)));
        (!fails_here, conflict.core.binary_search(&at).is_err(), conflict.support.binary_search(&at).is_err())
    })
}

/// For a location whose own type agrees with its place: the fault is inside it, or further away.
fn without_mismatch(program: &Program, site: Site, conflict: &Conflict, inner: Option<&Problem>) -> Text {
    let failure = conflict.node.map(|node| program.site(Loc { item: conflict.item, node }));
    let words = problem::describe(&conflict.problem, failure);
    match (failure, inner) {
        (Some(failure), _) if failure == site => words,
        (Some(failure), _) if site.applied_in().unwrap_or(site).parent() == Some(failure) => words,
        (Some(failure), _) if site.applied_in().is_some_and(|call| call.contains(failure)) => words,
        (Some(failure), _) if site.contains(failure) && site.quote().is_some() => words,
        (Some(failure), _) if site.contains(failure) => inside(site, words),
        (_, Some(inner)) => inside(site, problem::describe(inner, None)),
        (_, None) => say!("{} leads to an error elsewhere", role::noun(site)).then(words),
    }
    .sentence()
}

fn inside(site: Site, words: Text) -> Text {
    let place = if site.infix().is_some() { say!("this expression") } else { role::noun(site) };
    say!("in {}, {}", place, words.uncapitalized())
}

fn plain_error(program: &Program, range: TextRange, problem: &Problem) -> Error {
    let site = program.site_at(range).filter(|_| !range.is_empty());
    let (kind, site) = match problem {
        Problem::Unbound { .. } | Problem::NotPreprocessed { .. } => (ErrorKind::Unbound, site),
        _ => (ErrorKind::Type, site.filter(|site| site.range() == range)),
    };
    let (message, location) = (problem::describe(problem, site), site.map_or(LocationKind::Declaration, Site::kind));
    let Some(sides) = signature::sides(program, problem, range) else {
        return error_at(program, kind, location, range, message.sentence());
    };
    let (range, defined) =
        if sides.is_resealed { (range, sides.defined()) } else { (sides.definition.unwrap_or(range), None) };
    let mut error = error_at(program, kind, location, range, message.then(sides.remark));
    error.sources[0].locations[0].evidence.extend(defined.into_iter().chain(sides.declaration));
    error
}

pub(crate) fn first_line(text: &str, range: TextRange) -> TextRange {
    let text = text.get(std::ops::Range::<usize>::from(range)).unwrap_or_default();
    let line = text.split_once('\n').map(|(line, _)| line.trim_end()).filter(|line| !line.is_empty());
    line.map_or(range, |line| TextRange::at(range.start(), syntax::TextSize::of(line)))
}

fn error_at(program: &Program, kind: ErrorKind, location: LocationKind, range: TextRange, message: Text) -> Error {
    let (place, head, message) =
        (Place { file: None, range }, first_line(program.text, range), message.within(LONGEST_MESSAGE));
    let location = Location { kind: location, place, head, message: message.clone(), evidence: Vec::new() };
    Error { kind, message, optimal: true, sources: vec![Source { cost: 1, locations: vec![location] }], compiler: None }
}
