//! A line that is being typed is blamed for what it does to the others.
//!
//! Half a line often parses together with its neighbour, or as something that it will not be. It is known by having
//! changed since the baseline, and its errors by being gone without it.

use localize::SearchError;
use syntax::ast::{Expr, NodeKind};
use syntax::{Edit, Hunk, Slip, TextRange, TextSize, indentation};
use types::ItemId;

use crate::tree::line_of;
use crate::trial::{Failure, Trials};
use crate::{Blamed, Cause, Diagnostic, LocationKind, Program, Repair, Source, SourceChange};

/// With more changes, nobody is just typing a line.
const MOST_HUNKS: usize = 12;
/// How many lines are left out on trial.
const MOST_TRIED: usize = 2;

/// Takes away the errors that such a line causes elsewhere. It gets one in their place, unless it has a syntax error.
/// Each error comes with whether it may be a stale use.
pub(crate) fn gather(errors: &mut Vec<(Diagnostic, bool)>, trials: &Trials, hunks: &[Hunk]) -> Result<(), SearchError> {
    let (program, mut tried) = (trials.program, 0);
    let hunks = if hunks.len() <= MOST_HUNKS && !errors.is_empty() { hunks } else { &[] };
    let mut lines: Vec<TextRange> = hunks.iter().map(|hunk| last_line(program.text, hunk)).collect();
    lines.dedup();
    for &line in &lines {
        if tried == MOST_TRIED || errors.iter().all(|(error, _)| is_on(program, error, line)) {
            continue;
        }
        let broken = program.parsed.errors.iter().find(|error| error.extent.intersect(line).is_some());
        // If the syntax errors are all on another changed line, that is the one being typed.
        let is_elsewhere = |&other: &TextRange| {
            other != line && errors.iter().all(|(it, _)| !it.is_syntax() || is_on(program, it, other))
        };
        if broken.is_some() && lines.iter().any(is_elsewhere) {
            continue;
        }
        let joins_next = broken.is_none() && joins(program, line.end());
        let is_joined = joins_next || broken.is_none() && joins(program, line.start());
        let is_caused = |error: &Diagnostic| {
            let is_its_own = broken.is_some_and(|broken| error.faults.contains(&Failure::of_syntax(broken)));
            !is_on(program, error, line)
                && (is_its_own || !error.is_syntax() && may_come_of(program, error, line, is_joined))
        };
        if !(broken.is_some() || is_joined) || !errors.iter().any(|(error, _)| is_caused(error)) {
            continue;
        }
        tried += 1;
        let edits = SourceChange::of([Edit { range: line, text: String::new() }]);
        let outcome = trials.run(&edits)?;
        let is_to_blame =
            !outcome.has_new_fault && broken.is_none_or(|broken| outcome.is_gone(&Failure::of_syntax(broken)));
        let is_gone = |error: &Diagnostic| {
            // Another error may only have moved.
            let is_near = |failure: &Failure| error.is_syntax() || is_next_to(program.text, failure.range, line);
            let is_gone = |failure| outcome.is_gone(failure) && (outcome.is_harmless() || is_near(failure));
            is_to_blame && error.failures(program.subject).iter().all(is_gone)
        };
        let gone: Vec<Diagnostic> =
            errors.extract_if(.., |(error, _)| is_caused(error) && is_gone(error)).map(|(error, _)| error).collect();
        let cause = match (gone.first(), gone.iter().find(|error| error.is_syntax())) {
            (_, Some(syntax)) => {
                errors.retain(|(error, _)| error.faults != syntax.faults);
                Cause::Syntax { slip: Slip::Unreadable, opener: None }
            }
            (Some(first), None) if broken.is_none() => {
                let conflict = first.conflicts.first().map(|it| (program.subject.failure_span(it), &it.problem));
                let problem = first.sources[0].problems().next().or(conflict);
                Cause::UnfinishedLine {
                    joins_next,
                    problem: problem.map(|(range, problem)| (range, Box::new(problem.clone()))),
                }
            }
            _ => continue,
        };
        let edits = if outcome.is_harmless() { edits } else { SourceChange::default() };
        let sources =
            vec![Source::of_repair(Repair { edits, ..Repair::new(cause, line, LocationKind::Expression) }, 1)];
        let all = gone.into_iter().reduce(|mut all, other| {
            all.absorb(other);
            all
        });
        errors.extend(all.map(|all| (Diagnostic { sources, fixes: Some(Vec::new()), ..all }, false)));
    }
    Ok(())
}

