//! Applying a functor.

use rustc_hash::FxHashMap;
use syntax::{Name, TextRange};

use super::Infer;
use super::matching::Pairs;
use super::mod_type::own_types;
use crate::env::{Bound, Entry, Functor, ModTy, Renamer, Renaming, Signature, Stamp, Template};
use crate::{Cause, ModuleRule, grow};

/// What a functor of an argument gives, where its signature only declares it.
struct Realized {
    /// The types of its declared parameter.
    params: Vec<Stamp>,
    /// Each type of its declared result, with the real one at those parameters.
    results: Pairs,
    /// The types that were made for that.
    made: Bound,
}

impl Infer<'_> {
    /// `arg` is `None` for `()`. The result's types are named after `path`.
    pub(super) fn apply_functor(&mut self, functor: &ModTy, arg: Option<&ModTy>, path: Name, span: TextRange) -> ModTy {
        let functor = match self.force(functor) {
            ModTy::Functor(functor) => functor,
            ModTy::Signature(_) | ModTy::Abstract(_) => {
                self.breach(span, ModuleRule::NotAFunctor);
                return ModTy::Unknown;
            }
            _ => return ModTy::Unknown,
        };
        let mut renaming = Renaming {
            bound: vec![functor.result.bound.clone()],
            paths: (Name::default(), path),
            ..Renaming::default()
        };
        if let Some(param) = &functor.param {
            let nothing = ModTy::Signature(Signature::new([]));
            let pairs = self.match_module(arg.unwrap_or(&nothing), param, span);
            renaming.bound.push(param.bound.clone());
            renaming.applied_to = arg.map(|_| pairs.iter().map(|&(_, actual)| actual).collect());
            renaming.map = self.with_rows(&pairs, span);
            self.apply_again(arg.unwrap_or(&nothing), (param, &functor.result), &mut renaming, span);
        }
        let (mark, may_loop) = (self.definer.mark(), !renaming.redirected.is_empty());
        let result = self.definer.copy(&functor.result.ty, renaming);
        if may_loop {
            let made = self.definer.owned.stamps()[mark..].to_vec();
            let mut own = Vec::new();
            own_types(&result, &mut own);
            own.into_iter().filter(|it| made.contains(it)).for_each(|stamp| self.check_cycle(span, stamp, &made));
        }
        result
    }

    /// Where `result` has applied a functor of `param`, it now applies that of `arg`.
    fn apply_again(
        &mut self,
        arg: &ModTy,
        (param, result): (&Template, &Template),
        renaming: &mut Renaming,
        span: TextRange,
    ) {
        let store = self.cx.store;
        let applied = |stamp: Stamp| store.get(stamp)?.applied.clone();
        let curried: Vec<Stamp> =
            param.bound.iter().filter_map(|&it| applied(it)).filter(|it| it.is_partial).map(|it| it.origin).collect();
        let dependent = result.bound.iter().filter_map(|&stamp| Some((stamp, applied(stamp)?)));
        let dependent: Vec<_> = dependent
            .filter(|(_, it)| !it.is_partial && (param.bound.contains(&it.origin) || curried.contains(&it.origin)))
            .collect();
        let (mark, mut realized) = (self.definer.mark(), Vec::new());
        if !dependent.is_empty() && !self.definer.is_redrafting() {
            self.quietly(|this| this.realize(arg, &param.ty, span, &mut realized));
        }
        for (stamp, applied) in dependent {
            let real = realized.iter().filter(|it| it.params.len() == applied.args.len()).find_map(|functor| {
                Some((functor, functor.results.iter().find(|(declared, _)| *declared == applied.origin)?.1))
            });
            let Some((functor, real)) = real else {
                renaming.map.insert(stamp, Stamp::UNKNOWN);
                self.types.unknown(Cause::Unmodelled, span);
                continue;
            };
            let map: FxHashMap<Stamp, Stamp> = functor.params.iter().copied().zip(applied.args).collect();
            let at_args = Renaming { bound: vec![functor.made.clone()], map, ..Renaming::default() };
            let mut renamer = Renamer::new(&mut self.definer, at_args);
            renaming.redirected.insert(stamp, renamer.stamp(real));
            renamer.finish();
        }
        renaming.bound.push(self.definer.since(mark));
    }

    /// Applies each functor of `actual` to the parameter that `declared` gives it.
    fn realize(&mut self, actual: &ModTy, declared: &ModTy, span: TextRange, found: &mut Vec<Realized>) {
        match (self.force(actual), declared) {
            (ModTy::Signature(actual), ModTy::Signature(declared)) => {
                for binding in declared.scope.visible().filter(|binding| !binding.borrowed) {
                    if let (Some((namespace, name)), Entry::Module(inner)) = (binding.key, &binding.entry)
                        && let Some(Entry::Module(own)) = actual.scope.member(namespace, name)
                    {
                        grow(|| self.realize(&own, inner, span, found));
                    }
                }
            }
            (actual @ ModTy::Functor(_), ModTy::Functor(declared)) => {
                let Functor { param: Some(param), result } = &**declared else { return };
                let (mark, mut params, mut results) = (self.definer.mark(), Pairs::new(), Pairs::new());
                let real = self.apply_functor(&actual, Some(&param.ty), Name::default(), span);
                self.pair(&param.ty, &param.ty, &param.bound, &mut params);
                self.pair(&real, &result.ty, &result.bound, &mut results);
                let params = params.into_iter().map(|(declared, _)| declared).collect();
                found.push(Realized { params, results, made: self.definer.since(mark) });
            }
            _ => {}
        }
    }

    /// The types of an argument that is no path have no name outside it, so no value of the result may need one.
    pub(super) fn check_nameless_argument(&mut self, made: &Bound, result: &ModTy, span: TextRange) {
        let ModTy::Signature(signature) = result else { return };
        let has_modules = signature.scope.bindings().iter().any(|it| matches!(it.entry, Entry::Module(_)));
        let mut declared = Vec::new();
        own_types(result, &mut declared);
        let is_included = signature.scope.bindings().iter().any(|it| it.borrowed || it.key.is_none());
        let is_plain = |stamp: &Stamp| self.def(*stamp).is_some_and(|def| !def.has_manifest() && def.applied.is_none());
        // Through a type of the result, the compiler may have named it otherwise.
        if has_modules || is_included || declared.iter().any(|it| self.def(*it).is_none_or(|def| def.has_manifest())) {
            return;
        }
        let needs_name = signature.scope.visible().any(|binding| match &binding.entry {
            Entry::Value(value) => {
                value.scheme.stamps().any(|it| made.contains(&it) && !declared.contains(&it) && is_plain(&it))
            }
            _ => false,
        });
        if needs_name {
            self.breach(span, ModuleRule::NamelessArgument);
        }
    }
}
