//! The places in a scope where something unknown may have bound names.

use std::rc::Rc;

use syntax::Name;

use super::{Entry, Stamp};
use crate::Namespace;
use crate::ty::{Frozen, Head, Scheme};

/// Something unknown, for want of which a choice may be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Doubt {
    /// A module that is opened or included. Its name is empty if it has none.
    Module(Name),
    Deriver(Name),
    /// A class that is inherited from.
    Class(Name),
    /// An extension node, or a preprocessor of the whole file.
    Preprocessor,
    /// A definition that does not parse.
    Syntax,
    /// How a line goes on that a repair of the syntax has finished.
    Unfinished,
}

#[derive(Clone, Debug, Hash)]
pub struct Gap {
    pub doubt: Doubt,
    /// For a deriver, the earlier types that have the names of those that it derives from.
    pub namesakes: Rc<[Stamp]>,
}

impl Gap {
    pub fn new(doubt: Doubt) -> Self {
        Self { doubt, namesakes: Rc::default() }
    }

    pub(super) fn renamed(&self, rename: impl FnMut(Stamp) -> Stamp) -> Self {
        Self { doubt: self.doubt, namesakes: self.namesakes.iter().copied().map(rename).collect() }
    }

    pub(super) fn may_define(&self, namespace: Namespace, name: Name) -> bool {
        let is_word = || name.starts_with(|first: char| first.is_alphabetic() || first == '_');
        match self.doubt {
            Doubt::Deriver(_) => !matches!(namespace, Namespace::Constructor | Namespace::Field) && is_word(),
            Doubt::Class(_) => namespace == Namespace::Value && is_word(),
            // These are the language's own, in all code that is not about redefining them.
            _ => !matches!(name.as_str(), "()" | "[]" | "::" | "true" | "false"),
        }
    }

    /// Whether what it defines may hide anything of the same name.
    pub(super) fn hides_all(&self) -> bool {
        matches!(self.doubt, Doubt::Module(_) | Doubt::Syntax)
    }

    /// A deriver defines functions on its type. They take the place of the like ones on an older type, or on any.
    pub(super) fn may_hide(&self, entry: &Entry) -> bool {
        let (Doubt::Deriver(_), Entry::Value(value)) = (self.doubt, entry) else { return self.hides_all() };
        takes_anything(&value.scheme) || value.scheme.stamps().any(|stamp| self.namesakes.contains(&stamp))
    }
}

/// Whether it is the type of a function whose first parameter is a variable.
fn takes_anything(Scheme { nodes, edges, .. }: &Scheme) -> bool {
    let Frozen::App(Head::Arrow(_), kids) = &nodes[edges[0] as usize] else { return false };
    nodes[edges[kids.range().start] as usize] == Frozen::Var
}

/// The shortest word in which a letter too many or too few is taken for a slip. Among shorter ones it makes another word.
const LONG_WORD: usize = 6;

/// Whether `written` is so near to `known` that it is more likely a slip than a name of something unknown: two letters
/// have changed places, or a long word has one too many or too few. Related names differ at the edges of their words,
/// as `Rresult` and `Result` do, or by another letter, as `remote` and `remove` do.
pub fn is_near_miss(namespace: Namespace, written: &str, known: &str) -> bool {
    let (written, known) = (written.as_bytes(), known.as_bytes());
    if written.len().abs_diff(known.len()) > 1 || written.first() != known.first() || written == known {
        return false;
    }
    let start = written.iter().zip(known).take_while(|(one, other)| one == other).count();
    let end = written[start..].iter().rev().zip(known[start..].iter().rev()).take_while(|(one, other)| one == other);
    let end = end.count();
    let (wrong, right) = (&written[start..written.len() - end], &known[start..known.len() - end]);
    let before = known[..start].iter().rev().take_while(|letter| letter.is_ascii_alphabetic()).count();
    let after = known[known.len() - end..].iter().take_while(|letter| letter.is_ascii_lowercase()).count();
    let word = before + right.len() + after;
    wrong.iter().chain(right).all(u8::is_ascii_lowercase)
        && match (wrong, right) {
            ([a, b], [c, d]) => {
                // Types have terse names, such as `uint` and `unit`.
                (a, b) == (d, c) && before > 0 && word >= if namespace == Namespace::Type { 5 } else { 4 }
            }
            ([], [_]) | ([_], []) => before > 2 && after > 0 && word >= LONG_WORD,
            _ => false,
        }
}
