//! One name for another.

use syntax::Name;
use syntax::ast::Expr;
use types::Shape;

use super::arguments::{MOST_PROPOSED, forgotten_at};
use crate::Cause;
use crate::cause::Likeness;
use crate::known::{FAMILIES, Hint};
use crate::proposer::{Proposer, Suspect};
use crate::shapes::{self, is};
use crate::tree::{Level, Site, scope};

/// `print_string` for `print_int`, and the like.
pub(super) fn similar_function(proposer: &mut Proposer, &Suspect { site, ref wanted, .. }: &Suspect) -> Option<()> {
    let (Shape::Arrow(_, given, _), old) = (&wanted.shape, site.standard_name()?) else { return None };
    let families = FAMILIES.iter().filter(|family| family.iter().any(|(name, _)| *name == old));
    for &(new, hint) in families.copied().flatten().filter(|(name, _)| *name != old) {
        let likeness = match hint {
            Hint::Takes(ty) if !is(given, ty) => continue,
            Hint::Takes(_) | Hint::SameJob => Likeness::Job,
            Hint::OtherJob => Likeness::Habit,
        };
        let cause = Cause::WrongFunction { old: site.text().to_owned(), new: new.to_owned(), likeness };
        proposer.rewrite(cause, site, [site.replace(new, Level::Atom)]);
    }
    Some(())
}

/// A like-named function of the same module, which fits.
pub(crate) fn sisters(proposer: &mut Proposer, site: Site, names: &[Name]) -> Option<()> {
    let (Expr::Ident(path), [name]) = (site.expr(), names) else { return None };
    // A name that is not merely a longer or a shorter form does another job, as one fold does beside the other. So does
    // any other operator.
    syntax::is_identifier(name).then_some(())?;
    (name.starts_with(path.name.as_str()) || path.name.starts_with(name.as_str())).then_some(())?;
    let new = format!("{}{name}", site.text().strip_suffix(path.name.as_str())?);
    let edit = site.replace(&new, Level::Atom);
    proposer.rewrite(Cause::WrongFunction { old: site.text().to_owned(), new, likeness: Likeness::Name }, site, [edit]);
    Some(())
}

/// A variable in the place of another that nothing uses.
pub(super) fn forgotten_variable<'a>(
    proposer: &mut Proposer<'a>,
    &Suspect { site, ref wanted, .. }: &Suspect<'a>,
) -> Option<()> {
    let old = site.name()?;
    // Replacing the only use of a variable would leave that one forgotten instead.
    scope::uses(scope::variables(site).into_iter().find(|variable| variable.name() == Some(old))?).nth(1)?;
    for variable in
        forgotten_at(proposer, site).into_iter().filter(|variable| variable.ty.fits(wanted)).take(MOST_PROPOSED)
    {
        let (new, is_typed) = (variable.site.name()?, !variable.ty.is_open());
        proposer.rewrite(Cause::WrongVariable { old, new, is_typed }, site, [site.replace(&new, Level::Atom)]);
    }
    Some(())
}

/// A part of a recursive function's argument, where the function's result for that part is needed.
pub(super) fn recursive_call<'a>(
    proposer: &mut Proposer<'a>,
    &Suspect { site, ref has, ref wanted }: &Suspect<'a>,
) -> Option<()> {
    let function = scope::enclosing_functions(site).next().filter(|&function| scope::is_recursive(function))?;
    let is_bound_by_case = |binder: Site| {
        binder.outwards().find(|owner| owner.item.is_expr(owner.id())).is_some_and(|owner| !owner.cases().is_empty())
    };
    let is_part = matches!(site.expr(), Expr::Tuple(_)) || site.binder().is_some_and(is_bound_by_case);
    let name = function.bound_to().filter(|_| is_part && !has.is_open())?;
    let ty = proposer.type_of(function, &[site])?;
    (matches!(shapes::parameters(&ty)[..], [param] if param.ty.fits(has)) && shapes::result(&ty).fits(wanted))
        .then(|| proposer.rewrite(Cause::MissingCall { function: name }, site, [site.pass_to(&name)]))
}
