//! The message for a location whose type is not the one that its place needs.

use syntax::ast::{Expr, Fixity, Label, Pat};
use types::{Probe, Shape, Shown};

use super::role::{argument, callee_name, matched_value, noun, role};
use crate::call::{Misfit, misfit, written};
use crate::report::{LocationKind, Text};
use crate::shapes::{arity, elide_common, is, is_format, is_function, signature, tidy};
use crate::site::Site;
use crate::text::{Words, count, ordinal};
use types::Substitution;

/// A type longer than this, in bytes, has the part that differs named,
const LONG_TYPE: usize = 24;
/// and one longer than this has the parts that agree left out.
const HUGE_TYPE: usize = 60;

/// A shown type may have lost parts of a tuple longer than this.
const LONG_TUPLE: usize = 99;

/// Two types that disagree, ready to be shown.
pub(super) struct Contrast {
    has: Shown,
    wanted: Shown,
    /// A further sentence, when the types alone do not show what is wrong.
    remark: Option<Text>,
}

impl Contrast {
    pub fn new(has: &Shown, wanted: &Shown) -> Self {
        let [has, wanted] = tidy([has, wanted]);
        let (has_text, wanted_text) = (has.to_string(), wanted.to_string());
        let longest = has_text.len().max(wanted_text.len());
        let hidden = has.abbreviation.is_some() || wanted.abbreviation.is_some();
        let remark = match Substitution::default().unify(&has, &wanted) {
            _ if has_text == wanted_text => Some(say!("these are two different types with the same name")),
            Err([one, other]) if one.is_open() || other.is_open() => {
                let (variable, container) = if one.is_open() { (one, other) } else { (other, one) };
                Some(circular(&variable, &container))
            }
            Err(_) if is_function(&has) && has.has_head_of(&wanted) && !hidden && longest <= HUGE_TYPE => {
                between_functions(&has, &wanted)
            }

            Err([one, other]) if has.has_head_of(&wanted) && (longest > LONG_TYPE || hidden) => {
                Some(say!("they differ where the first has {} and the second has {}", *one, *other))
            }
            _ => None,
        };
        let is_huge = longest > HUGE_TYPE && !has.fits(&wanted);
        let (has, wanted) = if is_huge { elide_common(&has, &wanted) } else { (has, wanted) };
        let mut clash = Self { has, wanted, remark };
        // The variables of a type that is put in plain words are not seen.
        if clash.kind(&clash.has).is_some() {
            [clash.wanted] = tidy([&clash.wanted]);
        }
        clash
    }

    /// The kind of value in plain words, if the kinds alone disagree.
    fn kind(&self, ty: &Shown) -> Option<Words<String>> {
        kind_of(ty).filter(|_| !self.has.has_head_of(&self.wanted) && self.remark.is_none())
    }

    /// "has type `int`", or "is a list".
    pub fn has(&self) -> Text {
        match self.kind(&self.has) {
            Some(kind) => say!("is {}", kind),
            None if is_function(&self.has) && !is_function(&self.wanted) => {
                say!("is a function of type {}", self.has)
            }
            None => say!("has type {}", self.has),
        }
    }

    /// "must have type `int`", or "must be a list".
    fn must(&self) -> Text {
        self.kind(&self.wanted).map_or_else(|| say!("must have type {}", self.wanted), |kind| say!("must be {}", kind))
    }

    /// "`int`", or "a list".
    fn value(&self, ty: &Shown) -> Text {
        self.kind(ty).map_or_else(|| say!("{}", ty), |kind| say!("{}", kind))
    }

    /// "but the condition must have type `bool`".
    fn need(&self, site: Option<Site>) -> Text {
        match site.and_then(role) {
            Some(role) => say!("{} {}", role, self.must()),
            None => say!("{} is needed here", self.value(&self.wanted)),
        }
    }

    /// The same two types from the other side.
    fn reversed(&self) -> Self {
        Self { has: self.wanted.clone(), wanted: self.has.clone(), remark: self.remark.clone() }
    }
}

