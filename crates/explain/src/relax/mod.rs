//! The relaxations that a file's conflicts suggest, each with its witness and its words.
//!
//! A rule needs no proof: the search admits only what a new check accepts. A likelihood is the rule's estimate of
//! how often it is then what the author meant.

mod declared;
mod grouping;
mod hidden;
mod labels;
mod misread;
mod names;
mod polymorphism;
mod subtyping;

use std::cell::OnceCell;

use localize::Proposal;
use syntax::ast::Expr;
use syntax::{TextRange, TextSize};
use types::{Conflict, Loc};

use crate::declarations::{Declarations, Home};
use crate::mistake::Mistake;
use crate::program::{Fault, Program};
use crate::report::{Edit, Evidence, FileEdits, LocationKind, Text, Witness};
use crate::site::Site;

const MOST_CONFLICTS: usize = 60;
/// How many locations of one conflict are looked at.
const MOST_SITES: usize = 200;

#[derive(Clone, Debug)]
pub struct Relaxation {
    pub proposal: Proposal,
    /// The witness's edits of the interface. Disjoint, in order.
    pub interface_edits: Vec<Edit>,
    pub(crate) mistake: &'static Mistake,
    pub(crate) kind: LocationKind,
    pub(crate) message: Text,
    /// What the witness does, in the imperative.
    pub(crate) action: Text,
    pub(crate) evidence: Vec<Evidence>,
}

/// What a relaxation blames.
#[derive(Clone, Copy)]
struct Spot {
    range: TextRange,
    kind: LocationKind,
    is_foreign: bool,
}

impl From<Site<'_>> for Spot {
    fn from(site: Site) -> Self {
        Self::new(site.range(), site.kind())
    }
}

impl Spot {
    fn new(range: TextRange, kind: LocationKind) -> Self {
        Self { range, kind, is_foreign: false }
    }

    fn declared(home: Home, span: TextRange) -> Self {
        Self { range: home.range(span), kind: LocationKind::Declaration, is_foreign: home.is_foreign }
    }
}

impl Mistake {
    fn at(&'static self, spot: impl Into<Spot>, likelihood: f32, message: Text) -> Relaxation {
        let Spot { range: place, kind, is_foreign } = spot.into();
        Relaxation {
            proposal: Proposal { place, is_foreign, likelihood, edits: Vec::new() },
            interface_edits: Vec::new(),
            mistake: self,
            kind,
            message: message.sentence(),
            action: Text::default(),
            evidence: Vec::new(),
        }
    }
}

impl Relaxation {
    /// Its edits, those of the file being checked first.
    pub fn witness(&self, program: &Program) -> Vec<FileEdits> {
        let own = FileEdits { file: None, edits: self.proposal.edits.clone() };
        let declared =
            FileEdits { file: program.interface.map(|it| it.file.clone()), edits: self.interface_edits.clone() };
        [own, declared].into_iter().filter(|it| !it.edits.is_empty()).collect()
    }

    fn mended_by(mut self, action: Text, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.action = action;
        self.proposal.edits.extend(edits);
        self
    }

    /// Adds an edit of the file that `home` is in.
    fn editing(mut self, home: Home, span: TextRange, text: &str) -> Self {
        let edits = if home.is_foreign { &mut self.interface_edits } else { &mut self.proposal.edits };
        edits.push(Edit { range: home.range(span), text: text.to_owned() });
        self
    }

    fn citing(mut self, evidence: impl IntoIterator<Item = Evidence>) -> Self {
        self.evidence.extend(evidence);
        self
    }
}

fn insertion(at: TextSize, text: impl Into<String>) -> Edit {
    Edit { range: TextRange::empty(at), text: text.into() }
}

/// What the rules look at, and where they leave their proposals.
struct Study<'a> {
    program: Program<'a>,
    declarations: &'a OnceCell<Declarations<'a>>,
    found: Vec<Relaxation>,
}

impl<'a> Study<'a> {
    fn declarations(&self) -> &'a Declarations<'a> {
        self.declarations.get_or_init(|| Declarations::of(&self.program))
    }

    /// The places of this file that the clashing types flow through.
    fn core<'c>(&self, conflict: &'c Conflict) -> impl Iterator<Item = Site<'a>> + use<'a, 'c> {
        let program = self.program;
        conflict.core.iter().rev().take(MOST_SITES).map(move |&at| program.site(at)).filter(|site| site.is_local())
    }

    fn failure(&self, conflict: &Conflict) -> Option<Site<'a>> {
        Some(self.program.site(Loc { item: conflict.item, node: conflict.node? }))
    }

    fn binder(&self, site: Site) -> Option<Site<'a>> {
        let binder = matches!(site.expr(), Expr::Ident(_)).then(|| self.program.subject.binder(site.loc))??;
        Some(self.program.site(binder)).filter(|binder| binder.is_local())
    }

    /// Every node of the file.
    fn sites(&self) -> impl Iterator<Item = Site<'a>> + use<'a> {
        let program = self.program;
        let nodes = move |item| program.subject.item(item).ids().map(move |node| program.site(Loc { item, node }));
        program.subject.own_items().into_iter().flat_map(nodes)
    }

    fn evidence(&self, range: TextRange, is_foreign: bool, message: Text) -> Evidence {
        Evidence { place: self.program.place_in(range, is_foreign), message }
    }

    fn offer(&mut self, mut relaxation: Relaxation) {
        let mut is_disjoint = true;
        for edits in [&mut relaxation.proposal.edits, &mut relaxation.interface_edits] {
            edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
            edits.dedup();
            is_disjoint &= edits.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start());
        }
        let is_same = |it: &Relaxation| {
            it.proposal.edits == relaxation.proposal.edits && it.interface_edits == relaxation.interface_edits
        };
        if is_disjoint && !self.found.iter().any(is_same) {
            self.found.push(relaxation);
        }
    }
}

/// Likeliest first. A well-typed file has none, and pays nothing.
pub fn relaxations(program: &Program) -> Vec<Relaxation> {
    let (subject, declarations) = (program.subject, OnceCell::new());
    let mut study = Study { program: *program, declarations: &declarations, found: Vec::new() };
    let mut failing = subject.failing();
    failing.retain(|&item| subject.is_own(item));
    failing.truncate(MOST_CONFLICTS);
    let mut conflicts = subject.recheck(&[], &failing).conflicts;
    conflicts.truncate(MOST_CONFLICTS);
    misread::propose(&mut study, &conflicts);
    declared::propose(&mut study, &conflicts);
    let rules = [
        hidden::propose,
        polymorphism::propose,
        names::propose,
        subtyping::propose,
        labels::propose,
        grouping::propose,
    ];
    for conflict in &conflicts {
        rules.iter().for_each(|rule| rule(&mut study, conflict));
    }
    study.found.sort_by(|a, b| b.proposal.likelihood.total_cmp(&a.proposal.likelihood));
    study.found
}

/// One for each source that is a relaxation. `faults` are in the order of the report's errors.
pub fn witnesses(program: &Program, faults: &[Fault]) -> Vec<Witness> {
    let mut found = Vec::new();
    for (error, fault) in faults.iter().enumerate() {
        let relaxed = fault.relaxations(program).into_iter().enumerate();
        found.extend(relaxed.filter_map(|(source, it)| Some(Witness { error, source, edits: it?.witness(program) })));
    }
    found
}
