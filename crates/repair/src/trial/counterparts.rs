//! Finding the items, locations and conflicts of one version of a file in another.

use syntax::{Item, NodeId, Shift};
use types::{Conflict, ItemId, Loc, Subject};

/// The way from one version of a file to another.
pub(super) struct Counterparts<'a> {
    pub from: &'a dyn Subject,
    pub to: &'a dyn Subject,
    pub shift: Shift,
}

/// Whether neither the node before it nor its parent has its span, as a made-up node may.
fn is_alone(item: &Item, id: NodeId) -> bool {
    let mut neighbours = id.0.checked_sub(1).map(NodeId).into_iter().chain(item.node(id).parent);
    neighbours.all(|other| item.node(other).span != item.node(id).span)
}

impl Counterparts<'_> {
    pub fn reversed(&self) -> Self {
        Self { from: self.to, to: self.from, shift: self.shift.reversed() }
    }

    pub fn location(&self, at: Loc) -> Option<Loc> {
        let item = Some(self.from.item(at.item)).filter(|_| self.from.is_own(at.item))?;
        let other = self.item(at.item)?;
        if self.to.item(other).hash == item.hash {
            return Some(Loc { item: other, ..at });
        }
        let (span, edited) = (self.shift.around(self.from.span(at))?, self.to.item(other));
        // Most nodes keep their distance from the start of the item or from its end, and what is under them.
        let moved = (at.node.index() + edited.nodes.len()).checked_sub(item.nodes.len());
        let guesses = [at.node.index()].into_iter().chain(moved).filter(|&index| index < edited.nodes.len());
        let is_it =
            |guess: &Loc| self.to.span(*guess) == span && edited.node(guess.node).extent == item.node(at.node).extent;
        guesses
            .map(|index| Loc { item: other, node: NodeId(index as u32) })
            .find(|guess| is_it(guess) && is_alone(edited, guess.node))
            .or_else(|| {
                let own = item.node(at.node).span;
                let inner = item.subtree(at.node).filter(|&id| id != at.node && item.node(id).span == own).count();
                self.to.locate(span, inner)
            })
    }

    /// The item with the same key, or else the one that is in the same place.
    pub fn item(&self, id: ItemId) -> Option<ItemId> {
        let whole = self.from.item_span(id);
        let span = self.shift.around(whole).unwrap_or_else(|| self.shift.covering(whole));
        let is_there = |&other: &ItemId| span.is_empty() || self.to.item_span(other).intersect(span).is_some();
        let by_place = || self.to.own_items().into_iter().find(|&other| self.to.item_span(other).contains_range(span));
        self.to.find(self.from.key(id)).filter(is_there).or_else(by_place)
    }

    /// Locations that have no counterpart are left out. `None` if the place of failure has none.
    pub fn conflict(&self, conflict: &Conflict) -> Option<Conflict> {
        let locations = |all: &[Loc]| {
            let mut found: Vec<Loc> = all.iter().filter_map(|&at| self.location(at)).collect();
            found.sort_unstable();
            found
        };
        let item = self.item(conflict.item)?;
        let span = match conflict.span.is_empty() {
            true => conflict.span,
            false => self.shift.around(self.from.failure_span(conflict))?.checked_sub(self.to.offset(item))?,
        };
        Some(Conflict {
            core: locations(&conflict.core),
            support: locations(&conflict.support),
            given: locations(&conflict.given),
            item,
            node: conflict.node.and_then(|node| self.location(Loc { item: conflict.item, node })).map(|at| at.node),
            span,
            problem: conflict.problem.clone(),
        })
    }
}
