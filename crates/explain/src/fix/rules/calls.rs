//! A call with its types, and the rules that rearrange its arguments.

use std::rc::Rc;

use syntax::TextRange;
use syntax::ast::{Expr, Fixity, Label};
use types::Substitution;
use types::{Probe, Shape, Shown};

use super::lists::tuple_parts;
use crate::call::misfit;
use crate::fix::scene::Scene;
use crate::mistake::{CURRIED_FOR_TUPLE, EXTRA_ARGUMENT, SWAPPED, TUPLE_COMMA, TUPLE_FOR_CURRIED};
use crate::report::Edit;
use crate::rewrite::Level;
use crate::shapes::{arity, is, is_format, is_function, signature};
use crate::site::Site;
use crate::text::ordinal;

/// Calls with more arguments have too many arrangements.
const MOST_ARGUMENTS: usize = 8;

pub(super) static UNKNOWN: Shown = Shown { shape: Shape::Unknown, abbreviation: None };

/// `f a b`, with the type that `f` has and the one that the call needs. Labelled arguments are left aside.
pub(super) struct CallSite<'a> {
    pub site: Site<'a>,
    pub callee: Site<'a>,
    pub args: Vec<Site<'a>>,
    /// The function does not fit this call.
    pub is_at_fault: bool,
    labels: Vec<Label>,
    probe: Rc<Probe>,
}

impl<'a> CallSite<'a> {
    pub fn study(scene: &mut Scene<'a>, site: Site<'a>) -> Option<Self> {
        let Expr::Apply { func, args, fixity: Fixity::Call } = site.expr() else { return None };
        let callee = Some(site.to(*func)).filter(|_| args.len() <= MOST_ARGUMENTS)?;
        let probe = scene.probe(callee)?;
        Some(Self {
            site,
            callee,
            args: args.iter().filter(|arg| arg.label == Label::None).map(|arg| site.to(arg.value)).collect(),
            is_at_fault: misfit(&probe.has, &probe.wanted, args).is_some(),
            labels: args.iter().map(|arg| arg.label).collect(),
            probe,
        })
    }

    pub fn function(&self) -> &Shown {
        &self.probe.has
    }

    /// The types of [`Self::args`], and the type needed of the result.
    pub fn types(&self) -> (Vec<&Shown>, &Shown) {
        let (mut given, mut rest) = (Vec::new(), &self.probe.wanted);
        for label in &self.labels {
            let (arg, after) = match &rest.shape {
                Shape::Arrow(_, arg, after) => (&**arg, &**after),
                _ => (&UNKNOWN, &UNKNOWN),
            };
            given.extend((*label == Label::None).then_some(arg));
            rest = after;
        }
        (given, rest)
    }

    /// Whether the call could be well typed with arguments of these types.
    pub fn accepts(&self, args: &[&Shown]) -> bool {
        let mut solution = Substitution::default();
        applied(&mut solution, self.function(), args).is_some_and(|result| {
            let is_labelled = matches!(result.shape, Shape::Arrow(Label::Named(_) | Label::Optional(_), ..));
            is_labelled || solution.unify(result, self.types().1).is_ok()
        })
    }

    /// Whether the function takes a format, which says what the arguments after it are.
    fn has_format(&self) -> bool {
        signature(self.function()).0.iter().any(|(_, ty)| is_format(ty))
    }

    /// The argument before the one at `index`, or else the function.
    pub fn before(&self, index: usize) -> Site<'a> {
        index.checked_sub(1).map_or(self.callee, |previous| self.args[previous])
    }
}

/// The result of giving a function unlabelled arguments of these types, if it takes them.
pub(super) fn applied<'t>(
    solution: &mut Substitution<'t>,
    function: &'t Shown,
    args: &[&'t Shown],
) -> Option<&'t Shown> {
    let mut rest = function;
    for arg in args {
        rest = solution.resolve(rest);
        while let Shape::Arrow(Label::Named(_) | Label::Optional(_), _, result) = &rest.shape {
            rest = solution.resolve(result);
        }
        match &rest.shape {
            // A string literal is a format where one is needed.
            Shape::Arrow(_, param, result) if is_format(param) && is(arg, "string") => rest = result,
            Shape::Arrow(_, param, result) => rest = solution.unify(param, arg).ok().map(|()| &**result)?,
            _ => return rest.is_open().then_some(&UNKNOWN),
        }
    }
    Some(rest)
}

