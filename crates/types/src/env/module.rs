//! Module types. A signature names its types by stamp, so a module needs no paths.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::Name;

use super::{Binding, Entry, Scope, Stamp};
use crate::{Namespace, fingerprint};

/// A compilation unit, as the [`Loader`] numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UnitKey(pub u32);

/// Supplies the other compilation units of one file. It may check other files while it answers.
pub trait Loader {
    /// The unit of this name, best as a [`Module::alias`], which is loaded only when it is used.
    fn find(&self, name: Name) -> Option<Module>;

    fn load(&self, unit: UnitKey) -> Module;
}

#[derive(Debug)]
pub struct Signature {
    pub scope: Scope,
    pub fingerprint: u64,
}

impl Signature {
    pub fn new(bindings: impl IntoIterator<Item = Binding>) -> Rc<Self> {
        let scope: Scope = bindings.into_iter().filter(|binding| binding.exported).collect();
        Rc::new(Self { fingerprint: fingerprint(scope.bindings()), scope })
    }
}

impl Hash for Signature {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}

#[derive(Clone, Debug, Hash)]
pub enum ModTy {
    Signature(Rc<Signature>),
    Functor(Rc<Functor>),
    /// A module of an abstract module type.
    Abstract(Stamp),
    /// A unit that is not loaded yet.
    Unit(UnitKey),
    Unknown,
}

impl ModTy {
    /// A hash of the names that a signature declares, in any order.
    pub fn outline(&self) -> Option<u64> {
        let Self::Signature(signature) = self else { return None };
        signature.scope.visible().try_fold(0, |sum: u64, binding| Some(sum.wrapping_add(fingerprint(binding.key?))))
    }
}

pub type Bound = Rc<FxHashSet<Stamp>>;

/// A module type with the types that it declares. Each module of that type has its own copy of them.
#[derive(Clone, Debug)]
pub struct Template {
    pub bound: Bound,
    pub ty: ModTy,
}

impl Hash for Template {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.ty.hash(state);
    }
}

#[derive(Debug, Hash)]
pub struct Functor {
    /// `None` for a generative functor.
    pub param: Option<Template>,
    pub result: Template,
}

/// The interface of a compilation unit, or of a library that wraps several.
#[derive(Clone, Debug)]
pub struct Module(pub(crate) Template);

impl Module {
    fn of(ty: ModTy) -> Self {
        Self(Template { bound: Bound::default(), ty })
    }

    /// A module that has every name, each with the unknown type.
    pub fn unknown() -> Self {
        Self::of(ModTy::Unknown)
    }

    pub fn alias(unit: UnitKey) -> Self {
        Self::of(ModTy::Unit(unit))
    }

    /// A module that has nothing but these modules.
    pub fn namespace(members: impl IntoIterator<Item = (Name, Module)>) -> Self {
        let alias = |(name, module): (Name, Module)| Binding {
            borrowed: true,
            ..Binding::new(Namespace::Module, name, Entry::Module(module.0.ty))
        };
        Self::of(ModTy::Signature(Signature::new(members.into_iter().map(alias))))
    }

    /// Changes whenever anything does that a user of the module can see.
    pub fn fingerprint(&self) -> u64 {
        fingerprint(&self.0)
    }
}
