//! What kind of type a message is about, and how to show it briefly.

use syntax::ast::{Label, TypeExpr};
use types::{Declaration, Shape, Shown};

/// A longer abbreviation, in bytes, is no help.
const LONGEST_ABBREVIATION: usize = 50;

pub(crate) fn is_function(ty: &Shown) -> bool {
    matches!(ty.shape, Shape::Arrow(..))
}

/// Whether this is the built-in type of that name, whatever its arguments.
pub(crate) fn is(ty: &Shown, name: &str) -> bool {
    ty.builtin(name).is_some()
}

/// Whether this is the type of a format string, under any of its names.
pub(crate) fn is_format(ty: &Shown) -> bool {
    matches!(&ty.shape, Shape::Constr { name, args, .. } if args.len() == 6 && name.ends_with("format6"))
}

/// The `t` of `t list`, `t ref` and the like.
pub(crate) fn content<'t>(ty: &'t Shown, container: &str) -> Option<&'t Shown> {
    ty.builtin(container)?.first()
}

/// The parameters of a function type, and its final result.
pub(crate) fn signature(mut ty: &Shown) -> (Vec<(Label, &Shown)>, &Shown) {
    let mut params = Vec::new();
    while let Shape::Arrow(label, param, result) = &ty.shape {
        params.push((*label, &**param));
        ty = result;
    }
    (params, ty)
}

/// How many arguments a function needs before it runs.
pub(crate) fn arity(ty: &Shown) -> usize {
    signature(ty).0.iter().filter(|(label, _)| !matches!(label, Label::Optional(_))).count()
}

/// Both types, with `_` for each compound part on which they agree.
pub(crate) fn elide_common(left: &Shown, right: &Shown) -> (Shown, Shown) {
    let (lefts, rights) = (left.parts(), right.parts());
    if left.fits(right) && lefts.clone().chain(rights.clone()).next().is_some() {
        return (Shape::Unknown.into(), Shape::Unknown.into());
    }
    let is_named = |ty: &Shown| ty.abbreviation.as_ref().is_some_and(|text| text.len() <= LONGEST_ABBREVIATION);
    if !left.has_head_of(right) || is_named(left) || is_named(right) {
        return (left.clone(), right.clone());
    }
    let (lefts, rights) = lefts.zip(rights).map(|(left, right)| elide_common(left, right)).unzip();
    (left.with_parts(lefts).shape.into(), right.with_parts(rights).shape.into())
}

/// The types with their variables renamed from `'a` on, in order of appearance.
pub(crate) fn tidy<const N: usize>(types: [&Shown; N]) -> [Shown; N] {
    /// Parts that are already printed would keep their old names.
    fn has_printed_variable(ty: &Shown) -> bool {
        ty.abbreviation.as_ref().is_some_and(|text| text.contains('\''))
            || matches!(&ty.shape, Shape::Other { text, .. } if text.contains('\''))
            || ty.parts().any(has_printed_variable)
    }
    fn rename<'t>(ty: &'t Shown, seen: &mut Vec<&'t str>) -> Shown {
        let Shape::Var(name) = &ty.shape else {
            return ty.with_parts(ty.parts().map(|child| rename(child, seen)).collect());
        };
        if name.starts_with("'_") {
            return ty.clone();
        }
        let index = seen.iter().position(|other| other == name).unwrap_or_else(|| {
            seen.push(name);
            seen.len() - 1
        });
        let letter = char::from(b'a' + (index % 26) as u8);
        Shape::Var(if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }).into()
    }
    if types.into_iter().any(has_printed_variable) {
        return types.map(Shown::clone);
    }
    let mut seen = Vec::new();
    types.map(|ty| rename(ty, &mut seen))
}

/// Whether the types agree on their outermost constructor, which is more than that they could be equal.
pub(crate) fn matches_plainly(left: &Shown, right: &Shown) -> bool {
    left.has_head_of(right) && left.fits(right)
}

/// The `t` of `int M.t`.
pub(crate) fn last_name(printed: &str) -> &str {
    printed.rsplit(['.', ' ']).next().unwrap_or(printed)
}

/// What the checker knows of the type's constructor, with its printed name.
pub(crate) fn nominal(ty: &Shown) -> Option<(&str, &Declaration)> {
    if let Shape::Constr { name, declared, .. } = &ty.shape { Some((name, declared)) } else { None }
}

/// The type with `_` for what is nested more than `depth` deep.
pub(crate) fn pruned(ty: &Shown, depth: usize) -> Shown {
    match depth.checked_sub(1) {
        Some(depth) => ty.with_parts(ty.parts().map(|part| pruned(part, depth)).collect()),
        None => Shape::Unknown.into(),
    }
}

/// Whether a written type has the head of `ty`.
pub(crate) fn spells(written: Option<&TypeExpr>, ty: &Shown) -> bool {
    match (written, &ty.shape) {
        (Some(TypeExpr::Constr { name, .. }), _)
            if ty.abbreviation.as_ref().is_some_and(|it| last_name(it) == name.name) =>
        {
            true
        }
        (Some(TypeExpr::Constr { name, .. }), Shape::Constr { name: shown, .. }) => last_name(shown) == name.name,
        (Some(TypeExpr::Tuple(parts)), Shape::Tuple(shown)) => parts.len() == shown.len(),
        (Some(TypeExpr::Arrow { label, .. }), Shape::Arrow(shown, ..)) => label == shown,
        _ => false,
    }
}
