//! Equalities written down in place of solving them, for the paper's solver.

use rustc_hash::FxHashSet;

use super::{Ty, Types, Why};
use crate::env::Origin;

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Equal(Ty, Ty, Why),
    Fail(Why),
    /// A definition starts. Its variables are one level deeper.
    Enter,
    Leave,
    /// The definition that was just left binds a name of this type.
    Name(Origin, Ty, Why),
    Use(Origin, Ty, Why),
}

impl Event {
    pub fn why(self) -> Why {
        match self {
            Self::Equal(.., why) | Self::Fail(why) | Self::Name(.., why) | Self::Use(.., why) => why,
            Self::Enter | Self::Leave => Why::NONE,
        }
    }
}

#[derive(Debug, Default)]
pub struct Log {
    pub events: Vec<Event>,
    /// The names of the file so far.
    pub names: FxHashSet<Origin>,
}

impl Types {
    pub fn record(&mut self, event: Event) {
        if let Some(log) = &mut self.log {
            if let Event::Name(origin, ..) = event {
                log.names.insert(origin);
            }
            log.events.push(event);
        }
    }

    /// Starts a definition, whose variables may be generalized at [`Self::leave`].
    pub fn enter(&mut self) {
        self.level += 1;
        self.record(Event::Enter);
    }

    pub fn leave(&mut self) {
        self.level -= 1;
        self.record(Event::Leave);
    }

    /// Starts the scope of local types. Returns the level to go back to.
    pub fn deepen(&mut self) -> u32 {
        let outer = self.level;
        self.level += u32::from(self.log.is_none());
        outer
    }
}
