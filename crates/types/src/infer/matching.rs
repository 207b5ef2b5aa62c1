//! Checking a module against a module type.

use std::rc::Rc;

use syntax::{Name, TextRange};

use super::Infer;
use super::report::Mend;
use crate::env::{
    Binding, Def, DefKind, Entry, Functor, Lazy, Mod, ModTy, Renamer, Renaming, Signature, Stamp, Store, Template,
    Value,
};
use crate::ty::{Thaw, Why};
use crate::{Cause, Disparity, Member, ModuleRule, Namespace, Problem, Qualified, Shown, fingerprint, grow};

/// Where a member is, for messages.
#[derive(Clone, Copy)]
pub(super) struct MemberSite<'a> {
    span: TextRange,
    /// The modules that lead to it.
    modules: &'a [Name],
    /// The functor whose parameter it is a member of. There the signature gives, and the functor demands.
    parameter_of: Option<&'a [Name]>,
}

impl<'a> MemberSite<'a> {
    pub(super) fn at(span: TextRange) -> Self {
        Self::inside(span, &[])
    }

    pub(super) fn inside(span: TextRange, modules: &'a [Name]) -> Self {
        Self { span, modules, parameter_of: None }
    }

    fn member(self, namespace: Namespace, name: Name) -> Member {
        let path = Qualified { modules: self.modules.to_vec(), name };
        Member { namespace, path, defined_in: None, declared_in: None }
    }
}

/// What is wrong with a member.
enum Flaw {
    /// With its declared type, if it is a value.
    Missing(Option<Shown>),
    Differs(Disparity),
}

/// A module type whose types and modules have become those of the module that must match it.
pub(super) struct Wanted {
    ty: ModTy,
    /// Each of the module's types and module types, with what is declared of it.
    defs: Vec<(Stamp, Def)>,
}

impl Wanted {
    /// `types` are the declared ones, each with that of the module.
    pub fn new(renamer: &mut Renamer, store: &Store, declared: &Mod, types: &[(Stamp, Stamp)]) -> Self {
        let ty = renamer.module_type(&declared.ty, declared.id);
        let defs = types.iter().filter_map(|&(old, own)| Some((own, renamer.def(&*store.get(old)?))));
        Self { ty, defs: defs.collect() }
    }
}

