//! The definitions of all types and module types, by identity.

use std::cell::{OnceCell, RefCell};
use std::collections::hash_map::Entry;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::{Def, Template};
use crate::file::Block;

/// The identity of a type, a module type or a module. It is a hash of where and what the definition
/// is, so a definition that an edit leaves alone keeps it, and its users stay valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp(u64);

const LOCAL: u64 = 1 << 63;
const HASHED: u64 = 1 << 62;
const APPLIED: u64 = 1 << 61;

/// The types that the typing rules mention, in the order of their stamps.
const PREDEFINED: [&str; 21] = [
    "int",
    "char",
    "string",
    "float",
    "bool",
    "unit",
    "exn",
    "array",
    "list",
    "option",
    "nativeint",
    "int32",
    "int64",
    "lazy_t",
    "eff",
    "continuation",
    "bytes",
    "floatarray",
    "iarray",
    "atomic_loc",
    "extension_constructor",
];

impl Stamp {
    pub const INT: Self = Self(0);
    pub const CHAR: Self = Self(1);
    pub const STRING: Self = Self(2);
    pub const FLOAT: Self = Self(3);
    pub const BOOL: Self = Self(4);
    pub const UNIT: Self = Self(5);
    pub const EXN: Self = Self(6);
    pub const ARRAY: Self = Self(7);
    pub const LIST: Self = Self(8);
    pub const OPTION: Self = Self(9);
    pub const NATIVEINT: Self = Self(10);
    pub const INT32: Self = Self(11);
    pub const INT64: Self = Self(12);
    pub const LAZY: Self = Self(13);
    pub const EFFECT: Self = Self(14);
    pub const CONTINUATION: Self = Self(15);
    pub const FLOATARRAY: Self = Self(17);
    pub const IARRAY: Self = Self(18);
    pub const ATOMIC_LOC: Self = Self(19);
    pub const EXTENSION_CONSTRUCTOR: Self = Self(20);
    /// It has no definition, and so stands for the unknown type.
    pub const UNKNOWN: Self = Self(HASHED);
    /// Stands for the module whose type is being copied, which has no stamp yet.
    pub const ROOT: Self = Self(HASHED | 1);

    pub fn new(hash: u64, is_local: bool) -> Self {
        Self(hash & !(LOCAL | APPLIED) | HASHED | if is_local { LOCAL } else { 0 })
    }

    pub fn applied(hash: u64, is_local: bool) -> Self {
        Self(Self::new(hash, is_local).0 | APPLIED)
    }

    /// Whether it is the application of a functor, or a part of one.
    /// As [`crate::Declaration::identity`] has it.
    pub fn identity(self) -> u64 {
        self.0
    }

    pub fn of_identity(identity: u64) -> Self {
        Self(identity)
    }

    pub fn is_applied(self) -> bool {
        self.0 & APPLIED != 0
    }

    pub fn predefined(name: &str) -> Option<Self> {
        PREDEFINED.iter().position(|&known| known == name).map(|index| Self(index as u64))
    }

    pub fn is_predefined(self) -> bool {
        self.0 & HASHED == 0
    }

    /// Whether it is declared inside an expression, and must not leave it.
    pub fn is_local(self) -> bool {
        self.0 & LOCAL != 0
    }
}

/// Makes definitions when they are first asked for.
pub trait Promiser {
    /// Adds the one at `place` to the store, if it can.
    fn define(&self, place: (u32, u32));
}

pub struct Promise {
    by: Weak<dyn Promiser>,
    /// `None` once it has been asked for.
    place: Option<(u32, u32)>,
    arity: usize,
}

impl Promise {
    pub fn new(by: Weak<dyn Promiser>, place: (u32, u32), arity: usize) -> Self {
        Self { by, place: Some(place), arity }
    }
}

