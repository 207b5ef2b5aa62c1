//! Reasons: which locations a fact about types rests on.

use syntax::NodeId;

use crate::env::Origin;

/// An index into [`Whys`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Why(u32);

impl Why {
    pub const NONE: Self = Self(0);
    /// Inference chose for want of a type, which a hole may have taken away.
    pub const GUESS: Self = Self(1);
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
    Join(Why, Why),
    Reversed(Why),
    /// Needed for the fact, but no type flows through it.
    Support(Why),
    /// An edge of another item's principal type. It stands for the locations behind that edge.
    Edge {
        import: u32,
        edge: u32,
    },
}

/// A graph of reasons. While it is off, every reason is [`Why::NONE`] and costs nothing.
#[derive(Debug, Default)]
pub struct Whys {
    reasons: Vec<Reason>,
    imports: Vec<Origin>,
}

impl Whys {
    pub fn new(on: bool) -> Self {
        Self { reasons: if on { vec![Reason::None, Reason::Guess] } else { Vec::new() }, imports: Vec::new() }
    }

    pub fn is_on(&self) -> bool {
        !self.reasons.is_empty()
    }

    pub fn len(&self) -> usize {
        self.reasons.len()
    }

    pub fn get(&self, why: Why) -> Reason {
        self.reasons.get(why.0 as usize).copied().unwrap_or(Reason::None)
    }

    pub fn origin(&self, import: u32) -> Origin {
        self.imports[import as usize]
    }

    pub fn import(&mut self, origin: Origin) -> u32 {
        self.imports.push(origin);
        self.imports.len() as u32 - 1
    }

    pub fn add(&mut self, reason: Reason) -> Why {
        if !self.is_on() {
            return Why::NONE;
        }
        self.reasons.push(reason);
        Why(self.reasons.len() as u32 - 1)
    }

    #[inline]
    pub fn join(&mut self, first: Why, second: Why) -> Why {
        match (first, second) {
            (Why::NONE, why) | (why, Why::NONE) => why,
            _ if first == second => first,
            _ => self.add(Reason::Join(first, second)),
        }
    }

    /// `why`, which also depends on `support`.
    #[inline]
    pub fn supported(&mut self, why: Why, support: Why) -> Why {
        if support == Why::NONE {
            return why;
        }
        let support = self.add(Reason::Support(support));
        self.join(why, support)
    }

    /// The way from the end of `from` back to its start, and on along `to`.
    #[inline]
    pub fn across(&mut self, from: Why, to: Why) -> Why {
        let back = if from == Why::NONE { from } else { self.add(Reason::Reversed(from)) };
        self.join(back, to)
    }
}
