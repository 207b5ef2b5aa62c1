//! A checked document, as this client and these settings see it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::PathBuf;

use analysis::TextRange;
use analysis::report::{ErrorKind, Place, QuickFix};
use ropey::Rope;
use tower_lsp_server::ls_types::{Location, Range, Uri};

use crate::abilities::Abilities;
use crate::session::{OpenDocument, Reviewed, Session, ShownError};
use crate::uris::Links;

pub struct View<'a> {
    pub uri: &'a Uri,
    pub document: &'a OpenDocument,
    pub checked: &'a Reviewed,
    pub abilities: Abilities,
    companion: bool,
    links: Links,
    other_texts: RefCell<HashMap<PathBuf, Rope>>,
}

impl<'a> View<'a> {
    /// `None` until the document's present text has been checked.
    pub fn new(session: &Session, uri: &'a Uri, document: &'a OpenDocument) -> Option<View<'a>> {
        Some(View {
            uri,
            document,
            checked: document.checked.as_ref()?,
            abilities: session.abilities(),
            companion: session.companion(),
            links: session.links.clone(),
            other_texts: RefCell::default(),
        })
    }

    pub fn errors(&self) -> impl Iterator<Item = ShownError<'a>> + use<'a> {
        let companion = self.companion;
        let ranked = self.checked.review.report.errors.iter().zip(&self.checked.ranks).enumerate();
        let shown = ranked.map(|(index, (error, &rank))| ShownError { index, error, rank });
        shown.filter(move |shown| !companion || shown.error.kind == ErrorKind::Type)
    }

    /// The errors with a candidate that touches `range`, those that are underlined there first.
    pub fn errors_at(&self, range: TextRange) -> Vec<ShownError<'a>> {
        let mut found: Vec<ShownError> = self
            .errors()
            .filter(|shown| shown.error.sources.iter().flat_map(|s| &s.locations).any(|at| touches(&at.place, range)))
            .collect();
        found.sort_by_key(|shown| !shown.source().locations.iter().any(|at| touches(&at.place, range)));
        found
    }

    pub fn fixes(&self, error: usize) -> impl Iterator<Item = &'a QuickFix> + use<'a> {
        self.checked.fixes.as_deref().unwrap_or_default().iter().filter(move |it| it.fix.error == error)
    }

    pub fn range(&self, range: TextRange) -> Range {
        self.abilities.encoding.range(&self.document.text, range)
    }

    /// Runs `read` on the text that `place` lies in.
    pub fn in_text<T>(&self, place: &Place, read: impl FnOnce(&Rope) -> T) -> T {
        let Some(file) = &place.file else { return read(&self.document.text) };
        read(self.other_texts.borrow_mut().entry(file.path.clone()).or_insert_with(|| Rope::from_str(&file.text)))
    }

    /// `None` in a file that has no URI, such as the built-in standard library.
    pub fn locate(&self, place: &Place) -> Option<Location> {
        let uri = match &place.file {
            Some(file) => self.links.uri_of(&file.path)?,
            None => self.uri.clone(),
        };
        Some(Location::new(uri, self.in_text(place, |text| self.abilities.encoding.range(text, place.range))))
    }
}

pub fn touches(place: &Place, range: TextRange) -> bool {
    place.file.is_none() && place.range.intersect(range).is_some()
}

/// The part of a location that is underlined.
pub fn head(location: &analysis::report::Location) -> Place {
    Place { file: location.place.file.clone(), range: location.head }
}