/// Where two function types part ways, in terms of arguments and result.
fn between_functions(first: &Shown, second: &Shown) -> Option<Text> {
    let mut solution = Substitution::default();
    let (mut left, mut right, mut index) = (first, second, 0);
    while let (Shape::Arrow(_, one, after_one), Shape::Arrow(_, other, after_other)) = (&left.shape, &right.shape) {
        if !left.has_head_of(right) {
            return Some(say!("they differ in the label of the {} parameter", ordinal(index)));
        }
        if solution.unify(one, other).is_err() {
            let [one, other] = [one, other].map(|ty| solution.apply(ty));
            return Some(say!("they differ in the {} parameter: {} against {}", ordinal(index), one, other));
        }
        (left, right, index) = (solution.resolve(after_one), solution.resolve(after_other), index + 1);
    }
    let [left, right] = [left, right].map(|ty| solution.apply(ty));
    Some(match [&left, &right].map(|rest| index + arity(rest)) {
        [one, other] if one != other => {
            say!("the first takes {}, and the second {}", count(one, "argument"), Words(other))
        }
        _ => say!("they differ in the result: {} against {}", left, right),
    })
}

/// Why a type that would have to contain itself is no type.
fn circular(variable: &Shown, container: &Shown) -> Text {
    match &container.shape {
        Shape::Arrow(..) => say!("no function can have itself as its argument or its result"),
        Shape::Tuple(_) => say!("nothing can be both a tuple and a part of that tuple"),
        _ if is(container, "list") => say!("nothing can be both a list and an element of that list"),
        _ => say!("no type can contain itself, as {} would if it were {}", variable, container),
    }
}

/// Plain words for a type that says no more than what kind of value it is, or far more than is of use.
fn kind_of(ty: &Shown) -> Option<Words<String>> {
    let is_bare = is_format(ty) || ty.parts().all(Shown::is_open);
    outermost(ty).filter(|_| is_bare || ty.to_string().len() > 2 * HUGE_TYPE)
}

/// Plain words for the kind of value that a compound type describes.
pub(super) fn outermost(ty: &Shown) -> Option<Words<String>> {
    if ty.abbreviation.is_some() && !is_format(ty) {
        return None;
    }
    let kind = match &ty.shape {
        _ if is_format(ty) => "a format string",
        Shape::Arrow(Label::None, ..) => "a function",
        Shape::Tuple(parts) if parts.len() == 2 => "a pair",
        Shape::Tuple(parts) if parts.len() > LONG_TUPLE => "a long tuple",
        Shape::Tuple(parts) => return Some(Words(format!("a tuple of {} parts", parts.len()))),
        Shape::Constr { name, builtin: true, .. } => match name.as_str() {
            "list" => "a list",
            "array" => "an array",
            "option" => "an option",
            "ref" => "a reference",

            _ => return None,
        },
        _ => return None,
    };
    Some(Words(kind.to_owned()))
}

/// The message, and whether the clash is in an argument of the blamed function.
pub(super) fn describe(site: Site, probe: &Probe) -> (Text, bool) {
    let call = site.applied_in().and_then(|apply| {
        let Expr::Apply { args, .. } = apply.expr() else { return None };
        let misfit = misfit(&probe.has, &probe.wanted, args)?;
        let is_in_argument = matches!(misfit, Misfit::Argument { .. });
        Some((of_call(apply, site, &probe.has, misfit), is_in_argument))
    });
    call.unwrap_or_else(|| (of_types(Some(site), &probe.has, &probe.wanted), false))
}

