//! A checked file, as this client and these settings see it.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::PathBuf;

use analysis::TextRange;
use analysis::report::{Error, ErrorKind, Place, QuickFix, Source};
use ropey::Rope;
use tower_lsp_server::ls_types::{Location, Position, Range, Uri};

use crate::abilities::Abilities;
use crate::checked::Checked;
use crate::state::{Document, State};

pub struct View<'a> {
    pub state: &'a State,
    pub abilities: Abilities,
    pub uri: &'a Uri,
    pub checked: &'a Checked,
    /// `None` for a closed file.
    pub document: Option<&'a Document>,
    text: OnceCell<Rope>,
    other_texts: RefCell<HashMap<PathBuf, Rope>>,
}

/// An error as the user now sees it.
#[derive(Clone, Copy)]
pub struct ShownError<'a> {
    pub index: usize,
    pub error: &'a Error,
    /// That of the source which the user has stepped to.
    pub rank: usize,
}

impl<'a> View<'a> {
    pub fn new(state: &'a State, uri: &'a Uri, checked: &'a Checked) -> View<'a> {
        let document = state.documents().get(uri);
        View {
            state,
            abilities: state.abilities,
            uri,
            checked,
            document,
            text: OnceCell::new(),
            other_texts: RefCell::default(),
        }
    }

    /// `None` until the document's present text has been checked.
    pub fn of_document(state: &'a State, uri: &'a Uri) -> Option<View<'a>> {
        let document = state.documents().get(uri).filter(|document| document.is_checked)?;
        Some(View::new(state, uri, document.checked.as_ref()?))
    }

    pub fn of_closed(state: &'a State, uri: &'a Uri) -> Option<View<'a>> {
        Some(View::new(state, uri, &state.closed_file(uri)?.checked))
    }

    /// The last result of each file, also where a document has been edited since.
    pub fn all(state: &'a State) -> impl Iterator<Item = View<'a>> {
        let open = state.documents().iter().filter_map(|(uri, document)| Some((uri, document.checked.as_ref()?)));
        let closed = state.closed_files().map(|(uri, file)| (uri, &file.checked));
        open.chain(closed).map(|(uri, checked)| View::new(state, uri, checked))
    }

    /// Those that are underlined.
    pub fn errors(&self) -> impl Iterator<Item = ShownError<'a>> {
        self.all_errors().filter(|shown| !self.is_left_out(*shown))
    }

    pub fn all_errors(&self) -> impl Iterator<Item = ShownError<'a>> {
        let rank = |index| self.document.and_then(|document| document.ranks.get(&index).copied()).unwrap_or_default();
        let errors = self.checked.review.report.errors.iter().enumerate();
        errors.map(move |(index, error)| ShownError { index, error, rank: rank(index) })
    }

    /// Whether the other server reports it as well as we do. That knows neither closed files nor what has changed.
    pub fn is_left_out(&self, shown: ShownError) -> bool {
        self.state.settings().companion
            && self.document.is_some()
            && shown.error.kind != ErrorKind::Type
            && self.checked.review.changes.iter().all(|change| !change.errors.contains(&shown.index))
    }

    /// The errors with a candidate that touches `range`, those that are underlined there first.
    pub fn errors_at(&self, range: TextRange) -> Vec<ShownError<'a>> {
        let mut found: Vec<ShownError> = self.errors().filter(|shown| shown.at(range).is_some()).collect();
        found.sort_by_key(|shown| !source_touches(shown.source(), range));
        found
    }

    pub fn fixes(&self, error: usize) -> impl Iterator<Item = &'a QuickFix> + use<'a> {
        self.checked.fixes.as_deref().unwrap_or_default().iter().filter(move |it| it.fix.error == error)
    }

    /// All fixes of an error as it is first shown. Once the user has stepped away, only those of that candidate.
    pub fn fixes_of(&self, shown: ShownError<'a>) -> impl Iterator<Item = &'a QuickFix> + use<'a> {
        let rank_of = move |fix: &QuickFix| {
            let is_edited = |source: &Source| fix.fix.edits.iter().any(|edit| source_touches(source, edit.range));
            shown.error.sources.iter().position(is_edited)
        };
        self.fixes(shown.index).filter(move |fix| shown.rank == 0 || rank_of(fix) == Some(shown.rank))
    }

    /// The text that was checked.
    pub fn text(&self) -> &Rope {
        self.text.get_or_init(|| self.checked.text.to_rope())
    }

    pub fn cursor(&self, position: Position) -> TextRange {
        TextRange::empty(self.abilities.encoding.offset(self.text(), position))
    }

    pub fn range(&self, range: TextRange) -> Range {
        self.abilities.encoding.range(self.text(), range)
    }

    /// Runs `read` on the text that `place` lies in.
    pub fn in_text<T>(&self, place: &Place, read: impl FnOnce(&Rope) -> T) -> T {
        let Some(file) = &place.file else { return read(self.text()) };
        read(self.other_texts.borrow_mut().entry(file.path.clone()).or_insert_with(|| Rope::from_str(&file.text)))
    }

    /// `None` in a file that has no URI, such as the built-in standard library.
    pub fn locate(&self, place: &Place) -> Option<Location> {
        Some(match &place.file {
            Some(file) => {
                Location::new(self.state.uri_of(&file.path)?, self.abilities.encoding.range_in(&file.text, place.range))
            }
            None => Location::new(self.uri.clone(), self.range(place.range)),
        })
    }
}

impl<'a> ShownError<'a> {
    pub fn source(&self) -> &'a Source {
        &self.error.sources[self.rank]
    }

    /// The source to underline. One with a part in another file cannot be, so the first stands in.
    pub fn underlined(&self) -> ShownError<'a> {
        let here = self.source().locations.iter().all(|location| location.place.file.is_none());
        ShownError { rank: if here { self.rank } else { 0 }, ..*self }
    }

    /// The other sources, with their ranks.
    pub fn others(&self) -> impl Iterator<Item = (usize, &'a Source)> + use<'a> {
        let shown = self.rank;
        self.error.sources.iter().enumerate().filter(move |(rank, _)| *rank != shown)
    }

    /// The candidate that touches `range`: the one that is shown, or else the likeliest.
    pub fn at(&self, range: TextRange) -> Option<ShownError<'a>> {
        let mut ranks = [self.rank].into_iter().chain(0..self.error.sources.len());
        Some(ShownError { rank: ranks.find(|&rank| source_touches(&self.error.sources[rank], range))?, ..*self })
    }
}

fn source_touches(source: &Source, range: TextRange) -> bool {
    source.locations.iter().any(|location| touches(&location.place, range))
}

pub fn touches(place: &Place, range: TextRange) -> bool {
    place.file.is_none() && place.range.intersect(range).is_some()
}

/// The part of a location that is underlined.
pub fn head(location: &analysis::report::Location) -> Place {
    Place { file: location.place.file.clone(), range: location.head }
}
