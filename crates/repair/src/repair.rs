//! A repair: what is wrong, where, and the edits that mend it.

use std::sync::Arc;

use syntax::{Edit, TextRange};
use types::Loc;

use crate::tree::{Home, Site};
use crate::{Cause, OtherFile, Place, Provider};

#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    pub cause: Cause,
    /// What it blames.
    pub place: Place,
    pub kind: LocationKind,
    pub edits: SourceChange,
    /// That it is what the author will do, given that its edits mend the error. Between 0 and 1.
    pub chance: f32,
    /// The code around its edits, which is worth showing as they leave it.
    pub context: Option<TextRange>,
    /// The hole whose clash it mends, if it was found at one.
    pub lead: Option<Loc>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocationKind {
    Expression,
    Pattern,
    Annotation,
    Declaration,
}

/// Edits of one file. Disjoint, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileEdits {
    /// `None` for the file being checked.
    pub file: Option<Arc<OtherFile>>,
    pub edits: Vec<Edit>,
}

/// Edits of any files, those of the file being checked first. Each file's are in order, and it has some.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceChange {
    files: Vec<FileEdits>,
    /// The libraries that its edits of a build file add.
    libraries: Vec<String>,
}

impl Repair {
    /// A repair of the file being checked that has no edits yet.
    pub(crate) fn new(cause: Cause, range: TextRange, kind: LocationKind) -> Self {
        Self::in_place(cause, Place { file: None, range }, kind)
    }

    pub(crate) fn in_place(cause: Cause, place: Place, kind: LocationKind) -> Self {
        Self { chance: cause.prior(), cause, place, kind, edits: SourceChange::default(), context: None, lead: None }
    }

    pub(crate) fn at(site: Site, cause: Cause) -> Self {
        Self::new(cause, site.range(), site.kind())
    }

    /// `span` is a part of a declaration in `home`.
    pub(crate) fn in_declaration(home: Home, span: TextRange, cause: Cause) -> Self {
        Self::in_place(cause, home.place(span), LocationKind::Declaration)
    }

    /// Adds edits of the file being checked.
    pub(crate) fn with(mut self, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.edits.add(None, edits);
        self
    }

    /// Adds an edit of a declaration in `home`, which may be in the interface.
    pub(crate) fn replacing(mut self, home: Home, span: TextRange, text: &str) -> Self {
        let Place { file, range } = home.place(span);
        self.edits.add(file, [Edit { range, text: text.to_owned() }]);
        self
    }

    /// All the text of the file being checked that it blames or edits.
    pub(crate) fn extent(&self) -> TextRange {
        self.edits.own_cover().map_or(self.place.range, |edited| edited.cover(self.place.range))
    }
}

impl SourceChange {
    pub(crate) fn of(edits: impl IntoIterator<Item = Edit>) -> Self {
        let mut change = Self::default();
        change.add(None, edits);
        change
    }

    pub(crate) fn of_library(Provider { library, edits }: Provider) -> Self {
        Self { files: vec![edits], libraries: vec![library] }
    }

    /// All these changes at once.
    pub fn join<'a>(changes: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for change in changes {
            change.files.iter().for_each(|part| all.add(part.file.clone(), part.edits.clone()));
            all.libraries.extend(change.libraries.iter().cloned());
        }
        all
    }

    pub(crate) fn add(&mut self, file: Option<Arc<OtherFile>>, edits: impl IntoIterator<Item = Edit>) {
        let known = self.files.iter().position(|part| part.file == file);
        let mut part = known.map_or(FileEdits { file, edits: Vec::new() }, |index| self.files.remove(index));
        part.edits.extend(edits);
        part.edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        part.edits.dedup();
        self.files.extend(Some(part).filter(|part| !part.edits.is_empty()));
        self.files.sort_by_key(|part| part.file.as_ref().map(|file| file.path.clone()));
    }

    /// Puts these in the place of the edits of the file being checked.
    pub(crate) fn set_own(&mut self, edits: Vec<Edit>) {
        self.files.retain(|part| part.file.is_some());
        self.add(None, edits);
    }

    pub fn files(&self) -> &[FileEdits] {
        &self.files
    }

    pub fn libraries(&self) -> &[String] {
        &self.libraries
    }

    /// The edits of the file being checked.
    pub fn own(&self) -> &[Edit] {
        self.files.first().filter(|part| part.file.is_none()).map_or(&[], |part| &part.edits)
    }

    /// From the first of those to the last.
    pub(crate) fn own_cover(&self) -> Option<TextRange> {
        self.own().iter().map(|edit| edit.range).reduce(TextRange::cover)
    }

    pub fn elsewhere(&self) -> &[FileEdits] {
        &self.files[usize::from(!self.own().is_empty())..]
    }

    /// Whether no two edits overlap.
    pub(crate) fn is_disjoint(&self) -> bool {
        self.files.iter().all(|part| part.edits.windows(2).all(|pair| pair[0].range.end() <= pair[1].range.start()))
    }

    /// What becomes of `range` in the file being checked. `None` unless the edits are disjoint, and lie inside it.
    pub fn preview(&self, text: &str, range: TextRange) -> Option<String> {
        let (mut result, mut done) = (String::new(), usize::from(range.start()));
        for edit in self.own() {
            result.push_str(text.get(done..edit.range.start().into())?);
            result.push_str(&edit.text);
            done = edit.range.end().into();
        }
        Some(result + text.get(done..range.end().into())?)
    }
}
