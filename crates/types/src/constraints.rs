//! The paper's typing constraints: equalities between first-order terms, each guarded by a location.

use syntax::TextRange;

use crate::Loc;

/// An index into [`Constraints::terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TermId(pub u32);

/// An index into [`Constraints::definitions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    /// A variable, quantified by the definition that owns it. Each copy of a definition
    /// renames its own variables and those of the definitions nested in it.
    Var { owner: Option<DefId> },
    /// A type constructor. Equal heads have equal arities. Abbreviations are expanded.
    App { head: u32, args: Vec<TermId> },
}

/// A constraint holds while no guard, and no ancestor of a guard, is a hole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    Equal {
        guards: Vec<Loc>,
        left: TermId,
        right: TermId,
    },
    /// A fault that is not an equality, such as a constructor's missing argument.
    Fail {
        guards: Vec<Loc>,
    },
    /// `ty` is an instance of the `name`th type that `def` binds.
    Use {
        guards: Vec<Loc>,
        def: DefId,
        name: usize,
        ty: TermId,
    },
    /// The definition stands here, so its own constraints hold.
    Let(DefId),
}

/// A `let` with all its `and`s, or the scrutinee and the patterns of a `match`.
/// It is taken to be polymorphic: the value restriction is not an equality.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Definition {
    pub parent: Option<DefId>,
    pub constraints: Vec<Constraint>,
    /// The types of the names that it binds.
    pub names: Vec<TermId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constraints {
    pub terms: Vec<Term>,
    pub definitions: Vec<Definition>,
    pub top: Vec<Constraint>,
}

/// The file uses something that equalities cannot express.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutOfScope {
    /// A noun phrase, such as "a labelled argument".
    pub feature: &'static str,
    /// Its span in the file.
    pub span: TextRange,
}
