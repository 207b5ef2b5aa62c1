//! Classes. A class's type is a function from its parameters to the type of self.

use std::rc::Rc;

use syntax::Name;
use syntax::ast::{ClassBinding, ClassExpr, ClassType, Expr, Path, TypeExpr, TypeId};

use super::Infer;
use super::object::SelfType;
use super::pattern::PatternBinds;
use super::report::Mend;
use super::value::BoundIn;
use crate::env::{Binding, Class, ClassMember, Def, Entry, MemberKind, Stamp};
use crate::ty::{Frozen, Scheme, Thaw, Ty, Tys, Why};
use crate::{Cause, ClassRule, Namespace, Problem, grow};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ClassKind {
    Definition,
    /// `class c : …` in a signature.
    Specification,
    Type,
}

/// The classes that are being defined together.
#[derive(Default)]
pub(super) struct ClassGroup {
    /// Their types.
    pub stamps: Vec<Stamp>,
    /// One of their bodies names one of them.
    pub is_recursive: bool,
    /// The one whose body is being typed, with its parameters.
    pub present: Option<(Stamp, Tys)>,
}

type Rule<'a, Body> = fn(&mut Infer<'a>, &Body, &mut SelfType) -> Ty;

impl<'a> Infer<'a> {
    /// A group that names its own classes is typed twice: first with them unknown, then with what that gave.
    pub(super) fn declare_classes<Body>(
        &mut self,
        classes: &[ClassBinding<Body>],
        kind: ClassKind,
        rule: Rule<'a, Body>,
    ) {
        let (draft, start) = (self.definer.draft(), self.scope.len());
        let mut stamps = Vec::new();
        let unchecked = self.types.unchecked.clone();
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
        let item = self.cx.item;
        let is_own = |path: &Path| path.modules.is_empty() && classes.iter().any(|class| class.name.name == path.name);
        let is_recursive = item.ids().any(|id| match (item.as_expr(id), item.as_type(id)) {
            (Some(Expr::New(path)), _)
            | (_, Some(TypeExpr::Constr { name: path, .. } | TypeExpr::Class { name: path, .. })) => is_own(path),
            _ => false,
        });
        let outer =
            std::mem::replace(&mut self.classes, ClassGroup { stamps: stamps.clone(), is_recursive, present: None });
        if is_recursive {
            self.quietly(|this| drop(this.class_group(classes, &stamps, kind, rule)));
        } else {
            self.types.unchecked = unchecked;
        }
        let bindings = self.class_group(classes, &stamps, kind, rule);
        self.classes = outer;
        self.scope.truncate(start);
        let sealed = self.definer.seal(draft, bindings);
        self.scope.extend(sealed);
    }

    fn class_group<Body>(
        &mut self,
        classes: &[ClassBinding<Body>],
        stamps: &[Stamp],
        kind: ClassKind,
        rule: Rule<'a, Body>,
    ) -> Vec<Binding> {
        let (mut bindings, mut defs) = (Vec::new(), Vec::new());
        for (class, &stamp) in classes.iter().zip(stamps) {
            let (typed, def) = self.class(class, stamp, kind, rule);
            let entry = Entry::Class(Rc::new(typed.into()));
            self.bind(Namespace::Class, class.name.name, entry.clone());
            bindings.push(Binding::new(Namespace::Type, class.name.name, Entry::Def(stamp)));
            bindings.push(Binding::new(Namespace::Class, class.name.name, entry));
            defs.push((stamp, def));
        }
        defs.into_iter().for_each(|(stamp, def)| self.definer.define(stamp, def));
        bindings
    }

    fn class<Body>(
        &mut self,
        class: &ClassBinding<Body>,
        object: Stamp,
        kind: ClassKind,
        rule: Rule<'a, Body>,
    ) -> (Class, Def) {
        self.with_params(&class.params, |this, params| {
            let (mut own, unchecked) = (this.new_self(), this.types.unchecked.len());
            this.classes.present = Some((object, params.into()));
            let constructor = this.with_open_self(&mut own, |this, own| rule(this, &class.body, own));
            this.publish_called(&mut own);
            if !class.is_virtual {
                this.check_called_methods(&own);
            }
            let undefined = this.undefined(&own, class.is_virtual);
            if !class.is_virtual && !undefined.is_empty() && kind != ClassKind::Type
                || !class.is_virtual && undefined.iter().any(|(_, is_method)| *is_method)
            {
                this.report(class.name.span, Mend::Never, |_| {
                    Problem::Undefined(undefined.iter().map(|(name, _)| *name).collect())
                });
            }
            if !own.is_partial
                && this.types.unchecked.len() == unchecked
                && !this.types.whys.has_doubts()
                && !this.findings.is_failing
                && this.cx.holes.is_empty()
                && this.findings.faults.is_empty()
            {
                this.check_bound_variables(class.name.span, &own, params, constructor);
            }
            let members = own.members.iter().map(|&(_, ty)| ty);
            let roots: Tys = [own.ty, constructor].into_iter().chain(params.iter().copied()).chain(members).collect();
            let scheme = this.general_scheme(&roots);
            let closed = this.types.instance(&scheme);
            this.close_object(closed[0], own.is_partial);
            if !own.is_partial && this.classes.is_recursive {
                this.types.close_unmodelled_row(closed[0]);
            }
            let roots: Tys = closed[2..][..params.len()].iter().copied().chain([closed[0]]).collect();
            let def = Def { scheme: this.general_scheme(&roots), ..Def::new(class.name.name, this.path, params.len()) };
            let variance = super::variance::computed(&this.types, &def).map_or(def.variance.clone(), Vec::into);
            let members = own.members.iter().map(|&(member, _)| member).collect();
            let (is_virtual, is_type, is_partial) = (class.is_virtual, kind == ClassKind::Type, own.is_partial);
            (
                Class { scheme, members, object, is_virtual, is_type, undefined: undefined.into(), is_partial },
                Def { variance, ..def },
            )
        })
    }

