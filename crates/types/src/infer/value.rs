//! The types of names: generalizing them where they are bound, and instantiating them where they are used.

use std::rc::Rc;

use syntax::ast::{ExprId, Ident, PatId, Path};
use syntax::{Name, NodeId};

use super::meaning::binder_of;
use super::pattern::{PatternBinds, Variable};
use super::{Bearer, Binder, Infer, Mode, Principal, Resolved};
use crate::env::{Entry, Local, Origin, Provenance, Renames, Value};
use crate::ty::{Edges, Event, Frozen, Leftover, Scheme, Thaw, Ty, TyNode, WeakId, Why};
use crate::{Cause, Namespace, fingerprint, grow};

/// Where names are bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BoundIn {
    /// They are not generalized.
    Parameter,
    Expression,
    /// A structure, which may be inside an expression.
    Structure,
}

impl Infer<'_> {
    /// The type of the value at `path`, which `id` uses.
    pub(super) fn use_name(&mut self, id: ExprId, path: &Path) -> Ty {
        self.note_providers(id, path);
        let (entry, doubt) = match self.lookup_visible(Namespace::Value, path) {
            Ok(found) => found,
            Err(unknown) => {
                self.note_missing(id, path);
                return unknown;
            }
        };
        if self.notes_names() {
            match (binder_of(&entry), &entry) {
                (Some(binder), _) => _ = self.findings.binders.insert(id.node(), binder),
                (None, Entry::Value(value)) => self.note_resolved(id, || Some(Resolved::Declared(value.clone()))),
                _ => {}
            }
        }
        if let Some((uses, Binder::Pattern(binder))) =
            self.uses.as_mut().zip(binder_of(&entry).filter(|_| doubt.is_none()))
        {
            uses.names.push((id, binder));
        }
        let ty = match entry {
            Entry::Local(local) => {
                if doubt.is_none() {
                    self.check_inline_record_use(id, local.ty);
                }
                self.types.settle_use(local.ty);
                let ty = self.types.open_poly(local.ty);
                self.types.via(ty, local.why)
            }
            Entry::Value(value) => {
                value.primitive.into_iter().for_each(|primitive| self.note_primitive(id, primitive));
                self.logged_use(id.node(), &value).unwrap_or_else(|| self.instantiate(&value))
            }
            _ => self.types.fresh(),
        };
        doubt.map_or(ty, |doubt| self.types.in_doubt(ty, doubt))
    }

    /// The type of an operator that has no node of its own.
    pub(super) fn use_operator(&mut self, id: ExprId, operator: Ident) -> Ty {
        self.use_name(id, &Path { modules: Box::default(), name: operator.name, span: operator.span })
    }

    fn logged_use(&mut self, node: NodeId, value: &Value) -> Option<Ty> {
        let Provenance::Item(origin) = value.source else { return None };
        self.types.log.as_ref().filter(|log| log.names.contains(&origin))?;
        let (ty, why) = (self.types.fresh(), self.at(node));
        self.types.record(Event::Use(origin, ty, why));
        Some(ty)
    }

    pub fn instantiate(&mut self, value: &Value) -> Ty {
        let renames = value.renames.as_deref();
        let Provenance::Item(origin) = value.source else { return self.thaw_value(value, &value.scheme, renames) };
        if self.reads.dependencies.items.last() != Some(&origin.item) {
            self.reads.dependencies.items.push(origin.item);
        }
        self.note_use(origin, value);
        match self.replacement(origin) {
            Some(changed) => self.thaw_renamed(&changed, renames),
            None => self.thaw_value(value, &value.scheme, renames),
        }
    }

    /// What holes have made of another item's value, if they may have changed it.
    pub(super) fn replacement(&self, origin: Origin) -> Option<Rc<Value>> {
        let carried = if let Mode::Probe(probing) = &self.mode { probing.carried.get(&origin).cloned() } else { None };
        carried.or_else(|| self.cx.world.principal(origin))
    }

    fn thaw_renamed(&mut self, value: &Value, renames: Option<&Renames>) -> Ty {
        let renamed = renames.and_then(|renames| value.scheme.renamed(|stamp| renames.apply(stamp)));
        self.thaw_value(value, renamed.as_ref().unwrap_or(&value.scheme), renames)
    }

    fn thaw_value(&mut self, value: &Value, scheme: &Scheme, renames: Option<&Renames>) -> Ty {
        let edges = match &value.source {
            Provenance::Declared { .. } => Edges::Hard,
            Provenance::Item(origin) => Edges::Import(*origin),
            Provenance::Local { edges, .. } => Edges::Local(edges),
        };
        let instance = self.types.thaw(scheme, Thaw { edges, ..Thaw::default() });
        for &(id, var) in &instance.weak {
            let node = instance.row_of(scheme, var).unwrap_or(var);
            // A row that is kept whole would keep the types of one application of its functor.
            if node != var && renames.is_some() {
                self.types.unknown(Cause::Unmodelled, self.types.here);
                continue;
            }
            grow(|| self.link_weak(id, (node, var), renames));
        }
        instance.roots[0]
    }

    /// Makes `node`, which is the fresh variable `var` or its row, stand for what is known of a weak variable.
    fn link_weak(&mut self, id: WeakId, (node, var): (Ty, Ty), renames: Option<&Renames>) {
        self.types.disturb();
        if let Some(&(_, known)) = self.weak.all.iter().find(|(known, _)| *known == id) {
            return self.types.set(node, TyNode::Link(known, Why::NONE));
        }
        let fixed = self.cx.world.weak(id).filter(|_| !self.types.is_exhausted());
        if !self.reads.dependencies.weak.iter().any(|(known, _)| *known == id) {
            self.reads.dependencies.weak.push((id, fingerprint(&fixed)));
        }
        match fixed {
            Some(fixed) => {
                let known = self.thaw_renamed(&fixed, renames);
                self.types.set(node, TyNode::Link(known, Why::NONE));
            }
            None => {
                self.types.set(var, TyNode::Var { level: 0, pinned: Why::NONE });
                self.weak.all.push((id, node));
            }
        }
    }

    /// Brings the names of patterns into scope.
    pub(super) fn bind_all(&mut self, bound: &PatternBinds, place: BoundIn) {
        bound.packages.iter().for_each(|&(id, ty)| self.check_complete(id.node(), ty));
        self.scope.extend(bound.others.iter().cloned());
        self.types.settle_inferred();
        for variable in &bound.variables {
            let entry = self.entry(variable, place);
            self.bind(Namespace::Value, variable.name, entry);
        }
    }

    fn entry(&mut self, variable: &Variable, place: BoundIn) -> Entry {
        let &Variable { name, ty, why, node, is_lost } = variable;
        let local = Entry::Local(Local { ty, why, binder: Some(node), mutable: None });
        if place != BoundIn::Structure && is_lost {
            return Entry::Hole;
        }
        if place == BoundIn::Parameter {
            return local;
        }
        self.types.level += 1;
        let general = if is_lost { self.types.fresh() } else { self.types.open_poly(ty) };
        let is_top = place == BoundIn::Structure && self.definer.level == 0;
        if let Some(log) = &self.types.log {
            let slot = Origin { item: self.cx.key, slot: log.events.len() as u64 };
            self.types.level -= 1;
            return self.logged_name(if is_top { Origin::name(self.cx.key, name) } else { slot }, general, why);
        }
        self.types.level -= 1;
        if place == BoundIn::Expression && !self.types.is_generalizable(general) {
            return local;
        }
        let general = self.types.via(general, why);
        if is_top && self.mode.probing().is_none_or(|probing| !probing.is_pinned) {
            return self.export(name, node, general);
        }
        let (scheme, edges) = self.types.freeze(&[general], Leftover::Live);
        let value = Rc::new(Value::new(scheme, Provenance::Local { edges: edges.into(), binder: node }));
        if let Some(probing) = self.mode.probing().filter(|_| is_top) {
            probing.carried.insert(Origin::name(self.cx.key, name), value.clone());
        }
        Entry::Value(value)
    }

    fn logged_name(&mut self, origin: Origin, ty: Ty, why: Why) -> Entry {
        self.types.record(Event::Name(origin, ty, why));
        Entry::Value(Rc::new(Value::new(Scheme::leaf(Frozen::Var, 1), Provenance::Item(origin))))
    }

    fn export(&mut self, name: Name, node: PatId, ty: Ty) -> Entry {
        let (mut scheme, edges) = self.types.freeze(&[ty], Leftover::Weak(&mut self.weak));
        if self.types.is_exhausted() {
            scheme = Scheme::unknown(self.types.unknown(Cause::Limit, self.cx.item.decl.span), 1);
        }
        let origin = Origin::name(self.cx.key, name);
        let value = Rc::new(Value::new(scheme, Provenance::Item(origin)));
        self.principals.push(Principal { origin, value: value.clone(), edges, bearer: Bearer::Name(node) });
        Entry::Value(value)
    }

    /// The scheme of a declaration, whose variables were made one level deeper.
    pub(super) fn declared(&mut self, roots: &[Ty]) -> Scheme {
        let leftover = if self.definer.level == 0 { Leftover::General } else { Leftover::Live };
        self.types.freeze(roots, leftover).0
    }
}
