//! Words for the rules of modules and module types.

use types::{ModuleRule, Shape};

use crate::problem::what;
use crate::report::Text;
use crate::text::Words;

pub(crate) fn describe(rule: &ModuleRule) -> Text {
    match rule {
        ModuleRule::NotAFunctor => say!("only a functor can be applied to a module"),
        ModuleRule::GenerativeInPath => say!("a functor of `()` gives new types each time, so no path can apply it"),
        ModuleRule::FunctorHasNoContents => say!("a functor has no contents until it is applied"),
        ModuleRule::AbstractHasNoContents => {
            say!("this module's type is abstract, so it has no contents that can be named")
        }
        ModuleRule::OtherKind => say!("a functor and a structure cannot stand for each other"),
        ModuleRule::AbstractModuleType => say!("an abstract module type matches only itself"),
        ModuleRule::OtherKindOfFunctor => {
            say!("a functor of `()` and a functor of a module cannot stand for each other")
        }
        ModuleRule::GenerativeWithArgument => say!("a functor of `()` can only be applied to `()`"),
        ModuleRule::UnappliedFunctor => {
            say!("this is a functor, but its signature is that of a structure: it lacks its argument")
        }
        ModuleRule::GenerativeInApplicative => {
            say!("this makes new types each time, which only a functor of `()` may do")
        }
        ModuleRule::ConstrainedClass => say!("the type of a class cannot be constrained with `with`"),
        ModuleRule::SubstitutionOfConstrained => {
            say!("`:=` cannot replace a type that has constraints, unless by another type with the same parameters")
        }
        ModuleRule::IncompletePackage => say!(
            "the type of this first-class module has a variable, so it cannot be unpacked: name that type with `(type a)`"
        ),
        ModuleRule::UnknownPackageType => {
            say!("a first-class module needs a known module type here, as in `(module M : S)`")
        }
        ModuleRule::NamelessArgument { member, ty } => say!(
            "{} in the functor's result mentions the type {} of this argument, which has no name: define the argument as a module first",
            member,
            ty
        ),
        ModuleRule::HiddenType { member, ty, is_opened: true } => say!(
            "the module exports {}, whose type mentions {}, but an `open` exports none of the types that it defines: use `include`, or name the opened module",
            member,
            ty
        ),
        ModuleRule::HiddenType { member, ty, is_opened: false } => say!(
            "this hides an earlier type {}, which the type of {} still mentions: if the two are meant to be one, say so with `with type` and `:=`",
            ty,
            member
        ),
        ModuleRule::ParameterNeedsMore { functor, member, is_missing } => say!(
            "{} needs the {} {} of its parameter, but the parameter that its signature declares {}",
            if functor.is_empty() { say!("this functor") } else { say!("the functor {}", functor) },
            what(member.namespace),
            member.path,
            Words(if *is_missing { "has none" } else { "has one that does not fit" })
        ),
        ModuleRule::RecursiveReference(name) => say!(
            "the signatures of a `module rec` are read before its modules exist, so only a type can name {} here",
            name
        ),
        ModuleRule::SubstitutionInAliased(name) => {
            say!("`:=` cannot change a module that the signature has an alias of, as {} is", name)
        }
        ModuleRule::SubstitutionInPackage(name) => {
            say!("a first-class module has the module type {}, so `:=` can replace that only by a name", name)
        }
        ModuleRule::SubstitutionBreaksApplication(name) => {
            say!("the signature mentions {}, whose functor needs what this `:=` takes away", name)
        }
        ModuleRule::PackageConstrainsDefinedType(name) => say!(
            "a first-class module's `with type` can give only an abstract type without parameters, which {} is not",
            name
        ),
        ModuleRule::CannotBeAliased(name) => say!(
            "a signature cannot have an alias of {}, which is a functor's parameter, an application or a recursive module",
            name
        ),
        ModuleRule::NotTheAliased { member, target } => say!(
            "the signature declares {} as an alias of {}, so it must be that very module, and not one like it",
            member.path,
            target
        ),
        ModuleRule::ConstraintDiffers { name, manifests: Some(manifests) } if manifests[0] != manifests[1] => {
            let [declared, given] = &**manifests;
            match &given.shape {
                Shape::Constr { declared: given_type, .. } if given_type.is_abstract => {
                    say!("the signature defines {} as {}, so it cannot be the abstract type {}", name, declared, given)
                }
                _ => say!("the signature defines {} as {}, so it cannot be {}", name, declared, given),
            }
        }
        ModuleRule::ConstraintDiffers { name, .. } => {
            say!("this constraint contradicts what the signature declares of {}", name)
        }
        ModuleRule::NotInSignature { namespace, name } => {
            say!("the signature has no {} {} to constrain", what(*namespace), name)
        }
        ModuleRule::WeakInModuleType { name, ty } => say!(
            "a module type cannot have {} at the type {}, whose variable is not generalized: annotate it",
            name,
            ty
        ),
        ModuleRule::DependentParameter(name) => say!(
            "the type of this function depends on the module {}, so its parameter must be written `(module …)`",
            name
        ),
        ModuleRule::DependentArgument(name) => say!(
            "the type of this call depends on the module {}, so that argument must be given here, written `(module …)`",
            name
        ),
    }
}
