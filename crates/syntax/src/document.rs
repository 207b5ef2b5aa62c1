//! A text that is edited, and its syntax.

use std::sync::Arc;

use text_size::{TextRange, TextSize};

use crate::conditional::{self, Places, Preprocessed, Refusal};
use crate::edit::Splice;
use crate::outline::{self, Body};
use crate::reuse::Previous;
use crate::{Cancel, Dialect, Placed, Reading, Slip, SyntaxError, conflict, token_spans};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    /// `.ml`
    Implementation,
    /// `.mli`
    Interface,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parsed {
    pub items: Vec<Placed>,
    /// One for each definition that does not parse and each conflict of a merge, in the order of the text.
    pub errors: Vec<SyntaxError>,
    /// The number of expressions in the file, with those that are [`crate::Item::unread`].
    pub expressions: usize,
    /// A clause that says why nothing of the text was read.
    pub refusal: Option<&'static str>,
}

impl Parsed {
    fn new(body: &Body, places: &Places, mut errors: Vec<SyntaxError>) -> Self {
        errors.extend(body.errors().map(|error| error.moved(|range| places.written(range))));
        errors.sort_by_key(|error| error.range.start());
        Parsed {
            items: body.items(|range| places.written(range)),
            errors,
            expressions: body.expressions(),
            refusal: None,
        }
    }

    /// [`token_spans`] of a part of the text, where a string or a comment that is not closed ends as the tree has it.
    pub fn token_spans(&self, text: &str, range: TextRange) -> Vec<TextRange> {
        let (mut spans, mut from) = (Vec::new(), range.start());
        let mends = self.errors.iter().filter_map(|error| error.readings.first()).flat_map(|reading| &reading.mends);
        for mend in mends.filter(|mend| range.contains_range(mend.place)) {
            if matches!(mend.slip, Slip::UnclosedString | Slip::UnclosedComment | Slip::OperatorAsComment { .. }) {
                spans.extend(token_spans(text, TextRange::new(from.min(mend.place.start()), mend.place.start())));
                spans.extend((mend.slip != Slip::UnclosedComment).then_some(mend.place));
                from = mend.edits[0].range.end().min(range.end());
            }
        }
        spans.extend(token_spans(text, TextRange::new(from, range.end())));
        spans
    }

    fn refused(refusal: &'static str) -> Self {
        Parsed { refusal: Some(refusal), ..Parsed::default() }
    }
}

/// Parses a text that will not be edited, and that has no build.
pub fn parse(kind: FileKind, text: &str) -> Parsed {
    parse_as(kind, &Dialect::default(), text)
}

pub fn parse_as(kind: FileKind, dialect: &Dialect, text: &str) -> Parsed {
    let read = |(preprocessed, conflicts): (Option<Preprocessed>, _)| {
        let (text, places) = seen(text, preprocessed.as_ref());
        let body = outline::file((kind, dialect), text, places, Previous::default(), &Cancel::default());
        body.map(|body| Parsed::new(&body, places, conflicts)).unwrap_or_default()
    };
    preprocess(text, dialect).map_or_else(Parsed::refused, read)
}

/// What is parsed in place of the text, if anything is, and the conflicts of a merge that are left out of it.
fn preprocess(text: &str, dialect: &Dialect) -> Result<(Option<Preprocessed>, Vec<SyntaxError>), Refusal> {
    let Some((text, conflicts)) = conflict::mask(text) else {
        return Ok((conditional::preprocess(text, dialect)?, Vec::new()));
    };
    let preprocessed = conditional::preprocess(&text, dialect)?;
    Ok((preprocessed.or(Some(Preprocessed { text, places: Places::default() })), conflicts))
}

/// The text that the compiler sees, and where its parts were written.
fn seen<'a>(text: &'a str, preprocessed: Option<&'a Preprocessed>) -> (&'a str, &'a Places) {
    preprocessed.map_or((text, Places::UNMOVED), |preprocessed| (&preprocessed.text, &preprocessed.places))
}

/// A clone shares the text and the trees until it is edited.
#[derive(Clone)]
pub struct Document {
    kind: FileKind,
    dialect: Arc<Dialect>,
    text: Arc<String>,
    /// What was parsed in place of the text at the time of `last`, if it had conditions or macros.
    preprocessed: Option<Arc<Preprocessed>>,
    last: Option<(Arc<Body>, Arc<Parsed>)>,
    /// Covers all edits since `last`.
    edit: Option<Splice>,
    /// See [`Self::read_as`].
    preferred: Vec<Reading>,
}

