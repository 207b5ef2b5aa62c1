//! Tuples with labels, and array literals, whose types depend on what is expected.

use rustc_hash::FxHashSet;
use syntax::Name;
use syntax::ast::{Expr, ExprId, PatId};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use crate::ExprRule;
use crate::compiler::Change;
use crate::env::Stamp;
use crate::ty::{Head, Ty, Tys, Why};

impl Infer<'_> {
    pub(super) fn check_tuple(&mut self, id: ExprId, parts: &[ExprId], expected: Ty) {
        let item = self.cx.item;
        let label = |part: ExprId| if let Expr::Labelled { label, .. } = *item.expr(part) { Some(label) } else { None };
        self.check_distinct_labels(id, parts.iter().filter_map(|&part| label(part)));
        let (known, _) = self.types.resolve(expected, Why::NONE);
        let has_labels = self.types.head(known) == Some(&Head::Tuple)
            && self
                .types
                .args(known)
                .iter()
                .any(|&it| matches!(self.types.head(self.types.find(it)), Some(Head::Labelled(_))));
        let types = if has_labels || parts.iter().any(|&part| label(part).is_some()) {
            let types = self.types.fresh_many(parts.len());
            let whole = self.labelled_tuple(parts.iter().map(|&part| label(part)), &types);
            self.expect(id, whole, expected);
            types
        } else {
            self.expect_head(id, Head::Tuple, parts.len(), expected)
        };
        parts.iter().zip(types).for_each(|(&part, ty)| self.check_expr(part, ty));
    }

    pub(super) fn check_distinct_labels(&mut self, id: impl AnyId, mut labels: impl Iterator<Item = Name>) {
        let mut seen = FxHashSet::default();
        if let Some(label) = labels.find(|&label| !seen.insert(label)) {
            let mend = if self.cx.item.as_type(id.into()).is_some() { Mend::Never } else { Mend::ByHoleHere };
            self.report(id, mend, |_| ExprRule::RepeatedLabel(label));
        }
    }

    fn labelled_tuple(&mut self, labels: impl Iterator<Item = Option<Name>>, types: &[Ty]) -> Ty {
        let components: Tys = labels
            .zip(types)
            .map(|(label, &ty)| label.map_or(ty, |label| self.types.app(Head::Labelled(label), &[ty])))
            .collect();
        self.types.app(Head::Tuple, &components)
    }

    /// The type of the elements of `[| … |]`, which is an `array` unless another kind is known to be expected.
    pub(super) fn array_element(&mut self, id: impl AnyId, expected: Ty) -> Ty {
        let (known, why) = self.types.expand(expected, Why::NONE);
        let own = self.at(id);
        let why = self.types.whys.supported(own, why);
        let element = match self.types.stamp(known) {
            Some(Stamp::FLOATARRAY) if self.cx.options.compiler.may_have(Change::ARRAY_LITERALS) => {
                self.builtin(Stamp::FLOAT)
            }
            Some(Stamp::IARRAY) => self.types.args(known)[0],
            _ => return self.expect_head(id, Head::Con(Stamp::ARRAY), 1, expected)[0],
        };
        self.types.via(element, why)
    }

    /// Where the type is known, the parts may come in any order, and `..` stands for the others.
    pub(super) fn check_labelled_pattern(
        &mut self,
        id: PatId,
        (parts, is_open): (&[(Option<Name>, PatId)], bool),
        expected: Ty,
        bound: &mut PatternBinds,
    ) {
        self.check_distinct_labels(id, parts.iter().filter_map(|(label, _)| *label));
        let own = self.at(id);
        let (known, why) = self.types.expand(expected, own);
        let mut components: Vec<(Option<Name>, Ty)> = Vec::new();
        for part in
            self.types.args(known).into_iter().filter(|_| self.types.head(known) == Some(&Head::Tuple)).collect::<Tys>()
        {
            let (end, why) = self.types.resolve(part, why);
            components.push(match self.types.head(end) {
                Some(&Head::Labelled(label)) => (Some(label), self.types.via(self.types.args(end)[0], why)),
                _ => (None, self.types.via(end, why)),
            });
        }
        let mut take =
            |label: &Option<Name>| Some(components.remove(components.iter().position(|(own, _)| own == label)?).1);
        let found: Option<Tys> = parts.iter().map(|(label, _)| take(label)).collect();
        let types = match found.filter(|_| is_open || components.is_empty()) {
            Some(types) => types,
            None if known.is_unknown() => parts.iter().map(|_| known).collect(),
            None => self.tuple_as_written(id, (parts, is_open), expected, why),
        };
        parts.iter().zip(types).for_each(|(&(_, pat), ty)| self.check_pattern(pat, ty, bound));
    }

    fn tuple_as_written(
        &mut self,
        id: PatId,
        (parts, is_open): (&[(Option<Name>, PatId)], bool),
        expected: Ty,
        why: Why,
    ) -> Tys {
        let (types, why) = (self.types.fresh_many(parts.len()), self.join(why, Why::GUESS));
        if is_open {
            self.report(id, Mend::ByHoleIn(why), |_| ExprRule::OpenTupleOfUnknownType);
            return types;
        }
        let whole = self.labelled_tuple(parts.iter().map(|(label, _)| *label), &types);
        self.expect_for(id, whole, expected, why);
        types
    }
}
