//! Chooses among the readings of a definition that does not parse.
//!
//! `syntax` has priced them by their edits and their indentation. Here they also pay for lying away from what has changed
//! since the baseline, and for each failure that the file has when it is read so.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use localize::SearchError;
use syntax::ast::NodeKind;
use syntax::{Edit, Hunk, Mend, Reading, Shift, Slip, SyntaxError, SyntaxErrorKind, TextRange, TextSize};

use crate::change::Revision;
use crate::tree::line_of;
use crate::trial::{Edited, Failure, Outcome, Trials};
use crate::{Blamed, Cause, Diagnostic, LocationKind, Program, Repair, Sandbox, Source, SourceChange};

/// On the scale of [`Reading::cost`]: a failure of typing, of which at most two count that another reading lacks,
const FAILURE: u32 = 36;
const MOST_FAILURES: usize = 2;
/// an edit on a line that has not changed while another has,
const UNCHANGED: u32 = 80;
/// and one that does not put back what was taken away.
const UNRESTORED: u32 = 20;
/// A reading that costs no more than this beyond the best may as well be the right one.
const AS_GOOD: u32 = 10;
/// One that costs more than this is not offered.
const OUTCLASSED: u32 = 30;

/// How many bytes of definitions are typed again for one syntax error, and in how many trials at least and at most.
const TRIED_BYTES: usize = 60_000;
const TRIALS: [usize; 2] = [5, 12];
/// Later syntax errors keep their first reading.
const MOST_WEIGHED: usize = 8;
const MOST_FIXES: usize = 3;

/// Which mistake of which reading an error is.
#[derive(Clone)]
pub(crate) struct Misparse {
    /// The index of its [`SyntaxError`].
    error: usize,
    /// What each reading costs before it is typed.
    costs: Rc<[u32]>,
    reading: usize,
    mend: usize,
}

struct Tried {
    reading: usize,
    cost: u32,
    failures: usize,
    outcome: Outcome,
    /// Readings that differ only in needless parentheses have the same.
    shape: u64,
    /// How many of the failures are in the definition itself.
    own_failures: usize,
}

/// The syntax errors of a file.
#[derive(Default)]
pub struct Misparses {
    pub(crate) errors: Vec<Diagnostic>,
    /// What is wrong under each reading that may be the right one.
    outcomes: Vec<Outcome>,
    /// The chosen readings that the tree does not have.
    pub unread: Vec<Reading>,
    /// The lines with a mend, in definitions that have others too.
    lines: Vec<TextRange>,
}

impl Misparses {
    /// `own` has the file's changes since the baseline.
    pub fn of<'a>(
        program: &'a Program<'a>,
        sandbox: &'a dyn Sandbox,
        own: Option<&Revision>,
    ) -> Result<Self, SearchError> {
        let (trials, hunks, mut found) =
            (&Trials::new(program, sandbox), own.map_or(&[][..], Revision::hunks), Self::default());
        for (index, error) in
            program.parsed.errors.iter().enumerate().filter(|(_, it)| it.kind == SyntaxErrorKind::Syntax)
        {
            let certain = |source| Diagnostic {
                sources: vec![source],
                is_optimal: true,
                faults: vec![Failure::of_syntax(error)],
                ..Diagnostic::default()
            };
            let costs: Rc<[u32]> = costs(program.text, error, hunks).into();
            let Some(mut reading) = (0..costs.len()).min_by_key(|&reading| costs[reading]) else {
                found.errors.push(certain(Source::of_parts([Blamed::Syntax(error.clone())], 1)));
                continue;
            };
            // The tree has a name as it is written, and its uses may have it as it is meant.
            let is_certain =
                costs.len() == 1 && error.readings[0].mends.iter().all(|it| !matches!(it.slip, Slip::Capital { .. }));
            // The text of a makeshift types otherwise than its tree.
            let is_makeshift = |reading: usize| error.readings[reading].mends.iter().any(|it| it.slip.is_makeshift());
            if index >= MOST_WEIGHED || is_certain || reading == 0 && (is_makeshift(0) || !is_strained(trials, error)) {
                reading = 0;
            } else {
                let tried = try_readings(trials, error, &costs, 0)?;
                let best = tried.first().map_or((0, 0), |best| (best.reading, best.cost));
                // Where readings that are as good differ, they mostly do on the line of their edits.
                let most = if program.text[error.extent].contains('\n') { 1 } else { tried.len() };
                found.outcomes.extend(
                    tried
                        .into_iter()
                        .take(most)
                        .filter(|it| it.cost <= best.1 + AS_GOOD && !is_makeshift(it.reading))
                        .map(|it| it.outcome),
                );
                reading = best.0;
            }
            found.unread.extend((reading != 0).then(|| error.readings[reading].clone()));
            for (mend, mended) in error.readings[reading].mends.iter().enumerate() {
                found.lines.extend(
                    Some(line_of(program.text, mended.place.start())).filter(|line| !line.contains_range(error.extent)),
                );
                let misparse = Some(Misparse { error: index, costs: costs.clone(), reading, mend });
                found.errors.push(Diagnostic { misparse, ..certain(Source::of_repair(repair(mended), 1)) });
            }
        }
        Ok(found)
    }

    /// Whether an error may exist only because of a guess: it is gone in another reading, or shows on a line that
    /// does not parse.
    pub(crate) fn explain(&self, program: &Program, error: &Diagnostic) -> bool {
        let failures = if self.errors.is_empty() { Vec::new() } else { error.failures(program.subject) };
        let is_gone = |failure: &Failure| {
            self.lines.iter().any(|line| line.contains(failure.range.start()))
                || self.outcomes.iter().any(|outcome| outcome.is_gone(failure))
        };
        !failures.is_empty() && failures.iter().all(is_gone)
    }
}

