//! Putting a file's faults into words.

mod clash;
mod evidence;
mod problem;
mod role;

use syntax::TextRange;
use syntax::ast::{Constant, Expr};
use types::{Conflict, Loc, Mismatch, Problem};

use crate::program::{Fault, Program};
use crate::report::{Error, ErrorKind, Location, LocationKind, Place, Source, Text};
use crate::shapes::is_format;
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

/// How many locations of a conflict are searched for a call that lacks its `rec`.
const MOST_USES: usize = 64;

/// One error for each fault, in the same order.
pub fn explain(program: &Program, faults: &[Fault]) -> Vec<Error> {
    let mut localized = 0;
    let describe = |fault: &Fault| match *fault {
        Fault::Localized(error) => {
            localized += 1;
            type_error(program, error, localized - 1)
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
            one.message.clone().then(say!("{} must change as well", count(others.len(), "other place")))
        }
    };
    let compiler = error.conflicts.first().filter(|conflict| program.subject.is_own(conflict.item));
    // A call is no other place than its function.
    let blamed = error.sources.iter().take(1).flat_map(|source| &source.locations).map(|&at| program.site(at));
    let calls: Vec<TextRange> = blamed.filter_map(|site| Some(site.applied_in()?.range())).collect();
    let compiler = compiler.map(|conflict| conflict.span + program.subject.offset(conflict.item)).filter(|range| {
        !calls.contains(range) && !first.iter().any(|location| location.place.range.contains_range(*range))
    });
    Error { kind: ErrorKind::Type, message, optimal: error.optimal, sources, compiler }
}

/// Describes a blamed location, by a probe if its source's `holes` are given.
fn location(program: &Program, error: &localize::Localized, at: Loc, holes: Option<&[Loc]>) -> Option<Location> {
    let site = program.site(at);
    let probe = holes.map(|holes| program.subject.probe(holes, &error.watched, at));
    let conflict = conflict_of(error, site)?;
    let mismatch = probe.as_ref().and_then(|probe| Some((probe, probe.mismatch.as_ref()?)));
    let (message, evidence) = match (broken_rule(program, site, conflict), mismatch) {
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
    let message = message.then(older_definition(program, site, conflict));
    Some(Location { kind: site.kind(), place: program.place(at)?, head: site.head(), message, evidence })
}

/// A fault at or just around the location that two types would describe badly.
fn broken_rule(program: &Program, site: Site, conflict: &Conflict) -> Option<Text> {
    let failure = program.site(Loc { item: conflict.item, node: conflict.node? });
    let is_rule = matches!(
        conflict.problem,
        Problem::BadFormat(_) | Problem::ConstructorArity { .. } | Problem::NoSuchMethod { .. }
    );
    (is_rule && (failure == site || site.parent() == Some(failure)))
        .then(|| problem::describe(&conflict.problem, Some(failure)))
}

/// Whether a string literal seems to clash with a format only because a probe types it on its own.
fn is_about_format(site: Site, mismatch: &Mismatch) -> bool {
    let is_literal = |site: Site| matches!(site.expr(), Expr::Constant(Constant::String(_)));
    match site.applied_in().map(Site::expr) {
        Some(Expr::Apply { args, .. }) if is_format(&mismatch.has.part) => {
            let origin = mismatch.wanted.trail.last();
            args.iter().map(|arg| site.to(arg.value)).any(|arg| is_literal(arg) && origin == Some(&arg.loc))
        }
        _ => is_literal(site) && is_format(&mismatch.wanted.part),
    }
}

/// A warning when the clash involves a function's own name, which does not mean the function.
fn older_definition(program: &Program, site: Site, conflict: &Conflict) -> Option<Text> {
    let uses = conflict.core.iter().filter(|at| at.item == site.loc.item).take(MOST_USES).map(|&at| program.site(at));
    let mut calls =
        uses.filter(|used| used.applied_in().is_some_and(|call| call.contains(site) || site.contains(call)));
    let name = calls.find(|&used| crate::fix::definition_lacking_rec(used).is_some())?.name()?;
    Some(say!("here {} means an earlier definition, as this one has no `rec`", name))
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
    let site = program.site_at(range);
    let (kind, site) = match problem {
        Problem::Unbound { .. } => (ErrorKind::Unbound, site),
        _ => (ErrorKind::Type, site.filter(|site| site.range() == range)),
    };
    let message = problem::describe(problem, site).sentence();
    error_at(program, kind, site.map_or(LocationKind::Declaration, Site::kind), range, message)
}

fn error_at(program: &Program, kind: ErrorKind, location: LocationKind, range: TextRange, message: Text) -> Error {
    let text = program.text.get(std::ops::Range::<usize>::from(range)).unwrap_or_default();
    let line = text.split_once('\n').map(|(line, _)| line.trim_end()).filter(|line| !line.is_empty());
    let head = line.map_or(range, |line| TextRange::at(range.start(), syntax::TextSize::of(line)));
    let place = Place { file: None, range };
    let location = Location { kind: location, place, head, message: message.clone(), evidence: Vec::new() };
    Error { kind, message, optimal: true, sources: vec![Source { cost: 1, locations: vec![location] }], compiler: None }
}
