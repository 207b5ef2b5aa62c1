//! Modules and module types.
//!
//! Like a type, a module has a stamp, which its aliases share. That makes a stamp the normal form of the compiler's
//! path: `M.N.t` is the stamp of the type that `N` declares, and `F(X).t` is made from those of `F`, `X` and `t`.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::Name;

use super::{Binding, Entry, Lazy, Scope, Stamp, Unreadable};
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
    pub scope: Lazy<Scope>,
    pub fingerprint: u64,
    statics: OnceCell<u64>,
}

impl Signature {
    pub fn new(bindings: impl IntoIterator<Item = Binding>) -> Rc<Self> {
        let scope: Scope = bindings.into_iter().filter(|binding| binding.exported).collect();
        Rc::new(Self { fingerprint: fingerprint(scope.bindings()), scope: scope.into(), statics: OnceCell::new() })
    }

    /// `fingerprint` must cover all that its members are made from.
    pub fn lazy(scope: Lazy<Scope>, fingerprint: u64) -> Rc<Self> {
        Rc::new(Self { scope, fingerprint, statics: fingerprint.into() })
    }

    /// The bindings that it declares itself and that nothing hides.
    pub fn own(&self) -> impl Iterator<Item = &Binding> {
        self.scope.visible().filter(|binding| !binding.borrowed)
    }

    /// Whether it has so many of the modules of `other` that to open it is to replace that one.
    pub fn replaces(&self, other: &Self) -> bool {
        const SHARED_MODULES: usize = 8;
        let keys = other.scope.bindings().iter().filter_map(|binding| binding.key);
        let mut shared = keys
            .filter(|&(namespace, name)| namespace == Namespace::Module && self.scope.named(namespace, name).is_some());
        shared.nth(SHARED_MODULES - 1).is_some()
    }

    fn statics(&self) -> u64 {
        let add = |sum: u64, binding: &Binding| match (binding.key, &binding.entry) {
            (Some((Namespace::Value | Namespace::Constructor | Namespace::Field | Namespace::Class, _)), _) => sum,
            (key, Entry::Module(module)) if module.id != Stamp::UNKNOWN => fingerprint((sum, key, module.id)),
            _ => fingerprint((sum, binding)),
        };
        *self.statics.get_or_init(|| self.scope.bindings().iter().fold(0, add))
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
    Functor(Rc<Lazy<Functor>>),
    /// A module of an abstract module type.
    Abstract(Stamp),
    /// A unit that is not loaded yet.
    Unit(UnitKey),
    Unknown,
}

impl ModTy {
    /// A hash of all that a type can depend on. Values are left out, so that an edit of one changes no stamp.
    pub fn statics(&self) -> u64 {
        match self {
            Self::Signature(signature) => signature.statics(),
            Self::Functor(functor) => {
                let (param, origin) = (functor.param.as_ref().map(|it| it.id), functor.origin.as_ref().map(|it| it.id));
                fingerprint((param, origin, functor.result.ty.statics()))
            }
            other => fingerprint(other),
        }
    }
}

/// A module: which one it is, and its type.
#[derive(Clone, Debug, Hash)]
pub struct Mod {
    /// [`Stamp::UNKNOWN`] for a module that is unknown, or not loaded yet.
    pub id: Stamp,
    pub ty: ModTy,
}

impl Mod {
    pub const UNKNOWN: Self = Self::nameless(ModTy::Unknown);

    pub const fn nameless(ty: ModTy) -> Self {
        Self { id: Stamp::UNKNOWN, ty }
    }
}

pub type Bound = Rc<FxHashSet<Stamp>>;

/// A module type with the types and modules that it declares. Each module of that type has its own copy of them.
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

/// A module that stands for any of its type. Its own stamp is among those that the template binds.
#[derive(Clone, Debug, Hash)]
pub struct Parameter {
    pub id: Stamp,
    pub template: Template,
}

impl Parameter {
    pub fn module(&self) -> Mod {
        Mod { id: self.id, ty: self.template.ty.clone() }
    }
}

#[derive(Debug, Hash)]
pub struct Functor {
    /// `None` for a generative functor.
    pub param: Option<Parameter>,
    pub result: Template,
    /// The functor that this one is a strengthened copy of. It gives the types that the other gives.
    pub origin: Option<Mod>,
}

impl Unreadable for Functor {
    fn unreadable() -> Self {
        let unknown = || Template { bound: Bound::default(), ty: ModTy::Unknown };
        Self { param: Some(Parameter { id: Stamp::UNKNOWN, template: unknown() }), result: unknown(), origin: None }
    }
}

/// The interface of a compilation unit, or of a library that wraps several.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) unit: Mod,
    pub(crate) bound: Bound,
    /// The compiler would reach it through the alias that its library has for it.
    pub(crate) is_wrapped: bool,
}

impl Module {
    pub(crate) fn of(unit: Mod) -> Self {
        Self { unit, bound: Bound::default(), is_wrapped: false }
    }

    /// A module that has every name, each with the unknown type.
    pub fn unknown() -> Self {
        Self::of(Mod::UNKNOWN)
    }

    pub fn alias(unit: UnitKey) -> Self {
        Self::of(Mod::nameless(ModTy::Unit(unit)))
    }

    /// The unit that it is an alias of.
    pub(crate) fn key(&self) -> Option<UnitKey> {
        if let ModTy::Unit(key) = self.unit.ty { Some(key) } else { None }
    }

    #[must_use]
    pub fn wrapped(self, is_wrapped: bool) -> Self {
        Self { is_wrapped, ..self }
    }

    /// A module that has nothing but these modules.
    pub fn namespace(members: impl IntoIterator<Item = (Name, Module)>) -> Self {
        let alias = |(name, module): (Name, Module)| Binding {
            borrowed: true,
            ..Binding::new(Namespace::Module, name, Entry::Module(module.unit))
        };
        let ty = ModTy::Signature(Signature::new(members.into_iter().map(alias)));
        Self::of(Mod { id: Stamp::new(ty.statics(), false), ty })
    }

    /// Changes whenever anything does that a user of the module can see.
    pub fn fingerprint(&self) -> u64 {
        fingerprint(&self.unit)
    }

    /// As the signature that an implementation must match.
    pub(crate) fn template(&self) -> Template {
        Template { bound: self.bound.clone(), ty: self.unit.ty.clone() }
    }
}
