//! Typing an edited program, with the question and the answer in terms of the original.

use syntax::{Edit, Item, NodeId, Shift, TextRange};
use types::{Conflict, ItemId, Loc, Subject};

use super::{RelaxationId, Relaxations};
use crate::SearchError;

/// What is still wrong in the file being checked.
pub(crate) struct Left {
    pub(crate) conflicts: Vec<Conflict>,
    pub(crate) faults: Vec<TextRange>,
    /// The number of nodes in the items that still fail.
    pub(crate) work: u64,
}

/// `None` if the relaxations cannot be made together with the holes, or something is wrong in their own text.
pub(crate) fn recheck(
    original: &dyn Subject,
    relaxations: &dyn Relaxations,
    chosen: &[RelaxationId],
    holes: &[Loc],
) -> Result<Option<Left>, SearchError> {
    let proposals = relaxations.proposals();
    let mut edits: Vec<Edit> = chosen.iter().flat_map(|id| proposals[id.0].edits.clone()).collect();
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let mut left = None;
    relaxations.with_made(chosen, &mut |edited| {
        let shift = Shift::new(&edits);
        let back = Counterparts { from: edited, to: original, shift: shift.reversed() };
        left = what_is_left(&Counterparts { from: original, to: edited, shift }, &back, holes);
    })?;
    Ok(left)
}

fn what_is_left(forth: &Counterparts, back: &Counterparts, holes: &[Loc]) -> Option<Left> {
    let edited = forth.to;
    let untouched = |&at: &Loc| forth.location(at).filter(|_| !forth.shift.touches(forth.from.span(at)));
    let mut holes: Vec<Loc> = holes.iter().map(untouched).collect::<Option<_>>()?;
    holes.sort_unstable();
    let found = edited.recheck(&holes, &edited.failing());
    Some(Left {
        conflicts: found.conflicts.iter().map(|conflict| back.conflict(conflict)).collect::<Option<_>>()?,
        faults: edited.faults().into_iter().map(|(range, _)| back.shift.around(range)).collect::<Option<_>>()?,
        work: found.work,
    })
}

/// Whether neither the node before it nor its parent has its span, as a made-up node may.
fn is_alone(item: &Item, id: NodeId) -> bool {
    let mut neighbours = id.0.checked_sub(1).map(NodeId).into_iter().chain(item.node(id).parent);
    neighbours.all(|other| item.node(other).span != item.node(id).span)
}

/// The way from one version of a file to another.
struct Counterparts<'a> {
    from: &'a dyn Subject,
    to: &'a dyn Subject,
    shift: Shift,
}

impl Counterparts<'_> {
    fn location(&self, at: Loc) -> Option<Loc> {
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

    /// The item with the same key, or else the one that ends in the same place.
    fn item(&self, id: ItemId) -> Option<ItemId> {
        let whole = |subject: &dyn Subject, id| TextRange::at(subject.offset(id), subject.item(id).len);
        let span = self.shift.around(whole(self.from, id))?;
        let is_there = |&other: &ItemId| span.is_empty() || whole(self.to, other).intersect(span).is_some();
        let by_place = || self.to.own_items().into_iter().find(|&other| whole(self.to, other).contains_range(span));
        self.to.find(self.from.key(id)).filter(is_there).or_else(by_place)
    }

    /// Locations that have no counterpart are left out.
    fn conflict(&self, conflict: &Conflict) -> Option<Conflict> {
        let locations = |all: &[Loc]| {
            let mut found: Vec<Loc> = all.iter().filter_map(|&at| self.location(at)).collect();
            found.sort_unstable();
            found
        };
        let item = self.item(conflict.item)?;
        let span = match conflict.span.is_empty() {
            true => conflict.span,
            false => {
                self.shift.around(conflict.span + self.from.offset(conflict.item))?.checked_sub(self.to.offset(item))?
            }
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
