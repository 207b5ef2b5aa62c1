//! The uses that each change has left stale, in all files. They give the changed definition its hint.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Mutex;

use analysis::TextRange;
use analysis::report::{Change, Place, QuickFix, Text};
use tower_lsp_server::ls_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, TextEdit, Uri,
};

use super::diagnostics;
use super::view::{View, head};
use crate::engine::lock;
use crate::session::Session;
use crate::uris::real_path_of;

/// The mistake of a fix that brings one use along.
const STALE_USE: &str = "stale-use";
/// A hint is sent again for each file that is checked, so it links to no more uses than this.
const MOST_LINKS: usize = 50;

/// Its lock is never held while another is taken.
#[derive(Default)]
pub struct Trails(Mutex<Known>);

#[derive(Default)]
struct Known {
    /// By the file of the uses.
    trails: BTreeMap<Uri, Vec<Trail>>,
    /// The messages of the changes that the user has called mistakes.
    mistakes: Vec<Text>,
    /// A hint in another file than the uses may have changed.
    has_news: bool,
}

/// One change, and its stale uses in one file.
#[derive(Clone, PartialEq)]
struct Trail {
    /// The real path of the changed file, if it is another.
    file: Option<PathBuf>,
    range: TextRange,
    /// What stood in `range` at the check.
    code: String,
    message: Text,
    is_mistake: bool,
    uses: Vec<Location>,
    mend: Option<Mend>,
}

/// The edits that bring a file's uses along.
#[derive(Clone, PartialEq)]
pub struct Mend {
    pub action: String,
    pub uri: Uri,
    /// `None` for a closed file.
    pub version: Option<i32>,
    pub edits: Vec<TextEdit>,
}

/// A change in an open document, and the uses that are left in all files.
pub struct Hint {
    pub range: TextRange,
    pub message: Text,
    is_error: bool,
    uses: Vec<Location>,
}

impl Trails {
    pub fn record(&self, view: &View, is_open: bool) {
        let trails = view.checked.review.changes.iter().map(|change| Trail::new(view, change, is_open));
        self.set(view.uri, trails.collect());
    }

    pub fn forget(&self, uri: &Uri) {
        self.set(uri, Vec::new());
    }

    fn set(&self, uri: &Uri, trails: Vec<Trail>) {
        let Known { trails: all, mistakes, has_news } = &mut *lock(&self.0);
        let old = all.remove(uri).unwrap_or_default();
        *has_news |= old != trails && old.iter().chain(&trails).any(|it| it.file.is_some());
        all.extend((!trails.is_empty()).then(|| (uri.clone(), trails)));
        mistakes.retain(|message| all.values().flatten().any(|it| it.message == *message));
    }

    pub fn mistakes(&self) -> Vec<Text> {
        lock(&self.0).mistakes.clone()
    }

    pub fn blame(&self, message: Text) {
        lock(&self.0).mistakes.push(message);
    }

    pub fn clear_blame(&self) {
        lock(&self.0).mistakes.clear();
    }

    pub fn mends(&self, message: &Text) -> Vec<Mend> {
        let known = lock(&self.0);
        known.trails.values().flatten().filter(|it| it.message == *message).filter_map(|it| it.mend.clone()).collect()
    }

    pub fn hints(&self, view: &View) -> Vec<Hint> {
        let known = lock(&self.0);
        let real = (!known.trails.is_empty()).then(|| real_path_of(view.uri)).flatten();
        let mut hints: Vec<Hint> = Vec::new();
        for (uri, trail) in known.trails.iter().flat_map(|(uri, all)| all.iter().map(move |it| (uri, it))) {
            let is_here = if trail.file.is_some() { trail.file == real } else { uri == view.uri && !trail.is_mistake };
            let code = view.document.text.get_byte_slice(std::ops::Range::<usize>::from(trail.range));
            if !is_here || code.is_none_or(|code| code != trail.code) {
                continue;
            }
            let Trail { range, message, is_mistake, uses, .. } = trail.clone();
            match hints.iter_mut().find(|hint| hint.range == range) {
                Some(hint) => hint.uses.extend(uses),
                None => hints.push(Hint { range, message, is_error: is_mistake, uses }),
            }
        }
        hints
    }
}

/// The message of the change that is at `range`, or whose stale use is, unless it is blamed already.
pub fn change_at(session: &Session, view: &View, range: TextRange) -> Option<Text> {
    let (errors, changes) = (view.errors_at(range), &view.checked.review.changes);
    let used = changes.iter().find(|it| errors.iter().any(|shown| it.errors.contains(&shown.index)));
    let hinted = || session.trails.hints(view).into_iter().find(|hint| hint.range.intersect(range).is_some());
    let message = used.map(|it| it.message.clone()).or_else(|| Some(hinted()?.message));
    message.filter(|message| !session.trails.mistakes().contains(message))
}

/// Publishes the hints that the uses in other files have changed. The caller holds no document's lock.
pub fn announce(session: &Session) {
    if std::mem::take(&mut lock(&session.trails.0).has_news) {
        diagnostics::publish_all(session);
    }
}

impl Trail {
    fn new(view: &View, change: &Change, is_open: bool) -> Self {
        let Place { file, range } = &change.place;
        let sources = change.errors.iter().map(|&index| &view.checked.review.report.errors[index].sources[0]);
        let places =
            sources.flat_map(|source| &source.locations[..if change.is_mistake { source.locations.len() } else { 1 }]);
        let mut uses: Vec<Location> = places.filter_map(|it| view.locate(&head(it))).collect();
        uses.sort_by_key(|it| it.range.start);
        let fixes = change.errors.iter().flat_map(|&index| view.fixes(index));
        let fixes: Vec<&QuickFix> = fixes.filter(|it| it.fix.mistake == STALE_USE).collect();
        let mut edits: Vec<_> = fixes.iter().flat_map(|it| &it.fix.edits).collect();
        edits.sort_by_key(|edit| edit.range.start());
        edits.dedup_by(|next, kept| next == kept || next.range.start() < kept.range.end());
        let mend = fixes.first().map(|first| Mend {
            action: first.fix.title.to_string(),
            uri: view.uri.clone(),
            version: is_open.then_some(view.document.version),
            edits: edits.iter().map(|edit| TextEdit::new(view.range(edit.range), edit.text.clone())).collect(),
        });
        Self {
            file: file.as_ref().map(|file| file.path.clone()),
            range: *range,
            code: view
                .in_text(&change.place, |text| text.byte_slice(std::ops::Range::<usize>::from(*range)).to_string()),
            message: change.message.clone(),
            is_mistake: change.is_mistake,
            uses,
            mend,
        }
    }
}

impl Hint {
    pub fn diagnostic(&self, view: &View) -> Diagnostic {
        let uses = if self.uses.len() == 1 { "1 use".to_owned() } else { format!("{} uses", self.uses.len()) };
        let (severity, message) = match self.is_error {
            true => (DiagnosticSeverity::ERROR, format!("{} That breaks {uses} in other files.", self.message)),
            false => (DiagnosticSeverity::HINT, format!("{} {uses} left to update.", self.message)),
        };
        let related = |it: &Location| DiagnosticRelatedInformation {
            location: it.clone(),
            message: "This use must follow".into(),
        };
        Diagnostic {
            code: Some(NumberOrString::String("change".into())),
            related_information: view
                .abilities
                .related_information
                .then(|| self.uses.iter().take(MOST_LINKS).map(related).collect()),
            ..diagnostics::plain(view.range(self.range), severity, message)
        }
    }
}