/// `types` with those in `range` replaced.
pub(super) fn spliced<'t>(types: &[&'t Shown], range: std::ops::Range<usize>, new: &[&'t Shown]) -> Vec<&'t Shown> {
    [&types[..range.start], new, &types[range.end..]].concat()
}

fn tuple_of(parts: &[Site]) -> String {
    parts.iter().map(|part| part.at(Level::Or)).collect::<Vec<_>>().join(", ")
}

/// `f (a, b)` for `f a b`, the reverse, and `(a b)` for `(a, b)`.
pub(super) fn tupling(scene: &mut Scene, call: &CallSite) {
    let (types, result) = call.types();
    for (index, &arg) in call.args.iter().enumerate() {
        if let (Some(parts), Shape::Tuple(inner)) = (tuple_parts(arg), &types[index].shape)
            && call.accepts(&spliced(&types, index..index + 1, &inner.iter().collect::<Vec<_>>()))
        {
            let text = parts.iter().map(|part| part.as_argument()).collect::<Vec<_>>().join(" ");
            let space = if call.site.before(arg.outer().start()).ends_with(char::is_whitespace) { "" } else { " " };
            let idea = TUPLE_FOR_CURRIED.likely(say!("Give the arguments one by one"));
            scene.offer(idea, call.site, [arg.edit(arg.outer(), &format!("{space}{text}"))]);
        }
        for end in index + 2..=call.args.len() {
            let tuple = Shape::Tuple(types[index..end].iter().map(|&ty| ty.clone()).collect()).into();
            if takes_tuple(call, index) && call.accepts(&spliced(&types, index..end, &[&tuple])) {
                let range = arg.outer().cover(call.args[end - 1].outer());
                let edit = arg.edit(range, &format!("({})", tuple_of(&call.args[index..end])));
                scene.offer(CURRIED_FOR_TUPLE.likely(say!("Give the arguments as a tuple")), call.site, [edit]);
            }
        }
    }
    if call.is_at_fault && matches!(&result.shape, Shape::Tuple(parts) if parts.len() == call.args.len() + 1) {
        let action = say!("Separate the parts with commas");
        let idea =
            if is_function(call.function()) { TUPLE_COMMA.plausible(action) } else { TUPLE_COMMA.likely(action) };
        let text = tuple_of(&[&[call.callee], &call.args[..]].concat());
        let text = if call.site.is_parenthesized() { text } else { format!("({text})") };
        scene.offer(idea, call.site, [call.site.edit(call.site.range(), &text)]);
    }
}

/// Whether a parameter is a tuple in its own right, as any value would fit a polymorphic one.
fn takes_tuple(call: &CallSite, index: usize) -> bool {
    let (params, _) = signature(call.function());
    let mut unlabelled = params.iter().filter(|(label, _)| *label == Label::None);
    unlabelled.nth(index).is_some_and(|(_, ty)| matches!(ty.shape, Shape::Tuple(_)))
}

pub(super) fn exchange(one: Site, other: Site) -> [Edit; 2] {
    [one.edit(one.outer(), other.outer_text()), other.edit(other.outer(), one.outer_text())]
}

pub(super) fn swapped(scene: &mut Scene, call: &CallSite) {
    let (types, _) = call.types();
    for second in 1..call.args.len() {
        for first in (0..second).rev() {
            let mut order = types.clone();
            order.swap(first, second);
            if call.is_at_fault && !call.has_format() && types[first] != types[second] && call.accepts(&order) {
                let action = match call.args.len() {
                    2 => say!("Swap the arguments"),
                    _ => say!("Swap the {} and {} arguments", ordinal(first), ordinal(second)),
                };
                // Types that merely allow the other order say little.
                if !types[first].is_open() && !types[second].is_open() {
                    scene.offer(SWAPPED.likely(action), call.site, exchange(call.args[first], call.args[second]));
                }
            }
        }
    }
    if let ([arg], [ty]) = (&call.args[..], &types[..])
        && is_function(ty)
        && !is_function(call.function())
        && call.is_at_fault
    {
        scene.offer(SWAPPED.plausible(say!("Put the function first")), call.site, exchange(call.callee, *arg));
    }
}

pub(super) fn extra(scene: &mut Scene, call: &CallSite) {
    let (types, _) = call.types();
    let takes = arity(call.function());
    for (index, arg) in
        call.args.iter().enumerate().rev().filter(|_| call.is_at_fault && (1..types.len()).contains(&takes))
    {
        // Dropping a larger argument would throw the user's work away.
        if arg.level() >= Level::Field && !call.has_format() && call.accepts(&spliced(&types, index..index + 1, &[])) {
            let start = syntax::TextSize::of(arg.before(arg.outer().start()).trim_end());
            let edit = arg.edit(TextRange::new(start, arg.outer().end()), "");
            let name = arg.quote().map_or_else(|| say!("{} argument", ordinal(index)), |it| say!("argument {}", it));
            scene.offer(EXTRA_ARGUMENT.plausible(say!("Remove the {}", name)), call.site, [edit]);
        }
    }
}
