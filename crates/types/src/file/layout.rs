//! A checked file as a flat list of items, any of which can be typed again where it stood.

use std::cell::OnceCell;
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use syntax::{Item, Name, Placed, TextSize};

use super::block::BlockItem;
use super::{Block, TypedItem};
use crate::env::{Binding, Frame, Origin, Scope, Value};
use crate::infer::{Inferred, World};
use crate::ty::WeakId;

/// A place in a block.
#[derive(Clone)]
struct Spot {
    nest: Rc<Nest>,
    position: usize,
}

/// A block's scope, and the place of the item that it is in.
struct Nest {
    scope: Rc<Scope>,
    parent: Option<Spot>,
}

/// What is asked of all items after each edit is copied here, where it lies close together.
#[derive(Clone)]
pub struct Laid {
    pub item: Arc<Item>,
    pub typed: Rc<TypedItem>,
    /// From the start of the file.
    pub offset: TextSize,
    /// Covers everything before it.
    pub prefix: u64,
    pub is_failing: bool,
    pub has_faults: bool,
    pub has_skipped: bool,
    pub has_weak: bool,
    pub unchecked: usize,
    spot: Spot,
}

#[derive(Clone, Default)]
pub struct Layout {
    /// In the order of inference: a module comes after its items.
    pub items: Vec<Laid>,
    /// Each weak variable that is fixed, with the index of the item that does it.
    pub weak: FxHashMap<WeakId, (usize, Rc<Value>)>,
    /// Where the items of each top-level member start, and where the last end.
    bounds: Vec<usize>,
    links: OnceCell<Links>,
}

/// Something that an item can depend on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Used {
    /// The principal types of the item with this key.
    Item(u64),
    Weak(WeakId),
}

/// The indices of items by their keys, and in order by what they use.
#[derive(Clone, Default)]
struct Links {
    keys: FxHashMap<u64, usize>,
    users: FxHashMap<Used, SmallVec<[u32; 4]>>,
}

fn uses(typed: &TypedItem) -> impl Iterator<Item = Used> {
    let dependencies = &typed.outcome.dependencies;
    dependencies.items.iter().copied().map(Used::Item).chain(dependencies.weak.iter().map(|&(id, _)| Used::Weak(id)))
}

impl Links {
    fn add(&mut self, index: usize, typed: &TypedItem) {
        self.keys.insert(typed.key, index);
        for used in uses(typed) {
            let users = self.users.entry(used).or_default();
            users.insert(users.partition_point(|&user| (user as usize) < index), index as u32);
        }
    }

    fn remove(&mut self, index: usize, typed: &TypedItem) {
        self.keys.remove(&typed.key);
        for used in uses(typed) {
            if let Entry::Occupied(mut users) = self.users.entry(used) {
                users.get_mut().retain(|user| *user as usize != index);
                if users.get().is_empty() {
                    users.remove();
                }
            }
        }
    }
}

fn lay(member: &BlockItem, nest: &Rc<Nest>, base: TextSize, items: &mut Vec<Laid>) {
    let (spot, offset) = (Spot { nest: nest.clone(), position: member.position }, base + member.placed.offset);
    let Inferred { blocks, faults, is_failing, unchecked, skipped, .. } = &member.typed.outcome;
    for block in blocks {
        let inner = Rc::new(Nest { scope: block.scope.clone(), parent: Some(spot.clone()) });
        block.members.iter().for_each(|member| lay(member, &inner, offset, items));
    }
    let (item, typed, has_faults) = (member.placed.item.clone(), member.typed.clone(), !faults.is_empty());
    let has_skipped = skipped.total() > 0;
    let has_weak = typed.outcome.principals.iter().any(|it| it.value.scheme.has_weak());
    items.push(Laid {
        item,
        typed,
        offset,
        prefix: member.prefix,
        is_failing: *is_failing,
        has_faults,
        has_skipped,
        has_weak,
        unchecked: *unchecked,
        spot,
    });
}

