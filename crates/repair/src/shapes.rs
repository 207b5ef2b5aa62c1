//! Questions about the shape of a type.

use syntax::ast::{Label, TypeExpr};
use types::{Shape, Shown};

use crate::tree::Level;

#[derive(Clone, Copy)]
pub struct Parameter<'t> {
    pub label: Label,
    pub ty: &'t Shown,
}

impl Parameter<'_> {
    pub fn is_required(&self) -> bool {
        !matches!(self.label, Label::Optional(_))
    }
}

pub fn is_function(ty: &Shown) -> bool {
    matches!(ty.shape, Shape::Arrow(..))
}

pub fn is_tuple(ty: &Shown) -> bool {
    matches!(ty.shape, Shape::Tuple(_))
}

/// Whether this is the type of that name, whatever its arguments and its abbreviations. It must be predefined, as
/// `int` and `lazy_t` are, or be `ref`, `result` or `format6`.
pub fn is(ty: &Shown, name: &str) -> bool {
    ty.declaration().is_some_and(|declared| declared.is_builtin && declared.name == name)
}

/// Whether this is the type of a format string, under any of its names.
pub fn is_format(ty: &Shown) -> bool {
    is(ty, "format6")
}

/// The `t` of `t list`, `t ref` and the like.
pub(crate) fn content<'t>(ty: &'t Shown, container: &str) -> Option<&'t Shown> {
    ty.parts().next().filter(|_| is(ty, container))
}

/// A function type, and what is left of it after each parameter.
fn suffixes(ty: &Shown) -> impl Iterator<Item = &Shown> {
    std::iter::successors(Some(ty), |ty| if let Shape::Arrow(_, _, result) = &ty.shape { Some(result) } else { None })
}

pub fn parameters(function: &Shown) -> Vec<Parameter<'_>> {
    let first = suffixes(function).filter_map(|rest| match &rest.shape {
        Shape::Arrow(label, ty, _) => Some(Parameter { label: *label, ty }),
        _ => None,
    });
    first.collect()
}

pub(crate) fn arrow(parameter: Shown, result: Shown) -> Shown {
    Shape::Arrow(Label::None, Box::new(parameter), Box::new(result)).into()
}

/// What is left of a function type after so many parameters.
pub(crate) fn after(function: &Shown, parameters: usize) -> Option<&Shown> {
    suffixes(function).nth(parameters)
}

/// Whether a function can give a value of any type, as one does that raises or that is unsafe. It fits everywhere.
pub(crate) fn is_universal(function: &Shown) -> bool {
    fn mentions(ty: &Shown, variable: &Shown) -> bool {
        ty == variable || matches!(ty.shape, Shape::Other { .. }) || ty.children().any(|part| mentions(part, variable))
    }
    let result = result(function);
    result.shape == Shape::Unknown
        || result.is_open() && !parameters(function).iter().any(|parameter| mentions(parameter.ty, result))
}

/// Whether it is a function that takes any arguments, as `ignore` does.
pub(crate) fn takes_anything(ty: &Shown) -> bool {
    is_function(ty) && parameters(ty).iter().all(|parameter| parameter.ty.is_open())
}

pub(crate) fn takes_anything_first(ty: &Shown) -> bool {
    parameters(ty).first().is_some_and(|parameter| parameter.ty.is_open())
}

/// Each type that has one, with its value that holds nothing.
pub(crate) const EMPTY_VALUES: [(&str, &str); 6] =
    [("int", "0"), ("float", "0.0"), ("string", "\"\""), ("list", "[]"), ("option", "None"), ("unit", "()")];

/// The code of a type's value that holds or does nothing, and how tightly it holds together.
pub(crate) fn empty_value(ty: &Shown) -> Option<(String, Level)> {
    match &ty.shape {
        Shape::Tuple(parts) => {
            let part = |ty| empty_value(ty).filter(|(_, level)| *level == Level::Atom).map(|(code, _)| code);
            Some((format!("({})", parts.iter().map(part).collect::<Option<Vec<_>>>()?.join(", ")), Level::Atom))
        }
        Shape::Arrow(Label::None, from, to) if from.fits(to) => Some(("fun x -> x".to_owned(), Level::Open)),
        _ => EMPTY_VALUES.iter().find(|(name, _)| is(ty, name)).map(|(_, value)| ((*value).to_owned(), Level::Atom)),
    }
}

