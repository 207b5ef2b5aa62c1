//! What the rules may ask about an error, and where they leave their repairs.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use syntax::{Edit, Name, NodeId};
use types::{Conflict, ItemId, Loc, Probe, Shown, Visible};

use crate::tree::{Declarations, Site, keeping_comments, trimmed};
use crate::{Cause, Program, Repair, SourceChange};

/// How many locations of one conflict are looked at.
const MOST_SITES: usize = 200;

pub(crate) struct Proposer<'a> {
    pub program: &'a Program<'a>,
    declarations: &'a OnceCell<Declarations<'a>>,
    /// The conflicts that repairs are looked for.
    pub conflicts: &'a [Conflict],
    /// The holes that mask other errors.
    pub held: &'a [Loc],
    /// The items whose uses count towards what is wanted of a definition.
    pub watched: &'a [ItemId],
    /// How many more may be asked, as each types a definition again.
    questions: usize,
    probes: FxHashMap<(Loc, Vec<Loc>), Probe>,
    pub repairs: Vec<Repair>,
}

/// Code that has one type where another is needed.
pub(crate) struct Suspect<'a> {
    pub site: Site<'a>,
    pub has: Shown,
    pub wanted: Shown,
}

/// A node with its type.
pub(crate) struct Typed<'a> {
    pub site: Site<'a>,
    pub ty: Shown,
}

impl<'a> Proposer<'a> {
    /// `declarations` are collected when a rule first needs them.
    pub fn new(
        program: &'a Program<'a>,
        declarations: &'a OnceCell<Declarations<'a>>,
        conflicts: &'a [Conflict],
        questions: usize,
    ) -> Self {
        let (probes, repairs) = Default::default();
        Self { program, declarations, conflicts, held: &[], watched: &[], questions, probes, repairs }
    }

    pub fn declarations(&self) -> &'a Declarations<'a> {
        self.declarations.get_or_init(|| Declarations::of(self.program))
    }

    /// The places of this file that the clashing types flow through.
    pub fn core<'c>(&self, conflict: &'c Conflict) -> impl Iterator<Item = Site<'a>> + use<'a, 'c> {
        let program = self.program;
        conflict.core.iter().rev().take(MOST_SITES).map(move |&at| program.site(at)).filter(|site| site.is_own())
    }

    /// The other errors' holes, and these.
    fn holes_with(&self, sites: &[Site]) -> Vec<Loc> {
        let mut holes: Vec<Loc> = self.held.iter().copied().chain(sites.iter().map(|site| site.loc)).collect();
        holes.sort_unstable();
        holes.dedup();
        holes
    }

    /// `None` when no more may be asked.
    fn ask(&mut self) -> Option<()> {
        self.questions = self.questions.checked_sub(1)?;
        Some(())
    }

    /// What `site` has and what is needed there, were it this error's only hole.
    pub fn probe(&mut self, site: Site) -> Option<Probe> {
        self.probe_among(&self.holes_with(&[site]), site)
    }

    /// The same when it is one of `holes`.
    pub fn probe_among(&mut self, holes: &[Loc], site: Site) -> Option<Probe> {
        let key = (site.loc, holes.to_vec());
        if !self.probes.contains_key(&key) {
            self.ask()?;
            self.probes.insert(key.clone(), self.program.subject.probe(holes, self.watched, site.loc));
        }
        self.probes.get(&key).cloned()
    }

    /// The types of some nodes of one item, with `masked` as holes. Those that are not known are left out.
    pub fn types(&mut self, sites: &[Site<'a>], masked: &[Site]) -> Vec<Typed<'a>> {
        let Some(first) = sites.first().filter(|_| self.ask().is_some()) else { return Vec::new() };
        let nodes: Vec<NodeId> = sites.iter().map(|site| site.id()).collect();
        let types = self.program.subject.types_of(&self.holes_with(masked), first.loc.item, &nodes);
        sites.iter().zip(types).filter_map(|(&site, ty)| Some(Typed { site, ty: ty? })).collect()
    }

    pub fn type_of(&mut self, site: Site<'a>, masked: &[Site]) -> Option<Shown> {
        self.types(&[site], masked).pop().map(|typed| typed.ty)
    }

    /// The values that the expression at `site` could name after `modules`.
    pub fn visible(&mut self, site: Site, modules: &[Name]) -> Vec<Visible> {
        self.ask().map_or_else(Vec::new, |()| self.program.subject.visible(site.loc, modules))
    }

    /// A rule needs no proof: a repair counts only once it has been tried. A comment that it would lose stays.
    pub fn offer(&mut self, mut repair: Repair) {
        let (text, own) = (self.program.text, repair.edits.own());
        if own.iter().any(|edit| text[edit.range].contains("(*")) {
            let range = own.iter().fold(own[0].range, |range, edit| range.cover(edit.range));
            let Some(new) = repair.edits.preview(text, range) else { return };
            repair.edits.set_own(keeping_comments(text, range, &new, own));
        }
        self.keep(repair);
    }

    /// Offers edits in and around `focus`, cut down to what they change, unless that is nothing.
    pub fn rewrite(&mut self, cause: Cause, focus: Site, edits: impl IntoIterator<Item = Edit>) {
        let (text, edits) = (self.program.text, SourceChange::of(edits));
        let range = edits.own().iter().fold(focus.range(), |range, edit| range.cover(edit.range));
        let Some(new) = edits.preview(text, range).filter(|new| *new != text[range]) else { return };
        let edits = keeping_comments(text, range, &new, edits.own()).into_iter().map(|edit| trimmed(text, edit));
        self.keep(Repair::new(cause, range, focus.kind()).with(edits.filter(|edit| text[edit.range] != edit.text)));
    }

    fn keep(&mut self, repair: Repair) {
        if !repair.edits.files().is_empty() && repair.edits.is_disjoint() {
            self.repairs.push(repair);
        }
    }
}