impl Infer<'_> {
    /// Checks the whole file against its interface.
    pub(super) fn match_interface(&mut self, interface: &Template) {
        let Some(frame) = self.cx.frames.last() else { return };
        let actual = ModTy::Signature(Signature::new(frame.scope.bindings()[..frame.len].iter().cloned()));
        self.match_module(&Mod::nameless(actual), interface, self.cx.item.decl.span);
    }

    pub(super) fn match_module(&mut self, actual: &Mod, declared: &Template, span: TextRange) {
        self.match_at(actual, declared, MemberSite::at(span));
    }

    pub(super) fn match_at(&mut self, actual: &Mod, declared: &Template, site: MemberSite) {
        let actual = self.force(actual);
        if self.definer.is_exhausted()
            || matches!(actual.ty, ModTy::Unknown)
            || fingerprint(&actual.ty) == fingerprint(&declared.ty)
        {
            return;
        }
        let pairing = self.definer.pair(&actual, &declared.ty, &|stamp| declared.bound.contains(&stamp));
        if pairing.loses_row {
            self.types.unknown(Cause::Unmodelled, site.span);
        }
        let (types, whole) = (pairing.types.clone(), Mod { id: Stamp::ROOT, ty: declared.ty.clone() });
        let renaming = Renaming { bound: vec![declared.bound.clone()], replaced: pairing, ..Renaming::default() };
        let mut renamer = Renamer::new(&mut self.definer, renaming);
        let wanted = Wanted::new(&mut renamer, self.cx.store, &whole, &types);
        renamer.finish();
        grow(|| self.check_wanted(&actual, &wanted, site));
    }

    pub(super) fn check_wanted(&mut self, actual: &Mod, wanted: &Wanted, site: MemberSite) {
        let mut is_alike = true;
        for (own, def) in &wanted.defs {
            let Err(disparity) = self.fit_def(*own, def) else { continue };
            let namespace =
                if matches!(def.kind, DefKind::ModType(_)) { Namespace::ModuleType } else { Namespace::Type };
            let (defined_in, declared_in) = (self.def(*own).map(|own| own.home), Some(def.home));
            let member = Member { defined_in, declared_in, ..site.member(namespace, def.name) };
            self.report_member(site, member, Flaw::Differs(disparity));
            is_alike = false;
        }
        // Values are not compared once their types differ: that would only repeat the fault.
        if is_alike {
            self.comparing(|this| this.compare(actual, &wanted.ty, site));
        }
    }

    /// Runs `work`, which compares declarations: one level deeper, and solving even where equalities are written down.
    pub(super) fn comparing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let log = self.types.log.take();
        self.types.level += 1;
        let result = work(self);
        (self.types.level, self.types.log) = (self.types.level - 1, log);
        result
    }

    fn report_member(&mut self, site: MemberSite, member: Member, flaw: Flaw) {
        let member = Box::new(member);
        let problem = match (site.parameter_of, flaw) {
            (Some(functor), flaw) => {
                let functor = crate::dotted(functor.iter().copied());
                ModuleRule::ParameterNeedsMore { functor, member, is_missing: matches!(flaw, Flaw::Missing(_)) }.into()
            }
            (None, Flaw::Differs(disparity)) => Problem::Differs { member, disparity },
            (None, Flaw::Missing(ty)) => Problem::Missing { member, ty },
        };
        self.breach(site.span, problem);
    }

    /// The key of the item that a value or a type is written in.
    fn home_of(&self, entry: &Entry) -> Option<u64> {
        match entry {
            Entry::Value(value) => value.home(),
            Entry::Def(stamp) => self.def(*stamp).map(|def| def.home),
            _ => None,
        }
    }

    fn show_declared(&mut self, value: &Value) -> Shown {
        let ty = self.types.instance(&value.scheme)[0];
        self.printer().show(ty)
    }

    /// Compares a module with a module type whose types are already the module's.
    fn compare(&mut self, actual: &Mod, wanted: &ModTy, site: MemberSite) {
        let actual = self.force(actual);
        if fingerprint(&actual.ty) == fingerprint(wanted) {
            return;
        }
        match (&actual.ty, wanted) {
            (ModTy::Signature(actual), ModTy::Signature(wanted)) => {
                // A signature that is not known may declare a value again.
                let is_hidden = |binding: &Binding| {
                    wanted.scope.has_gaps()
                        && matches!(binding.key, Some((Namespace::Value, name)) if wanted.scope.members(Namespace::Value, name, None).doubt().is_some())
                };
                for binding in wanted.scope.visible().filter(|binding| !is_hidden(binding)) {
                    grow(|| self.compare_member(actual, binding, site));
                }
            }
            (ModTy::Functor(own), ModTy::Functor(wanted)) => self.compare_functors((actual.id, own), wanted, site),
            (ModTy::Unit(_) | ModTy::Unknown, _) | (_, ModTy::Unit(_) | ModTy::Unknown) => {}
            (ModTy::Abstract(_), _) | (_, ModTy::Abstract(_)) => self.breach(site.span, ModuleRule::AbstractModuleType),
            _ => self.breach(site.span, ModuleRule::OtherKind),
        }
    }

    fn compare_functors(&mut self, (id, actual): (Stamp, &Rc<Lazy<Functor>>), wanted: &Functor, site: MemberSite) {
        if actual.param.is_some() != wanted.param.is_some() {
            return self.breach(site.span, ModuleRule::OtherKindOfFunctor);
        }
        let arg = wanted.param.as_ref().map(|param| param.module());
        if let Some((arg, param)) = arg.as_ref().zip(actual.param.as_ref()) {
            let inner = match site.parameter_of {
                Some(_) => site,
                None => MemberSite { parameter_of: Some(site.modules), ..MemberSite::at(site.span) },
            };
            self.match_at(arg, &param.template, inner);
        }
        let result = match arg.as_ref().filter(|_| id != Stamp::UNKNOWN) {
            Some(arg) => self.definer.apply(&Mod { id, ty: ModTy::Functor(actual.clone()) }, arg),
            None => Mod::nameless(self.definer.result(actual, arg.as_ref(), Renaming::default())),
        };
        let declared = match wanted.origin {
            Some(_) => self.template(self.path, |this| this.definer.result(wanted, arg.as_ref(), Renaming::default())),
            None => wanted.result.clone(),
        };
        self.match_at(&result, &declared, site);
    }

    fn compare_member(&mut self, actual: &Signature, wanted: &Binding, site: MemberSite) {
        let Some((namespace, name)) = wanted.key else { return };
        // Constructors and fields are compared with their type, unless that is another module's.
        if matches!(wanted.entry, Entry::Unknown | Entry::Underived(_))
            || matches!(wanted.entry, Entry::Part(..)) && !wanted.borrowed
        {
            return;
        }
        let Some(own) = actual.scope.member(namespace, name) else {
            if !matches!(&wanted.entry, Entry::Value(value) if value.is_optional) {
                let ty = if let Entry::Value(value) = &wanted.entry { Some(self.show_declared(value)) } else { None };
                let member = Member { declared_in: self.home_of(&wanted.entry), ..site.member(namespace, name) };
                self.report_member(site, member, Flaw::Missing(ty));
            }
            return;
        };
        let agrees = match (&own, &wanted.entry) {
            (Entry::Value(own), Entry::Value(wanted))
                if wanted.external.is_some() && own.external != wanted.external =>
            {
                false
            }
            (Entry::Value(own), Entry::Value(wanted)) => return self.compare_values(own, wanted, name, site),
            (Entry::Module(own), Entry::Module(target)) if wanted.borrowed => {
                return self.check_alias(own, target, name, site);
            }
            (Entry::Module(own), Entry::Module(wanted)) => {
                return self.compare(
                    own,
                    &wanted.ty,
                    MemberSite { modules: &[site.modules, &[name]].concat(), ..site },
                );
            }
            (&Entry::Def(own), &Entry::Def(wanted)) => self.is_same_def(own, wanted),
            (Entry::Extension(own), Entry::Extension(wanted)) => {
                (wanted.private || !own.private) && self.same_constructor(own, wanted)
            }
            (Entry::Class(own), Entry::Class(wanted)) if !own.is_partial && !wanted.is_partial => {
                self.same_class(own, wanted)
            }
            _ => true,
        };
        if !agrees {
            let (defined_in, declared_in) = (self.home_of(&own), self.home_of(&wanted.entry));
            let member = Member { defined_in, declared_in, ..site.member(namespace, name) };
            self.report_member(site, member, Flaw::Differs(Disparity::Contents));
        }
    }

    /// A signature's alias is met only by the module that it names.
    pub(super) fn check_alias(&mut self, own: &Mod, target: &Mod, name: Name, site: MemberSite) {
        if matches!((&own.ty, &target.ty), (ModTy::Unit(one), ModTy::Unit(other)) if one == other) {
            return;
        }
        let ids = [own, target].map(|module| self.force(module).id);
        if !self.types.may_be_one_module(ids) {
            let target = self.printer().path_of(ids[1]);
            self.breach(
                site.span,
                ModuleRule::NotTheAliased { member: Box::new(site.member(Namespace::Module, name)), target },
            );
        }
    }

    fn compare_values(&mut self, own: &Value, wanted: &Value, name: Name, site: MemberSite) {
        let has = self.instantiate(own);
        let declared = self.types.thaw(&wanted.scheme, Thaw { rigid: true, ..Thaw::default() }).roots[0];
        if let Err(clash) = self.unify(has, declared, Why::NONE) {
            self.report(site.span, Mend::ByHoleIn(clash.why), |this| {
                let parts = this.printer().parts(clash, [has, declared]);
                let has = this.instantiate(own);
                let (declared, mut printer) = (this.show_declared(wanted), this.printer());
                printer.shows_weak = true;
                let has = printer.show(has);
                let (defined_in, declared_in) = (own.home(), wanted.home());
                let member = Box::new(Member { defined_in, declared_in, ..site.member(Namespace::Value, name) });
                Problem::Signature { member, has, declared, parts }
            });
        }
    }

    /// Whether each module type matches the other.
    pub(super) fn are_equivalent(&mut self, first: &Template, second: &Template) -> bool {
        self.can_stand_for(first, second) && self.can_stand_for(second, first)
    }

    /// Whether a module of the first type is one of the second as it is, with the same members at run time.
    pub(super) fn can_stand_for(&mut self, first: &Template, second: &Template) -> bool {
        let (actual, span) = (Mod::nameless(first.ty.clone()), self.types.here);
        fingerprint(first) == fingerprint(second)
            || have_same_layout(&first.ty, &second.ty) && self.quietly(|this| this.match_module(&actual, second, span))
    }
}

