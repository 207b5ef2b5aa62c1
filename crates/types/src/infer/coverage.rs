//! Which values the cases of a `match` cover. It decides which rows must be closed.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::ast::{Case, Pat, PatId};

use super::Infer;
use crate::env::Constructor;
use crate::ty::Ty;
use crate::{fingerprint, grow};

/// The rows that one question may visit. After that, nothing is concluded.
pub(super) const MAX_STEPS: usize = 20_000;

pub(super) type Constructors<'a> = &'a [(PatId, Rc<Constructor>)];

/// A pattern without its names.
#[derive(Clone)]
pub(super) enum Shape {
    Any,
    Or(Rc<[Shape]>),
    Node(Rc<Node>),
}

pub(super) struct Node {
    pub head: u64,
    pub family: Family,
    /// By a key of their own. One that is left out is a wildcard.
    pub args: Vec<(u64, Shape)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// There are so many heads in all.
    Of(usize),
    Endless,
    Tag(PatId),
}

/// The first column is last.
pub(super) type Matrix = Vec<Vec<Shape>>;

fn node(head: u64, family: Family, args: impl IntoIterator<Item = (u64, Shape)>) -> Shape {
    Shape::Node(Rc::new(Node { head, family, args: args.into_iter().collect() }))
}

fn cons(head: Shape, tail: Shape) -> Shape {
    node(fingerprint("::"), Family::Of(2), [(0, node(0, Family::Of(1), [(0, head), (1, tail)]))])
}

#[derive(Default)]
pub(super) struct Coverage {
    pub steps: usize,
    /// The tags whose rows must be closed for the cases to cover all.
    closed: Vec<PatId>,
}

impl Coverage {
    /// Each row without its first column, beside what that is, with or-patterns spread out.
    pub fn split(&mut self, matrix: &Matrix) -> Vec<(Option<Rc<Node>>, Vec<Shape>)> {
        let (mut rows, mut pending) = (Vec::new(), matrix.clone());
        while let Some(mut row) = pending.pop().filter(|_| self.steps < MAX_STEPS) {
            self.steps += 1;
            match row.pop() {
                Some(Shape::Or(sides)) => {
                    pending.extend(sides.iter().map(|side| [&row[..], std::slice::from_ref(side)].concat()))
                }
                Some(Shape::Node(node)) => rows.push((Some(node), row)),
                _ => rows.push((None, row)),
            }
        }
        rows
    }

    /// Whether the rows match every value, if the rows of their tags are closed as `close` allows.
    fn is_exhaustive(&mut self, matrix: &Matrix, close: bool) -> bool {
        let Some(first) = matrix.first() else { return false };
        if first.is_empty() || self.steps >= MAX_STEPS {
            return true;
        }
        let rows = self.split(matrix);
        let (mut seen, nodes) = (FxHashSet::default(), || rows.iter().filter_map(|(node, _)| node.as_deref()));
        let heads: Vec<&Node> = nodes().filter(|node| seen.insert(node.head)).collect();
        let default: Matrix = rows.iter().filter(|(node, _)| node.is_none()).map(|(_, row)| row.clone()).collect();
        match heads.first().map(|node| node.family) {
            Some(Family::Of(count)) if count == heads.len() => {}
            Some(Family::Tag(_)) if close && !grow(|| self.is_exhaustive(&default, false)) => {
                self.closed
                    .extend(nodes().filter_map(|node| if let Family::Tag(id) = node.family { Some(id) } else { None }));
            }
            Some(Family::Tag(_)) if close => {}
            _ => return grow(|| self.is_exhaustive(&default, close)),
        }
        heads.iter().all(|own| {
            let mut keys: Vec<u64> = nodes()
                .filter(|node| node.head == own.head)
                .flat_map(|node| node.args.iter().map(|(key, _)| *key))
                .collect();
            keys.sort_unstable();
            keys.dedup();
            let specialize = |(node, row): &(Option<Rc<Node>>, Vec<Shape>)| {
                let arg = |key: &u64| {
                    node.iter()
                        .flat_map(|it| &it.args)
                        .find(|(own, _)| own == key)
                        .map_or(Shape::Any, |(_, it)| it.clone())
                };
                row.iter().cloned().chain(keys.iter().rev().map(arg)).collect()
            };
            let below = rows
                .iter()
                .filter(|(node, _)| node.as_ref().is_none_or(|node| node.head == own.head))
                .map(specialize)
                .collect();
            grow(|| self.is_exhaustive(&below, close))
        })
    }
}

