//! Another value, function, constructor or field in the place of one that does not fit.

use std::cmp::Reverse;

use syntax::ast::{Arg, Expr, Fixity, NodeKind, Pat, Path};
use syntax::{Edit, Name, is_identifier};
use types::{Namespace, Probe, Problem, Shape, Shown, TypePart, Visible};

use super::{Extent, Reach, Term, Usage, part_path, shared_words, unifies};
use crate::call::{UNKNOWN, misfit};
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{self, arity, is, is_format, is_function, is_universal, takes_anything};
use crate::tree::{Level, Site};
use crate::{Cause, known};

/// A type with more constructors or fields that fit than this says too little about which is meant.
const MOST_PARTS: usize = 6;

pub(crate) fn modules_of(path: &Path) -> Vec<Name> {
    path.modules.iter().map(|segment| segment.name).collect()
}

/// What is needed of the function at `site`, if each string literal that it is given may be a format.
pub(crate) fn with_formats(site: Site, wanted: &Shown) -> Shown {
    fn loosened(site: Site, args: &[Arg], wanted: &Shown) -> Shown {
        let (Some((arg, later)), Shape::Arrow(_, given, rest)) = (args.split_first(), &wanted.shape) else {
            return wanted.clone();
        };
        let given = if site.to(arg.value).is_string() { &UNKNOWN } else { &**given };
        wanted.with_parts(vec![given.clone(), loosened(site, later, rest)])
    }
    match site.applied_in().map(Site::expr) {
        Some(Expr::Apply { args, .. }) => loosened(site, args, wanted),
        _ => wanted.clone(),
    }
}

/// Whether a value can be written at `site`, where `wanted` is needed. An operator stands only for an operator.
pub(crate) fn can_stand(site: Site, wanted: &Shown, value: &Visible) -> bool {
    match site.applied_in().map(Site::expr) {
        Some(Expr::Apply { args, fixity: Fixity::Call, .. }) => {
            let takes_format = shapes::parameters(&value.ty).iter().any(|parameter| is_format(parameter.ty));
            let wanted = if takes_format { &with_formats(site, wanted) } else { wanted };
            is_identifier(&value.name) && misfit(&value.ty, wanted, args).is_none()
        }
        Some(Expr::Apply { fixity: Fixity::Infix, .. }) => syntax::is_infix(&value.name) && unifies(&value.ty, wanted),
        Some(_) => false,
        None => is_identifier(&value.name) && unifies(&value.ty.without_optional(wanted), wanted),
    }
}

/// Whether the module of the name at `site` has another value that could stand there.
pub(crate) fn has_sibling(proposer: &mut Proposer, site: Site, wanted: &Shown) -> bool {
    let Expr::Ident(path) = site.expr() else { return false };
    let values = proposer.values(site.loc.item, &modules_of(path), &with_formats(site, wanted));
    values.iter().any(|value| value.name != path.name && can_stand(site, wanted, value))
}

/// All the values that could stand at a name or a constant, other than itself.
pub(crate) fn replacements<'a>(
    proposer: &mut Proposer<'a>,
    site: Site<'a>,
    probe: &Probe,
    wanted: &Shown,
) -> Vec<Term> {
    let path = if let Expr::Ident(path) = site.expr() { Some(path) } else { None };
    let (sibling, name) = (path.map(modules_of).unwrap_or_default(), path.map(|path| path.name));
    let is_borrowed = path.is_some() && site.binder().is_none();
    let parts = shapes::parameters(wanted).into_iter().map(|parameter| parameter.ty).chain([shapes::result(wanted)]);
    let homes: Vec<&Shown> = parts.filter(|_| !sibling.is_empty()).collect();
    let extent = Extent {
        opened: is_borrowed && sibling.is_empty(),
        sibling: &sibling,
        homes: &homes,
        named: !sibling.is_empty(),
        far: false,
        namesake: name,
    };
    let mut terms = proposer.all_terms(site, probe, (&with_formats(site, wanted), extent), |value| {
        let is_itself = Some(value.name) == name;
        (value.binder.is_some() || is_itself || is_borrowed && !sibling.is_empty() || !is_universal(&value.ty))
            && can_stand(site, wanted, value)
    });
    terms.retain(|term| Some(term.value.name) != name || term.modules != sibling);
    terms
}

/// One such operator for another is a different calculation, and the rules know those that are not.
fn is_arithmetic(operator: &str) -> bool {
    operator == known::POWER || known::ARITHMETIC.iter().any(|own| own.int == operator || own.float == Some(operator))
}