/// The members that exist at run time, in order. `None` if they, or their order, are not all known.
fn layout(signature: &Signature) -> Option<Vec<&Binding>> {
    let is_known = |binding: &Binding| match &binding.entry {
        Entry::Value(value) => !value.is_derived,
        other => !matches!(other, Entry::Unknown | Entry::Gap(_)),
    };
    let at_run_time = |binding: &&Binding| match &binding.entry {
        Entry::Value(value) => value.external.is_none(),
        Entry::Class(class) => !class.is_type,
        Entry::Module(_) => !binding.borrowed,
        other => matches!(other, Entry::Extension(_)),
    };
    signature.scope.visible().all(is_known).then(|| signature.scope.visible().filter(at_run_time).collect())
}

fn have_same_layout(first: &ModTy, second: &ModTy) -> bool {
    let are_alike = |(x, y): (&&Binding, &&Binding)| match (&x.entry, &y.entry) {
        (Entry::Module(one), Entry::Module(other)) => x.key == y.key && grow(|| have_same_layout(&one.ty, &other.ty)),
        _ => x.key == y.key,
    };
    match (first, second) {
        (ModTy::Signature(x), ModTy::Signature(y)) => {
            layout(x).zip(layout(y)).is_none_or(|(x, y)| x.len() == y.len() && x.iter().zip(&y).all(are_alike))
        }
        (ModTy::Functor(x), ModTy::Functor(y)) => {
            let params = x.param.as_ref().zip(y.param.as_ref());
            have_same_layout(&x.result.ty, &y.result.ty)
                && params.is_none_or(|(x, y)| have_same_layout(&x.template.ty, &y.template.ty))
        }
        _ => true,
    }
}
