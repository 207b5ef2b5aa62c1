//! What the search for error sources may ask of a typed program.

use std::rc::Rc;

use syntax::{Item, Name, NodeId, TextRange, TextSize};

use crate::{Constraints, Meaning, Namespace, OutOfScope, Parts, Problem, Reference, Shown, TypePart, Visible};

/// An item of a program, nested ones included, numbered in the order of inference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileId {
    /// The file being checked.
    Checked,
    /// One of the files that it depends on, by its index among them.
    Dependency(usize),
}

/// A location: an expression, a pattern or an annotation that a hole can replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Loc {
    pub item: ItemId,
    pub node: NodeId,
}

/// A reason why the program is ill typed. Every error source that contains all of
/// `given` masks one of `core` or `support`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The locations that the clashing types flow through. Sorted.
    pub core: Vec<Loc>,
    /// Their ancestors, and what kept a type from being generalized or chose a
    /// field or a label. Sorted, and disjoint from `core`.
    pub support: Vec<Loc>,
    /// Holes that may have caused the clash by taking away a type that inference
    /// relied on. Almost always empty.
    pub given: Vec<Loc>,
    /// The item where inference fails.
    pub item: ItemId,
    /// The node where it fails, which is what the compiler blames; `None` for a declaration.
    pub node: Option<NodeId>,
    /// The span of that node or declaration, relative to `item`.
    pub span: TextRange,
    pub problem: Problem,
}

impl Conflict {
    /// Whether both are failures of one place. All those of a signature show at that signature.
    pub fn fails_like(&self, other: &Self) -> bool {
        (self.item, self.span) == (other.item, other.span)
            && self.problem.member().map(|member| &member.path) == other.problem.member().map(|member| &member.path)
    }
}

/// The result of typing a program with holes.
#[derive(Clone, Debug, Default)]
pub struct Recheck {
    /// In the order of inference. Empty when all the items concerned are well typed.
    pub conflicts: Vec<Conflict>,
    /// The items that were typed: those watched, those with holes, and the users of
    /// any definition whose type the holes changed. Sorted.
    pub typed: Vec<ItemId>,
    /// The expansion set: other items whose principal types took part in a conflict,
    /// and were replaced by the locations behind them. Sorted.
    pub expanded: Vec<ItemId>,
    /// How many rounds of expansion had to infer a definition again, for want of a kept one.
    pub expansion_rounds: u32,
    /// The number of nodes in `typed`: a measure of effort that no cache affects.
    pub work: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    pub parts: Box<Parts>,
    /// The locations that carry each part here, from the nearest to the one that introduces it.
    pub has_trail: Vec<Loc>,
    pub wanted_trail: Vec<Loc>,
}

/// What a hole replaced, beside what the rest of the program needs there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Probe {
    /// The type that the rest of the program gives the hole.
    pub wanted: Shown,
    /// The type of the replaced text on its own, skipping over any error inside it.
    pub has: Shown,
    /// The first error inside the replaced text, if it is ill typed on its own.
    pub inner: Option<Problem>,
    /// Where `has` and `wanted` disagree, if they do.
    pub mismatch: Option<Mismatch>,
    /// The values that the item itself has bound there, nearest first. Their type variables are those of `has` and
    /// `wanted`.
    pub variables: Rc<[Rc<Visible>]>,
    /// The modules that the item itself has opened there, with dots.
    pub opened: Vec<Name>,
}

/// A typed program. Every answer is a function of the text and the arguments alone.
pub trait Subject {
    fn item_count(&self) -> usize;

    fn item(&self, id: ItemId) -> &Item;

    /// Where the item starts in its file.
    fn offset(&self, id: ItemId) -> TextSize;

    fn file(&self, id: ItemId) -> FileId;

    /// Whether the item is in the file being checked.
    fn is_own(&self, id: ItemId) -> bool {
        self.file(id) == FileId::Checked
    }

    /// The items of the file being checked.
    fn own_items(&self) -> Vec<ItemId> {
        (0..self.item_count() as u32).map(ItemId).filter(|&id| self.is_own(id)).collect()
    }

    /// Names the item across edits, for as long as it keeps its name and its module.
    fn key(&self, id: ItemId) -> u64;

    /// The item with this [`Subject::key`].
    fn find(&self, key: u64) -> Option<ItemId>;

