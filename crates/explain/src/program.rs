//! The inputs: a typed program, and what is wrong with it.

use std::sync::Arc;

use syntax::{NodeId, TextRange};
use types::{FileId, ItemId, Loc, Problem, Subject};

use crate::report::{OtherFile, Place};
use crate::site::Site;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub text: &'a str,
    pub subject: &'a dyn Subject,
    /// The file of each [`FileId::Dependency`].
    pub files: &'a dyn Fn(usize) -> Option<Arc<OtherFile>>,
}

/// One error of a file, before it is put into words.
#[derive(Clone, Copy)]
pub enum Fault<'a> {
    Localized(&'a localize::Localized),
    /// An unbound name, or anything else that has no error source.
    Problem(TextRange, &'a Problem),
    /// The place where inference fails, for an error whose search gave up.
    Abandoned(TextRange, &'a Problem),
    /// With the parser's message.
    Syntax(TextRange, &'a str),
}

impl<'a> Program<'a> {
    /// A location in any file. Only those of the file being checked can be quoted.
    pub(crate) fn site(&self, at: Loc) -> Site<'a> {
        let text = (self.subject.is_own(at.item)).then_some(self.text);
        Site::new(at, self.subject.item(at.item), self.subject.offset(at.item), text)
    }

    /// `None` when the text of the location's file is not known.
    pub(crate) fn place(&self, at: Loc) -> Option<Place> {
        let file = match self.subject.file(at.item) {
            FileId::Checked => None,
            FileId::Dependency(other) => Some((self.files)(other)?),
        };
        Some(Place { file, range: self.subject.span(at) })
    }

    /// The smallest item of the file being checked that covers `range`.
    pub(crate) fn item_at(&self, range: TextRange) -> Option<ItemId> {
        let subject = self.subject;
        subject
            .own_items()
            .into_iter()
            .filter(|&id| TextRange::at(subject.offset(id), subject.item(id).len).contains_range(range))
            .min_by_key(|&id| subject.item(id).len)
    }

    /// The smallest node that covers `range`.
    pub(crate) fn site_at(&self, range: TextRange) -> Option<Site<'a>> {
        let item = self.item_at(range)?;
        let relative = range - self.subject.offset(item);
        let index = self.subject.item(item).nodes.iter().position(|node| node.span.contains_range(relative))?;
        Some(self.site(Loc { item, node: NodeId(index as u32) }))
    }
}