/// Shared by all the files that one thread checks.
#[derive(Default)]
pub struct Store {
    /// With the number of owners.
    defs: RefCell<FxHashMap<Stamp, (Rc<Def>, u32)>>,
    promises: RefCell<FxHashMap<Stamp, Promise>>,
    pub(crate) predefined: OnceCell<Block>,
}

impl Store {
    pub fn new() -> Rc<Self> {
        Rc::default()
    }

    pub(crate) fn get(&self, stamp: Stamp) -> Option<Rc<Def>> {
        self.defined(stamp).or_else(|| self.promised(stamp))
    }

    fn defined(&self, stamp: Stamp) -> Option<Rc<Def>> {
        self.defs.borrow().get(&stamp).map(|(def, _)| def.clone())
    }

    #[cold]
    fn promised(&self, stamp: Stamp) -> Option<Rc<Def>> {
        let (by, place) = self.promises.borrow_mut().get_mut(&stamp).map(|it| (it.by.upgrade(), it.place.take()))?;
        by?.define(place?);
        self.defined(stamp)
    }

    /// It makes no definition.
    pub(crate) fn arity(&self, stamp: Stamp) -> Option<usize> {
        self.defined(stamp).map(|def| def.arity()).or_else(|| Some(self.promises.borrow().get(&stamp)?.arity))
    }

    pub(crate) fn promise(&self, stamp: Stamp, promise: Promise) {
        self.promises.borrow_mut().insert(stamp, promise);
    }

    /// Forgets those of them that nobody is left to keep.
    pub(crate) fn forget_promises(&self, stamps: impl Iterator<Item = Stamp>) {
        let mut promises = self.promises.borrow_mut();
        for stamp in stamps {
            if let Entry::Occupied(promise) = promises.entry(stamp)
                && promise.get().by.strong_count() == 0
            {
                promise.remove();
            }
        }
    }

    /// `None` for an abstract or unknown module type.
    pub(crate) fn module_type(&self, stamp: Stamp) -> Option<Template> {
        self.get(stamp)?.template().cloned()
    }
}

/// Keeps definitions in the store until it is dropped.
#[derive(Debug)]
pub struct Owned {
    store: Weak<Store>,
    stamps: Vec<Stamp>,
    /// The parts of applications, which belong to no module type and to no draft.
    applied: Vec<Stamp>,
}

impl Owned {
    pub fn new(store: &Rc<Store>) -> Self {
        Self { store: Rc::downgrade(store), stamps: Vec::new(), applied: Vec::new() }
    }

    pub fn stamps(&self) -> &[Stamp] {
        &self.stamps
    }

    pub fn define(&mut self, stamp: Stamp, def: Def) {
        let Some(store) = self.store.upgrade() else { return };
        let def = Rc::new(def);
        let mut defs = store.defs.borrow_mut();
        let slot = defs.entry(stamp).or_insert_with(|| (def.clone(), 0));
        *slot = (def, slot.1 + 1);
        if stamp.is_applied() { &mut self.applied } else { &mut self.stamps }.push(stamp);
    }

    /// Shares the ownership of what `other` owns.
    pub fn adopt(&mut self, other: &Self) {
        let Some(store) = self.store.upgrade() else { return };
        let mut defs = store.defs.borrow_mut();
        for &stamp in other.stamps.iter().chain(&other.applied) {
            defs.entry(stamp).and_modify(|(_, owners)| *owners += 1);
        }
        self.stamps.extend(&other.stamps);
        self.applied.extend(&other.applied);
    }

    /// Gives up a run of [`Self::stamps`].
    pub fn release(&mut self, range: std::ops::Range<usize>) {
        let Some(store) = self.store.upgrade() else { return };
        let mut defs = store.defs.borrow_mut();
        for stamp in self.stamps.drain(range) {
            if let Entry::Occupied(mut slot) = defs.entry(stamp) {
                slot.get_mut().1 -= 1;
                if slot.get().1 == 0 {
                    slot.remove();
                }
            }
        }
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        self.stamps.append(&mut self.applied);
        self.release(0..self.stamps.len());
    }
}
