//! Checking a module against a module type.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::{Name, TextRange};

use super::Infer;
use super::report::Mend;
use crate::env::{Bound, Def, DefKind, Entry, Functor, ModTy, Renamer, Renaming, Stamp, Template, Value};
use crate::ty::{Thaw, Why};
use crate::{Cause, ModuleRule, Namespace, Problem, fingerprint, grow};

/// A declared type, and the module's type of that name.
pub(super) type Pairs = Vec<(Stamp, Stamp)>;

/// Adds the types that the functors of a module declare.
pub(super) fn functor_types(ty: &ModTy, found: &mut FxHashSet<Stamp>) {
    match ty {
        ModTy::Functor(functor) => {
            found.extend(functor.param.iter().chain([&functor.result]).flat_map(|it| it.bound.iter()))
        }
        ModTy::Signature(signature) => {
            for binding in signature.scope.bindings().iter().filter(|binding| !binding.borrowed) {
                if let Entry::Module(inner) = &binding.entry {
                    functor_types(inner, found);
                }
            }
        }
        _ => {}
    }
}

/// Whether two module types that declare the same have the same layout at run time.
pub(super) fn have_same_order(first: &ModTy, second: &ModTy) -> bool {
    let at_run_time = |binding: &&crate::env::Binding| match &binding.entry {
        Entry::Value(value) => value.external.is_none(),
        Entry::Class(class) => !class.is_type,
        Entry::Module(_) => !binding.borrowed,
        other => matches!(other, Entry::Extension(_)),
    };
    match (first, second) {
        (ModTy::Signature(x), ModTy::Signature(y))
            if first.outline().is_some() && first.outline() == second.outline() =>
        {
            let is_shared = |it: &&crate::env::Binding| {
                it.key.is_some_and(|(namespace, name)| {
                    [x, y].iter().all(|side| side.scope.named(namespace, name).is_some_and(|it| at_run_time(&it)))
                })
            };
            x.scope.visible().filter(is_shared).zip(y.scope.visible().filter(is_shared)).all(|(x, y)| {
                x.key == y.key
                    && match (&x.entry, &y.entry) {
                        (Entry::Module(x), Entry::Module(y)) => have_same_order(x, y),
                        _ => true,
                    }
            })
        }
        (ModTy::Functor(x), ModTy::Functor(y)) => {
            have_same_order(&x.result.ty, &y.result.ty)
                && x.param.as_ref().zip(y.param.as_ref()).is_none_or(|(x, y)| have_same_order(&x.ty, &y.ty))
        }
        _ => true,
    }
}

/// Where a member is, for messages.
#[derive(Clone, Copy)]
pub(super) struct MemberSite<'a> {
    span: TextRange,
    prefix: &'a str,
}

impl MemberSite<'_> {
    pub(super) fn at(span: TextRange) -> Self {
        Self { span, prefix: "" }
    }
}

