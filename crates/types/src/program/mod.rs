//! A checked file, with the files that it depends on, as the search for error sources sees it.

mod conflict;
mod equalities;
mod probe;
mod recheck;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::{Item, NodeId, TextSize};

use crate::env::{Loader, Origin};
use crate::file::{Checked, Replay, Typed};
use crate::infer::Infer;
use crate::ty::WeakId;
use crate::{Constraints, ItemId, Loc, OutOfScope, Probe, Recheck, Shown, Subject, fingerprint};
use recheck::{Memo, State};

struct Part<'a> {
    checked: &'a Checked,
    loader: &'a dyn Loader,
    /// The number of its first item.
    first: usize,
    /// Its number for [`Subject::file`].
    file: usize,
}

/// Which items depend on which.
#[derive(Default)]
struct Users {
    /// By the key of the item whose principal types they use.
    of_item: FxHashMap<u64, Vec<ItemId>>,
    of_weak: FxHashMap<WeakId, Vec<ItemId>>,
}

type Binders = FxHashMap<NodeId, Result<NodeId, Origin>>;

pub struct Program<'a> {
    /// The file being checked comes last.
    parts: Vec<Part<'a>>,
    count: usize,
    keys: OnceCell<FxHashMap<u64, ItemId>>,
    users: OnceCell<Users>,
    memo: RefCell<Memo>,
    binders: RefCell<FxHashMap<ItemId, Binders>>,
}

impl<'a> Program<'a> {
    /// The first file is the one being checked. Each of the others comes after those that it uses.
    pub fn new(files: &[(&'a Checked, &'a dyn Loader)]) -> Self {
        let (mut parts, mut count) = (Vec::new(), 0);
        for file in (1..files.len()).chain((!files.is_empty()).then_some(0)) {
            let (checked, loader) = files[file];
            parts.push(Part { checked, loader, first: count, file });
            count += checked.layout().items.len();
        }
        let (keys, users, memo, binders) = Default::default();
        Self { parts, count, keys, users, memo, binders }
    }

    /// An item's file, and its index there.
    fn locate(&self, id: ItemId) -> (&Part<'a>, usize) {
        let part = &self.parts[self.parts.partition_point(|part| part.first <= id.0 as usize) - 1];
        (part, id.0 as usize - part.first)
    }

    fn typed(&self, id: ItemId) -> &'a Typed {
        let (part, index) = self.locate(id);
        &part.checked.layout().items[index].typed
    }

    fn all(&self) -> impl Iterator<Item = (ItemId, &'a Rc<Typed>)> {
        let typed = self.parts.iter().flat_map(|part| &part.checked.layout().items).map(|laid| &laid.typed);
        (0..).map(ItemId).zip(typed)
    }

    fn users(&self) -> &Users {
        self.users.get_or_init(|| {
            let mut users = Users::default();
            for (id, typed) in self.all() {
                let dependencies = &typed.outcome.dependencies;
                dependencies.items.iter().for_each(|&key| users.of_item.entry(key).or_default().push(id));
                dependencies.weak.iter().for_each(|&(weak, _)| users.of_weak.entry(weak).or_default().push(id));
            }
            users
        })
    }

    /// Hands `work` an inference of the item that has not run yet.
    fn infer<T>(&self, id: ItemId, holes: &[NodeId], state: &State, reasons: bool, work: impl FnOnce(Infer) -> T) -> T {
        let (part, index) = self.locate(id);
        let (world, frames) = (self.world(id, state), part.checked.frames(index));
        let mut infer = Infer::new(part.checked.context(index, (part.loader, &world, &frames), holes), reasons);
        infer.known_faults = Some(&self.typed(id).outcome.faults);
        work(infer)
    }

    fn world<'s>(&'s self, id: ItemId, state: &'s State) -> Replay<'s> {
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

impl Subject for Program<'_> {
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
        self.keys.get_or_init(|| self.all().map(|(id, typed)| (typed.key, id)).collect()).get(&key).copied()
    }

    fn version(&self, id: ItemId) -> u64 {
        let (typed, users) = (self.typed(id), self.users());
        let weak = typed.outcome.dependencies.weak.iter().filter_map(|(weak, _)| users.of_weak.get(weak));
        let users = users.of_item.get(&typed.key).into_iter().chain(weak).flatten();
        users.fold(typed.version, |version, &user| fingerprint((version, self.key(user))))
    }

    fn failing(&self) -> Vec<ItemId> {
        self.all().filter(|(_, typed)| typed.outcome.is_failing).map(|(id, _)| id).collect()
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
            self.infer(at.item, &[], &State::default(), false, |mut infer| {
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
