//! What else a name could have meant: the value that an `open` hides, and the like-named values beside it.

use syntax::ast::{Expr, ExprId, Path};
use syntax::{Name, NodeId};

use super::{Binder, Infer, Mode};
use crate::env::{Entry, Frame, Provenance, Signature, Stamp};
use crate::{Namespace, Shown};

/// How many like-named values are tried.
const MOST_SISTERS: usize = 12;

/// A name that came through an `open`.
#[derive(Clone, Copy, Debug)]
pub struct Opened {
    pub module: Name,
    pub hides: Option<Shadowed>,
}

#[derive(Clone, Copy, Debug)]
pub enum Shadowed {
    Bound(Binder),
    Opened(Name),
}

pub(super) fn binder_of(entry: &Entry) -> Option<Binder> {
    match entry {
        Entry::Local(local) => local.binder.map(Binder::Pattern),
        Entry::Value(value) => match value.source {
            Provenance::Declared => None,
            Provenance::Item(origin) => Some(Binder::OtherItem(origin)),
            Provenance::Local { binder, .. } => Some(Binder::Pattern(binder)),
        },
        _ => None,
    }
}

/// Whether two names suggest one job, as `iter` and `iteri` do, or `print_int` and `print_float`.
fn are_sisters(one: &str, other: &str) -> bool {
    let (short, long) = if one.len() < other.len() { (one, other) } else { (other, one) };
    // `print_endline` does more than to print another type.
    let is_type = |word: &str| Stamp::predefined(word).is_some();
    let stem = |name| str::rsplit_once(name, '_').map(|(stem, last)| (stem, is_type(last)));
    let is_longer = long.strip_prefix(short).is_some_and(|rest| rest.len() <= 4) || long.get(1..) == Some(short);
    one != other && (is_longer || stem(one).is_some() && stem(one) == stem(other))
}

impl Infer<'_> {
    /// Each value of this name in scope, innermost first, with the `open` that brought it.
    fn values_named(&self, name: Name) -> impl Iterator<Item = (Entry, Option<(Name, &Signature)>)> {
        let frames = std::iter::once(self.scope.frame()).chain(self.cx.frames.iter().rev().copied());
        frames.flat_map(move |frame: Frame| frame.values_named(name))
    }

    pub(super) fn note_opened(&mut self, id: ExprId, path: &Path) {
        if !matches!(self.mode, Mode::Recheck) || !self.cx.holes.is_empty() || !path.modules.is_empty() {
            return;
        }
        let mut values = self.values_named(path.name);
        let Some((_, Some((module, _)))) = values.next().filter(|(_, open)| open.is_some_and(|(it, _)| it != "Stdlib"))
        else {
            return;
        };
        let hides = values.next().and_then(|(entry, open)| match open {
            Some((earlier, _)) => Some(Shadowed::Opened(earlier)),
            None => binder_of(&entry).map(Shadowed::Bound),
        });
        drop(values);
        self.findings.opened.push((id.node(), Opened { module, hides }));
    }

    /// The values beside the one that `node` names which have a like name, and fit `wanted`.
    pub fn sisters(&mut self, node: NodeId, wanted: &Shown) -> Vec<Name> {
        let Some(Expr::Ident(path)) = self.cx.item.as_expr(node) else { return Vec::new() };
        let qualifier = (!path.modules.is_empty()).then(|| self.signature_at(&path.modules, path.span)).flatten();
        let opened = || self.values_named(path.name).next()?.1.map(|(_, signature)| signature);
        let Some(module) = qualifier.as_deref().or_else(|| opened().filter(|_| path.modules.is_empty())) else {
            return Vec::new();
        };
        let alike = module.scope.bindings().iter().filter_map(|binding| match (binding.key?, &binding.entry) {
            ((Namespace::Value, name), Entry::Value(value)) if are_sisters(&name, &path.name) => {
                Some((strsim::levenshtein(&name, &path.name), name, value.clone()))
            }
            _ => None,
        });
        let mut alike: Vec<_> = alike.collect();
        alike.sort_by_key(|&(distance, name, _)| (distance, name));
        alike.dedup_by_key(|(_, name, _)| *name);
        alike.truncate(MOST_SISTERS);
        alike.retain(|(.., value)| {
            let ty = self.instantiate(value);
            self.printer().show(ty).without_optional(wanted).fits(wanted)
        });
        alike.into_iter().map(|(_, name, _)| name).collect()
    }
}
