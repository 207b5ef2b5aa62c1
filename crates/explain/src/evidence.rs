//! Where each of the two types comes from, in a few steps.

use repair::Program;
use repair::shapes::{is, is_format, is_function, tidy};
use repair::tree::{Site, scope};
use syntax::ast::{Expr, Label, NodeKind, Pat};
use syntax::{Name, TextRange, TextSize};
use types::{Conflict, Loc, Mismatch, Problem, Shape, Shown};

use crate::contrast::{brief, outermost};
use crate::report::{Evidence, Text};
use crate::role::{callee_name, function_name, noun};

/// How many names are shown between the blamed location and the origin of a type.
const MOST_LINKS: usize = 2;
/// A longer type is left to the message.
const LONGEST_TYPE: usize = 60;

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

/// One of the two types that clash, with the locations that carry it from the blamed one to its origin.
struct Flow<'m> {
    part: Shown,
    trail: &'m [Loc],
    which: Which,
}

/// One step of the evidence.
struct Step<'a> {
    site: Site<'a>,
    message: Text,
}

/// `is_reversed` when the blamed code is a function and the clash is in what it takes:
/// its own type then says what is needed.
pub(crate) fn chain(blamed: Site, mismatch: &Mismatch, is_reversed: bool) -> Vec<Evidence> {
    let (mut parts, mut trails) =
        ([&mismatch.parts.has, &mismatch.parts.wanted], [&mismatch.has_trail, &mismatch.wanted_trail]);
    if is_reversed {
        parts.reverse();
        trails.reverse();
    }
    let [given, needed] = tidy(parts);
    let mut all = steps(blamed, Flow { part: given, trail: trails[0], which: Which::Given });
    for step in steps(blamed, Flow { part: needed, trail: trails[1], which: Which::Needed }) {
        if all.iter().all(|other| other.site != step.site) {
            all.push(step);
        }
    }
    let mut evidence: Vec<_> = all.into_iter().filter_map(|step| at(step.site, step.message)).collect();
    for declared in trails.iter().filter_map(|trail| declaration(blamed.program.site(*trail.last()?))) {
        if !evidence.contains(&declared) {
            evidence.push(declared);
        }
    }
    evidence
}

/// Where a library declares the value that introduces a type. An operator's would tell little.
fn declaration(origin: Site) -> Option<Evidence> {
    let (Expr::Ident(path), program) = (origin.expr(), origin.program) else { return None };
    let written = (syntax::is_identifier(&path.name) && !origin.node().synthetic)
        .then(|| program.subject.written(origin.loc))??;
    Some(Evidence { place: (program.declared)(&written, &path.name)?, message: say!("{} is declared here", path.name) })
}

pub(crate) fn at(site: Site, message: Text) -> Option<Evidence> {
    let mut place = site.program.place(site.loc)?;
    place.range = match site.expr() {
        Expr::Fun { pat, sugar: true, .. } => site.to(*pat).range(),
        Expr::Construct { name, .. } => site.absolute(name.span),
        _ => head(site),
    };
    Some(Evidence { place, message })
}

/// The part of a node to underline: all of it, or the head of what takes several lines.
pub(crate) fn head(site: Site) -> TextRange {
    if let Some(parameter) = site.parameter().filter(|_| site.whole_function() != site) {
        return parameter;
    }
    if let Some(parameters) = parameters_of_definition(site) {
        return parameters;
    }
    let line = if site.is_own() { first_line(site.program.text, site.range()) } else { site.range() };
    let keywords = || site.before_cases().filter(|_| !matches!(site.expr(), Expr::Try { .. }));
    (line != site.range()).then(keywords).flatten().and_then(|keywords| keywords.intersect(line)).unwrap_or(line)
}

