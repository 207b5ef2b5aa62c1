//! The bodies of objects.

use rustc_hash::FxHashSet;
use syntax::ast::{ClassBody, ClassExpr, ClassField, Expr, ExprId, Pat, TypeExpr, TypeId};
use syntax::{Name, NodeId};

use super::Infer;
use super::mod_path::dotted;
use super::pattern::PatternBinds;
use super::report::{Mend, Where};
use super::value::BoundIn;
use crate::env::{Binding, ClassMember, Doubt, Entry, Local, MemberKind, Stamp};
use crate::ty::{Tag, Ty, Why};
use crate::{Cause, ClassRule, Namespace, Problem};

/// The object whose body is being typed.
#[derive(Clone)]
pub(super) struct SelfType {
    /// An open row of the public methods.
    pub ty: Ty,
    pub members: Vec<(ClassMember, Ty)>,
    /// Each name with whether it is a method, and whether it has a definition.
    pub declared: Vec<((Name, bool), bool)>,
    /// The name of each `inherit … as`, with the methods that are defined by then.
    pub ancestors: Vec<(Name, Vec<Name>)>,
    /// It inherits from a class that is unknown.
    pub is_partial: bool,
    /// The present part of the class comes before its parameters and its `object`, so it runs only once.
    pub is_shared: bool,
}

impl SelfType {
    pub fn declare(&mut self, member: (Name, bool), is_defined: bool) {
        match self.declared.iter_mut().find(|(own, _)| *own == member) {
            Some((_, was_defined)) => *was_defined |= is_defined,
            None => self.declared.push((member, is_defined)),
        }
    }

    pub fn private_method(&self, name: Name) -> Option<Ty> {
        let wanted = ClassMember { name, kind: MemberKind::PrivateMethod };
        self.members.iter().find(|(member, _)| *member == wanted).map(|&(_, ty)| ty)
    }
}

fn local(ty: Ty, mutable: Option<bool>) -> Entry {
    Entry::Local(Local { ty, why: Why::NONE, binder: None, mutable })
}