/// Another name for a name or a constant.
pub(crate) fn value<'a>(
    proposer: &mut Proposer<'a>,
    &Suspect { site, ref has, ref wanted }: &Suspect<'a>,
    probe: &Probe,
) {
    if !matches!(site.expr(), Expr::Ident(_) | Expr::Constant(_) | Expr::Construct { arg: None, .. }) {
        return;
    }
    let mut terms = replacements(proposer, site, probe, wanted);
    // A call that would wait for more arguments only hides the error.
    if site.applied_in().is_some() {
        terms.retain(|term| arity(&term.value.ty) <= arity(has).max(arity(wanted)));
    }
    if let (Expr::Ident(path), None) = (site.expr(), site.binder()) {
        // A function that takes anything fits by chance.
        terms.retain(|term| term.reach != Reach::Opened || !takes_anything(&term.value.ty));
        // So does a variable of which nothing is known, in the place of a function.
        terms.retain(|term| !term.value.ty.is_open() || site.applied_in().is_none());
        // Many values of a large library fit. Those that are named most alike do the most similar job.
        let distance = |new: &Term| {
            (Reverse(shared_words(&new.value.name, &path.name)), strsim::levenshtein(&new.value.name, &path.name))
        };
        terms.sort_by_cached_key(|term| term.value.binder.is_none().then(|| distance(term)));
    }
    for term in proposer.likeliest(terms) {
        let (old, new) = (site.text().to_owned(), term.path());
        let edit = match site.applied_in().and_then(Site::infix) {
            Some(_) if !term.modules.is_empty() || is_arithmetic(&old) && is_arithmetic(&new) => continue,
            Some(_) => site.edit(site.range(), &new),
            None => site.replace(&new, Level::Atom),
        };
        let cause = match is_function(wanted) && term.reach != Reach::Local {
            true => Cause::WrongFunction { old, new },
            false => Cause::WrongVariable { old, new },
        };
        let usage = Usage::of(&term).instead_of(site);
        proposer.rewrite_with(cause, site, [edit], (term, usage));
    }
}

/// Another constructor of the type that is needed, with the same argument.
pub(crate) fn constructor(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let (path, has_argument) = match &site.node().kind {
        NodeKind::Expr(Expr::Construct { name, arg }) => (name, arg.is_some()),
        NodeKind::Pat(Pat::Construct { name, arg, .. }) => (name, arg.is_some()),
        _ => return None,
    };
    // Those of a predefined type are its empty value, or are all equally unlikely.
    wanted.declaration().filter(|declared| !declared.is_builtin || is(wanted, "result"))?;
    let fits = |part: &TypePart| part.namespace == Namespace::Constructor && is_function(&part.ty) == has_argument;
    other_parts(proposer, site, path, wanted, fits);
    Some(())
}

/// Puts each part of `ty` that `fits` in the place of the one at `path`, the nearest in spelling first.
fn other_parts(proposer: &mut Proposer, site: Site, path: &Path, ty: &Shown, fits: impl Fn(&TypePart) -> bool) {
    let mut parts = proposer.parts(site.loc.item, ty);
    parts.retain(|part| part.name != path.name && fits(part));
    parts.sort_by_key(|part| strsim::osa_distance(&part.name, &path.name));
    for part in parts.iter().take(MOST_PARTS) {
        let edit = Edit { range: site.absolute(path.span), text: part_path(part, ty) };
        let cause = Cause::WrongPart { namespace: part.namespace, old: path.name, new: part.name, rivals: parts.len() };
        proposer.rewrite(cause, site, [edit]);
    }
}

/// Another field of the same record, which has the type that is needed.
pub(crate) fn field<'a>(proposer: &mut Proposer<'a>, &Suspect { site, ref wanted, .. }: &Suspect<'a>) -> Option<()> {
    let Expr::Field { record, field: path } = site.expr() else { return None };
    let record = proposer.type_of(site.to(*record), &[])?;
    other_parts(
        proposer,
        site,
        path,
        &record,
        |part| matches!(&part.ty.shape, Shape::Arrow(_, _, ty) if ty.fits(wanted)),
    );
    Some(())
}

/// Another tag of the polymorphic variant that is needed, with the same argument.
pub(crate) fn tag(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let (old, range, has_argument) = (site.tag()?, site.tag_range()?, site.children().next().is_some());
    let Shape::Row(row) = &wanted.shape else { return None };
    let mut tags: Vec<Name> =
        row.fields.iter().filter(|tag| tag.ty.is_some() == has_argument).map(|tag| tag.name).collect();
    tags.sort_by_key(|new| strsim::osa_distance(new, &old));
    for &new in tags.iter().take(MOST_PARTS).filter(|_| !tags.contains(&old)) {
        let cause = Cause::WrongPart { namespace: Namespace::Constructor, old, new, rivals: tags.len() };
        proposer.rewrite(cause, site, [Edit { range, text: new.to_string() }]);
    }
    Some(())
}

/// A constructor or a field of a type, for one at `site` that this type lacks.
pub(crate) fn part(proposer: &mut Proposer, site: Site, problem: &Problem) -> Option<()> {
    let &Problem::NotInType { namespace, name: old, ref ty, ref similar } = problem else { return None };
    let mut written = None;
    site.each_name(|own, path| {
        written = written.take().or(((own, path.name) == (namespace, old)).then(|| path.clone()))
    });
    let path = written?;
    for &new in similar.iter().filter(|new| new.starts_with(char::is_alphabetic)) {
        proposer.rewrite(
            Cause::Spelling { old, new },
            site,
            [Edit { range: site.absolute(path.span), text: new.to_string() }],
        );
    }
    let fits = |part: &TypePart| part.namespace == namespace && part.name.starts_with(char::is_alphabetic);
    similar.is_empty().then(|| other_parts(proposer, site, &path, ty, fits))
}
