//! Words for the rules of forms and attributes, which need no types.

use syntax::ast::Breach;

use crate::report::Text;

pub(crate) fn describe(rule: &Breach) -> Text {
    match rule {
        Breach::WeakVariableName => say!(
            "a type variable whose name starts with `_` is the compiler's way to show a weak one, and cannot be written"
        ),
        Breach::RangeOfNonCharacters => say!("only characters can form a range in a pattern"),
        Breach::IntegerOutOfRange => say!("this number is too large for its type of integer"),
        Breach::ExtensionConstructorPayload => say!("`[%extension_constructor …]` needs the name of a constructor"),
        Breach::ErrorNode => say!("the compiler reports `[%ocaml.error]` as an error"),
        Breach::NotUnboxable => say!(
            "an `[@@unboxed]` type needs exactly one constructor with one argument, or one field that is not mutable"
        ),
        Breach::MisplacedPassing => say!(
            "`[@unboxed]` and `[@untagged]` belong on a whole argument or result, in parentheses, as in `(float [@unboxed])`"
        ),
        Breach::OldAndNewPassing => {
            say!("the old `\"float\"` and `\"noalloc\"` cannot be mixed with the attributes that replace them")
        }
        Breach::NoNativeName => {
            say!("an `external` with `[@unboxed]` or `[@untagged]` needs a second name, that of its native version")
        }
        Breach::SubstitutionWithDefinition => say!("only another type can follow `:=`, not constructors or fields"),
    }
}