/// The `x y` of `let f x y = …`. With the body, they would be no expression.
fn parameters_of_definition(function: Site) -> Option<TextRange> {
    let is_sugar = |site: &Site| matches!(site.expr(), Expr::Fun { sugar: true, .. });
    let last = scope::parameters(function).into_iter().filter_map(Site::parent).take_while(is_sugar).last()?;
    Some(function.parameter()?.cover(last.parameter()?))
}

pub(crate) fn first_line(text: &str, range: TextRange) -> TextRange {
    let text = text.get(std::ops::Range::<usize>::from(range)).unwrap_or_default();
    let line = text.split_once('\n').map(|(line, _)| line.trim_end()).filter(|line| !line.is_empty());
    line.map_or(range, |line| TextRange::at(range.start(), TextSize::of(line)))
}

/// The place where inference fails, unless it is around the blamed location.
pub(crate) fn failure<'a>(program: &'a Program<'a>, conflict: &Conflict, blamed: Option<Site>) -> Option<Evidence> {
    let site = program.failure(conflict).filter(|site| blamed.is_none_or(|blamed| !site.contains(blamed)))?;
    at(labelled_argument(site, &conflict.problem).unwrap_or(site), say!("the error shows here"))
}

/// The argument with the label that `callee` does not have.
fn labelled_argument<'a>(callee: Site<'a>, problem: &Problem) -> Option<Site<'a>> {
    let (Problem::NoSuchLabel { label, .. }, Expr::Apply { args, .. }) = (problem, callee.applied_in()?.expr()) else {
        return None;
    };
    args.iter().find(|arg| arg.label == *label).map(|arg| callee.to(arg.value))
}

/// The origin of one type, and then the names that carry it towards the blamed location.
fn steps<'a>(blamed: Site<'a>, Flow { part, trail, which }: Flow) -> Vec<Step<'a>> {
    let as_written = |site: Site<'a>| {
        site.outwards().take_while(|outer| outer.node().synthetic).find(|outer| outer.is_rule()).unwrap_or(site)
    };
    let mut trail: Vec<Site> = trail.iter().map(|&at| as_written(blamed.program.site(at))).collect();
    trail.dedup();
    let Some((&source, between)) = trail.split_last().filter(|_| !part.is_open()) else { return Vec::new() };
    // The origin gives only the outermost constructor, which is also all that disagrees.
    let ty = match outermost(&part) {
        Some(kind) => say!("{}", kind),
        None => match brief(&part) {
            long if long.to_string().len() > LONGEST_TYPE => say!("this type"),
            short => say!("{}", short),
        },
    };
    let mut steps = Vec::new();
    if !is_told_by_message(blamed, source, between) {
        let (source, introducer) = match format_call(source, &part, blamed, between) {
            Some(callee) => (callee, Introducer::Makes(say!("the result of {} with this format", callee_name(callee)))),
            None => {
                let source = with_label(source, &part);
                (source, origin(source, &part, blamed, between))
            }
        };
        let message = match (which, introducer) {
            (Which::Given, Introducer::Makes(what)) => say!("{} comes from {}", ty, what),
            (Which::Given, Introducer::Demands(what)) => say!("{} is inferred from {}", ty, what),
            (Which::Needed, Introducer::Makes(what)) => say!("{} is needed to agree with {}", ty, what),
            (Which::Needed, Introducer::Demands(what)) => say!("{} is needed by {}", ty, what),
        };
        steps.push(Step { site: source, message });
    }
    steps.extend(links(blamed, source, between).into_iter().map(|(site, name)| match which {
        Which::Given => Step { site, message: say!("{} passes through {}", ty, name) },
        Which::Needed => Step { site, message: say!("the need for {} passes through {}", ty, name) },
    }));
    steps
}

/// The function that `source` is the format of, if `part` is its result, and not what one of its arguments must be.
fn format_call<'a>(source: Site<'a>, part: &Shown, blamed: Site<'a>, between: &[Site<'a>]) -> Option<Site<'a>> {
    let is_format_literal = source.is_string() && !is_format(part);
    let call = source.parent().filter(|_| is_format_literal && !is(part, "string"))?;
    let callee = call.callee().filter(|_| call.infix().is_none())?;
    let is_argument = |step: &Site| call.contains(*step) && ![call, callee, source].contains(step);
    (!between.iter().chain([&blamed]).any(is_argument)).then_some(callee)
}

