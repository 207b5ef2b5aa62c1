//! What a name was resolved to, and what else it could have meant: the value that an `open` hides, the like-named
//! values beside it, and all that is in scope.

use std::rc::Rc;

use syntax::ast::{Expr, ExprId, Path, Segment};
use syntax::{Name, NodeId, TextRange};

use super::{Binder, Infer, Mode, Surrounded};
use crate::env::{Constructor, Entry, Frame, Provenance, Signature, Stamp, Value};
use crate::{Namespace, Shown, Visible};

/// How many like-named values are tried.
const MOST_SISTERS: usize = 12;

/// What a name stands for, unless it is a value with a [`Binder`].
#[derive(Debug)]
pub enum Resolved {
    Declared(Rc<Value>),
    Constructor(Rc<Constructor>),
    /// With the record type.
    Field(Stamp),
    Type(Stamp),
    MissingFrom(Name),
}

/// A name that came through an `open`.
#[derive(Debug)]
pub struct Opened {
    pub module: Name,
    pub signature: Rc<Signature>,
    pub hides: Option<Shadowed>,
}

#[derive(Debug)]
pub enum Shadowed {
    Bound(Binder),
    Opened(Name, Rc<Signature>),
}

pub(super) fn binder_of(entry: &Entry) -> Option<Binder> {
    match entry {
        Entry::Local(local) => local.binder.map(Binder::Pattern),
        Entry::Value(value) => match value.source {
            Provenance::Declared { .. } => None,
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
    fn values_named(&self, name: Name) -> impl Iterator<Item = (Entry, Option<(Name, &Rc<Signature>)>)> {
        let frames = std::iter::once(self.scope.frame()).chain(self.cx.frames.iter().rev().copied());
        frames.flat_map(move |frame: Frame| frame.values_named(name))
    }

    /// Only the inference with reasons and without holes notes what its names stand for.
    pub(super) fn notes_names(&self) -> bool {
        matches!(self.mode, Mode::Recheck) && self.cx.holes.is_empty()
    }

    pub(super) fn note_resolved(&mut self, node: impl Into<NodeId>, resolved: impl FnOnce() -> Option<Resolved>) {
        if self.notes_names() {
            self.findings.resolved.extend(resolved().map(|resolved| (node.into(), resolved)));
        }
    }

    /// Notes the module in which `path` was not found.
    pub(super) fn note_missing(&mut self, node: impl Into<NodeId>, path: &Path) {
        if self.notes_names() && !path.modules.is_empty() {
            let module = self.module_at(&path.modules, path.span);
            let id = self.force(&module).id;
            let def = self.def(id);
            self.note_resolved(node, || Some(Resolved::MissingFrom(def?.name)));
        }
    }

    pub(super) fn note_opened(&mut self, id: ExprId, path: &Path) {
        if !self.notes_names() || !path.modules.is_empty() {
            return;
        }
        let mut values = self.values_named(path.name);
        let Some((_, Some((module, signature)))) =
            values.next().filter(|(_, open)| open.is_some_and(|(name, _)| name != "Stdlib"))
        else {
            return;
        };
        let hides = values.next().and_then(|(entry, open)| match open {
            Some((earlier, signature)) => Some(Shadowed::Opened(earlier, signature.clone())),
            None => binder_of(&entry).map(Shadowed::Bound),
        });
        let opened = Opened { module, signature: signature.clone(), hides };
        drop(values);
        self.findings.opened.push((id.node(), opened));
    }

    /// The values of the module at `modules`, or else those in scope, where a hole was `met`.
    pub fn visible_values(&mut self, met: Surrounded, modules: &[Name], span: TextRange) -> Vec<Visible> {
        (self.scope, self.types.level) = (met.scope, met.level);
        let path: Vec<Segment> = modules.iter().map(|&name| Segment { name, args: Box::default() }).collect();
        let module = if path.is_empty() { None } else { self.signature_at(&path, span) };
        let mut names = Vec::new();
        let frames = match &module {
            Some(module) => vec![module.scope.frame()],
            None if path.is_empty() => self.cx.frames.iter().copied().chain([self.scope.frame()]).collect(),
            None => Vec::new(),
        };
        frames.into_iter().for_each(|frame| frame.names(Namespace::Value, &mut |name| names.push(name)));
        names.sort_unstable();
        names.dedup();
        let visible = |name: Name| {
            let entry = match &module {
                Some(module) => module.scope.member(Namespace::Value, name)?,
                None => self.values_named(name).next()?.0,
            };
            let ty = match entry {
                Entry::Value(value) => self.instantiate(&value),
                Entry::Local(local) => local.ty,
                _ => return None,
            };
            Some(Visible { name, ty: self.printer().show(ty) })
        };
        names.into_iter().filter_map(visible).collect()
    }

    /// The values beside the one that `node` names which have a like name, and fit `wanted`.
    pub fn sisters(&mut self, node: NodeId, wanted: &Shown) -> Vec<Name> {
        let Some(Expr::Ident(path)) = self.cx.item.as_expr(node) else { return Vec::new() };
        let qualifier = (!path.modules.is_empty()).then(|| self.signature_at(&path.modules, path.span)).flatten();
        let opened = || self.values_named(path.name).next()?.1.map(|(_, signature)| &**signature);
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
