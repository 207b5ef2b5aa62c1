//! Trying edits on a copy of the program.
//!
//! One rule judges every repair: what it is meant to mend is gone, nothing new is wrong, and nothing is hidden. An edit
//! hides an error if more of the program has the unknown type after it.

mod counterparts;

use std::cell::{Cell, OnceCell, RefCell};

use localize::{Remaining, SearchError};
use rustc_hash::FxHashSet;
use syntax::{Shift, SyntaxError, TextRange};
use types::{Conflict, ItemId, Loc, Problem, Qualified, Recheck, Subject};

use self::counterparts::Counterparts;
use crate::{Program, SourceChange};

/// Types other versions of the program, and leaves the program itself as it is.
pub trait Sandbox {
    /// Lends `work` the program with these edits made, unless the check is cancelled.
    fn with_edited(&self, edits: &SourceChange, work: &mut dyn FnMut(&Edited)) -> Result<(), SearchError>;
}

pub struct Edited<'a> {
    pub subject: &'a dyn Subject,
    pub syntax_errors: &'a [SyntaxError],
    /// How many places have the unknown type.
    pub unchecked: usize,
    /// Another file that was edited has more syntax errors or faults than before.
    pub breaks_other_file: bool,
}

/// A place where the file being checked does not parse, a name is unbound, or inference fails.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Failure {
    /// It is empty, and at the start, for a mismatch with the interface.
    pub range: TextRange,
    /// All the failures of a signature show at that signature, so each is told by its member.
    member: Option<Qualified>,
}

impl Failure {
    pub fn of_syntax(error: &SyntaxError) -> Self {
        Self { range: error.range, member: None }
    }

    pub fn of_problem(range: TextRange, problem: &Problem) -> Self {
        let range = if range.is_empty() { TextRange::default() } else { range };
        Self { range, member: problem.member().map(|member| member.path.clone()) }
    }

    pub fn of_conflict(subject: &dyn Subject, conflict: &Conflict) -> Self {
        Self::of_problem(subject.failure_span(conflict), &conflict.problem)
    }

    /// The same failure after some edits. `None` if they replace one of its ends.
    pub fn moved(&self, shift: &Shift) -> Option<Self> {
        let range = if self.range == TextRange::default() { self.range } else { shift.around(self.range)? };
        Some(Self { range, member: self.member.clone() })
    }

    /// The same, with all that replaces the text in which its ends are.
    pub fn widened(&self, shift: &Shift) -> Self {
        Self { range: shift.covering(self.range), member: self.member.clone() }
    }
}

/// What is wrong with a program whatever is masked.
pub(crate) fn faults(syntax_errors: &[SyntaxError], problems: &[(TextRange, Problem)]) -> Vec<Failure> {
    let problems = problems.iter().map(|(range, problem)| Failure::of_problem(*range, problem));
    syntax_errors.iter().map(Failure::of_syntax).chain(problems).collect()
}

/// The holes that stand for another error while a repair is tried.
pub(crate) struct Mask {
    pub holes: Vec<Loc>,
    /// The items that fail without them. The holes are needless unless one of these is typed again.
    pub items: Vec<ItemId>,
}

/// What a trial looks at. An item that the edits affect is typed again in any case.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub watched: &'a [ItemId],
    pub masks: &'a [&'a Mask],
}

/// What is wrong after some edits, in terms of the text before them.
#[derive(Default)]
pub(crate) struct Outcome {
    /// What was wrong before too, as far as it was looked at.
    remaining: FxHashSet<Failure>,
    new: Vec<TextRange>,
    /// Among the new is a syntax error, an unbound name or the like.
    pub has_new_fault: bool,
    /// The edits hide an error, or break another file.
    is_void: bool,
}

impl Outcome {
    /// Whether nothing new is wrong, and nothing is hidden.
    pub fn is_harmless(&self) -> bool {
        self.new.is_empty() && !self.is_void
    }

    /// `failure` must be a fault, or in a watched item.
    pub fn is_gone(&self, failure: &Failure) -> bool {
        !self.remaining.contains(failure)
    }

    pub fn mends<'f>(&self, failures: impl IntoIterator<Item = &'f Failure>) -> bool {
        self.is_harmless() && failures.into_iter().all(|failure| self.is_gone(failure))
    }

    /// Where anything is wrong, as far as it was looked at.
    pub fn failures(&self) -> impl Iterator<Item = TextRange> {
        self.remaining.iter().map(|failure| failure.range).chain(self.new.iter().copied())
    }

    /// Where something is wrong that keeps the edits from mending these failures.
    pub fn obstacles<'f>(&'f self, failures: &'f [Failure]) -> impl Iterator<Item = TextRange> {
        let left = failures.iter().filter(|failure| !self.is_gone(failure));
        left.map(|failure| failure.range).chain(self.new.iter().copied())
    }
}

pub(crate) struct Trials<'a> {
    pub program: &'a Program<'a>,
    pub sandbox: &'a dyn Sandbox,
    /// The ill-typed items of the file being checked.
    pub failing: Vec<ItemId>,
    conflicts: OnceCell<Vec<Conflict>>,
    known: OnceCell<FxHashSet<Failure>>,
    /// How many places may have the unknown type.
    tolerated: Cell<usize>,
    affected: RefCell<Vec<ItemId>>,
}

