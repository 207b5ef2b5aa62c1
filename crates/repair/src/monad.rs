//! Monads, which are known by the type of their `bind` and never by a name.

use syntax::Name;
use syntax::ast::Label;
use types::{Shape, Shown, Visible, dotted};

use crate::call::UNKNOWN;
use crate::proposer::Proposer;
use crate::search::{Extent, Term};
use crate::shapes;
use crate::tree::Site;

/// The operations on one type that can be named at some place, those in scope before those of the type's module.
#[derive(Default)]
pub(crate) struct Monad {
    /// `'a m -> ('a -> 'b m) -> 'b m`
    pub binds: Vec<Operation>,
    /// `'a m -> ('a -> 'b) -> 'b m`
    pub maps: Vec<Operation>,
    /// `'a -> 'a m`
    pub returns: Vec<Operation>,
}

pub(crate) struct Operation {
    /// The modules that it must be named with.
    modules: Vec<Name>,
    pub name: Name,
}

/// How a name is applied.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Notation {
    /// `let* x = a in b`
    Binding,
    Infix,
    Function,
}

impl Operation {
    /// `None` for an operator that is not in scope.
    pub fn notation(&self) -> Option<Notation> {
        match self.name.starts_with("let") {
            _ if syntax::is_identifier(&self.name) => Some(Notation::Function),
            _ if !self.modules.is_empty() => None,
            true => Some(Notation::Binding),
            false => Some(Notation::Infix),
        }
    }

    pub fn path(&self) -> String {
        dotted(self.modules.iter().copied().chain([self.name]))
    }
}

impl Monad {
    /// That of the type `wrapped`, as the expression at `site` sees it. `None` if it has no bind there.
    pub fn of<'a>(proposer: &mut Proposer<'a>, site: Site<'a>, wrapped: &Shown) -> Option<Self> {
        let (mut monad, probe) = (Self::default(), proposer.probe(site)?);
        let extent = Extent { opened: true, homes: &[wrapped], ..Extent::default() };
        let function = shapes::arrow(UNKNOWN.clone(), UNKNOWN.clone());
        let has_role = |value: &Visible| continuation(&value.ty, wrapped).is_some() || is_return(&value.ty, wrapped);
        for Term { modules, value, .. } in proposer.all_terms(site, &probe, (&function, extent), has_role) {
            let role = match continuation(&value.ty, wrapped) {
                Some(gives) if wraps_like(gives, wrapped) => &mut monad.binds,
                Some(gives) if gives.is_open() => &mut monad.maps,
                Some(_) => continue,
                None => &mut monad.returns,
            };
            role.push(Operation { modules, name: value.name });
        }
        (!monad.binds.is_empty()).then_some(monad)
    }
}

/// The `t` of `t m`.
pub(crate) fn wrapped_content(ty: &Shown) -> Option<&Shown> {
    ty.as_written().declaration().and_then(|_| ty.as_written().parts().next())
}

/// Whether an operator is like `>>=` or `>|=`: it gives what its left side wraps to the function on its right.
pub(crate) fn is_bind_or_map(operator: &Shown) -> bool {
    arrow(operator).is_some_and(|(wrapped, _)| continuation(operator, wrapped).is_some())
}

fn arrow(ty: &Shown) -> Option<(&Shown, &Shown)> {
    match &ty.shape {
        Shape::Arrow(Label::None | Label::Named(_), parameter, result) => Some((parameter, result)),
        _ => None,
    }
}

/// Whether two types have one constructor, as they are written or once they are expanded.
fn wraps_like(ty: &Shown, wrapped: &Shown) -> bool {
    let same = |one: &Shown, other: &Shown| one.declaration().is_some() && one.has_head_of(other);
    wrapped_content(ty).is_some() && (same(ty, wrapped) || same(ty.as_written(), wrapped.as_written()))
}

/// The `r` of `'a m -> ('a -> r) -> 'b m`.
fn continuation<'t>(ty: &'t Shown, wrapped: &Shown) -> Option<&'t Shown> {
    let (first, rest) = arrow(ty)?;
    let (function, result) = arrow(rest)?;
    let (takes, gives) = arrow(function)?;
    let is_chained = takes.is_open() && wrapped_content(first) == Some(takes);
    (is_chained && wraps_like(first, wrapped) && wraps_like(result, wrapped) && first != result).then_some(gives)
}

fn is_return(ty: &Shown, wrapped: &Shown) -> bool {
    arrow(ty).is_some_and(|(value, result)| {
        value.is_open() && wraps_like(result, wrapped) && wrapped_content(result) == Some(value)
    })
}
