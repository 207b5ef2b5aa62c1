//! What a check of one file found.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::ast::NodeKind;
use syntax::{Name, NodeId, TextRange, TextSize};

use super::patch::Whole;
use super::{FileChecker, FileOptions, Layout, Replay};
use crate::env::{
    Binding, Definer, Doubt, Entry, Frame, Loader, Mod, ModTy, Module, Owned, Provenance, Scope, Signature, Store,
    Value,
};
use crate::infer::{Bearer, Infer, ItemContext, Mode, World};
use crate::ty::Leftover;
use crate::{Namespace, Problem, Shown, Skipped};

pub struct Checked {
    pub(crate) store: Rc<Store>,
    identity: u64,
    name: Name,
    pub(crate) options: FileOptions,
    initial: Scope,
    whole: Rc<Whole>,
    inferred: usize,
    cancelled: bool,
    /// With what keeps its name.
    module: OnceCell<(Module, Owned)>,
}

impl Checked {
    pub(super) fn new(
        file: &FileChecker,
        options: FileOptions,
        initial: Scope,
        whole: Rc<Whole>,
        inferred: usize,
        cancelled: bool,
    ) -> Self {
        let (store, identity, name) = (file.store.clone(), file.identity, file.name);
        Self { store, identity, name, options, initial, whole, inferred, cancelled, module: OnceCell::new() }
    }

    /// What the file declares or defines. Its types last as long as this check, or a later one that keeps them.
    pub fn module(&self) -> Module {
        let make = || {
            let stamps = self.whole.block.members.iter().flat_map(|member| member.typed.outcome.owned.stamps());
            let (path, name) = self.name.rsplit_once('.').unwrap_or(("", &self.name));
            let mut definer = Definer::new(&self.store, &super::NoUnits, self.identity);
            let ty = self.settled(ModTy::Signature(self.whole.block.signature()));
            let unit = definer.add_module(path.into(), name.into(), ty);
            (Module { unit, bound: Rc::new(stamps.copied().collect()), is_wrapped: false }, definer.owned)
        };
        self.module.get_or_init(make).0.clone()
    }

    /// Unbound names, and all else that has no error source. In the order of the text.
    pub fn faults(&self) -> Vec<(TextRange, Problem)> {
        let mut faults = Vec::new();
        for laid in self.layout().items.iter().filter(|laid| laid.has_faults) {
            faults
                .extend(laid.typed.outcome.faults.iter().map(|(span, problem)| (span + laid.offset, problem.clone())));
        }
        if self.is_compiled() {
            faults.extend(self.unit_faults());
        }
        faults.sort_by_key(|(span, _)| span.start());
        faults
    }

    /// What may be wrong: by something unknown, or in a file that may be for the toplevel, which allows more.
    pub fn notices(&self) -> Vec<(TextRange, Problem)> {
        let mut found = if self.is_compiled() { Vec::new() } else { self.unit_faults() };
        let mut doubts = FxHashSet::default();
        for laid in self.layout().items.iter().filter(|laid| laid.unchecked > 0) {
            // One place stands for all that rest on the same unknown thing.
            let is_first = |(_, problem): &&(TextRange, Problem)| match problem {
                Problem::InDoubt(doubt) => *doubt != Doubt::Unfinished && doubts.insert(*doubt),
                _ => true,
            };
            let notices = laid.typed.outcome.notices.iter().filter(is_first);
            found.extend(notices.map(|(span, problem)| (span + laid.offset, problem.clone())));
        }
        found
    }

    /// Where something fails that is no error, as it may be due to a repair of the syntax.
    pub fn excused(&self) -> Vec<TextRange> {
        let mut found = Vec::new();
        for laid in self.layout().items.iter().filter(|laid| laid.unchecked > 0) {
            let notices = laid.typed.outcome.notices.iter();
            found.extend(
                notices
                    .filter(|(_, it)| *it == Problem::InDoubt(Doubt::Unfinished))
                    .map(|(span, _)| span + laid.offset),
            );
        }
        found
    }

    /// The file cannot be for the toplevel.
    fn is_compiled(&self) -> bool {
        self.options.is_built || self.options.interface
    }

