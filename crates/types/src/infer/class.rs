//! Classes. A class's type is a function from its parameters to the type of self.

use std::rc::Rc;

use syntax::ast::{ClassBinding, ClassExpr, Path, TypeId};

use super::Infer;
use super::object::SelfType;
use super::pattern::PatternBinds;
use super::report::Mend;
use super::value::BoundIn;
use crate::Cause;
use crate::env::{Binding, Class, Def, Entry, Stamp};
use crate::ty::{Frozen, Scheme, Ty, Tys, Why};
use crate::{Namespace, Problem, grow};

impl Infer<'_> {
    /// Inside their own definitions, the classes of a group and their types are unknown.
    pub(super) fn declare_classes<Body>(
        &mut self,
        classes: &[ClassBinding<Body>],
        rule: fn(&mut Self, &Body, &mut SelfType) -> Ty,
    ) {
        let (draft, start) = (self.definer.draft(), self.scope.len());
        let mut stamps = Vec::new();
        for class in classes {
            let (name, arity) = (class.name.name, class.params.len());
            let stamp = self.definer.stamp(self.path, name, 0);
            let mut nodes = vec![Frozen::Var; arity];
            nodes.extend(self.types.unknown(Cause::Unmodelled, class.name.span).as_unknown().map(Frozen::Unknown));
            let scheme = Rc::new(Scheme::new(nodes.into(), (0..=arity as u32).collect(), arity + 1));
            self.definer.define(stamp, Def { scheme, ..Def::new(name, self.path, arity) });
            self.bind(Namespace::Type, name, Entry::Def(stamp));
            self.bind(Namespace::Class, name, Entry::Unknown);
            stamps.push(stamp);
        }
        let (mut bindings, mut defs) = (Vec::new(), Vec::new());
        for (class, &stamp) in classes.iter().zip(&stamps) {
            let (typed, def) = self.class(class, stamp, rule);
            let entry = Entry::Class(Rc::new(typed));
            self.bind(Namespace::Class, class.name.name, entry.clone());
            bindings.push(Binding::new(Namespace::Type, class.name.name, Entry::Def(stamp)));
            bindings.push(Binding::new(Namespace::Class, class.name.name, entry));
            defs.push((stamp, def));
        }
        defs.into_iter().for_each(|(stamp, def)| self.definer.define(stamp, def));
        self.scope.truncate(start);
        let sealed = self.definer.seal(draft, bindings);
        self.scope.extend(sealed);
    }

    fn class<Body>(
        &mut self,
        class: &ClassBinding<Body>,
        object: Stamp,
        rule: fn(&mut Self, &Body, &mut SelfType) -> Ty,
    ) -> (Class, Def) {
        self.with_params(&class.params, |this, params| {
            let mut own = this.new_self();
            let constructor = rule(this, &class.body, &mut own);
            let members = own.members.iter().map(|&(_, ty)| ty);
            let roots: Tys = [own.ty, constructor].into_iter().chain(params.iter().copied()).chain(members).collect();
            let scheme = this.general_scheme(&roots);
            let closed = this.types.instance(&scheme);
            this.close_object(closed[0], own.is_partial);
            let roots: Tys = closed[2..][..params.len()].iter().copied().chain([closed[0]]).collect();
            let def = Def { scheme: this.general_scheme(&roots), ..Def::new(class.name.name, this.path, params.len()) };
            let variance = super::variance::computed(&this.types, &def).map_or(def.variance.clone(), Vec::into);
            let members = own.members.iter().map(|&(member, _)| member).collect();
            let typed = Class { scheme, members, object, is_virtual: class.is_virtual, is_partial: own.is_partial };
            (typed, Def { variance, ..def })
        })
    }

    /// Makes `own` an instance of the class at `path`, and gives that class's type.
    pub(super) fn class_instance(&mut self, path: &Path, args: &[TypeId], own: &mut SelfType) -> Ty {
        let given = self.read_types(args);
        let Ok(Entry::Class(class)) = self.lookup(Namespace::Class, path) else {
            own.is_partial = true;
            return self.types.unknown(Cause::UnknownName, path.span);
        };
        let roots = self.types.instance(&class.scheme);
        let (params, members) = roots[2..].split_at(roots.len() - 2 - class.members.len());
        if params.len() != given.len() {
            self.report(path.span, Mend::Never, |_| Problem::TypeArity {
                name: path.name,
                takes: params.len(),
                given: given.len(),
            });
        }
        params.iter().zip(given).zip(args).for_each(|((&param, ty), &arg)| self.agree(ty, param, Some(arg.node())));
        self.agree(roots[0], own.ty, None);
        for (&member, &ty) in class.members.iter().zip(members) {
            self.add_member(own, member, ty, None);
        }
        own.is_partial |= class.is_partial;
        roots[1]
    }

    pub(super) fn infer_class(&mut self, class: &ClassExpr, own: &mut SelfType) -> Ty {
        self.scoped(|this| grow(|| this.infer_class_kind(class, own)))
    }

    fn infer_class_kind(&mut self, class: &ClassExpr, own: &mut SelfType) -> Ty {
        match class {
            ClassExpr::Path { name, args } => self.class_instance(name, args, own),
            ClassExpr::Object(body) => {
                self.check_object_body(body, own);
                own.ty
            }
            &ClassExpr::Fun { label, default, pat, ref body } => {
                let (param, mut bound) = (self.types.fresh(), PatternBinds::default());
                let ty = self.infer_parameter(pat, label, default, param);
                self.check_lone_pattern(pat, ty, &mut bound);
                self.bind_all(&bound, BoundIn::Parameter);
                let result = self.infer_class(body, own);
                self.types.arrow(label, param, result)
            }
            ClassExpr::Apply { class, args } => {
                let ty = self.infer_class(class, own);
                args.first().map_or(ty, |first| self.infer_call(first.value, first.value, ty, args, Why::NONE))
            }
            ClassExpr::Let { recursive, bindings, body } => {
                self.check_bindings(*recursive, bindings, BoundIn::Expression);
                self.infer_class(body, own)
            }
            ClassExpr::Constraint { class, ty } => {
                let mut hidden = SelfType { members: Vec::new(), ..own.clone() };
                let actual = self.infer_class(class, &mut hidden);
                let declared = self.read_class_type(ty, own);
                if !hidden.is_partial && !own.is_partial {
                    self.agree(actual, declared, None);
                }
                declared
            }
            ClassExpr::Open { module, body } => {
                self.open_path(module);
                self.infer_class(body, own)
            }
            ClassExpr::Opaque => {
                own.is_partial = true;
                self.types.unknown(Cause::Extension, self.cx.item.decl.span)
            }
        }
    }
}
