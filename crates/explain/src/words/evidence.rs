//! Where each of the two types comes from, in a few steps.

use syntax::TextRange;
use syntax::ast::{Expr, NodeKind, Pat};
use types::{Conflict, Loc, Mismatch, Shown};

use super::contrast::{brief, outermost};
use super::role::{callee_name, function_name, noun};
use crate::program::Program;
use crate::report::{Evidence, Text};
use crate::shapes::tidy;
use crate::site::Site;

/// How many names are shown between the blamed location and the origin of a type.
const MOST_LINKS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Which {
    Given,
    Needed,
}

/// The code that introduces a type.
enum Introducer {
    /// It makes a value of the type.
    Makes(Text),
    /// It accepts only values of the type.
    Demands(Text),
}

/// `is_reversed` when the blamed code is a function and the clash is in what it takes:
/// its own type then says what is needed.
pub(super) fn chain(program: &Program, blamed: Site, mismatch: &Mismatch, is_reversed: bool) -> Vec<Evidence> {
    let sides = [(&mismatch.parts.has, &mismatch.has_trail), (&mismatch.parts.wanted, &mismatch.wanted_trail)];
    let [given, needed] = if is_reversed { [sides[1], sides[0]] } else { sides };
    let [given_part, needed_part] = tidy([given.0, needed.0]);
    let mut steps = side(program, blamed, given.1, &given_part, Which::Given);
    for step in side(program, blamed, needed.1, &needed_part, Which::Needed) {
        if steps.iter().all(|other| other.0 != step.0) {
            steps.push(step);
        }
    }
    let mut evidence: Vec<_> = steps.into_iter().filter_map(|(site, message)| at(program, site, message)).collect();
    for declared in [given, needed].iter().filter_map(|(_, trail)| declaration(program, program.site(*trail.last()?))) {
        if !evidence.contains(&declared) {
            evidence.push(declared);
        }
    }
    evidence
}

/// Where a library declares the value that introduces a type. An operator's would tell little.
fn declaration(program: &Program, origin: Site) -> Option<Evidence> {
    let Expr::Ident(path) = origin.expr() else { return None };
    let is_word = path.name.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let written = (is_word && !origin.node().synthetic).then(|| program.subject.written(origin.loc)).flatten()?;
    Some(Evidence { place: (program.declared)(&written, &path.name)?, message: say!("{} is declared here", path.name) })
}

pub(super) fn at(program: &Program, site: Site, message: Text) -> Option<Evidence> {
    let mut place = program.place(site.loc)?;
    place.range = match site.expr() {
        Expr::Fun { pat, sugar: true, .. } => site.to(*pat).range(),
        Expr::Construct { name, .. } => TextRange::at(site.range().start(), name.span.len()),
        _ => site.head(),
    };
    Some(Evidence { place, message })
}

/// The place where inference fails, as the only evidence for a location without a clash of its own.
pub(super) fn failure(program: &Program, blamed: Site, conflict: &Conflict) -> Vec<Evidence> {
    let site = conflict.node.map(|node| program.site(Loc { item: conflict.item, node }));
    let site = site.filter(|site| !site.contains(blamed));
    site.and_then(|site| at(program, site, say!("the error shows here"))).into_iter().collect()
}

/// The origin of one type, and then the names that carry it towards the blamed location.
fn side<'a>(
    program: &Program<'a>,
    blamed: Site<'a>,
    trail: &[Loc],
    part: &Shown,
    which: Which,
) -> Vec<(Site<'a>, Text)> {
    let as_written =
        |site: Site<'a>| site.outwards().take_while(|it| it.node().synthetic).find(|it| it.is_rule()).unwrap_or(site);
    let mut trail: Vec<Site> = trail.iter().map(|&at| as_written(program.site(at))).collect();
    trail.dedup();
    let Some((&source, between)) = trail.split_last().filter(|_| !part.is_open()) else { return Vec::new() };
    // The origin gives only the outermost constructor, which is also all that disagrees.
    let ty = outermost(part).map_or_else(|| say!("{}", brief(part)), |kind| say!("{}", kind));
    let mut steps = Vec::new();
    if !is_told_by_message(blamed, source, between) {
        let message = match (which, origin(source, blamed, between)) {
            (Which::Given, Introducer::Makes(what)) => say!("{} comes from {}", ty, what),
            (Which::Given, Introducer::Demands(what)) => say!("{} is inferred from {}", ty, what),
            (Which::Needed, Introducer::Makes(what)) => say!("{} is needed to agree with {}", ty, what),
            (Which::Needed, Introducer::Demands(what)) => say!("{} is needed by {}", ty, what),
        };
        steps.push((source, message));
    }
    steps.extend(links(blamed, source, between).into_iter().map(|(site, name)| match which {
        Which::Given => (site, say!("{} passes through {}", ty, name)),
        Which::Needed => (site, say!("the need for {} passes through {}", ty, name)),
    }));
    steps
}

