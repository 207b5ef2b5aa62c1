//! Where the rules are applied, and in which order their candidates are tried.

use std::collections::HashSet;

use syntax::ast::Expr;
use types::{Conflict, Loc, Problem, Shown};

use super::candidate::{Candidate, Confidence};
use super::rules;
use super::scene::{Scene, Suspect};
use crate::call::{Misfit, misfit};
use crate::program::{Fault, Program};
use crate::site::Site;

/// How many of the nodes that enclose a blamed one are studied with it.
const ENCLOSING: usize = 2;
/// A source of more locations than this is no small slip.
const MOST_LOCATIONS: usize = 10;
/// How many other locations of the first conflict are searched for a mistake that shows in the syntax.
const MOST_BYSTANDERS: usize = 60;
/// How many of the places where inference fails are studied.
const MOST_FAILURES: usize = 6;
/// How many of the best candidates are also tried in pairs.
const MOST_PAIRED: usize = 6;
/// The rank of the compiler's failure among the sources.
const COMPILER_RANK: usize = 2;

/// The edits worth trying for a fault, best first.
pub(super) fn candidates(program: &Program, fault: &Fault, questions: usize) -> Vec<Candidate> {
    let mut candidates = match *fault {
        Fault::Localized(error) => Tour::new(Scene::new(*program, Some(error), questions)).run(error),
        Fault::Problem(range, problem) => {
            let mut scene = Scene::new(*program, None, questions);
            rules::unbound(&mut scene, range, problem);
            scene.candidates
        }
        Fault::Syntax(range, _) => {
            let mut scene = Scene::new(*program, None, questions);
            rules::pasted(&mut scene, range);
            scene.candidates
        }
        Fault::Abandoned(..) | Fault::Misread(_) => Vec::new(),
    };
    candidates.sort_by_key(Candidate::score);
    let mut seen = HashSet::new();
    candidates
        .retain(|it| seen.insert(it.edits.iter().map(|edit| (edit.range, edit.text.clone())).collect::<Vec<_>>()));
    let has_parts = matches!(fault, Fault::Localized(error) if error.sources[0].locations.len() > 1);
    let combined = combinations(&candidates, has_parts);
    let guesses = candidates.iter().position(|it| it.confidence == Confidence::Guess).unwrap_or(candidates.len());
    candidates.splice(guesses..guesses, combined);
    candidates.retain(Candidate::is_credible);
    candidates
}

/// For an error that no one edit mends: the same mistake made in several places, and two mistakes at once if the
/// source `has_parts`.
fn combinations(candidates: &[Candidate], has_parts: bool) -> Vec<Candidate> {
    let sure: Vec<&Candidate> = candidates.iter().filter(|it| it.confidence != Confidence::Guess).collect();
    let best = &sure[..sure.len().min(MOST_PAIRED)];
    let everywhere = best.iter().take(2).filter_map(|first| {
        let alike = sure.iter().filter(|other| other.mistake == first.mistake);
        let all = alike.fold((*first).clone(), |all, other| all.and(other).unwrap_or(all));
        (all.parts > 2).then_some(all)
    });
    let pairs = (1..best.len()).flat_map(|second| best[..second].iter().filter_map(move |it| it.and(best[second])));
    let is_one_mistake = |it: &Candidate| best.iter().filter(|part| part.mistake == it.mistake).count() > 1;
    everywhere.chain(pairs.filter(|it| has_parts || is_one_mistake(it))).collect()
}

/// One pass over the places that an error involves.
struct Tour<'a> {
    scene: Scene<'a>,
    studied: HashSet<Loc>,
}

impl<'a> Tour<'a> {
    fn new(scene: Scene<'a>) -> Self {
        Self { scene, studied: HashSet::new() }
    }

