//! What is known of each `let` before any location is blamed.

use std::cell::OnceCell;

use types::{Constraint, Constraints, DefId, Definition, ItemId, Term, TermId};

use super::grow;
use super::principal::{self, TermScheme};

pub(super) struct Definitions<'a> {
    pub(super) constraints: &'a Constraints,
    schemes: Vec<OnceCell<Option<TermScheme>>>,
    sizes: Vec<OnceCell<u64>>,
}

impl<'a> Definitions<'a> {
    pub(super) fn new(constraints: &'a Constraints) -> Self {
        let each = || constraints.definitions.iter();
        Self {
            constraints,
            schemes: each().map(|_| OnceCell::new()).collect(),
            sizes: each().map(|_| OnceCell::new()).collect(),
        }
    }

    pub(super) fn get(&self, def: DefId) -> &'a Definition {
        &self.constraints.definitions[def.0 as usize]
    }

    pub(super) fn term(&self, term: TermId) -> &'a Term {
        &self.constraints.terms[term.0 as usize]
    }

    /// The item that holds the definition.
    pub(super) fn item(&self, def: DefId) -> Option<ItemId> {
        self.get(def).constraints.iter().find_map(|constraint| match constraint {
            Constraint::Equal { guards, .. } | Constraint::Fail { guards } | Constraint::Use { guards, .. } => {
                guards.first().map(|at| at.item)
            }
            Constraint::Let(inner) => grow(|| self.item(*inner)),
        })
    }

    /// Whether a copy of `def` renames the variables of `owner`.
    pub(super) fn encloses(&self, def: DefId, owner: Option<DefId>) -> bool {
        std::iter::successors(owner, |&inner| self.get(inner).parent).any(|outer| outer == def)
    }

    /// The principal type; `None` for an ill-typed definition.
    pub(super) fn scheme(&self, def: DefId) -> Option<&TermScheme> {
        self.schemes[def.0 as usize].get_or_init(|| grow(|| principal::infer(self, def))).as_ref()
    }

    /// The number of constraints once every use is replaced by a copy of its definition.
    pub(super) fn expanded_size(&self, constraints: &[Constraint]) -> u64 {
        let size = |constraint: &Constraint| match *constraint {
            Constraint::Use { def, .. } | Constraint::Let(def) => {
                *self.sizes[def.0 as usize].get_or_init(|| grow(|| self.expanded_size(&self.get(def).constraints)))
            }
            _ => 0,
        };
        constraints.iter().map(size).fold(constraints.len() as u64, u64::saturating_add)
    }
}