    /// What the compiler rejects and the toplevel allows.
    fn unit_faults(&self) -> Vec<(TextRange, Problem)> {
        let mut found = if self.options.ppx { Vec::new() } else { self.whole.block.naming_faults(&self.store) };
        let is_exported = self.options.signature.is_none() && !self.options.exports_nothing;
        if is_exported
            && self.layout().items.iter().any(|laid| laid.has_weak)
            && !self.is_failing()
            && !self.layout().items.iter().any(|laid| laid.has_faults || !laid.typed.outcome.is_sure)
        {
            self.at_end(|infer| self.find_weak(infer, &self.whole.block.signature(), &mut found));
        }
        found
    }

    /// Runs `work` on an inference that stands at the end of the file.
    fn at_end<T>(&self, work: impl FnOnce(&mut Infer) -> T) -> Option<T> {
        let (layout, last) = (self.layout(), self.layout().items.len().checked_sub(1)?);
        let world = Replay { layout, index: last + 1, changed: None, weak: None };
        let mut infer = Infer::new(self.context(last, (&super::NoUnits, &world, &[]), &[]), Mode::Check);
        infer.types.level = 1;
        Some(work(&mut infer))
    }

    fn find_weak(&self, infer: &mut Infer, signature: &Signature, found: &mut Vec<(TextRange, Problem)>) {
        for binding in signature.scope.visible().filter(|binding| !binding.borrowed) {
            match (&binding.entry, binding.key) {
                (Entry::Module(Mod { ty: ModTy::Signature(inner), .. }), _) => self.find_weak(infer, inner, found),
                (Entry::Value(value), Some((_, name))) => {
                    let weak = infer.ungeneralized(value).and_then(|(ty, _)| Some((self.binder(value)?, ty)));
                    found.extend(weak.map(|(span, ty)| (span, Problem::Weak { name, ty })));
                }
                _ => {}
            }
        }
    }

    fn binder(&self, value: &Value) -> Option<TextRange> {
        let Provenance::Item(origin) = value.source else { return None };
        let laid = &self.layout().items[self.layout().find(origin.item)?];
        let Bearer::Name(pat) = laid.typed.outcome.principal(origin)?.bearer else { return None };
        Some(laid.item.node(pat).span + laid.offset)
    }

    /// With what the file has made of its weak variables written in, since other files cannot look that up.
    fn settled(&self, ty: ModTy) -> ModTy {
        let ModTy::Signature(signature) = &ty else { return ty };
        if self.layout().weak.is_empty() {
            return ty;
        }
        let settle = |binding: &Binding| {
            let entry = match &binding.entry {
                Entry::Module(inner) if !binding.borrowed => {
                    Some(Entry::Module(Mod { ty: self.settled(inner.ty.clone()), ..*inner }))
                }
                Entry::Value(value) if value.scheme.has_weak() => self.at_end(|infer| {
                    let ty = infer.instantiate(value);
                    Entry::Value(Rc::new(Value::new(
                        infer.types.freeze(&[ty], Leftover::General).0,
                        Provenance::declared(value.home(), self.options.unit),
                    )))
                }),
                _ => None,
            };
            Binding { entry: entry.unwrap_or_else(|| binding.entry.clone()), ..*binding }
        };
        ModTy::Signature(Signature::new(signature.scope.bindings().iter().map(settle)))
    }

    /// Where the item with this key is.
    pub fn item_span(&self, key: u64) -> Option<TextRange> {
        let laid = &self.layout().items[self.layout().find(key)?];
        Some(TextRange::at(laid.offset, laid.item.len))
    }

    /// The key of the smallest item that covers `range`.
    pub fn item_at(&self, range: TextRange) -> Option<u64> {
        let covering =
            self.layout().items.iter().filter(|laid| TextRange::at(laid.offset, laid.item.len).contains_range(range));
        covering.min_by_key(|laid| laid.item.len).map(|laid| laid.typed.key)
    }

    /// Whether an item of this very version uses the unit.
    pub fn uses(&self, unit: crate::UnitKey) -> bool {
        self.layout().items.iter().any(|laid| laid.typed.outcome.dependencies.units.iter().any(|(own, _)| *own == unit))
    }

    /// Whether an item has a conflict.
    pub fn is_failing(&self) -> bool {
        self.layout().items.iter().any(|laid| laid.is_failing)
    }

