//! Two types that disagree, shown so that the difference is seen.

use repair::call::written;
use repair::shapes::{arity, is, is_format, is_function, read_alike, tidy};
use repair::tree::Site;
use syntax::Name;
use syntax::ast::Label;
use types::{Discord, Parts, Rigid, Shape, Shown, Substitution};

use crate::report::Text;
use crate::role::role;
use crate::text::{Words, count, listing, ordinal, plural};

/// A type longer than this, in bytes, has the part that differs named,
const LONG_TYPE: usize = 24;
/// and one longer than this has the parts that agree left out.
const HUGE_TYPE: usize = 60;

/// A longer abbreviation, in bytes, is no help.
const LONGEST_ABBREVIATION: usize = 50;
/// A shown type may have lost parts of a tuple longer than this.
const LONG_TUPLE: usize = 99;
/// How many missing tags or methods are named.
const MOST_NAMED: usize = 3;

pub(crate) struct Contrast {
    pub has: Shown,
    pub wanted: Shown,
    /// A further sentence, when the types alone do not show what is wrong.
    pub remark: Option<Text>,
}

impl Contrast {
    /// `parts` are those on which the checker found them to disagree, if that is known.
    pub fn new(has: &Shown, wanted: &Shown, parts: Option<&Parts>) -> Self {
        // Optional parameters are left out, unless the types disagree on one.
        let is_optional = |ty: &Shown| matches!(ty.shape, Shape::Arrow(Label::Optional(_), ..));
        let is_at_issue = parts.is_some_and(|parts| is_optional(&parts.has) || is_optional(&parts.wanted));
        let applied = Some(has.without_optional(wanted)).filter(|applied| !is_at_issue && !applied.fits(wanted));
        Self::whole(applied.as_ref().unwrap_or(has), wanted, parts)
    }

    /// The same with every optional parameter, where none can be left out.
    pub fn whole(has: &Shown, wanted: &Shown, parts: Option<&Parts>) -> Self {
        let [has, wanted] = tidy([has, wanted]);
        let longest = has.to_string().len().max(wanted.to_string().len());
        let remark = match parts.map(|parts| (parts, &parts.discord)) {
            Some((_, Discord::Escape(local))) => Some(escape(local)),
            Some((_, Discord::Ambiguous)) => Some(say!(
                "they are equal only inside this case of the `match`, so outside it the type is ambiguous: an annotation must say which is meant"
            )),
            Some((_, Discord::Arguments { functor, has, wanted })) if has != wanted => Some(say!(
                "{} makes new types for each module that it is applied to, and {} and {} are different modules",
                functor,
                has.min(wanted),
                has.max(wanted)
            )),
            Some((parts, Discord::Rows { .. })) => lacking(parts),
            _ => None,
        };
        let remark = remark.or_else(|| {
            let is_circular = parts.is_some_and(|parts| parts.discord == Discord::Circular);
            difference(&has, &wanted, longest, is_circular)
        });
        let (has, wanted) =
            if longest > HUGE_TYPE && !has.fits(&wanted) { elide_common(&has, &wanted) } else { (has, wanted) };
        let [has, wanted] = told_apart([has, wanted].map(|ty| brief(&ty)));
        let mut contrast = Self { has, wanted, remark };
        // The variables of a type that is put in plain words are not seen.
        if contrast.kind(&contrast.has).is_some() {
            [contrast.wanted] = tidy([&contrast.wanted]);
        }
        contrast
    }

    /// The kind of value in plain words, if the kinds alone disagree.
    fn kind(&self, ty: &Shown) -> Option<Words<String>> {
        let is_alike = self.has.has_head_of(&self.wanted) || is_function(&self.has) && is_function(&self.wanted);
        kind_of(ty).filter(|_| !is_alike && self.remark.is_none())
    }

    /// "has type `int`", or "is a list".
    pub fn has(&self) -> Text {
        match self.kind(&self.has) {
            Some(kind) => say!("is {}", kind),
            None if is_function(&self.has) && !is_function(&self.wanted) => say!("is a function of type {}", self.has),
            None => say!("has type {}", self.has),
        }
    }

    /// "must have type `int`", or "must be a list".
    pub fn must(&self) -> Text {
        self.kind(&self.wanted).map_or_else(|| say!("must have type {}", self.wanted), |kind| say!("must be {}", kind))
    }

    /// "`int`", or "a list".
    pub fn value(&self, ty: &Shown) -> Text {
        self.kind(ty).map_or_else(|| say!("{}", ty), |kind| say!("{}", kind))
    }

