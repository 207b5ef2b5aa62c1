//! The features that a baseline gives. Each depends only on the items that the conflicts pass through.

use std::collections::BTreeSet;
use std::rc::Rc;

use syntax::ast::{Expr, NodeKind, Pat};
use syntax::{Run, RunKind, TextRange};
use types::{Conflict, ItemId, Loc, Problem, Subject};

use super::Column;
use crate::explorer::is_suspect;
use crate::{Recent, Weight, Written};
use crate::{categories, features};

categories! {
    /// What a node is, in broad terms.
    Sort { Name, Constant, Call, Constructor, Record, Function, Branching, Binding, Compound, Variable, Pattern, Annotation }
}

categories! {
    Failure { Mismatch, TooManyArguments, Label, Arity, NotInType, MissingFields, Signature, Other }
}

features! {
    /// What holds for the whole group of failing items.
    Group {
        conflicts: usize,
        failing_items: usize,
        failure: Failure,
        /// The share of the failures that are in changed text, and that are on a changed line.
        failures_written: f32,
        failures_on_changed_lines: f32,
        /// The lines from the nearest change in its item to the first failure, and to the last.
        first_failure_after: Option<i64>,
        last_failure_after: Option<i64>,
        /// Changed items that the conflicts pass through and that are well typed.
        sound_changed_items: usize,
        unchanged_failing_items: usize,
        hunks: usize,
        tokens_added: usize,
        tokens_removed: usize,
        /// The patterns, annotations and leaves of the conflicts' cores that are changed.
        written_patterns: usize,
        written_annotations: usize,
        written_leaves: usize,
        most_altered: Option<usize>,
        has_foreign_mention: bool,
        most_followed: usize,
        /// The plain weight of the likeliest changed place, and of the likeliest other.
        best_written: Option<f32>,
        best_old: Option<f32>,
        /// The size of the smallest changed place that is in every conflict.
        smallest_common_written: Option<usize>,
    }
}

features! {
    Standing {
        /// Its weight without a baseline, and how far that is behind the lowest.
        plain: f32,
        behind: f32,
        sort: Sort,
        extent: usize,
        lines: usize,
        is_callee: bool,
        is_in_core: bool,
        hits: usize,
        hit_share: f32,
        is_failure: bool,
        /// The nodes between it and the nearest failure under it, or over it.
        above_failure: Option<usize>,
        below_failure: Option<usize>,
        lines_after_failure: Option<i64>,
        is_in_failing_item: bool,
        is_in_changed_item: bool,
        /// The share of its text that is new.
        fresh: f32,
        parent_fresh: Option<f32>,
        hunks_inside: usize,
        removal_inside: bool,
        /// No child of it holds all the changes that it does.
        is_tightest: bool,
        levels_to_change: Option<usize>,
        is_on_changed_line: bool,
        lines_after_change: Option<i64>,
        /// Of the nearest change in its item.
        near_added: Option<usize>,
        near_removed: Option<usize>,
        near_added_kind: Option<Tokens>,
        near_removed_kind: Option<Tokens>,
        /// What has changed in the definition of a name in it, in its parent, and on its line.
        altered: Option<usize>,
        altered_in_parent: Option<usize>,
        altered_on_line: Option<usize>,
    }
}

categories! {
    Tokens { Nothing, Names, Capitals, Literals, Operators, Labels, Mixed }
}

pub(in crate::learned) fn columns() -> Vec<Column> {
    Column::all(&[Group::COLUMNS, Standing::COLUMNS], false)
}

/// A group's conflicts, seen beside the baseline.
#[derive(Clone, Copy)]
pub(in crate::learned) struct Backdrop<'a> {
    pub(in crate::learned) subject: &'a dyn Subject,
    pub(in crate::learned) recent: &'a Recent,
    /// Those of the program without holes. Never empty.
    pub(in crate::learned) conflicts: &'a [Rc<Conflict>],
}