impl Document {
    pub fn new(kind: FileKind, text: &str) -> Self {
        Document {
            kind,
            dialect: Arc::default(),
            text: Arc::new(text.to_owned()),
            preprocessed: None,
            last: None,
            edit: None,
            preferred: Vec::new(),
        }
    }

    pub fn in_dialect(mut self, dialect: &Arc<Dialect>) -> Self {
        self.set_dialect(dialect);
        self
    }

    pub fn set_dialect(&mut self, dialect: &Arc<Dialect>) {
        if self.dialect != *dialect {
            self.dialect = Arc::clone(dialect);
            self.forget();
        }
    }

    /// Makes the next parse start anew.
    pub fn forget(&mut self) {
        (self.preprocessed, self.last, self.edit) = (None, None, None);
    }

    pub fn kind(&self) -> FileKind {
        self.kind
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Replaces `range`. An end that is outside the text or inside a character moves back.
    pub fn edit(&mut self, range: TextRange, new: &str) {
        let boundary = |offset: usize| (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at));
        let [start, old_end] = [range.start(), range.end()].map(|offset| boundary(offset.into()).unwrap_or(0));
        Arc::make_mut(&mut self.text).replace_range(start..old_end, new);
        self.record(Splice { start, old_end, new_end: start + new.len() });
    }

    pub fn set_text(&mut self, text: &str) {
        let edit = Splice::between(self.text.as_bytes(), text.as_bytes());
        if edit.start < edit.old_end.max(edit.new_end) {
            self.text = Arc::new(text.to_owned());
            self.record(edit);
        }
    }

    fn record(&mut self, edit: Splice) {
        self.edit = Some(self.edit.map_or(edit, |earlier| earlier.then(edit)));
        let [old_end, new_end] = [edit.old_end, edit.new_end].map(|end| TextSize::new(end as u32));
        let moved = |range: TextRange| if range.start() < old_end { range } else { range - old_end + new_end };
        self.preferred.iter_mut().for_each(|reading| reading.shift(moved));
    }

    /// Equal to [`parse`] of the text. Unless it has macros, items that no edit changed are the same `Arc`s as before.
    pub fn parse(&mut self) -> Arc<Parsed> {
        self.parse_unless(&Cancel::default()).unwrap_or_default()
    }

    /// A copy whose broken definitions have the trees of these readings, for as long as its edits leave them possible.
    /// It has been parsed.
    pub fn read_as(&self, readings: &[Reading], cancel: &Cancel) -> Option<(Self, Arc<Parsed>)> {
        let mut copy = self.clone();
        for place in readings.iter().map(|reading| reading.mends[0].place) {
            copy.record(Splice {
                start: place.start().into(),
                old_end: place.end().into(),
                new_end: place.end().into(),
            });
        }
        // What was parsed has not changed, so an edit of it cannot be told.
        if copy.preprocessed.is_some() {
            copy.forget();
        }
        copy.preferred = readings.to_vec();
        let parsed = copy.parse_unless(cancel)?;
        Some((copy, parsed))
    }

    /// Like [`Self::parse`], but gives up, and changes nothing, once it is cancelled.
    pub fn parse_unless(&mut self, cancel: &Cancel) -> Option<Arc<Parsed>> {
        if let (Some((_, parsed)), None) = (&self.last, self.edit) {
            return Some(Arc::clone(parsed));
        }
        let (preprocessed, conflicts) = match preprocess(&self.text, &self.dialect) {
            Ok(both) => both,
            Err(refusal) => return Some(Arc::new(Parsed::refused(refusal))),
        };
        let (text, places) = seen(&self.text, preprocessed.as_ref());
        let mut previous = match (&self.last, self.edit, &self.preprocessed) {
            // An edit can move the spans of an item with a macro, and leave its expansion as it is.
            (Some((body, _)), _, Some(old)) if places.is_empty() && old.places.is_empty() => {
                Previous::new(body, Splice::between(old.text.as_bytes(), text.as_bytes()))
            }
            (Some((body, _)), Some(edit), None) if preprocessed.is_none() => Previous::new(body, edit),
            _ => Previous::empty(),
        };
        previous.preferred = &self.preferred;
        let body = outline::file((self.kind, &self.dialect), text, places, previous, cancel).ok()?;
        let parsed = Arc::new(Parsed::new(&body, places, conflicts));
        self.preprocessed = preprocessed.map(Arc::new);
        (self.last, self.edit) = (Some((Arc::new(body), Arc::clone(&parsed))), None);
        Some(parsed)
    }
}
