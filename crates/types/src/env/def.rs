//! The definition of a type, a module type or a module.

use std::rc::Rc;

use syntax::Name;

use super::{Applied, Stamp, Template};
use crate::ty::{Frozen, Head, Scheme};

/// Where a parameter occurs in a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
}

impl Variance {
    /// Whether a parameter that is promised to have this variance may be used with `found`.
    pub fn allows(self, found: Self) -> bool {
        self.union(found) == self
    }

    pub const UNUSED: Self = Self { positive: false, negative: false };
    pub const COVARIANT: Self = Self { positive: true, negative: false };
    pub const CONTRAVARIANT: Self = Self { positive: false, negative: true };
    pub const INVARIANT: Self = Self { positive: true, negative: true };

    /// The variance of a position `inner` inside a position `self`.
    pub fn compose(self, inner: Self) -> Self {
        Self {
            positive: self.positive && inner.positive || self.negative && inner.negative,
            negative: self.positive && inner.negative || self.negative && inner.positive,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self { positive: self.positive || other.positive, negative: self.negative || other.negative }
    }
}

#[derive(Clone, Debug, Hash)]
pub struct Constructor {
    pub name: Name,
    /// The result, then the arguments.
    pub scheme: Rc<Scheme>,
    /// It names its own result type.
    pub is_gadt: bool,
    /// The nodes of `scheme` that are variables of the arguments alone.
    pub existentials: Box<[u32]>,
    /// Its one argument is a record type that has no name of its own.
    pub has_record: bool,
    pub private: bool,
}

impl Constructor {
    pub fn new(name: Name, scheme: Rc<Scheme>, is_gadt: bool, has_record: bool, private: bool) -> Self {
        let mut existentials = Vec::new();
        if is_gadt {
            let shown = scheme.reachable(0..1);
            let is_hidden = |node: &u32| scheme.nodes[*node as usize] == Frozen::Var && !shown.contains(node);
            existentials.extend((0..scheme.nodes.len() as u32).filter(is_hidden));
        }
        Self { name, scheme, is_gadt, existentials: existentials.into(), has_record, private }
    }

    pub fn arity(&self) -> usize {
        self.scheme.roots - 1
    }

    /// The positions at which its result type has anything but a variable of its own.
    pub fn refined_parameters(&self) -> Vec<usize> {
        let Scheme { nodes, edges, .. } = &*self.scheme;
        let Frozen::App(_, kids) = &nodes[edges[0] as usize] else { return Vec::new() };
        let args = &edges[kids.range()];
        let is_refined = |&index: &usize| {
            nodes[args[index] as usize] != Frozen::Var || args.iter().filter(|&&arg| arg == args[index]).count() > 1
        };
        (0..args.len()).filter(|_| self.is_gadt).filter(is_refined).collect()
    }

    /// The type of its inline record.
    pub fn record(&self) -> Option<Stamp> {
        self.has_record.then(|| self.scheme.root_stamp(1)).flatten()
    }
}

#[derive(Clone, Debug, Hash)]
pub struct Field {
    pub name: Name,
    /// The record, then the field.
    pub scheme: Rc<Scheme>,
    pub mutable: bool,
    /// Not every version of the standard library has it, so a record may leave it out.
    pub is_optional: bool,
}

#[derive(Clone, Debug, Hash)]
pub enum DefKind {
    Abstract,
    Variant(Rc<[Rc<Constructor>]>),
    Record(Rc<[Field]>),
    Extensible,
    /// `None` when it is abstract.
    ModType(Option<Template>),
    /// Its type is kept where its name is bound.
    Module,
}

#[derive(Clone, Debug, Hash)]
pub struct Def {
    pub name: Name,
    /// The enclosing modules, with dots. Inside a functor or a module type it starts from there.
    pub path: Name,
    /// The key of the item that declares it. A copy keeps that of its original.
    pub home: u64,
    /// One for each parameter.
    pub variance: Box<[Variance]>,
    /// The parameters, then the manifest if there is one.
    pub scheme: Rc<Scheme>,
    pub kind: DefKind,
    pub private: bool,
    pub is_unboxed: bool,
    /// It is a record that holds floats themselves. `None` if that is not known.
    pub is_flat: Option<bool>,
    /// It is declared `[@@immediate]`.
    pub is_immediate: bool,
    /// The name in `external "name"`.
    pub external: Option<Name>,
    /// A bit for each parameter that is declared with `!`.
    pub injective: u64,
    /// Its name is not in scope, as after `with type t := …`.
    pub hidden: bool,
    /// For a local type, the level that it must not leave.
    pub level: u32,
    pub applied: Option<Applied>,
}

impl Def {
    /// An abstract type.
    pub fn new(name: Name, path: Name, arity: usize) -> Self {
        let scheme = Scheme::new(vec![Frozen::Var; arity].into(), (0..arity as u32).collect(), arity);
        Self {
            name,
            path,
            home: 0,
            variance: vec![Variance::INVARIANT; arity].into(),
            scheme: Rc::new(scheme),
            kind: DefKind::Abstract,
            private: false,
            is_unboxed: false,
            is_flat: None,
            is_immediate: false,
            external: None,
            injective: 0,
            hidden: false,
            level: 0,
            applied: None,
        }
    }

