//! Reasons: which locations a fact about types rests on.

use syntax::NodeId;

use crate::env::{Doubt, Origin};

/// One of the reasons of [`Whys`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ReasonId(u32);

impl ReasonId {
    const NONE: Self = Self(0);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Why {
    pub reason: ReasonId,
    /// One more than the index of a doubt that it rests on, or 0. This is kept even while reasons are off.
    doubt: u32,
}

impl Why {
    pub const NONE: Self = Self { reason: ReasonId::NONE, doubt: 0 };
    /// Inference chose for want of a type, which a hole may have taken away.
    pub const GUESS: Self = Self { reason: ReasonId(1), doubt: 0 };

    pub fn is_in_doubt(self) -> bool {
        self.doubt != 0
    }

    /// The same reason, in doubt also if `other` is.
    pub fn doubted_like(self, other: Self) -> Self {
        Self { doubt: if self.doubt == 0 { other.doubt } else { self.doubt }, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Reason {
    None,
    Guess,
    /// A node of the `visit`th item that this inference went through.
    At {
        visit: u32,
        node: NodeId,
    },
    /// Both, in the order in which a type flows from its use back to where it arises.
    Join(ReasonId, ReasonId),
    Reversed(ReasonId),
    /// Needed for the fact, but no type flows through it.
    Support(ReasonId),
    /// An edge of another item's principal type. It stands for the locations behind that edge.
    Edge {
        import: u32,
        edge: u32,
    },
}

/// A graph of reasons. While it is off, no reason has a location, and none costs anything.
#[derive(Debug, Default)]
pub struct Whys {
    reasons: Vec<Reason>,
    imports: Vec<Origin>,
    doubts: Vec<Doubt>,
}

impl Whys {
    pub fn new(on: bool) -> Self {
        Self { reasons: if on { vec![Reason::None, Reason::Guess] } else { Vec::new() }, ..Self::default() }
    }

    pub fn is_on(&self) -> bool {
        !self.reasons.is_empty()
    }

    pub fn len(&self) -> usize {
        self.reasons.len()
    }

    pub fn get(&self, id: ReasonId) -> Reason {
        self.reasons.get(id.0 as usize).copied().unwrap_or(Reason::None)
    }

    pub fn origin(&self, import: u32) -> Origin {
        self.imports[import as usize]
    }

    pub fn import(&mut self, origin: Origin) -> u32 {
        self.imports.push(origin);
        self.imports.len() as u32 - 1
    }

    #[inline]
    pub fn add(&mut self, reason: Reason) -> Why {
        if !self.is_on() {
            return Why::NONE;
        }
        self.reasons.push(reason);
        Why { reason: ReasonId(self.reasons.len() as u32 - 1), doubt: 0 }
    }

    /// The reason that rests on this doubt alone.
    pub fn doubting(&mut self, doubt: Doubt) -> Why {
        let index = self.doubts.iter().position(|&known| known == doubt).unwrap_or_else(|| {
            self.doubts.push(doubt);
            self.doubts.len() - 1
        });
        Why { reason: ReasonId::NONE, doubt: index as u32 + 1 }
    }

    /// The same for a choice that may be in no doubt.
    pub fn doubting_any(&mut self, doubt: Option<Doubt>) -> Why {
        doubt.map_or(Why::NONE, |doubt| self.doubting(doubt))
    }

    pub fn doubt(&self, why: Why) -> Option<Doubt> {
        self.doubts.get(why.doubt.checked_sub(1)? as usize).copied()
    }

    pub fn has_doubts(&self) -> bool {
        !self.doubts.is_empty()
    }

    #[inline]
    pub fn join(&mut self, first: Why, second: Why) -> Why {
        let reason = match (first.reason, second.reason) {
            (ReasonId::NONE, other) => other,
            (one, other) if other == ReasonId::NONE || one == other => one,
            (one, other) => self.add(Reason::Join(one, other)).reason,
        };
        Why { reason, ..first.doubted_like(second) }
    }

    /// `why`, which also depends on `support`.
    #[inline]
    pub fn supported(&mut self, why: Why, support: Why) -> Why {
        if support.reason == ReasonId::NONE {
            return why.doubted_like(support);
        }
        let support = self.add(Reason::Support(support.reason)).doubted_like(support);
        self.join(why, support)
    }

    /// The way from the end of `from` back to its start, and on along `to`.
    #[inline]
    pub fn across(&mut self, from: Why, to: Why) -> Why {
        let back = if from.reason == ReasonId::NONE {
            from
        } else {
            self.add(Reason::Reversed(from.reason)).doubted_like(from)
        };
        self.join(back, to)
    }
}
