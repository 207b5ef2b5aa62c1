//! With relaxations to choose from, the search still finds the cost that brute force finds.

use analysis::{Analysis, Settings};
use syntax::ast::{Constant, Expr};
use syntax::{Cancel, Edit};
use typeblame_localize::{
    CostFunction, Proposal, RelaxationId, Relaxations, SearchError, SearchOptions, Weight, localize_with,
};
use types::{Loc, Subject};

use crate::generate::{seeds, small};
use crate::solvers::{Random, cheaper_sets, mends, total};
use crate::support::typed;

/// Holes on the scale of the relaxations' weights.
struct Scaled(Random);

impl CostFunction for Scaled {
    fn weight(&self, subject: &dyn Subject, at: Loc) -> Option<Weight> {
        Some(self.0.weight(subject, at)? * 400)
    }
}

/// Each relaxation makes one constant another, which leaves the nodes numbered as they were.
struct Respellings<'a> {
    text: &'a str,
    proposals: Vec<Proposal>,
}

impl<'a> Respellings<'a> {
    fn of(text: &'a str, subject: &dyn Subject, seed: u64) -> Self {
        let (mut rng, mut proposals) = (fastrand::Rng::with_seed(seed), Vec::new());
        for at in subject
            .own_items()
            .into_iter()
            .flat_map(|item| subject.item(item).ids().map(move |node| Loc { item, node }))
        {
            let new = match subject.item(at.item).as_expr(at.node) {
                Some(Expr::Constant(Constant::Int)) => "\"s\"",
                Some(Expr::Constant(_)) => "0",
                Some(Expr::Construct { name, arg: None }) if name.name == "true" || name.name == "false" => "0",
                _ => continue,
            };
            // So unlikely that the holes which compete with it cost no more for that.
            let (place, likelihood) = (subject.span(at), [0.009, 0.004, 0.001][rng.usize(..3)]);
            let edits = vec![Edit { range: place, text: new.to_owned() }];
            proposals.push(Proposal { place, is_foreign: false, likelihood, edits });
        }
        Self { text, proposals }
    }
}

impl Relaxations for Respellings<'_> {
    fn proposals(&self) -> Vec<&Proposal> {
        self.proposals.iter().collect()
    }

    fn with_made(&self, chosen: &[RelaxationId], work: &mut dyn FnMut(&dyn Subject)) -> Result<(), SearchError> {
        let mut edits: Vec<&Edit> = chosen.iter().map(|id| &self.proposals[id.0].edits[0]).collect();
        edits.sort_by_key(|edit| edit.range.start());
        let mut analysis = Analysis::new(Settings::default());
        let doc = analysis.open(None, self.text.to_owned());
        edits.iter().rev().for_each(|edit| analysis.edit(doc, edit.range, &edit.text));
        analysis.with_subject(doc, work).unwrap();
        Ok(())
    }
}

/// Whether the minimum has a relaxation, and brute force confirmed it.
fn is_confirmed(text: &str, subject: &dyn Subject, seed: u64) -> bool {
    let (cost, all) = (Scaled(Random(seed)), Respellings::of(text, subject, seed));
    let options = SearchOptions { budget: Some(std::time::Duration::from_secs(3600)), ..SearchOptions::default() };
    let found = localize_with(subject, &all, &cost, &options, &Cancel::default()).unwrap();
    if !found.unmendable.is_empty() || found.admitted.len() > 5 {
        return false;
    }
    let firsts = || found.errors.iter().map(|error| &error.sources[0]);
    let made: Vec<RelaxationId> = firsts().filter_map(|source| source.relaxation).collect();
    let mut holes: Vec<Loc> = firsts().flat_map(|source| source.locations.clone()).collect();
    holes.sort_unstable();
    all.with_made(&made, &mut |edited| assert!(mends(edited, &holes), "{text}{made:?} is not valid")).unwrap();

    let mut is_exhaustive = true;
    for subset in 0..1_u32 << found.admitted.len() {
        let chosen = || found.admitted.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1).map(|it| it.1);
        let Some(left) = total(&found).checked_sub(chosen().map(|it| it.weight()).sum()).filter(|&left| left > 0)
        else {
            continue;
        };
        let ids: Vec<RelaxationId> = chosen().map(|it| it.id).collect();
        let mut search = |edited: &dyn Subject| match cheaper_sets(edited, &cost, left) {
            Some(sets) => assert_eq!(sets.iter().find(|set| mends(edited, set)), None, "{text}{ids:?} beat {made:?}"),
            None => is_exhaustive = false,
        };
        all.with_made(&ids, &mut search).unwrap();
    }
    is_exhaustive && !made.is_empty()
}

#[test]
fn no_relaxations_and_holes_cost_less_than_the_answer() {
    let confirmed = seeds(900).filter(|&seed| {
        let text = format!("(* seed {seed} *)\n{}", small(seed));
        typed(&text, |subject| is_confirmed(&text, subject, seed))
    });
    assert!(confirmed.count() >= 10, "too few programs test anything");
}