/// The code on the line where a change ends. What was removed at the start of a line may as well have ended the last.
fn last_line(text: &str, hunk: &Hunk) -> TextRange {
    let end = match hunk.range.is_empty() && indentation(text, hunk.range.end().into()).1 {
        true => TextSize::of(text[..hunk.range.end().into()].trim_end()),
        false => hunk.range.end(),
    };
    let line = line_of(text, end);
    TextRange::at(line.end() - TextSize::of(text[line].trim_start()), TextSize::of(text[line].trim()))
}

/// Whether a range starts on a line or on one beside it, or covers it.
fn is_next_to(text: &str, range: TextRange, line: TextRange) -> bool {
    let between = TextRange::new(range.start().min(line.start()), range.start().max(line.start()));
    range.contains_range(line) || text[between].matches('\n').count() <= 1
}

fn is_on(program: &Program, error: &Diagnostic, line: TextRange) -> bool {
    error.sources[0].parts.iter().all(|part| match part {
        Blamed::Hole(at) => !program.subject.is_own(at.item) || line.contains(program.subject.span(*at).start()),
        Blamed::Repair(repair) => repair.place.file.is_some() || line.contains(repair.place.range.start()),
        Blamed::Problem(range, _) => line.contains(range.start()),
        Blamed::Syntax(error) => line.contains(error.range.start()),
    })
}

/// Whether the line takes part in a conflict of the error. If it `is_joined`, or the error is a fault, to be in the same
/// definition is enough.
fn may_come_of(program: &Program, error: &Diagnostic, line: TextRange, is_joined: bool) -> bool {
    let subject = program.subject;
    let holds_line = |item: ItemId| subject.is_own(item) && subject.item_span(item).intersect(line).is_some();
    let reasons = error.conflicts.iter().flat_map(|conflict| conflict.core.iter().chain(&conflict.support));
    reasons.filter(|at| holds_line(at.item)).any(|&at| is_joined || line.contains(subject.span(at).start()))
        || error.faults.iter().any(|fault| program.item_at(fault.range).is_some_and(holds_line))
}

/// Whether one phrase goes on over the line break next to `at`, and is not indented as if it did.
fn joins(program: &Program, at: TextSize) -> bool {
    let is_joined = || {
        let tokens = program.sites_of(program.item_at(TextRange::empty(at))?).next()?.tokens();
        let (before, after) = (tokens.before(at).next()?, tokens.after(at).next()?);
        let site = program.site_at(before.range.cover(after.range))?;
        let is_tight = match &site.node().kind {
            NodeKind::Expr(Expr::Apply { .. } | Expr::Cons { .. } | Expr::Tuple(_)) => {
                // An operator at the start of a line says that it goes on.
                !after.text.starts_with(|first| "$%&*+-/:<=>@^|,".contains(first))
            }
            NodeKind::Expr(Expr::Construct { .. } | Expr::Variant { .. } | Expr::Ident(_) | Expr::New(_)) => true,
            NodeKind::Expr(Expr::Field { .. } | Expr::SetField { .. } | Expr::Send { .. } | Expr::LetDecl { .. }) => {
                before.text != "in"
            }
            NodeKind::Expr(Expr::If { .. }) => matches!(before.text, "then" | "else"),
            NodeKind::Expr(_) => false,
            NodeKind::Pat(_) | NodeKind::Type(_) => true,
        };
        let [first, next] = [site.range(), after.range].map(|range| indentation(program.text, range.start().into()).0);
        Some(is_tight && next <= first)
    };
    is_joined() == Some(true)
}
