//! What one name is bound to.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::Name;
use syntax::ast::{Passing, PatId};

use super::{Constructor, Doubt, Gap, Lazy, Mod, ModTy, Parameter, Signature, Stamp, Unreadable};
use crate::import::CompiledValue;
use crate::ty::{Scheme, Ty, WeakId, Why};
use crate::{Namespace, fingerprint};

/// A principal type that an item infers: that of a name, or of a weak variable that it fixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The item's key.
    pub item: u64,
    pub slot: u64,
}

impl Origin {
    pub fn name(item: u64, name: Name) -> Self {
        Self { item, slot: name.precomputed_hash() }
    }

    pub fn weak(item: u64, id: WeakId) -> Self {
        Self { item, slot: id.0 }
    }
}

#[derive(Clone, Debug, Hash)]
pub enum Provenance {
    /// A `val` or an `external`.
    Declared {
        /// The key of its item, unless it is compiled.
        home: Option<NonZeroU64>,
        /// The enclosing modules, with dots.
        module: Name,
    },
    Item(Origin),
    /// A `let` inside the item under inference, with the reasons for the edges of its type.
    Local {
        edges: Rc<[Why]>,
        binder: PatId,
    },
}

impl Provenance {
    pub fn declared(home: Option<u64>, module: Name) -> Self {
        Self::Declared { home: home.and_then(NonZeroU64::new), module }
    }
}

/// The primitives that have typing rules of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Apply,
    ReverseApply,
    Raise,
    Identity,
    /// `ref`
    MakeMutable,
}

impl Primitive {
    fn named(name: &str) -> Option<Self> {
        match name {
            "%apply" => Some(Self::Apply),
            "%revapply" => Some(Self::ReverseApply),
            "%raise" | "%reraise" | "%raise_notrace" => Some(Self::Raise),
            "%identity" => Some(Self::Identity),
            "%makemutable" => Some(Self::MakeMutable),
            _ => None,
        }
    }

    pub fn is_operator(self) -> bool {
        matches!(self, Self::Apply | Self::ReverseApply)
    }
}

/// The functor applications that a value has come through, the last one first.
#[derive(Debug)]
pub struct Renames {
    /// Set once the application is complete.
    pub map: Rc<OnceCell<FxHashMap<Stamp, Stamp>>>,
    pub earlier: Option<Rc<Renames>>,
}

impl Renames {
    pub fn apply(&self, stamp: Stamp) -> Stamp {
        let stamp = self.earlier.as_ref().map_or(stamp, |earlier| earlier.apply(stamp));
        self.map.get().and_then(|map| map.get(&stamp)).copied().unwrap_or(stamp)
    }
}

#[derive(Clone, Debug)]
pub struct Value {
    pub scheme: Rc<Lazy<Scheme>>,
    pub source: Provenance,
    pub primitive: Option<Primitive>,
    /// A hash of what an `external` says besides its type.
    pub external: Option<u64>,
    /// Not every version of the standard library declares it, so a module may leave it out.
    pub is_optional: bool,
    /// A deriver declares it, and it is not known in which order it does its values.
    pub is_derived: bool,
    /// Leads from the type at the origin, which holes can change, to `scheme`.
    pub renames: Option<Rc<Renames>>,
    pub compiled: Option<CompiledValue>,
}

impl Value {
    pub fn new(scheme: impl Into<Lazy<Scheme>>, source: Provenance) -> Self {
        let scheme = Rc::new(scheme.into());
        let (primitive, external, is_optional, is_derived, renames, compiled) = Default::default();
        Self { scheme, source, primitive, external, is_optional, is_derived, renames, compiled }
    }

    /// The key of the item that defines or declares it, if that is another item and is not compiled.
    pub fn home(&self) -> Option<u64> {
        match self.source {
            Provenance::Declared { home, .. } => home.map(NonZeroU64::get),
            Provenance::Item(origin) => Some(origin.item),
            Provenance::Local { .. } => None,
        }
    }

