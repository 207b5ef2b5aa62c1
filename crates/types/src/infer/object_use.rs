//! The expressions that use objects: calls of methods, `new`, and changes of instance variables.

use syntax::Name;
use syntax::ast::{Expr, ExprId, Ident, Path};

use super::Infer;
use super::report::Mend;
use crate::env::{Entry, Local, MemberKind};
use crate::ty::{Clash, ClashKind, Tag, Ty, Why};
use crate::{Cause, ClassRule, Namespace, Problem};

impl Infer<'_> {
    pub(super) fn check_send(&mut self, id: ExprId, object: ExprId, name: Name, expected: Ty) {
        let (ty, own) = (self.infer_expr(object), self.at(id));
        self.check_inherited(id, object, name);
        // An equation may be what makes it an object, which unification notes.
        if !self.types.refinement.equations.is_empty() && self.types.row(self.types.find(ty)).is_none() {
            let any = self.types.fresh_row(true, false, Vec::new());
            if let Err(clash @ Clash { kind: ClashKind::Ambiguous, .. }) = self.types.unify(ty, any, own) {
                self.report_clash(object, ty, any, clash);
            }
        }
        let (end, why) = self.types.expand(ty, own);
        let this = self.selves.iter().rev().find(|this| [end, self.types.find(ty)].contains(&self.types.find(this.ty)));
        let known =
            self.types.whole_row(end).filter(|row| row.is_object).and_then(|row| row.get(name)).map(|(_, ty)| ty);
        let method = match (this.and_then(|this| this.private_method(name)).or(known), this) {
            (Some(method), _) => self.types.via(method, why),
            (None, Some(this)) if this.is_partial => self.types.unknown(Cause::UnknownName, self.span(id)),
            (None, None) if self.types.row(end).is_some_and(|row| row.rest.is_unknown()) => {
                self.types.unknown(Cause::UnknownName, self.span(id))
            }
            (None, _) => {
                let (method, guess) = (self.types.fresh(), self.types.guess(ty));
                let why = self.join(own, guess);
                let row = self.types.fresh_row(true, false, vec![(Tag::method(name), method)]);
                if let Err(clash) = self.types.unify(ty, row, why) {
                    self.report(object, Mend::ByHoleIn(clash.why), |this| {
                        let [object] = this.show([ty]);
                        Problem::NoSuchMethod { object, name }
                    });
                }
                method
            }
        };
        let method = self.types.open_poly(method);
        self.expect_for(id, method, expected, own);
    }

    /// `super#m` needs a parent that defines `m`.
    fn check_inherited(&mut self, id: ExprId, object: ExprId, method: Name) {
        let (Expr::Ident(path), Some(own)) = (self.cx.item.expr(object), self.selves.last()) else {
            return;
        };
        let is_ancestor = matches!(
            self.scope.named(Namespace::Value, path.name).map(|it| &it.entry),
            Some(Entry::Local(Local { binder: None, mutable: None, .. }))
        );
        let inherited = own.ancestors.iter().rfind(|(name, _)| *name == path.name && path.modules.is_empty());
        if is_ancestor && inherited.is_some_and(|(_, methods)| !methods.contains(&method)) && !self.is_hole(object) {
            let (call, object) = (self.at(id), self.at(object));
            let why = self.join(call, object);
            self.report(id, Mend::ByHoleIn(why), |_| ClassRule::NotInherited(method));
        }
    }

    pub(super) fn check_new(&mut self, id: ExprId, path: &Path, expected: Ty) {
        let Ok(Entry::Class(class)) = self.lookup(Namespace::Class, path) else {
            let unknown = self.types.unknown(Cause::UnknownName, path.span);
            return self.expect(id, unknown, expected);
        };
        if class.is_type {
            self.breach(path.span, ClassRule::IsClassType(path.name));
        } else if class.is_virtual {
            self.report(id, Mend::ByHoleHere, |_| ClassRule::Virtual(path.name));
        }
        let roots = self.types.instance(&class.scheme);
        let args = &roots[2..roots.len() - class.members.len()];
        self.check_own_arguments(id, class.object, args);
        let named = self.types.con(class.object, args);
        let _ = self.types.unify(roots[0], named, Why::NONE);
        self.expect(id, roots[1], expected);
    }

    fn assign_instance_variable(&mut self, id: ExprId, name: Ident, value: ExprId, needs_mutable: bool) {
        let path = Path { modules: Box::default(), name: name.name, span: name.span };
        let ty = match self.lookup(Namespace::Value, &path) {
            Ok(Entry::Local(Local { ty, mutable: Some(mutable), .. })) if mutable || !needs_mutable => ty,
            Err(unknown) => unknown,
            Ok(entry) => {
                self.report(id, Mend::ByHoleHere, |_| match entry {
                    Entry::Local(Local { mutable: Some(_), .. }) => Problem::Immutable(name.name),
                    _ => crate::ExprRule::NotAnInstanceVariable(name.name).into(),
                });
                self.types.fresh()
            }
        };
        let why = self.at(id);
        let ty = self.types.via(ty, why);
        self.check_expr(value, ty);
    }

    pub(super) fn check_set_instance_variable(&mut self, id: ExprId, name: Ident, value: ExprId, expected: Ty) {
        self.assign_instance_variable(id, name, value, true);
        self.expect_unit(id, expected);
    }

    /// `{< x = e >}`
    pub(super) fn check_override(&mut self, id: ExprId, fields: &[(Ident, ExprId)], expected: Ty) {
        let Some(own) = self.selves.last().cloned() else {
            return self.report(id, Mend::ByHoleHere, |_| ClassRule::OverrideOutsideMethod);
        };
        self.check_distinct_names(Namespace::Field, fields.iter().map(|(name, _)| *name));
        for &(name, value) in fields {
            match own.members.iter().find(|(it, _)| it.name == name.name && it.kind != MemberKind::PrivateMethod) {
                Some(&(_, ty)) => self.check_expr(value, ty),
                None => self.assign_instance_variable(id, name, value, false),
            }
        }
        self.expect(id, own.ty, expected);
    }
}