impl Infer<'_> {
    /// `None` if it has a part whose coverage is not worked out.
    pub(super) fn shape(&self, id: PatId, constructors: Constructors) -> Option<Shape> {
        let under = |pat: PatId| grow(|| self.shape(pat, constructors));
        let all = |parts: &[PatId]| {
            (0..).zip(parts).map(|(key, &part)| Some((key, under(part)?))).collect::<Option<Vec<_>>>()
        };
        Some(match if self.is_hole(id) { &Pat::Any } else { self.cx.item.pat(id) } {
            Pat::Any | Pat::Var(_) | Pat::Unpack(_) => Shape::Any,
            &Pat::Alias { pat, .. } | &Pat::Constraint { pat, .. } | &Pat::Open { pat, .. } => under(pat)?,
            Pat::Or(sides) => Shape::Or(sides.iter().map(|&side| under(side)).collect::<Option<_>>()?),
            Pat::Tuple(parts) => node(0, Family::Of(1), all(parts)?),
            &Pat::Lazy(inner) => node(0, Family::Of(1), [(0, under(inner)?)]),
            Pat::Record(fields) => node(
                0,
                Family::Of(1),
                fields
                    .iter()
                    .map(|(path, pat)| Some((fingerprint(path.name), under(*pat)?)))
                    .collect::<Option<Vec<_>>>()?,
            ),
            Pat::Constant(_) | Pat::Array(_) => node(fingerprint(id), Family::Endless, []),
            &Pat::Variant { tag, arg } => node(fingerprint(tag), Family::Tag(id), all(arg.as_slice())?),
            &Pat::Cons { head, tail } => cons(under(head)?, under(tail)?),
            Pat::List(elements) => all(elements)?
                .into_iter()
                .rfold(node(fingerprint("[]"), Family::Of(2), []), |tail, (_, head)| cons(head, tail)),
            Pat::Construct { name, arg, .. } => {
                let (_, constructor) = constructors.iter().find(|(own, _)| *own == id)?;
                let count = self.def(constructor.scheme.root_stamp(0)?)?.constructors().len();
                node(
                    fingerprint(name.name.as_str()),
                    if count == 0 { Family::Endless } else { Family::Of(count) },
                    all(arg.as_slice())?,
                )
            }
            _ => return None,
        })
    }

    pub(super) fn matrix<'c>(
        &self,
        cases: impl Iterator<Item = &'c Case>,
        constructors: Constructors,
    ) -> Option<Matrix> {
        let values = cases.filter(|case| !matches!(self.cx.item.pat(case.pat), Pat::Exception(_) | Pat::Effect { .. }));
        values.map(|case| Some(vec![self.shape(case.pat, constructors)?])).collect()
    }

    /// A row is closed although a wildcard covers it in one case, if that alone makes the cases cover all.
    pub(super) fn close_needed_rows(&mut self, cases: &[Case], constructors: Constructors, tags: &[(PatId, Ty)]) {
        let is_compound =
            |case: &Case| self.cx.item.patterns(case.pat).any(|(_, pat)| matches!(pat, Pat::Tuple(_) | Pat::Record(_)));
        let Some(matrix) =
            (!tags.is_empty() && constructors.iter().all(|(_, it)| !it.is_gadt) && cases.iter().any(is_compound))
                .then(|| self.matrix(cases.iter(), constructors))
                .flatten()
        else {
            return;
        };
        let mut coverage = Coverage::default();
        if coverage.is_exhaustive(&matrix, true) && coverage.steps < MAX_STEPS {
            let why = self.reason_of_tags(tags);
            for &(_, ty) in tags.iter().filter(|(pat, _)| coverage.closed.contains(pat)) {
                self.types.narrow_row(ty, why, |row| row.closed = true);
            }
        }
    }
}