/// Whether anything fails that another reading might mend.
fn is_strained(trials: &Trials, error: &SyntaxError) -> bool {
    let (program, start) = (trials.program, error.extent.start());
    let failing = trials.failing.iter().map(|&item| program.subject.item_span(item));
    let faults = program.faults.iter().map(|(range, _)| *range).chain(program.excused.iter().copied());
    failing.chain(faults).any(|range| range.end() > start || range.is_empty())
}

fn costs(text: &str, error: &SyntaxError, hunks: &[Hunk]) -> Vec<u32> {
    let changed: Vec<&Hunk> = hunks.iter().filter(|hunk| hunk.range.intersect(error.extent).is_some()).collect();
    let between = |edit: &Edit, hunk: &Hunk| {
        // Of two equal words in a row, either may be the new one.
        let (before, added) =
            (text[..hunk.range.start().into()].trim_end(), text[hunk.range].split_whitespace().next());
        let first =
            if added.is_some_and(|added| before.ends_with(added)) { TextSize::of(before) } else { hunk.range.start() };
        let (start, end) = (edit.range.end().min(hunk.range.end()), edit.range.start().max(first));
        &text[TextRange::new(start.min(end), end)]
    };
    let is_changed = |mend: &Mend| {
        let is_near = |edit, hunk: &Hunk| {
            !between(edit, hunk).contains('\n') || hunk.range.is_empty() && between(edit, hunk).trim().is_empty()
        };
        mend.edits.iter().any(|edit| changed.iter().any(|hunk| is_near(edit, hunk)))
    };
    let restores = |edit: &Edit| {
        let is_undo = |hunk: &&Hunk| hunk.undo.text.trim() == edit.text.trim() && between(edit, hunk).trim().is_empty();
        !edit.text.trim().is_empty() && changed.iter().any(is_undo)
    };
    let cost = |reading: &Reading| {
        let unchanged = reading.mends.iter().filter(|mend| !changed.is_empty() && !is_changed(mend)).count() as u32;
        reading.cost + unchanged * UNCHANGED + u32::from(!reading.edits().any(restores)) * UNRESTORED
    };
    error.readings.iter().map(cost).collect()
}

/// Those that parse, cheapest first. None is tried that cannot come within `margin` of the best.
fn try_readings(trials: &Trials, error: &SyntaxError, costs: &[u32], margin: u32) -> Result<Vec<Tried>, SearchError> {
    let mut order: Vec<usize> = (0..costs.len()).collect();
    order.sort_by_key(|&reading| costs[reading]);
    let most = (TRIED_BYTES / (usize::from(error.extent.len()) + 1)).clamp(TRIALS[0], TRIALS[1]);
    let mut tried: Vec<Tried> = Vec::new();
    for reading in order.into_iter().take(most) {
        let at_worst = |it: &Tried| it.cost + FAILURE * it.failures.min(MOST_FAILURES) as u32;
        if tried.iter().any(|best| at_worst(best) + margin <= costs[reading]) {
            break;
        }
        let edits = SourceChange::of(error.readings[reading].edits().cloned());
        let (extent, mut shape) = (Shift::new(edits.own()).covering(error.extent), None);
        trials.sandbox.with_edited(&edits, &mut |edited| {
            let is_broken = |left: &SyntaxError| extent.contains_range(left.range);
            shape = (!edited.syntax_errors.iter().any(is_broken)).then(|| shape_of(edited, extent, edits.own()));
        })?;
        if let Some(shape) = shape {
            let outcome = trials.run(&edits)?;
            let own_failures = outcome.failures().filter(|range| range.intersect(error.extent).is_some()).count();
            tried.push(Tried {
                reading,
                cost: costs[reading],
                failures: outcome.failures().count(),
                outcome,
                shape,
                own_failures,
            });
        }
    }
    let fewest = tried.iter().map(|it| it.failures).min().unwrap_or(0);
    // In a definition that fails in several places however it is read, one more says little.
    let certain = tried.iter().map(|it| it.own_failures).min().unwrap_or(0) as u32;
    let failure = FAILURE / certain.max(1);
    tried.iter_mut().for_each(|it| it.cost += failure * (it.failures - fewest).min(MOST_FAILURES) as u32);
    tried.sort_by_key(|it| it.cost);
    Ok(tried)
}

