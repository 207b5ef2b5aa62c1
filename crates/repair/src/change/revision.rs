//! One file now and at the baseline: which of its definitions differ.

use std::sync::Arc;

use localize::Altered;
use syntax::{Edit, Hunk, Name, Placed, Shift, TextRange};
use types::{Checked, Namespace};

use super::definitions::{Definition, Form, definitions};
use crate::{OtherFile, Place};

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
    /// The key of the item that is there, by which the checker says what a name resolves to.
    pub home: Option<u64>,
}

/// A text and its items.
#[derive(Clone, Copy)]
pub struct Version<'a> {
    pub text: &'a str,
    pub items: &'a [Placed],
}

impl Revision {
    /// `past` is `present` with every hunk undone, and `checked` has the types of `present`.
    pub fn new(
        file: Option<Arc<OtherFile>>,
        hunks: Vec<Hunk>,
        present: Version,
        past: Version,
        checked: Option<&Checked>,
    ) -> Self {
        let back = Shift::new(&undoing(&hunks));
        let forth = back.reversed();
        let mut now: Vec<_> = definitions(present, &|range| back.borders(range)).into_iter().map(Some).collect();
        let mut then = definitions(past, &|range| forth.borders(range));
        let (mut alterations, mut lost) = (Vec::new(), Vec::new());
        // Of several with one name, those that are as they were pair off first.
        then.retain(|old| take(&mut now, |new| is_namesake(old, new) && old.words == new.words).is_none());
        for old in then {
            match take(&mut now, |new| is_namesake(&old, new)) {
                Some(new) => alterations.push(Alteration::of(Some(old), new)),
                None => lost.push(old),
            }
        }
        for old in lost {
            let site = forth.covering(old.at);
            let is_kin = |new: &Definition| (old.namespace, old.path.len()) == (new.namespace, new.path.len());
            let is_in_place = |new: &Definition| site.contains_range(new.at) && is_similar(&old, new);
            let renamed = take(&mut now, |new| is_kin(new) && is_only_renamed(&old, new) && is_in_place(new))
                .or_else(|| take(&mut now, |new| is_kin(new) && is_in_place(new)))
                .or_else(|| take(&mut now, |new| is_kin(new) && is_only_renamed(&old, new) && old.words.len() > 1));
            let (at, whole) = (TextRange::empty(site.end()), forth.covering(old.whole));
            alterations.push(match renamed {
                Some(new) => Alteration::of(Some(old), new),
                None => Alteration { whole, at, then: Some(old), now: None, home: None },
            });
        }
        alterations.extend(now.into_iter().flatten().map(|new| Alteration::of(None, new)));
        alterations
            .iter_mut()
            .for_each(|alteration| alteration.home = checked.and_then(|file| file.item_at(alteration.at)));
        Self { file, hunks, alterations }
    }

    pub(crate) fn hunks(&self) -> &[Hunk] {
        &self.hunks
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

fn take(all: &mut [Option<Definition>], is_meant: impl Fn(&Definition) -> bool) -> Option<Definition> {
    all.iter_mut().find_map(|slot| slot.take_if(|definition| is_meant(definition)))
}

fn is_namesake(old: &Definition, new: &Definition) -> bool {
    (old.namespace, old.name, &old.path) == (new.namespace, new.name, &new.path)
}

fn is_only_renamed(old: &Definition, new: &Definition) -> bool {
    let renamed = old.words.iter().map(|word| if **word == *old.name { new.name.as_str() } else { word });
    renamed.eq(new.words.iter().map(|word| &**word))
}

/// Whether most of the tokens besides the old name are in the new definition.
fn is_similar(old: &Definition, new: &Definition) -> bool {
    let known: rustc_hash::FxHashSet<&str> = new.words.iter().map(|word| &**word).collect();
    let words = || old.words.iter().filter(|word| ***word != *old.name);
    2 * words().filter(|word| known.contains(&***word)).count() >= words().count()
}

impl Alteration {
    fn of(then: Option<Definition>, now: Definition) -> Self {
        Self { then, at: now.at, whole: now.whole, now: Some(now), home: None }
    }

    /// The present one first.
    pub fn versions(&self) -> impl DoubleEndedIterator<Item = &Definition> {
        self.now.iter().chain(&self.then)
    }

    pub fn latest(&self) -> &Definition {
        self.versions().next().expect("an alteration has a version")
    }

    pub fn is_called(&self, namespace: Namespace, name: Name) -> bool {
        self.versions().any(|version| version.namespace == namespace && version.name == name)
    }

    /// Whether it had this name at the baseline, and no longer has it.
    pub fn has_lost(&self, name: Name) -> bool {
        self.altered() == Altered::Name && self.then.as_ref().is_some_and(|then| then.name == name)
    }

    /// The fields of the record that has gained or lost it, if it is such a field.
    pub fn fellow_fields(&self) -> &[Name] {
        match self.latest() {
            Definition { namespace: Namespace::Field, form: Form::Member { fellows, .. }, .. }
                if self.versions().count() == 1 =>
            {
                fellows
            }
            _ => &[],
        }
    }

    pub fn altered(&self) -> Altered {
        let (Some(then), Some(now)) = (&self.then, &self.now) else {
            return match self.now.as_ref().map(|now| &now.form) {
                None => Altered::Name,
                Some(Form::Member { .. }) => Altered::Declaration,
                Some(_) => Altered::Added,
            };
        };
        match then.header() {
            _ if then.name != now.name => Altered::Name,
            Some(header) if Some(header) == now.header() => Altered::Body,
            Some(_) => Altered::Header,
            None if now.namespace == Namespace::Module => Altered::Body,
            None => Altered::Declaration,
        }
    }
}
