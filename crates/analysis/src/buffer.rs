//! The texts of the open documents.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use syntax::{Document, FileKind, Parsed, Splice, TextRange, TextSize};

use crate::{Baseline, Cancel};

/// An open document. Its number is never given to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DocId(u64);

pub struct Buffer {
    pub path: Option<PathBuf>,
    /// The path without links.
    pub real: Option<PathBuf>,
    pub document: Document,
    /// The ranges of the locations that the user has made hard.
    pub trusted: Vec<TextRange>,
    pub baseline: Option<Baseline>,
}

pub fn kind_of(path: &Path) -> FileKind {
    if path.extension().is_some_and(|ending| ending == "mli") { FileKind::Interface } else { FileKind::Implementation }
}

impl Buffer {
    pub fn new(path: Option<&Path>, text: &str) -> Self {
        Self {
            path: path.map(Path::to_path_buf),
            real: path.map(project::real_path),
            document: Document::new(path.map_or(FileKind::Implementation, kind_of), text),
            trusted: Vec::new(),
            baseline: None,
        }
    }

    pub fn edit(&mut self, range: TextRange, text: &str) {
        self.move_trusted(range, TextSize::of(text));
        self.document.edit(range, text);
    }

    pub fn replace(&mut self, text: &str) {
        if !self.trusted.is_empty() {
            let Splice { start, old_end, new_end } = Splice::between(self.document.text().as_bytes(), text.as_bytes());
            let size = |bytes: usize| TextSize::new(bytes as u32);
            self.move_trusted(TextRange::new(size(start), size(old_end)), size(new_end - start));
        }
        self.document.set_text(text);
    }

    /// `None` if it is cancelled.
    pub fn parse(&mut self, incrementally: bool, cancel: &Cancel) -> Option<Arc<Parsed>> {
        if !incrementally {
            self.document.forget();
        }
        self.document.parse_unless(cancel)
    }

    /// The user vouched for a text, so a range that is edited is no longer trusted.
    fn move_trusted(&mut self, replaced: TextRange, by: TextSize) {
        self.trusted.retain(|range| range.end() <= replaced.start() || replaced.end() <= range.start());
        for range in self.trusted.iter_mut().filter(|range| replaced.end() <= range.start()) {
            *range = *range - replaced.len() + by;
        }
    }
}

#[derive(Default)]
pub struct Buffers {
    open: BTreeMap<DocId, Buffer>,
    next: u64,
}

impl Buffers {
    pub fn insert(&mut self, buffer: Buffer) -> DocId {
        self.next += 1;
        self.open.insert(DocId(self.next), buffer);
        DocId(self.next)
    }

    pub fn remove(&mut self, doc: DocId) -> Option<Buffer> {
        self.open.remove(&doc)
    }

    pub fn ids(&self) -> impl Iterator<Item = DocId> {
        self.open.keys().copied()
    }

    /// The document that was last opened for the file with this real path.
    pub fn at(&self, real: &Path) -> Option<&Document> {
        self.open.values().rfind(|buffer| buffer.real.as_deref() == Some(real)).map(|buffer| &buffer.document)
    }
}

impl Index<DocId> for Buffers {
    type Output = Buffer;

    fn index(&self, doc: DocId) -> &Buffer {
        self.open.get(&doc).expect("the document is open")
    }
}

impl IndexMut<DocId> for Buffers {
    fn index_mut(&mut self, doc: DocId) -> &mut Buffer {
        self.open.get_mut(&doc).expect("the document is open")
    }
}
