//! What the rules may ask about an error, and where they leave their repairs.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntax::{Edit, Name, NodeId};
use types::{Conflict, ItemId, Loc, Probe, Shown, TypePart, Visible};

use crate::advice::{Adviser, Candidate, Clash, Reads, Stage};
use crate::catalog::Question;
use crate::search::{Familiarity, Term, Usage};
use crate::tree::{Declarations, Site, keeping_comments, trimmed, underline};
use crate::{Cause, Program, Repair, SourceChange, known};

/// How many locations of one conflict are looked at.
const MOST_SITES: usize = 200;

pub(crate) struct Proposer<'a> {
    pub program: &'a Program<'a>,
    adviser: &'a Adviser<'a>,
    declarations: &'a OnceCell<Declarations<'a>>,
    /// The conflicts that repairs are looked for.
    pub conflicts: &'a [Conflict],
    /// The holes that mask other errors.
    pub held: &'a [Loc],
    /// The items whose uses count towards what is wanted of a definition.
    pub watched: &'a [ItemId],
    /// Units that the file does not name may be loaded.
    pub looks_far: bool,
    /// How many more may be asked, as each types a definition again.
    questions: usize,
    probes: FxHashMap<(Loc, Vec<Loc>), Rc<Probe>>,
    /// What the repairs depend on besides the items of the error.
    pub reads: Reads,
    /// The types that are being reconciled.
    pub clash: Option<Clash>,
    found: Vec<Candidate>,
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
    pub fn new(
        adviser: &'a Adviser<'a>,
        declarations: &'a OnceCell<Declarations<'a>>,
        conflicts: &'a [Conflict],
        questions: usize,
    ) -> Self {
        let (held, watched, looks_far, probes, reads, clash, found) = Default::default();
        let program = adviser.program;
        Self {
            program,
            adviser,
            declarations,
            conflicts,
            held,
            watched,
            looks_far,
            questions,
            probes,
            reads,
            clash,
            found,
        }
    }

    /// The repairs that have been offered since the last call.
    pub fn take(&mut self, stage: Stage) -> Vec<Candidate> {
        self.found.drain(..).map(|candidate| Candidate { stage, ..candidate }).collect()
    }

    /// Nothing notes what is read of them, so only the rules for the whole file may ask.
    pub fn declarations(&self) -> &'a Declarations<'a> {
        self.declarations.get_or_init(|| Declarations::of(self.program))
    }

    /// The places of this file that the clashing types flow through.
    pub fn core<'c>(&self, conflict: &'c Conflict) -> impl Iterator<Item = Site<'a>> + use<'a, 'c> {
        let program = self.program;
        conflict.core.iter().rev().take(MOST_SITES).map(move |&at| program.site(at)).filter(|site| site.is_own())
    }

    /// The other errors' holes, and these.
    pub fn holes_with(&self, sites: &[Site]) -> Vec<Loc> {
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
    pub fn probe(&mut self, site: Site) -> Option<Rc<Probe>> {
        self.probe_among(&self.holes_with(&[site]), site)
    }

    /// The same when it is one of `holes`.
    pub fn probe_among(&mut self, holes: &[Loc], site: Site) -> Option<Rc<Probe>> {
        if !self.probes.contains_key(&(site.loc, holes.to_vec())) {
            self.ask()?;
        }
        Some(self.probe_again(holes, site))
    }

    /// The same for a probe that the checker has made already, or will make in any case. It is not counted.
    pub fn probe_again(&mut self, holes: &[Loc], site: Site) -> Rc<Probe> {
        let probe = || Rc::new(self.program.subject.probe(holes, self.watched, site.loc));
        self.reads.items.insert(site.loc.item);
        self.probes.entry((site.loc, holes.to_vec())).or_insert_with(probe).clone()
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

    /// The checker, for questions about what `item` could name.
    pub fn scope_of(&mut self, item: ItemId) -> &'a dyn types::Subject {
        self.reads.scopes.insert(item);
        self.program.subject
    }

    pub fn values(&mut self, item: ItemId, modules: &[Name], wanted: &Shown) -> Vec<Rc<Visible>> {
        self.scope_of(item).values(item, modules, wanted)
    }

    pub fn parts(&mut self, item: ItemId, ty: &Shown) -> Vec<TypePart> {
        self.scope_of(item).parts(item, ty)
    }

    pub fn familiarity(&mut self, usage: Usage) -> Familiarity {
        let count = || self.adviser.census().familiarity(self.program.subject, usage);
        *self.reads.usages.entry(usage).or_insert_with(count)
    }

    /// The modules whose values the file names.
    pub fn named_modules(&mut self) -> &'a [Vec<Name>] {
        let modules = &self.adviser.census().modules;
        self.reads.modules.get_or_insert_with(|| modules.clone());
        modules
    }

    /// The paths of the units that mention all the modules which define these types.
    pub fn modules_knowing(&mut self, types: &[&Shown]) -> Vec<Vec<Name>> {
        let homes: Vec<Name> = types.iter().filter_map(|ty| ty.qualifier().first().copied()).collect();
        if homes.is_empty() || !self.looks_far {
            Vec::new()
        } else {
            let mut units = self.program.catalog.units(&Question::Mentioning(homes));
            units.retain(|path| !known::is_internal(path));
            units
        }
    }

    /// A rule needs no proof: a repair counts only once it has been tried. A comment that it would lose stays.
    pub fn offer(&mut self, repair: Repair) {
        self.offer_with(repair, None, None);
    }

    /// The same for a repair of `focus`, which may write a term.
    pub fn offer_with(&mut self, mut repair: Repair, focus: Option<Site>, term: Option<(Term, Usage)>) {
        let (text, own) = (self.program.text, repair.edits.own());
        if let Some(range) = repair.edits.own_cover().filter(|_| own.iter().any(|edit| text[edit.range].contains("(*")))
        {
            let Some(new) = repair.edits.preview(text, range) else { return };
            repair.edits.set_own(keeping_comments(text, range, &new, own));
        }
        self.keep(repair, focus, term);
    }

    /// Offers edits in and around `focus`, cut down to what they change, unless that is nothing.
    pub fn rewrite(&mut self, cause: Cause, focus: Site, edits: impl IntoIterator<Item = Edit>) {
        self.rewritten(cause, focus, edits).into_iter().for_each(|repair| self.keep(repair, Some(focus), None));
    }

    /// The same for edits that write a term.
    pub fn rewrite_with(&mut self, cause: Cause, focus: Site, edits: [Edit; 1], term: (Term, Usage)) {
        if let Some(repair) = self.rewritten(cause, focus, edits) {
            self.keep(repair, Some(focus), Some(term));
        }
    }

    fn rewritten(&self, cause: Cause, focus: Site, edits: impl IntoIterator<Item = Edit>) -> Option<Repair> {
        let (text, edits) = (self.program.text, SourceChange::of(edits));
        let range = edits.own_cover()?.cover(focus.range());
        let new = edits.preview(text, range).filter(|new| *new != text[range])?;
        // What is put around some code is shown at that code, and so is a branch that it lacks.
        let is_whole = matches!(cause, Cause::MissingElse { .. })
            || matches!(edits.own(), [edit] if edit.range.contains_range(focus.range()) && edit.text.contains(focus.text()));
        let mut edits = keeping_comments(text, range, &new, edits.own());
        edits.retain(|edit| text[edit.range] != edit.text);
        let repair = Repair::new(cause, if is_whole { focus.range() } else { underline(focus, &edits) }, focus.kind());
        let edits = edits.into_iter().map(|edit| trimmed(text, edit));
        Some(Repair { context: Some(range), ..repair.with(edits) })
    }

    fn keep(&mut self, repair: Repair, focus: Option<Site>, term: Option<(Term, Usage)>) {
        if !repair.edits.files().is_empty() && repair.edits.is_disjoint() {
            let term = term.map(|(term, usage)| (term, self.familiarity(usage)));
            let (focus, clash) = (focus.map(|focus| focus.loc), self.clash);
            self.reads.items.extend(focus.map(|focus| focus.item));
            self.found.push(Candidate { focus, clash, term, ..Candidate::new(repair) });
        }
    }
}
