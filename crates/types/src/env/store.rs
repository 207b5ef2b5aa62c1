//! The definitions of all types and module types, by identity.

use std::cell::{OnceCell, RefCell};
use std::collections::hash_map::Entry;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::{Binding, Def, DefKind, ModTy, Template};
use crate::Namespace;
use crate::file::Block;

/// The identity of a type or a module type. It is a hash of where and what the definition
/// is, so a definition that an edit leaves alone keeps it, and its users stay valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stamp(u64);

const LOCAL: u64 = 1 << 63;
const HASHED: u64 = 1 << 62;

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

    pub fn new(hash: u64, is_local: bool) -> Self {
        Self(hash & !LOCAL | HASHED | if is_local { LOCAL } else { 0 })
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

/// Shared by all the files that one thread checks.
#[derive(Default)]
pub struct Store {
    /// With the number of owners.
    defs: RefCell<FxHashMap<Stamp, (Rc<Def>, u32)>>,
    pub(crate) predefined: OnceCell<Block>,
}

impl Store {
    pub fn new() -> Rc<Self> {
        Rc::default()
    }

    pub(crate) fn get(&self, stamp: Stamp) -> Option<Rc<Def>> {
        self.defs.borrow().get(&stamp).map(|(def, _)| def.clone())
    }

    /// Whether a module type gives a manifest to the type at this dotted path, as far as is known.
    pub(crate) fn fixes(&self, module_type: Stamp, path: &str) -> bool {
        let Some(Template { ty: ModTy::Signature(signature), bound }) =
            self.module_type(module_type).filter(|_| !path.contains('.'))
        else {
            return true;
        };
        match signature.scope.member(Namespace::Type, path.into()) {
            Some(super::Entry::Def(stamp)) => {
                !bound.contains(&stamp) || self.get(stamp).is_none_or(|def| def.has_manifest())
            }
            other => other.is_some(),
        }
    }

    /// Module types are compared by the names that they declare, and by the plain parts of their values' types.
    pub(crate) fn may_be_equal(&self, first: Stamp, second: Stamp) -> bool {
        let is_abstract = |stamp| self.get(stamp).is_some_and(|def| matches!(def.kind, DefKind::ModType(None)));
        let (Some(one), Some(other)) = (self.module_type(first), self.module_type(second)) else {
            return first == second || !is_abstract(first) || !is_abstract(second);
        };
        let (ModTy::Signature(x), ModTy::Signature(y)) = (&one.ty, &other.ty) else { return true };
        let differs = |binding: &Binding| match (
            &binding.entry,
            binding.key.and_then(|(namespace, name)| y.scope.member(namespace, name)),
        ) {
            (super::Entry::Value(own), Some(super::Entry::Value(other))) => {
                own.scheme.surely_differs_from(&other.scheme, 0)
            }
            _ => false,
        };
        one.ty.outline().zip(other.ty.outline()).is_none_or(|(first, second)| first == second)
            && !x.scope.visible().any(differs)
    }

    /// Whether modules of the two types may have the same values at run time.
    pub(crate) fn may_be_laid_out_alike(&self, first: Stamp, second: Stamp) -> bool {
        let values = |stamp| {
            let ty = self.module_type(stamp)?.ty;
            let (ModTy::Signature(signature), Some(_)) = (&ty, ty.outline()) else { return None };
            let is_value = |it: &&Binding| matches!(&it.entry, super::Entry::Value(value) if value.external.is_none());
            let is_sure = signature.scope.visible().all(|it| !matches!(it.entry, super::Entry::Unknown));
            is_sure.then(|| signature.scope.visible().filter(is_value).count())
        };
        values(first).zip(values(second)).is_none_or(|(first, second)| first == second)
    }

    /// `None` for an abstract or unknown module type.
    pub(crate) fn module_type(&self, stamp: Stamp) -> Option<Template> {
        match &self.get(stamp)?.kind {
            DefKind::ModType(template) => template.clone(),
            _ => None,
        }
    }
}

/// Keeps definitions in the store until it is dropped.
#[derive(Debug)]
pub struct Owned {
    store: Weak<Store>,
    stamps: Vec<Stamp>,
}

impl Owned {
    pub fn new(store: &Rc<Store>) -> Self {
        Self { store: Rc::downgrade(store), stamps: Vec::new() }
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
        self.stamps.push(stamp);
    }

    /// Shares the ownership of what `other` owns.
    pub fn adopt(&mut self, other: &Self) {
        let Some(store) = self.store.upgrade().filter(|_| !other.stamps.is_empty()) else { return };
        let mut defs = store.defs.borrow_mut();
        for &stamp in &other.stamps {
            defs.entry(stamp).and_modify(|(_, owners)| *owners += 1);
        }
        self.stamps.extend(&other.stamps);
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
        self.release(0..self.stamps.len());
    }
}
