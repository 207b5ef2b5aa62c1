//! The head types of a value, by which a search passes over most values without instantiating them.

use smallvec::SmallVec;
use syntax::ast::Label;

use super::{Stamp, Store};
use crate::ty::{Frozen, Head, Scheme};
use crate::{Shape, Shown};

/// How many abbreviations are followed in one type.
const MOST_UNFOLDINGS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    /// A variable, or a type that is not told by its head.
    Any,
    Function,
    Tuple(usize),
    Named(Stamp),
}

/// The head of each parameter that has no label, and last that of the result.
pub struct Outline(SmallVec<[Key; 4]>);

impl Outline {
    pub fn of_scheme(scheme: &Scheme, store: &Store) -> Self {
        let mut outline = Self(SmallVec::new());
        outline.add(scheme, scheme.edges[0], store, (true, MOST_UNFOLDINGS));
        outline
    }

    /// Adds the key of a node. That of a result which is a function is the keys of its own parameters and result.
    fn add(&mut self, scheme: &Scheme, node: u32, store: &Store, (is_result, fuel): (bool, usize)) {
        let (Frozen::App(head, kids), 1..) = (&scheme.nodes[node as usize], fuel) else { return self.0.push(Key::Any) };
        let kids = &scheme.edges[kids.range()];
        match *head {
            Head::Arrow(label) if is_result => {
                if label == Label::None {
                    self.add(scheme, kids[0], store, (false, MOST_UNFOLDINGS));
                }
                self.add(scheme, kids[1], store, (true, fuel - 1));
            }
            Head::Arrow(_) => self.0.push(Key::Function),
            Head::Tuple => self.0.push(Key::Tuple(kids.len())),
            Head::Con(stamp) => match store.get(stamp).filter(|def| def.is_abbreviation()) {
                Some(def) => self.add(&def.scheme, def.scheme.edges[def.arity()], store, (is_result, fuel - 1)),
                None => self.0.push(Key::Named(stamp)),
            },
            _ => self.0.push(Key::Any),
        }
    }

    pub fn of_shown(mut ty: &Shown, store: &Store) -> Self {
        let key = |ty: &Shown| match &ty.shape {
            Shape::Arrow(..) => Key::Function,
            Shape::Tuple(parts) => Key::Tuple(parts.len()),
            Shape::Constr { declared, .. } => {
                let stamp = Stamp::of_identity(declared.identity);
                if store.get(stamp).is_some_and(|def| !def.is_abbreviation()) { Key::Named(stamp) } else { Key::Any }
            }
            _ => Key::Any,
        };
        let mut keys = SmallVec::new();
        while let Shape::Arrow(label, parameter, result) = &ty.shape {
            keys.extend((*label == Label::None).then(|| key(parameter)));
            ty = result;
        }
        keys.push(key(ty));
        Self(keys)
    }

    /// False only if types with these outlines cannot be equal, whatever their labelled parameters.
    pub fn may_fit(&self, other: &Self) -> bool {
        let (short, long) = if self.0.len() <= other.0.len() { (&self.0, &other.0) } else { (&other.0, &self.0) };
        let agree = |(one, other): (&Key, &Key)| one == other || *one == Key::Any || *other == Key::Any;
        short.iter().zip(long).all(agree) && (short.len() == long.len() || short.last() == Some(&Key::Any))
    }
}
