//! A checked file as a flat list of items, any of which can be typed again where it stood.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use syntax::{Item, Name, Placed, TextSize};

use super::{Block, Typed};
use crate::env::{Binding, Frame, Origin, Scope, Value};
use crate::infer::World;
use crate::ty::WeakId;

/// A place in one of the layout's blocks.
#[derive(Clone, Copy)]
struct Spot {
    block: usize,
    position: usize,
}

pub struct Laid {
    pub item: Arc<Item>,
    pub typed: Rc<Typed>,
    /// From the start of the file.
    pub offset: TextSize,
    spot: Spot,
}

#[derive(Default)]
pub struct Layout {
    /// In the order of inference: a module comes after its items.
    pub items: Vec<Laid>,
    /// Each weak variable that is fixed, with the index of the item that does it.
    pub weak: FxHashMap<WeakId, (usize, Rc<Value>)>,
    blocks: Vec<(Rc<Block>, Option<Spot>)>,
}

impl Layout {
    pub fn new(block: &Rc<Block>) -> Self {
        let mut layout = Self::default();
        layout.add(block, None, TextSize::default());
        layout
    }

    fn add(&mut self, block: &Rc<Block>, parent: Option<Spot>, base: TextSize) {
        let index = self.blocks.len();
        self.blocks.push((block.clone(), parent));
        for member in &block.members {
            let (spot, offset) = (Spot { block: index, position: member.position }, base + member.placed.offset);
            member.typed.outcome.blocks.iter().for_each(|inner| self.add(inner, Some(spot), offset));
            self.weak.extend(member.typed.outcome.weak().map(|(id, value)| (id, (self.items.len(), value.clone()))));
            self.items.push(Laid { item: member.placed.item.clone(), typed: member.typed.clone(), offset, spot });
        }
    }

    /// What was in scope at an item, outermost first.
    pub fn frames<'a>(&'a self, initial: &'a Scope, index: usize) -> Vec<Frame<'a>> {
        let spots = std::iter::successors(Some(self.items[index].spot), |spot| self.blocks[spot.block].1);
        let frames = spots.map(|spot| Frame { scope: &self.blocks[spot.block].0.scope, len: spot.position });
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
        blocks.get(index).unwrap_or(&self.layout.blocks[0].0).clone()
    }
}
