//! Words for the rules of type expressions and declarations of types.

use types::TypeRule;

use crate::report::Text;
use crate::text::Words;

pub(crate) fn describe(rule: &TypeRule) -> Text {
    match rule {
        TypeRule::WildcardInDeclaration => say!("`_` is a type variable, which a declaration must have as a parameter"),
        TypeRule::QuotedAbstractType => say!("a name that `type a.` binds is written without a quote"),
        TypeRule::QuantifiedVariableIsFixed => {
            say!("a quantified variable must stay a variable of its own, but this type makes it another type")
        }
        TypeRule::NotIncludable { ty, is_object } => say!(
            "{} cannot be included here: only {} type with all its parts known can",
            ty,
            Words(if *is_object { "an object" } else { "a polymorphic variant" })
        ),
        TypeRule::ReexportDiffers { name, original } => say!(
            "{} is declared equal to {}, so it must repeat that type's definition exactly, with the same parameters",
            name,
            original
        ),
        TypeRule::SameHash => {
            say!("two of these names have the same hash, which is all that is kept of them at run time")
        }
        TypeRule::RepeatedWithOtherType(name) => {
            say!("{} is listed twice, so it must have the same type both times", name)
        }
        TypeRule::IncludedVariable => {
            say!("a type variable cannot be included in a variant type: is a backquote missing?")
        }
        TypeRule::PresentTagNotListed(name) => {
            say!("the tag {} comes after `>`, so it must also be listed before it", format!("`{name}"))
        }
        TypeRule::Cyclic(name) => say!("the type abbreviation {} cannot contain itself", name),
        TypeRule::Irregular(name) => say!("the recursive abbreviation {} must use itself at its own parameters", name),
        TypeRule::OtherResultType(name) => say!("the constructor {} must give the type that it belongs to", name),
        TypeRule::RebindsOtherType(name) => say!("the constructor {} belongs to another type", name),
        TypeRule::RebindsPrivate(name) => {
            say!("the constructor {} is private, so another name for it must be private too", name)
        }
        TypeRule::ExtendsPrivate(name) => say!("the type {} is private, so it cannot be extended", name),
        TypeRule::VarianceOfExtension(name) => {
            say!("a parameter's `+` or `-` must agree with how the type {} is declared", name)
        }
        TypeRule::NotExtensible(name) => say!("the type {} is not declared with `..`, so it cannot be extended", name),
        TypeRule::NotImmediate => {
            say!("an `[@@immediate]` type must be one whose values are no pointers, such as `int` or `bool`")
        }
        TypeRule::NotSeparable => {
            say!("this type cannot be `[@@unboxed]`: by its existential type, it may hold both floats and other values")
        }
        TypeRule::CannotPassUnboxed => say!("only `float`, `int32`, `int64` and `nativeint` can be `[@unboxed]`"),
        TypeRule::CannotPassUntagged => {
            say!("only `int` can be `[@untagged]`, and in newer compilers the types that are represented like it")
        }
        TypeRule::UnboundVariable => say!(
            "each type variable here must be a parameter of the type, also that of an open row, as in `[> … ] as 'a`"
        ),
        TypeRule::SubstitutionWithConstraints => {
            say!("`:=` cannot define a type that has constraints, unless as another type with the same parameters")
        }
        TypeRule::StaticPrivateRow => {
            say!("a private row needs something that can vary, and this one is exactly one type")
        }
        TypeRule::ConstraintNotMet(name) => {
            say!("this declaration gives {} arguments that its `constraint` does not allow", name)
        }
        TypeRule::Variance(name) => say!("a parameter's `+` or `-` must agree with how the type {} uses it", name),
        TypeRule::NotInjective => say!("a parameter with `!` must be one that can be told from the type"),
        TypeRule::VariableNotDeducible => {
            say!("a type variable of this definition cannot be told from the type's parameters")
        }
        TypeRule::VarianceOfConstructor(name) => {
            say!("a parameter's `+` or `-` must agree with how the constructor {} uses it", name)
        }
        TypeRule::UnwrittenArrow => {
            say!("an `external` must write an arrow for each of its parameters, and none can depend on a module")
        }
        TypeRule::QuantifiedVariableEscapes(name) => say!(
            "the variable {} is from outside this polymorphic type, so it cannot stand for a part with a quantified variable in it",
            format!("'{name}")
        ),
    }
}
