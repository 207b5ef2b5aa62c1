//! Which places of an error the rules and the searches are applied to.

use localize::{Lead, Weight};
use rustc_hash::FxHashSet;
use syntax::ast::Expr;
use types::{Conflict, Loc, Probe};

use super::candidate::combinations;
use super::{Candidate, Clash, Stage, distinct};
use crate::call::{Misfit, misfit};
use crate::proposer::{Proposer, Suspect};
use crate::search::instead;
use crate::tree::Site;
use crate::{Diagnostic, rules};

/// How many of the nodes that enclose a blamed one are studied with it.
const ENCLOSING: usize = 2;
/// A source of more locations than this is no small slip.
const MOST_LOCATIONS: usize = 10;
/// How many other locations of the first conflict are searched for a mistake that shows in the syntax.
const MOST_BYSTANDERS: usize = 60;
/// How many of the places where inference fails are studied.
const MOST_FAILURES: usize = 6;

/// The repairs of an error at the holes of its cheapest source, and at so many of its `leads`.
pub(super) fn candidates(proposer: &mut Proposer, error: &Diagnostic, leads: usize) -> Vec<Candidate> {
    let mut collector = Collector::new(proposer, error);
    let chosen: Vec<&Lead> = error.leads.iter().filter(|lead| lead.is_chosen).take(MOST_LOCATIONS).collect();
    let joined = collector.source(&chosen);
    for lead in error.leads.iter().take(leads).filter(|lead| !lead.is_chosen) {
        collector.source(&[lead]);
    }
    error.conflicts.iter().take(MOST_FAILURES).for_each(|conflict| collector.failure(conflict));
    for &at in error.conflicts.iter().take(1).flat_map(|first| first.core.iter().rev().take(MOST_BYSTANDERS)) {
        let site = collector.proposer.program.site(at);
        if site.is_editable() && !collector.studied.contains(&at) {
            rules::by_syntax(collector.proposer, site);
        }
    }
    collector.collect(None);
    let text = collector.proposer.program.text;
    let mut singles = distinct(text, collector.found);
    singles.sort_by(|one, other| other.repair.cause.prior().total_cmp(&one.repair.cause.prior()));
    let combined = combinations(&singles, chosen.len() > 1);
    distinct(text, [singles, joined, combined].concat())
}

/// The other values that could stand for a module's function, if its argument is blamed or its own hole weighs less
/// than `limit`.
pub(super) fn siblings(proposer: &mut Proposer, error: &Diagnostic, limit: Weight) -> Vec<Candidate> {
    let program = proposer.program;
    let blamed: Vec<Site> = error.sources[0].holes().map(|at| program.site(at)).collect();
    let contender = |lead: &Lead| {
        let site = Some(program.site(lead.at)).filter(|site| !lead.is_chosen && site.is_editable())?;
        let (Expr::Ident(path), Some(call)) = (site.expr(), site.applied_in()) else { return None };
        let is_close = lead.weight < limit || blamed.iter().any(|other| other.parent() == Some(call));
        (is_close && !path.modules.is_empty()).then_some(site)
    };
    let Some(site) = error.leads.iter().find_map(contender) else { return Vec::new() };
    let probe = proposer.probe_again(&proposer.holes_with(&[site]), site);
    if !instead::has_sibling(proposer, site, &probe.wanted) {
        return Vec::new();
    }
    proposer.clash = Some(Clash::of(&probe.has, &probe.wanted));
    instead::value(proposer, &Suspect { site, has: probe.has.clone(), wanted: probe.wanted.clone() }, &probe);
    let mut collector = Collector::new(proposer, error);
    collector.collect(Some(site.loc));
    collector.found
}

struct Collector<'p, 'a> {
    proposer: &'p mut Proposer<'a>,
    leads: &'p [Lead],
    studied: FxHashSet<Loc>,
    found: Vec<Candidate>,
}

impl<'p, 'a> Collector<'p, 'a> {
    fn new(proposer: &'p mut Proposer<'a>, error: &'p Diagnostic) -> Self {
        Self { proposer, leads: &error.leads, studied: FxHashSet::default(), found: Vec::new() }
    }

    /// Takes the repairs that were just offered. The lead of each is the cheapest in the code that it rewrites, or
    /// else the one that it was found from.
    fn collect(&mut self, origin: Option<Loc>) {
        let subject = self.proposer.program.subject;
        for mut candidate in self.proposer.take(Stage::Hole) {
            let around = candidate.repair.context.unwrap_or(candidate.repair.place.range);
            let inside = self.leads.iter().find(|lead| around.contains_range(subject.span(lead.at)));
            candidate.repair.lead = inside.map(|lead| lead.at).or(origin);
            self.found.push(candidate);
        }
    }

    /// Studies each hole of a source. If it has several, gives their best candidates joined.
    fn source(&mut self, leads: &[&Lead]) -> Vec<Candidate> {
        let sites: Vec<Site> = leads.iter().map(|lead| self.proposer.program.site(lead.at)).collect();
        let (holes, mut best) = (self.proposer.holes_with(&sites), Vec::new());
        for &site in sites.iter().filter(|site| site.is_editable()) {
            let (start, probe) = (self.found.len(), self.proposer.probe_again(&holes, site));
            self.suspects(site, &probe);
            self.surroundings(site);
            self.collect(Some(site.loc));
            let mut found: Vec<&Candidate> = self.found[start..].iter().filter(|one| one.may_be_joined()).collect();
            found.sort_by(|one, other| other.repair.cause.prior().total_cmp(&one.repair.cause.prior()));
            let count = [0, 0, 3].get(sites.len()).copied().unwrap_or(1);
            best.push(found.into_iter().take(count).cloned().collect::<Vec<_>>());
        }
        let joined = best.into_iter().filter(|found| !found.is_empty()).reduce(|so_far, next| {
            let joined = so_far.iter().flat_map(|one| next.iter().filter_map(|other| one.and(other)));
            // One edit, such as that of a whole formula, may cover several locations.
            Some(joined.collect::<Vec<_>>()).filter(|joined| !joined.is_empty()).unwrap_or(so_far)
        });
        joined.unwrap_or_default()
    }

    fn failure(&mut self, conflict: &Conflict) {
        let Some(site) = self.proposer.program.failure(conflict).filter(|site| site.is_editable()) else { return };
        if !self.studied.contains(&site.loc)
            && let Some(probe) = self.proposer.probe(site)
        {
            self.suspects(site, &probe);
        }
        rules::by_problem(self.proposer, site, &conflict.problem);
        self.surroundings(site);
        self.collect(None);
    }

    /// Applies what goes by two types. A function's clash is also that of an argument, or of the call.
    fn suspects(&mut self, site: Site<'a>, probe: &Probe) {
        if probe.mismatch.is_none() {
            return;
        }
        // What a block lacks goes at its result.
        let suspect =
            Suspect { site: site.sole_result().unwrap_or(site), has: probe.has.clone(), wanted: probe.wanted.clone() };
        let derived = site.applied_in().and_then(|call| {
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
            self.proposer.clash = Some(Clash::of(&suspect.has, &suspect.wanted));
            rules::by_types(self.proposer, &suspect, probe);
        }
        self.proposer.clash = None;
    }

    fn surroundings(&mut self, site: Site<'a>) {
        let start = site.applied_in().unwrap_or(site);
        for site in [site].into_iter().chain(start.outwards().take(ENCLOSING + 1)) {
            if site.is_editable() && self.studied.insert(site.loc) {
                rules::by_syntax(self.proposer, site);
                rules::by_shape(self.proposer, site);
            }
        }
    }
}