    /// Whether a module's class is what a signature declares.
    pub(super) fn same_class(&mut self, own: &Class, wanted: &Class) -> bool {
        let (has, declared) = (
            self.types.instance(&own.scheme),
            self.types
                .thaw(
                    &wanted.scheme,
                    Thaw { rigid: !wanted.is_type && !wanted.scheme.has_unknown(), ..Thaw::default() },
                )
                .roots,
        );
        let params = |class: &Class| class.scheme.roots - class.members.len();
        let has_members = wanted.members.iter().enumerate().all(|(index, member)| {
            let found = own.members.iter().position(|it| {
                it.name == member.name
                    && (it.kind == member.kind
                        || it.kind == MemberKind::Variable { mutable: true }
                            && member.kind != MemberKind::PrivateMethod)
            });
            found.is_some_and(|at| {
                self.types.unify(has[params(own) + at], declared[params(wanted) + index], Why::NONE).is_ok()
            }) || found.is_none() && member.kind == MemberKind::PrivateMethod
        });
        let is_free = |class: &Class, root: usize| class.scheme.nodes[class.scheme.edges[root] as usize] == Frozen::Var;
        let has_constraints = own.scheme.has_unknown()
            || wanted.scheme.has_unknown()
            || (2..params(own).min(params(wanted))).all(|root| is_free(wanted, root) || !is_free(own, root));
        // A class is also a class type, which says nothing of its parameters.
        let compared = if wanted.is_type { 0 } else { 1 };
        (wanted.is_virtual || !own.is_virtual)
            && has_constraints
            && has_members
            && params(own) == params(wanted)
            && (2..params(own)).all(|root| self.types.unify(has[root], declared[root], Why::NONE).is_ok())
            && self.types.unify(has[compared], declared[compared], Why::NONE).is_ok()
    }

    pub(super) fn is_in_group(&self, path: &Path) -> bool {
        let is_named = |&stamp: &Stamp| self.def(stamp).is_some_and(|def| def.name == path.name);
        path.modules.is_empty() && self.classes.stamps.iter().any(is_named)
    }

    /// A class cannot be built on one of the group that is being defined.
    pub(super) fn check_earlier_class(&mut self, path: &Path) {
        if self.is_in_group(path) {
            self.breach(path.span, ClassRule::NotYetDefined(path.name));
        }
    }

