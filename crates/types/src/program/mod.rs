//! A checked file, with the files that it depends on, as the search for error sources sees it.

mod conflict;
mod equalities;
mod probe;
mod recheck;

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use syntax::{Item, NodeId, TextSize};

use crate::env::{Loader, Origin};
use crate::file::{Checked, Replay, TypedItem, Used};
use crate::infer::Infer;
use crate::{Constraints, ItemId, Loc, OutOfScope, Probe, Recheck, Shown, Subject, fingerprint};
use recheck::{HoleEffects, Memo};

struct Part<'a> {
    checked: &'a Checked,
    loader: &'a dyn Loader,
    /// The number of its first item.
    first: usize,
    /// Its number for [`Subject::file`].
    file: usize,
}

type Binders = FxHashMap<NodeId, Result<NodeId, Origin>>;

pub struct TypedProgram<'a> {
    /// The file being checked comes last.
    parts: Vec<Part<'a>>,
    count: usize,
    memo: RefCell<Memo>,
    binders: RefCell<FxHashMap<ItemId, Binders>>,
}

impl<'a> TypedProgram<'a> {
    /// The first file is the one being checked. Each of the others comes after those that it uses.
    pub fn new(files: &[(&'a Checked, &'a dyn Loader)]) -> Self {
        let (mut parts, mut count) = (Vec::new(), 0);
        for file in (1..files.len()).chain((!files.is_empty()).then_some(0)) {
            let (checked, loader) = files[file];
            parts.push(Part { checked, loader, first: count, file });
            count += checked.layout().items.len();
        }
        let (memo, binders) = Default::default();
        Self { parts, count, memo, binders }
    }

    /// An item's file, and its index there.
    fn locate(&self, id: ItemId) -> (&Part<'a>, usize) {
        let part = &self.parts[self.parts.partition_point(|part| part.first <= id.0 as usize) - 1];
        (part, id.0 as usize - part.first)
    }

    fn typed(&self, id: ItemId) -> &'a TypedItem {
        let (part, index) = self.locate(id);
        &part.checked.layout().items[index].typed
    }

    /// The items that use something, in order.
    fn users(&self, used: Used) -> impl Iterator<Item = ItemId> {
        self.parts.iter().flat_map(move |part| {
            part.checked.layout().users(used).iter().map(|index| ItemId(part.first as u32 + index))
        })
    }

    /// Hands `work` an inference of the item that has not run yet.
    fn infer<T>(
        &self,
        id: ItemId,
        holes: &[NodeId],
        state: &HoleEffects,
        reasons: bool,
        work: impl FnOnce(Infer) -> T,
    ) -> T {
        let (part, index) = self.locate(id);
        let (world, frames) = (self.world(id, state), part.checked.frames(index));
        let mut infer = Infer::new(part.checked.context(index, (part.loader, &world, &frames), holes), reasons);
        infer.known_faults = Some(&self.typed(id).outcome.faults);
        work(infer)
    }

    fn world<'s>(&'s self, id: ItemId, state: &'s HoleEffects) -> Replay<'s> {
        let (part, index) = self.locate(id);
        Replay { layout: part.checked.layout(), index, changed: Some(&state.changed), weak: Some(&state.weak) }
    }
}

/// The holes of one item, sorted.
fn holes_in(holes: &[Loc], item: ItemId) -> Vec<NodeId> {
    let mut nodes: Vec<NodeId> = holes.iter().filter(|at| at.item == item).map(|at| at.node).collect();
    nodes.sort_unstable();
    nodes
}

impl Subject for TypedProgram<'_> {
    fn item_count(&self) -> usize {
        self.count
    }

    fn item(&self, id: ItemId) -> &Item {
        let (part, index) = self.locate(id);
        &part.checked.layout().items[index].item
    }

    fn offset(&self, id: ItemId) -> TextSize {
        let (part, index) = self.locate(id);
        part.checked.layout().items[index].offset
    }

    fn file(&self, id: ItemId) -> usize {
        self.locate(id).0.file
    }

    fn key(&self, id: ItemId) -> u64 {
        self.typed(id).key
    }

    fn find(&self, key: u64) -> Option<ItemId> {
        let find = |part: &Part| Some(ItemId((part.first + part.checked.layout().find(key)?) as u32));
        self.parts.iter().rev().find_map(find)
    }

    fn version(&self, id: ItemId) -> u64 {
        let typed = self.typed(id);
        let weak = typed.outcome.dependencies.weak.iter().map(|&(weak, _)| Used::Weak(weak));
        let users = [Used::Item(typed.key)].into_iter().chain(weak).flat_map(|used| self.users(used));
        users.fold(typed.version, |version, user| fingerprint((version, self.key(user))))
    }

    fn failing(&self) -> Vec<ItemId> {
        let all = (0..).map(ItemId).zip(self.parts.iter().flat_map(|part| &part.checked.layout().items));
        all.filter(|(_, laid)| laid.is_failing).map(|(id, _)| id).collect()
    }

    fn recheck(&self, holes: &[Loc], watched: &[ItemId]) -> Recheck {
        self.conflicts(&self.propagate(holes, watched, None), holes)
    }

    fn probe(&self, holes: &[Loc], watched: &[ItemId], at: Loc) -> Probe {
        self.look_into(holes, watched, at)
    }

    fn types_of(&self, holes: &[Loc], item: ItemId, nodes: &[NodeId]) -> Vec<Option<Shown>> {
        let state = self.propagate(holes, &[], Some(item));
        self.infer(item, &holes_in(holes, item), &state, false, |mut infer| {
            infer.node_types = Some(vec![None; self.item(item).nodes.len()]);
            infer.run();
            let types = infer.node_types.take().unwrap_or_default();
            nodes.iter().map(|node| Some(infer.printer().show(types.get(node.index()).copied()??))).collect()
        })
    }

    fn binder(&self, at: Loc) -> Option<Loc> {
        let find_all = || {
            self.infer(at.item, &[], &HoleEffects::default(), false, |mut infer| {
                infer.binders = Some(Binders::default());
                infer.run();
                infer.binders.unwrap_or_default()
            })
        };
        match *self.binders.borrow_mut().entry(at.item).or_insert_with(find_all).get(&at.node)? {
            Ok(node) => Some(Loc { node, ..at }),
            Err(origin) => {
                let item = self.find(origin.item)?;
                Some(Loc { item, node: self.typed(item).outcome.principal(origin)?.subject.ok()? })
            }
        }
    }

    fn constraints(&self) -> Result<Constraints, OutOfScope> {
        self.equalities()
    }
}
