//! The search by type: the few values that can stand at a place, or that bridge what it has and what it needs.
//!
//! The checker's index gives the values whose head types may fit, nearest first. They are unified here, on shown types,
//! before any is tried.

pub(crate) mod arguments;
pub(crate) mod around;
mod census;
pub(crate) mod instead;
mod loss;
pub(crate) mod owners;

use std::rc::Rc;

use localize::categories;
use syntax::Name;
use types::{Namespace, Probe, Shown, Substitution, TypePart, Visible, dotted};

pub(crate) use self::census::{Census, Familiarity, Usage};
use crate::proposer::Proposer;
use crate::tree::{Site, scope};

/// How many terms are proposed for one place and one kind of edit.
pub(crate) const MOST_TERMS: usize = 8;
/// From this likeness on, a name that fits by its type counts as misspelt.
const MISSPELT: f64 = 0.85;

categories! {
    /// Where a term was found: among the variables, the definitions of the file, the opened modules, the module of the
    /// blamed name, those that define the types, those that the file names, or the other units that it could name.
    Reach { Local, File, Opened, Sibling, Home, Named, Far }
}

/// A value that fits, and how to write it.
#[derive(Clone)]
pub(crate) struct Term {
    pub modules: Vec<Name>,
    pub value: Rc<Visible>,
    pub reach: Reach,
    /// How many that fit are nearer, and how many fit in all.
    pub rank: usize,
    pub rivals: usize,
    /// It is a variable that nothing uses.
    pub is_forgotten: bool,
}

impl Term {
    pub fn path(&self) -> String {
        dotted(self.modules.iter().copied().chain([self.value.name]))
    }

    /// Whether it is a library's, and is named as conversions are by convention: `of_int`, `to_list`, `int_of_float`.
    pub fn is_conversion(&self) -> bool {
        self.value.binder.is_none() && self.value.name.split('_').any(|word| matches!(word, "of" | "to" | "from"))
    }

    /// Whether the program itself defines it.
    pub fn is_own(&self) -> bool {
        matches!(self.reach, Reach::Local | Reach::File)
    }
}

/// Where a search looks besides the variables and the definitions of the file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent<'e> {
    pub opened: bool,
    pub sibling: &'e [Name],
    /// The modules that define these types.
    pub homes: &'e [&'e Shown],
    /// The modules that the file names.
    pub named: bool,
    /// If time allows, the units that know of the types.
    pub far: bool,
    /// Other modules than the sibling give only a value of this name: `Array.length` for `List.length`.
    pub namesake: Option<Name>,
}

/// Whether two types can be one, where a variable is the same on both sides.
pub(crate) fn unifies(one: &Shown, other: &Shown) -> bool {
    Substitution::default().unifies([(one, other)])
}

/// How many of the words that `_` separates in one name are in another too.
pub(crate) fn shared_words(one: &str, other: &str) -> usize {
    one.split('_').filter(|word| other.split('_').any(|own| own == *word)).count()
}

pub(crate) fn is_misspelling(old: &str, new: &str) -> bool {
    old.len().min(new.len()) > 2 && strsim::jaro_winkler(&old.to_lowercase(), &new.to_lowercase()) >= MISSPELT
}

pub(crate) fn steps(path: &str) -> Vec<Name> {
    path.split('.').map(Name::from).collect()
}

/// The modules that are likely to have the operations of a type. That of a predefined one is named after it.
pub(crate) fn homes(ty: &Shown) -> Vec<Vec<Name>> {
    let named_after = ty.declaration().filter(|declared| declared.is_builtin).map(|declared| {
        let (initial, rest) = declared.name.trim_end_matches("_t").split_at(1);
        vec![Name::from(&(initial.to_uppercase() + rest))]
    });
    let mut all = vec![ty.as_written().qualifier(), ty.qualifier(), named_after.unwrap_or_default()];
    all.retain(|modules| !modules.is_empty());
    all.dedup();
    all
}

/// The name of a constructor or a field of `ty`, with its module if it needs that.
pub(crate) fn part_path(part: &TypePart, ty: &Shown) -> String {
    dotted(ty.qualifier().into_iter().filter(|_| !part.is_in_scope).chain([part.name]))
}

