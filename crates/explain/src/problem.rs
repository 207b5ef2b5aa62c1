//! Words for each way in which typing fails.

use repair::call::written;
use repair::shapes::is_function;
use repair::tree::Site;
use syntax::Name;
use types::{Member, Namespace, Parts, Problem, Qualified, Shown};

use crate::arguments::{not_a_function, too_many};
use crate::clash::of_types;
use crate::contrast::{Contrast, brief, lacking};
use crate::report::Text;
use crate::role::callee_name;
use crate::spelling::{near_spellings, twin};
use crate::text::{Words, count, listing, plural};
use crate::{rules, signature};

/// Describes a problem that arises at `site`, if that is a node.
pub(crate) fn describe(problem: &Problem, site: Option<Site>) -> Text {
    let callee = site.map(|site| site.callee().filter(|_| site.applied_in().is_none()).unwrap_or(site));
    match problem {
        Problem::Mismatch { has, wanted, parts } => of_types(site, has, wanted, Some(parts)),
        Problem::TooManyArguments { func } if !is_function(func) => not_a_function(callee, func),
        Problem::TooManyArguments { func } => too_many(callee, func),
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
        Problem::NotInType { namespace, name, ty, similar } => {
            say!("the type {} has no {} {}", ty, what(*namespace), name)
                .then(twin(*name, similar).or_else(|| near_spellings(*name, similar)))
        }
        Problem::MissingFields(fields) => {
            say!("this record lacks the field{} {}", plural(fields.len()), listing(fields, "and"))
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
        Problem::Signature { member, has, declared, parts } => {
            mismatch_with_signature(member, [has, declared], parts, &say!("its signature declares"))
        }
        Problem::Missing { member, .. } => {
            say!(
                "a signature declares the {} {}, but the module under it has none",
                what(member.namespace),
                member.path
            )
        }
        Problem::Differs { member, disparity } => {
            say!("the {} {} differs from its declaration in the signature", what(member.namespace), member.path)
                .then(signature::disparity(*disparity))
        }
        Problem::Unbound { namespace, path, .. } => unbound(*namespace, path),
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
        Problem::Module(rule) => match (rule, site.and_then(module_of)) {
            (types::ModuleRule::FunctorHasNoContents, Some(functor)) => {
                say!("{} is a functor, which has no contents until it is applied", functor)
            }
            _ => rules::modules::describe(rule),
        },
        Problem::Class(rule) => rules::classes::describe(rule),
        Problem::Form(rule) => rules::forms::describe(rule),
    }
}

/// The `M` of the value `M.x`.
fn module_of(site: Site) -> Option<String> {
    let syntax::ast::Expr::Ident(path) = site.expr() else { return None };
    let [module] = &path.modules[..] else { return None };
    module.args.is_empty().then(|| module.name.to_string())
}

fn miscount(kind: &str, name: Name, takes: usize, given: usize) -> Text {
    let given = Words(if given == 0 { "none".to_owned() } else { given.to_string() });
    say!("the {} {} takes {}, but is given {}", Words(kind), name, count(takes, "argument"), given)
}

/// `types` are that of the definition and the declared one. `declares` is the subject and the verb before the latter.
pub(crate) fn mismatch_with_signature(member: &Member, types: [&Shown; 2], parts: &Parts, declares: &Text) -> Text {
    let [has, declared] = types;
    let contrast = Contrast::whole(has, declared, Some(parts));
    let generality = has.is_instance_of(declared).then(|| say!("the definition is less general than that"));
    say!("{} {}, but {} {}", member.path, contrast.has(), declares, contrast.wanted)
        .then(generality.or(contrast.remark))
}

fn unbound(namespace: Namespace, path: &Qualified) -> Text {
    match path.modules.last() {
        // A module that is not opened may well define it,
        None => say!("the {} {} is not defined here", what(namespace), path),
        // and a signature may hide it.
        Some(module) => say!("there is no {} {}: {} exports no such name", what(namespace), path, module),
    }
}

pub(crate) fn what(namespace: Namespace) -> Words<&'static str> {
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