/// The message for any code that has one type where another is needed.
pub(super) fn of_types(site: Option<Site>, has: &Shown, wanted: &Shown) -> Text {
    let clash = Contrast::new(has, wanted);
    let subject = site.map_or_else(|| say!("one part"), noun);
    let message = match site.map(|site| (site, site.kind())) {
        Some((site, LocationKind::Pattern)) if !matches!(site.pat(), Pat::Var(_)) => {
            say!(
                "{} matches {}, but {} {}",
                subject,
                clash.value(&clash.has),
                matched_value(site),
                clash.reversed().has()
            )
        }
        Some((_, LocationKind::Pattern)) => {
            say!(
                "{} is used as {}, but the value that it gets {}",
                subject,
                clash.value(&clash.has),
                clash.reversed().has()
            )
        }
        Some((_, LocationKind::Annotation)) => {
            say!("this annotation says {}, but the code needs {}", clash.has, clash.value(&clash.wanted))
        }
        Some((site, _)) if site.bound_to().is_some() && matches!(site.expr(), Expr::Fun { .. } | Expr::Function(_)) => {
            say!(
                "{} is defined as {}, but is needed as {}",
                subject,
                clash.value(&clash.has),
                clash.value(&clash.wanted)
            )
        }
        // Not "this list is a list".
        Some((site, _))
            if site.quote().is_none()
                && matches!(site.expr(), Expr::List(_) | Expr::Cons { .. } | Expr::Array(_) | Expr::Tuple(_)) =>
        {
            say!("this {}, but {}", clash.has(), clash.need(Some(site)))
        }
        _ => say!("{} {}, but {}", subject, clash.has(), clash.need(site)),
    };
    let is_call = site.is_some_and(|site| matches!(site.expr(), Expr::Apply { .. } | Expr::Ident(_)));
    let lacking = arity(has).saturating_sub(arity(wanted));
    let hint = (is_call
        && lacking > 0
        && !wanted.is_open()
        && !is_function(wanted)
        && signature(has).1.fits(signature(wanted).1))
    .then(|| say!("it may lack {}", count(lacking, "argument")));
    message.then(hint.or(clash.remark))
}

/// The message for a function or an operator that does not fit the way it is applied.
fn of_call(apply: Site, callee: Site, ty: &Shown, misfit: Misfit) -> Text {
    let Expr::Apply { args, fixity, .. } = apply.expr() else { return Text::default() };
    let name = callee_name(callee);
    match misfit {
        Misfit::Argument { index, takes, given } => {
            // The remark and the variables follow the order in which the message names the types.
            let clash = Contrast::new(&takes, &given).reversed();
            let value = args.get(index).and_then(|arg| apply.to(arg.value).quote());
            let value = value.map_or_else(|| say!("the one here"), |quote| say!("{}", quote));
            let message = match fixity {
                Fixity::Infix => {
                    let side = Words(if index == 0 { "left" } else { "right" });
                    let operand = args.get(index).map_or(value, |arg| operand_noun(apply.to(arg.value)));
                    say!(
                        "{} needs {} on its {}, but {} {}",
                        name,
                        clash.value(&clash.wanted),
                        side,
                        operand,
                        clash.has()
                    )
                }
                Fixity::Call if args.len() == 1 && arity(ty) > 1 && args[0].label == Label::None => {
                    say!("the first argument of {} {}, but {} {}", name, clash.must(), value, clash.has())
                }
                _ => say!("{} {}, but {} {}", argument(apply, index), clash.must(), value, clash.has()),
            };
            message.then(clash.remark)
        }
        Misfit::TooManyArguments { .. } if !is_function(ty) => not_a_function(Some(callee), ty),
        Misfit::TooManyArguments { takes } => {
            say!("{} takes {}, but is given {}", name, count(takes, "argument"), Words(args.len())).sentence()
        }
        Misfit::NoSuchLabel(label) => {
            let [ty] = tidy([ty]);
            say!("{} has no parameter {}", name, written(label).unwrap_or_default()).then(say!("its type is {}", ty))
        }
        Misfit::Result { returns, wanted } if is_function(&returns) && !is_function(&wanted) && !wanted.is_open() => {
            let takes = count(args.len() + arity(&returns), "argument");
            let clash = Contrast::new(&returns, &wanted);
            say!("{} takes {}, but is given only {}", name, takes, Words(args.len()))
                .then(say!("the call is still a function, but {}", clash.need(Some(apply))))
        }
        Misfit::Result { returns, wanted } => {
            let clash = Contrast::new(&returns, &wanted);
            say!("{} returns {}, but {}", name, clash.value(&clash.has), clash.need(Some(apply))).then(clash.remark)
        }
    }
}

fn operand_noun(operand: Site) -> Text {
    operand.quote().map_or_else(|| say!("what is there"), |quote| say!("{}", quote))
}

pub(super) fn not_a_function(callee: Option<Site>, ty: &Shown) -> Text {
    let [ty] = tidy([ty]);
    let subject = callee.map_or_else(|| say!("a value"), noun);
    say!("{} has type {}, which is not a function, so it cannot take an argument", subject, ty).sentence()
}
