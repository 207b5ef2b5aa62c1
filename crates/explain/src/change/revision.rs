//! One file now and at the baseline: which of its definitions differ.

use std::sync::Arc;

use localize::Altered;
use syntax::{Edit, Hunk, Name, Placed, Shift, TextRange};
use types::Namespace;

use super::definitions::{Definition, Form, definitions};
use crate::report::{OtherFile, Place};

pub struct Revision {
    /// `None` for the file being checked.
    pub(super) file: Option<Arc<OtherFile>>,
    pub(super) hunks: Vec<Hunk>,
    pub(super) alterations: Vec<Alteration>,
}

/// A definition that has changed. At least one of its versions exists.
#[derive(Clone, Debug)]
pub(super) struct Alteration {
    pub then: Option<Definition>,
    pub now: Option<Definition>,
    /// Its name in the present text, or where it was.
    pub at: TextRange,
    /// All of it in the present text, or where it was.
    pub whole: TextRange,
}

/// A text and its items.
pub type Version<'a> = (&'a str, &'a [Placed]);

impl Revision {
    /// `past` is `present` with every hunk undone.
    pub fn new(file: Option<Arc<OtherFile>>, hunks: Vec<Hunk>, present: Version, past: Version) -> Self {
        let undo = undoing(&hunks);
        let (back, forth) = (Shift::new(&undo), Shift::new(&undo).reversed());
        let mut now: Vec<_> = definitions(present.0, present.1, &|it| back.borders(it)).into_iter().map(Some).collect();
        let mut alterations = Vec::new();
        let mut lost = Vec::new();
        let mut then = definitions(past.0, past.1, &|it| forth.borders(it));
        // Of several with one name, those that are as they were pair off first.
        then.retain(|old| take(&mut now, |new| is_namesake(old, new) && old.text == new.text).is_none());
        for old in then {
            match take(&mut now, |new| is_namesake(&old, new)) {
                Some(new) => alterations.push(Alteration::of(Some(old), new)),
                None => lost.push(old),
            }
        }
        for old in lost {
            let site = forth.covering(old.at);
            let is_kin = |new: &Definition| (old.namespace, old.path.len()) == (new.namespace, new.path.len());
            let reads_alike = |new: &Definition| old.text.replace(&*old.name, &new.name) == new.text;
            let is_in_place = |new: &Definition| site.contains_range(new.at) && is_similar(&old, new);
            let renamed = take(&mut now, |new| is_kin(new) && reads_alike(new) && is_in_place(new))
                .or_else(|| take(&mut now, |new| is_kin(new) && is_in_place(new)))
                .or_else(|| take(&mut now, |new| is_kin(new) && reads_alike(new) && old.text.contains(' ')));
            let at = TextRange::empty(site.end());
            alterations.push(match renamed {
                Some(new) => Alteration::of(Some(old), new),
                None => Alteration { whole: forth.covering(old.whole), at, then: Some(old), now: None },
            });
        }
        alterations.extend(now.into_iter().flatten().map(|new| Alteration::of(None, new)));
        Self { file, hunks, alterations }
    }

    pub(super) fn place(&self, range: TextRange) -> Place {
        Place { file: self.file.clone(), range }
    }

    /// The module that the file is, if it is another.
    pub(super) fn module(&self) -> Option<Name> {
        let mut stem = self.file.as_ref()?.path.file_name()?.to_str()?.split('.').next()?.to_owned();
        stem.get_mut(..1)?.make_ascii_uppercase();
        Some(Name::from(&stem))
    }
}

/// The edits that undo these hunks.
pub fn undoing<'a>(hunks: impl IntoIterator<Item = &'a Hunk>) -> Vec<Edit> {
    hunks.into_iter().map(|hunk| hunk.undo.clone()).collect()
}

fn take(all: &mut [Option<Definition>], is_it: impl Fn(&Definition) -> bool) -> Option<Definition> {
    all.iter_mut().find_map(|slot| slot.take_if(|it| is_it(it)))
}

fn is_namesake(old: &Definition, new: &Definition) -> bool {
    (old.namespace, old.name, &old.path) == (new.namespace, new.name, &new.path)
}

/// Whether most of the words after the old name are in the new definition.
fn is_similar(old: &Definition, new: &Definition) -> bool {
    let words: Vec<&str> = old.text.split(' ').filter(|word| *word != old.name.as_str()).collect();
    2 * words.iter().filter(|word| new.text.contains(**word)).count() >= words.len()
}

impl Alteration {
    fn of(then: Option<Definition>, now: Definition) -> Self {
        Self { then, at: now.at, whole: now.whole, now: Some(now) }
    }

    pub fn versions(&self) -> impl Iterator<Item = &Definition> {
        self.now.iter().chain(&self.then)
    }

    pub fn is_called(&self, namespace: Namespace, name: &str) -> bool {
        self.versions().any(|it| it.namespace == namespace && it.name == name)
    }

    /// Whether it is a field that a record with this other field has gained or lost.
    pub fn is_fellow_of(&self, field: Name) -> bool {
        let has = |it: &Definition| matches!(&it.form, Form::Member { fellows, .. } if fellows.contains(&field));
        self.versions().count() == 1 && self.versions().any(|it| it.namespace == Namespace::Field && has(it))
    }

    pub fn altered(&self) -> Altered {
        let (Some(then), Some(now)) = (&self.then, &self.now) else {
            return match self.now.as_ref().map(|it| &it.form) {
                None => Altered::Name,
                Some(Form::Member { .. }) => Altered::Declaration,
                Some(_) => Altered::Added,
            };
        };
        match (&then.form, &now.form) {
            _ if then.name != now.name => Altered::Name,
            (Form::Let { header: old, .. }, Form::Let { header: new, .. }) if old == new => Altered::Body,
            (Form::Let { .. }, _) => Altered::Header,
            _ if now.namespace == Namespace::Module => Altered::Body,
            _ => Altered::Declaration,
        }
    }
}
