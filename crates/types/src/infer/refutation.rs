//! `p -> .` is wrong if some value gets there. It is reported only when such a value is found, and typed.

use std::rc::Rc;

use syntax::ast::{Case, Expr, Pat};

use super::Infer;
use super::coverage::{Constructors, Coverage, Family, MAX_STEPS, Matrix, Node, Shape};
use super::report::Mend;
use crate::env::{DefKind, Stamp};
use crate::ty::{Head, Ty, Why};
use crate::{ExprRule, fingerprint, grow};

/// How deep a wildcard is taken apart, which is no less than the compiler does.
const FUEL: u32 = 6;
/// What it counts to try one constructor, which copies all types.
const TRIAL_STEPS: usize = 20;

/// A part of the value that is looked for.
#[derive(Clone)]
struct Column {
    wanted: Shape,
    ty: Ty,
    fuel: u32,
}

impl Infer<'_> {
    pub(super) fn check_refutations(&mut self, cases: &[Case], constructors: Constructors, ty: Ty) {
        let item = self.cx.item;
        let is_handler = |case: &Case| matches!(item.pat(case.pat), Pat::Exception(_));
        for (index, case) in cases.iter().enumerate().filter(|(_, case)| *item.expr(case.body) == Expr::Unreachable) {
            let earlier = self.matrix(cases[..index].iter().filter(|case| case.guard.is_none()), constructors);
            let is_reached = match earlier.zip(self.shape(case.pat, constructors)) {
                _ if is_handler(case) => !cases[..index].iter().any(is_handler),
                Some((earlier, wanted)) if self.types.log.is_none() && self.types.refinement.unknown.is_none() => self
                    .tentatively(|this| {
                        this.types.loosen_rigids();
                        this.finds_value(&earlier, vec![Column { wanted, ty, fuel: FUEL }], &mut Coverage::default())
                    }),
                _ => false,
            };
            if is_reached && !self.is_hole(case.body) {
                let own = self.at(case.body);
                let why = self.join(own, Why::GUESS);
                self.report(case.body, Mend::ByHoleIn(why), |_| ExprRule::NotRefuted);
            }
        }
    }

    /// Runs `work`, and takes back what it did to the types.
    fn tentatively(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let before = self.types.checkpoint();
        let result = work(self);
        self.types.restore(before);
        result
    }

    /// Whether there surely is a value that fits the columns, of which the first is last, and no row of `matrix`.
    fn finds_value(&mut self, matrix: &Matrix, mut columns: Vec<Column>, effort: &mut Coverage) -> bool {
        let Some(column) = columns.pop() else { return matrix.is_empty() };
        let wanted = match &column.wanted {
            Shape::Or(sides) => {
                let with = |side: &Shape| [&columns[..], &[Column { wanted: side.clone(), ..column }]].concat();
                return sides.iter().any(|side| grow(|| self.finds_value(matrix, with(side), effort)));
            }
            Shape::Node(node) => Some(node.clone()),
            Shape::Any => None,
        };
        let (rows, (ty, _)) = (effort.split(matrix), self.types.expand(column.ty, Why::NONE));
        let nodes = || rows.iter().filter_map(|(node, _)| node.as_deref()).chain(wanted.as_deref());
        let is_unsure =
            ty.is_unknown() || self.types.row(ty).is_some_and(|row| !row.is_object) || self.types.is_poly(ty);
        if is_unsure || effort.steps >= MAX_STEPS {
            return false;
        }
        let (def, is_matched) = (self.types.stamp(ty).and_then(|stamp| self.def(stamp)), nodes().next().is_some());
        let fuel = if is_matched { column.fuel } else { column.fuel.saturating_sub(1) };
        let mut descend = |this: &mut Self, head: Option<u64>, parts: &[(u64, Ty)], fuel: u32| {
            let part = |node: Option<&Rc<Node>>, key: u64| {
                let found = node.iter().flat_map(|it| &it.args).find(|(own, _)| *own == key);
                found.map_or(Shape::Any, |(_, shape)| shape.clone())
            };
            let fitting = rows.iter().filter(|(node, _)| node.as_ref().is_none_or(|it| Some(it.head) == head));
            let below = fitting.map(|(node, row)| {
                row.iter().cloned().chain(parts.iter().rev().map(|&(key, _)| part(node.as_ref(), key))).collect()
            });
            let added = parts.iter().rev().map(|&(key, ty)| Column { wanted: part(wanted.as_ref(), key), ty, fuel });
            effort.steps += TRIAL_STEPS;
            wanted.as_ref().is_none_or(|it| Some(it.head) == head)
                && grow(|| this.finds_value(&below.collect(), columns.iter().cloned().chain(added).collect(), effort))
        };
        match (self.types.head(ty).cloned(), def.as_ref().map(|def| &def.kind)) {
            _ if !is_matched && fuel == 0 => descend(self, None, &[], 0),
            (Some(Head::Tuple), _) => descend(self, Some(0), &Vec::from_iter((0..).zip(self.types.args(ty))), fuel),
            // The compiler does not look into what is lazy.
            (Some(Head::Con(Stamp::LAZY)), _) => descend(self, Some(0), &[(0, self.types.args(ty)[0])], 0),
            (_, Some(DefKind::Record(fields))) => {
                let mut part = |field: &crate::env::Field| {
                    let roots = self.types.instance(&field.scheme);
                    let _ = self.types.unify(roots[0], ty, Why::NONE);
                    (fingerprint(field.name), roots[1])
                };
                let parts: Vec<_> = fields.iter().map(&mut part).collect();
                descend(self, Some(0), &parts, fuel)
            }
            (_, Some(DefKind::Variant(constructors))) => constructors.iter().any(|constructor| {
                self.tentatively(|this| {
                    let roots = this.types.instance(&constructor.scheme);
                    let arg = if roots.len() > 2 {
                        Some(this.types.app(Head::Tuple, &roots[1..]))
                    } else {
                        roots.get(1).copied()
                    };
                    let (head, parts) = (fingerprint(constructor.name.as_str()), Vec::from_iter(arg.map(|ty| (0, ty))));
                    this.may_have_type(roots[0], ty)
                        && !(constructor.is_gadt && (this.has_unknown(roots[0]) || this.has_unknown(ty)))
                        && descend(this, Some(head), &parts, fuel)
                })
            }),
            // Ranges may cover all characters.
            (Some(Head::Con(Stamp::CHAR)), _) if is_matched => false,
            _ => nodes().all(|node| node.family == Family::Endless) && descend(self, None, &[], 0),
        }
    }

    /// Whether a constructor with this result can have the type `ty`.
    fn may_have_type(&mut self, result: Ty, ty: Ty) -> bool {
        let Err(clash) = self.types.unify(result, ty, Why::NONE) else { return true };
        self.types.reader.path = self.path;
        clash.parts.is_some_and(|parts| self.types.may_hide_equality(parts))
            && self.types.refine(result, ty, Why::NONE).is_ok()
    }

    fn has_unknown(&mut self, ty: Ty) -> bool {
        let mut found = false;
        self.types.walk_apart(ty, |types, part| found |= types.expand(part, Why::NONE).0.is_unknown());
        found
    }
}