    pub fn arity(&self) -> usize {
        self.variance.len()
    }

    pub fn has_manifest(&self) -> bool {
        self.scheme.roots > self.arity()
    }

    /// Whether it is equal to its manifest, which a private abbreviation is not.
    pub fn is_abbreviation(&self) -> bool {
        self.has_manifest() && !(self.private && matches!(self.kind, DefKind::Abstract))
    }

    /// An abbreviation that has no constructors or fields of its own.
    pub fn is_mere_abbreviation(&self) -> bool {
        self.is_abbreviation() && matches!(self.kind, DefKind::Abstract)
    }

    /// Whether a parameter is anything but a variable of its own.
    pub fn is_constrained(&self) -> bool {
        let params = &self.scheme.edges[..self.arity()];
        let is_plain = |(index, node): (usize, &u32)| {
            self.scheme.nodes[*node as usize] == Frozen::Var && !params[..index].contains(node)
        };
        !params.iter().enumerate().all(is_plain)
    }

    pub fn promises_injective(&self, index: usize) -> bool {
        index >= 64 || self.external.is_some() || self.injective >> index & 1 == 1
    }

    /// Whether it has a constrained parameter that its manifest does not mention.
    pub fn has_phantom_constraint(&self) -> bool {
        self.has_manifest() && self.is_constrained() && {
            let used = self.scheme.reachable(self.arity()..self.scheme.roots);
            self.scheme.edges[..self.arity()].iter().any(|param| !used.contains(param))
        }
    }

    /// The abstract type that is the rest of its manifest, if it is a private row such as `private [> `A ]`.
    pub fn private_row(&self) -> Option<Stamp> {
        let Scheme { nodes, edges, .. } = &*self.scheme;
        let Frozen::App(Head::Row(_), kids) = &nodes[*edges[..self.scheme.roots].get(self.arity())? as usize] else {
            return None;
        };
        self.scheme.stamp(edges[kids.range().end - 1] as usize)
    }

    /// The type constructor that it is just another name for, as in `type 'a t = 'a u`.
    pub fn renames(&self) -> Option<Stamp> {
        let scheme = Some(&self.scheme).filter(|_| self.is_abbreviation() && !self.is_constrained())?;
        let Frozen::App(_, kids) = scheme.nodes[scheme.edges[self.arity()] as usize] else { return None };
        scheme.root_stamp(self.arity()).filter(|_| scheme.edges[kids.range()] == scheme.edges[..self.arity()])
    }

    /// The type that a string literal can have as a format.
    pub fn is_format(&self) -> bool {
        self.arity() == 6 && self.name == "format6" && self.path.ends_with("CamlinternalFormatBasics")
    }

    /// Such a type is named after its constructor, as in `t.C`.
    pub fn is_inline_record(&self) -> bool {
        self.name.contains('.')
    }

    pub fn is_in_stdlib(&self, names: &[&str]) -> bool {
        self.path == "Stdlib" && names.contains(&self.name.as_str())
    }

    /// Whether the module at `path` is the one that declares it, or is inside that one.
    pub fn is_declared_around(&self, path: Name) -> bool {
        path.strip_prefix(self.path.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }

    /// The names of its constructors or fields.
    pub fn part_names(&self) -> Vec<Name> {
        self.constructors().iter().map(|it| it.name).chain(self.fields().iter().map(|it| it.name)).collect()
    }

    pub fn constructors(&self) -> &[Rc<Constructor>] {
        match &self.kind {
            DefKind::Variant(constructors) => constructors,
            _ => &[],
        }
    }

    /// Those of its parameters and manifest, and of its constructors or fields.
    pub fn schemes(&self) -> impl Iterator<Item = &Rc<Scheme>> {
        let parts = self.constructors().iter().map(|it| &it.scheme).chain(self.fields().iter().map(|it| &it.scheme));
        parts.chain([&self.scheme])
    }

    /// What it stands for, if it is a module type that is not abstract.
    pub fn template(&self) -> Option<&Template> {
        if let DefKind::ModType(template) = &self.kind { template.as_ref() } else { None }
    }

    pub fn fields(&self) -> &[Field] {
        match &self.kind {
            DefKind::Record(fields) => fields,
            _ => &[],
        }
    }
}