/// Labelled arguments are given in any order, so the parameter that is left of a function may be any of them.
fn with_label<'a>(source: Site<'a>, part: &Shown) -> Site<'a> {
    let (Expr::Fun { .. }, Shape::Arrow(left @ (Label::Named(_) | Label::Optional(_)), ..)) =
        (source.expr(), &part.shape)
    else {
        return source;
    };
    let mut functions = scope::parameters(source.whole_function()).into_iter().filter_map(Site::parent);
    functions.find(|function| matches!(function.expr(), Expr::Fun { label, .. } if label == left)).unwrap_or(source)
}

/// The names that carry a type from its origin. One on a line that is shown anyway adds nothing.
fn links<'a>(blamed: Site<'a>, origin: Site<'a>, between: &[Site<'a>]) -> Vec<(Site<'a>, Name)> {
    let mut links: Vec<(Site, Name)> = Vec::new();
    for &site in between.iter().rev() {
        let &Pat::Var(name) = site.pat() else { continue };
        let mut shown = [blamed, origin].into_iter().chain(links.last().map(|&(last, _)| last));
        if !shown.any(|other| share_a_line(site, other)) {
            links.push((site, name));
        }
    }
    if links.len() > MOST_LINKS {
        links.drain(1..=links.len() - MOST_LINKS);
    }
    links
}

fn share_a_line(one: Site, other: Site) -> bool {
    let gap = TextRange::empty(one.range().start()).cover_offset(other.range().start());
    one == other || one.is_own() && other.is_own() && !one.slice(gap).contains('\n')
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

/// Whether a call is still a function, and a type reaches it from the other operand of an operator: `x |> f a`.
fn is_piped_into<'a>(call: Site<'a>, mut steps: impl Iterator<Item = Site<'a>>) -> bool {
    let Some(operation) = call.parent().and_then(Site::infix) else { return false };
    let other = if operation.left == call { operation.right } else { operation.left };
    steps.any(|step| other.contains(step))
        && is_function(&call.program.subject.probe(&[call.loc], &[call.loc.item], call.loc).has)
}

fn origin<'a>(source: Site<'a>, part: &Shown, blamed: Site<'a>, between: &[Site<'a>]) -> Introducer {
    use Introducer::{Demands, Makes};
    // The type enters a construct through one of its parts, or leaves it as its result.
    let through = |whole: Site| {
        let next = between.iter().rev().copied().chain([blamed]).find(|&step| step != whole && step != source);
        next.filter(|&step| whole.contains(step))
    };
    if let Some(apply) = source.applied_in() {
        let steps = between.iter().copied().chain([blamed]);
        return match through(apply).is_some() || is_piped_into(apply, steps) {
            true => Demands(say!("this use of {}", callee_name(source))),
            false => Makes(say!("the result of {}", callee_name(source))),
        };
    }
    let expr = match &source.node().kind {
        NodeKind::Type(_) if source.node().synthetic && source.first_token().starts_with('[') => {
            return Demands(say!("{}", source.as_keyword()));
        }
        NodeKind::Type(_) => return Demands(say!("this annotation")),
        NodeKind::Pat(Pat::Var(name)) => return Demands(say!("the declared type of {}", name)),
        NodeKind::Pat(Pat::Construct { name, arg: Some(_), .. }) if through(source).is_some() => {
            return Makes(say!("what {} holds", name.name));
        }
        // Each case adds its tag to the row.
        NodeKind::Pat(_)
            if matches!(part.shape, Shape::Row(_)) && source.parent().is_some_and(|owner| owner.cases().len() > 1) =>
        {
            return Demands(say!("the patterns of these cases"));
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
