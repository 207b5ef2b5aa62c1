//! Words for each way in which typing fails.

use syntax::Name;
use syntax::ast::Expr;
use types::{Namespace, Problem};

use super::clash::{Contrast, not_a_function, of_types};
use super::role::{callee_name, noun};
use crate::call::written;
use crate::report::Text;
use crate::shapes::{arity, is_function, tidy};
use crate::site::Site;
use crate::text::{Words, count, listing};

/// Describes a problem that arises at `site`, if that is a node.
pub(super) fn describe(problem: &Problem, site: Option<Site>) -> Text {
    let subject = || site.map_or_else(|| say!("this"), noun);
    let callee = site.map(|site| match site.expr() {
        Expr::Apply { func, .. } => site.to(*func),
        _ => site,
    });
    match problem {
        Problem::Mismatch { has, wanted, .. } => of_types(site, has, wanted),
        Problem::Escape { has, wanted } => say!("{} has type {}, but {} is needed", subject(), has, wanted)
            .then(say!("one of them is less general than declared, or names a type outside its scope")),
        Problem::TooManyArguments { func } if !is_function(func) => not_a_function(callee, func),
        Problem::TooManyArguments { func } => {
            let name = callee.map_or_else(|| say!("a function"), callee_name);
            let [ty] = tidy([func]);
            let given = match callee.and_then(Site::applied_in).map(Site::expr) {
                Some(Expr::Apply { args, .. }) if args.len() > arity(func) => args.len().to_string(),
                _ => "more".to_owned(),
            };
            say!("{} takes {}, but is given {}", name, count(arity(func), "argument"), Words(given))
                .then(say!("its type is {}", ty))
        }
        Problem::NoSuchLabel { func, label } => match written(*label) {
            Some(label) => say!("a function of type {} has no parameter {}", func, label),
            None => say!("a function of type {} takes no further argument without a label", func),
        },
        Problem::ConstructorArity { name, takes, given } => miscount("constructor", *name, *takes, *given),
        Problem::TypeArity { name, takes, given } => miscount("type", *name, *takes, *given),
        Problem::NotInType { namespace, name, ty } => say!("the type {} has no {} {}", ty, what(*namespace), name),
        Problem::MissingFields(fields) => {
            let plural = Words(if fields.len() == 1 { "" } else { "s" });
            say!("this record lacks the field{} {}", plural, listing(fields, "and"))
        }
        Problem::Immutable(name) => say!("{} cannot be assigned to, as it is not declared `mutable`", name),
        Problem::Private(ty) => {
            say!("the type {} is private, so only its own module can build or change its values", ty)
        }
        Problem::Duplicate { namespace: Namespace::Value, name } => say!("the name {} is bound twice here", name),
        Problem::Duplicate { namespace, name } => say!("the {} {} is given twice here", what(*namespace), name),
        Problem::UnevenOrPattern(name) => say!("{} must be bound on both sides of this `|`", name),
        Problem::NoSuchMethod { object, name } => say!("an object of type {} has no method {}", object, name),
        Problem::NotSubtype { has, wanted } => {
            say!("{} cannot be coerced to {}, as it is no subtype of it", has, wanted)
        }
        Problem::BadFormat(conversion) => {
            say!("{} is not a conversion that a format can have, such as `%d` or `%s`", conversion)
        }
        Problem::Signature { name, has, declared } => {
            let is_too_specific = has.fits(declared);
            say!("{} {}, but its signature declares {}", name, Contrast::new(has, declared).has(), declared)
                .then(is_too_specific.then(|| say!("the definition is less general than that")))
        }
        Problem::Missing { namespace, name } => {
            say!("the signature declares the {} {}, but the module does not define it", what(*namespace), name)
        }
        Problem::Differs { namespace, name } => {
            say!("the {} {} differs from its declaration in the signature", what(*namespace), name)
        }
        Problem::Unbound { namespace, name, similar } => unbound(*namespace, name, similar, site),
        Problem::TooLarge => say!("the types of this definition grow too large, so it is not checked"),
        Problem::Rule(clause) => crate::text::fill(clause, &[]),
    }
}

fn miscount(kind: &str, name: Name, takes: usize, given: usize) -> Text {
    let given = Words(if given == 0 { "none".to_owned() } else { given.to_string() });
    say!("the {} {} takes {}, but is given {}", Words(kind), name, count(takes, "argument"), given)
}

fn unbound(namespace: Namespace, name: &str, similar: &[Name], site: Option<Site>) -> Text {
    let needs_rec = namespace == Namespace::Value && site.and_then(crate::fix::definition_lacking_rec).is_some();
    let hint = match similar {
        _ if needs_rec => Some(say!("a function can call itself only if it is defined with `let rec`")),
        [] => None,
        _ => Some(say!("did you mean {}?", listing(similar, "or"))),
    };
    say!("the {} {} is not defined", what(namespace), name).then(hint)
}

fn what(namespace: Namespace) -> Words<&'static str> {
    Words(match namespace {
        Namespace::Value => "value",
        Namespace::Type => "type",
        Namespace::Constructor => "constructor",
        Namespace::Field => "field",
        Namespace::Module => "module",
        Namespace::ModuleType => "module type",
        Namespace::Class => "class",
        Namespace::TypeVariable => "type variable",
    })
}
