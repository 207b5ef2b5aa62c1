//! Functors and their applications.

use std::rc::Rc;

use syntax::ast::{FunctorParam, ModExpr, ModExprKind};
use syntax::{Name, TextRange};

use super::Infer;
use super::mod_expr::ModValue;
use crate::env::{
    Binding, Bound, Def, Entry, Functor, Lazy, Mod, ModTy, Need, Own, Parameter, Renaming, Signature, Stamp, Template,
    own_bindings,
};
use crate::{ModuleRule, grow};

impl Infer<'_> {
    pub(super) fn functor(&mut self, param: &FunctorParam, body: impl FnOnce(&mut Self) -> ModTy) -> ModTy {
        self.scoped(|this| {
            let name = param.name.map_or_else(|| "_".into(), |name| name.name);
            let declared = param.ty.as_ref().map(|ty| {
                let mark = this.definer.mark();
                let ty = this.at_path(name, |this| this.read_module_type(ty));
                let Mod { id, ty } = this.definer.add_module(Name::default(), name, ty);
                Parameter { id, template: Template { bound: this.definer.since(mark), ty } }
            });
            let level = this.definer.level;
            this.enclose(|enclosure| {
                enclosure.applicative = declared.is_some().then_some(level);
                enclosure.parameters.extend(declared.clone());
            });
            declared.iter().for_each(|it| this.bind_module(param.name, it.module(), false, false));
            let result = this.template(Name::default(), body);
            ModTy::Functor(Rc::new(Functor { param: declared, result, origin: None }.into()))
        })
    }

    /// `None` if the module is unknown, or no functor, which is reported.
    fn as_functor(&mut self, module: &Mod, span: TextRange) -> Option<Rc<Lazy<Functor>>> {
        match self.force(module).ty {
            ModTy::Functor(functor) => return Some(functor),
            ModTy::Signature(_) | ModTy::Abstract(_) => self.breach(span, ModuleRule::NotAFunctor),
            ModTy::Unit(_) | ModTy::Unknown => {}
        }
        None
    }

    /// `F(X)` on the way to a type.
    pub(super) fn apply_in_path(&mut self, functor: &Mod, arg: &Mod, span: TextRange) -> Mod {
        let Some(body) = self.as_functor(functor, span) else { return Mod::UNKNOWN };
        let Some(param) = &body.param else {
            self.breach(span, ModuleRule::GenerativeInPath);
            return Mod::UNKNOWN;
        };
        self.match_module(arg, &param.template, span);
        let [functor, arg] = [functor, arg].map(|module| self.force(module));
        let result = self.definer.apply(&functor, &arg);
        self.check_result_cycles(&arg, &result.ty, span);
        result
    }

    /// `written` is `None` for `()`.
    pub(super) fn infer_application(
        &mut self,
        functor: &ModExpr,
        written: Option<&ModExpr>,
        span: TextRange,
    ) -> ModValue {
        let (functor, mark) = (self.infer_module(functor), self.definer.mark());
        let nothing = || ModValue::New(ModTy::Signature(Signature::new([])));
        let (arg, path) = written.map_or_else(|| (nothing(), None), |written| self.infer_argument(written));
        let Some(body) = self.as_functor(&functor.module(), span) else { return ModValue::New(ModTy::Unknown) };
        let naming = Renaming { paths: (Name::default(), self.path), ..Renaming::default() };
        let Some(param) = &body.param else {
            if written.is_some_and(|it| !is_empty(it)) {
                self.breach(span, ModuleRule::GenerativeWithArgument);
            }
            let result = self.definer.result(&body, None, naming);
            self.check_generative(span, &result);
            return ModValue::New(result);
        };
        self.match_module(&arg.module(), &param.template, span);
        let (arg, made) = match path {
            Some(path) => (self.force(&path), None),
            None => (self.new_module(None, arg.module().ty), Some(self.definer.since(mark))),
        };
        let result = match (&functor, made) {
            (ModValue::Path(functor), None) => {
                let functor = self.force(functor);
                ModValue::Path(self.definer.apply(&functor, &arg))
            }
            (_, None) => ModValue::New(self.definer.result(&body, Some(&arg), naming)),
            (_, Some(made)) => {
                let (mark, ty) = (self.definer.mark(), self.definer.result(&body, Some(&arg), naming));
                ModValue::New(self.forget_argument(&made, (ty, mark), written.map_or(span, |it| it.span)))
            }
        };
        self.check_result_cycles(&arg, &result.module().ty, span);
        result
    }

    /// With its path, if it has one. In `F (M : S)` the signature is checked, but the path is that of `M`.
    fn infer_argument(&mut self, arg: &ModExpr) -> (ModValue, Option<Mod>) {
        if let ModExprKind::Constraint { module, ty } = &arg.kind {
            let (inner, path) = grow(|| self.infer_argument(module));
            return (ModValue::New(self.seal(&inner.module(), module, ty)), path);
        }
        let value = self.infer_module(arg);
        let path = if let ModValue::Path(module) = &value { Some(module.clone()) } else { None };
        (value, path)
    }

    /// A recursive module of the result can become cyclic when a functor of the argument is applied in it.
    fn check_result_cycles(&mut self, arg: &Mod, result: &ModTy, span: TextRange) {
        let is_functor = |binding: &Binding| matches!(binding.entry, Entry::Module(Mod { ty: ModTy::Functor(_), .. }));
        let has_functor = match &arg.ty {
            ModTy::Signature(signature) => signature.own().any(is_functor),
            other => matches!(other, ModTy::Functor(_)),
        };
        if has_functor {
            self.check_module_cycles(result, &[], span);
        }
    }

    /// `others` are the types of the modules that it is recursive with.
    pub(super) fn check_module_cycles(&mut self, ty: &ModTy, others: &[Stamp], span: TextRange) {
        let own = Vec::from_iter(self.cx.store.own_stamps(ty, Own::Named));
        let group = [&own, others].concat();
        own.into_iter().for_each(|stamp| self.check_cycle(span, stamp, &group));
    }

    /// Two applications of a functor to one module have the same types, so its body cannot make new ones each time.
    pub(super) fn check_generative(&mut self, span: TextRange, made: &ModTy) {
        if self.enclosure().applicative != Some(self.definer.level) {
            return;
        }
        let is_new = |binding: &Binding| match &binding.entry {
            _ if binding.borrowed => false,
            &Entry::Def(stamp) => self.def(stamp).is_some_and(|def| !def.is_abbreviation()),
            Entry::Extension(constructor) => constructor.has_record,
            Entry::Module(module) => matches!(module.ty, ModTy::Abstract(_)),
            _ => false,
        };
        if matches!(made, ModTy::Abstract(_)) || own_bindings(made).iter().any(is_new) {
            self.breach(span, ModuleRule::GenerativeInApplicative);
        }
    }

    /// The types of an argument that is no path have no name outside it. So no value of the result may need one, and a
    /// type of the result that abbreviates one becomes abstract. The result has defined its types since `mark`.
    fn forget_argument(&mut self, made: &Bound, (result, mark): (ModTy, usize), span: TextRange) -> ModTy {
        let bindings = own_bindings(&result);
        if let Some(Need { member, ty }) = self.cx.store.needed(made, &bindings) {
            let ty = self.def(ty).map(|def| def.name).unwrap_or_default();
            self.breach(span, ModuleRule::NamelessArgument { member, ty });
            return result;
        }
        let made_abstract = |stamp: Stamp| {
            let def = self.def(stamp)?;
            Some((stamp, Def { scheme: Def::new(def.name, def.path, def.arity()).scheme, ..Def::clone(&def) }))
        };
        let lost = self.cx.store.abbreviations_of(made, &bindings);
        if lost.is_empty() {
            return result;
        }
        let manifests = lost.into_iter().filter_map(made_abstract).collect();
        let bound = vec![self.definer.since(mark)];
        self.definer.copy(&result, Renaming { bound, manifests, ..Renaming::default() })
    }
}

fn is_empty(arg: &ModExpr) -> bool {
    match &arg.kind {
        ModExprKind::Items(items) => items.is_empty(),
        ModExprKind::Inline(decls) => decls.is_empty(),
        kind => *kind == ModExprKind::Opaque,
    }
}