    /// How many places got the unknown type.
    pub fn unchecked(&self) -> usize {
        self.layout().items.iter().map(|laid| laid.unchecked).sum()
    }

    pub fn skipped(&self) -> Skipped {
        let mut all = Skipped::default();
        self.layout().items.iter().filter(|laid| laid.has_skipped).for_each(|laid| all += laid.typed.outcome.skipped);
        all
    }

    /// The unknown thing for want of which most names are unknown or in doubt.
    pub fn greatest_lack(&self) -> Option<Doubt> {
        let mut counts = std::collections::BTreeMap::<Doubt, usize>::new();
        for &(lack, count) in self.layout().items.iter().flat_map(|laid| &laid.typed.outcome.lacks) {
            *counts.entry(lack).or_default() += count;
        }
        counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(lack, _)| lack)
    }

    /// How many items this check had to infer, not counting the modules around them.
    pub fn inferred(&self) -> usize {
        self.inferred
    }

    /// The check was cut short, and its answers mean nothing.
    pub fn cancelled(&self) -> bool {
        self.cancelled
    }

    pub(crate) fn layout(&self) -> &Layout {
        self.whole.layout()
    }

    pub(crate) fn frames(&self, index: usize) -> Vec<Frame<'_>> {
        self.layout().frames(&self.initial, index)
    }

    /// The surroundings of the `index`th item of the layout.
    pub(crate) fn context<'a>(
        &'a self,
        index: usize,
        (loader, world, frames): (&'a dyn Loader, &'a dyn World, &'a [Frame<'a>]),
        holes: &'a [NodeId],
    ) -> ItemContext<'a> {
        let laid = &self.layout().items[index];
        let (key, path) = (laid.typed.key, laid.typed.path);
        ItemContext {
            store: &self.store,
            loader,
            options: &self.options,
            world,
            frames,
            item: &laid.item,
            key,
            path,
            holes,
            known_faults: Some(&laid.typed.outcome.faults),
        }
    }

    /// The smallest expression, pattern or `val` at `offset`, and its type.
    pub fn type_at(&self, offset: TextSize, loader: &dyn Loader) -> Option<(TextRange, Shown)> {
        let layout = self.layout();
        let index = layout.items.iter().position(|laid| TextRange::at(laid.offset, laid.item.len).contains(offset))?;
        let (laid, frames) = (&layout.items[index], self.frames(index));
        let world = Replay { layout, index, changed: None, weak: None };
        let mut infer = Infer::new(self.context(index, (loader, &world, &frames), &[]), Mode::types(&laid.item));
        infer.run();
        let typed = laid.item.nodes.iter().zip(laid.item.ids().map(|id| infer.mode.type_of(id)));
        let here = typed
            .filter(|(node, _)| node.span.contains(offset - laid.offset) && !matches!(node.kind, NodeKind::Type(_)));
        let declared = infer.mode.declared_at(offset - laid.offset);
        let (span, ty) = declared.or_else(|| { here }.find_map(|(node, ty)| Some((node.span, ty?))))?;
        let mut printer = infer.printer();
        printer.shows_weak = true;
        Some((span + laid.offset, printer.show(ty)))
    }

    /// The values at the top of the file, as `ocamlc -i` lists them.
    pub fn values(&self, loader: &dyn Loader) -> Vec<(Name, Shown)> {
        let layout = self.layout();
        let Some(last) = layout.items.len().checked_sub(1) else { return Vec::new() };
        let world = Replay { layout, index: last + 1, changed: None, weak: None };
        let mut infer = Infer::new(self.context(last, (loader, &world, &[]), &[]), Mode::Check);
        infer.types.level = 1;
        let signature = self.whole.block.signature();
        let values = signature.scope.visible().filter_map(|binding| match (binding.key?, &binding.entry) {
            ((Namespace::Value, name), Entry::Value(value)) => Some((name, infer.instantiate(value))),
            _ => None,
        });
        let types: Vec<_> = values.collect();
        let mut printer = infer.printer();
        printer.shows_weak = true;
        types.into_iter().map(|(name, ty)| (name, printer.show_alone(ty))).collect()
    }
}