    fn run(mut self, error: &'a localize::Localized) -> Vec<Candidate> {
        for (rank, source) in error.sources.iter().enumerate() {
            self.scene.rank = rank;
            self.source(error, source);
        }
        for (index, conflict) in error.conflicts.iter().take(MOST_FAILURES).enumerate() {
            self.scene.rank = COMPILER_RANK + index;
            self.failure(conflict);
        }
        if let Some(conflict) = error.conflicts.first() {
            self.scene.rank = error.sources.len();
            for &at in conflict.core.iter().rev().take(MOST_BYSTANDERS) {
                if let Some(site) = self.editable(at).filter(|site| !self.studied.contains(&site.loc)) {
                    rules::by_syntax(&mut self.scene, site);
                }
            }
        }
        self.scene.candidates
    }

    fn editable(&self, at: Loc) -> Option<Site<'a>> {
        Some(self.scene.program.site(at)).filter(|site| site.is_local() && !site.node().synthetic)
    }

    /// Studies each location of a source, and joins the best candidates of them all.
    fn source(&mut self, error: &localize::Localized, source: &localize::ErrorSource) {
        let holes = error.holes(source);
        let mut best: Vec<Vec<Candidate>> = Vec::new();
        for &at in source.locations.iter().take(MOST_LOCATIONS) {
            let Some(site) = self.editable(at) else { continue };
            let start = self.scene.candidates.len();
            if let Some(probe) = self.scene.probe_among(&holes, site).filter(|probe| probe.mismatch.is_some()) {
                self.suspect(site, probe.has.clone(), probe.wanted.clone());
                rules::sisters(&mut self.scene, site, &probe.sisters);
            }
            self.surroundings(site);
            let mut found = self.scene.candidates[start..].to_vec();
            found.retain(|candidate| candidate.confidence != Confidence::Guess);
            found.sort_by_key(Candidate::score);
            found.truncate(if source.locations.len() == 2 { 2 } else { 1 });
            best.push(found);
        }
        best.retain(|found| !found.is_empty());
        if best.len() > 1 {
            let joined = best.into_iter().reduce(|so_far, next| {
                let joined = so_far.iter().flat_map(|one| next.iter().filter_map(|other| one.and(other)));
                // One edit, such as that of a whole formula, may cover several locations.
                Some(joined.collect::<Vec<_>>()).filter(|joined| !joined.is_empty()).unwrap_or(so_far)
            });
            self.scene.candidates.extend(joined.unwrap_or_default());
        }
    }

    fn failure(&mut self, conflict: &Conflict) {
        let Some(site) = conflict.node.and_then(|node| self.editable(Loc { item: conflict.item, node })) else {
            return;
        };
        if let Problem::Mismatch { has, wanted, .. } = &conflict.problem {
            self.suspect(site, has.clone(), wanted.clone());
            rules::shifted_parameter(&mut self.scene, site);
        }
        rules::constructor_pattern(&mut self.scene, site, &conflict.problem);
        self.surroundings(site);
    }

    /// Applies the rules that go by two types. A function's clash is also that of an argument, or of the call.
    fn suspect(&mut self, site: Site<'a>, has: Shown, wanted: Shown) {
        let derived = site.applied_in().and_then(|apply| {
            let Expr::Apply { args, .. } = apply.expr() else { return None };
            match misfit(&has, &wanted, args)? {
                Misfit::Argument { index, takes, given } => {
                    Some(Suspect { site: site.to(args.get(index)?.value), has: given, wanted: takes })
                }
                Misfit::Result { returns, wanted } => Some(Suspect { site: apply, has: returns, wanted }),
                Misfit::TooManyArguments { .. } | Misfit::NoSuchLabel(_) => None,
            }
        });
        for suspect in [Suspect { site, has, wanted }].into_iter().chain(derived) {
            if !suspect.site.node().synthetic {
                rules::by_types(&mut self.scene, &suspect);
            }
        }
    }

    fn surroundings(&mut self, site: Site<'a>) {
        let start = site.applied_in().unwrap_or(site);
        for site in [site].into_iter().chain(start.outwards().take(ENCLOSING + 1)) {
            if !site.node().synthetic && self.studied.insert(site.loc) {
                rules::by_syntax(&mut self.scene, site);
                rules::by_shape(&mut self.scene, site);
            }
        }
    }
}
