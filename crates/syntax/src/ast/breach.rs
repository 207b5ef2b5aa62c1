//! What parses and is wrong all the same, whatever the types are.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Breach {
    WeakVariableName,
    RangeOfNonCharacters,
    IntegerOutOfRange,
    ExtensionConstructorPayload,
    ErrorNode,
    NotUnboxable,
    MisplacedPassing,
    OldAndNewPassing,
    NoNativeName,
    SubstitutionWithDefinition,
}
