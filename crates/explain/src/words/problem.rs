//! Words for each way in which typing fails.

use syntax::Name;
use syntax::ast::Expr;
use types::{Namespace, Problem};

use super::clash::{not_a_function, of_types};
use super::contrast::{Contrast, brief, lacking};
use super::role::callee_name;
use super::rules;
use crate::call::written;
use crate::report::Text;
use crate::shapes::{arity, is_function, tidy};
use crate::site::Site;
use crate::text::{Words, count, listing};

/// Describes a problem that arises at `site`, if that is a node.
pub(super) fn describe(problem: &Problem, site: Option<Site>) -> Text {
    let callee = site.map(|site| match site.expr() {
        Expr::Apply { func, .. } => site.to(*func),
        _ => site,
    });
    match problem {
        Problem::Mismatch { has, wanted, parts } => of_types(site, has, wanted, Some(parts)),
        Problem::TooManyArguments { func } if !is_function(func) => not_a_function(callee, func),
        Problem::TooManyArguments { func } => {
            let name = callee.map_or_else(|| say!("a function"), callee_name);
            let [ty] = tidy([func]);
            let given = match callee.and_then(Site::applied_in).map(Site::expr) {
                Some(Expr::Apply { args, .. }) if args.len() > arity(func) => args.len().to_string(),
                _ => "more".to_owned(),
            };
            say!("{} takes {}, but is given {}", name, count(arity(func), "argument"), Words(given))
                .then(say!("its type is {}", brief(&ty)))
        }
        Problem::NoSuchLabel { func, label } => {
            let name = callee.map_or_else(|| say!("a function"), callee_name);
            let words = match written(*label) {
                Some(label) => say!("{} has no parameter with the label {}", name, label),
                None => say!("{} takes no further argument without a label", name),
            };
            words.then(say!("its type is {}", brief(func)))
        }
        Problem::ConstructorArity { name, takes: takes @ 2.., given: 1 } => miscount("constructor", *name, *takes, 1)
            .then(say!("a tuple cannot stand for them unless it is written out")),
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
        Problem::NoSuchMethod { object, name } => say!("an object of type {} has no method {}", brief(object), name),
        Problem::NotSubtype { has, wanted, parts } => {
            let contrast = Contrast::new(has, wanted, Some(parts));
            say!("{} cannot be coerced to {}, as it is no subtype of it", contrast.has, contrast.wanted)
                .then(lacking(parts))
        }
        Problem::BadFormat(conversion) => {
            say!("{} is not a conversion that a format can have, such as `%d` or `%s`", conversion)
        }
        Problem::Signature { name, has, declared, parts } => {
            let contrast = Contrast::new(has, declared, Some(parts));
            let generality = has.is_instance_of(declared).then(|| say!("the definition is less general than that"));
            say!("{} {}, but its signature declares {}", name, contrast.has(), contrast.wanted)
                .then(generality.or(contrast.remark))
        }
        Problem::Missing { namespace, name } => {
            say!("the signature declares the {} {}, but the module does not define it", what(*namespace), name)
        }
        Problem::Differs { namespace, name, disparity } => {
            say!("the {} {} differs from its declaration in the signature", what(*namespace), name)
                .then(super::signature::disparity(*disparity))
        }
        Problem::Unbound { namespace, name, similar } => unbound(*namespace, name, similar, site),
        Problem::NotDerived(name) => say!("the deriver needs {} for this type, but there is no such function", name)
            .then(say!("derive it for that type too, or define it")),
        Problem::NotPreprocessed { name, library } => say!(
            "{} is not defined: {} would define it, but no preprocessor runs on that declaration",
            name,
            "[@@deriving]"
        )
        .then(say!("add {} to its dune stanza", format!("(preprocess (pps {library}))"))),
        Problem::Redefined { namespace, name } => {
            say!("the {} {} is defined a second time here", what(*namespace), name)
                .then(say!("a compiled module can have only one of that name"))
        }
        Problem::Weak { name, ty } => say!(
            "the type of {}, {}, has a variable that cannot be generalized and that nothing fixes",
            name,
            brief(ty)
        )
        .then(say!("a compiled module needs an annotation or an `.mli` for it")),
        Problem::Undefined(names) => {
            say!("nothing defines {} here, which only a `virtual` class may leave undefined", listing(names, "and"))
        }
        Problem::UnboundInClass { method, ty } => {
            say!("the method {} has type {}, whose variable is not a parameter of the class", method, brief(ty))
                .then(say!("annotate it, or write `class ['a]`"))
        }
        Problem::InDoubt(_) => say!("{}", Words(crate::doubt(problem))),
        Problem::TooLarge => say!("the types of this definition grow too large, so it is not checked"),
        Problem::Expr(rule) => rules::expressions::describe(rule),
        Problem::Type(rule) => rules::declarations::describe(rule),
        Problem::Module(rule) => rules::modules::describe(rule),
        Problem::Class(rule) => rules::classes::describe(rule),
        Problem::Form(rule) => rules::forms::describe(rule),
    }
}

fn miscount(kind: &str, name: Name, takes: usize, given: usize) -> Text {
    let given = Words(if given == 0 { "none".to_owned() } else { given.to_string() });
    say!("the {} {} takes {}, but is given {}", Words(kind), name, count(takes, "argument"), given)
}

fn unbound(namespace: Namespace, name: &str, similar: &[Name], site: Option<Site>) -> Text {
    let needs_rec = namespace == Namespace::Value && site.and_then(crate::scope::definition_lacking_rec).is_some();
    let hint = match similar {
        _ if needs_rec => Some(say!("a function can call itself only if it is defined with `let rec`")),
        [] => None,
        _ => Some(say!("did you mean {}?", listing(similar, "or"))),
    };
    say!("the {} {} is not defined", what(namespace), name).then(hint)
}

pub(super) fn what(namespace: Namespace) -> Words<&'static str> {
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
