//! What the rules may ask about one error, and where they leave their candidates.

use std::collections::HashMap;
use std::rc::Rc;

use syntax::NodeId;
use types::{Loc, Probe, Shown};

use super::candidate::{Candidate, Confidence};
use crate::mistake::Mistake;
use crate::program::Program;
use crate::report::{Edit, Text};
use crate::rewrite::{preview, trimmed};
use crate::site::Site;

/// The longest code that a title shows, in bytes.
const LONGEST_PREVIEW: usize = 48;

pub(super) struct Scene<'a> {
    pub program: Program<'a>,
    error: Option<&'a localize::Localized>,
    /// How many more may be asked, as each checks a definition again.
    questions: usize,
    probes: HashMap<(Loc, Vec<Loc>), Rc<Probe>>,
    /// How far down the error's ranking the place under study is.
    pub rank: usize,
    pub candidates: Vec<Candidate>,
}

/// Code that has one type where another is needed.
pub(super) struct Suspect<'a> {
    pub site: Site<'a>,
    pub has: Shown,
    pub wanted: Shown,
}

/// What a rule has recognized, and what it would do about it.
pub(super) struct Idea {
    pub mistake: &'static Mistake,
    pub confidence: Confidence,
    /// In the imperative.
    pub action: Text,
}

impl Mistake {
    pub(super) fn evident(&'static self, action: Text) -> Idea {
        Idea { mistake: self, confidence: Confidence::Evident, action }
    }

    pub(super) fn likely(&'static self, action: Text) -> Idea {
        Idea { mistake: self, confidence: Confidence::Likely, action }
    }

    pub(super) fn plausible(&'static self, action: Text) -> Idea {
        Idea { mistake: self, confidence: Confidence::Plausible, action }
    }

    pub(super) fn guess(&'static self, action: Text) -> Idea {
        Idea { mistake: self, confidence: Confidence::Guess, action }
    }
}

impl<'a> Scene<'a> {
    pub fn new(program: Program<'a>, error: Option<&'a localize::Localized>, questions: usize) -> Self {
        Self { program, error, questions, probes: HashMap::new(), rank: 0, candidates: Vec::new() }
    }

    /// The other errors' holes, and `site` if given.
    fn holes(&self, site: Option<Site>) -> Option<Vec<Loc>> {
        let mut holes = self.error?.held.clone();
        holes.extend(site.map(|site| site.loc));
        holes.sort();
        holes.dedup();
        Some(holes)
    }

    /// `None` when no more may be asked.
    fn ask(&mut self) -> Option<()> {
        self.questions = self.questions.checked_sub(1)?;
        Some(())
    }

    /// What `site` has and what is needed there, were it this error's only hole.
    pub fn probe(&mut self, site: Site) -> Option<Rc<Probe>> {
        self.probe_among(&self.holes(Some(site))?, site)
    }

    /// The same when it is one of `holes`.
    pub fn probe_among(&mut self, holes: &[Loc], site: Site) -> Option<Rc<Probe>> {
        let key = (site.loc, holes.to_vec());
        if !self.probes.contains_key(&key) {
            self.ask()?;
            let probe = self.program.subject.probe(holes, &self.error?.watched, site.loc);
            self.probes.insert(key.clone(), Rc::new(probe));
        }
        self.probes.get(&key).cloned()
    }

    /// The types of some nodes of one item, with `hole` masked. Those that are not known are left out.
    pub fn types(&mut self, hole: Option<Site>, sites: &[Site<'a>]) -> Vec<(Site<'a>, Shown)> {
        let Some(first) = sites.first() else { return Vec::new() };
        let Some(holes) = self.ask().and_then(|()| self.holes(hole)) else { return Vec::new() };
        let nodes: Vec<NodeId> = sites.iter().map(|site| site.id()).collect();
        let types = self.program.subject.types_of(&holes, first.loc.item, &nodes);
        sites.iter().zip(types).filter_map(|(&site, ty)| Some((site, ty?))).collect()
    }

    /// Proposes edits in and around `focus`, whose new text the title shows if it is short.
    pub fn offer(&mut self, idea: Idea, focus: Site, edits: impl IntoIterator<Item = Edit>) {
        let text = self.program.text;
        let mut edits: Vec<Edit> = edits.into_iter().collect();
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let cover = edits.iter().fold(focus.range(), |cover, edit| cover.cover(edit.range));
        // Overlapping edits have no preview.
        let Some(new) = preview(text, cover, &edits) else { return };
        let old = focus.slice(cover);
        if new == old || new.matches("(*").count() < old.matches("(*").count() {
            return;
        }
        let is_named =
            idea.action.0.iter().any(|piece| matches!(piece, crate::report::Piece::Code(code) if code == new.trim()));
        let is_shown = new.len() <= LONGEST_PREVIEW && !new.contains('\n') && !is_named;
        self.push(idea, is_shown.then(|| new.trim().to_owned()), edits);
    }

    /// Proposes one edit, whose action says all there is to say.
    pub fn offer_plainly(&mut self, idea: Idea, edit: Edit) {
        self.push(idea, None, vec![edit]);
    }

    pub fn push(&mut self, Idea { mistake, confidence, action }: Idea, preview: Option<String>, edits: Vec<Edit>) {
        let text = self.program.text;
        let edits = edits.into_iter().map(|edit| trimmed(text, edit)).filter(|edit| text[edit.range] != edit.text);
        self.candidates.push(Candidate {
            mistake,
            confidence,
            rank: self.rank,
            parts: 1,
            action,
            preview,
            edits: edits.collect(),
        });
    }
}
