//! Words for the rules of modules and module types.

use types::ModuleRule;

use crate::report::Text;

pub(in crate::words) fn describe(rule: &ModuleRule) -> Text {
    match rule {
        ModuleRule::NamelessArgument => say!(
            "the functor's result mentions a type of this argument, which has no name: define the argument as a module first"
        ),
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
        ModuleRule::RecursiveReference => {
            say!("the signature of a recursive module cannot come from a module of the same `module rec`")
        }
        ModuleRule::RecursiveWithModule => {
            say!("`with module` cannot name a module of the same `module rec`: use `with type` for its types")
        }
        ModuleRule::SubstitutionInAliased => say!("`:=` cannot change a module that the signature has an alias of"),
        ModuleRule::ConstrainedClass => say!("the type of a class cannot be constrained with `with`"),
        ModuleRule::SubstitutionInPackage => {
            say!("a first-class module has this module type, so `:=` can replace it only by a name")
        }
        ModuleRule::SubstitutionOfConstrained => {
            say!("`:=` cannot replace a type that has constraints, unless by another type with the same parameters")
        }
        ModuleRule::IncompletePackage => say!(
            "the type of this first-class module has a variable, so it cannot be unpacked: name that type with `(type a)`"
        ),
        ModuleRule::PackageConstrainsDefinedType => {
            say!("only an abstract type of a first-class module can be given with `with type`")
        }
        ModuleRule::UnknownPackageType => {
            say!("a first-class module needs a known module type here, as in `(module M : S)`")
        }
    }
}