/// What a function gives once it has all its arguments.
pub fn result(function: &Shown) -> &Shown {
    suffixes(function).last().unwrap_or(function)
}

/// How many arguments a function needs before it runs.
pub fn arity(function: &Shown) -> usize {
    parameters(function).into_iter().filter(Parameter::is_required).count()
}

/// Whether some part of the type is a variable or is unknown.
pub fn has_open_part(ty: &Shown) -> bool {
    ty.is_open() || ty.parts().any(has_open_part)
}

/// Whether it needs parentheses inside another type.
pub(crate) fn is_loose(ty: &Shown) -> bool {
    matches!(ty.as_written().shape, Shape::Arrow(..) | Shape::Tuple(_) | Shape::Other { atomic: false, .. })
}

/// The names of the variables that the type is printed with, each once. `None` if they are not all known.
pub(crate) fn variables(ty: &Shown) -> Option<Vec<&str>> {
    let (mut found, mut pending) = (Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop().map(Shown::as_written) {
        match &ty.shape {
            Shape::Var(name) if !found.contains(&name.as_str()) => found.push(name),
            Shape::Other { has_variables: true, .. } => return None,
            _ => pending.extend(ty.children().collect::<Vec<_>>().into_iter().rev()),
        }
    }
    Some(found)
}

/// The types with their variables renamed from `'a` on, in order of appearance. Weak ones keep their names.
pub fn tidy<const N: usize>(types: [&Shown; N]) -> [Shown; N] {
    fn rename<'t>(ty: &'t Shown, seen: &mut Vec<&'t str>) -> Shown {
        let name = match &ty.shape {
            Shape::Var(name) if !ty.is_weak() => name,
            _ => return ty.map(&mut |child| rename(child, seen)),
        };
        let index = seen.iter().position(|other| other == name).unwrap_or_else(|| {
            seen.push(name);
            seen.len() - 1
        });
        let letter = char::from(b'a' + (index % 26) as u8);
        let shape = Shape::Var(if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) });
        Shown { shape, abbreviation: ty.abbreviation.as_ref().map(|written| Box::new(rename(written, seen))) }
    }
    /// The variables of a part that is already printed would keep their old names.
    fn is_fixed(ty: &Shown) -> bool {
        matches!(ty.shape, Shape::Other { has_variables: true, .. }) || ty.children().any(is_fixed)
    }
    if types.into_iter().any(is_fixed) {
        return types.map(Shown::clone);
    }
    let mut seen = Vec::new();
    types.map(|ty| rename(ty, &mut seen))
}

/// Whether two types read the same, which they may do and still differ.
pub fn read_alike(one: &Shown, other: &Shown) -> bool {
    let (one, other) = (one.as_written(), other.as_written());
    let same_head = match (&one.shape, &other.shape) {
        (Shape::Constr { name, .. }, Shape::Constr { name: other, .. }) => name == other,
        (Shape::Row(one), Shape::Row(other)) => {
            let tag = |field: &types::RowField| (field.name, field.is_present, field.ty.is_some());
            (one.is_object, one.is_closed, one.is_exact) == (other.is_object, other.is_closed, other.is_exact)
                && one.fields.iter().map(tag).eq(other.fields.iter().map(tag))
        }
        (Shape::Arrow(..) | Shape::Tuple(_), _) => one.has_head_of(other),
        (one, other) => one == other,
    };
    same_head
        && one.children().count() == other.children().count()
        && one.children().zip(other.children()).all(|(one, other)| read_alike(one, other))
}

/// Whether the types agree on their outermost constructor, which is more than that they could be equal.
pub fn matches_plainly(left: &Shown, right: &Shown) -> bool {
    left.has_head_of(right) && left.fits(right)
}

/// Whether a written type has the head of `ty`, or that of its abbreviation.
pub(crate) fn spells(written: Option<&TypeExpr>, ty: &Shown) -> bool {
    match (written, &ty.shape) {
        (Some(TypeExpr::Constr { name, .. }), _) => {
            [ty, ty.as_written()].into_iter().filter_map(Shown::declaration).any(|declared| declared.name == name.name)
        }
        (Some(TypeExpr::Tuple(parts)), Shape::Tuple(shown)) => parts.len() == shown.len(),
        (Some(TypeExpr::Arrow { label, .. }), Shape::Arrow(shown, ..)) => label == shown,
        _ => false,
    }
}
