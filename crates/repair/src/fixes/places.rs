//! Which places of an error the rules are applied to, and in which order their repairs are tried.

use rustc_hash::FxHashSet;
use syntax::ast::Expr;
use types::{Conflict, Loc, Problem};

use super::candidate::{Candidate, combinations};
use crate::call::{Misfit, misfit};
use crate::likelihood::Confidence;
use crate::proposer::{Proposer, Suspect};
use crate::tree::Site;
use crate::{Blamed, Diagnostic, Source, rules};

/// How many of the nodes that enclose a blamed one are studied with it.
const ENCLOSING: usize = 2;
/// A source of more locations than this is no small slip.
const MOST_LOCATIONS: usize = 10;
/// How many other locations of the first conflict are searched for a mistake that shows in the syntax.
const MOST_BYSTANDERS: usize = 60;
/// How many of the places where inference fails are studied.
const MOST_FAILURES: usize = 6;
/// The rank of the compiler's failure among the sources.
const COMPILER_RANK: usize = 2;

/// The repairs worth trying for an error, best first.
pub(super) fn candidates(proposer: Proposer, error: &Diagnostic) -> Vec<Candidate> {
    let mut collector = Collector { proposer, studied: FxHashSet::default(), found: Vec::new() };
    match error.first() {
        Blamed::Syntax(syntax_error) => rules::for_syntax_error(&mut collector.proposer, syntax_error),
        Blamed::Problem(_, problem) if error.is_optimal => {
            let parts = error.sources[0].parts.iter();
            let ranges =
                parts.filter_map(|part| if let Blamed::Problem(range, _) = part { Some(*range) } else { None });
            rules::for_fault(&mut collector.proposer, problem, &ranges.collect::<Vec<_>>());
        }
        Blamed::Problem(..) => {}
        Blamed::Hole(_) | Blamed::Repair(_) => collector.visit(error),
    }
    collector.collect(0);
    let mut candidates = collector.found;
    candidates.sort_by_key(Candidate::score);
    let mut seen = FxHashSet::default();
    candidates.retain(|candidate| {
        seen.insert(candidate.repair.edits.own().iter().map(|edit| (edit.range, edit.text.clone())).collect::<Vec<_>>())
    });
    let combined = combinations(&candidates, error.sources[0].holes().count() > 1);
    let guesses = candidates.iter().position(|candidate| candidate.confidence() == Confidence::Guess);
    let guesses = guesses.unwrap_or(candidates.len());
    candidates.splice(guesses..guesses, combined);
    candidates.retain(Candidate::is_credible);
    candidates
}

struct Collector<'a> {
    proposer: Proposer<'a>,
    studied: FxHashSet<Loc>,
    found: Vec<Candidate>,
}

impl<'a> Collector<'a> {
    /// Gives the repairs that the rules have just offered their rank, and returns them.
    fn collect(&mut self, rank: usize) -> &[Candidate] {
        let start = self.found.len();
        self.found.extend(self.proposer.repairs.drain(..).map(|repair| Candidate { repair, rank }));
        &self.found[start..]
    }

    fn visit(&mut self, error: &Diagnostic) {
        for (rank, source) in error.sources.iter().enumerate() {
            self.source(error, source, rank);
        }
        for (index, conflict) in error.conflicts.iter().take(MOST_FAILURES).enumerate() {
            self.failure(conflict);
            self.collect(COMPILER_RANK + index);
        }
        for &at in error.conflicts.iter().take(1).flat_map(|first| first.core.iter().rev().take(MOST_BYSTANDERS)) {
            let site = self.proposer.program.site(at);
            if site.is_editable() && !self.studied.contains(&at) {
                rules::by_syntax(&mut self.proposer, site);
            }
        }
        self.collect(error.sources.len());
    }

    /// Studies each hole of a source, and joins the best candidates of them all.
    fn source(&mut self, error: &Diagnostic, source: &Source, rank: usize) {
        let (program, holes) = (self.proposer.program, error.holes(source));
        let mut best: Vec<Vec<Candidate>> = Vec::new();
        for site in source.holes().take(MOST_LOCATIONS).map(|at| program.site(at)).filter(|site| site.is_editable()) {
            if let Some(probe) = self.proposer.probe_among(&holes, site).filter(|probe| probe.mismatch.is_some()) {
                self.suspect(Suspect { site, has: probe.has, wanted: probe.wanted });
                rules::by_sisters(&mut self.proposer, site, &probe.sisters);
            }
            self.surroundings(site);
            let mut found = self.collect(rank).to_vec();
            found.retain(|candidate| candidate.confidence() != Confidence::Guess);
            found.sort_by_key(Candidate::score);
            found.truncate(if source.parts.len() == 2 { 2 } else { 1 });
            best.push(found);
        }
        best.retain(|found| !found.is_empty());
        if best.len() > 1 {
            let joined = best.into_iter().reduce(|so_far, next| {
                let joined = so_far.iter().flat_map(|one| next.iter().filter_map(|other| one.and(other)));
                // One edit, such as that of a whole formula, may cover several locations.
                Some(joined.collect::<Vec<_>>()).filter(|joined| !joined.is_empty()).unwrap_or(so_far)
            });
            self.found.extend(joined.unwrap_or_default());
        }
    }

    fn failure(&mut self, conflict: &Conflict) {
        let Some(site) = self.proposer.program.failure(conflict).filter(|site| site.is_editable()) else { return };
        if let Problem::Mismatch { has, wanted, .. } = &conflict.problem {
            self.suspect(Suspect { site, has: has.clone(), wanted: wanted.clone() });
        }
        rules::by_problem(&mut self.proposer, site, &conflict.problem);
        self.surroundings(site);
    }

    /// Applies the rules that go by two types. A function's clash is also that of an argument, or of the call.
    fn suspect(&mut self, suspect: Suspect<'a>) {
        let derived = suspect.site.applied_in().and_then(|call| {
            let Expr::Apply { args, .. } = call.expr() else { return None };
            match misfit(&suspect.has, &suspect.wanted, args)? {
                Misfit::Argument { index, takes, given } => {
                    Some(Suspect { site: call.to(args.get(index)?.value), has: given, wanted: takes })
                }
                Misfit::Result { returns, wanted } => Some(Suspect { site: call, has: returns, wanted }),
                Misfit::TooManyArguments | Misfit::NoSuchLabel(_) => None,
            }
        });
        for suspect in [suspect].into_iter().chain(derived).filter(|suspect| suspect.site.is_editable()) {
            rules::by_types(&mut self.proposer, &suspect);
        }
    }

    fn surroundings(&mut self, site: Site<'a>) {
        let start = site.applied_in().unwrap_or(site);
        for site in [site].into_iter().chain(start.outwards().take(ENCLOSING + 1)) {
            if site.is_editable() && self.studied.insert(site.loc) {
                rules::by_syntax(&mut self.proposer, site);
                rules::by_shape(&mut self.proposer, site);
            }
        }
    }
}
