//! The inputs: a typed program, and what is wrong with it.

use std::sync::Arc;

use localize::Admitted;
use syntax::{NodeId, Placed, TextRange};
use types::{FileId, ItemId, Loc, Problem, Subject, Written};

use crate::Relaxation;
use crate::report::{OtherFile, Place};
use crate::site::Site;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub text: &'a str,
    pub items: &'a [Placed],
    pub subject: &'a dyn Subject,
    pub interface: Option<Interface<'a>>,
    /// What the sources' relaxations are indices into.
    pub relaxations: &'a [Relaxation],
    /// The file of each [`FileId::Dependency`].
    pub files: &'a dyn Fn(usize) -> Option<Arc<OtherFile>>,
    /// The place of a library's value, given its name, in the library's source.
    pub declared: &'a dyn Fn(&Written, &str) -> Option<Place>,
}

/// The `.mli` that the file must match.
#[derive(Clone, Copy)]
pub struct Interface<'a> {
    pub file: &'a Arc<OtherFile>,
    pub items: &'a [Placed],
}

/// One error of a file, before it is put into words.
#[derive(Clone, Copy)]
pub enum Fault<'a> {
    Localized(&'a localize::Localized),
    /// One slip that made several faults, or whose fault shows elsewhere.
    Misread(&'a Admitted),
    /// An unbound name, or anything else that has no error source.
    Problem(TextRange, &'a Problem),
    /// The place where inference fails, for an error whose search gave up.
    Abandoned(TextRange, &'a Problem),
    /// With the parser's message.
    Syntax(TextRange, &'a str),
}

impl Fault<'_> {
    /// The relaxation of each of its sources.
    pub(crate) fn relaxations<'a>(&self, program: &Program<'a>) -> Vec<Option<&'a Relaxation>> {
        let ids = match self {
            Self::Localized(found) => found.sources.iter().map(|source| source.relaxation).collect(),
            Self::Misread(admitted) => vec![Some(admitted.id)],
            _ => Vec::new(),
        };
        ids.into_iter().map(|id| Some(&program.relaxations[id?.0])).collect()
    }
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

    /// A range of the file being checked, or of its interface.
    pub(crate) fn place_in(&self, range: TextRange, is_foreign: bool) -> Place {
        Place { file: self.interface.filter(|_| is_foreign).map(|it| it.file.clone()), range }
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
