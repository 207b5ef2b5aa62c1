//! Modular explicits: functions whose result has a type that mentions the module that they take.

use rustc_hash::FxHashMap;
use syntax::Name;
use syntax::ast::{Case, Expr, ExprId, Label, Pat, PatId, TypeId};

use super::Infer;
use super::report::Mend;
use super::value::BoundIn;
use crate::compiler::Change;
use crate::env::{Bound, Def, DefKind, Entry, Mod, Parameter, Renamer, Renaming, Stamp, Template};
use crate::ty::{Head, Ty, Why};
use crate::{ModuleRule, Namespace};

impl Infer<'_> {
    /// `(module M : S) -> result`
    pub(super) fn dependent_type(&mut self, label: Label, name: Name, package: TypeId, result: TypeId) -> Ty {
        let (param, outer, mark) = (self.read_type(package), self.types.deepen(), self.definer.mark());
        let package = self.as_package(param, Why::NONE);
        let module = self.unpacked_module(name, package);
        let own = self.definer.since(mark);
        let result = self.scoped(|this| {
            this.bind(Namespace::Module, name, Entry::Module(module.clone()));
            this.read_type(result)
        });
        self.types.level = outer;
        let result = self.close_over(&module, &own, result);
        self.types.arrow(label, param, result)
    }

    /// Whether this parameter is `(module M : S)`, on which the type of the result may depend.
    pub(super) fn is_explicit(&self, pat: PatId) -> bool {
        let Pat::Constraint { pat: inner, .. } = *self.cx.item.pat(pat) else { return false };
        self.cx.options.compiler.may_have(Change::MODULAR_EXPLICITS) && !self.is_hole(pat) && self.unpacks(inner)
    }

    fn unpacks(&self, pat: PatId) -> bool {
        matches!(self.cx.item.pat(pat), Pat::Unpack(Some(_))) && !self.is_hole(pat)
    }

    /// Types the function `id`, whose one case takes a module, and whose result may depend on that.
    pub(super) fn check_explicit(&mut self, id: ExprId, case: Case, param: Ty, result: Ty) {
        let (outer, mark) = (self.types.deepen(), self.definer.mark());
        let branches = self.check_case_patterns(&[case], param, result);
        let unpacked = branches.iter().flat_map(|branch| &branch.bound.others).find_map(|it| match &it.entry {
            Entry::Module(module) => Some(module.clone()),
            _ => None,
        });
        let is_given = self.types.binder(result).is_some();
        if is_given && !self.is_explicit(case.pat) && !self.unpacks(case.pat) {
            self.report_dependence(id, result, Why::NONE, ModuleRule::DependentParameter);
        }
        let (module, own) = (unpacked.unwrap_or(Mod::UNKNOWN), self.definer.since(mark));
        let inner = if is_given { self.result_at(result, &module) } else { self.types.fresh() };
        self.check_bodies(&[case], branches, BoundIn::Parameter, inner);
        self.types.level = outer;
        if !is_given {
            let closed = self.close_over(&module, &own, inner);
            self.expect_for(case.body, closed, result, Why::NONE);
        }
    }

    /// The type `result` of a function, once it is known which module that is given. `arg` is `None` if it is left out.
    pub(super) fn pass_module(&mut self, call: ExprId, arg: Option<(ExprId, Ty)>, result: Ty, why: Why) -> Ty {
        let module = arg.and_then(|(arg, param)| self.check_module_argument(arg, param));
        let given = arg.map_or(Why::NONE, |(arg, _)| self.at(arg));
        let why = self.types.whys.supported(why, given);
        if module.is_none() {
            self.report_dependence(call, result, why, ModuleRule::DependentArgument);
        }
        let opened = self.result_at(result, &module.unwrap_or(Mod::UNKNOWN));
        // The types of a module that has no path must not leave the argument.
        let outside = self.types.fresh();
        self.expect_for(call, opened, outside, why);
        outside
    }

    /// `None` if the argument is anything but `(module …)`.
    fn check_module_argument(&mut self, arg: ExprId, param: Ty) -> Option<Mod> {
        let item = self.cx.item;
        match item.expr(arg) {
            Expr::Pack(module) if !self.meet(arg, param) => return Some(self.check_pack(arg, module, param)),
            &Expr::Constraint { expr, ty } if matches!(item.expr(expr), Expr::Pack(_)) && !self.meet(arg, param) => {
                let ty = self.read_type(ty);
                self.expect(arg, ty, param);
                return self.check_module_argument(expr, ty);
            }
            _ => self.check_expr(arg, param),
        }
        None
    }

    fn report_dependence(&mut self, id: ExprId, result: Ty, why: Why, rule: fn(Name) -> ModuleRule) {
        let name = self.types.binder(result).and_then(|(module, _)| self.def(module)).map(|def| def.name);
        let (own, (_, why)) = (self.at(id), self.types.resolve(result, why));
        let why = [own, Why::GUESS].into_iter().fold(why, |all, one| self.join(all, one));
        self.report(id, Mend::ByHoleIn(why), |_| rule(name.unwrap_or_default()));
    }

    /// The result of a function, with the types of `module` for those of the one that it may depend on.
    pub(super) fn result_at(&mut self, result: Ty, module: &Mod) -> Ty {
        let Some((id, body)) = self.types.binder(result) else { return result };
        let Some(template) = self.cx.store.module_type(id) else { return self.after_error() };
        let bound = vec![template.bound.clone()];
        let replaced = self.definer.pair_argument(module, &Parameter { id, template });
        let mut renamer = Renamer::new(&mut self.definer, Renaming { bound, replaced, ..Renaming::default() });
        let map = self.types.stamps_in(body).into_iter().map(|stamp| (stamp, renamer.stamp(stamp))).collect();
        renamer.finish();
        let ((_, why), opened) = (self.types.resolve(result, Why::NONE), self.types.renamed(body, &map));
        self.types.via(opened, why)
    }

    /// Binds the local `module`, which declares `own`, in `result`, if that mentions it.
    fn close_over(&mut self, module: &Mod, own: &Bound, result: Ty) -> Ty {
        let store = self.cx.store;
        let is_own = |stamp: Stamp| stamp.is_local() && store.depends_on(stamp, &|root| own.contains(&root));
        self.types.walk(result, Why::NONE, |types, part, _| {
            if types.stamp(part).is_some_and(is_own) {
                types.replace_by_expansion(part);
            }
            true
        });
        let stamps = self.types.stamps_in(result);
        if !stamps.iter().copied().any(is_own) {
            return result;
        }
        // The copy of the module belongs to the type, and goes wherever that goes.
        let (level, mark) = (std::mem::take(&mut self.definer.level), self.definer.mark());
        let mut renamer = Renamer::new(&mut self.definer, Renaming { bound: vec![own.clone()], ..Renaming::default() });
        let (id, ty) = (renamer.stamp(module.id), renamer.module_type(&module.ty, Stamp::ROOT));
        let map: FxHashMap<Stamp, Stamp> = stamps.into_iter().map(|stamp| (stamp, renamer.stamp(stamp))).collect();
        renamer.finish();
        let kind = DefKind::ModType(Some(Template { bound: self.definer.since(mark), ty }));
        let name = self.def(id).map_or_else(Name::default, |def| def.name);
        self.definer.define(id, Def { kind, hidden: true, ..Def::new(name, Name::default(), 0) });
        self.definer.level = level;
        let body = self.types.renamed(result, &map);
        self.types.has_binders = true;
        self.types.app(Head::Binder(id), &[body])
    }
}
