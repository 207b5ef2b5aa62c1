//! Words for the rules of objects and classes.

use types::ClassRule;

use crate::report::Text;

pub(crate) fn describe(rule: &ClassRule) -> Text {
    match rule {
        ClassRule::HidesPublicMethod => say!("a class type cannot hide a public method, or make it private"),
        ClassRule::NotGeneralizable => say!("the type of this class has a variable that cannot be generalized"),
        ClassRule::NotYetDefined(name) => say!(
            "the class {} is not complete here: a class can be built only on those that are defined before it",
            name
        ),
        ClassRule::MemberNotDefined => say!("the class type has a member that the class does not define"),
        ClassRule::OtherMutability { name, is_mutable: true } => {
            say!("{} is inherited without `mutable`, so it cannot be `mutable` here", name)
        }
        ClassRule::OtherMutability { name, is_mutable: false } => {
            say!("{} is inherited as `mutable`, so it must be `mutable` here too", name)
        }
        ClassRule::QuantifiedArgument { class, var } => say!(
            "inside its own definition {} can have only its own parameters, and not the quantified {}",
            class,
            format!("'{var}")
        ),
        ClassRule::MadeMutable => say!("the class type makes an instance variable `mutable` that is not"),
        ClassRule::IsClassType(name) => say!("{} is a class type, and a class is needed here", name),
        ClassRule::ExistentialInParameter => {
            say!("a class's parameter cannot have a constructor with existential types")
        }
        ClassRule::OverridesNothing(name) => {
            say!("`method!` overrides an inherited method, and there is none called {}", name)
        }
        ClassRule::DefinedTwice(name) => say!("this object defines {} a second time", name),
        ClassRule::ClosesSelf => say!(
            "this object cannot have the type of the enclosing class's `self`, to which subclasses may add methods"
        ),
        ClassRule::NotInherited(name) => say!("the parent class does not define the method {}", name),
        ClassRule::Virtual(name) => say!("the class {} is virtual, so it has no objects of its own", name),
        ClassRule::OverrideOutsideMethod => say!("`{< … >}` can only be used inside a method"),
        ClassRule::RecursiveLet => say!(
            "a `let` before a class's parameters and `object` cannot make an object of the classes that are being defined"
        ),
        ClassRule::PolymorphicParameter => say!("the parameter of a class cannot have a polymorphic type"),
        ClassRule::InheritsWithoutOverriding => say!(
            "`inherit!` overrides a method or an instance variable, and this class has none that is defined before"
        ),
        ClassRule::SelfEscapes => say!("the type of `self` would escape this class, by a type from outside it"),
    }
}