impl Layout {
    pub fn new(block: &Block) -> Self {
        let mut layout = Self { bounds: vec![0], ..Self::default() };
        let nest = Rc::new(Nest { scope: block.scope.clone(), parent: None });
        for member in &block.members {
            lay(member, &nest, TextSize::default(), &mut layout.items);
            layout.bounds.push(layout.items.len());
        }
        for (index, laid) in layout.items.iter().enumerate() {
            layout.weak.extend(laid.typed.outcome.weak().map(|(id, value)| (id, (index, value.clone()))));
        }
        layout
    }

    /// Moves the items of a top-level member.
    pub fn shift(&mut self, member: usize, from: TextSize, to: TextSize) {
        let items = &mut self.items[self.bounds[member]..self.bounds[member + 1]];
        items.iter_mut().for_each(|laid| laid.offset = laid.offset - from + to);
    }

    /// Puts in a new version of a top-level member that has the same effect, if it has as many items.
    pub fn replace(&mut self, index: usize, member: &BlockItem) -> bool {
        let (range, mut new) = (self.bounds[index]..self.bounds[index + 1], Vec::new());
        lay(member, &self.items[range.end - 1].spot.nest, TextSize::default(), &mut new);
        if new.len() != range.len() {
            return false;
        }
        if let Some(links) = self.links.get_mut() {
            let pairs = range.clone().zip(self.items[range.clone()].iter().zip(&new));
            let changed = pairs.filter(|(_, (old, new))| !Rc::ptr_eq(&old.typed, &new.typed));
            changed.clone().for_each(|(index, (old, _))| links.remove(index, &old.typed));
            changed.for_each(|(index, (_, new))| links.add(index, &new.typed));
        }
        self.items[range].swap_with_slice(&mut new);
        true
    }

    /// The weak variables that are fixed before a top-level member.
    pub fn weak_before(&self, member: usize) -> FxHashMap<WeakId, Rc<Value>> {
        let earlier = self.weak.iter().filter(|(_, (index, _))| *index < self.bounds[member]);
        earlier.map(|(&id, (_, value))| (id, value.clone())).collect()
    }

    pub fn find(&self, key: u64) -> Option<usize> {
        self.links().keys.get(&key).copied()
    }

    /// The indices of the items that use something, in order.
    pub fn users(&self, used: Used) -> &[u32] {
        self.links().users.get(&used).map_or(&[], SmallVec::as_slice)
    }

    fn links(&self) -> &Links {
        self.links.get_or_init(|| {
            let mut links = Links::default();
            self.items.iter().enumerate().for_each(|(index, laid)| links.add(index, &laid.typed));
            links
        })
    }

    /// What was in scope at an item, outermost first.
    pub fn frames<'a>(&'a self, initial: &'a Scope, index: usize) -> Vec<Frame<'a>> {
        let spots = std::iter::successors(Some(&self.items[index].spot), |spot| spot.nest.parent.as_ref());
        let frames = spots.map(|spot| Frame { scope: &spot.nest.scope, len: spot.position });
        let mut frames: Vec<Frame> = frames.chain([initial.frame()]).collect();
        frames.reverse();
        frames
    }
}

/// The world of an item that is typed again, where nested structures are as they were.
pub struct Replay<'a> {
    pub layout: &'a Layout,
    pub index: usize,
    /// Principal types that holes have changed.
    pub changed: Option<&'a FxHashMap<Origin, Rc<Value>>>,
    /// Weak variables that holes have fixed otherwise, or left open.
    pub weak: Option<&'a FxHashMap<WeakId, Option<Rc<Value>>>>,
}

impl World for Replay<'_> {
    fn principal(&self, origin: Origin) -> Option<Rc<Value>> {
        self.changed?.get(&origin).cloned()
    }

    fn weak(&self, id: WeakId) -> Option<Rc<Value>> {
        self.weak.and_then(|weak| weak.get(&id).cloned()).unwrap_or_else(|| {
            self.layout.weak.get(&id).filter(|(index, _)| *index < self.index).map(|(_, value)| value.clone())
        })
    }

    fn block(&self, index: usize, _: &[Placed], _: &[Binding], _: Name) -> Rc<Block> {
        let blocks = &self.layout.items[self.index].typed.outcome.blocks;
        blocks.get(index).cloned().unwrap_or_default()
    }
}
