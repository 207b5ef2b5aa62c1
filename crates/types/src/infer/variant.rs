//! Polymorphic variants.

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Name;
use syntax::ast::{ExprId, Pat, PatId, Path};

use super::Infer;
use super::pattern::PatternBinds;
use super::report::Mend;
use crate::ty::{Clash, ClashKind, Row, Tag, Ty, Why};
use crate::{ExprRule, fingerprint};

/// A place in the matched value: a hash of the steps that lead to it.
type Position = u64;

/// Where the patterns of a `match` have wildcards and tags.
#[derive(Default)]
struct TagSurvey {
    wildcards: FxHashSet<Position>,
    /// Where a `#t` takes any argument of its tags.
    groups: FxHashSet<Position>,
    /// Each record pattern's position, with those of the fields that it names.
    records: Vec<(Position, Vec<Position>)>,
    /// Each tag's pattern, with its position and all the enclosing ones.
    tags: Vec<(PatId, Vec<Position>)>,
}

impl TagSurvey {
    /// A field that one record pattern names and another leaves out has a wildcard.
    fn add_omitted_fields(&mut self) {
        let mut counts: FxHashMap<Position, usize> = FxHashMap::default();
        let positions = self.records.iter().flat_map(|(record, fields)| fields.iter().chain([record]));
        positions.for_each(|&position| *counts.entry(position).or_default() += 1);
        for (record, fields) in &self.records {
            self.wildcards.extend(fields.iter().filter(|field| counts[field] < counts[record]));
        }
    }

    fn covers(&self, way: &[Position]) -> bool {
        way.iter().any(|position| self.wildcards.contains(position))
            || way[..way.len() - 1].iter().any(|position| self.groups.contains(position))
    }
}