    /// Changes whenever the item's text does, or a type that it uses, or the set of
    /// items that use it.
    fn version(&self, id: ItemId) -> u64;

    /// The items that use what this one defines.
    fn users(&self, id: ItemId) -> Vec<ItemId>;

    /// The items that are ill typed without holes, in order. Inference skips over a
    /// clash and goes on, so each still has a type for later items to use.
    fn failing(&self) -> Vec<ItemId>;

    /// What is wrong in the file being checked and has no error source, such as unbound names.
    fn faults(&self) -> Vec<(TextRange, Problem)>;

    /// Types the `watched` items, those with `holes`, and all that the holes affect.
    fn recheck(&self, holes: &[Loc], watched: &[ItemId]) -> Recheck;

    /// Compares the text at `at`, which is one of `holes`, with its hole. Uses in
    /// the `watched` items count towards what is wanted of a definition.
    fn probe(&self, holes: &[Loc], watched: &[ItemId], at: Loc) -> Probe;

    /// The types of some expressions and patterns of one item; `None` under a hole.
    fn types_of(&self, holes: &[Loc], item: ItemId, nodes: &[NodeId]) -> Vec<Option<Shown>>;

    /// The pattern that binds the name used at `at`, if it is in the program.
    fn binder(&self, at: Loc) -> Option<Loc>;

    /// What the value, constructor, field or type that is named at `at` was resolved to.
    fn reference(&self, at: Loc) -> Option<Reference>;

    /// The key of the earlier item whose `let` binds this value at the start of `item`. It does not type the item.
    fn home_before(&self, item: ItemId, name: Name) -> Option<u64>;

    /// The values that `item` could name after these `modules`, or else by a name alone, and whose head types allow them
    /// to be `wanted`. Labelled parameters are not looked at. The latest come first.
    fn values(&self, item: ItemId, modules: &[Name], wanted: &Shown) -> Vec<Rc<Visible>>;

    /// Likewise, all the names of a namespace.
    fn names(&self, item: ItemId, modules: &[Name], namespace: Namespace) -> Vec<Name>;

    /// Likewise, the modules that have contents and are no other compilation units.
    fn submodules(&self, item: ItemId, modules: &[Name]) -> Vec<Name>;

    /// Whether `modules` is the path of a module for `item`, and that module surely has the name.
    fn declares(&self, item: ItemId, modules: &[Name], namespace: Namespace, name: Name) -> bool;

    /// The constructors or the fields of a type, as `item` sees them.
    fn parts(&self, item: ItemId, ty: &Shown) -> Vec<TypePart>;

    /// Changes whenever anything does that the item could name.
    fn surroundings(&self, id: ItemId) -> u64;

    /// What the name used at `at` means, if it came through an `open` other than that of `Stdlib`.
    fn meaning(&self, at: Loc) -> Option<Meaning>;

    /// Where the value that is named at `at` is declared, if it comes from a compiled interface.
    fn written(&self, at: Loc) -> Option<crate::Written>;

    /// How many nodes the answers so far did not type again, as they lie in inert parts.
    fn spared_nodes(&self) -> u64;

    /// The paper's guarded equalities for the whole file.
    fn constraints(&self) -> Result<Constraints, OutOfScope>;

    /// The node of the file being checked that has this span. Of several, `which` counts from the innermost.
    fn locate(&self, span: TextRange, which: usize) -> Option<Loc> {
        let covering = |&id: &ItemId| self.item_span(id).contains_range(span);
        // A module comes after its items.
        let item = self.own_items().into_iter().find(covering)?;
        let (tree, relative) = (self.item(item), span - self.offset(item));
        Some(Loc { item, node: tree.ids().filter(|&id| tree.node(id).span == relative).nth(which)? })
    }

    /// The span of an item in its file.
    fn item_span(&self, id: ItemId) -> TextRange {
        TextRange::at(self.offset(id), self.item(id).len)
    }

    /// Where inference fails with this conflict, in the file of its item.
    fn failure_span(&self, conflict: &Conflict) -> TextRange {
        conflict.span + self.offset(conflict.item)
    }

    /// The span of a location in its file.
    fn span(&self, at: Loc) -> TextRange {
        self.item(at.item).node(at.node).span + self.offset(at.item)
    }
}