impl<'a> Trials<'a> {
    pub fn new(program: &'a Program<'a>, sandbox: &'a dyn Sandbox) -> Self {
        let ((conflicts, known, affected), tolerated) = (Default::default(), Cell::new(program.unchecked));
        Self { program, sandbox, failing: program.failing(), conflicts, known, tolerated, affected }
    }

    /// The items that the edits of [`Self::run_in`] have changed or given other types, since the last call.
    pub fn take_affected(&self) -> Vec<ItemId> {
        self.affected.take()
    }

    /// The conflicts of the program as it is, in the order of inference.
    pub fn conflicts(&self) -> &[Conflict] {
        self.conflicts.get_or_init(|| self.program.subject.recheck(&[], &self.failing).conflicts)
    }

    /// To bring back a text that the user had hides nothing, however much of it is unknown.
    pub fn tolerate(&self, earlier: &Edited) {
        self.tolerated.set(self.tolerated.get().max(earlier.unchecked));
    }

    /// Tries edits on the whole file, with no holes.
    pub fn run(&self, edits: &SourceChange) -> Result<Outcome, SearchError> {
        self.run_in(edits, Scope { watched: &self.failing, masks: &[] })
    }

    pub fn run_in(&self, edits: &SourceChange, scope: Scope) -> Result<Outcome, SearchError> {
        self.recheck(edits, scope, |edited, back, found| {
            let (before, after) = (self.program.subject, edited.subject);
            let is_as_before = |&item: &ItemId| {
                after.find(before.key(item)).is_some_and(|now| after.version(now) == before.version(item))
            };
            self.affected.borrow_mut().extend(before.own_items().into_iter().filter(|item| !is_as_before(item)));
            let conflicts = found.conflicts.iter().map(|conflict| Failure::of_conflict(edited.subject, conflict));
            self.judge(edited, back, conflicts)
        })
    }

    /// The conflicts that are left with these edits and holes, for the search. `None` if anything else is amiss.
    pub fn remaining(&self, edits: &SourceChange, holes: &[Loc]) -> Result<Option<Remaining>, SearchError> {
        let shift = Shift::new(edits.own());
        if !edits.is_disjoint() || holes.iter().any(|&at| shift.touches(self.program.subject.span(at))) {
            return Ok(None);
        }
        let mask = Mask { holes: holes.to_vec(), items: self.failing.clone() };
        self.recheck(edits, Scope { watched: &self.failing, masks: &[&mask] }, |edited, back, found| {
            self.judge(edited, back, std::iter::empty()).is_harmless().then_some(())?;
            let conflicts = found.conflicts.iter().map(|conflict| back.conflict(conflict)).collect::<Option<_>>()?;
            Some(Remaining { conflicts, work: found.work })
        })
    }

    /// Types the edited program, and gives `read` the result and the way back to the original.
    fn recheck<T>(
        &self,
        edits: &SourceChange,
        scope: Scope,
        read: impl Fn(&Edited, &Counterparts, Recheck) -> T,
    ) -> Result<T, SearchError> {
        let (original, mut result) = (self.program.subject, None);
        self.sandbox.with_edited(edits, &mut |edited| {
            let forth = Counterparts { from: original, to: edited.subject, shift: Shift::new(edits.own()) };
            let back = forth.reversed();
            let (mut retyped, mut originals) = (Vec::new(), FxHashSet::default());
            for item in edited.subject.failing() {
                let old = back.item(item);
                let is_as_before = |old: ItemId| original.version(old) == edited.subject.version(item);
                if old.is_none_or(|old| scope.watched.binary_search(&old).is_ok() || !is_as_before(old)) {
                    retyped.push(item);
                    originals.extend(old);
                }
            }
            let masks = scope.masks.iter().filter(|mask| mask.items.iter().any(|item| originals.contains(item)));
            // No edit may hide behind a hole.
            let untouched = masks.flat_map(|mask| &mask.holes).filter(|&&at| !forth.shift.touches(original.span(at)));
            let mut holes: Vec<Loc> = untouched.filter_map(|&at| forth.location(at)).collect();
            holes.sort_unstable();
            holes.dedup();
            result = Some(read(edited, &back, edited.subject.recheck(&holes, &retyped)));
        })?;
        result.ok_or(SearchError::Cancelled)
    }

    fn judge(&self, edited: &Edited, back: &Counterparts, conflicts: impl Iterator<Item = Failure>) -> Outcome {
        let program = self.program;
        let known = self.known.get_or_init(|| {
            let conflicts = self.conflicts().iter().map(|conflict| Failure::of_conflict(program.subject, conflict));
            conflicts.chain(faults(&program.parsed.errors, program.faults)).collect()
        });
        // A definition that now parses is typed for the first time.
        let is_hiding =
            edited.unchecked > self.tolerated.get() && edited.syntax_errors.len() >= program.parsed.errors.len();
        let mut outcome = Outcome { is_void: is_hiding || edited.breaks_other_file, ..Outcome::default() };
        let faults = faults(edited.syntax_errors, &edited.subject.faults()).into_iter().map(|fault| (fault, true));
        for (failure, is_fault) in conflicts.map(|conflict| (conflict, false)).chain(faults) {
            match failure.moved(&back.shift).filter(|old| known.contains(old)) {
                Some(old) => _ = outcome.remaining.insert(old),
                None => {
                    outcome.new.push(back.shift.covering(failure.range));
                    outcome.has_new_fault |= is_fault;
                }
            }
        }
        outcome
    }
}
