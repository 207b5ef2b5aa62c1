//! Where each of the two types comes from, in a few steps.

use syntax::ast::{Expr, Fixity, NodeKind, Pat};
use types::{Conflict, Loc, Mismatch, Shown, Side};

use super::clash::kind_of;
use super::role::{callee_name, function_name, noun};
use crate::compare::{is_open, tidy};
use crate::program::Program;
use crate::report::{Evidence, Text};
use crate::site::Site;

/// How many names are shown between the blamed location and the origin of a type.
const MOST_LINKS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Which {
    Has,
    Wanted,
}

pub(super) fn chain(program: &Program, blamed: Site, mismatch: &Mismatch) -> Vec<Evidence> {
    let [has, wanted] = tidy([&mismatch.has.part, &mismatch.wanted.part]);
    let mut steps = side(program, blamed, &mismatch.has, &has, Which::Has);
    for step in side(program, blamed, &mismatch.wanted, &wanted, Which::Wanted) {
        if steps.iter().all(|other| other.0 != step.0) {
            steps.push(step);
        }
    }
    steps.into_iter().filter_map(|(at, message)| Some(Evidence { place: program.place(at)?, message })).collect()
}

/// The place where inference fails, as the only evidence for a location without a clash of its own.
pub(super) fn failure(program: &Program, blamed: Site, conflict: &Conflict) -> Vec<Evidence> {
    let at = conflict.node.map(|node| Loc { item: conflict.item, node }).filter(|&at| at != blamed.loc);
    let place = at.and_then(|at| program.place(at));
    place.map(|place| Evidence { place, message: say!("the error shows here") }).into_iter().collect()
}

/// The origin of one type, and then the names that carry it towards the blamed location.
fn side(program: &Program, blamed: Site, side: &Side, part: &Shown, which: Which) -> Vec<(Loc, Text)> {
    let trail: Vec<Site> = side.trail.iter().map(|&at| program.site(at)).collect();
    let Some((&origin, between)) = trail.split_last().filter(|_| !is_open(part)) else { return Vec::new() };
    let ty = kind_of(part).map_or_else(|| say!("{}", part), |kind| say!("{}", kind));
    let mut steps = Vec::new();
    if !is_told_by_message(blamed, origin, between) {
        let fact = fact(origin, blamed, between, &ty);
        let message = match which {
            Which::Has => say!("{} comes from here: {}", ty, fact),
            Which::Wanted => say!("{} is needed because {}", ty, fact),
        };
        steps.push((origin.loc, message));
    }
    let mut links: Vec<(Loc, Text)> = Vec::new();
    for &site in between.iter().rev().filter(|&&site| site != blamed && site != origin) {
        if let Some(message) = link(site, &ty).filter(|_| links.iter().all(|link| link.0 != site.loc)) {
            links.push((site.loc, message));
        }
    }
    if links.len() > MOST_LINKS {
        links.drain(1..=links.len() - MOST_LINKS);
    }
    steps.extend(links);
    steps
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

/// Why the origin has the type, as a clause.
fn fact(origin: Site, blamed: Site, between: &[Site], ty: &Text) -> Text {
    let reached = || between.iter().rev().copied().chain([blamed]);
    // The type enters a construct through one of its parts, or leaves it as its result.
    let through =
        |whole: Site| reached().find(|&step| step != whole && step != origin).filter(|&step| whole.contains(step));
    if let Some(apply) = origin.applied_in() {
        let name = callee_name(origin);
        let is_operator = !matches!(apply.expr(), Expr::Apply { fixity: Fixity::Call, .. });
        return match through(apply) {
            Some(_) if is_operator => say!("{} works on {}", name, ty),
            Some(_) => say!("{} takes {}", name, ty),
            None => say!("{} returns {}", name, ty),
        };
    }
    let expr = match &origin.node().kind {
        NodeKind::Type(_) => return say!("this annotation says so"),
        NodeKind::Pat(Pat::Construct { name, arg: Some(_), .. }) if through(origin).is_some() => {
            return say!("{} holds {}", name.name, ty);
        }
        NodeKind::Pat(_) => return say!("{} matches {}", noun(origin), ty),
        NodeKind::Expr(expr) => expr,
    };
    match (expr, through(origin).map(Site::id)) {
        (Expr::If { condition, .. } | Expr::While { condition, .. }, Some(part))
            if origin.item.contains(*condition, part) =>
        {
            say!("this is a condition")
        }
        (Expr::If { otherwise: None, .. }, _) => say!("this `if` has no `else`"),
        (Expr::Apply { func, .. }, _) => say!("{} is applied to an argument", noun(origin.to(*func))),
        (Expr::Fun { .. } | Expr::Function(_), _) => say!("{} has a parameter", function_name(origin)),
        (Expr::Construct { name, .. }, Some(_)) => say!("{} takes {}", name.name, ty),
        (Expr::Cons { .. }, Some(_)) => say!("`::` needs a list on its right"),
        (Expr::Cons { .. }, None) => say!("`::` builds a list"),
        (Expr::Field { field, .. } | Expr::SetField { field, .. }, _) => {
            say!("the field {} is declared so", field.name)
        }
        (Expr::Ident(_) | Expr::Record { .. }, _) => say!("the type of {} says so", noun(origin)),
        _ => match ty.0.first() {
            Some(crate::report::Piece::Code(_)) => say!("{} has type {}", noun(origin), ty),
            _ => say!("{} is {}", noun(origin), ty),
        },
    }
}

/// A step that a reader needs in order to follow the type: a name, or a function that ties two types.
fn link(site: Site, ty: &Text) -> Option<Text> {
    match &site.node().kind {
        NodeKind::Pat(Pat::Var(name)) => Some(say!("{} passes through {}", ty, name)),
        _ => None,
    }
}
