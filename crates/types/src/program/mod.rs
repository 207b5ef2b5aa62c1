//! A checked file, with the files that it depends on, as the search for error sources sees it.

mod conflict;
mod equalities;
mod index;
mod probe;
mod recheck;
mod references;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::{Item, Name, NodeId, TextRange, TextSize};

use crate::env::Loader;
use crate::file::{Checked, Replay, TypedItem, Used};
use crate::infer::{Bearer, Binder, Infer, Mode};
use crate::{
    Constraints, FileId, ItemId, Loc, Meaning, Namespace, OutOfScope, Probe, Problem, Recheck, Reference, Shown,
    Subject, TypePart, Visible, fingerprint,
};
use index::Indexes;
use recheck::{HoleEffects, Memo};

struct Part<'a> {
    checked: &'a Checked,
    loader: &'a dyn Loader,
    /// The number of its first item.
    first: usize,
    file: FileId,
}

/// The holes, the watched items, and the hole that is looked into.
type Question = (Vec<Loc>, Vec<ItemId>, Loc);

pub struct TypedProgram<'a> {
    /// The file being checked comes last.
    parts: Vec<Part<'a>>,
    count: usize,
    memo: RefCell<Memo>,
    /// The wording asks again what the weights did.
    probes: RefCell<FxHashMap<Question, Probe>>,
    indexes: Indexes,
    /// See [`Subject::spared_nodes`].
    spared: Cell<u64>,
}

impl<'a> TypedProgram<'a> {
    /// The first file is the one being checked. Each of the others comes after those that it uses.
    pub fn new(files: &[(&'a Checked, &'a dyn Loader)]) -> Self {
        let (mut parts, mut count) = (Vec::new(), 0);
        for file in (1..files.len()).chain((!files.is_empty()).then_some(0)) {
            let (checked, loader) = files[file];
            parts.push(Part {
                checked,
                loader,
                first: count,
                file: file.checked_sub(1).map_or(FileId::Checked, FileId::Dependency),
            });
            count += checked.layout().items.len();
        }
        let (memo, probes, indexes, spared) = Default::default();
        Self { parts, count, memo, probes, indexes, spared }
    }

    /// An item's file, and its index there.
    fn part_of(&self, id: ItemId) -> (&Part<'a>, usize) {
        let part = &self.parts[self.parts.partition_point(|part| part.first <= id.0 as usize) - 1];
        (part, id.0 as usize - part.first)
    }

