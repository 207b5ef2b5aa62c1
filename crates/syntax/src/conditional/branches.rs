//! Which branches of nested conditions are taken.

use super::{Refusal, UNDECIDED};

/// A condition is `None` if it cannot be told.
pub(super) enum Branching {
    If(Option<bool>),
    Elif(Option<bool>),
    Else,
    End,
}

struct Branch {
    is_taken: bool,
    /// This branch or an earlier one was taken, or the whole is in one that was not.
    is_settled: bool,
}

/// The conditions that are open, outermost first.
#[derive(Default)]
pub(super) struct Branches(Vec<Branch>);

impl Branches {
    pub fn is_active(&self) -> bool {
        self.0.last().is_none_or(|branch| branch.is_taken)
    }

    pub fn is_in_condition(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn follow(&mut self, branching: Branching) -> Result<(), Refusal> {
        let condition = match branching {
            Branching::If(condition) => {
                self.0.push(Branch { is_taken: false, is_settled: !self.is_active() });
                condition
            }
            Branching::Elif(condition) => condition,
            Branching::Else => Some(true),
            Branching::End => return self.0.pop().map(drop).ok_or(UNDECIDED),
        };
        let branch = self.0.last_mut().ok_or(UNDECIDED)?;
        branch.is_taken = !branch.is_settled && condition.ok_or(UNDECIDED)?;
        branch.is_settled |= branch.is_taken;
        Ok(())
    }
}
