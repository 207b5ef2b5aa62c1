//! Records: building, reading, updating and matching them.

use std::rc::Rc;

use syntax::ast::{ExprId, Pat, PatId, Path};

use super::construct::Known;
use super::pattern::PatternBinds;
use super::report::{AnyId, Mend};
use super::{Infer, Resolved};
use crate::env::{Candidates, Def, Entry, Field, Found, Stamp};
use crate::ty::{Ty, Why};
use crate::{Cause, Namespace, Problem};

/// A record type, and why it is the one.
struct ChosenRecord {
    def: Rc<Def>,
    why: Why,
}

impl ChosenRecord {
    fn field(&self, path: &Path) -> Option<&Field> {
        self.def.fields().iter().find(|field| field.name == path.name)
    }
}

fn owner(entry: &Entry) -> Option<Stamp> {
    match entry {
        Entry::Part(stamp, _) => Some(*stamp),
        _ => None,
    }
}

impl Infer<'_> {
    /// The record type with these fields: `ty` if it is known, else the last one declared that fits.
    /// The unknown type if it is unknown, or after an error.
    fn choose_record(
        &mut self,
        id: impl AnyId,
        paths: &[&Path],
        ty: Ty,
        is_complete: bool,
    ) -> Result<ChosenRecord, Ty> {
        let chosen = self.find_record(id, paths, ty, is_complete);
        match &chosen {
            Ok(ChosenRecord { def, .. }) => {
                self.note_resolved(id, || def.fields().first()?.scheme.root_stamp(0).map(Resolved::Field));
            }
            Err(_) => self.note_missing(id, paths[0]),
        }
        chosen
    }

    fn find_record(&mut self, id: impl AnyId, paths: &[&Path], ty: Ty, is_complete: bool) -> Result<ChosenRecord, Ty> {
        // One qualified field qualifies all.
        let shared = paths.iter().map(|path| &*path.modules).find(|modules| !modules.is_empty()).unwrap_or_default();
        let modules = |path: &'_ Path| if path.modules.is_empty() { shared.to_vec() } else { path.modules.to_vec() };
        let found: Vec<Found> =
            paths.iter().map(|path| self.search_path(Namespace::Field, &modules(path), path)).collect();
        let doubt = found.iter().find_map(Found::doubt);
        let candidates: Vec<Candidates> = found.into_iter().map(Found::visible).collect();
        let own = self.at(id);
        let is_plain = |stamp: Stamp| candidates.iter().all(|it| it.len() == 1 && owner(&it[0]) == Some(stamp));
        let has_all = |def: &Def| paths.iter().all(|path| def.fields().iter().any(|field| field.name == path.name));
        let guess = self.types.guess(ty);
        let mut support = guess;
        let unbound = candidates.iter().position(|found| found.is_empty());
        match self.known(ty) {
            Known::Anything(unknown) => return Err(unknown),
            Known::Declared(stamp, def, why)
                if has_all(&def)
                    && (shared.is_empty()
                        || doubt.is_some()
                        || unbound.is_none() && self.may_own(&candidates, stamp)) =>
            {
                return Ok(ChosenRecord {
                    def,
                    why: if is_plain(stamp) && doubt.is_none() {
                        own.doubted_like(why)
                    } else {
                        self.types.whys.supported(own, why)
                    },
                });
            }
            Known::Declared(_, def, why) => {
                let lacks = |path: &&&Path| def.fields().iter().all(|field| field.name != path.name);
                let lacking = paths.iter().find(lacks).filter(|_| !def.fields().is_empty() && shared.is_empty());
                if let Some(path) = lacking.filter(|_| unbound.is_some()) {
                    self.report_not_in_type(id, Namespace::Field, path.name, ty, why);
                    return Err(self.after_error());
                }
                support = why;
            }
            Known::Nothing => {}
        }
        if let Some(index) = unbound {
            return Err(self.report_unbound_part(id, Namespace::Field, paths[index], ty));
        }
        let hidden = self.types.whys.doubting_any(doubt);
        let own = own.doubted_like(hidden).doubted_like(guess);
        let defs: Vec<(Stamp, Rc<Def>)> = candidates
            .iter()
            .take(1)
            .flatten()
            .filter_map(owner)
            .filter_map(|stamp| Some((stamp, self.def(stamp)?)))
            .collect();
        let fitting = || defs.iter().filter(|(_, def)| has_all(def));
        let best = fitting().find(|(_, def)| !is_complete || def.fields().len() == paths.len());
        if let Some((stamp, def)) = best.filter(|(stamp, _)| !shared.is_empty() && !self.may_own(&candidates, *stamp)) {
            let params = self.types.fresh_many(def.arity());
            let ty = self.types.con(*stamp, &params);
            self.report_not_in_type(
                id,
                Namespace::Field,
                paths[paths.len() - 1].name,
                ty,
                Why::GUESS.doubted_like(own),
            );
        }
        let may_be_unknown = candidates.iter().flatten().any(|entry| matches!(entry, Entry::Unknown));
        let Some((stamp, def)) = best.or_else(|| fitting().chain(&defs).next().filter(|_| !may_be_unknown)) else {
            return Err(self.types.unknown(Cause::UnknownName, paths[0].span));
        };
        Ok(ChosenRecord {
            def: def.clone(),
            why: if is_plain(*stamp) { own } else { self.types.whys.supported(own, support) },
        })
    }

    /// Whether each field, as it is qualified, may be one of the type `stamp`.
    fn may_own(&mut self, candidates: &[Candidates], stamp: Stamp) -> bool {
        let original = |stamp: Stamp| {
            std::iter::successors(Some(stamp), |it| {
                self.def(*it).filter(|def| def.is_abbreviation())?.scheme.root_stamp(self.def(*it)?.arity())
            })
            .take(100)
            .last()
        };
        let is_same = |entry: &Entry| {
            owner(entry).is_none_or(|own| {
                original(own) == original(stamp) || original(own).and_then(|it| self.def(it)).is_none()
            })
        };
        candidates.iter().all(|found| found.iter().any(is_same))
    }

    /// A fresh instance of the chosen type, which `id` has.
    fn record_type(&mut self, id: impl AnyId, chosen: &ChosenRecord, expected: Ty) -> Ty {
        let ty = chosen.def.fields().first().map_or(expected, |field| self.types.instance(&field.scheme)[0]);
        self.expect_for(id, ty, expected, chosen.why);
        ty
    }

    /// The type of a field of `record`, which is an instance of the field's own record type.
    pub(super) fn field_type(&mut self, field: &Field, record: Ty, why: Why) -> Ty {
        let roots = self.types.instance(&field.scheme);
        let _ = self.types.unify(roots[0], record, why);
        self.types.via(roots[1], why)
    }

    fn written_field(&mut self, id: impl AnyId, chosen: &ChosenRecord, path: &Path, record: Ty) -> Ty {
        match chosen.field(path) {
            Some(field) => self.field_type(field, record, chosen.why),
            None => {
                self.report_not_in_type(id, Namespace::Field, path.name, record, chosen.why);
                self.types.fresh()
            }
        }
    }

    fn check_distinct(&mut self, id: impl AnyId, paths: &[&Path]) {
        let mut names: Vec<_> = paths.iter().map(|path| path.name).collect();
        names.sort();
        if let Some(pair) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            self.report(id, Mend::ByHoleHere, |_| Problem::Duplicate { namespace: Namespace::Field, name: pair[0] });
        }
    }

    pub(super) fn check_record(&mut self, id: ExprId, base: Option<ExprId>, fields: &[(Path, ExprId)], expected: Ty) {
        let paths: Vec<&Path> = fields.iter().map(|(path, _)| path).collect();
        let base = base.map(|base| (base, self.infer_expr(base)));
        let guide = match (base, self.known(expected)) {
            (Some((_, ty)), Known::Nothing) => ty,
            _ => expected,
        };
        let chosen = match self.choose_record(id, &paths, guide, base.is_none()) {
            Ok(chosen) => chosen,
            Err(unknown) => {
                base.into_iter().for_each(|(base, ty)| self.expect(base, ty, unknown));
                fields.iter().for_each(|&(_, value)| self.check_expr(value, unknown));
                return self.expect(id, unknown, expected);
            }
        };
        let record = self.record_type(id, &chosen, expected);
        let mut ordered: Vec<&(Path, ExprId)> = fields.iter().collect();
        ordered.sort_by_cached_key(|(path, _)| chosen.def.fields().iter().position(|field| field.name == path.name));
        for (path, value) in ordered {
            let ty = self.written_field(id, &chosen, path, record);
            self.check_member_value(*value, ty);
        }
        self.check_distinct(id, &paths);
        let kept = chosen.def.fields().iter().filter(|field| paths.iter().all(|path| path.name != field.name));
        match base {
            Some((base, ty)) => {
                let old = self.types.fresh();
                let old = self.record_type(id, &chosen, old);
                self.expect_for(base, ty, old, chosen.why);
                kept.for_each(|field| self.same_field(id, field, [old, record], chosen.why));
            }
            None if kept.clone().all(|field| field.is_optional) => {}
            None => self.report(id, Mend::ByHoleIn(chosen.why), |_| {
                Problem::MissingFields(kept.filter(|field| !field.is_optional).map(|field| field.name).collect())
            }),
        }
        if chosen.def.private && !self.is_being_defined(&chosen.def) {
            self.report_private(id, record, chosen.why);
        }
        if chosen.def.fields().iter().any(|field| field.mutable) {
            self.exceptional.insert(id);
        }
        if let Some(uses) = &mut self.uses {
            uses.unboxed.extend(chosen.def.is_unboxed.then_some(id));
            uses.flat.extend((chosen.def.is_flat == Some(true)).then_some(id));
        }
    }

    fn same_field(&mut self, id: impl AnyId, field: &Field, records: [Ty; 2], why: Why) {
        // Without parameters, there is one instance only.
        if field.scheme.nodes.contains(&crate::ty::Frozen::Var) {
            let [first, second] = records.map(|record| self.field_type(field, record, why));
            self.expect_for(id, first, second, why);
        }
    }

    /// The field of `record` that `id` reads or writes, with its type.
    fn infer_access(&mut self, id: ExprId, record: ExprId, path: &Path) -> (Ty, Option<(ChosenRecord, Ty)>) {
        let ty = self.infer_expr(record);
        let chosen = match self.choose_record(id, &[path], ty, false) {
            Ok(chosen) => chosen,
            Err(unknown) => {
                self.expect(record, ty, unknown);
                return (unknown, None);
            }
        };
        let Some(field) = chosen.field(path) else { return (self.types.unknown(Cause::UnknownName, path.span), None) };
        let roots = self.types.instance(&field.scheme);
        self.expect_for(record, ty, roots[0], chosen.why);
        (self.types.via(roots[1], chosen.why), Some((chosen, roots[0])))
    }

    pub(super) fn check_field(&mut self, id: ExprId, record: ExprId, path: &Path, expected: Ty) {
        let (ty, _) = self.infer_access(id, record, path);
        let ty = self.types.open_poly(ty);
        self.expect(id, ty, expected);
    }

    pub(super) fn check_set_field(&mut self, id: ExprId, record: ExprId, path: &Path, value: ExprId, expected: Ty) {
        let (ty, found) = self.infer_access(id, record, path);
        self.check_member_value(value, ty);
        match found {
            Some((chosen, _)) if chosen.field(path).is_some_and(|field| !field.mutable) => {
                self.report(id, Mend::ByHoleIn(chosen.why), |_| Problem::Immutable(path.name));
            }
            Some((chosen, record)) if chosen.def.private && !self.is_being_defined(&chosen.def) => {
                self.report_private(id, record, chosen.why)
            }
            _ => {}
        }
        self.expect_unit(id, expected);
    }

    pub(super) fn check_record_pattern(
        &mut self,
        id: PatId,
        fields: &[(Path, PatId)],
        expected: Ty,
        alias: Option<Ty>,
        bound: &mut PatternBinds,
    ) -> bool {
        let paths: Vec<&Path> = fields.iter().map(|(path, _)| path).collect();
        let chosen = match self.choose_record(id, &paths, expected, false) {
            Ok(chosen) => chosen,
            Err(unknown) => {
                self.expect(id, unknown, expected);
                fields.iter().for_each(|&(_, pat)| self.check_pattern(pat, unknown, bound));
                return false;
            }
        };
        let record = self.record_type(id, &chosen, expected);
        let rebuilt = alias.filter(|_| !chosen.def.private).map(|alias| self.record_type(id, &chosen, alias));
        let mut refined = Vec::new();
        let mut ordered: Vec<&(Path, PatId)> = fields.iter().collect();
        ordered.sort_by_cached_key(|(path, _)| chosen.def.fields().iter().position(|field| field.name == path.name));
        for (path, pat) in ordered {
            let mut ty = self.written_field(id, &chosen, path, record);
            let field = chosen.field(path).filter(|field| !field.mutable && !self.types.is_poly(ty));
            let alias = rebuilt.zip(field).map(|(rebuilt, field)| self.field_type(field, rebuilt, chosen.why));
            refined.extend(alias.map(|_| path.name));
            if !matches!(self.cx.item.pat(*pat), Pat::Var(_)) {
                ty = self.types.open_poly(ty);
            }
            self.check_aliased_pattern(*pat, ty, alias, bound);
        }
        self.check_distinct(id, &paths);
        let Some(rebuilt) = rebuilt else { return false };
        let kept = chosen.def.fields().iter().filter(|field| !refined.contains(&field.name));
        kept.for_each(|field| self.same_field(id, field, [record, rebuilt], chosen.why));
        true
    }
}