impl Infer<'_> {
    fn tag_row(&mut self, name: Name, present: bool, arg: Option<Ty>) -> Ty {
        let field = (Tag::new(name, present, arg.is_some()), arg.unwrap_or(Ty::NIL));
        self.types.fresh_row(false, false, vec![field])
    }

    pub(super) fn check_tag(&mut self, id: ExprId, tag: Name, arg: Option<ExprId>, expected: Ty) {
        let ty = arg.map(|_| self.types.fresh());
        let row = self.tag_row(tag, true, ty);
        self.expect(id, row, expected);
        arg.zip(ty).into_iter().for_each(|(arg, ty)| self.check_argument(arg, ty));
    }

    /// Matches `expected` against tags, which it must allow but need not have.
    fn allow_tags(&mut self, id: PatId, row: Ty, expected: Ty, bound: &mut PatternBinds) {
        let own = self.at(id);
        let (known, why) = self.types.expand(expected, own);
        let may_grow = |row: &Row| !row.closed && !self.types.is_unrefined();
        let is_fixed = |row: &Row| !row.rest.is_unknown() && !self.types.is_var(row.rest) && !may_grow(row);
        let limit = self.types.row(known).filter(is_fixed);
        let is_lacking = |limit: &Row| {
            self.types.row(row).is_some_and(|it| it.fields.iter().any(|(tag, _)| limit.get(tag.name).is_none()))
        };
        if limit.as_ref().is_some_and(is_lacking) {
            return self.report(id, Mend::ByHoleIn(why), |this| {
                this.mismatch(row, expected, Clash::new(ClashKind::Mismatch, why))
            });
        }
        // The arguments must agree, though the tags are only allowed.
        if let Some((theirs, ours)) = self.types.row(known).zip(self.types.row(row)) {
            for (tag, ty) in ours.fields {
                if !theirs.closed
                    && theirs.get(tag.name).is_some_and(|(other, _)| !other.present && other.has_arg != tag.has_arg)
                    && matches!(self.cx.item.pat(id), Pat::Tags(_))
                {
                    let why = self.join(why, Why::GUESS);
                    self.report(id, Mend::ByHoleIn(why), |_| ExprRule::TagWithBothArities(tag.name));
                }
                if let Some((_, other)) = theirs.get(tag.name).filter(|(other, _)| other.has_arg && tag.has_arg) {
                    self.expect_for(id, ty, other, why);
                }
            }
        }
        if self.types.row(known).is_none_or(|row| self.types.is_var(row.rest)) {
            let tags = self.types.row(row).into_iter().flat_map(|row| row.fields);
            self.matched_tags.extend(tags.map(|(tag, _)| (id, tag.name, expected)));
            self.types.disturb();
        }
        self.expect_for(id, row, expected, own);
        bound.tags.push((id, expected));
    }

    pub(super) fn check_tag_pattern(
        &mut self,
        id: PatId,
        (tag, arg): (Name, Option<PatId>),
        expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) -> bool {
        let ty = arg.map(|_| self.types.fresh());
        // An earlier `match` has only allowed this tag, and each may want an argument of its own: `of int & string`.
        let rest = self.types.row(self.types.find(expected)).filter(|row| {
            row.get(tag).is_some_and(|(own, arg)| !own.present && !self.types.is_var(self.types.find(arg)))
        });
        let is_conjunctive = rest.is_some_and(|row| self.matched_rows.contains(&row.rest));
        let shown = ty.map(|ty| if is_conjunctive { self.types.fresh() } else { ty });
        let row = self.tag_row(tag, false, shown);
        self.allow_tags(id, row, expected, bound);
        let rebuilt = alias.and(arg).map(|_| self.types.fresh());
        if let Some(alias) = alias {
            let row = self.tag_row(tag, true, rebuilt);
            self.expect(id, row, alias);
        }
        arg.zip(ty).into_iter().for_each(|(arg, ty)| self.check_aliased_pattern(arg, ty, rebuilt, bound));
        true
    }

    /// `#t`
    pub(super) fn check_tags_pattern(
        &mut self,
        id: PatId,
        path: &Path,
        expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) -> bool {
        let ty = self.named_type(path, None);
        let (ty, _) = self.types.expand(ty, Why::NONE);
        let Some(Row { fields, is_object: false, .. }) = self.types.row(ty) else {
            if !ty.is_unknown() {
                self.report(id, Mend::ByHoleHere, |_| ExprRule::NotAVariantType(path.name));
            }
            let unknown = if ty.is_unknown() { ty } else { self.after_error() };
            self.expect(id, unknown, expected);
            return false;
        };
        let allowed = fields.iter().map(|&(tag, ty)| (Tag { present: false, ..tag }, ty)).collect();
        let row = self.types.fresh_row(false, false, allowed);
        self.allow_tags(id, row, expected, bound);
        if let Some(alias) = alias {
            let row = self.types.fresh_row(false, false, fields);
            self.expect(id, row, alias);
        }
        true
    }

    /// Once all the cases are seen, a row is closed unless a wildcard covers it. Else its tags are present.
    pub(super) fn settle_tags(&mut self, cases: impl Iterator<Item = PatId>, tags: &[(PatId, Ty)]) {
        if tags.is_empty() {
            return;
        }
        let mut survey = TagSurvey::default();
        for pat in cases {
            self.survey(pat, &mut vec![0], &mut survey);
        }
        survey.add_omitted_fields();
        survey.tags.sort_by_key(|(pat, _)| *pat);
        self.check_tags_agree(tags);
        let why = self.reason_of_tags(tags);
        let is_covered = |pat: PatId| {
            let found = survey.tags.binary_search_by_key(&pat, |(own, _)| *own);
            found.is_ok_and(|index| survey.covers(&survey.tags[index].1))
        };
        let (covered, exposed): (Vec<_>, Vec<_>) = tags.iter().partition(|(pat, _)| is_covered(*pat));
        for &(_, ty) in exposed {
            self.types.narrow_row(ty, why, |row| {
                row.closed = true;
                self.matched_rows.insert(row.rest);
            });
        }
        for &(_, ty) in covered {
            if self.types.row(self.types.find(ty)).is_some_and(|row| row.fields.iter().any(|(tag, _)| !tag.present)) {
                self.types.narrow_row(ty, why, |row| row.fields.iter_mut().for_each(|(tag, _)| tag.present = true));
            }
        }
    }

    /// What comes after a tag's pattern may have made its type an exact one, without that tag.
    pub(super) fn check_absent_tags(&mut self) {
        for (pat, tag, ty) in std::mem::take(&mut self.matched_tags) {
            let own = self.at(pat);
            let (end, why) = self.types.expand(ty, own);
            let is_exact = |row: &Row| row.is_static() && !row.rest.is_unknown() && !row.is_object;
            if self.types.row(end).is_some_and(|row| is_exact(&row) && row.get(tag).is_none()) {
                let lacking = self.tag_row(tag, false, None);
                self.report(pat, Mend::ByHoleIn(why), |this| {
                    this.mismatch(lacking, ty, Clash::new(ClashKind::Mismatch, why))
                });
            }
        }
    }

    /// Why the rows of a `match` are narrowed: it is a guess, which each tag's pattern supports.
    pub(super) fn reason_of_tags(&mut self, tags: &[(PatId, Ty)]) -> Why {
        tags.iter().fold(Why::GUESS, |why, &(pat, _)| {
            let own = self.at(pat);
            self.types.whys.supported(why, own)
        })
    }

    /// In the patterns of one `match`, each tag has an argument everywhere or nowhere.
    fn check_tags_agree(&mut self, tags: &[(PatId, Ty)]) {
        let mut first = FxHashMap::default();
        for &(pat, ty) in tags {
            let &Pat::Variant { tag, arg } = self.cx.item.pat(pat) else { continue };
            let (end, _) = self.types.expand(ty, Why::NONE);
            let Some(row) = self.types.row(end) else { continue };
            if !self.types.is_var(row.rest) {
                continue;
            }
            let (other, has_arg) = *first.entry((row.rest, tag)).or_insert((pat, arg.is_some()));
            if has_arg != arg.is_some() {
                let (one, other) = (self.at(pat), self.at(other));
                let why = self.join(one, other);
                self.report(pat, Mend::ByHoleIn(why), |_| ExprRule::TagWithBothArities(tag));
            }
        }
    }

    fn survey(&self, id: PatId, way: &mut Vec<Position>, survey: &mut TagSurvey) {
        let here = way[way.len() - 1];
        let mut under = |step: u64, pat: PatId, survey: &mut TagSurvey| {
            way.push(fingerprint((here, step)));
            crate::grow(|| self.survey(pat, way, survey));
            way.pop();
        };
        match if self.is_hole(id) { &Pat::Any } else { self.cx.item.pat(id) } {
            Pat::Labelled { .. } | Pat::Any | Pat::Var(_) | Pat::Opaque(_) => drop(survey.wildcards.insert(here)),
            Pat::Tuple(parts) | Pat::Array(parts) => {
                (0..).zip(parts).for_each(|(step, &part)| under(step, part, survey))
            }
            &Pat::Construct { ref name, arg: Some(arg), .. } => under(name.name.precomputed_hash(), arg, survey),
            Pat::Record(fields) => {
                fields.iter().for_each(|(path, pat)| under(path.name.precomputed_hash(), *pat, survey));
                let named = fields.iter().map(|(path, _)| fingerprint((here, path.name.precomputed_hash())));
                survey.records.push((here, named.collect()));
            }
            &Pat::Lazy(inner) => under(0, inner, survey),
            &Pat::Exception(inner) => under(u64::MAX, inner, survey),
            &Pat::Cons { head, tail } => {
                under(0, head, survey);
                under(1, tail, survey);
            }
            Pat::List(elements) => {
                let depth = way.len();
                for &element in elements {
                    let cell = way[way.len() - 1];
                    way.push(fingerprint((cell, 0u64)));
                    crate::grow(|| self.survey(element, way, survey));
                    way.pop();
                    way.push(fingerprint((cell, 1u64)));
                }
                way.truncate(depth);
            }
            &Pat::Variant { tag, arg } => {
                arg.into_iter().for_each(|arg| under(tag.precomputed_hash(), arg, survey));
                survey.tags.push((id, way.clone()));
            }
            Pat::Tags(_) => {
                survey.groups.insert(here);
                survey.tags.push((id, way.clone()));
            }
            Pat::Or(alternatives) => alternatives.iter().for_each(|&pat| crate::grow(|| self.survey(pat, way, survey))),
            &Pat::Alias { pat, .. } | &Pat::Constraint { pat, .. } | &Pat::Open { pat, .. } => {
                crate::grow(|| self.survey(pat, way, survey));
            }
            _ => {}
        }
    }
}
