//! The features of a location. None depends on layout or on the names that users choose.

mod agreement;
mod evidence;
pub mod form;
pub(super) mod history;
mod library;
mod place;
mod row;
mod scope;
pub mod typing;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::NodeId;
use types::{Conflict, ItemId, Loc, Subject};

use crate::{Explorer, SearchError, Trial};
use agreement::Agreement;
pub(super) use evidence::Probed;
use evidence::{OwnProbe, Rivals, Standing};
use form::Form;
pub(super) use form::callee;
use library::Families;
use place::{FailurePoint, Whereabouts};
pub use row::{Column, Feature};
use scope::{Scopes, Usage, Visible};

pub(super) fn columns() -> Vec<Column> {
    let cheap = Column::all(
        &[Form::COLUMNS, Families::COLUMNS, Usage::COLUMNS, Whereabouts::COLUMNS, Agreement::COLUMNS],
        true,
    );
    [cheap, Column::all(&[OwnProbe::COLUMNS, Standing::COLUMNS], false)].concat()
}

/// A location of some conflict.
pub(super) struct Scouted {
    /// The features that the scout reads, and its log-odds.
    pub(super) features: Vec<f32>,
    pub(super) scouted: f32,
    /// How many of the conflicts met so far it is in.
    pub(super) hits: usize,
    pub(super) findings: Option<Probed>,
    /// It holds the only use of a local definition, or is a library's function that is given several such.
    pub(super) orphans_a_definition: bool,
    /// At least as many other items agree with its item as fail with it.
    pub(super) is_agreed_with: bool,
    visible: Vec<Visible>,
}

/// A group of failing items, typed without holes.
pub(super) struct Situation<'a> {
    subject: &'a dyn Subject,
    initial: Rc<Trial>,
    clashes: Vec<FailurePoint>,
    /// The items that its conflicts fail in or run through.
    involved: FxHashSet<ItemId>,
    scopes: Scopes,
}

impl<'a> Situation<'a> {
    /// `None` without a conflict.
    pub(super) fn new(subject: &'a dyn Subject, initial: Rc<Trial>) -> Option<Self> {
        let clashes: Vec<FailurePoint> = initial.conflicts.iter().map(|conflict| FailurePoint::of(conflict)).collect();
        let items =
            |conflict: &Rc<Conflict>| conflict.core.iter().map(|at| at.item).chain([conflict.item]).collect::<Vec<_>>();
        let involved = initial.conflicts.iter().flat_map(items).collect();
        (!clashes.is_empty()).then(|| Self { subject, initial, clashes, involved, scopes: Scopes::default() })
    }

    /// What is known of a location before any probe.
    pub(super) fn describe(&mut self, explorer: &mut Explorer<'_>, at: Loc) -> Scouted {
        let visible = self.scopes.visible(explorer, at);
        let mut features = Vec::new();
        Form::of(self.subject.item(at.item), at.node).write(&mut features);
        Families::of(explorer, at).write(&mut features);
        self.scopes.usage(explorer, at, &visible).write(&mut features);
        Whereabouts::of(self.subject, &self.initial, &self.clashes, at).write(&mut features);
        let agreement = Agreement::of(explorer, &mut self.scopes, &self.initial, &self.involved, at);
        agreement.write(&mut features);
        let of_call = self.scopes.call_orphans(explorer, at, &visible).filter(|_| explorer.binder(at).is_none());
        let orphans_a_definition =
            of_call.is_some_and(|count| count > 1) || self.scopes.orphans(explorer, at, &visible) > 0;
        Scouted {
            features,
            scouted: 0.0,
            hits: 0,
            findings: None,
            orphans_a_definition,
            is_agreed_with: agreement.is_in_favour(),
            visible,
        }
    }

    /// The remaining features of each probed candidate, in order.
    pub(super) fn weigh_evidence(
        &mut self,
        explorer: &mut Explorer<'_>,
        candidates: &BTreeMap<Loc, Scouted>,
    ) -> Result<Vec<Vec<f32>>, SearchError> {
        let probed =
            || candidates.iter().filter_map(|(&at, candidate)| Some((at, candidate, candidate.findings.as_ref()?)));
        let mut wanted: BTreeMap<ItemId, Vec<NodeId>> = BTreeMap::new();
        for (at, candidate, _) in probed() {
            wanted.entry(at.item).or_default().extend(evidence::neighbours(self.subject, at, candidate));
        }
        let mut types = FxHashMap::default();
        for (item, mut nodes) in wanted {
            nodes.sort_unstable();
            nodes.dedup();
            let found = explorer.types_of(item, &nodes)?;
            types.extend(nodes.into_iter().zip(found).filter_map(|(node, ty)| Some((Loc { item, node }, ty?))));
        }
        let field = Rivals::new(self.subject, candidates, types, explorer.conflicts().len());
        let row = |(at, candidate, findings)| {
            let mut row = Vec::new();
            OwnProbe::of(self.subject, &self.initial, at, findings).write(&mut row);
            let uses = self.scopes.fellow_uses(explorer, at);
            field.standing(at, candidate, findings, uses.as_deref()).write(&mut row);
            row
        };
        Ok(probed().map(row).collect())
    }
}
