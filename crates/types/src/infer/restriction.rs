//! The value restriction.

use syntax::NodeId;
use syntax::ast::{ClassField, Decl, DeclKind, Expr, ExprId, ModExpr, ModExprKind, Pat};

use super::Infer;
use crate::grow;
use crate::ty::{Ty, Why};

impl Infer<'_> {
    /// Keeps `ty` from being generalized, as far as `id` is not a value.
    pub(super) fn restrict_values(&mut self, id: ExprId, ty: Ty) {
        if let Some(witness) = self.computation(id).filter(|_| self.types.log.is_none()) {
            let mut why = self.at(witness);
            // Masking `raise` turns a value into a computation.
            if let Some(&Expr::Apply { func, .. }) = self.cx.item.as_expr(witness) {
                let callee = if self.is_hole(func) { self.at(func) } else { Why::NONE };
                why = self.join(why, callee);
            }
            self.types.restrict(ty, why);
        }
    }

    /// A part of `id` that keeps it from being a value. A hole is a value.
    pub(super) fn computation(&self, id: ExprId) -> Option<NodeId> {
        if self.is_hole(id) {
            return None;
        }
        let any =
            |parts: &mut dyn Iterator<Item = ExprId>| grow(|| { parts }.filter_map(|it| self.computation(it)).next());
        let all = |parts: &[ExprId]| any(&mut parts.iter().copied());
        match self.cx.item.expr(id) {
            Expr::Ident(_) | Expr::Constant(_) | Expr::Fun { .. } | Expr::Function(_) => None,
            Expr::Given { .. }
            | Expr::Format { .. }
            | Expr::Unreachable
            | Expr::Opaque
            | Expr::New(_)
            | Expr::ExtensionOf(_) => None,
            Expr::Let { bindings, body, .. } => any(&mut bindings.iter().map(|it| it.body).chain([*body])),
            Expr::Apply { func, args, .. } if self.exceptional.contains(&id) => {
                any(&mut args.iter().map(|arg| arg.value).chain([*func]))
            }
            Expr::Match { scrutinee, cases } => {
                let item = self.cx.item;
                let catches = |&(id, pat): &(_, &Pat)| matches!(pat, Pat::Exception(_)) && !self.is_hole(id);
                let handler =
                    cases.iter().find_map(|case| item.patterns(case.pat).find(catches)).map(|(id, _)| id.node());
                handler.or_else(|| {
                    any(&mut cases.iter().flat_map(|it| it.guard.into_iter().chain([it.body])).chain([*scrutinee]))
                })
            }
            Expr::Tuple(parts) | Expr::List(parts) => all(parts),
            Expr::Array(elements) if elements.is_empty() => None,
            Expr::Construct { arg, .. } | Expr::Variant { arg, .. } => all(arg.as_slice()),
            &Expr::Cons { head, tail } => all(&[head, tail]),
            Expr::Record { base, fields } if !self.exceptional.contains(&id) => {
                any(&mut fields.iter().map(|(_, value)| *value).chain(*base))
            }
            &Expr::If { then, otherwise, .. } => any(&mut otherwise.into_iter().chain([then])),
            Expr::Sequence(steps) => any(&mut steps.last().copied().into_iter()),
            &Expr::Field { record: inner, .. }
            | &Expr::Constraint { expr: inner, .. }
            | &Expr::Coerce { expr: inner, .. }
            | &Expr::NewType { body: inner, .. }
            | &Expr::Labelled { value: inner, .. }
            | &Expr::Assert(inner)
            | &Expr::Lazy(inner) => all(&[inner]),
            Expr::LetDecl { decl, body } if !matches!(decl.kind, DeclKind::Exception(_)) => {
                self.declaration_computes(id, decl).or_else(|| all(&[*body]))
            }
            Expr::Pack(module) => self.module_computes(id, module),
            Expr::Object(body) => body.fields.iter().find_map(|field| match *field {
                ClassField::Val { mutable: true, .. } | ClassField::Inherit { .. } => Some(id.node()),
                ClassField::Val { body, .. } => all(body.as_slice()),
                _ => None,
            }),
            _ => Some(id.node()),
        }
    }

    fn declaration_computes(&self, id: ExprId, decl: &Decl) -> Option<NodeId> {
        match &decl.kind {
            DeclKind::Let { bindings, .. } => bindings.iter().find_map(|binding| self.computation(binding.body)),
            DeclKind::Module { body, .. } | DeclKind::Open(body) | DeclKind::Include(body) => {
                self.module_computes(id, body)
            }
            DeclKind::Exception(_) | DeclKind::Extend { .. } | DeclKind::Classes(_) => Some(id.node()),
            _ => None,
        }
    }

    fn module_computes(&self, id: ExprId, module: &ModExpr) -> Option<NodeId> {
        grow(|| match &module.kind {
            ModExprKind::Inline(decls) => decls.iter().find_map(|decl| self.declaration_computes(id, decl)),
            ModExprKind::Constraint { module, .. } => self.module_computes(id, module),
            ModExprKind::Unpack(expr) => self.computation(*expr),
            ModExprKind::Apply { .. } => Some(id.node()),
            _ => None,
        })
    }
}
