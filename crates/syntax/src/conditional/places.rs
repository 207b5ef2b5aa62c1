//! Where the parts of a text with expanded macros are in the text that the user wrote.
//!
//! An argument keeps its place the first time that a macro's body uses it, if that keeps the order of the text. All
//! that a body adds lies at one point of the call. So spans nest and follow each other as they do in any other tree.

use std::hash::{DefaultHasher, Hasher};

use text_size::{TextRange, TextSize};

#[derive(Debug, Default)]
pub struct Places {
    /// In the order of both texts. Before the first, the texts are alike.
    segments: Vec<Segment>,
    regions: Vec<Region>,
}

/// A stretch of the expanded text, up to the next one.
#[derive(Clone, Copy, Debug, Default)]
struct Segment {
    expanded: u32,
    written: u32,
    /// The innermost region that it is in.
    region: Option<usize>,
}

/// The call of a macro, or an argument of one.
#[derive(Debug)]
struct Region {
    parent: Option<usize>,
    written: TextRange,
    /// For a call, what it expands to, without the blanks and parentheses at its ends.
    core: Option<TextRange>,
}

impl Places {
    pub const UNMOVED: &Self = &Self { segments: Vec::new(), regions: Vec::new() };

    /// Whether every part is where it was written.
    pub fn is_empty(&self) -> bool {
        self.segments.is_empty()
    }

    /// The call or the argument that is being expanded.
    pub(super) fn open_region(&self) -> Option<usize> {
        self.segments.last()?.region
    }

    /// Whether an argument that is written from `start` can keep its place.
    pub(super) fn is_ahead(&self, start: u32) -> bool {
        self.segments.last().is_some_and(|last| last.written <= start)
    }

    /// A call, or else an argument, starts at the end of `expanded`.
    pub(super) fn enter(&mut self, expanded: &str, written: TextRange, is_call: bool) {
        let end = TextSize::of(expanded);
        let core = is_call.then(|| TextRange::empty(end));
        self.regions.push(Region { parent: self.open_region(), written, core });
        let region = Some(self.regions.len() - 1);
        self.segments.push(Segment { expanded: end.into(), written: written.start().into(), region });
    }

    /// The open region ends where `expanded` does.
    pub(super) fn leave(&mut self, expanded: &str) {
        let Some(region) = self.open_region().map(|index| &mut self.regions[index]) else { return };
        if let Some(core) = &mut region.core {
            let rest = expanded[core.start().into()..].trim_start_matches(|it: char| it.is_whitespace() || it == '(');
            let inside = rest.trim_end_matches(|it: char| it.is_whitespace() || it == ')');
            *core = TextRange::at(TextSize::of(expanded) - TextSize::of(rest), TextSize::of(inside));
        }
        let (written, region) = (region.written.end().into(), region.parent);
        self.segments.push(Segment { expanded: expanded.len() as u32, written, region });
    }

    /// Where a range of the expanded text was written.
    pub fn written(&self, range: TextRange) -> TextRange {
        self.trace(range).0
    }

    /// Whether that place stands for the range and for nothing else, so that another text can be put there.
    pub fn is_exact(&self, range: TextRange) -> bool {
        self.trace(range).1
    }

    /// Where a written offset is in the expanded text.
    pub fn expanded(&self, at: TextSize) -> TextSize {
        let segment = self.last_where(|segment| segment.written <= at.into());
        let inside = if self.core(segment.region).is_some() { 0 } else { u32::from(at) - segment.written };
        TextSize::new(segment.expanded + inside)
    }

    /// A hash of how a range was laid out where it was written. `None` if no macro bears on it.
    pub fn layout(&self, range: TextRange) -> Option<u64> {
        let [start, end] = [range.start(), range.end()].map(u32::from);
        let inside = &self.segments[self.segments.partition_point(|segment| segment.expanded <= start)..];
        let inside = &inside[..inside.partition_point(|segment| segment.expanded < end)];
        if inside.is_empty() {
            self.last_where(|segment| segment.expanded <= start).region?;
        }
        let (written, mut hasher) = (self.written(range), DefaultHasher::new());
        hasher.write_u32(written.len().into());
        for segment in inside {
            hasher.write_u32(segment.expanded - start);
            hasher.write_u32(segment.written.wrapping_sub(written.start().into()));
        }
        Some(hasher.finish())
    }

    fn last_where(&self, holds: impl Fn(&Segment) -> bool) -> Segment {
        self.segments[..self.segments.partition_point(holds)].last().copied().unwrap_or_default()
    }

    fn core(&self, region: Option<usize>) -> Option<TextRange> {
        self.regions[region?].core
    }

    fn trace(&self, range: TextRange) -> (TextRange, bool) {
        let first = self.last_where(|segment| segment.expanded <= range.start().into());
        let last = self.last_where(|segment| segment.expanded < range.end().into());
        let (mut start, mut end) = (self.point(first, range.start()), self.point(last, range.end()));
        let (mut from, mut to) = (first.region, last.region);
        // An end that is also that of a macro's body is at the end of the call.
        if let Some(call) = to.filter(|_| self.core(to).is_some_and(|core| core.end() <= range.end())) {
            end = self.regions[call].written.end();
        }
        while let Some(call) = self.call_within(from, range) {
            (start, from) = (call.written.start(), call.parent);
        }
        while let Some(call) = self.call_within(to, range) {
            (end, to) = (call.written.end(), call.parent);
        }
        (TextRange::new(start, end.max(start)), from == to && self.core(from).is_none())
    }

    fn point(&self, segment: Segment, at: TextSize) -> TextSize {
        let inside = if self.core(segment.region).is_some() { 0 } else { u32::from(at) - segment.expanded };
        TextSize::new(segment.written + inside)
    }

    /// The call that a region is, or is an argument of, if `range` has all that it expands to.
    fn call_within(&self, region: Option<usize>, range: TextRange) -> Option<&Region> {
        let region = &self.regions[region?];
        let call = if region.core.is_some() { region } else { &self.regions[region.parent?] };
        range.contains_range(call.core?).then_some(call)
    }
}

/// The places of one item, in which spans are from the item's start.
#[derive(Clone, Copy)]
pub struct ItemPlaces<'a> {
    places: &'a Places,
    expanded: TextSize,
    written: TextRange,
}

impl<'a> ItemPlaces<'a> {
    /// `item` is a range of the expanded text.
    pub fn new(places: &'a Places, item: TextRange) -> Self {
        Self { places, expanded: item.start(), written: places.written(item) }
    }

    pub fn written(&self, span: TextRange) -> TextRange {
        let range = self.places.written(span + self.expanded);
        let inside = |at: TextSize| at.clamp(self.written.start(), self.written.end()) - self.written.start();
        TextRange::new(inside(range.start()), inside(range.end()))
    }

    pub fn is_exact(&self, span: TextRange) -> bool {
        self.places.is_exact(span + self.expanded)
    }

    pub fn expanded(&self, at: TextSize) -> TextSize {
        self.places.expanded(at + self.written.start()).max(self.expanded) - self.expanded
    }
}
