//! Which values the cases of a `match` cover. It decides refutations, and which rows must be closed.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use syntax::ast::{Case, Expr, Pat, PatId};

use super::Infer;
use super::report::Mend;
use crate::env::{Constructor, DefKind, Stamp};
use crate::ty::{Ty, Why};
use crate::{Problem, fingerprint, grow};

/// The rows that one question may visit. After that, nothing is concluded.
const MAX_STEPS: usize = 20_000;

type Constructors<'a> = &'a [(PatId, Rc<Constructor>)];

/// A pattern without its names.
#[derive(Clone)]
enum Shape {
    Any,
    Or(Rc<[Shape]>),
    Node(Rc<Node>),
}

struct Node {
    head: u64,
    family: Family,
    /// By a key of their own. One that is left out is a wildcard.
    args: Vec<(u64, Shape)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    /// There are so many heads in all.
    Of(usize),
    Endless,
    Tag(PatId),
}

/// The first column is last.
type Matrix = Vec<Vec<Shape>>;

fn node(head: u64, family: Family, args: impl IntoIterator<Item = (u64, Shape)>) -> Shape {
    Shape::Node(Rc::new(Node { head, family, args: args.into_iter().collect() }))
}

fn cons(head: Shape, tail: Shape) -> Shape {
    node(fingerprint("::"), Family::Of(2), [(0, head), (1, tail)])
}

struct Coverage {
    steps: usize,
    /// The tags whose rows must be closed for the cases to cover all.
    closed: Vec<PatId>,
}

impl Coverage {
    /// Each row without its first column, beside what that is, with or-patterns spread out.
    fn split(&mut self, matrix: &Matrix) -> Vec<(Option<Rc<Node>>, Vec<Shape>)> {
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
    fn shape(&self, id: PatId, constructors: Constructors) -> Option<Shape> {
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
                let (_, constructor) = constructors.iter().find(|(own, it)| *own == id && !it.is_gadt)?;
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

    fn matrix<'c>(&self, cases: impl Iterator<Item = &'c Case>, constructors: Constructors) -> Option<Matrix> {
        let values = cases.filter(|case| !matches!(self.cx.item.pat(case.pat), Pat::Exception(_) | Pat::Effect { .. }));
        values.map(|case| Some(vec![self.shape(case.pat, constructors)?])).collect()
    }

    /// A row is closed although a wildcard covers it in one case, if that alone makes the cases cover all.
    pub(super) fn close_needed_rows(&mut self, cases: &[Case], constructors: Constructors, tags: &[(PatId, Ty)]) {
        let is_compound =
            |case: &Case| self.cx.item.patterns(case.pat).any(|(_, pat)| matches!(pat, Pat::Tuple(_) | Pat::Record(_)));
        let Some(matrix) = (!tags.is_empty() && cases.iter().any(is_compound))
            .then(|| self.matrix(cases.iter(), constructors))
            .flatten()
        else {
            return;
        };
        let mut coverage = Coverage { steps: 0, closed: Vec::new() };
        if coverage.is_exhaustive(&matrix, true) && coverage.steps < MAX_STEPS {
            let why = self.reason_of_tags(tags);
            for &(_, ty) in tags.iter().filter(|(pat, _)| coverage.closed.contains(pat)) {
                self.types.narrow_row(ty, why, |row| row.closed = true);
            }
        }
    }

    /// `p -> .` is wrong if some value gets there. That is sure where no type in sight can lack values.
    pub(super) fn check_refutations(&mut self, cases: &[Case], constructors: Constructors, ty: Ty) {
        for (index, case) in
            cases.iter().enumerate().filter(|(_, case)| *self.cx.item.expr(case.body) == Expr::Unreachable)
        {
            let is_handler = |case: &Case| matches!(self.cx.item.pat(case.pat), Pat::Exception(_));
            let is_reached = if is_handler(case) {
                !cases[..index].iter().any(is_handler)
            } else {
                let covers = |cases: &[Case]| {
                    let matrix = self.matrix(cases.iter().filter(|case| case.guard.is_none()), constructors)?;
                    Some(Coverage { steps: 0, closed: Vec::new() }.is_exhaustive(&matrix, true))
                };
                let adds =
                    covers(&cases[..index]) == Some(false) && (index == 0 || covers(&cases[..=index]) == Some(true));
                adds && !self.may_lack_values(ty)
            };
            if is_reached && !self.is_hole(case.body) {
                let own = self.at(case.body);
                let why = self.join(own, Why::GUESS);
                self.report(case.body, Mend::ByHoleIn(why), |_| {
                    Problem::Rule("`.` says that no value gets to this case, but one does")
                });
            }
        }
    }

    /// Whether a GADT, an empty type or the unknown type is anywhere in the values of `ty`.
    fn may_lack_values(&mut self, ty: Ty) -> bool {
        let (mut seen, mut pending): (FxHashSet<Stamp>, _) = (FxHashSet::default(), vec![ty]);
        for _ in 0..MAX_STEPS {
            let Some(ty) = pending.pop().map(|ty| self.types.expand(ty, Why::NONE).0) else { return false };
            if ty.is_unknown() || self.types.row(ty).is_some() {
                return true;
            }
            pending.extend(self.types.args(ty));
            let Some(def) = self.types.stamp(ty).filter(|stamp| seen.insert(*stamp)).and_then(|stamp| self.def(stamp))
            else {
                continue;
            };
            if matches!(&def.kind, DefKind::Variant(all) if all.is_empty() || all.iter().any(|it| it.is_gadt)) {
                return true;
            }
            for scheme in def.constructors().iter().map(|it| &it.scheme).chain(def.fields().iter().map(|it| &it.scheme))
            {
                pending.extend(self.types.instance(scheme).into_iter().skip(1));
            }
        }
        true
    }
}
