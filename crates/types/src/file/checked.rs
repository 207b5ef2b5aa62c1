//! What a check of one file found.

use std::cell::OnceCell;
use std::rc::Rc;

use syntax::ast::NodeKind;
use syntax::{Name, NodeId, TextRange, TextSize};

use super::patch::Whole;
use super::{FileOptions, Layout, Replay};
use crate::env::{Entry, Frame, Loader, ModTy, Module, Scope, Store, Template};
use crate::infer::{Infer, ItemContext, Mode, World};
use crate::{Namespace, Problem, Shown, Skipped};

pub struct Checked {
    store: Rc<Store>,
    options: FileOptions,
    initial: Scope,
    whole: Rc<Whole>,
    inferred: usize,
    cancelled: bool,
    module: OnceCell<Module>,
}

impl Checked {
    pub(super) fn new(
        store: &Rc<Store>,
        options: FileOptions,
        initial: Scope,
        whole: Rc<Whole>,
        inferred: usize,
        cancelled: bool,
    ) -> Self {
        Self { store: store.clone(), options, initial, whole, inferred, cancelled, module: OnceCell::new() }
    }

    /// What the file declares or defines. Its types last as long as this check, or a later one that keeps them.
    pub fn module(&self) -> Module {
        let make = || {
            let stamps = self.whole.block.members.iter().flat_map(|member| member.typed.outcome.owned.stamps());
            Module(Template {
                bound: Rc::new(stamps.copied().collect()),
                ty: ModTy::Signature(self.whole.block.signature()),
            })
        };
        self.module.get_or_init(make).clone()
    }

    /// Unbound names, and all else that has no error source. In the order of the text.
    pub fn faults(&self) -> Vec<(TextRange, Problem)> {
        let mut faults = Vec::new();
        for laid in self.layout().items.iter().filter(|laid| laid.has_faults) {
            faults
                .extend(laid.typed.outcome.faults.iter().map(|(span, problem)| (span + laid.offset, problem.clone())));
        }
        faults.sort_by_key(|(span, _)| span.start());
        faults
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

    /// The smallest expression or pattern at `offset`, and its type.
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
        let (span, ty) = { here }.find_map(|(node, ty)| Some((node.span, ty?)))?;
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
