//! Names and values that are there although no text of the user defines them.

use std::rc::Rc;

use syntax::ast::{Decl, DeclKind, Declared, Derived, ExprId, PatId, TypeDecl, TypeId};
use syntax::{Name, TextRange};

use super::Infer;
use super::mod_path::dotted;
use super::pattern::PatternBinds;
use super::report::Mend;
use crate::env::{Binding, Doubt, Entry, Gap, Signature};
use crate::ty::{Ty, Why};
use crate::{Cause, Namespace, Problem};

/// No program can write it, and it is near to no name that one can.
fn underived(name: Name) -> Name {
    Name::from(&format!("{name} (not derived)"))
}

impl Infer<'_> {
    pub(super) fn declare_unknown(&mut self, declared: &Declared) {
        let groups = [
            (Namespace::Value, &declared.values),
            (Namespace::Type, &declared.types),
            (Namespace::Type, &declared.classes),
            (Namespace::Constructor, &declared.constructors),
            (Namespace::Field, &declared.fields),
            (Namespace::Module, &declared.modules),
            (Namespace::ModuleType, &declared.module_types),
            (Namespace::Class, &declared.classes),
        ];
        if declared.opens {
            self.scope.push(Binding::gap(Doubt::Syntax, true));
        }
        for (namespace, names) in groups {
            names.iter().for_each(|&name| self.bind(namespace, name, Entry::Unknown));
        }
    }

    /// What an unknown deriver leaves open. It is asked before the declaration hides the older types of its names.
    pub(super) fn deriver_gap(&mut self, decl: &Decl) -> Option<Gap> {
        let doubt = Doubt::Deriver(decl.derived.as_ref()?.unknown?);
        let types = if let DeclKind::Types { decls, .. } = &decl.kind { &decls[..] } else { &[] };
        let older = |decl: &TypeDecl| match self.search(Namespace::Type, decl.name.name).visible()[..] {
            [Entry::Def(stamp)] => Some(stamp),
            _ => None,
        };
        Some(Gap { doubt, namesakes: types.iter().filter_map(older).collect() })
    }

    pub(super) fn derive(&mut self, derived: &Derived, gap: Option<Gap>) {
        for path in &derived.needs {
            let faults = self.findings.faults.len();
            if self.resolve(Namespace::Value, path).is_empty() {
                let name = dotted(&path.modules, Some(path.name));
                self.report(path.span, Mend::Never, |_| Problem::NotDerived(name));
            } else {
                self.findings.faults.truncate(faults);
            }
        }
        self.scope.extend(gap.map(|gap| Binding::nameless(Entry::Gap(gap), true)));
        let start = self.scope.len();
        derived.decls.iter().for_each(|decl| self.blamelessly(decl.span, |this| this.check_decl(decl)));
        for mut binding in self.scope.split_off(start) {
            if let Entry::Value(value) = &mut binding.entry {
                Rc::make_mut(value).is_derived = true;
            }
            self.scope.push(binding);
        }
        for &(name, library) in &derived.absent {
            self.bind(Namespace::Value, underived(name), Entry::Underived(library));
        }
    }

    /// The library whose preprocessor would define a name that is unbound in `parent`, or else in scope.
    pub(super) fn missing_preprocessor(&mut self, parent: Option<&Signature>, name: Name) -> Option<Name> {
        let found = match parent {
            Some(parent) => parent.scope.member(Namespace::Value, underived(name)),
            None => self.candidates(Namespace::Value, underived(name)).pop(),
        };
        if let Some(Entry::Underived(library)) = found { Some(library) } else { None }
    }

    /// Runs `work` on made-up text. A library that such text names may be missing, or of another version.
    pub(super) fn blamelessly<T>(&mut self, span: TextRange, work: impl FnOnce(&mut Self) -> T) -> T {
        let (faults, result) = (self.findings.faults.len(), work(self));
        if self.findings.faults.drain(faults..).len() > 0 {
            self.types.unknown(Cause::UnknownName, span);
        }
        result
    }

    /// A made-up type, in which `'t` is `subject`.
    pub(super) fn given_type(&mut self, subject: Option<Ty>, ty: TypeId) -> Ty {
        let subject = subject.map(|subject| (Name::from("t"), subject));
        self.with_type_vars(false, |this| {
            this.types.disturb();
            this.type_vars.level = this.types.level;
            this.type_vars.named.extend(subject);
            let ty = this.blamelessly(this.span(ty), |this| this.read_type(ty));
            // A library that is missing could have fixed any variable.
            let mut unknown = None;
            this.types.walk_apart(ty, |types, part| {
                unknown = unknown.or(part.is_unknown().then_some(part));
                let methods: Vec<Ty> =
                    types.row(part).iter().flat_map(|row| &row.fields).map(|&(_, ty)| types.find(ty)).collect();
                types.called.extend(methods);
            });
            unknown.into_iter().for_each(|unknown| _ = this.types.unify(ty, unknown, Why::NONE));
            ty
        })
    }

    pub(super) fn check_given(&mut self, id: ExprId, subject: Option<TypeId>, ty: TypeId, expected: Ty) {
        let subject = subject.map(|subject| self.read_type(subject));
        let ty = self.given_type(subject, ty);
        self.expect(id, ty, expected);
    }

    pub(super) fn check_given_pattern(
        &mut self,
        id: PatId,
        (ty, parts): (TypeId, &[PatId]),
        expected: Ty,
        bound: &mut PatternBinds,
    ) {
        let (types, given) = (self.types.fresh_many(parts.len()), self.given_type(None, ty));
        let whole = self.types.fresh();
        let wanted = self.arrows_to(&types, whole);
        self.expect(id, given, wanted);
        self.expect(id, whole, expected);
        self.check_subpatterns(parts, &types, None, bound);
    }
}