impl Backdrop<'_> {
    /// The features of each location, given with its plain weight. There are none if no change is near.
    pub(in crate::learned) fn rows(self, plain: &[(Loc, Weight)]) -> Vec<Vec<f32>> {
        let items: BTreeSet<ItemId> = plain.iter().map(|(at, _)| at.item).collect();
        let is_affected = |range| self.recent.touches(range) || !self.recent.mentions_in(range).is_empty();
        if !items.iter().any(|&item| is_affected(self.whole(item))) {
            return Vec::new();
        }
        let mut common = Vec::new();
        self.group(plain, &items).write(&mut common);
        let lowest = plain.iter().map(|&(_, weight)| weight).min().unwrap_or_default();
        let row = |&(at, weight): &(Loc, Weight)| {
            let mut row = common.clone();
            self.standing(at, weight, lowest).write(&mut row);
            row
        };
        plain.iter().map(row).collect()
    }

    pub(in crate::learned) fn hits(self, at: Loc) -> usize {
        self.conflicts.iter().filter(|conflict| is_suspect(conflict, at)).count()
    }

    pub(in crate::learned) fn is_written(self, at: Loc) -> bool {
        self.recent.touches(self.subject.span(at))
    }

    fn whole(self, item: ItemId) -> TextRange {
        TextRange::at(self.subject.offset(item), self.subject.item(item).len)
    }

    fn failure(self, conflict: &Conflict) -> TextRange {
        conflict.span + self.subject.offset(conflict.item)
    }

    /// The first line of `range`, as far as it is in the item.
    fn line(self, item: ItemId, range: TextRange) -> TextRange {
        self.recent.lines_of(TextRange::empty(range.start())).intersect(self.whole(item)).unwrap_or(range)
    }

    /// How many lines `range` starts after `other`; 0 if it starts on one of them.
    fn lines_after(self, range: TextRange, other: TextRange) -> i64 {
        let [line, first, last] = [range.start(), other.start(), other.end()].map(|at| self.recent.line(at) as i64);
        line - line.clamp(first, last)
    }

    fn nearest(self, item: ItemId, range: TextRange) -> Option<Written> {
        let distance = |it: &&Written| u32::from(it.range.cover(range).len()).saturating_sub(it.range.len().into());
        let whole = self.whole(item);
        let nearest = self.recent.written_in(whole).min_by_key(distance)?;
        Some(Written { range: nearest.range.intersect(whole)?, ..*nearest })
    }

    fn after_change(self, item: ItemId, range: TextRange) -> Option<i64> {
        Some(self.lines_after(range, self.nearest(item, range)?.range))
    }

    fn altered(self, range: TextRange) -> Option<usize> {
        self.recent.mentions_in(range).iter().map(|it| it.altered as usize).max()
    }

    fn fresh(self, range: TextRange) -> f32 {
        let new = self.recent.written_in(range).filter_map(|it| it.range.intersect(range));
        new.map(|it| u32::from(it.len())).sum::<u32>() as f32 / u32::from(range.len()).max(1) as f32
    }

    fn group(self, plain: &[(Loc, Weight)], items: &BTreeSet<ItemId>) -> Group {
        let Self { subject, recent, conflicts } = self;
        let failing: BTreeSet<ItemId> = conflicts.iter().map(|conflict| conflict.item).collect();
        let is_changed = |item: &&ItemId| recent.touches(self.whole(**item));
        let share = |holds: &dyn Fn(&Conflict) -> bool| {
            conflicts.iter().filter(|it| holds(it)).count() as f32 / conflicts.len() as f32
        };
        let after = |conflict: &Conflict| self.after_change(conflict.item, self.failure(conflict));
        let hunks: Vec<&Written> = items.iter().flat_map(|&item| recent.written_in(self.whole(item))).collect();
        let cores = conflicts.iter().flat_map(|conflict| conflict.core.iter().copied());
        let core: BTreeSet<Loc> = cores.filter(|at| subject.is_own(at.item)).collect();
        let node = |at: Loc| subject.item(at.item).node(at.node);
        let written = |holds: &dyn Fn(Loc) -> bool| core.iter().filter(|&&at| holds(at) && self.is_written(at)).count();
        let named = core.iter().filter(|&&at| node(at).extent <= 4).map(|&at| subject.span(at));
        let failures = conflicts.iter().map(|it| self.line(it.item, self.failure(it)));
        let mentions: Vec<_> = named.chain(failures).flat_map(|range| recent.mentions_in(range)).collect();
        let best = |is_written: bool| {
            let weights = plain.iter().filter(|(at, _)| self.is_written(*at) == is_written);
            weights.map(|&(_, weight)| weight).min().map(|weight| weight as f32)
        };
        let common = plain.iter().filter(|(at, _)| self.is_written(*at) && self.hits(*at) == conflicts.len());
        Group {
            conflicts: conflicts.len(),
            failing_items: failing.len(),
            failure: failure(&conflicts[0].problem),
            failures_written: share(&|it| recent.touches(self.failure(it))),
            failures_on_changed_lines: share(&|it| recent.touches(self.line(it.item, self.failure(it)))),
            first_failure_after: after(&conflicts[0]),
            last_failure_after: conflicts.last().and_then(|it| after(it)),
            sound_changed_items: items.difference(&failing).filter(is_changed).count(),
            unchanged_failing_items: failing.iter().filter(|item| !is_changed(item)).count(),
            hunks: hunks.len(),
            tokens_added: hunks.iter().map(|it| it.added.tokens).sum(),
            tokens_removed: hunks.iter().map(|it| it.removed.tokens).sum(),
            written_patterns: written(&|at| matches!(node(at).kind, NodeKind::Pat(_))),
            written_annotations: written(&|at| matches!(node(at).kind, NodeKind::Type(_))),
            written_leaves: written(&|at| node(at).extent == 1),
            most_altered: mentions.iter().map(|it| it.altered as usize).max(),
            has_foreign_mention: mentions.iter().any(|it| it.is_foreign),
            most_followed: mentions.iter().map(|it| it.followed).max().unwrap_or_default(),
            best_written: best(true),
            best_old: best(false),
            smallest_common_written: common.map(|&(at, _)| node(at).extent as usize).min(),
        }
    }

    fn standing(self, at: Loc, plain: Weight, lowest: Weight) -> Standing {
        let Self { subject, recent, conflicts } = self;
        let (item, range) = (subject.item(at.item), subject.span(at));
        let span = |node| subject.span(Loc { node, ..at });
        let (node, parent) = (item.node(at.node), item.node(at.node).parent);
        let here = || conflicts.iter().filter(|conflict| conflict.item == at.item);
        let failures = || here().filter_map(|conflict| conflict.node);
        let steps = |from, to| item.ancestors(from).position(|it| it == to);
        let (inside, near) = (recent.written_in(range).count(), self.nearest(at.item, range));
        Standing {
            plain: plain as f32,
            behind: (plain - lowest) as f32,
            sort: sort(&node.kind),
            extent: node.extent as usize,
            lines: recent.line(range.end()) - recent.line(range.start()),
            is_callee: matches!(parent.and_then(|it| item.as_expr(it)), Some(Expr::Apply { func, .. }) if *func == at.node),
            is_in_core: conflicts.iter().any(|conflict| conflict.core.binary_search(&at).is_ok()),
            hits: self.hits(at),
            hit_share: self.hits(at) as f32 / conflicts.len() as f32,
            is_failure: failures().any(|failure| failure == at.node),
            above_failure: failures().filter_map(|failure| steps(failure, at.node)).min(),
            below_failure: failures().filter_map(|failure| steps(at.node, failure)).min(),
            lines_after_failure: here().map(|it| self.lines_after(range, self.failure(it))).min_by_key(|it| it.abs()),
            is_in_failing_item: here().next().is_some(),
            is_in_changed_item: near.is_some(),
            fresh: self.fresh(range),
            parent_fresh: parent.map(|parent| self.fresh(span(parent))),
            hunks_inside: inside,
            removal_inside: recent.written_in(range).any(|it| it.range.is_empty()),
            is_tightest: inside > 0 && item.children(at.node).all(|it| recent.written_in(span(it)).count() < inside),
            levels_to_change: [at.node]
                .into_iter()
                .chain(item.ancestors(at.node))
                .position(|it| recent.touches(span(it))),
            is_on_changed_line: recent.touches(self.line(at.item, range)),
            lines_after_change: near.map(|near| self.lines_after(range, near.range)),
            near_added: near.map(|near| near.added.tokens),
            near_removed: near.map(|near| near.removed.tokens),
            near_added_kind: near.map(|near| tokens(near.added)),
            near_removed_kind: near.map(|near| tokens(near.removed)),
            altered: self.altered(range),
            altered_in_parent: parent.and_then(|parent| self.altered(span(parent))),
            altered_on_line: self.altered(self.line(at.item, range)),
        }
    }
}