/// The names that carry a type from its origin. One on a line that is shown anyway adds nothing.
fn links<'a>(blamed: Site<'a>, origin: Site<'a>, between: &[Site<'a>]) -> Vec<(Site<'a>, &'static str)> {
    let mut links: Vec<(Site, &str)> = Vec::new();
    for &site in between.iter().rev() {
        let Pat::Var(name) = site.pat() else { continue };
        let mut shown = [blamed, origin].into_iter().chain(links.last().map(|link| link.0));
        if !shown.any(|other| share_a_line(site, other)) {
            links.push((site, name.as_str()));
        }
    }
    if links.len() > MOST_LINKS {
        links.drain(1..=links.len() - MOST_LINKS);
    }
    links
}

fn share_a_line(one: Site, other: Site) -> bool {
    let gap = TextRange::empty(one.range().start()).cover_offset(other.range().start());
    one == other || one.is_local() && other.is_local() && !one.slice(gap).contains('\n')
}

/// Whether the message has already named the origin: it is the blamed code, or what takes it directly.
fn is_told_by_message(blamed: Site, origin: Site, between: &[Site]) -> bool {
    let call = blamed.applied_in();
    let is_direct =
        between.iter().all(|&step| step == blamed || Some(step) == blamed.parent() || Some(step) == origin.parent());
    let is_neighbour = [Some(blamed), call]
        .into_iter()
        .flatten()
        .any(|site| site.parent().is_some_and(|parent| parent == origin || origin.applied_in() == Some(parent)));
    origin == blamed || is_direct && (is_neighbour || call.is_some() && origin.parent() == call)
}

fn origin(source: Site, blamed: Site, between: &[Site]) -> Introducer {
    use Introducer::{Demands, Makes};
    // The type enters a construct through one of its parts, or leaves it as its result.
    let through = |whole: Site| {
        let next = between.iter().rev().copied().chain([blamed]).find(|&step| step != whole && step != source);
        next.filter(|&step| whole.contains(step))
    };
    if let Some(apply) = source.applied_in() {
        return match through(apply) {
            Some(_) => Demands(say!("this use of {}", callee_name(source))),
            None => Makes(say!("the result of {}", callee_name(source))),
        };
    }
    let expr = match &source.node().kind {
        NodeKind::Type(_) if source.node().synthetic && source.text().starts_with('[') => {
            return Demands(say!("{}", format!("{} …]", source.text())));
        }
        NodeKind::Type(_) => return Demands(say!("this annotation")),
        NodeKind::Pat(Pat::Var(name)) => return Demands(say!("the declared type of {}", name)),
        NodeKind::Pat(Pat::Construct { name, arg: Some(_), .. }) if through(source).is_some() => {
            return Makes(say!("what {} holds", name.name));
        }
        NodeKind::Pat(_) => return Demands(noun(source)),
        NodeKind::Expr(expr) => expr,
    };
    match (expr, through(source)) {
        (Expr::If { condition, .. } | Expr::While { condition, .. }, Some(part))
            if source.to(*condition).contains(part) =>
        {
            Demands(say!("this condition"))
        }
        (Expr::Sequence(_), _) => Demands(say!("the `;` of this sequence")),
        (Expr::If { otherwise: None, .. }, _) => Demands(say!("this `if` without `else`")),
        (Expr::Apply { func, .. }, _) => Demands(say!("this call of {}", callee_name(source.to(*func)))),
        (Expr::Fun { pat, .. }, _) => Makes(match source.to(*pat).name() {
            Some(name) => say!("the parameter {} of {}", name, function_name(source)),
            None => say!("a parameter of {}", function_name(source)),
        }),
        (Expr::Construct { name, arg: Some(_) }, Some(_)) => Demands(say!("this use of {}", name.name)),
        (Expr::Cons { .. }, Some(_)) => Demands(say!("this use of `::`")),
        (Expr::Field { field, .. } | Expr::SetField { field, .. }, Some(_)) => {
            Demands(say!("this use of the field {}", field.name))
        }
        (Expr::Field { field, .. }, None) => Makes(say!("the field {}", field.name)),
        (Expr::Constant(_) | Expr::Record { .. }, Some(_)) => Demands(noun(source)),
        (Expr::Ident(_), _) => Makes(say!("the type of {}", noun(source))),
        _ => Makes(noun(source)),
    }
}
