//! How far a fix may be relied on.

use syntax::{Part, Slip};

use crate::cause::{Adaptation, Loss, Obstacle};
use crate::{Cause, Repair};

/// The least chance of a fix that is sure.
const SURE: f32 = 0.75;
/// That of an error source, and of a first fix.
pub(crate) const CREDIBLE: f32 = 0.15;
/// That of any other fix.
const CONCEIVABLE: f32 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Confidence {
    /// It is the only sensible reading.
    Sure,
    /// It types, and may not be what was meant.
    Likely,
    /// It leaves `failwith "TODO"` to fill in.
    Incomplete,
}

impl Confidence {
    /// The stable name that the front ends print.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sure => "sure",
            Self::Likely => "likely",
            Self::Incomplete => "incomplete",
        }
    }
}

impl Repair {
    pub fn confidence(&self) -> Confidence {
        match self.cause.parts() {
            parts
                if parts.iter().any(|part| {
                    matches!(
                        part,
                        Cause::Placeholders { .. }
                            | Cause::Syntax {
                                slip: Slip::Unfinished { part: Part::Expression, .. }
                                    | Slip::Misplaced { part: Part::Expression, .. },
                                ..
                            }
                            | Cause::MissingElse { value: None, .. }
                            | Cause::MissingDefault { value: None, .. }
                    )
                }) =>
            {
                Confidence::Incomplete
            }
            parts if self.chance >= SURE && !parts.iter().any(Cause::takes_a_liberty) => Confidence::Sure,
            _ => Confidence::Likely,
        }
    }

    /// Most errors go away with enough of the code, so to drop some needs more.
    pub(crate) fn is_worth_showing(&self) -> bool {
        self.chance >= if self.cause.drops_code() { CREDIBLE } else { CONCEIVABLE }
    }

    /// A placeholder promises nothing, so it needs less.
    pub(crate) fn may_be_first(&self) -> bool {
        let least = if self.confidence() == Confidence::Incomplete { CONCEIVABLE } else { CREDIBLE };
        self.chance >= least && self.is_worth_showing() && !self.cause.changes_meaning()
    }

    /// Makes it less than sure.
    pub(crate) fn doubt(&mut self) {
        self.chance = self.chance.min(SURE.next_down());
    }
}

impl Cause {
    /// Whether the repaired program types, but plainly does something else than the text says.
    fn changes_meaning(&self) -> bool {
        self.parts().iter().any(|part| {
            matches!(
                part,
                Self::IntFormula { truncates: true, .. }
                    | Self::MissingConversion { loss: Some(Loss::Writes), .. }
                    | Self::MissingRef { loss: Some(Loss::Writes) }
            )
        })
    }

    /// Whether it leaves a division of integers where a float was written or is needed.
    pub(crate) fn drops_fraction(&self) -> bool {
        self.parts().iter().any(|part| {
            matches!(
                part,
                Self::IntFormula { divides: true, .. }
                    | Self::IntLiteral { divides: true }
                    | Self::MissingConversion { loss: Some(Loss::Quotient), .. }
            )
        })
    }

    /// Whether it throws away code that the user wrote.
    fn drops_code(&self) -> bool {
        self.parts().iter().any(|part| {
            matches!(
                part,
                Self::ExtraArgument { .. }
                    | Self::ExtraTuplePart
                    | Self::ExtraCall { .. }
                    | Self::ExtraOperation { .. }
            )
        })
    }

    /// Whether it throws away code or a value that the code computes, makes up a value that callers will get, or may
    /// change what other code means or when it runs.
    fn takes_a_liberty(&self) -> bool {
        self.changes_meaning()
            || self.drops_fraction()
            || self.drops_code()
            || matches!(self, Self::Syntax { slip, .. } if is_one_of_many(slip))
            || matches!(
                self,
                Self::UnusedResult { .. }
                    | Self::MissingDefault { .. }
                    | Self::MissingElse { .. }
                    | Self::MissingConversion { loss: Some(_), .. }
                    | Self::DeclaredType { .. }
                    | Self::BareConstructor { .. }
                    | Self::WrongModule { .. }
                    | Self::Monomorphic { obstacle: Obstacle::TypeParameter(_), .. }
                    | Self::DuplicateType { original: None, .. }
                    | Self::MissingOpen { is_doubtful: true, .. }
                    | Self::DefinedLater { is_joined: false, .. }
                    | Self::StaleUse(Adaptation::RemoveArgument)
                    | Self::StaleUses { adaptation: Adaptation::RemoveArgument, .. }
                    | Self::UnmeantChange
            )
    }
}

/// Whether the author may as well have meant to write something that no small edit gives.
fn is_one_of_many(slip: &Slip) -> bool {
    match slip {
        Slip::Extra { old } => !matches!(&**old, ")" | "]" | "}" | "end" | "done" | ";" | "," | "in"),
        Slip::Missing { words, .. } => {
            words.len() > 1 || matches!(words[0], "fun" | "function" | "else" | "when" | "," | "*" | ";")
        }
        Slip::Unfinished { .. } | Slip::Misplaced { .. } | Slip::ExtraMatch | Slip::MissingMatch { .. } => true,
        // Other definitions may use the name too.
        Slip::KeywordAsName { .. } | Slip::Capital { .. } | Slip::Hyphen { .. } | Slip::BareExpression => true,
        Slip::Conflict { .. } | Slip::UnclosedString | Slip::UnclosedComment | Slip::Braces { .. } => true,
        _ => false,
    }
}
