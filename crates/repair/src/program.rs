//! The typed program that errors are looked for in, and places in its files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use syntax::{NodeId, Parsed, Placed, TextRange};
use types::{Checked, Conflict, FileId, ItemId, Loc, Problem, Subject, Written};

use crate::Catalog;
use crate::tree::{Site, TokenCache};

pub struct Program<'a> {
    /// The real path of the file being checked, if it has one.
    pub path: Option<&'a Path>,
    pub text: &'a str,
    pub parsed: &'a Parsed,
    pub subject: &'a dyn Subject,
    /// What [`Subject::faults`] gives.
    pub faults: &'a [(TextRange, Problem)],
    /// Where something fails that is no error, as it may be due to a repair of the syntax.
    pub excused: &'a [TextRange],
    /// How many places have the unknown type.
    pub unchecked: usize,
    pub interface: Option<Interface<'a>>,
    /// The file of each [`FileId::Dependency`].
    pub files: &'a dyn Fn(usize) -> Option<Arc<OtherFile>>,
    /// The place of a library's value, given its name, in the library's source.
    pub declared: &'a dyn Fn(&Written, &str) -> Option<Place>,
    pub catalog: &'a dyn Catalog,
    pub tokens: TokenCache,
}

/// The `.mli` that the file must match.
#[derive(Clone, Copy)]
pub struct Interface<'a> {
    pub file: &'a Arc<OtherFile>,
    pub items: &'a [Placed],
    pub checked: Option<&'a Checked>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// `None` in the file being checked.
    pub file: Option<Arc<OtherFile>>,
    pub range: TextRange,
}

#[derive(Debug, PartialEq, Eq)]
pub struct OtherFile {
    pub path: PathBuf,
    pub text: Arc<str>,
}

impl<'a> Program<'a> {
    /// A location in any file. Only those of the file being checked have text.
    pub fn site(&'a self, at: Loc) -> Site<'a> {
        Site::new(self, at)
    }

    /// The node at which inference fails, unless that is a declaration.
    pub fn failure(&'a self, conflict: &Conflict) -> Option<Site<'a>> {
        Some(self.site(Loc { item: conflict.item, node: conflict.node? }))
    }

    /// `None` when the text of the location's file is not known.
    pub fn place(&self, at: Loc) -> Option<Place> {
        let file = match self.subject.file(at.item) {
            FileId::Checked => None,
            FileId::Dependency(other) => Some((self.files)(other)?),
        };
        Some(Place { file, range: self.subject.span(at) })
    }

    /// The text of the file that a place is in.
    pub fn text_around<'p>(&'p self, place: &'p Place) -> &'p str {
        place.file.as_ref().map_or(self.text, |file| &file.text)
    }

    /// Where the item with this key is, if it is in the file being checked or in its interface.
    pub fn item_place(&self, key: u64) -> Option<Place> {
        if let Some(item) = self.subject.find(key).filter(|&item| self.subject.is_own(item)) {
            return Some(Place { file: None, range: self.subject.item_span(item) });
        }
        let interface = self.interface?;
        Some(Place { file: Some(interface.file.clone()), range: interface.checked?.item_span(key)? })
    }

    /// The smallest item of the file being checked that covers `range`.
    pub fn item_at(&self, range: TextRange) -> Option<ItemId> {
        let covering =
            self.subject.own_items().into_iter().filter(|&id| self.subject.item_span(id).contains_range(range));
        covering.min_by_key(|&id| self.subject.item(id).len)
    }

    /// The smallest node that covers `range`.
    pub fn site_at(&'a self, range: TextRange) -> Option<Site<'a>> {
        let item = self.item_at(range)?;
        let relative = range - self.subject.offset(item);
        let index = self.subject.item(item).nodes.iter().position(|node| node.span.contains_range(relative))?;
        Some(self.site(Loc { item, node: NodeId(index as u32) }))
    }

    /// Every node of the file being checked.
    pub(crate) fn sites(&'a self) -> impl Iterator<Item = Site<'a>> {
        self.subject.own_items().into_iter().flat_map(|item| self.sites_of(item))
    }

    pub(crate) fn sites_of(&'a self, item: ItemId) -> impl Iterator<Item = Site<'a>> {
        let first = self.site(Loc { item, node: NodeId(0) });
        first.item.ids().map(move |node| first.to(node))
    }

    /// The ill-typed items of the file being checked, in the order of inference.
    pub(crate) fn failing(&self) -> Vec<ItemId> {
        self.subject.failing().into_iter().filter(|&item| self.subject.is_own(item)).collect()
    }
}
