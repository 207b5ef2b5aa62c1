//! Comparing the types that messages show. The checker has the last word: this only
//! chooses what to say, and which fixes to try.

use std::collections::HashMap;

use syntax::ast::Label;
use types::{Shape, Shown};

/// Variables that are solved so far, by name.
#[derive(Default)]
pub(crate) struct Substitution<'t> {
    bound: HashMap<&'t str, &'t Shown>,
}

/// The first parts in which two types differ.
pub(crate) type Difference = [Box<Shown>; 2];

/// How many nodes one comparison or substitution may visit, as shared variables can double a type.
const FUEL: usize = 2000;

impl<'t> Substitution<'t> {
    pub fn resolve(&self, mut ty: &'t Shown) -> &'t Shown {
        while let Shape::Var(name) = &ty.shape
            && let Some(next) = self.bound.get(name.as_str())
        {
            ty = next;
        }
        ty
    }

    fn occurs(&self, name: &str, ty: &'t Shown, fuel: &mut usize) -> bool {
        let ty = self.resolve(ty);
        *fuel = fuel.saturating_sub(1);
        *fuel == 0
            || matches!(&ty.shape, Shape::Var(other) if other == name)
            || children(ty).into_iter().any(|child| self.occurs(name, child, fuel))
    }

    /// Makes the types equal, or else learns nothing.
    pub fn unify(&mut self, left: &'t Shown, right: &'t Shown) -> Result<(), Difference> {
        let before = self.bound.clone();
        let mut fuel = FUEL;
        self.unify_parts(left, right, &mut fuel).inspect_err(|_| self.bound = before)
    }

    fn unify_parts(&mut self, left: &'t Shown, right: &'t Shown, fuel: &mut usize) -> Result<(), Difference> {
        let (left, right) = (self.resolve(left), self.resolve(right));
        *fuel = fuel.saturating_sub(1);
        let (name, value) = match (&left.shape, &right.shape) {
            _ if *fuel == 0 => return Ok(()),
            (Shape::Unknown, _) | (_, Shape::Unknown) => return Ok(()),
            (Shape::Var(one), Shape::Var(other)) if one == other => return Ok(()),
            (_, Shape::Var(name)) => (name, left),
            (Shape::Var(name), _) => (name, right),
            _ if same_head(left, right) => {
                let mut pairs = children(left).into_iter().zip(children(right));
                return pairs.try_for_each(|(left, right)| self.unify_parts(left, right, fuel));
            }
            _ => return Err([left, right].map(|ty| Box::new(self.apply(ty)))),
        };
        if self.occurs(name, value, fuel) {
            return Err([left, right].map(|ty| Box::new(self.apply(ty))));
        }
        self.bound.insert(name, value);
        Ok(())
    }

    /// The type with its solved variables filled in.
    pub fn apply(&self, ty: &'t Shown) -> Shown {
        let mut fuel = FUEL;
        self.apply_within(ty, &mut fuel)
    }

    fn apply_within(&self, ty: &'t Shown, fuel: &mut usize) -> Shown {
        let ty = self.resolve(ty);
        *fuel = fuel.saturating_sub(1);
        if *fuel == 0 {
            return Shape::Unknown.into();
        }
        rebuild(ty, children(ty).into_iter().map(|child| self.apply_within(child, fuel)).collect())
    }
}

pub(crate) fn children(ty: &Shown) -> Vec<&Shown> {
    match &ty.shape {
        Shape::Arrow(_, param, result) => vec![param, result],
        Shape::Tuple(parts) | Shape::Constr { args: parts, .. } => parts.iter().collect(),
        Shape::Var(_) | Shape::Unknown | Shape::Other { .. } => Vec::new(),
    }
}

/// `ty` with other [`children`].
fn rebuild(ty: &Shown, parts: Vec<Shown>) -> Shown {
    let shape = match &ty.shape {
        Shape::Arrow(label, ..) => match <[Shown; 2]>::try_from(parts) {
            Ok([param, result]) => Shape::Arrow(*label, Box::new(param), Box::new(result)),
            Err(_) => Shape::Unknown,
        },
        Shape::Tuple(_) => Shape::Tuple(parts),
        Shape::Constr { name, builtin, .. } => Shape::Constr { name: name.clone(), args: parts, builtin: *builtin },
        leaf => leaf.clone(),
    };
    Shown { shape, abbreviation: ty.abbreviation.clone() }
}

/// Whether the outermost constructors agree. Rows are opaque here, so they may.
pub(crate) fn same_head(left: &Shown, right: &Shown) -> bool {
    match (&left.shape, &right.shape) {
        (Shape::Arrow(one, ..), Shape::Arrow(other, ..)) => one == other,
        (Shape::Tuple(one), Shape::Tuple(other)) => one.len() == other.len(),
        (Shape::Constr { name: one, .. }, Shape::Constr { name: other, .. }) => one == other,
        (Shape::Other { .. }, Shape::Other { .. }) => true,
        _ => false,
    }
}

/// Whether the types could be equal if each variable stood for anything at each place.
pub(crate) fn fits(left: &Shown, right: &Shown) -> bool {
    is_open(left)
        || is_open(right)
        || same_head(left, right) && children(left).into_iter().zip(children(right)).all(|(l, r)| fits(l, r))
}

/// Nothing is known of the type.
pub(crate) fn is_open(ty: &Shown) -> bool {
    matches!(ty.shape, Shape::Var(_) | Shape::Unknown)
}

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
    let (lefts, rights) = (children(left), children(right));
    if fits(left, right) && (!lefts.is_empty() || !rights.is_empty()) {
        return (Shape::Unknown.into(), Shape::Unknown.into());
    }
    if !same_head(left, right) || left.abbreviation.is_some() || right.abbreviation.is_some() {
        return (left.clone(), right.clone());
    }
    let (lefts, rights) = lefts.into_iter().zip(rights).map(|(left, right)| elide_common(left, right)).unzip();
    (rebuild(left, lefts), rebuild(right, rights))
}

/// The types with their variables renamed from `'a` on, in order of appearance.
pub(crate) fn tidy<const N: usize>(types: [&Shown; N]) -> [Shown; N] {
    /// Parts that are already printed would keep their old names.
    fn has_printed_variable(ty: &Shown) -> bool {
        ty.abbreviation.as_ref().is_some_and(|text| text.contains('\''))
            || matches!(&ty.shape, Shape::Other { text, .. } if text.contains('\''))
            || children(ty).into_iter().any(has_printed_variable)
    }
    fn rename<'t>(ty: &'t Shown, seen: &mut Vec<&'t str>) -> Shown {
        let Shape::Var(name) = &ty.shape else {
            return rebuild(ty, children(ty).into_iter().map(|child| rename(child, seen)).collect());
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
    same_head(left, right) && fits(left, right)
}
