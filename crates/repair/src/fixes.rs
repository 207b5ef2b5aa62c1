//! The quick fixes of a diagnosis: the repairs among its sources, and the others that are likely enough.

use localize::{Cost, SearchError};
use syntax::{TextRange, TextSize};

use crate::advice::{Adviser, Budget, Candidate};
use crate::search::Reach;
use crate::tree::Site;
use crate::trial::{Failure, Mask, Scope, Trials};
use crate::weigh::CREDIBLE;
use crate::{Cause, Confidence, Diagnosis, Diagnostic, Program, Ranker, Repair, Sandbox, Source, SourceChange};

/// For later errors nothing is looked for until earlier ones are mended.
const MOST_ERRORS: usize = 20;
/// How many unbound names have their repair when they are published.
const MOST_REMEDIES: usize = 4;
const MOST_FIXES: usize = 3;
/// Beside a fix, one that is this many times less likely is only noise.
const OUTCLASSED: f32 = 10.0;
/// A fix is not sure beside one that is less than this many times less likely.
const RIVALLED: f32 = 1.5;

/// The fixes of each error of the diagnosis, best first. Each has been tried.
pub fn fixes(
    program: &Program,
    diagnosis: &Diagnosis,
    sandbox: &dyn Sandbox,
    ranker: &Ranker,
) -> Result<Vec<Vec<Repair>>, SearchError> {
    let (trials, adviser) = (Trials::new(program, sandbox), Adviser::new(program, ranker));
    let bench = Bench::new(&trials, &diagnosis.errors);
    (0..diagnosis.errors.len()).map(|index| of_error(diagnosis, index, &adviser, &bench)).collect()
}

/// Gives the first few unbound names the repair that binds them, so that their messages can tell of it.
pub(crate) fn add_remedies(errors: &mut [Diagnostic], trials: &Trials, adviser: &Adviser) -> Result<(), SearchError> {
    let is_due = |error: &Diagnostic| error.is_unbound() && error.change.is_none() && error.sources[0].remedy.is_none();
    let due: Vec<usize> = (0..errors.len()).filter(|&index| is_due(&errors[index])).take(MOST_REMEDIES).collect();
    if due.is_empty() {
        return Ok(());
    }
    let bench = Bench::new(trials, errors);
    for index in due {
        let (program, error) = (trials.program, &errors[index]);
        let budget = Budget::of_fixes(program, Budget::size_of(program, error), MOST_ERRORS);
        let (candidates, _) = adviser.candidates(error, budget);
        let likely = candidates.into_iter().filter(|candidate| candidate.repair.may_be_first());
        for Candidate { repair, .. } in likely.take(budget.trials) {
            if bench.mends(index, &repair)? {
                errors[index].sources[0].remedy = Some(Box::new(repair));
                break;
            }
        }
    }
    Ok(())
}

/// Tries the repairs of one error while the others are masked, as far as their first sources are holes.
pub(crate) struct Bench<'a> {
    trials: &'a Trials<'a>,
    masked: Vec<Masked>,
}

struct Masked {
    mask: Mask,
    failures: Vec<Failure>,
}

impl<'a> Bench<'a> {
    pub fn new(trials: &'a Trials<'a>, errors: &[Diagnostic]) -> Self {
        let masked = |error: &Diagnostic| Masked {
            mask: Mask { holes: error.stand_ins(), items: error.items() },
            failures: error.failures(trials.program.subject),
        };
        Self { trials, masked: errors.iter().map(masked).collect() }
    }

    pub fn mends(&self, error: usize, repair: &Repair) -> Result<bool, SearchError> {
        let own = &self.masked[error];
        let others = || self.masked.iter().filter(|other| !std::ptr::eq(*other, own) && !other.mask.holes.is_empty());
        let masks: Vec<&Mask> = others().map(|other| &other.mask).collect();
        let outcome = self.trials.run_in(&repair.edits, Scope { watched: &own.mask.items, masks: &masks })?;
        // A masked error must stay away, or else the edit has made its source invalid.
        Ok(outcome.mends(others().chain([own]).flat_map(|masked| &masked.failures)))
    }
}

