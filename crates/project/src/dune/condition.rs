//! The conditions of `enabled_if`.

use std::cmp::Ordering;

use crate::sexp::{Sexp, field};
use crate::toolchain::Toolchain;

#[derive(Clone, Default)]
pub(super) struct Condition(Option<Sexp>);

impl Condition {
    pub fn of(fields: &[Sexp]) -> Self {
        Self(field(fields, "enabled_if").and_then(<[Sexp]>::first).cloned())
    }

    /// `None` if only a build can tell.
    pub fn holds(&self, toolchain: &Toolchain) -> Option<bool> {
        self.0.as_ref().map_or(Some(true), |condition| holds(condition, toolchain))
    }

    pub fn may_hold(&self, toolchain: &Toolchain) -> bool {
        self.holds(toolchain) != Some(false)
    }
}

fn holds(condition: &Sexp, toolchain: &Toolchain) -> Option<bool> {
    let Some((operator, parts)) = condition.form() else { return value(condition, toolchain)?.parse().ok() };
    let all = || parts.iter().map(|part| holds(part, toolchain)).collect::<Vec<_>>();
    let decided_by = |decisive: bool, all: Vec<Option<bool>>| {
        if all.contains(&Some(decisive)) { Some(decisive) } else { (!all.contains(&None)).then_some(!decisive) }
    };
    match (operator, parts) {
        ("and", _) => decided_by(false, all()),
        ("or", _) => decided_by(true, all()),
        ("not", [part]) => holds(part, toolchain).map(|it| !it),
        // Dune compares versions as texts too.
        (_, [left, right]) => Some(match value(left, toolchain)?.cmp(&value(right, toolchain)?) {
            Ordering::Less => matches!(operator, "<" | "<=" | "<>"),
            Ordering::Equal => matches!(operator, "=" | "<=" | ">="),
            Ordering::Greater => matches!(operator, ">" | ">=" | "<>"),
        }),
        _ => None,
    }
}

fn value(term: &Sexp, toolchain: &Toolchain) -> Option<String> {
    let atom = term.atom()?;
    if !atom.contains("%{") {
        return Some(atom.to_owned());
    }
    Some(atom.replace("%{ocaml_version}", &toolchain.version_text()?)).filter(|text| !text.contains("%{"))
}