impl Infer<'_> {
    /// Checks the whole file against its interface.
    pub(super) fn match_interface(&mut self, interface: &Template) {
        let Some(frame) = self.cx.frames.last() else { return };
        let actual = ModTy::Signature(crate::env::Signature::new(frame.scope.bindings()[..frame.len].iter().cloned()));
        self.match_module(&actual, interface, self.cx.item.decl.span);
    }

    pub(super) fn match_module(&mut self, actual: &ModTy, declared: &Template, span: TextRange) -> Pairs {
        self.match_at(actual, declared, MemberSite::at(span))
    }

    /// The body of a recursive module may mention its own types by their declared names.
    pub(super) fn match_recursive(&mut self, actual: &ModTy, declared: &Template, span: TextRange) -> Pairs {
        let mut pairs = Pairs::new();
        self.pair(actual, &declared.ty, &declared.bound, &mut pairs);
        self.forward(&pairs);
        let site = MemberSite::at(span);
        // A type with constructors or fields is a new one, so it is no abbreviation, and has those that are declared.
        let differs = |&(declared, own): &(Stamp, Stamp)| {
            let (declared, own) = self.def(declared).zip(self.def(own))?;
            let is_new = !own.part_names().is_empty() && !own.has_manifest();
            let is_other = !declared.part_names().is_empty()
                && declared.part_names() != own.part_names()
                && !own.part_names().is_empty();
            let is_abbreviation = declared.has_manifest()
                && !declared.is_manifest_optional
                && !declared.scheme.has_unknown()
                && declared.scheme.root_stamp(declared.arity()).is_none_or(|it| it.is_predefined());
            (is_new && is_abbreviation || is_other).then_some(declared.name)
        };
        match pairs.iter().find_map(differs) {
            Some(name) => self.report_difference(Namespace::Type, name, site),
            None => self.compare(actual, &declared.ty, site),
        }
        self.types.forwarded.clear();
        pairs
    }

    /// Makes each declared type stand for the module's own, unless that stands for it.
    fn forward(&mut self, pairs: &Pairs) {
        for &(declared, own) in pairs {
            let is_anchored = self.def(own).is_some_and(|def| def.renames() == Some(declared));
            if declared != own && !is_anchored {
                self.types.forwarded.insert(declared, own);
            }
        }
    }

    /// Compares the types of all modules of a `module rec` with their declarations, each seeing what the others are.
    pub(super) fn check_recursive_definitions(&mut self, modules: &[(Pairs, TextRange)]) {
        modules.iter().for_each(|(pairs, _)| self.forward(pairs));
        let log = self.types.log.take();
        self.types.level += 1;
        for (pairs, span) in modules {
            for &(declared, own) in pairs.iter().filter(|(declared, own)| declared != own) {
                let is_plain = |def: &Rc<Def>| {
                    !def.private && def.private_row().is_none() && !matches!(def.kind, DefKind::ModType(_))
                };
                if let Some(def) =
                    self.def(declared).filter(is_plain).filter(|def| def.has_manifest() || !def.part_names().is_empty())
                {
                    self.check_definition(own, &def, MemberSite::at(*span));
                }
            }
        }
        (self.types.level, self.types.log) = (self.types.level - 1, log);
        self.types.forwarded.clear();
    }

    /// Reports each name that `declared` has and `actual` lacks. Their types are not compared.
    pub(super) fn check_names(&mut self, actual: &ModTy, declared: &ModTy, span: TextRange) {
        match (self.force(actual), declared) {
            (ModTy::Signature(actual), ModTy::Signature(declared)) => {
                for binding in
                    declared.scope.visible().filter(|it| !matches!(it.entry, Entry::Unknown | Entry::Part(..)))
                {
                    let Some((namespace, name)) = binding.key else { continue };
                    match (actual.scope.member(namespace, name), &binding.entry) {
                        (Some(Entry::Module(own)), Entry::Module(inner)) => {
                            grow(|| self.check_names(&own, inner, span))
                        }
                        (None, _) => {
                            self.report(span, Mend::Never, |_| Problem::Missing { namespace, name: name.to_string() })
                        }
                        _ => {}
                    }
                }
            }
            (ModTy::Signature(_), ModTy::Functor(_)) | (ModTy::Functor(_), ModTy::Signature(_)) => {
                self.breach(span, ModuleRule::OtherKind)
            }
            _ => {}
        }
    }

    pub(super) fn match_at(&mut self, actual: &ModTy, declared: &Template, site: MemberSite) -> Pairs {
        let mut pairs = Pairs::new();
        self.pair(actual, &declared.ty, &declared.bound, &mut pairs);
        let mut map = self.with_rows(&pairs, site.span);
        // What `F(A).t` is, where `F` is declared beside it, is not worked out again for the module's own `F`.
        for &stamp in declared.bound.iter().filter(|_| !matches!(actual, ModTy::Unknown)) {
            let is_dependent = |def: Rc<Def>| {
                !def.has_manifest()
                    && def.applied.as_ref().is_some_and(|it| !it.is_partial && declared.bound.contains(&it.origin))
            };
            if !map.contains_key(&stamp) && self.def(stamp).is_some_and(is_dependent) {
                map.insert(stamp, Stamp::UNKNOWN);
                self.types.unknown(Cause::Unmodelled, site.span);
            }
        }
        let mut renamer = Renamer::new(
            &mut self.definer,
            Renaming { bound: vec![declared.bound.clone()], map, ..Renaming::default() },
        );
        let wanted = renamer.module(&declared.ty);
        let store = self.cx.store;
        let defs: Vec<(Def, Stamp)> =
            pairs.iter().filter_map(|&(old, own)| Some((renamer.def(&*store.get(old)?), own))).collect();
        renamer.finish();
        let log = self.types.log.take();
        self.types.level += 1;
        // Values are not compared once their types differ: that would only repeat the fault.
        if defs.iter().filter(|(def, own)| !self.check_definition(*own, def, site)).count() == 0 {
            self.compare(actual, &wanted, site);
        }
        self.types.level -= 1;
        self.types.log = log;
        pairs
    }

    /// The pairs, with the unknown type for the rest of each private row among them.
    pub(super) fn with_rows(&mut self, pairs: &Pairs, span: TextRange) -> FxHashMap<Stamp, Stamp> {
        let mut map: FxHashMap<Stamp, Stamp> = pairs.iter().copied().collect();
        for &(declared, own) in pairs {
            if let Some(row) = self.def(declared).and_then(|def| def.private_row()).filter(|_| declared != own) {
                map.insert(row, Stamp::UNKNOWN);
                self.types.unknown(Cause::Unmodelled, span);
            }
        }
        map
    }

    /// Finds the module's type for each of `bound` that `declared` names.
    pub(super) fn pair(&mut self, actual: &ModTy, declared: &ModTy, bound: &Bound, pairs: &mut Pairs) {
        let ModTy::Signature(declared) = declared else { return };
        let actual = self.force(actual);
        for binding in declared.scope.visible() {
            let (Some((namespace, name)), Entry::Def(_) | Entry::Module(_)) = (binding.key, &binding.entry) else {
                continue;
            };
            if matches!(binding.entry, Entry::Module(ModTy::Unit(_))) {
                continue;
            }
            let found =
                if let ModTy::Signature(actual) = &actual { actual.scope.member(namespace, name) } else { None };
            match (&binding.entry, found) {
                (&Entry::Def(stamp), found)
                    if bound.contains(&stamp) && pairs.iter().all(|(known, _)| *known != stamp) =>
                {
                    let Some(def) =
                        self.def(stamp).filter(|def| def.applied.is_none() || !def.has_manifest() || found.is_some())
                    else {
                        continue;
                    };
                    match found {
                        Some(Entry::Def(own)) => pairs.push((stamp, own)),
                        _ if def.has_manifest() => {}
                        _ => pairs.push((stamp, Stamp::UNKNOWN)),
                    }
                }
                (Entry::Module(inner), Some(Entry::Module(own))) => grow(|| self.pair(&own, inner, bound, pairs)),
                (Entry::Module(inner), _) => grow(|| self.pair(&ModTy::Unknown, inner, bound, pairs)),
                _ => {}
            }
        }
    }

    pub(super) fn report_difference(&mut self, namespace: Namespace, name: Name, site: MemberSite) {
        self.report(site.span, Mend::Never, |_| Problem::Differs { namespace, name: format!("{}{name}", site.prefix) });
    }

    /// Compares a module with a module type whose types are already the module's.
    fn compare(&mut self, actual: &ModTy, wanted: &ModTy, site: MemberSite) {
        if fingerprint(actual) == fingerprint(wanted) {
            return;
        }
        match (self.force(actual), self.force(wanted)) {
            (ModTy::Signature(actual), ModTy::Signature(wanted)) if actual.fingerprint != wanted.fingerprint => {
                for binding in wanted.scope.visible().filter(|it| !matches!(it.entry, Entry::Unknown | Entry::Part(..)))
                {
                    let Some((namespace, name)) = binding.key else { continue };
                    match actual.scope.member(namespace, name) {
                        Some(own) => grow(|| self.compare_member(&own, &binding.entry, (namespace, name), site)),
                        None => self.report(site.span, Mend::Never, |_| Problem::Missing {
                            namespace,
                            name: format!("{}{name}", site.prefix),
                        }),
                    }
                }
            }
            (ModTy::Functor(actual), ModTy::Functor(wanted)) => self.compare_functors(&actual, &wanted, site),
            (ModTy::Abstract(own), ModTy::Abstract(wanted)) if own == wanted => {}
            (ModTy::Abstract(_), ModTy::Abstract(_) | ModTy::Functor(_))
            | (ModTy::Signature(_) | ModTy::Functor(_), ModTy::Abstract(_)) => {
                self.breach(site.span, ModuleRule::AbstractModuleType);
            }
            (ModTy::Signature(_), ModTy::Functor(_)) | (ModTy::Functor(_), ModTy::Signature(_)) => {
                self.breach(site.span, ModuleRule::OtherKind);
            }
            _ => {}
        }
    }

    fn compare_functors(&mut self, actual: &Rc<Functor>, wanted: &Functor, site: MemberSite) {
        if actual.param.is_some() != wanted.param.is_some() {
            return self.breach(site.span, ModuleRule::OtherKindOfFunctor);
        }
        let arg = wanted.param.as_ref().map(|param| &param.ty);
        let result = self.apply_functor(&ModTy::Functor(actual.clone()), arg, Name::default(), site.span);
        self.match_at(&result, &wanted.result, site);
    }

    fn compare_member(&mut self, own: &Entry, wanted: &Entry, (namespace, name): (Namespace, Name), site: MemberSite) {
        let agrees = match (own, wanted) {
            (Entry::Value(own), Entry::Value(wanted))
                if wanted.external.is_some() && own.external != wanted.external =>
            {
                false
            }
            (Entry::Value(own), Entry::Value(wanted)) => return self.compare_values(own, wanted, name, site),
            (Entry::Module(own), Entry::Module(wanted)) => {
                return self.compare(own, wanted, MemberSite { prefix: &format!("{}{name}.", site.prefix), ..site });
            }
            (&Entry::Def(own), &Entry::Def(wanted)) if namespace == Namespace::Type && own != wanted => {
                let arities = self.def(own).zip(self.def(wanted)).map(|(own, wanted)| (own.arity(), wanted.arity()));
                arities.is_none_or(|(arity, other)| {
                    let params: Vec<_> = (0..arity).map(|_| self.types.fresh()).collect();
                    let [own, wanted] = [own, wanted].map(|stamp| self.types.con(stamp, &params));
                    arity == other && self.types.unify(own, wanted, Why::NONE).is_ok()
                })
            }
            (Entry::Extension(own), Entry::Extension(wanted)) => {
                (wanted.private || !own.private) && self.same_constructor(own, wanted)
            }
            (Entry::Class(own), Entry::Class(wanted)) if !own.is_partial && !wanted.is_partial => {
                self.same_class(own, wanted)
            }
            _ => true,
        };
        if !agrees {
            self.report_difference(namespace, name, site);
        }
    }

    fn compare_values(&mut self, own: &Value, wanted: &Value, name: Name, site: MemberSite) {
        let has = self.instantiate(own);
        let declared = self.types.thaw(&wanted.scheme, Thaw { rigid: true, ..Thaw::default() }).roots[0];
        if let Err(clash) = self.types.unify(has, declared, Why::NONE) {
            self.report(site.span, Mend::ByHoleIn(clash.why), |this| {
                let parts = this.printer().parts(clash, [has, declared]);
                let has = this.instantiate(own);
                let declared = this.types.instance(&wanted.scheme)[0];
                let ([has], [declared]) = (this.show([has]), this.show([declared]));
                Problem::Signature { name: format!("{}{name}", site.prefix), has, declared, parts }
            });
        }
    }
}
