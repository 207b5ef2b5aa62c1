//! Reads the later parts of a large file on other threads.
//!
//! A part starts at a guess. An item depends only on the text from its start, so one that the
//! main reader also arrives at is right, and a wrong guess only wastes work.

use std::collections::VecDeque;
use std::num::NonZero;
use std::ops::Range;
use std::sync::Arc;
use std::thread::{self, Scope, ScopedJoinHandle};

use crate::outline::{Chunk, PlacedChunk};

/// A smaller part does not repay the start of a thread.
const PART_BYTES: usize = 32 * 1024;
const MOST_PARTS: usize = 8;

#[derive(Default)]
pub struct Ahead<'scope> {
    /// By the offsets of their parts.
    readers: VecDeque<(u32, ScopedJoinHandle<'scope, Vec<PlacedChunk>>)>,
    read: Vec<PlacedChunk>,
}

/// All parts but the first. Each starts with a definition at the start of a line.
fn parts(text: &str) -> Vec<Range<u32>> {
    let count = match text.len() / PART_BYTES {
        0 | 1 => return Vec::new(),
        most => most.min(MOST_PARTS).min(thread::available_parallelism().map_or(1, NonZero::get)),
    };
    let starts_item = |&at: &usize| {
        ["\nlet ", "\ntype ", "\nval ", "\nmodule "]
            .iter()
            .any(|word| text.as_bytes()[at..].starts_with(word.as_bytes()))
    };
    let size = text.len() / count;
    let starts = (1..count).filter_map(|part| (part * size..(part + 1) * size).find(starts_item)).map(|at| at + 1);
    let bounds: Vec<u32> = starts.chain([text.len()]).map(|at| at as u32).collect();
    bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

impl<'scope> Ahead<'scope> {
    /// `read` gives the items that start in a range.
    pub fn start(
        scope: &'scope Scope<'scope, '_>,
        text: &str,
        read: impl Fn(Range<u32>) -> Vec<PlacedChunk> + Copy + Send + 'scope,
    ) -> Self {
        // The main reader does the part of a thread that cannot be started.
        let spawn =
            |part: Range<u32>| Some((part.start, thread::Builder::new().spawn_scoped(scope, move || read(part)).ok()?));
        Ahead { readers: parts(text).into_iter().filter_map(spawn).collect(), read: Vec::new() }
    }

    /// The top-level item at `offset`, if another thread reads it. Offsets must be asked in order.
    pub fn get(&mut self, offset: u32) -> Option<&Arc<Chunk>> {
        while self.readers.front().is_some_and(|&(start, _)| start <= offset) {
            let (_, reader) = self.readers.pop_front()?;
            self.read = reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        self.read.binary_search_by_key(&offset, |&(start, _)| start).ok().map(|index| &self.read[index].1)
    }
}