fn of_error(diagnosis: &Diagnosis, index: usize, adviser: &Adviser, bench: &Bench) -> Result<Vec<Repair>, SearchError> {
    let (program, error) = (adviser.program, &diagnosis.errors[index]);
    if let Some(known) = &error.fixes {
        return Ok(known.clone());
    }
    if let Some(misparse) = &error.misparse {
        return misparse.fixes(bench.trials);
    }
    // A fix is promised to type, which cannot be known of a definition whose tree is a guess.
    let is_guessed =
        |failure: &Failure| program.parsed.errors.iter().any(|it| it.extent.contains(failure.range.start()));
    if error.failures(program.subject).iter().any(is_guessed) {
        return Ok(Vec::new());
    }
    let mut found = Vec::from_iter(error.sources[0].as_repair());
    let size = Budget::size_of(program, error);
    let mut budget = Budget::of_fixes(program, size, diagnosis.errors.len().min(MOST_ERRORS));
    budget.looks_far &= found.is_empty();
    let is_sure = found.iter().any(|first| first.confidence() == Confidence::Sure);
    // Many names may be spelled almost alike, and a small definition often has another reading.
    let may_have_rival = error.is_unbound() || !Budget::of_advice(program, size).is_tight();
    let is_searched = index < MOST_ERRORS && (!is_sure || may_have_rival);
    let candidates = if is_searched { adviser.candidates(error, budget).0 } else { Vec::new() };
    let choice = choice_of_siblings(program, error, &candidates);
    let mut pending: Vec<(Repair, bool)> = candidates.into_iter().map(|candidate| (candidate.repair, false)).collect();
    let alternatives = error.sources[1..].iter().filter_map(Source::as_repair);
    pending.extend(alternatives.filter(|repair| repair.cause != Cause::UnmeantChange).map(|repair| (repair, true)));
    pending.retain(|(repair, _)| repair.is_worth_showing());
    pending.sort_by(|(one, _), (other, _)| other.chance.total_cmp(&one.chance));

    let may_lead = |repair: &Repair| {
        // The paper's cost does not say where the mistake is, so its sources do not bind the fixes.
        repair.may_be_first() && (diagnosis.cost == Cost::Size || is_at_underline(program, error, repair))
            || choice.contains(&repair.edits)
    };
    let (mut trials, mut results) = (0, Vec::from_iter(found.iter().map(|repair| without_layout(program, repair))));
    while found.len() < MOST_FIXES {
        let is_due = |repair: &Repair| {
            found.first().map_or_else(
                || may_lead(repair),
                |first| {
                    repair.chance * if first.confidence() == Confidence::Sure { RIVALLED } else { OUTCLASSED }
                        >= first.chance
                },
            )
        };
        let next =
            pending.iter().position(|(repair, is_tried)| is_due(repair) && (*is_tried || trials < budget.trials));
        let Some((repair, is_tried)) = next.map(|position| pending.remove(position)) else { break };
        // Two rules may reach the same text.
        let result = without_layout(program, &repair);
        if !results.contains(&result) {
            trials += usize::from(!is_tried);
            found.extend((is_tried || bench.mends(index, &repair)?).then_some(repair));
            results.push(result);
        }
    }
    let is_rivalled = matches!(&found[..], [first, second, ..] if second.chance * RIVALLED > first.chance);
    // What follows a changed definition is a guess at what the change was for.
    found.iter_mut().skip(usize::from(error.change.is_none() && !is_rivalled)).for_each(Repair::doubt);
    Ok(found)
}

/// The likeliest other values of its module for a blamed name, if they are credible together. Each takes from the
/// chance of the others, so none may be credible alone.
fn choice_of_siblings(program: &Program, error: &Diagnostic, candidates: &[Candidate]) -> Vec<SourceChange> {
    let is_sibling = |it: &&Candidate| {
        let is_blamed = |site: Site| error.sources[0].holes().eq([site.loc]);
        let name = it.focus.map(|focus| program.site(focus));
        it.term.as_ref().is_some_and(|(term, _)| term.reach == Reach::Sibling)
            && name.is_some_and(|name| is_blamed(name) || name.applied_in().is_some_and(is_blamed))
    };
    let best: Vec<&Repair> = candidates.iter().filter(is_sibling).take(MOST_FIXES).map(|it| &it.repair).collect();
    let is_credible = best.iter().map(|repair| repair.chance).sum::<f32>() >= CREDIBLE;
    best.into_iter().filter(|_| is_credible).map(|repair| repair.edits.clone()).collect()
}

/// Whether a repair rewrites code in or closely around the first source.
fn is_at_underline(program: &Program, error: &Diagnostic, repair: &Repair) -> bool {
    let is_near = |span: TextRange| {
        span.contains_range(repair.place.range) || repair.context.unwrap_or(repair.extent()).contains_range(span)
    };
    let mut holes = error.sources[0].holes().peekable();
    holes.peek().is_none() || repair.place.file.is_none() && holes.any(|at| is_near(program.subject.span(at)))
}

/// The file after a repair without its blanks, and what the repair writes elsewhere.
fn without_layout(program: &Program, repair: &Repair) -> String {
    let mut text = repair.edits.preview(program.text, TextRange::up_to(TextSize::of(program.text))).unwrap_or_default();
    text.extend(repair.edits.elsewhere().iter().flat_map(|file| &file.edits).map(|edit| edit.text.as_str()));
    text.retain(|char| !char.is_ascii_whitespace());
    text
}