    fn typed(&self, id: ItemId) -> &'a TypedItem {
        let (part, index) = self.part_of(id);
        &part.checked.layout().items[index].typed
    }

    /// The items that use something, in order.
    fn users_of(&self, used: Used) -> impl Iterator<Item = ItemId> {
        self.parts.iter().flat_map(move |part| {
            part.checked.layout().users(used).iter().map(|index| ItemId(part.first as u32 + index))
        })
    }

    /// Hands `work` an inference of the item that has not run yet, and that will visit `asked`.
    fn infer<T>(
        &self,
        id: ItemId,
        [holes, asked]: [&[NodeId]; 2],
        state: &HoleEffects,
        mode: Mode,
        work: impl FnOnce(Infer) -> T,
    ) -> T {
        let (part, index) = self.part_of(id);
        let (world, frames) = (self.world(id, state), part.checked.frames(index));
        let mut infer = Infer::new(part.checked.context(index, (part.loader, &world, &frames), holes), mode);
        self.skip_inert_parts(&mut infer, id, asked);
        work(infer)
    }

    /// They are known once the item has been expanded.
    fn skip_inert_parts<'s>(&'s self, infer: &mut Infer<'s>, id: ItemId, asked: &[NodeId]) {
        if let Some(expansion) = self.typed(id).expansion.get() {
            infer.skip_inert_parts(&expansion.inert, asked, &self.spared);
        }
    }

    fn pattern_of(&self, user: ItemId, binder: Binder) -> Option<Loc> {
        match binder {
            Binder::Pattern(node) => Some(Loc { item: user, node: node.into() }),
            Binder::OtherItem(origin) => {
                let item = self.find(origin.item)?;
                let Bearer::Name(node) = self.typed(item).outcome.principal(origin)?.bearer else { return None };
                Some(Loc { item, node: node.into() })
            }
        }
    }

    fn world<'s>(&'s self, id: ItemId, state: &'s HoleEffects) -> Replay<'s> {
        let (part, index) = self.part_of(id);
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
        let (part, index) = self.part_of(id);
        &part.checked.layout().items[index].item
    }

    fn offset(&self, id: ItemId) -> TextSize {
        let (part, index) = self.part_of(id);
        part.checked.layout().items[index].offset
    }

    fn file(&self, id: ItemId) -> FileId {
        self.part_of(id).0.file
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
        let users = [Used::Item(typed.key)].into_iter().chain(weak).flat_map(|used| self.users_of(used));
        users.fold(typed.version, |version, user| fingerprint((version, self.key(user))))
    }

    fn users(&self, id: ItemId) -> Vec<ItemId> {
        self.users_of(Used::Item(self.key(id))).collect()
    }

    fn failing(&self) -> Vec<ItemId> {
        let all = (0..).map(ItemId).zip(self.parts.iter().flat_map(|part| &part.checked.layout().items));
        all.filter(|(_, laid)| laid.is_failing).map(|(id, _)| id).collect()
    }

    fn faults(&self) -> Vec<(TextRange, Problem)> {
        self.parts.last().map_or_else(Vec::new, |part| part.checked.faults())
    }

    fn recheck(&self, holes: &[Loc], watched: &[ItemId]) -> Recheck {
        self.conflicts(&self.propagate(holes, watched, None), holes)
    }

    fn probe(&self, holes: &[Loc], watched: &[ItemId], at: Loc) -> Probe {
        let (mut probes, question) = (self.probes.borrow_mut(), (holes.to_vec(), watched.to_vec(), at));
        probes.entry(question).or_insert_with(|| self.look_into(holes, watched, at)).clone()
    }

    fn types_of(&self, holes: &[Loc], item: ItemId, nodes: &[NodeId]) -> Vec<Option<Shown>> {
        let state = self.propagate(holes, &[], Some(item));
        self.infer(item, [&holes_in(holes, item), nodes], &state, Mode::types(self.item(item)), |mut infer| {
            infer.run();
            nodes.iter().map(|&node| infer.mode.type_of(node).map(|ty| infer.printer().show(ty))).collect()
        })
    }

    fn binder(&self, at: Loc) -> Option<Loc> {
        let binder = *self.expansion(at.item).binders.get(&at.node)?;
        self.pattern_of(at.item, binder)
    }

    fn reference(&self, at: Loc) -> Option<Reference> {
        self.resolve(at)
    }

    fn home_before(&self, item: ItemId, name: Name) -> Option<u64> {
        self.before(item, |infer| infer.item_of_value(name))
    }

    fn values(&self, item: ItemId, modules: &[Name], wanted: &Shown) -> Vec<Rc<Visible>> {
        self.fitting_values(item, modules, wanted)
    }

    fn names(&self, item: ItemId, modules: &[Name], namespace: Namespace) -> Vec<Name> {
        self.member_names(item, modules, namespace)
    }

    fn submodules(&self, item: ItemId, modules: &[Name]) -> Vec<Name> {
        self.inner_modules(item, modules)
    }

    fn declares(&self, item: ItemId, modules: &[Name], namespace: Namespace, name: Name) -> bool {
        self.has_member(item, modules, namespace, name)
    }

    fn parts(&self, item: ItemId, ty: &Shown) -> Vec<TypePart> {
        self.parts_of_type(item, ty)
    }

    fn surroundings(&self, id: ItemId) -> u64 {
        let (part, index) = self.part_of(id);
        part.checked.layout().items[index].prefix
    }

    fn meaning(&self, at: Loc) -> Option<Meaning> {
        self.opened(at)
    }

    fn written(&self, at: Loc) -> Option<crate::Written> {
        self.compiled_source(at)
    }

    fn spared_nodes(&self) -> u64 {
        self.spared.get()
    }

    fn constraints(&self) -> Result<Constraints, OutOfScope> {
        self.equalities()
    }
}