    /// "but the condition must have type `bool`".
    pub fn need(&self, site: Option<Site>) -> Text {
        match site.and_then(role) {
            Some(role) => say!("{} {}", role, self.must()),
            None => say!("{} is needed here", self.value(&self.wanted)),
        }
    }

    /// The same two types from the other side.
    pub fn reversed(&self) -> Self {
        Self { has: self.wanted.clone(), wanted: self.has.clone(), remark: self.remark.clone() }
    }
}

/// A type with as many of its innermost parts left out as it takes to be read.
pub(crate) fn brief(ty: &Shown) -> Shown {
    let versions = (1..=8).rev().map(|depth| pruned(ty, depth));
    let mut versions = [pruned(ty, usize::MAX)].into_iter().chain(versions);
    versions.find(|version| version.to_string().len() <= HUGE_TYPE + 20).unwrap_or_else(|| pruned(ty, 1))
}

/// The type with `_` for what is nested more than `depth` deep, and for the six parameters of a format.
fn pruned(ty: &Shown, depth: usize) -> Shown {
    let Some(depth) = depth.checked_sub(1) else { return Shape::Unknown.into() };
    let mut ty = ty.map(&mut |part| pruned(part, depth));
    if let (true, Shape::Constr { declared, .. }) = (is_format(ty.as_written()), &ty.shape) {
        let short =
            Shape::Constr { name: "format6".to_owned(), args: vec![Shape::Unknown.into()], declared: *declared };
        ty.abbreviation = Some(Box::new(short.into()));
    }
    ty
}

/// Both types, with `_` for each compound part on which they agree.
fn elide_common(left: &Shown, right: &Shown) -> (Shown, Shown) {
    let (lefts, rights) = (left.parts(), right.parts());
    if left.fits(right) && lefts.clone().chain(rights.clone()).next().is_some() {
        return (Shape::Unknown.into(), Shape::Unknown.into());
    }
    let is_named = |ty: &Shown| ty.abbreviation.is_some() && ty.to_string().len() <= LONGEST_ABBREVIATION;
    if !left.has_head_of(right) || is_named(left) || is_named(right) {
        return (left.clone(), right.clone());
    }
    let (lefts, rights) = lefts.zip(rights).map(|(left, right)| elide_common(left, right)).unzip();
    (left.with_parts(lefts), right.with_parts(rights))
}

/// The types, but never with the same text.
fn told_apart([one, other]: [Shown; 2]) -> [Shown; 2] {
    if !read_alike(&one, &other) {
        return [one, other];
    }
    if let Some(index) =
        one.parts().zip(other.parts()).position(|(a, b)| !a.fits(b)).filter(|_| one.has_head_of(&other))
    {
        let [mut left, mut right] = [&one, &other].map(|ty| ty.parts().cloned().collect::<Vec<_>>());
        [left[index], right[index]] = told_apart([left[index].clone(), right[index].clone()]);
        return [one.with_parts(left), other.with_parts(right)];
    }
    if one.abbreviation.is_some() || other.abbreviation.is_some() {
        return told_apart([one.expanded(), other.expanded()]);
    }
    // The compiler's way to write it.
    [one, Shape::Other { text: format!("{other}/2"), atomic: true, has_variables: other.has_variables() }.into()]
}

/// Where two types part ways, if they do not show it. They are `is_circular` if the checker has found that one would
/// have to contain itself.
fn difference(has: &Shown, wanted: &Shown, longest: usize, is_circular: bool) -> Option<Text> {
    let [one, other] = Substitution::default().unify(has, wanted).err()?;
    let is_hidden = has.abbreviation.is_some() || wanted.abbreviation.is_some();
    match (&one.shape, &other.shape) {
        (Shape::Var(_), _) => is_circular.then(|| circular(&one, &other)),
        (_, Shape::Var(_)) => is_circular.then(|| circular(&other, &one)),
        (Shape::Constr { name, .. }, Shape::Constr { name: other, .. }) if name == other => {
            Some(say!("two different types are called {}", name))
        }
        _ if is_function(has) && is_function(wanted) && !is_hidden => between_functions(has, wanted),
        _ if has.has_head_of(wanted) && (longest > LONG_TYPE || is_hidden) => {
            let [one, other] = told_apart([one, other].map(|part| brief(&part.expanded())));
            Some(say!("they differ where the first has {} and the second has {}", one, other))
        }
        _ => {
            let meanings = [one, other].into_iter().filter(|ty| hides_its_form(ty));
            let meanings: Vec<Text> =
                meanings.map(|ty| say!("{} stands for {}", brief(&ty), brief(&ty.expanded()))).collect();
            (!meanings.is_empty()).then(|| listing(&meanings, "and"))
        }
    }
}

