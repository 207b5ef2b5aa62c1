//! Where a location lies in the conflicts, and from where inference fails.

use syntax::{Item, NodeId};
use types::{Conflict, Loc, Problem, Subject};

use super::form::{self, HORIZON, Kind, Role};
use super::typing::{self, Outermost, Trouble, TypicalEdit};
use crate::Trial;
use crate::explorer::is_suspect;
use crate::features;

features! {
    /// "The failure" is that of the first conflict that the location is in, else of the first of all.
    Whereabouts {
        conflicts: usize,
        share_hit: f32,
        share_in_core: f32,
        first_hit: Option<usize>,
        core_size: usize,
        core_items: usize,
        /// The share of the core that comes before the location.
        core_rank: f32,
        core_inside: usize,
        parent_in_core: bool,
        in_failing_item: bool,
        /// The steps from the location up to what it shares with the failure, and down from there.
        steps_up: Option<usize>,
        steps_down: Option<usize>,
        meeting_kind: Option<Kind>,
        nodes_after_failure: Option<i64>,
        is_a_failure: bool,
        failures_inside: usize,
        failures_in_parent: usize,
        trouble: Trouble,
        failure_kind: Option<Kind>,
        failure_role: Option<Role>,
        failure_has: Option<Outermost>,
        failure_wanted: Option<Outermost>,
        failure_edit: Option<TypicalEdit>,
    }
}

/// What is said of one conflict's failure, whatever the location.
pub(super) struct FailurePoint {
    heads: Option<(Outermost, Outermost, TypicalEdit)>,
    core_items: usize,
}

impl FailurePoint {
    pub(super) fn of(conflict: &Conflict) -> Self {
        let heads = match &conflict.problem {
            Problem::Mismatch { has, wanted, .. } => {
                Some((typing::head(has), typing::head(wanted), typing::edit(has, wanted)))
            }
            _ => None,
        };
        Self { heads, core_items: conflict.core.chunk_by(|a, b| a.item == b.item).count() }
    }
}

impl Whereabouts {
    /// `initial` has at least one conflict, and `clashes` one entry for each.
    pub(super) fn of(subject: &dyn Subject, initial: &Trial, clashes: &[FailurePoint], at: Loc) -> Self {
        let (item, all) = (subject.item(at.item), &initial.conflicts);
        let share =
            |holds: &dyn Fn(&Conflict) -> bool| all.iter().filter(|c| holds(c)).count() as f32 / all.len() as f32;
        let first_hit = all.iter().position(|conflict| is_suspect(conflict, at));
        let (conflict, clash) = (&all[first_hit.unwrap_or(0)], &clashes[first_hit.unwrap_or(0)]);
        let failure = conflict.node.filter(|_| conflict.item == at.item);
        let route = failure.and_then(|failure| route(item, at.node, failure));
        let failures = || all.iter().filter(|conflict| conflict.item == at.item).filter_map(|conflict| conflict.node);
        let failures_in = |node| failures().filter(|&failure| item.contains(node, failure)).count();
        let parent = item.node(at.node).parent;
        let before = |node| conflict.core.partition_point(|&other| other < Loc { node, ..at });
        let lowest = NodeId(at.node.0 + 1 - item.node(at.node).extent);
        let failing = subject.item(conflict.item);
        Self {
            conflicts: all.len(),
            share_hit: share(&|conflict| is_suspect(conflict, at)),
            share_in_core: share(&|conflict| conflict.core.binary_search(&at).is_ok()),
            first_hit,
            core_size: conflict.core.len(),
            core_items: clash.core_items,
            core_rank: before(at.node) as f32 / conflict.core.len().max(1) as f32,
            core_inside: before(at.node) - before(lowest),
            parent_in_core: parent.is_some_and(|node| conflict.core.binary_search(&Loc { node, ..at }).is_ok()),
            in_failing_item: conflict.item == at.item,
            steps_up: route.map(|(up, ..)| up),
            steps_down: route.map(|(_, down, _)| down),
            meeting_kind: route.map(|(.., meeting)| form::kind(item, meeting)),
            nodes_after_failure: failure.map(|failure| (i64::from(at.node.0) - i64::from(failure.0)).clamp(-200, 200)),
            is_a_failure: failures().any(|failure| failure == at.node),
            failures_inside: failures_in(at.node),
            failures_in_parent: parent.map_or(0, failures_in),
            trouble: typing::trouble(&conflict.problem),
            failure_kind: conflict.node.map(|node| form::kind(failing, node)),
            failure_role: conflict.node.map(|node| form::role(failing, node)),
            failure_has: clash.heads.map(|(has, ..)| has),
            failure_wanted: clash.heads.map(|(_, wanted, _)| wanted),
            failure_edit: clash.heads.map(|(.., edit)| edit),
        }
    }
}

/// The steps from each node up to their nearest common ancestor, and that ancestor.
fn route(item: &Item, from: NodeId, to: NodeId) -> Option<(usize, usize, NodeId)> {
    let upwards = |node| std::iter::once(node).chain(item.ancestors(node)).take(HORIZON);
    let (up, meeting) = upwards(from).enumerate().find(|&(_, node)| item.contains(node, to))?;
    Some((up, upwards(to).position(|node| node == meeting).unwrap_or(HORIZON), meeting))
}
