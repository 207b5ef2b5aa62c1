//! What the parse before an edit can give to the next.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::edit::Splice;
use crate::grammar::Parse;
use crate::outline::{Body, Chunk, PlacedChunk};
use crate::{Item, Reading};

/// By default there is no previous parse, and there will be no next one.
#[derive(Default)]
pub struct Previous<'a> {
    old: Option<(&'a Body, Splice)>,
    /// By their hashes, the items near the edit, which may turn out to be unchanged.
    spare: FxHashMap<u64, &'a Chunk>,
    pub keeps_trees: bool,
    /// Those that get the tree of their definitions, whatever they cost.
    pub preferred: &'a [Reading],
}

impl<'a> Previous<'a> {
    pub fn empty() -> Self {
        Previous { keeps_trees: true, ..Self::default() }
    }

    pub fn new(body: &'a Body, edit: Splice) -> Self {
        let mut previous = Previous { old: Some((body, edit)), ..Self::empty() };
        previous.gather(body, 0, edit);
        previous
    }

    pub fn is_cold(&self) -> bool {
        self.old.is_none()
    }

    fn gather(&mut self, body: &'a Body, base: u32, edit: Splice) {
        for (offset, chunk) in body.chunks.iter().take_while(|(offset, _)| (base + offset) as usize <= edit.old_end) {
            if (base + offset + chunk.reach) as usize >= edit.start {
                self.spare.extend(chunk.item().map(|item| (item.hash, &**chunk)));
                chunk.bodies.iter().for_each(|body| self.gather(body, base + offset, edit));
            }
        }
    }

    /// The old items of one structure, from the one that is now at `start`, and its old offset.
    fn find(&self, start: u32) -> Option<(&'a [PlacedChunk], usize)> {
        let (mut body, edit) = self.old?;
        let old_start = match start as usize {
            // One byte more, because what precedes a `#` decides whether it is a line directive.
            start if start > edit.new_end => start - edit.new_end + edit.old_end,
            start if start <= edit.start => start,
            _ => return None,
        };
        let mut wanted = u32::try_from(old_start).ok()?;
        loop {
            let index = body.chunks.partition_point(|&(offset, _)| offset <= wanted).checked_sub(1)?;
            let (offset, chunk) = &body.chunks[index];
            if *offset == wanted {
                return Some((&body.chunks[index..], old_start));
            }
            wanted -= offset;
            body = chunk.bodies.iter().rfind(|body| body.chunks.first().is_some_and(|first| first.0 <= wanted))?;
        }
    }

    /// The consecutive items from `start` that the edit did not touch, with their new offsets.
    pub fn untouched(&self, start: u32) -> impl Iterator<Item = (u32, &'a Arc<Chunk>)> + use<'a> {
        let (chunks, old_start) = self.find(start).unwrap_or_default();
        let limit = match self.old {
            Some((_, edit)) if start as usize <= edit.start => edit.start,
            _ => usize::MAX,
        };
        let first = chunks.first().map_or(0, |&(offset, _)| offset);
        chunks
            .iter()
            .take_while(move |(offset, chunk)| old_start + ((offset - first + chunk.reach) as usize) < limit)
            .map(move |(offset, chunk)| (start + (offset - first), chunk))
    }

    /// An old item with this hash, and its tree. Each is given once, so that no two items share an `Arc`.
    pub fn same(&mut self, hash: u64) -> Option<(Arc<Item>, Option<Arc<Parse>>)> {
        self.spare.remove(&hash).and_then(|chunk| Some((Arc::clone(chunk.item()?), chunk.tree.clone())))
    }

    /// The last good tree of the item at `start`.
    pub fn tree(&self, start: u32) -> Option<Arc<Parse>> {
        self.find(start)?.0[0].1.tree.clone()
    }
}
