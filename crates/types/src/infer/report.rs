//! What is wrong with an item, and what in it was not checked.

use rustc_hash::FxHashMap;
use syntax::ast::{ExprId, PatId, TypeId};
use syntax::{NodeId, TextRange};

use super::{Failure, Infer, Provider, Resolved};
use crate::ty::{Clash, Event, Ty, Why};
use crate::{Cause, Doubt, Parts, Problem, Shown};

/// Clashes kept of one item. The search meets the rest once it has mended these.
const MAX_FAILURES: usize = 200;

/// What would make a problem go away.
#[derive(Clone, Copy)]
pub(super) enum Mend {
    /// A hole in one of the locations behind this reason.
    ByHoleIn(Why),
    /// A hole in place of the node that has the problem.
    ByHoleHere,
    /// No hole: it is a *fault*, which holds whatever the types of expressions are.
    Never,
}

/// Where a problem shows.
#[derive(Clone, Copy)]
pub(super) enum Where {
    Node(NodeId),
    /// A part of a declaration.
    Span(TextRange),
}

macro_rules! from_ids {
    ($($id:ty),*) => {$(
        impl From<$id> for Where {
            fn from(id: $id) -> Self {
                Self::Node(id.into())
            }
        }
    )*};
}
from_ids!(NodeId, ExprId, PatId, TypeId);

impl From<TextRange> for Where {
    fn from(span: TextRange) -> Self {
        Self::Span(span)
    }
}

/// The id of a node of any kind.
pub(super) trait AnyId: Copy + Into<NodeId> + Into<Where> {}

impl<Id: Copy + Into<NodeId> + Into<Where>> AnyId for Id {}

#[derive(Default)]
pub struct Findings {
    /// The problems that a hole can mend. They are kept only while reasons are on.
    pub failures: Vec<Failure>,
    pub is_failing: bool,
    pub faults: Vec<(TextRange, Problem)>,
    /// The names that a newer standard library may have, and the failures that rest on a doubt.
    pub notices: Vec<(TextRange, Problem)>,
    /// The expressions whose own type is unknown.
    pub skipped: FxHashMap<NodeId, Cause>,
    /// What gives a name its value within the item, if no pattern does. They are noted only with reasons and without holes.
    pub providers: Vec<(NodeId, Vec<Provider>)>,
    /// What binds each name, which is noted likewise.
    pub binders: FxHashMap<NodeId, super::Binder>,
    /// What each other name stands for, which is noted likewise.
    pub resolved: FxHashMap<NodeId, Resolved>,
    /// How many names were unknown or in doubt for want of each unknown thing.
    pub lacks: FxHashMap<Doubt, usize>,
}

impl Infer<'_> {
    /// `problem` is worked out only if it is kept.
    pub(super) fn report<P: Into<Problem>>(
        &mut self,
        at: impl Into<Where>,
        mend: Mend,
        problem: impl FnOnce(&mut Self) -> P,
    ) {
        self.types.disturb();
        let (node, span) = match at.into() {
            Where::Node(node) => (Some(node), self.span(node)),
            Where::Span(span) => (None, span),
        };
        if self.cx.item.guess_at(span, node).is_some() {
            return self.excuse(node, span, Doubt::Unfinished);
        }
        let why = match (mend, node) {
            (Mend::ByHoleIn(why), _) => why,
            (Mend::ByHoleHere, Some(node)) => self.at(node),
            (Mend::ByHoleHere | Mend::Never, _) => {
                let fault = (span, problem(self).into());
                if self.findings.faults.len() < MAX_FAILURES && !self.findings.faults.contains(&fault) {
                    self.findings.faults.push(fault);
                }
                return;
            }
        };
        if let Some(doubt) = self.types.whys.doubt(why) {
            return self.excuse(node, span, doubt);
        }
        self.findings.is_failing = true;
        self.types.record(Event::Fail(why));
        if self.types.whys.is_on() && self.findings.failures.len() < MAX_FAILURES {
            let problem = problem(self).into();
            self.findings.failures.push(Failure { node, span, why, problem });
        }
    }

    /// A failure that rests on a doubt is no error. The place counts as unchecked.
    fn excuse(&mut self, node: Option<NodeId>, span: TextRange, doubt: Doubt) {
        let cause = if doubt == Doubt::Unfinished { Cause::Syntax } else { Cause::UnknownName };
        self.types.unknown(cause, span);
        self.findings.skipped.extend(node.filter(|&it| self.cx.item.is_expr(it)).map(|it| (it, cause)));
        if self.findings.notices.len() < MAX_FAILURES {
            self.findings.notices.push((span, Problem::InDoubt(doubt)));
        }
    }

    /// What is expected of a node, in doubt if a repair of the syntax has made up how the node ends.
    pub(super) fn unless_unfinished(&mut self, node: impl AnyId, expected: Ty) -> Ty {
        let item = self.cx.item;
        if item.guesses.is_empty() || !item.guess_at(self.span(node), Some(node.into())).is_some_and(|it| it.is_rough) {
            return expected;
        }
        let why = self.types.whys.doubting(Doubt::Unfinished);
        self.types.via(expected, why)
    }

    /// The type of an extension node, or of the placeholder for code that is missing.
    pub(super) fn opaque(&mut self, span: TextRange) -> Ty {
        let is_placeholder = self.cx.item.guess_at(span, None).is_some();
        self.types.unknown(if is_placeholder { Cause::Syntax } else { Cause::Extension }, span)
    }

    /// A rule is broken whatever the types of expressions are.
    pub(super) fn breach(&mut self, at: impl Into<Where>, problem: impl Into<Problem>) {
        self.report(at, Mend::Never, |_| problem);
    }

    /// Runs `work`, and takes back all that it reports. Returns whether it reported nothing.
    pub(super) fn quietly(&mut self, work: impl FnOnce(&mut Self)) -> bool {
        let outer = std::mem::take(&mut self.findings);
        work(self);
        let inner = std::mem::replace(&mut self.findings, outer);
        inner.faults.is_empty() && !inner.is_failing
    }

    pub(super) fn report_clash(&mut self, node: impl Into<NodeId>, has: Ty, wanted: Ty, clash: Clash) {
        let node = node.into();
        self.mode.note_type(node, has);
        self.report(node, Mend::ByHoleIn(clash.why), |this| this.mismatch(has, wanted, clash));
        // The choice was the wrong one, so nothing is known of what it would have fixed.
        if clash.why.is_in_doubt() {
            let unknown = self.types.unknown(Cause::UnknownName, self.span(node));
            [has, wanted].into_iter().for_each(|ty| self.types.blur(ty, unknown));
            if self.cx.item.as_pat(node).is_some() {
                self.types.refinement.unknown = unknown.as_unknown();
            }
        }
    }

    pub(super) fn mismatch(&mut self, has: Ty, wanted: Ty, clash: Clash) -> Problem {
        let (has, wanted, parts) = self.show_clash(has, wanted, clash);
        Problem::Mismatch { has, wanted, parts }
    }

    pub fn show_clash(&mut self, has: Ty, wanted: Ty, clash: Clash) -> (Shown, Shown, Box<Parts>) {
        let mut printer = self.printer();
        (printer.show(has), printer.show(wanted), printer.parts(clash, [has, wanted]))
    }

    pub(super) fn show<const N: usize>(&mut self, types: [Ty; N]) -> [Shown; N] {
        let mut printer = self.printer();
        types.map(|ty| printer.show(ty))
    }
}