fn tokens(run: Run) -> Tokens {
    match run.kind {
        RunKind::Nothing => Tokens::Nothing,
        RunKind::Names => Tokens::Names,
        RunKind::Capitals => Tokens::Capitals,
        RunKind::Literals => Tokens::Literals,
        RunKind::Operators => Tokens::Operators,
        RunKind::Labels => Tokens::Labels,
        RunKind::Mixed => Tokens::Mixed,
    }
}

fn failure(problem: &Problem) -> Failure {
    match problem {
        Problem::Mismatch { .. } => Failure::Mismatch,
        Problem::TooManyArguments { .. } => Failure::TooManyArguments,
        Problem::NoSuchLabel { .. } => Failure::Label,
        Problem::ConstructorArity { .. } => Failure::Arity,
        Problem::NotInType { .. } => Failure::NotInType,
        Problem::MissingFields(_) => Failure::MissingFields,
        Problem::Signature { .. } => Failure::Signature,
        _ => Failure::Other,
    }
}

fn sort(kind: &NodeKind) -> Sort {
    match kind {
        NodeKind::Expr(Expr::Ident(_)) => Sort::Name,
        NodeKind::Expr(Expr::Constant(_)) => Sort::Constant,
        NodeKind::Expr(Expr::Apply { .. }) => Sort::Call,
        NodeKind::Expr(Expr::Construct { .. } | Expr::Variant { .. }) => Sort::Constructor,
        NodeKind::Expr(Expr::Record { .. } | Expr::Field { .. } | Expr::SetField { .. }) => Sort::Record,
        NodeKind::Expr(Expr::Fun { .. } | Expr::Function(_)) => Sort::Function,
        NodeKind::Expr(Expr::If { .. } | Expr::Match { .. } | Expr::Try { .. }) => Sort::Branching,
        NodeKind::Expr(Expr::Let { .. } | Expr::LetOp { .. } | Expr::Sequence(_)) => Sort::Binding,
        NodeKind::Expr(_) => Sort::Compound,
        NodeKind::Pat(Pat::Var(_)) => Sort::Variable,
        NodeKind::Pat(_) => Sort::Pattern,
        NodeKind::Type(_) => Sort::Annotation,
    }
}
