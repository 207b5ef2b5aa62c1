//! The usual edit changes the inside of an item and nothing that others see. Then the last result
//! is patched in place, and no other item is visited.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use syntax::Placed;

use super::block::{Pass, Surroundings, item_key, title};
use super::{Block, Layout};
use crate::env::Frame;

/// A typed file.
#[derive(Clone)]
pub struct Whole {
    pub block: Block,
    layout: OnceCell<Layout>,
    /// Covers all but the items that it was checked under. `None` if some items are not up to date.
    pub setting: Option<u64>,
}

impl Whole {
    pub fn new(block: Block, setting: Option<u64>) -> Self {
        Self { block, layout: OnceCell::new(), setting }
    }

    pub fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::new(&self.block))
    }

    /// Brings the first members up to date with `items`, and says whether that was enough.
    /// If not, what it has inferred stays as a cache for a pass over all items.
    pub fn patch(&mut self, session: &Pass, around: Surroundings, items: &[Placed]) -> bool {
        let setting = self.setting.take();
        for (index, placed) in items.iter().enumerate() {
            if self.block.members[index].placed.offset != placed.offset {
                let from = std::mem::replace(&mut self.block.members[index].placed.offset, placed.offset);
                self.layout.get_mut().into_iter().for_each(|layout| layout.shift(index, from, placed.offset));
            }
            let is_same = Arc::ptr_eq(&self.block.members[index].placed.item, &placed.item);
            if !is_same && !self.retype(session, around, index, placed) {
                self.layout.take();
                return false;
            }
        }
        self.setting = setting;
        true
    }

    fn retype(&mut self, session: &Pass, around: Surroundings, index: usize, placed: &Placed) -> bool {
        let Some(key) = self.key_after_edit(around.key, index, placed) else { return false };
        let member = &self.block.members[index];
        *session.weak.borrow_mut() = self.layout().weak_before(index);
        let frames = [around.frames, &[Frame { scope: &self.block.scope, len: member.position }]].concat();
        let around = Surroundings { frames: &frames, key, prefix: member.prefix, ..around };
        let typed = session.item(around, &placed.item, Some(&member.typed).filter(|old| old.key == key));
        let is_contained = typed.effect == member.typed.effect && !session.options.is_cancelled();
        let member = &mut self.block.members[index];
        (member.placed, member.typed) = (placed.clone(), Rc::clone(&typed));
        if is_contained && !self.layout.get_mut().is_some_and(|layout| layout.replace(index, member)) {
            self.layout.take();
        }
        is_contained
    }

    /// `None` if the edit may change the keys of other items, which count those with the same title.
    fn key_after_edit(&self, file: u64, index: usize, placed: &Placed) -> Option<u64> {
        let member = &self.block.members[index];
        let (old, new) = (title(&member.placed.item), title(&placed.item));
        if old == new {
            return Some(member.typed.key);
        }
        let is_free = |title, count| self.layout().find(item_key(file, title, count)).is_none();
        (is_free(old, 2) && is_free(new, 1)).then(|| item_key(file, new, 1))
    }
}
