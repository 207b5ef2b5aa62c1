//! Class types.

use syntax::Name;
use syntax::ast::{ClassSpec, ClassType, Path, TypeId};

use super::Infer;
use super::object::SelfType;
use crate::env::{ClassMember, MemberKind};
use crate::ty::{Row, Tag, Ty, TyNode, Why};
use crate::{Cause, Namespace, grow};

impl Infer<'_> {
    pub(super) fn read_class_type(&mut self, ty: &ClassType, own: &mut SelfType) -> Ty {
        grow(|| match ty {
            ClassType::Path { name, args } => {
                self.refuses_outlined(&name.modules, name.span);
                let ty = self.class_instance(name, args, own);
                if ty.is_unknown() { ty } else { own.ty }
            }
            ClassType::Object { self_type, fields } => {
                if let Some(written) = *self_type {
                    let ty = self.read_type(written);
                    self.agree(ty, own.ty, Some(written.node()));
                }
                // Which variables of a method are its own is known only once the rest has been read.
                let (methods, others): (Vec<_>, Vec<_>) =
                    fields.iter().partition(|field| matches!(field, ClassSpec::Method { private: false, .. }));
                others.into_iter().chain(methods).for_each(|field| self.read_class_spec(field, own));
                own.ty
            }
            &ClassType::Arrow { label, param, ref result } => {
                let (param, result) = (self.parameter_type(label, param), self.read_class_type(result, own));
                self.types.arrow(label, param, result)
            }
            ClassType::Open { module, body } => self.scoped(|this| {
                this.open_path(module);
                this.read_class_type(body, own)
            }),
            ClassType::Opaque => {
                own.is_partial = true;
                self.types.unknown(Cause::Extension, self.cx.item.decl.span)
            }
        })
    }

    fn read_class_spec(&mut self, spec: &ClassSpec, own: &mut SelfType) {
        match *spec {
            ClassSpec::Inherit(ref parent) => drop(self.read_class_type(parent, own)),
            ClassSpec::Val { name, mutable, ty, is_virtual } => {
                own.declare((name.name, false), !is_virtual);
                // In a class type, a later instance variable takes the place of an earlier one.
                own.members.retain(|(it, _)| it.name != name.name || it.kind == MemberKind::PrivateMethod);
                let declared = self.read_type(ty);
                self.add_member(
                    own,
                    ClassMember { name: name.name, kind: MemberKind::Variable { mutable } },
                    declared,
                    Some(ty.node()),
                );
            }
            ClassSpec::Method { name, private, ty, is_virtual } => {
                own.declare((name.name, true), !is_virtual);
                let read = if private { self.read_type(ty) } else { self.method_type(ty, own) };
                self.add_typed_method(own, name.name, private, (read, Some(ty.node())));
            }
            ClassSpec::Constraint(left, right) => self.type_constraint(left, right),
            ClassSpec::Opaque => own.is_partial = true,
        }
    }

    /// In a class type, a method is polymorphic in the variables that nothing else there mentions.
    fn method_type(&mut self, written: TypeId, own: &SelfType) -> Ty {
        let named = self.type_vars.named.len();
        let ty = self.read_type(written);
        let mut vars = Vec::new();
        self.types.walk_apart(ty, |types, part| vars.extend(types.is_var(part).then_some((Name::from("a"), part))));
        if vars.is_empty() || self.types.is_poly(ty) {
            return ty;
        }
        let outer =
            self.type_vars.named[..named].iter().map(|&(_, ty)| ty).chain(own.members.iter().map(|&(_, ty)| ty));
        for ty in outer.chain([own.ty]) {
            self.types.walk_apart(ty, |_, part| vars.retain(|&(_, var)| var != part));
        }
        vars.retain(
            |&(_, var)| matches!(*self.types.node(var), TyNode::Var { level, .. } if level >= self.type_vars.level),
        );
        self.type_vars.named.truncate(named);
        self.types.poly(ty, &vars)
    }

    /// `#c`: any object with the methods of `c`. Of a variant type, it is the old way to write `[< c ]`.
    pub(super) fn open_class_type(&mut self, path: &Path, args: &[TypeId]) -> Ty {
        if self.resolve(Namespace::Class, path).is_empty() {
            let ty = self.named_type(path, None);
            let (ty, _) = self.types.expand(ty, Why::NONE);
            let Some(Row { is_object: false, fields, .. }) = self.types.row(ty) else {
                return self.types.unknown(Cause::UnknownName, path.span);
            };
            let allowed = fields.into_iter().map(|(tag, ty)| (Tag { present: false, ..tag }, ty));
            return self.types.fresh_row(false, true, allowed.collect());
        }
        let mut own = self.new_self();
        self.class_instance(path, args, &mut own);
        if own.is_partial { self.types.unknown(Cause::UnknownName, path.span) } else { own.ty }
    }
}