fn shape_of(edited: &Edited, extent: TextRange, edits: &[Edit]) -> u64 {
    let (subject, mut hasher) = (edited.subject, DefaultHasher::new());
    for item in subject.own_items().into_iter().filter(|&item| subject.item_span(item).intersect(extent).is_some()) {
        for node in &subject.item(item).nodes {
            node.extent.hash(&mut hasher);
            match &node.kind {
                NodeKind::Expr(expr) => std::mem::discriminant(expr).hash(&mut hasher),
                NodeKind::Pat(pat) => std::mem::discriminant(pat).hash(&mut hasher),
                NodeKind::Type(ty) => std::mem::discriminant(ty).hash(&mut hasher),
            }
        }
    }
    let is_bracket =
        |edit: &&Edit| matches!(edit.text.trim(), "(" | ")") || edit.text.is_empty() && edit.range.len() < 3.into();
    edits.iter().filter(|edit| !is_bracket(edit)).for_each(|edit| (edit.range, &edit.text).hash(&mut hasher));
    hasher.finish()
}

fn repair(mend: &Mend) -> Repair {
    let cause = Cause::Syntax { slip: mend.slip.clone(), opener: mend.opener };
    let edits = mend.edits.iter().filter(|_| !mend.slip.is_makeshift()).cloned();
    let context = (mend.slip == Slip::UnclosedString).then_some(mend.place);
    Repair { context, ..Repair::new(cause, mend.place, LocationKind::Declaration).with(edits) }
}

impl Misparse {
    /// Its own edits, and those that other readings have in their place, if they type as well.
    pub fn fixes(&self, trials: &Trials) -> Result<Vec<Repair>, SearchError> {
        let error = &trials.program.parsed.errors[self.error];
        let chosen = &error.readings[self.reading].mends;
        let own = repair(&chosen[self.mend]);
        if chosen[self.mend].slip.is_makeshift() || self.error >= MOST_WEIGHED {
            return Ok(Vec::from_iter(Some(own).filter(|own| !own.edits.own().is_empty())));
        }
        let mut tried = try_readings(trials, error, &self.costs, OUTCLASSED)?;
        let Some(index) = tried.iter().position(|it| it.reading == self.reading) else { return Ok(Vec::new()) };
        tried[..=index].rotate_right(1);
        let (least, mut shapes) = (tried.iter().map(|it| it.cost).min().unwrap_or(0), Vec::new());
        let failures = tried[0].failures;
        tried.retain(|it| {
            let is_new = !shapes.contains(&it.shape) && (it.reading == self.reading || it.cost <= least + OUTCLASSED);
            shapes.push(it.shape);
            is_new
        });
        let weight = |it: &Tried| libm::expf((least as f32 - it.cost as f32) / 10.0);
        let total: f32 = tried.iter().map(weight).sum();
        let mut fixes: Vec<Repair> = Vec::new();
        for it in &tried {
            let mends = &error.readings[it.reading].mends;
            let others = || chosen.iter().enumerate().filter(|&(index, _)| index != self.mend).map(|(_, mend)| mend);
            let mut instead = mends.iter().filter(|&mend| others().all(|other| other != mend));
            if let (Some(mend), None) = (instead.next(), instead.next())
                && mends.len() == chosen.len()
                && it.failures <= failures
                && !mend.slip.is_makeshift()
                // One way to fill in what is missing is enough.
                && !(matches!(mend.slip, Slip::Unfinished { .. }) && fixes.iter().any(|fix| fix.place.range == mend.place))
            {
                let mut fix = Repair { chance: weight(it) / total, ..repair(mend) };
                if it.own_failures > 0 || !fixes.is_empty() {
                    fix.doubt();
                }
                fixes.push(fix);
            }
        }
        fixes.truncate(MOST_FIXES);
        Ok(fixes)
    }
}
