//! Dune's ordered sets, such as `:standard \ main`.

use std::collections::BTreeSet;

use crate::sexp::Sexp;

/// Each `:standard` in a set repeats all that it stands for.
const MOST_ELEMENTS: usize = 20_000;

/// What the special elements of a set stand for.
pub(super) struct Meaning<'a> {
    pub standard: &'a [String],
    /// Gives what an atom stands for, in the form in which it is compared.
    pub element: &'a dyn Fn(&str) -> Vec<String>,
    /// Gives the contents of `(:include file)`.
    pub include: &'a dyn Fn(&str) -> Vec<Sexp>,
}

impl Meaning<'_> {
    pub fn eval(&self, items: &[Sexp]) -> Vec<String> {
        let mut parts = items.split(|item| item.atom() == Some("\\"));
        let mut set = self.union(parts.next().unwrap_or_default());
        for removed in parts.map(|part| rustc_hash::FxHashSet::from_iter(self.union(part))) {
            set.retain(|element| !removed.contains(element));
        }
        set
    }

    fn union(&self, items: &[Sexp]) -> Vec<String> {
        let elements = |item: &Sexp| match (item, item.form()) {
            // An included file may not include another, which also rules out cycles.
            (_, Some((":include", [Sexp::Atom(file)]))) => {
                Meaning { include: &|_| Vec::new(), ..*self }.eval(&(self.include)(file))
            }
            (Sexp::List(items), _) => self.eval(items),
            (Sexp::Atom(atom), _) if atom == ":standard" => self.standard.to_vec(),
            (Sexp::Atom(atom), _) => (self.element)(atom),
        };
        items.iter().flat_map(elements).take(MOST_ELEMENTS).collect()
    }
}

/// Whether the set depends on something that only a build can tell.
pub(super) fn is_dynamic(items: &[Sexp]) -> bool {
    items.iter().any(|item| match item {
        Sexp::Atom(atom) => atom == ":include" || atom.contains("%{"),
        Sexp::List(items) => is_dynamic(items),
    })
}

/// Those of `names` that a predicate of `dirs` or `files` holds for.
pub(super) fn select<'a>(items: &[Sexp], names: &'a [String], standard: fn(&str) -> bool) -> BTreeSet<&'a String> {
    let one = |item: &Sexp| match item {
        Sexp::Atom(atom) if atom == ":standard" => names.iter().filter(|name| standard(name)).collect(),
        Sexp::Atom(glob) => {
            let matched = BTreeSet::from_iter(matching(glob, names));
            names.iter().filter(|name| matched.contains(*name)).collect()
        }
        Sexp::List(items) => {
            let all = BTreeSet::from_iter(names);
            match item.form() {
                Some(("or", parts)) => select(parts, names, standard),
                Some(("not", parts)) => &all - &select(parts, names, standard),
                Some(("and", parts)) => parts.chunks(1).fold(all, |all, part| &all & &select(part, names, standard)),
                _ => select(items, names, standard),
            }
        }
    };
    let mut parts = items.split(|item| item.atom() == Some("\\")).map(|part| part.iter().flat_map(one).collect());
    let first = parts.next().unwrap_or_default();
    parts.fold(first, |kept: BTreeSet<&String>, removed| &kept - &removed)
}

/// The names that a glob matches. A plain name stands for itself, listed or not.
pub(super) fn matching(glob: &str, names: &[String]) -> Vec<String> {
    if !glob.contains(['*', '?', '[', '{']) {
        return vec![glob.to_owned()];
    }
    let matcher = globset::Glob::new(glob).map(|glob| glob.compile_matcher());
    names.iter().filter(|name| matcher.as_ref().is_ok_and(|matcher| matcher.is_match(name))).cloned().collect()
}
