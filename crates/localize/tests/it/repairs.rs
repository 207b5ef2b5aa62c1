//! With repairs to choose from, the search still finds the cost that brute force finds.

use analysis::{Analysis, Settings};
use syntax::ast::{Constant, Expr};
use syntax::{Cancel, Edit};
use typeblame_localize::{
    Admitted, CostFunction, Remaining, RepairId, Repairs, SearchError, SearchOptions, Weight, localize,
};
use types::{Conflict, Loc, Subject};

use crate::generate::{seeds, small};
use crate::solvers::{Random, cheaper_sets, mends, total};
use crate::support::typed;

/// Holes on the scale of the repairs' weights.
struct Scaled(Random);

impl CostFunction for Scaled {
    fn weight(&self, subject: &dyn Subject, at: Loc) -> Option<Weight> {
        Some(self.0.weight(subject, at)? * 400)
    }
}

/// Each repair makes one constant another, which leaves the nodes numbered as they were.
struct Respellings<'a> {
    text: &'a str,
    edits: Vec<Edit>,
    admitted: Vec<Admitted>,
}

impl<'a> Respellings<'a> {
    fn of(text: &'a str, subject: &dyn Subject, seed: u64) -> Self {
        let (mut rng, mut all) =
            (fastrand::Rng::with_seed(seed), Self { text, edits: Vec::new(), admitted: Vec::new() });
        let initial = subject.recheck(&[], &subject.failing()).conflicts;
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
            let id = RepairId(all.edits.len());
            all.edits.push(Edit { range: place, text: new.to_owned() });
            let left = all.recheck(&[id], &[]).unwrap().unwrap().conflicts;
            let is_among =
                |conflict: &Conflict, others: &[Conflict]| others.iter().any(|other| other.fails_like(conflict));
            let conflicts: Vec<_> = initial.iter().filter(|old| !is_among(old, &left)).cloned().collect();
            if conflicts.is_empty() || !left.iter().all(|conflict| is_among(conflict, &initial)) {
                all.edits.pop();
            } else {
                all.admitted.push(Admitted {
                    id,
                    place,
                    is_foreign: false,
                    likelihood,
                    conflicts,
                    mends_fault: false,
                    footing: None,
                });
            }
        }
        all
    }

    fn edits_of(&self, chosen: &[RepairId]) -> Vec<Edit> {
        let mut edits: Vec<Edit> = chosen.iter().map(|id| self.edits[id.0].clone()).collect();
        edits.sort_by_key(|edit| edit.range.start());
        edits
    }

    fn with_made<T>(&self, chosen: &[RepairId], work: impl FnOnce(&dyn Subject) -> T) -> T {
        let mut analysis = Analysis::new(Settings::default());
        let doc = analysis.open(None, self.text.to_owned());
        self.edits_of(chosen).iter().rev().for_each(|edit| analysis.edit(doc, edit.range, &edit.text));
        analysis.with_subject(doc, work).unwrap()
    }
}

impl Repairs for Respellings<'_> {
    fn admitted(&self) -> &[Admitted] {
        &self.admitted
    }

    fn recheck(&self, chosen: &[RepairId], holes: &[Loc]) -> Result<Option<Remaining>, SearchError> {
        let found = self.with_made(chosen, |edited| edited.recheck(holes, &edited.failing()));
        let conflicts = self.with_made(&[], |original| {
            let span = |conflict: &Conflict| {
                conflict.node.map_or(conflict.span, |node| original.item(conflict.item).node(node).span)
            };
            found.conflicts.into_iter().map(|conflict| Conflict { span: span(&conflict), ..conflict }).collect()
        });
        Ok(Some(Remaining { conflicts, work: found.work }))
    }
}

/// Whether the minimum has a repair, and brute force confirmed it.
fn is_confirmed(text: &str, subject: &dyn Subject, seed: u64) -> bool {
    let (cost, all) = (Scaled(Random(seed)), Respellings::of(text, subject, seed));
    let options = SearchOptions { budget: Some(std::time::Duration::from_secs(3600)), ..SearchOptions::default() };
    let found = localize(subject, &all, &cost, &options, &mut Default::default(), &Cancel::default()).unwrap();
    if !found.unmendable.is_empty() || all.admitted.len() > 5 {
        return false;
    }
    let firsts = || found.errors.iter().map(|error| &error.sources[0]);
    let made: Vec<RepairId> = firsts().filter_map(|source| source.repair).collect();
    let mut holes: Vec<Loc> = firsts().flat_map(|source| source.locations.clone()).collect();
    holes.sort_unstable();
    all.with_made(&made, |edited| assert!(mends(edited, &holes), "{text}{made:?} is not valid"));

    let mut is_exhaustive = true;
    for subset in 0..1_u32 << all.admitted.len() {
        let chosen = || all.admitted.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1).map(|it| it.1);
        let Some(left) = total(&found).checked_sub(chosen().map(|it| it.weight()).sum()).filter(|&left| left > 0)
        else {
            continue;
        };
        let ids: Vec<RepairId> = chosen().map(|it| it.id).collect();
        let search = |edited: &dyn Subject| match cheaper_sets(edited, &cost, left) {
            Some(sets) => assert_eq!(sets.iter().find(|set| mends(edited, set)), None, "{text}{ids:?} beat {made:?}"),
            None => is_exhaustive = false,
        };
        all.with_made(&ids, search);
    }
    is_exhaustive && !made.is_empty()
}

#[test]
fn no_repairs_and_holes_cost_less_than_the_answer() {
    let confirmed = seeds(900).filter(|&seed| {
        let text = format!("(* seed {seed} *)\n{}", small(seed));
        typed(&text, |subject| is_confirmed(&text, subject, seed))
    });
    assert!(confirmed.count() >= 10, "too few programs test anything");
}
