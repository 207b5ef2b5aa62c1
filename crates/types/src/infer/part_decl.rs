//! Declarations of fields and constructors, those of exceptions and other extensions too.

use std::rc::Rc;

use syntax::ast::{ConstructorArgs, ConstructorDecl, FieldDecl, Path, TypeParam};
use syntax::{Name, TextRange};

use super::report::Mend;
use super::{Infer, variance};
use crate::env::{Binding, Constructor, Def, DefKind, Entry, Field, Stamp};
use crate::ty::{Ty, Tys, Why};
use crate::{Namespace, Problem, TypeRule};

impl Infer<'_> {
    pub(super) fn fields(&mut self, decls: &[FieldDecl], record: Ty, types: &[Ty]) -> Rc<[Field]> {
        self.check_distinct_names(Namespace::Field, decls.iter().map(|field| field.name));
        let field = |(decl, &ty): (&FieldDecl, &Ty)| Field {
            name: decl.name.name,
            scheme: self.general_scheme(&[record, ty]),
            mutable: decl.mutable,
            is_optional: decl.is_optional,
        };
        decls.iter().zip(types).map(field).collect()
    }

    /// `None` when it is another name for one that is unknown.
    pub(super) fn constructor(&mut self, decl: &ConstructorDecl, own: Ty, private: bool) -> Option<Rc<Constructor>> {
        let name = decl.name.name;
        // A GADT's constructor has variables of its own.
        let outer = decl.result.map(|_| {
            let fresh = super::TypeVars { level: self.types.level, ..Default::default() };
            std::mem::replace(&mut self.type_vars, fresh)
        });
        if !decl.variables.is_empty() {
            decl.variables.iter().for_each(|&name| _ = self.new_variable(name));
            (self.type_vars.closed, self.type_vars.has_wildcards) = (true, true);
        }
        let mut roots: Tys = smallvec::smallvec![decl.result.map_or(own, |result| self.read_type(result))];
        if let Some(result) = decl.result {
            let [has, wanted] = [roots[0], own].map(|ty| self.types.expand(ty, Why::NONE).0);
            if self.types.stamp(has) != self.types.stamp(wanted) && !has.is_unknown() && !wanted.is_unknown() {
                self.breach(result, TypeRule::OtherResultType(name));
            }
        }
        match &decl.args {
            ConstructorArgs::Tuple(args) => roots.extend(self.read_types(args)),
            ConstructorArgs::Record(fields) => roots.push(self.inline_record(name, fields, roots[0], private)),
            ConstructorArgs::Rebind(path) => {
                let entry = self.lookup(Namespace::Constructor, path).ok()?;
                let other = self.constructor_of(&entry)?;
                let result = self.types.instance(&other.scheme)[0];
                let [has, wanted] = [result, own].map(|ty| {
                    let (end, _) = self.types.expand(ty, Why::NONE);
                    self.types.stamp(end)
                });
                if has.zip(wanted).is_some_and(|(has, wanted)| has != wanted) {
                    self.breach(path.span, TypeRule::RebindsOtherType(path.name));
                } else if other.private && !private {
                    self.breach(path.span, TypeRule::RebindsPrivate(path.name));
                }
                return Some(Rc::new(Constructor { name, ..Constructor::clone(&other) }));
            }
        }
        outer.into_iter().for_each(|outer| self.type_vars = outer);
        let scheme = self.general_scheme(&roots);
        let (is_gadt, has_record) = (decl.result.is_some(), matches!(decl.args, ConstructorArgs::Record(_)));
        Some(Rc::new(Constructor::new(name, scheme, is_gadt, has_record, private)))
    }

    /// A record type whose parameters are the variables of its fields.
    fn inline_record(&mut self, constructor: Name, decls: &[FieldDecl], result: Ty, private: bool) -> Ty {
        let types: Tys = decls.iter().map(|field| self.read_type(field.ty)).collect();
        let params = self.types.variables(&types);
        let owner = self.types.stamp(self.types.find(result)).and_then(|stamp| self.def(stamp));
        let name = Name::from(&format!("{}.{constructor}", owner.map_or("", |def| def.name.as_str())));
        let stamp = self.definer.stamp(self.path, name, 0);
        let own = self.types.con(stamp, &params);
        let kind = DefKind::Record(self.fields(decls, own, &types));
        self.definer.define(stamp, Def { kind, private, ..Def::new(name, self.path, params.len()) });
        own
    }

    /// Adds constructors to the type at `path`, or else to `exn`.
    pub(super) fn declare_extensions(
        &mut self,
        target: Option<(&Path, &[TypeParam])>,
        private: bool,
        decls: &[ConstructorDecl],
        span: TextRange,
    ) {
        let draft = self.definer.draft();
        let bindings = self.with_params(target.map_or(&[], |(_, params)| params), |this, params| {
            let own = match target {
                Some((path, written)) => this.extensible(
                    path,
                    (params, written),
                    private || decls.iter().all(|it| matches!(it.args, ConstructorArgs::Rebind(_))),
                    span,
                ),
                None => this.builtin(Stamp::EXN),
            };
            this.type_vars.closed = true;
            let mut bind = |decl: &ConstructorDecl| {
                let constructor = this.constructor(decl, own, private);
                for constructor in constructor.iter().filter(|_| !matches!(decl.args, ConstructorArgs::Rebind(_))) {
                    this.check_extension_variance(decl.name.span, constructor);
                    if constructor.is_gadt && !this.definer.is_redrafting() {
                        this.check_deducible(decl.name.span, &constructor.scheme, 1);
                    }
                }
                let entry = constructor.map_or(Entry::Unknown, Entry::Extension);
                Binding::new(Namespace::Constructor, decl.name.name, entry)
            };
            decls.iter().map(&mut bind).collect()
        });
        let sealed = self.definer.seal(draft, bindings);
        self.scope.extend(sealed);
    }

    fn extensible(
        &mut self,
        path: &Path,
        (params, written): (&[Ty], &[TypeParam]),
        private: bool,
        span: TextRange,
    ) -> Ty {
        let ty = self.named_type(path, None);
        let args = self.types.args(ty);
        if !ty.is_unknown() && args.len() != params.len() {
            self.report(span, Mend::Never, |_| Problem::TypeArity {
                name: path.name,
                takes: args.len(),
                given: params.len(),
            });
        }
        for (&arg, &param) in args.iter().zip(params) {
            let _ = self.types.unify(arg, param, Why::NONE);
        }
        match self.known(ty) {
            super::construct::Known::Anything(_) => {}
            super::construct::Known::Declared(stamp, def, _)
                if matches!(def.kind, DefKind::Extensible) && Some(stamp) == self.types.stamp(self.types.find(ty)) =>
            {
                if def.private && !private && !self.in_signature && !self.cx.options.interface {
                    self.breach(span, TypeRule::ExtendsPrivate(path.name));
                }
                if written
                    .iter()
                    .map(variance::promised)
                    .zip(&def.variance)
                    .any(|(promised, &own)| !promised.allows(own))
                {
                    self.breach(span, TypeRule::VarianceOfExtension(path.name));
                }
            }
            _ => self.breach(span, TypeRule::NotExtensible(path.name)),
        }
        ty
    }
}