    /// `names` has that of the primitive first. `passings` are for the parameters and the result.
    pub fn make_external(&mut self, names: &[Name], is_noalloc: bool, passings: Vec<Passing>) {
        let primitive = names.first().and_then(|name| Primitive::named(name));
        self.primitive = primitive.filter(|it| !it.is_operator() || self.scheme.stamps().next().is_none());
        self.external = Some(fingerprint((names, is_noalloc, passings)));
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.scheme, &self.source, self.primitive, self.external, self.is_optional, self.is_derived).hash(state);
    }
}

/// A name of the item under inference that is not generalized.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Local {
    pub ty: Ty,
    /// The patterns that bind it.
    pub why: Why,
    pub binder: Option<PatId>,
    /// For an instance variable, whether it is mutable.
    pub mutable: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MemberKind {
    Variable { mutable: bool },
    PrivateMethod,
}

/// A part of a class that its objects' type does not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassMember {
    pub name: Name,
    pub kind: MemberKind,
}

/// A class or a class type.
#[derive(Clone, Debug, Hash)]
pub struct Class {
    /// The type of self, a function from the class's parameters to it, the type parameters, the members.
    pub scheme: Rc<Scheme>,
    pub members: Rc<[ClassMember]>,
    /// The type of its objects.
    pub object: Stamp,
    pub is_virtual: bool,
    /// It is a class type, from which no class can inherit.
    pub is_type: bool,
    /// The methods and instance variables that it declares and does not define, each with whether it is a method.
    pub undefined: Rc<[(Name, bool)]>,
    /// It inherits from a class that is unknown.
    pub is_partial: bool,
}

impl Unreadable for Class {
    fn unreadable() -> Self {
        let (scheme, members, undefined) = (Rc::new(Scheme::unreadable_roots(2)), Rc::default(), Rc::default());
        Self { scheme, members, object: Stamp::UNKNOWN, is_virtual: false, is_type: false, undefined, is_partial: true }
    }
}

/// The functors and recursive modules that a declaration is inside.
#[derive(Clone, Debug, Default, Hash)]
pub struct Enclosure {
    /// The level of the innermost functor, if that is applicative.
    pub applicative: Option<u32>,
    /// Parameters and recursive modules. They will be replaced, so nothing can be an alias of them or of their parts.
    pub parameters: Vec<Parameter>,
    /// The declared type of the innermost recursive module.
    pub anchor: Option<ModTy>,
}

#[derive(Clone, Debug, Hash)]
pub enum Entry {
    Value(Rc<Value>),
    Local(Local),
    /// A name whose pattern is a hole. Each use may have any type.
    Hole,
    /// A type, or a module type.
    Def(Stamp),
    /// A locally abstract type.
    Abstract(Ty),
    /// A constructor or a field, by its place in its type.
    Part(Stamp, u32),
    /// An exception, or a constructor of another extensible type.
    Extension(Rc<Constructor>),
    Module(Mod),
    Class(Rc<Lazy<Class>>),
    Unknown,
    /// With the module's path as it is written, which is empty if it has none.
    Open(Rc<Signature>, Name),
    /// Something unknown may have bound names here.
    Gap(Gap),
    /// It is bound under a name that no program can write, so that nested items find it, and depend on it.
    Enclosure(Rc<Enclosure>),
    /// What a deriver of this library would define, if a preprocessor ran. No program can write its name.
    Underived(Name),
    /// The other compilation units come into scope here.
    Units,
}

#[derive(Clone, Debug, Hash)]
pub struct Binding {
    /// `None` for an entry that brings many names.
    pub key: Option<(Namespace, Name)>,
    pub entry: Entry,
    /// It is part of the enclosing module, which what `open` brings is not.
    pub exported: bool,
    /// It is another module's, here by `include` or by an alias.
    pub borrowed: bool,
}

impl Binding {
    pub fn new(namespace: Namespace, name: Name, entry: Entry) -> Self {
        Self { key: Some((namespace, name)), entry, exported: true, borrowed: false }
    }

    pub fn nameless(entry: Entry, exported: bool) -> Self {
        Self { key: None, entry, exported, borrowed: false }
    }

    /// The place where something unknown may have bound names.
    pub fn gap(doubt: Doubt, exported: bool) -> Self {
        Self::nameless(Entry::Gap(Gap::new(doubt)), exported)
    }
}
