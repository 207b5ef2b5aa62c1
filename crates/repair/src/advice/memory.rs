//! Advice that is kept between edits, with the solutions that it is a part of.

use localize::RepairId;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Edit, Name, NodeId, TextRange};
use types::{ItemId, Loc};

use super::{Adviser, Budget};
use crate::search::{Familiarity, Usage};
use crate::{Program, Repair};

/// What was read to find some repairs, besides the items of their error.
#[derive(Default)]
pub(crate) struct Reads {
    pub items: FxHashSet<ItemId>,
    /// The items whose scopes were searched.
    pub scopes: FxHashSet<ItemId>,
    pub usages: FxHashMap<Usage, Familiarity>,
    /// The modules that the file names.
    pub modules: Option<Vec<Vec<Name>>>,
}

#[derive(Default)]
pub(crate) struct Memory {
    /// How much advice has been given.
    given: usize,
    kept: FxHashMap<RepairId, Kept>,
}

/// The search verifies the items. All else that the advice depends on is verified here.
struct Kept {
    repair: Option<Repair>,
    /// The key and the node of the repair's lead.
    lead: Option<(u64, NodeId)>,
    /// The key of each item that was read or edited, and where it was.
    items: Vec<(u64, TextRange)>,
    /// The key of each item whose scope was searched, and what was in that scope.
    scopes: Vec<(u64, u64)>,
    usages: FxHashMap<Usage, Familiarity>,
    modules: Option<Vec<Vec<Name>>>,
    size: usize,
    budget: Budget,
}

impl Memory {
    /// Its number is above `reserved`, and above that of all earlier advice.
    pub fn keep(
        &mut self,
        program: &Program,
        repair: Option<Repair>,
        reads: Reads,
        size: usize,
        reserved: usize,
    ) -> RepairId {
        let subject = program.subject;
        let kept = Kept {
            lead: repair.as_ref().and_then(|repair| repair.lead).map(|at| (subject.key(at.item), at.node)),
            repair,
            items: reads.items.iter().map(|&item| (subject.key(item), subject.item_span(item))).collect(),
            scopes: reads.scopes.iter().map(|&item| (subject.key(item), subject.surroundings(item))).collect(),
            usages: reads.usages,
            modules: reads.modules,
            size,
            budget: Budget::of_advice(program, size),
        };
        self.given += 1;
        self.kept.insert(RepairId(reserved + self.given), kept);
        RepairId(reserved + self.given)
    }

    /// The advice as it would be given now, which may be that there is no repair. `None` if it might be another.
    pub fn recall(&self, id: RepairId, adviser: &Adviser) -> Option<Option<Repair>> {
        let (kept, program, subject) = (self.kept.get(&id)?, adviser.program, adviser.program.subject);
        let is_same_scope =
            |&(key, then): &(u64, u64)| subject.find(key).is_some_and(|item| subject.surroundings(item) == then);
        let holds = kept.budget == Budget::of_advice(program, kept.size)
            && kept.scopes.iter().all(is_same_scope)
            && kept.modules.as_ref().is_none_or(|then| adviser.census().modules == *then)
            && kept.usages.iter().all(|(&usage, &then)| adviser.census().familiarity(subject, usage) == then);
        holds.then_some(())?;
        kept.repair.clone().map_or(Some(None), |repair| kept.moved(program, repair).map(Some))
    }

    /// Forgets all other advice.
    pub fn retain(&mut self, is_needed: impl Fn(&RepairId) -> bool) {
        self.kept.retain(|id, _| is_needed(id));
    }
}

impl Kept {
    /// The repair where its items are now.
    fn moved(&self, program: &Program, mut repair: Repair) -> Option<Repair> {
        let subject = program.subject;
        let moved = |range: TextRange| {
            let around = self.items.iter().filter(|(_, then)| then.contains_range(range));
            let &(key, then) = around.min_by_key(|(_, then)| then.len())?;
            Some(range - then.start() + subject.offset(subject.find(key)?))
        };
        let edit = |edit: &Edit| Some(Edit { range: moved(edit.range)?, text: edit.text.clone() });
        repair.edits.set_own(repair.edits.own().iter().map(edit).collect::<Option<_>>()?);
        repair.place.range = moved(repair.place.range)?;
        repair.context = repair.context.and_then(moved);
        repair.lead = self.lead.and_then(|(key, node)| Some(Loc { item: subject.find(key)?, node }));
        Some(repair)
    }
}