impl Infer<'_> {
    pub(super) fn new_self(&mut self) -> SelfType {
        SelfType {
            ty: self.types.fresh_row(true, false, Vec::new()),
            members: Vec::new(),
            declared: Vec::new(),
            ancestors: Vec::new(),
            is_partial: false,
            is_shared: true,
        }
    }

    /// Runs `work`, which types a class. A subclass may add methods, so nothing may close the type of its objects.
    pub(super) fn with_open_self<T>(
        &mut self,
        own: &mut SelfType,
        work: impl FnOnce(&mut Self, &mut SelfType) -> T,
    ) -> T {
        self.types.selves.push(own.ty);
        let result = work(self, own);
        self.types.selves.pop();
        result
    }

    /// A private method becomes public where the type of `self` is made to have it.
    pub(super) fn publish_called(&mut self, own: &mut SelfType) {
        let Some(row) = self.types.row(self.types.find(own.ty)) else { return };
        for (member, ty) in own.members.clone() {
            if let Some((_, public)) = row.get(member.name).filter(|_| member.kind == MemberKind::PrivateMethod) {
                self.agree(ty, public, None);
            }
        }
    }

    /// Unifies two types of a class, where no expression may stand for the clash.
    pub(super) fn agree(&mut self, has: Ty, wanted: Ty, node: Option<NodeId>) {
        let Err(clash) = self.unify(has, wanted, Why::NONE) else { return };
        let at = node.map_or(Where::Span(self.cx.item.decl.span), Where::Node);
        self.report(at, Mend::ByHoleIn(clash.why), |this| this.mismatch(has, wanted, clash));
    }

    /// Declares a member, or checks it against an earlier declaration. Returns its type.
    pub(super) fn add_member(&mut self, own: &mut SelfType, member: ClassMember, ty: Ty, node: Option<NodeId>) -> Ty {
        let is_method = member.kind == MemberKind::PrivateMethod;
        let public = self.types.row(self.types.find(own.ty)).and_then(|row| row.get(member.name)).filter(|_| is_method);
        let same = |(known, _): &&(ClassMember, Ty)| {
            known.name == member.name && (known.kind == MemberKind::PrivateMethod) == is_method
        };
        match public.map(|(_, ty)| ty).or(own.members.iter().find(same).map(|&(_, ty)| ty)) {
            Some(known) => {
                self.agree(ty, known, node);
                known
            }
            None => {
                own.members.push((member, ty));
                ty
            }
        }
    }

    pub(super) fn add_method(&mut self, own: &mut SelfType, name: Name, private: bool, written: Option<TypeId>) -> Ty {
        let ty = match written {
            Some(written) => self.read_type(written),
            None => self.types.fresh(),
        };
        self.add_typed_method(own, name, private, (ty, written.map(TypeId::node)))
    }

    pub(super) fn add_typed_method(
        &mut self,
        own: &mut SelfType,
        name: Name,
        private: bool,
        (ty, node): (Ty, Option<NodeId>),
    ) -> Ty {
        if private {
            return self.add_member(own, ClassMember { name, kind: MemberKind::PrivateMethod }, ty, node);
        }
        own.private_method(name).into_iter().for_each(|known| self.agree(ty, known, node));
        let row = self.types.fresh_row(true, false, vec![(Tag::method(name), ty)]);
        self.agree(row, own.ty, node);
        ty
    }

    pub(super) fn check_object_body(&mut self, body: &ClassBody, own: &mut SelfType, is_class: bool) {
        let mut bound = PatternBinds::default();
        if let Some(pat) = body.self_pat {
            self.check_pattern(pat, own.ty, &mut bound);
            if let Pat::Constraint { ty, .. } = *self.cx.item.pat(pat)
                && let Some(TypeExpr::Class { name, .. }) = self.cx.item.as_type(ty.node()).filter(|_| is_class)
            {
                self.check_earlier_class(name);
            }
        }
        let (mut ancestors, mut delayed) = (Vec::new(), Vec::new());
        self.check_single_definitions(body);
        for field in &body.fields {
            match *field {
                ClassField::Inherit { ref class, alias, overrides } => {
                    if overrides && !own.is_partial && own.declared.iter().all(|(_, is_defined)| !is_defined) {
                        self.breach(self.cx.item.decl.span, ClassRule::InheritsWithoutOverriding);
                    }
                    let ty = self.with_open_self(own, |this, own| this.infer_class(class, own));
                    self.agree(ty, own.ty, None);
                    ancestors.extend(alias);
                    let defined = own.declared.iter().filter(|&&((_, is_method), is_defined)| is_method && is_defined);
                    let methods = defined.map(|&((name, _), _)| name).collect();
                    own.ancestors.extend(alias.filter(|_| !own.is_partial).map(|name| (name, methods)));
                }
                ClassField::Val { name, mutable, ty, body } => {
                    let other = ClassMember { name: name.name, kind: MemberKind::Variable { mutable: !mutable } };
                    if own.members.iter().any(|(member, _)| *member == other) {
                        self.breach(name.span, ClassRule::OtherMutability { name: name.name, is_mutable: mutable });
                    }
                    own.declare((name.name, false), body.is_some());
                    let declared = match ty {
                        Some(ty) => self.read_type(ty),
                        None => self.types.fresh(),
                    };
                    body.into_iter().for_each(|body| self.check_expr(body, declared));
                    self.add_member(
                        own,
                        ClassMember { name: name.name, kind: MemberKind::Variable { mutable } },
                        declared,
                        body.map(ExprId::node),
                    );
                }
                ClassField::Method { name, private, overrides, ty: written, body } => {
                    if overrides && !own.is_partial && !own.declared.contains(&((name.name, true), true)) {
                        self.breach(name.span, ClassRule::OverridesNothing(name.name));
                    }
                    own.declare((name.name, true), body.is_some());
                    let ty = self.add_method(own, name.name, private, written);
                    if let Some(body) = body {
                        if !self.types.is_poly(ty) {
                            self.approximate(body, ty);
                        }
                        delayed.push((body, ty, written, own.members.len()));
                    }
                }
                ClassField::Constraint(left, right) => self.type_constraint(left, right),
                ClassField::Initializer(body) => {
                    delayed.push((body, self.builtin(Stamp::UNIT), None, own.members.len()))
                }
                ClassField::Opaque => own.is_partial = true,
            }
        }
        self.scoped(|this| {
            if own.is_partial {
                let doubt = Doubt::Class(this.unknown_parent(body));
                this.scope.push(Binding::gap(doubt, false));
                delayed.iter().for_each(|&(_, ty, ..)| _ = this.types.may_be_fixed(ty, doubt));
            }
            ancestors.iter().for_each(|&name| this.bind(Namespace::Value, name, local(own.ty, None)));
            this.bind_all(&bound, BoundIn::Parameter);
            this.selves.push(own.clone());
            // Its type is whatever the unknown parent makes it.
            let open = own.is_partial.then(|| std::mem::take(&mut this.types.selves));
            let mut visible = 0;
            // A method sees the instance variables that come before it.
            for (body, ty, written, earlier) in delayed {
                this.bind_variables(&own.members[std::mem::replace(&mut visible, earlier)..earlier]);
                this.check_method_body(body, ty, written);
            }
            this.selves.pop();
            open.into_iter().for_each(|open| this.types.selves = open);
        });
    }

    /// The name of the last parent that is not known whole. Empty if it has none.
    fn unknown_parent(&mut self, body: &ClassBody) -> Name {
        let paths = body.fields.iter().rev().filter_map(|field| {
            let ClassField::Inherit { class, .. } = field else { return None };
            let mut class = class;
            while let ClassExpr::Apply { class: inner, .. } = class {
                class = inner;
            }
            if let ClassExpr::Path { name, .. } = class { Some(name) } else { None }
        });
        let is_whole = |entry: &Entry| matches!(entry, Entry::Class(class) if !class.is_partial);
        let unknown = { paths }.find(|path| !self.resolve(Namespace::Class, path).iter().any(is_whole));
        unknown.map_or_else(Name::default, |path| Name::from(&dotted(&path.modules, Some(path.name))))
    }

    fn check_single_definitions(&mut self, body: &ClassBody) {
        let mut seen = FxHashSet::default();
        for field in &body.fields {
            if let ClassField::Method { name, body: Some(_), .. } | ClassField::Val { name, body: Some(_), .. } = field
                && !seen.insert((name.name, matches!(field, ClassField::Method { .. })))
            {
                self.breach(name.span, ClassRule::DefinedTwice(name.name));
            }
        }
    }

    pub(super) fn type_constraint(&mut self, left: TypeId, right: TypeId) {
        let (first, second) = (self.read_type(left), self.read_type(right));
        self.agree(first, second, Some(left.node()));
    }

    fn bind_variables(&mut self, members: &[(ClassMember, Ty)]) {
        for &(member, ty) in members {
            if let MemberKind::Variable { mutable } = member.kind {
                self.bind(Namespace::Value, member.name, local(ty, Some(mutable)));
            }
        }
    }

    /// The members that are declared and not defined. With `called`, also the methods that are only used.
    pub(super) fn undefined(&self, own: &SelfType, called: bool) -> Vec<(Name, bool)> {
        let declared = own.declared.iter().filter(|(_, is_defined)| !is_defined).map(|(member, _)| *member);
        let called = self.called_methods(own).into_iter().filter(|_| called).map(|name| (name, true));
        declared.chain(called).filter(|_| !own.is_partial).collect()
    }

    fn called_methods(&self, own: &SelfType) -> Vec<Name> {
        let public = self.types.row(self.types.find(own.ty)).map(|row| row.fields).unwrap_or_default();
        public
            .iter()
            .map(|(tag, _)| tag.name)
            .filter(|name| own.declared.iter().all(|(member, _)| *member != (*name, true)))
            .collect()
    }

    /// An object must define each method that its own body needs it to have.
    pub(super) fn check_called_methods(&mut self, own: &SelfType) {
        let names = self.called_methods(own);
        if !names.is_empty() && !own.is_partial {
            let (_, why) = self.types.resolve(own.ty, Why::GUESS);
            let item = self.cx.item;
            let call = item.ids().find(
                |&it| matches!(item.as_expr(it), Some(Expr::Send { method, .. }) if names.contains(&method.name)),
            );
            self.report(call.map_or(Where::Span(item.decl.span), Where::Node), Mend::ByHoleIn(why), |_| {
                Problem::Undefined(names)
            });
        }
    }

    /// No more methods can be added to an object of this type.
    pub(super) fn close_object(&mut self, ty: Ty, is_partial: bool) {
        let unknown = is_partial.then(|| self.types.unknown(Cause::UnknownName, self.types.here));
        self.types.narrow_row(ty, Why::NONE, |row| match unknown {
            Some(unknown) => row.rest = unknown,
            None => row.closed = true,
        });
    }

    pub(super) fn check_object(&mut self, id: ExprId, body: &ClassBody, expected: Ty) {
        let mut own = SelfType { is_shared: false, ..self.new_self() };
        self.check_object_body(body, &mut own, false);
        self.publish_called(&mut own);
        let undefined = self.undefined(&own, false);
        if !undefined.is_empty() {
            self.report(id, Mend::ByHoleHere, |_| {
                Problem::Undefined(undefined.into_iter().map(|(name, _)| name).collect())
            });
        }
        self.check_called_methods(&own);
        if self.types.is_self(own.ty) {
            let (at, (_, why)) = (self.at(id), self.types.resolve(own.ty, Why::GUESS));
            let why = self.join(at, why);
            self.report(id, Mend::ByHoleIn(why), |_| ClassRule::ClosesSelf);
        }
        self.close_object(own.ty, own.is_partial);
        self.expect(id, own.ty, expected);
    }
}