/// Whether a type is an abbreviation, and more than another name for a type that a library or the program declares.
fn hides_its_form(ty: &Shown) -> bool {
    let is_renaming =
        ty.declaration().is_some_and(|declared| !declared.is_builtin) && ty.parts().eq(ty.as_written().parts());
    ty.abbreviation.is_some() && !is_format(ty) && !is_renaming
}

fn escape(local: &Shown) -> Text {
    match local.declaration().and_then(|declared| declared.rigid) {
        Some(Rigid::Existential) => say!("the existential type {} would escape its case", local),
        Some(Rigid::Variable) => say!("the definition is less general than its type with {} promises", local),
        _ => say!("the type {} would escape its scope", local),
    }
}

/// The tags or methods that one of two rows has no room for.
pub(crate) fn lacking(parts: &Parts) -> Option<Text> {
    let Discord::Rows { is_object, has_lacks, wanted_lacks, .. } = &parts.discord else { return None };
    let clause = |(names, which): (&Vec<Name>, &str)| {
        let named: Vec<String> = names
            .iter()
            .take(MOST_NAMED)
            .map(|name| if *is_object { name.to_string() } else { format!("`{name}") })
            .collect();
        let noun = format!("{}{}", if *is_object { "method" } else { "tag" }, plural(named.len()).0);
        let more = Words(if names.len() > MOST_NAMED { ", among others" } else { "" });
        (!named.is_empty())
            .then(|| say!("the {} type lacks the {} {}{}", Words(which), Words(noun), listing(&named, "and"), more))
    };
    let clauses: Vec<Text> = [(has_lacks, "actual"), (wanted_lacks, "needed")].into_iter().filter_map(clause).collect();
    (!clauses.is_empty()).then(|| listing(&clauses, "and"))
}

/// Where two function types part ways, in terms of arguments and result.
fn between_functions(first: &Shown, second: &Shown) -> Option<Text> {
    let mut solution = Substitution::default();
    let (mut left, mut right, mut index) = (first, second, 0);
    while let (Shape::Arrow(_, one, after_one), Shape::Arrow(_, other, after_other)) = (&left.shape, &right.shape) {
        if !left.has_head_of(right) {
            let [one, other] = [left, right].map(|ty| match ty.shape {
                Shape::Arrow(label, ..) => written(label).map_or_else(|| say!("no label"), |label| say!("{}", label)),
                _ => Text::default(),
            });
            return Some(say!(
                "they differ in the label of the {} parameter: {} against {}",
                ordinal(index),
                one,
                other
            ));
        }
        if solution.unify(one, other).is_err() {
            let [one, other] = innermost([one, other].map(|ty| solution.apply(ty)));
            return Some(say!("they differ in the {} parameter: {} against {}", ordinal(index), one, other));
        }
        (left, right, index) = (solution.resolve(after_one), solution.resolve(after_other), index + 1);
    }
    let [left, right] = [left, right].map(|ty| solution.apply(ty));
    Some(match [&left, &right].map(|rest| index + arity(rest)) {
        [one, other] if one != other => {
            say!("the first takes {}, and the second {}", count(one, "argument"), Words(other))
        }
        _ => {
            let [left, right] = innermost([left, right]);
            say!("they differ in the result: {} against {}", left, right)
        }
    })
}

/// The types, or where they differ if they are long.
fn innermost([one, other]: [Shown; 2]) -> [Shown; 2] {
    let is_long = one.to_string().len().max(other.to_string().len()) > LONG_TYPE;
    let parts = Substitution::default().unify(&one, &other).err().filter(|_| is_long);
    told_apart(parts.map_or([one.clone(), other.clone()], |parts| parts.map(|part| *part)).map(|ty| brief(&ty)))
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
pub(crate) fn outermost(ty: &Shown) -> Option<Words<String>> {
    if ty.abbreviation.is_some() && !is_format(ty) {
        return None;
    }
    let kind = match &ty.shape {
        _ if is_format(ty) => "a format string",
        Shape::Arrow(Label::None, ..) => "a function",
        Shape::Tuple(parts) if parts.len() == 2 => "a pair",
        Shape::Tuple(parts) if parts.len() > LONG_TUPLE => "a long tuple",
        Shape::Tuple(parts) => return Some(Words(format!("a tuple of {} parts", parts.len()))),
        Shape::Constr { declared, .. } if declared.is_builtin => match declared.name.as_str() {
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