    /// Makes `own` an instance of the class at `path`, and gives that class's type.
    pub(super) fn class_instance(&mut self, path: &Path, args: &[TypeId], own: &mut SelfType) -> Ty {
        let given = self.read_types(args);
        let Ok(Entry::Class(class)) = self.lookup(Namespace::Class, path) else {
            self.check_earlier_class(path);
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
        let public = self.types.row(self.types.find(roots[0])).map(|row| row.fields).unwrap_or_default();
        let all = public
            .iter()
            .map(|(tag, _)| (tag.name, true))
            .chain(class.members.iter().map(|it| (it.name, it.kind == MemberKind::PrivateMethod)));
        all.for_each(|member| own.declare(member, !class.undefined.contains(&member)));
        params.iter().zip(given).zip(args).for_each(|((&param, ty), &arg)| self.agree(ty, param, Some(arg.node())));
        self.agree(roots[0], own.ty, None);
        for (&member, &ty) in class.members.iter().zip(members) {
            self.add_member(own, member, ty, None);
        }
        own.is_partial |= class.is_partial;
        roots[1]
    }

    /// A class type may hide instance variables and private methods, and nothing else.
    fn check_class_constraint(&mut self, class: &SelfType, ty: &SelfType) {
        let is_private = |own: &SelfType, name| {
            own.members.iter().any(|(it, _)| it.name == name && it.kind == MemberKind::PrivateMethod)
        };
        let is_shown = |member| ty.declared.iter().any(|(own, _)| *own == member);
        let is_hidden = |&((name, is_method), _): &((Name, bool), bool)| {
            is_method && !is_private(class, name) && (!is_shown((name, true)) || is_private(ty, name))
        };
        let is_frozen = |name| {
            class.members.iter().any(|(it, _)| it.name == name && it.kind == MemberKind::Variable { mutable: false })
        };
        let rule = if class.declared.iter().any(is_hidden) {
            ClassRule::HidesPublicMethod
        } else if ty
            .declared
            .iter()
            .any(|&(member, is_defined)| is_defined && !class.declared.contains(&(member, true)))
        {
            ClassRule::MemberNotDefined
        } else if ty
            .members
            .iter()
            .any(|(it, _)| it.kind == MemberKind::Variable { mutable: true } && is_frozen(it.name))
        {
            ClassRule::MadeMutable
        } else {
            return;
        };
        self.breach(self.cx.item.decl.span, rule);
    }

    fn check_stays_public(&mut self, class: &SelfType, ty: &ClassType) {
        let name = if let ClassType::Path { name, .. } = ty { name } else { return };
        let Some(Entry::Class(declared)) = self.resolve(Namespace::Class, name).into_iter().next() else {
            return;
        };
        let is_public = |name| {
            class.declared.iter().any(|(own, _)| *own == (name, true))
                && class.members.iter().all(|(it, _)| it.name != name)
        };
        let public = self.types.instance(&declared.scheme)[0];
        let is_hidden = |it: &&ClassMember| {
            it.kind == MemberKind::PrivateMethod
                && self.types.row(self.types.find(public)).is_some_and(|row| row.get(it.name).is_none())
        };
        if declared.members.iter().filter(is_hidden).any(|it| is_public(it.name)) {
            self.breach(name.span, ClassRule::HidesPublicMethod);
        }
    }

    pub(super) fn infer_class(&mut self, class: &ClassExpr, own: &mut SelfType) -> Ty {
        self.scoped(|this| grow(|| this.infer_class_kind(class, own)))
    }

    fn infer_class_kind(&mut self, class: &ClassExpr, own: &mut SelfType) -> Ty {
        match class {
            ClassExpr::Path { name, args } => {
                if matches!(self.resolve(Namespace::Class, name).first(), Some(Entry::Class(class)) if class.is_type) {
                    self.breach(name.span, ClassRule::IsClassType(name.name));
                }
                self.class_instance(name, args, own)
            }
            ClassExpr::Object(body) => {
                own.is_shared = false;
                self.check_object_body(body, own, true);
                own.ty
            }
            &ClassExpr::Fun { label, default, pat, ref body } => {
                let (param, mut bound) = (self.types.fresh(), PatternBinds::default());
                let ty = self.infer_parameter(pat, label, default.is_some(), param);
                self.check_lone_pattern(pat, ty, &mut bound);
                default.into_iter().for_each(|default| self.check_expr(default, ty));
                if self.types.is_poly(ty) {
                    self.breach(pat, ClassRule::PolymorphicParameter);
                }
                own.is_shared = false;
                bound.existential.into_iter().for_each(|pat| self.breach(pat, ClassRule::ExistentialInParameter));
                self.bind_all(&bound, BoundIn::Parameter);
                let result = self.infer_class(body, own);
                self.types.arrow(label, param, result)
            }
            ClassExpr::Apply { class, args } => {
                let ty = self.infer_class(class, own);
                args.first().map_or(ty, |first| self.infer_call(first.value, first.value, ty, args, Why::NONE))
            }
            ClassExpr::Let { recursive, bindings, body } => {
                let bound = self.check_bindings(*recursive, bindings, BoundIn::Expression);
                // What is computed once for all objects cannot have a type that differs between them.
                if own.is_shared && bindings.len() == 1 {
                    self.types.level -= 1;
                    bound.variables.iter().for_each(|variable| self.restrict_values(bindings[0].body, variable.ty));
                    self.types.level += 1;
                }
                self.infer_class(body, own)
            }
            ClassExpr::Constraint { class, ty } => {
                let [mut hidden, mut shown] =
                    [(); 2].map(|()| SelfType { members: Vec::new(), declared: Vec::new(), ..own.clone() });
                let actual = self.infer_class(class, &mut hidden);
                let declared = self.read_class_type(ty, &mut shown);
                self.check_stays_public(&hidden, ty);
                if !hidden.is_partial && !shown.is_partial {
                    self.agree(actual, declared, None);
                    self.check_class_constraint(&hidden, &shown);
                }
                shown.members.iter().for_each(|&(member, ty)| _ = self.add_member(own, member, ty, None));
                shown.declared.iter().for_each(|&(member, is_defined)| own.declare(member, is_defined));
                own.is_partial |= shown.is_partial;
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