impl<'a> Proposer<'a> {
    /// The likeliest values that `fit` at `site`, which `probe` has looked at. Each has the head types of `outline`.
    pub fn terms(
        &mut self,
        site: Site<'a>,
        probe: &Probe,
        (outline, extent): (&Shown, Extent),
        fit: impl Fn(&Visible) -> bool,
    ) -> Vec<Term> {
        let terms = self.all_terms(site, probe, (outline, extent), fit);
        self.likeliest(terms)
    }

    /// What the file uses, or has defined and not used, is likelier than what is merely there.
    pub fn likeliest(&mut self, mut terms: Vec<Term>) -> Vec<Term> {
        let mut is_at_hand = |term: &Term| term.is_own() || self.familiarity(Usage::of(term)).uses > 0;
        terms.sort_by_cached_key(|term| (!term.is_forgotten, !is_at_hand(term) && !term.is_conversion()));
        terms.truncate(MOST_TERMS);
        terms
    }

    /// All that fit, nearest first.
    pub fn all_terms(
        &mut self,
        site: Site<'a>,
        probe: &Probe,
        (outline, extent): (&Shown, Extent),
        fit: impl Fn(&Visible) -> bool,
    ) -> Vec<Term> {
        let (program, item) = (self.program, site.loc.item);
        let mut terms: Vec<Term> = Vec::new();
        let mut add = |modules: &[Name], value: &Rc<Visible>, reach| {
            // A module may be reached in two ways, and an opened one gives the same values again.
            let is_known = |term: &Term| {
                let is_alike = modules.ends_with(&term.modules) || term.modules.ends_with(modules);
                term.value.name == value.name && (term.modules == modules || is_alike && term.value.ty == value.ty)
            };
            if let Some(known) = terms.iter_mut().find(|term| is_known(term)) {
                known.modules.drain(..known.modules.len().saturating_sub(modules.len().max(1)));
                return;
            }
            let is_hidden = || {
                reach != Reach::Local && modules.is_empty() && probe.variables.iter().any(|it| it.name == value.name)
            };
            // By convention, a library's name that starts with `_` is not for general use.
            let is_internal = value.binder.is_none() && value.name.starts_with('_');
            if !is_internal && fit(value) && !is_hidden() {
                let variable = value.binder.filter(|_| reach == Reach::Local).map(|binder| program.site(binder));
                let is_forgotten = variable.is_some_and(scope::is_forgotten);
                let (modules, value) = (modules.to_vec(), value.clone());
                terms.push(Term { modules, value, reach, rank: terms.len(), rivals: 0, is_forgotten });
            }
        };
        probe.variables.iter().for_each(|value| add(&[], value, Reach::Local));
        for module in probe.opened.iter().filter(|_| extent.opened) {
            self.values(item, &steps(module), outline).iter().for_each(|value| add(&[], value, Reach::Opened));
        }
        for value in self.values(item, &[], outline) {
            match value.binder.is_some_and(|binder| program.subject.is_own(binder.item)) {
                true => add(&[], &value, Reach::File),
                false if extent.opened => add(&[], &value, Reach::Opened),
                false => {}
            }
        }
        for (modules, reach) in self.modules_within(extent) {
            let only = extent.namesake.filter(|_| reach != Reach::Sibling);
            // To index a module reads all its types.
            if only.is_none_or(|name| self.scope_of(item).declares(item, &modules, Namespace::Value, name)) {
                let mut values = self.values(item, &modules, outline);
                values.retain(|value| only.is_none_or(|name| value.name == name));
                values.iter().for_each(|value| add(&modules, value, reach));
            }
        }
        let rivals = terms.len();
        terms.iter_mut().for_each(|term| term.rivals = rivals);
        terms
    }

    fn modules_within(&mut self, Extent { sibling, homes: types, named, far, .. }: Extent) -> Vec<(Vec<Name>, Reach)> {
        let mut all = Vec::from_iter((!sibling.is_empty()).then(|| (sibling.to_vec(), Reach::Sibling)));
        all.extend(types.iter().flat_map(|ty| homes(ty)).map(|modules| (modules, Reach::Home)));
        if named {
            all.extend(self.named_modules().iter().map(|modules| (modules.clone(), Reach::Named)));
        }
        if far {
            all.extend(self.modules_knowing(types).into_iter().map(|modules| (modules, Reach::Far)));
        }
        all
    }
}
